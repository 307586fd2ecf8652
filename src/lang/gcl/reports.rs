//! Reading a GCL program, and what is said of its obligations.

use super::discharge::{Finding, Verdict};
use super::options::{Options, Target};
use crate::lang::gcl;
use crate::lang::gcl::{Duty, File, Gap, Obligation, Settings};
use crate::lang::program::Context;
use crate::notation;
use crate::notation::Style;
use crate::source::{Diagnostic, Source};
use crate::trusted::term::Term;

/// How many errors of one file are shown.
const MAX_ERRORS: usize = 20;

pub(crate) fn render_all(diagnostics: &[Diagnostic], source: &Source) -> String {
    let mut texts = Vec::from_iter(diagnostics.iter().take(MAX_ERRORS).map(|one| one.render(source)));
    texts.extend(
        (diagnostics.len() > MAX_ERRORS).then(|| format!("and {} more", diagnostics.len() - MAX_ERRORS)),
    );
    texts.join("\n\n")
}

pub(crate) fn load(file: &str, options: &Options) -> Result<(Source, File), String> {
    let source = Source::read(file.as_ref())?;
    let settings = Settings { knows_standard_functions: options.known, allows_nat: false };
    let file = gcl::read(&source.text, settings).map_err(|errors| render_all(&errors, &source))?;
    file.warnings.iter().for_each(|warning| options.warn(&warning.render(&source)));
    Ok((source, file))
}

/// A term of a program in the notation that `--to` asks for.
pub(crate) fn print_term(term: &Term, context: &Context, options: &Options) -> String {
    match options.to {
        Some(Target::Sexp) => context.readable(term).to_string(),
        Some(Target::Latex) => notation::print(&context.readable(term), Style::Latex),
        _ => context.print(term),
    }
}

pub(crate) fn gap_warning(gap: &Gap) -> Diagnostic {
    let mut warning = Diagnostic::warning(gap.span, gap.message());
    warning.help = gap.specification.as_ref().map(|[from, to]| format!("from      {from}\nestablish {to}"));
    warning
}

pub(crate) fn failure(obligation: &Obligation, verdict: &Verdict, source: &Source) -> Diagnostic {
    let (kind, detail) = (obligation.duty.name(), verdict.detail().unwrap_or_default());
    let Finding::Refuted(state) = &verdict.finding else {
        let message = format!("{kind}, undecided: {}", obligation.failure);
        return Diagnostic::warning(obligation.span, message).with_help(detail);
    };
    let place = obligation
        .start
        .map_or("at the start".into(), |start| format!("at line {}", source.line_of(start.start)));
    let mut help = format!("counterexample, {place}: {detail}");
    if matches!(obligation.duty, Duty::Invariant | Duty::Exit) {
        help += "\nif no run reaches that state, the annotation is merely too weak";
    }
    if let Some((name, _)) =
        state.iter().find(|(name, value)| gcl::is_standard(name) && value.starts_with('{'))
    {
        help += &format!("\n`{name}` is only declared; --known gives it its standard meaning");
    }
    Diagnostic::error(obligation.span, format!("{kind}: {}", obligation.failure)).with_help(help)
}
