//! Metaslang through the command line.

use crate::{
    calcrw, calcrw_in, cases, check_case, check_values, examples, files, on_text, scratch, snapshot,
};
use serde_json::Value;

#[test]
fn the_language_cases_give_their_results() {
    let folder = "corpora/metaslang/suite";
    cases(folder).iter().for_each(|case| check_case(folder, case, &[]));
}

#[test]
fn each_restriction_has_its_error() {
    for (text, expected) in examples("corpora/metaslang/restrictions.txt") {
        let found = on_text(&["check"], "unit.sw", &text);
        assert!(found.status == 2 && found.errors.contains(&expected), "{text}: {found:?}");
        assert!(found.errors.contains("--> unit.sw:1:"), "{text}: {found:?}");
    }
}

#[test]
fn the_base_libraries_give_their_values() {
    check_values("metaslang");
}

#[test]
fn correct_specs_verify_and_their_proofs_replay() {
    let proofs = scratch("metaslang_proofs").join("saved").display().to_string();
    for file in files("corpora/metaslang/correct", ".sw") {
        let found = calcrw(&["verify", "--proof", &proofs, &file]);
        assert_eq!(found.status, 0, "{file}: {found:?}");
        assert_eq!(calcrw(&["replay", &proofs]).status, 0, "{file}");
    }
}

#[test]
fn each_flaw_is_found_and_nothing_is_proved_from_it() {
    let mut found = calcrw(&["verify", "--json", "corpora/metaslang/Flawed.sw"]);
    let items = found.output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let line = |item: Value| format!("{} {}\n", item["status"], item["name"]).replace('"', "");
    found.output = items.map(line).collect();
    snapshot("metaslang_flaws", &found);
}

#[test]
fn a_printed_spec_reads_back_as_itself() {
    for file in files("corpora/metaslang/correct", ".sw") {
        let shown = calcrw(&["show", &file]);
        assert_eq!(on_text(&["show"], "again.sw", &shown.output), shown, "{file}");
    }
}

#[test]
fn expressions_are_simplified_by_a_spec_and_the_libraries() {
    let rows = [
        ("simplify", "inverse a times (a times (unit times b))", "b"),
        ("simplify", "rev (rev l) = (l : List Nat)", "true"),
        ("simplify", "⟨ times i : i = k : f i ⟩", "f k"),
        ("prove", "n * n > 0", "refuted: false for n = 0"),
    ];
    for (command, expression, expected) in rows {
        let found = calcrw(&[command, "--defs", "corpora/metaslang/correct/Group.sw", expression]);
        assert_eq!(found.output.trim_end(), expected, "{found:?}");
    }
}

#[test]
fn a_unit_that_is_reached_by_many_paths_is_imported_once() {
    let folder = scratch("project");
    std::fs::write(folder.join("U0.sw"), "spec op f0 (n : Nat) : Nat = n endspec").unwrap();
    for unit in 1..60 {
        let (last, half) = (unit - 1, unit / 2);
        let text = format!(
            "Q{unit} qualifying spec import U{last}, U{half} op f{unit} (n : Nat) : Nat = f{last} n + 1 endspec"
        );
        std::fs::write(folder.join(format!("U{unit}.sw")), text.replace("U0", "(Q0 qualifying U0)")).unwrap();
    }
    assert_eq!(calcrw_in(&folder, &["eval", "--defs", "U59.sw", "Q59.f59 1"]).output, "60\n");
    assert_eq!(calcrw_in(&folder, &["verify", "U59.sw"]).output, "U59.sw: 59 obligations proved\n");
}

#[test]
fn a_counterexample_keeps_the_axioms_about_defined_ops() {
    let spec = |axiom| format!("spec op c : Nat = 3 axiom a is {axiom} theorem t is c > 4 endspec");
    assert_ne!(on_text(&["verify"], "unit.sw", spec("c > 5")).status, 1);
    assert_eq!(on_text(&["verify"], "unit.sw", spec("c > 2")).status, 1);
}

#[test]
fn a_misspelt_constructor_gets_a_warning() {
    let text = "spec type C = | Red | Green op f (c : C) : Nat = case c of Rde -> 0 | Green -> 1 endspec";
    let found = on_text(&["check"], "unit.sw", text);
    assert!(found.status == 0 && found.errors.starts_with("warning: `Rde` matches every value"), "{found:?}");
    assert_eq!(on_text(&["check"], "unit.sw", text.replace("Rde", "Red")).errors, "");
}
