//! Proofs as text that stands alone. `docs/proofs.md` gives the format.

mod grounds;
mod read;
mod read_terms;
#[cfg(test)]
mod tests;
mod write;
mod write_terms;

use super::explain::Explanation;
use crate::laws::{TRIALS_BEFORE_USE, Tested, test};
use crate::trusted::kernel::{self, Equation, FaultyStep, Proof, Rejection, Theorem};
use crate::trusted::law::Law;
use crate::trusted::term::{Definitions, Map, Name, Spelling, Term};
use std::sync::Arc;

pub(crate) use grounds::text;
pub(crate) use read::read;
pub(crate) use write::{write, write_proved};

/// The first word of a saved proof, and the version of the format that follows it.
const HEADER: &str = "calcrw-proof";
const VERSION: u32 = 2;

/// A proof that has been read, and not yet checked.
pub(crate) struct Saved {
    claim: Term,
    hypotheses: Vec<Term>,
    definitions: Definitions,
    /// What the file calls the variables of all the terms here.
    spelling: Spelling,
    /// The laws that are not built in.
    pub assumed: Vec<Arc<Law>>,
    proof: Proof,
    /// The steps by their labels in the file.
    proofs: Map<Name, Proof>,
    equations: Map<Name, Equation>,
}

/// Why a saved proof does not prove its claim.
pub(crate) struct Fault {
    pub reason: String,
    /// The step at fault, and then the terms.
    pub details: Vec<String>,
}

impl Saved {
    pub fn claim(&self) -> Term {
        self.spelt(&self.claim)
    }

    pub fn hypotheses(&self) -> Vec<Term> {
        self.hypotheses.iter().map(|hypothesis| self.spelt(hypothesis)).collect()
    }

    fn spelt(&self, term: &Term) -> Term {
        self.spelling.speller().term(term)
    }

    /// `theorem` is what [`Saved::replay`] gave.
    pub fn explanation(&self, theorem: &Theorem) -> Explanation {
        Explanation::of_proof(theorem.proof(), &self.hypotheses).spelt(&self.spelling)
    }

    pub fn replay(&self) -> Result<Theorem, Fault> {
        let is_false = |law: &&Arc<Law>| {
            // A law about given constants is a hypothesis, which other values of them may well break.
            let variables = law.condition.implies(&law.statement).variables();
            variables.iter().all(|variable| law.place_of(variable).is_some())
                && matches!(test(law, &self.definitions, TRIALS_BEFORE_USE), Tested::Broken { .. })
        };
        if let Some(law) = self.assumed.iter().find(is_false) {
            let reason = format!("it rests on the law `{}`, which is false", law.name);
            return Err(Fault { reason, details: Vec::new() });
        }
        kernel::check(&self.proof, &self.claim, &self.hypotheses, &self.definitions)
            .map_err(|rejection| self.fault(&rejection))
    }

    fn fault(&self, rejection: &Rejection) -> Fault {
        let text = |term: &Term| text(&self.spelt(term));
        let mut details = Vec::new();
        match &rejection.step {
            Some(FaultyStep::Proof(step)) => {
                let labelled = self.proofs.iter().find(|(_, proof)| Arc::ptr_eq(&proof.by, &step.by));
                let label = labelled.map_or("", |(label, _)| label);
                details.push(format!("at the proof `{label}`: {}", text(&step.claim)));
            }
            Some(FaultyStep::Equation(step)) => {
                let labelled =
                    self.equations.iter().find(|(_, equation)| Arc::ptr_eq(&equation.why, &step.why));
                let label = labelled.map_or("", |(label, _)| label);
                details.push(format!(
                    "at the equation `{label}`: from {} to {}",
                    text(&step.from),
                    text(&step.to)
                ));
            }
            None => {}
        }
        details.extend(rejection.terms.iter().map(|(role, term)| format!("{role} {}", text(term))));
        Fault { reason: rejection.reason.into(), details }
    }
}
