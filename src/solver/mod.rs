//! The decision procedure: clause learning over linear integer arithmetic, with lemmas on demand for
//! functions, quantifiers and products. It is not trusted; what it finds is a refutation for the kernel.

mod budget;
mod certificate;
mod classes;
mod elimination;
mod encoding;
mod evaluation;
mod folds;
mod lemmas;
mod products;
mod quantifiers;
mod ranking;
mod recursion;
mod remainders;
mod search;
mod statistics;
mod theory;
mod triggers;

pub(crate) use budget::{Budget, MethodSet, Stop};
pub(crate) use lemmas::{Decision, Effort, decide, decide_with};
pub(crate) use quantifiers::is_abstract;
pub(crate) use statistics::{Phase, Statistics};
pub(crate) use theory::Theory;
