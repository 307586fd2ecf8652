//! Linear inequalities over the integers, and the one rule that derives more of them.

use super::Polynomial;
use crate::trusted::term::{Int, Term, limits, number};
use std::cmp::Ordering;

/// The left side less the right side of a normal comparison of integers.
pub(crate) fn difference(comparison: &Term) -> Polynomial {
    gap(comparison.arg(0), comparison.arg(1))
}

/// The difference of two normal integer terms.
pub(super) fn gap(left: &Term, right: &Term) -> Polynomial {
    match right.as_int() {
        Some(constant) => Polynomial::of(left).plus_constant(-constant),
        None => Polynomial::sum([Polynomial::of(left), Polynomial::of(right).negated()]),
    }
}

/// `Σ coefficient * unknown ≤ bound`. The unknowns are numbered, and stand in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Inequality {
    pub summands: Vec<(usize, Int)>,
    pub bound: Int,
}

impl Inequality {
    /// Reads a normal `≤` between integers. `number_of` numbers its monomials.
    pub fn of(comparison: &Term, mut number_of: impl FnMut(Term) -> usize) -> Inequality {
        let polynomial = difference(comparison);
        let summand =
            |(monomial, c): &(super::Monomial, Int)| (number_of(super::monomial_term(monomial)), c.clone());
        let mut summands: Vec<_> = polynomial.varying().iter().map(summand).collect();
        summands.sort_by_key(|(unknown, _)| *unknown);
        Inequality { summands, bound: -polynomial.coefficient(&[]) }
    }

    pub fn negated(&self) -> Inequality {
        let summands = self.summands.iter().map(|(unknown, coefficient)| (*unknown, -coefficient)).collect();
        Inequality { summands, bound: -&self.bound - Int::ONE }
    }

    pub fn coefficient(&self, unknown: usize) -> Option<&Int> {
        self.summands.iter().find(|(present, _)| *present == unknown).map(|(_, coefficient)| coefficient)
    }

    pub fn is_absurd(&self) -> bool {
        self.summands.is_empty() && number::is_negative(&self.bound)
    }

    /// The sum of two inequalities with positive weights, divided by the common factor of its
    /// coefficients. Rounding the bound down is sound because the unknowns are integers.
    pub fn combined(&self, weight: &Int, other: &Inequality, other_weight: &Int) -> Inequality {
        limits::tick();
        let mut summands = Vec::with_capacity(self.summands.len() + other.summands.len());
        let (mut left, mut right) = (&self.summands[..], &other.summands[..]);
        while !left.is_empty() || !right.is_empty() {
            let place = |side: &[(usize, Int)]| side.first().map_or(usize::MAX, |(unknown, _)| *unknown);
            let order = place(left).cmp(&place(right));
            let (unknown, mut coefficient) = (place(left).min(place(right)), Int::ZERO);
            if order != Ordering::Greater {
                (coefficient, left) = (&left[0].1 * weight, &left[1..]);
            }
            if order != Ordering::Less {
                (coefficient, right) = (coefficient + &right[0].1 * other_weight, &right[1..]);
            }
            if !coefficient.is_zero() {
                summands.push((unknown, coefficient));
            }
        }
        let mut bound = &self.bound * weight + &other.bound * other_weight;
        if !summands.iter().any(|(_, c)| c.is_one() || *c == Int::NEG_ONE) {
            let common = summands.iter().fold(Int::ZERO, |gcd, (_, c)| number::gcd(&gcd, c));
            if common > Int::ONE {
                summands.iter_mut().for_each(|(_, coefficient)| *coefficient /= &common);
                bound = number::quotient(&bound, &common);
            }
        }
        Inequality { summands, bound }
    }
}
