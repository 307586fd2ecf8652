//! What became of a claim.

use crate::frontend::discharge::Finding;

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
pub struct Verdict(pub(super) Finding);

impl Verdict {
    /// Whether the claim holds.
    pub fn status(&self) -> Status {
        match self.0 {
            Finding::Proved(_) => Status::Proved,
            Finding::Refuted(_) => Status::Refuted,
            Finding::Unknown(..) => Status::Unknown,
        }
    }

    /// The proof, as `--explain` prints it.
    pub fn calculation(&self) -> Option<&str> {
        if let Finding::Proved(calculation) = &self.0 { calculation.as_deref() } else { None }
    }

    /// Each free name with its value, if the claim is refuted.
    pub fn counterexample(&self) -> impl Iterator<Item = (&str, &str)> {
        let state = if let Finding::Refuted(state) = &self.0 { &state[..] } else { &[] };
        state.iter().map(|(name, value)| (&**name, &**value))
    }

    /// What is left to prove, if the status is unknown.
    pub fn residual(&self) -> Option<&str> {
        if let Finding::Unknown(residual, _) = &self.0 { Some(residual) } else { None }
    }
}
