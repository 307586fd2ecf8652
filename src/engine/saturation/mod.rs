//! The search among equal forms, on an e-graph.
//!
//! `pulses` is the loop that simplifies, and `algebra` the one that proves an equation. No other file here
//! depends on them: the rest are the graph with its costs, and the sources of equations to merge into it.

mod algebra;
mod alternatives;
mod assumed;
mod candidates;
mod cost;
mod egraph;
mod export;
mod guesses;
mod look_alikes;
mod parts;
mod pulses;

pub(crate) use algebra::by_saturation;
pub(super) use egraph::Graph;
pub(super) use export::Exported;
pub(super) use pulses::{Writing, saturate, saturated};
