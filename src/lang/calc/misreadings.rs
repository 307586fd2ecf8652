//! Names in an expression that may not mean what their writer took them to.

use super::Program;
use super::syntax::ast::{Collection, Quantifier};
use super::types::Checker;
use super::types::typed::{Node, Origin, Qualifier, Typed};
use crate::notation::functional::nearest;
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Map, Name};

/// Shorter names are too often near one of the library's by chance.
const SHORTEST_SLIP: usize = 6;

fn parts_of<'t>(wholes: impl IntoIterator<Item = &'t Typed>) -> Vec<&'t Typed> {
    let (mut pending, mut found) = (Vec::from_iter(wholes), Vec::new());
    while let Some(typed) = pending.pop() {
        found.push(typed);
        match &typed.node {
            Node::Literal(_)
            | Node::Free(_)
            | Node::Binding(_)
            | Node::Constructor(_)
            | Node::Selector(_) => {}
            Node::Apply(function, arguments) => pending.extend(arguments.iter().chain([&**function])),
            Node::Chain(operands, relations) => pending.extend(operands.iter().chain(relations)),
            Node::If(parts) => pending.extend(parts.iter()),
            Node::Equations(clauses, _) => {
                let results = clauses.iter().flat_map(|clause| &clause.results);
                pending.extend(results.flat_map(|(guard, result)| guard.iter().chain([result])));
            }
            Node::Let(_, body) => pending.push(body),
            Node::Tuple(parts) | Node::Extension(_, parts) => pending.extend(parts),
            Node::Comprehension(_, qualifiers, body) => {
                for Qualifier::Generator { source: part, .. } | Qualifier::Guard(part) in qualifiers {
                    pending.push(part);
                }
                pending.push(body);
            }
        }
    }
    found.sort_by_key(|typed| typed.span.start);
    found
}

/// Every part of an expression, in the order of the text. Its own bindings follow the `known` ones.
pub(super) fn parts<'t>(checker: &'t Checker, expression: &'t Typed, known: usize) -> Vec<&'t Typed> {
    let locals = checker.bindings[known..].iter().filter_map(|binding| binding.value.as_deref());
    parts_of(locals.chain([expression]))
}

/// Each free name, with its first place.
fn free_names<'t>(parts: &[&'t Typed]) -> Map<&'t Name, Span> {
    let mut names = Map::default();
    for part in parts {
        if let Node::Free(name) = &part.node {
            names.entry(name).or_insert(part.span);
        }
    }
    names
}

/// The places of the names that are free or the library's.
pub(super) fn outer_names(checker: &Checker, parts: &[&Typed]) -> Vec<Span> {
    let is_outer = |part: &&&Typed| match &part.node {
        Node::Free(_) => true,
        Node::Binding(id) => checker.bindings[*id].origin == Origin::Prelude,
        Node::Constructor(id) => id.data < Program::library().checker.data.len(),
        _ => false,
    };
    parts.iter().filter(is_outer).map(|part| part.span).collect()
}

/// Warnings for the free names that look like a slip for a function or a constructor.
pub(super) fn likely_slips(checker: &Checker, parts: &[&Typed]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (name, span) in free_names(parts) {
        if (name.chars().count() >= SHORTEST_SLIP || name.starts_with(char::is_uppercase))
            && let Some(meant) = nearest(name, checker.names())
        {
            let warning =
                Diagnostic::warning(span, format!("`{name}` is not defined, so it stands for any value"));
            warnings.push(warning.with_help(format!("did you mean `{meant}`?")));
        }
    }
    warnings
}

/// Refuses `{y | y > 0}`, which binds nothing and has at most one element.
pub(super) fn check_set_builders(parts: &[&Typed]) -> Result<(), Diagnostic> {
    for part in parts {
        let Node::Comprehension(Quantifier::Collect(Collection::Set | Collection::Bag), qualifiers, body) =
            &part.node
        else {
            continue;
        };
        let guards = qualifiers.iter().map(|qualifier| match qualifier {
            Qualifier::Guard(guard) => Some(guard),
            Qualifier::Generator { .. } => None,
        });
        let Some(guards) = guards.collect::<Option<Vec<_>>>() else { continue };
        let tested = free_names(&parts_of(guards));
        if let Some((name, span)) =
            free_names(&parts_of([&**body])).iter().find(|(name, _)| tested.contains_key(*name))
        {
            return Err(Diagnostic::error(*span, format!("no generator gives `{name}` its values"))
                .with_help(format!("draw it from a collection, as in `{{ {name} <- xs | … }}`")));
        }
    }
    Ok(())
}
