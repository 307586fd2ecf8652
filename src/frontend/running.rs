//! Running a functional program: its plan, the progress display, and what to say when it fails.

use super::answer::{Answer, Status};
use super::dialect::{Dialect, translated};
use super::options::Options;
use crate::backend::machine;
use crate::backend::machine::Host;
use crate::backend::plan;
use crate::backend::plan::Plan;
use crate::lang::metaslang::NOT_CONSTRUCTIVE;
use crate::laws::Laws;
use crate::solver::Theory;
use crate::source::Source;
use crate::trusted::eval::{Assignment, Failure, Value};
use crate::trusted::term::{Definitions, Map, Name, Sort, Term};
use indicatif::{HumanCount, ProgressBar};
use std::cell::{OnceCell, RefCell};
use std::io::IsTerminal;
use std::time::{Duration, Instant};

/// A run that ends sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_secs(1);

pub(crate) struct Run<'a> {
    pub dialect: &'a dyn Dialect,
    pub source: &'a Source,
    pub laws: &'a Laws,
    pub options: &'a Options,
    pub assignment: &'a Assignment,
    pub show: &'a dyn Fn(&Value, &Sort) -> String,
    /// The text of a definition, or with no name of a term.
    pub print: &'a dyn Fn(Option<&Name>, &Term) -> String,
}

impl Run<'_> {
    /// Evaluates the term, and has `result` write its value.
    pub fn answer(&self, term: &Term, definitions: Definitions, result: impl Fn(&Value) -> String) -> Answer {
        let place = format!("error: {}:{}", self.source.name, self.source.first_line);
        if term.sort().signature().is_some() {
            return Answer::failure(
                Status::BadInput,
                format!("{place}: this is a function; apply it to see a value"),
            );
        }
        let deadline = self.options.deadline();
        let plan = match self.options.no_simplify {
            true => Plan { term: term.clone(), definitions, changes: Map::default() },
            false => plan::plan(term, &definitions, &|formula| {
                plan::by_laws(&Theory::new(self.laws, &definitions, deadline), formula)
            }),
        };
        let (start, spinner) = (Instant::now(), OnceCell::new());
        let is_watched = self.options.batch.is_none() && std::io::stderr().is_terminal();
        let progress = |steps: u64| {
            if is_watched && start.elapsed() > QUIET_TIME {
                let message =
                    format!("running: {} steps in {} s", HumanCount(steps), start.elapsed().as_secs());
                spinner.get_or_init(ProgressBar::new_spinner).set_message(message);
            }
        };
        let written = RefCell::new(String::new());
        let host = Host {
            definitions: &plan.definitions,
            assignment: self.assignment,
            deadline: Some(deadline),
            is_last: self.options.batch.is_none() && !self.options.is_session,
            show: self.show,
            write: &|text| written.borrow_mut().push_str(text),
            progress: &progress,
        };
        let outcome = machine::run(&plan.term, &host);
        spinner.get().inspect(|spinner| spinner.finish_and_clear());
        let is_foreign =
            |target: &_| self.options.format.is_none() && self.dialect.notation() != Some(*target);
        let mut answer = match outcome {
            Ok(value) if let Some(target) = self.options.to.filter(is_foreign) => {
                let value =
                    value.to_term(term.sort()).ok_or("this value has no form in another notation".into());
                match value.and_then(|value| translated(&value, self.dialect, &plan.definitions, target)) {
                    Ok(text) => Answer::result(text),
                    Err(lack) => Answer::failure(Status::BadInput, format!("{place}: {lack}")),
                }
            }
            Ok(value) => Answer::result(result(&value)),
            Err(Failure::Undefined(reason)) => {
                let status = if reason.starts_with(NOT_CONSTRUCTIVE) { Status::BadInput } else { Status::No };
                Answer::failure(status, format!("{place}: {reason}"))
            }
            Err(Failure::Limit(limit)) => {
                Answer::failure(Status::Undecided, format!("{place}: stopped at {limit}"))
            }
        };
        if let Some(output) = Some(written.take()).filter(|output| !output.is_empty()) {
            answer.text = format!("{}\n{}", output.trim_end_matches('\n'), answer.text).trim_end().into();
            answer.fields["output"] = output.into();
        }
        if self.options.explain {
            let explanation = self.explanation(term, &plan);
            answer.text = format!("{explanation}\n{}", answer.text).trim_end().to_string();
            answer.fields["explanation"] = explanation.into();
        }
        answer
    }

    /// The form that ran: the definitions that changed, then the expression.
    fn explanation(&self, written: &Term, plan: &Plan) -> String {
        let hint = |name: &Option<Name>| {
            plan.changes.get(name).map(|changes| Vec::from_iter(changes.iter().copied()).join("; "))
        };
        let mut lines = Vec::new();
        for name in plan.changes.keys().flatten() {
            lines.push(format!("{{ {} }}", hint(&Some(name.clone())).unwrap_or_default()));
            lines.push(format!(
                "  {}",
                (self.print)(Some(name), &plan::without_safeguards(&plan.definitions.functions[name].value))
            ));
            lines.push(String::new());
        }
        lines.push(format!("  {}", (self.print)(None, written)));
        if let Some(hint) = hint(&None) {
            lines.push(format!("=   {{ {hint} }}"));
            lines.push(format!("  {}", (self.print)(None, &plan::without_safeguards(&plan.term))));
        }
        lines.push("=   { evaluation }".to_string());
        lines.join("\n")
    }
}
