//! Terms that agree at every sample point, and so are worth asking the solver about.

use super::egraph::is_leaf;
use super::parts::without_operand;
use crate::engine::samples::Values;
use crate::engine::scope::Scope;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Map, Op, Set, Sort, Term};

/// Agreement at fewer points than this says too little.
const MIN_POINTS: u32 = 4;
/// An idle operand is looked for in so many parts of a term, among so many operands of each.
const MAX_PARTS: usize = 24;
const MAX_OPERANDS: usize = 12;
const WORK_OF_A_FINGERPRINT: usize = 4;

#[derive(Default)]
pub(super) struct LookAlikes {
    /// The first term that was seen to have these values at the sample points.
    firsts: Map<(Sort, Values), Term>,
}

impl LookAlikes {
    /// The literal or the first term that agrees with this one, as `a` does with `a / 2 + (a + 1) / 2`.
    pub fn partner(&mut self, scope: &Scope, term: &Term) -> Option<Term> {
        let values = fingerprint(scope, term)?;
        if !matches!(term.sort(), Sort::Int | Sort::Bool) {
            return None;
        }
        let constant = Term::int(values[scope.points.trailing_zeros() as usize]);
        if *term.sort() == Sort::Int && fingerprint(scope, &constant) == Some(values) {
            return Some(constant);
        }
        Some(self.firsts.entry((term.sort().clone(), values)).or_insert(term.clone()).clone())
    }
}

/// The values at the sample points where the facts hold, if those are enough to go by.
fn fingerprint(scope: &Scope, term: &Term) -> Option<Values> {
    let values = scope.shared.samples.values(term)?;
    if scope.points.count_ones() < MIN_POINTS {
        return None;
    }
    Some(std::array::from_fn(|point| if scope.points >> point & 1 == 1 { values[point] } else { 0 }))
}

/// Drops an operand of an inner `↑ ↓ ∧ ∨` that matters to it, but never to this term, such as `a + 1` in
/// `(((a + 1) ↓ b) + c) ↓ (a + c)`.
pub(super) fn without_idle_operand(scope: &Scope, term: &Term) -> Option<Equation> {
    let is_lattice = |part: &Term| part.op().is_lattice();
    let values = fingerprint(scope, term)?;
    if !is_lattice(term) && !matches!(term.op(), Op::Le | Op::Eq | Op::Add) {
        return None;
    }
    let mut inner = Set::default();
    for operand in term.args() {
        operand.walk(&mut |part| {
            if is_lattice(part) && inner.len() < MAX_PARTS {
                inner.insert(part.clone());
            }
            !is_leaf(part)
        });
    }
    for part in &inner {
        for place in 0..part.args().len().min(MAX_OPERANDS) {
            let candidate = term.replace(part, &without_operand(part, place));
            scope.theory.budget.spend(WORK_OF_A_FINGERPRINT);
            if fingerprint(scope, &candidate) == Some(values)
                && let Some(step) = scope.by_decision(term, &normalise(&candidate))
            {
                return Some(step);
            }
        }
    }
    None
}
