//! Simplifying a selection.

use super::document::Document;
use crate::facade::dialects::Dialects;
use crate::frontend::options::Options;
use crate::frontend::search::Search;
use crate::frontend::{Feature, Mention};
use crate::source::{Source, Span};
use crate::trusted::term::{Sort, Term};

/// The selection without its outer white space, and the simpler text for it if there is one.
pub(super) fn simplified(
    document: &Document,
    selection: Span,
    mentions: &[Mention],
    options: &Options,
) -> Option<(Span, String)> {
    let text = &document.source.text;
    let raw = &text[selection.start..selection.end];
    let written = raw.trim();
    if written.is_empty() {
        return None;
    }
    let start = selection.start + raw.len() - raw.trim_start().len();
    let span = Span::new(start, start + written.len());
    let simpler = if document.language.has(Feature::Expressions) {
        expression(document, span, mentions, options)?
    } else if written == text.trim() {
        document.language.simplify_document(text, options)?
    } else {
        return None;
    };
    let unspaced = |text: &str| text.split_whitespace().collect::<String>();
    if unspaced(&simpler) == unspaced(written) { None } else { Some((span, simpler)) }
}

fn expression(document: &Document, span: Span, mentions: &[Mention], options: &Options) -> Option<String> {
    let text = &document.source.text;
    let written = Source::new("selection", &text[span.start..span.end]);
    // The local names that are used in the selection and bound outside it, and the claims that give their types.
    let (mut locals, mut typings) = (Vec::new(), Vec::new());
    for mention in mentions {
        if let (Some(typing), Some((_, binder))) = (&mention.typing, &mention.definition)
            && contains(span, mention.span)
            && !contains(span, *binder)
        {
            locals.push(&text[mention.span.start..mention.span.end]);
            typings.push(Source::new("selection", typing));
        }
    }
    let dialects = dialects(document, span, mentions, options)?;
    let dialect = dialects.of(&written.text);
    let mut reading = dialect.read(&written, &typings, false).ok()?;
    // Assumptions and axioms are left out, for the selection may be one of them.
    reading.assumptions.clear();
    // A local name that hides another would have been read as that other.
    let variables = reading.term.variables();
    let is_free = |local: &str| variables.iter().filter_map(Term::as_var).any(|name| **name == *local);
    if !locals.into_iter().all(is_free) {
        return None;
    }
    let limits = &options.limits;
    let theory = limits.theory(&dialects.laws, &reading.definitions, limits.deadline());
    let search = Search { dialect, reading: &reading, theory };
    let (equation, result) = search.simplify_in_place(&written, &typings);
    if equation.is_idle() {
        return None;
    }
    let is_atom = equation.to.args().is_empty() && !result.starts_with('-');
    if is_atom || stands_alone(text, span, equation.to.sort()) {
        Some(result)
    } else {
        Some(format!("({result})"))
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.to(inner) == outer
}

/// With the document in scope. One that has errors can be left out if the selection needs none of its names.
fn dialects(document: &Document, span: Span, mentions: &[Mention], options: &Options) -> Option<Dialects> {
    let mut options = options.clone();
    options.input.lang = Some(document.language);
    options.input.defs = Some(document.source.name.clone());
    if let Ok(dialects) = Dialects::new(options.input.lang, &options) {
        return Some(dialects);
    }
    let is_needed = |mention: &Mention| {
        contains(span, mention.span) && mention.typing.is_none() && mention.definition.is_some()
    };
    if mentions.is_empty() || mentions.iter().any(is_needed) {
        return None;
    }
    options.input.defs = None;
    Dialects::new(options.input.lang, &options).ok()
}

/// Whether any expression of this sort can stand at the span without brackets.
fn stands_alone(text: &str, span: Span, sort: &Sort) -> bool {
    let (before, after) = (text[..span.start].trim_end(), text[span.end..].trim_start_matches(' '));
    let is_delimited = [":=", "(", "[", "{", ",", ":"].iter().any(|mark| before.ends_with(mark))
        && after.starts_with(['\n', ')', ']', '}', ',', '⟩']);
    let is_whole_value = before.ends_with(" =") && after.starts_with('\n') && *sort != Sort::Bool;
    is_delimited || is_whole_value
}
