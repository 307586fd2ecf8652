//! Commands on expressions: one from the command line, or many from a file.

use super::batch;
use super::output::{Outcome, Report};
use crate::frontend::answer::{Answer, Status};
use crate::frontend::dialect::{Dialect, Dialects, Reading, simplified};
use crate::frontend::options::{Language, Options, Target};
use crate::laws::Laws;
use crate::notation::functional::names_a_local;
use crate::notation::sexp;
use crate::solver::Theory;
use crate::source::Source;
use crate::trusted::eval::{Assignment, Failure, Fuel, OUT_OF_STEPS, evaluate};
use crate::trusted::kernel::Equation;
use crate::trusted::term::Term;
use crate::trusted::term::limits::{self, Exceeded};
use serde_json::{Map, Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

/// `eval` looks for a closed form once it has taken this many steps.
const STEPS_BEFORE_LAWS: u64 = 300_000;

/// What a command wants of an expression, which settles what it says when time runs out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Verdict,
    /// The expression itself is one, if no better can be given.
    EqualExpression,
    Other,
}

/// One expression, read and ready for its command.
pub(crate) struct Item<'a> {
    pub source: &'a Source,
    hypotheses: &'a [Source],
    pub reading: &'a Reading,
    dialects: &'a Dialects,
    pub dialect: &'a dyn Dialect,
    deadline: Instant,
}

impl Item<'_> {
    pub fn theory(&self, options: &Options) -> Theory<'_> {
        let theory = Theory::new(&self.dialects.laws, &self.reading.definitions, self.deadline);
        if options.stats {
            theory.statistics.start();
        }
        theory
    }

    /// For what accompanies a result. What the notation of `--to` cannot say stays in that of the input.
    pub fn print(&self, term: &Term) -> String {
        self.dialects
            .print(term, self.dialect, &self.reading.definitions)
            .unwrap_or_else(|_| self.dialect.print(term))
    }

    fn stays_in_its_notation(&self, options: &Options) -> bool {
        options.to.is_none_or(|target| self.dialect.notation() == Some(target))
    }

    /// A term that equals the expression.
    fn printed(&self, term: &Term, theory: &Theory) -> Answer {
        match self.dialects.print_result(term, self.dialect, theory) {
            Ok(text) => Answer::result(text),
            Err(lack) => {
                let Source { name, first_line, .. } = self.source;
                Answer::failure(Status::BadInput, format!("error: {name}:{first_line}: {lack}"))
            }
        }
    }

    /// The simplest form, with the answer that shows it.
    pub fn simplified(&self, theory: &Theory, options: &Options) -> (Equation, Answer) {
        let Item { dialect, reading, source, hypotheses, .. } = *self;
        if !self.stays_in_its_notation(options) {
            let equation = dialect.simplify(theory, &reading.term, &reading.assumptions);
            let answer = self.result(&equation.to, options);
            return (equation, answer);
        }
        let (equation, text) = simplified(dialect, theory, reading, source, hypotheses);
        (equation, Answer::result(text))
    }

    /// A whole result: for `--to smt2` a script, with the hypotheses.
    pub fn result(&self, term: &Term, options: &Options) -> Answer {
        match options.to {
            // Only the source has the definitions of its local functions.
            _ if self.stays_in_its_notation(options) && names_a_local(term) => {
                Answer::result(self.source.text.trim().into())
            }
            Some(Target::Smt2) => Answer::result(crate::backend::smt::script(
                &self.theory(options),
                &self.reading.assumptions,
                term,
            )),
            _ => self.printed(term, &self.theory(options)),
        }
    }
}

/// Runs `command` on the expression, on each term of a `.sexp` file, or on each line of `--batch`.
pub(super) fn each(
    input: Option<&str>,
    options: &Options,
    purpose: Purpose,
    command: impl Fn(&Item) -> Answer + Sync,
) -> Outcome {
    each_unless(input, options, purpose, |_, _, _| None, command)
}

/// Like [`each`], but `shortcut` may answer for a text before it is read as a term.
pub(super) fn each_unless(
    input: Option<&str>,
    options: &Options,
    purpose: Purpose,
    shortcut: impl Fn(&dyn Dialect, &Source, &Laws) -> Option<Result<Answer, String>> + Sync,
    command: impl Fn(&Item) -> Answer + Sync,
) -> Outcome {
    let file_language = input.and_then(|input| options.language_of_file(input));
    let dialects = Dialects::new(options, file_language.or(options.lang))?;
    let assumptions: Vec<_> = options.assume.iter().map(|text| Source::new("--assume", text)).collect();
    let are_claims = purpose == Purpose::Verdict;
    let answer = |source: &Source| {
        let deadline = options.deadline();
        let cap = deadline + options.grace();
        let late = |Exceeded(limit)| out_of_time(source, purpose, limit);
        let dialect = match limits::before(cap, || dialects.of(&source.text)) {
            Ok(dialect) => dialect,
            Err(exceeded) => return Ok(late(exceeded)),
        };
        if let Some(answer) = shortcut(dialect, source, &dialects.laws) {
            return answer;
        }
        let reading = match limits::before(cap, || dialect.read(source, &assumptions, are_claims)) {
            Ok(reading) => reading?,
            Err(exceeded) => return Ok(late(exceeded)),
        };
        let item = Item {
            source,
            hypotheses: &assumptions,
            reading: &reading,
            dialects: &dialects,
            dialect,
            deadline,
        };
        let mut answer = limits::before(cap, || command(&item)).unwrap_or_else(|exceeded| {
            let is_own_result = purpose == Purpose::EqualExpression && item.stays_in_its_notation(options);
            if is_own_result { Answer::result(source.text.trim().into()) } else { late(exceeded) }
        });
        answer.notes.splice(0..0, reading.warnings);
        Ok(answer)
    };
    let work = |source: Result<Source, String>| {
        let start = Instant::now();
        let claim = source.as_ref().ok().filter(|_| are_claims).map(|source| source.text.trim().to_string());
        let guarded = source.and_then(|source| {
            let own_fault =
                format!("error: {}:{}: calcrw met a fault of its own here", source.name, source.first_line);
            let outcome = catch_unwind(AssertUnwindSafe(|| answer(&source)));
            outcome.inspect_err(|_| limits::heed_interruption()).unwrap_or(Err(own_fault))
        });
        let answer = guarded.unwrap_or_else(|message| Answer::failure(Status::BadInput, message));
        report(answer, claim, start, options)
    };
    match (input, &options.batch) {
        (Some(_), Some(_)) => Err("error: give an expression or --batch, not both".into()),
        (None, None) => Err("error: give an expression, or a file of them with --batch".into()),
        (None, Some(file)) => batch::each_line(file, options, work),
        (Some(file), None) if matches!(file_language, Some(Language::Calc | Language::Metaslang)) => Err(
            format!("error: {file} holds definitions; give it with --defs, and an expression that uses them"),
        ),
        (Some(file), None) if file_language.is_some() => Ok(terms_of(file)?
            .into_iter()
            .map(|source| work(Ok(source)).print())
            .fold(Status::Done, Status::max)),
        (Some(text), None) => Ok(work(Ok(Source::new("expression", text))).print()),
    }
}

fn out_of_time(source: &Source, purpose: Purpose, limit: &str) -> Answer {
    match purpose {
        Purpose::Verdict => Answer::unknown(limit, source.text.trim()),
        _ => {
            let message = format!("error: {}:{}: stopped at {limit}", source.name, source.first_line);
            Answer::failure(Status::Undecided, message)
        }
    }
}

fn terms_of(file: &str) -> Result<Vec<Source>, String> {
    let source = Source::read(file.as_ref())?;
    let terms = sexp::read(&source.text).map_err(|error| error.render(&source))?;
    let (mut line, mut seen) = (1, 0);
    let part = |term: &sexp::Sexp| {
        let span = term.span();
        line += source.text[std::mem::replace(&mut seen, span.start)..span.start].matches('\n').count();
        Source { first_line: line, ..Source::new(file, &source.text[span.start..span.end]) }
    };
    Ok(terms.iter().map(part).collect())
}

fn report(answer: Answer, claim: Option<String>, start: Instant, options: &Options) -> Report {
    let Answer { status, text, fields, notes } = answer;
    let mut report = match fields {
        Value::Object(fields) if options.json => {
            let mut object: Map<_, _> =
                fields.into_iter().chain(claim.map(|text| ("claim".into(), text.into()))).collect();
            object.insert("ms".into(), json!(start.elapsed().as_micros() as f64 / 1000.0));
            Report::new(status, Value::Object(object).to_string())
        }
        // In a batch every line has its answer, so that the two can be pasted side by side.
        _ if text.is_empty() && options.batch.is_some() => Report::new(status, "error".into()),
        _ if text.is_empty() => Report { status, results: Vec::new(), notes: Vec::new() },
        _ => Report::new(status, text),
    };
    report.notes = notes;
    report
}

pub(crate) fn eval(input: Option<&str>, options: &Options) -> Outcome {
    let run = |dialect: &dyn Dialect, source: &Source, laws: &Laws| {
        limits::before(options.deadline() + options.grace(), || dialect.run(source, laws, options))
            .unwrap_or_else(|Exceeded(limit)| Some(Ok(out_of_time(source, Purpose::Other, limit))))
    };
    each_unless(input, options, Purpose::Other, run, |item| {
        let Reading { term, definitions, .. } = item.reading;
        let place = format!("error: {}:{}", item.source.name, item.source.first_line);
        if let Some(free) = term.variables().first() {
            let message =
                format!("{place}: `{free}` has no value; `simplify` takes expressions with free names");
            return Answer::failure(Status::BadInput, message);
        }
        let theory = item.theory(options);
        let run = |term: &Term, steps| {
            evaluate(term, definitions, &Assignment::default(), Fuel { steps, deadline: Some(theory.cutoff) })
        };
        let value = match run(term, STEPS_BEFORE_LAWS) {
            Err(Failure::Limit(OUT_OF_STEPS)) if options.no_simplify => run(term, u64::MAX),
            Err(Failure::Limit(OUT_OF_STEPS)) => run(&crate::backend::plan::by_laws(&theory, term), u64::MAX),
            outcome => outcome,
        };
        match value.map(|value| value.to_term(term.sort())) {
            Ok(Some(value)) => item.printed(&value, &theory),
            Ok(None) => {
                Answer::failure(Status::BadInput, format!("{place}: a function has no printed value"))
            }
            Err(Failure::Undefined(reason)) => Answer::failure(Status::No, format!("{place}: {reason}")),
            Err(Failure::Limit(limit)) => {
                Answer::failure(Status::Undecided, format!("{place}: stopped at {limit}"))
            }
        }
    })
}

pub(crate) fn lower(input: &str, options: &Options) -> Outcome {
    each(Some(input), options, Purpose::Other, |item| match options.to {
        None => Answer::result(item.reading.term.to_string()),
        Some(_) => item.result(&item.reading.term, options),
    })
}

pub(crate) fn check(file: &str, options: &Options) -> Outcome {
    let dialects = Dialects::new(options, Some(Language::Sexp))?;
    let checked = |source: &Source| match dialects.of(&source.text).read(source, &[], false) {
        Ok(_) => Status::Done,
        Err(message) => super::output::fail(&message),
    };
    Ok(terms_of(file)?.iter().map(checked).fold(Status::Done, Status::max))
}
