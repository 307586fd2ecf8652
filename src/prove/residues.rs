//! Cases on the remainder of a variable, for claims that divide a product or a power by a small number.

use super::goals::{Prover, extended};
use super::rewriting::substituted;
use crate::solver::Effort;
use crate::trusted::arith::{Polynomial, normalise};
use crate::trusted::kernel::{Equation, Inference, Proof, Why};
use crate::trusted::term::{Op, Set, Term};

const MAX_CASES: u32 = 16;

/// The variables that are factors of a product under `/` or `%` by a literal.
fn obstacles(normal: &Term) -> Set<Term> {
    let mut found = Set::default();
    normal.walk(&mut |part| {
        if let (Op::Div | Op::Mod, [dividend, divisor]) = (part.op(), part.args())
            && divisor.as_int().is_some()
            && Polynomial::of(part).denominator().is_one()
        {
            let dividend = Polynomial::of(dividend);
            let products = dividend.varying().iter().filter(|(own, _)| own.len() > 1 || own[0].1 > 1);
            let atoms = products.flat_map(|(own, _)| own).filter(|(atom, _)| atom.as_var().is_some());
            found.extend(atoms.map(|(atom, _)| atom.clone()));
        }
        true
    });
    found
}

fn with_residue(variable: &Term, modulus: u32, residue: u32) -> Term {
    let multiple = Term::int(modulus).times(&Term::binary(Op::Div, variable, &Term::int(modulus)));
    if residue == 0 { multiple } else { multiple.plus(&Term::int(residue)) }
}

impl Prover<'_> {
    pub(super) fn by_residues(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let formula = Term::and(facts.iter().chain([claim]).cloned());
        let all = obstacles(&normalise(&formula));
        let variable = all.first()?;
        let is_enough = |modulus: &u32| {
            let own = |residue| {
                let marker = Term::var("~", variable.sort().clone());
                let value = Term::int(*modulus).times(&marker).plus(&Term::int(residue));
                let left = obstacles(&normalise(&formula.substitute(&[(variable.clone(), value)])));
                !left.contains(&marker)
            };
            (0..*modulus).all(own)
        };
        let modulus = (2..=MAX_CASES).find(is_enough)?;
        self.residues_from(facts, claim, (variable, modulus, 0), depth)
    }

    fn residues_from(
        &self,
        facts: &[Term],
        claim: &Term,
        (variable, modulus, residue): (&Term, u32, u32),
        depth: usize,
    ) -> Option<Proof> {
        let case = |facts: &[Term]| {
            let value = with_residue(variable, modulus, residue);
            let reason = self.decide(facts, &[], &variable.equals(&value), Effort::GLANCE)?;
            let goal = substituted(facts, claim, &Equation::new(variable, &value, Why::Fact(reason)));
            Some(goal.before(self.prove(&goal.facts, &goal.equation.to, depth)?))
        };
        if residue + 1 == modulus {
            return case(facts);
        }
        let condition = Term::binary(Op::Mod, variable, &Term::int(modulus)).equals(&Term::int(residue));
        let is_known = |own: &Term| self.decide(facts, &[], own, Effort::GLANCE).is_some();
        if is_known(&condition) {
            return case(facts);
        } else if is_known(&condition.negated()) {
            return self.residues_from(facts, claim, (variable, modulus, residue + 1), depth);
        }
        let then = case(&extended(facts, &condition))?;
        let others = extended(facts, &condition.negated());
        let otherwise = self.residues_from(&others, claim, (variable, modulus, residue + 1), depth)?;
        Some(Proof::new(claim, Inference::Cases(condition, then, otherwise)))
    }
}
