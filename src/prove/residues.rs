//! Cases on the remainder of a variable, for claims that divide a product or a power by a small number.

use super::elimination::substituted;
use super::goals::{Goal, Prover, extended};
use crate::solver::Effort;
use crate::trusted::arith::{Polynomial, normalise};
use crate::trusted::kernel::{Equation, Inference, Proof, Why};
use crate::trusted::term::{Op, Set, Term};

const MAX_CASES: u32 = 16;

/// The variables that are factors of a product under `/` or `%` by a literal.
fn obstacles(formula: &Term) -> Set<Term> {
    let mut found = Set::default();
    normalise(formula).walk(&mut |part| {
        if let (Op::Div | Op::Mod, [dividend, divisor]) = (part.op(), part.args())
            && divisor.as_int().is_some()
            && Polynomial::of(part).denominator().is_one()
        {
            for (monomial, _) in Polynomial::of(dividend).varying() {
                if monomial.len() > 1 || monomial[0].1 > 1 {
                    found.extend(
                        monomial.iter().map(|(atom, _)| atom).filter(|atom| atom.as_var().is_some()).cloned(),
                    );
                }
            }
        }
        true
    });
    found
}

pub(super) fn applies(_: &Prover, goal: Goal) -> bool {
    !obstacles(&goal.formula()).is_empty()
}

/// `(n * n) % 4 ≤ 1`, for `n` is `2 * k` or `2 * k + 1`.
pub(super) fn by_residues(prover: &Prover, goal: Goal) -> Option<Proof> {
    let formula = goal.formula();
    let variable = obstacles(&formula).into_iter().next()?;
    let quotient = Term::var("~", variable.sort().clone());
    let removes_obstacle = |modulus: u32, residue: u32| {
        let value = Term::int(modulus).times(&quotient).plus(&Term::int(residue));
        !obstacles(&formula.substitute(&[(variable.clone(), value)])).contains(&quotient)
    };
    let modulus =
        (2..=MAX_CASES).find(|modulus| (0..*modulus).all(|residue| removes_obstacle(*modulus, residue)))?;
    Residues { prover, variable, modulus }.from(0, goal)
}

struct Residues<'p, 'a> {
    prover: &'p Prover<'a>,
    variable: Term,
    modulus: u32,
}

impl Residues<'_, '_> {
    /// The facts rule out all smaller residues.
    fn from(&self, residue: u32, goal: Goal) -> Option<Proof> {
        if residue + 1 == self.modulus {
            return self.case(residue, goal);
        }
        let remainder = Term::binary(Op::Mod, &self.variable, &Term::int(self.modulus));
        let condition = remainder.equals(&Term::int(residue));
        let is_known = |claim: &Term| self.prover.decide(goal.facts, &[], claim, Effort::GLANCE).is_some();
        if is_known(&condition) {
            return self.case(residue, goal);
        }
        if is_known(&condition.negated()) {
            return self.from(residue + 1, goal);
        }
        let then = self.case(residue, Goal { facts: &extended(goal.facts, &condition), ..goal })?;
        let otherwise =
            self.from(residue + 1, Goal { facts: &extended(goal.facts, &condition.negated()), ..goal })?;
        Some(Proof::new(goal.claim, Inference::Cases(condition, then, otherwise)))
    }

    /// The facts say that the variable has this residue.
    fn case(&self, residue: u32, goal: Goal) -> Option<Proof> {
        let modulus = Term::int(self.modulus);
        let multiple = modulus.times(&Term::binary(Op::Div, &self.variable, &modulus));
        let value = if residue == 0 { multiple } else { multiple.plus(&Term::int(residue)) };
        let reason = self.prover.decide(goal.facts, &[], &self.variable.equals(&value), Effort::GLANCE)?;
        let substitution = Equation::new(&self.variable, &value, Why::Fact(reason));
        let elimination = substituted(goal.facts, goal.claim, &substitution);
        Some(elimination.before(self.prover.prove(elimination.goal(goal.depth))?))
    }
}
