//! The ways into saturation, which keep out what is not admitted and have the kernel check the result.

use super::admission::{Admission, Obstacle};
use super::present::Operators;
use super::saturation::{Exported, Graph, Writing, saturate, saturated};
use super::scope::{Scope, Strategy};
use crate::solver::{Phase, Theory};
use crate::trusted::kernel::{Equation, check, check_equation};
use crate::trusted::term::Term;
use crate::trusted::term::limits::{Exceeded, within};

/// Past this much work only the forms that need no search are offered.
const MAX_WORK: usize = 2_000_000;

/// An equation from the term to the simplest form found, which the kernel has checked.
pub(crate) fn simplify(theory: &Theory, term: &Term, assumptions: &[Term], operators: Operators) -> Equation {
    let simplest =
        |admission: &Admission| admitted(theory, admission, term, &admission.among(assumptions), operators);
    within(theory.budget.cutoff, || with_admission(theory, simplest)).unwrap_or(Equation::reflexive(term))
}

/// The e-graph in which [`simplify`] finds its result, unless a limit is met.
pub(crate) fn explore(
    theory: &Theory,
    term: &Term,
    assumptions: &[Term],
    operators: Operators,
) -> Result<Exported, Exceeded> {
    let graph = |admission: &Admission| {
        let assumptions = admission.among(assumptions);
        if admission.obstacle(&assumptions, term).is_some() {
            return Graph::new(term);
        }
        let scope = Scope::new(theory, &assumptions, Strategy::default());
        let (graph, _) = saturated(&scope, &Writing::new(term, operators), term);
        graph
    };
    within(theory.budget.cutoff, || with_admission(theory, graph).exported(term))
}

fn with_admission<T>(theory: &Theory, work: impl FnOnce(&Admission) -> T) -> T {
    let proves = |facts: &[Term], claim: &Term| {
        let proof = Scope::new(theory, facts, Strategy::default()).prove_condition(claim);
        proof.is_some_and(|proof| check(&proof, claim, facts, theory.definitions).is_ok())
    };
    theory.budget.allowing(MAX_WORK, || work(&Admission::new(theory, &proves)))
}

/// What cannot be reasoned about stays as it is, and only its operands are simplified.
fn admitted(
    theory: &Theory,
    admission: &Admission,
    term: &Term,
    assumptions: &[Term],
    operators: Operators,
) -> Equation {
    match admission.obstacle(assumptions, term) {
        None => {
            let equation = checked(theory, term, assumptions, operators);
            // The result may have a cast outside the guard that made it safe.
            if admission.obstacle(assumptions, &equation.to).is_none() {
                equation
            } else {
                Equation::reflexive(term)
            }
        }
        Some(Obstacle::Cast(_) | Obstacle::Endless) if term.op().dummies().is_empty() => {
            let mut equation = Equation::reflexive(term);
            for (index, operand) in term.args().iter().enumerate() {
                let inner = admitted(theory, admission, operand, assumptions, operators);
                let step = Equation::within(&equation.to, index, Vec::new(), inner);
                equation = equation.then(step);
            }
            equation
        }
        Some(_) => Equation::reflexive(term),
    }
}

fn checked(theory: &Theory, term: &Term, assumptions: &[Term], operators: Operators) -> Equation {
    let scope = Scope::new(theory, assumptions, Strategy::default());
    let equation = saturate(&scope, &Writing::new(term, operators), term);
    let verify = || check_equation(&equation, assumptions, theory.definitions);
    match theory.statistics.timed(Phase::Checking, verify) {
        Ok(()) => equation,
        Err(failure) => {
            debug_assert!(false, "{failure}, simplifying {term} to {}", equation.to);
            Equation::reflexive(term)
        }
    }
}
