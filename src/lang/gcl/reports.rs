//! What is said of the obligations and the gaps of a program.

use super::{Duty, Gap, Obligation, is_standard};
use crate::frontend::analysis::Listener;
use crate::frontend::options::OutputOptions;
use crate::frontend::output::{note, say, say_in_colour};
use crate::frontend::records::Records;
use crate::frontend::verdict::PrintedVerdict;
use crate::source::{Diagnostic, Source};
use serde_json::{Value, json};

impl Obligation {
    /// `place` is its number among those of the file, from 0.
    pub(super) fn title(&self, place: usize, source: &Source) -> String {
        let start = match self.start {
            Some(start) => format!("line {}", source.line_of(start.start)),
            None => "the start".into(),
        };
        format!("{}. {}, line {}, from {start}", place + 1, self.duty.name(), source.line_of(self.span.start))
    }

    pub(super) fn describe(&self, source: &Source, output: &OutputOptions) -> Value {
        json!({
            "claim": self.context.print_for(&self.claim(), output),
            "goal": self.context.print_for(&self.goal, output),
            "file": source.name,
            "line": source.line_of(self.span.start),
            "kind": self.duty.name(),
        })
    }

    /// What to say at its place, unless it is proved.
    pub(super) fn complaint(&self, verdict: &PrintedVerdict, source: &Source) -> Option<Diagnostic> {
        let (kind, detail) = (self.duty.name(), verdict.detail()?);
        if !verdict.is_refuted() {
            let message = format!("{kind}, undecided: {}", self.failure);
            return Some(Diagnostic::warning(self.span, message).with_help(detail));
        }
        let place = match self.start {
            Some(start) => format!("at line {}", source.line_of(start.start)),
            None => "at the start".into(),
        };
        let mut help = format!("counterexample, {place}: {detail}");
        if matches!(self.duty, Duty::Invariant | Duty::Exit) {
            help += "\nif no run reaches that state, the annotation is merely too weak";
        }
        let mut state = verdict.counterexample.iter();
        if let Some((name, _)) = state.find(|(name, value)| is_standard(name) && value.starts_with('{')) {
            help += &format!("\n`{name}` is only declared; --known gives it its standard meaning");
        }
        Some(Diagnostic::error(self.span, format!("{kind}: {}", self.failure)).with_help(help))
    }
}

impl Gap {
    pub fn warning(&self) -> Diagnostic {
        let mut warning = Diagnostic::warning(self.span, self.message());
        warning.help =
            self.specification.as_ref().map(|[from, to]| format!("from      {from}\nestablish {to}"));
        warning
    }

    fn describe(&self, source: &Source) -> Value {
        let mut object = json!({
            "status": "unknown",
            "message": self.message(),
            "file": source.name,
            "line": source.line_of(self.span.start),
            "kind": self.kind,
        });
        if let Some([precondition, postcondition]) = &self.specification {
            object["precondition"] = json!(precondition);
            object["postcondition"] = json!(postcondition);
        }
        object
    }

    pub fn report(&self, source: &Source, output: &OutputOptions, records: &Records) {
        records.add_item(source, || self.describe(source));
        if output.json {
            say(&self.describe(source).to_string());
        } else if output.is_smt() {
            note(&self.warning().render(source));
        } else {
            say_in_colour(&(self.warning().render(source) + "\n"));
        }
    }

    pub fn tell(&self, listener: &dyn Listener) {
        let warning = self.warning();
        let hover = warning.help.clone().unwrap_or(warning.message.clone());
        listener.found(warning.span, hover, Some(warning));
    }
}

/// The end of the summary of a file with so many gaps.
pub(crate) fn unfinished(gaps: usize) -> String {
    match gaps {
        0 => String::new(),
        1 => "; unfinished in 1 place".into(),
        _ => format!("; unfinished in {gaps} places"),
    }
}
