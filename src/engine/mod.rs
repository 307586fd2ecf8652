//! Rewriting: directed by [`Scope::reduce`], and by equality saturation in [`simplify()`].
//!
//! Every step comes as an equation with its justification, which the kernel can check. A [`Scope`] is a place
//! in a formula, and the other jobs are functions that take one: `instances` chooses the instances of laws that
//! no pattern could find, and `saturation` searches among equal forms. `present` writes a normal form as a
//! person would, and `admission` says which terms may be reasoned about at all.

mod admission;
mod equations;
mod instances;
mod landmarks;
mod polynomials;
mod present;
mod reduce;
mod samples;
mod saturation;
mod scope;
mod simplify;
mod universal;

pub(crate) use admission::{Admission, Obstacle};
pub(crate) use equations::{replacing, solutions};
pub(crate) use instances::{chosen_branch, implied_bounds, unfolded};
pub(crate) use landmarks::Landmarks;
pub(crate) use present::{Operators, Presenter};
pub(crate) use saturation::by_saturation;
pub(crate) use scope::{Scope, Strategy};
pub(crate) use simplify::{explore, simplify};
