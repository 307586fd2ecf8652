//! Expressions as mathematicians write them (GCL's notation, which law files use too) and as
//! s-expressions: reading, sort inference and printing.

mod collections;
mod elaborate;
pub(crate) mod functional;
mod lexer;
mod parser;
mod print;
pub(crate) mod sexp;
mod syntax;
mod unify;

pub(crate) use collections::COLLECTION_SYMBOLS;
pub(crate) use elaborate::{Elaborator, Vocabulary, standard_names};
pub(crate) use lexer::{Token, TokenKind, tokens};
pub(crate) use parser::{Parser, parse_expression};
pub(crate) use print::{Style, print};
pub(crate) use syntax::{Binder, Expr, ExprKind, Pattern};

/// The term of an expression with no declarations.
#[cfg(test)]
pub(crate) fn term_of(text: &str) -> crate::trusted::term::Term {
    let vocabulary = Vocabulary::default();
    let mut elaborator = Elaborator::new(&vocabulary);
    let draft = elaborator.infer(&parse_expression(text).unwrap().0).unwrap();
    elaborator.settle().unwrap();
    elaborator.finish(&draft)
}
