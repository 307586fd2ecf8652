//! `eval`.

use super::expression::{Purpose, Task, each};
use super::item::Item;
use super::translation::translated;
use crate::backend::plan;
use crate::frontend::answer::{Answer, Outcome, Status};
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::options::Options;
use crate::frontend::running::Evaluation;
use crate::laws::Laws;
use crate::source::Source;
use crate::trusted::eval::{Assignment, Failure, Fuel, OUT_OF_STEPS, evaluate};
use crate::trusted::term::Term;
use crate::trusted::term::limits;

/// `eval` looks for a closed form once it has taken this many steps.
const STEPS_BEFORE_LAWS: u64 = 300_000;

pub(super) fn eval(input: Option<&str>, options: &Options) -> Outcome {
    each(input, options, &Eval)
}

struct Eval;

impl Task for Eval {
    fn purpose(&self) -> Purpose {
        Purpose::Other
    }

    fn shortcut(
        &self,
        dialect: &dyn Dialect,
        source: &Source,
        laws: &Laws,
        options: &Options,
    ) -> Option<Result<Answer, String>> {
        let evaluation = Evaluation { source, laws, options, translate: translated };
        let cap = options.limits.deadline() + options.limits.grace();
        match limits::before(cap, || dialect.run(&evaluation)) {
            Ok(answer) => answer,
            Err(cap) => Some(Ok(Answer::stopped(source, cap.text()))),
        }
    }

    fn answer(&self, item: &Item) -> Answer {
        let Reading { term, definitions, .. } = item.reading;
        if let Some(free) = term.variables().first() {
            let reason = format!("`{free}` has no value; `simplify` takes expressions with free names");
            return Answer::failure_at(item.source, Status::BadInput, &reason);
        }
        let theory = item.theory();
        let run = |term: &Term, steps| {
            evaluate(
                term,
                definitions,
                &Assignment::default(),
                Fuel { steps, deadline: Some(theory.budget.cutoff) },
            )
        };
        let value = match run(term, STEPS_BEFORE_LAWS) {
            Err(Failure::Limit(OUT_OF_STEPS)) if item.options.laws.no_simplify => run(term, u64::MAX),
            Err(Failure::Limit(OUT_OF_STEPS)) => run(&plan::by_laws(&theory, term), u64::MAX),
            outcome => outcome,
        };
        match value.map(|value| value.to_term(term.sort())) {
            Ok(Some(value)) => item.printed(&value),
            Ok(None) => Answer::failure_at(item.source, Status::BadInput, "a function has no printed value"),
            Err(Failure::Undefined(reason)) => Answer::failure_at(item.source, Status::No, &reason),
            Err(Failure::Limit(limit)) => Answer::stopped(item.source, limit),
        }
    }
}
