//! `simplify` and `prove` on expressions.

use super::arguments::Target;
use super::expression::{Answer, each};
use super::output::{Outcome, Status};
use super::{Options, proofs};
use crate::explain::{Explanation, value_text};
use crate::kernel::Proof;
use crate::notation::Style;
use crate::prove::{self, Verdict};
use crate::term::Term;
use crate::term::limits::{Exceeded, within};
use serde_json::{Map, Value, json};
use std::time::Instant;

pub(super) fn style(options: &Options) -> Style {
    if options.to == Some(Target::Latex) { Style::Latex } else { Style::Text }
}

/// Printing a calculation may add a small share to the time that the search was allowed.
fn explained(
    options: &Options,
    print: &dyn Fn(&Term) -> String,
    make: impl FnOnce() -> Explanation,
) -> String {
    let now = Instant::now();
    within(now + (options.deadline() - now) / 12, || make().render(style(options), print))
        .unwrap_or_else(|Exceeded(limit)| format!("(the calculation cannot be printed within {limit})"))
}

pub(crate) fn simplify(input: Option<&str>, options: &Options) -> Outcome {
    each(input, options, false, |item| {
        let (theory, reading) = (item.theory(options), item.reading);
        let equation = item.dialect.simplify(&theory, &reading.term, &reading.assumptions);
        let mut answer = item.result(&equation.to, options);
        if options.proof.is_some() {
            proofs::keep(options, &Proof::of_equation(&equation), &reading.assumptions, &reading.definitions);
        }
        if options.explain {
            answer.text = explained(options, &|term| item.print(term), || {
                Explanation::of_equation(&equation, &reading.assumptions)
            });
            answer.fields["calculation"] = answer.text.clone().into();
        }
        answer
            .notes
            .extend(prove::are_contradictory(&theory, &reading.assumptions).then(|| CONTRADICTORY.into()));
        answer
    })
}

const CONTRADICTORY: &str = "warning: the hypotheses contradict one another, so everything follows from them";

pub(crate) fn prove(input: Option<&str>, options: &Options) -> Outcome {
    each(input, options, true, |item| {
        let (theory, claim, hypotheses) =
            (item.theory(options), &item.reading.term, &item.reading.assumptions);
        if options.to == Some(Target::Smt2) {
            return item.result(claim, options);
        }
        let verdict = prove::prove(&theory, hypotheses, claim);
        if let Verdict::Proved(theorem) = &verdict {
            proofs::keep(options, theorem.proof(), hypotheses, theory.definitions);
        }
        let mut answer = verdict_answer(&verdict, hypotheses, options, &|term| item.print(term));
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
        Verdict::Unknown { limit, residual } => {
            let residual = print(residual);
            let text =
                format!("unknown: neither proved nor refuted within {limit}; left to prove: {residual}");
            (Status::Undecided, text, json!({"status": "unknown", "residual": residual, "limit": limit}))
        }
    };
    Answer { status, text, fields, notes: Vec::new() }
}
