//! Why a proof is not accepted.

use super::{Equation, Proof};
use crate::trusted::term::Term;
use std::fmt;

#[derive(Debug)]
pub(crate) struct Rejection {
    /// The demand that is not met, as a sentence.
    pub reason: &'static str,
    /// The innermost step that fails it.
    pub step: Option<FaultyStep>,
    /// The terms at fault, each with its role, such as "found" and "wanted".
    pub terms: Vec<(&'static str, Term)>,
}

#[derive(Debug)]
pub(crate) enum FaultyStep {
    Proof(Proof),
    Equation(Equation),
}

pub(super) type Checked = Result<(), Box<Rejection>>;

impl From<&'static str> for Box<Rejection> {
    fn from(reason: &'static str) -> Box<Rejection> {
        Box::new(Rejection { reason, step: None, terms: Vec::new() })
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reason)?;
        self.terms.iter().try_for_each(|(role, term)| write!(f, "; {role} {term}"))
    }
}

pub(super) fn require(holds: bool, reason: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(reason.into()) }
}

pub(super) fn reject(reason: &'static str, terms: &[(&'static str, &Term)]) -> Checked {
    let terms = terms.iter().map(|&(role, term)| (role, term.clone())).collect();
    Err(Box::new(Rejection { reason, step: None, terms }))
}

/// Lays a rejection at this step, unless a step inside it is at fault.
pub(super) fn blame(checked: Checked, step: impl FnOnce() -> FaultyStep) -> Checked {
    checked.map_err(|mut rejection| {
        rejection.step.get_or_insert_with(step);
        rejection
    })
}
