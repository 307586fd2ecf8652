//! Normal forms of Boolean terms. All operands here are normal.
//!
//! Negation stands on atoms only, and never on `≤` between integers. `⇒` becomes `∨`.

use super::linear::gap;
use super::{Polynomial, extended};
use crate::trusted::term::{Int, Op, Sort, Term, number};

pub(super) fn atom(op: Op, left: Term, right: Term) -> Term {
    Term::new(op, [left, right]).marked_normal()
}

fn is_integer_bound(term: &Term) -> bool {
    *term.op() == Op::Le && term.args().iter().all(|side| *side.sort() == Sort::Int)
}

/// The normal form of the negation of a normal term.
pub(crate) fn negate(term: &Term) -> Term {
    match term.op() {
        Op::Bool(value) => Term::bool(!value),
        Op::Not => term.arg(0).clone(),
        Op::And => junction(Op::Or, term.args().iter().map(negate)),
        Op::Or => junction(Op::And, term.args().iter().map(negate)),
        _ if is_integer_bound(term) => {
            not_positive(super::difference(term).negated().plus_constant(Int::ONE))
        }
        _ => term.negated().marked_normal(),
    }
}

pub(super) fn junction(op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
    let unit = op == Op::And;
    let mut flat = Vec::new();
    for operand in operands {
        match operand.as_bool() {
            Some(value) if value == unit => {}
            Some(_) => return operand,
            None => flat.extend_from_slice(operand.operands(&op)),
        }
    }
    flat.sort();
    flat.dedup();
    let is_contradicted =
        |operand: &Term| *operand.op() == Op::Not && flat.binary_search(operand.arg(0)).is_ok();
    if flat.iter().any(is_contradicted) { Term::bool(!unit) } else { Term::joined(op, flat).marked_normal() }
}

/// `≡` is associative and commutative, and equal operands cancel.
fn equivalence(left: &Term, right: &Term) -> Term {
    let (mut pending, mut operands, mut is_positive) = (vec![left.clone(), right.clone()], Vec::new(), true);
    while let Some(next) = pending.pop() {
        match next.op() {
            Op::Bool(value) => is_positive ^= !value,
            Op::Not => {
                is_positive ^= true;
                pending.push(next.arg(0).clone());
            }
            Op::Eq if *next.arg(0).sort() == Sort::Bool => pending.extend_from_slice(next.args()),
            _ => match operands.iter().position(|other| *other == next) {
                Some(place) => drop(operands.swap_remove(place)),
                None => operands.push(next),
            },
        }
    }
    operands.sort();
    let chain =
        operands.into_iter().reduce(|left, right| atom(Op::Eq, left, right)).unwrap_or(Term::bool(true));
    if is_positive { chain } else { negate(&chain) }
}

/// `polynomial ≤ 0` as `varying ≤ constant`, with no common factor on the left.
pub(super) fn not_positive(polynomial: Polynomial) -> Term {
    let (constant, varying) = polynomial.without_constant();
    let (bound, content) = (-constant, varying.content());
    if varying.is_zero() {
        return Term::bool(!number::is_negative(&bound));
    }
    atom(Op::Le, varying.over(&content).to_int_term(), Term::int(number::quotient(&bound, &content)))
}

/// `polynomial = 0` as `varying = constant`, with a positive first coefficient.
fn is_zero(polynomial: Polynomial) -> Term {
    let (constant, varying) = polynomial.without_constant();
    let (value, content) = (-constant, varying.content());
    if varying.is_zero() || !(&value % &content).is_zero() {
        return Term::bool(value.is_zero());
    }
    let sign = if number::is_negative(&varying.summands()[0].1) { Int::NEG_ONE } else { Int::ONE };
    let (left, value) = (varying.over(&content).scaled(&sign).to_int_term(), value / content * sign);
    match left.op() {
        Op::Mod if value.is_one() && *left.arg(1) == Term::int(2) => {
            negate(&atom(Op::Eq, left, Term::int(0)))
        }
        _ => atom(Op::Eq, left, Term::int(value)),
    }
}

fn is_literal(term: &Term) -> bool {
    matches!(term.op(), Op::Char(_) | Op::Rational(_))
}

pub(super) fn equal(left: &Term, right: &Term) -> Term {
    let parts = || junction(Op::And, left.args().iter().zip(right.args()).map(|(a, b)| equal(a, b)));
    match (left.sort(), right.sort(), left.op(), right.op()) {
        _ if left == right => Term::bool(true),
        (Sort::Bool, ..) => equivalence(left, right),
        (Sort::Int, Sort::Int, ..) => is_zero(gap(left, right)),
        (Sort::Int | Sort::Extended, ..) => extended::compared(&Op::Eq, left, right),
        _ if is_literal(left) && is_literal(right) => Term::bool(false),
        (.., Op::Construct(a), Op::Construct(b)) if a != b => Term::bool(false),
        (.., Op::Construct(_) | Op::Tuple | Op::Record(_), _) if left.op() == right.op() => parts(),
        (.., Op::Construct(constructor), _) if left.args().is_empty() => {
            Term::new(Op::Is(constructor.clone()), [right.clone()]).marked_normal()
        }
        (.., Op::Construct(_)) if right.args().is_empty() => equal(right, left),
        _ => atom(Op::Eq, left.min(right).clone(), left.max(right).clone()),
    }
}

pub(super) fn at_most(left: &Term, right: &Term) -> Term {
    match (left.sort(), right.sort()) {
        (Sort::Int, Sort::Int) => not_positive(gap(left, right)),
        (Sort::Int | Sort::Extended, _) => extended::compared(&Op::Le, left, right),
        _ if left == right || is_literal(left) && is_literal(right) => Term::bool(left <= right),
        _ => atom(Op::Le, left.clone(), right.clone()),
    }
}

pub(super) fn less_than(left: &Term, right: &Term) -> Term {
    match (left.sort(), right.sort()) {
        (Sort::Int, Sort::Int) => not_positive(gap(left, right).plus_constant(Int::ONE)),
        _ => negate(&at_most(right, left)),
    }
}

/// `#p`, as a polynomial in the indicators of atoms where that is short.
pub(super) fn indicator(condition: &Term) -> Polynomial {
    let complement = |polynomial: Polynomial| Polynomial::constant(1).minus(&polynomial);
    let product = |factors: &mut dyn Iterator<Item = Polynomial>| {
        factors.fold(Polynomial::constant(1), |so_far, next| so_far.times(&next, &Sort::Int))
    };
    let is_short = || {
        let mut atoms = 0;
        condition.walk(&mut |part| {
            let is_junction = part.op().is_junction();
            atoms += usize::from(!is_junction);
            is_junction
        });
        atoms <= 4
    };
    match condition.op() {
        Op::Bool(value) => Polynomial::constant(i32::from(*value)),
        Op::Not => complement(indicator(condition.arg(0))),
        Op::And if is_short() => product(&mut condition.args().iter().map(indicator)),
        Op::Or if is_short() => {
            complement(product(&mut condition.args().iter().map(indicator).map(complement)))
        }
        _ => Polynomial::atom(Term::new(Op::Indicator, [condition.clone()]).marked_normal()),
    }
}
