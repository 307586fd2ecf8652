//! The rewrites of a term that are not plainly for the better, and so are only offered to the e-graph.

use crate::engine::instances::{Rewrites, by_universals, joined_ranges, lattice_alternatives, unfolded};
use crate::engine::present::Operators;
use crate::engine::scope::Scope;
use crate::laws::Usage;
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Map, Op, Set, Term};
use std::rc::Rc;

const MAX_MATCHES_OF_A_RULE: usize = 8;

pub(super) struct Alternatives<'s, 'a> {
    scope: &'s Scope<'a>,
    operators: Operators,
    known: Map<Term, Rc<[Equation]>>,
}

impl<'s, 'a> Alternatives<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>, operators: Operators) -> Alternatives<'s, 'a> {
        Alternatives { scope, operators, known: Map::default() }
    }

    /// Gives an atom one rewrite in the place of all others.
    pub fn set_only(&mut self, atom: Term, equation: Equation) {
        self.known.insert(atom, Rc::new([equation]));
    }

    /// The rewrites of a normal term at its top, each reduced.
    pub fn of(&mut self, term: &Term) -> Rc<[Equation]> {
        if let Some(known) = self.known.get(term) {
            return known.clone();
        }
        let scope = self.scope;
        let mut chosen = lattice_alternatives(scope, term);
        if term.has_fold() {
            chosen.extend(joined_ranges(scope, term));
        }
        chosen.extend(by_universals(scope, term, Rewrites::All));
        if term.has_call() {
            chosen.extend(unfolded(scope, term));
        }

        let laws = scope.theory.laws;
        let rules = laws.rules(Usage::Explore, term).chain(laws.rules(Usage::Backwards, term));
        let matched = rules.flat_map(|rule| scope.by_rule(rule, term).take(MAX_MATCHES_OF_A_RULE));
        let indicator = Op::Indicator.features();
        let allows_indicator =
            self.operators == Operators::All || term.has_fold() || term.has_features(indicator);
        let mut ends = Set::from_iter([term.clone()]);
        let mut found = Vec::new();
        for step in matched.chain(chosen) {
            let step = then_reduced(scope, step);
            if (allows_indicator || !step.to.has_features(indicator)) && ends.insert(step.to.clone()) {
                found.push(step);
            }
        }
        scope.theory.budget.spend(term.size() * (1 + found.len()));
        let found: Rc<[Equation]> = found.into();
        self.known.insert(term.clone(), found.clone());
        found
    }
}

/// The step, and then the reduction of its result.
pub(super) fn then_reduced(scope: &Scope, step: Equation) -> Equation {
    let rest = scope.reduce(&step.to);
    step.then(rest)
}
