//! From Metaslang text to unit terms, declarations and trees.

mod expressions;
mod lexer;
mod patterns;
mod types;
mod units;

pub(super) use lexer::{ESCAPES, is_non_word_mark};

use super::spec::{ClaimKind, Fixity, TypeBody};
use super::tree::{Literal, Node, Type};
use crate::source::{Diagnostic, MAX_NESTING, Span};
use crate::trusted::term::{Name, limits};
use lexer::{Kind, Token};

pub(super) const LEADING_BAR: &str =
    "a sum type has a bar before its first constructor too: `type T = | A | B`";

pub(super) const LEADING_LIST: &str =
    "`[` starts a claim's type variables; put a claim that starts with a list in round brackets";
pub(super) const UNNAMED_CLAIM: &str = "a claim is written `axiom NAME is EXPRESSION`";

type Parsed<T> = Result<T, Diagnostic>;

#[derive(Debug)]
pub(super) struct UnitTerm {
    pub form: UnitForm,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum UnitForm {
    Identifier(String),
    Spec(Vec<Declaration>),
    Qualifying(Name, Box<UnitTerm>),
    Translate(Box<UnitTerm>, Vec<MapItem>),
    Substitution(Box<[UnitTerm; 2]>),
    Colimit(Box<UnitTerm>),
    Obligations(Box<UnitTerm>),
    Morphism(Box<[UnitTerm; 2]>, Vec<MapItem>),
    Diagram(Vec<DiagramItem>),
    Generate(Box<UnitTerm>, crate::lang::metaslang::generate::Order),
    Prove { claim: (Name, Span), spec: Box<UnitTerm>, using: Option<Vec<(Name, Span)>> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Type,
    Op,
}

/// A wildcard is a name whose last part is `_`.
#[derive(Debug)]
pub(super) struct MapItem {
    pub space: Option<Space>,
    pub from: (Name, Option<Type>),
    pub to: (Name, Option<Type>),
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct DiagramItem {
    pub name: Name,
    /// For an edge, the nodes that it goes from and to.
    pub ends: Option<[Name; 2]>,
    pub label: UnitTerm,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Declaration {
    pub form: DeclarationForm,
    pub names: Vec<Name>,
    /// The type variables that it binds.
    pub parameters: Vec<Name>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum DeclarationForm {
    Import(UnitTerm),
    Type(Option<TypeBody>),
    Op(Option<Fixity>, Type, Option<Node>),
    /// The type as far as annotations give it, and the function or value.
    Def(Type, Node),
    Claim(ClaimKind, Node),
}

/// A file is one unit with no name, or named ones.
pub(super) fn parse_file(text: &str) -> Parsed<Vec<(Option<Name>, UnitTerm)>> {
    Parser::new(text)?.file()
}

pub(super) fn parse_expression(text: &str) -> Parsed<Node> {
    let mut parser = Parser::new(text)?;
    let expression = parser.expression()?;
    parser.expect_end().map(|()| expression)
}

/// The names in a text, each with its qualifier.
pub(super) fn names(text: &str) -> Vec<(Name, Span)> {
    let (tokens, mut found) = (lexer::tokens(text).unwrap_or_default(), Vec::new());
    let mut rest = &tokens[..];
    while let [first, later @ ..] = rest {
        rest = later;
        let Kind::Name(name) = &first.kind else { continue };
        match later {
            [Token { kind: Kind::Fixed("."), .. }, Token { kind: Kind::Name(simple), span }, after @ ..]
                if name.starts_with(char::is_uppercase) =>
            {
                found.push((format!("{name}.{simple}").into(), first.span.to(*span)));
                rest = after;
            }
            _ => found.push((name.clone(), first.span)),
        }
    }
    found
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
}

impl Parser<'_> {
    fn new(text: &str) -> Parsed<Parser<'_>> {
        Ok(Parser { text, tokens: lexer::tokens(text)?, at: 0, depth: 0 })
    }

    fn peek(&self) -> &Kind {
        self.peek_at(0)
    }

    fn peek_at(&self, distance: usize) -> &Kind {
        self.tokens.get(self.at + distance).map_or(&Kind::End, |token| &token.kind)
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn advance(&mut self) -> Span {
        limits::tick();
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// The spelling of a token that is a symbol or a name.
    fn word_at(&self, distance: usize) -> &str {
        match self.peek_at(distance) {
            Kind::Fixed(word) => word,
            Kind::Name(name) => name,
            _ => "",
        }
    }

    fn sees(&self, word: &str) -> bool {
        self.word_at(0) == word
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_there = self.sees(word);
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expect_end(&self) -> Parsed<()> {
        if *self.peek() == Kind::End { Ok(()) } else { Err(self.expected("the end of the text")) }
    }

    fn eat_equals(&mut self) -> bool {
        self.eat("=") || self.eat("is")
    }

    fn expect_equals(&mut self) -> Parsed<()> {
        if self.eat_equals() { Ok(()) } else { Err(self.expected("`=`")) }
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek() {
            Kind::End => "the end of the text".to_string(),
            _ => format!("`{}`", &self.text[self.span().start..self.span().end]),
        };
        Diagnostic::error(self.span(), format!("expected {wanted}, found {found}"))
    }

    fn simple_name(&mut self) -> Parsed<Name> {
        match self.peek().clone() {
            Kind::Name(name) => {
                self.advance();
                Ok(name)
            }
            Kind::Fixed(word) if !"_()[]{};,.".contains(word) => {
                Err(self.expected("a name").with_help(format!("`{word}` is reserved")))
            }
            Kind::Literal(Literal::Boolean(truth)) => {
                Err(self.expected("a name").with_help(format!("`{truth}` is reserved")))
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// For the place after `embed` or `embed?`.
    fn refuse_literal(&self) -> Parsed<()> {
        match self.peek() {
            Kind::Literal(_) => {
                Err(self.expected("a constructor").with_help("a literal is not a constructor"))
            }
            _ => Ok(()),
        }
    }

    fn name(&mut self) -> Parsed<Name> {
        let first = self.simple_name()?;
        if !self.sees(".") || !(matches!(self.peek_at(1), Kind::Name(_)) || self.word_at(1) == "~") {
            return Ok(first);
        }
        let whole = format!("{first}.{}", self.word_at(1));
        self.at += 2;
        Ok(whole.into())
    }

    /// Counts one more level of the tree; the caller restores `depth`.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Diagnostic::error(
                self.span(),
                format!("this is nested more than {MAX_NESTING} levels deep"),
            ));
        }
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| parse(self));
        self.depth = depth;
        result
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// From an opening bracket to `close`: any number of items with commas between them.
    fn listed<T>(&mut self, close: &str, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.advance();
        let items =
            if self.sees(close) { Vec::new() } else { self.nested(|parser| parser.separated(",", item))? };
        self.expect(close).map(|()| items)
    }

    /// Fields in braces, sorted by name.
    fn fields<T>(
        &mut self,
        mut rest: impl FnMut(&mut Self, &Name, Span) -> Parsed<T>,
    ) -> Parsed<Vec<(Name, T)>> {
        let mut fields = self.listed("}", |parser| {
            let (span, name) = (parser.span(), parser.simple_name()?);
            Ok((rest(parser, &name, span)?, name, span))
        })?;
        distinct("field", fields.iter().map(|(_, name, span)| (name, *span)))?;
        fields.sort_by(|a, b| a.1.cmp(&b.1));
        Ok(fields.into_iter().map(|(value, name, _)| (name, value)).collect())
    }

    /// The first of these symbols that comes outside brackets, before the enclosing bracket closes.
    fn first_outside_brackets(&self, from: usize, wanted: &[&str]) -> Option<&str> {
        let mut open = 0;
        for distance in from..self.tokens.len() - self.at {
            match self.word_at(distance) {
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" if open == 0 => return None,
                ")" | "]" | "}" => open -= 1,
                word if open == 0 && wanted.contains(&word) => return Some(word),
                _ => {}
            }
        }
        None
    }
}

pub(super) fn distinct<'a>(what: &str, names: impl IntoIterator<Item = (&'a Name, Span)>) -> Parsed<()> {
    let mut seen = crate::trusted::term::Set::default();
    match names.into_iter().find(|(name, _)| !seen.insert(*name)) {
        Some((name, span)) => Err(Diagnostic::error(span, format!("the {what} `{name}` occurs twice"))),
        None => Ok(()),
    }
}
