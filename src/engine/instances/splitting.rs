//! Taking a term off a range or a factor off a power, which is done only toward a landmark.

use super::opened::{Opened, opened, with_range};
use crate::engine::polynomials::linear_in;
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Op, Term, number};

/// Takes a term off a range: off `⟨ Σ i : 0 ≤ i < n + 1 : f[i] ⟩` where the problem also has
/// `⟨ Σ i : 0 ≤ i < n : f[i] ⟩`.
pub(crate) fn split_toward_landmark(scope: &Scope, whole: &Term) -> Option<Equation> {
    let landmarks = &scope.shared.strategy.landmarks;
    if !landmarks.have_bounds() {
        return None;
    }
    // A range of one point or none has laws of its own.
    if Interval::of(whole).and_then(Interval::literal_length).is_some_and(|length| length <= Int::ONE) {
        return None;
    }
    let fold = opened(scope, whole)?;
    let split = |bound: &Term| {
        let mut mentioned = fold.dummies.iter().filter(|dummy| bound.mentions(dummy));
        let dummy = mentioned.next()?;
        if mentioned.next().is_some() || *bound.op() != Op::Le {
            return None;
        }
        let (coefficient, rest) = linear_in(dummy, bound)?;
        if !number::magnitude(&coefficient).is_one()
            || !landmarks.is_past_bound(whole.op(), coefficient.is_one(), &rest)
        {
            return None;
        }
        let edge = rest.scaled(&-&coefficient).to_int_term();
        match Interval::of(whole) {
            Some(interval) => split_interval(scope, &fold, &interval, coefficient.is_one()),
            None => split_at_edge(scope, &fold, bound, dummy, &edge, coefficient.is_one()),
        }
    };
    fold.range.conjuncts().iter().find_map(split)
}

/// Takes a factor off `x ^ (n + 1)` where the problem also has `x ^ n`.
pub(crate) fn factor_toward_landmark(scope: &Scope, power: &Term) -> Option<Equation> {
    if !scope.shared.strategy.landmarks.is_past_power(power) {
        return None;
    }
    let base = power.arg(0);
    let n = normalise(&power.arg(1).minus(&Term::int(1)));
    scope.by_law(power, Role::OneMoreFactor, None, &[("x", base), ("n", &n)])
}

/// Takes off the last term, or else the first.
pub(super) fn split_interval(
    scope: &Scope,
    fold: &Opened,
    interval: &Interval,
    is_upper: bool,
) -> Option<Equation> {
    let last = normalise(&interval.high.minus(&Term::int(1)));
    let (role, b) = if is_upper { (Role::LastTerm, &last) } else { (Role::FirstTerm, &interval.high) };
    scope.by_law(
        fold.whole,
        role,
        Some(fold.monoid),
        &[("a", &interval.low), ("b", b), ("T", &fold.function(&fold.term))],
    )
}

/// For several dummies or a filter: the dummy is at the edge of its range, or inside.
fn split_at_edge(
    scope: &Scope,
    fold: &Opened,
    bound: &Term,
    dummy: &Term,
    edge: &Term,
    is_upper: bool,
) -> Option<Equation> {
    let inside = if is_upper { dummy.less_than(edge) } else { edge.less_than(dummy) };
    let others = Term::and(fold.range.conjuncts().into_iter().filter(|conjunct| conjunct != bound));
    let [r, p, q, t] = [&others, &inside, &dummy.equals(edge), &fold.term].map(|part| fold.function(part));
    let start = with_range(scope, fold, &Term::and([others, Term::or([inside, dummy.equals(edge)])]))?;
    let values = [("R", &r), ("P", &p), ("Q", &q), ("T", &t)];
    let split = scope.by_law(&start.to, Role::SplitByCases, Some(fold.monoid), &values)?;
    Some(start.then(split))
}
