//! Shortening a polynomial by multiples of the equations that are assumed.

use super::Scope;
use crate::trusted::arith::{Polynomial, difference};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Op, Sort, Term};

const MAX_SUMMANDS: usize = 12;

impl Scope<'_> {
    /// Under `y = 2 * n + 1`, the sum `x + 2 * n + 1` is `x + y`, though no atom of it can be replaced.
    pub(super) fn by_assumed_equations(&self, sum: &Term) -> Vec<Equation> {
        if *sum.op() != Op::Add || *sum.sort() != Sort::Int || sum.args().len() > MAX_SUMMANDS {
            return Vec::new();
        }
        let (own, mut found) = (Polynomial::of(sum), Vec::new());
        for gap in
            self.facts.iter().filter(|fact| *fact.op() == Op::Eq && fact.compares_integers()).map(difference)
        {
            for (monomial, step) in gap.varying() {
                let coefficient = own.coefficient(monomial);
                if coefficient.is_zero() || !(&coefficient % step).is_zero() {
                    continue;
                }
                let shorter = own.minus(&gap.clone().scaled(&(coefficient / step))).to_int_term();
                found
                    .extend((shorter.size() < sum.size()).then(|| self.by_decision(sum, &shorter)).flatten());
            }
        }
        found
    }
}
