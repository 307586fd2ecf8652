//! Keeping results and counterexamples true to how an expression runs.
//!
//! The engine takes every operator as total, every list as finite and `∧` as commutative. Running code is
//! read left to right.

use super::values::{Conditions, without_forcing};
use crate::prove::{Counterexample, Thoroughness, prove, refute};
use crate::solver::Theory;
use crate::trusted::arith::normalise;
use crate::trusted::eval::{Fuel, Value, evaluate};
use crate::trusted::kernel::Equation;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Op, Set, Sort, Term};

const CHECKING_STEPS: u64 = 100_000;

/// The term with the operands of each `∧` and `∨` in the order of their ranks.
fn reordered(term: &Term, rank: &mut impl FnMut(&Term) -> usize) -> Term {
    let mut operands = Vec::from_iter(term.args().iter().map(|operand| reordered(operand, rank)));
    if term.op().is_junction() {
        operands.sort_by_cached_key(|operand| rank(operand));
    }
    term.with_args(operands)
}

fn may_fault(theory: &Theory, term: &Term) -> bool {
    // The dummies around the term stand for values.
    let closed = term.rewrite(0, &mut |part, depth| match *part.op() {
        Op::Bound(index) if index >= depth => {
            Some(Term::var(format!("dummy {}", index - depth), part.sort().clone()))
        }
        _ => None,
    });
    Conditions::new(theory).has_value(&closed).as_bool() != Some(true)
}

/// A function is compared at each argument.
fn at_any_argument(term: &Term, count: usize) -> Term {
    match term.sort().signature() {
        Some((from, _)) => {
            at_any_argument(&term.applied([Term::var(format!("argument {count}"), from)]), count + 1)
        }
        None => term.clone(),
    }
}

/// Whether the two terms are shown to have a value in just the same states.
pub(crate) fn has_same_faults(theory: &Theory, assumptions: &[Term], written: &Term, result: &Term) -> bool {
    let mut conditions = Conditions::new(theory);
    let after = conditions.has_value(&at_any_argument(result, 0));
    // Deciding a quantifier over an endless range loses no fault.
    conditions.admits_endless_ranges = !conditions.has_met_endless_range;
    let before = conditions.has_value(&at_any_argument(written, 0));
    let claim = without_forcing(&before.equals(&after));
    if normalise(&claim).as_bool() == Some(true) {
        return true;
    }
    for definition in conditions.definitions.functions.values_mut() {
        definition.value = without_forcing(&definition.value);
    }
    let assumptions = Vec::from_iter(assumptions.iter().map(without_forcing));
    let theory = theory.with_definitions(&conditions.definitions);
    prove(&theory, &assumptions, &claim).is_proved()
}

/// The equation, continued or taken back so that its end has a value exactly where its start has.
pub(crate) fn with_same_faults(theory: &Theory, assumptions: &[Term], equation: Equation) -> Equation {
    let (written, result) = (&equation.from, &equation.to);
    let is_faithful = |candidate: &Term| has_same_faults(theory, assumptions, written, candidate);
    if result == written || is_faithful(result) {
        return equation;
    }
    let mut parts = Set::default();
    written.walk(&mut |part| *part.sort() != Sort::Bool || parts.insert(normalise(part)));
    let as_written = reordered(result, &mut |operand| parts.get_index_of(&normalise(operand)).unwrap_or(0));
    let guards_first = reordered(result, &mut |operand| may_fault(theory, operand).into());
    for candidate in Set::from_iter([as_written, guards_first]) {
        if candidate != *result && is_faithful(&candidate) {
            return equation.clone().then(Equation::normal(result, &candidate));
        }
    }
    Equation::reflexive(written)
}

/// A claim is false as soon as one conjunct is, even where a run would fault before it came to that one. This
/// gives a counterexample on which the claim and its hypotheses do run, if there is one to be found.
pub(crate) fn runnable_counterexample(
    theory: &Theory,
    hypotheses: &[Term],
    claim: &Term,
    found: Counterexample,
) -> Counterexample {
    let mut conditions = Conditions::new(theory);
    conditions.admits_endless_ranges = true;
    let runs = conditions.has_value(&Term::and(hypotheses.iter().cloned()).implies(claim));
    let values =
        found.iter().filter_map(|(variable, value)| Some((variable.as_var()?.clone(), value.clone())));
    let outcome = evaluate(&runs, &conditions.definitions, &values.collect(), Fuel::steps(CHECKING_STEPS));
    if outcome == Ok(Value::Bool(true)) {
        return found;
    }
    let theory = Theory::new(theory.laws, &conditions.definitions, theory.budget.deadline);
    let search = || refute(&theory, &[hypotheses, &[runs]].concat(), claim, Thoroughness::Long);
    within(theory.budget.cutoff, search).ok().flatten().unwrap_or(found)
}
