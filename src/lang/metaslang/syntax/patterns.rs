//! Patterns, and the parameters of definitions.

use super::lexer::Kind;
use super::types::type_of_pattern;
use super::{Parsed, Parser};
use crate::lang::metaslang::tree::{Form, Node, Type};

/// The type of a function with these parameters, as far as it is written.
pub(super) fn signature(parameters: &[Node], result: Type) -> Type {
    parameters.iter().rfold(result, |result, parameter| Type::arrow(type_of_pattern(parameter), result))
}

/// The function itself. The conditions on its parameters are in its signature.
pub(super) fn function(parameters: &[Node], body: Node) -> Node {
    let bare = |parameter: &Node| {
        if parameter.form == Form::Restricted { parameter.parts[0].clone() } else { parameter.clone() }
    };
    parameters.iter().rfold(body, |body, parameter| Node::lambda(bare(parameter), body))
}

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Node> {
        self.pattern_typed_by(Parser::type_descriptor)
    }

    pub(super) fn pattern_typed_by(&mut self, annotation: fn(&mut Self) -> Parsed<Type>) -> Parsed<Node> {
        let (start, depth, mut pattern) = (self.span(), self.depth, self.tight_pattern()?);
        while self.eat(":") {
            pattern = Node::new(Form::Annotated, [pattern], annotation(self)?, self.since(start));
            self.deepen()?;
        }
        self.depth = depth;
        Ok(pattern)
    }

    fn starts_pattern(&self) -> bool {
        matches!(self.peek(), Kind::Name(_) | Kind::Literal(_) | Kind::Fixed("_" | "(" | "[" | "{"))
    }

    fn tight_pattern(&mut self) -> Parsed<Node> {
        let start = self.span();
        if self.sees("quotient") {
            let (quotient, representative) = (self.structor()?, self.nested(Parser::tight_pattern)?);
            return Ok(quotient.applied(representative, Type::Unknown));
        }
        let is_embedded = self.eat("embed");
        if is_embedded {
            self.refuse_literal()?;
        }
        let mut first = self.closed_pattern()?;
        if let Form::Name(name) = first.form.clone() {
            if self.eat("as") {
                return Ok(Node::untyped(
                    Form::Alias,
                    [first, self.nested(Parser::tight_pattern)?],
                    self.since(start),
                ));
            }
            if is_embedded || self.starts_pattern() {
                first.form = Form::Constructor(name);
            }
            if self.starts_pattern() {
                first = first.applied(self.closed_pattern()?, Type::Unknown);
            }
        }
        if self.eat("::") {
            Ok(Node::untyped(Form::Cons, [first, self.nested(Parser::tight_pattern)?], self.since(start)))
        } else {
            Ok(first)
        }
    }

    fn closed_pattern(&mut self) -> Parsed<Node> {
        let start = self.span();
        let (form, parts) = match self.peek().clone() {
            Kind::Name(name) => return Ok(Node::untyped(Form::Name(name), [], self.advance())),
            Kind::Literal(literal) => return Ok(Node::untyped(Form::Literal(literal), [], self.advance())),
            Kind::Fixed("_") => return Ok(Node::untyped(Form::Wildcard, [], self.advance())),
            Kind::Fixed("(") => return self.nested(Parser::bracketed_pattern),
            Kind::Fixed("[") => (Form::List, self.listed("]", Parser::pattern)?),
            Kind::Fixed("{") => {
                let fields = self.fields(|parser, name, span| {
                    if parser.eat_equals() {
                        parser.pattern()
                    } else {
                        Ok(Node::untyped(Form::Name(name.clone()), [], span))
                    }
                })?;
                let (names, parts): (Vec<_>, _) = fields.into_iter().unzip();
                (Form::Record(names.into()), parts)
            }
            _ => return Err(self.expected("a pattern")),
        };
        Ok(Node::untyped(form, parts, self.since(start)))
    }

    fn bracketed_pattern(&mut self) -> Parsed<Node> {
        let start = self.advance();
        let parts = if self.sees(")") { Vec::new() } else { self.separated(",", Parser::pattern)? };
        let mut pattern = Node::tuple(parts, self.since(start));
        if self.eat("|") {
            pattern = Node::untyped(Form::Restricted, [pattern, self.expression()?], self.since(start));
        }
        self.expect(")").map(|()| pattern)
    }

    pub(super) fn parameters(&mut self) -> Parsed<Vec<Node>> {
        let (depth, mut parameters) = (self.depth, Vec::new());
        while self.starts_pattern() {
            self.deepen()?;
            parameters.push(self.closed_pattern()?);
        }
        self.depth = depth;
        Ok(parameters)
    }
}
