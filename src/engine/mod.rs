//! Rewriting: directed by [`Scope::reduce`], and by equality saturation in [`simplify`].
//!
//! Every step comes as an equation with its justification, which the kernel can check.

mod admission;
#[path = "saturation/algebra.rs"]
mod algebra;
#[path = "saturation/assumed.rs"]
mod assumed;
#[path = "saturation/candidates.rs"]
mod candidates;
#[path = "instances/closed_forms.rs"]
mod closed_forms;
#[path = "saturation/cost.rs"]
mod cost;
#[path = "instances/division.rs"]
mod division;
#[path = "instances/dummies.rs"]
mod dummies;
#[path = "saturation/egraph.rs"]
mod egraph;
#[path = "admission/endless.rs"]
mod endless;
#[path = "saturation/export.rs"]
mod export;
#[path = "instances/extrema.rs"]
mod extrema;
#[path = "instances/gathering.rs"]
mod gathering;
#[path = "instances/universals.rs"]
mod given;
#[path = "instances/pieces.rs"]
mod pieces;
mod present;
#[path = "present/sums.rs"]
mod present_sums;
#[path = "instances/ranges.rs"]
mod ranges;
mod reduce;
mod samples;
#[path = "saturation/pulses.rs"]
mod saturate;
mod scope;
#[path = "instances/separation.rs"]
mod separation;
#[path = "instances/splitting.rs"]
mod splitting;

pub(crate) use admission::{Admission, Obstacle};
pub(crate) use present::Presenter;
pub(crate) use ranges::implied_bounds;
pub(crate) use reduce::solutions;
pub(crate) use saturate::{explore, replacing, simplify};
pub(crate) use scope::{Scope, Strategy};
pub(crate) use splitting::Landmarks;
