//! Printing what C and Java write alike.

use super::names::in_ascii;
use super::tree::{Expr, Function, Stmt, Type, helper};

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Atom,
    Prefix,
    Comparison,
    Logic,
}

/// A helper that the target has an operator for: its name, and its text with `$` for each operand in turn.
pub(super) type Operator = (&'static str, &'static str, Level);

const SHARED: &[Operator] = &[
    ("not", "!$", Level::Prefix),
    ("same", "$ == $", Level::Comparison),
    ("distinct", "$ != $", Level::Comparison),
];

pub(super) trait Language {
    const OPERATORS: &[Operator];

    fn type_name(&self, of_type: Type) -> &'static str;

    fn helper_name(&self, name: &str) -> String;

    /// The text of an expression that this language writes in its own way.
    fn special_form(&self, expr: &Expr) -> Option<(String, Level)>;

    fn expression(&self, expr: &Expr) -> String {
        self.levelled(expr).0
    }

    /// Bracketed unless it holds together more tightly than `level`.
    fn operand(&self, expr: &Expr, level: Level) -> String {
        match self.levelled(expr) {
            (text, binding) if binding == Level::Atom || binding < level => text,
            (text, _) => format!("({text})"),
        }
    }

    fn listed(&self, operands: &[Expr]) -> String {
        Vec::from_iter(operands.iter().map(|operand| self.expression(operand))).join(", ")
    }

    fn levelled(&self, expr: &Expr) -> (String, Level) {
        if let Some(written) = self.special_form(expr) {
            return written;
        }
        let logical =
            |operands: &[Expr]| Vec::from_iter(operands.iter().map(|one| self.operand(one, Level::Logic)));
        let atom = match expr {
            Expr::Helper("and", operands) => return (logical(operands).join(" && "), Level::Logic),
            Expr::Helper("or", operands) => return (logical(operands).join(" || "), Level::Logic),
            Expr::Choice(parts) => {
                let parts = logical(&parts[..]);
                return (format!("{} ? {} : {}", parts[0], parts[1], parts[2]), Level::Logic);
            }
            Expr::Helper(name, operands) => {
                match Self::OPERATORS.iter().chain(SHARED).find(|operator| operator.0 == *name) {
                    Some(&(_, pattern, level)) => return (self.filled(pattern, operands), level),
                    None => format!("{}({})", self.helper_name(name), self.listed(operands)),
                }
            }
            Expr::Call(name, operands) => format!("{name}({})", self.listed(operands)),
            Expr::Variable(name) | Expr::Entry(name) => name.clone(),
            Expr::Boolean(truth) => truth.to_string(),
            Expr::Count(count) => count.to_string(),
            _ => unreachable!("each language writes its own literals and conversions"),
        };
        (atom, Level::Atom)
    }

    fn filled(&self, pattern: &str, operands: &[Expr]) -> String {
        let mut pieces = pattern.split('$');
        let first = pieces.next().unwrap_or_default().to_string();
        pieces.zip(operands).fold(first, |text, (after, operand)| {
            let operand = if text.ends_with('(') {
                self.expression(operand)
            } else {
                self.operand(operand, Level::Prefix)
            };
            text + &operand + after
        })
    }

    fn declaration(&self, name: &str, of_type: Type) -> String {
        let type_name = self.type_name(of_type);
        format!("{type_name}{}{name}", if type_name.ends_with('*') { "" } else { " " })
    }

    fn signature(&self, function: &Function) -> String {
        let parameters = function.parameters.iter().map(|(name, of_type)| self.declaration(name, *of_type));
        let name = &function.name;
        let head = function.result.map_or(format!("void {name}"), |result| self.declaration(name, result));
        format!("static {head}({})", Vec::from_iter(parameters).join(", "))
    }

    fn function(&self, signature: &str, function: &Function, depth: usize) -> String {
        let mut text = String::new();
        line(&mut text, depth, &format!("{signature} {{"));
        if function.restarts {
            self.braced(&mut text, depth + 1, "while (true)", &function.body);
        } else {
            self.statements(&mut text, depth + 1, &function.body);
        }
        line(&mut text, depth, "}");
        text
    }

    fn braced(&self, text: &mut String, depth: usize, head: &str, body: &[Stmt]) {
        line(text, depth, &format!("{head} {{"));
        self.statements(text, depth + 1, body);
        line(text, depth, "}");
    }

    fn statements(&self, text: &mut String, depth: usize, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(text, depth, statement));
    }

    fn statement(&self, text: &mut String, depth: usize, statement: &Stmt) {
        let simple = match statement {
            Stmt::Comment(words) => format!("// {}", in_ascii(words)),
            Stmt::Declare(name, of_type, value) => {
                format!("{} = {};", self.declaration(name, *of_type), self.expression(value))
            }
            Stmt::Assign(name, value) => format!("{name} = {};", self.expression(value)),
            Stmt::Do(effect) => format!("{};", self.expression(effect)),
            Stmt::Return(value) => format!("return {};", self.expression(value)),
            Stmt::Break => "break;".into(),
            Stmt::Restart => "continue;".into(),
            Stmt::If(branches, otherwise) => {
                for (place, (condition, body)) in branches.iter().enumerate() {
                    let opener = if place == 0 { "if" } else { "} else if" };
                    line(text, depth, &format!("{opener} ({}) {{", self.expression(condition)));
                    self.statements(text, depth + 1, body);
                }
                if !otherwise.is_empty() {
                    return self.braced(text, depth, "} else", otherwise);
                }
                "}".into()
            }
            Stmt::While(condition, body) => {
                let condition = condition.as_ref().map_or("true".into(), |test| self.expression(test));
                return self.braced(text, depth, &format!("while ({condition})"), body);
            }
            Stmt::For { counter, from, until, body } => {
                let variable = Expr::Variable(counter.clone());
                let head = format!(
                    "for ({} = {}; {}; {counter} = {})",
                    self.declaration(counter, Type::Integer),
                    self.expression(from),
                    self.expression(&helper("int_below", [variable.clone(), until.clone()])),
                    self.expression(&helper("int_add", [variable, Expr::Integer(1.into())])),
                );
                return self.braced(text, depth, &head, body);
            }
        };
        line(text, depth, &simple);
    }
}

pub(super) fn line(text: &mut String, depth: usize, content: &str) {
    text.extend(std::iter::repeat_n("    ", depth).chain([content, "\n"]));
}

/// A character between quotes, if it needs no escape.
pub(super) fn plain_character(c: char) -> Option<String> {
    let is_plain = c == ' ' || c.is_ascii_graphic() && !"'\\".contains(c);
    if is_plain { Some(format!("'{c}'")) } else { None }
}

/// A string literal. `escape` writes the characters that are not printable ASCII.
pub(super) fn quoted(text: &str, escape: impl Fn(char) -> String) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '\n' => literal += "\\n",
            // Two question marks could start a trigraph.
            '?' if literal.ends_with('?') => literal += "\\077",
            ' '..='~' => literal.push(c),
            _ => literal += &escape(c),
        }
    }
    literal + "\""
}
