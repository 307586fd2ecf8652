//! Proving a claim, or finding values that break it.
//!
//! Every language comes in by [`discharge`], which puts the problems of an obligation to the table of `methods`.
//! Only the kernel says `Proved`, and only the evaluator says `Refuted`; the searches here are not trusted.

mod backwards;
mod calculating;
mod cases;
mod collections;
mod conjectures;
mod counterexample;
mod credits;
mod determined;
mod direct;
mod elimination;
mod ending;
mod forgetting;
mod goals;
mod induction;
mod measures;
mod methods;
mod obligation;
mod recursion;
mod relevance;
mod residues;
mod schedule;
mod search;
mod shrinking;
mod signs;
mod unrolling;
mod verdict;

pub(crate) use crate::solver::{Budget, MethodSet, Stop, Theory};
pub(crate) use counterexample::{Counterexample, Thoroughness};
pub(crate) use methods::{method_names, methods_named};
pub(crate) use obligation::{Obligation, Problem};
pub(crate) use schedule::{discharge, prove, refute};
pub(crate) use verdict::{Proved, Verdict};

use crate::engine::Admission;
use crate::solver::{Decision, Effort, decide};
use crate::trusted::kernel;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Op, Term};

/// A claim of the form `p ⇒ q ⇒ r` as what it assumes and what it concludes.
fn split_implications(claim: &Term) -> (Vec<Term>, &Term) {
    let (mut assumed, mut rest) = (Vec::new(), claim);
    while let (Op::Implies, [antecedent, consequent]) = (rest.op(), rest.args())
        && consequent.as_bool().is_none()
    {
        assumed.push(antecedent.clone());
        rest = consequent;
    }
    (assumed, rest)
}

/// What a claim of the form `p ⇒ q ⇒ r` assumes.
pub(crate) fn antecedents(claim: &Term) -> Vec<Term> {
    split_implications(claim).0
}

/// Whether a brief search finds that the hypotheses cannot all hold.
pub(crate) fn are_contradictory(theory: &Theory, hypotheses: &[Term]) -> bool {
    if hypotheses.is_empty() {
        return false;
    }
    let is_absurd = || {
        let absurdity = Term::and(Admission::new(theory, &|_, _| false).among(hypotheses)).negated();
        match decide(theory, &[], &absurdity, Effort::CONDITION) {
            Decision::Proved(proof) => kernel::check(&proof, &absurdity, &[], theory.definitions).is_ok(),
            _ => false,
        }
    };
    within(theory.budget.cutoff, is_absurd).unwrap_or(false)
}
