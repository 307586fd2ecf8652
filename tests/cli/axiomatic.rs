use crate::{CALCRW, ROOT, calcrw_in, cases, check_case, ran, read, scratch};
use std::process::Command;

/// The benchmark runs the `speed` cases.
#[test]
fn the_suite_gets_its_answers() {
    for case in cases("corpora/axiomatic").iter().filter(|case| case["group"] != "speed") {
        check_case("corpora/axiomatic", case, &[]);
    }
}

#[test]
fn large_numerals_are_compared_without_being_built() {
    let axioms = read("corpora/axiomatic/together.axl") + "(same %e %n)< (eval %e %v), (eval %n %v).";
    let folder = scratch("numerals");
    std::fs::write(folder.join("a.axl"), axioms).unwrap();
    for (product, status) in [("121932631112635269", 0), ("121932631112635268", 1)] {
        let goal = format!("(same (times 123456789 987654321) {product})");
        assert_eq!(calcrw_in(&folder, &["query", "a.axl", &goal]).status, status);
    }
}

#[test]
fn arithmetic_waits_for_its_operands_in_any_order() {
    let conditions = ["(fib %n %a)", "(fib (s %n) %b)", "(plus %a %b %f)"];
    let folder = scratch("fibonacci");
    for first in 0..3 {
        let body = [0, 1, 2].map(|at| conditions[(first + at) % 3]).join(", ");
        let axioms = format!(
            "(fib 0 0). (fib (s 0) (s 0)). (fib (s (s %n)) %f)< {body}. (is %d %e)< (eval %d %n), (eval %e %f), (fib %n %f)."
        );
        std::fs::write(folder.join("a.axl"), read("corpora/axiomatic/decimal.axl") + &axioms).unwrap();
        for (goal, status) in [("(is 80 23416728348467685)", 0), ("(is 80 23416728348467686)", 1)] {
            assert_eq!(calcrw_in(&folder, &["query", "a.axl", goal]).status, status, "{body}");
        }
    }
}

#[test]
fn a_long_file_has_its_lines_reversed() {
    let lines = Vec::from_iter((0..10_000).map(|number| format!("line {number}\n")));
    let found = ran(
        Command::new(CALCRW).args(["run", "corpora/axiomatic/reverse_lines.axl"]).current_dir(ROOT),
        &lines.concat(),
    );
    let reversed = |line: &String| String::from_iter(line.trim_end().chars().rev()) + "\n";
    assert!(found.output == String::from_iter(lines.iter().map(reversed)), "{}", found.errors);
}
