//! Which of the matched instances are worth adding. Axioms have more of them than can ever be used.

mod classes;
mod triggers;

use super::attempt::Attempt;
use super::quantifiers::{is_abstract, is_universal};
use crate::trusted::kernel::{Axiom, Literal, Proof};
use crate::trusted::term::{Map, Set, Term};
use classes::Classes;
use std::cell::Cell;
use triggers::{Candidate, Triggers};

/// A step adds this many instances, and up to `MAX_INSTANCES` if they rank nearly as well as the best.
const USUAL_INSTANCES: usize = 25;
const MAX_INSTANCES: usize = 75;
/// Poor triggers get their turn once in this many steps, and whenever the good ones have no match.
const WIDE_EVERY: usize = 4;
/// The generations added to an instance that has nothing to do with the claim.
const UNRELATED_PENALTY: usize = 3;
/// What a generation or a new term adds to the rank of an instance. A low rank is good.
const RANK_OF_A_GENERATION: usize = 4;
/// An instance ranks nearly as well as the best if it is no further behind than this.
const NEARLY_BEST: usize = 4;
/// What each better instance of the same quantifier adds to the rank, in halves. Each earlier use adds one half.
const CROWDING: usize = 3;
/// The steps of matching that sorting one term into its class takes, and those in one unit of work.
const STEPS_FOR_A_TERM: usize = 2;
const STEPS_IN_A_UNIT_OF_WORK: usize = 8;
/// A name that so many axioms use belongs to the theory, and is no subject of the claim.
const USES_OF_A_THEORY_NAME: usize = 2;

/// What is kept of the matching from one step to the next.
#[derive(Default)]
pub(super) struct Matching {
    /// Each quantifier's triggers, and how many instances of it have been chosen.
    quantifiers: Map<Term, (Triggers, usize)>,
    /// The values that the claim is about.
    subjects: Vec<Term>,
    steps: usize,
}

impl Matching {
    pub fn new(facts: &[Term], claim: &Term) -> Matching {
        let (general, particular): (Vec<&Term>, Vec<&Term>) =
            facts.iter().partition(|fact| is_abstract(fact));
        if general.is_empty() && !claim.has_fold() {
            return Matching::default();
        }
        let mut subjects = Set::default();

        let is_subject = |variable: &Term| {
            variable.sort().signature().is_none()
                && general.iter().filter(|fact| fact.mentions(variable)).count() < USES_OF_A_THEORY_NAME
        };
        for term in [claim].into_iter().chain(particular) {
            if term == claim || subjects.iter().any(|subject| term.mentions(subject)) {
                subjects.extend(term.variables().into_iter().filter(is_subject));
            }
        }
        Matching { subjects: Vec::from_iter(subjects), ..Matching::default() }
    }

    /// The witnesses of a quantifier about the claim's values are among those values.
    pub fn witnessed(&mut self, quantifier: &Term, variables: &[Term]) {
        if quantifier.mentions_any(&self.subjects) {
            self.subjects.extend_from_slice(variables);
        }
    }
    /// The best instances of the quantifiers over sorts other than the integers, each with its generation.
    pub fn instances(&mut self, attempt: &mut Attempt, justification: &[Literal]) -> Vec<(Proof, usize)> {
        self.steps += 1;
        if !self.steps.is_multiple_of(WIDE_EVERY) {
            let narrow = self.best_instances(attempt, justification, false);
            if !narrow.is_empty() {
                return narrow;
            }
        }
        self.best_instances(attempt, justification, true)
    }

    fn best_instances(
        &mut self,
        attempt: &mut Attempt,
        justification: &[Literal],
        is_wide: bool,
    ) -> Vec<(Proof, usize)> {
        let is_matched =
            |literal: &&Literal| is_universal(literal) == Some(true) && is_abstract(&literal.atom);
        let quantifiers: Vec<&Term> =
            justification.iter().filter(is_matched).map(|literal| &literal.atom).collect();
        if quantifiers.is_empty() {
            return Vec::new();
        }
        let mut relevant = Set::default();
        for Literal { atom, .. } in justification {
            atom.walk(&mut |part| part.op().dummies().is_empty() && relevant.insert(part.clone()));
        }
        let classes = Classes::new(&attempt.solver, &attempt.generations, &relevant);
        let work = Cell::new(STEPS_FOR_A_TERM * attempt.solver.terms.len());
        let mut ranked = Vec::new();
        for quantifier in quantifiers {
            let of_quantifier = attempt.generation(quantifier);
            let Matching { quantifiers, subjects, .. } = self;
            let (triggers, uses) =
                quantifiers.entry(quantifier.clone()).or_insert_with(|| (Triggers::of(quantifier), 0));
            let is_supported = quantifier.mentions_any(subjects);
            let rank = |Candidate { values, generation, novelty }| {
                let is_unrelated = !is_supported && !values.iter().any(|value| value.mentions_any(subjects));
                let generation =
                    of_quantifier.max(generation) + 1 + if is_unrelated { UNRELATED_PENALTY } else { 0 };
                let weight = values.iter().map(Term::size).sum::<usize>() / 2;
                (RANK_OF_A_GENERATION * (generation + novelty) + weight, generation, values)
            };
            let mut found =
                Vec::from_iter(triggers.candidates(&classes, is_wide, &work).into_iter().map(rank));
            found.sort_by_key(|(rank, ..)| *rank);
            // No quantifier may crowd out the others.
            for (place, (rank, generation, values)) in found.into_iter().enumerate() {
                ranked.push((rank + (CROWDING * place + *uses) / 2, generation, quantifier, values));
            }
        }
        ranked.sort_by_key(|(rank, ..)| *rank);
        let least = ranked.first().map_or(0, |(rank, ..)| *rank);
        let mut found = Vec::new();
        for (rank, generation, quantifier, values) in ranked {
            let most = if rank <= least + NEARLY_BEST { MAX_INSTANCES } else { USUAL_INSTANCES };
            if found.len() >= most {
                break;
            }
            let lemma = Axiom::Instance(quantifier.clone(), values).proof(attempt.theory.definitions);
            if let Some(lemma) = lemma.filter(|lemma| attempt.is_wanted(lemma)) {
                self.quantifiers[quantifier].1 += 1;
                found.push((lemma, generation));
            }
        }
        attempt.solver.search.work += work.get() / STEPS_IN_A_UNIT_OF_WORK;
        found
    }
}
