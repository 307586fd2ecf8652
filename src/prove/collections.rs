//! Induction on a list, a set or a bag, by adding an element.

use super::goals::{Goal, Prover};
use super::induction::{MAX_CANDIDATES, with_facts_about};
use crate::laws::Role;
use crate::solver::Effort;
use crate::trusted::kernel::{Axiom, Proof};
use crate::trusted::term::{Collection, Monoid, Op, Term};

fn collection_variables(claim: &Term) -> impl Iterator<Item = Term> {
    claim.variables().into_iter().filter(|variable| variable.sort().collection().is_some())
}

pub(super) fn has_collection_variable(_: &Prover, goal: Goal) -> bool {
    goal.claim.has_collection() && collection_variables(goal.claim).next().is_some()
}

/// `size (reverse a) = size a` holds of `[]`, and of `[x] ++ a` if it holds of `a`.
pub(super) fn by_adding_an_element(prover: &Prover, goal: Goal) -> Option<Proof> {
    on_some_collection(prover, goal.deeper())
}

pub(super) fn on_some_collection(prover: &Prover, goal: Goal) -> Option<Proof> {
    collection_variables(goal.claim).take(MAX_CANDIDATES).find_map(|variable| {
        let lemmas = on_collection(prover, goal, &variable)?;
        prover.decide(goal.facts, &lemmas, goal.claim, Effort::GLANCE)
    })
}

/// Lemmas from which the claim follows at once.
fn on_collection(prover: &Prover, goal: Goal, variable: &Term) -> Option<Vec<Proof>> {
    let (property, others) = with_facts_about(goal, std::slice::from_ref(variable));
    let goal = Goal { facts: &others, claim: &property, ..goal };
    if let Some(lemmas) = by_the_law_of_induction(prover, goal, variable) {
        return Some(lemmas);
    }
    // A function may change its other arguments as it recurs.
    let is_free = |other: &Term| {
        other != variable
            && other.sort().signature().is_none()
            && !others.iter().any(|fact| fact.mentions(other))
    };
    let free = Vec::from_iter(property.variables().into_iter().filter(is_free));
    if !property.has_call() || free.is_empty() {
        return None;
    }
    let general = Term::fold(Monoid::All, &free, &Term::bool(true), &property);
    let mut lemmas = by_the_law_of_induction(prover, Goal { claim: &general, ..goal }, variable)?;
    lemmas.push(Axiom::Instance(general, free).proof(prover.theory.definitions)?);
    Some(lemmas)
}

/// The premises of the law's instance, and the instance.
fn by_the_law_of_induction(prover: &Prover, goal: Goal, variable: &Term) -> Option<Vec<Proof>> {
    let role = match variable.sort().collection()? {
        Collection::List => Role::InductionOnLists,
        Collection::Set => Role::InductionOnSets,
        Collection::Bag => Role::InductionOnBags,
    };
    let property = Term::lambda(std::slice::from_ref(variable), goal.claim);
    let instance = prover.theory.laws.instance(role, None, &[("P", &property), ("a", variable)])?;
    let (_, statement) = instance.claims()?;
    let (Op::Implies, [premises, _]) = (statement.op(), statement.args()) else { return None };
    Some(vec![prover.prove(Goal { claim: premises, ..goal })?, prover.theory.instance_lemma(instance)?])
}
