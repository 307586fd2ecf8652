//! Dividing polynomials, and solving them for a dummy.

use crate::trusted::arith::{Monomial, Polynomial, difference};
use crate::trusted::term::{Int, Sort, Term};

const MAX_DIVISION_STEPS: usize = 32;

pub(super) fn degree(monomial: &Monomial) -> u32 {
    monomial.iter().map(|(_, exponent)| exponent).sum()
}

fn monomial_quotient(dividend: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let mut quotient = dividend.clone();
    for (atom, exponent) in divisor {
        let (_, remaining) = quotient.iter_mut().find(|(factor, _)| factor == atom)?;
        *remaining = remaining.checked_sub(*exponent)?;
    }
    quotient.retain(|(_, exponent)| *exponent > 0);
    Some(quotient)
}

/// `dividend` as `quotient * divisor + rest`, taking out what multiples of the divisor's last summand allow.
pub(super) fn divided(dividend: &Polynomial, divisor: &Polynomial) -> Option<(Polynomial, Polynomial)> {
    let (leading, scale) = divisor.summands().iter().max_by_key(|(monomial, _)| degree(monomial))?;
    if !dividend.denominator().is_one() || !divisor.denominator().is_one() {
        return None;
    }
    let mut quotient = Polynomial::constant(0);
    let mut rest = dividend.clone();
    for _ in 0..MAX_DIVISION_STEPS {
        let part = |(monomial, coefficient): &(Monomial, Int)| {
            let factors = monomial_quotient(monomial, leading)?;
            if (coefficient % scale).is_zero() { Some((factors, coefficient / scale)) } else { None }
        };
        let part = Polynomial::new(rest.summands().iter().filter_map(part).collect());
        if part.is_zero() {
            return Some((quotient, rest));
        }
        quotient = quotient.plus(&part);
        rest = rest.minus(&part.times(divisor, &Sort::Int));
    }
    None
}

/// A comparison of integers as `coefficient * dummy + rest`, compared with 0.
pub(super) fn linear_in(dummy: &Term, comparison: &Term) -> Option<(Int, Polynomial)> {
    if !comparison.compares_integers() {
        return None;
    }
    linear_part(dummy, &difference(comparison))
}

/// A polynomial as `coefficient * dummy + rest`, where the rest does not mention the dummy.
pub(super) fn linear_part(dummy: &Term, sum: &Polynomial) -> Option<(Int, Polynomial)> {
    let (with_dummy, rest) =
        sum.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom.mentions(dummy)));
    let coefficient = with_dummy.coefficient(&[(dummy.clone(), 1)]);
    if with_dummy.summands().len() != 1 || coefficient.is_zero() || !sum.denominator().is_one() {
        return None;
    }
    Some((coefficient, rest))
}
