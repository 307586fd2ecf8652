//! The plain-text cases under `corpora/engine`: a new case costs one line.

use super::{Ran, calcrw, examples, files, read, scratch, snapshot};
use serde_json::Value;
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// The lines of a corpus, each with the options that the `defs FILE` line above it asks for.
fn cases(file: &str) -> Vec<(Vec<String>, String)> {
    let (mut options, mut found) = (Vec::new(), Vec::new());
    for line in read(file).lines().filter(|line| !line.is_empty() && !line.starts_with("--")) {
        match line.strip_prefix("defs ") {
            Some(name) => options = vec!["--defs".into(), format!("corpora/engine/{name}")],
            None => found.push((options.clone(), line.into())),
        }
    }
    found
}

fn with_options(arguments: &[&str], options: &[String]) -> Ran {
    calcrw(&Vec::from_iter(options.iter().map(String::as_str).chain(arguments.iter().copied())))
}

/// What came of a corpus, and the built-in laws that its proofs name.
#[derive(Default)]
struct Outcome {
    transcript: String,
    laws: BTreeSet<String>,
}

impl Outcome {
    fn replay(&mut self, proofs: &str) {
        let replayed = calcrw(&["replay", proofs]);
        assert_eq!(replayed.status, 0, "{replayed:?}");
        self.laws.extend(built_in_laws(&std::fs::read_to_string(proofs).unwrap()));
    }
}

/// The built-in laws that saved proofs name.
fn built_in_laws(proofs: &str) -> BTreeSet<String> {
    let name = |line: &str| {
        Some(line.strip_prefix("(law ")?.split_once(' ')?.1.split_once(" (built-in")?.0.replace('|', ""))
    };
    proofs.lines().filter_map(name).collect()
}

/// The transcript has the claims whose verdict is not the one wanted.
static CLAIMS: LazyLock<Outcome> = LazyLock::new(|| {
    let (folder, mut outcome) = (scratch("claims"), Outcome::default());
    let [batch, proofs] = ["claims.txt", "claims.proof"].map(|name| folder.join(name).display().to_string());
    let all = Vec::from_iter(files("corpora/engine", ".claims").iter().flat_map(|file| cases(file)));
    for group in all.chunk_by(|a, b| a.0 == b.0) {
        let (verdicts, claims): (Vec<_>, Vec<_>) =
            group.iter().map(|(_, line)| line.split_once(' ').unwrap()).unzip();
        std::fs::write(&batch, claims.join("\n")).unwrap();
        let found = with_options(
            &["prove", "--json", "--explain", "--batch", &batch, "--proof", &proofs],
            &group[0].0,
        );
        assert_eq!(found.output.lines().count(), claims.len(), "{found:?}");
        for (line, verdict) in found.output.lines().zip(verdicts) {
            let wanted = if matches!(verdict, "open" | "missed") { "unknown" } else { verdict };
            if serde_json::from_str::<Value>(line).unwrap()["status"] != wanted
                || line.contains("cannot be printed")
            {
                outcome.transcript += &format!("not {verdict}: {line}\n");
            }
        }
        outcome.replay(&proofs);
    }
    outcome
});

/// Runs a command on each line `HYPOTHESIS ⊢ EXPRESSION`.
fn transcribed(file: &str, command: &[&str]) -> Outcome {
    let (folder, mut outcome, mut all) =
        (scratch(&file.replace('/', "_")), Outcome::default(), String::new());
    let proofs = folder.join("case.proof").display().to_string();
    for (mut options, line) in cases(file) {
        let (hypothesis, expression) = line.split_once(" ⊢ ").unwrap_or(("True", &line));
        options.extend(["--assume", hypothesis, "--proof", &proofs].map(String::from));
        let found = with_options(&[command, &["--", expression]].concat(), &options);
        assert_eq!((found.status, &*found.errors), (0, ""), "{line}");
        outcome.transcript += &format!("{line}\n");
        outcome.transcript.extend(found.output.lines().map(|line| format!("    {line}\n")));
        all += &std::fs::read_to_string(&proofs).unwrap();
    }
    std::fs::write(&proofs, all).unwrap();
    outcome.replay(&proofs);
    outcome
}

static EXPRESSIONS: LazyLock<Outcome> =
    LazyLock::new(|| transcribed("corpora/engine/expressions.txt", &["simplify"]));

fn assert_snapshot(name: &str, outcome: &Outcome) {
    snapshot(name, &Ran { status: 0, output: outcome.transcript.clone(), errors: String::new() });
}

#[test]
fn claims_get_their_verdicts_and_their_proofs_replay() {
    assert_eq!(CLAIMS.transcript, "");
}

#[test]
fn claims_about_recursive_functions_get_their_verdicts() {
    let (claims, verdicts): (Vec<_>, Vec<_>) = examples("corpora/calc/inductions.txt").into_iter().unzip();
    let folder = scratch("inductions");
    let [batch, proofs] = ["claims.txt", "claims.proof"].map(|name| folder.join(name).display().to_string());
    std::fs::write(&batch, claims.join("\n")).unwrap();
    let found =
        calcrw(&["prove", "--defs", "corpora/calc/recursion.calc", "--batch", &batch, "--proof", &proofs]);
    assert_eq!(
        Vec::from_iter(found.output.lines().filter_map(|line| line.split(':').next())),
        verdicts,
        "{found:?}"
    );
    Outcome::default().replay(&proofs);
}

#[test]
fn expressions_simplify() {
    assert_snapshot("engine_expressions", &EXPRESSIONS);
}

#[test]
fn simplifications_read_as_calculations() {
    assert_snapshot("engine_steps", &transcribed("corpora/engine/steps.txt", &["simplify", "--explain"]));
}

#[test]
fn proofs_read_as_calculations() {
    assert_snapshot(
        "engine_calculations",
        &transcribed("corpora/engine/calculations.txt", &["prove", "--explain"]),
    );
}

/// The laws of collections and of programs have their cases with their languages.
#[test]
fn every_law_is_used_by_some_case() {
    let listed = calcrw(&["laws", "list", "--json"]).output;
    let laws = listed.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let is_elsewhere = |file: &str| {
        ["collections", "lists", "sets", "bags", "programs"].iter().any(|own| file.contains(own))
    };
    let own = laws.filter(|law| !is_elsewhere(law["file"].as_str().unwrap_or("programs")));
    let names = own.map(|law| law["name"].as_str().unwrap().to_string());
    let unused =
        Vec::from_iter(names.filter(|name| !CLAIMS.laws.contains(name) && !EXPRESSIONS.laws.contains(name)));
    assert!(unused.is_empty(), "{unused:#?}");
}

#[test]
fn proofs_saved_in_every_released_format_still_replay() {
    for file in files("corpora/proofs", ".proof") {
        let found = calcrw(&["replay", &file]);
        assert_eq!(found.status, 0, "{found:?}");
        assert_eq!(found.output.matches("proved: ").count(), read(&file).matches("(qed ").count());
    }
}

/// A law that no kept proof names could be changed with no test to notice.
#[test]
fn the_kept_proofs_of_format_1_name_each_law_that_it_had() {
    assert_eq!(built_in_laws(&read("corpora/proofs/v1-every-law.proof")).len(), 352);
}
