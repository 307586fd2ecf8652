//! Where a recursive definition ends, and so where it holds.

use super::Proof;
use crate::trusted::term::{Definitions, Monoid, Name, Op, Sort, Term};

#[derive(Clone, Debug)]
pub(crate) enum Measure {
    /// An integer that falls at each call, and is not negative before it.
    Integer(Term),
    /// For each function of a group that call one another, some parameters in order. Every call passes a part of one,
    /// and those before it as they are.
    Structural(Vec<(Name, usize)>),
}

#[derive(Debug)]
pub(crate) struct Termination {
    pub function: Name,
    /// Variables that stand for the function's parameters in `domain` and `measure`.
    pub parameters: Vec<Term>,
    pub domain: Term,
    pub measure: Measure,
    /// Proves [`Termination::obligation`] from no facts.
    pub proof: Proof,
}

impl Termination {
    fn at(&self, term: &Term, arguments: &[Term]) -> Option<Term> {
        if arguments.len() != self.parameters.len() {
            return None;
        }
        Some(term.abstracted(&self.parameters).instantiate(arguments))
    }

    pub fn domain_at(&self, arguments: &[Term]) -> Option<Term> {
        self.at(&self.domain, arguments)
    }

    /// That each recursive call from the domain stays in it, with a smaller measure.
    pub fn obligation(&self, definitions: &Definitions) -> Option<Term> {
        let calls_back = |name: &Name| {
            let definition = definitions.functions.get(name);
            definition
                .is_some_and(|definition| definitions.reachable(&definition.value).contains(&self.function))
        };
        let value = &definitions.functions.get(&self.function)?.value;
        let group: Vec<Name> = definitions.reachable(value).into_iter().filter(calls_back).collect();
        match &self.measure {
            Measure::Integer(measure) if group.len() == 1 && *measure.sort() == Sort::Int => {
                let body = opened(value, &self.parameters)?;
                let falls = |_: &Name, arguments: &[Term]| {
                    let smaller = self.at(measure, arguments)?.less_than(measure);
                    Some(Term::and([self.domain_at(arguments)?, Term::int(0).at_most(measure), smaller]))
                };
                let has_only_parameters =
                    |term: &Term| term.variables().iter().all(|variable| self.parameters.contains(variable));
                if !has_only_parameters(measure) || !has_only_parameters(&self.domain) {
                    return None;
                }
                Some(self.domain.implies(&each_call(&body, &group, &falls)?))
            }
            Measure::Structural(places) if self.domain.as_bool() == Some(true) => {
                let chosen = |name: &Name, all: &[Term]| -> Option<Vec<Term>> {
                    places
                        .iter()
                        .filter(|(function, _)| function == name)
                        .map(|(_, place)| all.get(*place).cloned())
                        .collect()
                };
                let for_function = |name: &Name| {
                    let value = &definitions.functions.get(name)?.value;
                    let parameters = value.fresh_dummies(|_| false);
                    let wholes = chosen(name, &parameters)?;
                    let is_part = |callee: &Name, arguments: &[Term]| {
                        descends(&chosen(callee, arguments)?, &wholes, definitions)
                    };
                    each_call(&opened(value, &parameters)?, &group, &is_part)
                };
                Some(Term::and(group.iter().map(for_function).collect::<Option<Vec<_>>>()?))
            }
            _ => None,
        }
    }
}

fn opened(function: &Term, parameters: &[Term]) -> Option<Term> {
    let Op::Lambda(dummies) = function.op() else { return None };
    let fits = dummies.iter().map(|dummy| &dummy.sort).eq(parameters.iter().map(Term::sort));
    if !fits || !super::check::are_fresh(parameters, [function]) {
        return None;
    }
    Some(function.arg(0).instantiate(parameters))
}

/// What makes the arguments lexicographically smaller than the parameters.
fn descends(arguments: &[Term], parameters: &[Term], definitions: &Definitions) -> Option<Term> {
    let ([argument, later @ ..], [parameter, others @ ..]) = (arguments, parameters) else { return None };
    let (value, condition) = before_rebuilding(argument);
    let rest = if value == parameter {
        descends(later, others, definitions)
    } else {
        part_of(value, parameter, definitions)
    };
    Some(Term::and([condition, rest?]))
}

/// The value that a term builds again from all its fields, and when the two are equal.
fn before_rebuilding(term: &Term) -> (&Term, Term) {
    if let Op::Construct(constructor) = term.op()
        && let Some(value) = term.args().first().and_then(|field| field.args().first())
        && value.sort() == term.sort()
        && (0..)
            .zip(term.args())
            .all(|(n, field)| *field.op() == Op::Field(constructor.clone(), n) && field.arg(0) == value)
    {
        return (value, Term::new(Op::Is(constructor.clone()), [value.clone()]));
    }
    (term, Term::bool(true))
}

/// What makes `part` a proper part of `whole`: that each field is taken from its own constructor.
pub(crate) fn part_of(part: &Term, whole: &Term, definitions: &Definitions) -> Option<Term> {
    let outer = part.args().first()?;
    let above = if outer == whole { Some(Term::bool(true)) } else { part_of(outer, whole, definitions) };
    match part.op() {
        Op::Field(constructor, _) if definitions.has_finite_value(outer.sort()) => {
            Some(Term::and([above?, Term::new(Op::Is(constructor.clone()), [outer.clone()])]))
        }
        Op::Project(_) | Op::Get(_) => above,
        _ => None,
    }
}

/// That `demand` holds of every call to the group that the evaluation of `term` may make.
fn each_call(term: &Term, group: &[Name], demand: &impl Fn(&Name, &[Term]) -> Option<Term>) -> Option<Term> {
    if !term.any(&mut |part| matches!(part.op(), Op::Defined(name) if group.contains(name))) {
        return Some(Term::bool(true));
    }
    let inside = |part: &Term| each_call(part, group, demand);
    let (head, arguments) = term.spine();
    let mut demands = Vec::new();
    match head.op() {
        Op::Defined(name) if group.contains(name) => {
            demands.push(demand(name, &arguments)?);
            demands.extend(arguments.iter().map(inside).collect::<Option<Vec<_>>>()?);
        }
        Op::Lambda(dummies) if dummies.len() == arguments.len() => {
            demands.push(inside(&head.arg(0).instantiate(&arguments))?);
            demands.extend(arguments.iter().map(inside).collect::<Option<Vec<_>>>()?);
        }
        _ => {
            for (index, operand) in term.args().iter().enumerate() {
                demands.push(term.guard_of(index).implies(&inside(operand)?));
            }
            if let Op::Fold(_, dummies) | Op::Lambda(dummies) = term.op() {
                return Some(Term::new(
                    Op::Fold(Monoid::All, dummies.clone()),
                    [Term::bool(true), Term::and(demands)],
                ));
            }
        }
    }
    Some(Term::and(demands))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trusted::term::Constructor;
    use std::sync::Arc;

    #[test]
    fn only_a_part_after_unchanged_parameters_descends() {
        let list = Sort::Named("List".into(), [].into());
        let cons = Arc::new(Constructor {
            name: "Cons".into(),
            datatype: "List".into(),
            index: 0,
            fields: vec![Sort::Int, list.clone()],
        });
        let [a, b] = ["a", "b"].map(|name| Term::var(name, list.clone()));
        let field = |n, value: &Term| Term::new(Op::Field(cons.clone(), n), [value.clone()]);
        let built = |head: &Term, tail: &Term| {
            Term::with_sort(Op::Construct(cons.clone()), [field(0, head), field(1, tail)], list.clone())
        };
        let falls = |arguments: [Term; 2]| {
            descends(&arguments, &[a.clone(), b.clone()], &Definitions::default()).is_some()
        };
        assert!(falls([field(1, &a), a.clone()]));
        assert!(falls([built(&a, &a), field(1, &b)]));
        assert!(falls([built(&field(1, &a), &field(1, &a)), b.clone()]));
        assert!(!falls([built(&a, &a), built(&b, &b)]));
        assert!(!falls([built(&b, &a), field(1, &b)]));
        assert!(!falls([b.clone(), field(1, &b)]));
    }
}
