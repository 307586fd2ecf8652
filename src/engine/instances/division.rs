//! Choosing instances of the laws that take multiples out of `/`, `%` and `gcd`.

use super::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Monomial, Polynomial};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Op, Sort, Term, number};

pub(super) fn degree(monomial: &Monomial) -> u32 {
    monomial.iter().map(|(_, exponent)| exponent).sum()
}

fn monomial_quotient(dividend: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let mut quotient = dividend.clone();
    for (atom, exponent) in divisor {
        let own = &mut quotient.iter_mut().find(|(own, _)| own == atom)?.1;
        *own = own.checked_sub(*exponent)?;
    }
    quotient.retain(|(_, exponent)| *exponent > 0);
    Some(quotient)
}

/// `dividend` as `quotient * divisor + rest`, taking out what multiples of the divisor's last summand allow.
pub(super) fn divided(dividend: &Polynomial, divisor: &Polynomial) -> Option<(Polynomial, Polynomial)> {
    let (leading, scale) = divisor.summands().iter().max_by_key(|(monomial, _)| degree(monomial))?;
    (dividend.denominator().is_one() && divisor.denominator().is_one()).then_some(())?;
    let (mut quotient, mut rest) = (Polynomial::constant(0), dividend.clone());
    for _ in 0..32 {
        let part = |(monomial, coefficient): &(Monomial, Int)| {
            Some((monomial_quotient(monomial, leading)?, coefficient / scale))
                .filter(|_| (coefficient % scale).is_zero())
        };
        let part = Polynomial::new(rest.summands().iter().filter_map(part).collect());
        if part.is_zero() {
            return Some((quotient, rest));
        }
        (quotient, rest) = (quotient.plus(&part), rest.minus(&part.times(divisor, &Sort::Int)));
    }
    None
}

impl Scope<'_> {
    pub(super) fn without_multiples(&self, term: &Term) -> Option<Equation> {
        let attempt = |role: Role, a: &Term, b: &Term| {
            b.as_int().is_none().then_some(())?;
            let (k, rest) = divided(&Polynomial::of(a), &Polynomial::of(b))?;
            let [k, rest] = [k, rest].map(|part| part.to_int_term());
            (rest.size() < a.size() || rest == Term::int(0)).then_some(())?;
            self.by_law(term, role, None, &[("a", &rest), ("k", &k), ("b", b)])
        };
        let [a, b] = term.args() else { return None };
        match term.op() {
            Op::Div => attempt(Role::QuotientOfMultiple, a, b),
            Op::Mod => {
                attempt(Role::RemainderOfMultiple, a, b).or_else(|| self.without_inner_remainder(term))
            }
            _ => attempt(Role::EuclidsStep, a, b)
                .or_else(|| attempt(Role::EuclidsStep, b, a))
                .or_else(|| self.common_factor(term))
                .or_else(|| self.with_smaller_coefficient(term, a, b))
                .or_else(|| self.with_smaller_coefficient(term, b, a)),
        }
    }

    fn without_inner_remainder(&self, term: &Term) -> Option<Equation> {
        let (dividend, b) = (Polynomial::of(term.arg(0)), term.arg(1));
        let mut atoms = dividend.summands().iter().flat_map(|(monomial, _)| monomial).map(|(atom, _)| atom);
        let inner = atoms.find(|atom| *atom.op() == Op::Mod && atom.arg(1) == b)?;
        let (k, a) = divided(&dividend, &Polynomial::atom(inner.clone()))?;
        let values = [("a", &a.to_int_term()), ("k", &k.to_int_term()), ("c", inner.arg(0)), ("b", b)];
        self.by_law(term, Role::RemainderOfRemainder, None, &values)
    }

    /// Euclid's algorithm on the coefficients of the one unknown that two operands of a `gcd` have.
    fn with_smaller_coefficient(&self, term: &Term, a: &Term, b: &Term) -> Option<Equation> {
        let (own, other) = (Polynomial::of(a), Polynomial::of(b));
        let ([(x, c)], [(y, d)]) = (own.varying(), other.varying()) else { return None };
        let k = Some(c / d).filter(|k| x == y && !k.is_zero()).map(Term::int)?;
        self.by_law(term, Role::EuclidsStep, None, &[("a", &a.minus(&k.times(b))), ("k", &k), ("b", b)])
    }

    fn common_factor(&self, term: &Term) -> Option<Equation> {
        let operands = [0, 1].map(|index| Polynomial::of(term.arg(index)));
        let summands = || operands.iter().flat_map(Polynomial::summands);
        let scale = summands().fold(Int::ZERO, |gcd, (_, coefficient)| number::gcd(&gcd, coefficient));
        let is_common = |factor: &&(Term, u32)| {
            summands().all(|(monomial, _)| monomial.iter().any(|(atom, _)| *atom == factor.0))
        };
        let common =
            summands().next()?.0.iter().filter(is_common).map(|(atom, _)| (atom.clone(), 1)).collect();
        let k = Polynomial::new(vec![(common, scale)]);
        let [a, b] = operands.each_ref().map(|operand| Some(divided(operand, &k)?.0.to_int_term()));
        self.by_law(term, Role::CommonFactor, None, &[("k", &k.to_int_term()), ("a", &a?), ("b", &b?)])
    }
}
