//! Ranges of the form `low ≤ i < high`.

use super::{Polynomial, difference};
use crate::trusted::term::{Int, Op, Sort, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: Term,
    /// The first value past the range.
    pub high: Term,
}

/// What a normal inequality says of `dummy`, if it is `low ≤ dummy` (false) or `dummy < high` (true).
pub(crate) fn bound_on(dummy: &Term, comparison: &Term) -> Option<(bool, Term)> {
    if *comparison.op() != Op::Le || comparison.args().iter().any(|side| *side.sort() != Sort::Int) {
        return None;
    }
    let (with_dummy, rest) =
        difference(comparison).partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
    match i8::try_from(with_dummy.coefficient(&[(dummy.clone(), 1)])).ok()? {
        _ if with_dummy.summands().len() != 1 => None,
        1 => Some((true, Polynomial::constant(1).minus(&rest).to_int_term())),
        -1 => Some((false, rest.to_int_term())),
        _ => None,
    }
}

impl Interval {
    /// `high - low`, if that is a literal.
    pub fn literal_length(self) -> Option<Int> {
        Polynomial::of(&self.high).minus(&Polynomial::of(&self.low)).as_constant()
    }

    /// The range of a normal quantifier, if it has one dummy and no more than a bound on each side.
    pub fn of(fold: &Term) -> Option<Interval> {
        fold.monoid()?;
        let ([dummy], Op::And, [first, second]) = (fold.op().dummies(), fold.arg(0).op(), fold.arg(0).args())
        else {
            return None;
        };
        let dummy = Term::var("~", dummy.sort.clone());
        let bound = |conjunct: &Term| {
            bound_on(&dummy, &super::normalise(&conjunct.instantiate(std::slice::from_ref(&dummy))))
        };
        match (bound(first)?, bound(second)?) {
            ((false, low), (true, high)) | ((true, high), (false, low)) => Some(Interval { low, high }),
            _ => None,
        }
    }
}
