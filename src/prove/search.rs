//! The search for one claim, in rounds. Each round costs more than the last, and looks for a counterexample and
//! a proof in turn.

use super::counterexample::{Counterexample, Refuter};
use super::credits::Credits;
use super::goals::{Goal, Prover, normal_facts};
use super::methods::Stage;
use super::{Stop, Theory, split_implications};
use crate::engine::{Operators, Presenter, simplify};
use crate::solver::Phase;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{self, Inference, Proof, Theorem};
use crate::trusted::term::Term;

/// The solver is quicker than a few trials only on a plain claim with no more facts than this.
const FEW_FACTS: usize = 20;

pub(super) enum Outcome {
    Proved(Theorem, Credits),
    Refuted(Counterexample),
    /// With what is left to prove.
    Open(Stop, Term),
}

/// A counterexample must meet all the hypotheses, but a proof may use only the `usable` ones.
pub(super) fn search(theory: &Theory, hypotheses: &[Term], usable: &[Term], claim: &Term) -> Outcome {
    theory.budget.take_stop();
    let facts = normal_facts(usable);
    let refuter = Refuter::new(theory, hypotheses, claim);
    let prover = Prover::new(theory, &refuter, usable);
    let accepted = |proof: Option<Proof>| checked(theory, &proof?, usable, claim, prover.credits.take());
    if let Some(proved) = accepted(by_an_opening(&prover, claim)) {
        return proved;
    }
    let is_plain = |term: &Term| !term.has_fold() && !term.has_call() && !term.has_collection();
    let is_quick = facts.len() <= FEW_FACTS && facts.iter().chain([claim]).all(is_plain);
    // The work grows about twofold with each level, so the depth grows with the logarithm of the effort.
    let deepest = 2 + usize::from(claim.has_call()) + theory.budget.effort.ilog2() as usize;
    for depth in 0..=deepest {
        let found = match depth {
            0 if is_quick => None,
            0 => refuter.at_random(8),
            1 => refuter.at_random(300).or_else(|| refuter.by_unrolling(2)),
            2 => refuter.at_random(theory.budget.scaled(3_000)).or_else(|| refuter.by_unrolling(4)),
            _ => None,
        };
        if let Some(values) = found {
            return Outcome::Refuted(values);
        }
        prover.start_round(depth);
        let goal = Goal { facts: &facts, claim, depth };
        if let Some(proved) = accepted(prover.prove(goal).or_else(|| prover.by_stage(Stage::Round, goal))) {
            return proved;
        }
        if let Some(values) = prover.counterexample() {
            return Outcome::Refuted(values);
        }
    }
    if let Some(values) = refuter.exhaustively() {
        return Outcome::Refuted(values);
    }
    let stop = prover.stop();
    let goal = Goal { facts: &facts, claim, depth: 0 };
    accepted(prover.by_stage(Stage::Closing, goal))
        .unwrap_or_else(|| Outcome::Open(stop, residual(&prover, goal)))
}

pub(super) fn checked(
    theory: &Theory,
    proof: &Proof,
    hypotheses: &[Term],
    claim: &Term,
    credits: Credits,
) -> Option<Outcome> {
    match theory
        .statistics
        .timed(Phase::Checking, || kernel::check(proof, claim, hypotheses, theory.definitions))
    {
        Ok(theorem) => Some(Outcome::Proved(theorem, credits)),
        Err(rejection) => {
            debug_assert!(false, "{rejection}, proving {claim}");
            None
        }
    }
}

/// These methods see the hypotheses as they were written, and the claim's antecedents as more of them.
fn by_an_opening(prover: &Prover, claim: &Term) -> Option<Proof> {
    let (antecedents, conclusion) = split_implications(claim);
    let mut written = prover.hypotheses.to_vec();
    written.extend(antecedents.iter().flat_map(Term::conjuncts));
    let mut proof = prover.by_stage(Stage::Opening, Goal { facts: &written, claim: conclusion, depth: 0 })?;
    for antecedent in antecedents.into_iter().rev() {
        proof = Proof::new(&antecedent.implies(&proof.claim), Inference::Assume(antecedent, proof));
    }
    Some(proof)
}

/// The first goal that calculation left open, in its simplest form, and what is assumed there beyond the facts.
pub(super) fn simplest_open_goal<'p>(prover: &'p Prover, whole: Goal) -> &'p (Vec<Term>, Term) {
    prover.simplest_open_goal.get_or_init(|| {
        let (mut assumed, open) = prover.first_open_goal.take().unwrap_or((Vec::new(), whole.claim.clone()));
        assumed.retain(|fact| !whole.facts.contains(fact));
        let simplest = simplest(prover, whole.claim, &open, &[whole.facts, &assumed].concat());
        (assumed, simplest)
    })
}

fn residual(prover: &Prover, whole: Goal) -> Term {
    match simplest_open_goal(prover, whole) {
        // "Left to prove: True" would be no answer.
        (_, open) if open.as_bool() == Some(true) => whole.claim.clone(),
        (assumed, open) if assumed.is_empty() => open.clone(),
        (assumed, open) => simplest(prover, whole.claim, &Term::and(assumed.clone()), &[]).implies(open),
    }
}

fn simplest(prover: &Prover, claim: &Term, term: &Term, known: &[Term]) -> Term {
    let presented = Presenter::faithful_to([claim]).present(&normalise(term));
    simplify(prover.theory, &presented, known, Operators::Basic).to
}
