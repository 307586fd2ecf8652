//! What the prover says of an obligation.

use super::credits::Credits;
use super::{Counterexample, Stop};
use crate::trusted::kernel::Theorem;
use crate::trusted::term::{Definitions, Name, Spelling, Term};

pub(crate) enum Verdict {
    Proved(Box<Proved>),
    Refuted {
        values: Counterexample,
        /// What stands for each sort about which nothing is known, in the front end's words.
        carriers: Vec<(Name, String)>,
    },
    Unknown {
        stop: Stop,
        /// What is left to prove, simplified, unless that is all of it.
        residual: Option<Term>,
    },
}

/// A theorem with the problem that it settles. Their variables have ranked names.
pub(crate) struct Proved {
    pub theorem: Theorem,
    pub hypotheses: Vec<Term>,
    pub definitions: Definitions,
    pub spelling: Spelling,
    pub(super) credits: Credits,
}

impl Proved {
    /// The names of the methods that the proof came from, in the order of their table.
    pub fn methods(&self) -> Vec<&'static str> {
        self.credits.for_proof(self.theorem.proof())
    }
}

impl Verdict {
    pub fn is_proved(&self) -> bool {
        matches!(self, Verdict::Proved(_))
    }

    pub(super) fn stopped(stop: Stop) -> Verdict {
        Verdict::Unknown { stop, residual: None }
    }
}
