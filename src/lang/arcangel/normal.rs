//! The normal form of a tactic: an alternation of sequences, with cuts replaced by assertions.
//!
//! The laws of `rules/programs/tactics.laws` saturate an e-graph, and the extractor prefers the terms
//! to which no distributing law applies.

use super::syntax::{Combinator, Step, Tactic};
use crate::lang::program::Equality;
use crate::trusted::term::Map;
use egg::{
    Analysis, ConditionalApplier, DidMerge, EGraph, Id, RecExpr, Rewrite, RewriteScheduler, Runner,
    SearchMatches, Subst, SymbolLang, Var,
};
use std::time::Instant;

const TEXT: &str = include_str!("../../../rules/programs/tactics.laws");
const FIRST_NODES: usize = 500;
const MAX_NODES: usize = 8_000;
const MAX_ROUNDS: usize = 200;
/// A normal form can be exponentially long. Beyond this size the tactic is left as it is.
const MAX_SIZE: u64 = 10_000;

/// Their conditions are `single` and `ends`.
pub(crate) fn equalities() -> impl Iterator<Item = Equality> {
    Equality::all_in(TEXT)
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Facts {
    single: bool,
    ends: bool,
}

#[derive(Default)]
struct Behaviour;

impl Analysis<SymbolLang> for Behaviour {
    type Data = Facts;

    fn make(graph: &mut Graph, node: &SymbolLang, _: Id) -> Facts {
        let parts = || node.children.iter().map(|&part| graph[part].data);
        let (single, ends) = (parts().all(|part| part.single), parts().all(|part| part.ends));
        match node.op.as_str() {
            "abort" => Facts { single: true, ends: false },
            "|" => Facts { single: false, ends },
            "!" | "succs" | "fails" => Facts { single: true, ends },
            // A call or a recursion variable, of which nothing is known.
            other if other.starts_with('?') => Facts { single: false, ends: false },
            _ => Facts { single, ends },
        }
    }

    fn merge(&mut self, kept: &mut Facts, other: Facts) -> DidMerge {
        let before = *kept;
        *kept = Facts { single: before.single || other.single, ends: before.ends || other.ends };
        DidMerge(*kept != before, *kept != other)
    }
}

fn rewrite(law: Equality) -> Rewrite<SymbolLang, Behaviour> {
    let [left, right] = law.patterns();
    let wanted =
        law.condition.map(|(fact, name)| (fact == "single", name.parse::<Var>().expect("a variable")));
    let condition = move |graph: &mut Graph, _, found: &Subst| {
        wanted.is_none_or(|(is_single, name)| {
            if is_single { graph[found[name]].data.single } else { graph[found[name]].data.ends }
        })
    };
    Rewrite::new(law.name, left, ConditionalApplier { condition, applier: right })
        .expect("the tactic laws bind their variables")
}

type Graph = EGraph<SymbolLang, Behaviour>;

/// How many subterms are not in normal form, then the size.
type Cost = (u64, u64);

/// The operators at the top of a part that decide whether the whole is in normal form; `""` is any other.
const TOPS: [&str; 3] = ["|", ";", ""];

/// The cheapest term of each class with each of [`TOPS`]. A part's worth depends on its top, so the
/// cheapest term of each class alone would not do.
struct Extraction<'a> {
    graph: &'a Graph,
    best: Map<(Id, &'static str), (Cost, &'a SymbolLang)>,
}

impl<'a> Extraction<'a> {
    fn new(graph: &'a Graph) -> Extraction<'a> {
        let (mut extraction, mut has_changed) = (Extraction { graph, best: Map::default() }, true);
        while std::mem::take(&mut has_changed) {
            for (class, node) in
                graph.classes().flat_map(|class| class.nodes.iter().map(|node| (class.id, node)))
            {
                let mut parts = (0..node.children.len()).map(|at| extraction.part(node, at));
                let add = |a: Cost, b: Cost| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
                let Some(cost) = parts.try_fold((0, 1), |sum, part| Some(add(sum, part?.0))) else {
                    continue;
                };
                let key = (class, TOPS.into_iter().find(|&top| top == node.op.as_str()).unwrap_or(""));
                if extraction.best.get(&key).is_none_or(|(known, _)| cost < *known) {
                    extraction.best.insert(key, (cost, node));
                    has_changed = true;
                }
            }
        }
        extraction
    }

    fn cheapest(&self, class: Id, is_reducible: impl Fn(&str) -> bool) -> Option<(Cost, &'a SymbolLang)> {
        let choices = TOPS.into_iter().filter_map(|top| {
            let &((faults, size), node) = self.best.get(&(self.graph.find(class), top))?;
            Some(((faults.saturating_add(is_reducible(top).into()), size), node))
        });
        choices.min_by_key(|(cost, _)| *cost)
    }

    fn part(&self, node: &SymbolLang, at: usize) -> Option<(Cost, &'a SymbolLang)> {
        self.cheapest(node.children[at], |top| match (node.op.as_str(), at, top) {
            (";", 0, ";") | ("|" | ";" | "beside" | "!" | "succs" | "fails", 0, "|") => true,
            (";" | "beside", 1, "|") => self.graph[node.children[0]].data.single,
            _ => false,
        })
    }

    fn build(&self, node: &SymbolLang, terms: &mut RecExpr<SymbolLang>) -> Id {
        let parts = (0..node.children.len()).filter_map(|at| self.part(node, at));
        let children = parts.map(|(_, part)| self.build(part, terms)).collect();
        terms.add(SymbolLang::new(node.op, children))
    }
}

/// `text` is the text that the tactic was read from.
pub(super) fn normal_form(tactic: &Tactic, text: &str, deadline: Instant) -> String {
    let (mut best, laws) = (RecExpr::default(), Vec::from_iter(equalities().map(rewrite)));
    add(tactic, text, &mut best);
    let (mut cost, mut nodes) = ((u64::MAX, 0), FIRST_NODES);
    // The class of `fail` can grow without end, so the graph starts anew from each better term.
    while nodes <= MAX_NODES && Instant::now() < deadline {
        let runner = Runner::<_, Behaviour>::default()
            .with_scheduler(AtMost(nodes))
            .with_node_limit(nodes + best.len())
            .with_iter_limit(MAX_ROUNDS)
            .with_time_limit(deadline.saturating_duration_since(Instant::now()) / 2)
            .with_expr(&best)
            .run(&laws);
        let extraction = Extraction::new(&runner.egraph);
        match extraction.cheapest(runner.roots[0], |_| false) {
            Some((new_cost, top)) if new_cost < cost && new_cost.1 <= MAX_SIZE => {
                (cost, best) = (new_cost, RecExpr::default());
                extraction.build(top, &mut best);
            }
            _ if cost.0 == 0 => break,
            _ => nodes *= 4,
        }
    }
    print(&best)
}

/// Bounds the matches of each law in a round, for the limit on nodes is tested only between laws.
struct AtMost(usize);

impl RewriteScheduler<SymbolLang, Behaviour> for AtMost {
    fn search_rewrite<'a>(
        &mut self,
        _: usize,
        graph: &Graph,
        law: &'a Rewrite<SymbolLang, Behaviour>,
    ) -> Vec<SearchMatches<'a, SymbolLang>> {
        law.search_with_limit(graph, self.0)
    }
}

/// A tactic that no law looks into is a symbol: its text, with a NUL in the place of each part.
fn add(tactic: &Tactic, text: &str, terms: &mut RecExpr<SymbolLang>) -> Id {
    let written = |start: usize, end: usize| {
        let lines = text[start..end].lines().map(|line| line.split(" --").next().unwrap_or(line).trim());
        Vec::from_iter(lines.filter(|line| !line.starts_with("--"))).join(" ")
    };
    let tactic_text = || written(tactic.span.start, tactic.span.end);
    let parts = |separator: &str| vec!["\0"; tactic.parts.len()].join(separator);
    let op = match &tactic.step {
        Step::Sequence => ";".into(),
        Step::Alternation => "|".into(),
        Step::Cut => "!".into(),
        Step::Succeeds => "succs".into(),
        Step::Fails => "fails".into(),
        Step::Skip | Step::Fail | Step::Abort | Step::Law(..) => tactic_text(),
        Step::Call(..) | Step::Recur(_) => format!("?{}", tactic_text()),
        Step::Recursion(name) => format!("(mu {name} • \0)"),
        Step::Constants(names) => format!("(con {} • \0)", names.join(", ")),
        Step::AppliesTo(pattern) => {
            format!("(applies to {} do \0)", written(pattern.span.start, pattern.span.end))
        }
        Step::Boxed(Combinator::Sequence) => "beside".into(),
        Step::Boxed(Combinator::If) => format!("[if] {} [fi]", parts(" [] ")),
        Step::Boxed(Combinator::Do) => format!("[do] {} [od]", parts(" [] ")),
        Step::Boxed(Combinator::Parameter(mode)) => format!("[{}] (\0)", mode.word()),
        Step::Boxed(other) => format!("[{}] {} [end]", other.word(), parts(", ")),
    };
    let children = tactic.parts.iter().map(|part| add(part, text, terms)).collect();
    terms.add(SymbolLang::new(op, children))
}

pub(super) fn print(terms: &RecExpr<SymbolLang>) -> String {
    print_at(terms, terms.root(), 0)
}

fn print_at(terms: &RecExpr<SymbolLang>, id: Id, least: usize) -> String {
    let node = &terms[id];
    let part = |at: usize, level| print_at(terms, node.children[at], level);
    let infix = |symbol: &str, level| (format!("{}{symbol}{}", part(0, level + 1), part(1, level)), level);
    let (text, level) = match node.op.as_str() {
        "|" => infix(" | ", 0),
        ";" => infix("; ", 1),
        "beside" => infix(" [;] ", 2),
        "!" => (format!("!{}", part(0, 3)), 3),
        word @ ("succs" | "fails") => (format!("{word} {}", part(0, 3)), 3),
        other => {
            let pieces = other.trim_start_matches('?').split('\0').enumerate();
            (
                pieces
                    .map(|(at, piece)| if at == 0 { piece.into() } else { part(at - 1, 0) + piece })
                    .collect(),
                3,
            )
        }
    };
    if level < least { format!("({text})") } else { text }
}
