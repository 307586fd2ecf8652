//! Tokens. ASCII spellings become their Unicode symbols here.

use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Int, Map, Name, limits, number};
use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TokenKind {
    Name(Name),
    Number(Int),
    Char(char),
    Symbol(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// In characters, from 1. The end of the text is in column 0.
    pub column: usize,
}

/// Spellings and the symbols they stand for. A spelling comes before those that it starts with.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("<=>", "≡"), ("|->", "↦"), ("<=", "≤"), (">=", "≥"), ("/=", "≠"), ("&&", "∧"), ("||", "∨"), ("=>", "⇒"),
    ("<|", "⟨"), ("|>", "⟩"), ("->", "→"), (":=", ":="), ("..", ".."), ("++", "++"), ("~", "¬"),
    ("≡", "≡"), ("⇔", "≡"), ("≢", "≢"), ("↦", "↦"), ("≤", "≤"), ("≥", "≥"), ("≠", "≠"), ("∧", "∧"), ("∨", "∨"),
    ("⇒", "⇒"), ("⇐", "⇐"), ("⟨", "⟨"), ("⟩", "⟩"), ("→", "→"), ("¬", "¬"), ("↑", "↑"), ("↓", "↓"), ("∞", "∞"),
    ("Σ", "Σ"), ("∑", "Σ"), ("∏", "∏"), ("Π", "∏"), ("∀", "∀"), ("∃", "∃"), ("⊕", "⊕"), ("⊗", "⊗"),
    ("∪", "∪"), ("∩", "∩"), ("∈", "∈"),
    ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("%", "%"), ("^", "^"), ("#", "#"), ("=", "="), ("<", "<"),
    (">", ">"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"), (",", ","), (":", ":"),
    (";", ";"), ("|", "|"), ("?", "?"),
    // As they come out of a PDF.
    ("−", "-"), ("–", "-"), ("×", "*"), ("·", "*"), ("⋅", "*"), ("∗", "*"), ("⩽", "≤"), ("≦", "≤"), ("⩾", "≥"),
    ("≧", "≥"), ("\u{3008}", "⟨"), ("\u{3009}", "⟩"), ("\u{2329}", "⟨"), ("\u{232a}", "⟩"), ("⋀", "∧"), ("⋁", "∨"),
    ("⟹", "⇒"), ("⟸", "⇐"), ("⟺", "≡"), ("⟶", "→"), ("≔", ":="), ("∶", ":"), ("∣", "|"),
];

/// Every call reads the built-in laws, so a symbol is looked for only among those that start as it does.
static SYMBOLS_BY_INITIAL: LazyLock<Map<char, Vec<(&str, &str)>>> = LazyLock::new(|| {
    let mut table = Map::<_, Vec<_>>::default();
    for &(spelling, symbol) in SYMBOLS {
        table.entry(spelling.chars().next().unwrap_or(' ')).or_default().push((spelling, symbol));
    }
    table
});

/// Brackets round text that is not read. In a language that adds the opener, the whole is one token.
const UNREAD: &[(&str, &str)] = &[("[!", "!]"), ("{!", "!}"), ("{{", "}}")];

/// What people type or paste by mistake, and what they most likely mean. Each has other readings too.
#[rustfmt::skip]
const LOOK_ALIKES: &[(&str, &str)] = &[
    ("!=", "≠"), ("!", "¬"), ("&", "∧"), ("—", "-"), ("÷", "/"), ("‹", "⟨"), ("›", "⟩"), ("’", "'"), ("‘", "'"),
    ("′", "'"), ("²", "^ 2"), ("³", "^ 3"), ("：", ":"), ("（", "("), ("）", ")"),
];

/// Spaces, and the marks of no width that pasted text carries.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || crate::source::is_invisible(c)
}

/// The tokens of `text`, ending with `End`. A language built on this notation passes the symbols that it
/// adds, which are tried first.
pub(crate) fn tokens(text: &str, more_symbols: &[&'static str]) -> Result<Vec<Token>, Diagnostic> {
    let (mut found, mut at, mut column) = (Vec::new(), 0, 1);
    while at < text.len() {
        limits::tick();
        let (length, kind) = next_token(&text[at..], at, more_symbols)?;
        found.extend(kind.map(|kind| Token { kind, span: Span::new(at, at + length), column }));
        column =
            text[at..at + length].chars().fold(column, |column, c| if c == '\n' { 1 } else { column + 1 });
        at += length;
    }
    let end = text.trim_end().len();
    found.push(Token { kind: TokenKind::End, span: Span::new(end, end), column: 0 });
    Ok(found)
}

fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The length of the token, space or comment that `rest` starts with.
fn next_token(
    rest: &str,
    at: usize,
    more_symbols: &[&'static str],
) -> Result<(usize, Option<TokenKind>), Diagnostic> {
    let first = rest.chars().next().unwrap_or(' ');
    let error = |length: usize, message: String| Diagnostic::error(Span::new(at, at + length), message);
    if is_blank(first) {
        return Ok((run_length(rest, is_blank), None));
    }
    if rest.starts_with("--") {
        return Ok((run_length(rest, |c| c != '\n'), None));
    }
    if rest.starts_with("{-") {
        let unclosed = || error(2, "this comment is never closed".into()).with_help("end it with `-}`");
        return Ok((enclosed_length(rest, "{-", "-}").ok_or_else(unclosed)?, None));
    }
    let is_open = |(opener, _): &&(&str, &str)| rest.starts_with(opener) && more_symbols.contains(opener);
    if let Some(&(opener, closer)) = UNREAD.iter().find(is_open) {
        let unclosed = || {
            error(2, format!("this `{opener}` is never closed")).with_help(format!("end it with `{closer}`"))
        };
        let length = enclosed_length(rest, opener, closer).ok_or_else(unclosed)?;
        return Ok((length, Some(TokenKind::Symbol(opener))));
    }
    if first.is_ascii_digit() {
        let length = run_length(rest, |c| c.is_ascii_digit());
        return Ok((length, number::from_decimal(&rest[..length]).map(TokenKind::Number)));
    }
    let symbols = SYMBOLS_BY_INITIAL.get(&first).map_or(&[][..], Vec::as_slice);
    // `Σ` and `Π` are letters, but start no name.
    if first == '_' || symbols.is_empty() && first.is_alphabetic() {
        let length =
            run_length(rest, |c| c.is_alphanumeric() && !matches!(c, '²' | '³') || matches!(c, '_' | '\''));
        return Ok((length, Some(TokenKind::Name(without_ligatures(&rest[..length])))));
    }
    if first == '\'' {
        let bad = || error(1, "a character is one symbol between quotes, as in 'a'".into());
        return character(rest).map(|(length, c)| (length, Some(TokenKind::Char(c)))).ok_or_else(bad);
    }
    let added = more_symbols.iter().filter(|symbol| symbol.starts_with(first));
    let mut spellings = added.map(|symbol| (*symbol, *symbol)).chain(symbols.iter().copied());
    if let Some((spelling, symbol)) = spellings.find(|(spelling, _)| rest.starts_with(spelling)) {
        return Ok((spelling.len(), Some(TokenKind::Symbol(symbol))));
    }
    let unknown = format!("unexpected character `{}` (U+{:04X})", first.escape_debug(), u32::from(first));
    Err(match LOOK_ALIKES.iter().find(|(typed, _)| rest.starts_with(typed)) {
        Some((typed, meant)) => error(typed.len(), unknown).with_help(format!("did you mean `{meant}`?")),
        None => error(first.len_utf8(), unknown),
    })
}

/// A PDF gives `fi` as one letter, and `μ` as the sign for micro.
fn without_ligatures(word: &str) -> Name {
    const LETTERS: [(&str, &str); 6] =
        [("ﬁ", "fi"), ("ﬂ", "fl"), ("ﬀ", "ff"), ("ﬃ", "ffi"), ("ﬄ", "ffl"), ("\u{b5}", "μ")];
    if word.is_ascii() {
        return word.into();
    }
    LETTERS.iter().fold(word.to_string(), |word, (pasted, meant)| word.replace(pasted, meant)).into()
}

fn character(rest: &str) -> Option<(usize, char)> {
    let mut chars = rest[1..].chars();
    let found = match chars.next()? {
        '\\' => match chars.next()? {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            other => other,
        },
        plain => plain,
    };
    if chars.next()? != '\'' {
        return None;
    }
    Some((rest.len() - chars.as_str().len(), found))
}

/// The length of the bracketed text that `rest` starts with. Both brackets are two bytes, and they nest.
fn enclosed_length(rest: &str, opener: &str, closer: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            pair if pair == opener.as_bytes() => (depth, at) = (depth + 1, at + 2),
            pair if pair == closer.as_bytes() && depth == 1 => return Some(at + 2),
            pair if pair == closer.as_bytes() => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{SYMBOLS, TokenKind, tokens};

    #[test]
    fn each_spelling_is_one_symbol_even_before_a_name() {
        for (spelling, symbol) in SYMBOLS {
            let found = tokens(&format!("{spelling}x"), &[]).unwrap();
            let kinds = Vec::from_iter(found.into_iter().map(|token| token.kind));
            assert_eq!(kinds, [TokenKind::Symbol(symbol), TokenKind::Name("x".into()), TokenKind::End]);
        }
    }
}
