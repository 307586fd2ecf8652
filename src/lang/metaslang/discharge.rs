//! Putting the claims of a Metaslang unit to the prover.

use super::{Agenda, Claim, Loader, Spec, Verifier};
use crate::frontend::analysis::Listener;
use crate::frontend::laws::in_force;
use crate::frontend::options::{Options, OutputOptions, Target};
use crate::frontend::records::Records;
use crate::frontend::verdict::{PrintedVerdict, Question};
use crate::laws::Laws;
use crate::notation::{self, Style, Vocabulary};
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::term::Term;
use std::cell::Cell;
use std::sync::Arc;
use std::time::Instant;

fn print_term(spec: &Spec, term: &Term, output: &OutputOptions) -> String {
    match output.to {
        Some(Target::Sexp) => term.to_string(),
        Some(Target::Latex) => notation::print(term, Style::Latex),
        Some(Target::Gcl) => notation::print(term, Style::Text),
        _ => spec.term_text(term),
    }
}

/// Decides the goals that `is_wanted` lets through, and hands each verdict on.
pub(super) fn discharge(
    agenda: &Agenda,
    laws: &Laws,
    options: &Options,
    records: &Records,
    mut is_wanted: impl FnMut(&Claim) -> bool,
    mut deliver: impl FnMut(&Claim, PrintedVerdict),
) {
    let theory = || options.limits.theory(laws, &laws.vocabulary.definitions, options.limits.deadline());
    let mut verifier = Verifier::new(agenda, &theory);
    let mut has_proof = false;
    for (place, claim) in agenda.goals() {
        if !is_wanted(claim) {
            continue;
        }
        let question = Question {
            text: &|| agenda.spec.claim_text(claim),
            asked_at: Instant::now(),
            wants_calculation: options.output.explain || records.has_page(),
            print: &|term| print_term(&agenda.spec, term, &options.output),
            print_state: &|values| agenda.spec.counterexample_text(values, claim),
        };
        let verdict = PrintedVerdict::new(&verifier.decide(place), &question, options, records);
        has_proof |= verdict.is_proved();
        deliver(claim, verdict);
    }
    if has_proof && verifier.is_inconsistent() {
        options.output.warn("warning: the axioms contradict one another, so everything follows from them");
    }
}

/// What to say of a claim at its place, unless it is proved.
pub(super) fn complaint(spec: &Spec, claim: &Claim, verdict: &PrintedVerdict) -> Option<Diagnostic> {
    let detail = verdict.detail()?;
    let (what, span) = (format!("{} `{}`", claim.kind.description(), claim.name), claim.place.first_line());
    if !verdict.is_refuted() {
        return Some(Diagnostic::warning(span, format!("{what} is undecided")).with_help(detail));
    }
    let fails = if verdict.counterexample.is_empty() { "fails" } else { "fails for" };
    let help = format!("{}\n{fails} {detail}", spec.claim_text(claim));
    Some(Diagnostic::error(span, format!("{what} is false")).with_help(help))
}

pub(super) fn analyse(
    source: &Arc<Source>,
    options: &Options,
    records: &Records,
    listener: &dyn Listener,
) -> Result<(), String> {
    let outline = Loader::new().outline(source);
    if !listener.checked(outline.errors, outline.mentions) {
        return Ok(());
    }
    let laws = in_force(Vocabulary::default(), options)?;
    let goes_on = Cell::new(true);
    for (span, unit) in &outline.units {
        let first_line = source.text[span.start..span.end].lines().next().unwrap_or_default();
        let heading = Span::new(span.start, span.start + first_line.len());
        let is_inside =
            |claim: &Claim| Arc::ptr_eq(&claim.place.source, source) && span.to(claim.place.span) == *span;
        for agenda in unit.agendas() {
            // What a spec imports is judged where it is written; a morphism answers for all of its domain.
            let is_wanted = |claim: &Claim| goes_on.get() && (is_inside(claim) || !unit.is_spec());
            discharge(&agenda, &laws, options, records, is_wanted, |claim, verdict| {
                let place = if is_inside(claim) { claim.place.first_line() } else { heading };
                let complaint =
                    complaint(&agenda.spec, claim, &verdict).map(|found| Diagnostic { span: place, ..found });
                let text = agenda.spec.claim_text(claim);
                goes_on.set(listener.judged(place, &claim.name, &text, &verdict, complaint));
            });
        }
    }
    Ok(())
}
