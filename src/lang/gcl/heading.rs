//! The grammar of declarations, types and definitions, which ArcAngel shares.

use super::syntax::{Clause, Datatype, Declared, Heading, Named, TypeSyntax};
use crate::lang::program::Role;
use crate::notation::{Parser, TokenKind};
use crate::source::{Diagnostic, Span};

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

impl Parser {
    /// Whether the token so many ahead is this symbol or word, whatever the layout.
    pub fn sees(&self, ahead: usize, text: &str) -> bool {
        match self.tokens.get(self.position + ahead).map(|token| &token.kind) {
            Some(TokenKind::Symbol(symbol)) => *symbol == text,
            Some(TokenKind::Name(name)) => &**name == text,
            _ => false,
        }
    }

    /// Whether the next two tokens are these, with no space between. `|[` and `]|` are no tokens of
    /// their own, because `f[i]|>` is not one of them.
    pub fn sees_pair(&self, first: &str, second: &str) -> bool {
        self.sees(0, first)
            && self.sees(1, second)
            && self.token().span.end == self.tokens[self.position + 1].span.start
    }

    /// From `start` to the end of the last token that was read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    /// Runs `parse` with another column for the layout to end at; 0 for none.
    pub fn fenced<T>(&mut self, fence: usize, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let outer = (self.fence, self.item_start);
        (self.fence, self.item_start) = (fence, self.position);
        let parsed = self.nested(parse);
        (self.fence, self.item_start) = outer;
        parsed
    }

    pub fn names(&mut self) -> Parsed<Vec<Named>> {
        let mut names = vec![self.name()?];
        while self.eat(",") {
            names.push(self.name()?);
        }
        Ok(names)
    }

    pub fn starts_heading(&self) -> bool {
        ["con", "var", "{:"].iter().any(|word| self.sees(0, word))
    }

    /// Reads one declaration or one block of definitions. Errors inside a block go to `errors`.
    pub fn heading_item(&mut self, heading: &mut Heading, errors: &mut Vec<Diagnostic>) -> Parsed<()> {
        let start = self.token().span;
        if self.sees(0, "{:") {
            self.definitions(heading, errors)?;
        } else {
            heading.declarations.push(self.item(Parser::declaration)?);
        }
        heading.places.push(self.since(start));
        Ok(())
    }

    fn declaration(&mut self) -> Parsed<Declared> {
        let role = if self.at("con") { Role::Constant } else { Role::Variable };
        self.advance();
        let names = self.names()?;
        self.expect(":")?;
        let of_type = self.type_syntax()?;
        let braced =
            |parser: &mut Parser| parser.expression().and_then(|given| parser.expect("}").map(|_| given));
        let assumption = if self.eat("{") { Some(self.fenced(0, braced)?) } else { None };
        Ok(Declared { role, names, of_type, assumption })
    }

    pub fn type_syntax(&mut self) -> Parsed<TypeSyntax> {
        let from = self.nested(|parser| parser.applied_type(true))?;
        if self.eat("→") {
            Ok(TypeSyntax::Function([from, self.nested(Parser::type_syntax)?].into()))
        } else {
            Ok(from)
        }
    }

    fn applied_type(&mut self, takes_arguments: bool) -> Parsed<TypeSyntax> {
        if self.eat("(") {
            let inner = self.type_syntax()?;
            return self.expect(")").map(|_| inner);
        }
        if self.eat("array") {
            let has_low = self.interval_bracket("[", "(")?;
            let low = self.expression()?;
            self.expect("..")?;
            let ends = [(low, has_low), (self.expression()?, self.interval_bracket("]", ")")?)];
            self.expect("of")?;
            return Ok(TypeSyntax::Array(
                ends.into(),
                self.nested(|parser| parser.applied_type(true))?.into(),
            ));
        }
        let name = self.name().map_err(|_| self.expected("a type"))?;
        let is_basic = matches!(&*name.0, "Int" | "Nat" | "Bool" | "Char");
        let arguments = if takes_arguments && !is_basic { self.type_arguments()? } else { Vec::new() };
        Ok(TypeSyntax::Named(name, arguments))
    }

    fn type_arguments(&mut self) -> Parsed<Vec<TypeSyntax>> {
        let mut arguments = Vec::new();
        while self.at("(") || self.peek_name().is_some() {
            arguments.push(self.applied_type(false)?);
        }
        Ok(arguments)
    }

    fn interval_bracket(&mut self, closed: &str, open: &str) -> Parsed<bool> {
        let is_closed = self.at(closed);
        if self.eat(closed) || self.eat(open) {
            Ok(is_closed)
        } else {
            Err(self.expected(&format!("`{closed}` or `{open}`")))
        }
    }

    fn definitions(&mut self, heading: &mut Heading, errors: &mut Vec<Diagnostic>) -> Parsed<()> {
        let opening = self.advance();
        let mut column = self.token().column;
        while !self.sees(0, ":}") {
            if self.token().kind == TokenKind::End {
                return Err(
                    Diagnostic::error(opening, "this `{:` is never closed").with_help("end it with `:}`")
                );
            }
            let start = self.position;
            column = column.min(self.token().column);
            let parsed = self.fenced(column, |parser| {
                parser.definition(heading)?;
                let is_over = parser.eat(";") || parser.at(":}") || *parser.peek() == TokenKind::End;
                if is_over { Ok(()) } else { Err(parser.expected("the end of the definition")) }
            });
            if let Err(error) = parsed {
                errors.push(error);
                self.position = start;
                self.advance();
                while self.token().column > column && !self.sees(0, ":}") {
                    self.advance();
                }
            }
        }
        self.advance();
        Ok(())
    }

    fn definition(&mut self, heading: &mut Heading) -> Parsed<()> {
        if self.eat("data") {
            let (name, mut parameters, mut constructors) = (self.name()?, Vec::new(), Vec::new());
            while !self.eat("=") {
                parameters.push(self.name().map_err(|_| self.expected("`=`"))?.0);
            }
            while constructors.is_empty() || self.eat("|") {
                constructors.push((self.name()?, self.type_arguments()?));
            }
            heading.datatypes.push(Datatype { name, parameters, constructors });
        } else if self.sees(1, ":") || self.sees(1, ",") {
            let names = self.names()?;
            self.expect(":")?;
            heading.signatures.push((names, self.type_syntax()?));
        } else {
            let (name, mut patterns) = (self.name()?, Vec::new());
            while self.starts_atom() {
                patterns.push(self.atomic_pattern()?);
            }
            self.expect("=")?;
            heading.clauses.push(Clause { name, patterns, body: self.expression()? });
        }
        Ok(())
    }
}
