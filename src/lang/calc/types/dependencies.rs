//! The order in which the bindings of a block are checked.

use crate::lang::calc::syntax::ast::{Block, Clause, Expr, ExprKind, Pattern, Qualifier};
use crate::trusted::term::{Map, Name};

/// The places of the bindings in groups that refer to one another, each after those it refers to.
pub(super) fn groups(block: &Block, is_prelude: bool) -> Vec<Vec<usize>> {
    let places: Map<&str, usize> = block.bindings.iter().map(|binding| &*binding.name).zip(0..).collect();
    let uses = block.bindings.iter().map(|binding| {
        let mut finder = Uses { places: &places, is_prelude, hidden: Vec::new(), found: Vec::new() };
        binding.clauses.iter().for_each(|clause| finder.clause(clause));
        finder.found
    });
    let mut graph = petgraph::Graph::<(), ()>::new();
    let nodes: Vec<_> = block.bindings.iter().map(|_| graph.add_node(())).collect();
    for (user, used) in uses.enumerate() {
        graph.extend_with_edges(used.into_iter().map(|place| (nodes[user], nodes[place])));
    }
    let in_order = |group: Vec<petgraph::graph::NodeIndex>| {
        let mut places: Vec<usize> = group.into_iter().map(|node| node.index()).collect();
        places.sort_unstable();
        places
    };
    petgraph::algo::tarjan_scc(&graph).into_iter().map(in_order).collect()
}

struct Uses<'a> {
    places: &'a Map<&'a str, usize>,
    is_prelude: bool,
    hidden: Vec<Name>,
    found: Vec<usize>,
}

impl Uses<'_> {
    fn hide(&mut self, pattern: &Pattern) {
        let mut variables = Vec::new();
        pattern.variables(&mut variables);
        self.hidden.extend(variables.into_iter().map(|(name, _)| name));
    }

    fn block(&mut self, block: &Block) {
        self.hidden.extend(block.bindings.iter().map(|binding| binding.name.clone()));
        block.bindings.iter().flat_map(|binding| &binding.clauses).for_each(|clause| self.clause(clause));
    }

    fn clause(&mut self, clause: &Clause) {
        let outer = self.hidden.len();
        clause.patterns.iter().for_each(|pattern| self.hide(pattern));
        self.block(&clause.locals);
        self.all(clause.results.iter().flat_map(|(guard, result)| guard.iter().chain([result])));
        self.hidden.truncate(outer);
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expr) {
        let outer = self.hidden.len();
        match &expression.kind {
            ExprKind::Name(name) if !self.hidden.contains(name) => {
                self.found.extend(self.places.get(&**name))
            }
            ExprKind::Standard(name) if self.is_prelude => self.found.extend(self.places.get(name)),
            ExprKind::Name(_) | ExprKind::Standard(_) | ExprKind::Literal(_) | ExprKind::Constructor(_) => {}
            ExprKind::Record(_, fields) => self.all(fields.iter().map(|(_, value)| value)),
            ExprKind::Update(record, fields) => {
                self.all(fields.iter().map(|(_, value)| value).chain([&**record]))
            }
            ExprKind::Apply(function, arguments) => self.all(arguments.iter().chain([&**function])),
            ExprKind::Chain(operands, relations) => self.all(operands.iter().chain(relations)),
            ExprKind::If(parts) => self.all(parts.iter()),
            ExprKind::Tuple(parts) | ExprKind::Extension(_, parts) => self.all(parts),
            ExprKind::Annotated(inner, _) => self.expression(inner),
            ExprKind::Lambda(clause) => self.clause(clause),
            ExprKind::Case(subject, alternatives) => {
                self.expression(subject);
                alternatives.iter().for_each(|alternative| self.clause(alternative));
            }
            ExprKind::Let(block, body) => {
                self.block(block);
                self.expression(body);
            }
            ExprKind::Comprehension(comprehension) => {
                for qualifier in &comprehension.qualifiers {
                    match qualifier {
                        Qualifier::Guard(condition) => self.expression(condition),
                        Qualifier::Generator { pattern, source, .. } => {
                            self.expression(source);
                            self.hide(pattern);
                        }
                    }
                }
                self.expression(&comprehension.body);
            }
        }
        self.hidden.truncate(outer);
    }
}
