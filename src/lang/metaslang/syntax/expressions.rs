//! Expressions. Infix applications stay flat, for only the spec knows which names are operators.

use super::lexer::Kind;
use super::patterns::{function, signature};
use super::{Parsed, Parser, distinct, is_non_word_mark};
use crate::lang::metaslang::tree::{Binder, Form, Literal, Node, Type};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::Name;

const INBUILTS: &[&str] = &["<=>", "=>", "||", "&&", "=", "~=", "<<", "~"];
const OPEN_ENDED: &[&str] = &["fn", "case", "let", "if", "fa", "ex", "ex1", "the"];

fn let_in(pattern: Node, value: Node, body: Node, span: Span) -> Node {
    Node::untyped(Form::Case, [value, Node::branch(pattern, None, body)], span)
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Node> {
        if OPEN_ENDED.contains(&self.word_at(0)) {
            return self.nested(Parser::open_ended);
        }
        let (depth, expression) = (self.depth, self.annotated());
        self.depth = depth;
        expression
    }

    fn open_ended(&mut self) -> Parsed<Node> {
        let keyword = self.word_at(0).to_string();
        let start = self.advance();
        let (form, parts) = match &*keyword {
            "fn" => (Form::Lambda, self.branches()?),
            "case" => {
                let subject = self.expression()?;
                self.expect("of")?;
                (Form::Case, [vec![subject], self.branches()?].concat())
            }
            "let" if self.sees("def") => (Form::LetDef, self.local_definitions()?),
            "let" => {
                let pattern = self.pattern()?;
                let value = self.expect_equals().and_then(|()| self.expression())?;
                return Ok(let_in(pattern, value, self.after("in")?, self.since(start)));
            }
            "if" => (Form::If, vec![self.expression()?, self.after("then")?, self.after("else")?]),
            "fa" => (Form::Bind(Binder::ForAll), self.quantified()?),
            "ex" => (Form::Bind(Binder::Exists), self.quantified()?),
            "ex1" => (Form::Bind(Binder::ExistsOne), self.quantified()?),
            _ => (Form::Bind(Binder::The), self.quantified()?),
        };
        Ok(Node::untyped(form, parts, self.since(start)))
    }

    fn after(&mut self, keyword: &str) -> Parsed<Node> {
        self.expect(keyword).and_then(|()| self.expression())
    }

    fn branches(&mut self) -> Parsed<Vec<Node>> {
        self.eat("|");
        self.separated("|", |parser| {
            parser.deepen()?;
            let pattern = parser.pattern_typed_by(Parser::slack_type)?;
            let guard = if parser.eat("|") { Some(parser.expression()?) } else { None };
            Ok(Node::branch(pattern, guard, parser.after("->")?))
        })
    }

    fn local_definitions(&mut self) -> Parsed<Vec<Node>> {
        let (mut parts, mut names) = (Vec::new(), Vec::new());
        while self.eat("def") {
            let (span, name, parameters) = (self.span(), self.simple_name()?, self.parameters()?);
            if parameters.is_empty() {
                return Err(self
                    .expected("a parameter")
                    .with_help("a local value is written `let x = … in`"));
            }
            let result = if self.eat(":") { self.type_descriptor()? } else { Type::Unknown };
            let body = self.expect_equals().and_then(|()| self.expression())?;
            parts.extend([
                Node::new(Form::Name(name.clone()), [], signature(&parameters, result), span),
                function(&parameters, body),
            ]);
            names.push((name, span));
        }
        distinct("local definition", names.iter().map(|(name, span)| (name, *span)))?;
        parts.push(self.after("in")?);
        Ok(parts)
    }

    fn quantified(&mut self) -> Parsed<Vec<Node>> {
        if !self.sees("(") || self.word_at(1) == ")" {
            return Err(self.expected("variables in brackets"));
        }
        let variables = self.listed(")", |parser| {
            let (span, name) = (parser.span(), parser.simple_name()?);
            Ok((name, if parser.eat(":") { parser.type_descriptor()? } else { Type::Unknown }, span))
        })?;
        distinct("variable", variables.iter().map(|(name, _, span)| (name, *span)))?;
        let variables =
            variables.into_iter().map(|(name, ty, span)| Node::new(Form::Name(name), [], ty, span));
        Ok(variables.chain([self.expression()?]).collect())
    }

    /// `sort` and `end` are older keywords, and names too. Right after an operand they are likely keywords.
    fn is_older_keyword(&self) -> bool {
        let previous = &self.tokens[self.at - 1];
        let follows_operator =
            self.text[previous.span.start..previous.span.end].chars().all(is_non_word_mark);
        let starts_line = self.text[previous.span.end..self.span().start].contains('\n');
        let names_type = matches!(self.peek_at(1), Kind::Name(name) if starts_line || name.starts_with(char::is_uppercase));
        !follows_operator && (self.sees("end") || (self.sees("sort") && names_type))
    }

    fn continues_application(&self) -> bool {
        match self.peek() {
            Kind::Name(_) => !self.is_older_keyword(),
            Kind::Literal(_) => true,
            Kind::Fixed(word) => {
                ["(", "[", "{", "project", "quotient", "choose", "embed", "embed?"].contains(word)
                    || INBUILTS.contains(word)
                    || OPEN_ENDED.contains(word)
            }
            Kind::End => false,
        }
    }

    fn annotated(&mut self) -> Parsed<Node> {
        let (start, mut items) = (self.span(), Vec::new());
        while items.is_empty() || self.continues_application() {
            if !items.is_empty() {
                self.deepen()?;
            }
            items.push(match INBUILTS.iter().find(|word| self.sees(word)) {
                Some(word) => Node::untyped(Form::Inbuilt(word), [], self.advance()),
                None if OPEN_ENDED.contains(&self.word_at(0)) => self.expression()?,
                None => self.closed_expression()?,
            });
        }
        if self.sees("::") {
            return Err(Diagnostic::error(self.span(), "`::` stands only in patterns")
                .with_help("in an expression, write `Cons (head, tail)`"));
        }
        let expression = if items.len() == 1 {
            items.remove(0)
        } else {
            Node::untyped(Form::Juxtaposed, items, self.since(start))
        };
        if self.eat(":") {
            Ok(Node::new(Form::Annotated, [expression], self.type_descriptor()?, self.since(start)))
        } else {
            Ok(expression)
        }
    }

    pub(super) fn closed_expression(&mut self) -> Parsed<Node> {
        let mut expression = self.atom()?;
        while self.eat(".") {
            self.deepen()?;
            if INBUILTS.contains(&self.word_at(0)) {
                return Err(self.expected("a name").with_help("an inbuilt op cannot be qualified"));
            }
            let (span, field) = (self.span(), self.field_selector()?);
            expression = Node::untyped(Form::Project(field), [], span).applied(expression, Type::Unknown);
        }
        Ok(expression)
    }

    fn field_selector(&mut self) -> Parsed<Name> {
        match self.peek().clone() {
            Kind::Literal(Literal::Number(position)) if position.is_zero() => {
                Err(Diagnostic::error(self.span(), "components are counted from 1"))
            }
            Kind::Literal(Literal::Number(position)) => {
                self.advance();
                Ok(position.to_string().into())
            }
            _ => self.simple_name(),
        }
    }

    pub(super) fn structor(&mut self) -> Parsed<Node> {
        let (is_choose, start) = (self.sees("choose"), self.advance());
        let (mut of, mut relation) = (None, None);
        if self.eat("[") {
            of = Some(self.name()?);
            self.expect("]")?;
        } else {
            relation = Some(self.nested(Parser::closed_expression)?);
        }
        Ok(Node::untyped(Form::Structor { is_choose, of }, relation, self.since(start)))
    }

    fn atom(&mut self) -> Parsed<Node> {
        let start = self.span();
        let (form, parts) = match self.peek().clone() {
            Kind::Name(_) => (Form::Name(self.name()?), Vec::new()),
            Kind::Literal(literal) => return Ok(Node::untyped(Form::Literal(literal), [], self.advance())),
            Kind::Fixed("quotient" | "choose") => return self.structor(),
            Kind::Fixed("(") => return self.bracketed(),
            Kind::Fixed("[") => (Form::List, self.listed("]", Parser::expression)?),
            Kind::Fixed("{") if self.first_outside_brackets(1, &[";"]).is_some() => {
                self.advance();
                let monadic = self.nested(Parser::monadic)?;
                return self.expect("}").map(|()| monadic);
            }
            Kind::Fixed("{") => {
                let fields =
                    self.fields(|parser, _, _| parser.expect_equals().and_then(|()| parser.expression()))?;
                let (names, parts): (Vec<_>, _) = fields.into_iter().unzip();
                (Form::Record(names.into()), parts)
            }
            _ if self.eat("project") => (Form::Project(self.field_selector()?), Vec::new()),
            _ if self.eat("embed") => (Form::Constructor(self.constructor_name()?), Vec::new()),
            _ if self.eat("embed?") => (Form::IsEmbedded(self.constructor_name()?), Vec::new()),
            _ => return Err(self.expected("an expression")),
        };
        Ok(Node::untyped(form, parts, self.since(start)))
    }

    fn constructor_name(&mut self) -> Parsed<Name> {
        self.refuse_literal().and_then(|()| self.simple_name())
    }

    fn bracketed(&mut self) -> Parsed<Node> {
        let start = self.span();
        let mut parts = self.listed(")", Parser::sequential)?;
        Ok(match parts.len() {
            1 => Node::untyped(Form::Bracketed, parts.pop(), self.since(start)),
            _ => Node::tuple(parts, self.since(start)),
        })
    }

    fn sequential(&mut self) -> Parsed<Node> {
        let first = self.expression()?;
        if !self.eat(";") {
            return Ok(first);
        }
        let span = first.span;
        Ok(let_in(Node::untyped(Form::Wildcard, [], span), first, self.nested(Parser::sequential)?, span))
    }

    fn monadic(&mut self) -> Parsed<Node> {
        let start = self.span();
        let is_binding = self.first_outside_brackets(0, &["<-", ";"]) == Some("<-");
        let mut pattern = None;
        if is_binding {
            pattern = Some(self.pattern()?);
            self.expect("<-")?;
        }
        let first = self.expression()?;
        if pattern.is_none() && !self.sees(";") {
            return Ok(first);
        }
        let rest = self.expect(";").and_then(|()| self.nested(Parser::monadic))?;
        let (op, rest) = match pattern {
            Some(pattern) => ("monadBind", Node::lambda(pattern, rest)),
            None => ("monadSeq", rest),
        };
        Ok(Node::untyped(Form::Name(op.into()), [], start)
            .applied(Node::tuple(vec![first, rest], self.since(start)), Type::Unknown))
    }
}
