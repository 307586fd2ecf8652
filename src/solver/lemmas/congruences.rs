//! Lemmas that put equals for equals, which the solver otherwise knows nothing of.

use crate::solver::attempt::Attempt;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Proof, congruence_parts};
use crate::trusted::term::{Int, Map, Op, Sort, Term};

/// For terms whose operands the model makes equal, but not their values, as in `a = b ⇒ f a = f b`.
pub(crate) fn congruences(attempt: &Attempt) -> Vec<Proof> {
    let solver = &attempt.solver;
    let mut first_with = Map::default();
    let mut axioms = Vec::new();
    let mut equal_values: Map<(&Sort, Int), Vec<&Term>> = Map::default();
    for term in &solver.terms {
        if *term.op() == Op::Code {
            let class = (term.arg(0).sort(), solver.key(term).unwrap_or_default());
            equal_values.entry(class).or_default().push(term.arg(0));
            continue;
        }
        if is_decided(term) {
            continue;
        }
        let Some((op, operands)) = congruence_parts(term) else { continue };
        let Some(value) = solver.key(term) else { continue };
        // A function that is equated with no other is told apart by its text.
        let key =
            |operand: &Term| (operand.sort().clone(), solver.key(operand).ok_or_else(|| operand.clone()));
        let signature = (op, term.sort(), Vec::from_iter(operands.iter().map(key)));
        let (other, other_value) = first_with.entry(signature).or_insert((term, value.clone()));
        if *other_value != value {
            axioms.push(Axiom::Congruence((*other).clone(), term.clone()));
        }
    }
    let is_built = |term: &Term| term.op().is_builder() || matches!(term.op(), Op::Rational(_));
    for equal in equal_values.values() {
        let Some(&first) = equal.iter().find(|term| is_built(term)) else { continue };
        for &other in equal {
            if other != first {
                axioms.push(Axiom::Injection(first.clone(), other.clone()));
            }
        }
    }
    let lemmas = axioms.into_iter().filter_map(|axiom| axiom.proof(attempt.theory.definitions));
    lemmas.filter(|lemma| !attempt.has_added(&normalise(&lemma.claim))).collect()
}

/// Whether the solver has the meaning of the operator, and so needs no congruence for it.
fn is_decided(term: &Term) -> bool {
    match term.op() {
        Op::Div | Op::Mod => term.arg(1).as_int().is_some_and(|divisor| !divisor.is_zero()),
        Op::Max | Op::Min | Op::Abs | Op::Le => term.arg(0).sort().is_integral(),
        op => matches!(op, Op::Ite | Op::Indicator | Op::Eq),
    }
}
