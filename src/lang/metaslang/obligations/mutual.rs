//! That functions which call one another end. Each has a measure, which falls at a call of another and does
//! not rise at a call of itself. That direct recursion ends is an obligation of its own.

use super::formulas::{conjunction, quantified, variable};
use super::termination::{Call, at, integer, is_lower, zero};
use super::{Raised, Walker, along};
use crate::lang::metaslang::spec::Spec;
use crate::lang::metaslang::tree::{Binder, Form, NAT, Node, Type};
use crate::source::Span;
use crate::trusted::term::{Map, Name};

/// So many of each function's measures are combined with those of the others, in so many ways.
const MAX_MEASURES: usize = 3;
const MAX_CHOICES: usize = 12;

/// A reference to a function, and its body.
pub(super) type Member = (Node, Node);

/// The places in a group of a caller and its callee, and the call.
type Edge = (usize, usize, Call);

fn name(node: &Node) -> Option<&Name> {
    if let Form::Op(name) | Form::Variable(name) = &node.form { Some(name) } else { None }
}

/// The groups of two or more that call one another, as ascending places.
pub(super) fn cycles(spec: &Spec, members: &[Member]) -> Vec<Vec<usize>> {
    let places: Map<&Name, usize> =
        members.iter().filter_map(|(function, _)| name(function)).zip(0..).collect();
    let mut graph = petgraph::Graph::<(), ()>::new();
    let nodes = Vec::from_iter(members.iter().map(|_| graph.add_node(())));
    for ((_, body), caller) in members.iter().zip(&nodes) {
        body.walk(&mut |part| {
            let hidden = spec.used_through_types(part, Span::default());
            let callees = hidden.iter().chain([part]).filter_map(|used| places.get(name(used)?));
            graph.extend_with_edges(callees.map(|callee| (*caller, nodes[*callee])));
        });
    }
    let ascending = |mut group: Vec<petgraph::graph::NodeIndex>| {
        group.sort();
        Vec::from_iter(group.into_iter().map(|node| node.index()))
    };
    petgraph::algo::tarjan_scc(&graph).into_iter().filter(|group| group.len() > 1).map(ascending).collect()
}

impl Walker<'_> {
    /// Each function's parameters, and the calls.
    fn calls_among(&self, group: &[&Member]) -> (Vec<Vec<Node>>, Vec<Edge>) {
        let mut walker =
            Walker { path: self.path.clone(), types: self.types.clone(), ..Walker::new(self.spec) };
        group.iter().for_each(|(function, _)| walker.watch(function));
        let mut calls = Vec::new();
        // The first round only finds the parameters.
        for _ in 0..2 {
            calls.clear();
            walker.visited.clear();
            for (caller, (function, body)) in group.iter().enumerate() {
                walker.recursions.iter_mut().for_each(|recursion| recursion.caller = caller);
                walker.under([], |walker| walker.curried(body, &function.ty, caller));
                for (callee, recursion) in walker.recursions.iter_mut().enumerate() {
                    calls.extend(recursion.calls.drain(..).map(|call| (caller, callee, call)));
                }
            }
        }
        (walker.recursions.iter().map(|recursion| recursion.formals.concat()).collect(), calls)
    }

    pub(super) fn mutual_recursion(&mut self, group: &[&Member]) {
        let ((formals, calls), span) = (self.calls_among(group), group[0].0.span);
        let every_call = |claim: &dyn Fn(usize, usize, &Call) -> Node| {
            let each =
                calls.iter().map(|(caller, callee, call)| along(&call.path, claim(*caller, *callee, call)));
            conjunction(each.collect())
        };
        let (whole, natural) = (|parts: &[Node]| Node::tuple(parts.to_vec(), span), || Type::named(NAT));
        let unknowns = Vec::from_iter(formals.iter().enumerate().map(|(place, its_formals)| {
            let ty = Type::arrow(self.spec.weakened(&whole(its_formals).ty), natural());
            variable(&format!("measure{}", place + 1), &ty)
        }));
        let descends = every_call(&|caller, callee, call| {
            let after = unknowns[callee].applied(whole(&call.arguments), natural());
            let before = unknowns[caller].applied(whole(&call.parameters), natural());
            integer(if caller == callee { "<=" } else { "<" }, &after, &before)
        });
        let claim = along(&self.path, quantified(Binder::Exists, &unknowns, descends));

        let candidates = Vec::from_iter(group.iter().zip(&formals).map(|((_, body), its_formals)| {
            let measures =
                self.measures(&[Call { parameters: its_formals.clone(), ..Call::default() }], body);
            Vec::from_iter(measures.into_iter().chain([zero(body)]).take(MAX_MEASURES))
        }));
        let mut sufficient = Vec::new();
        for choice in choices(&candidates) {
            // Calls that all go one way through the group cannot go on for ever, so they may keep the measure.
            for is_upward in [true, false] {
                let falls = every_call(&|caller, callee, call| {
                    let before = at(choice[caller], &formals[caller], &call.parameters);
                    let after = at(choice[callee], &formals[callee], &call.arguments);
                    if caller == callee || (caller < callee) == is_upward {
                        integer("<=", &after, &before)
                    } else {
                        is_lower(&after, &before)
                    }
                });
                sufficient.push(along(&self.path, falls));
            }
        }
        self.raised.push(Raised { kind: "termination", claim, sufficient, necessary: None, span });
    }
}

/// Ways to take one from each list, those that take the earliest first.
fn choices(lists: &[Vec<Node>]) -> Vec<Vec<&Node>> {
    let mut partial = vec![(0, Vec::new())];
    for list in lists {
        let longer = partial.iter().flat_map(|(cost, taken)| {
            list.iter().enumerate().map(move |(place, next)| (cost + place, [&taken[..], &[next]].concat()))
        });
        partial = longer.collect();
        partial.sort_by_key(|(cost, _)| *cost);
        partial.truncate(MAX_CHOICES);
    }
    partial.into_iter().map(|(_, taken)| taken).collect()
}
