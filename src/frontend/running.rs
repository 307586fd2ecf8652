//! Running a functional program: its plan, the progress display, and what to say when it fails.

use super::answer::{Answer, Status};
use super::dialect::Dialect;
use super::options::{Options, Target};
use crate::backend::machine::{self, Host};
use crate::backend::plan::{self, Plan};
use crate::laws::Laws;
use crate::source::Source;
use crate::trusted::eval::{Assignment, Failure, Value};
use crate::trusted::term::{Definitions, Map, Name, Sort, Term};
use indicatif::{HumanCount, ProgressBar};
use std::cell::{OnceCell, RefCell};
use std::io::IsTerminal;
use std::time::{Duration, Instant};

/// A run that ends sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_secs(1);

/// Prints a term of a dialect in another notation. The error says what that lacks.
pub(crate) type Translate = fn(&Term, &dyn Dialect, &Definitions, Target) -> Result<String, String>;

/// What `eval` asks of a dialect.
pub(crate) struct Evaluation<'a> {
    pub source: &'a Source,
    pub laws: &'a Laws,
    pub options: &'a Options,
    pub translate: Translate,
}

/// An evaluation with what its language brings to it.
pub(crate) struct Run<'a> {
    pub evaluation: &'a Evaluation<'a>,
    pub dialect: &'a dyn Dialect,
    pub assignment: &'a Assignment,
    pub show: &'a dyn Fn(&Value, &Sort) -> String,
    /// The text of a definition, or with no name of a term.
    pub print: &'a dyn Fn(Option<&Name>, &Term) -> String,
    /// Whether the reason of a fault shows that the input is no program.
    pub is_bad_input: fn(&str) -> bool,
}

impl Run<'_> {
    /// Evaluates the term, and has `result` write its value.
    pub fn answer(&self, term: &Term, definitions: Definitions, result: impl Fn(&Value) -> String) -> Answer {
        let Evaluation { source, options, .. } = *self.evaluation;
        if term.sort().signature().is_some() {
            return Answer::failure_at(
                source,
                Status::BadInput,
                "this is a function; apply it to see a value",
            );
        }
        let deadline = options.limits.deadline();
        let plan = self.plan(term, definitions, deadline);
        let (outcome, output) = self.execute(&plan, deadline);
        let mut answer = match outcome {
            Ok(value) => match self.foreign_target() {
                Some(target) => self.translated(&value, term.sort(), &plan.definitions, target),
                None => Answer::result(result(&value)),
            },
            Err(Failure::Undefined(reason)) => {
                let status = if (self.is_bad_input)(&reason) { Status::BadInput } else { Status::No };
                Answer::failure_at(source, status, &reason)
            }
            Err(Failure::Limit(limit)) => Answer::stopped(source, limit),
        };
        if !output.is_empty() {
            answer.text = format!("{}\n{}", output.trim_end_matches('\n'), answer.text).trim_end().into();
            answer.fields["output"] = output.into();
        }
        if options.output.explain {
            let explanation = self.explanation(term, &plan);
            answer.text = format!("{explanation}\n{}", answer.text).trim_end().to_string();
            answer.fields["explanation"] = explanation.into();
        }
        answer
    }

    fn plan(&self, term: &Term, definitions: Definitions, deadline: Instant) -> Plan {
        let Evaluation { laws, options, .. } = *self.evaluation;
        if options.laws.no_simplify {
            return Plan { term: term.clone(), definitions, changes: Map::default() };
        }
        plan::plan(term, &definitions, &|formula| {
            plan::by_laws(&options.limits.theory(laws, &definitions, deadline), formula)
        })
    }

    /// The value, and what the program wrote on the way.
    fn execute(&self, plan: &Plan, deadline: Instant) -> (Result<Value, Failure>, String) {
        let input = &self.evaluation.options.input;
        let (start, spinner) = (Instant::now(), OnceCell::new());
        let is_watched = input.batch.is_none() && std::io::stderr().is_terminal();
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
            is_last: input.batch.is_none() && !input.is_session,
            show: self.show,
            write: &|text| written.borrow_mut().push_str(text),
            progress: &progress,
        };
        let outcome = machine::run(&plan.term, &host);
        if let Some(spinner) = spinner.get() {
            spinner.finish_and_clear();
        }
        (outcome, written.take())
    }

    /// The notation of `--to`, if the value is to be printed in another than its own.
    fn foreign_target(&self) -> Option<Target> {
        let output = &self.evaluation.options.output;
        if output.format.is_some() || output.to == self.dialect.notation() { None } else { output.to }
    }

    fn translated(&self, value: &Value, sort: &Sort, definitions: &Definitions, target: Target) -> Answer {
        let text = match value.to_term(sort) {
            Some(term) => (self.evaluation.translate)(&term, self.dialect, definitions, target),
            None => Err("this value has no form in another notation".into()),
        };
        match text {
            Ok(text) => Answer::result(text),
            Err(lack) => Answer::failure_at(self.evaluation.source, Status::BadInput, &lack),
        }
    }

    /// The form that ran: the definitions that changed, then the expression.
    fn explanation(&self, written: &Term, plan: &Plan) -> String {
        let hint = |name: &Option<Name>| {
            plan.changes.get(name).map(|changes| Vec::from_iter(changes.iter().copied()).join("; "))
        };
        let mut lines = Vec::new();
        for name in plan.changes.keys().flatten() {
            let body = plan::without_safeguards(&plan.definitions.functions[name].value);
            lines.push(format!("{{ {} }}", hint(&Some(name.clone())).unwrap_or_default()));
            lines.push(format!("  {}", (self.print)(Some(name), &body)));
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
