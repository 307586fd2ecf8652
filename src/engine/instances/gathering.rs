//! Making one quantifier of two that stand side by side.

use super::{Scope, replacing};
use crate::laws::Role;
use crate::trusted::arith::{Interval, Monomial, Polynomial, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term};

/// A summand with one `Σ` among its factors, as that sum and the other factors.
fn weighted_sum((monomial, coefficient): &(Monomial, Int)) -> Option<(Term, Term)> {
    let (sums, others): (Monomial, Monomial) =
        monomial.iter().cloned().partition(|(atom, _)| atom.has_fold());
    let [(sum, 1)] = &sums[..] else { return None };
    let weight = Polynomial::new(vec![(others, coefficient.clone())]).to_int_term();
    (sum.monoid() == Some(&Monoid::Sum)).then(|| (sum.clone(), weight))
}

impl Scope<'_> {
    /// Two operands that fold one term over ranges with nothing in common, as one quantifier.
    pub(super) fn joined_ranges(&self, whole: &Term) -> Option<Equation> {
        let operands =
            Some(whole.args()).filter(|own| whole.op().is_associative_commutative() && own.len() <= 12)?;
        let joined = |first: usize, second: usize| {
            let (x, y) = (&operands[first], &operands[second]);
            (x.monoid().is_some() && x.op() == y.op() && x.arg(1) == y.arg(1)).then_some(())?;
            let pair = normalise(&Term::binary(whole.op().clone(), x, y));
            let fold = self.opened(x).filter(|fold| !y.mentions_any(&fold.dummies))?;
            let mut others = normalise(&y.arg(0).instantiate(&fold.dummies)).conjuncts();
            let (common, own): (Vec<_>, Vec<_>) =
                fold.range.conjuncts().into_iter().partition(|part| others.contains(part));
            others.retain(|part| !common.contains(part));
            let [r, p, q] = [common, own, others].map(|parts| fold.function(&Term::and(parts)));
            let values = [("R", &r), ("P", &p), ("Q", &q), ("T", &fold.function(&fold.term))];
            let step = self.by_law(&pair, Role::SplitByCases, Some(fold.monoid), &values)?;
            let rest = operands.iter().filter(|own| *own != x && *own != y).cloned();
            let regrouped = Term::joined(whole.op().clone(), [pair].into_iter().chain(rest));
            Some(Equation::chain(whole, [replacing(&regrouped, step)]).normalised())
        };
        (0..operands.len()).find_map(|second| (0..second).find_map(|first| joined(first, second)))
    }

    /// One of two quantifiers over one term, split where the other ends, so that the two may cancel.
    pub(super) fn split_at_sibling(&self, whole: &Term, folds: &[Term]) -> Option<Equation> {
        let split = |own: &Term, other: &Term| {
            (own != other && own.op() == other.op() && own.arg(1) == other.arg(1)).then_some(())?;
            let (outer, inner, fold) = (Interval::of(own)?, Interval::of(other)?, self.opened(own)?);
            let point = match (outer.low == inner.low, outer.high == inner.high) {
                (true, _) => &inner.high,
                (_, true) => &inner.low,
                _ => return None,
            };
            let values =
                [("a", &outer.low), ("b", point), ("c", &outer.high), ("T", &fold.function(&fold.term))];
            Some(
                replacing(whole, self.by_law(own, Role::RangeSplit, Some(fold.monoid), &values)?)
                    .normalised(),
            )
        };
        folds.iter().find_map(|own| folds.iter().find_map(|other| split(own, other)))
    }

    /// The sums over one range as one sum, for each range.
    pub(super) fn gathered_sums(&self, whole: &Term) -> Option<Equation> {
        let sum = (*whole.sort() == Sort::Int && *whole.op() == Op::Add).then(|| Polynomial::of(whole))?;
        let parts: Vec<(Term, Term)> = sum.summands().iter().filter_map(weighted_sum).take(24).collect();
        let gathered = |(x, c): &(Term, Term), (y, d): &(Term, Term)| {
            (x.op() == y.op() && x.arg(0) == y.arg(0)).then_some(())?;
            let function = |fold: &Term, index| {
                Term::new(Op::Lambda(x.op().dummies().into()), [fold.arg(index).clone()])
            };
            let values =
                [("R", &function(x, 0)), ("T", &function(x, 1)), ("U", &function(y, 1)), ("c", c), ("d", d)];
            let pair = normalise(&c.times(x).plus(&d.times(y)));
            let step = self.by_law(&pair, Role::Linearity, None, &values)?;
            let regrouped = pair.plus(&sum.minus(&Polynomial::of(&pair)).to_int_term());
            Some(Equation::chain(whole, [Equation::within(&regrouped, 0, Vec::new(), step)]).normalised())
        };
        let step = (0..parts.len())
            .find_map(|second| parts[..second].iter().find_map(|first| gathered(first, &parts[second])))?;
        Some(self.gathered_sums(&step.to).map_or(step.clone(), |rest| step.then(rest)))
    }
}
