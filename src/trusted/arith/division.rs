//! Normal forms of quotients and remainders. Only a literal divisor other than 0 is looked into.

use super::{Monomial, Polynomial};
use crate::trusted::term::{Int, Map, Op, Term, number};

/// Past these, a polynomial is not seen to be a multiple of anything that its coefficients are not.
const MAX_DEGREE: u32 = 200;
const MAX_BINOMIALS: usize = 50_000;

/// `dividend` as `divisor * whole + rest`, where the coefficients of `rest` are as small as can be and its
/// constant is not negative.
fn split(dividend: &Polynomial, divisor: &Int) -> (Polynomial, Polynomial) {
    let half = (divisor - Int::ONE) / Int::from(2);
    let whole = |(monomial, coefficient): &(Monomial, Int)| {
        // Halving leaves `-x` alone: `x - y` reads better than `x + y` with `y` taken off again.
        let is_small = number::magnitude(coefficient).is_one() && !divisor.is_one();
        let quotient = if monomial.is_empty() {
            number::quotient(coefficient, divisor)
        } else if is_small {
            Int::ZERO
        } else {
            number::quotient(&(coefficient + &half), divisor)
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
    if atom.op() != op {
        return None;
    }
    atom.args().last()?.as_int().filter(|divisor| **divisor > Int::ONE)
}

impl Polynomial {
    /// Whether the numerator is a multiple of `divisor` for all integer atoms. It is if its coefficients are, once
    /// each power is written as a sum of binomial coefficients: `x ^ 2` is `C(x, 1) + 2 * C(x, 2)`.
    pub(super) fn is_always_divisible_by(&self, divisor: &Int) -> bool {
        let residue = || self.summands().iter().filter(|(_, coefficient)| !(coefficient % divisor).is_zero());
        let exponents =
            |monomial: &Monomial| Vec::from_iter(monomial.iter().map(|(_, exponent)| *exponent as usize));
        let Some(degree) =
            residue().map(|(monomial, _)| monomial.iter().map(|(_, power)| *power).max().unwrap_or(0)).max()
        else {
            return true;
        };
        let count =
            |(monomial, _): &(Monomial, Int)| exponents(monomial).into_iter().fold(1, usize::saturating_mul);
        if !(2..=MAX_DEGREE).contains(&degree)
            || residue().map(count).fold(0, usize::saturating_add) > MAX_BINOMIALS
        {
            return false;
        }
        let (weights, mut sums) = (surjections(degree as usize, divisor), Map::<Monomial, Int>::default());
        for (monomial, coefficient) in residue() {
            let mut parts = vec![(Monomial::new(), coefficient.clone())];
            for (atom, exponent) in monomial {
                let longer = |(factors, weight): &(Monomial, Int), k: u32| {
                    (
                        factors.iter().cloned().chain([(atom.clone(), k)]).collect(),
                        weight * &weights[*exponent as usize][k as usize],
                    )
                };
                parts = parts.iter().flat_map(|part| (1..=*exponent).map(move |k| longer(part, k))).collect();
            }
            parts.into_iter().for_each(|(factors, weight)| *sums.entry(factors).or_default() += weight);
        }
        sums.values().all(|sum| (sum % divisor).is_zero())
    }
}

/// At `[n][k]` the weight of `C(x, k)` in `x ^ n`, up to multiples of the modulus.
fn surjections(degree: usize, modulus: &Int) -> Vec<Vec<Int>> {
    let mut rows = vec![vec![Int::ONE, Int::ZERO]];
    for n in 1..=degree {
        let entry = |k: usize| (&rows[n - 1][k] + &rows[n - 1][k - 1]) * Int::from(k) % modulus;
        rows.push([Int::ZERO].into_iter().chain((1..=n).map(entry)).chain([Int::ZERO]).collect());
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trusted::term::Sort;

    #[test]
    fn divisibility_agrees_with_the_values_on_a_grid() {
        let (mut random, mut divisible) = (fastrand::Rng::with_seed(1), 0);
        let [x, y] = ["x", "y"].map(|name| Polynomial::atom(Term::var(name, Sort::Int)));
        for _ in 0..20_000 {
            let divisor = random.i64(2..7);
            let summands = [(); 3].map(|()| (random.i64(-3..4), random.u32(..5), random.u32(..3)));
            let power = |base: &Polynomial, exponent: u32| base.power(&exponent.into(), &Sort::Int).unwrap();
            let sum = Polynomial::sum(
                summands.map(|(c, m, n)| power(&x, m).times(&power(&y, n), &Sort::Int).scaled(&c.into())),
            );
            let value =
                |a: i64, b: i64| summands.iter().map(|(c, m, n)| c * a.pow(*m) * b.pow(*n)).sum::<i64>();
            let wanted = (0..divisor).all(|a| (0..divisor).all(|b| value(a, b) % divisor == 0));
            assert_eq!(sum.is_always_divisible_by(&divisor.into()), wanted, "{summands:?} by {divisor}");
            divisible += usize::from(wanted);
        }
        assert!(divisible > 100);
    }
}
