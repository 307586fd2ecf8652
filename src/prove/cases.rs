//! Methods that distinguish cases.

use super::calculating::Reach;
use super::goals::{Goal, Prover};
use super::recursion::recursive_calls;
use crate::engine::{Landmarks, chosen_branch};
use crate::solver::Effort;
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::kernel::{Inference, Proof};
use crate::trusted::term::{Monoid, Op, Set, Sort, Term};

const MAX_OPEN_TESTS: usize = 3;
const MAX_CONDITIONS: usize = 3;

fn on_condition(prover: &Prover, goal: Goal, condition: &Term) -> Option<Proof> {
    let otherwise = prover.prove_assuming(&condition.negated(), goal)?;
    let then = prover.prove_assuming(condition, goal)?;
    Some(Proof::new(goal.claim, Inference::Cases(condition.clone(), then, otherwise)))
}

pub(super) fn is_equivalence(_: &Prover, Goal { claim, depth, .. }: Goal) -> bool {
    depth > 0
        && *claim.op() == Op::Eq
        && *claim.arg(0).sort() == Sort::Bool
        && (claim.has_fold() || claim.has_call())
}

/// The two ways of `p ≡ q` may need different inductions. In
/// `⟨ ∀ i : 0 ≤ i < n : f[i] ≤ f[i + 1] ⟩ ≡ ⟨ ∀ i j : 0 ≤ i ≤ j ≤ n : f[i] ≤ f[j] ⟩` only one of them needs any.
pub(super) fn by_mutual_implication(prover: &Prover, goal: Goal) -> Option<Proof> {
    let (p, q) = (goal.claim.arg(0), goal.claim.arg(1));
    let both = prover.prove(Goal { claim: &Term::and([p.implies(q), q.implies(p)]), ..goal })?;
    prover.decide(&[], &[both], goal.claim, Effort::GLANCE)
}

fn is_on_built_value(call: &Term) -> bool {
    Landmarks::default().invite(call)
}

pub(super) fn may_have_blocking_test(prover: &Prover, goal: Goal) -> bool {
    goal.claim.has_call()
        && prover.open_tests.get() < MAX_OPEN_TESTS
        && !is_equivalence(prover, goal)
        && recursive_calls(prover, goal.claim).iter().any(is_on_built_value)
}

/// Splits on the test that keeps a call on a built value from being opened, as `x ≤ y` does with
/// `insert x (Cons y ys)`. That is part of the step of an induction, and so takes no depth.
pub(super) fn by_blocking_test(prover: &Prover, goal: Goal) -> Option<Proof> {
    let scope = prover.scope(goal.facts);
    let blocking_test = |call: &Term| {
        let (branch, _) = chosen_branch(&scope, &prover.theory.definitions.unfold(call)?);
        if *branch.op() != Op::Ite {
            return None;
        }
        let test = scope.reduce(branch.arg(0)).to;
        // A test for a constructor calls for an induction.
        let is_on_shape = test.any(&mut |part| matches!(part.op(), Op::Is(_) | Op::Literal(_)));
        if is_on_shape { None } else { Some(test) }
    };
    let calls = recursive_calls(prover, &prover.calculated(goal, Reach::Gentle).residual);
    let test = calls.iter().filter(|call| is_on_built_value(call)).find_map(blocking_test)?;
    prover.open_tests.update(|open| open + 1);
    let proof = on_condition(prover, goal, &test);
    prover.open_tests.update(|open| open - 1);
    proof
}

fn is_existential(term: &Term) -> bool {
    term.monoid() == Some(&Monoid::Any)
}

pub(super) fn leads_from_existence_to_existence(_: &Prover, goal: Goal) -> bool {
    is_existential(goal.claim) && goal.claim.arg(1).has_fold() && goal.facts.iter().any(is_existential)
}

/// Names the witness of an `∃` among the facts, so that an induction can be on it. If some natural number has a
/// property, then there is a least one that has it.
pub(super) fn with_a_witness(prover: &Prover, goal: Goal) -> Option<Proof> {
    let fact = goal.facts.iter().find(|fact| is_existential(fact))?;
    let others = Vec::from_iter(goal.facts.iter().filter(|other| *other != fact).cloned());
    let range = Term::and(fact.args().iter().cloned());
    let general = Term::new(Op::Fold(Monoid::All, fact.op().dummies().into()), [range, goal.claim.clone()]);
    let lemma = prover.for_any(Goal { facts: &others, claim: &general, ..goal })?;
    prover.decide(goal.facts, &[lemma], goal.claim, Effort::GOAL)
}

fn is_alternative(fact: &Term) -> bool {
    *fact.op() == Op::Or && !fact.arg(0).has_fold()
}

pub(super) fn may_have_condition(_: &Prover, goal: Goal) -> bool {
    // Calculation may bring a condition out of a call or a collection.
    let mut may_hold_one = |part: &Term| *part.op() == Op::Select || condition_of(part).is_some();
    let Goal { facts, claim, .. } = goal;
    claim.has_fold()
        || claim.has_call()
        || claim.has_collection()
        || claim.any(&mut may_hold_one)
        || facts.iter().any(is_alternative)
}

/// What must be known before a law can take the term apart.
fn condition_of(term: &Term) -> Option<Term> {
    if !term.is_closed() {
        return None;
    }
    match (term.op(), term.args()) {
        (Op::Fold(Monoid::Max | Monoid::Min, _), [_, body])
            if let [factor, _] = body.operands(&Op::Mul)
                && factor.is_closed() =>
        {
            Some(Term::int(0).at_most(factor))
        }
        (Op::Fold(..), _) => Interval::of(term).map(|interval| interval.low.less_than(&interval.high)),
        (Op::Ite | Op::Indicator, [condition, ..]) => Some(condition.clone()),
        (Op::Max | Op::Min, [a, b, ..]) => Some(a.at_most(b)),
        (Op::Abs, [a]) | (Op::Pow, [_, a]) => Some(Term::int(0).at_most(a)),
        (Op::Div | Op::Mod, [_, divisor]) => Some(Term::int(0).less_than(divisor)),
        _ => None,
    }
}

/// Splits on whether a range is empty, or on a condition that stands in the way of a law, as `m ≤ n` does in
/// `⟨ Σ i : 0 ≤ i < m ↑ n : T ⟩ + ⟨ Σ i : 0 ≤ i < m ↓ n : T ⟩ = ⟨ Σ i : 0 ≤ i < m : T ⟩ + ⟨ Σ i : 0 ≤ i < n : T ⟩`.
pub(super) fn by_cases(prover: &Prover, goal: Goal) -> Option<Proof> {
    let mut conditions = Set::default();
    prover.calculated(goal, Reach::Aligned).residual.walk(&mut |part| {
        if let Some(condition) = condition_of(part) {
            conditions.insert(normalise(&condition));
        }
        true
    });
    conditions.extend(goal.facts.iter().filter(|fact| is_alternative(fact)).map(|fact| fact.arg(0).clone()));
    let scope = prover.scope(goal.facts);
    let is_known = |case: &Term| scope.prove(case, Effort::GLANCE).is_some();
    let open = conditions.iter().filter(|condition| !is_known(condition) && !is_known(&condition.negated()));
    open.take(MAX_CONDITIONS).find_map(|condition| on_condition(prover, goal.deeper(), condition))
}
