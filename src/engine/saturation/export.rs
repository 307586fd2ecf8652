//! An e-graph in the formats that other tools read.

use crate::trusted::term::Term;
use egraph_serialize::{Cost, EGraph, Node};

pub(crate) struct Exported {
    /// The nodes of each class: a leaf or a term with that operator, and the classes of its operands.
    pub(super) classes: Vec<Vec<(Term, Vec<usize>)>>,
    pub(super) root: usize,
}

fn label((term, operands): &(Term, Vec<usize>), print: &dyn Fn(&Term) -> String) -> String {
    if operands.is_empty() {
        return print(term);
    }
    let text = term.to_string();
    text.trim_start_matches('(').split(' ').next().unwrap_or(&text).into()
}

impl Exported {
    /// As `egraph-serialize` JSON.
    pub fn json(&self, print: &dyn Fn(&Term) -> String) -> String {
        let mut graph = EGraph::default();
        graph.root_eclasses.push(self.root.to_string().into());
        for (class, nodes) in self.classes.iter().enumerate() {
            for (place, node @ (term, operands)) in nodes.iter().enumerate() {
                let size = if operands.is_empty() { term.size() } else { 1 };
                let node = Node {
                    op: label(node, print),
                    children: operands.iter().map(|operand| format!("{operand}.0").into()).collect(),
                    eclass: class.to_string().into(),
                    cost: Cost::from(size as u32),
                    subsumed: false,
                };
                graph.add_node(format!("{class}.{place}"), node);
            }
        }
        serde_json::to_string_pretty(&graph).expect("its keys are strings") + "\n"
    }

    /// For Graphviz: a box for each class, the root's in bold.
    pub fn dot(&self, print: &dyn Fn(&Term) -> String) -> String {
        let mut boxes = String::new();
        let mut arrows = String::new();
        for (class, nodes) in self.classes.iter().enumerate() {
            let style = if class == self.root { "bold" } else { "dotted" };
            boxes += &format!("  subgraph cluster_{class} {{\n    style={style}\n");
            for (place, node) in nodes.iter().enumerate() {
                let text = label(node, print).replace('\\', "\\\\").replace('"', "\\\"");
                boxes += &format!("    n{class}_{place} [label=\"{text}\"]\n");
                for (number, operand) in (1..).zip(&node.1) {
                    let head =
                        if *operand == class { String::new() } else { format!(", lhead=cluster_{operand}") };
                    arrows += &format!("  n{class}_{place} -> n{operand}_0 [taillabel={number}{head}]\n");
                }
            }
            boxes += "  }\n";
        }
        format!("digraph egraph {{\n  compound=true\n  node [shape=box, style=rounded]\n{boxes}{arrows}}}\n")
    }
}
