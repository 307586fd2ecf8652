//! Testing a law against the evaluator, on small and random values.

use super::Sampler;
use crate::trusted::eval::{Assignment, Failure, Fuel, Table, Value, evaluate};
use crate::trusted::law::{Law, Variable};
use crate::trusted::term::{Definitions, Op, Sort, Term};
use std::ops::RangeInclusive;

/// How many trials a user's law gets when it is loaded.
pub(crate) const TRIALS_BEFORE_USE: usize = 360;

pub(crate) enum Tested {
    /// So many trials met the condition and gave the law a value. Each of them confirmed it.
    Confirmed(usize),
    /// Values for the variables, and the two sides of an equation that they break.
    Broken { values: Vec<(Term, Value)>, sides: Option<[Option<Value>; 2]> },
}

/// Trials start with values near 0, where empty ranges, zero divisors and infinite extrema are common.
pub(crate) fn test(law: &Law, definitions: &Definitions, trials: usize) -> Tested {
    let integers: Vec<_> = (0..256).map(|parameter| (parameter, Sort::Int)).collect();
    let [condition, statement] = [&law.condition, &law.statement].map(|part| part.specialised(&integers));
    let variables = condition.implies(&statement).variables();
    let (mut sampler, mut confirmed) = (Sampler::new(1), 0);
    // Each dummy multiplies the cost of a trial, and adds little to what it may find.
    let dummies = law.variables.iter().map(|variable| variable.dummies.len()).max().unwrap_or(0);
    let trials = trials / [1, 2, 8, 24][dummies.min(3)];
    for trial in 0..trials {
        let size = [1, 2, 3, 4, 7, 40][trial * 6 / trials].min([40, 7, 2, 1][dummies.min(3)]);
        if trial == trials * 2 / 3 {
            sampler.aim_at(&condition.implies(&statement));
        }
        let (mut values, mut ranges) = (Vec::new(), Vec::new());
        for variable in &variables {
            let schematic = law.place_of(variable).map(|place| &law.variables[place]);
            let Some(mut value) = sampler.value(variable.sort(), size, definitions) else {
                return Tested::Confirmed(0);
            };
            // A condition on all the terms of a range is seldom met by chance, but often by like terms.
            if trial % 3 == 1 && sampler.random.u8(..4) > 0 {
                value = flat(&value);
            }
            if let Some(schematic) = schematic
                && is_range(law, schematic)
                && (dummies > 1 || trial % 8 > 0)
            {
                let window = -1..=size.min([4, 2, 1][schematic.dummies.len().clamp(1, 3) - 1]);
                if let Some(range) = confined(schematic, variable, &window) {
                    value = cut(&value, &window);
                    ranges.push(range);
                }
            }
            values.push((variable.clone(), value));
        }
        let assignment: Assignment = values
            .iter()
            .filter_map(|(variable, value)| Some((variable.as_var()?.clone(), value.clone())))
            .collect();
        let is_confined =
            |place: usize| ranges.iter().find(|(range, _)| range.op() == law.variables[place].term.op());
        let value = |part: &Term| {
            let part = law.filled(part, &|place| is_confined(place).map(|(_, range)| range));
            evaluate(&part, definitions, &assignment, Fuel::steps(5_000 * dummies.max(1) as u64))
        };
        if value(&condition) != Ok(Value::Bool(true)) {
            continue;
        }
        match value(&statement) {
            Ok(Value::Bool(true)) => confirmed += 1,
            outcome if outcome.is_ok() || defines_the_unknown(&statement, &value) => {
                let sides = match statement.op() {
                    Op::Eq => Some([0, 1].map(|side| value(statement.arg(side)).ok())),
                    _ => None,
                };
                return Tested::Broken { values, sides };
            }
            _ => {}
        }
    }
    Tested::Confirmed(confirmed)
}

/// A function that has everywhere the value that this one has nearly everywhere.
fn flat(value: &Value) -> Value {
    let Value::Table(table) = value else { return value.clone() };
    Value::Table(Table { elsewhere: table.elsewhere.as_ref().map(flat), ..Table::default() }.into())
}

/// An equation such as `a / a = 1`, which gives a value to a term about which nothing is known.
fn defines_the_unknown(statement: &Term, value: &impl Fn(&Term) -> Result<Value, Failure>) -> bool {
    let is_unknown = |side: &Term| match value(side) {
        Err(Failure::Undefined(reason)) => reason.contains("by zero") || reason.contains("exponent"),
        _ => false,
    };
    matches!((statement.op(), statement.args()), (Op::Eq, [a, b]) if is_unknown(a) && value(b).is_ok() || is_unknown(b) && value(a).is_ok())
}

/// Whether the variable is a conjunct or disjunct of a range.
fn is_range(law: &Law, variable: &Variable) -> bool {
    law.statement.any(&mut |part| part.monoid().is_some() && part.arg(0).mentions(&variable.term))
}

/// A predicate made false outside a window, so that the evaluator can run through it as a range.
fn confined(schematic: &Variable, variable: &Term, window: &RangeInclusive<i64>) -> Option<(Term, Term)> {
    let dummies: Vec<_> = schematic.dummies.iter().map(|name| Term::var(name.clone(), Sort::Int)).collect();
    let mut sort = variable.sort().clone();
    for _ in &dummies {
        sort = sort.signature().filter(|(from, _)| *from == Sort::Int)?.1;
    }
    if sort != Sort::Bool || dummies.is_empty() {
        return None;
    }
    let [low, high] = [window.start(), window.end()].map(|end| Term::int(*end));
    let bounds = dummies.iter().flat_map(|dummy| [low.at_most(dummy), dummy.at_most(&high)]);
    let range = Term::and(bounds.chain([variable.applied(dummies.clone())]));
    Some((variable.clone(), Term::lambda(&dummies, &range)))
}

/// The table of a predicate with nothing true outside the window, as it is then shown.
fn cut(predicate: &Value, window: &RangeInclusive<i64>) -> Value {
    fn never(predicate: &Value) -> Value {
        let Value::Table(table) = predicate else { return Value::Bool(false) };
        Value::Table(Table { elsewhere: table.elsewhere.as_ref().map(never), ..Table::default() }.into())
    }
    let Value::Table(table) = predicate else { return predicate.clone() };
    let entry = |key: Value| Some((key.clone(), cut(table.get(&key)?, window)));
    let entries = window.clone().map(Value::int).filter_map(entry);
    Value::Table(Table { entries: entries.collect(), elsewhere: table.elsewhere.as_ref().map(never) }.into())
}
