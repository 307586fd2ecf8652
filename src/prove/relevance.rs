//! Proving a goal from few of its many hypotheses.
//!
//! In a long stretch of code most checks follow from the last few statements. Trying those first keeps the
//! cost of each check from growing with the stretch.

use super::goals::{Goal, Prover, normal_facts};
use crate::solver::{Decision, Effort, decide};
use crate::trusted::kernel::Proof;
use crate::trusted::term::Term;

/// The prover copes with this many hypotheses as they are.
const FEW: usize = 20;
/// How many are tried in turn.
const COUNTS: &[usize] = &[0, 2, 8];

fn is_worth_selecting(hypotheses: &[Term], claim: &Term) -> bool {
    hypotheses.len() > FEW && !claim.has_fold()
}

/// Ever larger choices among the hypotheses, if there are many.
pub(super) fn selections(hypotheses: &[Term], claim: &Term) -> impl Iterator<Item = Vec<Term>> {
    let counts = if is_worth_selecting(hypotheses, claim) { COUNTS } else { &[] };
    counts.iter().map(|count| nearest(hypotheses, claim, *count))
}

/// The latest hypotheses that are linked to the claim by their variables.
fn nearest(hypotheses: &[Term], claim: &Term, count: usize) -> Vec<Term> {
    let (mut variables, mut linked) = (Vec::from_iter(claim.variables()), Vec::new());
    for hypothesis in hypotheses.iter().rev() {
        if linked.len() == count {
            break;
        }
        if hypothesis.mentions_any(&variables) {
            variables.extend(hypothesis.variables());
            linked.push(hypothesis.clone());
        }
    }
    linked
}

/// How long the solver may work on a few hypotheses. It needs rounds of lemmas only for what it does not know.
pub(super) fn effort_for(hypotheses: &[Term], claim: &Term) -> Effort {
    if hypotheses.iter().any(Term::has_fold) {
        Effort::GOAL
    } else if hypotheses.iter().chain([claim]).any(|term| term.has_call() || term.has_collection()) {
        Effort::CONDITION
    } else {
        Effort::GLANCE
    }
}

/// The hypotheses that were handed over have been tried as excerpts. The antecedents of the claim have not.
pub(super) fn applies(prover: &Prover, goal: Goal) -> bool {
    goal.facts.len() > prover.hypotheses.len() && is_worth_selecting(goal.facts, goal.claim)
}

pub(super) fn from_the_nearest(prover: &Prover, goal: Goal) -> Option<Proof> {
    for nearest in selections(goal.facts, goal.claim) {
        let effort = effort_for(&nearest, goal.claim);
        if let Decision::Proved(proof) = decide(prover.theory, &normal_facts(&nearest), goal.claim, effort) {
            return Some(proof);
        }
    }
    None
}
