//! The law catalogue, and laws of a user's own.

use super::{calcrw, calcrw_in, on_text, read, scratch, snapshot};

const PARITY: [&str; 2] = ["--rules", "examples/parity.rules"];

#[test]
fn every_built_in_law_passes_its_tests() {
    let found = calcrw(&["laws", "check"]);
    assert_eq!(found.status, 0, "{found:#?}");
}

#[test]
fn false_laws_are_shown_with_the_values_that_break_them() {
    let found = on_text(&["laws", "check"], "false.rules", read("corpora/engine/false.rules"));
    assert!(found.output.contains("\n0 of "), "{found:#?}");
    snapshot("laws_false", &found);
}

#[test]
fn a_false_law_is_reported_before_it_is_used() {
    let found = calcrw(&["prove", "--rules", "examples/drafts/wrong.rules", "(x + y) / 2 = x / 2 + y / 2"]);
    assert_eq!((found.status, &*found.output), (2, ""));
    assert!(found.errors.contains("the law `splitting a quotient` is false"), "{found:?}");
}

#[test]
fn a_users_monoid_gets_the_laws_of_quantifiers() {
    let simplified = |text| calcrw(&[&PARITY[..], &["simplify", text]].concat()).output;
    assert_eq!(simplified("⟨ xor i : i = k : P i ⟩"), "P k\n");
    assert_eq!(simplified("⟨ xor i : n ≤ i < n : P i ⟩"), "False\n");
    let claim = "⟨ xor i : 0 ≤ i < n : P (n - 1 - i) ⟩ ≡ ⟨ xor i : 0 ≤ i < n : P i ⟩";
    assert_eq!(
        calcrw(&[&PARITY[..], &["prove", claim]].concat()).output,
        "proved, given the laws: monoid xor\n"
    );
}

#[test]
fn a_saved_proof_names_the_users_laws_and_needs_no_law_file() {
    let proof = scratch("own_laws").join("ones.proof").display().to_string();
    let claim = "k ≥ 0 ⇒ ones (8 * k) = ones k";
    assert_eq!(calcrw(&[&PARITY[..], &["prove", "--proof", &proof, claim]].concat()).status, 0);
    let found = calcrw(&["replay", &proof]);
    assert_eq!(found.status, 0);
    assert!(found.output.contains("given the law `ones of a double`"), "{found:?}");
}

#[test]
fn prove_and_verify_name_the_users_laws_alike_in_json() {
    let laws_of = |output: &str| serde_json::from_str::<serde_json::Value>(output).unwrap()["laws"].clone();
    let claim = "k ≥ 0 ⇒ ones (8 * k) = ones k";
    let proved = calcrw(&[&PARITY[..], &["prove", "--json", claim]].concat());
    assert_eq!(laws_of(&proved.output), serde_json::json!(["ones of a double"]));

    let folder = scratch("laws_in_json");
    let definition = "{:\nones n = if n ≤ 0 then 0 else n % 2 + ones (n / 2)\n:}";
    let program = format!("{definition}\nvar k : Int\n{{ k ≥ 0 }}\nskip\n{{ ones (8 * k) = ones k }}");
    std::fs::write(folder.join("ones.gcl"), program).unwrap();
    std::fs::write(folder.join("ones.rules"), "law ones of a double\n  ones (2 * n) = ones n\n  if n ≥ 0")
        .unwrap();
    let verified = calcrw_in(&folder, &["verify", "--json", "--rules=ones.rules", "ones.gcl"]);
    assert_eq!(laws_of(&verified.output), laws_of(&proved.output), "{verified:?}");
}

#[test]
fn without_laws_quantifiers_stay_as_they_are() {
    for text in [
        "⟨ Σ i : i = a + 1 : f[i] ⟩",
        "⟨ Σ i : 0 ≤ i < n : ⟨ Σ j : 0 ≤ j ≤ i : f[j] ⟩ ⟩",
        "⟨ Σ i j : 0 ≤ i < n ∧ 0 ≤ j < m : f[i] * g[j] ⟩",
    ] {
        assert_eq!(calcrw(&["simplify", "--no-builtin-rules", text]).output.trim(), text);
        assert_ne!(calcrw(&["simplify", text]).output.trim(), text);
    }
}

#[test]
fn a_users_copy_of_the_built_in_laws_does_their_work() {
    let folder = scratch("copied_laws");
    std::fs::write(
        folder.join("mine.rules"),
        "law only point\n  for T : Carrier\n  ⟨ ⊕ i : i = e : T ⟩ = T[i := e]",
    )
    .unwrap();
    let arguments = ["simplify", "--no-builtin-rules", "--rules", "mine.rules", "⟨ ↑ i : i = k : f[i] ⟩"];
    assert_eq!(calcrw_in(&folder, &arguments).output, "f[k]\n");
}

#[test]
fn a_law_with_a_built_in_statement_is_about_a_users_function_only_if_it_holds_of_that() {
    let folder = scratch("shadowed_laws");
    let write = |name: &str, text: &str| std::fs::write(folder.join(name), text).unwrap();
    let law = "law absolute value of a natural\n  abs a = a\n  if 0 ≤ a\n";
    write("mine.rules", law);
    let prove = |definitions: &str| {
        write("mine.gcl", definitions);
        calcrw_in(
            &folder,
            &["prove", "--rules=mine.rules", "--defs=mine.gcl", "--methods=calculation", "k ≥ 0 ⇒ abs k = k"],
        )
    };
    let found = prove("con k : Int\n{: abs : Int -> Int\n   abs n = if n = 0 then 0 else abs (n - 1) + 1 :}");
    assert_eq!(found.output, "proved, given the laws: absolute value of a natural\n", "{found:?}");
    let found = prove("con k, a : Int\n{: abs : Int -> Int\n   abs n = 0 :}");
    assert_eq!(found.output, "refuted: false for k = 1\n", "{found:?}");
    assert!(found.errors.contains("does not hold of your `abs`"), "{found:?}");
    write("false.rules", &format!("define abs\n  abs n = 0\n{law}"));
    assert_eq!(calcrw_in(&folder, &["laws", "check", "false.rules"]).status, 1);
}

#[test]
fn the_variables_of_a_role_are_not_taken_for_constants() {
    let folder = scratch("role_variables");
    std::fs::write(folder.join("mine.rules"), "law mine\n  a * a ≥ 0\n  use on demand\n  role square")
        .unwrap();
    std::fs::write(folder.join("mine.gcl"), "con a, x : Int").unwrap();
    let found = calcrw_in(
        &folder,
        &["prove", "--no-builtin-rules", "--rules=mine.rules", "--defs=mine.gcl", "x * x ≥ 0"],
    );
    assert_eq!(found.output, "proved, given the laws: mine\n", "{found:?}");
}

#[test]
fn a_replayed_monoid_has_the_names_that_it_was_written_with() {
    let proof = scratch("saved_monoid").join("xor.proof").display().to_string();
    let claim = "n ≥ 0 ⇒ (⟨ xor b : 0 ≤ b ≤ n : a b ⟩ ≡ (⟨ xor b : 0 ≤ b < n : a b ⟩ ≢ a n))";
    assert_eq!(calcrw(&[&PARITY[..], &["prove", "--proof", &proof, claim]].concat()).status, 0);
    let found = calcrw(&["replay", &proof]);
    assert!(found.output.contains("given the monoid `xor`: λ a b . a ≠ b"), "{found:?}");
}

#[test]
fn mistakes_in_law_files_are_shown_at_their_place() {
    let texts = [
        "a + 0 = a",
        "law nothing",
        "law no condition\n  a / a = 1\n  provided a ≠ 0",
        "law escape\n  ⟨ Σ i : i = e : T ⟩ = T",
        "law mixed\n  a ∧ 1 = a",
        "law order\n  a ≤ a + 1\n  use simplify",
        "monoid half\n  unit 0",
        "law square\n  0 ≤ a * a\n  role sqare",
        "law square\n  0 ≤ x * x + 1\n  role square",
        "law halves\n  ⟨ Σ i : a ≤ i < c : T ⟩ - ⟨ Σ i : a ≤ i < b : T ⟩ = ⟨ Σ i : b ≤ i < c : T ⟩\n  if a ≤ b ≤ c\n  role range split",
        "law one\n  0 ≤ a * a\n  role square\n\nlaw two\n  a * a ≥ 0\n  role square",
        "law twice\n  a + 0 = a\n\nlaw twice\n  a * 1 = a",
    ];
    let mut all = texts.iter().map(|text| on_text(&["laws", "check"], "mine.rules", text));
    let mut first = all.next().unwrap();
    for found in all {
        assert_eq!(found.status, 2, "{found:?}");
        first.errors += &found.errors;
    }
    snapshot("laws_errors", &first);
}
