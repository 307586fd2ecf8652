//! Local definitions that may refer to one another. Functions become definitions of their own, with what
//! they use of their surroundings as further parameters; values stay where they are.

use super::{Sharing, Supply, apply, definition, lambdas, numbered, stem};
use crate::trusted::term::{Definition, Definitions, Name, Op, Primitive, Set, Sort, Term};
use petgraph::graph::{DiGraph, NodeIndex};

pub(crate) struct Local {
    pub variable: Term,
    pub value: Term,
}

/// A name for a definition that no source can call.
pub(crate) fn local_name(hint: &str, definitions: &Definitions) -> Name {
    numbered(hint, '#', definitions)
}

/// Whether the term is a name that [`local_name`] made.
pub(crate) fn is_local(term: &Term) -> bool {
    let Op::Defined(name) = term.op() else { return false };
    name.rsplit_once('#').is_some_and(|(_, number)| number.parse::<usize>().is_ok())
}

/// Such a term has no text that reads back.
pub(crate) fn names_a_local(term: &Term) -> bool {
    term.has_call() && term.any(&mut |part| is_local(part))
}

/// The places of the locals in groups that refer to one another, each after those it refers to.
fn groups(locals: &[Local]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = locals.iter().map(|_| graph.add_node(())).collect();
    let variables: Set<&Term> = locals.iter().map(|local| &local.variable).collect();
    for (user, local) in locals.iter().enumerate() {
        let used =
            local.value.variables().into_iter().filter_map(|variable| variables.get_index_of(&variable));
        graph.extend_with_edges(used.map(|place| (nodes[user], nodes[place])));
    }
    let places = |group: Vec<NodeIndex>| group.into_iter().map(NodeIndex::index).collect();
    petgraph::algo::tarjan_scc(&graph).into_iter().map(places).collect()
}

/// Defines each function, and gives the call that stands for its variable.
fn lift(functions: &[Local], definitions: &mut Definitions) -> Vec<(Term, Term)> {
    let mut calls: Vec<(Term, Term)> = Vec::new();
    for group in groups(functions) {
        let values: Vec<Term> =
            group.iter().map(|place| functions[*place].value.substitute(&calls)).collect();
        let is_member = |variable: &Term| group.iter().any(|place| functions[*place].variable == *variable);
        let outer: Set<Term> =
            values.iter().flat_map(Term::variables).filter(|variable| !is_member(variable)).collect();
        let outer = Vec::from_iter(outer);
        let mut names = Vec::new();
        for Local { variable, .. } in group.iter().map(|place| &functions[*place]) {
            let name = local_name(variable.as_var().map_or("local", |name| stem(name)), definitions);
            definitions.functions.insert(name.clone(), Definition { value: variable.clone() });
            let sort = outer
                .iter()
                .rfold(variable.sort().clone(), |rest, first| Sort::function(first.sort().clone(), rest));
            calls.push((
                variable.clone(),
                Term::with_sort(Op::Defined(name.clone()), [], sort).applied(outer.clone()),
            ));
            names.push(name);
        }
        for (name, value) in names.into_iter().zip(values) {
            definitions.functions.insert(name, definition(&lambdas(&outer, &value.substitute(&calls))));
        }
    }
    calls
}

pub(crate) fn with_locals(
    locals: Vec<Local>,
    body: &Term,
    sharing: Sharing,
    supply: &mut Supply,
    definitions: &mut Definitions,
) -> Term {
    let is_function = |local: &&Local| matches!(local.value.op(), Op::Lambda(_));
    let called = Set::from_iter(locals.iter().filter(is_function).flat_map(|local| local.value.variables()));
    // In a result that is printed, the name of a local definition would mean nothing.
    let stays = |local: &Local| sharing == Sharing::Ignore && !called.contains(&local.variable);
    let (functions, mut values): (Vec<_>, Vec<_>) =
        locals.into_iter().partition(|local| is_function(&local) && !stays(local));
    let calls = lift(&functions, definitions);
    values.iter_mut().for_each(|local| local.value = local.value.substitute(&calls));
    groups(&values).into_iter().rfold(body.substitute(&calls), |body, group| {
        let bind = |variable: &Term, value: Term, body: &Term| {
            apply(&lambdas(std::slice::from_ref(variable), body), &[value], sharing)
        };
        let fixed_point = |variable: &Term, value: &Term| {
            Term::primitive(Primitive::Fix, [lambdas(std::slice::from_ref(variable), value)])
        };
        if let [only] = group[..] {
            let Local { variable, value } = &values[only];
            return bind(
                variable,
                if value.mentions(variable) { fixed_point(variable, value) } else { value.clone() },
                &body,
            );
        }
        let tuple = Term::new(Op::Tuple, group.iter().map(|place| values[*place].value.clone()));
        let all = supply.variable("values", tuple.sort().clone());
        let part = |(place, index): (&usize, u32)| {
            (values[*place].variable.clone(), Term::new(Op::Project(index), [all.clone()]))
        };
        let parts: Vec<_> = group.iter().zip(0..).map(part).collect();
        bind(&all, fixed_point(&all, &tuple.substitute(&parts)), &body.substitute(&parts))
    })
}
