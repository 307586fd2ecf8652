//! Exit statuses and the two output streams.

use super::answer::Status;
use super::terminal::{above_the_bar, painted};
use crate::trusted::term::{Definitions, symbol};
use anstream::AutoStream;
use serde_json::json;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Done => 0,
            Status::No => 1,
            Status::BadInput => 2,
            Status::Undecided => 3,
        })
    }
}

/// Whether standard output, which the whole process shares, carries JSON.
static IS_JSON: AtomicBool = AtomicBool::new(false);

pub(crate) fn set_json(is_json: bool) {
    IS_JSON.store(is_json, Relaxed);
}

#[cfg(test)]
thread_local! {
    /// Where a test collects the results and the diagnostics of a command that runs on its thread.
    pub(crate) static CAPTURED: std::cell::RefCell<[String; 2]> = Default::default();
}

#[cfg(test)]
fn is_captured(stream: usize, text: &str) -> bool {
    CAPTURED.with_borrow_mut(|streams| streams[stream].extend([text, "\n"]));
    true
}

#[cfg(not(test))]
fn is_captured(_stream: usize, _text: &str) -> bool {
    false
}

/// Whether the reader of standard output has closed it.
static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// A command with a fixed amount of work finishes it unheard, for its status. One that works through a stream
/// stops when this is so, and is then undecided at best.
pub(crate) fn has_lost_its_reader() -> bool {
    IS_CLOSED.load(Relaxed)
}

/// Prints a result and ends its line, unless the reader has gone.
pub(crate) fn say(text: &str) {
    if is_captured(0, text) || has_lost_its_reader() {
        return;
    }
    match above_the_bar(|| writeln!(std::io::stdout().lock(), "{text}")) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => IS_CLOSED.store(true, Relaxed),
        Err(error) => {
            note(&format!("error: cannot write the results: {error}"));
            std::process::exit(2)
        }
    }
}

/// Prints verdicts or messages that are a command's result.
pub(crate) fn say_in_colour(text: &str) {
    say(&painted(text, AutoStream::choice(&std::io::stdout())));
}

/// Prints a diagnostic.
pub(crate) fn note(text: &str) {
    if is_captured(1, text) {
        return;
    }
    let text = painted(text, AutoStream::choice(&std::io::stderr()));
    // With standard error gone there is nowhere left to complain.
    let _ = above_the_bar(|| writeln!(std::io::stderr().lock(), "{text}"));
}

/// Prints a result that is only text.
pub(crate) fn say_result(text: &str) {
    if IS_JSON.load(Relaxed) {
        say(&json!({"status": "ok", "result": text}).to_string());
    } else {
        say(text);
    }
}

/// Prints datatypes and definitions as the IR's text.
pub(crate) fn say_definitions(definitions: &Definitions) {
    for (name, constructors) in &definitions.datatypes {
        let mut variants = String::new();
        for constructor in constructors {
            let fields: String = constructor.fields.iter().map(|sort| format!(" {sort}")).collect();
            variants += &format!(" ({}{fields})", symbol(&constructor.name));
        }
        say_result(&format!("(datatype {}{variants})", symbol(name)));
    }
    for (name, definition) in &definitions.functions {
        say_result(&format!("(define {} {})", symbol(name), definition.value));
    }
}

/// Tells a reader of JSON that the input is bad.
pub(crate) fn say_error(message: &str) {
    if IS_JSON.load(Relaxed) {
        say(&json!({"status": "error", "message": message}).to_string());
    }
}

pub(crate) fn fail(message: &str) -> Status {
    say_error(message);
    note(message);
    Status::BadInput
}

/// What one item has to say, held back so that items print in their order whichever ends first.
pub(crate) struct Report {
    pub status: Status,
    pub result: Option<String>,
    pub notes: Vec<String>,
}

impl Report {
    pub fn print(&self) -> Status {
        for text in &self.notes {
            note(text);
        }
        if let Some(result) = &self.result {
            say(result);
        }
        self.status
    }
}
