//! The evaluator: the one meaning of each operator.
//!
//! An operation about whose value nothing is known, such as `1 / 0`, gives [`Failure::Undefined`]. So a
//! value that does come out is the term's value whatever those operations are taken to be.

mod enumerable;
pub(crate) mod operators;
pub(crate) mod primitives;
mod quantifier;
mod range;
mod value;

pub(crate) use enumerable::bounds_for_visiting;
pub(crate) use value::{Float, Table, Value};

use crate::trusted::term::{Definitions, Map, Name, Op, Primitive, Term, limits, number};
use std::sync::Arc;
use std::time::Instant;
use value::Closure;

/// The values of free variables.
pub(crate) type Assignment = Map<Name, Value>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The value is not known; in running code this is a fault.
    Undefined(String),
    /// Evaluation was cut short; the text names the limit.
    Limit(&'static str),
}

pub(crate) type Outcome = Result<Value, Failure>;

fn undefined<T>(reason: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Undefined(reason.into()))
}

/// How much work an evaluation may do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fuel {
    pub steps: u64,
    pub deadline: Option<Instant>,
}

impl Fuel {
    pub fn steps(steps: u64) -> Fuel {
        Fuel { steps, deadline: None }
    }
}

/// The value of `term`. `∧ ∨ ⇒ ∀ ∃` have a value as soon as one operand decides them, whichever it is.
pub(crate) fn evaluate(
    term: &Term,
    definitions: &Definitions,
    assignment: &Assignment,
    fuel: Fuel,
) -> Outcome {
    Machine { definitions, assignment, stack: Vec::new(), fuel, calls: 0, is_code: false }.value(term)
}

/// The value of running code, in which the first fault from the left ends the evaluation.
pub(crate) fn evaluate_code(
    term: &Term,
    definitions: &Definitions,
    assignment: &Assignment,
    fuel: Fuel,
) -> Outcome {
    Machine { definitions, assignment, stack: Vec::new(), fuel, calls: 0, is_code: true }.value(term)
}

pub(crate) const OUT_OF_STEPS: &str = "the limit on evaluation steps";
const MAX_CALL_DEPTH: usize = 100_000;
const SPARE_STACK: usize = 1 << 20;
/// In bits.
const LONG_NUMBER: usize = 10_000;

struct Machine<'a> {
    definitions: &'a Definitions,
    assignment: &'a Assignment,
    /// The values of the dummies in scope, innermost last.
    stack: Vec<Value>,
    fuel: Fuel,
    calls: usize,
    is_code: bool,
}

impl Machine<'_> {
    fn value(&mut self, term: &Term) -> Outcome {
        self.spend()?;
        match term.op() {
            Op::Var(name) => match self.assignment.get(name) {
                Some(value) => Ok(value.clone()),
                None => undefined(format!("{name} has no value")),
            },
            Op::Bound(index) => Ok(self.stack[self.stack.len() - 1 - *index as usize].clone()),
            Op::Defined(name) => match self.definitions.functions.get(name) {
                Some(definition) => self.call(&definition.value, Vec::new()),
                None => undefined(format!("{name} has no definition")),
            },
            Op::And => self.decided_by(false, term.args().iter().map(|arg| (arg, true))),
            Op::Or => self.decided_by(true, term.args().iter().map(|arg| (arg, true))),
            Op::Implies => self.decided_by(true, [(term.arg(0), false), (term.arg(1), true)]),
            Op::Ite => {
                let branch = if self.truth(term.arg(0))? { 1 } else { 2 };
                self.value(term.arg(branch))
            }
            Op::Fold(monoid, _) => self.fold(monoid, term),
            Op::Over(monoid) => self.over(monoid, term),
            Op::Primitive(Primitive::Attempt) => self.value(term.arg(1)),
            Op::Lambda(dummies) => {
                let closure =
                    Closure { lambda: term.clone(), stack: self.stack.clone(), missing: dummies.len() };
                Ok(Value::Closure(Arc::new(closure)))
            }
            Op::Select => {
                let (function, argument) = (self.value(term.arg(0))?, self.value(term.arg(1))?);
                self.apply(function, argument)
            }
            // A table that nothing else holds is changed in place, or a chain of changes would be quadratic.
            Op::Store => {
                let function = self.value(term.arg(0))?;
                let (index, value) = (self.value(term.arg(1))?, self.value(term.arg(2))?);
                let Value::Table(mut table) = function else {
                    return Ok(Closure::overriding(term, [function, index, value]));
                };
                Arc::make_mut(&mut table).entries.insert(index, value);
                Ok(Value::Table(table))
            }
            _ => {
                // Collecting one or two operands would cost more than most operations do.
                let value = match term.args() {
                    [] => operators::apply(term, &[]),
                    [a] => operators::apply(term, &[self.value(a)?]),
                    [a, b] => operators::apply(term, &[self.value(a)?, self.value(b)?]),
                    many => {
                        let operands: Result<Vec<_>, _> = many.iter().map(|arg| self.value(arg)).collect();
                        operators::apply(term, &operands?)
                    }
                }?;
                // One operation on a long number can take as long as many thousands of steps.
                if matches!(&value, Value::Int(n) if number::bits(n) > LONG_NUMBER) {
                    self.heed_deadline()?;
                }
                Ok(value)
            }
        }
    }

    fn spend(&mut self) -> Result<(), Failure> {
        self.fuel.steps = self.fuel.steps.checked_sub(1).ok_or(Failure::Limit(OUT_OF_STEPS))?;
        if self.fuel.steps.is_multiple_of(1024) { self.heed_deadline() } else { Ok(()) }
    }

    fn heed_deadline(&self) -> Result<(), Failure> {
        let is_late = self.fuel.deadline.is_some_and(|end| Instant::now() > end);
        if is_late {
            return Err(Failure::Limit("the time limit"));
        }
        limits::stop_if_late();
        Ok(())
    }

    fn truth(&mut self, term: &Term) -> Result<bool, Failure> {
        Ok(self.value(term)? == Value::Bool(true))
    }

    /// `decisive` if an operand, read with its polarity, is; an undefined operand matters only otherwise.
    fn decided_by<'t>(
        &mut self,
        decisive: bool,
        operands: impl IntoIterator<Item = (&'t Term, bool)>,
    ) -> Outcome {
        let mut outcome = Ok(Value::Bool(!decisive));
        for (operand, polarity) in operands {
            match self.truth(operand) {
                Ok(truth) if (truth == polarity) == decisive => return Ok(Value::Bool(decisive)),
                Ok(_) => {}
                Err(failure) if self.is_code || matches!(failure, Failure::Limit(_)) => return Err(failure),
                Err(failure) => outcome = outcome.and(Err(failure)),
            }
        }
        outcome
    }

    fn apply(&mut self, function: Value, argument: Value) -> Outcome {
        match function {
            Value::Table(table) => {
                table.get(&argument).cloned().map_or(undefined("an index is out of bounds"), Ok)
            }
            Value::Closure(closure) => {
                let mut closure = Arc::unwrap_or_clone(closure);
                closure.stack.push(argument);
                closure.missing -= 1;
                if closure.missing > 0 {
                    return Ok(Value::Closure(Arc::new(closure)));
                }
                self.call(closure.lambda.arg(0), closure.stack)
            }
            _ => undefined("a value that is no function is applied"),
        }
    }

    fn call(&mut self, body: &Term, stack: Vec<Value>) -> Outcome {
        // How much stack a call takes depends on its body, so the count alone would not protect it.
        if self.calls == MAX_CALL_DEPTH || stacker::remaining_stack().is_some_and(|left| left < SPARE_STACK) {
            return Err(Failure::Limit("the limit on the depth of recursion"));
        }
        self.calls += 1;
        let caller = std::mem::replace(&mut self.stack, stack);
        let outcome = self.value(body);
        self.stack = caller;
        self.calls -= 1;
        outcome
    }
}
