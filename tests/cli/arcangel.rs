use crate::inputs::{run_arguments, settings};
use crate::{calcrw, calcrw_in, cases, check_case, on_text, read, scratch, snapshot, strings};

#[test]
fn the_suite_gets_its_outcomes() {
    cases("corpora/arcangel").iter().for_each(|case| check_case("corpora/arcangel", case, &[]));
}

/// The derivations of the corpus that end in code with no procedure: the script, the value of `--nth`, and
/// the code in GCL.
pub fn exported() -> Vec<(String, String, String)> {
    let right = cases("corpora/arcangel").into_iter().filter(|case| case["exit"] == 0);
    let paths = right.map(|case| format!("corpora/arcangel/{}", strings(&case["args"]).last().unwrap()));
    let mut found = Vec::new();
    for path in std::collections::BTreeSet::from_iter(paths) {
        for nth in (1..=read(&path).lines().filter(|line| line.starts_with("refine")).count())
            .map(|nth| nth.to_string())
        {
            let export = calcrw(&["refine", "--to", "gcl", "--nth", &nth, &path]);
            if !export.errors.contains("GCL has no procedures") && !export.output.contains("[!") {
                assert_eq!(export.status, 0, "{path}: {export:#?}");
                found.push((path.clone(), nth, export.output));
            }
        }
    }
    found
}

#[test]
fn exported_derivations_verify_and_run() {
    let (folder, random, all) = (scratch("exported"), &mut fastrand::Rng::with_seed(6), exported());
    assert!(all.len() >= 20, "{}", all.len());
    for (path, _, program) in all {
        std::fs::write(folder.join("code.gcl"), &program).unwrap();
        let verified = calcrw_in(&folder, &["verify", "code.gcl"]);
        // A loop that the script starts from, and does not derive, has no invariant to export.
        let is_underived = program.contains("do ") && !program.contains("bnd:");
        assert_eq!(verified.status, if is_underived { 3 } else { 0 }, "{path}\n{program}\n{verified:#?}");
        let mut runs = (0..200)
            .map(|_| calcrw_in(&folder, &run_arguments("code.gcl", &settings(&read(&path), true, random))));
        let started = runs.find(|found| !found.errors.contains("this assumption is false"));
        assert_eq!(started.as_ref().map(|found| found.status), Some(0), "{path}\n{program}\n{started:#?}");
    }
}

#[test]
fn finished_code_with_procedures_runs() {
    assert_eq!(
        calcrw(&["run", "corpora/generate/procedures.arc", "--set", "N=10"]).output,
        "x = 55\ncalls = 177\n"
    );
}

#[test]
fn a_derivation_is_a_chain_of_refinements() {
    snapshot("arcangel_derivation", &calcrw(&["refine", "--explain", "corpora/arcangel/max.arc"]));
}

#[test]
fn a_failed_tactic_says_why() {
    snapshot("arcangel_failure", &calcrw(&["refine", "corpora/arcangel/outside_frame.arc"]));
}

#[test]
fn refinement_between_programs_is_decided() {
    let cases = [
        ("x : [x > x₀] ⊑ x := x + 1", 0),
        ("x : [x > x₀] ⊑ x := 2 * x", 1),
        ("x : [x > 0, x > x₀] ⊑ x := 2 * x", 0),
        ("x := 1 ⊑ x : [x > 0]", 1),
        ("x : [x > 0] ⊑ x, y := 1, 1", 1),
        ("x, y := y, x ⊑ x := x + y; y := x - y; x := x - y", 0),
        ("if x ≥ 0 -> y := 1 [] x ≤ 0 -> y := 2 fi ⊑ if x ≥ 0 -> y := 1 [] x < 0 -> y := 2 fi", 0),
        ("if x ≥ 0 -> y := 1 [] x < 0 -> y := 2 fi ⊑ if x ≥ 0 -> y := 1 [] x ≤ 0 -> y := 2 fi", 1),
        ("skip ⊑ if x > 0 -> skip fi", 1),
        ("|[ con X : Int • x : [x = X, x = X + 1] ]| ⊑ x := x + 1", 0),
        ("skip ⊑ do x > 0 -> skip od", 2),
    ];
    for (claim, status) in cases {
        let found = calcrw(&["prove", "--lang", "arcangel", claim]);
        assert_eq!(found.status, status, "{claim}: {found:?}");
    }
}

#[test]
fn programs_and_tactics_are_simplified() {
    let cases = [
        ("skip; x := x + 1; skip; x := x + 1", "x := x + 2"),
        ("x := 1; if x < 0 -> y := 0 [] x > 0 -> y := 5 fi", "x, y := 1, 5"),
        ("(law a() | fail | law b()); skip; law c()", "law a(); law c() | law b(); law c()"),
    ];
    for (text, simplest) in cases {
        assert_eq!(calcrw(&["simplify", "--lang", "arcangel", text]).output.trim_end(), simplest);
    }
    let lines = "if x > 0 -> y := 1 [] x < 0 -> y := 2 fi\nlaw a(); skip\nx :=\nx + 0\n";
    let found = on_text(&["simplify", "--lang", "arcangel", "--assume", "x > 0", "--batch"], "lines", lines);
    assert_eq!((found.status, &*found.output), (2, "y := 1\nlaw a()\nerror\nx\n"));
}

#[test]
fn the_laws_of_programs_are_in_the_catalogue() {
    let listed = calcrw(&["laws", "list"]).output;
    assert!(
        ["wp_assign", "strPost", "takeConjAsInv", "cut_of_cuts"].iter().all(|name| listed.contains(name))
    );
    assert!(calcrw(&["laws", "show", "weakPre"]).output.contains("obligations pre ⇒ current pre2"));
}

#[test]
fn a_users_law_is_tested_and_applied() {
    assert_eq!(calcrw(&["laws", "check", "examples/more_laws.arc"]).status, 0);
    let unsound =
        on_text(&["laws", "check"], "laws.arc", "Law anything(q) w : [pre, post] ⊑ w : [pre, q] end");
    assert!(unsound.status == 1 && unsound.output.contains("does not refine"), "{unsound:?}");
    let script = "var x : Int\nrefine x : [x = abs x₀]\nby law either(x < 0); [if] law assign(x := -x) [] law skipIntro() [fi]";
    let found = on_text(
        &["refine", "--rules", &format!("{}/examples/more_laws.arc", crate::ROOT)],
        "test.arc",
        script,
    );
    assert!(found.status == 0 && found.output.contains("x := -x"), "{found:?}");
    assert_eq!(on_text(&["refine"], "test.arc", script).status, 2);
}

#[test]
fn slips_in_a_tactic_are_explained() {
    let found =
        crate::on_text(&["check"], "a.arc", "var x : Int\nrefine x : [x = 1] by law assign(x := true)");
    assert!(found.status == 2 && found.errors.contains("a.arc:2:39"), "{found:?}");
    let text = "var x : Int\nrefine x : [x = 1] by law seqComp(x = 0); law assign(x := 0)";
    assert!(crate::on_text(&["refine"], "a.arc", text).errors.contains("`t [;] u`"));
}
