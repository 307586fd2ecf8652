//! Symbols and comments.

use super::Parsed;
use crate::lang::metaslang::tree::Literal;
use crate::source::{Diagnostic, Span, is_invisible};
use crate::trusted::term::{Int, Name, limits, number};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name(Name),
    /// A reserved symbol or a special one, in its present spelling.
    Fixed(&'static str),
    Literal(Literal),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

const RESERVED: &[&str] = &[
    "as",
    "axiom",
    "by",
    "case",
    "choose",
    "conjecture",
    "def",
    "else",
    "embed",
    "embed?",
    "endspec",
    "ex",
    "ex1",
    "fa",
    "fn",
    "from",
    "generate",
    "if",
    "import",
    "in",
    "infixl",
    "infixr",
    "is",
    "let",
    "morphism",
    "obligations",
    "of",
    "op",
    "project",
    "prove",
    "qualifying",
    "quotient",
    "spec",
    "the",
    "then",
    "theorem",
    "type",
    "where",
    ":",
    "::",
    "|",
    "||",
    "&&",
    "~",
    "=",
    "~=",
    "=>",
    "<=>",
    "<-",
    "->",
    "<<",
    "+->",
    "_",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ";",
    ",",
    ".",
];

const X_SYMBOLS: &[(&str, &str)] = &[
    ("forall", "fa"),
    ("exists", "ex"),
    ("lambda", "fn"),
    ("and", "&&"),
    ("or", "||"),
    ("not", "~"),
    ("Rightarrow", "=>"),
    ("Leftrightarrow", "<=>"),
    ("noteq", "~="),
    ("rightarrow", "->"),
    ("leftarrow", "<-"),
    ("times", "*"),
    ("mapsto", "+->"),
    ("guillemotleft", "<<"),
];

/// Symbols as a typeset page has them.
#[rustfmt::skip]
const LOOK_ALIKES: &[(&str, &str)] = &[
    ("∀", "fa"), ("∃", "ex"), ("λ", "fn"), ("∧", "&&"), ("∨", "||"), ("¬∼", "~"), ("⇒⟹", "=>"), ("⇔⟺", "<=>"), ("≠", "~="),
    ("→", "->"), ("←", "<-"), ("↦", "+->"), ("«", "<<"), ("×·⋅∗", "*"), ("−–", "-"), ("≤⩽", "<="), ("≥⩾", ">="), ("∣", "|"),
];

/// Each escape's letter and its character.
pub(crate) const ESCAPES: &[(char, char)] = &[
    ('\\', '\\'),
    ('"', '"'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('r', '\r'),
    ('s', ' '),
];

fn is_word_mark(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '\'' || c == '?'
}

pub(crate) fn is_non_word_mark(c: char) -> bool {
    "`~!@$^&*-=+\\|:<>/'?".contains(c)
}

fn length_of(text: &str, accepts: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accepts(c)).unwrap_or(text.len())
}

fn symbol(text: &str) -> Kind {
    let spelling =
        text.strip_prefix("\\_").and_then(|word| X_SYMBOLS.iter().find(|(known, _)| *known == word));
    match spelling.map_or(text, |(_, plain)| plain) {
        truth @ ("true" | "false") => Kind::Literal(Literal::Boolean(truth == "true")),
        text => RESERVED
            .iter()
            .find(|known| **known == text)
            .map_or_else(|| Kind::Name(text.into()), |known| Kind::Fixed(known)),
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

pub(super) fn tokens(text: &str) -> Parsed<Vec<Token>> {
    let (mut lexer, mut tokens) = (Lexer { text, at: 0 }, Vec::<Token>::new());
    while let Some(first) = lexer.rest().chars().next() {
        limits::tick();
        let start = lexer.at;
        if let Some(kind) = lexer.token(first)? {
            tokens.push(Token { kind, span: Span::new(start, lexer.at) });
        }
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end) });
    Ok(tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }

    fn error(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::new(start, self.at.max(start + 1)), message)
    }

    /// `None` for white space, a comment or a pragma.
    fn token(&mut self, first: char) -> Parsed<Option<Kind>> {
        let (start, rest) = (self.at, self.rest());
        Ok(Some(match first {
            _ if let Some(length) = self.ignored(first)? => {
                self.at += length;
                return Ok(None);
            }
            '0'..='9' => Kind::Literal(Literal::Number(self.number())),
            '#' => {
                self.at += 1;
                if self.rest().starts_with(char::is_whitespace) {
                    return Err(self
                        .error(start, "a character literal cannot hold white space")
                        .with_help("a space is `#\\s`"));
                }
                Kind::Literal(Literal::Char(self.glyph(start)?))
            }
            '"' => Kind::Literal(Literal::String(self.string()?)),
            _ if rest.strip_prefix("end-spec").is_some_and(|after| !after.starts_with(is_word_mark)) => {
                self.at += "end-spec".len();
                Kind::Fixed("endspec")
            }
            _ if first.is_ascii_alphabetic() || is_non_word_mark(first) => symbol(self.name()),
            _ if "_()[]{};,.".contains(first) => symbol(self.take(1)),
            _ if let Some((_, plain)) = LOOK_ALIKES.iter().find(|(marks, _)| marks.contains(first)) => {
                self.at += first.len_utf8();
                // The minus of an arrow is often set as one.
                let is_arrow = *plain == "-" && self.rest().starts_with('>');
                self.at += usize::from(is_arrow);
                symbol(if is_arrow { "->" } else { plain })
            }
            _ => {
                return Err(self
                    .error(start, format!("unexpected character {first:?}"))
                    .with_help("outside comments and strings, Metaslang is written in ASCII"));
            }
        }))
    }

    fn ignored(&self, first: char) -> Parsed<Option<usize>> {
        let rest = self.rest();
        if rest.starts_with("(*") {
            let (mut depth, mut at) = (1, 2);
            while depth > 0 {
                let (change, length) = match rest.as_bytes().get(at..at + 2) {
                    Some(b"(*") => (1, 2),
                    Some(b"*)") => (-1, 2),
                    Some(_) => (0, 1),
                    None => {
                        return Err(self
                            .error(self.at, "this comment is never closed")
                            .with_help("the operator `*` in brackets is `( * )`"));
                    }
                };
                (depth, at) = (depth + change, at + length);
            }
            return Ok(Some(at));
        }
        let is_pragma = rest.strip_prefix("proof").is_some_and(|after| {
            after.starts_with(char::is_whitespace) && after.trim_start().starts_with(char::is_alphabetic)
        });
        Ok(match first {
            '%' => Some(length_of(rest, |c| c != '\n')),
            _ if is_pragma => rest.find("end-proof").map(|end| end + "end-proof".len()),
            _ if first.is_whitespace() || is_invisible(first) => Some(first.len_utf8()),
            _ => None,
        })
    }

    fn name(&mut self) -> &'a str {
        let start = self.at;
        if self.rest().starts_with("\\_") {
            self.at += 2;
        }
        loop {
            let is_word = self.rest().starts_with(|c: char| c.is_ascii_alphanumeric());
            self.at += length_of(self.rest(), if is_word { is_word_mark } else { is_non_word_mark });
            let so_far = &self.text[start..self.at];
            let is_whole = (!is_word && RESERVED.contains(&so_far)) || so_far.starts_with("\\_");
            match self.rest().strip_prefix('_').and_then(|after| after.chars().next()) {
                Some(next)
                    if !is_whole
                        && (is_word_mark(next) || is_non_word_mark(next) || (next == '.' && is_word)) =>
                {
                    self.at += 1
                }
                _ => return so_far,
            }
        }
    }

    fn number(&mut self) -> Int {
        let prefixed = [("0x", 16), ("0X", 16), ("0o", 8), ("0O", 8), ("0b", 2), ("0B", 2)].into_iter().find(
            |(prefix, radix)| {
                self.rest()
                    .strip_prefix(prefix)
                    .is_some_and(|digits| digits.starts_with(|c: char| c.is_digit(*radix)))
            },
        );
        let (prefix, radix) = prefixed.unwrap_or(("", 10));
        self.at += prefix.len();
        let digits = self.take(length_of(self.rest(), |c| c.is_digit(radix)));
        let value =
            if radix == 10 { number::from_decimal(digits) } else { Int::from_str_radix(digits, radix).ok() };
        value.unwrap_or_default()
    }

    fn glyph(&mut self, start: usize) -> Parsed<char> {
        let (at, mut marks) = (self.at, self.rest().chars());
        let (glyph, length) = match (marks.next(), marks.next()) {
            (None, _) => return Err(self.error(start, "this literal is never finished")),
            (Some('\\'), Some('x')) => {
                let digits =
                    self.rest().get(2..4).filter(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()));
                (digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()).map(char::from), 4)
            }
            (Some('\\'), letter) => {
                (ESCAPES.iter().find(|(known, _)| Some(*known) == letter).map(|(_, c)| *c), 2)
            }
            (Some(c @ '\u{100}'..), _) => {
                return Err(self.error(at, format!("{c:?} is not a character of ISO 8859-1")));
            }
            (Some(c), _) => (Some(c), c.len_utf8()),
        };
        let help = r#"the escapes are \\ \" \a \b \t \n \v \f \r \s, and \x with two hexadecimal digits"#;
        let glyph = glyph.ok_or_else(|| self.error(at, "unknown escape").with_help(help))?;
        self.at += length;
        Ok(glyph)
    }

    fn string(&mut self) -> Parsed<String> {
        let (start, mut text) = (self.at, String::new());
        self.at += 1;
        while !self.rest().starts_with('"') {
            text.push(self.glyph(start)?);
        }
        self.at += 1;
        Ok(text)
    }
}
