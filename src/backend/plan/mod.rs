//! Making a program cheaper before it runs.
//!
//! Every change keeps the value of a program that has one. Whatever a change evaluates that the program as
//! written might not, it evaluates as an attempt, with the written form to fall back on.

mod closed_forms;
mod faults;
mod generators;
mod guards;
mod hoisting;
mod joins;
mod products;
mod values;

pub(crate) use closed_forms::{as_quantifier, by_laws};
pub(crate) use generators::take_source;
pub(crate) use guards::{has_same_faults, runnable_counterexample, with_same_faults};

use crate::notation::functional::{Sharing, Supply, apply, lambdas};
use crate::trusted::term::{Definition, Definitions, Map, Name, Op, Primitive, Set, Term};

/// A simpler form of a term about integers.
pub(crate) type Simplifier<'a> = &'a dyn Fn(&Term) -> Term;

pub(crate) struct Plan {
    pub term: Term,
    pub definitions: Definitions,
    /// The changes made to each definition, and under `None` to the term.
    pub changes: Map<Option<Name>, Set<&'static str>>,
}

pub(crate) fn plan(term: &Term, definitions: &Definitions, simplifier: Simplifier) -> Plan {
    let mut planner = Planner {
        definitions,
        simplifier,
        supply: Supply::after_lowering(),
        levels: Map::default(),
        changes: Set::default(),
    };
    let mut plan = Plan { term: term.clone(), definitions: definitions.clone(), changes: Map::default() };
    let mut pending = vec![None];
    let mut seen = Set::default();
    while let Some(name) = pending.pop() {
        let written = name.as_ref().map_or(term, |name| &definitions.functions[name].value);
        let improved = planner.improved(written);
        let planned = improved.as_ref().map_or(written, |(planned, _)| planned);
        planned.walk(&mut |part| {
            if let Op::Defined(used) = part.op()
                && definitions.functions.contains_key(used)
                && seen.insert(used.clone())
            {
                pending.push(Some(used.clone()));
            }
            true
        });
        let Some((value, changes)) = improved else { continue };
        match &name {
            Some(name) => plan.definitions.functions[name] = Definition { value },
            None => plan.term = value,
        }
        plan.changes.insert(name, changes);
    }
    plan
}

/// A planned term without its safeguards, as it runs when nothing faults.
pub(crate) fn without_safeguards(term: &Term) -> Term {
    term.rewrite(0, &mut |part, _| match part.op() {
        Op::Primitive(Primitive::Attempt) => Some(without_safeguards(part.arg(0))),
        Op::Primitive(Primitive::Seq) if part.arg(0).size() == 1 || *part.arg(0).op() == Op::Even => {
            Some(without_safeguards(part.arg(1)))
        }
        _ => None,
    })
}

struct Planner<'a> {
    definitions: &'a Definitions,
    simplifier: Simplifier<'a>,
    supply: Supply,
    /// For each variable, how many loops lie around the place where its value is fixed.
    levels: Map<Term, usize>,
    changes: Set<&'static str>,
}

const MAX_INLINED_SIZE: usize = 150;
const MAX_INLINING_DEPTH: usize = 3;

fn has_loop(term: &Term) -> bool {
    term.any(&mut |part| matches!(part.op(), Op::Over(_)))
}

/// The value and the function of `let x = value in …`.
fn as_let(term: &Term) -> Option<(&Term, &Term)> {
    if *term.op() != Op::Select || term.arg(0).as_unary_lambda().is_none() {
        return None;
    }
    Some((term.arg(1), term.arg(0)))
}

fn is_loop(term: &Term) -> bool {
    matches!(term.op(), Op::Over(_)) && term.arg(1).as_unary_lambda().is_some()
}

/// The same operator on other operands, and with the same sort whatever theirs are.
fn rebuilt(term: &Term, args: impl IntoIterator<Item = Term>) -> Term {
    Term::with_sort(term.op().clone(), args, term.sort().clone())
}

impl Planner<'_> {
    fn improved(&mut self, term: &Term) -> Option<(Term, Set<&'static str>)> {
        if !has_loop(term) {
            return None;
        }
        let unfolded = self.unfold_calls(term, false, 0);
        let closed = self.close_sums(&unfolded);
        let joined = self.join(&closed, 0);
        let planned = self.hoist(&joined);
        let changes = std::mem::take(&mut self.changes);
        if changes.is_empty() { None } else { Some((planned, changes)) }
    }

    /// Variables for the dummies of a lambda, and its body with them.
    fn open(&mut self, lambda: &Term) -> (Vec<Term>, Term) {
        let variables: Vec<Term> = lambda
            .op()
            .dummies()
            .iter()
            .map(|dummy| self.supply.variable(&dummy.name, dummy.sort.clone()))
            .collect();
        let body = lambda.arg(0).instantiate(&variables);
        (variables, body)
    }

    /// Applies `change` to the operands, inside a lambda with variables for its dummies.
    fn inside(&mut self, term: &Term, mut change: impl FnMut(&mut Self, &[Term], &Term) -> Term) -> Term {
        match term.op() {
            Op::Fold(..) => term.clone(),
            // What becomes of a fallback is not worth telling.
            Op::Primitive(Primitive::Attempt) => {
                let (first, told) = (change(self, &[], term.arg(0)), self.changes.clone());
                let fallback = change(self, &[], term.arg(1));
                self.changes = told;
                rebuilt(term, [first, fallback])
            }
            Op::Lambda(_) => {
                let (variables, body) = self.open(term);
                rebuilt(term, [change(self, &variables, &body).abstracted(&variables)])
            }
            _ => rebuilt(term, term.args().iter().map(|arg| change(self, &[], arg)).collect::<Vec<_>>()),
        }
    }

    /// Writes out the small functions that a loop calls, so that their loops can be planned with it.
    fn unfold_calls(&mut self, term: &Term, is_in_loop: bool, depth: usize) -> Term {
        if is_loop(term) {
            return rebuilt(
                term,
                [
                    self.unfold_calls(term.arg(0), is_in_loop, depth),
                    self.unfold_calls(term.arg(1), true, depth),
                ],
            );
        }
        if is_in_loop
            && depth < MAX_INLINING_DEPTH
            && *term.op() == Op::Select
            && let (head, arguments) = term.spine()
            && let Op::Defined(name) = head.op()
            && let Some(definition) = self.definitions.functions.get(name)
            && definition.arity() == arguments.len()
            && definition.value.sort() == head.sort()
            && definition.value.size() <= MAX_INLINED_SIZE
            && !self.definitions.is_recursive(name)
        {
            self.changes.insert("calls unfolded");
            let (parameters, body) = self.open(&definition.value);
            let function = lambdas(&parameters, &self.unfold_calls(&body, true, depth + 1));
            let arguments: Vec<Term> =
                arguments.iter().map(|argument| self.unfold_calls(argument, true, depth)).collect();
            return apply(&function, &arguments, Sharing::Keep);
        }
        self.inside(term, |planner, _, part| planner.unfold_calls(part, is_in_loop, depth))
    }
}
