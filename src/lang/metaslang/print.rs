//! Specs, types and expressions as Metaslang text.

use super::check::inbuilt_fixity;
use super::spec::{Claim, Element, Fixity, OpInfo, Spec, TypeBody, TypeInfo};
use super::syntax::{ESCAPES, is_non_word_mark};
use super::tree::{Binder, Form, LIST, Literal, Node, Type, is_position, simple};
use crate::notation::functional::stem;
use crate::trusted::term::{Name, number};

pub(crate) struct Printer<'a> {
    spec: &'a Spec,
    /// The variables in scope, each with the name that it is printed under.
    scope: Vec<(Name, String)>,
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Open,
    Infix(u32),
    Applied,
    Closed,
}

fn glyph(c: char, is_in_string: bool) -> String {
    match ESCAPES.iter().find(|(_, known)| *known == c) {
        _ if c == ' ' && is_in_string => c.to_string(),
        Some((letter, _)) => format!("\\{letter}"),
        None if c.is_ascii_graphic() => c.to_string(),
        None => format!("\\x{:02x}", u32::from(c)),
    }
}

fn literal(literal: &Literal) -> (String, Level) {
    let text = match literal {
        Literal::Boolean(truth) => truth.to_string(),
        Literal::Number(n) if number::is_negative(n) => return (number::decimal(n), Level::Infix(u32::MAX)),
        Literal::Number(n) => number::decimal(n),
        Literal::Char(c) => format!("#{}", glyph(*c, false)),
        Literal::String(text) => format!("\"{}\"", text.chars().map(|c| glyph(c, true)).collect::<String>()),
    };
    (text, Level::Closed)
}

/// A space keeps `(*` from starting a comment.
fn bracketed(text: &str) -> String {
    if text.starts_with('*') { format!("( {text} )") } else { format!("({text})") }
}

fn aliases(names: &[Name]) -> String {
    if let [only] = names { only.to_string() } else { format!("{{{}}}", names.join(", ")) }
}

fn binder(parameters: &[Name]) -> String {
    if parameters.is_empty() { String::new() } else { format!("[{}] ", parameters.join(", ")) }
}

impl<'a> Printer<'a> {
    pub fn new(spec: &'a Spec) -> Printer<'a> {
        Printer { spec, scope: Vec::new() }
    }

    pub fn spec(&mut self) -> String {
        let spec = self.spec;
        let lines = spec.elements.iter().enumerate().map(|(place, element)| match element {
            Element::Type(info) => format!("  {}\n", self.type_declaration(info)),
            Element::Claim(claim) => format!("  {}\n", self.claim(claim)),
            Element::Op(info) => {
                let is_declared = spec.elements[..place]
                    .iter()
                    .any(|earlier| matches!(earlier, Element::Op(other) if other.names[0] == info.names[0]));
                let declaration = if is_declared { None } else { Some(self.op_declaration(info)) };
                let definition = info.body.as_ref().map(|body| self.definition("def", &info.names[0], body));
                declaration.into_iter().chain(definition).map(|line| format!("  {line}\n")).collect()
            }
        });
        format!("spec\n{}endspec", lines.collect::<String>())
    }

    pub fn type_declaration(&mut self, info: &TypeInfo) -> String {
        let parameters = match &info.parameters[..] {
            [] => String::new(),
            [only] => format!(" {only}"),
            several => format!(" ({})", several.join(", ")),
        };
        let body = match &info.body {
            None => String::new(),
            Some(TypeBody::Abbreviation(ty)) => format!(" = {}", self.ty(ty)),
            Some(TypeBody::Quotient(base, relation)) => {
                format!(" = {} / {}", self.type_at(base, 3), self.at(relation, Level::Closed))
            }
            Some(TypeBody::Sum(all)) => all.iter().fold(" =".to_string(), |text, (name, ty)| {
                format!(
                    "{text} | {name}{}",
                    ty.as_ref().map_or(String::new(), |ty| format!(" {}", self.type_at(ty, 1)))
                )
            }),
        };
        format!("type {}{parameters}{body}", aliases(&info.names))
    }

    pub fn op_declaration(&mut self, info: &OpInfo) -> String {
        let fixity = info.fixity.map_or(String::new(), |fixity| {
            format!(" infix{} {}", if fixity.is_left { 'l' } else { 'r' }, fixity.priority)
        });
        format!("op {}{fixity} : {}{}", aliases(&info.names), binder(&info.parameters), self.ty(&info.ty))
    }

    pub fn definition(&mut self, keyword: &str, name: &str, mut body: &Node) -> String {
        let (outer, mut text) = (self.scope.len(), format!("{keyword} {name}"));
        while let (Form::Lambda, [only]) = (&body.form, &body.parts[..])
            && let (pattern, None, result) = only.as_branch()
        {
            self.bring(pattern.bound(), only);
            text += &format!(" {}", self.at(pattern, Level::Closed));
            body = result;
        }
        text += &format!(" = {}", self.expression(body));
        self.scope.truncate(outer);
        text
    }

    pub fn claim(&mut self, claim: &Claim) -> String {
        let body = self.expression(&claim.body);
        format!(
            "{} {} is {}{}",
            claim.kind.keyword(),
            claim.name,
            binder(&claim.parameters),
            if body.starts_with('[') { bracketed(&body) } else { body }
        )
    }

    pub fn ty(&mut self, ty: &Type) -> String {
        self.type_at(ty, 0)
    }

    /// Levels: 0 an arrow, 1 a product, 2 an instantiation, 3 closed.
    fn type_at(&mut self, ty: &Type, level: u8) -> String {
        let (text, tightness) = match ty {
            Type::Unknown | Type::Meta(_) => ("_".to_string(), 3),
            Type::Variable(name) => (name.to_string(), 3),
            Type::Named(name, arguments) | Type::Written(name, arguments, _) => {
                let is_library = self.spec.library.is_some() && !self.spec.types.by_name.contains_key(name);
                let name = if is_library && self.spec.types.candidates(simple(name)).is_empty() {
                    simple(name)
                } else {
                    name
                };
                match &arguments[..] {
                    [] => (name.to_string(), 3),
                    [only] => (format!("{name} {}", self.type_at(only, 3)), 2),
                    several => (
                        format!(
                            "{name} ({})",
                            several.iter().map(|ty| self.ty(ty)).collect::<Vec<_>>().join(", ")
                        ),
                        2,
                    ),
                }
            }
            Type::Arrow(sides) => (format!("{} -> {}", self.type_at(&sides[0], 1), self.ty(&sides[1])), 0),
            Type::Record(fields) if fields.is_empty() => ("()".to_string(), 3),
            Type::Record(fields) if is_position(&fields[0].0) => {
                (fields.iter().map(|(_, ty)| self.type_at(ty, 2)).collect::<Vec<_>>().join(" * "), 1)
            }
            Type::Record(fields) => (
                format!(
                    "{{{}}}",
                    fields
                        .iter()
                        .map(|(name, ty)| format!("{name} : {}", self.ty(ty)))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
                3,
            ),
            Type::Subtype(base, predicate) => {
                (format!("({} | {})", self.type_at(base, 1), self.expression(predicate)), 3)
            }
        };
        if tightness < level { format!("({text})") } else { text }
    }

    pub fn expression(&mut self, node: &Node) -> String {
        self.at(node, Level::Open)
    }

    fn at(&mut self, node: &Node, level: Level) -> String {
        let outer = self.scope.len();
        let (text, tightness) = self.printed(node);
        self.scope.truncate(outer);
        if tightness < level { bracketed(&text) } else { text }
    }

    /// Names the variables, apart from what else `region` names.
    fn bring(&mut self, variables: Vec<&Node>, region: &Node) {
        let first = self.scope.len();
        for variable in variables {
            let Form::Variable(unique_name) = &variable.form else { continue };
            let mut name = stem(unique_name).to_string();
            while self.scope[first..].iter().any(|(_, other)| *other == name)
                || region.any(&mut |part| self.hides(&name, unique_name, part))
            {
                name.push('\'');
            }
            self.scope.push((unique_name.clone(), name));
        }
    }

    fn hides(&self, name: &str, unique_name: &Name, part: &Node) -> bool {
        match &part.form {
            Form::Op(op) => self.op_name(op) == name,
            Form::Constructor(constructor) => **constructor == *name,
            Form::Variable(other) => {
                other != unique_name
                    && (**other == *name
                        || self.scope.iter().any(|(known, shown)| known == other && shown == name))
            }
            _ => false,
        }
    }

    /// A library op goes without its qualifier where that can mislead no reader.
    fn op_name<'n>(&'n self, name: &'n str) -> &'n str {
        let is_clear = self.spec.is_library_op(name)
            && self.spec.ops.candidates(simple(name)).is_empty()
            && !name.starts_with("Inbuilt.");
        if is_clear { simple(name) } else { self.spec.op_info(name).map_or(name, |info| &info.names[0]) }
    }

    fn operator(&self, form: &Form) -> Option<(String, Option<Fixity>)> {
        match form {
            Form::Inbuilt(symbol) => Some((symbol.to_string(), inbuilt_fixity(symbol))),
            Form::Op(name) => {
                Some((self.op_name(name).to_string(), self.spec.op_info(name).and_then(|info| info.fixity)))
            }
            _ => None,
        }
    }

    fn listed(&mut self, parts: &[Node]) -> String {
        parts.iter().map(|part| self.expression(part)).collect::<Vec<_>>().join(", ")
    }

    fn infix(&mut self, symbol: &str, fixity: Fixity, operands: [&Node; 2]) -> (String, Level) {
        let [left, right] = [0, 1].map(|side| {
            let is_same =
                operands[side].as_binary().and_then(|(form, ..)| self.operator(form)?.1) == Some(fixity);
            let groups = is_same && (side == 0) == fixity.is_left && fixity.priority != 20;
            self.at(operands[side], Level::Infix(fixity.priority.saturating_add(u32::from(!groups))))
        });
        (format!("{left} {symbol} {right}"), Level::Infix(fixity.priority))
    }

    fn branches(&mut self, branches: &[Node]) -> String {
        let branch = |(place, branch): (usize, &Node)| {
            let (outer, (pattern, guard, result)) = (self.scope.len(), branch.as_branch());
            self.bring(pattern.bound(), branch);
            let pattern = self.at(pattern, Level::Infix(0));
            let guard =
                guard.map_or(String::new(), |guard| format!(" | {}", self.at(guard, Level::Infix(0))));
            let result =
                self.at(result, if place + 1 == branches.len() { Level::Open } else { Level::Infix(0) });
            self.scope.truncate(outer);
            format!("{pattern}{guard} -> {result}")
        };
        branches.iter().enumerate().map(branch).collect::<Vec<_>>().join(" | ")
    }

    fn application(&mut self, node: &Node, function: &Node, argument: &Node) -> (String, Level) {
        let operator = self.operator(&function.form);
        match (&function.form, operator, node.as_binary()) {
            (_, Some((symbol, Some(fixity))), Some((_, left, right))) => {
                self.infix(&symbol, fixity, [left, right])
            }
            (_, Some((symbol, None)), _) if matches!(&*symbol, "-" | "~") => {
                let operand = self.at(argument, Level::Closed);
                (
                    format!(
                        "{symbol}{}{operand}",
                        if operand.starts_with(is_non_word_mark) { " " } else { "" }
                    ),
                    Level::Infix(u32::MAX),
                )
            }
            (Form::Project(field), ..) => {
                let record = self.at(argument, Level::Closed);
                let is_mistakable = self.spec.op_info(&format!("{record}.{field}")).is_some();
                (
                    format!("{}.{field}", if is_mistakable { bracketed(&record) } else { record }),
                    Level::Closed,
                )
            }
            _ => (
                format!("{} {}", self.at(function, Level::Applied), self.at(argument, Level::Closed)),
                Level::Applied,
            ),
        }
    }

    fn quantified(&mut self, binder: Binder, node: &Node) -> String {
        let (variables, body) = node.as_binder();
        self.bring(variables.iter().collect(), node);
        let variables: Vec<String> = variables
            .iter()
            .map(|variable| format!("{} : {}", self.expression(variable), self.ty(&variable.ty)))
            .collect();
        format!("{}({}) {}", binder.keyword(), variables.join(", "), self.expression(body))
    }

    fn printed(&mut self, node: &Node) -> (String, Level) {
        let quotient_name =
            |ty: &Type| if let Type::Named(name, _) = self.spec.exposed(ty) { name } else { "_".into() };
        let closed = match (&node.form, &node.parts[..]) {
            (Form::Literal(value), _) => return literal(value),
            (Form::Variable(name), _) => self
                .scope
                .iter()
                .rfind(|(known, _)| known == name)
                .map_or(stem(name), |(_, shown)| shown)
                .to_string(),
            (form, _) if let Some((symbol, fixity)) = self.operator(form) => {
                if fixity.is_some() || matches!(&*symbol, "-" | "~") { bracketed(&symbol) } else { symbol }
            }
            (Form::Constructor(name), _) if !self.spec.ops_named(name).is_empty() => {
                return (format!("embed {name}"), Level::Applied);
            }
            (Form::Constructor(name) | Form::Name(name), _) => name.to_string(),
            (Form::Project(field), _) => return (format!("project {field}"), Level::Applied),
            (Form::IsEmbedded(name), _) => return (format!("embed? {name}"), Level::Applied),
            (Form::Quotient, _) => format!("quotient[{}]", quotient_name(&self.spec.sides(&node.ty).1)),
            (Form::Choose, _) => {
                format!("choose[{}]", quotient_name(&self.spec.sides(&self.spec.sides(&node.ty).1).0))
            }
            (Form::Apply, [function, argument]) => return self.application(node, function, argument),
            (Form::Record(names), parts) if names.first().is_none_or(|first| is_position(first)) => {
                bracketed(&self.listed(parts))
            }
            (Form::Record(names), parts) => {
                format!(
                    "{{{}}}",
                    names
                        .iter()
                        .zip(parts)
                        .map(|(name, part)| format!("{name} = {}", self.expression(part)))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            (Form::List, parts) => format!("[{}]", self.listed(parts)),
            (Form::Annotated, [inner]) => {
                format!("({} : {})", self.at(inner, Level::Infix(0)), self.ty(&node.ty))
            }
            (Form::Alias, [variable, inner]) => {
                format!("({} as {})", self.expression(variable), self.expression(inner))
            }
            (Form::Restricted, [inner, condition]) => {
                format!("({} | {})", self.expression(inner), self.expression(condition))
            }
            (Form::If | Form::Lambda | Form::Case | Form::LetDef | Form::Bind(_), _) => {
                return (self.open_ended(node), Level::Open);
            }
            _ => "_".to_string(),
        };
        (closed, Level::Closed)
    }

    fn open_ended(&mut self, node: &Node) -> String {
        match (&node.form, &node.parts[..]) {
            (Form::If, [condition, yes, no]) => format!(
                "if {} then {} else {}",
                self.expression(condition),
                self.expression(yes),
                self.expression(no)
            ),
            (Form::Case, [subject, only]) if let (pattern, None, body) = only.as_branch() => {
                let subject = self.expression(subject);
                self.bring(pattern.bound(), only);
                format!("let {} = {subject} in {}", self.expression(pattern), self.expression(body))
            }
            (Form::Case, [subject, branches @ ..]) => {
                format!("case {} of {}", self.expression(subject), self.branches(branches))
            }
            (Form::LetDef, _) => {
                let (definitions, body) = node.as_binder();
                self.bring(definitions.iter().step_by(2).collect(), node);
                let definition = |pair: &[Node]| {
                    let name = self.expression(&pair[0]);
                    self.definition("def", &name, &pair[1])
                };
                format!(
                    "let {} in {}",
                    definitions.chunks(2).map(definition).collect::<Vec<_>>().join(" "),
                    self.expression(body)
                )
            }
            (Form::Bind(binder), _) => self.quantified(*binder, node),
            (_, branches) => format!("fn {}", self.branches(branches)),
        }
    }
}

/// Whether this is the library's list type.
pub(super) fn is_list(ty: &Type) -> bool {
    matches!(ty, Type::Named(name, _) if **name == *LIST)
}
