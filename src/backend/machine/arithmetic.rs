//! Numbers and comparisons. Whatever does not fit a machine word goes to the defining operators.

use super::compile::{Compiler, Operand, Scope, code, test};
use super::datum::Datum;
use super::{Code, Machine, Step, Test};
use crate::trusted::eval::{Value, operators, primitives};
use crate::trusted::term::{Op, Term};
use std::cmp::Ordering;

#[inline(always)]
fn remainder(a: i64, b: i64) -> Option<i64> {
    // Narrow division is several times faster on many processors.
    match (u32::try_from(a), u32::try_from(b)) {
        (Ok(a), Ok(b)) => a.checked_rem(b).map(i64::from),
        _ => a.checked_rem_euclid(b),
    }
}

/// Work on long numbers counts as many steps, so that the clock is read in time.
pub(super) fn weight(value: &Value) -> usize {
    match value {
        Value::Int(n) => 4 + n.as_sign_words().1.len(),
        Value::Rational(q) => 8 * (q.numerator().as_sign_words().1.len() + q.denominator().as_words().len()),
        _ => 1,
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    base.checked_pow(exponent.try_into().ok()?)
}

fn gcd(a: i64, b: i64) -> Option<i64> {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    if a == 0 || b == 0 {
        return (a | b).try_into().ok();
    }
    let shared_twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    (a << shared_twos).try_into().ok()
}

/// Expands to a `match` that hands each operator's function to `$use`, so that it is inlined there.
macro_rules! with_small_operation {
    ($op:expr, $use:ident) => {
        match $op {
            Op::Add => $use!(i64::checked_add),
            Op::Sub => $use!(i64::checked_sub),
            Op::Mul => $use!(i64::checked_mul),
            Op::Div => $use!(i64::checked_div_euclid),
            Op::Mod => $use!(remainder),
            Op::Pow => $use!(power),
            Op::Gcd => $use!(gcd),
            Op::Max => $use!(|a: i64, b: i64| Some(a.max(b))),
            Op::Min => $use!(|a: i64, b: i64| Some(a.min(b))),
            _ => return None,
        }
    };
}

/// The operator on machine words; it gives `None` where they do not suffice.
pub(super) fn small_operation(op: &Op) -> Option<fn(i64, i64) -> Option<i64>> {
    macro_rules! itself {
        ($function:expr) => {
            Some($function)
        };
    }
    with_small_operation!(op, itself)
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        op: &Op,
        small: impl Fn(i64, i64) -> Option<i64>,
        a: Datum,
        b: Datum,
    ) -> Step<Datum> {
        if let (Datum::Int(x), Datum::Int(y)) = (&a, &b)
            && let Some(result) = small(*x, *y)
        {
            std::mem::forget((a, b));
            return Ok(Datum::Int(result));
        }
        self.operate_exactly(op, a, b)
    }

    #[inline(never)]
    fn operate_exactly(&mut self, op: &Op, a: Datum, b: Datum) -> Step<Datum> {
        if op.is_extremum() {
            let is_ascending = self.compare(a.clone(), b.clone())?.is_le();
            return Ok(if is_ascending == (*op == Op::Max) { b } else { a });
        }
        let (left, right) = (a.to_number(), b.to_number());
        let result = match op {
            Op::Sub => operators::binary(&Op::Add, &left, &operators::negative(&right)),
            _ => operators::binary(op, &left, &right),
        };
        self.charge(weight(&left) + weight(&right) + result.as_ref().map_or(0, weight))?;
        result.map(Datum::number).or_else(|failure| self.stop(failure))
    }
}

fn operation(op: &Op, left: Operand, right: Operand) -> Option<Code> {
    let owned = op.clone();
    macro_rules! specialised {
        ($function:expr) => {
            match right {
                Operand::Int(b) => code(move |m| {
                    let a = left.value(m)?;
                    m.operate(&owned, $function, a, Datum::Int(b))
                }),
                _ => code(move |m| {
                    let (a, b) = (left.value(m)?, right.value(m)?);
                    m.operate(&owned, $function, a, b)
                }),
            }
        };
    }
    Some(with_small_operation!(op, specialised))
}

fn ordered(left: Operand, right: Operand, holds: impl Fn(Ordering) -> bool + 'static) -> Test {
    test(move |m| {
        let (a, b) = (left.value(m)?, right.value(m)?);
        if let (&Datum::Int(x), &Datum::Int(y)) = (&a, &b) {
            std::mem::forget((a, b));
            return Ok(holds(x.cmp(&y)));
        }
        m.compare(a, b).map(&holds)
    })
}

fn float(operand: &Operand, machine: &mut Machine) -> Step<f64> {
    match operand.value(machine)? {
        Datum::Float(bits) => Ok(f64::from_bits(bits)),
        _ => machine.fault("a float is missing"),
    }
}

impl Compiler<'_> {
    pub fn arithmetic(&mut self, term: &Term, scope: &Scope) -> Option<Code> {
        let mut operands = term.args().iter().map(|arg| self.operand(arg, scope));
        Some(match term.op() {
            op if small_operation(op).is_some() => {
                let first = operation(op, operands.next()?, operands.next()?)?;
                operands.try_fold(first, |so_far, next| operation(op, Operand::Code(so_far), next))?
            }
            Op::Neg | Op::Abs => {
                let (operand, is_negation) = (operands.next()?, *term.op() == Op::Neg);
                code(move |m| {
                    let value = operand.value(m)?;
                    if let Datum::Int(n @ -0x7fff_ffff_ffff_ffff..) = value {
                        std::mem::forget(value);
                        return Ok(Datum::Int(if is_negation { -n } else { n.abs() }));
                    }
                    let (number, opposite) = (value.to_number(), operators::negative(&value.to_number()));
                    Ok(Datum::number(if is_negation { opposite } else { number.max(opposite) }))
                })
            }
            Op::Primitive(crate::trusted::term::Primitive::FloatOf)
                if *term.arg(0).op() == Op::ToRational =>
            {
                let (integer, sort) = (self.operand(term.arg(0).arg(0), scope), term.sort().clone());
                code(move |m| match integer.value(m)? {
                    Datum::Int(n) => Ok(Datum::float(n as f64)),
                    large => match large.to_number() {
                        Value::Int(n) => Ok(Datum::float(n.to_f64().value())),
                        _ => m.fault(&format!("an infinite value is converted to {sort}")),
                    },
                })
            }
            Op::Primitive(primitive) if let Some(function) = primitives::unary_float(*primitive) => {
                let operand = operands.next()?;
                code(move |m| Ok(Datum::float(function(float(&operand, m)?))))
            }
            Op::Primitive(primitive) if let Some(function) = primitives::binary_float(*primitive) => {
                let (left, right) = (operands.next()?, operands.next()?);
                code(move |m| Ok(Datum::float(function(float(&left, m)?, float(&right, m)?))))
            }
            _ => return None,
        })
    }

    pub fn comparison(&mut self, term: &Term, scope: &Scope) -> Option<Test> {
        let mut operands = term.args().iter().map(|arg| self.operand(arg, scope));
        let mut next = || operands.next();
        Some(match term.op() {
            Op::Eq => ordered(next()?, next()?, Ordering::is_eq),
            Op::Ne => ordered(next()?, next()?, Ordering::is_ne),
            Op::Le => ordered(next()?, next()?, Ordering::is_le),
            Op::Lt => ordered(next()?, next()?, Ordering::is_lt),
            Op::Ge => ordered(next()?, next()?, Ordering::is_ge),
            Op::Gt => ordered(next()?, next()?, Ordering::is_gt),
            Op::Even | Op::Odd => {
                let parity = operation(&Op::Mod, next()?, Operand::Int(2))?;
                ordered(Operand::Code(parity), Operand::Int((*term.op() == Op::Odd).into()), Ordering::is_eq)
            }
            Op::Primitive(primitive) if let Some(holds) = primitives::float_relation(*primitive) => {
                let (left, right) = (next()?, next()?);
                test(move |m| Ok(holds(&float(&left, m)?, &float(&right, m)?)))
            }
            _ => return None,
        })
    }
}
