//! Making one quantifier of two that stand side by side.

use super::opened::opened;
use crate::engine::equations::replacing;
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Interval, Monomial, Polynomial, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term};

/// Pairs of quantifiers are looked for only among so many operands.
const MAX_OPERANDS: usize = 12;
/// No more sums than this are gathered.
const MAX_SUMS: usize = 24;

/// A summand with one `Σ` among its factors, as that sum and the other factors.
fn weighted_sum((monomial, coefficient): &(Monomial, Int)) -> Option<(Term, Term)> {
    let (sums, others): (Monomial, Monomial) =
        monomial.iter().cloned().partition(|(atom, _)| atom.has_fold());
    let [(sum, 1)] = &sums[..] else { return None };
    let weight = Polynomial::new(vec![(others, coefficient.clone())]).to_int_term();
    if sum.monoid() == Some(&Monoid::Sum) { Some((sum.clone(), weight)) } else { None }
}

/// Two operands that fold one term over ranges with nothing in common, as one quantifier. One such pair
/// is `⟨ ∏ i : 0 ≤ i < n ∧ P i : f[i] ⟩ * ⟨ ∏ i : 0 ≤ i < n ∧ ¬P i : f[i] ⟩`.
pub(crate) fn joined_ranges(scope: &Scope, whole: &Term) -> Option<Equation> {
    let operands = whole.args();
    if !whole.op().is_associative_commutative() || operands.len() > MAX_OPERANDS {
        return None;
    }
    let joined = |first: usize, second: usize| {
        let (x, y) = (&operands[first], &operands[second]);
        if x.monoid().is_none() || x.op() != y.op() || x.arg(1) != y.arg(1) {
            return None;
        }
        let pair = normalise(&Term::binary(whole.op().clone(), x, y));
        let fold = opened(scope, x).filter(|fold| !y.mentions_any(&fold.dummies))?;
        let mut others = normalise(&y.arg(0).instantiate(&fold.dummies)).conjuncts();
        let (common, only_first): (Vec<_>, Vec<_>) =
            fold.range.conjuncts().into_iter().partition(|part| others.contains(part));
        others.retain(|part| !common.contains(part));
        let [r, p, q] = [common, only_first, others].map(|parts| fold.function(&Term::and(parts)));
        let values = [("R", &r), ("P", &p), ("Q", &q), ("T", &fold.function(&fold.term))];
        let step = scope.by_law(&pair, Role::SplitByCases, Some(fold.monoid), &values)?;
        let rest = operands.iter().filter(|operand| *operand != x && *operand != y).cloned();
        let regrouped = Term::joined(whole.op().clone(), [pair].into_iter().chain(rest));
        Some(Equation::chain(whole, [replacing(&regrouped, step)]).normalised())
    };
    (0..operands.len()).find_map(|second| (0..second).find_map(|first| joined(first, second)))
}

/// One of two quantifiers over one term, split where the other ends, so that the two may cancel. Under
/// `0 ≤ m ≤ n` they do in `⟨ Σ i : 0 ≤ i < n : f[i] ⟩ - ⟨ Σ i : 0 ≤ i < m : f[i] ⟩`.
pub(crate) fn split_at_sibling(scope: &Scope, whole: &Term, folds: &[Term]) -> Option<Equation> {
    let split = |longer: &Term, other: &Term| {
        if longer == other || longer.op() != other.op() || longer.arg(1) != other.arg(1) {
            return None;
        }
        let outer = Interval::of(longer)?;
        let inner = Interval::of(other)?;
        let fold = opened(scope, longer)?;
        let point = match (outer.low == inner.low, outer.high == inner.high) {
            (true, _) => &inner.high,
            (_, true) => &inner.low,
            _ => return None,
        };
        let values = [("a", &outer.low), ("b", point), ("c", &outer.high), ("T", &fold.function(&fold.term))];
        let step = scope.by_law(longer, Role::RangeSplit, Some(fold.monoid), &values)?;
        Some(replacing(whole, step).normalised())
    };
    folds.iter().find_map(|longer| folds.iter().find_map(|other| split(longer, other)))
}

/// The sums over one range as one sum, for each range. So
/// `⟨ Σ i : 0 ≤ i < n : f[i] ⟩ + ⟨ Σ i : 0 ≤ i < n : g[i] ⟩` needs one loop.
pub(crate) fn gathered_sums(scope: &Scope, whole: &Term) -> Option<Equation> {
    if *whole.sort() != Sort::Int || *whole.op() != Op::Add {
        return None;
    }
    let sum = Polynomial::of(whole);
    let parts: Vec<(Term, Term)> = sum.summands().iter().filter_map(weighted_sum).take(MAX_SUMS).collect();
    let gathered = |(x, c): &(Term, Term), (y, d): &(Term, Term)| {
        if x.op() != y.op() || x.arg(0) != y.arg(0) {
            return None;
        }
        let function =
            |fold: &Term, index| Term::new(Op::Lambda(x.op().dummies().into()), [fold.arg(index).clone()]);
        let values =
            [("R", &function(x, 0)), ("T", &function(x, 1)), ("U", &function(y, 1)), ("c", c), ("d", d)];
        let pair = normalise(&c.times(x).plus(&d.times(y)));
        let step = scope.by_law(&pair, Role::Linearity, None, &values)?;
        let regrouped = pair.plus(&sum.minus(&Polynomial::of(&pair)).to_int_term());
        Some(Equation::chain(whole, [Equation::within(&regrouped, 0, Vec::new(), step)]).normalised())
    };
    let step = (0..parts.len())
        .find_map(|second| parts[..second].iter().find_map(|first| gathered(first, &parts[second])))?;
    match gathered_sums(scope, &step.to) {
        Some(rest) => Some(step.then(rest)),
        None => Some(step),
    }
}
