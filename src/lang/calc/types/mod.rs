//! Type inference: Hindley-Milner with Haskell's standard classes.

mod blocks;
mod classes;
mod declarations;
mod dependencies;
mod expressions;
mod records;
mod store;
pub(super) mod typed;

pub(super) use classes::Classes;
pub(super) use store::{Shape, Store, Type, tuple_name};

use super::syntax::ast::{Expr, Module, TypeExpr};
use crate::notation::functional::Imports;
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Map, Name};
use std::sync::Arc;
use store::Mismatch;
use typed::{Binding, BindingId, Data, Origin, Typed, VariantId};

/// Stands before a name of the library that a file has hidden.
pub(super) const HIDDEN: &str = "Prelude.";

type Checked<T> = Result<T, Diagnostic>;

#[derive(Clone, Debug)]
enum Meaning {
    Binding(BindingId),
    /// A record field, with the data types that have it.
    Field(Vec<usize>),
}

#[derive(Clone)]
enum TypeMeaning {
    /// A built-in or data type: its unique name and its number of parameters.
    Type(Name, usize),
    Synonym(Vec<Name>, TypeExpr),
}

/// A use of a field that several records have, waiting for the record's type to be known.
#[derive(Clone)]
struct OpenSelection {
    field: Name,
    owners: Vec<usize>,
    ty: Type,
    span: Span,
}

/// Everything declared so far.
#[derive(Clone, Default)]
pub(super) struct Checker {
    pub store: Store,
    pub bindings: Vec<Binding>,
    pub data: Vec<Data>,
    /// The Prelude's names, which stay reachable when a file hides them.
    pub standard: Map<Name, BindingId>,
    pub imports: Arc<Imports>,
    globals: Map<Name, Meaning>,
    locals: Vec<(Name, BindingId)>,
    constructors: Map<Name, VariantId>,
    type_names: Map<Name, TypeMeaning>,
    open_selections: Vec<OpenSelection>,
    /// The names that nothing defines, where those are allowed.
    free: Option<Map<Name, Type>>,
}

impl Checker {
    pub fn with_prelude(prelude: &Module) -> Checked<Checker> {
        let mut checker = Checker::default();
        let built_in = ["Integer", "Char", "Double", "Rational"].map(|name| (name, 0));
        for (name, arity) in built_in.into_iter().chain(["Set", "MultiSet", "Vector"].map(|name| (name, 1))) {
            checker.type_names.insert(name.into(), TypeMeaning::Type(name.into(), arity));
        }
        checker.declare_types(&prelude.types)?;
        checker.block(&prelude.block, Origin::Prelude)?;
        checker.globals.retain(|name, _| !name.contains('\'') || &**name == "foldl'");
        checker.type_names.shift_remove("Vector");
        checker.constructors.shift_remove("Array");
        Ok(checker)
    }

    pub fn add_module(&mut self, module: &Module) -> Checked<()> {
        self.declare_types(&module.types)?;
        self.block(&module.block, Origin::File).map(drop)
    }

    pub fn closed_expression(&mut self, expression: &Expr) -> Checked<Typed> {
        let shown = self.store.fresh(Classes::NONE);
        let typed = self.check(expression, shown)?;
        self.close_selections(0)?;
        Ok(typed)
    }

    /// Checks expressions in which an unknown name stands for any value, the same in all of them.
    pub fn open_expression(&mut self, expression: &Expr, is_claim: bool) -> Checked<Typed> {
        self.free.get_or_insert_default();
        let wanted = if is_claim { self.boolean() } else { self.store.fresh(Classes::NONE) };
        let typed = self.check(expression, wanted)?;
        self.close_selections(0)?;
        Ok(typed)
    }

    pub fn global(&self, name: &str) -> Option<BindingId> {
        if let Meaning::Binding(id) = self.globals.get(name)? { Some(*id) } else { None }
    }

    /// What to call one of the library's names, which is qualified if a file or an import has hidden it.
    pub fn library_name(&self, name: &str) -> Name {
        let is_hidden = match self.globals.get(name) {
            Some(Meaning::Binding(id)) => self.bindings[*id].origin != Origin::Prelude,
            Some(Meaning::Field(_)) => true,
            None => false,
        };
        if is_hidden { format!("{HIDDEN}{name}").into() } else { name.into() }
    }

    /// The same for a constructor of this data type.
    pub fn constructor_name(&self, name: &str, datatype: &str) -> Name {
        let is_known = self.data.iter().any(|data| *data.name == *datatype);
        let is_hidden = self.constructors.get(name).is_some_and(|id| *self.data[id.data].name != *datatype);
        if is_known && is_hidden { format!("{HIDDEN}{name}").into() } else { name.into() }
    }

    /// Whether a printer may use this name for a function of the library or for a field.
    pub fn is_reserved(&self, name: &str) -> bool {
        self.standard.contains_key(name) || matches!(self.globals.get(name), Some(Meaning::Field(_)))
    }

    /// The top-level names and the constructors.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.globals.keys().chain(self.constructors.keys()).map(|name| &**name)
    }

    fn boolean(&mut self) -> Type {
        self.store.named("Bool", &[])
    }

    fn expect(&mut self, wanted: Type, found: Type, span: Span) -> Checked<()> {
        self.store.unify(wanted, found).map_err(|mismatch| self.explain(mismatch, wanted, found, span))
    }

    fn explain(&self, mismatch: Mismatch, wanted: Type, found: Type, span: Span) -> Diagnostic {
        let mut names = Vec::new();
        let mut describe = |ty: Type| {
            let (head, arguments) = self.store.spine(ty);
            match self.store.shape(head) {
                Shape::Variable { classes, rigid: None, .. }
                    if *classes != Classes::NONE
                        && (arguments.is_empty() || classes.has(Classes::FOLDABLE)) =>
                {
                    classes.describe().1.to_string()
                }
                _ => format!("`{}`", self.store.show(ty, &mut names)),
            }
        };
        let message = format!("expected {}, found {}", describe(wanted), describe(found));
        let error = Diagnostic::error(span, message);
        match mismatch {
            Mismatch::Different => error,
            Mismatch::Infinite => error.with_help("the type would have to contain itself"),
            Mismatch::TooLarge => Diagnostic::error(span, "the type of this expression is too large"),
            Mismatch::Class(ty, class) => match (self.store.shape(ty), class.describe()) {
                (Shape::Variable { rigid: Some(name), .. }, (class, _)) => {
                    error.with_help(format!("add `{class} {name}` to the context of the signature"))
                }
                (_, ("Fractional", _)) => {
                    error.with_help("`÷` divides integers, and `fromIntegral` converts one for `/`")
                }
                (Shape::Variable { .. }, _) => error,
                _ if [wanted, found]
                    .iter()
                    .any(|side| self.store.resolve(*side) == self.store.resolve(ty)) =>
                {
                    error
                }
                (_, (_, words)) => error.with_help(format!("{} is not {words}", describe(ty))),
            },
        }
    }
}
