//! GCL files as they were read.

use crate::lang::program::Role;
use crate::notation::{Expr, Pattern};
use crate::source::Span;
use crate::trusted::term::Name;

pub(crate) type Named = (Name, Span);

/// A file or a local block. Declarations and definitions hold throughout it, wherever they stand.
#[derive(Default)]
pub(crate) struct Block {
    pub heading: Heading,
    pub statements: Vec<Statement>,
}

#[derive(Default)]
pub(crate) struct Heading {
    pub declarations: Vec<Declared>,
    pub signatures: Vec<(Vec<Named>, TypeSyntax)>,
    pub clauses: Vec<Clause>,
    pub datatypes: Vec<Datatype>,
    /// Each declaration and each block of definitions.
    pub places: Vec<Span>,
}

pub(crate) struct Declared {
    pub role: Role,
    pub names: Vec<Named>,
    pub of_type: TypeSyntax,
    pub assumption: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) enum TypeSyntax {
    Named(Named, Vec<TypeSyntax>),
    Function(Box<[TypeSyntax; 2]>),
    /// Each end of the interval, with whether it is included.
    Array(Box<[(Expr, bool); 2]>, Box<TypeSyntax>),
}

pub(crate) struct Clause {
    pub name: Named,
    pub patterns: Vec<Pattern>,
    pub body: Expr,
}

pub(crate) struct Datatype {
    pub name: Named,
    pub parameters: Vec<Name>,
    pub constructors: Vec<(Named, Vec<TypeSyntax>)>,
}

pub(crate) struct Statement {
    pub form: Form,
    pub span: Span,
}

pub(crate) enum Form {
    Skip,
    Abort,
    Hole,
    Assign(Vec<Expr>, Vec<Expr>),
    /// The predicate and the bound.
    Assert(Expr, Option<Expr>),
    If(Vec<(Expr, Vec<Statement>)>),
    Do(Vec<(Expr, Vec<Statement>)>),
    Block(Box<Block>),
}
