//! Methods that drop a fact which stands in the way.

use super::goals::{Goal, Prover};
use crate::engine::solutions;
use crate::solver::Effort;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Proof, Why};
use crate::trusted::term::{Op, Sort, Term};

fn has_fold_or_call(term: &Term) -> bool {
    term.has_fold() || term.has_call()
}

fn equations(facts: &[Term]) -> impl Iterator<Item = &Term> {
    facts.iter().filter(|fact| *fact.op() == Op::Eq)
}

/// What is left of a goal that has lost a fact is no fair account of what is left of the claim.
fn prove_unrecorded(prover: &Prover, goal: Goal) -> Option<Proof> {
    let recorded = prover.first_open_goal.borrow().clone();
    let proof = prover.prove(goal);
    prover.first_open_goal.replace(recorded);
    proof
}

pub(super) fn equates_folds_or_calls(_: &Prover, goal: Goal) -> bool {
    *goal.claim.op() == Op::Eq && has_fold_or_call(goal.claim)
}

/// Where the claim and a fact equate two things with one term, as in a tail invariant, that term can go. From
/// `r * fact n = fact N`, the claim `r * n * fact (n - 1) = fact N` becomes `r * n * fact (n - 1) = r * fact n`.
pub(super) fn without_common_side(prover: &Prover, goal: Goal) -> Option<Proof> {
    let sides = goal.claim.args();
    for fact in equations(goal.facts) {
        for (atom, value) in solutions(fact) {
            if !has_fold_or_call(&atom) || !has_fold_or_call(&value) {
                continue;
            }
            let side = match [0, 1].map(|side| normalise(&sides[side]) == atom) {
                [true, false] => 0,
                [false, true] => 1,
                _ => continue,
            };
            let by_fact = Equation::new(&atom, &value, Why::Fact(Proof::known(fact)));
            let step =
                Equation::within(goal.claim, side, Vec::new(), Equation::chain(&sides[side], [by_fact]));
            let others = Vec::from_iter(goal.facts.iter().filter(|other| *other != fact).cloned());
            let rest = prove_unrecorded(prover, Goal { facts: &others, claim: &step.to, ..goal })?;
            return Some(Proof::after(step, rest));
        }
    }
    None
}

/// A variable of the claim, and the extremum that a fact equates it with.
fn named_extremum(goal: Goal) -> Option<(Term, Term)> {
    let is_name = |(name, value): &(Term, Term)| {
        name.as_var().is_some()
            && *value.sort() == Sort::Extended
            && !value.mentions(name)
            && goal.claim.mentions(name)
            && may_be_infinite(name, goal.claim)
    };
    equations(goal.facts).filter(|fact| fact.has_fold()).flat_map(solutions).find(is_name)
}

pub(super) fn names_an_extremum(_: &Prover, goal: Goal) -> bool {
    named_extremum(goal).is_some()
}

/// The `m` of `m = ⟨ ↑ i : 0 ≤ i < n : f[i] ⟩` ties an induction on `n` down. It cannot simply be eliminated, for
/// the extremum may be infinite and `m` may not.
pub(super) fn without_named_extremum(prover: &Prover, goal: Goal) -> Option<Proof> {
    let (name, value) = named_extremum(goal)?;
    let others = Vec::from_iter(goal.facts.iter().filter(|fact| !fact.mentions(&name)).cloned());
    let general = goal.claim.substitute(&[(name, value)]);
    let lemma = prove_unrecorded(prover, Goal { facts: &others, claim: &general, ..goal })?;
    prover.decide(goal.facts, &[lemma], goal.claim, Effort::GOAL)
}

/// Whether the term is well sorted with `∞` in the variable's place.
fn may_be_infinite(variable: &Term, term: &Term) -> bool {
    if term == variable || !term.mentions(variable) {
        return true;
    }
    let allows = term.op().is_comparison()
        || term.op().is_ring()
        || term.op().is_extremum()
        || term.op().is_connective();
    allows && term.args().iter().all(|operand| may_be_infinite(variable, operand))
}
