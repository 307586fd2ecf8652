//! Quantifiers over plain arithmetic, cut into pieces on each of which the term is a polynomial or monotone.

use super::opened::{Opened, opened};
use super::ranges::tested_remainder;
use super::splitting::split_interval;
use crate::engine::polynomials::{linear_in, linear_part};
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::solver::Effort;
use crate::trusted::arith::{Interval, Polynomial, difference, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Set, Sort, Term};

/// The longest period that is taken apart, and so the longest range that is written out.
const MAX_PERIOD: u8 = 12;

/// Whether nothing but arithmetic and logic is applied to the dummy.
fn is_arithmetic_in(dummy: &Term, term: &Term) -> bool {
    let is_plain = term.op().is_associative_commutative()
        || (term.op().is_division()
            || matches!(term.op(), Op::Var(_) | Op::Pow | Op::Abs | Op::Ite | Op::Indicator))
        || matches!(term.op(), Op::Le | Op::Eq | Op::Not);
    !term.mentions(dummy) || is_plain && term.args().iter().all(|operand| is_arithmetic_in(dummy, operand))
}

fn is_made_of_bounds(dummy: &Term, formula: &Term) -> bool {
    match formula.op() {
        _ if !formula.mentions(dummy) => true,
        Op::And | Op::Or => formula.args().iter().all(|operand| is_made_of_bounds(dummy, operand)),
        op => *op == Op::Le && linear_in(dummy, formula).is_some(),
    }
}

/// The bounds on the dummy at which the term changes its form, or its direction.
fn turning_points(fold: &Opened) -> Set<Term> {
    let dummy = &fold.dummies[0];
    let mut found = Set::default();
    Term::new(Op::Tuple, [fold.range.clone(), fold.term.clone()]).walk(&mut |part| {
        found.extend(match (part.op(), part.args()) {
            (Op::Max | Op::Min, [a, b, ..]) => Some(a.at_most(b)),
            (Op::Abs, [a]) => Some(Term::int(0).at_most(a)),
            (Op::Ite | Op::Indicator, [condition, ..]) => Some(condition.clone()),
            _ => None,
        });
        part.mentions(dummy)
    });
    if matches!(fold.monoid, Monoid::Max | Monoid::Min) {
        let next = fold.term.substitute(&[(dummy.clone(), dummy.plus(&Term::int(1)))]);
        found.insert(fold.term.at_most(&next));
    }
    let is_bound = |test: &Term| test.is_closed() && *test.op() == Op::Le && linear_in(dummy, test).is_some();
    found.iter().map(normalise).filter(is_bound).collect()
}

pub(crate) fn in_pieces(scope: &Scope, whole: &Term) -> Option<Equation> {
    let fold = opened(scope, whole)?;
    let [dummy] = &fold.dummies[..] else { return None };
    let is_plain = [&fold.range, &fold.term].iter().all(|part| is_arithmetic_in(dummy, part));
    if !is_plain || *dummy.sort() != Sort::Int {
        return None;
    }
    traded_into_range(scope, &fold)
        .or_else(|| written_out(scope, &fold))
        .or_else(|| at_turning_point(scope, &fold))
        .or_else(|| by_remainders(scope, &fold))
        .or_else(|| along_progression(scope, &fold))
}

/// Once all is in the range, the question is whether that is empty. This is for
/// `⟨ ∃ i j : 0 ≤ i < n ∧ 0 ≤ j < m : i + j = k ⟩` and `⟨ ∀ i : 0 ≤ i < n : 2 * i < m ⟩`.
fn traded_into_range(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let dummy = &fold.dummies[0];
    let role = if *fold.monoid == Monoid::All { Role::TradingForAll } else { Role::TradingForAny };
    let are_bounds = [&fold.range, &fold.term].iter().all(|part| is_made_of_bounds(dummy, part));
    if !fold.is_logical() || !are_bounds || !fold.term.mentions(dummy) {
        return None;
    }
    let [r, p] = [&fold.range, &fold.term].map(|part| fold.function(part));
    scope.by_law(fold.whole, role, None, &[("R", &r), ("P", &p)])
}

/// Takes the last term off a short range, as in `⟨ Σ i : 0 ≤ i < 3 : abs (i - k) ⟩`.
fn written_out(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let interval = Interval::of(fold.whole)?;
    let length = Polynomial::of(&interval.high).minus(&Polynomial::of(&interval.low)).as_constant()?;
    if length > Int::from(MAX_PERIOD) {
        return None;
    }
    split_interval(scope, fold, &interval, true)
}

/// Splits the range where the term changes its form: `⟨ Σ i : -n ≤ i ≤ n : abs i ⟩` at `0 ≤ i`.
fn at_turning_point(scope: &Scope, fold: &Opened) -> Option<Equation> {
    let inside = scope.assuming(vec![fold.range.clone()]);
    let is_open = |test: &Term| {
        [test.clone(), test.negated()].iter().all(|case| inside.prove(case, Effort::GLANCE).is_none())
    };
    let test = turning_points(fold).into_iter().find(is_open)?;
    let [r, p, t] = [&fold.range, &test, &fold.term].map(|part| fold.function(part));
    scope.by_law(fold.whole, Role::SplitOnPredicate, Some(fold.monoid), &[("R", &r), ("P", &p), ("T", &t)])
}

/// Takes apart a sum such as `⟨ Σ i : 0 ≤ i < n : i / 2 ⟩`, by the remainder of its dummy.
fn by_remainders(scope: &Scope, fold: &Opened) -> Option<Equation> {
    if *fold.monoid != Monoid::Sum {
        return None;
    }
    let interval = Interval::of(fold.whole)?;
    let mut period = None;
    fold.term.walk(&mut |part| {
        if let (Op::Div | Op::Mod, [dividend, divisor]) = (part.op(), part.args())
            && dividend.mentions(&fold.dummies[0])
            && divisor.as_int().is_some_and(|k| *k <= Int::from(MAX_PERIOD) && *k > Int::ONE)
        {
            period = Some(divisor.clone());
        }
        true
    });
    let values =
        [("a", &interval.low), ("b", &interval.high), ("k", &period?), ("T", &fold.function(&fold.term))];
    scope.by_law(fold.whole, Role::SumByRemainders, None, &values)
}

/// A range that asks for one remainder becomes a range of quotients, as in
/// `⟨ ↑ i : 0 ≤ i ≤ n ∧ even i : i ⟩`.
fn along_progression(scope: &Scope, fold: &Opened) -> Option<Equation> {
    if fold.is_logical() {
        return None;
    }
    let conjuncts = fold.range.conjuncts();
    conjuncts.iter().find_map(|conjunct| {
        let is_odd = *conjunct.op() == Op::Not;
        let test = if is_odd { conjunct.arg(0) } else { conjunct };
        let remainder = tested_remainder(test)?;
        let (_, c) = linear_part(&fold.dummies[0], &Polynomial::of(remainder.arg(0)))?;
        let r = Term::int(if is_odd { Int::ONE } else { -difference(test).coefficient(&[]) });
        let others = Term::and(conjuncts.iter().filter(|other| *other != conjunct).cloned());
        let [range, term] = [&others, &fold.term].map(|part| fold.function(part));
        let values =
            [("c", &c.to_int_term()), ("k", remainder.arg(1)), ("r", &r), ("R", &range), ("T", &term)];
        scope.by_law(fold.whole, Role::Progression, Some(fold.monoid), &values)
    })
}
