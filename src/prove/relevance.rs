//! Proving an obligation from few of its many hypotheses.
//!
//! In a long stretch of code most checks follow from the last few statements. Trying those first keeps the
//! cost of each check from growing with the stretch.

use crate::solver::{Decision, Effort, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{self, Theorem};
use crate::trusted::term::Term;
use crate::trusted::term::limits::within;

/// The prover copes with this many hypotheses as they are.
const FEW: usize = 20;
/// How many are tried in turn.
const ATTEMPTS: [usize; 3] = [0, 2, 8];

/// A proof from the hypotheses nearest to the goal, if there are many and a brief search finds one.
pub(crate) fn from_the_nearest(theory: &Theory, hypotheses: &[Term], goal: &Term) -> Option<Theorem> {
    (hypotheses.len() > FEW && !goal.has_fold()).then_some(())?;
    let attempt = |count: usize| {
        let chosen = nearest(hypotheses, goal, count);
        let facts = Vec::from_iter(chosen.iter().flat_map(|fact| normalise(fact).conjuncts()));
        let Decision::Proved(proof) = decide(theory, &facts, goal, Effort::GLANCE) else { return None };
        kernel::check(&proof, goal, &chosen, theory.definitions).ok()
    };
    within(theory.cutoff, || ATTEMPTS.into_iter().find_map(attempt)).ok().flatten()
}

/// The latest hypotheses that are linked to the goal by their names.
fn nearest(hypotheses: &[Term], goal: &Term, count: usize) -> Vec<Term> {
    let mut names = Vec::from_iter(goal.variables());
    let linked = hypotheses.iter().rev().filter(|fact| {
        let is_linked = fact.mentions_any(&names);
        if is_linked {
            names.extend(fact.variables());
        }
        is_linked
    });
    linked.take(count).cloned().collect()
}
