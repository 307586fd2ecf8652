//! Choosing an induction: on the bound of a range or an exponent, on a datatype, or as a function recurs.

use super::goals::{Goal, Prover, extended};
use super::recursion::{self, recursive_calls};
use crate::solver::Effort;
use crate::trusted::arith::{Interval, bound_on, difference, normalise};
use crate::trusted::kernel::{Inference, Proof, descent_hypothesis, structural_case};
use crate::trusted::term::{Constructor, Monoid, Op, Set, Sort, Term, number};
use std::sync::Arc;

/// How many variables or calls of one kind an induction is tried on.
pub(super) const MAX_CANDIDATES: usize = 3;
const MAX_STARTS: usize = 2;

/// The claim with the facts that mention the variables as its antecedent, and the other facts.
pub(super) fn with_facts_about(goal: Goal, variables: &[Term]) -> (Term, Vec<Term>) {
    let (about, others): (Vec<_>, _) =
        goal.facts.iter().cloned().partition(|fact| fact.mentions_any(variables));
    let property = if about.is_empty() { goal.claim.clone() } else { Term::and(about).implies(goal.claim) };
    (property, others)
}

/// A name like the hint that the goal and the terms beside it do not have.
pub(super) fn fresh_variable(hint: &str, sort: &Sort, goal: Goal, beside: &[Term]) -> Term {
    Term::fresh(hint, sort.clone(), |name| {
        let probe = Term::var(name, Sort::Int);
        goal.terms().chain(beside).any(|term| term.mentions(&probe))
    })
}

pub(super) fn applies(_: &Prover, goal: Goal) -> bool {
    goal.terms().any(|term| term.has_fold() || term.has_call() || term.has_features(Op::Pow.features()))
}

/// `n ≥ 4 ⇒ 2 ^ n ≥ n * n`.
pub(super) fn by_induction(prover: &Prover, goal: Goal) -> Option<Proof> {
    on_some_variable(prover, goal.deeper())
}

pub(super) fn on_some_variable(prover: &Prover, goal: Goal) -> Option<Proof> {
    let calls = recursive_calls(prover, goal.claim);
    // Where a function steps down by one, the induction from `n` to `n + 1` reads better than its own.
    let along_calls = |steps_down_by_one: bool| {
        let chosen =
            calls.iter().filter(|call| recursion::steps_down_by_one(prover, call) == steps_down_by_one);
        chosen.take(MAX_CANDIDATES).find_map(|call| recursion::as_it_recurs(prover, goal, call))
    };
    let lemma = on_data(prover, goal, &calls)
        .or_else(|| along_calls(false))
        .or_else(|| on_a_counter(prover, goal))
        .or_else(|| along_calls(true))
        .or_else(|| strongly(prover, goal))?;
    if lemma.claim == *goal.claim {
        return Some(lemma);
    }
    prover.decide(goal.facts, &[lemma], goal.claim, Effort::GLANCE)
}

fn integers_in(term: &Term) -> impl Iterator<Item = Term> + use<> {
    term.variables().into_iter().filter(|variable| *variable.sort() == Sort::Int)
}

/// Integer variables that a range grows with, an exponent or an argument holds, or else any in an index.
fn counters(Goal { facts, claim, .. }: Goal) -> Set<Term> {
    let (mut found, mut indices) = (Set::default(), Set::default());
    let mut visit = |part: &Term| {
        match (part.op(), part.args()) {
            (Op::Fold(..), [range, _]) => {
                for bound in range.conjuncts().iter().filter(|bound| bound.compares_integers()) {
                    let (limits, _) =
                        difference(bound).partition(|_, coefficient| number::is_negative(coefficient));
                    found.extend(integers_in(&limits.to_int_term()));
                }
            }
            (Op::Pow, [_, exponent]) => found.extend(integers_in(exponent)),
            (Op::Select, [function, argument]) if function.has_call() => found.extend(integers_in(argument)),
            (Op::Select, [_, index]) => indices.extend(integers_in(index)),
            _ => {}
        }
        true
    };
    normalise(claim).walk(&mut visit);
    if !claim.has_fold() {
        for fact in facts.iter().filter(|fact| fact.monoid().is_none()) {
            fact.walk(&mut visit);
        }
    }
    // A fact such as `⟨ ∀ i : : f[i] ≤ f[i + 1] ⟩` leads from one index to the next.
    if facts.iter().any(Term::has_fold) {
        found.extend(indices.into_iter().rev());
    }
    if found.is_empty() && claim.monoid() == Some(&Monoid::Any) {
        let has_floor = |variable: &Term| facts.iter().any(|fact| lower_bound(variable, fact).is_some());
        found.extend(integers_in(claim).filter(has_floor));
    }
    found
}

fn lower_bound(variable: &Term, comparison: &Term) -> Option<Term> {
    match bound_on(variable, comparison)? {
        (false, bound) => Some(bound),
        (true, _) => None,
    }
}

/// Where to start: at a lower bound that the facts give the variable, or where a range over it is last empty.
fn starts(goal: Goal, variable: &Term) -> Set<Term> {
    let mut found = Set::from_iter(goal.facts.iter().filter_map(|fact| lower_bound(variable, fact)));
    normalise(goal.claim).walk(&mut |part| {
        if part.is_closed()
            && let Some(interval) = Interval::of(part)
        {
            found.extend(lower_bound(variable, &normalise(&interval.low.at_most(&interval.high))));
        }
        true
    });
    if found.is_empty() {
        found.insert(Term::int(0));
    }
    found
}

fn on_a_counter(prover: &Prover, goal: Goal) -> Option<Proof> {
    for variable in counters(goal).iter().take(MAX_CANDIDATES) {
        for start in starts(goal, variable).iter().take(MAX_STARTS) {
            if let Some(proof) = upward(prover, goal, variable, start) {
                return Some(proof);
            }
        }
    }
    None
}

fn upward(prover: &Prover, goal: Goal, variable: &Term, start: &Term) -> Option<Proof> {
    let (property, others) = with_facts_about(goal, std::slice::from_ref(variable));
    let goal = Goal { facts: &others, claim: &property, ..goal };
    let base = prover.prove_assuming(&variable.at_most(start), goal)?;
    let next = property.substitute(&[(variable.clone(), variable.plus(&Term::int(1)))]);
    let hypothesis = Term::and([start.at_most(variable), property.clone()]);
    let step = prover.prove_assuming(&hypothesis, Goal { claim: &next, ..goal })?;
    Some(Proof::new(
        &property,
        Inference::Induction { variable: variable.clone(), start: start.clone(), base, step },
    ))
}

/// For a claim about one index, where the facts lead to it from any number of smaller ones, as
/// `⟨ ∀ n : 0 ≤ n ∧ ⟨ ∀ k : 0 ≤ k < n : P k ⟩ : P n ⟩` does; or for a claim about the first index of some kind.
fn strongly(prover: &Prover, goal: Goal) -> Option<Proof> {
    let is_nested = |term: &Term| term.monoid().is_some() && term.args().iter().any(Term::has_fold);
    let follows_from_smaller = !goal.claim.has_fold() && goal.facts.iter().any(is_nested);
    let asks_for_the_first = goal.claim.monoid() == Some(&Monoid::Any) && is_nested(goal.claim);
    if !follows_from_smaller && !asks_for_the_first {
        return None;
    }
    let measure = counters(goal).into_iter().chain(goal.facts.iter().flat_map(integers_in)).next()?;
    let variables = vec![measure.clone()];
    let (property, others) = with_facts_about(goal, &variables);
    let hypothesis = descent_hypothesis(&property, &variables, &measure);
    let body = prover.prove_assuming(&hypothesis, Goal { facts: &others, claim: &property, ..goal })?;
    Some(Proof::new(&property, Inference::Descent { variables, measure, body }))
}

/// On a variable of a datatype: one that a function takes apart, if there is any. In `append (append a b) c` it is `a`.
fn on_data(prover: &Prover, goal: Goal, calls: &Set<Term>) -> Option<Proof> {
    if !goal.claim.has_call() && !goal.facts.iter().any(Term::has_fold) {
        return None;
    }
    let definitions = prover.theory.definitions;
    let mut data = Vec::from_iter(goal.claim.variables());
    data.retain(|variable| {
        definitions.constructors(variable.sort()).is_some() && definitions.has_finite_value(variable.sort())
    });
    let taken_apart = recursion::changed_arguments(prover, calls, |passed| passed.op().is_selector());
    data.sort_by_key(|variable| !taken_apart.contains(variable));
    data.truncate(if taken_apart.is_empty() { MAX_CANDIDATES } else { taken_apart.len() });
    data.iter().find_map(|variable| structural(prover, goal, variable, calls))
}

/// The variables that a function changes as it recurs are generalised first, as the `b` of `reverseOnto a b` is.
fn structural(prover: &Prover, goal: Goal, variable: &Term, calls: &Set<Term>) -> Option<Proof> {
    let (property, others) = with_facts_about(goal, std::slice::from_ref(variable));
    let changed = recursion::changed_arguments(prover, calls, |_| true);
    let is_free = |other: &Term| {
        other != variable
            && (changed.contains(other) || !goal.claim.has_call())
            && other.sort().signature().is_none()
            && !others.iter().any(|fact| fact.mentions(other))
    };
    let free = Vec::from_iter(property.variables().into_iter().filter(is_free));
    let induction = Structural { prover, goal, others: &others, variable };
    if free.is_empty() {
        return induction.proof(&property, Prover::prove);
    }
    let mut on_variable = calls.clone();
    on_variable.retain(|call| recursion::components(call).contains(variable));
    let changed_with_it = recursion::changed_arguments(prover, &on_variable, |_| true);
    if goal.claim.has_call()
        && free.iter().all(|other| !changed_with_it.contains(other))
        && let Some(proof) = induction.proof(&property, Prover::prove)
    {
        return Some(proof);
    }
    let general = Term::fold(Monoid::All, &free, &Term::bool(true), &property);
    prover.scope(&[]).specialised(induction.proof(&general, Prover::for_any)?, &free)
}

struct Structural<'s, 'a> {
    prover: &'s Prover<'a>,
    goal: Goal<'s>,
    /// The facts that do not mention the variable.
    others: &'s [Term],
    variable: &'s Term,
}

impl<'a> Structural<'_, 'a> {
    fn proof(&self, property: &Term, prove: fn(&Prover<'a>, Goal) -> Option<Proof>) -> Option<Proof> {
        let mut cases = Vec::new();
        for constructor in self.prover.theory.definitions.constructors(self.variable.sort())? {
            let fields = self.fields(constructor)?;
            let (hypotheses, case) = structural_case(property, self.variable, constructor, &fields);
            let facts = extended(self.others, &hypotheses);
            cases.push((fields, prove(self.prover, Goal { facts: &facts, claim: &case, ..self.goal })?));
        }
        Some(Proof::new(property, Inference::Structural { variable: self.variable.clone(), cases }))
    }

    fn fields(&self, constructor: &Arc<Constructor>) -> Option<Vec<Term>> {
        let mut fields = Vec::new();
        for sort in constructor.field_sorts(self.variable.sort()) {
            let hint = if sort == *self.variable.sort() { self.variable.as_var()? } else { "a" };
            fields.push(fresh_variable(hint, &sort, self.goal, &fields));
        }
        Some(fields)
    }
}
