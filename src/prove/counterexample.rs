//! Looking for values that break a claim. Whatever suggests them, the evaluator has the last word.

use crate::solver::{Decision, Effort, Phase, Theory, decide};
use crate::trusted::eval::{Assignment, Failure, Fuel, Sampler, Table, Value, evaluate};
use crate::trusted::term::{Int, Op, Set, Sort, Term, number};
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

/// A value for each free variable.
pub(crate) type Counterexample = Vec<(Term, Value)>;

const STEPS: u64 = 20_000;
/// Large values may use up the allowance of overruns, so they come late.
const AIMED_FROM: usize = 2_000;
const REDRAWS: usize = 20;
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
        let fuel = Fuel { steps, deadline: Some(self.theory.deadline) };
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
        for (variable, term) in assignments.iter().chain(assignments.iter().filter(|_| assignments.len() > 1))
        {
            let value = self
                .value(term, assignment)
                .filter(|value| !matches!(value, Value::Infinity | Value::NegativeInfinity));
            assignment.extend(variable.as_var().cloned().zip(value));
        }
    }

    fn sample(&self, size: i64) -> Option<Assignment> {
        let mut sampler = self.sampler.borrow_mut();
        let entry = |variable: &Term| {
            Some((variable.as_var()?.clone(), sampler.value(variable.sort(), size, self.theory.definitions)?))
        };
        self.variables().iter().map(entry).collect()
    }

    /// The hypotheses about integer variables alone, if it is costly to evaluate the others.
    fn bounds(&self, assignments: &[(Term, Term)]) -> Term {
        let is_free =
            |own: &Term| *own.sort() == Sort::Int && assignments.iter().all(|(other, _)| other != own);
        let is_bound = |own: &Term| {
            self.formula.has_fold()
                && !own.has_fold()
                && !own.has_call()
                && own.variables().iter().all(is_free)
        };
        Term::and(super::antecedents(&self.formula).iter().flat_map(Term::conjuncts).filter(is_bound))
    }

    /// Draws the variables of the bounds again until those hold, for a while.
    fn meet(&self, bounds: &Term, size: i64, assignment: &mut Assignment) {
        let variables = bounds.variables();
        for _ in 0..REDRAWS {
            if variables.is_empty() || self.value(bounds, assignment) == Some(Value::Bool(true)) {
                return;
            }
            for name in variables.iter().filter_map(Term::as_var) {
                let value = self.sampler.borrow_mut().value(&Sort::Int, size, self.theory.definitions);
                assignment.extend(value.map(|value| (name.clone(), value)));
            }
        }
    }

    pub fn at_random(&self, trials: usize) -> Option<Counterexample> {
        let assignments = if trials == 0 { return None } else { self.assignments() };
        let (allowed, bounds) = (self.overruns.get() + 4 + trials / 300, self.bounds(&assignments));
        let may_go_on = |_: &usize| self.overruns.get() < allowed && !self.theory.is_late();
        for trial in (0..if self.variables().is_empty() { 1 } else { trials }).take_while(may_go_on) {
            if trial == AIMED_FROM {
                self.sampler.borrow_mut().aim_at(&self.formula);
            }
            let size =
                [1, 2, 3, 4, 2, 6, 3, 12][trial % 8] * if trial > 200 && trial % 3 == 0 { 5 } else { 1 };
            let mut assignment = self.sample(size)?;
            if size <= 3 && trial % 2 == 0 {
                self.meet(&bounds, size, &mut assignment);
            }
            self.repair(&assignments, &mut assignment);
            if self.is_broken_by(&assignment) {
                return Some(self.shrunk(assignment, &assignments));
            }
        }
        None
    }

    /// Goes through all small values of a few integers, for a claim that fails only at rare ones.
    pub fn exhaustively(&self) -> Option<Counterexample> {
        let count = self.variables().len();
        let is_plain = self.variables().iter().all(|own| *own.sort() == Sort::Int);
        let widths = if self.formula.has_fold() { [0, 1_200, 36, 0, 0] } else { [0, 4_000, 120, 27, 11] };
        let width = *widths.get(count).filter(|_| is_plain)?;
        let (mut assignment, allowed) = (self.sample(0)?, self.overruns.get() + 6);
        let may_go_on = |_: &i64| self.overruns.get() < allowed && !self.theory.is_late();
        (0..i64::pow(width, count as u32)).take_while(may_go_on).find(|point| {
            for (place, value) in (0..).zip(assignment.values_mut()) {
                let digit = point / width.pow(place) % width;
                *value = Value::int(if digit % 2 == 0 { -digit / 2 } else { digit / 2 + 1 });
            }
            self.is_broken_by(&assignment)
        })?;
        Some(self.shrunk(assignment, &[]))
    }

    /// `model` gives variables, and applications of variables to literals, their values.
    pub fn with_model(&self, model: &[(Term, Term)]) -> Option<Counterexample> {
        let (mut assignment, literal) =
            (self.sample(0)?, |term: &Term| self.value(term, &Assignment::default()));
        for (place, value) in model {
            let (head, arguments) = place.spine();
            if let Some(own) = head
                .as_var()
                .filter(|_| self.variables().contains(head))
                .and_then(|name| assignment.get_mut(name))
            {
                *own = changed(
                    own,
                    &arguments.iter().map(literal).collect::<Option<Vec<_>>>()?,
                    literal(value)?,
                );
            }
        }
        let assignments = self.assignments();
        if !self.is_broken_by(&assignment) {
            self.repair(&assignments, &mut assignment);
            self.is_broken_by(&assignment).then_some(())?;
        }
        Some(self.shrunk(assignment, &assignments))
    }

    /// Asks the solver about the claim with its quantifiers written out over a few values.
    pub fn by_unrolling(&self, width: usize) -> Option<Counterexample> {
        let unrolled = super::unrolling::unrolled(&self.formula, width)?;
        let Decision::Model(model) = decide(self.theory, &[], &unrolled, Effort::GOAL) else { return None };
        self.with_model(&model)
    }

    fn shrunk(&self, mut assignment: Assignment, assignments: &[(Term, Term)]) -> Counterexample {
        let is_fixed = |variable: &Term| {
            assignments.iter().any(|(own, value)| own == variable && !value.mentions(variable))
        };
        let mut trials = 0;
        loop {
            let before = trials;
            let mut has_shrunk = false;
            for (place, _) in self.variables().iter().enumerate().filter(|(_, own)| !is_fixed(own)) {
                while trials < MAX_SHRINKING_TRIALS
                    && let Some(smaller) = smaller(&assignment[place])
                        .into_iter()
                        .take(MAX_SHRINKING_TRIALS - trials)
                        .find_map(|value| {
                            let mut other = assignment.clone();
                            other[place] = value;
                            self.repair(assignments, &mut other);
                            trials += 1;
                            (other[place] != assignment[place] && self.is_broken_by(&other)).then_some(other)
                        })
                {
                    (assignment, has_shrunk) = (smaller, true);
                }
            }
            if !has_shrunk || trials == before {
                return self.variables().iter().cloned().zip(assignment.into_values()).collect();
            }
        }
    }
}

/// The value, or the table with its entry at these keys changed.
fn changed(whole: &Value, keys: &[Value], part: Value) -> Value {
    let (Value::Table(table), [key, later @ ..]) = (whole, keys) else { return part };
    let mut table = (**table).clone();
    let entry = table.get(key).map_or(part.clone(), |own| changed(own, later, part));
    table.entries.insert(key.clone(), entry);
    Value::Table(Arc::new(table))
}

/// Simpler values of the same sort, the simplest first.
fn smaller(value: &Value) -> Vec<Value> {
    let with_part =
        |parts: &[Value], place: usize, part: Value| [&parts[..place], &[part], &parts[place + 1..]].concat();
    let in_parts = |parts: &[Value]| -> Vec<Vec<Value>> {
        (0..parts.len())
            .flat_map(|place| {
                smaller(&parts[place]).into_iter().map(move |part| with_part(parts, place, part))
            })
            .collect()
    };
    match value {
        Value::Bool(true) => vec![Value::Bool(false)],
        Value::Int(n) if !n.is_zero() => {
            let nearer = [Int::ZERO, Int::ONE, n / Int::from(2), number::magnitude(n), n - n.signum()];
            Set::<Int>::from_iter(nearer).into_iter().filter(|other| other != n).map(Value::Int).collect()
        }
        Value::Table(table) => {
            let edited = |edit: &dyn Fn(&mut Table)| {
                let mut other = (**table).clone();
                edit(&mut other);
                Value::Table(Arc::new(other))
            };
            let mut found =
                Vec::from_iter((table.entries.len() > 1).then(|| edited(&|table| table.entries.clear())));
            found.extend(
                table.entries.keys().rev().map(|key| edited(&|table| drop(table.entries.remove(key)))),
            );
            found.extend(
                table
                    .elsewhere
                    .iter()
                    .flat_map(smaller)
                    .map(|own| edited(&|table| table.elsewhere = Some(own.clone()))),
            );
            for (key, entry) in &table.entries {
                found.extend(
                    smaller(entry)
                        .iter()
                        .map(|own| edited(&|table| drop(table.entries.insert(key.clone(), own.clone())))),
                );
            }
            found
        }
        Value::Tuple(parts) => in_parts(parts).into_iter().map(|parts| Value::Tuple(parts.into())).collect(),
        Value::Data(constructor, parts) => {
            let is_own = |part: &&Value| matches!(part, Value::Data(other, _) if other.datatype == constructor.datatype);
            let is_plain = constructor.fields.iter().all(|field| !matches!(field, Sort::Parameter(_)));
            let inner = parts.iter().filter(is_own).filter(|_| is_plain).cloned();
            inner
                .chain(
                    in_parts(parts).into_iter().map(|parts| Value::Data(constructor.clone(), parts.into())),
                )
                .collect()
        }
        Value::Collection(kind, elements) => {
            let shorter =
                (0..elements.len()).map(|place| [&elements[..place], &elements[place + 1..]].concat());
            shorter.chain(in_parts(elements)).map(|elements| Value::collection(*kind, elements)).collect()
        }
        _ => Vec::new(),
    }
}

/// Looks for a counterexample and no proof, briefly or with `effort` at length.
pub(crate) fn refute(
    theory: &Theory,
    hypotheses: &[Term],
    claim: &Term,
    effort: usize,
) -> Option<Counterexample> {
    let refuter = Refuter::new(theory, hypotheses, claim);
    let by_solver = || match decide(theory, &[], &refuter.formula, Effort::GOAL) {
        Decision::Model(model) => refuter.with_model(&model),
        _ => None,
    };
    match effort {
        0 => refuter.at_random(24),
        _ => refuter.at_random(3_000).or_else(by_solver).or_else(|| refuter.by_unrolling(4)),
    }
}
