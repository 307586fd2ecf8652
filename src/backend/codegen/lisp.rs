//! Common Lisp, with exact integers.

use super::names::in_ascii;
use super::runtime::Runtime;
use super::tree::{Expr, Function, Module, Stmt, Type};

const RUNTIME: Runtime = Runtime { text: include_str!("runtime/runtime.lisp"), marker: ";;> ", joiner: '-' };

/// The symbols of the standard that are printed here. The program shadows any other that it names.
const RESERVED: &str = "defun defvar declaim declare ftype function values type let setf progn cond when if loop \
    return tagbody go t nil and or not eql abs gcd max min evenp char length svref integer boolean character string";

#[rustfmt::skip]
const OPERATORS: &[(&str, &str)] = &[
    ("int_add", "+"), ("int_subtract", "-"), ("int_negate", "-"), ("int_multiply", "*"), ("int_abs", "abs"),
    ("int_gcd", "gcd"), ("int_max", "max"), ("int_min", "min"), ("int_even", "evenp"), ("int_equal", "="),
    ("int_unequal", "/="), ("int_below", "<"), ("int_at_most", "<="), ("int_above", ">"), ("int_at_least", ">="),
    ("int_text", "princ-to-string"), ("same", "eql"), ("character_code", "char-code"), ("character_text", "string"),
    ("text_length", "length"), ("argument_at", "svref"), ("distinct", "not-eql"),
];

const WIDTH: usize = 100;

pub(super) fn reserved() -> Box<dyn Iterator<Item = &'static str>> {
    Box::new(RESERVED.split_whitespace().chain(RUNTIME.names()))
}

enum Form {
    Atom(String),
    Comment(String),
    /// A list, and how many of its elements stay on the first line when it is broken.
    List(Vec<Form>, usize),
}

fn atom(text: impl Into<String>) -> Form {
    Form::Atom(text.into())
}

fn list(head: &str, kept: usize, rest: impl IntoIterator<Item = Form>) -> Form {
    Form::List([atom(head)].into_iter().chain(rest).collect(), 1 + kept)
}

pub(super) fn print(module: &Module) -> String {
    // The run-time library has been read by then, so it keeps the standard's meaning of these names.
    let names = module
        .names
        .chunks(8)
        .map(|row| Vec::from_iter(row.iter().map(|name| format!("#:{name}"))).join(" "));
    let names = Vec::from_iter(names).join("\n            ");
    let mut parts =
        vec![format!("(eval-when (:compile-toplevel :load-toplevel :execute)\n  (shadow '({names})))")];
    parts.extend(module.globals.iter().map(|name| format!("(defvar {name} (no-value))")));
    parts.extend(module.functions.iter().map(|defined| function(defined).broken(0)));
    RUNTIME.around(&parts.join("\n\n"))
}

fn type_name(of_type: Type) -> &'static str {
    match of_type {
        Type::Integer => "integer",
        Type::Boolean => "boolean",
        Type::Character => "character",
        Type::Text => "string",
        Type::Array => "array-value",
        Type::Data => "data-value",
        Type::Any => "t",
        Type::Arguments => "simple-vector",
    }
}

fn declarations<'n>(variables: impl Iterator<Item = (&'n str, Type)>) -> Option<Form> {
    let typed = variables.filter(|(_, of_type)| *of_type != Type::Any);
    let types =
        Vec::from_iter(typed.map(|(name, of_type)| atom(format!("(type {} {name})", type_name(of_type)))));
    if types.is_empty() { None } else { Some(list("declare", 1, types)) }
}

fn function(function: &Function) -> Form {
    let parameters = || function.parameters.iter().map(|(name, of_type)| (&**name, *of_type));
    let names = format!("({})", Vec::from_iter(parameters().map(|(name, _)| name)).join(" "));
    let mut body = statements(&function.body, &function.name, !function.restarts);
    if function.restarts {
        body = vec![list("tagbody", 0, [atom(":again")].into_iter().chain(body))];
    }
    let head = [atom(&function.name), atom(names)].into_iter().chain(declarations(parameters()));
    list("defun", 2, head.chain(body))
}

/// With `is_last`, the value of these forms is that of the function called `owner`.
fn statements(all: &[Stmt], owner: &str, is_last: bool) -> Vec<Form> {
    let mut forms = Vec::new();
    for (place, current) in all.iter().enumerate() {
        if !matches!(current, Stmt::Declare(..)) {
            forms.push(statement(current, owner, is_last && place + 1 == all.len()));
            continue;
        }
        let declared = Vec::from_iter(all[place..].iter().map_while(|next| match next {
            Stmt::Declare(name, of_type, value) => Some((&**name, *of_type, value)),
            _ => None,
        }));
        let bindings = declared.iter().map(|(name, _, value)| list(name, 1, [expression(value)]));
        let types = declarations(declared.iter().map(|(name, of_type, _)| (*name, *of_type)));
        let head = [Form::List(bindings.collect(), 1)].into_iter().chain(types);
        forms.push(list("let*", 1, head.chain(statements(&all[place + declared.len()..], owner, is_last))));
        break;
    }
    forms
}

fn statement(current: &Stmt, owner: &str, is_last: bool) -> Form {
    let headed =
        |head: Form, body: &[Stmt], is_last| [head].into_iter().chain(statements(body, owner, is_last));
    match current {
        Stmt::Comment(words) => Form::Comment(in_ascii(words)),
        Stmt::Declare(..) => unreachable!("a declaration takes in the statements after it"),
        Stmt::Assign(name, value) => list("setf", 2, [atom(name), expression(value)]),
        Stmt::Do(effect) => expression(effect),
        Stmt::Return(value) if is_last => expression(value),
        Stmt::Return(value) => list("return-from", 1, [atom(owner), expression(value)]),
        Stmt::Break => atom("(return)"),
        Stmt::Restart => atom("(go :again)"),
        Stmt::If(branches, otherwise) if branches.len() == 1 && otherwise.is_empty() => {
            list("when", 1, headed(expression(&branches[0].0), &branches[0].1, is_last))
        }
        Stmt::If(branches, otherwise) => {
            let clause = |test, body: &[Stmt]| Form::List(headed(test, body, is_last).collect(), 1);
            let mut clauses =
                Vec::from_iter(branches.iter().map(|(condition, body)| clause(expression(condition), body)));
            if !otherwise.is_empty() {
                clauses.push(clause(atom("t"), otherwise));
            }
            list("cond", 0, clauses)
        }
        Stmt::While(None, body) => list("loop", 0, statements(body, owner, false)),
        Stmt::While(Some(condition), body) => {
            let body = list("progn", 0, statements(body, owner, false));
            list("loop", 3, [atom(":while"), expression(condition), atom(":do"), body])
        }
        Stmt::For { counter, from, until, body } => {
            let body = list("progn", 0, statements(body, owner, false));
            let head =
                [atom(format!(":for {counter} :from")), expression(from), atom(":below"), expression(until)];
            list("loop", 5, head.into_iter().chain([atom(":do"), body]))
        }
    }
}

fn expression(expr: &Expr) -> Form {
    let applied = |name: &str, operands: &[Expr]| list(name, 1, operands.iter().map(expression));
    match expr {
        Expr::Integer(number) => atom(number.to_string()),
        Expr::Count(count) => atom(count.to_string()),
        Expr::Boolean(truth) => atom(if *truth { "t" } else { "nil" }),
        Expr::Character(c) if c.is_ascii_graphic() => atom(format!("#\\{c}")),
        Expr::Character(c) => atom(format!("(code-char {})", u32::from(*c))),
        Expr::Text(text) | Expr::Label(text) => string(text),
        Expr::Variable(name) => atom(name),
        Expr::Entry(name) => atom(format!("#'{name}")),
        Expr::Call(name, operands) => applied(name, operands),
        Expr::Helper(name, operands) => match OPERATORS.iter().find(|(known, _)| known == name) {
            Some((_, operator)) => applied(operator, operands),
            None => applied(&name.replace('_', "-"), operands),
        },
        Expr::Choice(parts) => applied("if", &parts[..]),
        Expr::Boxed(_, inner) | Expr::Unboxed(_, inner) => expression(inner),
    }
}

/// A string has no escapes for what is not printable ASCII, so that goes in by its code.
fn string(text: &str) -> Form {
    let is_plain = |c: &char| (' '..='~').contains(c);
    let quoted = |text: &str| atom(format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")));
    let characters = Vec::from_iter(text.chars());
    if characters.iter().all(is_plain) {
        return quoted(text);
    }
    let piece = |run: &[char]| {
        if is_plain(&run[0]) { quoted(&String::from_iter(run)) } else { atom(u32::from(run[0]).to_string()) }
    };
    list("text-of", 1, characters.chunk_by(|a, b| is_plain(a) && is_plain(b)).map(piece))
}

impl Form {
    /// The form on one line, if that takes no more than `room` characters.
    fn flat(&self, room: usize) -> Option<String> {
        match self {
            Form::Atom(text) if text.len() <= room => Some(text.clone()),
            Form::Atom(_) | Form::Comment(_) => None,
            Form::List(parts, _) => {
                let mut text = String::from("(");
                for (place, part) in parts.iter().enumerate() {
                    text += if place == 0 { "" } else { " " };
                    text += &part.flat(room.checked_sub(text.len() + 1)?)?;
                }
                Some(text + ")")
            }
        }
    }

    fn printed(&self, column: usize) -> String {
        self.flat(WIDTH.saturating_sub(column).max(WIDTH / 4)).unwrap_or_else(|| self.broken(column))
    }

    fn broken(&self, column: usize) -> String {
        let (parts, kept) = match self {
            Form::Atom(text) => return text.clone(),
            Form::Comment(words) => return format!(";; {words}"),
            Form::List(parts, kept) => (parts, *kept),
        };
        let indent = column + if matches!(parts.first(), Some(Form::Atom(_))) { 2 } else { 1 };
        let mut text = String::from("(");
        for (place, part) in parts.iter().enumerate() {
            if place < kept {
                text += if place == 0 { "" } else { " " };
                let here = text.rfind('\n').map_or(column + text.len(), |at| text.len() - at - 1);
                text += &part.printed(here);
            } else {
                text += &format!("\n{}{}", " ".repeat(indent), part.printed(indent));
            }
        }
        if matches!(parts.last(), Some(Form::Comment(_))) {
            text += &format!("\n{}", " ".repeat(indent));
        }
        text + ")"
    }
}
