//! The names of a file with their types and declarations, for an editor.

use super::types::Checker;
use super::types::typed::{BindingId, Node, Origin, Qualifier, Typed};
use super::types::{Shape, Type};
use super::{Program, syntax};
use crate::lang::Mention;
use crate::source::{Diagnostic, Source, Span};
use std::sync::Arc;

struct Finder<'a> {
    checker: &'a Checker,
    source: &'a Arc<Source>,
    /// Where the file starts among the program's texts.
    start: usize,
    found: Vec<Mention>,
}

/// The mentions, or the first error.
pub(crate) fn mentions(source: &Arc<Source>) -> Result<Vec<Mention>, Diagnostic> {
    let mut program = Program::library().clone();
    let (start, known) = (program.sources.add((**source).clone()), program.checker.bindings.len());
    let placed = |error: Diagnostic| Diagnostic { span: moved(error.span, start), ..error };
    let (module, _) = syntax::parse_module(&source.text, start).map_err(placed)?;
    program.checker.add_module(&module).map_err(placed)?;
    let mut finder = Finder { checker: &program.checker, source, start, found: Vec::new() };
    for (id, binding) in program.checker.bindings.iter().enumerate().skip(known) {
        finder.binding(id, binding.span);
        binding.value.iter().for_each(|value| finder.expression(value));
    }
    for binding in &module.block.bindings {
        let Some(id) = program.checker.global(&binding.name) else { continue };
        binding.clauses.iter().for_each(|clause| finder.binding(id, clause.span));
    }
    Ok(finder.found)
}

fn moved(span: Span, start: usize) -> Span {
    Span::new(span.start.saturating_sub(start), span.end.saturating_sub(start))
}

impl Finder<'_> {
    /// The first place of a name within a span of the program.
    fn locate(&self, name: &str, within: Span) -> Option<Span> {
        let Span { start, end } = moved(within, self.start);
        let offset = start + self.source.text.get(start..end)?.find(name)?;
        Some(Span::new(offset, offset + name.len()))
    }

    fn described(&self, name: &str, ty: Type, generic: &[Type]) -> String {
        let (store, mut names) = (&self.checker.store, Vec::new());
        let shown = store.show(ty, &mut names);
        let constraint = |variable: &Type| {
            let class = store.classes(*variable).describe().0;
            if class.is_empty() {
                return None;
            }
            Some(format!("{class} {}", store.show(*variable, &mut names)))
        };
        match &generic.iter().filter_map(constraint).collect::<Vec<_>>()[..] {
            [] => format!("{name} :: {shown}"),
            [only] => format!("{name} :: {only} => {shown}"),
            several => format!("{name} :: ({}) => {shown}", several.join(", ")),
        }
    }

    fn binding(&mut self, id: BindingId, within: Span) {
        let (binding, store) = (&self.checker.bindings[id], &self.checker.store);
        let Some(span) = self.locate(&binding.name, within) else { return };
        let definition = match binding.origin {
            Origin::Prelude => None,
            _ => self.locate(&binding.name, binding.span),
        };
        let description = self.described(&binding.name, binding.ty, &binding.generic);
        let typing = match store.shape(store.resolve(binding.ty)) {
            _ if !matches!(binding.origin, Origin::Local | Origin::Pattern) => None,
            Shape::Variable { .. } => Some(format!("seq {} True", binding.name)),
            _ => Some(format!("seq ({description}) True")),
        };
        self.found.push(Mention {
            span,
            description,
            definition: definition.map(|place| (self.source.clone(), place)),
            typing,
        });
    }

    /// A constructor or a field, which is declared where its name first stands in a `data` declaration.
    fn member(&mut self, name: &str, typed: &Typed) {
        let text = &self.source.text;
        let is_word = |at: usize| {
            !text[..at].ends_with(char::is_alphanumeric)
                && !text[at + name.len()..].starts_with(char::is_alphanumeric)
        };
        let is_declared = |at: usize| {
            text[..at]
                .lines()
                .rfind(|line| line.starts_with(char::is_alphabetic))
                .is_some_and(|line| line.starts_with("data ") || line.starts_with("newtype "))
        };
        let declared = text.match_indices(name).map(|(at, _)| at).find(|at| is_word(*at) && is_declared(*at));
        let definition = declared.map(|at| (self.source.clone(), Span::new(at, at + name.len())));
        self.found.extend(
            self.locate(name, typed.span)
                .map(|span| Mention::new(span, self.described(name, typed.ty, &[]), definition)),
        );
    }

    fn expression(&mut self, typed: &Typed) {
        let parts: Vec<&Typed> = match &typed.node {
            Node::Binding(id) => return self.binding(*id, typed.span),
            Node::Constructor(id) => {
                return self.member(&self.checker.data[id.data].variants[id.index].name, typed);
            }
            Node::Selector(field) => return self.member(field, typed),
            Node::Literal(_) | Node::Free(_) => return,
            Node::Apply(function, arguments) => arguments.iter().chain([&**function]).collect(),
            Node::Chain(operands, relations) => operands.iter().chain(relations).collect(),
            Node::If(parts) => parts.iter().collect(),
            Node::Equations(clauses, _) => clauses
                .iter()
                .flat_map(|clause| &clause.results)
                .flat_map(|(guard, result)| guard.iter().chain([result]))
                .collect(),
            Node::Let(_, body) => vec![body],
            Node::Tuple(parts) | Node::Extension(_, parts) => parts.iter().collect(),
            Node::Comprehension(_, qualifiers, body) => {
                let sources = qualifiers
                    .iter()
                    .map(|(Qualifier::Generator { source: part, .. } | Qualifier::Guard(part))| part);
                sources.chain([&**body]).collect()
            }
        };
        parts.into_iter().for_each(|part| self.expression(part));
    }
}
