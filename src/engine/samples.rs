//! The values of terms at a fixed set of random points. One point at which a formula is false spares the
//! solver a question; nothing is ever concluded from agreement.

use crate::trusted::term::{FixedState, Map, Op, Sort, Term};
use std::cell::RefCell;
use std::hash::BuildHasher;

const POINTS: usize = 64;
/// So many points in a row draw their values from one range.
const POINTS_IN_A_BAND: usize = 8;

pub(super) type Values = [i32; POINTS];

/// A set of points, one bit each.
pub(super) type Points = u64;

#[derive(Default)]
pub(super) struct Samples {
    known: RefCell<Map<Term, Option<Box<Values>>>>,
}

fn mixed(seed: u64, value: u64) -> u64 {
    let product =
        u128::from(seed ^ 0x9e37_79b9_7f4a_7c15) * u128::from(value.wrapping_add(0x2545_f491_4f6c_dd1d));
    (product >> 64) as u64 ^ product as u64
}

/// Early points are small and mostly not negative, as hypotheses tend to ask; later ones spread widely.
fn arbitrary(hash: u64, point: usize, sort: &Sort) -> i32 {
    let random = mixed(mixed(hash, point as u64), hash);
    let band = point / POINTS_IN_A_BAND;
    // In the last bands each value picks its own range, by three random bits.
    let (least, most) = match (sort, band, random >> 61) {
        (Sort::Bool, ..) => (0, 1),
        (_, 0, _) => (0, 3),
        (_, 1, _) => (-1, 9),
        (_, 2, _) | (_, 5.., 0..=1) => (-12, 12),
        (_, 3, _) | (_, 5.., 2..=3) => (-90, 90),
        (_, 4, _) | (_, _, 4..=6) => (-700, 700),
        _ => (-9_000, 9_000),
    };
    least + (random % (most - least + 1) as u64) as i32
}

impl Samples {
    /// `None` if a number grows too large. What has no plain meaning is an arbitrary function of its operands.
    pub fn values(&self, term: &Term) -> Option<Values> {
        if let Some(value) = term.as_int() {
            return Some([i32::try_from(value).ok()?; POINTS]);
        }
        if let Some(known) = self.known.borrow().get(term) {
            return known.as_deref().copied();
        }
        let values = self.computed(term);
        self.known.borrow_mut().insert(term.clone(), values.map(Box::new));
        values
    }

    fn pointwise(&self, operands: &[Term], combine: impl Fn(i32, i32) -> Option<i32>) -> Option<Values> {
        let mut values = self.values(&operands[0])?;
        for operand in &operands[1..] {
            for (value, other) in values.iter_mut().zip(self.values(operand)?) {
                *value = combine(*value, other)?;
            }
        }
        Some(values)
    }

    fn computed(&self, term: &Term) -> Option<Values> {
        let operands = if term.op().dummies().is_empty() { term.args() } else { &[] };
        let is_by_literal = || operands[1].as_int().is_some_and(|value| value.signum().is_one());
        match term.op() {
            Op::Bool(value) => Some([i32::from(*value); POINTS]),
            Op::Infinity(_) => None,
            Op::Add => self.pointwise(operands, i32::checked_add),
            Op::Mul => self.pointwise(operands, i32::checked_mul),
            Op::Div if is_by_literal() => self.pointwise(operands, i32::checked_div_euclid),
            Op::Mod if is_by_literal() => self.pointwise(operands, i32::checked_rem_euclid),
            Op::Pow if is_by_literal() => {
                self.pointwise(operands, |base, exponent| base.checked_pow(exponent as u32))
            }
            Op::Max | Op::Or => self.pointwise(operands, |a, b| Some(a.max(b))),
            Op::Min | Op::And => self.pointwise(operands, |a, b| Some(a.min(b))),
            Op::Le => self.pointwise(operands, |a, b| Some(i32::from(a <= b))),
            Op::Eq => self.pointwise(operands, |a, b| Some(i32::from(a == b))),
            Op::Not => Some(self.values(&operands[0])?.map(|value| 1 - value)),
            Op::Abs => Some(self.values(&operands[0])?.map(i32::saturating_abs)),
            Op::Indicator | Op::Finite => self.values(&operands[0]),
            Op::Ite => {
                let [condition, then, otherwise] = [0, 1, 2].map(|at| self.values(&operands[at]));
                let (condition, then, otherwise) = (condition?, then?, otherwise?);
                Some(std::array::from_fn(
                    |point| if condition[point] == 1 { then[point] } else { otherwise[point] },
                ))
            }
            op => {
                let seed =
                    if operands.is_empty() { FixedState.hash_one(term) } else { FixedState.hash_one(op) };
                let mut hashes = [seed; POINTS];
                for operand in operands {
                    for (hash, value) in hashes.iter_mut().zip(self.values(operand)?) {
                        *hash = mixed(*hash, value as u64);
                    }
                }
                // Functions and other values are told apart, not drawn from a few.
                let is_opaque = !term.sort().is_integral() && *term.sort() != Sort::Bool;
                Some(std::array::from_fn(|at| {
                    if is_opaque { hashes[at] as i32 } else { arbitrary(hashes[at], at, term.sort()) }
                }))
            }
        }
    }

    /// The points at which a normal formula has this value.
    pub fn points(&self, formula: &Term, value: bool) -> Points {
        let bit = |(point, found): (usize, i32)| Points::from(found == i32::from(value)) << point;
        self.values(formula).map_or(0, |values| values.into_iter().enumerate().map(bit).sum())
    }
}

/// Whether the values at the points are the term's true ones, and not those of some arbitrary function.
pub(super) fn is_exact(term: &Term) -> bool {
    !term.any(&mut |part| match part.op() {
        Op::Div | Op::Mod | Op::Pow => part.arg(1).as_int().is_none(),
        Op::Bool(_) | Op::Int(_) | Op::Var(_) | Op::Select | Op::Ite | Op::Abs | Op::Indicator | Op::Not => {
            false
        }
        Op::Le | Op::Eq => !matches!(part.arg(0).sort(), Sort::Int | Sort::Bool),
        op => !op.is_associative_commutative(),
    })
}
