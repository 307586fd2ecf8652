//! The prover's verdict in words, for every command, the editor and the library.

use super::answer::{Answer, Status, explained, milliseconds};
use super::options::Options;
use super::records::Records;
use crate::notation::Style;
use crate::proofs::explain::{Explanation, value_text};
use crate::prove::{Counterexample, Verdict};
use crate::trusted::term::{Name, Term};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// Each name with the text of its value.
pub(crate) type State = Vec<(Name, String)>;

/// What was put to the prover, and how its language words the answer.
pub(crate) struct Question<'a> {
    /// The whole claim, for when all of it is left to prove.
    pub text: &'a dyn Fn() -> String,
    pub asked_at: Instant,
    pub wants_calculation: bool,
    pub print: &'a dyn Fn(&Term) -> String,
    pub print_state: &'a dyn Fn(&Counterexample) -> State,
}

/// A verdict with its evidence, in the notation of the claim.
#[derive(Clone, Debug)]
pub(crate) struct PrintedVerdict {
    /// `Done` if the claim is proved, `No` if it is refuted, and otherwise `Undecided`.
    pub status: Status,
    /// The user's laws that a proof rests on.
    pub laws: Vec<Name>,
    /// The methods that a proof came from.
    methods: Vec<&'static str>,
    /// The proof, if that was asked for.
    pub calculation: Option<String>,
    pub counterexample: State,
    /// If a conjunction is refuted, its first conjunct that is false in the counterexample.
    pub culprit: Option<String>,
    /// For an undecided claim, what is left to prove and the limit that was met.
    pub residual: Option<(String, &'static str)>,
    time: Duration,
}

impl PrintedVerdict {
    /// Words a verdict, and keeps its proof for `--proof`.
    pub fn new(
        verdict: &Verdict,
        question: &Question,
        options: &Options,
        records: &Records,
    ) -> PrintedVerdict {
        let mut printed = match verdict {
            Verdict::Proved(proved) => {
                records.add_proved(proved);
                let mut printed = PrintedVerdict::bare(Status::Done);
                printed.laws = proved.theorem.users_laws().iter().cloned().collect();
                printed.methods = proved.methods();
                if question.wants_calculation {
                    printed.calculation =
                        Some(explained(options, question.print, || Explanation::of_proved(proved)));
                }
                printed
            }
            Verdict::Refuted { values, carriers } => {
                let counterexample = [carriers.clone(), (question.print_state)(values)].concat();
                PrintedVerdict { counterexample, ..PrintedVerdict::bare(Status::No) }
            }
            Verdict::Unknown { stop, residual } => {
                let residual = residual.as_ref().map_or_else(question.text, question.print);
                PrintedVerdict::undecided(residual, stop.text())
            }
        };
        printed.time = question.asked_at.elapsed();
        printed
    }

    /// Also for a claim that never reached the prover.
    pub fn undecided(residual: String, limit: &'static str) -> PrintedVerdict {
        PrintedVerdict { residual: Some((residual, limit)), ..PrintedVerdict::bare(Status::Undecided) }
    }

    fn bare(status: Status) -> PrintedVerdict {
        PrintedVerdict {
            status,
            laws: Vec::new(),
            methods: Vec::new(),
            calculation: None,
            counterexample: Vec::new(),
            culprit: None,
            residual: None,
            time: Duration::ZERO,
        }
    }

    pub fn is_proved(&self) -> bool {
        self.status == Status::Done
    }

    pub fn is_refuted(&self) -> bool {
        self.status == Status::No
    }

    pub fn word(&self) -> &'static str {
        match self.status {
            Status::Done => "proved",
            Status::No => "refuted",
            Status::Undecided | Status::BadInput => "unknown",
        }
    }

    /// The counterexample, or what is left to prove.
    pub fn detail(&self) -> Option<String> {
        if let Some((residual, limit)) = &self.residual {
            Some(format!("stopped at {limit}; left to prove: {residual}"))
        } else if !self.is_refuted() {
            None
        } else if self.counterexample.is_empty() {
            Some("in every state".into())
        } else {
            Some(self.state_text())
        }
    }

    fn state_text(&self) -> String {
        let bindings = self.counterexample.iter().map(|(name, value)| format!("{name} = {value}"));
        Vec::from_iter(bindings).join(", ")
    }

    /// `description` is an object whose fields describe the claim.
    pub fn to_json(&self, description: Value) -> Value {
        let mut object = json!({"status": self.word()});
        if let Value::Object(fields) = description {
            for (name, value) in fields {
                object[name] = value;
            }
        }
        if !self.laws.is_empty() {
            object["laws"] = self.laws.iter().map(|name| &**name).collect();
        }
        if self.is_proved() {
            object["methods"] = json!(self.methods);
        }
        if let Some(calculation) = &self.calculation {
            object["calculation"] = json!(calculation);
        }
        if self.is_refuted() {
            let bindings = self.counterexample.iter().map(|(name, value)| (&**name, value.as_str()));
            object["counterexample"] = bindings.collect();
        }
        if let Some((residual, limit)) = &self.residual {
            object["residual"] = json!(residual);
            object["limit"] = json!(limit);
        }
        object["ms"] = json!(milliseconds(self.time));
        object
    }

    /// What `prove` says of a claim that stands alone.
    pub fn to_answer(&self, style: Style) -> Answer {
        let sentence = if let Some((residual, limit)) = &self.residual {
            format!("unknown: neither proved nor refuted within {limit}; left to prove: {residual}")
        } else if self.counterexample.is_empty() {
            self.word().to_string() + &given_the_laws(&self.laws)
        } else {
            format!("refuted: false for {}", self.state_text())
        };
        let text = match &self.calculation {
            Some(calculation) if style == Style::Latex => calculation.clone(),
            Some(calculation) => format!("{calculation}\n{sentence}"),
            None => sentence,
        };
        Answer { status: self.status, text, fields: self.to_json(json!({})), notes: Vec::new() }
    }
}

/// A counterexample in a notation whose names and values print as terms do.
pub(crate) fn plain_state(values: &Counterexample, print: &dyn Fn(&Term) -> String) -> State {
    let mut state = Vec::new();
    for (variable, value) in values {
        state.push((print(variable).into(), value_text(value, variable.sort(), print)));
    }
    state
}

fn given_the_laws(laws: &[Name]) -> String {
    if laws.is_empty() { String::new() } else { format!(", given the laws: {}", laws.join(", ")) }
}

/// The verdicts on the obligations of one program or unit.
#[derive(Default)]
pub(crate) struct Tally {
    statuses: Vec<Status>,
    laws: BTreeSet<Name>,
}

impl Tally {
    pub fn add(&mut self, verdict: &PrintedVerdict) {
        self.statuses.push(verdict.status);
        self.laws.extend(verdict.laws.iter().cloned());
    }

    pub fn status(&self) -> Status {
        Status::worst(self.statuses.iter().copied())
    }

    /// "7 obligations: 5 proved, 2 refuted", and the user's laws that the proofs rest on.
    pub fn summary(&self) -> String {
        let total = self.statuses.len();
        let noun = if total == 1 { "obligation" } else { "obligations" };
        let laws = given_the_laws(&Vec::from_iter(self.laws.iter().cloned()));
        if self.status() == Status::Done {
            return format!("{total} {noun} proved{laws}");
        }
        let mut parts = Vec::new();
        for (status, word) in
            [(Status::Done, "proved"), (Status::No, "refuted"), (Status::Undecided, "undecided")]
        {
            let count = self.statuses.iter().filter(|found| **found == status).count();
            if count > 0 {
                parts.push(format!("{count} {word}"));
            }
        }
        format!("{total} {noun}: {}{laws}", parts.join(", "))
    }
}
