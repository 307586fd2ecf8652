//! The normal form of each operator, given normal operands.

use super::logic::{self, at_most, equal, junction, less_than, negate};
use super::{Polynomial, division, extended};
use crate::trusted::term::{Int, Op, Rational, Sort, Term, number};

/// An equal term. Terms that differ only by the ring laws, by the order and grouping of `∧ ∨ ≡ ↑ ↓`, by
/// De Morgan's laws or by the way a comparison is written have the same one.
pub(crate) fn normalise(term: &Term) -> Term {
    if term.is_marked_normal() {
        return term.clone();
    }
    if term.args().is_empty() {
        return term.clone().marked_normal();
    }
    term.normal_form_or(|| afresh(term))
}

impl Term {
    /// Whether this term, which was read from the text of `printed`, means the same. Text shows no casts.
    pub fn reads_as(&self, printed: &Term) -> bool {
        self == printed || normalise(&self.without_casts()) == normalise(&printed.without_casts())
    }
}

fn afresh(term: &Term) -> Term {
    if matches!(term.op(), Op::Add | Op::Sub | Op::Neg) && *term.sort() == Sort::Int {
        // Read in one go, so that a long sum is not sorted once for each summand.
        let mut summands = Vec::new();
        if gather(term, true, &mut summands).is_some() {
            return Polynomial::sum(summands).to_int_term();
        }
    }
    at_top(&term.map_args(normalise)).marked_normal()
}

fn gather(term: &Term, is_positive: bool, summands: &mut Vec<Polynomial>) -> Option<()> {
    match term.op() {
        Op::Add => term.args().iter().try_for_each(|summand| gather(summand, is_positive, summands))?,
        Op::Neg => gather(term.arg(0), !is_positive, summands)?,
        Op::Sub => {
            gather(term.arg(0), is_positive, summands)?;
            gather(term.arg(1), !is_positive, summands)?;
        }
        _ => {
            let normal = normalise(term);
            if *normal.sort() != Sort::Int {
                return None;
            }
            let summand = Polynomial::of(&normal);
            summands.push(if is_positive { summand } else { summand.negated() });
        }
    }
    Some(())
}

fn at_top(term: &Term) -> Term {
    match (term.op(), term.args()) {
        (Op::Not, [p]) => negate(p),
        (Op::And | Op::Or, operands) => junction(term.op().clone(), operands.iter().cloned()),
        (Op::Implies, [p, q]) => junction(Op::Or, [negate(p), q.clone()]),
        (Op::Eq, [a, b]) => equal(a, b),
        (Op::Ne, [a, b]) => negate(&equal(a, b)),
        (Op::Le, [a, b]) | (Op::Ge, [b, a]) => at_most(a, b),
        (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => less_than(a, b),
        (Op::Even, [a]) => {
            equal(&at_top(&Term::binary(Op::Mod, a, &Term::int(2))).marked_normal(), &Term::int(0))
        }
        (Op::Odd, [a]) => negate(&at_top(&Term::new(Op::Even, [a.clone()]))),
        (Op::Indicator, [p]) => logic::indicator(p).to_int_term(),
        (Op::Ite, [condition, then, otherwise]) => conditional(term, condition, then, otherwise),
        (Op::Max | Op::Min, _) => extremum(term),
        (Op::Concat | Op::Union, [a, b]) => super::collections::joined(term.op(), a, b),
        (Op::Finite, [a]) if *a.sort() == Sort::Int => a.clone(),
        (Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Abs, _) if *term.sort() == Sort::Extended => {
            unbounded(term)
        }
        _ if matches!(term.sort(), Sort::Int | Sort::Rational)
            && let Some(polynomial) = arithmetic(term) =>
        {
            polynomial.to_term(term.sort())
        }
        _ => selection(term).unwrap_or_else(|| term.clone()),
    }
}

fn conditional(term: &Term, condition: &Term, then: &Term, otherwise: &Term) -> Term {
    match condition.op() {
        Op::Bool(value) => if *value { then } else { otherwise }.clone(),
        _ if then == otherwise => then.clone(),
        _ if *term.sort() == Sort::Bool => {
            let case = |test: Term, value: &Term| junction(Op::And, [test, value.clone()]);
            junction(Op::Or, [case(condition.clone(), then), case(negate(condition), otherwise)])
        }
        Op::Not => Term::ite(condition.arg(0).clone(), otherwise.clone(), then.clone()),
        _ => term.clone(),
    }
}

/// Of operands that differ by a constant only the best one stays.
fn extremum(term: &Term) -> Term {
    let (op, is_max) = (term.op(), *term.op() == Op::Max);
    let mut operands: Vec<(&[Term], Int, &Term)> = Vec::new();
    for operand in term.args().iter().flat_map(|arg| arg.operands(op)) {
        let summands = operand.operands(&Op::Add);
        let (constant, varying) = match (operand.op(), summands[summands.len() - 1].as_int()) {
            (Op::Infinity(positive), _) if *positive == is_max => return operand.clone(),
            (Op::Infinity(_), _) => continue,
            (_, Some(constant)) => (constant.clone(), &summands[..summands.len() - 1]),
            _ => (Int::ZERO, summands),
        };
        operands.push((varying, if is_max { -constant } else { constant }, operand));
    }
    operands.sort();
    operands.dedup_by(|later, earlier| later.0 == earlier.0);
    let operands = operands.into_iter().map(|(.., operand)| operand.clone());
    if term.args().iter().all(|operand| matches!(operand.op(), Op::Rational(_) | Op::Char(_))) {
        return if is_max { operands.max() } else { operands.min() }.expect("there are operands");
    }
    Term::joined(op.clone(), operands)
}

fn unbounded(term: &Term) -> Term {
    match (term.op(), term.args()) {
        (Op::Add, summands) => extended::sum(summands),
        (Op::Sub, [a, b]) => extended::sum(&[a.clone(), extended::scaled(b, &Int::NEG_ONE)]),
        (Op::Neg, [a]) => extended::scaled(a, &Int::NEG_ONE),
        (Op::Mul, factors) => extended::product(factors),
        (_, [a]) if matches!(a.op(), Op::Infinity(_)) => Term::infinity(true),
        _ => term.clone(),
    }
}

fn arithmetic(term: &Term) -> Option<Polynomial> {
    let (of, sort) = (Polynomial::of, term.sort());
    let literal = |term: &Term| term.as_int().filter(|value| !value.is_zero()).cloned();
    Some(match (term.op(), term.args()) {
        (Op::Add, summands) => Polynomial::sum(summands.iter().map(of)),
        (Op::Sub, [a, b]) => of(a).minus(&of(b)),
        (Op::Neg, [a]) => of(a).negated(),
        (Op::Mul, [first, rest @ ..]) => {
            rest.iter().fold(of(first), |product, next| product.times(&of(next), sort))
        }
        (Op::Pow, [base, exponent]) => of(base).power(exponent.as_int()?, sort)?,
        (Op::Div, [a, divisor]) => division::quotient(of(a), &literal(divisor)?),
        (Op::Mod, [a, divisor]) => division::remainder(of(a), &literal(divisor)?),
        (Op::Abs, [a]) => {
            let operand = of(a);
            let leading = operand.varying().first().or(operand.summands().first());
            let is_negative = leading.is_some_and(|(_, coefficient)| number::is_negative(coefficient));
            match if is_negative { operand.negated() } else { operand } {
                constant if constant.varying().is_empty() => constant,
                positive => Polynomial::atom(term.with_args([positive.to_term(sort)]).marked_normal()),
            }
        }
        (Op::Gcd, [a, b]) => match (a.as_int(), b.as_int()) {
            (Some(a), Some(b)) => Polynomial::constant(number::gcd(a, b)),
            _ => Polynomial::atom(Term::binary(Op::Gcd, a.min(b), a.max(b)).marked_normal()),
        },
        (Op::Ratio, [a, divisor]) => match divisor.op() {
            Op::Rational(value) if !value.is_zero() => {
                of(a).times(&of(&Term::rational(Rational::ONE / &**value)), sort)
            }
            _ => return None,
        },
        (Op::ToRational, [a]) => {
            let integer = of(a);
            let convert =
                |(atom, exponent): &(Term, u32)| (term.with_args([atom.clone()]).marked_normal(), *exponent);
            let summands =
                integer.summands().iter().map(|(m, c)| (m.iter().map(convert).collect(), c.clone()));
            Polynomial::new(summands.collect()).over(integer.denominator())
        }
        (Op::Floor, [a]) => match a.op() {
            Op::Rational(value) => Polynomial::constant(value.floor()),
            _ => return None,
        },
        _ => return None,
    })
}

/// A part taken from a value that is built on the spot.
fn selection(term: &Term) -> Option<Term> {
    let whole = term.args().first()?;
    match (term.op(), whole.op()) {
        (Op::Project(index), Op::Tuple) => whole.args().get(*index as usize).cloned(),
        (Op::Get(name), Op::Record(names)) => {
            whole.args().get(names.iter().position(|field| field == name)?).cloned()
        }
        (Op::Is(wanted), Op::Construct(built)) => Some(Term::bool(wanted.index == built.index)),
        (Op::Field(wanted, index), Op::Construct(built)) if wanted == built => {
            whole.args().get(*index as usize).cloned()
        }
        _ => None,
    }
}
