//! Laws: reading them, finding their instances, and testing them. `docs/laws.md` gives the file format.

mod catalogue;
mod check;
mod declarations;
mod displays;
mod file;
mod loading;
mod matching;
mod monoids;
mod polynomials;
mod released;
mod role;
mod rules;
mod sampler;
mod statement;
mod variant;
mod written;

pub(crate) use catalogue::Laws;
pub(crate) use check::{TRIALS_BEFORE_USE, Tested, test};
pub(crate) use file::Usage;
pub(crate) use matching::Match;
pub(crate) use released::Released;
pub(crate) use role::Role;
pub(crate) use rules::Rule;
pub(crate) use sampler::Sampler;
pub(crate) use written::Written;
