//! Reading and using equations, with no regard to a scope.

use crate::trusted::arith::{Polynomial, difference};
use crate::trusted::kernel::{Equation, Why};
use crate::trusted::term::{Int, Sort, Term, number};

/// The ways to read a normal equation as `atom = value`.
pub(crate) fn solutions(equation: &Term) -> Vec<(Term, Term)> {
    let [left, right] = equation.args() else { return Vec::new() };
    if *left.sort() != Sort::Int || *right.sort() != Sort::Int {
        return vec![(left.clone(), right.clone()), (right.clone(), left.clone())];
    }
    let gap = difference(equation);
    let mut found = Vec::new();
    for (monomial, coefficient) in gap.varying() {
        if number::magnitude(coefficient).is_one() {
            let atom = Polynomial::new(vec![(monomial.clone(), Int::ONE)]);
            found.push((atom.to_int_term(), atom.minus(&gap.clone().scaled(coefficient)).to_int_term()));
        }
    }
    found
}

/// `whole` with every occurrence of one side of the equation replaced by the other.
pub(crate) fn replacing(whole: &Term, inner: Equation) -> Equation {
    Equation::new(whole, &whole.replace(&inner.from, &inner.to), Why::Replacement(inner))
}
