//! Laws: reading them, finding their instances, and testing them. `docs/laws.md` gives the file format.

mod catalogue;
mod check;
mod displays;
mod file;
mod matching;
mod polynomials;
mod variant;

pub(crate) use catalogue::{Laws, Rule, Written};
pub(crate) use check::{Finding, test};
pub(crate) use file::Usage;
pub(crate) use matching::Match;
