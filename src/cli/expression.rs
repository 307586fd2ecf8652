//! Commands on expressions: one from the command line, or many from a file.

use super::batch;
use super::item::Item;
use super::readback::Translator;
use crate::facade::dialects::Dialects;
use crate::frontend::answer::{Answer, Outcome, Status, milliseconds};
use crate::frontend::dialect::Dialect;
use crate::frontend::options::Options;
use crate::frontend::output::{Report, fail};
use crate::frontend::verdict::PrintedVerdict;
use crate::frontend::{Feature, Frontend};
use crate::lang;
use crate::laws::Laws;
use crate::notation::{Style, sexp};
use crate::source::Source;
use crate::trusted::term::limits::{self, Exceeded};
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

/// What a command wants of an expression, which settles what it says when time runs out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Verdict,
    /// The expression itself is one, if no better can be given.
    EqualExpression,
    Other,
}

/// What a command does with each expression.
pub(super) trait Task: Sync {
    fn purpose(&self) -> Purpose;

    /// The answer for a text that is not to be read as a term.
    fn shortcut(&self, _: &dyn Dialect, _: &Source, _: &Laws, _: &Options) -> Option<Result<Answer, String>> {
        None
    }

    fn answer(&self, item: &Item) -> Answer;
}

/// Does the task on the expression, on each term of a `.sexp` file, or on each line of `--batch`.
pub(super) fn each(input: Option<&str>, options: &Options, task: &dyn Task) -> Outcome {
    let file_language = input.and_then(|input| lang::of_argument(input, &options.input));
    let worker = Worker {
        task,
        options,
        dialects: Dialects::new(file_language.or(options.input.lang), options)?,
        hypotheses: options.input.hypotheses(),
        translator: Translator::new(options),
    };
    let argument = match (input, &options.input.batch) {
        (Some(_), Some(_)) => return Err("error: give an expression or --batch, not both".into()),
        (None, None) => return Err("error: give an expression, or a file of them with --batch".into()),
        (None, Some(file)) => return batch::each_line(file, &options.sharing, |line| worker.report(line)),
        (Some(argument), None) => argument,
    };
    let sources = match file_language {
        None => vec![Source::new("expression", argument)],
        Some(language) if language.has(Feature::Imports) => {
            return Err(format!(
                "error: {argument} holds definitions; give it with --defs, and an expression that uses them"
            ));
        }
        Some(_) => terms_of(argument)?,
    };
    Ok(Status::worst(sources.into_iter().map(|source| worker.report(Ok(source)).print())))
}

/// What all the expressions of one command share.
struct Worker<'a> {
    task: &'a dyn Task,
    options: &'a Options,
    dialects: Dialects,
    hypotheses: Vec<Source>,
    translator: Translator<'a>,
}

impl Worker<'_> {
    /// A line that cannot be decoded comes as the message that says so.
    fn report(&self, line: Result<Source, String>) -> Report {
        let start = Instant::now();
        let answer = match &line {
            Ok(source) => self.guarded_answer(source),
            Err(message) => Answer::failure(Status::BadInput, message.clone()),
        };
        let Answer { status, text, fields, notes } = answer;
        let result = if self.options.output.json
            && let Value::Object(mut object) = fields
        {
            if self.task.purpose() == Purpose::Verdict
                && let Ok(source) = &line
            {
                object.insert("claim".into(), source.text.trim().into());
            }
            // The time is that of the whole item, and comes last.
            object.shift_remove("ms");
            object.insert("ms".into(), json!(milliseconds(start.elapsed())));
            Some(Value::Object(object).to_string())
        } else if !text.is_empty() {
            Some(text)
        } else if self.options.input.batch.is_some() {
            // In a batch every line has its answer, so that the two can be pasted side by side.
            Some("error".into())
        } else {
            None
        };
        Report { status, result, notes }
    }

    /// A panic costs one expression.
    fn guarded_answer(&self, source: &Source) -> Answer {
        match catch_unwind(AssertUnwindSafe(|| self.answer(source))) {
            Ok(Ok(answer)) => answer,
            Ok(Err(message)) => Answer::failure(Status::BadInput, message),
            Err(_) => {
                limits::stop_if_interrupted();
                Answer::failure_at(source, Status::BadInput, "calcrw met a fault of its own here")
            }
        }
    }

    fn answer(&self, source: &Source) -> Result<Answer, String> {
        let Worker { task, options, dialects, hypotheses, translator } = self;
        let deadline = options.limits.deadline();
        let cap = deadline + options.limits.grace();
        let dialect = match limits::before(cap, || dialects.of(&source.text)) {
            Ok(dialect) => dialect,
            Err(exceeded) => return Ok(self.out_of_time(source, exceeded)),
        };
        if let Some(answer) = task.shortcut(dialect, source, &dialects.laws, options) {
            return answer;
        }
        let is_claim = task.purpose() == Purpose::Verdict;
        let reading = match limits::before(cap, || dialect.read(source, hypotheses, is_claim)) {
            Ok(reading) => reading?,
            Err(exceeded) => return Ok(self.out_of_time(source, exceeded)),
        };
        let laws = &dialects.laws;
        let item =
            Item { source, hypotheses, reading: &reading, dialect, laws, options, translator, deadline };
        let mut answer = match limits::before(cap, || task.answer(&item)) {
            Ok(answer) => answer,
            Err(_) if task.purpose() == Purpose::EqualExpression && item.stays_in_its_notation() => {
                Answer::result(source.text.trim().into())
            }
            Err(exceeded) => self.out_of_time(source, exceeded),
        };
        answer.notes.splice(0..0, reading.warnings);
        Ok(answer)
    }

    fn out_of_time(&self, source: &Source, cap: Exceeded) -> Answer {
        let limit = cap.text();
        if self.task.purpose() == Purpose::Verdict {
            PrintedVerdict::undecided(source.text.trim().into(), limit).to_answer(Style::Text)
        } else {
            Answer::stopped(source, limit)
        }
    }
}

fn terms_of(file: &str) -> Result<Vec<Source>, String> {
    let source = Source::read(file.as_ref())?;
    let (mut line, mut seen) = (1, 0);
    let mut terms = Vec::new();
    for term in sexp::read(&source.text).map_err(|error| error.render(&source))? {
        let span = term.span();
        line += source.text[seen..span.start].matches('\n').count();
        seen = span.start;
        terms.push(Source { first_line: line, ..Source::new(file, &source.text[span.start..span.end]) });
    }
    Ok(terms)
}

struct Lower;

impl Task for Lower {
    fn purpose(&self) -> Purpose {
        Purpose::Other
    }

    fn answer(&self, item: &Item) -> Answer {
        match item.options.output.to {
            None => Answer::result(item.reading.term.to_string()),
            Some(_) => item.result(&item.reading.term),
        }
    }
}

pub(super) fn lower(input: &str, options: &Options) -> Outcome {
    let mut options = options.clone();
    options.input.batch = None;
    each(Some(input), &options, &Lower)
}

pub(super) fn check(file: &str, language: &'static dyn Frontend, options: &Options) -> Outcome {
    let dialects = Dialects::new(Some(language), options)?;
    let mut status = Status::Done;
    for source in terms_of(file)? {
        if let Err(message) = dialects.of(&source.text).read(&source, &[], false) {
            status = fail(&message);
        }
    }
    Ok(status)
}
