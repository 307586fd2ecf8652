//! Lemmas that carry a remainder into a sum or a product, where linear arithmetic cannot.

use super::products::is_product;
use crate::laws::Role;
use crate::solver::attempt::Attempt;
use crate::trusted::arith::{Monomial, Polynomial};
use crate::trusted::kernel::Proof;
use crate::trusted::term::{Int, Op, Term};

/// Up to this modulus a product of remainders has few enough values to go through.
const SMALL_MODULUS: u8 = 8;
const MAX_REMAINDERS: usize = 40;

pub(crate) fn remainder_lemmas(attempt: &Attempt) -> Vec<Proof> {
    let remainders = attempt.solver.terms.iter().filter(|term| *term.op() == Op::Mod);
    let lemmas = remainders
        .take(MAX_REMAINDERS)
        .flat_map(|term| [with_reduced_atom(attempt, term), of_zero(attempt, term)]);
    lemmas.flatten().filter(|lemma| attempt.is_wanted(lemma)).collect()
}

/// For a dividend that is 0 in the model, as in `a * a ≤ 0 ∧ b ≠ 0 ⇒ a % b = 0`.
fn of_zero(attempt: &Attempt, term: &Term) -> Option<Proof> {
    let (a, b) = (term.arg(0), term.arg(1));
    if b.as_int().is_some() || !attempt.solver.value(a)?.is_zero() {
        return None;
    }
    attempt.theory.lemma(Role::DivisionOfZero, None, &[("a", a), ("b", b)])
}

/// Puts for one atom of the dividend its remainder. This is for `d ≠ 0 ∧ a % d = 0 ⇒ x * a % d = 0`, and with a
/// small modulus for `(x * x + y * y) % 3 = 0 ⇒ x % 3 = 0`.
fn with_reduced_atom(attempt: &Attempt, term: &Term) -> Option<Proof> {
    let dividend = Polynomial::of(term.arg(0));
    let b = term.arg(1);

    let is_wanted = |monomial: &Monomial, atom: &Term| {
        let is_known = || attempt.solver.terms.contains(&Term::binary(Op::Mod, atom, b));
        match b.as_int() {
            _ if atom == term.arg(0) || *atom.op() == Op::Mod && atom.arg(1) == b => false,
            Some(modulus) => is_product(monomial) && (*modulus <= Int::from(SMALL_MODULUS) || is_known()),
            None => is_known(),
        }
    };
    let mut atoms = dividend
        .varying()
        .iter()
        .flat_map(|(monomial, _)| monomial.iter().map(move |(atom, _)| (monomial, atom)));
    let (_, c) =
        atoms.find(|(monomial, atom)| dividend.denominator().is_one() && is_wanted(monomial, atom))?;
    let (with, without) = dividend.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom == c));
    let lowered = |(monomial, coefficient): &(Monomial, Int)| {
        let factors = monomial.iter().map(|(atom, exponent)| (atom.clone(), exponent - u32::from(atom == c)));
        (factors.filter(|(_, exponent)| *exponent > 0).collect(), coefficient.clone())
    };
    let k = Polynomial::new(with.summands().iter().map(lowered).collect()).to_int_term();
    let values = [("a", &without.to_int_term()), ("k", &k), ("c", c), ("b", b)];
    attempt.theory.lemma(Role::RemainderOfRemainder, None, &values)
}
