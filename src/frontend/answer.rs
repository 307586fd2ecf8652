//! How an item ends, and what is said of it.

use super::options::{Options, Target};
use crate::notation::Style;
use crate::proofs::explain::Explanation;
use crate::trusted::term::Term;
use crate::trusted::term::limits::{Exceeded, within};
use serde_json::{Value, json};
use std::time::Instant;

/// With several items the greatest status is the command's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done,
    Undecided,
    No,
    BadInput,
}

/// What a command says of one expression, both as text and as the fields of a JSON object.
pub(crate) struct Answer {
    pub status: Status,
    pub text: String,
    pub fields: Value,
    pub notes: Vec<String>,
}

impl Answer {
    pub fn result(text: String) -> Answer {
        Answer {
            status: Status::Done,
            fields: json!({"status": "ok", "result": text}),
            text,
            notes: Vec::new(),
        }
    }

    pub fn unknown(limit: &str, residual: &str) -> Answer {
        Answer {
            status: Status::Undecided,
            text: format!("unknown: neither proved nor refuted within {limit}; left to prove: {residual}"),
            fields: json!({"status": "unknown", "residual": residual, "limit": limit}),
            notes: Vec::new(),
        }
    }

    pub fn failure(status: Status, message: String) -> Answer {
        let fields = json!({"status": "error", "message": message});
        Answer { status, text: String::new(), fields, notes: vec![message] }
    }
}

pub(crate) fn style(options: &Options) -> Style {
    if options.to == Some(Target::Latex) { Style::Latex } else { Style::Text }
}

/// Printing a calculation may add a small share to the time that the search was allowed.
pub(crate) fn explained(
    options: &Options,
    print: &dyn Fn(&Term) -> String,
    make: impl FnOnce() -> Explanation,
) -> String {
    within(Instant::now() + 2 * options.grace(), || make().render(style(options), print))
        .unwrap_or_else(|Exceeded(limit)| format!("(the calculation cannot be printed within {limit})"))
}
