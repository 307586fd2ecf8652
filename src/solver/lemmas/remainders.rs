//! Lemmas that carry a remainder into a sum or a product, where linear arithmetic cannot.

use super::lemmas::Attempt;
use crate::laws::Role;
use crate::trusted::arith::{Monomial, Polynomial};
use crate::trusted::kernel::Proof;
use crate::trusted::term::{Int, Op, Term};

/// Up to this modulus a product of remainders has few enough values to go through.
const SMALL: u8 = 8;

impl Attempt<'_> {
    pub(super) fn remainder_lemmas(&self) -> Vec<Proof> {
        let remainders = self.solver.terms.iter().filter(|term| *term.op() == Op::Mod);
        let lemmas = remainders.take(40).flat_map(|term| [self.with_reduced_atom(term), self.of_zero(term)]);
        lemmas.flatten().filter(|lemma| self.is_wanted(lemma)).collect()
    }

    fn of_zero(&self, term: &Term) -> Option<Proof> {
        let (a, b) = (term.arg(0), term.arg(1));
        (b.as_int().is_none() && self.solver.value(a)?.is_zero()).then_some(())?;
        self.theory.lemma(Role::DivisionOfZero, None, &[("a", a), ("b", b)])
    }

    /// Puts for one atom of the dividend its own remainder.
    fn with_reduced_atom(&self, term: &Term) -> Option<Proof> {
        let (dividend, b) = (Polynomial::of(term.arg(0)), term.arg(1));
        let is_product = |monomial: &Monomial| monomial.len() > 1 || monomial[0].1 > 1;
        let is_wanted = |monomial: &Monomial, atom: &Term| {
            let is_known = || self.solver.terms.contains(&Term::binary(Op::Mod, atom, b));
            match b.as_int() {
                _ if atom == term.arg(0) || *atom.op() == Op::Mod && atom.arg(1) == b => false,
                Some(modulus) => is_product(monomial) && (*modulus <= Int::from(SMALL) || is_known()),
                None => is_known(),
            }
        };
        let mut atoms =
            dividend.varying().iter().flat_map(|(own, _)| own.iter().map(move |(atom, _)| (own, atom)));
        let (_, c) =
            atoms.find(|(monomial, atom)| dividend.denominator().is_one() && is_wanted(monomial, atom))?;
        let (with, without) = dividend.partition(|monomial, _| monomial.iter().any(|(atom, _)| atom == c));
        let lowered = |(monomial, coefficient): &(Monomial, Int)| {
            let factors =
                monomial.iter().map(|(atom, exponent)| (atom.clone(), exponent - u32::from(atom == c)));
            (factors.filter(|(_, exponent)| *exponent > 0).collect(), coefficient.clone())
        };
        let k = Polynomial::new(with.summands().iter().map(lowered).collect()).to_int_term();
        self.theory.lemma(
            Role::RemainderOfRemainder,
            None,
            &[("a", &without.to_int_term()), ("k", &k), ("c", c), ("b", b)],
        )
    }
}
