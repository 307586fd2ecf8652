//! Guarded commands with specifications and procedures: what GCL and ArcAngel both lower to.

mod context;
mod defined;
mod lower;
mod run;
pub(crate) mod wp;

pub(crate) use context::{Context, Declaration, Interval, Role, Type};
pub(crate) use defined::Condition;
pub(crate) use run::{Fault, FaultKind, Runner};

use crate::source::Span;
use crate::term::{Name, Op, Set, Term};

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Skip,
    Abort,
    /// A statement still to be written, with its text.
    Hole(String),
    /// Variables and their new values. `a[i] := e` gives `a` the value `a[i ↦ e]`.
    Assign(Vec<(Term, Term)>),
    Sequence(Vec<Program>),
    If(Vec<Guarded>),
    Do(Vec<Guarded>, Option<Assertion>),
    Assert(Assertion),
    Block(Scope, Box<Program>),
}

#[derive(Clone, Debug)]
pub(crate) struct Guarded {
    pub guard: Term,
    pub span: Span,
    pub body: Program,
}

/// A predicate with its place.
pub(crate) type Placed = (Term, Span);

#[derive(Clone, Debug)]
pub(crate) struct Assertion {
    pub conjuncts: Vec<Placed>,
    pub bound: Option<Placed>,
    pub span: Span,
}

/// What a block declares.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub declarations: Vec<Declaration>,
    /// What is given of the constants, and so holds throughout the block.
    pub assumptions: Vec<Placed>,
    /// The declarations and definitions as they were written.
    pub text: Vec<String>,
}

impl Assertion {
    pub fn term(&self) -> Term {
        Term::and(self.conjuncts.iter().map(|(conjunct, _)| conjunct.clone()))
    }
}

impl Scope {
    pub fn variables(&self) -> Vec<Term> {
        self.declarations.iter().map(|declaration| declaration.variable.clone()).collect()
    }
}

impl Program {
    pub fn new(kind: Kind, span: Span) -> Program {
        Program { kind, span }
    }

    pub fn parts(&self) -> Vec<&Program> {
        match &self.kind {
            Kind::Sequence(parts) => parts.iter().collect(),
            Kind::If(branches) | Kind::Do(branches, _) => {
                branches.iter().map(|branch| &branch.body).collect()
            }
            Kind::Block(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// The variables of the enclosing scopes that it may change.
    pub fn assigned(&self) -> Set<Term> {
        let mut found: Set<Term> = self.parts().into_iter().flat_map(Program::assigned).collect();
        match &self.kind {
            Kind::Assign(pairs) => found.extend(pairs.iter().map(|(variable, _)| variable.clone())),
            Kind::Block(scope, _) => found.retain(|variable| !scope.variables().contains(variable)),
            _ => {}
        }
        found
    }
}

/// The index and the element, if an assignment changes one element of an array.
pub(crate) fn as_element_update<'a>(variable: &Term, value: &'a Term) -> Option<(&'a Term, &'a Term)> {
    (*value.op() == Op::Store && value.arg(0) == variable).then(|| (value.arg(1), value.arg(2)))
}

pub(crate) fn name_of(variable: &Term) -> &Name {
    variable.as_var().expect("only variables are declared and assigned")
}

pub(crate) fn some_guard(branches: &[Guarded]) -> Term {
    Term::or(branches.iter().map(|branch| branch.guard.clone()))
}

/// A missing expression is a name with no definition, spelled as the hole was.
pub(crate) fn is_hole(name: &str) -> bool {
    name == "?" || name.starts_with("{!")
}

pub(crate) fn has_hole(term: &Term) -> bool {
    term.any(&mut |part| matches!(part.op(), Op::Defined(name) if is_hole(name)))
}
