//! Skolem constants: fresh names for the values that meet an `∃` or break a `∀`.

use crate::solver::matching::Matching;
use crate::solver::quantifiers::is_universal;
use crate::trusted::kernel::{Literal, Premise};
use crate::trusted::term::{Set, Sort, Term};

const MAX_WITNESSED: usize = 200;

pub(crate) struct Skolemiser {
    /// Everything that a constant must be fresh for.
    context: Vec<Term>,
    witnessed: Set<Term>,
}

impl Skolemiser {
    pub fn new(context: Vec<Term>) -> Skolemiser {
        Skolemiser { context, witnessed: Set::default() }
    }

    /// For each quantifier that the model needs a witness of and that has none yet, the premise that names one,
    /// and its formula.
    pub fn witnesses(&mut self, justification: &[Literal], matching: &mut Matching) -> Vec<(Premise, Term)> {
        let mut found = Vec::new();
        for Literal { atom, .. } in
            justification.iter().filter(|literal| is_universal(literal) == Some(false))
        {
            if self.witnessed.len() >= MAX_WITNESSED || !self.witnessed.insert(atom.clone()) {
                continue;
            }
            let is_taken = |name: &str| {
                let probe = Term::var(name, Sort::Int);
                self.context.iter().any(|term| term.mentions(&probe))
            };
            let constants = atom.fresh_dummies(is_taken);
            self.context.extend_from_slice(&constants);
            matching.witnessed(atom, &constants);
            if let Some(formula) = Premise::witness_formula(atom, &constants) {
                found.push((Premise::Witness(atom.clone(), constants), formula));
            }
        }
        found
    }
}
