//! Simplifying a selection.

use super::document::Document;
use crate::frontend::dialect::{self, Dialects, Reading};
use crate::frontend::options::{Language, Options};
use crate::lang::{Mention, axiomatic};
use crate::solver::Theory;
use crate::source::{Source, Span};

/// The selection without its outer white space, and the simpler text for it if there is one.
pub(super) fn simplified(
    document: &Document,
    selection: Span,
    mentions: &[Mention],
    options: &Options,
) -> Option<(Span, String)> {
    let text = &document.source.text;
    let (raw, written) = (&text[selection.start..selection.end], text[selection.start..selection.end].trim());
    let start = selection.start + raw.len() - raw.trim_start().len();
    let span = Span::new(start, start + written.len());
    let simpler = match document.language {
        _ if written.is_empty() => return None,
        // What a few axioms mean depends on all the others.
        Language::Axiomatic if written == text.trim() => {
            axiomatic::simplify(&axiomatic::read_axioms(text).ok()?, options.deadline()).trim_end().into()
        }
        Language::Axiomatic => return None,
        _ => expression(document, span, mentions, options)?,
    };
    let unspaced = |text: &str| text.split_whitespace().collect::<String>();
    (unspaced(&simpler) != unspaced(written)).then_some((span, simpler))
}

/// Assumptions and axioms are left out, for the selection may be one of them.
fn expression(document: &Document, span: Span, mentions: &[Mention], options: &Options) -> Option<String> {
    let (text, language) = (&document.source.text, document.language);
    let written = Source::new("selection", &text[span.start..span.end]);
    let is_outside = |own: Span| span.to(own) != span;
    let inside = mentions.iter().filter(|own| {
        !is_outside(own.span) && own.definition.as_ref().is_some_and(|(_, at)| is_outside(*at))
    });
    let locals: Vec<&Mention> = inside.filter(|own| own.typing.is_some()).collect();
    let typings = Vec::from_iter(
        locals.iter().flat_map(|own| &own.typing).map(|claim| Source::new("selection", claim)),
    );
    let in_scope =
        |defs| Dialects::new(&Options { defs, lang: Some(language), ..options.clone() }, Some(language)).ok();
    let has_no_names =
        mentions.iter().all(|own| is_outside(own.span) || own.typing.is_some() || own.definition.is_none())
            && !mentions.is_empty();
    let dialects =
        in_scope(Some(document.source.name.clone())).or_else(|| in_scope(None).filter(|_| has_no_names))?;
    let dialect = dialects.of(&written.text);
    let reading = dialect.read(&written, &typings, false).ok()?;
    // A local name that hides another would have been read as that other.
    let is_free = |own: &&Mention| {
        reading.term.variables().iter().any(|variable| {
            variable.as_var().is_some_and(|name| **name == text[own.span.start..own.span.end])
        })
    };
    locals.iter().all(is_free).then_some(())?;
    let theory = Theory::new(&dialects.laws, &reading.definitions, options.deadline());
    let reading = Reading { assumptions: Vec::new(), definitions: reading.definitions.clone(), ..reading };
    let (equation, result) = dialect::simplified(dialect, &theory, &reading, &written, &typings);
    if equation.is_idle() {
        return None;
    }
    let (simpler, before, after) =
        (equation.to, text[..span.start].trim_end(), text[span.end..].trim_start_matches(' '));
    let is_delimited = [":=", "(", "[", "{", ",", ":"].iter().any(|mark| before.ends_with(mark))
        && after.starts_with(['\n', ')', ']', '}', ',', '⟩']);
    let is_whole_value = before.ends_with(" =")
        && after.starts_with('\n')
        && *simpler.sort() != crate::trusted::term::Sort::Bool;
    let is_atom = simpler.args().is_empty() && !result.starts_with('-');
    Some(if is_atom || is_delimited || is_whole_value { result } else { format!("({result})") })
}
