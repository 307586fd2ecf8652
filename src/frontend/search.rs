//! Simplifying and proving an expression within what its notation can say and run.

use super::dialect::{Dialect, Reading};
use crate::backend::plan;
use crate::engine;
use crate::notation::functional::{is_local, names_a_local};
use crate::prove::{self, Theory, Verdict};
use crate::source::Source;
use crate::trusted::kernel::Equation;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Op, Term};

pub(crate) const CONTRADICTORY: &str =
    "warning: the hypotheses contradict one another, so everything follows from them";

/// The work on one expression.
pub(crate) struct Search<'a> {
    pub dialect: &'a dyn Dialect,
    pub reading: &'a Reading,
    pub theory: Theory<'a>,
}

impl Search<'_> {
    pub fn prove(&self) -> Verdict {
        let Reading { term: claim, assumptions, .. } = self.reading;
        match prove::prove(&self.theory, assumptions, claim) {
            Verdict::Refuted { values, carriers } if self.dialect.is_sequential() => {
                let values = plan::runnable_counterexample(&self.theory, assumptions, claim, values);
                Verdict::Refuted { values, carriers }
            }
            verdict => verdict,
        }
    }

    /// Whether a brief search finds that the hypotheses and the antecedents of the claim cannot all hold.
    pub fn is_vacuous(&self) -> bool {
        let premises = [self.reading.assumptions.clone(), prove::antecedents(&self.reading.term)].concat();
        prove::are_contradictory(&self.theory, &premises)
    }

    pub fn simplify(&self) -> Equation {
        let (dialect, theory) = (self.dialect, &self.theory);
        let Reading { term, assumptions, .. } = self.reading;
        let shows_internals = |term: &Term| term.any(&mut |part| dialect.is_internal(part));
        let operators = dialect.operators();
        let mut equation = engine::simplify(theory, term, assumptions, operators);
        if shows_internals(&equation.to) {
            let mut closed = theory.definitions.clone();
            closed.functions.retain(|_, definition| !shows_internals(&definition.value));
            equation = engine::simplify(&theory.with_definitions(&closed), term, assumptions, operators);
            if names_a_local(&equation.to) {
                return Equation::reflexive(term);
            }
        }
        if dialect.is_sequential() {
            return plan::with_same_faults(theory, assumptions, equation);
        }
        let faults_anew = || dialect.faults_anew(term, &equation.to, assumptions);
        if !equation.is_idle() && within(theory.budget.cutoff, faults_anew).unwrap_or(false) {
            return Equation::reflexive(term);
        }
        equation
    }

    /// The simplest form, and a text of it that means the checked term when it is read again in the place of
    /// `source`. Where the printed text does not, the result is the expression as it was written.
    pub fn simplify_in_place(&self, source: &Source, hypotheses: &[Source]) -> (Equation, String) {
        let equation = self.simplify();
        // Only the source has the definitions of its local functions.
        if !names_a_local(&equation.to) {
            let text = self.dialect.print_result(&equation.to, source, hypotheses);
            if text == source.text.trim() {
                return (equation, text);
            }
            if let Some(read) = self.dialect.read_back(&text, source, &self.reading.term, hypotheses)
                && self.are_equal(&read, &equation.to)
                && self.dialect.keeps_effects(&self.theory, &text, source, hypotheses)
            {
                return (equation, text);
            }
        }
        (Equation::reflexive(&self.reading.term), source.text.trim().into())
    }

    /// A notation may reach the same value by other operators, so the two need only be proved equal.
    fn are_equal(&self, read: &Term, printed: &Term) -> bool {
        // What has no name in the notation is read as a new variable, which a branch that is never taken may hide.
        if !read.variables().iter().all(|variable| printed.mentions(variable)) {
            return false;
        }
        if read.reads_as(printed) {
            return true;
        }
        // A second reading numbers its local functions and its instances afresh, so a name may mean another here.
        let mut is_renumbered = |part: &Term| match part.op() {
            Op::Defined(name) if let Some(known) = self.reading.definitions.functions.get(name) => {
                is_local(part) || !known.value.sort().accepts(part.sort(), &mut Vec::new())
            }
            _ => false,
        };
        if read.any(&mut is_renumbered) {
            return false;
        }
        if !read.sort().includes(printed.sort()) && !printed.sort().includes(read.sort()) {
            return false;
        }
        prove::prove(&self.theory, &self.reading.assumptions, &read.equals(printed)).is_proved()
    }
}
