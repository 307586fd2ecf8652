//! The smallest way found to write a polynomial: factored, in Horner's form, or as it is.

use super::Presenter;
use crate::engine::polynomials::{degree, divided};
use crate::trusted::arith::{Monomial, Polynomial, normalise};
use crate::trusted::term::{Int, Map, Op, Set, Term, number};

/// Summands, each with whether it is added.
type Parts = Vec<(bool, Term)>;

/// Up to this many summands several factorings are tried; beyond, only the likeliest.
const SHORT: usize = 8;
const LONG: usize = 120;
/// A higher power is written with `^` in any case.
const MAX_REPEATED_FACTORS: u32 = 16;
/// A linear factor is looked for only in a sum of so many summands.
const MAX_SUMMANDS_TO_FACTOR: usize = 24;
/// Each `(m, k)` stands for the factor `m * x + k`.
const LINEAR_FACTORS: [(i32, i32); 8] = [(1, 1), (1, -1), (2, 1), (2, -1), (1, 2), (1, -2), (1, 3), (1, -3)];
const MAX_ATOMS_TO_FACTOR: usize = 4;
const FACTORINGS_OF_A_SHORT_SUM: usize = 3;

fn is_scaled(part: &Term) -> bool {
    part.operands(&Op::Mul)[0].as_int().is_some()
}

pub(super) fn assembled(mut parts: Parts) -> Term {
    if parts.is_empty() {
        return Term::int(0);
    }
    let lead = parts
        .iter()
        .position(|(is_added, _)| *is_added)
        .or_else(|| parts.iter().position(|(_, part)| is_scaled(part)));
    let (is_added, first) = parts.remove(lead.unwrap_or(0));
    let first = match first.operands(&Op::Mul) {
        _ if is_added => first.clone(),
        [scale, rest @ ..] if let Some(scale) = scale.as_int() => {
            Term::joined(Op::Mul, [Term::int(-scale)].into_iter().chain(rest.to_vec()))
        }
        _ => Term::new(Op::Neg, [first.clone()]),
    };
    // A long sum takes its subtractions in one go, so that it is not nested as deeply as it is long.
    if parts.len() > LONG && parts.iter().any(|(is_added, _)| !is_added) {
        let side = |wanted: bool| {
            parts.iter().filter(move |(is_added, _)| *is_added == wanted).map(|(_, part)| part.clone())
        };
        return Term::joined(Op::Add, [first].into_iter().chain(side(true)))
            .minus(&Term::joined(Op::Add, side(false)));
    }
    let mut run = vec![first];
    for (is_added, part) in parts {
        if is_added { run.push(part) } else { run = vec![Term::joined(Op::Add, run).minus(&part)] }
    }
    Term::joined(Op::Add, run)
}

fn size(parts: &Parts) -> usize {
    let needs_sign = parts.iter().all(|(is_added, part)| !is_added && !is_scaled(part));
    parts.iter().map(|(_, part)| part.size() + 1).sum::<usize>() + usize::from(needs_sign)
}

fn product(left: &Term, right: &Term) -> Term {
    let mut factors = [left.operands(&Op::Mul), right.operands(&Op::Mul)].concat();
    factors.sort_by_key(|factor| (factor.as_int().is_none(), factor.size()));
    Term::joined(Op::Mul, factors)
}

impl Presenter {
    pub(super) fn polynomial(&mut self, sum: &Polynomial) -> Term {
        if !self.written.is_empty()
            && let Some(written) = self.written.get(&sum.to_int_term())
        {
            return written.clone();
        }
        assembled(self.signed_parts(sum))
    }

    pub(super) fn signed_parts(&mut self, sum: &Polynomial) -> Parts {
        let key = sum.to_int_term();
        if let Some(known) = self.sums.get(&key) {
            return known.clone();
        }
        let mut forms = if sum.denominator().is_one() { vec![self.plain(sum)] } else { self.fractions(sum) };
        if sum.denominator().is_one() && self.factors && (2..=LONG).contains(&sum.summands().len()) {
            forms.extend(self.with_linear_factor(sum));
            forms.extend(common_factors(sum).iter().filter_map(|factor| self.with_factor(sum, factor)));
            forms.extend(self.with_fuller_quotient(sum));
        }
        // On a tie a product of sums reads best, and otherwise the plain form.
        let is_factored = |parts: &Parts| {
            parts.len() == 1 && sum.summands().iter().any(|(monomial, _)| degree(monomial) > 1)
        };
        let best = forms
            .into_iter()
            .min_by_key(|parts| (size(parts), !is_factored(parts)))
            .expect("there are forms");
        self.sums.insert(key, best.clone());
        best
    }

    fn fractions(&mut self, sum: &Polynomial) -> Vec<Parts> {
        let divisor = sum.denominator();
        let (whole, fractional) = sum.partition(|_, coefficient| (coefficient % divisor).is_zero());
        let mut form = |outside: Polynomial, inside: Polynomial| {
            let quotient = Term::binary(Op::Div, &self.polynomial(&inside), &Term::int(divisor.clone()));
            [vec![(true, quotient)], self.signed_parts(&outside.over(divisor))].concat()
        };
        vec![form(Polynomial::constant(0), sum.clone().numerator()), form(whole, fractional)]
    }

    fn plain(&mut self, sum: &Polynomial) -> Parts {
        let mut summands = sum.summands().to_vec();
        summands.sort_by_key(|(monomial, _)| {
            (!monomial.iter().any(|(atom, _)| atom.has_fold()), std::cmp::Reverse(degree(monomial)))
        });
        let part = |(monomial, coefficient): &(Monomial, Int)| {
            let scale = number::magnitude(coefficient);
            let mut factors = Vec::new();
            if !scale.is_one() || monomial.is_empty() {
                factors.push(Term::int(scale));
            }
            let (tests, others): (Vec<_>, Vec<_>) =
                monomial.iter().partition(|(atom, exponent)| *atom.op() == Op::Indicator && *exponent == 1);
            for (atom, exponent) in others {
                let base = self.atom(atom);
                factors.push(self.power(base, *exponent));
            }
            // Beside other factors it would come out shorter than a conditional, which reads better.
            let may_join = !self.factors || factors.is_empty();
            factors.extend(self.joint_test(&tests, may_join));
            factors.sort_by_key(|factor| factor.op().dummies().first().map(|dummy| dummy.name.clone()));
            (!number::is_negative(coefficient), Term::joined(Op::Mul, factors))
        };
        summands.iter().map(part).collect()
    }

    /// `#p * #q` as `#(p ∧ q)`, where that is the same normal form.
    fn joint_test(&mut self, tests: &[&(Term, u32)], may_join: bool) -> Vec<Term> {
        let apart = Vec::from_iter(tests.iter().map(|(test, _)| self.atom(test)));
        if apart.len() < 2 || !may_join {
            return apart;
        }
        let conjunction = normalise(&Term::and(tests.iter().map(|(test, _)| test.arg(0).clone())));
        let joint = Term::new(Op::Indicator, [self.present(&conjunction)]);
        if normalise(&joint) == normalise(&Term::joined(Op::Mul, apart.clone())) {
            vec![joint]
        } else {
            apart
        }
    }

    fn atom(&mut self, atom: &Term) -> Term {
        match atom.op() {
            Op::Div | Op::Pow if !self.written.contains_key(atom) => {
                atom.map_args(|operand| self.present(operand))
            }
            _ => self.present(atom),
        }
    }

    fn power(&self, base: Term, exponent: u32) -> Term {
        match exponent {
            1 => base,
            ..=MAX_REPEATED_FACTORS if !self.uses_powers => Term::new(Op::Mul, vec![base; exponent as usize]),
            _ => Term::binary(Op::Pow, &base, &Term::int(exponent)),
        }
    }

    /// `factor * (…) + rest`. So `3 * a + 3 * b` is `3 * (a + b)`.
    fn with_factor(&mut self, sum: &Polynomial, factor: &Polynomial) -> Option<Parts> {
        let (quotient, rest) = divided(sum, factor).filter(|(quotient, _)| !quotient.varying().is_empty())?;
        let is_added = quotient.summands().iter().any(|(_, coefficient)| !number::is_negative(coefficient));
        let mut inner = if is_added { quotient } else { quotient.negated() };
        let mut exponent = 1;
        while factor.as_constant().is_none()
            && let Some((further, _)) = divided(&inner, factor).filter(|(_, rest)| rest.is_zero())
        {
            inner = further;
            exponent += 1;
        }
        let factor = self.polynomial(factor);
        let factor = self.power(factor, exponent);
        let part = if inner == Polynomial::constant(1) {
            factor
        } else {
            product(&factor, &self.polynomial(&inner))
        };
        Some([vec![(is_added, part)], self.signed_parts(&rest)].concat())
    }

    /// Tries `x + k`, `2 * x + k`, `x ± y` and the cofactors of atoms as factors of the whole. So
    /// `x * x + 2 * x * y + y * y` is the square of `x + y`.
    fn with_linear_factor(&mut self, sum: &Polynomial) -> Option<Parts> {
        if sum.summands().len() > MAX_SUMMANDS_TO_FACTOR {
            return None;
        }
        let products = sum.summands().iter().filter(|(monomial, _)| degree(monomial) > 1);
        let atoms = Set::from_iter(products.flat_map(|(monomial, _)| monomial).map(|(atom, _)| atom));
        let atoms = Vec::from_iter(
            atoms.into_iter().filter(|atom| *atom.op() != Op::Indicator).take(MAX_ATOMS_TO_FACTOR),
        );
        let mut candidates = Vec::new();
        for (place, &atom) in atoms.iter().enumerate() {
            let x = Polynomial::atom(atom.clone());
            let (cofactor, _) = divided(sum, &x)?;
            let is_repeated = cofactor
                .summands()
                .iter()
                .flat_map(|(monomial, _)| monomial)
                .any(|(factor, _)| factor == atom);
            if is_repeated {
                for (scale, shift) in LINEAR_FACTORS {
                    candidates.push(x.clone().scaled(&scale.into()).plus(&Polynomial::constant(shift)));
                }
                for &earlier in &atoms[..place] {
                    let y = Polynomial::atom(earlier.clone());
                    candidates.extend([y.plus(&x), y.minus(&x)]);
                }
            } else if cofactor.summands().len() > 1 {
                let content = number::gcd(&cofactor.content(), &cofactor.coefficient(&[]));
                candidates.push(cofactor.over(&content));
            }
        }
        let divides = |factor: &&Polynomial| divided(sum, factor).is_some_and(|(_, rest)| rest.is_zero());
        self.with_factor(sum, candidates.iter().find(divides)?)
    }

    /// The normal form takes whole multiples out of a quotient; putting them back may spare an operator. So
    /// `2 * a + a / 2` is `5 * a / 2`.
    fn with_fuller_quotient(&mut self, sum: &Polynomial) -> Vec<Parts> {
        let mut forms = Vec::new();
        if sum.summands().len() > SHORT {
            return forms;
        }
        for (monomial, scale) in sum.summands() {
            let [(atom, 1)] = &monomial[..] else { continue };
            let divisor = match (atom.op(), atom.args()) {
                (Op::Div, [_, divisor])
                    if let Some(divisor) = divisor.as_int()
                        && !divisor.is_zero() =>
                {
                    divisor
                }
                _ => continue,
            };
            let dividend = Polynomial::of(atom.arg(0));
            let (moved, rest) =
                sum.partition(|other, c| (c % scale).is_zero() && !dividend.coefficient(other).is_zero());
            if moved.is_zero() {
                continue;
            }
            let fuller = dividend
                .plus(&moved.clone().scaled(&(divisor * scale.signum())).over(&number::magnitude(scale)));
            let quotient = Term::binary(Op::Div, &self.polynomial(&fuller), atom.arg(1));
            let summand = Polynomial::new(vec![(monomial.clone(), scale.clone())]);
            let part = if number::magnitude(scale).is_one() {
                quotient
            } else {
                Term::int(number::magnitude(scale)).times(&quotient)
            };
            if normalise(&part) == summand.plus(&moved).scaled(&scale.signum()).to_int_term() {
                let others = self.signed_parts(&rest.minus(&summand));
                forms.push([vec![(!number::is_negative(scale), part)], others].concat());
            }
        }
        forms
    }
}

/// The atoms and numbers that divide several summands, the likeliest to save most first.
fn common_factors(sum: &Polynomial) -> Vec<Polynomial> {
    let mut counts: Map<Term, usize> = Map::default();
    for (monomial, coefficient) in sum.varying() {
        for (atom, _) in monomial {
            *counts.entry(atom.clone()).or_default() += 1;
        }
        let scale = number::magnitude(coefficient);
        if !scale.is_one() {
            *counts.entry(Term::int(scale)).or_default() += 1;
        }
    }
    counts.retain(|_, count| *count > 1);
    counts.sort_by_cached_key(|factor, count| std::cmp::Reverse((count - 1) * (factor.size() + 1)));
    counts
        .keys()
        .take(if sum.summands().len() <= SHORT { FACTORINGS_OF_A_SHORT_SUM } else { 1 })
        .map(Polynomial::of)
        .collect()
}
