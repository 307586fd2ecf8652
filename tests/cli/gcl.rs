use crate::{calcrw, cases, check_case, files, on_text, ran, read, scratch, snapshot};
use serde_json::Value;

#[test]
fn the_suite_gets_its_verdicts() {
    for case in cases("corpora/gcl/suite") {
        // Where undecided is right too, there is no need to wait for it.
        check_case(
            "corpora/gcl/suite",
            &case,
            if case["exit"].is_array() { &["--timeout", "1"] } else { &[] },
        );
    }
}

#[test]
fn the_classics_and_the_examples_verify() {
    for file in ["corpora/gcl/classics", "corpora/gcl/harder", "examples"]
        .map(|folder| files(folder, ".gcl"))
        .concat()
    {
        let found = calcrw(&["verify", &file]);
        assert!(found.status == 0 && found.output.lines().count() == 1, "{found:#?}");
    }
}

/// The kind and the line of each obligation that is not proved, with its status.
fn open(program: &str) -> Vec<String> {
    let found = on_text(&["verify", "--json"], "test.gcl", program);
    assert!(matches!(found.status, 0 | 1 | 3), "{found:?}");
    let items = found.output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let text = |item: Value| format!("{} {} {}", item["status"], item["kind"], item["line"]).replace('"', "");
    items.filter(|item| item["status"] != "proved").map(text).collect()
}

#[test]
fn each_kind_of_obligation_is_reported_at_its_line() {
    let counting = |invariant: &str, step: &str, end: &str| {
        format!(
            "con N : Int {{ N ≥ 0 }}\nvar n : Int\nn := 0\n{{ {invariant} }}\ndo n ≠ N -> {step} od\n{{ {end} }}"
        )
    };
    let cases = [
        (counting("n ≤ N, bnd: N - n", "n := n + 1", "n = N"), &[][..]),
        (counting("0 < n + N ∧ n ≤ N, bnd: N - n", "n := n + 1", "n = N"), &["refuted assertion 4"]),
        (counting("n ≤ N, bnd: N - n", "n := n + 2", "n = N"), &["refuted invariant 4"]),
        (counting("n ≤ N, bnd: N - n", "n := n + 1", "n > 0"), &["refuted exit 6"]),
        (counting("True, bnd: N - n", "n := n + 1", "n = N"), &["refuted bound 4"]),
        (counting("n ≤ N, bnd: N - n", "skip", "n = N"), &["refuted decrease 4"]),
        (counting("n ≤ N", "n := n + 1", "n = N"), &["unknown bound 4"]),
        ("var x : Int\nif x > 0 -> skip | x < 0 -> skip fi".into(), &["refuted guards 2"]),
        ("var x : Int\nx := 1 / x".into(), &["refuted defined 2"]),
        ("var x : Int\nif x ≠ 0 ∧ 1 / x = 0 -> skip | True -> skip fi".into(), &[]),
        ("var x : Int\n{ x = 1 }\nskip\n{ x > 0 }\nskip\n{ x = 1 }".into(), &["refuted assertion 6"]),
    ];
    for (program, expected) in cases {
        assert_eq!(open(&program), expected, "{program}");
    }
}

#[test]
fn substitution_reaches_into_definitions_and_not_into_blocks() {
    let defined = "var x : Int\n{: P = x > 0 :}\n{ P }\n";
    assert!(open(&format!("{defined}x := x + 1\n{{ P }}")).is_empty());
    assert_eq!(open(&format!("{defined}x := x - 1\n{{ P }}")), ["refuted assertion 5"]);
    assert!(open(&format!("{defined}|[ var x : Int\n   x := 0 ]|\n{{ P }}")).is_empty());
}

#[test]
fn a_run_of_conditionals_gives_obligations_in_proportion() {
    let program = |count: usize| {
        let step = |k: usize| format!("if x > {k} -> x := x - 1 | x ≤ {k} -> x := x + 1 fi\n");
        format!("var x : Int\n{{ x ≥ 0 }}\n{}{{ x ≥ 0 }}", String::from_iter((0..count).map(step)))
    };
    let size = |count| on_text(&["obligations"], "test.gcl", program(count)).output.len();
    assert!(size(80) < 8 * size(40));
    assert_eq!(open(&program(20)), [""; 0]);
}

#[test]
fn a_goal_is_carried_back_through_a_long_row() {
    let row = |step: &dyn Fn(usize) -> String| String::from_iter((1..=150).map(|k| step(k) + "\n"));
    let program = |before: &str, steps: &str, after: &str| {
        format!(
            "con a : array [0..200) of Int\nvar f : array [0..200) of Int\nvar x, y : Int\n{before}\n{steps}{{ {after} }}"
        )
    };
    let drifting = row(&|k| format!("if x > {k} -> x := x - 1 | x ≤ {k} -> x := x + 1 fi"));
    let counting = row(&|k| format!("if a[{k}] > 0 -> x := x + 1 | a[{k}] ≤ 0 -> skip fi"));
    let largest = row(&|k| format!("if a[{k}] > x -> x := a[{k}] | a[{k}] ≤ x -> skip fi"));
    let paying = row(&|k| format!("if a[{k}] ≤ x -> x, y := x - a[{k}], y + a[{k}] | a[{k}] > x -> skip fi"));
    let summing = row(&|k| format!("f[{k}] := f[{}] + 2", k - 1));
    let filling = row(&|k| format!("f[{k}] := x + {k}"));
    let filled = |last| format!("⟨ ∀ i : 1 ≤ i ≤ {last} : f[i] = x + i ⟩");
    let cases = [
        ("skip", &filling, &*filled(150), &*filled(151)),
        ("{ x ≥ 0 }", &drifting, "x ≥ 0", "x ≥ 152"),
        ("x := 0", &counting, "0 ≤ x ≤ 150", "x ≥ 1"),
        ("x := a[0]", &largest, "x ≥ a[0] ∧ x ≥ a[30]", "x ≥ a[170]"),
        ("{ x = 9 ∧ y = 0 }", &paying, "x ≥ 0 ∧ x + y = 9", "x + y = 8"),
        ("f[0] := x", &summing, "f[150] = x + 300", "f[150] = x + 298"),
    ];
    for (before, steps, right, wrong) in cases {
        assert_eq!(open(&program(before, steps, right)), [""; 0], "{right}");
        assert_eq!(open(&program(before, steps, wrong)), ["refuted assertion 155"], "{wrong}");
    }
}

#[test]
fn a_long_stretch_is_judged_as_a_short_one_is() {
    let sum = |last: u32| {
        let steps = "x := x + 1\ny := y + x\n".repeat(300);
        format!("var x, y : Int\n{{ x = 0 ∧ y = 0 }}\n{steps}{{ y = {last} }}")
    };
    assert_eq!(open(&sum(45_150)), [""; 0]);
    assert_eq!(open(&sum(45_151)), ["refuted assertion 603"]);
    let counting = |last: &str| {
        let steps = "x, y := x + 1, y + x; ".repeat(80);
        format!(
            "var x, y : Int\n{{ True, bnd: y - x }}\ndo x < y -> |[ var t, u : Int; t, u := x, y; {steps}x, y := {last}, u ]| od"
        )
    };
    assert_eq!(open(&counting("x - 79")), [""; 0]);
    assert_eq!(open(&counting("x - 80")), ["refuted decrease 2"]);
}

#[test]
fn proofs_are_saved_for_replay() {
    let path = scratch("saved").join("all.proof");
    for [command, file] in [["verify", "examples/overdraft.gcl"], ["refine", "examples/division.arc"]] {
        assert_eq!(calcrw(&[command, file, "--proof", path.to_str().unwrap()]).status, 0);
        let replayed = calcrw(&["replay", path.to_str().unwrap()]);
        assert!(replayed.status == 0 && replayed.output.matches("proved: ").count() > 3, "{replayed:?}");
    }
}

#[test]
#[ignore = "needs Z3"]
fn z3_agrees_on_obligations_in_smt_lib() {
    for file in ["corpora/gcl/suite/div_mod_guard.gcl", "examples/drafts/division_wrong.arc"] {
        let scripts = calcrw(&["obligations", "--to", "smt2", file]).output;
        let peer = ran(std::process::Command::new("z3").arg("-in"), &scripts).output;
        let answer = |item: &str| if item.contains(r#""status":"proved""#) { "unsat\n" } else { "sat\n" };
        assert_eq!(peer, String::from_iter(calcrw(&["verify", "--json", file]).output.lines().map(answer)));
    }
}

#[test]
fn a_failure_names_its_conjunct_and_a_state() {
    let program = "con N : Int { 0 ≤ N ≤ 1 }\nvar n : Int\nn := 0\n{ 0 ≤ n ∧ n ≤ N, bnd: N - n }\ndo n ≠ N -> n := n + 2 od";
    snapshot("gcl_failure", &on_text(&["verify"], "test.gcl", program));
}

#[test]
fn a_hole_shows_what_it_must_do() {
    snapshot("gcl_hole", &calcrw(&["verify", "examples/drafts/overdraft_hole.gcl"]));
}

#[test]
fn obligations_are_readable() {
    snapshot("gcl_obligations", &calcrw(&["obligations", "corpora/gcl/suite/div_mod.gcl"]));
}

#[test]
fn several_errors_are_reported_at_once() {
    let program = "con N : Int\nvar x : Int\nN := 1\nx := True\nx := y\ndispose x";
    snapshot("gcl_errors", &on_text(&["check"], "test.gcl", program));
}

#[test]
fn an_explanation_names_the_laws() {
    let found = calcrw(&["verify", "--explain", "corpora/gcl/suite/sum_down.gcl"]);
    assert!(found.output.contains("=   { empty range") && found.output.contains("split off"), "{found:?}");
}

#[test]
fn a_fault_names_its_line_and_its_state() {
    snapshot(
        "gcl_fault",
        &calcrw(&["run", "examples/drafts/overdraft_late.gcl", "--set", "N=2", "--set", "d=[3,-5]"]),
    );
}

#[test]
fn a_seed_picks_among_true_guards() {
    let run = |seed: u32| {
        on_text(
            &["run", "--seed", &seed.to_string()],
            "test.gcl",
            "var x : Int\nif True -> x := 1 | True -> x := 2 fi",
        )
        .output
    };
    assert_eq!(
        std::collections::BTreeSet::from_iter((0..12).map(run)),
        ["x = 1\n".into(), "x = 2\n".into()].into()
    );
    assert_eq!(run(5), run(5));
}

#[test]
fn simplifying_drops_dead_branches_and_keeps_faults() {
    snapshot("gcl_simplified", &calcrw(&["simplify", "examples/squares.gcl"]));
    let found = on_text(&["simplify"], "test.gcl", "var x, y : Int\ny := 0 * (1 / x)");
    assert!(found.output.contains("1 / x"), "{found:?}");
}

#[test]
fn the_equalities_of_programs_are_laws() {
    let program = "var x, y : Int\nx := 1\nskip\nif x < 0 -> y := 0 | x > 0 -> y := x + y - x + 2 fi";
    snapshot("gcl_simplified_with_reasons", &on_text(&["simplify", "--explain"], "test.gcl", program));
    let lawless = on_text(&["simplify", "--no-builtin-rules"], "test.gcl", program).output;
    assert!(lawless.contains("skip") && lawless.contains("False -> y := 0"), "{lawless}");
}

#[test]
fn a_simplified_program_still_verifies() {
    for name in ["binary_search", "count_positive", "peasant_product", "sort_three", "prefix_sums"] {
        let simpler = on_text(&["simplify"], "test.gcl", read(&format!("corpora/gcl/suite/{name}.gcl")));
        assert_eq!((simpler.status, open(&simpler.output)), (0, Vec::new()), "{}", simpler.output);
    }
}
