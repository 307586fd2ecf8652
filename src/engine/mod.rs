//! Rewriting: directed by [`Scope::reduce`], and by equality saturation in [`simplify`].
//!
//! Every step comes as an equation with its justification, which the kernel can check.

mod admission;
mod algebra;
mod assumed;
mod candidates;
mod closed_forms;
mod cost;
mod division;
mod dummies;
mod egraph;
mod endless;
mod export;
mod extrema;
mod gathering;
mod given;
mod pieces;
mod present;
mod present_sums;
mod ranges;
mod reduce;
mod samples;
mod saturate;
mod scope;
mod separation;
mod splitting;

pub(crate) use admission::{Admission, Obstacle};
pub(crate) use present::Presenter;
pub(crate) use ranges::implied_bounds;
pub(crate) use reduce::solutions;
pub(crate) use saturate::{explore, replacing, simplify};
pub(crate) use scope::{Scope, Strategy};
pub(crate) use splitting::Landmarks;
