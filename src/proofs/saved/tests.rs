use super::{read, write_proved};
use crate::laws::Sampler;
use crate::notation::term_of;
use crate::prove::{Verdict, prove};
use crate::tests::{LAWS, theory, with_deep_stack};
use crate::trusted::eval::{Assignment, Fuel, Value, evaluate};
use crate::trusted::term::{Sort, Term};

fn saved(claim: &str) -> String {
    let Verdict::Proved(proved) = prove(&theory(600.0), &[], &term_of(claim)) else { panic!("{claim}") };
    write_proved(&proved)
}

/// The claim, or why the text proves none.
fn replayed(text: &str) -> Result<Term, String> {
    let saved = read(text).map_err(|error| error.message)?.remove(0);
    saved
        .replay()
        .map(|_| Term::and(saved.hypotheses()).implies(&saved.claim()))
        .map_err(|fault| fault.reason)
}

const CLAIMS: &[&str] = &[
    "n ≥ 0 ⇒ ⟨ Σ i : 0 ≤ i < n : 2 * i + 1 ⟩ = n ^ 2",
    "n ≥ 4 ⇒ 2 ^ n ≥ n * n",
    "n > 0 ⇒ f[0] ≤ ⟨ ↑ i : 0 ≤ i < n : f[i] ⟩",
    "2 * x + 3 * y ≤ 4 ∧ 1 ≤ y ⇒ x ≤ 0",
];

#[test]
fn a_proof_needs_each_of_its_lines() {
    for text in CLAIMS.iter().map(|claim| saved(claim)) {
        let lines: Vec<&str> = text.lines().collect();
        assert!(replayed(&text).is_ok());
        // Another order of the variables may give the same normal forms.
        for place in (0..lines.len()).filter(|place| !lines[*place].starts_with("(order")) {
            assert!(
                replayed(&[&lines[..place], &lines[place + 1..]].concat().join("\n")).is_err(),
                "{}",
                lines[place]
            );
        }
    }
}

#[test]
fn a_proof_does_not_serve_another_claim() {
    let text = saved(CLAIMS[0]);
    for (old, new) in [("(^ n 2)", "(^ n 3)"), ("(>= n 0)", "(>= n -1)"), ("(< i n)", "(<= i n)")] {
        assert!(text.contains(old));
        assert!(replayed(&text.replacen(old, new, 1)).is_err(), "{new}");
        assert!(replayed(&text.replace(old, new)).is_err(), "{new} throughout");
    }
}

/// A word is changed in one place, or in all. What is still accepted must still be true.
#[test]
fn no_damage_makes_a_false_claim_pass() {
    with_deep_stack(|| {
        let (mut random, mut sampler, mut rejected) = (fastrand::Rng::with_seed(1), Sampler::new(1), 0);
        let definitions = &LAWS.vocabulary.definitions;
        for text in CLAIMS.iter().map(|claim| saved(claim).replace('(', "( ").replace(')', " )")) {
            let words: Vec<&str> = text.split_whitespace().collect();
            for trial in 0..400 {
                let [place, other] = [(); 2].map(|()| random.usize(..words.len()));
                let is_changed = |at: usize| at == place || trial % 2 == 0 && words[at] == words[place];
                let damaged =
                    Vec::from_iter((0..words.len()).map(|at| words[if is_changed(at) { other } else { at }]));
                let Ok(claim) = replayed(&damaged.join(" ")) else {
                    rejected += 1;
                    continue;
                };
                for _ in 0..20 {
                    let mut entry = |variable: &Term| {
                        Some((variable.as_var()?.clone(), sampler.value(variable.sort(), 6, definitions)?))
                    };
                    let state: Assignment = claim.variables().iter().filter_map(&mut entry).collect();
                    assert_ne!(
                        evaluate(&claim, definitions, &state, Fuel::steps(9_000)),
                        Ok(Value::Bool(false)),
                        "{claim}"
                    );
                }
            }
        }
        assert!(rejected > 1_000, "{rejected}");
    });
}

/// Each forgery breaks one demand of one rule.
#[test]
fn forged_steps_are_rejected() {
    for forgery in include_str!("../../../corpora/proofs/forged.txt").split("\n\n").skip(1) {
        let (heading, lines) = forgery.split_once('\n').unwrap();
        let text = format!("(calcrw-proof 1) (variable n Int) (variable k Int) {lines}");
        assert_eq!(replayed(&text).unwrap_err(), heading.trim_start_matches("; "), "{lines}");
    }
}

#[test]
fn a_later_format_is_refused() {
    let text = saved(CLAIMS[3]).replace("(calcrw-proof 2)", "(calcrw-proof 3)");
    assert!(replayed(&text).unwrap_err().contains("version 2"));
}

#[test]
fn a_name_that_looks_ranked_is_another_variable() {
    let text = "(calcrw-proof 2) (order x) (variable x Int) (variable |#000000| Int) (claim (= x |#000000|))
        (proof p0 (= x |#000000|) (known)) (qed p0)";
    assert_eq!(replayed(text).unwrap_err(), "a fact is not known");
}

#[test]
fn a_variable_may_be_named_like_one_of_a_law() {
    let [b, c] = ["?b", "?c"].map(|name| Term::var(name, Sort::Int));
    let names = [(term_of("n"), b), (term_of("k"), c)];
    let claim = term_of("n ≥ 0 ⇒ ⟨ Σ i : 0 ≤ i < n : k ⟩ = k * n").substitute(&names);
    let Verdict::Proved(proved) = prove(&theory(600.0), &[], &claim) else { panic!("{claim}") };
    assert_eq!(replayed(&write_proved(&proved)), Ok(Term::bool(true).implies(&claim)));
}
