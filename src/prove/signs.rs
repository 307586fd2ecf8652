//! Lemmas that a recursive function is positive, or not negative, where it ends.

use super::conjectures::conjecture;
use super::goals::{Goal, Prover, extended, with_lemmas};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::Proof;
use crate::trusted::term::{Op, Set, Sort, Term};

const MAX_FUNCTIONS: usize = 4;

pub(super) fn applies(_: &Prover, goal: Goal) -> bool {
    goal.depth > 0
        && goal.terms().any(Term::has_call)
        && normalise(&goal.formula()).any(&mut Term::compares_integers)
}

/// `n ≥ 0 ⇒ fact n ≤ fact (n + 1)` needs `fact n ≥ 0`.
pub(super) fn with_signs(prover: &Prover, goal: Goal) -> Option<Proof> {
    let mut functions = Set::default();
    goal.formula().walk(&mut |part| {
        if let Op::Defined(_) = part.op() {
            functions.insert(part.clone());
        }
        part.has_call()
    });
    let signs =
        Vec::from_iter(functions.iter().take(MAX_FUNCTIONS).filter_map(|function| sign(prover, function)));
    if signs.is_empty() {
        return None;
    }
    let proof = with(prover, goal, &signs)?;
    // One sign is mostly enough, and makes a shorter proof.
    if signs.len() > 1
        && let Some(shorter) = signs.chunks(1).find_map(|sign| with(prover, goal, sign))
    {
        return Some(shorter);
    }
    Some(proof)
}

fn with(prover: &Prover, goal: Goal, signs: &[Proof]) -> Option<Proof> {
    let mut facts = goal.facts.to_vec();
    for sign in signs {
        facts = extended(&facts, &sign.claim);
    }
    Some(with_lemmas(signs.to_vec(), prover.prove(Goal { facts: &facts, ..goal })?))
}

fn sign(prover: &Prover, function: &Term) -> Option<Proof> {
    let Op::Defined(name) = function.op() else { return None };
    if !prover.theory.is_recursive(name) {
        return None;
    }
    let termination = prover.theory.termination(name)?;
    let (mut call, mut variables) = (function.clone(), Vec::new());
    for parameter in &termination.parameters {
        let variable = Term::var(parameter.as_var()?.clone(), call.sort().signature()?.0);
        call = call.applied([variable.clone()]);
        variables.push(variable);
    }
    if *call.sort() != Sort::Int {
        return None;
    }
    let domain = termination.domain_at(&variables)?;
    [1, 0].into_iter().find_map(|least| {
        let claim = Term::int(least).at_most(&call);
        conjecture(prover, &variables, &domain, Goal { facts: &[], claim: &claim, depth: 0 })
    })
}
