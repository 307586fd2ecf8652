//! What an editor is told of a script.

use super::outcomes::{Raised, decide, raised};
use super::{End, Library, Session, Unit, print};
use crate::frontend::analysis::Listener;
use crate::frontend::judge::Judge;
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::lang::program::Context;
use crate::source::{Diagnostic, Source};
use std::ops::ControlFlow;
use std::sync::Arc;

pub(super) fn analyse(
    source: &Arc<Source>,
    options: &Options,
    records: &Records,
    listener: &dyn Listener,
) -> Result<(), String> {
    let unit = match Unit::read((**source).clone()) {
        Ok(unit) => unit,
        Err((_, errors)) => {
            listener.checked(errors, Vec::new());
            return Ok(());
        }
    };
    let session = match Session::new(Library { units: vec![Unit::built_in(), &unit] }, options.input.known) {
        Ok(session) => session,
        Err(errors) => {
            listener.checked(errors, unit.mentions(source, &Context::default()));
            return Ok(());
        }
    };
    if !listener.checked(unit.warnings.clone(), unit.mentions(source, &session.context)) {
        return Ok(());
    }
    let judge = Judge::new(&session.context.vocabulary, options)?;
    for number in 0..session.programs.len() {
        if !refinement(&session, number, &judge, records, listener) {
            break;
        }
    }
    Ok(())
}

/// Tells of the first outcome of a `refine`, or why it has none. Whether to go on.
fn refinement(
    session: &Session,
    number: usize,
    judge: &Judge,
    records: &Records,
    listener: &dyn Listener,
) -> bool {
    let start = session.programs[number].span;
    let mut goes_on = None;
    let end = session.refine(number, judge.options.limits.deadline(), &mut |outcome| {
        listener.found(start, format!("⊑ {}", print(&outcome.program, &session.context)), None);
        let (obligations, gaps) = raised(session, number, outcome, judge.options);
        for gap in gaps {
            gap.tell(listener);
        }
        goes_on = Some(tell_verdicts(&obligations, judge, records, listener));
        ControlFlow::Break(())
    });
    if let Some(goes_on) = goes_on {
        return goes_on;
    }
    let why = match end {
        End::Aborted(why) | End::Exhausted(Some((why, _))) => why,
        _ => Diagnostic::error(start, "the tactic fails"),
    };
    listener.found(why.span, why.message.clone(), Some(why))
}

/// Whether to go on.
fn tell_verdicts(obligations: &[Raised], judge: &Judge, records: &Records, listener: &dyn Listener) -> bool {
    for Raised { obligation, law, span, .. } in obligations {
        let claim = obligation.context.print(&obligation.claim);
        let verdict = decide(obligation, judge, records);
        let complaint = verdict.detail().map(|detail| {
            if verdict.is_refuted() {
                Diagnostic::error(*span, format!("{law}: {claim} is false"))
                    .with_help(format!("counterexample: {detail}"))
            } else {
                Diagnostic::warning(*span, format!("{law}, undecided: {claim}")).with_help(detail)
            }
        });
        if !listener.judged(*span, law, &claim, &verdict, complaint) {
            return false;
        }
    }
    true
}
