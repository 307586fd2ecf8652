//! Putting for a variable what a fact says it is, in the claim and in the other facts.

use super::Theory;
use super::calculating::{by_sides, consequence};
use super::goals::{Goal, extended, with_lemmas};
use crate::engine::{Scope, Strategy, replacing, solutions};
use crate::solver::{Decision, Effort, decide};
use crate::trusted::arith::{difference, normalise};
use crate::trusted::kernel::{Equation, Proof, Why};
use crate::trusted::term::{Op, Set, Term};

const MAX_FORCED_EQUATIONS: usize = 6;

/// A goal in which a variable has been replaced.
pub(super) struct Elimination {
    /// From the old claim to the new one.
    equation: Equation,
    facts: Vec<Term>,
    /// The proofs of the facts that changed.
    rewritten: Vec<Proof>,
}

impl Elimination {
    pub fn goal(&self, depth: usize) -> Goal<'_> {
        Goal { facts: &self.facts, claim: &self.equation.to, depth }
    }

    /// The proof of the old goal, from that of the new one.
    pub fn before(&self, rest: Proof) -> Proof {
        with_lemmas(self.rewritten.clone(), Proof::after(self.equation.clone(), rest))
    }
}

/// An equation, and the facts that say no more than it does.
type Sourced = (Term, Vec<Term>);

/// The equations among the facts, and those that two opposite bounds make, as `n ≤ N` and `N ≤ n` do.
fn equations(facts: &[Term]) -> Vec<Sourced> {
    let stated = facts.iter().filter(|fact| *fact.op() == Op::Eq);
    let mut found = Vec::from_iter(stated.map(|fact| (fact.clone(), vec![fact.clone()])));
    let bounds = facts.iter().filter(|fact| *fact.op() == Op::Le && fact.compares_integers());
    let bounds = Vec::from_iter(bounds.map(|bound| (bound, difference(bound))));
    for (place, &(bound, ref gap)) in bounds.iter().enumerate() {
        let opposite = gap.clone().negated();
        if let Some(&(other, _)) = bounds[..place].iter().find(|(_, other)| *other == opposite) {
            found.push((normalise(&bound.arg(0).equals(bound.arg(1))), vec![bound.clone(), other.clone()]));
        }
    }
    found
}

/// The equations inside disjunctions that the facts leave no way around. When both guards of a loop fail,
/// `i = N ∨ j = M` and other facts may force `i = N`.
fn forced_equations(theory: &Theory, facts: &[Term]) -> Vec<Sourced> {
    let mut mentioned = Set::default();
    for disjunct in facts.iter().filter(|fact| *fact.op() == Op::Or).flat_map(Term::args) {
        if disjunct.compares_integers() && disjunct.variables().len() <= 2 && disjunct.features() == 0 {
            mentioned.insert(normalise(&disjunct.arg(0).equals(disjunct.arg(1))));
        }
    }
    if mentioned.is_empty() {
        return Vec::new();
    }
    let simple = Vec::from_iter(facts.iter().filter(|fact| !fact.has_fold()).cloned());
    let scope = Scope::new(theory, &simple, Strategy::default());
    let is_forced =
        |equation: &Term| *equation.op() == Op::Eq && scope.prove(equation, Effort::GLANCE).is_some();
    mentioned
        .into_iter()
        .take(MAX_FORCED_EQUATIONS)
        .filter(is_forced)
        .map(|equation| (equation, Vec::new()))
        .collect()
}

fn is_linear(term: &Term) -> bool {
    let mut is_nonlinear = |part: &Term| match part.op() {
        Op::Mul => part.args().iter().filter(|factor| factor.as_int().is_none()).count() > 1,
        Op::Div | Op::Mod => part.arg(1).as_int().is_none(),
        op => matches!(op, Op::Pow | Op::Gcd),
    };
    !term.has_fold() && !term.has_call() && !term.any(&mut is_nonlinear)
}

/// Linear arithmetic needs no such help, so this is done only where something else is at stake. Under `n = N`, a sum
/// up to `n` and one up to `N` become the same term.
pub(super) fn eliminate_variable(theory: &Theory, facts: &[Term], claim: &Term) -> Option<Elimination> {
    if facts.iter().chain([claim]).all(is_linear) {
        return None;
    }
    let is_in_range = |variable: &Term| {
        let mut bounds_a_range = |part: &Term| part.monoid().is_some() && part.arg(0).mentions(variable);
        facts.iter().chain([claim]).any(|term| term.any(&mut bounds_a_range))
    };
    let is_usable = |(variable, value): &(Term, Term)| {
        if variable.as_var().is_none() || variable.sort() != value.sort() || value.mentions(variable) {
            return false;
        }
        // A bound of a range is not traded for anything that would hide its neighbours.
        let is_polynomial =
            !value.any(&mut |part| !matches!(part.op(), Op::Var(_) | Op::Int(_) | Op::Add | Op::Mul));
        is_polynomial || !is_in_range(variable)
    };
    let mut choices = Vec::new();
    for (equation, sources) in equations(facts).into_iter().chain(forced_equations(theory, facts)) {
        let usable = solutions(&equation).into_iter().filter(is_usable);
        if let Some((variable, value)) =
            usable.min_by_key(|(variable, _)| (is_in_range(variable), !claim.mentions(variable)))
        {
            choices.push((variable, value, sources));
        }
    }
    let (variable, value, sources) = choices.into_iter().min_by_key(|(_, value, _)| value.size())?;
    let grounds = if sources.is_empty() { facts } else { &sources };
    let Decision::Proved(proof) = decide(theory, grounds, &variable.equals(&value), Effort::GLANCE) else {
        return None;
    };
    let others = Vec::from_iter(facts.iter().filter(|fact| !sources.contains(fact)).cloned());
    Some(substituted(&others, claim, &Equation::new(&variable, &value, Why::Fact(proof))))
}

/// The goal with one side of the equation replaced by the other throughout.
pub(super) fn substituted(facts: &[Term], claim: &Term, substitution: &Equation) -> Elimination {
    let (mut kept, mut rewritten) = (Vec::new(), Vec::new());
    for fact in facts {
        let equation = replacing(fact, substitution.clone()).normalised();
        kept = extended(&kept, &equation.to);
        if !equation.is_idle() && equation.to.as_bool() != Some(true) {
            rewritten.push(consequence(&equation));
        }
    }
    Elimination {
        equation: by_sides(claim, |side| replacing(side, substitution.clone())),
        facts: kept,
        rewritten,
    }
}
