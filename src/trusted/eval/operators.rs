//! The operators that need the values of all their operands.

use super::{Failure, Outcome, Value, undefined};
use crate::trusted::term::{Collection, Int, Op, Rational, Sort, Term, limits, number};
use dashu_base::{Abs, BitTest, DivEuclid, RemEuclid};
use std::sync::Arc;

const TOO_LARGE: Failure = Failure::Limit("the limit on the size of numbers");

pub(crate) fn apply(term: &Term, operands: &[Value]) -> Outcome {
    Ok(match (term.op(), operands) {
        (Op::Bool(value), _) => Value::Bool(*value),
        (Op::Int(value), _) => Value::Int(value.clone()),
        (Op::Rational(value), _) => Value::Rational(value.clone()),
        (Op::Char(c), _) => Value::Char(*c),
        (Op::Infinity(true), _) => Value::Infinity,
        (Op::Infinity(false), _) => Value::NegativeInfinity,
        (Op::Not, [Value::Bool(p)]) => Value::Bool(!p),
        (Op::Indicator, [Value::Bool(p)]) => Value::int(i32::from(*p)),
        (Op::Even, [Value::Int(a)]) => Value::Bool(!a.bit(0)),
        (Op::Odd, [Value::Int(a)]) => Value::Bool(a.bit(0)),
        (Op::Neg, [a]) => negative(a),
        (Op::Sub, [a, b]) => binary(&Op::Add, a, &negative(b))?,
        (Op::Abs, [Value::Int(a)]) => Value::Int(a.clone().abs()),
        (Op::Abs, [a]) => negative(a).max(a.clone()),
        (Op::Finite, [a @ Value::Int(_)]) => a.clone(),
        (Op::Finite, _) => return undefined("an infinite value stands where an integer is needed"),
        (Op::ToRational, [Value::Int(a)]) => rational(a.clone().into()),
        (Op::Floor, [Value::Rational(a)]) => Value::Int(a.floor()),
        (Op::Store, [Value::Table(table), index, value]) => {
            let mut table = (**table).clone();
            table.entries.insert(index.clone(), value.clone());
            Value::Table(Arc::new(table))
        }
        (Op::Tuple | Op::Record(_), _) => Value::Tuple(operands.into()),
        (Op::Project(index), [Value::Tuple(parts)]) => parts[*index as usize].clone(),
        (Op::Get(name), [Value::Tuple(parts)]) => {
            let Sort::Record(fields) = term.arg(0).sort() else { return undefined("a field of no record") };
            let found = fields.iter().zip(parts.iter()).find(|((field, _), _)| field == name);
            return found.map_or(undefined("a field that the record lacks"), |(_, value)| Ok(value.clone()));
        }
        (Op::Construct(constructor), _) => Value::Data(constructor.clone(), operands.into()),
        (Op::Is(wanted), [Value::Data(found, _)]) => Value::Bool(wanted.index == found.index),
        (Op::Field(wanted, index), [Value::Data(found, fields)]) if wanted.index == found.index => {
            fields[*index as usize].clone()
        }
        (Op::Field(wanted, _), _) => return undefined(format!("the value does not match {}", wanted.name)),
        (Op::Primitive(primitive), _) => return super::primitives::apply(*primitive, operands),
        (Op::Literal(kind), _) => Value::collection(*kind, operands.to_vec()),
        (Op::Size, [Value::Collection(_, elements)]) => Value::int(elements.len()),
        (op, [first, second, rest @ ..]) => {
            rest.iter().try_fold(binary(op, first, second)?, |so_far, next| binary(op, &so_far, next))?
        }
        _ => return undefined("an operator has the wrong operands"),
    })
}

fn rational(value: Rational) -> Value {
    Value::Rational(Arc::new(value))
}

pub(crate) fn negative(value: &Value) -> Value {
    match value {
        Value::Int(a) => Value::Int(-a),
        Value::Rational(a) => rational(-(**a).clone()),
        Value::Infinity => Value::NegativeInfinity,
        _ => Value::Infinity,
    }
}

pub(crate) fn binary(op: &Op, left: &Value, right: &Value) -> Outcome {
    let bits = |value: &Value| match value {
        Value::Int(n) if op.is_division() || *op == Op::Mul => number::bits(n),
        Value::Rational(q) => number::bits(q.numerator()) + q.denominator().bit_len(),
        _ => 0,
    };
    if !number::is_lengthy(bits(left), bits(right)) {
        return binary_at_once(op, left, right);
    }
    let (op, left, right) = (op.clone(), left.clone(), right.clone());
    limits::on_another_thread(move || binary_at_once(&op, &left, &right))
}

fn binary_at_once(op: &Op, left: &Value, right: &Value) -> Outcome {
    use Value::{Infinity, NegativeInfinity};
    let order = || left.compare(right).map_or(undefined("functions are compared"), Ok);
    Ok(match (op, left, right) {
        (Op::Eq, ..) => Value::Bool(order()?.is_eq()),
        (Op::Ne, ..) => Value::Bool(order()?.is_ne()),
        (Op::Le, ..) => Value::Bool(order()?.is_le()),
        (Op::Lt, ..) => Value::Bool(order()?.is_lt()),
        (Op::Ge, ..) => Value::Bool(order()?.is_ge()),
        (Op::Gt, ..) => Value::Bool(order()?.is_gt()),
        (Op::Max, ..) => left.max(right).clone(),
        (Op::Min, ..) => left.min(right).clone(),
        (_, Value::Int(a), Value::Int(b)) => Value::Int(integers(op, a, b)?),
        (Op::Add, Value::Rational(a), Value::Rational(b)) => rational(&**a + &**b),
        (Op::Mul, Value::Rational(a), Value::Rational(b)) => rational(&**a * &**b),
        (Op::Ratio, _, Value::Rational(b)) if b.is_zero() => return undefined("division by zero"),
        (Op::Ratio, Value::Rational(a), Value::Rational(b)) => rational(&**a / &**b),
        (Op::Pow, Value::Rational(a), Value::Int(n)) => {
            let denominator = integers(op, &a.denominator().clone().into(), n)?;
            let numerator = integers(op, a.numerator(), n)?;
            binary(&Op::Ratio, &rational(numerator.into()), &rational(denominator.into()))?
        }
        (Op::Add, Infinity, NegativeInfinity) | (Op::Add, NegativeInfinity, Infinity) => {
            return undefined("∞ is added to -∞");
        }
        (Op::Add, infinite @ (Infinity | NegativeInfinity), _)
        | (Op::Add, _, infinite @ (Infinity | NegativeInfinity)) => infinite.clone(),
        (Op::Mul, ..) => match (left.cmp(&Value::int(0)), right.cmp(&Value::int(0))) {
            (a, b) if a.is_eq() || b.is_eq() => return undefined("an infinite value is multiplied by 0"),
            (a, b) if a == b => Infinity,
            _ => NegativeInfinity,
        },
        (Op::Member, _, Value::Collection(_, elements)) => Value::Bool(occurrences(left, elements)? > 0),
        (_, Value::Collection(kind, a), Value::Collection(_, b)) => {
            Value::collection(*kind, collections(op, *kind, a, b))
        }
        _ => return undefined("an operator has the wrong operands"),
    })
}

pub(crate) fn occurrences(wanted: &Value, elements: &[Value]) -> Result<usize, Failure> {
    let equal = elements.iter().map(|element| Some(usize::from(wanted.compare(element)?.is_eq())));
    equal.sum::<Option<usize>>().map_or(undefined("functions are compared"), Ok)
}

fn integers(op: &Op, a: &Int, b: &Int) -> Result<Int, Failure> {
    Ok(match op {
        Op::Add => a + b,
        Op::Mul if number::bits(a) + number::bits(b) > number::MAX_BITS => return Err(TOO_LARGE),
        Op::Mul => a * b,
        Op::Div | Op::Mod if b.is_zero() => return undefined("division by zero"),
        Op::Div => a.div_euclid(b),
        Op::Mod => a.rem_euclid(b).into(),
        Op::Gcd => number::gcd(a, b),
        Op::Pow if *b < Int::ZERO => return undefined("an exponent is negative"),
        Op::Pow => number::power(a, b, number::MAX_BITS).ok_or(TOO_LARGE)?,
        _ => return undefined("an operator has the wrong operands"),
    })
}

/// On lists the operands count as bags, and the order of the left one is kept.
fn collections(op: &Op, kind: Collection, left: &[Value], right: &[Value]) -> Vec<Value> {
    if matches!(op, Op::Concat | Op::Union) {
        return [left, right].concat();
    }
    let mut unmatched = right.to_vec();
    let mut is_matched = |element: &Value| {
        let Some(place) = unmatched.iter().position(|other| other == element) else { return false };
        if kind != Collection::Set {
            unmatched.swap_remove(place);
        }
        true
    };
    left.iter().filter(|element| is_matched(element) == (*op == Op::Intersection)).cloned().collect()
}
