//! The e-graph of one scope. Every merge carries its equation, so any equality in it can be spelled out.
//!
//! A binder is a leaf here: what holds inside it holds only under its range, and so has a graph of its own.

use super::cost::Cost;
use crate::kernel::Equation;
use crate::term::{Map, Op, Set, Sort, Term};
use egg::{CostFunction, Extractor, Id, Language, TreeTerm};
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

pub(super) struct Graph {
    egraph: egg::EGraph<Node, ()>,
    /// Each with a term of that shape.
    shapes: Map<Shape, Term>,
    /// Each id stands for this very term, and not just for its class.
    ids: Map<Term, Id>,
    equations: Vec<Equation>,
    /// How many of `ids` the user wrote.
    written: usize,
}

pub(super) fn is_leaf(term: &Term) -> bool {
    term.args().is_empty() || !term.op().dummies().is_empty() || matches!(term.op(), Op::Over(_))
}

impl Graph {
    pub fn new(written: &Term) -> Graph {
        let egraph =
            egg::EGraph::default().with_explanations_enabled().without_explanation_length_optimization();
        let mut graph =
            Graph { egraph, shapes: Map::default(), ids: Map::default(), equations: Vec::new(), written: 0 };
        graph.add(written);
        graph.written = graph.ids.len();
        graph
    }

    fn add(&mut self, term: &Term) -> Id {
        if let Some(id) = self.ids.get(term) {
            return *id;
        }
        let (shape, operands) = match is_leaf(term) {
            true => (Shape::Leaf(term.clone()), SmallVec::new()),
            false => {
                let sort = Some(term.sort().clone()).filter(|sort| !sort.is_integral());
                (
                    Shape::Operator(term.op().clone(), sort),
                    term.args().iter().map(|operand| self.add(operand)).collect(),
                )
            }
        };
        let entry = self.shapes.entry(shape);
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

    pub fn are_equal(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.add(left), self.add(right));
        self.egraph.find(left) == self.egraph.find(right)
    }

    fn built(&self, node: &Node, operands: impl Iterator<Item = Term>) -> Term {
        let example = &self.shapes[node.shape];
        if node.operands.is_empty() { example.clone() } else { example.with_args(operands) }
    }

    /// The cheapest term that is known to equal this one.
    pub fn best(&mut self, term: &Term) -> Term {
        let root = self.add(term);
        self.egraph.rebuild();
        let canonical =
            |id: &Id| self.egraph.id_to_node(*id).clone().map_children(|operand| self.egraph.find(operand));
        let written = self.ids.values().take(self.written).map(canonical).collect();
        let leaves = self
            .shapes
            .iter()
            .map(|(shape, term)| matches!(shape, Shape::Leaf(_)).then(|| Cost::of(term)))
            .collect();
        let (_, best) = Extractor::new(&self.egraph, Costs { graph: self, written, leaves }).find_best(root);
        let mut terms: Vec<Term> = Vec::new();
        for node in best.iter() {
            terms.push(self.built(node, node.operands.iter().map(|id| terms[usize::from(*id)].clone())));
        }
        terms.pop().expect("a class has a term")
    }

    /// The steps between two terms of one class.
    pub fn explain(&mut self, from: &Term, to: &Term) -> Equation {
        let (start, end) = (self.add(from), self.add(to));
        self.egraph.rebuild();
        let explanation = self.egraph.explain_id_equivalence(start, end);
        self.calculation(&explanation.explanation_trees, &mut Map::default())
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
    written: Set<Node>,
    leaves: Vec<Option<Cost>>,
}

impl CostFunction<Node> for Costs<'_> {
    type Cost = Cost;

    fn cost<C: FnMut(Id) -> Cost>(&mut self, node: &Node, costs: C) -> Cost {
        let is_flat = self.graph.shapes[node.shape].op().is_associative_commutative();
        let size = if is_flat { node.operands.len().max(2) - 1 } else { 1 };
        let own = self.leaves[node.shape].unwrap_or(Cost { size, ..Cost::default() });
        let own = Cost { novelty: usize::from(!self.written.contains(node)), ..own };
        node.operands.iter().copied().map(costs).fold(own, Cost::beside)
    }
}
