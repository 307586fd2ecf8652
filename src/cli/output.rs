//! Exit statuses and the two output streams.

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// With several items the greatest status is the command's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done,
    Undecided,
    No,
    BadInput,
}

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

/// How a command ends. The error is a whole message about bad input, ready to print.
pub(crate) type Outcome = Result<Status, String>;

/// Prints a result and ends its line. If the reader has gone, the process ends quietly.
pub(crate) fn say(text: &str) {
    match writeln!(std::io::stdout().lock(), "{text}") {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => {
            note(&format!("error: cannot write the results: {error}"));
            std::process::exit(2)
        }
    }
}

/// Prints a diagnostic.
pub(crate) fn note(text: &str) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

pub(crate) fn fail(message: &str) -> Status {
    note(message);
    Status::BadInput
}

/// What one item has to say, held back so that items print in their order whichever ends first.
pub(crate) struct Report {
    pub status: Status,
    pub results: Vec<String>,
    pub notes: Vec<String>,
}

impl Report {
    pub fn new(status: Status, result: String) -> Report {
        Report { status, results: vec![result], notes: Vec::new() }
    }

    pub fn print(&self) -> Status {
        self.notes.iter().for_each(|text| note(text));
        self.results.iter().for_each(|text| say(text));
        self.status
    }
}
