//! Looking for values that break a claim. Whatever suggests them, the evaluator has the last word.

use super::shrinking::smaller;
use crate::laws::Sampler;
use crate::solver::{Decision, Effort, Phase, Theory, decide};
use crate::trusted::eval::{Assignment, Failure, Fuel, Value, evaluate};
use crate::trusted::term::{Op, Set, Sort, Term};
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

/// A value for each free variable.
pub(crate) type Counterexample = Vec<(Term, Value)>;

/// How long to look for a counterexample, where no proof is sought beside it.
#[derive(Clone, Copy)]
pub(crate) enum Thoroughness {
    Brief,
    Long,
}

const STEPS: u64 = 20_000;
/// Large values may use up the allowance of overruns, so they come late.
const AIMED_FROM: usize = 2_000;
const MAX_SHRINKING_TRIALS: usize = 400;

pub(super) struct Refuter<'a> {
    theory: &'a Theory<'a>,
    /// The hypotheses imply the claim.
    formula: Term,
    variables: OnceCell<Set<Term>>,
    sampler: RefCell<Sampler>,
    /// How many evaluations have run out of steps.
    overruns: Cell<usize>,
}

impl<'a> Refuter<'a> {
    pub fn new(theory: &'a Theory<'a>, hypotheses: &[Term], claim: &Term) -> Refuter<'a> {
        let formula = hypotheses.iter().rfold(claim.clone(), |rest, hypothesis| hypothesis.implies(&rest));
        Refuter {
            theory,
            formula,
            variables: OnceCell::new(),
            sampler: RefCell::new(Sampler::new(7)),
            overruns: Cell::new(0),
        }
    }

    fn variables(&self) -> &Set<Term> {
        self.variables.get_or_init(|| self.formula.variables())
    }

    fn value(&self, term: &Term, assignment: &Assignment) -> Option<Value> {
        // A quantifier goes through the changes of an array again for each value of its dummy.
        let repeats = self.formula.has_fold() && self.formula.has_features(Op::Store.features());
        let steps = STEPS + if repeats { 256 } else { 8 } * self.formula.size() as u64;
        let fuel = Fuel { steps, deadline: Some(self.theory.budget.deadline) };
        let value = self
            .theory
            .statistics
            .timed(Phase::Refuting, || evaluate(term, self.theory.definitions, assignment, fuel));
        self.overruns.set(self.overruns.get() + usize::from(matches!(value, Err(Failure::Limit(_)))));
        value.ok()
    }

    fn is_broken_by(&self, assignment: &Assignment) -> bool {
        self.value(&self.formula, assignment) == Some(Value::Bool(false))
    }

    fn assignments(&self) -> Vec<(Term, Term)> {
        super::determined::assignments(&super::antecedents(&self.formula))
    }

    fn repair(&self, assignments: &[(Term, Term)], assignment: &mut Assignment) {
        // One assignment may use a variable that a later one sets.
        for _ in 0..assignments.len().min(2) {
            for (variable, term) in assignments {
                if let (Some(name), Some(value)) = (variable.as_var(), self.value(term, assignment))
                    && !matches!(value, Value::Infinity | Value::NegativeInfinity)
                {
                    assignment.insert(name.clone(), value);
                }
            }
        }
    }

    fn sample(&self, size: i64) -> Option<Assignment> {
        let mut sampler = self.sampler.borrow_mut();
        let entry = |variable: &Term| {
            Some((variable.as_var()?.clone(), sampler.value(variable.sort(), size, self.theory.definitions)?))
        };
        self.variables().iter().map(entry).collect()
    }

    /// Whether the time is up, or so many evaluations have run out of steps.
    fn must_stop(&self, allowed_overruns: usize) -> bool {
        self.overruns.get() >= allowed_overruns || self.theory.budget.is_late()
    }

    pub fn at_random(&self, trials: usize) -> Option<Counterexample> {
        let assignments = self.assignments();
        let allowed_overruns = self.overruns.get() + 4 + trials / 300;
        let trials = if self.variables().is_empty() { 1 } else { trials };
        for trial in 0..trials {
            if self.must_stop(allowed_overruns) {
                break;
            }
            if trial == AIMED_FROM {
                self.sampler.borrow_mut().aim_at(&self.formula);
            }
            let size =
                [1, 2, 3, 4, 2, 6, 3, 12][trial % 8] * if trial > 200 && trial % 3 == 0 { 5 } else { 1 };
            let mut assignment = self.sample(size)?;
            self.repair(&assignments, &mut assignment);
            if self.is_broken_by(&assignment) {
                return Some(self.shrunk(assignment, &assignments));
            }
        }
        None
    }

    /// Goes through all small values of a few integers, for a claim that fails only at rare ones, as
    /// `n * n ≠ 1369` does.
    pub fn exhaustively(&self) -> Option<Counterexample> {
        if self.variables().iter().any(|variable| *variable.sort() != Sort::Int) {
            return None;
        }
        let count = self.variables().len();
        // How many values each variable takes, by the number of variables.
        let widths = if self.formula.has_fold() { [0, 1_200, 36, 0, 0] } else { [0, 4_000, 120, 27, 11] };
        let width: i64 = *widths.get(count)?;
        let (mut assignment, allowed_overruns) = (self.sample(0)?, self.overruns.get() + 6);
        for point in 0..width.pow(count as u32) {
            if self.must_stop(allowed_overruns) {
                break;
            }
            for (place, value) in (0..).zip(assignment.values_mut()) {
                let digit = point / width.pow(place) % width;
                *value = Value::int(if digit % 2 == 0 { -digit / 2 } else { digit / 2 + 1 });
            }
            if self.is_broken_by(&assignment) {
                return Some(self.shrunk(assignment, &[]));
            }
        }
        None
    }

    /// `model` gives variables, and applications of variables to literals, their values.
    pub fn with_model(&self, model: &[(Term, Term)]) -> Option<Counterexample> {
        let mut assignment = self.sample(0)?;
        let literal = |term: &Term| self.value(term, &Assignment::default());
        for (place, value) in model {
            let (head, arguments) = place.spine();
            if self.variables().contains(head)
                && let Some(whole) = head.as_var().and_then(|name| assignment.get_mut(name))
            {
                let keys: Vec<Value> = arguments.iter().map(literal).collect::<Option<_>>()?;
                *whole = changed(whole, &keys, literal(value)?);
            }
        }
        let assignments = self.assignments();
        if !self.is_broken_by(&assignment) {
            self.repair(&assignments, &mut assignment);
            if !self.is_broken_by(&assignment) {
                return None;
            }
        }
        Some(self.shrunk(assignment, &assignments))
    }

    /// Asks the solver about the claim with its quantifiers written out over a few values.
    pub fn by_unrolling(&self, width: usize) -> Option<Counterexample> {
        self.by_the_solver(&super::unrolling::unrolled(&self.formula, width)?)
    }

    fn by_the_solver(&self, formula: &Term) -> Option<Counterexample> {
        let Decision::Model(model) = decide(self.theory, &[], formula, Effort::GOAL) else { return None };
        self.with_model(&model)
    }

    fn shrunk(&self, mut assignment: Assignment, assignments: &[(Term, Term)]) -> Counterexample {
        let is_fixed = |variable: &Term| {
            assignments.iter().any(|(fixed, value)| fixed == variable && !value.mentions(variable))
        };
        let mut trials_left = MAX_SHRINKING_TRIALS;
        let mut has_shrunk = true;
        while has_shrunk {
            has_shrunk = false;
            for (place, _) in self.variables().iter().enumerate().filter(|(_, variable)| !is_fixed(variable))
            {
                while let Some(smaller) = self.smaller_at(place, &assignment, assignments, &mut trials_left) {
                    (assignment, has_shrunk) = (smaller, true);
                }
            }
        }
        self.variables().iter().cloned().zip(assignment.into_values()).collect()
    }

    /// A counterexample like this one, with a simpler value in one place.
    fn smaller_at(
        &self,
        place: usize,
        assignment: &Assignment,
        assignments: &[(Term, Term)],
        trials_left: &mut usize,
    ) -> Option<Assignment> {
        if *trials_left == 0 {
            return None;
        }
        for value in smaller(&assignment[place]) {
            *trials_left = trials_left.checked_sub(1)?;
            let mut other = assignment.clone();
            other[place] = value;
            self.repair(assignments, &mut other);
            if other[place] != assignment[place] && self.is_broken_by(&other) {
                return Some(other);
            }
        }
        None
    }
}

/// The value, or the table with its entry at these keys changed.
fn changed(whole: &Value, keys: &[Value], part: Value) -> Value {
    let (Value::Table(table), [key, later @ ..]) = (whole, keys) else { return part };
    let mut table = (**table).clone();
    let entry = match table.get(key) {
        Some(inner) => changed(inner, later, part),
        None => part,
    };
    table.entries.insert(key.clone(), entry);
    Value::Table(Arc::new(table))
}

pub(super) fn find(
    theory: &Theory,
    hypotheses: &[Term],
    claim: &Term,
    thoroughness: Thoroughness,
) -> Option<Counterexample> {
    let refuter = Refuter::new(theory, hypotheses, claim);
    match thoroughness {
        Thoroughness::Brief => refuter.at_random(24),
        Thoroughness::Long => refuter
            .at_random(theory.budget.scaled(3_000))
            .or_else(|| refuter.by_the_solver(&refuter.formula))
            .or_else(|| refuter.by_unrolling(4)),
    }
}
