//! Guessing the lemma that an induction lacks. A guess is tried on random values before a proof is sought.

use super::calculating::{Calculated, Reach};
use super::collections;
use super::counterexample::Refuter;
use super::goals::{Goal, Prover, extended, with_lemmas};
use super::induction::{self, fresh_variable};
use super::recursion::{changes, recursive_calls};
use crate::engine::solutions;
use crate::solver::Effort;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Inference, Proof};
use crate::trusted::term::{Collection, Map, Monoid, Op, Set, Term};

const TRIALS: usize = 60;
const STEPS_FOR_A_TRIAL: usize = 50;
const MAX_GUESSES: usize = 4;

fn is_value(term: &Term) -> bool {
    term.sort().signature().is_none()
}

/// Whether a fact speaks of functions alone, and so holds whatever the lemma's variables are.
fn is_general(fact: &Term) -> bool {
    !fact.variables().iter().any(is_value)
}

fn is_data(prover: &Prover, term: &Term) -> bool {
    prover.theory.definitions.constructors(term.sort()).is_some()
        || term.sort().collection() == Some(Collection::List)
}

/// That the claim holds for all values of the variables in the range, if no trial breaks it and an induction proves it.
pub(super) fn conjecture(prover: &Prover, variables: &[Term], range: &Term, goal: Goal) -> Option<Proof> {
    let (lemma, instance) =
        (Term::fold(Monoid::All, variables, range, goal.claim), range.implies(goal.claim));
    let key = (lemma.clone(), goal.depth);
    if let Some(known) = prover.conjectures.borrow().get(&key) {
        return known.clone();
    }
    // While it is sought, a lemma is not guessed again.
    prover.conjectures.borrow_mut().insert(key.clone(), None);
    prover.theory.budget.spend(STEPS_FOR_A_TRIAL * TRIALS);
    if Refuter::new(prover.theory, &[], &instance).at_random(TRIALS).is_some() {
        return None;
    }
    let goal = Goal { facts: &extended(goal.facts, range), ..goal };
    let by_induction = induction::on_some_variable(prover, goal)
        .or_else(|| collections::on_some_collection(prover, goal))?;
    let body = Proof::new(&instance, Inference::Assume(range.clone(), by_induction));
    let proof = Proof::new(&lemma, Inference::Generalise(variables.to_vec(), body));
    prover.conjectures.borrow_mut().insert(key, Some(proof.clone()));
    Some(proof)
}

pub(super) fn is_case_of_induction(_: &Prover, goal: Goal) -> bool {
    let mut is_built = |part: &Term| match part.op() {
        Op::Literal(Collection::List) => goal.facts.iter().any(Term::has_call),
        op => matches!(op, Op::Construct(_)),
    };
    goal.claim.has_call() && goal.claim.any(&mut is_built)
}

/// Proves what calculation leaves of a case of an induction, by way of a more general claim. For `rev (rev a) = a`
/// it leaves `rev (rev a ++ [x]) = [x] ++ rev (rev a)`, which holds with any list in the place of `rev a`.
pub(super) fn by_generalisation(prover: &Prover, goal: Goal) -> Option<Proof> {
    let calculated = prover.calculated(goal, Reach::Aligned);
    let residual = normalise(&calculated.residual);
    let mut guesses = Set::default();
    for guess in fertilised(&residual, &calculated.known()).iter().map(normalise).chain([residual.clone()]) {
        guesses.extend([(guess.clone(), repeated_calls(&guess)), (guess, Vec::new())]);
    }
    guesses.sort_by_key(|(guess, calls)| (calls.is_empty(), guess.size()));
    let general = Vec::from_iter(goal.facts.iter().filter(|fact| is_general(fact)).cloned());
    for (guess, calls) in guesses.into_iter().take(MAX_GUESSES) {
        let guess = Goal { facts: &general, claim: &guess, ..goal.deeper() };
        if let Some((lemma, rest)) = with_calls_as_variables(prover, guess, calls, &calculated) {
            return Some(Proof::new(goal.claim, Inference::Have(lemma, calculated.before(rest))));
        }
    }
    None
}

/// The guess as a lemma with a variable for each of the calls, and the proof of the residual from that.
fn with_calls_as_variables(
    prover: &Prover,
    guess: Goal,
    calls: Vec<Term>,
    calculated: &Calculated,
) -> Option<(Proof, Proof)> {
    let (mut general, mut variables) = (guess.claim.clone(), Vec::new());
    for call in &calls {
        let variable = fresh_variable("z", call.sort(), Goal { facts: &[], ..guess }, &variables);
        general = general.replace(call, &variable);
        variables.push(variable);
    }
    let others = general
        .variables()
        .into_iter()
        .filter(|variable| is_value(variable) && !variables.contains(variable));
    let others = Vec::from_iter(others);
    let (variables, values) = ([variables, others.clone()].concat(), [calls, others].concat());
    if !general.has_call() || !variables.iter().any(|variable| is_data(prover, variable)) {
        return None;
    }
    let lemma = conjecture(prover, &variables, &Term::bool(true), Goal { claim: &general, ..guess })?;
    let instance = prover.scope(&[]).specialised(Proof::known(&lemma.claim), &values)?;
    let lemmas = [calculated.lemmas.clone(), vec![instance]].concat();
    Some((lemma, prover.decide(&calculated.facts, &lemmas, &calculated.residual, Effort::GLANCE)?))
}

/// The comparison with an equation among the facts put in on one side, in either direction.
fn fertilised(comparison: &Term, facts: &[Term]) -> Vec<Term> {
    let mut found = Vec::new();
    if !comparison.op().is_comparison() {
        return found;
    }
    let equations = facts.iter().filter(|fact| *fact.op() == Op::Eq && fact.has_call());
    for (from, to) in equations.flat_map(solutions).filter(|(from, to)| from.sort() == to.sort()) {
        for (place, side) in comparison.args().iter().enumerate() {
            found.push(comparison.with_arg(place, side.replace(&from, &to)));
        }
    }
    found.retain(|other| other != comparison);
    found
}

/// The outermost calls that occur more than once.
fn repeated_calls(formula: &Term) -> Vec<Term> {
    let (mut counts, mut found) = (Map::<Term, usize>::default(), Set::default());
    formula.walk(&mut |part| {
        *counts.entry(part.clone()).or_default() += 1;
        part.has_call()
    });
    formula.walk(&mut |part| {
        let is_call = *part.op() == Op::Select && part.has_call() && is_value(part);
        if is_call && part.is_closed() && counts[part] > 1 {
            found.insert(part.clone());
            return false;
        }
        part.has_call()
    });
    Vec::from_iter(found)
}

/// The claim, from a lemma that has `name` in the place of `value`. The facts about that go with it.
fn by_way_of(prover: &Prover, goal: Goal, general: &Term, value: &Term, name: &Term) -> Option<Proof> {
    let (mut theory, mut range) = (Vec::new(), Vec::new());
    for fact in goal.facts {
        if is_general(fact) {
            theory.push(fact.clone());
        } else if !fact.has_call() {
            range.push(fact.clone());
        } else if fact.any(&mut |part| part == value) {
            range.push(fact.replace(value, name));
        }
    }
    let range = Term::and(range);
    let variables = Vec::from_iter(range.implies(general).variables().into_iter().filter(is_value));
    let lemma = conjecture(prover, &variables, &range, Goal { facts: &theory, claim: general, ..goal })?;
    let values = variables.iter().map(|variable| if variable == name { value } else { variable }).cloned();
    let instance = Axiom::Instance(lemma.claim.clone(), values.collect()).proof(prover.theory.definitions)?;
    let known = [goal.facts, &normalise(&lemma.claim).conjuncts()].concat();
    let rest = prover.decide(&known, &[instance], goal.claim, Effort::CONDITION)?;
    Some(Proof::new(goal.claim, Inference::Have(lemma, rest)))
}

pub(super) fn equates_calls(_: &Prover, goal: Goal) -> bool {
    *goal.claim.op() == Op::Eq && goal.claim.has_call()
}

/// A call that starts its accumulator at a unit is a case of one that starts it anywhere: `loop n 1 = fact n`
/// follows from `loop n a = a * fact n`.
pub(super) fn by_any_accumulator(prover: &Prover, goal: Goal) -> Option<Proof> {
    let [left, right] = [0, 1].map(|side| recursive_form(prover, goal.claim.arg(side)));
    from_any_start(prover, goal.deeper(), &left, &right)
        .or_else(|| from_any_start(prover, goal.deeper(), &right, &left))
}

fn from_any_start(prover: &Prover, goal: Goal, call: &Term, other: &Term) -> Option<Proof> {
    if !recursive_calls(prover, call).contains(call) {
        return None;
    }
    let mut changed = changes(prover, call).into_iter().map(|(argument, _)| argument);
    let unit = changed.find(|argument| argument.sort() == call.sort() && argument.variables().is_empty())?;
    let operation = match unit.as_int() {
        Some(value) if value.is_zero() => Op::Add,
        Some(value) if value.is_one() => Op::Mul,
        None if unit.sort().collection() == Some(Collection::List) => Op::Concat,
        _ => return None,
    };
    let start = fresh_variable("a", unit.sort(), goal, &[]);
    let general = with_argument(call, &unit, &start);
    let guesses =
        [[&start, other], [other, &start]].map(|[a, b]| normalise(&Term::binary(operation.clone(), a, b)));
    Set::from_iter(guesses)
        .iter()
        .find_map(|guess| by_way_of(prover, goal, &general.equals(guess), &unit, &start))
}

/// The call with another value for one argument, or for one component of an argument.
fn with_argument(call: &Term, old: &Term, new: &Term) -> Term {
    let (head, arguments) = call.spine();
    let changed = |part: &Term| if part == old { new.clone() } else { part.clone() };
    let argument = |argument: &Term| {
        if *argument.op() == Op::Tuple { argument.map_args(changed) } else { changed(argument) }
    };
    head.applied(arguments.iter().map(argument))
}

/// The term with the functions at its top opened, up to one that recurs.
fn recursive_form(prover: &Prover, term: &Term) -> Term {
    match term.spine().0.op() {
        Op::Defined(name) if !prover.theory.is_recursive(name) => {
            match prover.theory.definitions.unfold(term) {
                Some(body) => recursive_form(prover, &body),
                None => term.clone(),
            }
        }
        _ => normalise(term),
    }
}

pub(super) fn shares_calls_with_facts(_: &Prover, goal: Goal) -> bool {
    goal.claim.has_call() && goal.facts.iter().any(Term::has_call)
}

/// What a fact says of a call may be all that the claim needs of it. From `sorted (sort a)`, the claim
/// `sorted (insert x (sort a))` follows because it holds for any sorted list.
pub(super) fn by_naming_a_call(prover: &Prover, goal: Goal) -> Option<Proof> {
    let calculated = prover.calculated(goal, Reach::Gentle);
    let (residual, known) = (&calculated.residual, calculated.known());
    let is_shared = |call: &Term| {
        is_data(prover, call)
            && known.iter().any(|fact| *fact.op() != Op::Eq && fact.any(&mut |part| part == call))
    };
    let call = recursive_calls(prover, residual).into_iter().find(is_shared)?;
    let name = fresh_variable("z", call.sort(), goal, &[]);
    let rest = Goal { facts: &known, claim: residual, ..goal.deeper() };
    let rest = by_way_of(prover, rest, &residual.replace(&call, &name), &call, &name)?;
    Some(calculated.before(with_lemmas(calculated.lemmas.clone(), rest)))
}
