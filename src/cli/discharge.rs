//! Putting the obligations of programs to the prover.

use super::Options;
use super::gcl::print_term;
use super::output::Status;
use crate::lang::program::{Context, Reasoner};
use crate::term::{Name, Term};
use serde_json::{Value, json};
use std::time::Instant;

pub(super) struct Judge<'a> {
    options: &'a Options,
}

pub(super) enum Finding {
    /// With its calculation, if that was asked for.
    Proved(Option<String>),
    Refuted(Vec<(Name, String)>),
    /// What is left to prove, and the limit that was met.
    Unknown(String, String),
}

pub(super) struct Verdict {
    pub finding: Finding,
    milliseconds: f64,
}

impl<'a> Judge<'a> {
    pub fn new(options: &'a Options) -> Result<Judge<'a>, String> {
        Ok(Judge { options })
    }

    pub fn decide(&self, hypotheses: &[Term], goal: &Term, context: &Context) -> Verdict {
        let start = Instant::now();
        let _ = hypotheses;
        let finding = Finding::Unknown(print_term(goal, context, self.options), "no prover".into());
        Verdict { finding, milliseconds: start.elapsed().as_micros() as f64 / 1000.0 }
    }
}

impl Reasoner for Judge<'_> {
    fn simplify(&self, _: &[Term], term: &Term, _: &Context) -> Term {
        term.clone()
    }

    fn proves(&self, _: &[Term], _: &Term, _: &Context) -> bool {
        false
    }
}

impl Verdict {
    pub fn status(&self) -> Status {
        match self.finding {
            Finding::Proved(_) => Status::Done,
            Finding::Refuted(_) => Status::No,
            Finding::Unknown(..) => Status::Undecided,
        }
    }

    pub fn word(&self) -> &'static str {
        match self.finding {
            Finding::Proved(_) => "proved",
            Finding::Refuted(_) => "refuted",
            Finding::Unknown(..) => "unknown",
        }
    }

    /// The counterexample, or what is left to prove.
    pub fn detail(&self) -> Option<String> {
        match &self.finding {
            Finding::Proved(_) => None,
            Finding::Refuted(state) if state.is_empty() => Some("in every state".into()),
            Finding::Refuted(state) => {
                Some(Vec::from_iter(state.iter().map(|(name, value)| format!("{name} = {value}"))).join(", "))
            }
            Finding::Unknown(residual, reason) => Some(format!("{reason}; left to prove: {residual}")),
        }
    }

    /// `fields` is an object that describes the claim.
    pub fn to_json(&self, fields: Value) -> Value {
        let mut object = json!({"status": self.word()});
        fields.as_object().into_iter().flatten().for_each(|(name, value)| object[name] = value.clone());
        match &self.finding {
            Finding::Proved(None) => {}
            Finding::Proved(Some(calculation)) => object["calculation"] = json!(calculation),
            Finding::Refuted(state) => {
                object["counterexample"] =
                    state.iter().map(|(name, value)| (name.to_string(), value.as_str())).collect();
            }
            Finding::Unknown(residual, reason) => {
                (object["residual"], object["reason"]) = (json!(residual), json!(reason))
            }
        }
        object["ms"] = json!(self.milliseconds);
        object
    }
}

pub(super) fn indented(text: &str, width: usize) -> String {
    Vec::from_iter(text.lines().map(|line| format!("{}{line}", " ".repeat(width)))).join("\n")
}

/// "7 obligations: 5 proved, 2 refuted".
pub(super) fn tally(statuses: &[Status]) -> String {
    let count = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    let total = format!("{} obligation{}", statuses.len(), if statuses.len() == 1 { "" } else { "s" });
    let kinds = [(Status::Done, "proved"), (Status::No, "refuted"), (Status::Undecided, "undecided")];
    let parts = kinds
        .iter()
        .filter(|(status, _)| count(*status) > 0)
        .map(|(status, word)| format!("{} {word}", count(*status)));
    if count(Status::Done) == statuses.len() {
        total + " proved"
    } else {
        format!("{total}: {}", Vec::from_iter(parts).join(", "))
    }
}
