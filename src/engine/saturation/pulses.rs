//! Equality saturation in short pulses, each of which starts from the best term so far.

use super::candidates::leaves;
use super::cost::Cost;
use super::egraph::{Graph, is_leaf};
use super::export::Exported;
use super::samples::Values;
use super::{Admission, Landmarks, Obstacle, Presenter, Scope, Strategy, solutions};
use crate::laws::Usage;
use crate::solver::{Phase, Theory};
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::kernel::{Equation, Proof, Why, check, check_equation, local_facts};
use crate::trusted::term::limits::{Exceeded, within};
use crate::trusted::term::{Map, Op, Set, Sort, Term};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

const PULSES: usize = 10;
/// How many terms a pulse may go on to, beyond the parts of the best one.
const DETOURS: usize = 12;
/// How much larger than a term its rewrite may be and still be gone on from.
const SLACK: usize = 2;
const LONG_SUM: usize = 60;
const MAX_NODES: usize = 60_000;
/// Past this much work only the forms that need no search are offered.
const MAX_WORK: usize = 2_000_000;

/// An equation from the term to the simplest form found, which the kernel has checked.
pub(crate) fn simplify(theory: &Theory, term: &Term, assumptions: &[Term]) -> Equation {
    let simplest = |admission: &Admission| admitted(theory, admission, term, &admission.among(assumptions));
    within(theory.budget.cutoff, || with_admission(theory, simplest)).unwrap_or(Equation::reflexive(term))
}

/// The e-graph in which [`simplify`] finds its result, unless a limit is met.
pub(crate) fn explore(theory: &Theory, term: &Term, assumptions: &[Term]) -> Result<Exported, Exceeded> {
    let graph = |admission: &Admission| {
        let assumptions = admission.among(assumptions);
        if admission.obstacle(&assumptions, term).is_some() {
            return Graph::new(term);
        }
        let scope = Scope::new(theory, &assumptions, Strategy::default());
        saturated(&scope, &RefCell::new(Presenter::smallest(term, theory.writes_freely.get())), term).0
    };
    within(theory.budget.cutoff, || with_admission(theory, graph).exported(term))
}

fn with_admission<T>(theory: &Theory, work: impl FnOnce(&Admission) -> T) -> T {
    let proves = |facts: &[Term], claim: &Term| {
        let proof = Scope::new(theory, facts, Strategy::default()).prove_condition(claim);
        proof.is_some_and(|proof| check(&proof, claim, facts, theory.definitions).is_ok())
    };
    theory.budget.allowing(MAX_WORK, || work(&Admission::new(theory, &proves)))
}

/// What cannot be reasoned about stays as it is, and only its operands are simplified.
fn admitted(theory: &Theory, admission: &Admission, term: &Term, assumptions: &[Term]) -> Equation {
    match admission.obstacle(assumptions, term) {
        None => {
            let equation = checked(theory, term, assumptions);
            // The result may have a cast outside the guard that made it safe.
            if admission.obstacle(assumptions, &equation.to).is_none() {
                equation
            } else {
                Equation::reflexive(term)
            }
        }
        Some(Obstacle::Cast(_) | Obstacle::Endless) if term.op().dummies().is_empty() => {
            let mut equation = Equation::reflexive(term);
            for (index, operand) in term.args().iter().enumerate() {
                let inner = admitted(theory, admission, operand, assumptions);
                let step = Equation::within(&equation.to, index, Vec::new(), inner);
                equation = equation.then(step);
            }
            equation
        }
        Some(_) => Equation::reflexive(term),
    }
}

fn checked(theory: &Theory, term: &Term, assumptions: &[Term]) -> Equation {
    let scope = Scope::new(theory, assumptions, Strategy::default());
    let presenter = RefCell::new(Presenter::smallest(term, theory.writes_freely.get()));
    let equation = saturate(&scope, &presenter, term);
    match theory
        .statistics
        .timed(Phase::Checking, || check_equation(&equation, assumptions, theory.definitions))
    {
        Ok(()) => equation,
        Err(failure) => {
            debug_assert!(false, "{failure}, simplifying {term} to {}", equation.to);
            Equation::reflexive(term)
        }
    }
}

/// `whole` with every occurrence of one side of the equation replaced by the other.
pub(crate) fn replacing(whole: &Term, inner: Equation) -> Equation {
    Equation::new(whole, &whole.replace(&inner.from, &inner.to), Why::Replacement(inner))
}

struct Search<'s, 'a> {
    scope: &'s Scope<'a>,
    normalising: Scope<'a>,
    presenter: &'s RefCell<Presenter>,
    graph: Graph,
    visited: Set<Term>,
    entered: Set<Term>,
    guessed: Set<Term>,
    detours: VecDeque<Term>,
    alternatives: Map<Term, Rc<[Equation]>>,
    /// The first term that was seen to have these values at the sample points.
    look_alikes: Map<(Sort, Values), Term>,
}

fn saturate(scope: &Scope, presenter: &RefCell<Presenter>, term: &Term) -> Equation {
    if term.args().is_empty() && scope.facts.is_empty() && !term.has_call() {
        return Equation::reflexive(term);
    }
    let (mut graph, best) = saturated(scope, presenter, term);
    if best == *term {
        return Equation::reflexive(term);
    }
    scope.theory.statistics.timed(Phase::Extracting, || graph.explain(term, &best))
}

/// The graph, and the best form of the term in it.
fn saturated(scope: &Scope, presenter: &RefCell<Presenter>, term: &Term) -> (Graph, Term) {
    let normalising = scope.with_strategy(Strategy { normalises: true, ..Strategy::default() });
    let (visited, entered, guessed, detours, alternatives, look_alikes) = Default::default();
    let graph = Graph::new(term);
    let mut search = Search {
        scope,
        normalising,
        presenter,
        graph,
        visited,
        entered,
        guessed,
        detours,
        alternatives,
        look_alikes,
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
        let (leaves, is_formula) = (leaves(term), *term.sort() == Sort::Bool);
        let mut guesses = leaves.as_ref().map_or(Vec::new(), |leaves| self.scope.candidates(term, leaves));
        if term.has_fold() {
            let extremum = folds(term).into_iter().find(|own| is_formula && *own.sort() == Sort::Extended);
            let interval = extremum.and_then(|own| Interval::of(&normalise(&own)));
            let emptiness = interval
                .into_iter()
                .flat_map(|own| [own.low.less_than(&own.high), own.high.at_most(&own.low)]);
            let constants = [true, false].map(Term::bool).into_iter().filter(|_| is_formula);
            guesses.splice(0..0, constants.chain(emptiness).chain(with_one_operand_less(term)));
        }
        self.scope.theory.budget.spend(if leaves.is_some() { 500 } else { 1 });
        if let Some(equation) = guesses.iter().find_map(|own| self.scope.by_search(term, own)) {
            self.graph.merge(equation);
            return true;
        }
        let is_entered = !is_leaf(term) && (leaves.is_none() || term.size() > 12);
        is_entered && term.args().iter().filter(|operand| self.guess(operand)).count() > 0
    }

    fn is_spent(&self) -> bool {
        self.is_full() || self.scope.theory.budget.is_spent()
    }

    fn is_full(&self) -> bool {
        self.graph.size() > self.scope.theory.budget.scaled(MAX_NODES)
    }

    fn cost(&self, normal: &Term) -> Cost {
        Cost::of(&self.presenter.borrow_mut().present(normal))
    }

    /// Adds the ways in which an assumed equation can be solved for one of its atoms.
    fn merge_assumed_equations(&mut self) {
        for fact in self.scope.facts.iter().filter(|fact| *fact.op() == Op::Eq) {
            for (atom, value) in solutions(fact)
                .into_iter()
                .filter(|(atom, value)| atom.sort().accepts(value.sort(), &mut Vec::new()))
            {
                let equation = Equation::new(&atom, &value, Why::Fact(Proof::known(&atom.equals(&value))));
                self.alternatives.insert(atom, Rc::new([equation.clone()]));
                self.offer(equation);
            }
        }
    }

    /// Merges an equation that ends in a normal term, and that term's presentation.
    fn offer(&mut self, equation: Equation) {
        let presented = self.presenter.borrow_mut().present(&equation.to);
        self.graph.present(&equation.to, &presented);
        match &*equation.why {
            Why::Chain(links) if equation.from.has_fold() => {
                links.iter().for_each(|link| self.graph.merge(link.clone()))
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
            parts(term).into_iter().for_each(|part| self.visit_parts(part));
        }
        let normal = Equation::normalising(term);
        self.graph.merge(normal.clone());
        self.visit(&normal.to);
    }

    /// Each operand of a binder is a problem of its own, under what holds there.
    fn simplify_inside(&mut self, binder: &Term) {
        let (variables, mut equation) = (self.scope.dummies_of(binder), Equation::reflexive(binder));
        for index in 0..binder.args().len() {
            let operand = if variables.is_empty() {
                binder.arg(index).clone()
            } else {
                binder.arg(index).instantiate(&variables)
            };
            let inner = saturate(
                &self.scope.assuming(local_facts(&equation.to, index, &variables)),
                self.presenter,
                &operand,
            );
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
        let mut steps = self.alternatives(term).to_vec();
        if term.has_fold()
            || term.has_features(Op::Pow.features())
            || term.has_call()
            || term.has_collection()
        {
            self.offer_normal_form(term);
        }
        for atom in atoms(term) {
            let own = self.alternatives(&atom);
            steps.extend(own.iter().map(|step| self.reduced(replacing(term, step.clone()))));
        }
        steps.extend(self.without_idle_operand(term));
        steps.extend(self.scope.by_assumed_equations(term));
        let cost = self.cost(term);
        let mut steps: Vec<(Cost, Equation)> =
            steps.into_iter().map(|step| (self.cost(&step.to), step)).collect();
        steps.sort_by_key(|(cost, _)| *cost);
        for (own, step) in
            steps.into_iter().filter(|(own, _)| *own <= Cost { size: cost.size + SLACK, ..cost })
        {
            if own >= cost && !self.visited.contains(&step.to) {
                self.detours.push_back(step.to.clone());
            }
            self.offer(step);
        }
        // Last, so that where a law will do, the calculation names it.
        self.merge_look_alike(term);
    }

    /// The normal form of quantifiers is seldom the smallest, so it is gone on from even where it is not the best.
    fn offer_normal_form(&mut self, term: &Term) {
        let normalised = self.normalising.reduce(term);
        self.go_on_from(normalised.clone());
        let (normal, scope) = (&normalised.to, self.scope);
        let siblings = folds(normal);
        let mut further = Vec::from_iter(scope.gathered_sums(normal).map(|step| self.reduced(step)));
        if siblings.len() > 1 || !siblings.is_empty() && scope.facts.iter().any(Term::has_fold) {
            let split = scope.split_at_sibling(normal, &siblings);
            further.extend(split.map(|step| self.reduced(step)));
            let landmarks = Landmarks::of([normal, term].into_iter().chain(&scope.facts));
            let aligning = scope.with_strategy(Strategy { landmarks, ..Strategy::default() });
            self.go_on_from(aligning.reduce(term));
            further.push(aligning.reduce(normal));
        }
        further.into_iter().for_each(|step| self.go_on_from(normalised.clone().then(step)));
        if term.monoid().is_some() && Cost::of(term).depth > 1 {
            self.offer_flatter_forms(term);
        }
    }

    /// Some laws take nested quantifiers apart only once their result is in normal form.
    fn offer_flatter_forms(&mut self, fold: &Term) {
        if let Some(step) = self.scope.as_extrema(fold) {
            self.go_on_from(self.reduced(step));
        }
        for step in self.alternatives(fold).iter().filter(|_| fold.op().dummies().len() > 1) {
            self.go_on_from(step.clone().then(self.normalising.reduce(&step.to)));
        }
    }

    fn go_on_from(&mut self, step: Equation) {
        if !self.visited.contains(&step.to) {
            self.detours.extend(atoms(&step.to).into_iter().filter(Term::has_fold));
            self.detours.push_front(step.to.clone());
        }
        self.offer(step);
    }

    fn reduced(&self, step: Equation) -> Equation {
        let rest = self.scope.reduce(&step.to);
        step.then(rest)
    }

    /// The rewrites of a normal term at its top, each reduced.
    fn alternatives(&mut self, term: &Term) -> Rc<[Equation]> {
        if let Some(known) = self.alternatives.get(term) {
            return known.clone();
        }
        let (scope, laws) = (self.scope, self.scope.theory.laws);
        let rules = laws.rules(Usage::Explore, term).chain(laws.rules(Usage::Backwards, term));
        let steps = rules
            .flat_map(|rule| scope.by_rule(rule, term).take(8))
            .chain(scope.lattice_alternatives(term))
            .chain(term.has_fold().then(|| scope.joined_ranges(term)).flatten())
            .chain(scope.by_givens(term, true))
            .chain(term.has_call().then(|| scope.unfolded(term)).flatten());
        let counts = Op::Indicator.features();
        let is_writable = |own: &Term| {
            scope.theory.writes_freely.get()
                || term.has_fold()
                || term.has_features(counts)
                || !own.has_features(counts)
        };
        let mut ends = Set::from_iter([term.clone()]);
        let found: Rc<[Equation]> = steps
            .map(|step| self.reduced(step))
            .filter(|step| is_writable(&step.to) && ends.insert(step.to.clone()))
            .collect();
        scope.theory.budget.spend(term.size() * (1 + found.len()));
        self.alternatives.insert(term.clone(), found.clone());
        found
    }

    /// The values at the sample points where the facts hold, if those are enough to go by.
    fn fingerprint(&self, term: &Term) -> Option<Values> {
        let (values, points) = (self.scope.shared.samples.values(term)?, self.scope.points);
        (points.count_ones() >= 4)
            .then(|| std::array::from_fn(|point| if points >> point & 1 == 1 { values[point] } else { 0 }))
    }

    /// Terms that agree at every sample point are worth asking the solver about.
    fn merge_look_alike(&mut self, term: &Term) {
        let Some(values) = self.fingerprint(term).filter(|_| matches!(term.sort(), Sort::Int | Sort::Bool))
        else {
            return;
        };
        let constant = Term::int(values[self.scope.points.trailing_zeros() as usize]);
        let other = match *term.sort() == Sort::Int && self.fingerprint(&constant) == Some(values) {
            true => constant,
            false => self.look_alikes.entry((term.sort().clone(), values)).or_insert(term.clone()).clone(),
        };
        if !self.graph.are_equal(term, &other)
            && let Some(equation) = self.scope.by_decision(term, &other)
        {
            self.offer(equation);
        }
    }

    /// Drops an operand of an inner `↑ ↓ ∧ ∨` that matters to it, but never to this term.
    fn without_idle_operand(&self, term: &Term) -> Option<Equation> {
        let is_lattice = |part: &Term| matches!(part.op(), Op::Max | Op::Min | Op::And | Op::Or);
        let values = self
            .fingerprint(term)
            .filter(|_| is_lattice(term) || matches!(term.op(), Op::Le | Op::Eq | Op::Add))?;
        let mut inner = Set::default();
        for operand in term.args() {
            operand.walk(&mut |part| {
                inner.extend((is_lattice(part) && inner.len() < 24).then(|| part.clone()));
                !is_leaf(part)
            });
        }
        let without = |part: &Term, place: usize| {
            let fewer =
                Term::joined(part.op().clone(), [&part.args()[..place], &part.args()[place + 1..]].concat());
            let candidate = term.replace(part, &fewer);
            self.scope.theory.budget.spend(4);
            (self.fingerprint(&candidate) == Some(values))
                .then(|| self.scope.by_decision(term, &normalise(&candidate)))
                .flatten()
        };
        let step = inner
            .iter()
            .find_map(|part| (0..part.args().len().min(12)).find_map(|place| without(part, place)))?;
        Some(self.reduced(step))
    }
}

/// The operands, but of a long sum its summands: to visit each of its beginnings would take quadratic time.
fn parts(term: &Term) -> Vec<&Term> {
    let is_long_sum = |own: &Term| matches!(own.op(), Op::Add | Op::Sub) && own.size() > LONG_SUM;
    let (mut rest, mut found) = (term, Vec::new());
    while is_long_sum(rest) && is_long_sum(rest.arg(0)) {
        found.extend(rest.args()[1..].iter().rev());
        rest = rest.arg(0);
    }
    rest.args().iter().chain(found.into_iter().rev()).collect()
}

/// The operands of a normal term, and the summands and factors of those.
fn atoms(term: &Term) -> Set<Term> {
    let mut found = Set::default();
    for operand in term.args().iter().filter(|_| !is_leaf(term)) {
        operand.walk(&mut |part| {
            let is_polynomial = matches!(part.op(), Op::Add | Op::Mul | Op::Not)
                || *part.op() == Op::Pow && part.arg(1).as_int().is_some()
                || *part.op() == Op::Select && part.sort().signature().is_some();
            found.extend((part.as_int().is_none() && found.len() < 24).then(|| part.clone()));
            is_polynomial
        });
    }
    found
}

/// An operand of `∧ ∨ ↑ ↓` may be one of the terms of a quantifier beside it.
fn with_one_operand_less(term: &Term) -> Vec<Term> {
    let operands = term.args();
    let is_lattice = matches!(term.op(), Op::And | Op::Or | Op::Max | Op::Min) && operands.len() <= 4;
    let may_go = |place: &usize| {
        is_lattice
            && !operands[*place].has_fold()
            && operands[*place].any(&mut |part| *part.op() == Op::Select)
    };
    let without =
        |place: usize| Term::joined(term.op().clone(), [&operands[..place], &operands[place + 1..]].concat());
    (0..operands.len()).filter(may_go).map(without).collect()
}

/// The quantifiers that stand inside no other.
fn folds(term: &Term) -> Vec<Term> {
    let mut found = Set::default();
    term.walk(&mut |part| {
        found.extend(part.monoid().map(|_| part.clone()));
        part.has_fold() && !is_leaf(part)
    });
    found.into_iter().take(12).collect()
}
