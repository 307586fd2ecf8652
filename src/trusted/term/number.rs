//! Integer functions that every layer must agree on.

use super::{Int, limits};
use dashu_base::{Abs, BitTest, DivEuclid, Gcd};

/// No computed number has more binary digits than this.
pub(crate) const MAX_BITS: usize = 1 << 22;

/// Multiplying, dividing or printing numbers with more binary digits than this takes milliseconds.
const LENGTHY: usize = 1 << 17;

/// Whether an operation on numbers of these lengths is one to do [`limits::on_another_thread`].
pub(crate) fn is_lengthy(bits: usize, other_bits: usize) -> bool {
    bits.saturating_mul(other_bits) / LENGTHY > LENGTHY
}

/// Keeps to the time limit, however long the operands are.
#[inline]
fn in_time(a: &Int, b: &Int, operation: fn(&Int, &Int) -> Int) -> Int {
    if !is_lengthy(bits(a), bits(b)) {
        return operation(a, b);
    }
    let (a, b) = (a.clone(), b.clone());
    limits::on_another_thread(move || operation(&a, &b))
}

pub(crate) fn decimal(value: &Int) -> String {
    if bits(value) <= LENGTHY {
        limits::tick();
        return value.to_string();
    }
    let value = value.clone();
    limits::on_another_thread(move || value.to_string())
}

pub(crate) fn from_decimal(text: &str) -> Option<Int> {
    if text.len() <= LENGTHY / 3 {
        return text.parse().ok();
    }
    let text = text.to_string();
    limits::on_another_thread(move || text.parse().ok())
}

pub(crate) fn bits(value: &Int) -> usize {
    value.bit_len()
}

pub(crate) fn is_negative(value: &Int) -> bool {
    value.sign() == dashu_base::Sign::Negative
}

pub(crate) fn magnitude(value: &Int) -> Int {
    value.clone().abs()
}

/// Never negative; `gcd 0 0` is 0.
pub(crate) fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() { magnitude(b) } else { in_time(a, b, |a, b| a.gcd(b).into()) }
}

/// The Euclidean quotient, which for a positive divisor rounds down.
pub(crate) fn quotient(a: &Int, divisor: &Int) -> Int {
    in_time(a, divisor, |a, divisor| a.div_euclid(divisor))
}

/// `None` for a negative exponent, or a result longer than `max_bits`.
pub(crate) fn power(base: &Int, exponent: &Int, max_bits: usize) -> Option<Int> {
    if is_negative(exponent) {
        return None;
    }
    if magnitude(base) <= Int::ONE && !exponent.is_zero() {
        return Some(if exponent.bit(0) { base.clone() } else { magnitude(base) });
    }
    let exponent = usize::try_from(exponent).ok()?;
    let length = bits(&magnitude(base)).saturating_sub(1).checked_mul(exponent)?;
    if length > max_bits {
        return None;
    }
    let base = base.clone();
    Some(if length > LENGTHY {
        limits::on_another_thread(move || base.pow(exponent))
    } else {
        base.pow(exponent)
    })
}
