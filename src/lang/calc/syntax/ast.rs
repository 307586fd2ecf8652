//! The syntax tree. Operators are names, so the Prelude gives them their types and meanings.

use crate::source::Span;
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::sync::Arc;

pub(crate) type Name = Arc<str>;

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Literal(Literal),
    Name(Name),
    /// A Prelude name that syntax stands for, whatever the file itself defines.
    Standard(&'static str),
    Constructor(Name),
    /// `C { field = e, … }`
    Record(Name, Vec<(Name, Expr)>),
    /// `r { field = e, … }`
    Update(Box<Expr>, Vec<(Name, Expr)>),
    Apply(Box<Expr>, Vec<Expr>),
    /// `a < b <= c`: the operands, and the relations between them.
    Chain(Vec<Expr>, Vec<Expr>),
    If(Box<[Expr; 3]>),
    Lambda(Box<Clause>),
    Case(Box<Expr>, Vec<Clause>),
    Let(Block, Box<Expr>),
    Tuple(Vec<Expr>),
    Extension(Collection, Vec<Expr>),
    Comprehension(Box<Comprehension>),
    Annotated(Box<Expr>, TypeExpr),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Integer(IBig),
    Decimal(RBig),
    Char(char),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    List,
    Set,
    Bag,
}

/// How the values of a comprehension's body are put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Collect(Collection),
    Sum,
    Product,
    Count,
    ForAll,
    Exists,
    Equivalence,
    Inequivalence,
    Concat,
    Union,
    Intersection,
    Max,
    Min,
}

#[derive(Clone, Debug)]
pub(crate) struct Comprehension {
    pub quantifier: Quantifier,
    pub qualifiers: Vec<Qualifier>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub(crate) enum Qualifier {
    /// An element that does not match is a fault, unless `skips` is set as in Haskell's own form.
    Generator {
        pattern: Pattern,
        source: Expr,
        skips: bool,
    },
    Guard(Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum PatternKind {
    Wildcard,
    Variable(Name),
    As(Name, Box<Pattern>),
    Literal(Literal),
    Constructor(Name, Vec<Pattern>),
    /// `C { field = p, … }`
    Record(Name, Vec<(Name, Pattern)>),
    Tuple(Vec<Pattern>),
    /// The first elements, and the pattern for the rest if the list may go on.
    List(Vec<Pattern>, Option<Box<Pattern>>),
}

impl Pattern {
    pub fn variables(&self, found: &mut Vec<(Name, Span)>) {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Variable(name) => found.push((name.clone(), self.span)),
            PatternKind::As(name, inner) => {
                found.push((name.clone(), self.span));
                inner.variables(found);
            }
            PatternKind::Constructor(_, parts) | PatternKind::Tuple(parts) => {
                parts.iter().for_each(|part| part.variables(found));
            }
            PatternKind::Record(_, fields) => fields.iter().for_each(|(_, part)| part.variables(found)),
            PatternKind::List(parts, rest) => {
                parts.iter().chain(rest.as_deref()).for_each(|part| part.variables(found));
            }
        }
    }
}

/// One equation of a function, one alternative of a `case`, or a lambda.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub patterns: Vec<Pattern>,
    /// Each result with its guard, if it has one.
    pub results: Vec<(Option<Expr>, Expr)>,
    pub locals: Block,
    pub span: Span,
}

impl Clause {
    pub fn plain(patterns: Vec<Pattern>, result: Expr) -> Clause {
        let span = result.span;
        Clause { patterns, results: vec![(None, result)], locals: Block::default(), span }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: Name,
    pub clauses: Vec<Clause>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub name: Name,
    pub context: Vec<(Name, TypeExpr)>,
    pub ty: TypeExpr,
    pub span: Span,
}

/// Definitions that may refer to one another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub bindings: Vec<Binding>,
    pub signatures: Vec<Signature>,
}

/// A type constructor or variable with its arguments. `->`, `[]` and `()` name the built-in ones.
#[derive(Clone, Debug)]
pub(crate) struct TypeExpr {
    pub head: Name,
    pub arguments: Vec<TypeExpr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub name: Name,
    /// Each field's type, with its name in a record.
    pub fields: Vec<(Option<Name>, TypeExpr)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TypeBody {
    Data(Vec<Variant>),
    Synonym(TypeExpr),
}

#[derive(Clone, Debug)]
pub(crate) struct TypeDeclaration {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: TypeBody,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub types: Vec<TypeDeclaration>,
    pub block: Block,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        Expr { kind, span }
    }

    pub fn apply(self, arguments: Vec<Expr>) -> Expr {
        let span = arguments.iter().fold(self.span, |span, argument| span.to(argument.span));
        Expr::new(ExprKind::Apply(Box::new(self), arguments), span)
    }

    pub fn standard(name: &'static str, span: Span, arguments: Vec<Expr>) -> Expr {
        Expr::new(ExprKind::Standard(name), span).apply(arguments)
    }
}
