//! `simplify` and `prove` on expressions.

use super::expression::{Purpose, Task, each};
use super::files::write_whole;
use super::item::Item;
use crate::frontend::answer::{Answer, Outcome, Status, explained, milliseconds};
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::options::{Options, OutputOptions};
use crate::frontend::records::Records;
use crate::frontend::search::CONTRADICTORY;
use crate::frontend::verdict::{PrintedVerdict, Question, plain_state};
use crate::laws::Laws;
use crate::proofs::explain::Explanation;
use crate::prove::Theory;
use crate::source::Source;
use crate::trusted::term::Term;
use crate::{engine, prove};
use serde_json::{Value, json};
use std::path::Path;
use std::time::Instant;

pub(super) fn simplify(input: Option<&str>, options: &Options, records: &Records) -> Outcome {
    each(input, options, &Simplify { records })
}

pub(super) fn prove(input: Option<&str>, options: &Options, records: &Records) -> Outcome {
    each(input, options, &Prove { records })
}

struct Simplify<'a> {
    records: &'a Records,
}

impl Task for Simplify<'_> {
    fn purpose(&self) -> Purpose {
        Purpose::EqualExpression
    }

    fn shortcut(
        &self,
        dialect: &dyn Dialect,
        source: &Source,
        _: &Laws,
        options: &Options,
    ) -> Option<Result<Answer, String>> {
        dialect.simplify_program(source, options)
    }

    fn answer(&self, item: &Item) -> Answer {
        let (search, output) = (item.search(), &item.options.output);
        let Reading { assumptions, definitions, .. } = item.reading;
        let (equation, mut answer) = if item.stays_in_its_notation() {
            let (equation, text) = search.simplify_in_place(item.source, item.hypotheses);
            (equation, Answer::result(text))
        } else {
            let equation = search.simplify();
            let answer = item.result(&equation.to);
            (equation, answer)
        };
        add_statistics(&mut answer, &search.theory, output);
        if let Some(path) = &output.egraph
            && let Err(message) = write_graph(path, item)
        {
            return Answer::failure(Status::BadInput, message);
        }
        self.records.add_equation(&equation, assumptions, definitions);
        if output.explain && answer.status == Status::Done {
            let explanation = || Explanation::of_equation(&equation, assumptions);
            answer.text = explained(item.options, &|term| item.print(term), explanation);
            answer.fields["calculation"] = answer.text.clone().into();
        }
        if prove::are_contradictory(&search.theory, assumptions) {
            answer.notes.push(CONTRADICTORY.into());
        }
        answer
    }
}

struct Prove<'a> {
    records: &'a Records,
}

impl Task for Prove<'_> {
    fn purpose(&self) -> Purpose {
        Purpose::Verdict
    }

    fn answer(&self, item: &Item) -> Answer {
        let output = &item.options.output;
        if output.is_smt() {
            return item.result(&item.reading.term);
        }
        let (search, print) = (item.search(), |term: &Term| item.print(term));
        let question = Question {
            text: &|| print(&item.reading.term),
            asked_at: Instant::now(),
            wants_calculation: output.explain,
            print: &print,
            print_state: &|values| plain_state(values, &print),
        };
        let verdict = PrintedVerdict::new(&search.prove(), &question, item.options, self.records);
        let mut answer = verdict.to_answer(output.style());
        add_statistics(&mut answer, &search.theory, output);
        if verdict.is_proved() && search.is_vacuous() {
            answer.notes.push(CONTRADICTORY.into());
        }
        answer
    }
}

fn write_graph(path: &Path, item: &Item) -> Result<(), String> {
    let graph = engine::explore(
        &item.theory(),
        &item.reading.term,
        &item.reading.assumptions,
        item.dialect.operators(),
    )
    .map_err(|limit| format!("error: the e-graph cannot be built within {limit}"))?;
    let is_json = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
    let print = |term: &Term| item.print(term);
    write_whole(path, &if is_json { graph.json(&print) } else { graph.dot(&print) })
}

fn add_statistics(answer: &mut Answer, theory: &Theory, output: &OutputOptions) {
    if !output.stats {
        return;
    }
    let times = theory.statistics.times().into_iter().map(|(phase, time)| (phase, milliseconds(time)));
    let (laws, methods) = (theory.statistics.laws(), theory.statistics.methods());
    if output.json {
        let laws = Value::from_iter(laws.iter().map(|(name, count)| (&**name, *count)));
        let methods = methods
            .iter()
            .map(|(name, tally)| (*name, json!({"tried": tally.tried, "proved": tally.proved})));
        answer.fields["stats"] =
            json!({"ms": Value::from_iter(times), "laws": laws, "methods": Value::from_iter(methods)});
    } else {
        answer.notes.extend(times.map(|(phase, time)| format!("{time:9.2} ms  {phase}")));
        for (name, tally) in methods {
            answer.notes.push(format!("{:10} ×  method {name}, which proved {}", tally.tried, tally.proved));
        }
        answer.notes.extend(laws.iter().map(|(name, count)| format!("{count:10} ×  {name}")));
    }
}
