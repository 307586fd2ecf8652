//! Toward the normal form of a quantifier: one dummy, between one lower and one upper bound.

use super::opened::{Opened, opened, with_range};
use crate::engine::polynomials::linear_in;
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Polynomial, bound_on, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

pub(crate) fn solved_range(scope: &Scope, whole: &Term) -> Option<Equation> {
    let fold = opened(scope, whole)?;
    match &fold.dummies[..] {
        [dummy] if *dummy.sort() == Sort::Int => one_bound_a_side(scope, &fold)
            .or_else(|| traded(scope, &fold))
            .or_else(|| without_exception(scope, &fold)),
        [_] => None,
        _ => nested(scope, &fold),
    }
}

/// Solves each bound for the dummy, and joins those on one side, as in `⟨ ↓ i : a ≤ i ∧ b ≤ i : i ⟩`.
fn one_bound_a_side(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let dummy = &fold.dummies[0];
    let mut lows = Vec::new();
    let mut highs = Vec::new();
    let mut others = Vec::new();
    for conjunct in fold.range.conjuncts() {
        let Some((coefficient, rest)) = linear_in(dummy, &conjunct) else {
            others.push(conjunct);
            continue;
        };
        let room = rest.negated().to_int_term();
        let step = Term::int(number::magnitude(&coefficient));
        let limit = Term::int(coefficient.signum()).times(&Term::binary(Op::Div, &room, &step));
        match (conjunct.op(), number::is_negative(&coefficient)) {
            (Op::Eq, _) => others
                .extend([dummy.equals(&limit), Term::binary(Op::Mod, &room, &step).equals(&Term::int(0))]),
            (_, true) => lows.push(limit),
            (_, false) => highs.push(limit.plus(&Term::int(1))),
        }
    }
    if !lows.is_empty() {
        others.push(Term::joined(Op::Max, lows).at_most(dummy));
    }
    if !highs.is_empty() {
        others.push(dummy.less_than(&Term::joined(Op::Min, highs)));
    }
    let range = Term::and(others);
    if normalise(&range) == fold.range {
        return None;
    }
    with_range(scope, fold, &range)
}

/// What is no bound goes from the range of a sum into its term, as in `⟨ Σ i : 0 ≤ i < n ∧ odd i : i ⟩`.
fn traded(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let (bounds, filters): (Vec<_>, Vec<_>) = fold
        .range
        .conjuncts()
        .into_iter()
        .partition(|conjunct| bound_on(&fold.dummies[0], conjunct).is_some());
    if *fold.monoid != Monoid::Sum || filters.is_empty() {
        return None;
    }
    let [r, p, t] = [&Term::and(bounds), &Term::and(filters), &fold.term].map(|part| fold.function(part));
    scope.by_law(fold.whole, Role::TradingForSum, None, &[("R", &r), ("P", &p), ("T", &t)])
}

/// A sum whose term makes an exception of one point, as `⟨ Σ i : 0 ≤ i < n : f[k ↦ x][i] ⟩` does.
fn without_exception(scope: &Scope, fold: &Opened) -> Option<Equation> {
    if *fold.monoid != Monoid::Sum {
        return None;
    }
    let dummy = &fold.dummies[0];
    let mut found = None;
    fold.term.walk(&mut |part| {
        if let (Op::Ite, [test, ..], None) = (part.op(), part.args(), &found)
            && *test.op() == Op::Eq
            && test.is_closed()
            && let Some((sign, rest)) = linear_in(dummy, test)
            && number::magnitude(&sign).is_one()
        {
            found = Some((test.clone(), rest.scaled(&-sign).to_int_term()));
        }
        part.has_features(Op::Ite.features())
    });
    let (test, e) = found?;
    let usual = normalise(&fold.term.replace(&test, &Term::bool(false)));
    let [r, t, u] = [&fold.range, &fold.term, &usual].map(|part| fold.function(part));
    scope.by_law(fold.whole, Role::ChangedTerm, None, &[("R", &r), ("T", &t), ("U", &u), ("e", &e)])
}

/// The first dummy outside and the others inside, with the bounds on the first that the range implies. In
/// `⟨ Σ i j : 0 ≤ i < j < n : j - i ⟩` the outer range becomes `0 ≤ i < n`.
pub(super) fn nested(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let (first, later) = fold.dummies.split_first()?;
    let (inner, mut outer): (Vec<_>, Vec<_>) =
        fold.range.conjuncts().into_iter().partition(|part| part.mentions_any(later));
    let side =
        |bound: &Term| linear_in(first, bound).map(|(coefficient, _)| number::is_negative(&coefficient));
    let mut added = later.iter().rfold(fold.range.conjuncts(), projected);
    // A side that has a bound needs no other: beyond it the inner range is merely empty.
    added.retain(|bound| side(bound).is_some() && outer.iter().all(|known| side(known) != side(bound)));
    outer.extend_from_slice(&added);
    let start = if added.is_empty() {
        Equation::reflexive(fold.whole)
    } else {
        with_range(scope, fold, &Term::and(outer.iter().chain(&inner).cloned()))?
    };
    let outer = Term::lambda(std::slice::from_ref(first), &Term::and(outer));
    let values = [("R", &outer), ("S", &fold.function(&Term::and(inner))), ("T", &fold.function(&fold.term))];
    let nesting = scope.by_law(&start.to, Role::Nesting, Some(fold.monoid), &values)?;
    Some(start.then(nesting))
}

/// A least and a greatest value that the range allows the first dummy, in terms that mention no dummy.
pub(crate) fn implied_bounds(dummies: &[Term], range: &Term) -> [Option<Term>; 2] {
    let mut bounds = [None, None];
    let Some((first, later)) = dummies.split_first() else { return bounds };
    for conjunct in later.iter().rfold(normalise(range).conjuncts(), projected) {
        let Some((coefficient, rest)) = linear_in(first, &conjunct) else { continue };
        let is_upper = !number::is_negative(&coefficient);
        let excess = rest.to_int_term();
        let factor = Term::int(number::magnitude(&coefficient));
        let most = Term::binary(Op::Div, &Term::int(0).minus(&excess), &factor);
        let bound = normalise(&if is_upper { most } else { Term::int(0).minus(&most) });
        if *conjunct.op() == Op::Eq {
            bounds[usize::from(!is_upper)].get_or_insert(bound.clone());
        }
        bounds[usize::from(is_upper)].get_or_insert(bound);
    }
    bounds
}

/// What the bounds say without the dummy. Between two dummies `<` is weakened to `≤`, so that `i < j < n`
/// gives `i < n`, as one would write it.
pub(super) fn projected(conjuncts: Vec<Term>, dummy: &Term) -> Vec<Term> {
    let (with_dummy, mut others): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(|conjunct| conjunct.mentions(dummy));
    let mut bounds: Vec<(Int, Polynomial)> = Vec::new();
    for conjunct in &with_dummy {
        let Some((coefficient, rest)) = linear_in(dummy, conjunct) else { continue };
        if *conjunct.op() == Op::Eq {
            bounds.push((-&coefficient, rest.clone().negated()));
        }
        bounds.push((coefficient, rest));
    }
    let is_strict = |rest: &Polynomial| rest.coefficient(&[]).is_one() && !rest.varying().is_empty();
    for (up, above) in bounds.iter().filter(|(coefficient, _)| !number::is_negative(coefficient)) {
        for (down, below) in bounds.iter().filter(|(coefficient, _)| number::is_negative(coefficient)) {
            let slack = is_strict(below) || is_strict(above) && below.varying().is_empty();
            let sum = above.clone().scaled(&-down).plus(&below.clone().scaled(up));
            others.push(normalise(&sum.to_int_term().at_most(&Term::int(i32::from(slack)))));
        }
    }
    others
}

/// The left side of a normal test `a % k = r` with a literal `k`.
pub(super) fn tested_remainder(test: &Term) -> Option<&Term> {
    match (test.op(), test.args()) {
        (Op::Eq, [left, _]) if *left.op() == Op::Mod && left.arg(1).as_int().is_some() => Some(left),
        _ => None,
    }
}
