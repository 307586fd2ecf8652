//! Testing a law against the evaluator, on small and random values.

use super::Law;
use super::law::Variable;
use crate::eval::{Assignment, Fuel, Sampler, Value, evaluate};
use crate::term::{Definitions, Int, Op, Sort, Term};

pub(crate) enum Finding {
    /// So many trials met the condition and gave the law a value. Each of them confirmed it.
    Confirmed(usize),
    /// Values for the variables, and the two sides of an equation that they break.
    Broken { values: Vec<(Term, Value)>, sides: Option<[Value; 2]> },
}

/// Trials start with values near 0, where empty ranges, zero divisors and infinite extrema are common.
pub(crate) fn test(law: &Law, definitions: &Definitions, trials: usize) -> Finding {
    let integers: Vec<_> = (0..256).map(|parameter| (parameter, Sort::Int)).collect();
    let [condition, statement] = [&law.condition, &law.statement].map(|part| part.specialised(&integers));
    let variables = condition.implies(&statement).variables();
    let (mut sampler, mut confirmed) = (Sampler::new(1), 0);
    for trial in 0..trials {
        let size = [1, 2, 3, 4, 7, 40][trial * 6 / trials];
        let (mut values, mut ranges) = (Vec::new(), Vec::new());
        for variable in &variables {
            let schematic = law.place_of(variable).map(|place| &law.variables[place]);
            let Some(value) = sampler.value(variable.sort(), size, definitions) else { return Finding::Confirmed(0) };
            ranges.extend(schematic.filter(|_| sampler.random.u8(..8) > 0).and_then(|own| confined(own, variable, size)));
            values.push((variable.clone(), value));
        }
        let assignment: Assignment =
            values.iter().filter_map(|(variable, value)| Some((variable.as_var()?.clone(), value.clone()))).collect();
        let is_confined = |place: usize| ranges.iter().find(|(own, _)| own.op() == law.variables[place].term.op());
        let value = |part: &Term| {
            let part = law.filled(part, &|place| is_confined(place).filter(|_| is_range(law, place)).map(|(_, range)| range));
            evaluate(&part, definitions, &assignment, Fuel::steps(20_000))
        };
        match (value(&condition), value(&statement)) {
            (Ok(Value::Bool(true)), Ok(Value::Bool(true))) => confirmed += 1,
            (Ok(Value::Bool(true)), Ok(_)) => {
                let sides = || Some([value(statement.arg(0)).ok()?, value(statement.arg(1)).ok()?]);
                return Finding::Broken { values, sides: (*statement.op() == Op::Eq).then(sides).flatten() };
            }
            (Ok(Value::Bool(true)), Err(_)) if defines_the_unknown(&statement, &value) => {
                return Finding::Broken { values, sides: None };
            }
            _ => {}
        }
    }
    Finding::Confirmed(confirmed)
}

/// An equation such as `a / a = 1`, which gives a value to a term about which nothing is known.
fn defines_the_unknown(statement: &Term, value: &impl Fn(&Term) -> Result<Value, crate::eval::Failure>) -> bool {
    let is_unknown = |side: &Term| match value(side) {
        Err(crate::eval::Failure::Undefined(reason)) => reason.contains("by zero") || reason.contains("exponent"),
        _ => false,
    };
    matches!((statement.op(), statement.args()), (Op::Eq, [a, b]) if is_unknown(a) && value(b).is_ok() || is_unknown(b) && value(a).is_ok())
}

/// Whether the variable is a conjunct or disjunct of a range.
fn is_range(law: &Law, place: usize) -> bool {
    law.statement.any(&mut |part| part.monoid().is_some() && part.arg(0).mentions(&law.variables[place].term))
}

/// A predicate made false outside a window, so that the evaluator can run through it as a range.
fn confined(own: &Variable, variable: &Term, size: i64) -> Option<(Term, Term)> {
    let dummies: Vec<_> = own.dummies.iter().map(|name| Term::var(name.clone(), Sort::Int)).collect();
    let mut sort = variable.sort().clone();
    for _ in &dummies {
        sort = sort.signature().filter(|(from, _)| *from == Sort::Int)?.1;
    }
    let [low, high] = [-1, size.min(if dummies.len() > 1 { 2 } else { 4 })].map(|end| Term::int(Int::from(end)));
    let bounds = dummies.iter().flat_map(|dummy| [low.at_most(dummy), dummy.at_most(&high)]);
    let range = (sort == Sort::Bool).then(|| Term::and(bounds.chain([variable.applied(dummies.clone())])))?;
    (!dummies.is_empty()).then(|| (variable.clone(), Term::lambda(&dummies, &range)))
}
