//! These need the `z3` command, which `pip install z3-solver` provides: `cargo test -- --ignored z3`.

use super::generator::Generator;
use super::properties::checked_verdict;
use super::{seeds, theory, with_deep_stack};
use crate::engine::simplify;
use crate::smt::script;
use crate::term::Term;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

/// Fails if Z3 rejects the script of a claim, or contradicts our verdict on it.
fn compare(claims: impl Iterator<Item = (u64, Term)>, seconds: f64) {
    let mut command = Command::new("z3");
    let limit = format!("-t:{}", (seconds * 1000.0) as u64);
    let mut z3 = command
        .args(["-in", &limit])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("z3 is installed");
    let (mut input, mut answers) =
        (z3.stdin.take().unwrap(), BufReader::new(z3.stdout.take().unwrap()).lines());
    let (mut agreed, mut undecided) = ([0; 2], 0);
    for (seed, claim) in claims {
        let text = script(&theory(seconds), &[], &claim);
        writeln!(input, "(push)\n{text}\n(pop)").unwrap();
        if text.contains("-rec") {
            writeln!(input, "(reset)").unwrap();
        }
        let ours = checked_verdict(&Term::bool(true), &claim, seed, seconds);
        let theirs = match &*answers.next().unwrap().unwrap() {
            "unsat" => Some(true),
            "sat" => (!text.contains("proves nothing")).then_some(false),
            "unknown" | "timeout" => None,
            error => panic!("seed {seed}: {error} in\n{text}"),
        };
        match ours.zip(theirs) {
            Some((ours, theirs)) => {
                assert_eq!(ours, theirs, "seed {seed}: {claim}");
                agreed[usize::from(ours)] += 1;
            }
            None => undecided += 1,
        }
    }
    drop(input);
    z3.wait().unwrap();
    println!(
        "agreed on {} false and {} true claims; {undecided} undecided by one of the two",
        agreed[0], agreed[1]
    );
    assert!(agreed[0] > 0 && agreed[1] > 0);
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_claims_with_no_quantifier() {
    let claim = |seed: u64| {
        let mut generator = Generator::new(seed, 0);
        let formula = generator.formula(2);
        // Random formulas are nearly all false, so most claims are made to be true, or almost.
        let claim = match seed % 4 {
            0 => formula,
            1 => Term::and([generator.formula(1), generator.formula(1), formula])
                .implies(&generator.formula(1)),
            2 => formula.implies(&generator.mutated(&formula)),
            _ => formula.equals(&simplify(&theory(0.1), &formula, &[]).to),
        };
        (seed, claim)
    };
    with_deep_stack(move || compare(seeds(1_500).map(claim), 0.2));
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_quantified_claims() {
    let claim = |seed: u64| {
        let mut generator = Generator::new(seed, 1);
        let term = generator.quantified();
        let result = simplify(&theory(0.1), &term, &[]).to;
        (seed, term.equals(&if seed.is_multiple_of(2) { generator.mutated(&result) } else { result }))
    };
    with_deep_stack(move || compare(seeds(150).map(claim), 0.1));
}
