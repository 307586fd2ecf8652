//! What is found in one version of a document: first its errors and names, then its verdicts one by one.

use super::answer::Status;
use super::discharge::{Finding, Judge, Verdict};
use super::options::{Language, Options};
use crate::lang::arcangel::{End, Library, Session, Unit};
use crate::lang::metaslang::Loader;
use crate::lang::program::Context;
use crate::lang::{Mention, axiomatic, calc, gcl};
use crate::source::{Diagnostic, Source, Span};
use std::ops::ControlFlow;
use std::sync::Arc;

/// Where findings go.
pub(crate) trait Listener {
    /// Called once, first. Whether to go on to the obligations.
    fn checked(&self, diagnostics: Vec<Diagnostic>, mentions: Vec<Mention>) -> bool;

    /// What a hover over the span shows, and the complaint if there is one. Whether to go on.
    fn found(&self, span: Span, note: String, complaint: Option<Diagnostic>) -> bool;

    /// The same for an obligation.
    fn judged(
        &self,
        span: Span,
        kind: &str,
        claim: &str,
        verdict: &Verdict,
        complaint: Option<Diagnostic>,
    ) -> bool {
        self.found(span, note(kind, claim, verdict), complaint)
    }
}

/// The error is about the options.
pub(crate) fn analyse(
    source: &Arc<Source>,
    language: Language,
    options: &Options,
    listener: &dyn Listener,
) -> Result<(), String> {
    let mentions = match language {
        Language::Gcl => return program(source, options, listener),
        Language::Arcangel => return script(source, options, listener),
        Language::Metaslang => return units(source, options, listener),
        Language::Calc => calc::mentions(source),
        Language::Axiomatic => {
            axiomatic::read_axioms(&source.text).map(|axioms| axiomatic::mentions(source, &axioms))
        }
        Language::Sexp => crate::notation::sexp::read(&source.text).map(|_| Vec::new()),
    };
    listener.checked(Vec::from_iter(mentions.as_ref().err().cloned()), mentions.unwrap_or_default());
    Ok(())
}

fn note(kind: &str, claim: &str, verdict: &Verdict) -> String {
    let detail = match &verdict.finding {
        Finding::Proved(calculation) => calculation.clone(),
        _ => verdict.detail(),
    };
    format!("{kind}, {}: {claim}\n\n{}", verdict.word(), detail.unwrap_or_default())
}

fn program(source: &Arc<Source>, options: &Options, listener: &dyn Listener) -> Result<(), String> {
    let settings = gcl::Settings { knows_standard_functions: options.known, allows_nat: false };
    let file = match gcl::read(&source.text, settings) {
        Ok(file) => file,
        Err(errors) => {
            listener.checked(errors, gcl::mentions(source, &Context::default()));
            return Ok(());
        }
    };
    if !listener.checked(file.warnings.clone(), gcl::mentions(source, &file.context)) {
        return Ok(());
    }
    let (judge, (obligations, gaps)) =
        (Judge::new(options, &file.context)?, gcl::obligations(&file, options.deadline()));
    report_gaps(&gaps, listener);
    let judged = |obligation: &gcl::Obligation| {
        let verdict = judge.decide(&obligation.hypotheses, &obligation.goal, &obligation.context);
        let complaint = (verdict.status() != Status::Done)
            .then(|| super::programs::failure(obligation, &verdict, source));
        listener.judged(
            obligation.span,
            &obligation.duty.name(),
            &obligation.context.print(&obligation.goal),
            &verdict,
            complaint,
        )
    };
    obligations.iter().all(judged);
    Ok(())
}

fn report_gaps(gaps: &[gcl::Gap], listener: &dyn Listener) {
    for warning in gaps.iter().map(super::programs::gap_warning) {
        listener.found(warning.span, warning.help.clone().unwrap_or(warning.message.clone()), Some(warning));
    }
}

fn script(source: &Arc<Source>, options: &Options, listener: &dyn Listener) -> Result<(), String> {
    let unit = match Unit::read((**source).clone()) {
        Ok(unit) => unit,
        Err((_, errors)) => {
            listener.checked(errors, Vec::new());
            return Ok(());
        }
    };
    match Session::new(Library { units: vec![Unit::built_in(), &unit] }, options.known) {
        Err(errors) => _ = listener.checked(errors, unit.mentions(source, &Context::default())),
        Ok(session) if listener.checked(unit.warnings.clone(), unit.mentions(source, &session.context)) => {
            let judge = Judge::new(options, &session.context)?;
            (0..session.programs.len()).all(|number| refinement(&session, number, &judge, options, listener));
        }
        Ok(_) => {}
    }
    Ok(())
}

fn refinement(
    session: &Session,
    number: usize,
    judge: &Judge,
    options: &Options,
    listener: &dyn Listener,
) -> bool {
    let (start, mut goes_on) = (session.programs[number].span, None);
    let end = session.refine(number, options.deadline(), &mut |outcome| {
        listener.found(
            start,
            format!("⊑ {}", crate::lang::arcangel::print(&outcome.program, &session.context)),
            None,
        );
        report_gaps(&gcl::Gap::of_unset_locals(&outcome.program), listener);
        let steps = outcome.derivation();
        goes_on =
            Some(steps.iter().flat_map(|step| step.obligations.iter().map(move |own| (step, own))).all(
                |(step, obligation)| {
                    let ((hypotheses, goal), claim) =
                        (obligation.sequent(), obligation.context.print(&obligation.claim));
                    let verdict = judge.decide(&hypotheses, &goal, &obligation.context);
                    let complaint = verdict.detail().map(|detail| match verdict.status() {
                        Status::No => Diagnostic::error(step.span, format!("{}: {claim} is false", step.law))
                            .with_help(format!("counterexample: {detail}")),
                        _ => Diagnostic::warning(step.span, format!("{}, undecided: {claim}", step.law))
                            .with_help(detail),
                    });
                    listener.judged(step.span, step.law, &claim, &verdict, complaint)
                },
            ));
        ControlFlow::Break(())
    });
    goes_on.unwrap_or_else(|| {
        let why = match end {
            End::Aborted(why) | End::Exhausted(Some((why, _))) => why,
            _ => Diagnostic::error(start, "the tactic fails"),
        };
        listener.found(why.span, why.message.clone(), Some(why))
    })
}

fn units(source: &Arc<Source>, options: &Options, listener: &dyn Listener) -> Result<(), String> {
    let outline = Loader::new().outline(source);
    if !listener.checked(outline.errors, outline.mentions) {
        return Ok(());
    }
    let (laws, goes_on) = (super::laws::in_force(options, Default::default())?, std::cell::Cell::new(true));
    for (span, unit) in &outline.units {
        // What a spec imports is judged where it is written; a morphism answers for all of its domain.
        let is_inside = |claim: &crate::lang::metaslang::Claim| {
            Arc::ptr_eq(&claim.place.source, source) && span.to(claim.place.span) == *span
        };
        for agenda in unit.agendas() {
            let is_wanted = |claim: &_| goes_on.get() && (is_inside(claim) || !unit.is_spec());
            super::specs::discharge(&agenda, &laws, options, is_wanted, |claim, verdict| {
                let heading = source.text[span.start..span.end].lines().next().map_or(0, str::len);
                let place = if is_inside(claim) {
                    claim.place.first_line()
                } else {
                    Span::new(span.start, span.start + heading)
                };
                let complaint = (verdict.status() != Status::Done).then(|| Diagnostic {
                    span: place,
                    ..super::specs::complaint(&agenda.spec, claim, &verdict)
                });
                goes_on.set(listener.judged(
                    place,
                    &claim.name,
                    &agenda.spec.claim_text(claim),
                    &verdict,
                    complaint,
                ));
            });
        }
    }
    Ok(())
}
