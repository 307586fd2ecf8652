//! From text to axioms and goals.

use super::syntax::{Axiom, Expr, ends_word, is_blank, is_punctuation};
use crate::source::{Diagnostic, MAX_NESTING, Span};

type Read<T> = Result<T, Diagnostic>;

pub(crate) fn read_axioms(text: &str) -> Read<Vec<Axiom>> {
    read_with_warnings(text).map(|(axioms, _)| axioms)
}

pub(crate) fn read_with_warnings(text: &str) -> Read<(Vec<Axiom>, Vec<Diagnostic>)> {
    let mut reader = Reader { text, at: 0, warnings: Vec::new() };
    let mut axioms = Vec::new();
    while reader.next_visible().is_some() {
        axioms.push(reader.axiom()?);
    }
    Ok((axioms, reader.warnings))
}

/// Reads one expression, which a period may follow.
pub(crate) fn read_goal(text: &str) -> Read<Expr> {
    let mut reader = Reader { text, at: 0, warnings: Vec::new() };
    let goal = reader.expression()?;
    reader.eat('.');
    match reader.next_visible() {
        None => Ok(goal),
        Some(')') => Err(reader.stray_bracket()),
        Some(_) => Err(Diagnostic::error(reader.here(), "a goal is one expression")
            .with_help("put a relation and its arguments in brackets: (name argument ...)")),
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    warnings: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn here(&self) -> Span {
        Span::new(self.at, self.at + self.rest().chars().next().map_or(0, char::len_utf8))
    }

    /// Skips blanks and comments.
    fn next_visible(&mut self) -> Option<char> {
        loop {
            self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
            if !self.rest().starts_with('!') {
                return self.rest().chars().next();
            }
            self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        }
    }

    fn eat(&mut self, punctuation: char) -> bool {
        let found = self.next_visible() == Some(punctuation);
        self.at += usize::from(found);
        found
    }

    fn stray_bracket(&self) -> Diagnostic {
        Diagnostic::error(self.here(), "this `)` closes nothing")
    }

    fn axiom(&mut self) -> Read<Axiom> {
        let start = self.at;
        let conclusion = self.expression()?;
        let mut conditions = Vec::new();
        let mut end = self.at;
        let mut separator = '<';
        while self.eat(separator) {
            conditions.push(self.expression()?);
            (end, separator) = (self.at, ',');
        }
        if self.eat('.') {
            return Ok(Axiom { conclusion, conditions, span: Span::new(start, self.at) });
        }
        if self.next_visible() == Some(')') {
            return Err(self.stray_bracket());
        }
        let message = format!("expected `.` or `{separator}` after this expression");
        Err(Diagnostic::error(Span::new(end - 1, end), message)
            .with_help("an axiom is `conclusion.` or `conclusion < condition, condition.`"))
    }

    /// Reads an expression that stands outside all brackets.
    fn expression(&mut self) -> Read<Expr> {
        let first = self.next_visible();
        let start = self.at;
        if first.is_none_or(is_punctuation) {
            return Err(Diagnostic::error(self.here(), "expected an expression"));
        }
        let mut items = Vec::new();
        // For each open bracket, its place and the elements that came before it.
        let mut open: Vec<(Span, Vec<Expr>)> = Vec::new();
        loop {
            match self.next_visible() {
                None => {
                    let bracket = open.last().map_or(self.here(), |(span, _)| *span);
                    return Err(Diagnostic::error(bracket, "this `(` is never closed"));
                }
                Some('(') if open.len() == MAX_NESTING => {
                    let message = format!("brackets nest more than {MAX_NESTING} deep");
                    return Err(Diagnostic::error(self.here(), message));
                }
                Some('(') => {
                    open.push((self.here(), std::mem::take(&mut items)));
                    self.at += 1;
                }
                Some(')') => {
                    let (_, outer) = open.pop().ok_or_else(|| self.stray_bracket())?;
                    let sequence = Expr::Sequence(std::mem::replace(&mut items, outer));
                    items.push(sequence);
                    self.at += 1;
                }
                Some('\'') => items.extend(self.characters('\'')?),
                Some('"') => items.push(Expr::Sequence(self.characters('"')?)),
                Some(_) => items.push(self.word(open.is_empty())),
            }
            if open.is_empty() {
                break;
            }
        }
        let message = match <[Expr; 1]>::try_from(items) {
            Ok([Expr::StringVariable(_)]) => "a string variable can stand only inside a sequence",
            Ok([expression]) => return Ok(expression),
            Err(_) => "outside a sequence, single quotes must hold exactly one character",
        };
        Err(Diagnostic::error(Span::new(start, self.at), message).with_help("put it in brackets"))
    }

    fn word(&mut self, outside_brackets: bool) -> Expr {
        let rest = &self.text[self.at..];
        let end = rest.find(|c| ends_word(c) || (outside_brackets && is_punctuation(c)));
        let word = &rest[..end.unwrap_or(rest.len())];
        if word.starts_with(['“', '”', '‘', '’']) {
            let warning = Diagnostic::warning(self.here(), "a curly quote starts a symbol, and no string");
            self.warnings.push(warning.with_help("a string has straight quotes, and an atom a backquote"));
        }
        self.at += word.len();
        match word.split_at_checked(1) {
            Some(("`", name)) => Expr::Atom(name.into()),
            Some(("%", name)) => Expr::Variable(name.into()),
            Some(("$", name)) => Expr::StringVariable(name.into()),
            _ => Expr::Symbol(word.into()),
        }
    }

    fn characters(&mut self, quote: char) -> Read<Vec<Expr>> {
        let opening = self.here();
        self.at += 1;
        let mut characters = Vec::new();
        while let Some(c) = self.rest().chars().next().filter(|&c| c != '\n') {
            self.at += c.len_utf8();
            if c == quote {
                if !self.rest().starts_with(quote) {
                    return Ok(characters);
                }
                self.at += 1;
            }
            characters.push(Expr::Character(c));
        }
        Err(Diagnostic::error(opening, "this string does not end on its line")
            .with_help(format!("write {quote}{quote} for a {quote} inside it")))
    }
}
