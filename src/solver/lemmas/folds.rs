//! Lemmas that relate sums, products and counts to one another, chosen by their bounds in the model.

use super::lemmas::{Attempt, Effort};
use crate::laws::Role;
use crate::trusted::arith::Interval;
use crate::trusted::kernel::Proof;
use crate::trusted::law::is_finite;
use crate::trusted::term::{Int, Monoid, Op, Term};

/// One operand of a binder, as a function of its dummies.
fn function(fold: &Term, index: usize) -> Term {
    Term::new(Op::Lambda(fold.op().dummies().into()), [fold.arg(index).clone()])
}

struct Placed<'a> {
    fold: &'a Term,
    monoid: &'a Monoid,
    /// With the values of its ends in the model.
    interval: Option<(Interval, Int, Int)>,
}

impl Attempt<'_> {
    pub(super) fn fold_lemmas(&self) -> Vec<Proof> {
        let placed = |fold| {
            let monoid = Term::monoid(fold)
                .filter(|m| !matches!(m, Monoid::All | Monoid::Any | Monoid::Max | Monoid::Min))?;
            let valued = |own: Interval| {
                let (low, high) = (self.solver.value(&own.low)?, self.solver.value(&own.high)?);
                Some((own, low, high))
            };
            Some(Placed { fold, monoid, interval: Interval::of(fold).and_then(valued) })
        };
        let folds: Vec<Placed> = self.solver.terms.iter().filter_map(placed).take(16).collect();
        let mut lemmas = Vec::new();
        for own in &folds {
            lemmas.extend(self.single_point(own));
            lemmas.extend(self.signs(own).into_iter().flatten());
            for other in
                folds.iter().filter(|other| other.fold != own.fold && other.fold.op() == own.fold.op())
            {
                lemmas.extend(self.comparison(own, other));
                lemmas.extend(self.split(own, other));
            }
        }
        lemmas.extend(self.solver.terms.iter().filter_map(|term| self.attained_extremum(term)));
        lemmas.retain(|lemma| self.is_wanted(lemma));
        lemmas
    }

    /// Over a range that may be endless, an extremum is known only once it is seen to be reached.
    fn attained_extremum(&self, fold: &Term) -> Option<Proof> {
        let role = match fold.op() {
            Op::Fold(_, dummies) if dummies.len() != 1 => return None,
            Op::Fold(Monoid::Max, dummies) if !is_finite(fold.arg(0), dummies) => Role::AttainedMaximum,
            Op::Fold(Monoid::Min, dummies) if !is_finite(fold.arg(0), dummies) => Role::AttainedMinimum,
            _ => return None,
        };
        self.theory.lemma(role, None, &[("R", &function(fold, 0)), ("T", &function(fold, 1))])
    }

    fn single_point(&self, own: &Placed) -> Option<Proof> {
        let (interval, ..) = own.interval.as_ref().filter(|(_, low, high)| high - low == Int::ONE)?;
        let values = [("a", &interval.low), ("b", &interval.high), ("T", &function(own.fold, 1))];
        self.theory.lemma(Role::RangeOfOnePoint, Some(own.monoid), &values)
    }

    /// These ask a question of every term of every sum, so only a long search can afford them.
    fn signs(&self, own: &Placed) -> Option<Vec<Proof>> {
        (*own.monoid == Monoid::Sum && self.effort.rounds > Effort::GOAL.rounds).then_some(())?;
        let [r, t] = [0, 1].map(|index| function(own.fold, index));
        let roles = [Role::SumOfNaturals, Role::SumOfNegatives, Role::TermOfSum];
        Some(
            roles
                .into_iter()
                .filter_map(|role| self.theory.lemma(role, None, &[("R", &r), ("T", &t)]))
                .collect(),
        )
    }

    fn comparison(&self, own: &Placed, other: &Placed) -> Option<Proof> {
        if let (Some((_, low, high)), Some((_, other_low, other_high))) = (&own.interval, &other.interval)
            && (low != other_low || high != other_high || high <= low)
        {
            return None;
        }
        (self.solver.key(own.fold)? < self.solver.key(other.fold)?).then_some(())?;
        let [r, t, s, u] =
            [(other, 0), (other, 1), (own, 0), (own, 1)].map(|(placed, index)| function(placed.fold, index));
        let values = [("R", &r), ("T", &t), ("S", &s), ("U", &u)];
        match own.monoid {
            Monoid::Sum if r == s => {
                self.theory.lemma(Role::MonotonicSum, None, &[("R", &r), ("T", &t), ("U", &u)])
            }
            Monoid::Sum => self.theory.lemma(Role::ComparisonOfSums, None, &values),
            Monoid::Count => self.theory.lemma(Role::MonotonicCount, None, &values),
            monoid => self.theory.lemma(Role::EqualTerms, Some(monoid), &values),
        }
    }

    /// Splits a range where another over the same term starts or ends.
    fn split(&self, own: &Placed, other: &Placed) -> Option<Proof> {
        let ((interval, low, high), (inner, inner_low, inner_high)) =
            (own.interval.as_ref()?, other.interval.as_ref()?);
        let is_near = |a: &Int, b: &Int| *a == b + Int::ONE;
        let is_alike = own.fold.arg(1) == other.fold.arg(1);
        let point = match (low == inner_low, high == inner_high) {
            (true, false)
                if low < inner_high && inner_high < high && (is_alike || is_near(high, inner_high)) =>
            {
                &inner.high
            }
            (false, _) if low < inner_low && inner_low < high && (is_alike || is_near(inner_low, low)) => {
                &inner.low
            }
            _ => return None,
        };
        let values =
            [("a", &interval.low), ("b", point), ("c", &interval.high), ("T", &function(own.fold, 1))];
        self.theory.lemma(Role::RangeSplit, Some(own.monoid), &values)
    }
}
