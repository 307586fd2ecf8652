//! Formulas that hold by their form.

use super::{Inference, Proof, Termination, code};
use crate::trusted::eval::{Assignment, Fuel, evaluate};
use crate::trusted::law::Instance;
use crate::trusted::term::{Definitions, Monoid, Op, Sort, Term};
use std::sync::Arc;

const EVALUATION_STEPS: u64 = 2_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Axiom {
    /// A law's condition implies its statement.
    Law(Instance),
    /// A `∀` implies its instance at these values; an `∃` follows from its own.
    Instance(Term, Vec<Term>),
    /// Equal operands give equal results.
    Congruence(Term, Term),
    /// Terms with equal [`Op::Code`]s are equal.
    Injection(Term, Term),
    /// A call equals the body of its function, where a recursive one is known to end.
    Unfolding(Term, Option<Arc<Termination>>),
    /// A term with no free variable equals its value.
    Evaluation(Term),
}

impl Axiom {
    /// `None` if the parts do not fit. A termination proof is not checked here.
    pub fn formula(&self, definitions: &Definitions) -> Option<Term> {
        Some(match self {
            Axiom::Law(instance) => {
                instance.claims().map(|(condition, statement)| condition.implies(&statement))?
            }
            Axiom::Instance(quantifier, values) => {
                let instance = instance(quantifier, values)?;
                match quantifier.monoid()? {
                    Monoid::All => quantifier.implies(&instance),
                    _ => instance.implies(quantifier),
                }
            }
            Axiom::Congruence(left, right) => {
                let (left_op, left_parts) = congruence_parts(left)?;
                let (right_op, right_parts) = congruence_parts(right)?;
                let pairs = || left_parts.iter().zip(&right_parts);
                let is_alike = left_op == right_op
                    && left_parts.len() == right_parts.len()
                    && left.sort() == right.sort();
                if !is_alike || pairs().any(|(a, b)| a.sort() != b.sort()) {
                    return None;
                }
                Term::and(pairs().map(|(a, b)| a.equals(b))).implies(&left.equals(right))
            }
            Axiom::Injection(left, right) => {
                if left.sort() != right.sort() {
                    return None;
                }
                code(left).equals(&code(right)).implies(&left.equals(right))
            }
            Axiom::Unfolding(call, termination) => {
                let (head, arguments) = call.spine();
                match (head.op(), termination) {
                    (Op::Lambda(dummies), _) if dummies.len() == arguments.len() => {
                        call.equals(&head.arg(0).instantiate(&arguments))
                    }
                    (Op::Defined(name), None) if !definitions.is_recursive(name) => {
                        call.equals(&definitions.unfold(call)?)
                    }
                    (Op::Defined(name), Some(termination)) if termination.function == *name => {
                        let equation = call.equals(&definitions.unfold(call)?);
                        termination.domain_at(&arguments)?.implies(&equation)
                    }
                    _ => return None,
                }
            }
            Axiom::Evaluation(term) => {
                let value =
                    evaluate(term, definitions, &Assignment::default(), Fuel::steps(EVALUATION_STEPS));
                term.equals(&value.ok()?.to_term(term.sort())?)
            }
        })
    }

    pub fn proof(self, definitions: &Definitions) -> Option<Proof> {
        Some(Proof::new(&self.formula(definitions)?, Inference::Axiom(self)))
    }
}

/// `range ⇒ term` of a `∀`, or `range ∧ term` of an `∃`, at these values.
pub(super) fn instance(quantifier: &Term, values: &[Term]) -> Option<Term> {
    let dummies = quantifier.op().dummies();
    let is_same = |a: &Sort, b: &Sort| a == b || a.signature().is_some() && a.signature() == b.signature();
    let fits = dummies
        .iter()
        .zip(values)
        .all(|(dummy, value)| is_same(&dummy.sort, value.sort()) && value.is_closed());
    if !fits || dummies.len() != values.len() {
        return None;
    }
    let monoid = quantifier.monoid()?;
    let [range, term] = [0, 1].map(|index| quantifier.arg(index).instantiate(values));
    match monoid {
        Monoid::All => Some(range.implies(&term)),
        Monoid::Any => Some(Term::and([range, term])),
        _ => None,
    }
}

/// The operator and the operands of a term that binds nothing. An application counts as one operator on its
/// function and all its arguments.
pub(crate) fn congruence_parts(term: &Term) -> Option<(&Op, Vec<Term>)> {
    match term.op() {
        Op::Select => {
            let (head, mut operands) = term.spine();
            operands.push(head.clone());
            Some((term.op(), operands))
        }
        op if op.dummies().is_empty() && !term.args().is_empty() => Some((op, term.args().to_vec())),
        _ => None,
    }
}
