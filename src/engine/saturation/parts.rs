//! The parts of a term that saturation looks at.

use super::egraph::is_leaf;
use crate::trusted::term::{Op, Set, Term};

const LONG_SUM: usize = 60;
const MAX_ATOMS: usize = 24;
const MAX_FOLDS: usize = 12;

/// The operands, but of a long sum its summands: to visit each of its beginnings would take quadratic time.
pub(super) fn parts(term: &Term) -> Vec<&Term> {
    let is_long_sum = |sum: &Term| matches!(sum.op(), Op::Add | Op::Sub) && sum.size() > LONG_SUM;
    let mut rest = term;
    let mut found = Vec::new();
    while is_long_sum(rest) && is_long_sum(rest.arg(0)) {
        found.extend(rest.args()[1..].iter().rev());
        rest = rest.arg(0);
    }
    rest.args().iter().chain(found.into_iter().rev()).collect()
}

/// The operands of a normal term, and the summands and factors of those.
pub(super) fn atoms(term: &Term) -> Set<Term> {
    let mut found = Set::default();
    if is_leaf(term) {
        return found;
    }
    for operand in term.args() {
        operand.walk(&mut |part| {
            let is_polynomial = matches!(part.op(), Op::Add | Op::Mul | Op::Not)
                || *part.op() == Op::Pow && part.arg(1).as_int().is_some()
                || *part.op() == Op::Select && part.sort().signature().is_some();
            if part.as_int().is_none() && found.len() < MAX_ATOMS {
                found.insert(part.clone());
            }
            is_polynomial
        });
    }
    found
}

/// The quantifiers that stand inside no other.
pub(super) fn folds(term: &Term) -> Vec<Term> {
    let mut found = Set::default();
    term.walk(&mut |part| {
        if part.monoid().is_some() {
            found.insert(part.clone());
        }
        part.has_fold() && !is_leaf(part)
    });
    found.into_iter().take(MAX_FOLDS).collect()
}

pub(super) fn without_operand(term: &Term, place: usize) -> Term {
    let operands = term.args();
    Term::joined(term.op().clone(), [&operands[..place], &operands[place + 1..]].concat())
}
