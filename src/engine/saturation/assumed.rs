//! Shortening a polynomial by multiples of the equations that are assumed.

use crate::engine::scope::Scope;
use crate::trusted::arith::{Polynomial, difference};
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Op, Sort, Term};

const MAX_SUMMANDS: usize = 12;

/// Under `y = 2 * n + 1`, the sum `x + 2 * n + 1` is `x + y`, though no atom of it can be replaced.
pub(super) fn by_assumed_equations(scope: &Scope, sum: &Term) -> Vec<Equation> {
    if *sum.op() != Op::Add || *sum.sort() != Sort::Int || sum.args().len() > MAX_SUMMANDS {
        return Vec::new();
    }
    let polynomial = Polynomial::of(sum);
    let equations = scope.facts.iter().filter(|fact| *fact.op() == Op::Eq && fact.compares_integers());
    let mut found = Vec::new();
    for gap in equations.map(difference) {
        for (monomial, step) in gap.varying() {
            let coefficient = polynomial.coefficient(monomial);
            if coefficient.is_zero() || !(&coefficient % step).is_zero() {
                continue;
            }
            let shorter = polynomial.minus(&gap.clone().scaled(&(coefficient / step))).to_int_term();
            if shorter.size() < sum.size() {
                found.extend(scope.by_decision(sum, &shorter));
            }
        }
    }
    found
}
