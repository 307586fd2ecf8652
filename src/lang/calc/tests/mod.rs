//! Properties that hold for every expression.

mod generator;

use super::{Lowered, Program, Purpose};
use crate::backend::machine::{Host, run};
use crate::backend::plan::{by_laws, plan};
use crate::laws::Laws;
use crate::prove::Theory;
use crate::source::Source;
use crate::trusted::eval::{Assignment, Fuel, Value, evaluate};
use crate::trusted::term::{Definitions, Set, Term};
use generator::Generator;
use std::time::{Duration, Instant};

fn lowered(text: &str, purpose: Purpose) -> (Term, Definitions) {
    let lowered = Program::library().expressions(&[&Source::new("expression", text)], false, purpose);
    let Lowered { mut terms, definitions, .. } = lowered.unwrap_or_else(|message| panic!("{message}"));
    (terms.remove(0), definitions)
}

/// `None` for a fault.
fn value(term: &Term, definitions: &Definitions) -> Option<Value> {
    let assignment = &Assignment::default();
    run(
        term,
        &Host {
            is_last: false,
            definitions,
            assignment,
            deadline: None,
            show: &|_, _| String::new(),
            write: &|_| {},
            progress: &|_| {},
        },
    )
    .ok()
}

fn expressions(count: u64) -> impl Iterator<Item = String> {
    (0..count).map(|seed| Generator::new(seed).any())
}

#[test]
fn a_plan_keeps_every_value() {
    let mut changes = Set::default();
    for text in expressions(1500) {
        let (term, definitions) = lowered(&text, Purpose::Running);
        let planned = plan(&term, &definitions, &|formula| formula.clone());
        if let Some(written) = value(&term, &definitions) {
            assert_eq!(value(&planned.term, &planned.definitions), Some(written), "{text}");
        } else {
            assert_eq!(value(&planned.term, &planned.definitions), None, "{text}");
        }
        changes.extend(planned.changes.into_values().flatten());
    }
    assert_eq!(changes.len(), 8, "the expressions no longer reach every kind of change: {changes:?}");
}

#[test]
fn a_closed_form_keeps_the_value_of_its_sum() {
    let laws = Laws::new(Default::default(), true, Vec::new()).unwrap();
    let sums = [
        "(Σ i <- [m .. n] | : i * i - m)",
        "(Σ i <- [m .. n], j <- [i .. n] | : i * j)",
        "(Σ i <- [1 .. n], j <- [1 .. n] | i < j : i + j)",
        "(Σ i <- [m, m + 3 .. n] | : i)",
        "(Σ i <- [1 .. n], j <- [i, i + 2 .. n] | : 1)",
        "(Σ i <- {m .. n} | even i : i)",
        "sum (map (2 *) (filter (> m) [1 .. n]))",
        "length [ (i, j) | i <- [1 .. n], j <- [m .. i] ]",
    ];
    for sum in sums {
        let (term, definitions) =
            lowered(&format!("[ m <- [-3 .. 4], n <- [-2 .. 7] | : {sum} ]"), Purpose::Running);
        let theory = Theory::new(&laws, &definitions, Instant::now() + Duration::from_secs(600));
        let planned = plan(&term, &definitions, &|formula| by_laws(&theory, formula));
        assert!(planned.changes.values().any(|changes| changes.contains("closed form")), "{sum}");
        assert_eq!(
            value(&planned.term, &planned.definitions).unwrap(),
            value(&term, &definitions).unwrap(),
            "{sum}"
        );
    }
}

#[test]
fn the_machine_agrees_with_the_defining_evaluator() {
    let mut compared = 0;
    for text in expressions(1000) {
        let (running, reasoning) = (lowered(&text, Purpose::Running), lowered(&text, Purpose::Reasoning));
        let defined = evaluate(&reasoning.0, &reasoning.1, &Assignment::default(), Fuel::steps(1_000_000));
        if let (Some(ran), Ok(defined)) = (value(&running.0, &running.1), defined) {
            assert_eq!(ran, defined, "{text}");
            compared += 1;
        }
    }
    assert!(compared > 600);
}

#[test]
fn a_printed_term_reads_back_with_its_value() {
    for text in expressions(500) {
        let (term, definitions) = lowered(&text, Purpose::Running);
        let printed = Program::library().printer().term(&lowered(&text, Purpose::Reasoning).0);
        let (again, more) = lowered(&printed, Purpose::Running);
        if let Some(written) = value(&term, &definitions) {
            assert_eq!(value(&again, &more), Some(written), "{text}\n{printed}");
        }
    }
}

#[test]
fn every_library_function_lowers() {
    let library = Program::library();
    let mut lowering = super::Lowering::new(&library.checker, &library.sources, Purpose::Running);
    for (name, id) in &library.checker.standard {
        assert!(lowering.binding(*id).is_ok(), "{name}");
    }
}
