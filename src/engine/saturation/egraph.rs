//! The e-graph of one scope. Every merge carries its equation, so any equality in it can be spelled out.
//!
//! A binder is a leaf here: what holds inside it holds only under its range, and so has a graph of its own.

use super::cost::Cost;
use super::export::Exported;
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Map, Op, Set, Sort, Term};
use egg::{CostFunction, ENodeOrVar, Id, Language, Pattern, PatternAst, Searcher, Subst, TreeTerm, Var};
use smallvec::SmallVec;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    /// A place in [`Graph::shapes`].
    shape: usize,
    operands: SmallVec<[Id; 4]>,
}

impl Language for Node {
    type Discriminant = usize;

    fn discriminant(&self) -> usize {
        self.shape
    }

    fn matches(&self, other: &Node) -> bool {
        self.shape == other.shape && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Leaf(Term),
    /// Integers that may be infinite share their operators with those that may not.
    Operator(Op, Option<Sort>),
}

impl Shape {
    fn of(term: &Term) -> Shape {
        if is_leaf(term) {
            return Shape::Leaf(term.clone());
        }
        let sort = if term.sort().is_integral() { None } else { Some(term.sort().clone()) };
        Shape::Operator(term.op().clone(), sort)
    }
}

/// No pattern is matched in more ways than this at once.
const MAX_MATCHES: usize = 4_000;

// What a node adds to `Cost::novelty` for each unit of its size.
const NOVELTY_OF_WRITTEN: usize = 0;
const NOVELTY_OF_PRESENTED: usize = 1;
const NOVELTY_OF_OTHERS: usize = 4;

pub(crate) struct Graph {
    egraph: egg::EGraph<Node, ()>,
    /// Each with a term of that shape.
    shapes: Map<Shape, Term>,
    /// Each id stands for this very term, and not just for its class.
    ids: Map<Term, Id>,
    equations: Vec<Equation>,
    /// How many of `ids` the user wrote.
    written: usize,
    /// The terms that are as a person would write them.
    presented: Set<Id>,
}

pub(super) fn is_leaf(term: &Term) -> bool {
    term.args().is_empty() || !term.op().dummies().is_empty() || matches!(term.op(), Op::Over(_))
}

/// The operands that have classes in the same graph.
fn children(term: &Term) -> &[Term] {
    if is_leaf(term) { &[] } else { term.args() }
}

impl Graph {
    pub fn new(written: &Term) -> Graph {
        let egraph =
            egg::EGraph::default().with_explanations_enabled().without_explanation_length_optimization();
        let mut graph = Graph {
            egraph,
            shapes: Map::default(),
            ids: Map::default(),
            equations: Vec::new(),
            written: 0,
            presented: Set::default(),
        };
        graph.add(written);
        graph.written = graph.ids.len();
        graph
    }

    fn add(&mut self, term: &Term) -> Id {
        if let Some(id) = self.ids.get(term) {
            return *id;
        }
        let operands = children(term).iter().map(|operand| self.add(operand)).collect();
        let entry = self.shapes.entry(Shape::of(term));
        let shape = entry.index();
        entry.or_insert_with(|| term.clone());
        let id = self.egraph.add_uncanonical(Node { shape, operands });
        self.ids.insert(term.clone(), id);
        id
    }

    pub fn size(&self) -> usize {
        self.ids.len()
    }

    pub fn merge(&mut self, equation: Equation) {
        let (from, to) = (self.add(&equation.from), self.add(&equation.to));
        // egg never frees the name of a reason, so the names are numbers that every graph uses again.
        if self.egraph.find(from) != self.egraph.find(to) {
            self.egraph.union_trusted(from, to, self.equations.len().to_string());
            self.equations.push(equation);
        }
    }

    /// Merges a normal term with the way in which it should be shown.
    pub fn present(&mut self, normal: &Term, presented: &Term) {
        self.merge(Equation::normal(normal, presented));
        presented.walk(&mut |part| self.presented.insert(self.ids[part]) && !is_leaf(part));
    }

    pub fn are_equal(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.add(left), self.add(right));
        // Rebuilding goes through the whole graph.
        if self.egraph.find(left) != self.egraph.find(right) {
            self.egraph.rebuild();
        }
        self.egraph.find(left) == self.egraph.find(right)
    }

    /// `None` if the pattern has a part that the graph lacks.
    fn pattern(&self, term: &Term, variables: &[Term], nodes: &mut PatternAst<Node>) -> Option<Id> {
        if let Some(place) = variables.iter().position(|variable| variable == term) {
            return Some(nodes.add(ENodeOrVar::Var(Var::from_u32(place as u32))));
        }
        let operands = children(term)
            .iter()
            .map(|operand| self.pattern(operand, variables, nodes))
            .collect::<Option<_>>()?;
        let shape = self.shapes.get_index_of(&Shape::of(term))?;
        Some(nodes.add(ENodeOrVar::ENode(Node { shape, operands })))
    }

    /// Values for the variables that make the pattern a term of the graph, each the smallest of its class.
    /// One variable that the pattern leaves open takes each value of its sort.
    pub fn instances(&mut self, pattern: &Term, variables: &[Term]) -> Vec<Vec<Term>> {
        self.egraph.rebuild();
        let mut smallest: Map<Id, &Term> = Map::default();
        for (term, id) in &self.ids {
            let known = smallest.entry(self.egraph.find(*id)).or_insert(term);
            *known = std::cmp::min_by_key(*known, term, |term| term.size());
        }
        let mut nodes = PatternAst::default();
        let mut found = Vec::new();
        if self.pattern(pattern, variables, &mut nodes).is_none() {
            return found;
        }
        let matches = if variables.contains(pattern) {
            vec![Subst::default()]
        } else {
            let pattern = Pattern::new(nodes);
            let by_class = pattern.search_with_limit(&self.egraph, MAX_MATCHES);
            by_class.into_iter().flat_map(|class| class.substs).collect()
        };
        for matched in matches {
            let value = |place: usize| {
                matched.get(Var::from_u32(place as u32)).map(|id| smallest[&self.egraph.find(*id)])
            };
            let with = |other: &Term| {
                (0..variables.len()).map(|place| value(place).unwrap_or(other).clone()).collect()
            };
            match Vec::from_iter((0..variables.len()).filter(|place| value(*place).is_none()))[..] {
                [] => found.push(with(pattern)),
                [open] if found.len() < MAX_MATCHES => {
                    let choices = smallest.values().filter(|term| term.sort() == variables[open].sort());
                    found.extend(choices.map(|term| with(term)));
                }
                _ => {}
            }
        }
        found
    }

    fn built(&self, node: &Node, operands: impl Iterator<Item = Term>) -> Term {
        let example = &self.shapes[node.shape];
        if node.operands.is_empty() { example.clone() } else { example.with_args(operands) }
    }

    fn canonical(&self, id: Id) -> Node {
        self.egraph.id_to_node(id).clone().map_children(|operand| self.egraph.find(operand))
    }

    /// The cost of each class. egg's own extractor takes a pass for each level of a deep term; in the order in
    /// which terms were added, operands come first and a few passes are enough.
    fn least_costs(&self, costs: &mut Costs) -> Map<Id, Cost> {
        let nodes = Set::from_iter(self.ids.values().map(|id| (self.egraph.find(*id), self.canonical(*id))));
        let mut least: Map<Id, Cost> = Map::default();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (class, node) in &nodes {
                let cost = costs.cost(node, |operand| least[&operand]);
                if least.get(class).is_none_or(|known| cost < *known) {
                    least.insert(*class, cost);
                    has_changed = true;
                }
            }
        }
        least
    }

    /// The cheapest term that is known to equal this one.
    pub fn best(&mut self, term: &Term) -> Term {
        let root = self.add(term);
        self.egraph.rebuild();

        let presented = self.presented.iter().map(|id| (self.canonical(*id), NOVELTY_OF_PRESENTED));
        let novelty = presented
            .chain(self.ids.values().take(self.written).map(|id| (self.canonical(*id), NOVELTY_OF_WRITTEN)))
            .collect();
        let leaf_cost = |shape: &Shape| match shape {
            Shape::Leaf(term) => Some(Cost::of(term)),
            Shape::Operator(..) => None,
        };
        let leaves = self.shapes.keys().map(leaf_cost).collect();
        let mut costs = Costs { graph: self, novelty, leaves };
        let least = self.least_costs(&mut costs);
        let mut cheapest = |id: Id| {
            let nodes = self.egraph[id].iter();
            nodes
                .min_by_key(|node| costs.cost(node, |operand| least[&self.egraph.find(operand)]))
                .expect("a class has a node")
                .clone()
        };
        let best = cheapest(root).build_recexpr(cheapest);
        let mut terms: Vec<Term> = Vec::new();
        for node in best.iter() {
            terms.push(self.built(node, node.operands.iter().map(|id| terms[usize::from(*id)].clone())));
        }
        terms.pop().expect("a class has a term")
    }

    pub fn exported(&mut self, root: &Term) -> Exported {
        let root = self.add(root);
        self.egraph.rebuild();
        let mut classes = Vec::from_iter(self.egraph.classes());
        classes.sort_by_key(|class| class.id);
        let place = |id: &Id| classes.partition_point(|class| class.id < self.egraph.find(*id));
        let node = |node: &Node| (self.shapes[node.shape].clone(), node.operands.iter().map(place).collect());
        Exported {
            classes: classes.iter().map(|class| class.iter().map(node).collect()).collect(),
            root: place(&root),
        }
    }

    /// The steps between two terms of one class.
    pub fn explain(&mut self, from: &Term, to: &Term) -> Equation {
        let (start, end) = (self.add(from), self.add(to));
        self.egraph.rebuild();
        let explanation = self.egraph.explain_id_equivalence(start, end);
        self.calculation(&explanation.explanation_trees, &mut Map::default())
    }

    /// Like [`Graph::explain`], at some cost in time.
    pub fn shortest_explanation(mut self, from: &Term, to: &Term) -> Equation {
        self.egraph = self.egraph.with_explanation_length_optimization();
        self.explain(from, to)
    }

    /// egg shares the trees of subproofs, and `done` keeps that sharing.
    fn calculation(
        &self,
        trees: &[Rc<TreeTerm<Node>>],
        done: &mut Map<*const TreeTerm<Node>, Equation>,
    ) -> Equation {
        let mut links: Vec<Equation> = Vec::new();
        for tree in trees {
            let reason = |rule: egg::Symbol| {
                self.equations[rule.as_str().parse::<usize>().expect("reasons are numbers")].clone()
            };
            links.extend(tree.forward_rule.map(reason));
            links.extend(tree.backward_rule.map(|rule| reason(rule).reversed()));
            if !done.contains_key(&Rc::as_ptr(tree)) {
                let operands: Vec<Equation> =
                    tree.child_proofs.iter().map(|trees| self.calculation(trees, done)).collect();
                let start = self.built(&tree.node, operands.iter().map(|operand| operand.from.clone()));
                let changed = operands.into_iter().enumerate().filter(|(_, operand)| !operand.is_idle());
                let congruence = changed.fold(Equation::reflexive(&start), |so_far, (index, operand)| {
                    let step = Equation::within(&so_far.to, index, Vec::new(), operand);
                    so_far.then(step)
                });
                done.insert(Rc::as_ptr(tree), congruence);
            }
            links.push(done[&Rc::as_ptr(tree)].clone());
        }
        Equation::chain(&links[0].from.clone(), links)
    }
}

struct Costs<'a> {
    graph: &'a Graph,
    novelty: Map<Node, usize>,
    leaves: Vec<Option<Cost>>,
}

impl CostFunction<Node> for Costs<'_> {
    type Cost = Cost;

    fn cost<C: FnMut(Id) -> Cost>(&mut self, node: &Node, costs: C) -> Cost {
        let is_flat = self.graph.shapes[node.shape].op().is_associative_commutative();
        let size = if is_flat { node.operands.len().max(2) - 1 } else { 1 };
        let of_node = self.leaves[node.shape].unwrap_or(Cost { size, ..Cost::default() });
        let of_node = Cost {
            novelty: of_node.size * self.novelty.get(node).copied().unwrap_or(NOVELTY_OF_OTHERS),
            ..of_node
        };
        node.operands.iter().copied().map(costs).fold(of_node, Cost::beside)
    }
}
