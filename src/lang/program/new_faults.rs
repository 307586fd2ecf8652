//! Whether a simpler expression faults where the one that was written has a value.
//!
//! To the laws every operator is total, so `⟨ Σ i : 0 ≤ i < n : a / b ⟩` equals `(n ↑ 0) * (a / b)`. Yet for `n = 0`
//! and `b = 0` only the first can be evaluated.

use super::Context;
use crate::laws::Sampler;
use crate::trusted::eval::{Assignment, Failure, Fuel, Value, evaluate};
use crate::trusted::term::{Int, Op, Term};

const TRIALS: i64 = 160;
const STEPS: u64 = 20_000;

impl Context {
    /// Whether small values are found, which meet the assumptions, at which only `simpler` faults.
    pub fn faults_anew(&self, written: &Term, simpler: &Term, assumptions: &[Term]) -> bool {
        let mut is_partial = |part: &Term| match part.op() {
            Op::Div | Op::Mod => part.arg(1).as_int().is_none_or(Int::is_zero),
            Op::Pow => part.arg(1).as_int().is_none(),
            Op::Var(name) => !self.intervals_of_name(name).is_empty(),
            Op::Defined(_) => true,
            _ => false,
        };
        // With no range and no test, all that is written is evaluated.
        let mut may_skip = |part: &Term| {
            part.op().is_junction()
                || matches!(part.op(), Op::Fold(..) | Op::Ite | Op::Implies | Op::Defined(_))
        };
        if !simpler.any(&mut is_partial) || !written.any(&mut may_skip) {
            return false;
        }
        let (definitions, assumed) = (&self.vocabulary.definitions, Term::and(assumptions.iter().cloned()));
        let mut variables = Term::new(Op::Tuple, [written, simpler, &assumed].map(Term::clone)).variables();
        for declared in variables.clone().iter().filter_map(|variable| self.declaration(variable)) {
            let ends = declared.of_type.intervals.iter().flat_map(|interval| &interval.ends);
            variables.extend(ends.flat_map(|(end, _)| end.variables()));
        }
        let mut sampler = Sampler::new(5);
        for trial in 0..TRIALS {
            let entry = |variable: &Term| {
                Some((
                    variable.as_var()?.clone(),
                    sampler.value(variable.sort(), 1 + trial % 4, definitions)?,
                ))
            };
            let Some(state) = variables.iter().map(entry).collect::<Option<Assignment>>() else { continue };
            let state = self.within_bounds(&state);
            let value = |term: &Term| evaluate(term, definitions, &state, Fuel::steps(STEPS));
            match value(simpler) {
                Err(Failure::Undefined(_))
                    if value(written).is_ok() && value(&assumed) == Ok(Value::Bool(true)) =>
                {
                    return true;
                }
                // Further trials would take as long, and show as little.
                Err(Failure::Limit(_)) => return false,
                _ => {}
            }
        }
        false
    }
}
