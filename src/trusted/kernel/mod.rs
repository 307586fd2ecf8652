//! Proofs and their checker. Nothing is reported proved until [`check`] has accepted it.
//!
//! The checker knows no search, e-graph or terminal. It trusts this folder, the normal form, the
//! evaluator, the way laws are instantiated, and the laws that a proof names.

mod axiom;
mod check;
mod meaning;
mod proof;
mod refutation;
mod rejection;
mod termination;

pub(crate) use axiom::{Axiom, congruence_parts};
pub(crate) use check::{Theorem, check, check_equation, local_facts};
pub(crate) use meaning::{Literal, clauses, code, expansion, meaning};
pub(crate) use proof::{Equation, Inference, Proof, Why, descent_hypothesis, structural_case};
pub(crate) use refutation::{Combination, Premise, Reason, Refutation, Step};
pub(crate) use rejection::{FaultyStep, Rejection};
pub(crate) use termination::{Measure, Termination, part_of};
