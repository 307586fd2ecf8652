use super::*;
use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

const ARITHMETIC: &str = "
    (sum %y nil %y).  (sum %y (next %x) (next %z)) < (sum %y %x %z).
    (product nil %y nil).  (product (next %x) %y %z) < (sum %p %y %z), (product %x %y %p).
    (size nil ()).  (size (next %n) (% $)) < (size %n ($)).";

fn solutions(axioms: &str, goal: &str, limit: usize, explains: bool) -> (Vec<Solution>, Ending) {
    let mut found = Vec::new();
    let mut solver = Solver::new(&read_axioms(axioms).unwrap(), explains, None);
    let ending = solver.query(&read_goal(goal).unwrap(), |solution| {
        found.push(solution);
        if found.len() < limit { Continue(()) } else { Break(()) }
    });
    (found, ending)
}

fn first(axioms: &str, goal: &str, limit: usize) -> Vec<String> {
    solutions(axioms, goal, limit, false).0.into_iter().map(|solution| solution.text).collect()
}

/// The answers of a search that must end by itself, sorted.
fn all(axioms: &str, goal: &str) -> Vec<String> {
    let (found, ending) = solutions(axioms, goal, 5_000, false);
    assert_eq!(ending, Ending::Exhausted, "{goal} from {axioms}");
    Vec::from_iter(found.into_iter().map(|solution| solution.text).collect::<BTreeSet<_>>())
}

#[test]
fn left_recursion_on_a_cycle_ends() {
    let graph = "(to %x %z) < (to %x %y), (arc %y %z).  (to %x %y) < (arc %x %y).  (arc p q). (arc q p).";
    assert_eq!(all(graph, "(to p %)"), ["(to p p)", "(to p q)"]);
    assert!(all(graph, "(to p r)").is_empty());
}

#[test]
fn an_endless_branch_does_not_hide_an_answer() {
    assert_eq!(all("(p %) < (p (f %)).  (p (f (f a))).", "(p a)"), ["(p a)"]);
    let growing =
        "(j (% $a) %b (% $c)) < (j ($a) %b ($c)).  (j () % %).  (q) < (j (a $t) %y ($t)).  (q) < (r).
                   (r) < (r).  (r).";
    assert_eq!(all(growing, "(q)"), ["(q)"]);
    let forking = "(`r `q).  %x < (%x).  (%y $t) < (`r %y $t).";
    assert_eq!(all(forking, "`q"), ["`q"]);
}

#[test]
fn expressions_are_finite() {
    assert!(all("(same % %).", "(same %x (f %x))").is_empty());
    assert!(all("(same % %).", "(same ($x) (a $x))").is_empty());
    let wrapping = "(wraps %x (f (g %x))).  (twice (%x) (%x)).";
    assert!(all(wrapping, "(wraps %y %y)").is_empty());
    assert!(all(wrapping, "(wraps (h %y) (f %y))").is_empty());
    assert!(all(wrapping, "(twice %y (%y))").is_empty());
    assert_eq!(all(wrapping, "(wraps a %y)"), ["(wraps a (f (g a)))"]);
}

#[test]
fn a_relation_may_have_many_arguments() {
    let padding = "x ".repeat(70);
    let axioms =
        format!("(last {padding}(%e) %e).  (last {padding}(%1 %2 $) %e) < (last {padding}(%2 $) %e).");
    assert_eq!(all(&axioms, &format!("(last {padding}(a b c) %)")), [format!("(last {padding}(a b c) c)")]);
}

#[test]
fn sugar_is_exact() {
    let same = |goal| all("(same % %).", goal);
    assert_eq!(same("(same (`symbol ('a' $)) ab)"), ["(same ab ab)"]);
    assert_eq!(same("(same (`symbol \"a b\") %)"), ["(same (`symbol \"a b\") (`symbol \"a b\"))"]);
    assert_eq!(same("(same '€' (`char (`bit0 `bit0 `bit1 $)))"), ["(same '€' '€')"]);
    assert_eq!(same("(same (%x $y) %)"), ["(same (%1 $2) (%1 $2))"]);
}

#[test]
fn string_variables_may_have_many_unifiers() {
    let expected = ["(same (a) (a))", "(same (a a) (a a))", "(same (a a a) (a a a))"];
    assert_eq!(first("(same % %).", "(same ($ a) (a $))", 3), expected);
}

#[test]
fn axioms_that_conclude_anything_still_let_the_search_end() {
    let axioms = "% < (facts $1 % $2).  (facts (likes a b) (likes b c)).
                  (%r %y %x) < (mutual %r), (%r %x %y).  (mutual likes).";
    assert_eq!(all(axioms, "(likes b %)"), ["(likes b a)", "(likes b c)"]);
}

#[test]
fn arithmetic_is_recognised_whatever_its_names_and_order() {
    let simplified = simplify(&read_axioms(ARITHMETIC).unwrap(), crate::tests::theory(600.0).budget.cutoff);
    for line in ["! sum runs as addition", "! product runs as multiplication", "! size runs as the length"] {
        assert!(simplified.contains(line), "{simplified}");
    }
    let powers =
        "(big) < (size %a (a a a a a a a)), (product %a %a %b), (product %b %b %c), (product %c %c %d),
                  (product %d %d %e), (product %e %e %f), (product %x %e %f), (sum %x nil %e).";
    assert_eq!(all(&format!("{ARITHMETIC}{powers}"), "(big)"), ["(big)"]);
    assert_eq!(all(ARITHMETIC, "(sum %a %b (next nil))").len(), 2);
}

#[test]
fn a_further_axiom_stops_recognition() {
    let axioms = format!("{ARITHMETIC} (%r nil nil odd) < (strange %r).  (strange sum).");
    assert_eq!(all(&axioms, "(sum nil nil %)"), ["(sum nil nil nil)", "(sum nil nil odd)"]);
}

#[test]
fn a_derivation_lists_conditions_before_conclusions() {
    let axioms = "(to %x %z) < (to %x %y), (to %y %z).  (to a b).  (to b c).";
    let (found, _) = solutions(axioms, "(to a c)", 1, true);
    let steps =
        found[0].derivation.iter().map(|step| (&step.conclusion[..], step.axiom, &step.conditions[..]));
    let expected =
        [("(to a b)", Some(1), &[][..]), ("(to b c)", Some(2), &[]), ("(to a c)", Some(0), &[0, 1])];
    assert_eq!(Vec::from_iter(steps), expected);
}

#[test]
fn a_program_maps_text_to_text() {
    let axioms = "(program () ()).  (program (($line) $in) (($line $line) $out)) < (program ($in) ($out)).";
    let run = |input| Solver::new(&read_axioms(axioms).unwrap(), false, None).run(input);
    assert_eq!(run("añ\n\nb").unwrap(), "añañ\n\nbb\n");
    assert_eq!(run("").unwrap(), "");
}

#[test]
fn errors_have_places() {
    let place = |text| read_axioms(text).map(|_| ()).map_err(|error| error.span.start);
    assert_eq!(place("(a). (b (c)."), Err(5));
    assert_eq!(place("(a) < $x."), Err(6));
    assert_eq!(place("(a 'b)."), Err(3));
    assert_eq!(place("(a) (b)."), Err(2));
}

#[test]
fn lowering_can_eliminate_string_variables() {
    let axioms = read_axioms("($a %x).").unwrap();
    assert!(lower(&axioms, false)[0].to_string().contains("(++ |$a| (list |%x|))"));
    let eliminated = lower(&axioms, true);
    assert!(eliminated[0].to_string().contains("(APPEND |$a| (list |%x|) joined1)"));
    assert_eq!(eliminated.len(), 3);
}
