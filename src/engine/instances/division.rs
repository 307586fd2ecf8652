//! Choosing instances of the laws that take multiples out of `/`, `%` and `gcd`.

use crate::engine::polynomials::divided;
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::Polynomial;
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Op, Term, number};

/// Under `b > 0`, `(a + k * b) % b` is `a % b`. The normal form sees to divisors that are literals.
pub(crate) fn without_multiples(scope: &Scope, term: &Term) -> Option<Equation> {
    let attempt = |role: Role, a: &Term, b: &Term| {
        if b.as_int().is_some() {
            return None;
        }
        let (k, rest) = divided(&Polynomial::of(a), &Polynomial::of(b))?;
        let [k, rest] = [k, rest].map(|part| part.to_int_term());
        if rest.size() >= a.size() && rest != Term::int(0) {
            return None;
        }
        scope.by_law(term, role, None, &[("a", &rest), ("k", &k), ("b", b)])
    };
    let [a, b] = term.args() else { return None };
    match term.op() {
        Op::Div => attempt(Role::QuotientOfMultiple, a, b),
        Op::Mod => attempt(Role::RemainderOfMultiple, a, b).or_else(|| without_inner_remainder(scope, term)),
        _ => attempt(Role::EuclidsStep, a, b)
            .or_else(|| attempt(Role::EuclidsStep, b, a))
            .or_else(|| common_factor(scope, term))
            .or_else(|| with_smaller_coefficient(scope, term, a, b))
            .or_else(|| with_smaller_coefficient(scope, term, b, a)),
    }
}

/// Under `b > 0`, `(a + c % b) % b` is `(a + c) % b`.
fn without_inner_remainder(scope: &Scope, term: &Term) -> Option<Equation> {
    let dividend = Polynomial::of(term.arg(0));
    let b = term.arg(1);
    let mut atoms = dividend.summands().iter().flat_map(|(monomial, _)| monomial).map(|(atom, _)| atom);
    let inner = atoms.find(|atom| *atom.op() == Op::Mod && atom.arg(1) == b)?;
    let (k, a) = divided(&dividend, &Polynomial::atom(inner.clone()))?;
    let values = [("a", &a.to_int_term()), ("k", &k.to_int_term()), ("c", inner.arg(0)), ("b", b)];
    scope.by_law(term, Role::RemainderOfRemainder, None, &values)
}

/// Euclid's algorithm on the coefficients of the one unknown that two operands of a `gcd` have. It shows
/// that `gcd (21 * n + 4) (14 * n + 3) = 1`.
fn with_smaller_coefficient(scope: &Scope, term: &Term, a: &Term, b: &Term) -> Option<Equation> {
    let [first, second] = [a, b].map(Polynomial::of);
    let ([(x, c)], [(y, d)]) = (first.varying(), second.varying()) else { return None };
    let k = c / d;
    if x != y || k.is_zero() {
        return None;
    }
    let k = Term::int(k);
    scope.by_law(term, Role::EuclidsStep, None, &[("a", &a.minus(&k.times(b))), ("k", &k), ("b", b)])
}

/// So `gcd (6 * a) (6 * b)` is `6 * gcd a b`.
fn common_factor(scope: &Scope, term: &Term) -> Option<Equation> {
    let operands = [0, 1].map(|index| Polynomial::of(term.arg(index)));
    let summands = || operands.iter().flat_map(Polynomial::summands);
    let scale = summands().fold(Int::ZERO, |gcd, (_, coefficient)| number::gcd(&gcd, coefficient));
    let is_common = |factor: &&(Term, u32)| {
        summands().all(|(monomial, _)| monomial.iter().any(|(atom, _)| *atom == factor.0))
    };
    let common = summands().next()?.0.iter().filter(is_common).map(|(atom, _)| (atom.clone(), 1)).collect();
    let k = Polynomial::new(vec![(common, scale)]);
    let [a, b] = operands.each_ref().map(|operand| Some(divided(operand, &k)?.0.to_int_term()));
    scope.by_law(term, Role::CommonFactor, None, &[("k", &k.to_int_term()), ("a", &a?), ("b", &b?)])
}
