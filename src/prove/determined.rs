//! The hypotheses that say what a variable is. Random values would hardly ever meet them.

use crate::engine::solutions;
use crate::trusted::arith::normalise;
use crate::trusted::term::{Op, Set, Term};

/// Variables, each with a term for a value that meets its hypothesis, in the order of the hypotheses.
pub(super) fn assignments(hypotheses: &[Term]) -> Vec<(Term, Term)> {
    let (mut found, mut earlier) = (Vec::<(Term, Term)>::new(), Set::default());
    for hypothesis in hypotheses.iter().flat_map(Term::conjuncts) {
        let names = hypothesis.variables();
        match hypothesis.op() {
            Op::Eq => {
                let is_new = |(variable, value): &(Term, Term)| {
                    variable.as_var().is_some()
                        && !value.mentions(variable)
                        && found.iter().all(|(other, _)| other != variable)
                };
                let written = (hypothesis.arg(0).clone(), hypothesis.arg(1).clone());
                let normal = normalise(&hypothesis);
                let solved = if *normal.op() == Op::Eq { solutions(&normal) } else { Vec::new() };
                found.extend([written].into_iter().chain(solved).find(is_new));
            }
            Op::Or => found.extend(by_cases(&hypothesis, names.difference(&earlier))),
            _ => {}
        }
        earlier.extend(names);
    }
    found
}

/// For those of the names that each case gives a value, as the joined paths of an `if` do.
fn by_cases<'a>(cases: &Term, names: impl Iterator<Item = &'a Term>) -> Vec<(Term, Term)> {
    let names = Vec::from_iter(names.filter(|name| value_in(cases, name, &[]).is_some()).cloned());
    // Values that meet some case are kept, so that later cases are tried too.
    let value = |name: &Term| Some(Term::ite(cases.clone(), name.clone(), value_in(cases, name, &names)?));
    names.iter().filter_map(|name| Some((name.clone(), value(name)?))).collect()
}

/// The value in the first case whose conditions hold. Equations for the `assigned` names are no conditions.
fn value_in(formula: &Term, name: &Term, assigned: &[Term]) -> Option<Term> {
    match (formula.op(), formula.args()) {
        (Op::Eq, [left, value]) if left == name && name.sort() == value.sort() && !value.mentions(name) => {
            Some(value.clone())
        }
        (Op::And, parts) => parts.iter().find_map(|part| value_in(part, name, assigned)),
        (Op::Or, [cases @ .., last]) => {
            cases.iter().try_rfold(value_in(last, name, assigned)?, |rest, case| {
                Some(Term::ite(conditions(case, assigned), value_in(case, name, assigned)?, rest))
            })
        }
        _ => None,
    }
}

fn conditions(formula: &Term, assigned: &[Term]) -> Term {
    match formula.op() {
        Op::Eq if assigned.contains(formula.arg(0)) => Term::bool(true),
        Op::And | Op::Or => formula.map_args(|part| conditions(part, assigned)),
        _ => formula.clone(),
    }
}
