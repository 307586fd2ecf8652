//! The normal form of a tactic: an alternation of sequences, with cuts replaced by assertions.
//!
//! The laws of `rules/programs/tactics.laws` saturate an e-graph, and the extractor prefers the terms
//! to which no distributing law applies.

use super::syntax::{Combinator, Step, Tactic};
use egg::{
    Analysis, ConditionalApplier, CostFunction, DidMerge, EGraph, Extractor, Id, Pattern, RecExpr, Rewrite,
    Runner, SimpleScheduler, Subst, SymbolLang, Var,
};

const TEXT: &str = include_str!("../../../rules/programs/tactics.laws");
const MAX_NODES: usize = 20_000;
const MAX_ROUNDS: usize = 200;
/// A normal form can be exponentially long. Beyond this size the tactic is left as it is.
const MAX_SIZE: u64 = 10_000;

pub(crate) struct Equality {
    pub name: &'static str,
    pub text: &'static str,
    pub(super) sides: [&'static str; 2],
    /// `single` or `ends`, and its variable.
    pub(super) condition: Option<(&'static str, &'static str)>,
}

pub(crate) fn equalities() -> impl Iterator<Item = Equality> {
    TEXT.lines().filter(|line| !line.starts_with("--")).filter_map(|line| {
        let (name, text) = line.split_once(':')?;
        let (equation, condition) = text.split_once(" when ").unwrap_or((text, ""));
        let sides = <[&str; 2]>::from(equation.split_once(" = ")?).map(str::trim);
        Some(Equality { name, text: text.trim(), sides, condition: condition.split_once(' ') })
    })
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

    fn make(graph: &mut EGraph<SymbolLang, Behaviour>, node: &SymbolLang, _: Id) -> Facts {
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
    let [left, right] =
        law.sides.map(|side| side.parse::<Pattern<SymbolLang>>().expect("the tactic laws are well formed"));
    let wanted =
        law.condition.map(|(fact, name)| (fact == "single", name.parse::<Var>().expect("a variable")));
    let condition = move |graph: &mut EGraph<SymbolLang, Behaviour>, _, found: &Subst| {
        wanted.is_none_or(|(is_single, name)| {
            if is_single { graph[found[name]].data.single } else { graph[found[name]].data.ends }
        })
    };
    Rewrite::new(law.name, left, ConditionalApplier { condition, applier: right })
        .expect("the tactic laws bind their variables")
}

/// How many subterms are not in normal form, then the size, then the operator at the top.
type Cost = (u64, u64, &'static str);

struct Normality<'a>(&'a EGraph<SymbolLang, Behaviour>);

impl CostFunction<SymbolLang> for Normality<'_> {
    type Cost = Cost;

    fn cost<C: FnMut(Id) -> Cost>(&mut self, node: &SymbolLang, cost_of: C) -> Cost {
        let parts = Vec::from_iter(node.children.iter().copied().map(cost_of));
        let tops = Vec::from_iter(parts.iter().map(|part| part.2));
        let is_reducible = match (node.op.as_str(), &tops[..]) {
            (";", [";", _]) | ("|" | ";" | "beside" | "!" | "succs" | "fails", ["|", ..]) => true,
            (";" | "beside", [_, "|"]) => self.0[node.children[0]].data.single,
            _ => false,
        };
        let total =
            |own: u64, field: fn(&Cost) -> u64| parts.iter().map(field).fold(own, u64::saturating_add);
        (total(is_reducible.into(), |part| part.0), total(1, |part| part.1), node.op.as_str())
    }
}

/// `text` is the text that the tactic was read from.
pub(super) fn normal_form(tactic: &Tactic, text: &str) -> String {
    let mut start = RecExpr::default();
    add(tactic, text, &mut start);
    let runner = Runner::<_, Behaviour>::default()
        .with_scheduler(SimpleScheduler)
        .with_node_limit(MAX_NODES)
        .with_iter_limit(MAX_ROUNDS)
        .with_expr(&start)
        .run(&Vec::from_iter(equalities().map(rewrite)));
    let ((_, size, _), best) =
        Extractor::new(&runner.egraph, Normality(&runner.egraph)).find_best(runner.roots[0]);
    print(if size <= MAX_SIZE { &best } else { &start })
}

/// A tactic that no law looks into is a symbol: its text, with a NUL in the place of each part.
fn add(tactic: &Tactic, text: &str, terms: &mut RecExpr<SymbolLang>) -> Id {
    let written = |start: usize, end: usize| {
        let lines = text[start..end].lines().map(|line| line.split(" --").next().unwrap_or(line).trim());
        Vec::from_iter(lines.filter(|line| !line.starts_with("--"))).join(" ")
    };
    let own = || written(tactic.span.start, tactic.span.end);
    let parts = |separator: &str| vec!["\0"; tactic.parts.len()].join(separator);
    let op = match &tactic.step {
        Step::Sequence => ";".into(),
        Step::Alternation => "|".into(),
        Step::Cut => "!".into(),
        Step::Succeeds => "succs".into(),
        Step::Fails => "fails".into(),
        Step::Skip | Step::Fail | Step::Abort | Step::Law(..) => own(),
        Step::Call(..) | Step::Recur(_) => format!("?{}", own()),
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
