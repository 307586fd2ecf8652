//! Smaller terms that a term may equal, for the solver to confirm when the laws have no more to offer.

use super::candidates::candidates;
use super::parts::{folds, without_operand};
use crate::engine::present::Operators;
use crate::engine::scope::Scope;
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::term::{Op, Set, Sort, Term};

const MAX_OPERANDS: usize = 4;

/// The likeliest first. Small terms are enumerated only where the term's `leaves` are given.
pub(super) fn guesses(
    scope: &Scope,
    term: &Term,
    leaves: Option<&Set<Term>>,
    operators: Operators,
) -> Vec<Term> {
    let enumerated = match leaves {
        Some(leaves) => candidates(scope, term, leaves, operators),
        None => Vec::new(),
    };
    let mut found = Vec::new();
    if term.has_fold() {
        if *term.sort() == Sort::Bool {
            found.extend([true, false].map(Term::bool));
            found.extend(tests_of_emptiness(term));
        }
        found.extend(with_one_operand_less(term));
    }
    found.extend(enumerated);
    found
}

/// A formula about an extremum may say only whether its range is empty, as
/// `⟨ ∃ i : 0 ≤ i < n : ⟨ ∀ j : 0 ≤ j < n : f[j] ≤ f[i] ⟩ ⟩` does once it is written with maxima.
fn tests_of_emptiness(formula: &Term) -> Vec<Term> {
    let extremum = folds(formula).into_iter().find(|fold| *fold.sort() == Sort::Extended);
    match extremum.and_then(|fold| Interval::of(&normalise(&fold))) {
        Some(Interval { low, high, .. }) => vec![low.less_than(&high), high.at_most(&low)],
        None => Vec::new(),
    }
}

/// An operand of `∧ ∨ ↑ ↓` may be one of the terms of a quantifier beside it, as it is in
/// `f[k] ↑ ⟨ ↑ i : 0 ≤ i < n : f[i] ⟩` under `0 ≤ k < n`.
fn with_one_operand_less(term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    if !term.op().is_lattice() || term.args().len() > MAX_OPERANDS {
        return found;
    }
    for (place, operand) in term.args().iter().enumerate() {
        if !operand.has_fold() && operand.any(&mut |part| *part.op() == Op::Select) {
            found.push(without_operand(term, place));
        }
    }
    found
}
