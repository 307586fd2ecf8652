//! Tokens, with the columns that layout needs. Every operator gets one canonical spelling.

use super::Parsed;
use super::ast::{Literal, Name};
use crate::source::{Diagnostic, Span, is_invisible};
use crate::trusted::term::{limits, number};
use dashu_int::UBig;
use dashu_ratio::RBig;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Literal(Literal),
    Variable(Name),
    Constructor(Name),
    /// A keyword, a bracket or an operator that the language defines.
    Fixed(&'static str),
    /// Any other run of symbols.
    External(Name),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Counted from 1.
    pub column: usize,
    pub starts_line: bool,
}

const KEYWORDS: &[&str] =
    &["if", "then", "else", "let", "in", "case", "of", "where", "data", "newtype", "type", "deriving", "_"];

const ASCII_OPERATORS: &[&str] = &[
    "$", "==", "/=", "<", "<=", ">", ">=", "++", "|>", "<|", "#", "\\", "+", "-", "*", "/", "%", "^", "**",
    ".", "..", "|", ":", "::", "<-", "->", "=>", "=", "@", "!", "!!", "&&", "||",
];

/// Other spellings, each with the canonical one.
const SPELLINGS: &[(&str, &str)] = &[
    ("===", "≡"),
    ("=/=", "≢"),
    ("==>", "⇒"),
    ("⟹", "⇒"),
    ("<==", "⇐"),
    ("⟸", "⇐"),
    ("/\\", "∧"),
    ("⋀", "∧"),
    ("\\/", "∨"),
    ("⋁", "∨"),
    ("~", "¬"),
    ("∊", "∈"),
    ("⊳", "|>"),
    ("▷", "|>"),
    ("⊲", "<|"),
    ("◁", "<|"),
    ("⋃", "∪"),
    ("⋂", "∩"),
    ("∑", "Σ"),
    ("Ʃ", "Σ"),
    ("∏", "Π"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "/="),
    ("←", "<-"),
    ("→", "->"),
    ("−", "-"),
    ("–", "-"),
    ("⩽", "<="),
    ("⩾", ">="),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("∗", "*"),
    ("∘", "."),
    ("∣", "|"),
    ("∖", "\\"),
    ("…", ".."),
];

const SINGLE: &[&str] = &[
    "≡", "≢", "⇒", "⇐", "∧", "∨", "¬", "∈", "∉", "⊂", "⊆", "⊃", "⊇", "⊄", "⊈", "⊅", "⊉", "↑", "↓", "∪", "∩",
    "÷", "∅", "∞", "Σ", "Π", "∀", "∃", "(", ")", "[", "]", "{", "}", ",", ";", "`",
];

/// Beyond this a decimal exponent names no floating-point number.
const MAX_EXPONENT: usize = 400;

fn fixed(text: &str) -> Option<&'static str> {
    let respelled = SPELLINGS.iter().find(|(other, _)| *other == text).map(|(_, canonical)| canonical);
    respelled.or_else(|| ASCII_OPERATORS.iter().chain(SINGLE).find(|known| **known == text)).copied()
}

fn is_symbol(c: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(c)
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

fn prefix_length(text: &str, accepts: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accepts(c)).unwrap_or(text.len())
}

/// `{-1, 2}` is a set, so a comment has a blank after its `{-`, or else its `-}` before any other `}`.
fn opens_comment(text: &str) -> bool {
    text.strip_prefix("{-").is_some_and(|rest| {
        rest.starts_with(char::is_whitespace)
            || rest.split_once('}').is_some_and(|(inside, _)| inside.ends_with('-'))
    })
}

/// The column, and whether a token would be the first of its line, after a character that is no token.
fn after((column, starts_line): (usize, bool), c: char) -> (usize, bool) {
    match c {
        '\n' => (1, true),
        '\t' => ((column - 1) / 8 * 8 + 9, starts_line),
        _ => (column + 1, starts_line),
    }
}

pub(super) fn tokens(text: &str, offset: usize) -> Parsed<Vec<Token>> {
    let mut lexer = Lexer { text, offset, at: 0, open_quotes: 0 };
    let mut tokens = Vec::new();
    let (mut column, mut starts_line) = (1, true);
    while let Some(c) = lexer.rest().chars().next() {
        let start = lexer.at;
        if c.is_whitespace() {
            lexer.at += c.len_utf8();
            (column, starts_line) = after((column, starts_line), c);
        } else if is_invisible(c) {
            lexer.at += c.len_utf8();
        } else if lexer.at_comment() {
            lexer.at += prefix_length(lexer.rest(), |c| c != '\n');
        } else if opens_comment(lexer.rest()) {
            (column, starts_line) = lexer.nested_comment()?.chars().fold((column, starts_line), after);
        } else {
            let kind = lexer.token(c)?;
            limits::tick();
            tokens.push(Token { kind, span: lexer.span_from(start), column, starts_line });
            column += text[start..lexer.at].chars().count();
            starts_line = false;
        }
    }
    let end = tokens.last().map_or(offset, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end), column: 0, starts_line: true });
    Ok(tokens)
}

struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    at: usize,
    /// How many `[calc|` await their `|]`.
    open_quotes: usize,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.offset + start, self.offset + self.at)
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }

    fn at_comment(&self) -> bool {
        self.rest().starts_with("--") && !self.rest().trim_start_matches('-').starts_with(is_symbol)
    }

    fn nested_comment(&mut self) -> Parsed<&'a str> {
        let (start, mut depth) = (self.at, 0);
        while let Some(c) = self.rest().chars().next() {
            let (opens, closes) = (opens_comment(self.rest()), self.rest().starts_with("-}"));
            self.at += if opens || closes { 2 } else { c.len_utf8() };
            depth = depth + usize::from(opens) - usize::from(closes);
            if depth == 0 {
                return Ok(&self.text[start..self.at]);
            }
        }
        self.at = start + 2;
        Err(Diagnostic::error(self.span_from(start), "this comment has no `-}`")
            .with_help("in a set, write a negative number with no blank, as in `{-1}`"))
    }

    fn closes_bracket(&self, text: &str) -> bool {
        text.starts_with("|}") || (self.open_quotes > 0 && text.starts_with("|]"))
    }

    fn token(&mut self, first: char) -> Parsed<Kind> {
        let (start, rest) = (self.at, self.rest());
        for bracket in ["[calc|", "{|", "|}", "|]"] {
            if rest.starts_with(bracket) && (!bracket.starts_with('|') || self.closes_bracket(rest)) {
                self.open_quotes += usize::from(bracket == "[calc|");
                self.open_quotes -= usize::from(bracket == "|]");
                self.at += bracket.len();
                return Ok(Kind::Fixed(bracket));
            }
        }
        if is_symbol(first) {
            return Ok(self.operator());
        }
        if let Some(symbol) = fixed(&rest[..first.len_utf8()]) {
            self.at += first.len_utf8();
            return Ok(Kind::Fixed(symbol));
        }
        match first {
            '0'..='9' => self.number().map(Kind::Literal),
            '"' => self.quoted('"').map(|text| Kind::Literal(Literal::Text(text))),
            '\'' => match self.quoted('\'')?.chars().collect::<Vec<_>>()[..] {
                [c] => Ok(Kind::Literal(Literal::Char(c))),
                _ => Err(Diagnostic::error(self.span_from(start), "single quotes hold one character")
                    .with_help("write text between double quotes")),
            },
            c if c.is_alphabetic() || c == '_' => Ok(self.name()),
            '‘' | '’' | '“' | '”' => {
                self.at += first.len_utf8();
                Err(Diagnostic::error(self.span_from(start), "a curly quote cannot start a literal")
                    .with_help("write ' or \""))
            }
            c if c.is_control() => {
                self.at += c.len_utf8();
                Err(Diagnostic::error(self.span_from(start), format!("unexpected character {c:?}")))
            }
            c => Ok(Kind::External(self.take(c.len_utf8()).into())),
        }
    }

    /// A run of symbols is one operator, unless it is a known one followed by something
    /// that can start an operand or a range, as in `2*-3` and `|:`.
    fn operator(&mut self) -> Kind {
        let rest = self.rest();
        let longest = prefix_length(rest, is_symbol);
        let length = (1..longest).find(|&i| self.closes_bracket(&rest[i..])).unwrap_or(longest);
        let is_difference = &rest[..length] == r"\\";
        let splits_at =
            |i: usize| i == length || !is_difference && rest[i..].starts_with(['-', '~', '#', '\\', ':']);
        match (1..=length.min(3)).rev().filter(|&i| splits_at(i)).find_map(|i| Some((i, fixed(&rest[..i])?)))
        {
            Some((length, symbol)) => {
                self.at += length;
                Kind::Fixed(symbol)
            }
            None => Kind::External(self.take(length).into()),
        }
    }

    fn name(&mut self) -> Kind {
        let start = self.at;
        loop {
            let part = self.take(prefix_length(self.rest(), is_name_part));
            let is_upper = part.starts_with(char::is_uppercase);
            let qualifies = self.rest().strip_prefix('.').is_some_and(|s| s.starts_with(char::is_alphabetic));
            if is_upper && qualifies {
                self.at += 1;
                continue;
            }
            let name = &self.text[start..self.at];
            return match KEYWORDS.iter().find(|keyword| **keyword == name) {
                Some(keyword) => Kind::Fixed(keyword),
                None if is_upper => Kind::Constructor(name.into()),
                None => Kind::Variable(name.into()),
            };
        }
    }

    fn digits_after(&mut self, mark: &str) -> Option<&'a str> {
        let length = prefix_length(self.rest().strip_prefix(mark)?, |c| c.is_ascii_digit());
        if length == 0 {
            return None;
        }
        Some(&self.take(mark.len() + length)[mark.len()..])
    }

    fn number(&mut self) -> Parsed<Literal> {
        let start = self.at;
        let whole = self.digits_after("").unwrap_or_default();
        let fraction = self.digits_after(".");
        let digits =
            number::from_decimal(&format!("{whole}{}", fraction.unwrap_or_default())).unwrap_or_default();
        let (exponent, is_negative) = match self.digits_after("e-") {
            None => (self.digits_after("e").or_else(|| self.digits_after("e+")), false),
            negative => (negative, true),
        };
        if fraction.or(exponent).is_none() {
            return Ok(Literal::Integer(digits));
        }
        let power = |exponent: usize| RBig::from(UBig::from(10u8).pow(exponent));
        let value = RBig::from(digits) / power(fraction.map_or(0, str::len));
        match exponent.unwrap_or("0").parse() {
            Ok(exponent @ ..=MAX_EXPONENT) if is_negative => Ok(Literal::Decimal(value / power(exponent))),
            Ok(exponent @ ..=MAX_EXPONENT) => Ok(Literal::Decimal(value * power(exponent))),
            _ => Err(Diagnostic::error(self.span_from(start), "this exponent is too large")),
        }
    }

    fn quoted(&mut self, quote: char) -> Parsed<String> {
        let start = self.at;
        self.at += 1;
        let mut text = String::new();
        while let Some(c) = self.rest().chars().next().filter(|&c| c != '\n') {
            self.at += c.len_utf8();
            match c {
                '\\' if self.rest().starts_with('&') => self.at += 1,
                '\\' => text.push(self.escape()?),
                c if c == quote => return Ok(text),
                c => text.push(c),
            }
        }
        Err(Diagnostic::error(self.span_from(start), format!("the closing {quote} is missing")))
    }

    fn escape(&mut self) -> Parsed<char> {
        let start = self.at - 1;
        let escaped = match self.digits_after("") {
            Some(code) => code.parse().ok().and_then(char::from_u32),
            None => match self.take(self.rest().chars().next().map_or(0, char::len_utf8)) {
                "n" => Some('\n'),
                "t" => Some('\t'),
                "r" => Some('\r'),
                same @ ("\\" | "'" | "\"") => same.chars().next(),
                _ => None,
            },
        };
        escaped.ok_or_else(|| {
            Diagnostic::error(self.span_from(start), "unknown escape")
                .with_help(r#"the escapes are \n \t \r \\ \' \" and a decimal character code"#)
        })
    }
}
