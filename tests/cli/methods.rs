//! `--methods`, `--effort`, and what a verdict says of how it came about.

use super::{calcrw, on_text};
use serde_json::{Value, json};

fn item(claim: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&calcrw(&[&["prove", "--json", claim], flags].concat()).output).unwrap()
}

const POWERS: &str = "n ≥ 4 ⇒ 2 ^ n ≥ n * n";
const SWAPS: &str = "⟨ ∀ x y : : f x y = f y x ⟩ ⇒ f a (f b c) = f (f c b) a";

#[test]
fn a_proof_names_its_methods_and_those_are_enough_for_it() {
    for (claim, methods) in [
        ("a + b = b + a", json!(["normal-form"])),
        ("x < y ⇒ x ≤ y", json!(["solver"])),
        (SWAPS, json!(["saturation"])),
        (POWERS, json!(["calculation", "induction"])),
    ] {
        assert_eq!(item(claim, &[])["methods"], methods, "{claim}");
        let names = Vec::from_iter(methods.as_array().unwrap().iter().map(|name| name.as_str().unwrap()));
        assert_eq!(item(claim, &["--methods", &names.join(",")])["methods"], methods, "{claim}");
    }
}

#[test]
fn a_method_that_is_left_out_is_not_used() {
    let found = item(POWERS, &["--methods=calculation,solver"]);
    assert_eq!((&found["status"], found.get("methods")), (&json!("unknown"), None));
    let found = calcrw(&["prove", "--methods=guesswork", POWERS]);
    assert!(found.status == 2 && found.errors.contains("induction"), "{found:?}");
}

#[test]
fn statistics_count_the_tries_of_each_method() {
    assert_eq!(
        item("x < y ⇒ x ≤ y", &["--stats"])["stats"]["methods"],
        json!({"solver": {"tried": 1, "proved": 1}})
    );
}

#[test]
fn every_language_has_the_same_methods() {
    let sources = [
        ("a.gcl", "con a, b : Int { a < b }\nvar x : Int\nx := a\n{ x ≤ b }"),
        ("a.arc", "con a, b : Int\nvar x : Int\nrefine x : [a < b, x ≤ b] by law assign(x := a)"),
        ("a.sw", "spec theorem t is fa (a : Integer, b : Integer) a < b => a <= b endspec"),
    ];
    for (name, text) in sources {
        let found = on_text(&["verify", "--json"], name, text);
        assert!(found.status == 0 && found.output.contains(r#""methods":["solver"]"#), "{found:?}");
        assert_eq!(on_text(&["verify", "--methods=induction"], name, text).status, 3, "{name}");
    }
}

#[test]
fn an_unknown_names_the_limit_that_was_met() {
    assert_eq!(item("a + b / b = a + 1", &[])["limit"], "the reach of the proof methods");
    assert_eq!(item("a + b / b = a + 1", &["--timeout=0.000001"])["limit"], "the time limit");
}

#[test]
fn more_effort_nests_inductions_deeper() {
    let claim = "a ≥ 0 ∧ b ≥ 0 ∧ c ≥ 0 ∧ ⟨ ∀ i j k : : f i j k ≤ f (i + 1) j k ∧ f i j k ≤ f i (j + 1) k ∧ f i j k ≤ f i j (k + 1) ⟩ ⇒ f 0 0 0 ≤ f a b c";
    let methods = "--methods=calculation,induction";
    assert_eq!(item(claim, &[methods])["limit"], "the limit on nested inductions and cases");
    assert_eq!(item(claim, &[methods, "--effort=2"])["status"], "proved");
}
