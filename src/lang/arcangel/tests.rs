use super::normal::{self, normal_form};
use super::refinement::whole;
use super::*;
use crate::source::Source;
use fastrand::Rng;
use std::ops::ControlFlow::Continue;
use std::time::{Duration, Instant};

fn unit(text: &str) -> Unit {
    Unit::read(Source::new("test", text)).unwrap_or_else(|(_, errors)| panic!("{text}\n{errors:?}"))
}

/// Each outcome with its obligations, then `abort` or why there was none.
fn outcomes(text: &str) -> Vec<String> {
    let unit = unit(text);
    let session = Session::new(Library { units: vec![Unit::built_in(), &unit] }, false).unwrap();
    let mut found = Vec::new();
    let end = session.refine(0, Instant::now() + Duration::from_secs(600), &mut |outcome| {
        let obligations = outcome.derivation().into_iter().flat_map(|step| step.obligations);
        let claims = obligations.map(|one| format!(" if {}", one.context.print(&one.claim)));
        found.push(print::one_line(&outcome.program, &session.context) + &claims.collect::<String>());
        Continue(())
    });
    match end {
        End::Aborted(_) => found.push("abort".into()),
        End::Exhausted(Some((why, _))) if found.is_empty() => found.push(format!("failed: {}", why.message)),
        _ => {}
    }
    found
}

fn first(program: &str, tactic: &str) -> String {
    outcomes(&format!(
        "con N : Int\nvar x, y : Int\nvar a : array [0..N) of Int\nrefine {program} by {tactic}"
    ))
    .remove(0)
}

#[test]
fn every_built_in_law_refines_on_a_small_state_space() {
    let library = Library { units: vec![Unit::built_in()] };
    assert!(library.errors().is_empty());
    for (name, _) in Unit::built_in().laws() {
        assert_eq!(test_law(&library, name, 12), Ok(12), "{name}");
    }
}

#[test]
fn unsound_laws_are_caught() {
    let wrong = unit(
        "Law weaken(q) w : [pre, post] ⊑ w : [pre, q] obligations post ⇒ q end
         Law split(mid) w : [pre, post] ⊑ w : [pre, mid]; w : [mid, post] provided noInitial mid end
         Law spin(g, inv) w : [pre, post] ⊑ do g -> w : [inv ∧ g, inv] od
           provided noInitial inv, noInitial post, code g obligations pre ⇒ inv, inv ∧ ¬g ⇒ post end
         Law widen(x) w : [pre, post] ⊑ w, x : [pre, post] provided outside x w end",
    );
    for (name, _) in wrong.laws() {
        let finding = test_law(&Library { units: vec![&wrong] }, name, 300);
        assert!(finding.as_ref().is_err_and(|text| text.contains("does not refine")), "{name}: {finding:?}");
    }
}

#[test]
fn a_match_inside_con_binds_for_what_follows() {
    let tactic = "con E • (applies to w : [pre, w = E] do skip); law assign(x := E)";
    assert_eq!(first("x : [x = N + 1]", tactic), "x := N + 1 if True ⇒ N + 1 = N + 1");
}

#[test]
fn patterns_open_quantifiers_without_capture() {
    let tactic = "applies to w : [pre, w = ⟨ Σ k : R : T ⟩] do law strPost(w = ⟨ Σ k : R ∧ T ≠ 0 : T ⟩)";
    assert!(
        first("x : [x = ⟨ Σ i : 0 ≤ i < N : a[i] ⟩]", tactic)
            .starts_with("x : [x = ⟨ Σ i : 0 ≤ i < N ∧ a[i] ≠ 0 : a[i] ⟩]")
    );
    let substituted = first("x : [⟨ ∀ y : y < 0 : y < x ⟩]", "law assign(x := y)");
    assert_eq!(substituted, "x := y if True ⇒ ⟨ ∀ y' : y' < 0 : y' < y ⟩");
}

#[test]
fn an_element_of_an_array_can_be_assigned() {
    assert_eq!(
        first("a : [a[0] = 1]", "law assign(a[0] := 1)"),
        "a[0] := 1 if True ⇒ a[0 ↦ 1][0] = 1 if True ⇒ 0 ≤ 0 < N"
    );
}

#[test]
fn provisos_say_what_is_wrong() {
    let cases = [
        ("x : [x > x₀]", "law assign(x := x₀ + 1)", "is no code"),
        ("x : [x > 0]", "law expandFrame(x)", "not in the frame"),
        ("x, y : [x > 0]", "law seqCompIV(x, X, y = y₀)", "mentions the initial value `y₀`"),
        ("x : [x > 0]", "law parIntro((res r : Int • r : [r > x])(x))", "is free in the command"),
        ("x : [x > 0]", "law parIntro((res r : Int • r : [r > 0])(y))", "`y`, which is not in the frame"),
        ("|[ proc P = x : [x > 0] • skip ]|", "[pbody] law procCall(P) [end]", "only in a variant block"),
        (
            "x : [x > 0]",
            "law variantIntro(P, x : [x > 0], V, x); [pbodyvariant] law assign(x := V) [end]",
            "is no code",
        ),
    ];
    for (program, tactic, reason) in cases {
        let found = first(program, tactic);
        assert!(found.starts_with("failed") && found.contains(reason), "{tactic}: {found}");
    }
}

#[test]
fn a_local_name_does_not_capture_the_one_that_a_procedure_uses() {
    let program = "|[ proc P = x : [x = y] • |[ var y : Int • x : [x = y] ]| ]|";
    assert!(first(program, "[pmain] [var] law procCall(P) [end] [end]").ends_with("x = y ⇒ x = y'"));
}

fn random_tactic(random: &mut Rng, depth: usize) -> String {
    const BASIC: &[&str] = &[
        "skip",
        "skip",
        "fail",
        "abort",
        "law strPost(x = 1)",
        "law weakPre(x > 1)",
        "law assign(x := 2)",
        "law seqComp(x = 3)",
        "law seqComp(x = 4)",
    ];
    let form = if depth == 0 { 0 } else { random.usize(..10) };
    let mut part = || random_tactic(random, depth - 1);
    match form {
        0 | 1 => BASIC[random.usize(..BASIC.len())].into(),
        2..=4 => format!("({} | {})", part(), part()),
        5 | 6 => format!("({}; {})", part(), part()),
        7 => format!("({} [;] {})", part(), part()),
        8 => format!("!{}", part()),
        _ => format!("{1} {0}", part(), if random.bool() { "succs" } else { "fails" }),
    }
}

fn meaning(tactic: &str) -> [Vec<String>; 2] {
    ["x : [x > 0]", "x : [x > 0]; x : [x > 1]"].map(|program| {
        let found = outcomes(&format!("var x : Int\nrefine {program} by {tactic}"));
        found.into_iter().filter(|outcome| !outcome.starts_with("failed")).collect()
    })
}

#[test]
fn the_tactic_laws_agree_with_the_interpreter() {
    let random = &mut Rng::with_seed(2);
    for law in equalities() {
        for _ in 0..25 {
            let values = ["?a", "?b", "?c"].map(|name| match (law.condition, random_tactic(random, 2)) {
                (Some(("single", subject)), tactic) if subject == name => (name, format!("(!{tactic})")),
                (Some(("ends", subject)), tactic) if subject == name => {
                    (name, tactic.replace("abort", "skip"))
                }
                (_, tactic) => (name, tactic),
            });
            let [left, right] = law.sides.map(|side| {
                let text = normal::print(&side.replace('?', "$").parse().unwrap());
                values.iter().fold(text, |text, (name, value)| {
                    text.replace(&name.replace('?', "$"), &format!("({value})"))
                })
            });
            assert_eq!(meaning(&left), meaning(&right), "{}: {left} against {right}", law.name);
        }
    }
}

#[test]
fn a_cut_round_a_sequence_is_not_two_cuts() {
    let (first, second) = ("(law assign(x := 1) | skip)", "law assign(x := 2)");
    assert_ne!(meaning(&format!("!{first}; !{second}")), meaning(&format!("!({first}; {second})")));
}

#[test]
fn normal_forms_keep_their_meaning_and_have_no_cut() {
    let normal = |text: &str| {
        normal_form(
            &whole(text, |p| parser::tactic(p, &mut Vec::new())).unwrap(),
            text,
            crate::tests::theory(600.0).budget.cutoff,
        )
    };
    assert_eq!(normal("!(law a() | law b()); (skip | fail)"), "law a() | fails law a(); law b()");
    let random = &mut Rng::with_seed(3);
    for _ in 0..150 {
        let tactic = random_tactic(random, 3);
        let result = normal(&tactic);
        assert_eq!(meaning(&result), meaning(&tactic), "{tactic} became {result}");
        assert!(!result.contains('!'), "{tactic} became {result}");
    }
}
