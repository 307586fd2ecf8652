//! The parser's place in the tokens, with the layout rule.

use super::Parsed;
use super::ast::Name;
use super::lexer::{Kind, Token};
use crate::source::{Diagnostic, MAX_NESTING, Span};
use crate::trusted::term::limits;

pub(super) struct Parser {
    tokens: Vec<Token>,
    pub at: usize,
    /// A line that starts at or before this column ends the current item.
    margin: usize,
    /// The first token of the current item, which the margin does not hide.
    item_start: usize,
    pub depth: usize,
    /// Whether `:` separates the parts of a comprehension here, instead of building a list.
    pub colon_separates: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Parser {
    pub fn new(tokens: Vec<Token>) -> Parser {
        Parser {
            tokens,
            at: 0,
            margin: 0,
            item_start: 0,
            depth: 0,
            colon_separates: false,
            warnings: Vec::new(),
        }
    }

    fn token(&self) -> &Token {
        &self.tokens[self.at]
    }

    /// The next token, or `End` if it belongs to a later item.
    pub fn peek(&self) -> &Kind {
        let token = self.token();
        let continues = matches!(token.kind, Kind::Fixed(")" | "]" | "}" | "|}" | "|]" | "then" | "else"));
        let is_outside = token.starts_with_margin(self.margin) && self.at != self.item_start && !continues;
        if is_outside { &Kind::End } else { &token.kind }
    }

    /// The tokens from the next one on, whatever their layout.
    pub fn ahead(&self) -> impl Iterator<Item = &Kind> {
        self.tokens[self.at..].iter().map(|token| &token.kind)
    }

    pub fn peek_at(&self, distance: usize) -> &Kind {
        self.tokens.get(self.at + distance).map_or(&Kind::End, |token| &token.kind)
    }

    pub fn span(&self) -> Span {
        self.token().span
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Span {
        limits::tick();
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    pub fn fixed(&self) -> Option<&'static str> {
        match self.peek() {
            Kind::Fixed(text) => Some(text),
            _ => None,
        }
    }

    pub fn sees(&self, text: &str) -> bool {
        self.fixed() == Some(text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<Span> {
        if self.sees(text) { Ok(self.advance()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.token().kind == Kind::End { Ok(()) } else { Err(self.expected("an operator or the end")) }
    }

    pub fn variable(&mut self) -> Parsed<Name> {
        let Kind::Variable(name) = self.peek().clone() else { return Err(self.expected("a name")) };
        self.advance();
        Ok(name)
    }

    pub fn constructor(&mut self) -> Parsed<Name> {
        let Kind::Constructor(name) = self.peek().clone() else {
            return Err(self.expected("a name that starts with a capital"));
        };
        self.advance();
        Ok(name)
    }

    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek() {
            Kind::Literal(_) => "a literal".to_string(),
            Kind::Variable(name) | Kind::Constructor(name) | Kind::External(name) => format!("`{name}`"),
            Kind::Fixed(text) => format!("`{text}`"),
            Kind::End if self.token().kind == Kind::End => "the end of the input".to_string(),
            Kind::End => "a line that is not indented further".to_string(),
        };
        let error = Diagnostic::error(self.span(), format!("expected {wanted}, found {found}"));
        if self.sees("=") { error.with_help("equality is written `==`") } else { error }
    }

    /// Counts one more level of the tree; the caller restores `depth`.
    pub fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Diagnostic::error(self.span(), format!("nested more than {MAX_NESTING} deep")));
        }
        Ok(())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| parse(self));
        self.depth = depth;
        result
    }

    /// Parses from an opening bracket to `close`. Inside, only the leftmost column ends an item.
    pub fn bracketed<T>(&mut self, close: &str, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        self.advance();
        let outer = (self.margin, self.colon_separates);
        (self.margin, self.colon_separates) = (self.margin.min(1), false);
        let result = self.nested(parse).and_then(|inside| self.expect(close).map(|_| inside));
        (self.margin, self.colon_separates) = outer;
        result
    }

    /// One or more items with commas between them.
    pub fn commas<T>(&mut self, mut item: impl FnMut(&mut Parser) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items that start in the same column or follow a `;`; between braces, only the latter.
    pub fn block(&mut self, mut item: impl FnMut(&mut Parser) -> Parsed<()>) -> Parsed<()> {
        if *self.peek() == Kind::End {
            return Ok(());
        }
        if self.sees("{") {
            return self.bracketed("}", |parser| {
                while !parser.sees("}") {
                    if !parser.eat(";") {
                        parser.nested(&mut item)?;
                        if !parser.eat(";") {
                            break;
                        }
                    }
                }
                Ok(())
            });
        }
        let outer = self.margin;
        self.margin = self.token().column;
        let result = loop {
            self.item_start = self.at;
            if let Err(error) = self.nested(&mut item) {
                break Err(error);
            }
            let separated = self.eat(";") && *self.peek() != Kind::End;
            let token = self.token();
            let aligned = token.starts_line && token.column == self.margin;
            let closes = matches!(token.kind, Kind::Fixed("in" | "where" | ")" | "]" | "}" | "|}" | "|]"));
            if closes || !(separated || aligned) {
                break Ok(());
            }
        };
        self.margin = outer;
        result
    }
}

impl Token {
    fn starts_with_margin(&self, margin: usize) -> bool {
        self.starts_line && self.column <= margin
    }
}
