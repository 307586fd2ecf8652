//! The library operators on lists, bags, characters and floats.

use super::{Failure, Float, Outcome, Table, Value, operators, undefined};
use crate::trusted::term::{Collection, Op, Primitive, Rational};
use std::sync::Arc;

/// No range is built in full beyond this length.
const MAX_RANGE: usize = 1 << 20;

pub(crate) const EMPTY_HEAD: &str = "an empty list has no head";
pub(crate) const EMPTY_TAIL: &str = "an empty list has no tail";
pub(crate) const OUT_OF_BOUNDS: &str = "an index is out of bounds";

pub(crate) fn apply(primitive: Primitive, operands: &[Value]) -> Outcome {
    use Primitive::*;
    let list = |elements: Vec<Value>| Value::collection(Collection::List, elements);
    let float = |number: f64| Value::Float(Float(number));
    Ok(match (primitive, operands) {
        (Head, [Value::Collection(_, all)]) => return all.first().cloned().map_or(undefined(EMPTY_HEAD), Ok),
        (Tail, [Value::Collection(_, all)]) if all.is_empty() => return undefined(EMPTY_TAIL),
        (Tail, [Value::Collection(_, all)]) => list(all[1..].to_vec()),
        (Reverse, [Value::Collection(_, all)]) => list(all.iter().rev().cloned().collect()),
        (Range, [Value::Int(low), Value::Int(high)]) if high < low => list(Vec::new()),
        (Range, [Value::Int(low), Value::Int(high)]) => match usize::try_from(high - low) {
            Ok(last @ ..MAX_RANGE) => list((0..=last).map(|offset| Value::Int(low + offset)).collect()),
            _ => return Err(Failure::Limit("the limit on the length of a range")),
        },
        (From, _) => return undefined("a list is endless"),
        (Zip, [Value::Collection(_, a), Value::Collection(_, b)]) => {
            list(a.iter().zip(b.iter()).map(|(x, y)| Value::Tuple([x.clone(), y.clone()].into())).collect())
        }
        (Occurrences, [wanted, Value::Collection(_, all)]) => {
            Value::int(operators::occurrences(wanted, all)?)
        }
        (Subset, [part, whole]) => {
            let excess = operators::binary(&Op::Difference, part, whole)?;
            Value::Bool(matches!(excess, Value::Collection(_, rest) if rest.is_empty()))
        }
        (Vector | Memo, [same]) | (Seq, [_, same]) => same.clone(),
        (At, [Value::Collection(_, all), Value::Int(index)]) => {
            let found = usize::try_from(index).ok().and_then(|index| all.get(index));
            return found.cloned().map_or(undefined(OUT_OF_BOUNDS), Ok);
        }
        (Index, [Value::Collection(_, all), _]) => {
            Value::Table(Arc::new(Table { elsewhere: Some(list(all.to_vec())), ..Table::default() }))
        }
        (CharCode, [Value::Char(c)]) => Value::int(u32::from(*c)),
        (CodeChar, [Value::Int(code)]) => match u32::try_from(code).ok().and_then(char::from_u32) {
            Some(c) => Value::Char(c),
            None => return undefined(format!("no character has the code {code}")),
        },
        (Numerator, [Value::Rational(a)]) => Value::Int(a.numerator().clone()),
        (Denominator, [Value::Rational(a)]) => Value::int(a.denominator().clone()),
        (Show, [Value::Int(n)]) => Value::text(&n.to_string()),
        (Fail, [message]) => return undefined(message.as_text().unwrap_or_default()),
        (FloatOf, [Value::Rational(a)]) => float(a.to_f64().value()),
        (FloatExact, [Value::Float(a)]) => match Rational::try_from(a.0) {
            Ok(exact) => Value::Rational(Arc::new(exact)),
            Err(_) => return undefined(format!("{} is not a finite number", a.0)),
        },
        (_, [Value::Float(a)]) if let Some(function) = unary_float(primitive) => float(function(a.0)),
        (_, [Value::Float(a), Value::Float(b)]) if let Some(function) = binary_float(primitive) => {
            float(function(a.0, b.0))
        }
        (_, [Value::Float(a), Value::Float(b)]) if let Some(holds) = float_relation(primitive) => {
            Value::Bool(holds(&a.0, &b.0))
        }
        _ => return undefined(format!("{} has no value here", primitive.word())),
    })
}

pub(crate) fn unary_float(primitive: Primitive) -> Option<fn(f64) -> f64> {
    Some(match primitive {
        Primitive::FloatNeg => |a| -a,
        Primitive::FloatAbs => f64::abs,
        Primitive::Sqrt => f64::sqrt,
        Primitive::Exp => f64::exp,
        Primitive::Log => f64::ln,
        Primitive::Sin => f64::sin,
        Primitive::Cos => f64::cos,
        Primitive::Tan => f64::tan,
        Primitive::Asin => f64::asin,
        Primitive::Acos => f64::acos,
        Primitive::Atan => f64::atan,
        _ => return None,
    })
}

pub(crate) fn binary_float(primitive: Primitive) -> Option<fn(f64, f64) -> f64> {
    Some(match primitive {
        Primitive::FloatAdd => |a, b| a + b,
        Primitive::FloatSub => |a, b| a - b,
        Primitive::FloatMul => |a, b| a * b,
        Primitive::FloatDiv => |a, b| a / b,
        Primitive::FloatPow => f64::powf,
        _ => return None,
    })
}

pub(crate) fn float_relation(primitive: Primitive) -> Option<fn(&f64, &f64) -> bool> {
    Some(match primitive {
        Primitive::FloatEq => f64::eq,
        Primitive::FloatLt => f64::lt,
        Primitive::FloatLe => f64::le,
        _ => return None,
    })
}
