//! Polynomials over atoms: the normal terms that are no sum, product or literal.

use crate::trusted::term::{Int, Op, Rational, Sort, Term, limits, number};
use smallvec::{SmallVec, smallvec};

/// Atoms in order, with their exponents.
pub(crate) type Monomial = SmallVec<[(Term, u32); 1]>;

/// A product with more summands than this is left unexpanded.
const MAX_SUMMANDS: usize = 2_000;
const MAX_EXPONENT: u32 = 1 << 16;
const MAX_COEFFICIENT_BITS: usize = 1 << 16;

/// Over the integers a denominator occurs only where it divides the rest whatever the atoms are, as in
/// `(n * n + n) / 2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Polynomial {
    /// Ordered by monomial, so the constant is first. No coefficient is 0.
    summands: Vec<(Monomial, Int)>,
    denominator: Int,
}

impl Polynomial {
    pub fn new(mut summands: Vec<(Monomial, Int)>) -> Polynomial {
        summands.sort_by(|a, b| a.0.cmp(&b.0));
        summands.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 += &later.1;
            }
            is_same
        });
        summands.retain(|(_, coefficient)| !coefficient.is_zero());
        Polynomial { summands, denominator: Int::ONE }
    }

    pub fn constant(value: impl Into<Int>) -> Polynomial {
        let value: Int = value.into();
        let summands = if value.is_zero() { Vec::new() } else { vec![(Monomial::new(), value)] };
        Polynomial { summands, denominator: Int::ONE }
    }

    pub fn atom(atom: Term) -> Polynomial {
        Polynomial { summands: vec![(smallvec![(atom, 1)], Int::ONE)], denominator: Int::ONE }
    }

    /// Reads a normal term of sort `Int` or `Rational`.
    pub fn of(term: &Term) -> Polynomial {
        match (term.op(), term.args().last().and_then(Term::as_int)) {
            (Op::Div, Some(divisor)) if *divisor > Int::ONE && is_non_linear(term.arg(0)) => {
                let numerator = Polynomial::of(term.arg(0));
                if numerator.is_always_divisible_by(divisor) {
                    numerator.over(divisor)
                } else {
                    Polynomial::atom(term.clone())
                }
            }
            _ if *term.sort() == Sort::Rational => {
                Polynomial::sum(term.operands(&Op::Add).iter().map(|summand| {
                    let (monomial, coefficient) = read_summand(summand);
                    let scale = Polynomial::new(vec![(monomial, coefficient)]);
                    match summand.operands(&Op::Mul)[0].op() {
                        Op::Rational(value) => scale.over(&value.denominator().clone().into()),
                        _ => scale,
                    }
                }))
            }
            // The summands of a normal sum are in order, but for the constant.
            _ if term.is_marked_normal() && *term.sort() == Sort::Int => {
                let mut summands: Vec<_> = term.operands(&Op::Add).iter().map(read_summand).collect();
                match summands.last() {
                    Some((_, coefficient)) if coefficient.is_zero() => summands.clear(),
                    Some((monomial, _)) if monomial.is_empty() => summands.rotate_right(1),
                    _ => {}
                }
                Polynomial { summands, denominator: Int::ONE }
            }
            _ => Polynomial::new(term.operands(&Op::Add).iter().map(read_summand).collect()),
        }
    }

    pub fn summands(&self) -> &[(Monomial, Int)] {
        &self.summands
    }

    /// The summands other than the constant.
    pub fn varying(&self) -> &[(Monomial, Int)] {
        &self.summands[usize::from(self.summands.first().is_some_and(|(monomial, _)| monomial.is_empty()))..]
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// This polynomial times its denominator.
    pub fn numerator(mut self) -> Polynomial {
        self.denominator = Int::ONE;
        self
    }

    /// The coefficient of a monomial in the numerator.
    pub fn coefficient(&self, monomial: &[(Term, u32)]) -> Int {
        self.summands
            .iter()
            .find(|(present, _)| present[..] == *monomial)
            .map_or(Int::ZERO, |(_, c)| c.clone())
    }

    pub fn as_constant(&self) -> Option<Int> {
        if !self.varying().is_empty() || !self.denominator.is_one() {
            return None;
        }
        Some(self.coefficient(&[]))
    }

    pub fn is_zero(&self) -> bool {
        self.summands.is_empty()
    }

    /// The greatest common divisor of the coefficients, the constant aside.
    pub fn content(&self) -> Int {
        let coefficients = self.varying().iter().map(|(_, coefficient)| coefficient);
        if coefficients.clone().any(|coefficient| coefficient.is_one() || *coefficient == Int::NEG_ONE) {
            Int::ONE
        } else {
            coefficients.fold(Int::ZERO, |gcd, coefficient| number::gcd(&gcd, coefficient))
        }
    }

    pub fn sum(parts: impl IntoIterator<Item = Polynomial>) -> Polynomial {
        let (mut summands, mut denominator) = (Vec::<(Monomial, Int)>::new(), Int::ONE);
        for part in parts {
            if part.denominator == denominator {
                summands.extend(part.summands);
                continue;
            }
            let common = number::gcd(&denominator, &part.denominator);
            let (for_earlier, for_part) = (&part.denominator / &common, &denominator / &common);
            summands.iter_mut().for_each(|(_, coefficient)| *coefficient *= &for_earlier);
            summands.extend(part.summands.into_iter().map(|(monomial, c)| (monomial, c * &for_part)));
            denominator *= for_earlier;
        }
        Polynomial::new(summands).over(&denominator)
    }

    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::sum([self.clone(), other.clone()])
    }

    pub fn plus_constant(mut self, value: Int) -> Polynomial {
        let value = if self.denominator.is_one() { value } else { value * &self.denominator };
        match self.summands.first_mut() {
            Some((monomial, constant)) if monomial.is_empty() => *constant += value,
            _ => self.summands.insert(0, (Monomial::new(), value)),
        }
        if self.summands[0].1.is_zero() {
            self.summands.remove(0);
        }
        self
    }

    /// The numerator as its constant and the rest.
    pub fn without_constant(mut self) -> (Int, Polynomial) {
        let has_constant = self.varying().len() < self.summands.len();
        (if has_constant { self.summands.remove(0).1 } else { Int::ZERO }, self.numerator())
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::sum([self.clone(), other.clone().negated()])
    }

    pub fn negated(mut self) -> Polynomial {
        self.summands.iter_mut().for_each(|(_, coefficient)| *coefficient = -std::mem::take(coefficient));
        self
    }

    pub fn scaled(mut self, factor: &Int) -> Polynomial {
        if factor.is_zero() {
            return Polynomial::constant(0);
        }
        self.summands.iter_mut().for_each(|(_, coefficient)| *coefficient *= factor);
        self.over(&Int::ONE)
    }

    /// The exact quotient by a positive number.
    pub fn over(mut self, divisor: &Int) -> Polynomial {
        if !divisor.is_one() {
            self.denominator *= divisor;
        }
        if !self.denominator.is_one() {
            let common = self.summands.iter().fold(self.denominator.clone(), |g, (_, c)| number::gcd(&g, c));
            self.summands.iter_mut().for_each(|(_, coefficient)| *coefficient /= &common);
            self.denominator /= common;
        }
        self
    }

    /// The summands of the numerator that pass the test, and the others.
    pub fn partition(&self, mut test: impl FnMut(&Monomial, &Int) -> bool) -> (Polynomial, Polynomial) {
        let (passed, failed) = self.summands.iter().cloned().partition(|(monomial, c)| test(monomial, c));
        let part = |summands| Polynomial { summands, denominator: Int::ONE };
        (part(passed), part(failed))
    }

    pub fn times(&self, other: &Polynomial, sort: &Sort) -> Polynomial {
        let bits = |p: &Polynomial| p.summands.iter().map(|(_, c)| number::bits(c)).max().unwrap_or(0);
        let (left, right) = (self.summands.len(), other.summands.len());
        let is_long = left.min(right) > 1 && left * right > MAX_SUMMANDS;
        if is_long || bits(self).min(bits(other)) > MAX_COEFFICIENT_BITS {
            let [left, right] = [self, other].map(|factor| smallvec![(factor.to_term(sort), 1)]);
            return Polynomial::new(vec![(product(&left, &right), Int::ONE)]);
        }
        let row = |(a, c): &(Monomial, Int)| {
            other.summands.iter().map(|(b, d)| (product(a, b), c * d)).collect::<Vec<_>>()
        };
        Polynomial::new(self.summands.iter().flat_map(row).collect())
            .over(&(&self.denominator * &other.denominator))
    }

    /// `None` where the result would be too long to be of use.
    pub fn power(&self, exponent: &Int, sort: &Sort) -> Option<Polynomial> {
        let raise = |base: &Int| number::power(base, exponent, MAX_COEFFICIENT_BITS);
        if let Some(constant) = self.as_constant() {
            return raise(&constant).map(Polynomial::constant);
        }
        let exponent = u32::try_from(exponent).ok().filter(|exponent| *exponent <= MAX_EXPONENT)?;
        self.summands.iter().try_for_each(|(monomial, coefficient)| {
            monomial.iter().try_for_each(|(_, power)| {
                power.checked_mul(exponent).filter(|e| *e <= MAX_EXPONENT).map(drop)
            })?;
            raise(coefficient).map(drop)
        })?;
        let (count, mut longest) = (self.summands.len(), 1);
        if count > 1 {
            for step in 1..exponent as usize {
                longest = longest * (count + step - 1) / step;
                if longest * count > MAX_SUMMANDS || step > 200 {
                    return None;
                }
            }
        }
        Some((0..exponent).fold(Polynomial::constant(1), |so_far, _| so_far.times(self, sort)))
    }

    pub fn to_int_term(&self) -> Term {
        self.to_term(&Sort::Int)
    }

    /// The normal term. The constant comes last.
    pub fn to_term(&self, sort: &Sort) -> Term {
        let is_rational = *sort == Sort::Rational;
        let literal = |value: &Int| {
            if is_rational {
                Term::rational(Rational::from(value.clone()) / Rational::from(self.denominator.clone()))
            } else {
                Term::int(value.clone())
            }
        };
        let summand = |(monomial, coefficient): &(Monomial, Int)| {
            let is_one = if is_rational { *coefficient == self.denominator } else { coefficient.is_one() };
            let scale = if is_one && !monomial.is_empty() { None } else { Some(literal(coefficient)) };
            Term::joined(Op::Mul, scale.into_iter().chain(monomial.iter().map(factor_term))).marked_normal()
        };
        let constant = &self.summands[..self.summands.len() - self.varying().len()];
        let sum = if self.is_zero() {
            literal(&Int::ZERO)
        } else {
            Term::joined(Op::Add, self.varying().iter().chain(constant).map(summand)).marked_normal()
        };
        if is_rational || self.denominator.is_one() {
            sum
        } else {
            Term::new(Op::Div, [sum, Term::int(self.denominator.clone())]).marked_normal()
        }
    }
}

pub(crate) fn monomial_term(monomial: &[(Term, u32)]) -> Term {
    Term::joined(Op::Mul, monomial.iter().map(factor_term)).marked_normal()
}

fn factor_term((atom, exponent): &(Term, u32)) -> Term {
    match exponent {
        1 => atom.clone(),
        _ => Term::new(Op::Pow, [atom.clone(), Term::int(*exponent)]).marked_normal(),
    }
}

fn read_factor(factor: &Term) -> (Term, u32) {
    let exponent = factor.args().last().and_then(Term::as_int).and_then(|n| u32::try_from(n).ok());
    match (factor.op(), exponent) {
        (Op::Pow, Some(exponent @ 2..=MAX_EXPONENT)) if factor.arg(0).as_int().is_none() => {
            (factor.arg(0).clone(), exponent)
        }
        _ => (factor.clone(), 1),
    }
}

fn read_summand(summand: &Term) -> (Monomial, Int) {
    let factors = summand.operands(&Op::Mul);
    let (coefficient, rest) = match factors[0].op() {
        Op::Int(value) => (value.clone(), &factors[1..]),
        Op::Rational(value) => (value.numerator().clone(), &factors[1..]),
        _ => (Int::ONE, factors),
    };
    (rest.iter().map(read_factor).collect(), coefficient)
}

fn is_non_linear(term: &Term) -> bool {
    let has_power = |summand: &Term| summand.operands(&Op::Mul).iter().any(|factor| *factor.op() == Op::Pow);
    term.operands(&Op::Add).iter().any(has_power)
}

fn product(left: &Monomial, right: &Monomial) -> Monomial {
    limits::tick();
    let mut factors: Monomial = left.iter().chain(right).cloned().collect();
    factors.sort_by(|a, b| a.0.cmp(&b.0));
    factors.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0 && earlier.1 + later.1 <= MAX_EXPONENT;
        // `#p` is 0 or 1, and so its own square.
        if is_same && *later.0.op() != Op::Indicator {
            earlier.1 += later.1;
        }
        is_same
    });
    factors
}
