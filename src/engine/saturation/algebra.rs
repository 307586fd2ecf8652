//! Proving an equation by saturating the e-graph with the givens, each used in both directions, and definitions.

use super::Scope;
use super::egraph::Graph;
use super::given::Given;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Proof, Why};
use crate::trusted::term::{Op, Set, Sort, Term};

/// Each round takes only the smallest instances, for associativity alone gives more than can be afforded.
const INSTANCES_IN_A_ROUND: usize = 160;
const CALLS_IN_A_ROUND: usize = 60;

impl Scope<'_> {
    pub fn by_saturation(&self, left: &Term, right: &Term, rounds: usize) -> Option<Equation> {
        let is_arithmetic = |side: &Term| side.any(&mut |part| matches!(part.op(), Op::Add | Op::Mul));
        let all = self.givens();
        let givens: Vec<&Given> = all
            .iter()
            .flat_map(|own| own.iter())
            .filter(|own| !is_arithmetic(&own.from) && *own.from.sort() != Sort::Bool)
            .collect();
        givens.iter().any(|given| given.from.sort() == left.sort()).then_some(())?;
        let (mut graph, mut seen) = (Graph::new(left), Set::default());
        for fact in self.facts.iter().filter(|fact| *fact.op() == Op::Eq) {
            for (from, to) in super::solutions(fact).into_iter().take(1) {
                graph.merge(Equation::new(&from, &to, Why::Fact(Proof::known(fact))));
            }
        }
        let (mut fresh, mut opened) = (vec![left.clone(), right.clone()], Set::default());
        for round in 0..=rounds {
            self.open_calls(&mut graph, std::mem::take(&mut fresh), &mut opened);
            if graph.are_equal(left, right) {
                return Some(graph.shortest_explanation(left, right));
            }
            (round < rounds && !self.theory.budget.is_late()).then_some(())?;
            let mut instances = Vec::new();
            // A law such as `x = x ++ []` fits every term, and would make a detour of a short proof.
            let is_due =
                |(_, given): &(usize, &&Given)| given.from.as_var().is_none() || round > 0 && rounds > 3;
            for (place, given) in givens.iter().enumerate().filter(is_due) {
                let found = graph.instances(&given.from, &given.variables);
                self.theory.budget.spend(10 + found.len());
                instances.extend(
                    found.into_iter().map(|values| (place, values)).filter(|own| !seen.contains(own)),
                );
            }
            instances.sort_by_key(|(_, values)| values.iter().map(Term::size).sum::<usize>());
            instances.truncate(INSTANCES_IN_A_ROUND * (1 + round / 3));
            (!instances.is_empty() || round == 0).then_some(())?;
            for (place, values) in instances {
                if let Some(equation) = self.given_at(givens[place], &values) {
                    fresh.push(normalise(&equation.to));
                    graph.merge(Equation::normal(&equation.to, &normalise(&equation.to)));
                    graph.merge(equation);
                }
                self.theory.budget.spend(20);
                seen.insert((place, values));
            }
        }
        None
    }

    /// Merges each call in the terms with its body, where the arguments settle which way it goes.
    fn open_calls(&self, graph: &mut Graph, mut terms: Vec<Term>, opened: &mut Set<Term>) {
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
                    && let Some(equation) = self.unfolded(part)
                {
                    terms.push(equation.to.clone());
                    graph.merge(equation);
                }
                part.has_call() && part.op().dummies().is_empty()
            });
        }
    }
}
