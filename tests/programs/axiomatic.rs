use crate::{CALCRW, ROOT, cases, check_case, ran};
use std::process::Command;

/// The benchmark runs the `speed` cases.
#[test]
fn the_suite_gets_its_answers() {
    for case in cases("corpora/axiomatic").iter().filter(|case| case["group"] != "speed") {
        check_case("corpora/axiomatic", case, &[]);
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
