//! Conditions in nested loops: tested as early as they can be, and looked up where they are equalities.

use super::faults::is_total;
use super::{Planner, as_let, is_loop, rebuilt};
use crate::lang::functional::lambdas;
use crate::term::{Definitions, Monoid, Op, Primitive, Sort, Term};

/// The conditions that `term` tests, in order, each of which makes it the monoid's unit by being false.
fn conditions(monoid: &Monoid, term: &Term) -> Vec<Term> {
    let (first, rest) = match (term.op(), term.args(), monoid) {
        (_, _, Monoid::Any) => (term.clone(), None),
        (Op::Implies, [condition, rest], Monoid::All) => (condition.clone(), Some(rest)),
        (Op::Not, [condition], Monoid::All) | (Op::Indicator, [condition], Monoid::Sum) => {
            (condition.clone(), None)
        }
        (Op::Ne, [a, b], Monoid::All) => (a.equals(b), None),
        (Op::Ite, [condition, rest, other], _) if *other == monoid.unit(term.sort()) => {
            (condition.clone(), Some(rest))
        }
        _ => return Vec::new(),
    };
    first.conjuncts().into_iter().chain(rest.into_iter().flat_map(|rest| conditions(monoid, rest))).collect()
}

fn is_early_test(condition: &Term) -> bool {
    *condition.op() == Op::Primitive(Primitive::Attempt) && condition.arg(1).as_bool() == Some(true)
}

fn tested(condition: &Term) -> &Term {
    if is_early_test(condition) { condition.arg(0) } else { condition }
}

fn tuple(mut parts: Vec<Term>) -> Term {
    if parts.len() == 1 { parts.remove(0) } else { Term::new(Op::Tuple, parts) }
}

/// Equal floats can still be told apart, by the sign of zero, so one cannot stand in for another.
fn may_hold_floats(sort: &Sort, definitions: &Definitions, depth: usize) -> bool {
    let parts = match sort {
        Sort::Bool | Sort::Int | Sort::Rational | Sort::Char => return false,
        Sort::Tuple(parts) => parts.to_vec(),
        Sort::Collection(_, element) => vec![(**element).clone()],
        _ if let Some(all) = definitions.constructors(sort) => {
            all.iter().flat_map(|c| c.field_sorts(sort)).collect()
        }
        _ => return true,
    };
    parts.iter().any(|part| depth == 0 || may_hold_floats(part, definitions, depth - 1))
}

impl Planner<'_> {
    fn level(&self, term: &Term) -> usize {
        term.variables().iter().filter_map(|variable| self.levels.get(variable)).copied().max().unwrap_or(0)
    }

    /// `depth` is the number of loops around the term.
    pub(super) fn join(&mut self, term: &Term, depth: usize) -> Term {
        if is_loop(term) {
            return self.join_loop(term, depth);
        }
        if let Some((value, function)) = as_let(term) {
            let level = self.level(value);
            return rebuilt(term, [self.join_body(function, level, depth), self.join(value, depth)]);
        }
        self.join_body(term, depth, depth)
    }

    fn join_body(&mut self, term: &Term, level: usize, depth: usize) -> Term {
        self.inside(term, |planner, variables, part| {
            planner.levels.extend(variables.iter().map(|variable| (variable.clone(), level)));
            planner.join(part, depth)
        })
    }

    fn join_loop(&mut self, over: &Term, depth: usize) -> Term {
        let Op::Over(monoid) = over.op() else { return over.clone() };
        let (source, (element, body)) = (self.join(over.arg(0), depth), self.open(over.arg(1)));
        self.levels.insert(element[0].clone(), depth + 1);
        let body = self.join(&body, depth + 1);
        // Nothing may be skipped that comes after a condition which could fault.
        let mut usable = conditions(monoid, &body);
        usable.truncate(
            usable.iter().position(|c| !is_total(c, self.definitions)).map_or(usize::MAX, |place| place + 1),
        );
        let (own, outer): (Vec<Term>, Vec<Term>) =
            usable.into_iter().partition(|condition| condition.mentions_any(&element));
        let function = lambdas(&element, &body);
        let planned = match self.keys(&own, &element[0], depth).filter(|_| self.level(&source) < depth) {
            Some((stored, wanted)) => {
                self.changes.insert("equality turned into an indexed lookup");
                let index =
                    Term::primitive(Primitive::Index, [source.clone(), lambdas(&element, &tuple(stored))]);
                let looked_up = rebuilt(over, [index.applied([tuple(wanted.clone())]), function]);
                self.remembered(&looked_up, wanted, depth).unwrap_or(looked_up)
            }
            None => rebuilt(over, [source.clone(), function]),
        };
        if outer.is_empty() || depth == 0 || !is_total(&source, self.definitions) {
            return planned;
        }
        self.changes.insert("filter moved to its generator");
        let early = Term::and(
            outer.iter().map(|c| Term::primitive(Primitive::Attempt, [tested(c).clone(), Term::bool(true)])),
        );
        match monoid {
            Monoid::All => early.implies(&planned),
            Monoid::Any => Term::and([early, planned]),
            _ => Term::with_sort(Op::Ite, [early, planned, monoid.unit(over.sort())], over.sort().clone()),
        }
    }

    /// The two sides of the equalities between something about the element alone and something else.
    fn keys(&mut self, conditions: &[Term], element: &Term, depth: usize) -> Option<(Vec<Term>, Vec<Term>)> {
        self.levels.insert(element.clone(), 0);
        let equalities = conditions.iter().map(tested).filter(|condition| *condition.op() == Op::Eq);
        let sides = equalities
            .flat_map(|equality| [(equality.arg(0), equality.arg(1)), (equality.arg(1), equality.arg(0))]);
        let is_key =
            |(stored, wanted): &(&Term, &Term)| self.level(stored) < depth && !wanted.mentions(element);
        let (stored, wanted): (Vec<Term>, Vec<Term>) =
            sides.filter(is_key).map(|(a, b)| (a.clone(), b.clone())).unzip();
        (!stored.is_empty()).then_some((stored, wanted))
    }

    /// A fold that depends on the loop around it only through its keys is computed once for each key.
    fn remembered(&mut self, fold: &Term, keys: Vec<Term>, depth: usize) -> Option<Term> {
        let whole = tuple(keys.clone());
        let key = self.supply.variable("key", whole.sort().clone());
        let part = |place: usize| {
            if keys.len() == 1 { key.clone() } else { Term::new(Op::Project(place as u32), [key.clone()]) }
        };
        let general = fold.rewrite(0, &mut |term, _| keys.iter().position(|known| known == term).map(part));
        (self.level(&general) < depth && !may_hold_floats(whole.sort(), self.definitions, 4)).then(|| {
            self.changes.insert("aggregate computed once for each key");
            Term::primitive(Primitive::Memo, [lambdas(&[key], &general)]).applied([whole])
        })
    }
}
