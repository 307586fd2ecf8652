//! Equality saturation in short pulses, each of which starts from the best term so far.

use super::alternatives::{Alternatives, then_reduced};
use super::assumed::by_assumed_equations;
use super::candidates::leaves;
use super::cost::Cost;
use super::egraph::{Graph, is_leaf};
use super::guesses::guesses;
use super::look_alikes::{LookAlikes, without_idle_operand};
use super::parts::{atoms, folds, parts};
use crate::engine::equations::{replacing, solutions};
use crate::engine::instances::{as_extrema, gathered_sums, split_at_sibling};
use crate::engine::landmarks::Landmarks;
use crate::engine::present::{Operators, Presenter};
use crate::engine::scope::{Scope, Strategy};
use crate::solver::Phase;
use crate::trusted::kernel::{Equation, Proof, Why, local_facts};
use crate::trusted::term::limits::within;
use crate::trusted::term::{Op, Set, Term};
use std::cell::RefCell;
use std::collections::VecDeque;

const PULSES: usize = 10;
/// How many terms a pulse may go on to, beyond the parts of the best one.
const DETOURS: usize = 12;
/// How much larger than a term its rewrite may be and still be gone on from.
const SLACK: usize = 2;
const MAX_NODES: usize = 60_000;
const WORK_OF_ENUMERATING: usize = 500;
/// Once the candidates for a term no larger than this have failed, its operands are not tried.
const SMALL_TERM: usize = 12;

/// How results are written. The operands of a binder share it with the whole.
pub(crate) struct Writing {
    presenter: RefCell<Presenter>,
    operators: Operators,
}

impl Writing {
    pub fn new(term: &Term, operators: Operators) -> Writing {
        Writing { presenter: RefCell::new(Presenter::smallest(term, operators)), operators }
    }

    fn present(&self, normal: &Term) -> Term {
        self.presenter.borrow_mut().present(normal)
    }
}

struct Search<'s, 'a> {
    scope: &'s Scope<'a>,
    /// The same facts, with the strategy that goes on to the normal form of quantifiers.
    normalising: Scope<'a>,
    writing: &'s Writing,
    graph: Graph,
    /// The normal terms that have been rewritten.
    visited: Set<Term>,
    /// The terms, as they are written, whose parts have been visited.
    entered: Set<Term>,
    guessed: Set<Term>,
    /// Terms that are no better than the best, but may lead to one that is.
    detours: VecDeque<Term>,
    alternatives: Alternatives<'s, 'a>,
    look_alikes: LookAlikes,
}

pub(crate) fn saturate(scope: &Scope, writing: &Writing, term: &Term) -> Equation {
    if term.args().is_empty() && scope.facts.is_empty() && !term.has_call() {
        return Equation::reflexive(term);
    }
    let (mut graph, best) = saturated(scope, writing, term);
    if best == *term {
        return Equation::reflexive(term);
    }
    scope.theory.statistics.timed(Phase::Extracting, || graph.explain(term, &best))
}

/// The graph, and the best form of the term in it.
pub(crate) fn saturated(scope: &Scope, writing: &Writing, term: &Term) -> (Graph, Term) {
    let mut search = Search {
        scope,
        normalising: scope.with_strategy(Strategy { normalises: true, ..Strategy::default() }),
        writing,
        graph: Graph::new(term),
        visited: Set::default(),
        entered: Set::default(),
        guessed: Set::default(),
        detours: VecDeque::new(),
        alternatives: Alternatives::new(scope, writing.operators),
        look_alikes: LookAlikes::default(),
    };
    search.merge_assumed_equations();
    let mut best = term.clone();
    let extract =
        |search: &mut Search| scope.theory.statistics.timed(Phase::Extracting, || search.graph.best(term));
    for _ in 0..scope.theory.budget.scaled(PULSES) {
        let seen = search.visited.len() + search.entered.len();
        // The graph builds no term while it changes, so a pulse that is cut off leaves it whole.
        let pulse = within(scope.theory.budget.deadline, || search.pulse(&best));
        let has_news = search.visited.len() + search.entered.len() > seen;
        let next = if has_news { extract(&mut search) } else { best.clone() };
        if next != best {
            best = next;
        } else if within(scope.theory.budget.deadline, || search.guess(&best)).unwrap_or(false) {
            best = extract(&mut search);
        } else if !has_news {
            break;
        }
        if pulse.is_err() || best.as_int().is_some() {
            break;
        }
    }
    (search.graph, best)
}

impl Search<'_, '_> {
    fn pulse(&mut self, best: &Term) {
        self.visit_parts(best);
        for _ in 0..self.scope.theory.budget.scaled(DETOURS) {
            let Some(detour) = self.detours.pop_front() else { break };
            self.visit(&detour);
        }
    }

    /// When the laws have no more to offer: whether the solver confirms a smaller form of some part.
    fn guess(&mut self, term: &Term) -> bool {
        if self.is_spent() || term.args().is_empty() || !self.guessed.insert(term.clone()) {
            return false;
        }
        let leaves = leaves(term);
        let guesses = guesses(self.scope, term, leaves.as_ref(), self.writing.operators);
        self.scope.theory.budget.spend(if leaves.is_some() { WORK_OF_ENUMERATING } else { 1 });
        if let Some(equation) = guesses.iter().find_map(|guess| self.scope.by_search(term, guess)) {
            self.graph.merge(equation);
            return true;
        }
        if is_leaf(term) || leaves.is_some() && term.size() <= SMALL_TERM {
            return false;
        }
        let mut has_found = false;
        for operand in term.args() {
            has_found |= self.guess(operand);
        }
        has_found
    }

    fn is_spent(&self) -> bool {
        self.is_full() || self.scope.theory.budget.is_spent()
    }

    fn is_full(&self) -> bool {
        self.graph.size() > self.scope.theory.budget.scaled(MAX_NODES)
    }

    fn cost(&self, normal: &Term) -> Cost {
        Cost::of(&self.writing.present(normal))
    }

    /// Adds the ways in which an assumed equation can be solved for one of its atoms.
    fn merge_assumed_equations(&mut self) {
        for fact in self.scope.facts.iter().filter(|fact| *fact.op() == Op::Eq) {
            for (atom, value) in solutions(fact) {
                if !atom.sort().accepts(value.sort(), &mut Vec::new()) {
                    continue;
                }
                let equation = Equation::new(&atom, &value, Why::Fact(Proof::known(&atom.equals(&value))));
                self.alternatives.set_only(atom, equation.clone());
                self.offer(equation);
            }
        }
    }

    /// Merges an equation that ends in a normal term, and that term's presentation.
    fn offer(&mut self, equation: Equation) {
        let presented = self.writing.present(&equation.to);
        self.graph.present(&equation.to, &presented);
        match &*equation.why {
            Why::Chain(links) if equation.from.has_fold() => {
                for link in links {
                    self.graph.merge(link.clone());
                }
            }
            _ => self.graph.merge(equation),
        }
    }

    /// Visits a term as it is written, innermost parts first.
    fn visit_parts(&mut self, term: &Term) {
        if self.is_full() || self.scope.theory.budget.is_late() || !self.entered.insert(term.clone()) {
            return;
        }
        if is_leaf(term) {
            self.simplify_inside(term);
        } else {
            for part in parts(term) {
                self.visit_parts(part);
            }
        }
        let normal = Equation::normalising(term);
        self.graph.merge(normal.clone());
        self.visit(&normal.to);
    }

    /// Each operand of a binder is a problem of its own, under what holds there.
    fn simplify_inside(&mut self, binder: &Term) {
        let variables = self.scope.dummies_of(binder);
        let mut equation = Equation::reflexive(binder);
        for index in 0..binder.args().len() {
            let operand = if variables.is_empty() {
                binder.arg(index).clone()
            } else {
                binder.arg(index).instantiate(&variables)
            };
            let inside = self.scope.assuming(local_facts(&equation.to, index, &variables));
            let inner = saturate(&inside, self.writing, &operand);
            let step = Equation::within(&equation.to, index, variables.clone(), inner);
            // A range that has lost a bound may be shorter, but can no longer be run through.
            if Cost::of(&step.to) < Cost::of(&step.from) {
                equation = equation.then(step);
            }
        }
        if !equation.is_idle() && self.entered.insert(equation.to.clone()) {
            let normal = Equation::normalising(&equation.to);
            self.detours.push_front(normal.to.clone());
            self.graph.merge(normal);
        }
        self.graph.merge(equation);
    }

    fn visit(&mut self, term: &Term) {
        if !self.visited.insert(term.clone()) {
            return;
        }
        let reduced = self.scope.reduce(term);
        self.offer(Equation::reflexive(term));
        if !reduced.is_idle() {
            self.offer(reduced.clone());
            return self.visit(&reduced.to);
        }
        if self.is_spent() {
            return;
        }
        let mut steps = self.alternatives.of(term).to_vec();
        if term.has_fold()
            || term.has_features(Op::Pow.features())
            || term.has_call()
            || term.has_collection()
        {
            self.offer_normal_form(term);
        }
        for atom in atoms(term) {
            for step in self.alternatives.of(&atom).iter() {
                steps.push(then_reduced(self.scope, replacing(term, step.clone())));
            }
        }
        steps.extend(without_idle_operand(self.scope, term).map(|step| then_reduced(self.scope, step)));
        steps.extend(by_assumed_equations(self.scope, term));
        let cost = self.cost(term);
        let mut steps: Vec<(Cost, Equation)> =
            steps.into_iter().map(|step| (self.cost(&step.to), step)).collect();
        steps.sort_by_key(|(cost, _)| *cost);
        let most = Cost { size: cost.size + SLACK, ..cost };
        for (new_cost, step) in steps.into_iter().filter(|(new_cost, _)| *new_cost <= most) {
            if new_cost >= cost && !self.visited.contains(&step.to) {
                self.detours.push_back(step.to.clone());
            }
            self.offer(step);
        }
        // Last, so that where a law will do, the calculation names it.
        self.merge_look_alike(term);
    }

    /// The normal form of quantifiers is seldom the smallest, so it is gone on from even where it is not the
    /// best. That of `⟨ Σ i : 0 ≤ i < n : ⟨ Σ j : 0 ≤ j ≤ i : f[j] ⟩ ⟩` has several sums, which are then
    /// gathered into one.
    fn offer_normal_form(&mut self, term: &Term) {
        let normalised = self.normalising.reduce(term);
        self.go_on_from(normalised.clone());
        let normal = &normalised.to;
        let scope = self.scope;
        let siblings = folds(normal);
        let mut further = Vec::from_iter(gathered_sums(scope, normal).map(|step| then_reduced(scope, step)));
        if siblings.len() > 1 || !siblings.is_empty() && scope.facts.iter().any(Term::has_fold) {
            let split = split_at_sibling(scope, normal, &siblings);
            further.extend(split.map(|step| then_reduced(scope, step)));
            let landmarks = Landmarks::of([normal, term].into_iter().chain(&scope.facts));
            let aligning = scope.with_strategy(Strategy { landmarks, ..Strategy::default() });
            self.go_on_from(aligning.reduce(term));
            further.push(aligning.reduce(normal));
        }
        for step in further {
            self.go_on_from(normalised.clone().then(step));
        }
        if term.monoid().is_some() && Cost::of(term).depth > 1 {
            self.offer_flatter_forms(term);
        }
    }

    /// Some laws take nested quantifiers apart only once their result is in normal form, as in
    /// `⟨ ↑ i j : 0 ≤ i < n ∧ 0 ≤ j < n : f[i] - f[j] ⟩`.
    fn offer_flatter_forms(&mut self, fold: &Term) {
        if let Some(step) = as_extrema(self.scope, fold) {
            self.go_on_from(then_reduced(self.scope, step));
        }
        let steps = self.alternatives.of(fold);
        if fold.op().dummies().len() > 1 {
            for step in steps.iter() {
                self.go_on_from(then_reduced(&self.normalising, step.clone()));
            }
        }
    }

    fn go_on_from(&mut self, step: Equation) {
        if !self.visited.contains(&step.to) {
            self.detours.extend(atoms(&step.to).into_iter().filter(Term::has_fold));
            self.detours.push_front(step.to.clone());
        }
        self.offer(step);
    }

    /// Terms that agree at every sample point are worth asking the solver about.
    fn merge_look_alike(&mut self, term: &Term) {
        if let Some(other) = self.look_alikes.partner(self.scope, term)
            && !self.graph.are_equal(term, &other)
            && let Some(equation) = self.scope.by_decision(term, &other)
        {
            self.offer(equation);
        }
    }
}
