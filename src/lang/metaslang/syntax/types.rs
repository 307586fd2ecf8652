//! Type descriptors.

use super::lexer::Kind;
use super::{Parsed, Parser, distinct};
use crate::lang::metaslang::spec::TypeBody;
use crate::lang::metaslang::tree::{Form, Node, Type};
use crate::source::Diagnostic;
use crate::trusted::term::Name;

/// The type of a pattern, as far as its annotations and conditions give it.
pub(super) fn type_of_pattern(pattern: &Node) -> Type {
    match &pattern.form {
        Form::Annotated => pattern.ty.clone(),
        Form::Alias => type_of_pattern(&pattern.parts[1]),
        Form::Record(names) => {
            Type::Record(names.iter().cloned().zip(pattern.parts.iter().map(type_of_pattern)).collect())
        }
        Form::Restricted => {
            let predicate = Node::lambda(pattern.parts[0].clone(), pattern.parts[1].clone());
            Type::Subtype(type_of_pattern(&pattern.parts[0]).into(), predicate.into())
        }
        _ => Type::Unknown,
    }
}

impl Parser<'_> {
    pub(super) fn type_descriptor(&mut self) -> Parsed<Type> {
        let source = self.slack_type()?;
        if self.eat("->") {
            Ok(Type::arrow(source, self.nested(Parser::type_descriptor)?))
        } else {
            Ok(source)
        }
    }

    pub(super) fn slack_type(&mut self) -> Parsed<Type> {
        self.separated("*", Parser::tight_type).map(Type::product)
    }

    fn starts_type(&self) -> bool {
        match self.peek() {
            Kind::Name(name) => !matches!(&**name, "*" | "/" | "sort" | "end"),
            _ => self.sees("(") || self.sees("{"),
        }
    }

    fn tight_type(&mut self) -> Parsed<Type> {
        let (start, is_name) = (self.span(), matches!(self.peek(), Kind::Name(_)));
        match self.closed_type()? {
            Type::Written(name, ..) if is_name && self.starts_type() => {
                let is_list = self.sees("(") && self.first_outside_brackets(1, &[",", "|"]) == Some(",");
                let arguments = if is_list {
                    self.listed(")", Parser::type_descriptor)?
                } else {
                    vec![self.closed_type()?]
                };
                Ok(Type::Written(name, arguments.into(), self.since(start)))
            }
            closed => Ok(closed),
        }
    }

    /// The type, restricted by a predicate if a bar follows.
    fn restricted(&mut self, base: Type) -> Parsed<Type> {
        if self.eat("|") { Ok(Type::Subtype(base.into(), self.expression()?.into())) } else { Ok(base) }
    }

    /// For the place after a type that is not the whole of a type definition.
    pub(super) fn refuse_quotient(&self) -> Parsed<()> {
        if self.sees("/") {
            return Err(Diagnostic::error(self.span(), "a quotient must be the whole of a type definition")
                .with_help("give it a name, as in `type Q = T / relation`"));
        }
        Ok(())
    }

    fn closed_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        match self.word_at(0) {
            "(" => {
                let mut inside = self.listed(")", |parser| {
                    let base = parser.type_descriptor()?;
                    parser.refuse_quotient().and_then(|()| parser.restricted(base))
                })?;
                if inside.len() > 1 {
                    return Err(Diagnostic::error(
                        self.since(start),
                        "a list of types must follow a type's name",
                    )
                    .with_help("a product is written `A * B`"));
                }
                Ok(inside.pop().unwrap_or(Type::product(Vec::new())))
            }
            "{" if self.first_outside_brackets(1, &["|"]).is_some() => self.nested(Parser::comprehension),
            "{" => Ok(Type::Record(
                self.fields(|parser, _, _| parser.expect(":").and_then(|()| parser.type_descriptor()))?
                    .into(),
            )),
            "|" => Err(self.expected("a type").with_help("a sum must be the whole of a type definition")),
            _ if self.starts_type() => Ok(Type::Written(self.name()?, [].into(), self.since(start))),
            _ => Err(self.expected("a type")),
        }
    }

    fn comprehension(&mut self) -> Parsed<Type> {
        self.advance();
        let pattern = self.pattern()?;
        self.expect("|")?;
        let restricted = Node::untyped(Form::Restricted, [pattern, self.expression()?], self.span());
        self.expect("}").map(|()| type_of_pattern(&restricted))
    }

    /// What follows `=` in a type definition.
    pub(super) fn type_body(&mut self) -> Parsed<TypeBody> {
        if self.eat("|") {
            let summands = self.separated("|", |parser| {
                let (span, name) = (parser.span(), parser.simple_name()?);
                let argument = if parser.starts_type() { Some(parser.slack_type()?) } else { None };
                Ok((name, argument, span))
            })?;
            distinct("constructor", summands.iter().map(|(name, _, span)| (name, *span)))?;
            return Ok(TypeBody::Sum(summands.into_iter().map(|(name, ty, _)| (name, ty)).collect()));
        }
        let base = self.type_descriptor()?;
        if self.eat("/") {
            Ok(TypeBody::Quotient(base, self.closed_expression()?))
        } else {
            let whole = self.restricted(base)?;
            if self.sees("|") {
                return Err(self.expected("the end of the type").with_help(super::LEADING_BAR));
            }
            Ok(TypeBody::Abbreviation(whole))
        }
    }

    /// Type variables in brackets.
    pub(super) fn type_variables(&mut self, close: &str) -> Parsed<Vec<Name>> {
        let variables = self.listed(close, |parser| Ok((parser.span(), parser.simple_name()?)))?;
        distinct("type variable", variables.iter().map(|(span, name)| (name, *span)))?;
        if variables.is_empty() {
            return Err(Diagnostic::error(self.tokens[self.at - 1].span, "expected a type variable"));
        }
        Ok(variables.into_iter().map(|(_, name)| name).collect())
    }

    /// `[a, b]` or the older `fa(a, b)`, if one comes next.
    pub(super) fn binder(&mut self) -> Parsed<Vec<Name>> {
        match (self.word_at(0), self.word_at(1)) {
            ("[", _) => self.type_variables("]"),
            ("fa", "(") => {
                self.advance();
                self.type_variables(")")
            }
            _ => Ok(Vec::new()),
        }
    }
}
