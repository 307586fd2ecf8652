//! Lemmas for products of unknowns, which linear arithmetic takes for unknowns of their own.

use crate::laws::Role;
use crate::solver::attempt::Attempt;
use crate::trusted::arith::{Monomial, Polynomial, difference, monomial_term};
use crate::trusted::kernel::{Literal, Proof};
use crate::trusted::term::{Int, Op, Sort, Term, number};

const MAX_FACTORINGS: usize = 60;
const MAX_CROSS_MULTIPLIED: usize = 4;
const MAX_SQUARES: usize = 8;
/// The `k` for which the square of `a + k * b` is tried.
const WEIGHTS: [i32; 4] = [1, -1, 2, -2];
const MAX_MULTIPLIED_FACTS: usize = 24;
/// No tangent is drawn at a value with so many bits.
const MAX_TANGENT_BITS: usize = 40;

/// A product as one of its atoms and the rest, with the values that the model gives the two.
struct Factoring {
    factors: [Polynomial; 2],
    values: [Option<Int>; 2],
    is_wrong: bool,
}

fn of_monomial(monomial: Monomial) -> Polynomial {
    Polynomial::new(vec![(monomial, Int::ONE)])
}

/// Whether a monomial that is not empty has several factors.
pub(super) fn is_product(monomial: &Monomial) -> bool {
    monomial.len() > 1 || monomial[0].1 > 1
}

/// `polynomial` or its negation, whichever is not negative at this value.
fn oriented(polynomial: &Polynomial, value: &Int) -> Polynomial {
    if number::is_negative(value) { polynomial.clone().negated() } else { polynomial.clone() }
}

fn factorings(attempt: &Attempt) -> Vec<Factoring> {
    let mut found = Vec::new();
    for (unknown, value) in attempt.solver.unknowns.iter().zip(&attempt.solver.model) {
        let polynomial = Polynomial::of(unknown);
        let [(monomial, _)] = polynomial.summands() else { continue };
        if monomial.is_empty() || !is_product(monomial) {
            continue;
        }
        for place in 0..monomial.len() {
            let mut rest = monomial.clone();
            rest[place].1 -= 1;
            rest.retain(|(_, exponent)| *exponent > 0);
            let factors = [Polynomial::atom(monomial[place].0.clone()), of_monomial(rest)];
            let values = factors.each_ref().map(|factor| attempt.solver.value(&factor.to_int_term()));
            let is_wrong = values[0].as_ref().zip(values[1].as_ref()).is_none_or(|(a, b)| a * b != *value);
            found.push(Factoring { factors, values, is_wrong });
        }
    }
    found.truncate(MAX_FACTORINGS);
    found
}

fn product_lemma(attempt: &Attempt, role: Role, a: &Polynomial, b: &Polynomial) -> Option<Proof> {
    let lemma = attempt.theory.lemma(role, None, &[("a", &a.to_int_term()), ("b", &b.to_int_term())]);
    lemma.filter(|lemma| attempt.is_wanted(lemma))
}

/// What the signs of the two factors in the model say of their product. This is for
/// `a > 0 ∧ b < 0 ⇒ a * b < 0`.
fn sign_lemmas(attempt: &Attempt, a: &Polynomial, b: &Polynomial) -> Vec<Proof> {
    let [Some(x), Some(y)] = [a, b].map(|factor| attempt.solver.value(&factor.to_int_term())) else {
        return Vec::from_iter(product_lemma(attempt, Role::ProductOfNaturals, a, b));
    };
    if x.is_zero() || y.is_zero() {
        let (zero, other) = if x.is_zero() { (a, b) } else { (b, a) };
        return Vec::from_iter(product_lemma(attempt, Role::ZeroFactor, zero, other));
    }
    let (a, b) = (oriented(a, &x), oriented(b, &y));
    let one = Polynomial::constant(1);
    let weak = product_lemma(attempt, Role::ProductOfNaturals, &a, &b);
    Vec::from_iter(
        weak.or_else(|| product_lemma(attempt, Role::ProductOfNaturals, &a.minus(&one), &b.minus(&one))),
    )
}

pub(crate) fn product_lemmas(attempt: &Attempt, justification: &[Literal]) -> Vec<Proof> {
    let factorings = factorings(attempt);
    if !factorings.iter().any(|factoring| factoring.is_wrong) {
        return Vec::new();
    }
    let mut lemmas = Vec::new();
    for (place, factoring) in factorings.iter().enumerate() {
        let [atom, rest] = &factoring.factors;
        if factoring.is_wrong {
            lemmas.extend(sign_lemmas(attempt, atom, rest));
        }
        for other in factorings[..place].iter().filter(|other| factoring.is_wrong || other.is_wrong) {
            match &other.factors {
                [same, others] if same == atom => {
                    lemmas.extend(sign_lemmas(attempt, atom, &rest.minus(others)))
                }
                [another, same] if same == rest => {
                    lemmas.extend(sign_lemmas(attempt, rest, &atom.minus(another)))
                }
                [another, same] if atom == rest && another == same => {
                    lemmas.extend(sign_lemmas(attempt, &atom.minus(another), &atom.plus(another)));
                }
                _ => {}
            }
        }
    }
    lemmas.extend(square_lemmas(attempt));
    lemmas.extend(multiples_of_facts(attempt, justification, &factorings));
    lemmas
}

fn is_known(attempt: &Attempt, monomial: &Monomial) -> bool {
    attempt.solver.unknowns.contains(&monomial_term(monomial))
}

/// Squares are not negative: those that occur, and those of their sums and differences. This is for
/// `a * a + b * b ≥ 2 * a * b`.
fn square_lemmas(attempt: &Attempt) -> Vec<Proof> {
    let root = |unknown: &Term| {
        let monomial = Polynomial::of(unknown).summands().first()?.0.clone();
        if !monomial.iter().all(|(_, exponent)| exponent.is_multiple_of(2)) {
            return None;
        }
        Some(of_monomial(monomial.into_iter().map(|(atom, exponent)| (atom, exponent / 2)).collect()))
    };
    let roots: Vec<Polynomial> = attempt.solver.unknowns.iter().filter_map(root).take(MAX_SQUARES).collect();
    let mut squared = roots.clone();
    for (place, a) in roots.iter().enumerate() {
        let partners = roots[..place]
            .iter()
            .filter(|b| a.times(b, &Sort::Int).summands().iter().all(|(m, _)| is_known(attempt, m)));
        for (b, weight) in partners.flat_map(|b| WEIGHTS.map(|weight| (b, Int::from(weight)))) {
            squared.extend([a.plus(&b.clone().scaled(&weight)), b.plus(&a.clone().scaled(&weight))]);
        }
    }
    squared.iter().filter_map(|a| product_lemma(attempt, Role::Square, a, a)).collect()
}

/// What an inequality says is not negative.
fn natural(literal: &Literal) -> Option<Polynomial> {
    if *literal.atom.op() != Op::Le || !literal.atom.compares_integers() {
        return None;
    }
    let gap = difference(&literal.atom);
    Some(if literal.is_positive { gap.negated() } else { gap.minus(&Polynomial::constant(1)) })
}

/// Where one fact bounds `b * z` from below and another `b * w` from above, the first times `w` and the second
/// times `z`, in whose sum `b` cancels. This is for comparing fractions:
/// `y > 0 ∧ z > 0 ∧ w > 0 ∧ c * y < b * z ∧ b * w < a * y ⇒ c * w < a * z`.
pub(crate) fn cross_multiples(attempt: &Attempt, justification: &[Literal]) -> Vec<Proof> {
    let compares_products = |fact: &Polynomial| matches!(fact.varying(), [(first, _), (second, _)] if first.len() == 2 && second.len() == 2);
    let facts = Vec::from_iter(
        justification.iter().filter_map(natural).filter(compares_products).take(MAX_CROSS_MULTIPLIED),
    );
    let mut lemmas = Vec::new();
    for (fact, other) in facts.iter().flat_map(|fact| facts.iter().map(move |other| (fact, other))) {
        for (product, sign) in fact.varying() {
            for (opposed, _) in
                other.varying().iter().filter(|(_, other_sign)| other_sign.signum() != sign.signum())
            {
                let missing =
                    Monomial::from_iter(opposed.iter().filter(|factor| !product.contains(factor)).cloned());
                if missing.len() != 1 {
                    continue;
                }
                let factor = of_monomial(missing);
                if let Some(value) = attempt.solver.value(&factor.to_int_term()) {
                    lemmas.extend(product_lemma(
                        attempt,
                        Role::ProductOfNaturals,
                        &oriented(&factor, &value),
                        fact,
                    ));
                }
            }
        }
    }
    lemmas
}

/// Facts multiplied by an atom or by one another, where the products are mostly known already. This is
/// for `0 ≤ a ≤ b ∧ 0 ≤ c ≤ d ⇒ a * c ≤ b * d`.
fn multiples_of_facts(attempt: &Attempt, justification: &[Literal], factorings: &[Factoring]) -> Vec<Proof> {
    let mut zeros = Vec::new();
    for literal in justification {
        if literal.is_positive && *literal.atom.op() == Op::Eq && literal.atom.compares_integers() {
            zeros.push(difference(&literal.atom));
        }
    }
    let mut naturals = Vec::from_iter(justification.iter().filter_map(natural));
    let is_factor = |monomial: &Monomial| {
        factorings.iter().flat_map(|factoring| &factoring.factors).any(|f| f.summands()[0].0 == *monomial)
    };
    naturals.retain(|fact| fact.varying().iter().any(|(monomial, _)| is_factor(monomial)));
    naturals.truncate(MAX_MULTIPLIED_FACTS);
    zeros.extend(naturals.iter().filter(|fact| naturals.contains(&(*fact).clone().negated())).cloned());
    let new_products = |a: &Polynomial, b: &Polynomial| {
        let product = a.times(b, &Sort::Int);
        let products = product.varying().iter().filter(|(monomial, _)| is_product(monomial));
        let (known, unknown): (Vec<_>, Vec<_>) =
            products.partition(|(monomial, _)| is_known(attempt, monomial));
        if known.is_empty() { usize::MAX } else { unknown.len() }
    };
    let mut atoms: Vec<&Polynomial> = Vec::new();
    for factor in factorings.iter().flat_map(|factoring| &factoring.factors) {
        if !atoms.contains(&factor) {
            atoms.push(factor);
        }
    }
    let mut lemmas = Vec::new();
    for zero in &zeros {
        let useful = atoms.iter().filter(|atom| new_products(zero, atom) <= 1);
        lemmas.extend(useful.filter_map(|atom| product_lemma(attempt, Role::ZeroFactor, zero, atom)));
    }
    let allowed = usize::from(attempt.effort.is_long());
    for (place, a) in naturals.iter().enumerate() {
        let useful = naturals[..=place].iter().filter(|b| new_products(a, b) <= allowed);
        lemmas.extend(useful.filter_map(|b| product_lemma(attempt, Role::ProductOfNaturals, a, b)));
    }
    lemmas
}

/// The planes that touch each wrong product at the model's values. They pin down one point at a time.
/// This is for `x * x ≠ 2`.
pub(crate) fn tangents(attempt: &Attempt) -> Vec<Proof> {
    let mut lemmas = Vec::new();
    for Factoring { factors, values, .. } in
        factorings(attempt).into_iter().filter(|factoring| factoring.is_wrong)
    {
        let [Some(x), Some(y)] = values else { continue };
        if number::bits(&x).max(number::bits(&y)) < MAX_TANGENT_BITS {
            let [a, b] = [(&factors[0], x), (&factors[1], y)]
                .map(|(factor, value)| factor.minus(&Polynomial::constant(value)));
            for (p, q) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
                let (a, b) = (a.clone().scaled(&p.into()), b.clone().scaled(&q.into()));
                lemmas.extend(product_lemma(attempt, Role::ProductOfNaturals, &a, &b));
            }
        }
    }
    lemmas
}
