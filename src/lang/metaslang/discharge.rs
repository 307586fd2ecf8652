//! Putting the claims of a Metaslang unit to the prover.

use super::answer::{Status, explained};
use super::discharge::{Finding, Verdict};
use super::options::{Options, Target};
use crate::lang::metaslang;
use crate::lang::metaslang::{Agenda, Claim, Spec, Verifier};
use crate::laws::Laws;
use crate::notation;
use crate::notation::Style;
use crate::proofs::explain::Explanation;
use crate::source::Diagnostic;
use crate::trusted::term::{Name, Term};
use std::collections::BTreeSet;
use std::time::Instant;

fn print(spec: &Spec, term: &Term, options: &Options) -> String {
    match options.to {
        Some(Target::Sexp) => term.to_string(),
        Some(Target::Latex) => notation::print(term, Style::Latex),
        Some(Target::Gcl) => notation::print(term, Style::Text),
        _ => spec.term_text(term),
    }
}

/// Decides the goals that `is_wanted` lets through, and hands each verdict on. Gives the user's laws that
/// the proofs rest on.
pub(crate) fn discharge(
    agenda: &Agenda,
    laws: &Laws,
    options: &Options,
    mut is_wanted: impl FnMut(&Claim) -> bool,
    mut deliver: impl FnMut(&Claim, Verdict),
) -> BTreeSet<Name> {
    let (deadline, print) = (|| options.deadline(), |term: &Term| print(&agenda.spec, term, options));
    let (mut verifier, mut has_proof) = (Verifier::new(agenda, laws, &deadline), false);
    let mut used = BTreeSet::new();
    for (place, claim) in agenda.goals().filter(|(_, claim)| is_wanted(claim)) {
        let start = Instant::now();
        let finding = match verifier.decide(place) {
            metaslang::Finding::Proved(theorem, hypotheses, definitions) => {
                used.extend(theorem.users_laws().iter().cloned());
                super::records::keep(options, theorem.proof(), &hypotheses, &definitions);
                let explanation = || Explanation::of_proof(theorem.proof(), &hypotheses);
                Finding::Proved(options.wants_calculations().then(|| explained(options, &print, explanation)))
            }
            metaslang::Finding::Refuted(state) => Finding::Refuted(state),
            metaslang::Finding::Unknown(limit, residual) => Finding::Unknown(
                residual.map_or_else(|| agenda.spec.claim_text(claim), |term| print(&term)),
                limit,
            ),
        };
        has_proof |= matches!(finding, Finding::Proved(_));
        deliver(claim, Verdict::since(start, finding));
    }
    if has_proof && verifier.is_inconsistent() {
        options.warn("warning: the axioms contradict one another, so everything follows from them");
    }
    used
}

/// What to say, at its place, of a claim that was not proved.
pub(crate) fn complaint(spec: &Spec, claim: &Claim, verdict: &Verdict) -> Diagnostic {
    let (what, detail) =
        (format!("{} `{}`", claim.kind.description(), claim.name), verdict.detail().unwrap_or_default());
    let span = claim.place.first_line();
    match verdict.status() {
        Status::No => Diagnostic::error(span, format!("{what} is false")).with_help(format!(
            "{}\nfails {}{detail}",
            spec.claim_text(claim),
            if detail.contains('=') { "for " } else { "" }
        )),
        _ => Diagnostic::warning(span, format!("{what} is undecided")).with_help(detail),
    }
}
