//! Sums in closed form. This file only guesses a term whose differences are the summand; the law of
//! telescoping sums, with its side condition proved, does the rest.

use super::opened::opened;
use crate::engine::polynomials::linear_part;
use crate::engine::scope::Scope;
use crate::laws::Role;
use crate::trusted::arith::{Interval, Monomial, Polynomial, normalise};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Int, Monoid, Op, Sort, Term, number};

const MAX_DEGREE: u32 = 190;
const MAX_RATIO_BITS: usize = 256;
const MAX_NEIGHBOUR_DISTANCE: i32 = 3;
/// The search takes a step for each degree, and so many more for each summand.
const STEPS_FOR_A_SUMMAND: usize = 8;

fn shifted(polynomial: &Polynomial, dummy: &Term, by: i32) -> Polynomial {
    let next = dummy.plus(&Term::int(by));
    Polynomial::of(&normalise(&polynomial.to_int_term().substitute(&[(dummy.clone(), next)])))
}

fn single(monomial: &Monomial, coefficient: &Int) -> Polynomial {
    Polynomial::new(vec![(monomial.clone(), coefficient.clone())])
}

/// The literal `r` for which the monomial is a polynomial in the dummy times `r ^ dummy`, and its degree.
fn growth(monomial: &Monomial, dummy: &Term) -> Option<(Int, u32)> {
    let mut ratio = Int::ONE;
    let mut degree = 0;
    for (atom, exponent) in monomial.iter().filter(|(atom, _)| atom.mentions(dummy)) {
        match (atom.op(), atom.args()) {
            (Op::Var(_), _) => degree = *exponent,
            (Op::Pow, [base, power]) => {
                let (step, _) = linear_part(dummy, &Polynomial::of(power))?;
                ratio *= number::power(base.as_int()?, &(step * Int::from(*exponent)), MAX_RATIO_BITS)?;
            }
            _ => return None,
        }
    }
    if degree <= MAX_DEGREE { Some((ratio, degree)) } else { None }
}

/// A term whose difference has this summand as its leading one, and that difference. It serves for
/// `⟨ Σ i : 0 ≤ i < n : i * 2 ^ i ⟩`.
fn for_growth(monomial: &Monomial, coefficient: &Int, dummy: &Term) -> Option<[Polynomial; 2]> {
    let (ratio, degree) = growth(monomial, dummy)?;
    let (powers, plain): (Monomial, Monomial) =
        monomial.iter().cloned().partition(|(atom, _)| atom != dummy && atom.mentions(dummy));
    let (plain, divisor) = if ratio.is_one() {
        let raised = single(&plain, coefficient).times(&Polynomial::atom(dummy.clone()), &Sort::Int);
        (raised, Int::from(degree + 1))
    } else {
        (single(&plain, coefficient), &ratio - Int::ONE)
    };
    let difference = shifted(&plain, dummy, 1).scaled(&ratio).minus(&plain);
    Some([plain, difference].map(|part| {
        part.times(&single(&powers, &divisor.signum()), &Sort::Int).over(&number::magnitude(&divisor))
    }))
}

/// A summand that has an earlier neighbour, moved back one place toward it, and the difference. It serves for
/// `⟨ Σ i : 0 ≤ i < n : f[i + 1] - f[i] ⟩`.
fn for_neighbours(sum: &Polynomial, dummy: &Term) -> Option<[Polynomial; 2]> {
    let has_neighbour = |(later, c): &&(Monomial, Int)| {
        let is_other =
            |(monomial, _): &(Monomial, Int)| monomial != later && !sum.coefficient(monomial).is_zero();
        growth(later, dummy).is_none()
            && (1..=MAX_NEIGHBOUR_DISTANCE)
                .any(|by| shifted(&single(later, c), dummy, -by).varying().iter().any(is_other))
    };
    let (monomial, coefficient) = sum.summands().iter().find(has_neighbour)?;
    let later = single(monomial, coefficient);
    let earlier = shifted(&later, dummy, -1);
    Some([earlier.clone(), later.minus(&earlier)])
}

/// `G` with `G(i + 1) - G(i)` equal to the summand. It may have any denominator.
fn antidifference(summand: &Polynomial, dummy: &Term) -> Option<Polynomial> {
    let mut rest = summand.clone();
    let mut found = Polynomial::constant(0);
    for _ in 0..MAX_DEGREE as usize + STEPS_FOR_A_SUMMAND * summand.summands().len() {
        let rank =
            |(monomial, _): &&(Monomial, Int)| growth(monomial, dummy).map_or(u32::MAX, |(_, degree)| degree);
        let Some((monomial, coefficient)) = rest.summands().iter().max_by_key(rank) else {
            return Some(found);
        };
        let parts = for_growth(monomial, coefficient, dummy).or_else(|| for_neighbours(&rest, dummy))?;
        let [part, difference] = parts.map(|part| part.over(rest.denominator()));
        found = found.plus(&part);
        rest = rest.minus(&difference);
    }
    None
}

/// Under `n ≥ 0`, `⟨ Σ i : 0 ≤ i < n : 2 * i + 1 ⟩` is `n ^ 2`.
pub(crate) fn closed_form(scope: &Scope, whole: &Term) -> Option<Equation> {
    let fold = opened(scope, whole)?;
    if *fold.monoid != Monoid::Sum || *fold.term.sort() != Sort::Int {
        return None;
    }
    let interval = Interval::of(whole)?;
    let found = antidifference(&Polynomial::of(&fold.term), &fold.dummies[0])?;
    let d = Term::int(found.denominator().clone());
    let [t, g] = [&fold.term, &found.numerator().to_int_term()].map(|part| fold.function(part));
    let values = [("a", &interval.low), ("b", &interval.high), ("T", &t), ("G", &g), ("d", &d)];
    [Role::Telescoping, Role::TelescopingAnyInterval]
        .into_iter()
        .find_map(|role| scope.by_law(whole, role, None, &values))
}
