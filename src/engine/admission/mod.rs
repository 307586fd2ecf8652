//! What reasoning may rest on: no paradoxical datatype, and no cast or lazy value that is not shown to be finite.

mod endless;

use crate::solver::Theory;
use crate::trusted::term::{Casts, Definitions, Paradoxes, Term};
use endless::Endless;

/// Whether the kernel has accepted a proof of the claim from the hypotheses, which come first.
type Prover<'p> = &'p dyn Fn(&[Term], &Term) -> bool;

pub(crate) struct Admission<'a> {
    definitions: &'a Definitions,
    casts: Casts<'a>,
    endless: Endless<'a>,
    paradoxes: Paradoxes,
    proves: Prover<'a>,
}

/// Why a term is not admitted.
pub(crate) enum Obstacle {
    Paradox,
    /// With the claim, which was not proved, that its casts are finite.
    Cast(Term),
    /// It may use an endless value as a whole.
    Endless,
}

impl<'a> Admission<'a> {
    pub fn new(theory: &'a Theory<'a>, proves: Prover<'a>) -> Admission<'a> {
        let definitions = theory.definitions;
        let endless = Endless::new(theory);
        Admission {
            definitions,
            casts: Casts::new(definitions),
            endless,
            paradoxes: definitions.paradoxes(),
            proves,
        }
    }

    fn is_plain(&self, term: &Term) -> bool {
        !self.casts.occur_in(term)
            && !self.endless.occurs_in(term)
            && !self.paradoxes.are_reached_by(term, self.definitions)
    }

    /// `hypotheses` are admitted ones.
    pub fn obstacle(&self, hypotheses: &[Term], term: &Term) -> Option<Obstacle> {
        if self.paradoxes.are_reached_by(term, self.definitions) {
            return Some(Obstacle::Paradox);
        }
        let holds = |demand: &Term| demand.as_bool() == Some(true) || (self.proves)(hypotheses, demand);
        match self.demands(term) {
            [_, of_data] if !holds(&of_data) => Some(Obstacle::Endless),
            [of_casts, _] if !holds(&of_casts) => Some(Obstacle::Cast(of_casts)),
            _ => None,
        }
    }

    /// What must be finite for the term to mean what the laws take it to: its casts, and its lazy values.
    pub fn demands(&self, term: &Term) -> [Term; 2] {
        [self.casts.are_finite(term), self.endless.is_avoided(term)]
    }

    /// The conjuncts of the hypotheses that may be used. Each may lean on the plain ones, and on those before it.
    pub fn among(&self, hypotheses: &[Term]) -> Vec<Term> {
        if hypotheses.iter().all(|hypothesis| self.is_plain(hypothesis)) {
            return hypotheses.to_vec();
        }
        let conjuncts = Vec::from_iter(hypotheses.iter().flat_map(Term::conjuncts));
        let mut admitted =
            Vec::from_iter(conjuncts.iter().filter(|conjunct| self.is_plain(conjunct)).cloned());
        for conjunct in conjuncts.iter().filter(|conjunct| !self.is_plain(conjunct)) {
            if self.obstacle(&admitted, conjunct).is_none() {
                admitted.push(conjunct.clone());
            }
        }
        conjuncts.into_iter().filter(|conjunct| admitted.contains(conjunct)).collect()
    }
}
