//! Proving an equation by saturating the e-graph with definitions, and with the equations under a `∀` among
//! the facts, each used in both directions.

use super::egraph::Graph;
use crate::engine::equations::solutions;
use crate::engine::instances::{unfolded, universal_at, universals};
use crate::engine::scope::Scope;
use crate::engine::universal::Universal;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Proof, Why};
use crate::trusted::term::{Op, Set, Sort, Term};

/// Each round takes only the smallest instances, for associativity alone gives more than can be afforded.
const INSTANCES_IN_A_ROUND: usize = 160;
/// After each so many rounds, a round may take that many instances more.
const ROUNDS_TO_WIDEN: usize = 3;
const CALLS_IN_A_ROUND: usize = 60;
/// A search of no more rounds than this leaves out the equations that fit every term.
const BRIEF_SEARCH: usize = 3;
const WORK_OF_MATCHING: usize = 10;
const WORK_OF_AN_INSTANCE: usize = 20;

/// For what needs an equation in the direction that makes a term larger, as when a left unit and left inverses
/// of an associative operator are shown to be right ones too.
pub(crate) fn by_saturation(scope: &Scope, left: &Term, right: &Term, rounds: usize) -> Option<Equation> {
    let is_arithmetic = |side: &Term| side.any(&mut |part| matches!(part.op(), Op::Add | Op::Mul));
    let by_fact = universals(scope);
    let equations: Vec<&Universal> = by_fact
        .iter()
        .flat_map(|equations| equations.iter())
        .filter(|equation| !is_arithmetic(&equation.from) && *equation.from.sort() != Sort::Bool)
        .collect();
    if !equations.iter().any(|equation| equation.from.sort() == left.sort()) {
        return None;
    }
    let mut graph = Graph::new(left);
    for fact in scope.facts.iter().filter(|fact| *fact.op() == Op::Eq) {
        if let Some((from, to)) = solutions(fact).first() {
            graph.merge(Equation::new(from, to, Why::Fact(Proof::known(fact))));
        }
    }
    let mut fresh = vec![left.clone(), right.clone()];
    let mut opened = Set::default();
    let mut seen = Set::default();
    for round in 0..=rounds {
        open_calls(scope, &mut graph, std::mem::take(&mut fresh), &mut opened);
        if graph.are_equal(left, right) {
            return Some(graph.shortest_explanation(left, right));
        }
        if round == rounds || scope.theory.budget.is_late() {
            return None;
        }
        let mut instances = Vec::new();
        for (place, equation) in equations.iter().enumerate() {
            // A law such as `x = x ++ []` fits every term, and would make a detour of a short proof.
            if equation.from.as_var().is_some() && (round == 0 || rounds <= BRIEF_SEARCH) {
                continue;
            }
            let found = graph.instances(&equation.from, &equation.variables);
            scope.theory.budget.spend(WORK_OF_MATCHING + found.len());
            instances.extend(
                found.into_iter().map(|values| (place, values)).filter(|instance| !seen.contains(instance)),
            );
        }
        instances.sort_by_key(|(_, values)| values.iter().map(Term::size).sum::<usize>());
        instances.truncate(INSTANCES_IN_A_ROUND * (1 + round / ROUNDS_TO_WIDEN));
        if instances.is_empty() && round > 0 {
            return None;
        }
        for (place, values) in instances {
            if let Some(equation) = universal_at(scope, equations[place], &values) {
                fresh.push(normalise(&equation.to));
                graph.merge(Equation::normal(&equation.to, &normalise(&equation.to)));
                graph.merge(equation);
            }
            scope.theory.budget.spend(WORK_OF_AN_INSTANCE);
            seen.insert((place, values));
        }
    }
    None
}

/// Merges each call in the terms with its body, where the arguments settle which way it goes.
fn open_calls(scope: &Scope, graph: &mut Graph, mut terms: Vec<Term>, opened: &mut Set<Term>) {
    let most = opened.len() + CALLS_IN_A_ROUND;
    terms.reverse();
    while let Some(term) = terms.pop() {
        term.walk(&mut |part| {
            let is_call = *part.op() == Op::Select
                && part.is_closed()
                && part.has_call()
                && part.sort().signature().is_none();
            if is_call
                && opened.len() < most
                && opened.insert(part.clone())
                && let Some(equation) = unfolded(scope, part)
            {
                terms.push(equation.to.clone());
                graph.merge(equation);
            }
            part.has_call() && part.op().dummies().is_empty()
        });
    }
}
