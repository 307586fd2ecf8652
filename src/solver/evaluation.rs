//! Steps by evaluation, for terms whose value is worth waiting for.

use super::Theory;
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::eval::{Assignment, Failure, Fuel, evaluate};
use crate::trusted::kernel::{Axiom, Proof};
use crate::trusted::term::{Map, Name, Op, Sort, Term};
use std::cell::RefCell;

/// The steps charged for a call that has no value, which has most likely run out of fuel.
const FAILED_EVALUATION: usize = 200_000;
/// The kernel gives up on a longer range.
const LONGEST_VISIT: u32 = 500_000;
const BRIEF_EVALUATION: u64 = 100_000;

/// The outcome for each term that has been tried.
#[derive(Default)]
pub(super) struct Evaluations(RefCell<Map<Term, Option<Proof>>>);

impl Theory<'_> {
    /// That a term with no free variable equals its value.
    pub fn evaluation(&self, term: &Term) -> Option<Proof> {
        if let Some(known) = self.evaluations.0.borrow().get(term) {
            return known.clone();
        }
        let proof = evaluated(self, term);
        self.evaluations.0.borrow_mut().insert(term.clone(), proof.clone());
        proof
    }
}

fn evaluated(theory: &Theory, term: &Term) -> Option<Proof> {
    if term.has_fold() && term.any(&mut is_too_long_to_visit) || may_never_end(theory, term) {
        return None;
    }
    let proof = Axiom::Evaluation(term.clone()).proof(theory.definitions);
    theory.budget.spend(if proof.is_none() && term.has_call() { FAILED_EVALUATION } else { 1 });
    proof
}

/// Whether the term takes long to evaluate, and calls a function where it is not known to end.
fn may_never_end(theory: &Theory, term: &Term) -> bool {
    if !term.has_call() {
        return false;
    }
    let brief = evaluate(term, theory.definitions, &Assignment::default(), Fuel::steps(BRIEF_EVALUATION));
    if !matches!(brief, Err(Failure::Limit(_))) {
        return false;
    }
    let is_suspect = |name: &Name| theory.is_recursive(name) && theory.termination(name).is_none();
    theory.definitions.reachable(term).iter().any(is_suspect)
        || term.any(&mut |part| is_outside_its_domain(theory, part))
}

/// As `fact (-1)` is, where `fact` is known to end for natural numbers.
fn is_outside_its_domain(theory: &Theory, call: &Term) -> bool {
    let (head, arguments) = call.spine();
    if let Op::Defined(name) = head.op()
        && theory.is_recursive(name)
        && let Some(termination) = theory.termination(name)
        && let Some(domain) = termination.domain_at(&arguments)
    {
        return normalise(&domain).as_bool() == Some(false);
    }
    false
}

/// `∀` and `∃` may be settled early, but other quantifiers visit their whole range.
fn is_too_long_to_visit(part: &Term) -> bool {
    *part.sort() != Sort::Bool
        && part.is_closed()
        && Interval::of(part)
            .and_then(Interval::literal_length)
            .is_some_and(|length| length > LONGEST_VISIT.into())
}
