//! Normal forms of terms that may be infinite. These never cancel, for `∞ - ∞` is not 0.

use super::{Polynomial, logic};
use crate::trusted::term::{Int, Op, Sort, Term, number};

/// A normal sum as its summands that may be infinite, and the rest.
pub(crate) fn split_sum(term: &Term) -> (Vec<Term>, Polynomial) {
    if *term.sort() == Sort::Int {
        return (Vec::new(), Polynomial::of(term));
    }
    let (infinite, finite): (Vec<_>, Vec<_>) =
        term.operands(&Op::Add).iter().cloned().partition(|summand| *summand.sort() == Sort::Extended);
    (infinite, Polynomial::sum(finite.iter().map(Polynomial::of)))
}

fn joined(mut unbounded: Vec<Term>, finite: &Polynomial) -> Term {
    unbounded.sort();
    let is_infinite = |summand: &Term| matches!(summand.op(), Op::Infinity(_));
    if !finite.is_zero() && !unbounded.iter().any(is_infinite) {
        unbounded.extend_from_slice(finite.to_int_term().operands(&Op::Add));
    }
    unbounded.dedup_by(|a, b| a == b && is_infinite(a));
    Term::joined(Op::Add, unbounded).marked_normal()
}

pub(super) fn sum(summands: &[Term]) -> Term {
    let (unbounded, finite): (Vec<_>, Vec<_>) = summands.iter().map(split_sum).unzip();
    joined(unbounded.concat(), &Polynomial::sum(finite))
}

/// `factor` is not 0. A sum with two unbounded summands may be `∞ - ∞`, and is not entered.
pub(super) fn scaled(term: &Term, factor: &Int) -> Term {
    let (unbounded, finite) = split_sum(term);
    let (atom, finite) = match &unbounded[..] {
        [] => return finite.scaled(factor).to_int_term(),
        [atom] => (atom, finite.scaled(factor)),
        _ => (term, Polynomial::constant(0)),
    };
    let (factor, atom) = match (atom.op(), atom.args()) {
        (Op::Infinity(positive), _) => return Term::infinity(*positive != number::is_negative(factor)),
        (Op::Mul, [scale, atom])
            if let Some(scale) = scale.as_int()
                && !scale.is_zero() =>
        {
            (factor * scale, atom)
        }
        _ => (factor.clone(), atom),
    };
    if factor.is_one() {
        sum(&[atom.clone(), finite.to_int_term()])
    } else {
        joined(vec![Term::new(Op::Mul, [Term::int(factor), atom.clone()]).marked_normal()], &finite)
    }
}

pub(super) fn product(factors: &[Term]) -> Term {
    let pair = |left: Term, right: &Term| match (left.as_int(), right.as_int()) {
        _ if *left.sort() == Sort::Int && *right.sort() == Sort::Int => super::normalise(&left.times(right)),
        (Some(factor), _) if !factor.is_zero() => scaled(right, factor),
        (_, Some(factor)) if !factor.is_zero() => scaled(&left, factor),
        _ => Term::binary(Op::Mul, (&left).min(right), (&left).max(right)).marked_normal(),
    };
    factors[1..].iter().fold(factors[0].clone(), pair)
}

/// `left ≤ right` or `left = right`, with the finite summands gathered on one side.
pub(super) fn compared(op: &Op, left: &Term, right: &Term) -> Term {
    let is_equation = *op == Op::Eq;
    let (left, right) =
        if is_equation && split_sum(left).0 < split_sum(right).0 { (right, left) } else { (left, right) };
    let ((lower, lower_rest), (upper, upper_rest)) = (split_sum(left), split_sum(right));
    let is_negated = |side: &[Term]| match side {
        [only] => *only.op() == Op::Mul && only.arg(0).as_int() == Some(&Int::NEG_ONE),
        _ => side.is_empty(),
    };
    if is_negated(&lower) && is_negated(&upper) && lower.len() + upper.len() > 0 {
        return compared(op, &scaled(right, &Int::NEG_ONE), &scaled(left, &Int::NEG_ONE));
    }
    let gap = upper_rest.minus(&lower_rest);
    let (left, right) = match (lower.len(), upper.len()) {
        (0, 1) => (gap.negated().to_int_term(), upper[0].clone()),
        (1, 0 | 1) => (lower[0].clone(), joined(upper, &gap)),
        _ => (left.clone(), right.clone()),
    };
    let rank = |side: &Term| match side.op() {
        Op::Infinity(positive) => Some(if *positive { 1 } else { -1 }),
        _ if *side.sort() == Sort::Int => Some(0),
        _ => None,
    };
    match (rank(&left), rank(&right)) {
        _ if left == right => Term::bool(true),
        (Some(a), Some(b)) => Term::bool(!is_equation && a < b),
        (Some(-1), _) | (_, Some(1)) if !is_equation => Term::bool(true),
        (Some(1), _) => logic::atom(Op::Eq, right, left),
        (_, Some(-1)) => logic::atom(Op::Eq, left, right),
        (Some(-1), _) => logic::atom(Op::Eq, right, left),
        _ => logic::atom(op.clone(), left, right),
    }
}
