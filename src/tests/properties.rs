use super::generator::Generator;
use super::{LAWS, seeds, theory, with_deep_stack};
use crate::engine::{Operators, simplify};
use crate::laws::Sampler;
use crate::notation::{Elaborator, Style, parse_expression, print, sexp};
use crate::proofs::saved;
use crate::prove::{Verdict, prove};
use crate::trusted::arith::normalise;
use crate::trusted::eval::{Assignment, Fuel, Value, evaluate};
use crate::trusted::term::{Sort, Term};

/// The values of the terms at a few random points.
fn values<const N: usize>(terms: [&Term; N], seed: u64) -> Vec<[Option<Value>; N]> {
    let (mut sampler, definitions) = (Sampler::new(seed), &LAWS.vocabulary.definitions);
    let variables: Vec<Term> = terms.iter().flat_map(|term| term.variables()).collect();
    let at_a_point = |trial: i64| {
        let mut value = |variable: &Term| sampler.value(variable.sort(), 1 + trial / 4, definitions).unwrap();
        let assignment: Assignment =
            variables.iter().map(|variable| (variable.as_var().unwrap().clone(), value(variable))).collect();
        terms.map(|term| evaluate(term, definitions, &assignment, Fuel::steps(20_000)).ok())
    };
    (0..20).map(at_a_point).collect()
}

/// How many points gave both terms a value.
fn assert_equal_under(assumption: &Term, left: &Term, right: &Term, seed: u64) -> usize {
    let mut compared = 0;
    for point in values([assumption, left, right], seed) {
        if let [Some(Value::Bool(true)), Some(a), Some(b)] = point {
            assert_eq!(a, b, "seed {seed}: {left} and {right}, assuming {assumption}");
            compared += 1;
        }
    }
    compared
}

fn unmarked(term: &Term) -> Term {
    Term::with_sort(term.op().clone(), term.args().iter().map(unmarked), term.sort().clone())
}

#[test]
fn the_normal_form_keeps_the_value_and_is_its_own() {
    for seed in seeds(3_000) {
        let mut generator = Generator::new(seed, 2);
        let term = if seed % 2 == 0 { generator.integer(4) } else { generator.formula(3) };
        let normal = normalise(&term);
        assert_equal_under(&Term::bool(true), &term, &normal, seed);
        assert_eq!(normalise(&unmarked(&normal)), normal, "seed {seed}: {term}");
    }
}

#[test]
fn what_is_printed_reads_back() {
    for seed in seeds(1_000) {
        let term = Generator::new(seed, 2).formula(3);
        let (infix, prefix) = (print(&term, Style::Text), term.to_string());
        for (text, parsed) in [
            (&infix, parse_expression(&infix).map(|(expr, _)| expr)),
            (&prefix, sexp::parse_expression(&prefix)),
        ] {
            let mut elaborator = Elaborator::new(&LAWS.vocabulary);
            let draft = elaborator
                .check(&parsed.unwrap(), &Sort::Bool)
                .unwrap_or_else(|error| panic!("{text}: {error:?}"));
            elaborator.settle().unwrap();
            assert_eq!(normalise(&elaborator.finish(&draft)), normalise(&term), "seed {seed}: {text}");
        }
    }
}

/// Each term is simplified. Then the prover is asked whether it equals the result, or a near miss of that.
#[test]
fn results_and_verdicts_agree_with_the_evaluator() {
    with_deep_stack(|| {
        let (mut compared, mut tally) = (0, [0; 3]);
        for seed in seeds(300) {
            let mut generator = Generator::new(seed, 2);
            let term = generator.quantified();
            let assumption =
                if seed % 3 == 0 { Generator::new(!seed, 0).formula(0) } else { Term::bool(true) };
            let hypotheses = [assumption.clone()];
            let result = simplify(&theory(0.1), &term, &hypotheses, Operators::Basic).to;
            compared += assert_equal_under(&assumption, &term, &result, seed);
            let claim = term.equals(&if seed % 2 == 0 { generator.mutated(&result) } else { result });
            tally[checked_verdict(&assumption, &claim, seed, 0.04).map_or(2, usize::from)] += 1;
        }
        println!("{compared} values compared; refuted, proved, unknown: {tally:?}");
        assert!(compared > 0 && tally[0] > 0 && tally[1] > 0);
    });
}

/// The verdict, once the evaluator has found no fault with it and a proof has survived saving.
pub(super) fn checked_verdict(assumption: &Term, claim: &Term, seed: u64, seconds: f64) -> Option<bool> {
    let (hypotheses, definitions) = ([assumption.clone()], &LAWS.vocabulary.definitions);
    match prove(&theory(seconds), &hypotheses, claim) {
        Verdict::Proved(proved) => {
            assert_equal_under(assumption, claim, &Term::bool(true), seed);
            let text = saved::write_proved(&proved);
            let read = saved::read(&text).unwrap_or_else(|error| panic!("seed {seed}: {error:?} in {text}"));
            assert_eq!(
                (&read[0].claim(), read[0].replay().err().map(|fault| fault.reason)),
                (claim, None),
                "seed {seed}"
            );
            Some(true)
        }
        Verdict::Refuted { values, .. } => {
            let state = values
                .into_iter()
                .map(|(variable, value)| (variable.as_var().unwrap().clone(), value))
                .collect();
            let value = evaluate(&assumption.implies(claim), definitions, &state, Fuel::steps(1_000_000));
            assert_eq!(value, Ok(Value::Bool(false)), "seed {seed}: {claim}");
            Some(false)
        }
        Verdict::Unknown { .. } => None,
    }
}
