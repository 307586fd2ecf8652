//! Choosing the instances of laws that no pattern could find. Each function guesses values for the law in some
//! role, and [`Scope::by_law`](super::Scope::by_law) checks that they fit, so a bad guess does no harm.

mod closed_forms;
mod division;
mod dummies;
mod extrema;
mod gathering;
mod opened;
mod pieces;
mod ranges;
mod separation;
mod splitting;
mod unfolding;
mod universals;

pub(super) use closed_forms::closed_form;
pub(super) use division::without_multiples;
pub(super) use dummies::arranged_dummies;
pub(super) use extrema::{conditional_as_extremum, lattice_alternatives, without_dominated_operand};
pub(super) use gathering::{gathered_sums, joined_ranges, split_at_sibling};
pub(super) use pieces::in_pieces;
pub(crate) use ranges::implied_bounds;
pub(super) use ranges::solved_range;
pub(super) use separation::as_extrema;
pub(super) use splitting::{factor_toward_landmark, split_toward_landmark};
pub(super) use unfolding::wanted_unfolding;
pub(crate) use unfolding::{chosen_branch, unfolded};
pub(super) use universals::{Rewrites, by_universals, universal_at, universals};
