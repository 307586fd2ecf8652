//! Proofs as text that stands alone. `docs/proofs.md` gives the format.

mod read;
mod read_terms;
#[cfg(test)]
mod tests;
mod write;
mod write_terms;

use crate::kernel::{self, Proof, Theorem};
use crate::laws::{Finding, Law, test};
use crate::term::{Definitions, Term};
use std::sync::Arc;

pub(crate) use read::read;
pub(crate) use write::write;

/// The first word of a saved proof, and the version of the format that follows it.
const HEADER: &str = "calcrw-proof";
const VERSION: u32 = 1;

const LAW_TRIALS: usize = 360;

/// A proof that has been read, and not yet checked.
pub(crate) struct Saved {
    pub claim: Term,
    pub hypotheses: Vec<Term>,
    pub definitions: Definitions,
    /// The laws that are not built in.
    pub assumed: Vec<Arc<Law>>,
    proof: Proof,
}

impl Saved {
    /// The error says why the proof does not prove the claim.
    pub fn replay(&self) -> Result<Theorem, String> {
        let is_false = |law: &&Arc<Law>| {
            // A law about given constants is a hypothesis, which other values of them may well break.
            let variables = law.condition.implies(&law.statement).variables();
            variables.iter().all(|variable| law.place_of(variable).is_some())
                && matches!(test(law, &self.definitions, LAW_TRIALS), Finding::Broken { .. })
        };
        if let Some(law) = self.assumed.iter().find(is_false) {
            return Err(format!("it rests on the law `{}`, which is false", law.name));
        }
        kernel::check(&self.proof, &self.claim, &self.hypotheses, &self.definitions).map_err(String::from)
    }
}
