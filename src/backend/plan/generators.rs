//! A quantifier over a range as the generators that would run it.

use crate::engine::{Presenter, implied_bounds};
use crate::notation::functional::{collection, take_bound};
use crate::trusted::term::{Collection, Monoid, Op, Primitive, Sort, Term};

/// The collection that the first of the `open` dummies is drawn from, or `None` if only its sort limits it.
/// A conjunct of the range that says no more than the collection does is removed.
pub(crate) fn take_source(range: &mut Vec<Term>, open: &[Term], monoid: &Monoid) -> Option<Term> {
    let ignores_repeats = matches!(monoid, Monoid::All | Monoid::Any | Monoid::Max | Monoid::Min);
    let draws = |conjunct: &Term| {
        *conjunct.op() == Op::Member
            && *conjunct.arg(0) == open[0]
            && !conjunct.arg(1).mentions_any(open)
            && (ignores_repeats || conjunct.arg(1).sort().collection() == Some(Collection::Set))
    };
    if let Some(place) = range.iter().position(draws) {
        return Some(range.remove(place).arg(1).clone());
    }
    match open[0].sort() {
        Sort::Bool => Some(collection(Collection::List, &Sort::Bool, [false, true].map(Term::bool))),
        Sort::Int => {
            let whole = Term::and(range.clone());
            let implied = |side: usize| {
                let bound = implied_bounds(open, &whole)[side].clone()?;
                Some(Presenter::faithful_to([&whole]).present(&bound))
            };
            let low = take_bound(range, open, false).or_else(|| implied(0))?;
            Some(match take_bound(range, open, true).or_else(|| implied(1)) {
                Some(high) => Term::primitive(Primitive::Range, [low, high]),
                None => Term::primitive(Primitive::From, [low]),
            })
        }
        _ => None,
    }
}
