//! Lemmas that relate sums, products and counts to one another, chosen by their bounds in the model.

use crate::laws::Role;
use crate::solver::attempt::Attempt;
use crate::trusted::arith::Interval;
use crate::trusted::kernel::Proof;
use crate::trusted::law::is_finite;
use crate::trusted::term::{Int, Monoid, Op, Term};

/// Every pair is looked at, so only among so many.
const MAX_FOLDS: usize = 16;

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

pub(crate) fn fold_lemmas(attempt: &Attempt) -> Vec<Proof> {
    let place = |fold| {
        let monoid = Term::monoid(fold)
            .filter(|m| !matches!(m, Monoid::All | Monoid::Any | Monoid::Max | Monoid::Min))?;
        let valued = |interval: Interval| {
            let low = attempt.solver.value(&interval.low)?;
            let high = attempt.solver.value(&interval.high)?;
            Some((interval, low, high))
        };
        Some(Placed { fold, monoid, interval: Interval::of(fold).and_then(valued) })
    };
    let folds: Vec<Placed> = attempt.solver.terms.iter().filter_map(place).take(MAX_FOLDS).collect();
    let mut lemmas = Vec::new();
    for placed in &folds {
        lemmas.extend(single_point(attempt, placed));
        lemmas.extend(signs(attempt, placed));
        for other in
            folds.iter().filter(|other| other.fold != placed.fold && other.fold.op() == placed.fold.op())
        {
            lemmas.extend(comparison(attempt, placed, other));
            lemmas.extend(split(attempt, placed, other));
        }
    }
    lemmas.extend(attempt.solver.terms.iter().filter_map(|term| attained_extremum(attempt, term)));
    lemmas.retain(|lemma| attempt.is_wanted(lemma));
    lemmas
}

/// Over a range that may be endless, an extremum is known only once it is seen to be reached. This is for
/// `⟨ ↓ i : 0 ≤ i : i * i ⟩ = 0`.
fn attained_extremum(attempt: &Attempt, fold: &Term) -> Option<Proof> {
    let role = match fold.op() {
        Op::Fold(_, dummies) if dummies.len() != 1 => return None,
        Op::Fold(Monoid::Max, dummies) if !is_finite(fold.arg(0), dummies) => Role::AttainedMaximum,
        Op::Fold(Monoid::Min, dummies) if !is_finite(fold.arg(0), dummies) => Role::AttainedMinimum,
        _ => return None,
    };
    attempt.theory.lemma(role, None, &[("R", &function(fold, 0)), ("T", &function(fold, 1))])
}

/// For a range that has one point in the model, as in `n = m + 1 ⇒ ⟨ Σ i : m ≤ i < n : f[i] ⟩ = f[m]`.
fn single_point(attempt: &Attempt, placed: &Placed) -> Option<Proof> {
    let (interval, ..) = placed.interval.as_ref().filter(|(_, low, high)| high - low == Int::ONE)?;
    let values = [("a", &interval.low), ("b", &interval.high), ("T", &function(placed.fold, 1))];
    attempt.theory.lemma(Role::RangeOfOnePoint, Some(placed.monoid), &values)
}

/// These show that a sum of naturals is 0 only if each `f[i]` in it is. They ask a question of every term of
/// every sum, so only a long search can afford them.
fn signs(attempt: &Attempt, placed: &Placed) -> Vec<Proof> {
    if *placed.monoid != Monoid::Sum || !attempt.effort.is_long() {
        return Vec::new();
    }
    let [r, t] = [0, 1].map(|index| function(placed.fold, index));
    let roles = [Role::SumOfNaturals, Role::SumOfNegatives, Role::TermOfSum];
    roles.into_iter().filter_map(|role| attempt.theory.lemma(role, None, &[("R", &r), ("T", &t)])).collect()
}

/// For two quantifiers that the model makes differ over the same range, as it must to deny
/// `⟨ Σ i : 0 ≤ i < n : f[i] ⟩ ≤ ⟨ Σ i : 0 ≤ i < n : f[i] ↑ g[i] ⟩`.
fn comparison(attempt: &Attempt, one: &Placed, other: &Placed) -> Option<Proof> {
    if let (Some((_, low, high)), Some((_, other_low, other_high))) = (&one.interval, &other.interval)
        && (low != other_low || high != other_high || high <= low)
    {
        return None;
    }
    if attempt.solver.key(one.fold)? >= attempt.solver.key(other.fold)? {
        return None;
    }
    let [r, t, s, u] =
        [(other, 0), (other, 1), (one, 0), (one, 1)].map(|(placed, index)| function(placed.fold, index));
    let values = [("R", &r), ("T", &t), ("S", &s), ("U", &u)];
    match one.monoid {
        Monoid::Sum if r == s => {
            attempt.theory.lemma(Role::MonotonicSum, None, &[("R", &r), ("T", &t), ("U", &u)])
        }
        Monoid::Sum => attempt.theory.lemma(Role::ComparisonOfSums, None, &values),
        Monoid::Count => attempt.theory.lemma(Role::MonotonicCount, None, &values),
        monoid => attempt.theory.lemma(Role::EqualTerms, Some(monoid), &values),
    }
}

/// Splits a range where another over the same term starts or ends: `⟨ Σ i : 0 ≤ i < n : f[i] ⟩` at `m`, where
/// the problem has `⟨ Σ i : 0 ≤ i < m : f[i] ⟩` and the model has `0 < m < n`.
fn split(attempt: &Attempt, outer: &Placed, other: &Placed) -> Option<Proof> {
    let (interval, low, high) = outer.interval.as_ref()?;
    let (inner, inner_low, inner_high) = other.interval.as_ref()?;
    let is_near = |a: &Int, b: &Int| *a == b + Int::ONE;
    let is_alike = outer.fold.arg(1) == other.fold.arg(1);
    let point = match (low == inner_low, high == inner_high) {
        (true, false) if low < inner_high && inner_high < high && (is_alike || is_near(high, inner_high)) => {
            &inner.high
        }
        (false, _) if low < inner_low && inner_low < high && (is_alike || is_near(inner_low, low)) => {
            &inner.low
        }
        _ => return None,
    };
    let values = [("a", &interval.low), ("b", point), ("c", &interval.high), ("T", &function(outer.fold, 1))];
    attempt.theory.lemma(Role::RangeSplit, Some(outer.monoid), &values)
}
