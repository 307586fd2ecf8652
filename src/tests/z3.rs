//! These need the `z3` command, which `pip install z3-solver` provides: `cargo test -- --ignored z3`.

use super::generator::Generator;
use super::properties::checked_verdict;
use super::sources::Z3;
use super::{seeds, theory, with_deep_stack};
use crate::backend::smt::script;
use crate::engine::{Operators, simplify};
use crate::trusted::term::Term;

/// Fails if Z3 rejects the script of a claim, or contradicts our verdict on it.
fn compare(claims: impl Iterator<Item = (u64, Term)>, seconds: f64) {
    let mut z3 = Z3::new((seconds * 1000.0) as u32);
    let (mut agreed, mut undecided) = ([0; 2], 0);
    for (seed, claim) in claims {
        let theirs = z3.decide(&script(&theory(seconds), &[], &claim));
        let ours = checked_verdict(&Term::bool(true), &claim, seed, seconds);
        match ours.zip(theirs) {
            Some((ours, theirs)) => {
                assert_eq!(ours, theirs, "seed {seed}: {claim}");
                agreed[usize::from(ours)] += 1;
            }
            None => undecided += 1,
        }
    }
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
            _ => formula.equals(&simplify(&theory(0.1), &formula, &[], Operators::Basic).to),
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
        let result = simplify(&theory(0.1), &term, &[], Operators::Basic).to;
        (seed, term.equals(&if seed.is_multiple_of(2) { generator.mutated(&result) } else { result }))
    };
    with_deep_stack(move || compare(seeds(150).map(claim), 0.1));
}
