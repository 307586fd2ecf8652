//! No mutant of a correct program that fails when it is run may be verified.

use crate::inputs::{correct_programs, run_arguments, settings};
use crate::{calcrw_in, read, scratch};
use fastrand::Rng;

#[rustfmt::skip]
const CHANGES: &[(&str, &str)] = &[
    (" + ", " - "), (" - ", " + "), (" * ", " + "), (" / ", " % "), (" ↑ ", " ↓ "), (" ↓ ", " ↑ "), (" ∧ ", " ∨ "),
    (" < ", " ≤ "), (" ≤ ", " < "), (" > ", " ≥ "), (" ≥ ", " > "), (" ≠ ", " = "), (" 0", " 1"), (" 1", " 0"),
    (" 1", " 2"), (" 2", " 3"), ("bnd: ", "bnd: -1 + "), ("bnd: ", "bnd: 0 * "),
];

/// The program with one change, for each change that fits a statement, a guard or an annotation.
fn mutants(program: &str) -> Vec<String> {
    let is_code = |at: usize| {
        let line = &program[program[..at].rfind('\n').map_or(0, |end| end + 1)..];
        !["con ", "var ", "--"].iter().any(|start| line.starts_with(start))
    };
    let each = CHANGES.iter().flat_map(|(old, new)| {
        let places = program.match_indices(old).filter(|(at, _)| is_code(*at));
        places.map(move |(at, _)| format!("{}{new}{}", &program[..at], &program[at + old.len()..]))
    });
    each.collect()
}

/// How many of the chosen mutants failed when run, and how many of those were refuted.
fn survey(name: &str, each_program: usize) -> (usize, usize) {
    let (folder, random, mut counts) = (scratch(name), &mut Rng::with_seed(4), (0, 0));
    for path in correct_programs() {
        let program = read(&path);
        for mutant in random.choose_multiple(mutants(&program), each_program) {
            std::fs::write(folder.join("mutant.gcl"), &mutant).unwrap();
            let fails = |given: &Vec<String>| {
                let found = calcrw_in(&folder, &run_arguments("mutant.gcl", given));
                found.status == 1 && !found.errors.contains("this assumption is false")
            };
            if let Some(given) = (0..8).map(|_| settings(&program, true, random)).find(fails) {
                let found = calcrw_in(&folder, &["verify", "--known", "--timeout", "0.5", "mutant.gcl"]);
                assert!(matches!(found.status, 1 | 3), "this fails for {given:?}:\n{mutant}\n{found:?}");
                counts = (counts.0 + 1, counts.1 + usize::from(found.status == 1));
            }
        }
    }
    counts
}

#[test]
fn a_mutant_of_each_program() {
    assert!(survey("one_mutant", 1).0 >= 15);
}

#[test]
#[ignore = "takes minutes"]
fn all_mutants() {
    let (failing, refuted) = survey("all_mutants", 1_000);
    println!("{failing} mutants fail when run; {refuted} are refuted, and the others undecided");
    assert!(failing >= 500);
}
