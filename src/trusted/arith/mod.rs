//! The normal form, which stands in for associativity, commutativity and the ring laws.
//!
//! The kernel trusts it, and saved proofs depend on it: see `docs/proofs.md` before changing it.

mod collections;
mod division;
mod extended;
mod interval;
mod linear;
mod logic;
mod normal;
mod polynomial;

pub(crate) use extended::split_sum;
pub(crate) use interval::{Interval, bound_on};
pub(crate) use linear::{Inequality, difference};
pub(crate) use logic::negate;
pub(crate) use normal::normalise;
pub(crate) use polynomial::{Monomial, Polynomial, monomial_term};
