//! The values that `--set NAME=VALUE` gives to constants and variables.

use super::heading::Parsed;
use crate::lang::program::{Context, Interval};
use crate::notation::{Parser, TokenKind, tokens};
use crate::source::{Diagnostic, Source};
use crate::trusted::eval::{Assignment, Fuel, Table, Value, evaluate};
use crate::trusted::term::{Int, Sort};
use std::sync::Arc;

/// The error is a whole message.
pub(crate) fn initial_state(settings: &[String], context: &Context) -> Result<Assignment, String> {
    let mut state = Assignment::default();
    // The indices of an array depend on the other values, so arrays come last.
    let (arrays, others): (Vec<_>, Vec<_>) = settings.iter().partition(|setting| setting.contains('['));
    for setting in others.into_iter().chain(arrays) {
        set(setting, context, &mut state).map_err(|error| error.render(&Source::new("--set", setting)))?;
    }
    Ok(state)
}

fn set(setting: &str, context: &Context, state: &mut Assignment) -> Parsed<()> {
    let mut parser = Parser::new(tokens(setting, &[])?, &[]);
    let (name, span) = parser.name()?;
    let unknown = || Diagnostic::error(span, format!("the program has no constant or variable `{name}`"));
    let of_type = &context.declarations.get(&name).ok_or_else(unknown)?.of_type;
    parser.expect("=")?;
    let value = value(&mut parser, &of_type.sort, &of_type.intervals, context, state)?;
    if *parser.peek() != TokenKind::End {
        return Err(parser.expected("the end of the value").with_help("give each name a --set of its own"));
    }
    match state.insert(name.clone(), value) {
        None => Ok(()),
        Some(_) => Err(Diagnostic::error(span, format!("`{name}` is set twice"))),
    }
}

fn value(
    parser: &mut Parser,
    sort: &Sort,
    intervals: &[Interval],
    context: &Context,
    state: &Assignment,
) -> Parsed<Value> {
    let (Sort::Array(element), [interval, inner @ ..]) = (sort, intervals) else {
        let expr = parser.expression()?;
        let term = context.term(&expr, Some(sort))?;
        let value = evaluate(&term, &context.vocabulary.definitions, state, Fuel::steps(10_000_000));
        let finite = value.ok().filter(|value| !matches!(value, Value::Infinity | Value::NegativeInfinity));
        return finite
            .ok_or_else(|| Diagnostic::error(expr.span, "this has no value that a variable can hold"));
    };
    let start = parser.expect("[").map_err(|error| error.with_help("an array is written `[1, 2, 3]`"))?;
    let mut cells = Vec::new();
    while !parser.at("]") && (cells.is_empty() || parser.eat(",")) {
        cells.push(value(parser, element, inner, context, state)?);
    }
    let span = start.to(parser.expect("]")?);
    let [low, high] = interval.limits().map(|end| context.print(&end));
    let unknown =
        || Diagnostic::error(span, format!("set the names in its interval, `[{low}..{high})`, as well"));
    let indices = context.indices(interval, state).ok_or_else(unknown)?;
    let wanted = (&indices.end - &indices.start).max(Int::ZERO);
    if wanted != cells.len().into() {
        return Err(Diagnostic::error(
            span,
            format!("the array has {wanted} element(s), but {} are given", cells.len()),
        ));
    }
    let entries =
        cells.into_iter().enumerate().map(|(offset, cell)| (Value::Int(&indices.start + offset), cell));
    Ok(Value::Table(Arc::new(Table { entries: entries.collect(), elsewhere: None })))
}
