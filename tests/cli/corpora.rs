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
    /// For each claim, the methods of its proof or the limit that was met.
    routes: Vec<String>,
}

impl Outcome {
    fn replay(&mut self, proofs: &str) {
        let replayed = calcrw(&["replay", proofs]);
        assert_eq!(replayed.status, 0, "{replayed:?}");
        assert!(!replayed.output.contains("given the law"), "{replayed:?}");
        self.laws.extend(laws_in(&std::fs::read_to_string(proofs).unwrap()));
    }
}

/// The laws that saved proofs name.
fn laws_in(proofs: &str) -> BTreeSet<String> {
    let name = |line: &str| {
        let (_, rest) = line.strip_prefix("(law ")?.split_once(' ')?;
        let (name, _) = rest.split_once(" (states").or(rest.split_once(" (built-in"))?;
        Some(name.replace('|', ""))
    };
    proofs.lines().filter_map(name).collect()
}

/// Puts the claims to the prover with these flags, each as `respell` writes it. The transcript has the claims whose
/// verdict is not the one wanted.
fn proved_claims(name: &str, flags: &[&str], respell: fn(&str) -> String) -> Outcome {
    let (folder, mut outcome) = (scratch(name), Outcome::default());
    let [batch, proofs] = ["claims.txt", "claims.proof"].map(|name| folder.join(name).display().to_string());
    let all = Vec::from_iter(files("corpora/engine", ".claims").iter().flat_map(|file| cases(file)));
    for group in all.chunk_by(|a, b| a.0 == b.0) {
        let (verdicts, claims): (Vec<_>, Vec<_>) =
            group.iter().map(|(_, line)| line.split_once(' ').unwrap()).unzip();
        std::fs::write(&batch, Vec::from_iter(claims.iter().map(|claim| respell(claim))).join("\n")).unwrap();
        let found = with_options(
            &[&["prove", "--json", "--batch", &batch, "--proof", &proofs], flags].concat(),
            &group[0].0,
        );
        assert_eq!(found.output.lines().count(), claims.len(), "{found:?}");
        for (line, verdict) in found.output.lines().zip(verdicts) {
            let wanted = if matches!(verdict, "open" | "missed") { "unknown" } else { verdict };
            let item: Value = serde_json::from_str(line).unwrap();
            if item["status"] != wanted || line.contains("cannot be printed") {
                outcome.transcript += &format!("not {verdict}: {line}\n");
            }
            outcome.routes.push(format!("{} {}", item["methods"], item["limit"]));
        }
        outcome.replay(&proofs);
    }
    outcome
}

static CLAIMS: LazyLock<Outcome> = LazyLock::new(|| proved_claims("claims", &["--explain"], str::to_string));

/// Each name of one letter gives way to a longer one, and the new names sort the other way round.
fn respelt(claim: &str) -> String {
    let is_in_name = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let mut text = String::new();
    for piece in claim.split_inclusive(|c: char| !is_in_name(c)) {
        let name = piece.trim_end_matches(|c: char| !is_in_name(c));
        match name.as_bytes() {
            [letter @ b'a'..=b'z'] => text += &format!("A{}_{piece}", char::from(b'z' - (letter - b'a'))),
            [letter @ b'A'..=b'Z'] => text += &format!("z{}_{piece}", char::from(b'Z' - (letter - b'A'))),
            _ => text += piece,
        }
    }
    text
}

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
fn no_verdict_depends_on_how_variables_are_spelt() {
    assert_eq!(respelt("⟨ Σ i : i < N : f[i] ⟩ = fib b"), "⟨ Σ Ar_i : Ar_i < zM_N : Au_f[Ar_i] ⟩ = fib Ay_b");
    let outcome = proved_claims("respelt_claims", &[], respelt);
    assert_eq!(outcome.transcript, "");
    for (place, (found, wanted)) in outcome.routes.iter().zip(&CLAIMS.routes).enumerate() {
        assert_eq!(found, wanted, "claim {place}");
    }
}

#[test]
fn a_users_copy_of_the_laws_proves_all_that_the_built_in_ones_prove() {
    let topics = files("rules", ".rules").into_iter().filter(|file| !file.ends_with("monoids.rules"));
    let text = Vec::from_iter(topics.map(|file| read(&file))).join("\n");
    // With other names and no `role` clauses, only their statements tell the laws apart.
    let mut lines =
        Vec::from_iter(text.lines().filter(|line| !line.starts_with("  role ")).map(String::from));
    for (number, line) in lines.iter_mut().filter(|line| line.starts_with("law ")).enumerate() {
        *line = format!("law number {number}");
    }
    let copy = scratch("joined_laws").join("copy.rules").display().to_string();
    std::fs::write(&copy, lines.join("\n")).unwrap();
    let outcome = proved_claims("claims_by_copy", &["--no-builtin-rules", "--rules", &copy], str::to_string);
    assert_eq!(outcome.transcript, "");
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
        ["collections", "lists", "sets", "bags", "programs"].iter().any(|topic| file.contains(topic))
    };
    let general = laws.filter(|law| !is_elsewhere(law["file"].as_str().unwrap_or("programs")));
    let names = general.map(|law| law["name"].as_str().unwrap().to_string());
    let unused =
        Vec::from_iter(names.filter(|name| !CLAIMS.laws.contains(name) && !EXPRESSIONS.laws.contains(name)));
    assert!(unused.is_empty(), "{unused:#?}");
}

#[test]
fn proofs_saved_in_every_released_format_still_replay() {
    for file in files("corpora/proofs", ".proof") {
        let found = calcrw(&["replay", &file]);
        assert_eq!(found.status, 0, "{found:?}");
        // A built-in law that has changed, and has not been retired, would show as an assumption.
        assert!(!file.contains("every-law") || !found.output.contains("given the law"), "{found:?}");
        assert_eq!(found.output.matches("proved: ").count(), read(&file).matches("(qed ").count());
    }
}

/// A law that no kept proof names could be changed with no test to notice.
#[test]
fn the_kept_proofs_of_format_1_name_each_law_that_it_had() {
    assert_eq!(laws_in(&read("corpora/proofs/v1-every-law.proof")).len(), 352);
}
