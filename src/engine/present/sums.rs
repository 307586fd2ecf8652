//! The smallest way found to write a polynomial: factored, in Horner's form, or as it is.

use super::Presenter;
use super::division::{degree, divided};
use crate::trusted::arith::{Monomial, Polynomial, normalise};
use crate::trusted::term::{Int, Map, Op, Set, Term, number};

/// Summands, each with whether it is added.
type Parts = Vec<(bool, Term)>;

/// Up to this many summands several factorings are tried; beyond, only the likeliest.
const SHORT: usize = 8;
const LONG: usize = 120;

fn is_scaled(part: &Term) -> bool {
    part.operands(&Op::Mul)[0].as_int().is_some()
}

pub(super) fn assembled(mut parts: Parts) -> Term {
    let lead = parts
        .iter()
        .position(|(is_added, _)| *is_added)
        .or_else(|| parts.iter().position(|(_, part)| is_scaled(part)));
    let Some((is_added, first)) = (!parts.is_empty()).then(|| parts.remove(lead.unwrap_or(0))) else {
        return Term::int(0);
    };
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
        match (!self.written.is_empty()).then(|| self.written.get(&sum.to_int_term())).flatten() {
            Some(written) => written.clone(),
            None => assembled(self.signed_parts(sum)),
        }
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
            let scale =
                Some(number::magnitude(coefficient)).filter(|scale| !scale.is_one() || monomial.is_empty());
            let mut factors = Vec::from_iter(scale.map(Term::int));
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
        let joint = Term::new(
            Op::Indicator,
            [self.present(&normalise(&Term::and(tests.iter().map(|(test, _)| test.arg(0).clone()))))],
        );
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
            ..=16 if !self.uses_powers => Term::new(Op::Mul, vec![base; exponent as usize]),
            _ => Term::binary(Op::Pow, &base, &Term::int(exponent)),
        }
    }

    /// `factor * (…) + rest`.
    fn with_factor(&mut self, sum: &Polynomial, factor: &Polynomial) -> Option<Parts> {
        let (quotient, rest) = divided(sum, factor).filter(|(quotient, _)| !quotient.varying().is_empty())?;
        let is_added = quotient.summands().iter().any(|(_, coefficient)| !number::is_negative(coefficient));
        let (mut inner, mut exponent) = (if is_added { quotient } else { quotient.negated() }, 1);
        while factor.as_constant().is_none()
            && let Some((further, _)) = divided(&inner, factor).filter(|(_, rest)| rest.is_zero())
        {
            (inner, exponent) = (further, exponent + 1);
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

    /// Tries `x + k`, `2 * x + k`, `x ± y` and the cofactors of atoms as factors of the whole.
    fn with_linear_factor(&mut self, sum: &Polynomial) -> Option<Parts> {
        let products = sum
            .summands()
            .iter()
            .filter(|(monomial, _)| degree(monomial) > 1 && sum.summands().len() <= 3 * SHORT);
        let atoms = Set::from_iter(products.flat_map(|(monomial, _)| monomial).map(|(atom, _)| atom));
        let atoms = atoms.into_iter().filter(|atom| *atom.op() != Op::Indicator).take(4);
        let (atoms, mut candidates): (Vec<Polynomial>, _) =
            (atoms.cloned().map(Polynomial::atom).collect(), Vec::new());
        for (place, x) in atoms.iter().enumerate() {
            let (cofactor, _) = divided(sum, x)?;
            if cofactor
                .summands()
                .iter()
                .flat_map(|(monomial, _)| monomial)
                .any(|(atom, _)| *atom == x.summands()[0].0[0].0)
            {
                let shifts = [(1, 1), (1, -1), (2, 1), (2, -1), (1, 2), (1, -2), (1, 3), (1, -3)];
                candidates.extend(shifts.map(|(scale, shift)| {
                    x.clone().scaled(&scale.into()).plus(&Polynomial::constant(shift))
                }));
                candidates.extend(atoms[..place].iter().flat_map(|y| [y.plus(x), y.minus(x)]));
            } else if cofactor.summands().len() > 1 {
                let content = number::gcd(&cofactor.content(), &cofactor.coefficient(&[]));
                candidates.push(cofactor.over(&content));
            }
        }
        let divides = |factor: &&Polynomial| divided(sum, factor).is_some_and(|(_, rest)| rest.is_zero());
        self.with_factor(sum, candidates.iter().find(divides)?)
    }

    /// The normal form takes whole multiples out of a quotient; putting them back may spare an operator.
    fn with_fuller_quotient(&mut self, sum: &Polynomial) -> Vec<Parts> {
        let mut forms = Vec::new();
        for (monomial, scale) in sum.summands().iter().filter(|_| sum.summands().len() <= SHORT) {
            let [(atom, 1)] = &monomial[..] else { continue };
            let Some(divisor) =
                atom.args().get(1).and_then(Term::as_int).filter(|d| *atom.op() == Op::Div && !d.is_zero())
            else {
                continue;
            };
            let dividend = Polynomial::of(atom.arg(0));
            let (moved, rest) =
                sum.partition(|own, c| (c % scale).is_zero() && !dividend.coefficient(own).is_zero());
            if moved.is_zero() {
                continue;
            }
            let fuller = dividend
                .plus(&moved.clone().scaled(&(divisor * scale.signum())).over(&number::magnitude(scale)));
            let quotient = Term::binary(Op::Div, &self.polynomial(&fuller), atom.arg(1));
            let own = Polynomial::new(vec![(monomial.clone(), scale.clone())]);
            let part = if number::magnitude(scale).is_one() {
                quotient
            } else {
                Term::int(number::magnitude(scale)).times(&quotient)
            };
            if normalise(&part) == own.plus(&moved).scaled(&scale.signum()).to_int_term() {
                forms.push(
                    [vec![(!number::is_negative(scale), part)], self.signed_parts(&rest.minus(&own))]
                        .concat(),
                );
            }
        }
        forms
    }
}

/// The atoms and numbers that divide several summands, the likeliest to save most first.
fn common_factors(sum: &Polynomial) -> Vec<Polynomial> {
    let mut counts: Map<Term, usize> = Map::default();
    for (monomial, coefficient) in sum.varying() {
        let scale = Some(number::magnitude(coefficient)).filter(|scale| !scale.is_one()).map(Term::int);
        monomial
            .iter()
            .map(|(atom, _)| atom.clone())
            .chain(scale)
            .for_each(|factor| *counts.entry(factor).or_default() += 1);
    }
    counts.retain(|_, count| *count > 1);
    counts.sort_by_cached_key(|factor, count| std::cmp::Reverse((count - 1) * (factor.size() + 1)));
    counts.keys().take(if sum.summands().len() <= SHORT { 3 } else { 1 }).map(Polynomial::of).collect()
}
