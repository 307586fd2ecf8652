//! Names that another language, or a file of laws, has defined.

use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Definitions, Map, Name, Set, Sort, Term};

#[derive(Clone, Debug, Default)]
pub(crate) struct Imports {
    /// Integers, Booleans and functions over them, which every notation has.
    pub names: Map<Name, Term>,
    /// The names of other sorts.
    unusable: Set<Name>,
    /// Lowering starts from these, so that it gives none of their names another meaning.
    pub definitions: Definitions,
    pub assumptions: Vec<Term>,
}

fn is_common(sort: &Sort) -> bool {
    match sort {
        Sort::Function(from, to) => is_common(from) && is_common(to),
        _ => matches!(sort, Sort::Int | Sort::Bool),
    }
}

impl Imports {
    /// Keeps what the names and the assumptions need of `known`.
    pub fn new(mut names: Map<Name, Term>, assumptions: Vec<Term>, known: &Definitions) -> Imports {
        let needed: Set<Name> =
            names.values().chain(&assumptions).flat_map(|term| known.reachable(term)).collect();
        let mut definitions = known.clone();
        definitions.functions.retain(|name, _| needed.contains(name));
        let others = names.iter().filter(|(_, term)| !is_common(term.sort())).map(|(name, _)| name);
        let constructors = known.datatypes.values().flatten().map(|constructor| &constructor.name);
        let unusable: Set<Name> = others.chain(constructors).cloned().collect();
        names.retain(|name, _| !unusable.contains(name));
        Imports { names, unusable, definitions, assumptions }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty() && self.unusable.is_empty() && self.assumptions.is_empty()
    }

    pub fn is_constructor(&self, name: &str) -> bool {
        self.definitions.datatypes.values().flatten().any(|constructor| *constructor.name == *name)
    }

    /// Refuses an unusable name, which would otherwise pass for a free one or for the library's. It is for
    /// names that neither the expression nor its own file binds.
    pub fn admit(&self, name: &str, span: Span) -> Result<(), Diagnostic> {
        if self.unusable.contains(name) {
            let message = format!("`{name}` has a type that this notation cannot take from another");
            let help = "only integers, Booleans and functions over them cross over; try --lang gcl";
            return Err(Diagnostic::error(span, message).with_help(help));
        }
        Ok(())
    }
}
