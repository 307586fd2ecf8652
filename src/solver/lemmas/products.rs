//! Lemmas for products of unknowns, which linear arithmetic takes for unknowns of their own.

use super::lemmas::Attempt;
use crate::laws::Role;
use crate::trusted::arith::{Monomial, Polynomial, difference, monomial_term};
use crate::trusted::kernel::{Literal, Proof};
use crate::trusted::term::{Int, Op, Set, Sort, Term, number};

/// A product as one of its atoms and the rest, with the values that the model gives the two.
struct Factoring {
    factors: [Polynomial; 2],
    values: [Option<Int>; 2],
    is_wrong: bool,
}

fn of(monomial: Monomial) -> Polynomial {
    Polynomial::new(vec![(monomial, Int::ONE)])
}

/// `polynomial` or its negation, whichever is not negative at this value.
fn oriented(polynomial: &Polynomial, value: &Int) -> Polynomial {
    if number::is_negative(value) { polynomial.clone().negated() } else { polynomial.clone() }
}

impl Attempt<'_> {
    fn factorings(&self) -> Vec<Factoring> {
        let mut found = Vec::new();
        for (unknown, value) in self.solver.unknowns.iter().zip(&self.solver.model) {
            let polynomial = Polynomial::of(unknown);
            let [(monomial, _)] = polynomial.summands() else { continue };
            for place in (0..monomial.len()).filter(|_| monomial.len() > 1 || monomial[0].1 > 1) {
                let mut rest = monomial.clone();
                rest[place].1 -= 1;
                rest.retain(|(_, exponent)| *exponent > 0);
                let factors = [Polynomial::atom(monomial[place].0.clone()), of(rest)];
                let values = factors.each_ref().map(|factor| self.solver.value(&factor.to_int_term()));
                let is_wrong =
                    values[0].as_ref().zip(values[1].as_ref()).is_none_or(|(a, b)| a * b != *value);
                found.push(Factoring { factors, values, is_wrong });
            }
        }
        found.truncate(60);
        found
    }

    fn product_lemma(&self, role: Role, a: &Polynomial, b: &Polynomial) -> Option<Proof> {
        let lemma = self.theory.lemma(role, None, &[("a", &a.to_int_term()), ("b", &b.to_int_term())]);
        lemma.filter(|lemma| self.is_wanted(lemma))
    }

    /// What the signs of the two factors in the model say of their product.
    fn sign_lemmas(&self, a: &Polynomial, b: &Polynomial) -> Vec<Proof> {
        let [Some(x), Some(y)] = [a, b].map(|factor| self.solver.value(&factor.to_int_term())) else {
            return Vec::from_iter(self.product_lemma(Role::ProductOfNaturals, a, b));
        };
        if x.is_zero() || y.is_zero() {
            let (zero, other) = if x.is_zero() { (a, b) } else { (b, a) };
            return Vec::from_iter(self.product_lemma(Role::ZeroFactor, zero, other));
        }
        let (a, b, one) = (oriented(a, &x), oriented(b, &y), Polynomial::constant(1));
        let weak = self.product_lemma(Role::ProductOfNaturals, &a, &b);
        Vec::from_iter(
            weak.or_else(|| self.product_lemma(Role::ProductOfNaturals, &a.minus(&one), &b.minus(&one))),
        )
    }

    pub(super) fn product_lemmas(&self, justification: &[Literal]) -> Vec<Proof> {
        let factorings = self.factorings();
        if !factorings.iter().any(|factoring| factoring.is_wrong) {
            return Vec::new();
        }
        let mut lemmas = Vec::new();
        for (place, own) in factorings.iter().enumerate() {
            let [atom, rest] = &own.factors;
            if own.is_wrong {
                lemmas.extend(self.sign_lemmas(atom, rest));
            }
            for other in factorings[..place].iter().filter(|other| own.is_wrong || other.is_wrong) {
                match &other.factors {
                    [same, others] if same == atom => {
                        lemmas.extend(self.sign_lemmas(atom, &rest.minus(others)))
                    }
                    [another, same] if same == rest => {
                        lemmas.extend(self.sign_lemmas(rest, &atom.minus(another)))
                    }
                    [another, same] if atom == rest && another == same => {
                        lemmas.extend(self.sign_lemmas(&atom.minus(another), &atom.plus(another)));
                    }
                    _ => {}
                }
            }
        }
        lemmas.extend(self.common_factor_lemmas(justification));
        lemmas.extend(self.square_lemmas());
        lemmas.extend(self.multiples_of_facts(justification, &factorings));
        lemmas
    }

    /// Where one atom multiplies several summands of a fact, or of two facts' difference, its sign and theirs.
    fn common_factor_lemmas(&self, justification: &[Literal]) -> Vec<Proof> {
        let products = |literal: &Literal| {
            let sum = literal.atom.compares_integers().then(|| difference(&literal.atom))?;
            Some(sum.partition(|monomial, _| monomial.len() > 1).0).filter(|own| !own.is_zero())
        };
        let mut sums: Vec<Polynomial> = Vec::new();
        for own in justification.iter().filter_map(products) {
            sums.extend((sums.len() < 4 && !sums.contains(&own)).then_some(own));
        }
        let pairs = (0..sums.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let combined =
            Vec::from_iter(pairs.flat_map(|(a, b)| [sums[a].minus(&sums[b]), sums[a].plus(&sums[b])]));
        let mut lemmas = Vec::new();
        for sum in sums.iter().chain(&combined) {
            let atoms = Set::from_iter(
                sum.summands().iter().flat_map(|(monomial, _)| monomial).map(|(atom, _)| atom),
            );
            for atom in atoms.into_iter().take(8) {
                let without = |(monomial, coefficient): &(Monomial, Int)| {
                    let place = monomial.iter().position(|(own, exponent)| own == atom && *exponent == 1)?;
                    let mut rest = monomial.clone();
                    rest.remove(place);
                    Some((rest, coefficient.clone()))
                };
                let cofactor = Polynomial::new(sum.summands().iter().filter_map(without).collect());
                if cofactor.summands().len() > 2 {
                    lemmas.extend(self.sign_lemmas(&Polynomial::atom(atom.clone()), &cofactor));
                }
            }
        }
        lemmas
    }

    fn is_known(&self, monomial: &Monomial) -> bool {
        self.solver.unknowns.contains(&monomial_term(monomial))
    }

    /// Squares are not negative: those that occur, and those of their sums and differences.
    fn square_lemmas(&self) -> Vec<Proof> {
        let root = |unknown: &Term| {
            let monomial = Polynomial::of(unknown).summands().first()?.0.clone();
            let halve =
                |(atom, exponent): (Term, u32)| exponent.is_multiple_of(2).then_some((atom, exponent / 2));
            monomial.into_iter().map(halve).collect::<Option<Monomial>>().map(of)
        };
        let roots: Vec<Polynomial> = self.solver.unknowns.iter().filter_map(root).take(8).collect();
        let mut squared = roots.clone();
        for (place, a) in roots.iter().enumerate() {
            let partners = roots[..place]
                .iter()
                .filter(|b| a.times(b, &Sort::Int).summands().iter().all(|(m, _)| self.is_known(m)));
            for (b, weight) in partners.flat_map(|b| [1, -1, 2, -2].map(|weight| (b, Int::from(weight)))) {
                squared.extend([a.plus(&b.clone().scaled(&weight)), b.plus(&a.clone().scaled(&weight))]);
            }
        }
        squared.iter().filter_map(|a| self.product_lemma(Role::Square, a, a)).collect()
    }

    /// Facts multiplied by an atom or by one another, where the products are mostly known already.
    fn multiples_of_facts(&self, justification: &[Literal], factorings: &[Factoring]) -> Vec<Proof> {
        let (mut zeros, mut naturals) = (Vec::new(), Vec::new());
        for literal in
            justification.iter().filter(|own| own.atom.args().iter().all(|side| *side.sort() == Sort::Int))
        {
            match (literal.atom.op(), literal.is_positive) {
                (Op::Eq, true) => zeros.push(difference(&literal.atom)),
                (Op::Le, true) => naturals.push(difference(&literal.atom).negated()),
                (Op::Le, false) => naturals.push(difference(&literal.atom).minus(&Polynomial::constant(1))),
                _ => {}
            }
        }
        let is_factor = |monomial: &Monomial| {
            factorings.iter().flat_map(|own| &own.factors).any(|f| f.summands()[0].0 == *monomial)
        };
        naturals.retain(|fact| fact.varying().iter().any(|(monomial, _)| is_factor(monomial)));
        naturals.truncate(24);
        zeros.extend(naturals.iter().filter(|fact| naturals.contains(&(*fact).clone().negated())).cloned());
        let strangers = |a: &Polynomial, b: &Polynomial| {
            let product = a.times(b, &Sort::Int);
            let products =
                product.varying().iter().filter(|(monomial, _)| monomial.len() > 1 || monomial[0].1 > 1);
            let (known, unknown): (Vec<_>, Vec<_>) =
                products.partition(|(monomial, _)| self.is_known(monomial));
            if known.is_empty() { usize::MAX } else { unknown.len() }
        };
        let mut atoms: Vec<&Polynomial> = Vec::new();
        for factor in factorings.iter().flat_map(|own| &own.factors) {
            atoms.extend((!atoms.contains(&factor)).then_some(factor));
        }
        let mut lemmas = Vec::new();
        for zero in &zeros {
            let useful = atoms.iter().filter(|atom| strangers(zero, atom) <= 1);
            lemmas.extend(useful.filter_map(|atom| self.product_lemma(Role::ZeroFactor, zero, atom)));
        }
        let allowed = usize::from(self.effort.rounds > 6);
        for (place, a) in naturals.iter().enumerate() {
            let useful = naturals[..=place].iter().filter(|b| strangers(a, b) <= allowed);
            lemmas.extend(useful.filter_map(|b| self.product_lemma(Role::ProductOfNaturals, a, b)));
        }
        lemmas
    }

    /// The planes that touch each wrong product at the model's values. They pin down one point at a time.
    pub(super) fn tangents(&self) -> Vec<Proof> {
        let mut lemmas = Vec::new();
        for Factoring { factors, values, .. } in self.factorings().into_iter().filter(|own| own.is_wrong) {
            let [Some(x), Some(y)] = values else { continue };
            if number::bits(&x).max(number::bits(&y)) < 40 {
                let [a, b] = [(&factors[0], x), (&factors[1], y)]
                    .map(|(factor, value)| factor.minus(&Polynomial::constant(value)));
                for (p, q) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
                    lemmas.extend(self.product_lemma(
                        Role::ProductOfNaturals,
                        &a.clone().scaled(&p.into()),
                        &b.clone().scaled(&q.into()),
                    ));
                }
            }
        }
        lemmas
    }
}
