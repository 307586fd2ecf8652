//! Expressions as they were read, before sorts are inferred.

use crate::source::Span;
use crate::trusted::term::{Name, Op, Sort, Term};

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub operands: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Literal(Term),
    Name(Name),
    /// `Op::Select` here is application; see `Index` for brackets.
    Op(Op),
    Index,
    /// `≡`, which unlike `=` takes Booleans only.
    Equivalence,
    /// The quantifier as it was spelled, and its dummies. The operands are the range and the term.
    Fold(Name, Vec<Binder>),
    Lambda(Vec<Binder>),
    /// The operands are the subject and then one result for each pattern.
    Case(Vec<Pattern>),
    Annotated(Sort),
    /// A test for the named constructor, or with an index one of its fields.
    Inspect(Name, Option<u32>),
    /// In laws, `T[i, j := e, f]`. The operands are `T`, `e` and `f`.
    Substitution(Vec<Name>),
    /// In tactics, `P[a, b \ E, F]`. The operands are `P`, so many old expressions, and the new ones.
    Replacement(usize),
    /// In laws, an operator such as `⊕` that stands for any monoid's.
    Generic(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub name: Name,
    pub sort: Option<Sort>,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Literal(Term, Span),
    /// A constructor if one has this name; otherwise it has no arguments and binds the name.
    Named(Name, Vec<Pattern>, Span),
}

impl Expr {
    pub fn leaf(kind: ExprKind, span: Span) -> Expr {
        Expr { kind, operands: Vec::new(), span }
    }

    /// An expression that spans its operands, of which there must be some.
    pub fn over(kind: ExprKind, operands: Vec<Expr>) -> Expr {
        let span = operands[0].span.to(operands[operands.len() - 1].span);
        Expr { kind, operands, span }
    }

    pub fn is(&self, op: &Op) -> bool {
        matches!(&self.kind, ExprKind::Op(top) if top == op)
    }
}
