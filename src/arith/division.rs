//! Normal forms of quotients and remainders. Only a literal divisor other than 0 is looked into.

use super::{Monomial, Polynomial};
use crate::term::{Int, Op, Term, number};

/// `dividend` as `divisor * whole + rest`, where the coefficients of `rest` are as small as can be and its
/// constant is not negative.
fn split(dividend: &Polynomial, divisor: &Int) -> (Polynomial, Polynomial) {
    let half = (divisor - Int::ONE) / Int::from(2);
    let whole = |(monomial, coefficient): &(Monomial, Int)| {
        // Halving leaves `-x` alone: `x - y` reads better than `x + y` with `y` taken off again.
        let is_small = number::magnitude(coefficient).is_one() && !divisor.is_one();
        let quotient = match monomial.is_empty() {
            true => number::quotient(coefficient, divisor),
            false if is_small => Int::ZERO,
            false => number::quotient(&(coefficient + &half), divisor),
        };
        (monomial.clone(), quotient)
    };
    let whole = Polynomial::new(dividend.summands().iter().map(whole).collect());
    let rest = dividend.minus(&whole.clone().scaled(divisor));
    (whole, rest)
}

pub(super) fn quotient(dividend: Polynomial, divisor: &Int) -> Polynomial {
    if number::is_negative(divisor) {
        return quotient(dividend, &-divisor).negated();
    }
    let divisor = divisor * dividend.denominator();
    let (whole, rest) = split(&dividend.numerator(), &divisor);
    let (constant, varying) = rest.partition(|monomial, _| monomial.is_empty());
    let common = number::gcd(&varying.content(), &divisor);
    let is_inner_quotient = |(monomial, coefficient): &&(Monomial, Int)| match &monomial[..] {
        [(atom, 1)] => coefficient.is_one() && literal_divisor(atom, &Op::Div).is_some(),
        _ => false,
    };
    let fraction = if varying.is_always_divisible_by(&divisor) {
        varying.over(&divisor)
    } else if !common.is_one() {
        let constant = Polynomial::constant(constant.coefficient(&[]) / &common);
        quotient(varying.over(&common).plus(&constant), &(divisor / common))
    } else if let [only] = varying.summands()
        && is_inner_quotient(&only)
    {
        // (a / m + c) / n = (a + m * c) / (m * n)
        let inner = &only.0[0].0;
        let inner_divisor = literal_divisor(inner, &Op::Div).expect("it was just tested");
        quotient(
            Polynomial::of(inner.arg(0)).plus(&constant.scaled(inner_divisor)),
            &(divisor * inner_divisor),
        )
    } else {
        Polynomial::atom(Term::new(Op::Div, [rest.to_int_term(), Term::int(divisor)]).marked_normal())
    };
    whole.plus(&fraction)
}

pub(super) fn remainder(dividend: Polynomial, divisor: &Int) -> Polynomial {
    let divisor = number::magnitude(divisor);
    let atom = |dividend: &Polynomial| {
        Polynomial::atom(
            Term::new(Op::Mod, [dividend.to_int_term(), Term::int(divisor.clone())]).marked_normal(),
        )
    };
    if !dividend.denominator().is_one() {
        let is_multiple = dividend.is_always_divisible_by(&(&divisor * dividend.denominator()));
        return if is_multiple { Polynomial::constant(0) } else { atom(&dividend) };
    }
    // Under a remainder, an inner one by a multiple of the divisor changes nothing.
    let is_idle =
        |atom: &Term| literal_divisor(atom, &Op::Mod).is_some_and(|inner| (inner % &divisor).is_zero());
    let unwrapped = dividend.summands().iter().map(|(monomial, coefficient)| match &monomial[..] {
        [(atom, 1)] if is_idle(atom) => Polynomial::of(atom.arg(0)).scaled(coefficient),
        _ => Polynomial::new(vec![(monomial.clone(), coefficient.clone())]),
    });
    let unwrapped = Polynomial::sum(unwrapped);
    if unwrapped != dividend {
        return remainder(unwrapped, &divisor);
    }
    let (_, rest) = split(&dividend, &divisor);
    let (constant, varying) = rest.partition(|monomial, _| monomial.is_empty());
    if varying.is_always_divisible_by(&divisor) { constant } else { atom(&rest) }
}

fn literal_divisor<'a>(atom: &'a Term, op: &Op) -> Option<&'a Int> {
    atom.args().last().filter(|_| atom.op() == op)?.as_int().filter(|divisor| **divisor > Int::ONE)
}
