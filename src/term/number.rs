//! Integer functions that every layer must agree on.

use super::Int;
use dashu_base::{Abs, BitTest, DivEuclid, Gcd};

/// No computed number has more binary digits than this.
pub(crate) const MAX_BITS: usize = 1 << 22;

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
    if a.is_zero() { magnitude(b) } else { a.gcd(b).into() }
}

/// The Euclidean quotient, which for a positive divisor rounds down.
pub(crate) fn quotient(a: &Int, divisor: &Int) -> Int {
    a.div_euclid(divisor)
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
    (bits(&magnitude(base)).saturating_sub(1).checked_mul(exponent)? <= max_bits).then(|| base.pow(exponent))
}
