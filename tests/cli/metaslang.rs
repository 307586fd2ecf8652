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
        // GCL would parse these too, with `let` and `in` as names.
        ("eval", "let k = 3 in k + 1", "4"),
        ("eval", "let def twice k = 2 * k in twice (twice 5)", "20"),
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

#[test]
fn a_fixity_on_an_op_that_is_not_binary_gets_a_warning() {
    let check = |ty| {
        on_text(&["check"], "unit.sw", format!("spec type Two = Nat * Nat op @ infixl 9 : {ty} endspec"))
    };
    for ty in ["Nat", "Nat -> Nat -> Nat", "Nat * Nat * Nat -> Nat"] {
        let found = check(ty);
        assert!(found.status == 0 && found.errors.starts_with("warning: `@` has a fixity"), "{found:?}");
    }
    for ty in ["Nat * Char -> Nat", "Two -> Nat", "(Two | fn (a, b) -> a < b) -> Nat", "[a] a -> a"] {
        assert_eq!(check(ty).errors, "", "{ty}");
    }
}

/// Each verdict on a file with this text, as its status and the claim's name.
fn verdicts(text: &str) -> Vec<String> {
    let found = on_text(&["verify", "--json"], "unit.sw", text);
    assert!([0, 1, 3].contains(&found.status), "{text}: {found:?}");
    let items = found.output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    items.map(|item| format!("{} {}", item["status"], item["name"]).replace('"', "")).collect()
}

fn shown(text: &str) -> String {
    let found = on_text(&["show"], "unit.sw", text);
    assert_eq!(found.status, 0, "{text}: {found:?}");
    found.output
}

#[test]
fn nothing_is_taken_as_given_because_it_reads_like_what_is() {
    let file = "corpora/metaslang/LookAlikes.sw";
    let text = crate::read(file);
    let units = Vec::from_iter(
        text.lines().filter_map(|line| line.strip_suffix(" = morphism").or(line.strip_suffix(" = spec"))),
    );
    assert_eq!(units.len(), 8);
    for unit in units {
        let found = calcrw(&["verify", &format!("{file}#{unit}")]);
        assert!(matches!(found.status, 1 | 3), "{unit}: {found:?}");
    }
}

#[test]
fn no_subtype_is_lost_and_nothing_absurd_is_proved() {
    let file = "corpora/metaslang/Unsound.sw";
    let found = calcrw(&["verify", "--json", "--timeout=1", file]);
    let items = Vec::from_iter(found.output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    for unit in crate::read(file).lines().filter_map(|line| line.strip_suffix(" = spec")) {
        let of_unit = items.iter().filter(|item| item["unit"] == format!("{file}#{unit}"));
        let (proved, open): (Vec<_>, Vec<_>) = of_unit.partition(|item| item["status"] == "proved");
        assert!(!open.is_empty() && proved.iter().all(|item| item["name"] != "absurd"), "{unit}: {proved:?}");
    }
}

#[test]
fn a_counterexample_is_found_in_any_sum_and_written_with_its_constructors() {
    let rows = [
        ("type List a = | Empty | Snoc List a * a", "fa(l : List Nat) l = Empty", "l = Snoc ("),
        ("type Wide = | Fan (Nat -> Wide) | Tip", "fa(w : Wide, n : Nat) n > 0", "n = 0"),
        ("type Two = | Both (Two * Nat) * Two | One", "fa(t : Two) t = One", "t = Both (("),
    ];
    for (ty, claim, expected) in rows {
        let found = on_text(&["verify"], "unit.sw", format!("spec {ty} conjecture c is {claim} endspec"));
        assert!(
            found.status == 1 && found.output.contains(expected) && !found.output.contains("[]"),
            "{found:?}"
        );
    }
}

#[test]
fn a_counterexample_writes_a_class_as_a_class() {
    let text = "spec type Bit = Nat / (fn (m, n) -> m rem 2 = n rem 2)
        conjecture c is fa(b : Option Bit) b ~= Some (quotient[Bit] 0) endspec";
    assert!(on_text(&["verify"], "unit.sw", text).output.contains("b = Some (quotient[Bit] "));
}

#[test]
fn a_simplified_expression_has_the_type_of_the_input_and_no_new_fault() {
    let spec = "spec type Bit = Nat / (fn (m, n) -> m rem 2 = n rem 2) op weight : Bit -> Nat
        op abs (n : Integer) : Integer = 7 endspec";
    let rows = [
        ("quotient[Bit] (1 + 2)", "quotient[Bit] 3"),
        ("weight (quotient[Bit] (1 + 2))", "weight (quotient[Bit] 3)"),
        ("choose[Bit] (fn n -> n rem 2) b + 0", "choose[Bit] (fn n -> n rem 2) b + 0"),
        ("f (x + 0, y) + 0", "f (x, y)"),
        ("foldl (fn (x, sum) -> sum + x * 1) 0 l + 0", "foldl (fn (x, sum) -> sum + x) 0 l"),
        ("Integer.abs (x + 0)", "Integer.abs x"),
        ("y ~= 0 && 10 div y > x + 0", "y ~= 0 && 10 div y > x"),
    ];
    for (expression, expected) in rows {
        let found = on_text(&["simplify", "--lang=metaslang", expression, "--defs"], "unit.sw", spec);
        assert_eq!(found.output.trim_end(), expected, "{found:?}");
    }
}

#[test]
fn what_is_written_differently_and_means_the_same_is_one_thing() {
    let pairs = [
        ("op d : (Char | isNum)", "op d : {c : Char | isNum c}"),
        ("op d : (Nat * Nat | (<))", "op d : {(m, n) : Nat * Nat | m < n}"),
        ("op d : (Char | fn _ -> true)", "op d : Char"),
        ("op [a, b] d (x : a, y : b) : b = id y", "op [b, a] d (x : a, y : b) : b = id y"),
        ("axiom a is length ([] : List Nat) = 0", "axiom a is length ([] : List Integer) = 0"),
    ];
    for (one, other) in pairs {
        let both = format!("spec import spec {one} endspec, spec {other} endspec endspec");
        assert_eq!(shown(&both), shown(&format!("spec {one} endspec")));
    }
}

#[test]
fn an_annotation_chooses_among_ops_of_one_name() {
    let spec = "spec op size : Char op Box.size : Nat op Gap.size : Integer endspec";
    for (ty, old) in [("Char", " size"), ("Nat", " Box.size"), ("Integer", " Gap.size")] {
        let renamed = shown(&format!("translate {spec} by {{size : {ty} +-> extent}}"));
        assert_eq!(renamed, shown(&spec.replace(old, " extent")));
        let morphism = shown(&format!("morphism spec op e : {ty} endspec -> {spec} {{e +-> size : {ty}}}"));
        assert!(morphism.contains(&format!("{{op e +->{old}}}")), "{morphism}");
    }
}

#[test]
fn an_order_that_nothing_settles_is_that_of_the_integers() {
    assert_eq!(verdicts("spec theorem gap is fa(p, q) p > q => (ex(r) r >= p) endspec"), ["proved gap"]);
    assert!(
        shown("spec def before (p, q) = p < q def k = before (\"a\", \"b\") endspec")
            .contains("String * String")
    );
}

#[test]
fn a_relation_with_no_quotient_type_implies_one() {
    let parity = "op alike (m : Nat, n : Nat) : Boolean = m rem 2 = n rem 2";
    let text = format!(
        "spec {parity} def bit = quotient alike
         conjecture same is bit 1 = quotient alike 3 conjecture other is bit 1 = bit 2 endspec"
    );
    let (found, printed) = (verdicts(&text), shown(&text));
    for expected in ["proved alike_transitive", "proved same", "refuted other"] {
        assert!(found.iter().any(|verdict| verdict == expected), "{found:?}");
    }
    assert_eq!(printed.matches("type Quotient_alike").count(), 1, "{printed}");
    assert_eq!(verdicts(&printed), found);

    let found = verdicts("spec def rank = quotient (fn (m : Nat, n : Nat) -> m <= n) endspec");
    assert!(found.iter().any(|verdict| verdict == "refuted Quotient_rank_symmetric"), "{found:?}");

    let both = format!(
        "A = spec {parity} endspec
         B = spec import A def b = quotient alike 1 endspec
         C = spec import A def c = quotient alike 3 endspec
         D = spec import B import C conjecture agree is b = c endspec"
    );
    assert!(verdicts(&both).iter().any(|verdict| verdict == "proved agree"));
}

#[test]
fn the_context_chooses_among_quotients_by_one_relation() {
    let spec = |rest: &str| {
        let relation = "op alike (m : Nat, n : Nat) : Boolean = m rem 2 = n rem 2";
        format!("spec {relation} type Bit = Nat / alike type Side = Nat / alike {rest} endspec")
    };
    assert!(shown(&spec("op s : Side = quotient alike 1")).contains("quotient[Side] 1"));
    assert!(shown(&spec("def b = quotient alike 1")).contains("quotient[Bit] 1"));
    let found =
        verdicts(&spec("op s : Side = quotient alike (-1) op n (t : Side) : Nat = choose alike id t"));
    for expected in ["refuted s_Obligation_subsort", "refuted n_Obligation_subsort"] {
        assert!(found.iter().any(|verdict| verdict == expected), "{found:?}");
    }
}

#[test]
fn a_call_that_changes_no_argument_refutes_termination() {
    let rows = [
        ("op f (n : Integer) : Integer = if n = 0 then 0 else f (abs n)", "refuted"),
        ("op f (l : List Nat) : Boolean = case l of [] -> true | _ :: rest -> f l", "refuted"),
        ("op f (n : Integer) : Integer = if n > 0 then f (n + 1) else 0", "unknown"),
        ("type Rose = | Rose List Rose op f (Rose (l) : Rose) : Boolean = all (fn r -> f r) l", "unknown"),
        ("type Rose = | Rose List Rose op f (Rose (l) : Rose) : Boolean = all f l", "unknown"),
    ];
    for (text, status) in rows {
        assert_eq!(verdicts(&format!("spec {text} endspec")), [format!("{status} f_Obligation_termination")]);
    }
}

#[test]
fn a_subtype_that_quantifies_over_itself_is_left_undecided() {
    let text = "spec type Top = {n : Nat | fa(m : Top) m <= n} op t : Top conjecture low is t < 3 endspec";
    assert_eq!(verdicts(text), ["unknown low"]);
}

#[test]
fn a_record_in_a_sum_is_printed_as_a_record() {
    let run = |command: &str, expression: &str| {
        calcrw(&[command, "--defs", "corpora/metaslang/correct/Nodes.sw", expression]).output
    };
    let leaf = "Node {item = 7, left = Tip, right = Tip}";
    assert_eq!(run("simplify", format!("flip ({leaf})").as_str()).trim_end(), leaf);
    let text =
        "spec type Chain = | End | Link {next : Chain, tag : Boolean} theorem short is fa(c) c = End endspec";
    let found = on_text(&["verify"], "unit.sw", text);
    assert!(found.status == 1 && found.output.contains("c = Link {next = End, tag = "), "{found:?}");
}

#[test]
fn only_a_use_of_a_name_that_cannot_cross_is_refused() {
    let run = |language, expression| {
        calcrw(&["simplify", "--defs", "corpora/crossing/double.gcl", "--lang", language, expression])
    };
    let harmless = [
        ("metaslang", "(fn f -> f + 1) 2"),
        ("metaslang", "length \"f f\" (* f *)"),
        ("metaslang", "{f = 3, g = #f}.f"),
        ("calc", "let f = 1 in f + 2"),
        ("calc", "length \"f f\" -- f"),
    ];
    for (language, expression) in harmless {
        assert_eq!(run(language, expression).output, "3\n", "{expression}");
    }
    for (language, expression) in [("metaslang", "(fn f -> f) 1 + f 0"), ("calc", "let g = f 0 in g")] {
        let found = run(language, expression);
        assert!(found.status == 2 && found.errors.contains("`f` has a type that this notation"), "{found:?}");
    }
}

#[test]
fn a_polymorphic_op_with_no_definition_may_differ_at_a_subtype() {
    let every = "op [a] every : (a -> Boolean) -> Boolean
        axiom meaning is [a] fa(p : a -> Boolean) every p <=> (fa(x : a) p x)";
    let rows = [
        (every, "every (fn (n : Nat) -> n >= 0)", true),
        (every, "~(every (fn (n : Nat) -> n >= 0))", false),
        (every, "~(every (fn (n : Integer) -> n >= 0))", true),
        ("op [a] sample : a", "(sample : Nat) >= 0", true),
        ("op [a] sample : a", "(sample : PosNat) = (sample : {i : Integer | i < 0})", false),
    ];
    for (declarations, claim, is_true) in rows {
        let found = verdicts(&format!("spec {declarations} conjecture c is {claim} endspec"));
        assert_eq!(found == ["proved c"], is_true, "{claim}: {found:?}");
    }
}

#[test]
fn a_counterexample_keeps_a_polymorphic_result_in_its_subtype() {
    let spec =
        |ty| format!("spec op [a] pick : a * a -> a conjecture c is fa(x : {ty}) pick (x, x) >= 0 endspec");
    assert_ne!(verdicts(&spec("Nat")), ["refuted c"]);
    assert_eq!(verdicts(&spec("Integer")), ["refuted c"]);
}
