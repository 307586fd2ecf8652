//! Which methods a proof came from. Many that succeed on the way end up in no proof, so the proof itself is searched.

use super::methods::{METHODS, NORMAL_FORM, method_names};
use crate::trusted::kernel::{Equation, Inference, Premise, Proof, Why};
use crate::trusted::term::Set;
use std::sync::Arc;

/// Each proof that a method gave, with the method's place in the table.
#[derive(Default)]
pub(super) struct Credits(Vec<(Arc<Inference>, usize)>);

impl Credits {
    pub fn of(proof: &Proof, method: usize) -> Credits {
        Credits(vec![(proof.by.clone(), method)])
    }

    pub fn add(&mut self, proof: &Proof, method: usize) {
        self.0.push((proof.by.clone(), method));
    }

    pub fn for_proof(&self, proof: &Proof) -> Vec<&'static str> {
        let mut steps = Steps::default();
        steps.proof(proof);
        let used = self.0.iter().filter(|(step, _)| steps.inferences.contains(&Arc::as_ptr(step)));
        let used = Set::from_iter(used.map(|(_, method)| METHODS[*method].name));
        match used.len() {
            0 => vec![NORMAL_FORM],
            1 => Vec::from_iter(used),
            _ => method_names().into_iter().filter(|name| used.contains(name)).collect(),
        }
    }
}

/// The addresses of the steps of a proof, which may be shared many times.
#[derive(Default)]
struct Steps {
    inferences: Set<*const Inference>,
    reasons: Set<*const Why>,
}

impl Steps {
    fn proof(&mut self, proof: &Proof) {
        if !self.inferences.insert(Arc::as_ptr(&proof.by)) {
            return;
        }
        match &*proof.by {
            Inference::Known | Inference::Axiom(_) => {}
            Inference::Calculation(equation, rest) => {
                self.equation(equation);
                self.proof(rest);
            }
            Inference::Assume(_, body) | Inference::Generalise(_, body) | Inference::Descent { body, .. } => {
                self.proof(body)
            }
            Inference::Conjuncts(parts) => parts.iter().for_each(|part| self.proof(part)),
            Inference::Cases(_, first, second)
            | Inference::Have(first, second)
            | Inference::Detachment(first, second)
            | Inference::Induction { base: first, step: second, .. } => {
                self.proof(first);
                self.proof(second);
            }
            Inference::Structural { cases, .. } => cases.iter().for_each(|(_, case)| self.proof(case)),
            Inference::Refutation(refutation) => {
                for premise in &refutation.premises {
                    if let Premise::Lemma(lemma) = premise {
                        self.proof(lemma);
                    }
                }
            }
        }
    }

    fn equation(&mut self, equation: &Equation) {
        if !self.reasons.insert(Arc::as_ptr(&equation.why)) {
            return;
        }
        match &*equation.why {
            Why::Normal => {}
            Why::Chain(links) => links.iter().for_each(|link| self.equation(link)),
            Why::Symmetry(inner) | Why::Operand { inner, .. } | Why::Replacement(inner) => {
                self.equation(inner)
            }
            Why::Law { condition: proof, .. } | Why::Fact(proof) => self.proof(proof),
        }
    }
}
