//! From Calculational text to its syntax tree.

pub(super) mod ast;
mod brackets;
mod cursor;
mod declarations;
mod expressions;
mod lexer;
mod patterns;

pub(super) use expressions::{Grouping, LEVELS};

use crate::source::Diagnostic;
use cursor::Parser;

type Parsed<T> = Result<T, Diagnostic>;

/// Parses one expression, and gives the warnings too. Every span is moved `offset` bytes to the right.
pub(super) fn parse_expression(text: &str, offset: usize) -> Parsed<(ast::Expr, Vec<Diagnostic>)> {
    let mut parser = Parser::new(lexer::tokens(text, offset)?);
    let expression = parser.expression_with_where()?;
    parser.expect_end()?;
    Ok((expression, parser.warnings))
}

/// The same for a file of declarations.
pub(super) fn parse_module(text: &str, offset: usize) -> Parsed<(ast::Module, Vec<Diagnostic>)> {
    let mut parser = Parser::new(lexer::tokens(text, offset)?);
    Ok((parser.module()?, parser.warnings))
}

/// Whether the text is one name that a definition could have.
pub(super) fn is_name(text: &str) -> bool {
    matches!(&lexer::tokens(text, 0).unwrap_or_default()[..], [only, _] if only.kind == lexer::Kind::Variable(text.into()))
}
