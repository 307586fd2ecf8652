//! Programs in an e-graph, rewritten by the laws of `rules/programs/programs.laws`.
//!
//! Each graph holds one construct, with its parts as leaves, so a long program costs time in proportion.

use super::{Assertion, Context, Guarded, Kind, Program, as_element_update};
use crate::source::Span;
use egg::{Applier, AstSize, EGraph, Extractor, Id, Pattern, RecExpr, Searcher, SymbolLang};
use std::sync::LazyLock;

/// A merged assignment with a larger value would be harder to read than its parts.
const MAX_MERGED_SIZE: usize = 200;

/// A line of a file of equalities between s-expressions.
pub(crate) struct Equality {
    pub name: &'static str,
    pub text: &'static str,
    pub sides: [&'static str; 2],
    /// A property, and the variable that must have it.
    pub condition: Option<(&'static str, &'static str)>,
}

impl Equality {
    pub fn all_in(text: &'static str) -> impl Iterator<Item = Equality> {
        text.lines().filter(|line| !line.starts_with("--")).filter_map(|line| {
            let (name, text) = line.split_once(':')?;
            let (equation, condition) = text.split_once(" when ").unwrap_or((text, ""));
            let sides = <[&str; 2]>::from(equation.split_once(" = ")?).map(str::trim);
            Some(Equality { name, text: text.trim(), sides, condition: condition.split_once(' ') })
        })
    }

    pub fn patterns(&self) -> [Pattern<SymbolLang>; 2] {
        self.sides.map(|side| side.parse().expect("the built-in equalities are well formed"))
    }
}

pub(crate) fn equalities() -> impl Iterator<Item = Equality> {
    Equality::all_in(include_str!("../../../rules/programs/programs.laws"))
}

type Sides = [Pattern<SymbolLang>; 2];

static LAWS: LazyLock<Vec<(&str, Sides)>> =
    LazyLock::new(|| equalities().map(|law| (law.name, law.patterns())).collect());

/// One construct on its way through the e-graph. Parts that no law looks into are numbered leaves.
pub(super) struct Rewriter<'a> {
    /// With none, assignments are not merged.
    merges_in: Option<&'a Context>,
    graph: EGraph<SymbolLang, ()>,
    leaves: Vec<Program>,
    /// The guarded commands, whose bodies are among the leaves.
    guards: Vec<Guarded>,
    pub applied: Vec<&'static str>,
}

impl<'a> Rewriter<'a> {
    pub fn new(merges_in: Option<&'a Context>) -> Rewriter<'a> {
        Rewriter {
            merges_in,
            graph: EGraph::default(),
            leaves: Vec::new(),
            guards: Vec::new(),
            applied: Vec::new(),
        }
    }

    /// The one statement that equals these two in turn, if the laws give one.
    pub fn joined(&mut self, first: &Program, second: &Program) -> Option<Program> {
        let parts = vec![self.leaf(first), self.leaf(second)];
        let root = self.node(";", parts);
        let best = self.smallest(root);
        best.last().filter(|top| top.children.is_empty()).map(|top| self.program(top, first.span))
    }

    /// The simplest form of an `if` or a `do`. A loop that cannot start leaves its invariant, if `keeps_it`.
    pub fn guarded(&mut self, mut program: Program, keeps_it: bool) -> Program {
        let (word, mut parts, branches) = match &mut program.kind {
            Kind::If(branches) => ("if", Vec::new(), branches),
            Kind::Do(branches, annotation) => {
                let kind = match annotation {
                    Some(invariant) if keeps_it => {
                        Kind::Assert(Assertion { bound: None, ..invariant.clone() })
                    }
                    _ => Kind::Skip,
                };
                ("do", vec![self.leaf(&Program::new(kind, program.span))], branches)
            }
            _ => return program,
        };
        let mut list = self.node("none", Vec::new());
        for branch in branches.drain(..).rev() {
            let guard = branch.guard.as_bool().map_or("guard".into(), |truth| truth.to_string());
            let parts = vec![
                self.node(&guard, Vec::new()),
                self.node(&format!("b{}", self.guards.len()), Vec::new()),
            ];
            let command = self.node("->", parts);
            list = self.node("|", vec![command, list]);
            self.guards.push(branch);
        }
        parts.push(list);
        let root = self.node(word, parts);
        let best = self.smallest(root);
        let top = &best[best.root()];
        let Some(mut list) = top.children.last().map(|&list| &best[list]) else {
            return self.program(top, program.span);
        };
        while let [command, rest] = list.children[..] {
            branches.push(self.guards[number(&best[best[command].children[1]])].clone());
            list = &best[rest];
        }
        program
    }

    fn node(&mut self, word: &str, parts: Vec<Id>) -> Id {
        self.graph.add(SymbolLang::new(word, parts))
    }

    fn leaf(&mut self, program: &Program) -> Id {
        if matches!(program.kind, Kind::Skip) {
            return self.node("skip", Vec::new());
        }
        self.leaves.push(program.clone());
        self.node(&format!("p{}", self.leaves.len() - 1), Vec::new())
    }

    fn program(&self, leaf: &SymbolLang, span: Span) -> Program {
        match leaf.op.as_str() {
            "skip" => Program::new(Kind::Skip, span),
            "abort" => Program::new(Kind::Abort, span),
            word if word.starts_with('b') => self.guards[number(leaf)].body.clone(),
            _ => self.leaves[number(leaf)].clone(),
        }
    }

    fn smallest(&mut self, root: Id) -> RecExpr<SymbolLang> {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (name, [left, right]) in LAWS.iter() {
                self.graph.rebuild();
                let found = left.search(&self.graph);
                let found = Vec::from_iter(
                    found
                        .iter()
                        .flat_map(|one| one.substs.iter().map(|substitution| (one.eclass, substitution))),
                );
                for (class, values) in found {
                    let is_new = match &right.vars()[..] {
                        &[a, b] if right.to_string().starts_with("(merged ") => {
                            self.merge(class, [values[a], values[b]])
                        }
                        _ => {
                            !right.apply_one(&mut self.graph, class, values, None, (*name).into()).is_empty()
                        }
                    };
                    has_changed |= is_new;
                    if is_new && !self.applied.contains(name) {
                        self.applied.push(*name);
                    }
                }
            }
        }
        self.graph.rebuild();
        Extractor::new(&self.graph, AstSize).find_best(root).1
    }

    fn assignment(&self, class: Id) -> Option<&Program> {
        let leaf = self.graph[class].iter().find(|node| node.op.as_str().starts_with('p'))?;
        let program = &self.leaves[number(leaf)];
        if matches!(program.kind, Kind::Assign(_)) { Some(program) } else { None }
    }

    fn merge(&mut self, class: Id, [first, second]: [Id; 2]) -> bool {
        let both = || merged(self.assignment(first)?, self.assignment(second)?, self.merges_in?);
        if self.assignment(class).is_some() {
            return false;
        }
        let Some(both) = both() else { return false };
        let leaf = self.leaf(&both);
        self.graph.union(class, leaf)
    }
}

fn number(leaf: &SymbolLang) -> usize {
    leaf.op.as_str()[1..].parse().expect("a leaf is a letter and a number")
}

/// `x := a; y := x + 1` as `x, y := a, a + 1`. `x := 1 / a; x := 0` stays as it is, for it would lose its fault.
fn merged(first: &Program, second: &Program, context: &Context) -> Option<Program> {
    let (Kind::Assign(before), Kind::Assign(after)) = (&first.kind, &second.kind) else { return None };
    let (lost, kept): (Vec<_>, Vec<_>) =
        before.iter().cloned().partition(|(x, _)| after.iter().any(|(y, _)| x == y));
    let may_fail =
        lost.iter().any(|(variable, value)| !context.assignment_conditions(variable, value).is_empty());
    // A later fault must not come before a call that may never end.
    let mut conditions =
        before.iter().flat_map(|(variable, value)| context.assignment_conditions(variable, value));
    let may_not_end = conditions.any(|condition| condition.needs_a_run());
    let has_element =
        before.iter().chain(after).any(|(variable, value)| as_element_update(variable, value).is_some());
    let later = after.iter().map(|(variable, value)| (variable.clone(), value.substitute(before)));
    let pairs = Vec::from_iter(kept.into_iter().chain(later));
    let is_small = pairs.iter().map(|(_, value)| value.size()).sum::<usize>() < MAX_MERGED_SIZE;
    if may_fail || may_not_end || has_element || !is_small {
        return None;
    }
    Some(Program::new(Kind::Assign(pairs), first.span.to(second.span)))
}
