//! Axioms as they are written, sugar included.

use crate::source::Span;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    /// An atom, without its backquote.
    Atom(String),
    /// An expression variable, without its `%`.
    Variable(String),
    /// A string variable, without its `$`. Only ever an element of a sequence.
    StringVariable(String),
    Character(char),
    Symbol(String),
    Sequence(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Axiom {
    pub conclusion: Expr,
    pub conditions: Vec<Expr>,
    pub span: Span,
}

impl Expr {
    pub fn contains(&self, part: &Expr) -> bool {
        self == part || matches!(self, Expr::Sequence(items) if items.iter().any(|item| item.contains(part)))
    }

    /// What stands where the name of a relation would: the first element, or else the whole.
    pub fn relation(&self) -> &Expr {
        match self {
            Expr::Sequence(items) => items.first().unwrap_or(self),
            _ => self,
        }
    }
}

pub(super) fn ends_word(c: char) -> bool {
    is_blank(c) || matches!(c, '(' | ')' | '!')
}

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || crate::source::is_invisible(c)
}

/// These end a word only outside all brackets.
pub(super) fn is_punctuation(c: char) -> bool {
    matches!(c, '<' | ',' | '.')
}

/// Whether a character can stand between quotes and be read back.
pub(super) fn is_quotable(c: char) -> bool {
    !matches!(c, '\n' | '\r' | '\0')
}

pub(super) fn quoted(text: &str, quote: char) -> String {
    format!("{quote}{}{quote}", text.replace(quote, &format!("{quote}{quote}")))
}

/// Lays out an axiom whose parts are already text.
pub(super) fn axiom_text(conclusion: &str, conditions: &[String]) -> String {
    match conditions {
        [] => format!("{conclusion}."),
        _ => format!("{conclusion} < {}.", conditions.join(", ")),
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expr::Atom(name) => write!(f, "`{name}"),
            Expr::Variable(name) => write!(f, "%{name}"),
            Expr::StringVariable(name) => write!(f, "${name}"),
            Expr::Character(c) => f.write_str(&quoted(&c.to_string(), '\'')),
            Expr::Symbol(name) => f.write_str(name),
            Expr::Sequence(items) => {
                let character = |item: &Expr| if let Expr::Character(c) = item { Some(*c) } else { None };
                let text: Option<String> = items.iter().map(character).collect();
                if let Some(text) = text.filter(|text| !text.is_empty()) {
                    return f.write_str(&quoted(&text, '"'));
                }
                f.write_str("(")?;
                for (position, item) in items.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { " " })?;
                    item.fmt(f)?;
                }
                f.write_str(")")
            }
        }
    }
}

impl fmt::Display for Axiom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let conditions: Vec<String> = self.conditions.iter().map(Expr::to_string).collect();
        f.write_str(&axiom_text(&self.conclusion.to_string(), &conditions))
    }
}
