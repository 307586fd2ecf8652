//! Instances of the laws and definitions whose triggers fit terms of the solver.

use crate::laws::Usage;
use crate::solver::Theory;
use crate::solver::attempt::Attempt;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::Proof;
use crate::trusted::term::Term;

#[derive(Default)]
pub(crate) struct Triggered {
    /// Those that have not been added, each with its normal claim.
    pending: Vec<(Term, Proof)>,
    /// How many terms have been looked at.
    examined: usize,
}

impl Triggered {
    /// The instances that the model does not yet make true.
    pub fn lemmas(&mut self, attempt: &Attempt) -> Vec<Proof> {
        let is_variable = |term: &Term| term.args().is_empty() && term.as_var().is_some();
        let terms = Vec::from_iter(attempt.solver.terms.iter().filter(|term| !is_variable(term)).cloned());
        if terms.len() > self.examined {
            let found = self.new_instances(attempt.theory, &terms);
            self.pending.extend(found.into_iter().map(|lemma| (normalise(&lemma.claim), lemma)));
        }
        self.examined = terms.len();
        self.pending.retain(|(claim, _)| !attempt.has_added(claim));
        let unmet = self.pending.iter().filter(|(claim, _)| attempt.solver.truth(claim) != Some(true));
        unmet.map(|(_, lemma)| lemma.clone()).collect()
    }

    /// Those with a trigger among the terms that have not been looked at.
    fn new_instances(&self, theory: &Theory, terms: &[Term]) -> Vec<Proof> {
        let mut found = Vec::new();
        for (place, term) in terms.iter().enumerate() {
            let is_new = place >= self.examined;
            if is_new {
                found.extend(theory.unfolding(term));
            }
            let partners = if is_new { terms } else { &terms[self.examined..] };
            for rule in theory.laws.rules(Usage::Lemma, term) {
                if is_new || rule.patterns.len() > 1 {
                    let instances = rule.triggered(term, partners);
                    found
                        .extend(instances.into_iter().filter_map(|instance| theory.instance_lemma(instance)));
                }
            }
        }
        found
    }
}
