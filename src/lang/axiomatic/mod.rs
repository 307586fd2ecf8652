//! Axiomatic language: axioms that generate valid expressions, and a fair search for those.

mod arithmetic;
mod clause;
mod code;
mod commands;
mod derivation;
mod frontend;
mod heap;
mod lower;
mod mentions;
mod print;
mod procedure;
mod program;
mod reader;
mod recognise;
mod resolution;
mod search;
mod select;
mod shapes;
mod simplify;
mod solver;
mod specialise;
mod store;
mod syntax;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use frontend::Axiomatic;
pub(crate) use lower::lower;
pub(crate) use mentions::mentions;
pub(crate) use reader::{read_axioms, read_goal, read_with_warnings};
pub(crate) use search::Ending;
pub(crate) use simplify::simplify;
pub(crate) use solver::{Solution, Solver};
pub(crate) use syntax::{Axiom, Expr};

/// For look-ups only; where the order matters, `term::Map` keeps it.
type HashMap<K, V> = std::collections::HashMap<K, V, crate::trusted::term::FixedState>;
type HashSet<K> = std::collections::HashSet<K, crate::trusted::term::FixedState>;
