//! The decision procedure: clause learning over linear integer arithmetic, with lemmas on demand for
//! functions, quantifiers and products. It is not trusted; what it finds is a refutation for the kernel.

mod attempt;
mod budget;
mod certificate;
mod decide;
mod effort;
mod elimination;
mod encoding;
mod evaluation;
mod lemmas;
mod matching;
mod quantifiers;
mod recursion;
mod search;
mod statistics;
mod theory;

pub(crate) use budget::{Budget, MethodSet, Stop};
pub(crate) use decide::{Decision, decide, decide_with};
pub(crate) use effort::Effort;
pub(crate) use quantifiers::is_abstract;
pub(crate) use statistics::{Phase, Statistics};
pub(crate) use theory::Theory;
