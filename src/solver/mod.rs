//! The decision procedure: clause learning over linear integer arithmetic, with lemmas on demand for
//! functions, quantifiers and products. It is not trusted; what it finds is a refutation for the kernel.

mod budget;
mod certificate;
#[path = "matching/classes.rs"]
mod classes;
mod elimination;
mod encoding;
mod evaluation;
#[path = "lemmas/folds.rs"]
mod folds;
#[path = "decide.rs"]
mod lemmas;
#[path = "lemmas/products.rs"]
mod products;
#[path = "lemmas/quantifiers.rs"]
mod quantifiers;
#[path = "matching/mod.rs"]
mod ranking;
mod recursion;
#[path = "lemmas/remainders.rs"]
mod remainders;
mod search;
mod statistics;
mod theory;
#[path = "matching/triggers.rs"]
mod triggers;

pub(crate) use budget::{Budget, MethodSet, Stop};
pub(crate) use lemmas::{Decision, Effort, decide, decide_with};
pub(crate) use quantifiers::is_abstract;
pub(crate) use statistics::{Phase, Statistics};
pub(crate) use theory::Theory;
