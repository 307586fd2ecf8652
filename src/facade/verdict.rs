//! What became of a claim.

use crate::frontend::verdict::PrintedVerdict;

/// Whether a claim holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The kernel has checked a proof.
    Proved,
    /// The evaluator has confirmed a counterexample.
    Refuted,
    /// A limit was met first.
    Unknown,
}

/// A [`Status`] with its evidence, in the notation of the claim.
#[derive(Clone, Debug)]
pub struct Verdict(pub(super) PrintedVerdict);

impl Verdict {
    /// Whether the claim holds.
    pub fn status(&self) -> Status {
        if self.0.is_proved() {
            Status::Proved
        } else if self.0.is_refuted() {
            Status::Refuted
        } else {
            Status::Unknown
        }
    }

    /// The proof, as `--explain` prints it.
    pub fn calculation(&self) -> Option<&str> {
        self.0.calculation.as_deref()
    }

    /// Each free name with its value, if the claim is refuted.
    pub fn counterexample(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.counterexample.iter().map(|(name, value)| (&**name, &**value))
    }

    /// What is left to prove, if the status is unknown.
    pub fn residual(&self) -> Option<&str> {
        self.0.residual.as_ref().map(|(residual, _)| residual.as_str())
    }
}
