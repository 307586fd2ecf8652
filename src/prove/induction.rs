//! Choosing an induction: on the bound of a range or an exponent, on a datatype, or as a function recurs.

use super::goals::{Prover, extended};
use crate::arith::{Polynomial, bound_on, difference, normalise};
use crate::kernel::{Axiom, Inference, Measure, Proof, descent_hypothesis, structural_case};
use crate::solver::Effort;
use crate::term::{Monoid, Op, Set, Sort, Term, number};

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
    found
}

/// Where to start: at a lower bound that the facts give the variable, or where a range over it is last empty.
fn starts(facts: &[Term], claim: &Term, variable: &Term) -> Set<Term> {
    let lower = |(is_upper, bound): (bool, Term)| (!is_upper).then_some(bound);
    let mut found: Set<Term> =
        facts.iter().filter_map(|fact| bound_on(variable, fact).and_then(lower)).collect();
    normalise(claim).walk(&mut |part| {
        if let Some(interval) = crate::arith::Interval::of(part).filter(|_| part.is_closed()) {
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
        let mut calls = Set::default();
        claim.walk(&mut |part| {
            let is_call = matches!(part.spine().0.op(), Op::Defined(name) if self.theory.definitions.is_recursive(name));
            calls.extend((is_call && part.is_closed() && part.sort().signature().is_none()).then(|| part.clone()));
            part.has_call()
        });
        let data = claim
            .variables()
            .into_iter()
            .filter(|variable| self.theory.definitions.constructors(variable.sort()).is_some());
        let upward = |variable: &Term| {
            starts(facts, claim, variable)
                .iter()
                .take(2)
                .find_map(|start| self.upward(facts, claim, variable, start, depth))
        };
        let lemma = (data
            .take(3)
            .filter(|_| claim.has_call())
            .find_map(|variable| self.structural(facts, claim, &variable, depth)))
        .or_else(|| counters(facts, claim).iter().take(3).find_map(upward))
        .or_else(|| calls.iter().take(3).find_map(|call| self.as_it_recurs(facts, claim, call, depth)))?;
        if lemma.claim == *claim { Some(lemma) } else { self.decide(facts, &[lemma], claim, Effort::GLANCE) }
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

    /// The other variables are generalised first, for a function may change them as it recurs.
    fn structural(&self, facts: &[Term], claim: &Term, variable: &Term, depth: usize) -> Option<Proof> {
        let (own, others) = with_own_facts(facts, claim, std::slice::from_ref(variable));
        let is_free = |other: &Term| {
            other != variable
                && other.sort().signature().is_none()
                && !others.iter().any(|fact| fact.mentions(other))
        };
        let free: Vec<Term> = own.variables().into_iter().filter(is_free).collect();
        let attempt = |general: &Term| {
            let case = |constructor: &std::sync::Arc<crate::term::Constructor>| {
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
                Some((fields, self.prove(&extended(&others, &hypotheses), &case, depth)?))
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
        attempt(&own).or_else(|| {
            let general =
                (!free.is_empty()).then(|| Term::fold(Monoid::All, &free, &Term::bool(true), &own))?;
            let lemmas = [attempt(&general)?, Axiom::Instance(general, free).proof(self.theory.definitions)?];
            self.decide(&[], &lemmas, &own, Effort::GLANCE)
        })
    }

    /// Strong induction on the measure by which a function in the claim ends.
    fn as_it_recurs(&self, facts: &[Term], claim: &Term, call: &Term, depth: usize) -> Option<Proof> {
        let (head, arguments) = call.spine();
        let Op::Defined(name) = head.op() else { return None };
        let termination =
            self.theory.termination(name).filter(|found| found.parameters.len() == arguments.len())?;
        let Measure::Integer(measure) = &termination.measure else { return None };
        let measure = normalise(&measure.abstracted(&termination.parameters).instantiate(&arguments));
        let variables: Vec<Term> =
            call.variables().into_iter().filter(|variable| variable.sort().signature().is_none()).collect();
        let (claim, others) = with_own_facts(facts, claim, &variables);
        let hypothesis =
            measure.mentions_any(&variables).then(|| descent_hypothesis(&claim, &variables, &measure))?;
        let body = self.prove(&extended(&others, &hypothesis), &claim, depth)?;
        Some(Proof::new(&claim, Inference::Descent { variables, measure, body }))
    }
}
