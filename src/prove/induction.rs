//! Choosing an induction: on the bound of a range or an exponent, on a datatype, or as a function recurs.

use super::goals::{Prover, extended};
use crate::engine::{Scope, Strategy};
use crate::solver::Effort;
use crate::trusted::arith::{Polynomial, bound_on, difference, normalise};
use crate::trusted::kernel::{Inference, Proof, descent_hypothesis, structural_case};
use crate::trusted::term::{Monoid, Op, Set, Sort, Term, number};

/// The claim with the facts that mention the variables as its antecedent, and the other facts.
pub(super) fn with_own_facts(facts: &[Term], claim: &Term, variables: &[Term]) -> (Term, Vec<Term>) {
    let (own, others): (Vec<_>, _) = facts.iter().cloned().partition(|fact| fact.mentions_any(variables));
    (if own.is_empty() { claim.clone() } else { Term::and(own).implies(claim) }, others)
}

/// Integer variables that a range grows with, an exponent or an argument holds, or else any in an index.
fn counters(facts: &[Term], claim: &Term) -> Set<Term> {
    let (mut found, mut indices) = (Set::default(), Set::default());
    let integers =
        |term: &Term| term.variables().into_iter().filter(|variable| *variable.sort() == Sort::Int);
    let mut visit = |part: &Term| {
        match (part.op(), part.args()) {
            (Op::Fold(..), [range, _]) => {
                for bound in range.conjuncts().iter().filter(|bound| bound.compares_integers()) {
                    let (limits, _) =
                        difference(bound).partition(|_, coefficient| number::is_negative(coefficient));
                    found.extend(integers(&limits.to_int_term()));
                }
            }
            (Op::Pow, [_, exponent]) => found.extend(integers(exponent)),
            (Op::Select, [function, argument]) if function.has_call() => found.extend(integers(argument)),
            (Op::Select, [_, index]) => indices.extend(integers(index)),
            _ => {}
        }
        true
    };
    normalise(claim).walk(&mut visit);
    let is_general = facts.iter().any(Term::has_fold);
    facts
        .iter()
        .filter(|fact| !claim.has_fold() && fact.monoid().is_none())
        .for_each(|fact| fact.walk(&mut visit));
    found.extend(indices.into_iter().rev().filter(|_| is_general));
    if found.is_empty() && claim.monoid() == Some(&Monoid::Any) {
        let has_floor = |own: &Term| facts.iter().any(|fact| matches!(bound_on(own, fact), Some((false, _))));
        found.extend(integers(claim).filter(has_floor));
    }
    found
}

/// Where to start: at a lower bound that the facts give the variable, or where a range over it is last empty.
fn starts(facts: &[Term], claim: &Term, variable: &Term) -> Set<Term> {
    let lower = |(is_upper, bound): (bool, Term)| (!is_upper).then_some(bound);
    let mut found: Set<Term> =
        facts.iter().filter_map(|fact| bound_on(variable, fact).and_then(lower)).collect();
    normalise(claim).walk(&mut |part| {
        if let Some(interval) = crate::trusted::arith::Interval::of(part).filter(|_| part.is_closed()) {
            found.extend(
                bound_on(variable, &normalise(&interval.low.at_most(&interval.high))).and_then(lower),
            );
        }
        true
    });
    found.extend(found.is_empty().then(|| Polynomial::constant(0).to_int_term()));
    found
}

impl Prover<'_> {
    pub(super) fn by_induction(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let calls = self.recursive_calls(claim);
        let mut data = Vec::from_iter(claim.variables());
        let definitions = self.theory.definitions;
        data.retain(|variable| {
            definitions.constructors(variable.sort()).is_some()
                && definitions.has_finite_value(variable.sort())
        });
        let inspected = self.arguments(&calls, |own, passed| {
            passed != own && matches!(passed.op(), Op::Field(..) | Op::Project(_))
        });
        data.sort_by_key(|variable| !inspected.contains(variable));
        let changed = self.arguments(&calls, |own, passed| passed != own);
        let recurring = |is_first: bool| {
            let is_simple = |call: &&Term| self.steps_down_by_one(call) != is_first;
            calls
                .iter()
                .filter(is_simple)
                .take(3)
                .find_map(|call| self.as_it_recurs(facts, claim, call, depth))
        };
        let upward = |variable: &Term| {
            starts(facts, claim, variable)
                .iter()
                .take(2)
                .find_map(|start| self.upward(facts, claim, variable, start, depth))
        };
        let lemma = (data
            .iter()
            .take(if inspected.is_empty() { 3 } else { inspected.len() })
            .filter(|_| claim.has_call() || facts.iter().any(Term::has_fold))
            .find_map(|variable| self.structural(facts, claim, variable, &changed, depth)))
        .or_else(|| recurring(true))
        .or_else(|| counters(facts, claim).iter().take(3).find_map(upward))
        .or_else(|| recurring(false))
        .or_else(|| self.strongly(facts, claim, depth))?;
        if lemma.claim == *claim { Some(lemma) } else { self.decide(facts, &[lemma], claim, Effort::GLANCE) }
    }

    /// For a claim about one index, where the facts lead to it from any number of smaller ones, or about the first
    /// index of some kind.
    fn strongly(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let is_nested = |fact: &Term| fact.monoid().is_some() && fact.args().iter().any(Term::has_fold);
        let asks_for_the_first = claim.monoid() == Some(&Monoid::Any) && is_nested(claim);
        (!claim.has_fold() && facts.iter().any(is_nested) || asks_for_the_first).then_some(())?;
        let in_facts = facts.iter().flat_map(Term::variables).filter(|own| *own.sort() == Sort::Int);
        let variables = vec![counters(facts, claim).into_iter().chain(in_facts).next()?];
        let (general, others) = with_own_facts(facts, claim, &variables);
        let measure = variables[0].clone();
        let body = self.prove(
            &extended(&others, &descent_hypothesis(&general, &variables, &measure)),
            &general,
            depth,
        )?;
        Some(Proof::new(&general, Inference::Descent { variables, measure, body }))
    }

    fn upward(
        &self,
        facts: &[Term],
        claim: &Term,
        variable: &Term,
        start: &Term,
        depth: usize,
    ) -> Option<Proof> {
        let (claim, others) = with_own_facts(facts, claim, std::slice::from_ref(variable));
        let base = self.prove(&extended(&others, &variable.at_most(start)), &claim, depth)?;
        let next = claim.substitute(&[(variable.clone(), variable.plus(&Term::int(1)))]);
        let step = self.prove(
            &extended(&others, &Term::and([start.at_most(variable), claim.clone()])),
            &next,
            depth,
        )?;
        Some(Proof::new(
            &claim,
            Inference::Induction { variable: variable.clone(), start: start.clone(), base, step },
        ))
    }

    /// The variables that a function changes as it recurs are generalised first.
    fn structural(
        &self,
        facts: &[Term],
        claim: &Term,
        variable: &Term,
        changed: &Set<Term>,
        depth: usize,
    ) -> Option<Proof> {
        let (own, others) = with_own_facts(facts, claim, std::slice::from_ref(variable));
        let is_free = |other: &Term| {
            other != variable
                && (changed.contains(other) || !claim.has_call())
                && other.sort().signature().is_none()
                && !others.iter().any(|fact| fact.mentions(other))
        };
        let free: Vec<Term> = own.variables().into_iter().filter(is_free).collect();
        let attempt = |general: &Term| {
            let case = |constructor: &std::sync::Arc<crate::trusted::term::Constructor>| {
                let mut fields: Vec<Term> = Vec::new();
                for sort in constructor.field_sorts(variable.sort()) {
                    let hint = if sort == *variable.sort() { variable.as_var()? } else { "a" };
                    let is_taken = |name: &str| {
                        facts
                            .iter()
                            .chain([claim])
                            .chain(&fields)
                            .any(|term| term.mentions(&Term::var(name, Sort::Int)))
                    };
                    fields.push(Term::fresh(hint, sort, is_taken));
                }
                let (hypotheses, case) = structural_case(general, variable, constructor, &fields);
                let facts = extended(&others, &hypotheses);
                let proof = if *general == own {
                    self.prove(&facts, &case, depth)
                } else {
                    self.for_any(&facts, &case, depth)
                };
                Some((fields, proof?))
            };
            let cases = self
                .theory
                .definitions
                .constructors(variable.sort())?
                .iter()
                .map(case)
                .collect::<Option<_>>()?;
            Some(Proof::new(general, Inference::Structural { variable: variable.clone(), cases }))
        };
        if free.is_empty() {
            return attempt(&own);
        }
        let mut calls = self.recursive_calls(claim);
        calls.retain(|call| {
            call.spine().1.iter().any(|argument| argument.operands(&Op::Tuple).contains(variable))
        });
        let changed_with_it = self.arguments(&calls, |own, passed| passed != own);
        let is_needless = claim.has_call() && free.iter().all(|other| !changed_with_it.contains(other));
        if let Some(proof) = is_needless.then(|| attempt(&own)).flatten() {
            return Some(proof);
        }
        let general = attempt(&Term::fold(Monoid::All, &free, &Term::bool(true), &own))?;
        Scope::new(self.theory, &[], Strategy::default()).specialised(general, &free)
    }
}
