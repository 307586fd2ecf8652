//! The methods that settle a goal without making new ones: the solver, calculation and saturation.
//!
//! A calculation reads better than the solver's lemmas, so each is tried with a brief search before any with a long one.

use super::calculating::{Calculated, Reach};
use super::goals::{Goal, Prover};
use super::recursion::recursive_calls;
use super::search::simplest_open_goal;
use crate::engine::{self, Operators, simplify};
use crate::solver::{Effort, is_abstract};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Proof};
use crate::trusted::term::{Op, Sort, Term};

const BRIEF_SATURATION: usize = 3;
const SATURATION_FOR_EACH_LEVEL: usize = 6;

fn is_beyond_the_solver(term: &Term) -> bool {
    let mut is_known_by_laws = |part: &Term| match part.op() {
        Op::Div | Op::Mod | Op::Pow => part.arg(1).as_int().is_none(),
        Op::Gcd | Op::Store | Op::Lambda(_) => true,
        op => op.is_library() || part.sort().collection().is_some(),
    };
    term.has_fold() || term.has_call() || term.any(&mut is_known_by_laws)
}

pub(super) fn has_plain_claim(_: &Prover, goal: Goal) -> bool {
    !is_beyond_the_solver(goal.claim)
}

/// `2 * x + 3 * y ≤ 4 ∧ 1 ≤ y ⇒ x ≤ 0`.
pub(super) fn by_the_solver(prover: &Prover, goal: Goal) -> Option<Proof> {
    let effort = if goal.facts.iter().any(is_beyond_the_solver) { Effort::GLANCE } else { Effort::GOAL };
    prover.decide(goal.facts, &[], goal.claim, effort)
}

pub(super) fn needs_laws(_: &Prover, goal: Goal) -> bool {
    goal.terms().any(is_beyond_the_solver)
}

/// The normal form has little to add to facts with `∀` and `∃`, which the solver takes as they are. So it is for
/// `⟨ ∀ i : : f[i] ≤ f[i + 1] ⟩ ⇒ f[0] ≤ f[2]`.
pub(super) fn is_logical(_: &Prover, goal: Goal) -> bool {
    let mut is_numerical =
        |part: &Term| part.monoid().is_some() && *part.sort() != Sort::Bool || *part.op() == Op::Pow;
    !goal.claim.has_fold()
        && goal.facts.iter().any(Term::has_fold)
        && !goal.terms().any(|term| term.has_call() || term.any(&mut is_numerical))
}

pub(super) fn is_arithmetical(prover: &Prover, goal: Goal) -> bool {
    needs_laws(prover, goal) && !is_logical(prover, goal)
}

/// Whether there are quantifiers of several kinds, such as a `Σ` and a `#`, whose ranges may be made to agree.
pub(super) fn is_mixed(prover: &Prover, goal: Goal) -> bool {
    needs_laws(prover, goal)
        && [Reach::Gentle, Reach::Normal].into_iter().any(|reach| prover.calculated(goal, reach).is_mixed)
}

/// `n ≥ 0 ⇒ ⟨ Σ i : 0 ≤ i ≤ n : f[i] ⟩ = ⟨ Σ i : 0 ≤ i < n : f[i] ⟩ + f[n]`. Where this fails, the claim is
/// likely enough to be false to try some values before anything dearer.
pub(super) fn by_first_calculation(prover: &Prover, goal: Goal) -> Option<Proof> {
    let proof = by_calculation(prover, goal, Reach::Gentle, Effort::GLANCE);
    if proof.is_none() {
        prover.look_for_counterexample();
    }
    proof
}

/// Rewrites the goal and its facts, and gives what is left to the solver.
pub(super) fn by_calculation(prover: &Prover, goal: Goal, reach: Reach, effort: Effort) -> Option<Proof> {
    let calculated = prover.calculated(goal, reach);
    let gentler = [Reach::Gentle, Reach::Normal].into_iter().filter(|other| *other < reach);
    if gentler.into_iter().any(|other| prover.calculated(goal, other).comes_to_the_same_as(&calculated)) {
        return None;
    }
    finished(prover, &calculated, effort)
}

fn finished(prover: &Prover, calculated: &Calculated, effort: Effort) -> Option<Proof> {
    let rest = prover.decide(&calculated.facts, &calculated.lemmas, &calculated.residual, effort)?;
    Some(calculated.before(rest))
}

/// An equation between two applications, or between values that are no numbers, with a `∀` among the facts.
pub(super) fn equates_opaque_terms(_: &Prover, goal: Goal) -> bool {
    let (Op::Eq, [left, right]) = (goal.claim.op(), goal.claim.args()) else { return false };
    let is_opaque = |side: &Term| !side.has_fold() && (side.args().is_empty() || *side.op() == Op::Select);
    (!left.sort().is_integral() || is_opaque(left) && is_opaque(right))
        && goal.facts.iter().any(Term::has_fold)
}

/// `⟨ ∀ x y : : f x y = f y x ⟩ ⇒ f a (f b c) = f (f c b) a`.
pub(super) fn by_brief_saturation(prover: &Prover, goal: Goal) -> Option<Proof> {
    by_saturation(prover, goal, BRIEF_SATURATION)
}

pub(super) fn by_long_saturation(prover: &Prover, goal: Goal) -> Option<Proof> {
    by_saturation(prover, goal, SATURATION_FOR_EACH_LEVEL * goal.depth)
}

fn by_saturation(prover: &Prover, goal: Goal, rounds: usize) -> Option<Proof> {
    let (left, right) = (goal.claim.arg(0), goal.claim.arg(1));
    let equation =
        engine::by_saturation(&prover.scope(goal.facts), &normalise(left), &normalise(right), rounds)?;
    Some(Proof::of_equation(&Equation::chain(left, [equation, Equation::reflexive(right)])))
}

/// The simplifier explores laws that no calculation applies, and may bring the whole claim to `True`.
pub(super) fn by_simplification(prover: &Prover, goal: Goal) -> Option<Proof> {
    if simplest_open_goal(prover, goal).1.as_bool() != Some(true) {
        return None;
    }
    let equation = simplify(prover.theory, goal.claim, prover.hypotheses, Operators::Basic);
    if equation.to.as_bool() != Some(true) {
        return None;
    }
    Some(Proof::after(equation, Proof::known(&Term::bool(true))))
}

/// It is tried once for each goal at the top. With axioms about functions and none of those defined, the solver is
/// all there is to try, so then it comes a round sooner.
pub(super) fn is_due_for_long_search(prover: &Prover, goal: Goal) -> bool {
    if goal.depth != prover.round.get() {
        return false;
    }
    let is_axiomatic = goal.facts.iter().any(is_abstract) && recursive_calls(prover, goal.claim).is_empty();
    goal.depth == if is_axiomatic { 1 } else { 2 }
}

/// The solver with more rounds of lemmas, as a law of groups needs that takes a dozen instances of the axioms.
pub(super) fn by_long_search(prover: &Prover, goal: Goal) -> Option<Proof> {
    finished(prover, &prover.calculated(goal, Reach::Gentle), Effort::LAST_RESORT)
}
