//! What `prove`, `simplify` and `--to smt2` say of random Calculational text, held against `eval`.

use super::calc_forms::Kind;
use super::calc_generator::{Generator, variables_of};
use super::{Folder, Tally, Z3, calcrw, for_each_seed};
use fastrand::Rng;
use serde_json::Value;

/// How many expressions, and how many claims, share the file of one seed.
const TEXTS: usize = 20;
/// How many sets of values each text is run on.
const TRIALS: usize = 2;
const BRIEF: &str = "--timeout=0.01";
/// A run that may only have been slow gets this long before it counts as endless.
const PATIENT: &str = "--timeout=5";
const SEARCH: &str = "--timeout=0.03";

#[derive(Clone, Debug, PartialEq)]
enum Outcome {
    Value(String),
    Fault,
    Endless,
}

impl Outcome {
    fn value(&self) -> Option<&str> {
        if let Outcome::Value(value) = self { Some(value) } else { None }
    }
}

/// Values for the free names of a text.
type Values = Vec<(&'static str, String)>;

/// A file of definitions, and the commands that take it.
struct Scope<'a> {
    folder: &'a Folder,
    definitions: String,
    file: String,
}

fn with_values(values: &Values, text: &str) -> String {
    let equations = Vec::from_iter(values.iter().map(|(name, value)| format!("{name} = {value}")));
    if values.is_empty() { text.into() } else { format!("let {{ {} }} in {text}", equations.join("; ")) }
}

fn random_values(generator: &mut Generator, text: &str) -> Values {
    let value = |kind: &Kind, generator: &mut Generator| {
        format!("({} :: {})", generator.pick(kind.values), kind.signature)
    };
    variables_of(text).map(|(name, kind)| (name, value(kind, generator))).collect()
}

/// A counterexample's value as an expression. A function comes as `{0 ↦ 1, else 2}`.
fn expression_for(value: &str, is_function: bool) -> String {
    if !is_function {
        return value.into();
    }
    let case = |entry: &str| match entry.split_once(" ↦ ") {
        Some((key, result)) => format!("if k == {key} then {result} else "),
        None => entry.split_once(' ').unwrap().1.into(),
    };
    format!("\\k -> {}", String::from_iter(value.trim_matches(['{', '}']).split(", ").map(case)))
}

impl Scope<'_> {
    /// Starting a command costs more than most lines do, so they all go in one batch.
    fn answers(&self, command: &[&str], lines: &[String]) -> Vec<Value> {
        let batch = self.folder.write("lines.txt", &lines.join("\n"));
        let ran = calcrw(&[command, &["--defs", &self.file, "--json", "--batch", &batch]].concat());
        let items = ran.items();
        assert_eq!(items.len(), lines.len(), "{}\n{}", ran.errors, self.definitions);
        items
    }

    fn run(&self, lines: &[String], options: &[&str]) -> Vec<Outcome> {
        let outcome = |item: &Value| match (item["result"].as_str(), item["message"].as_str().unwrap_or("")) {
            (Some(value), _) => Outcome::Value(value.into()),
            (_, message) if message.contains("stopped at") => Outcome::Endless,
            (_, message) => {
                assert!(!message.contains("-->"), "bad input: {message}\n{}", self.definitions);
                Outcome::Fault
            }
        };
        self.answers(&[&["eval"], options].concat(), lines).iter().map(outcome).collect()
    }

    /// The outcome of a line, which is run again at length if it came to no end.
    fn settled(&self, line: &str, outcome: &Outcome) -> Outcome {
        match outcome {
            Outcome::Endless => self.run(&[line.into()], &[PATIENT]).remove(0),
            other => other.clone(),
        }
    }

    /// Gives the results. Each must have the value of its expression, or have none where that has none.
    fn check_simplify(
        &self,
        expressions: &[String],
        generator: &mut Generator,
        tally: &mut Tally,
    ) -> Vec<String> {
        let (mut results, mut lines) = (Vec::new(), Vec::new());
        for (written, answer) in expressions.iter().zip(self.answers(&["simplify", SEARCH], expressions)) {
            let Some(result) = answer["result"].as_str() else {
                tally.count("expressions refused");
                results.push(written.clone());
                continue;
            };
            let length = |text: &str| text.replace(['(', ')', ' '], "").chars().count();
            tally.count(if length(result) < length(written) { "shortened" } else { "not shortened" });
            for _ in 0..TRIALS {
                let values = random_values(generator, written);
                lines.extend([written, result].map(|text| with_values(&values, text)));
            }
            results.push(result.into());
        }
        let outcomes = self.run(&lines, &[BRIEF]);
        for (pair, outcomes) in lines.chunks(2).zip(outcomes.chunks(2)) {
            tally.count(if outcomes[0].value().is_some() { "runs with a value" } else { "runs with none" });
            if outcomes[0].value() != outcomes[1].value() {
                let [before, after] = [0, 1].map(|side| self.settled(&pair[side], &outcomes[side]));
                assert_eq!(before.value(), after.value(), "\n{}\n{}\n{}", pair[0], pair[1], self.definitions);
            }
        }
        // The changes that `eval` makes before it runs must keep each value too.
        let firsts = Vec::from_iter(lines.into_iter().step_by(2 * TRIALS));
        let unplanned = self.run(&firsts, &[BRIEF, "--no-simplify"]);
        for ((line, unplanned), planned) in
            firsts.iter().zip(unplanned).zip(outcomes.iter().step_by(2 * TRIALS))
        {
            if unplanned.value().is_some() {
                assert_eq!(self.settled(line, planned), unplanned, "\n{line}\n{}", self.definitions);
            }
        }
        results
    }

    /// In a claim every operator is total, so one that holds may still fault. It may not run for ever.
    fn check_truths(&self, claims: &[&String], generator: &mut Generator, tally: &mut Tally) {
        let trials = claims.iter().flat_map(|claim| [claim; TRIALS]);
        let lines = Vec::from_iter(trials.map(|claim| with_values(&random_values(generator, claim), claim)));
        for (line, outcome) in lines.iter().zip(self.run(&lines, &[BRIEF])) {
            match self.settled(line, &outcome) {
                Outcome::Fault => tally.count("truths that fault"),
                other => assert_eq!(
                    other.value(),
                    Some("True"),
                    "it is said to hold:\n{line}\n{}",
                    self.definitions
                ),
            }
        }
    }

    /// A claim is false as soon as one conjunct is, but a run may fault in an earlier one.
    fn check_counterexamples(&self, lines: &[String], tally: &mut Tally) {
        for (line, outcome) in lines.iter().zip(self.run(lines, &[BRIEF])) {
            match self.settled(line, &outcome) {
                Outcome::Fault => tally.count("counterexamples that fault"),
                other => {
                    assert_eq!(other.value(), Some("False"), "it is refuted:\n{line}\n{}", self.definitions)
                }
            }
        }
    }
}

/// The claim with the values that refute it. A name that the claim does not depend on has none among them.
fn at_counterexample(claim: &str, counterexample: &Value, generator: &mut Generator) -> String {
    let mut values = random_values(generator, claim);
    for ((_, value), (name, kind)) in values.iter_mut().zip(variables_of(claim)) {
        if let Some(shown) = counterexample[name].as_str() {
            *value =
                format!("(({}) :: {})", expression_for(shown, kind.signature.contains("->")), kind.signature);
        }
    }
    with_values(&values, claim)
}

fn check(random: &mut Rng, tally: &mut Tally, folder: &Folder, z3: Option<&mut Z3>) {
    let generator = &mut Generator::new(random);
    let expressions = Vec::from_iter((0..TEXTS).map(|_| generator.printable()));
    let mut claims = Vec::from_iter((0..TEXTS).map(|_| generator.claim()));
    let definitions = generator.file(&[&expressions[..], &claims].concat().join(" "));
    let scope = Scope { folder, file: folder.write("case.calc", &definitions), definitions };

    let results = scope.check_simplify(&expressions, generator, tally);
    claims[0] = format!("{} == ({})", expressions[0], results[0]);
    let verdicts = scope.answers(&["prove", SEARCH], &claims);
    let mut holds = Vec::from_iter(verdicts.iter().map(|verdict| verdict["status"] == "proved"));
    let mut refuted = Vec::new();
    for (claim, verdict) in claims.iter().zip(&verdicts) {
        tally.count(verdict["status"].as_str().unwrap());
        if verdict["status"] == "refuted" {
            refuted.push(at_counterexample(claim, &verdict["counterexample"], generator));
        }
    }
    if let Some(z3) = z3 {
        for (place, answer) in scope.answers(&["prove", "--to=smt2", PATIENT], &claims).iter().enumerate() {
            let Some(script) = answer["result"].as_str() else { continue };
            let Some(is_valid) = z3.decide(script) else { continue };
            tally.count(if is_valid { "valid for Z3" } else { "invalid for Z3" });
            let contrary = if is_valid { "refuted" } else { "proved" };
            assert_ne!(
                verdicts[place]["status"], contrary,
                "\n{}\n{}\n{script}",
                claims[place], scope.definitions
            );
            holds[place] = is_valid;
        }
    }
    let truths = claims.iter().zip(holds).filter(|(_, holds)| *holds).map(|(claim, _)| claim);
    scope.check_truths(&Vec::from_iter(truths), generator, tally);
    scope.check_counterexamples(&refuted, tally);
}

#[test]
fn calculational_verdicts_and_results_agree_with_runs() {
    let folder = Folder::new();
    let tally = for_each_seed(8, move |random, tally| check(random, tally, &folder, None));
    tally.assert_saw(&["proved", "refuted", "shortened", "runs with a value", "runs with none"]);
}

#[test]
#[ignore = "needs z3"]
fn calculational_verdicts_agree_with_z3() {
    let (folder, mut z3) = (Folder::new(), Z3::new(15));
    let tally = for_each_seed(15, move |random, tally| check(random, tally, &folder, Some(&mut z3)));
    tally.assert_saw(&["valid for Z3", "invalid for Z3"]);
}
