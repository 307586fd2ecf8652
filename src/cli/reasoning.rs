//! `simplify` and `prove` on expressions.

use super::expression::{Item, Purpose, each, each_unless};
use super::files::write_whole;
use super::output::Outcome;
use crate::engine;
use crate::frontend::answer::{Answer, Status, explained, style};
use crate::frontend::options::{Options, Target};
use crate::notation::Style;
use crate::proofs::explain::{Explanation, value_text};
use crate::prove::{self, Verdict};
use crate::solver::Theory;
use crate::trusted::kernel::Proof;
use crate::trusted::term::Term;
use crate::trusted::term::limits::Exceeded;
use serde_json::{Map, Value, json};
use std::path::Path;

pub(crate) fn simplify(input: Option<&str>, options: &Options) -> Outcome {
    each_unless(
        input,
        options,
        Purpose::EqualExpression,
        |dialect, source, _| dialect.simplify_program(source, options),
        |item| {
            let (theory, reading) = (item.theory(options), item.reading);
            let (equation, mut answer) = item.simplified(&theory, options);
            add_statistics(&mut answer, &theory, options);
            if let Some(Err(message)) = options.egraph.as_deref().map(|path| write_graph(path, item, options))
            {
                return Answer::failure(Status::BadInput, message);
            }
            if options.proof.is_some() {
                crate::frontend::records::keep(
                    options,
                    &Proof::of_equation(&equation),
                    &reading.assumptions,
                    &reading.definitions,
                );
            }
            if options.explain && answer.status == Status::Done {
                answer.text = explained(options, &|term| item.print(term), || {
                    Explanation::of_equation(&equation, &reading.assumptions)
                });
                answer.fields["calculation"] = answer.text.clone().into();
            }
            answer.notes.extend(
                prove::are_contradictory(&theory, &reading.assumptions).then(|| CONTRADICTORY.into()),
            );
            answer
        },
    )
}

fn write_graph(path: &Path, item: &Item, options: &Options) -> Result<(), String> {
    let graph = engine::explore(&item.theory(options), &item.reading.term, &item.reading.assumptions)
        .map_err(|Exceeded(limit)| format!("error: the e-graph cannot be built within {limit}"))?;
    let is_json = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
    let print = |term: &Term| item.print(term);
    write_whole(path, &if is_json { graph.json(&print) } else { graph.dot(&print) })
}

fn add_statistics(answer: &mut Answer, theory: &Theory, options: &Options) {
    if !options.stats {
        return;
    }
    let times =
        theory.statistics.times().into_iter().map(|(phase, time)| (phase, time.as_micros() as f64 / 1000.0));
    let laws = theory.statistics.laws();
    if options.json {
        let laws = Value::from_iter(laws.iter().map(|(name, count)| (&**name, *count)));
        answer.fields["stats"] = json!({"ms": Value::from_iter(times), "laws": laws});
    } else {
        answer.notes.extend(times.map(|(phase, time)| format!("{time:9.2} ms  {phase}")));
        answer.notes.extend(laws.iter().map(|(name, count)| format!("{count:10} ×  {name}")));
    }
}

const CONTRADICTORY: &str = "warning: the hypotheses contradict one another, so everything follows from them";

pub(crate) fn prove(input: Option<&str>, options: &Options) -> Outcome {
    each(input, options, Purpose::Verdict, |item| {
        let (theory, claim, hypotheses) =
            (item.theory(options), &item.reading.term, &item.reading.assumptions);
        if options.to == Some(Target::Smt2) {
            return item.result(claim, options);
        }
        let verdict = item.dialect.prove(&theory, hypotheses, claim);
        if let Verdict::Proved(theorem) = &verdict {
            crate::frontend::records::keep(options, theorem.proof(), hypotheses, theory.definitions);
        }
        let mut answer = verdict_answer(&verdict, hypotheses, options, &|term| item.print(term));
        add_statistics(&mut answer, &theory, options);
        let premises = [hypotheses.clone(), prove::antecedents(claim)].concat();
        let is_vacuous =
            matches!(verdict, Verdict::Proved(_)) && prove::are_contradictory(&theory, &premises);
        answer.notes.extend(is_vacuous.then(|| CONTRADICTORY.into()));
        answer
    })
}

/// A verdict as text and as JSON fields, with the calculation if `--explain` asks for it.
pub(crate) fn verdict_answer(
    verdict: &Verdict,
    hypotheses: &[Term],
    options: &Options,
    print: &dyn Fn(&Term) -> String,
) -> Answer {
    let (status, text, fields) = match verdict {
        Verdict::Proved(theorem) => {
            let laws: Vec<&str> = theorem.users_laws().iter().map(|name| &**name).collect();
            let mut text = if laws.is_empty() {
                "proved".to_string()
            } else {
                format!("proved, given the laws: {}", laws.join(", "))
            };
            let mut fields = if laws.is_empty() {
                json!({"status": "proved"})
            } else {
                json!({"status": "proved", "laws": laws})
            };
            if options.explain {
                let calculation =
                    explained(options, print, || Explanation::of_proof(theorem.proof(), hypotheses));
                text = if style(options) == Style::Latex {
                    calculation.clone()
                } else {
                    format!("{calculation}\n{text}")
                };
                fields["calculation"] = calculation.into();
            }
            (Status::Done, text, fields)
        }
        Verdict::Refuted(values) => {
            let shown = values
                .iter()
                .map(|(variable, value)| (print(variable), value_text(value, variable.sort(), print)));
            let state: Vec<String> = shown.clone().map(|(name, value)| format!("{name} = {value}")).collect();
            let text = if state.is_empty() {
                "refuted".into()
            } else {
                format!("refuted: false for {}", state.join(", "))
            };
            let counterexample: Map<_, _> = shown.map(|(name, value)| (name, Value::from(value))).collect();
            (Status::No, text, json!({"status": "refuted", "counterexample": counterexample}))
        }
        Verdict::Unknown { limit, residual } => return Answer::unknown(limit, &print(residual)),
    };
    Answer { status, text, fields, notes: Vec::new() }
}
