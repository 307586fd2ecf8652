//! The checked tree: every name is resolved and every expression has its type.

use super::store::Type;
use crate::lang::calc::syntax::ast::{Collection, Literal, Quantifier};
use crate::source::Span;
use crate::trusted::term::Name;
use std::sync::Arc;

/// A place in the table of bindings.
pub(crate) type BindingId = usize;

/// A data type and one of its constructors, by their places in their declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VariantId {
    pub data: usize,
    pub index: usize,
}

#[derive(Debug)]
pub(crate) struct Typed {
    pub node: Node,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Node {
    Literal(Literal),
    Binding(BindingId),
    /// A name that nothing defines, in a claim or an expression to simplify.
    Free(Name),
    Constructor(VariantId),
    /// The function that takes this field from a record.
    Selector(Name),
    Apply(Box<Typed>, Vec<Typed>),
    Chain(Vec<Typed>, Vec<Typed>),
    If(Box<[Typed; 3]>),
    /// Equations, and what to call them if none matches. With no patterns it is a guarded value.
    Equations(Vec<Clause>, String),
    Let(Groups, Box<Typed>),
    Tuple(Vec<Typed>),
    Extension(Collection, Vec<Typed>),
    Comprehension(Quantifier, Vec<Qualifier>, Box<Typed>),
}

/// Local bindings. A group refers only to itself and to earlier groups.
pub(crate) type Groups = Vec<Vec<BindingId>>;

#[derive(Debug)]
pub(crate) struct Clause {
    pub patterns: Vec<Pattern>,
    pub locals: Groups,
    pub results: Vec<(Option<Typed>, Typed)>,
}

#[derive(Debug)]
pub(crate) enum Qualifier {
    Generator { pattern: Pattern, source: Typed, skips: bool },
    Guard(Typed),
}

#[derive(Debug)]
pub(crate) enum Pattern {
    Wildcard,
    As(BindingId, Box<Pattern>),
    Literal(Literal),
    Constructor(VariantId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>, Option<Box<Pattern>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Prelude,
    File,
    /// Defined in another notation.
    Import,
    Local,
    Pattern,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: Name,
    pub origin: Origin,
    pub ty: Type,
    /// The variables of `ty` that each use may take differently.
    pub generic: Vec<Type>,
    /// None for a pattern's variable, and for a signature with no equation.
    pub value: Option<Arc<Typed>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Data {
    /// Unique among data types: primes are added to a name that hides another.
    pub name: Name,
    pub parameters: Vec<Type>,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub name: Name,
    pub fields: Vec<Type>,
    /// Empty unless this is a record.
    pub labels: Vec<Name>,
}
