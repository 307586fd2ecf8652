//! Matching sums and products.

use super::matching::{MAX_MATCHES, Matcher, State};
use crate::trusted::arith::{Monomial, Polynomial, monomial_term, normalise, split_sum};
use crate::trusted::term::{Int, Op, Sort, Term, number};

/// A summand of a pattern, as its literal coefficient and the rest.
fn scaled_part(summand: &Term) -> (Int, Term) {
    match summand.operands(&Op::Mul) {
        [first, rest @ ..]
            if !rest.is_empty()
                && let Some(coefficient) = first.as_int() =>
        {
            (coefficient.clone(), Term::joined(Op::Mul, rest.iter().cloned()))
        }
        _ => (Int::ONE, summand.clone()),
    }
}

fn whole(unbounded: &[Term], finite: &Polynomial) -> Term {
    match unbounded {
        [] => finite.to_int_term(),
        _ => normalise(&Term::joined(Op::Add, unbounded.iter().cloned().chain([finite.to_int_term()]))),
    }
}

fn single(monomial: &Monomial, coefficient: &Int) -> Polynomial {
    Polynomial::new(vec![(monomial.clone(), coefficient.clone())])
}

/// The part of a sum that is still to be matched.
#[derive(Clone)]
struct Remainder {
    unbounded: Vec<Term>,
    finite: Polynomial,
}

impl Matcher<'_> {
    pub(super) fn arithmetic(
        &mut self,
        pattern: &Term,
        target: &Term,
        state: State,
        is_top: bool,
    ) -> Vec<State> {
        let (coefficient, product) = scaled_part(pattern);
        if *pattern.op() == Op::Add || self.flexible(&product).is_some() {
            // `-T` stands for what is written with a minus; it would otherwise match every term, for ever.
            let is_negative = |summand: &Term| number::is_negative(&scaled_part(summand).0);
            if number::is_negative(&coefficient) && !target.operands(&Op::Add).iter().all(is_negative) {
                return Vec::new();
            }
            let (unbounded, finite) = split_sum(target);
            return self.sum(pattern, unbounded, finite, state, is_top && *pattern.op() == Op::Add);
        }
        let (multiple, rest) = scaled_part(target);
        if !(&multiple % &coefficient).is_zero() {
            return Vec::new();
        }
        let spelled = |factor: &Term| match (factor.op(), factor.args().last().and_then(Term::as_int)) {
            (Op::Pow, Some(exponent)) if let Ok(count @ 2..=4) = usize::try_from(exponent) => {
                vec![factor.arg(0).clone(); count]
            }
            _ => vec![factor.clone()],
        };
        let scale = multiple / coefficient;
        let scale = if scale.is_one() { None } else { Some(Term::int(scale)) };
        let factors = scale.into_iter().chain(rest.operands(&Op::Mul).iter().flat_map(spelled)).collect();
        let patterns = product.operands(&Op::Mul).iter().flat_map(spelled).collect();
        self.operands(&Op::Mul, patterns, factors, state, is_top)
    }

    pub(super) fn sum(
        &mut self,
        pattern: &Term,
        unbounded: Vec<Term>,
        finite: Polynomial,
        state: State,
        is_top: bool,
    ) -> Vec<State> {
        let summands = pattern.operands(&Op::Add).to_vec();
        self.summands(summands, Remainder { unbounded, finite }, state, is_top)
    }

    fn summands(
        &mut self,
        patterns: Vec<Term>,
        mut left: Remainder,
        mut state: State,
        is_top: bool,
    ) -> Vec<State> {
        let (mut rigid, mut flexible) = (Vec::new(), Vec::new());
        let resolved: Vec<_> = patterns.iter().map(|pattern| self.resolved(pattern, &state)).collect();
        for pattern in resolved.iter().flat_map(|pattern| pattern.operands(&Op::Add)) {
            let (coefficient, part) = scaled_part(pattern);
            match self.flexible(&part) {
                Some(dummies) => flexible.push((dummies, coefficient, part)),
                None if !self.is_ground(pattern) => rigid.push(pattern.clone()),
                None if *pattern.sort() == Sort::Int => {
                    let ground = Polynomial::of(pattern);
                    // At the top anything could be taken off and put back; that would be no match.
                    let is_missing =
                        |(monomial, _): &(Monomial, Int)| left.finite.coefficient(monomial).is_zero();
                    if is_top && ground.varying().iter().any(is_missing) {
                        return Vec::new();
                    }
                    left.finite = left.finite.minus(&ground);
                }
                None => match left.unbounded.iter().position(|summand| summand == pattern) {
                    Some(place) => drop(left.unbounded.remove(place)),
                    None => return Vec::new(),
                },
            }
        }
        flexible.sort_by_key(|(dummies, ..)| dummies.len());
        let unscale =
            |(_, coefficient, part): &(_, Int, Term)| normalise(&Term::int(coefficient.clone()).times(part));
        let mut later: Vec<Term> = flexible.iter().map(unscale).collect();
        let (first, choices) = if !rigid.is_empty() {
            rigid.sort_by_key(|pattern| *pattern.op() == Op::Mul);
            let first = rigid.remove(0);
            later.extend(rigid);
            (first, left.singles())
        } else if let Some((dummies, coefficient, part)) = flexible.first() {
            later.remove(0);
            let rival = flexible.get(1).filter(|(other, ..)| other.len() == dummies.len());
            let choices = match rival {
                _ if later.is_empty() => vec![(whole(&left.unbounded, &left.finite), Remainder::nothing())],
                None => left.split(|summand, _| self.may_hold(dummies, summand), part.sort()),
                Some((_, other, _)) if number::is_negative(other) != number::is_negative(coefficient) => {
                    let (taken, others) = left
                        .finite
                        .partition(|_, c| number::is_negative(c) == number::is_negative(coefficient));
                    vec![(
                        taken.to_int_term(),
                        Remainder { unbounded: left.unbounded.clone(), finite: others },
                    )]
                }
                Some(_) => left.singles().into_iter().filter(|(_, others)| !others.is_empty()).collect(),
            };
            let divided = |(taken, others): (Term, Remainder)| Some((quotient(&taken, coefficient)?, others));
            (part.clone(), choices.into_iter().filter_map(divided).collect())
        } else {
            let is_complete = left.is_empty() || is_top;
            if is_top {
                state.rest = if left.is_empty() { None } else { Some(whole(&left.unbounded, &left.finite)) };
            }
            return if is_complete { vec![state] } else { Vec::new() };
        };
        let mut states = Vec::new();
        for (taken, others) in choices {
            for state in self.all(&first, &taken, state.clone()) {
                states.extend(self.summands(later.clone(), others.clone(), state, is_top));
            }
            if states.len() >= MAX_MATCHES {
                break;
            }
        }
        states
    }
}

fn quotient(sum: &Term, divisor: &Int) -> Option<Term> {
    if number::magnitude(divisor).is_one() {
        return Some(normalise(&Term::int(divisor.clone()).times(sum)));
    }
    let (unbounded, polynomial) = split_sum(sum);
    if !unbounded.is_empty() {
        return None;
    }
    let exact = polynomial.scaled(&divisor.signum()).over(&number::magnitude(divisor));
    if exact.denominator().is_one() { Some(exact.to_int_term()) } else { None }
}

impl Remainder {
    fn nothing() -> Remainder {
        Remainder { unbounded: Vec::new(), finite: Polynomial::constant(0) }
    }

    fn is_empty(&self) -> bool {
        self.unbounded.is_empty() && self.finite.is_zero()
    }

    /// Each summand, with the others.
    fn singles(&self) -> Vec<(Term, Remainder)> {
        let unbounded = (0..self.unbounded.len()).map(|place| {
            let mut others = self.clone();
            (others.unbounded.remove(place), others)
        });
        let mut singles = Vec::from_iter(unbounded);
        if self.finite.denominator().is_one() {
            for (monomial, coefficient) in self.finite.summands() {
                let taken = single(monomial, coefficient);
                let others =
                    Remainder { unbounded: self.unbounded.clone(), finite: self.finite.minus(&taken) };
                singles.push((taken.to_int_term(), others));
            }
        }
        singles
    }

    /// The summands that pass the test and fit the sort, if both they and the others are some.
    fn split(&self, test: impl Fn(&Term, &Int) -> bool, sort: &Sort) -> Vec<(Term, Remainder)> {
        let fits = |summand: &Term| *sort == Sort::Extended && test(summand, &Int::ONE);
        let (unbounded, others): (Vec<_>, _) = self.unbounded.iter().cloned().partition(fits);
        let (taken, finite) = self.finite.partition(|monomial, c| test(&monomial_term(monomial), c));
        let (taken, others) =
            (Remainder { unbounded, finite: taken }, Remainder { unbounded: others, finite });
        if taken.is_empty() || others.is_empty() || !self.finite.denominator().is_one() {
            return Vec::new();
        }
        vec![(whole(&taken.unbounded, &taken.finite), others)]
    }
}
