//! What a `∀` or an `∃` asks of values, for both ways of choosing instances.

use crate::trusted::arith::normalise;
use crate::trusted::kernel::Literal;
use crate::trusted::term::{Monoid, Sort, Term};

/// Whether the literal says something of all values, if it is a `∀` or `∃` at all.
pub(super) fn is_universal(literal: &Literal) -> Option<bool> {
    match literal.atom.monoid()? {
        Monoid::All => Some(literal.is_positive),
        Monoid::Any => Some(!literal.is_positive),
        _ => None,
    }
}

/// Whether a quantifier has a dummy that is neither an integer nor a Boolean.
pub(crate) fn is_abstract(quantifier: &Term) -> bool {
    quantifier.op().dummies().iter().any(|dummy| !matches!(dummy.sort, Sort::Int | Sort::Bool))
}

/// Variables for the dummies, and the normal formula that makes them break a `∀` or meet an `∃`.
pub(super) fn exception(quantifier: &Term) -> (Vec<Term>, Term) {
    let dummies =
        (0..).zip(quantifier.op().dummies()).map(|(n, dummy)| Term::var(format!("~{n}"), dummy.sort.clone()));
    let dummies: Vec<Term> = dummies.collect();
    let [range, term] = [0, 1].map(|index| quantifier.arg(index).instantiate(&dummies));
    let term = if quantifier.monoid() == Some(&Monoid::All) { term.negated() } else { term };
    (dummies, normalise(&Term::and([range, term])))
}

/// Every sort has a value, so any name will do.
pub(super) fn some_value(sort: &Sort) -> Term {
    match sort {
        Sort::Int => Term::int(0),
        Sort::Bool => Term::bool(false),
        _ => Term::var(format!("some {sort}"), sort.clone()),
    }
}
