//! One question to the solver, with the lemmas that have been added to it so far.

use super::Theory;
use super::effort::Effort;
use super::encoding::Solver;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Inference, Premise, Proof};
use crate::trusted::term::{Set, Term};

/// No round adds more lemmas than this.
const MAX_LEMMAS: usize = 80;

pub(super) struct Attempt<'a> {
    pub theory: &'a Theory<'a>,
    pub solver: Solver<'a>,
    pub effort: Effort,
    /// The normal claims of the lemmas that were added.
    added: Set<Term>,
    /// For each term of the solver, how many instances deep it was first met.
    pub generations: Vec<usize>,
}

impl<'a> Attempt<'a> {
    pub fn new(theory: &'a Theory<'a>, solver: Solver<'a>, effort: Effort) -> Attempt<'a> {
        Attempt { theory, solver, effort, added: Set::default(), generations: Vec::new() }
    }

    pub fn generation(&self, term: &Term) -> usize {
        let Some(place) = self.solver.terms.get_index_of(term) else { return 0 };
        self.generations.get(place).copied().unwrap_or(0)
    }

    /// Gives this generation to the terms that have none yet.
    pub fn date_new_terms(&mut self, generation: usize) {
        self.generations.resize(self.solver.terms.len(), generation);
    }

    /// Whether any of them was new.
    pub fn add(&mut self, lemmas: Vec<Proof>) -> bool {
        let before = self.added.len();
        for lemma in lemmas {
            let claim = normalise(&lemma.claim);
            if self.added.len() < before + MAX_LEMMAS && self.added.insert(claim.clone()) {
                if let Inference::Axiom(Axiom::Law(instance)) = &*lemma.by {
                    self.theory.statistics.count(&instance.law.name);
                }
                self.solver.assert(Premise::Lemma(lemma), &claim);
            }
        }
        self.added.len() > before
    }

    /// The same for lemmas that each come with the generation of its terms.
    pub fn add_dated(&mut self, lemmas: Vec<(Proof, usize)>) -> bool {
        let mut is_any_new = false;
        for (lemma, generation) in lemmas {
            is_any_new |= self.add(vec![lemma]);
            self.date_new_terms(generation);
        }
        is_any_new
    }

    /// Whether a lemma with this normal claim was added.
    pub fn has_added(&self, claim: &Term) -> bool {
        self.added.contains(claim)
    }

    /// Whether the lemma is new, and not yet true in the model.
    pub fn is_wanted(&self, lemma: &Proof) -> bool {
        let claim = normalise(&lemma.claim);
        !self.has_added(&claim) && self.solver.truth(&claim) != Some(true)
    }
}
