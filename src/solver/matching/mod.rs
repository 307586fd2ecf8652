//! Which of the matched instances are worth adding. Axioms have more of them than can ever be used.

use super::classes::Classes;
use super::lemmas::Attempt;
use super::quantifiers::{is_abstract, is_universal};
use super::triggers::{Candidate, Triggers};
use crate::trusted::kernel::{Axiom, Literal, Proof};
use crate::trusted::term::{Map, Set, Term};
use std::cell::Cell;

/// A step adds this many instances, and up to `MOST` if they rank nearly as well as the best.
const USUAL: usize = 25;
const MOST: usize = 75;
/// Poor triggers get their turn once in this many steps, and whenever the good ones have no match.
const WIDE_EVERY: usize = 4;
/// The generations added to an instance that has nothing to do with the claim.
const ASIDE: usize = 3;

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
        let mut subjects = Set::default();
        // Names that the axioms keep using belong to the theory.
        let is_subject = |own: &Term| {
            own.sort().signature().is_none() && general.iter().filter(|fact| fact.mentions(own)).count() < 2
        };
        for term in [claim].into_iter().chain(particular).filter(|_| !general.is_empty() || claim.has_fold())
        {
            if term == claim || subjects.iter().any(|own| term.mentions(own)) {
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
}

impl Attempt<'_> {
    /// The best instances of the quantifiers over sorts other than the integers, each with its generation.
    pub(super) fn matched_instances(&mut self, justification: &[Literal]) -> Vec<(Proof, usize)> {
        self.matching.steps += 1;
        let narrow = if self.matching.steps.is_multiple_of(WIDE_EVERY) {
            Vec::new()
        } else {
            self.best_instances(justification, false)
        };
        if narrow.is_empty() { self.best_instances(justification, true) } else { narrow }
    }

    fn best_instances(&mut self, justification: &[Literal], is_wide: bool) -> Vec<(Proof, usize)> {
        let is_matched =
            |literal: &&Literal| is_universal(literal) == Some(true) && is_abstract(&literal.atom);
        let quantifiers: Vec<&Term> = justification.iter().filter(is_matched).map(|own| &own.atom).collect();
        if quantifiers.is_empty() {
            return Vec::new();
        }
        let mut relevant = Set::default();
        for Literal { atom, .. } in justification {
            atom.walk(&mut |part| part.op().dummies().is_empty() && relevant.insert(part.clone()));
        }
        let classes = Classes::new(&self.solver, &self.generations, &relevant);
        let (work, mut ranked) = (Cell::new(2 * self.solver.terms.len()), Vec::new());
        for quantifier in quantifiers {
            let own = self.generation(quantifier);
            let Matching { quantifiers, subjects, .. } = &mut self.matching;
            let (triggers, uses) =
                quantifiers.entry(quantifier.clone()).or_insert_with(|| (Triggers::of(quantifier), 0));
            let is_supported = quantifier.mentions_any(subjects);
            let rank = |Candidate { values, generation, novelty }| {
                let is_aside = !is_supported && !values.iter().any(|value| value.mentions_any(subjects));
                let generation = own.max(generation) + 1 + if is_aside { ASIDE } else { 0 };
                let weight = values.iter().map(Term::size).sum::<usize>() / 2;
                (4 * (generation + novelty) + weight, generation, values)
            };
            let mut found =
                Vec::from_iter(triggers.candidates(&classes, is_wide, &work).into_iter().map(rank));
            found.sort_by_key(|(rank, ..)| *rank);
            // No quantifier may crowd out the others.
            for (place, (rank, generation, values)) in found.into_iter().enumerate() {
                ranked.push((rank + (3 * place + *uses) / 2, generation, quantifier, values));
            }
        }
        ranked.sort_by_key(|(rank, ..)| *rank);
        let (least, mut found) = (ranked.first().map_or(0, |(rank, ..)| *rank), Vec::new());
        for (rank, generation, quantifier, values) in ranked {
            if found.len() >= if rank <= least + 4 { MOST } else { USUAL } {
                break;
            }
            let lemma = Axiom::Instance(quantifier.clone(), values).proof(self.theory.definitions);
            if let Some(lemma) = lemma.filter(|lemma| self.is_wanted(lemma)) {
                self.matching.quantifiers[quantifier].1 += 1;
                found.push((lemma, generation));
            }
        }
        self.solver.search.work += work.get() / 8;
        found
    }
}
