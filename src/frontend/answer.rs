//! How an item ends, and what is said of it.

use super::options::Options;
use crate::proofs::explain::Explanation;
use crate::source::{Diagnostic, Source};
use crate::trusted::term::Term;
use crate::trusted::term::limits::within;
use serde_json::{Value, json};
use std::time::{Duration, Instant};

/// How many errors of one file are shown.
const MAX_ERRORS: usize = 20;

/// With several items the greatest status is the command's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done,
    Undecided,
    No,
    BadInput,
}

impl Status {
    pub fn worst(statuses: impl IntoIterator<Item = Status>) -> Status {
        statuses.into_iter().fold(Status::Done, Status::max)
    }
}

/// How a command ends. The error is a whole message about bad input, ready to print.
pub(crate) type Outcome = Result<Status, String>;

/// What a command says of one expression, both as text and as the fields of a JSON object.
pub(crate) struct Answer {
    pub status: Status,
    pub text: String,
    pub fields: Value,
    pub notes: Vec<String>,
}

impl Answer {
    pub fn result(text: String) -> Answer {
        let fields = json!({"status": "ok", "result": text});
        Answer { status: Status::Done, text, fields, notes: Vec::new() }
    }

    pub fn failure(status: Status, message: String) -> Answer {
        let fields = json!({"status": "error", "message": message});
        Answer { status, text: String::new(), fields, notes: vec![message] }
    }

    /// A failure whose message starts with the place of the expression.
    pub fn failure_at(source: &Source, status: Status, reason: &str) -> Answer {
        Answer::failure(status, format!("error: {}:{}: {reason}", source.name, source.first_line))
    }

    pub fn stopped(source: &Source, limit: &str) -> Answer {
        Answer::failure_at(source, Status::Undecided, &format!("stopped at {limit}"))
    }
}

/// Printing a calculation may add a small share to the time that the search was allowed.
pub(crate) fn explained(
    options: &Options,
    print: &dyn Fn(&Term) -> String,
    make: impl FnOnce() -> Explanation,
) -> String {
    let deadline = Instant::now() + 2 * options.limits.grace();
    within(deadline, || make().render(options.output.style(), print))
        .unwrap_or_else(|limit| format!("(the calculation cannot be printed within {limit})"))
}

pub(crate) fn render_all(diagnostics: &[Diagnostic], source: &Source) -> String {
    let shown = diagnostics.iter().take(MAX_ERRORS);
    let mut texts: Vec<String> = shown.map(|diagnostic| diagnostic.render(source)).collect();
    if diagnostics.len() > MAX_ERRORS {
        texts.push(format!("and {} more", diagnostics.len() - MAX_ERRORS));
    }
    texts.join("\n\n")
}

pub(crate) fn indented(text: &str, width: usize) -> String {
    let lines: Vec<String> = text.lines().map(|line| format!("{}{line}", " ".repeat(width))).collect();
    lines.join("\n")
}

/// For the fields `ms`.
pub(crate) fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}
