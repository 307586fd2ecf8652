//! Guarded commands with specifications and procedures: what GCL and ArcAngel both lower to.

mod arrays;
mod blanks;
mod commands;
mod context;
mod defined;
mod domains;
mod equalities;
mod flow;
mod generate;
mod holdings;
mod judging;
mod lower;
mod morgan;
mod new_faults;
mod run;
mod simplify;
mod uses;
mod values;
pub(crate) mod wp;

pub(crate) use blanks::blank_value;
pub(crate) use commands::{code, execute, print_lowered};
pub(crate) use context::{Context, Declaration, Interval, Role, Type};
pub(crate) use defined::Condition;
pub(crate) use equalities::{Equality, equalities};
pub(crate) use flow::{Flow, Read, calls};
pub(crate) use generate::{Task, generate};
pub(crate) use holdings::holdings;
pub(crate) use judging::Adviser;
pub(crate) use morgan::{Mode, Parameter, Procedure, Specification, current, initial, is_initial};
pub(crate) use run::{FaultKind, Runner};
pub(crate) use simplify::{Change, Reasoner, Simplifier};
pub(crate) use values::{IN_A_MESSAGE, IN_A_RESULT};

use crate::source::Span;
use crate::trusted::term::{Map, Name, Op, Set, Term};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub kind: Kind,
    pub span: Span,
    /// Logical constants with the values that they have on entry, kept for the invariants inside.
    pub snapshots: Vec<(Term, Term)>,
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
    Specification(Specification),
    /// The body as it now stands, and the main program.
    Procedure(Arc<Procedure>, Box<[Program; 2]>),
    Call(Name, Vec<Term>),
    /// With no arguments it is the body of a procedure.
    Parameterised(Vec<Parameter>, Box<Program>, Option<Vec<Term>>),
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
    /// What each name that the block declares or defines stands for.
    pub names: Map<Name, Term>,
    /// Where the constants and variables of a heading are declared.
    pub places: Map<Term, Span>,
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
        Program { kind, span, snapshots: Vec::new() }
    }

    pub fn parts(&self) -> Vec<&Program> {
        match &self.kind {
            Kind::Sequence(parts) => parts.iter().collect(),
            Kind::If(branches) | Kind::Do(branches, _) => {
                branches.iter().map(|branch| &branch.body).collect()
            }
            Kind::Block(_, body) | Kind::Parameterised(_, body, _) => vec![body],
            Kind::Procedure(_, parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Program> {
        match &mut self.kind {
            Kind::Sequence(parts) => parts.iter_mut().collect(),
            Kind::If(branches) | Kind::Do(branches, _) => {
                branches.iter_mut().map(|one| &mut one.body).collect()
            }
            Kind::Block(_, body) | Kind::Parameterised(_, body, _) => vec![body],
            Kind::Procedure(_, parts) => parts.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// The names that this very construct declares.
    pub fn declared(&self) -> Vec<&Declaration> {
        match &self.kind {
            Kind::Block(scope, _) => scope.declarations.iter().collect(),
            Kind::Parameterised(parameters, ..) => parameters.iter().map(|(_, declared)| declared).collect(),
            Kind::Procedure(procedure, _) => procedure.variant.iter().map(|(constant, _)| constant).collect(),
            _ => Vec::new(),
        }
    }

    /// The subprogram that a list of places among [`Program::parts`] leads to.
    pub fn at(&self, path: &[usize]) -> &Program {
        path.iter().fold(self, |program, &part| program.parts()[part])
    }

    /// The same program with no invariants or bounds.
    pub fn without_annotations(mut self) -> Program {
        fn strip(program: &mut Program) {
            if let Kind::Do(_, annotation) = &mut program.kind {
                *annotation = None;
            }
            program.parts_mut().into_iter().for_each(strip);
        }
        strip(&mut self);
        self
    }

    /// The variables of the enclosing scopes that it may change, other than by calls.
    pub fn assigned(&self) -> Set<Term> {
        let mut found: Set<Term> = self.parts().into_iter().flat_map(Program::assigned).collect();
        match &self.kind {
            Kind::Assign(pairs) => found.extend(pairs.iter().map(|(variable, _)| variable.clone())),
            Kind::Block(scope, _) => found.retain(|variable| !scope.variables().contains(variable)),
            Kind::Specification(specification) => found.extend(specification.frame.clone()),
            Kind::Parameterised(parameters, _, arguments) => {
                found
                    .retain(|variable| parameters.iter().all(|(_, declared)| declared.variable != *variable));
                let pairs = parameters.iter().zip(arguments.iter().flatten());
                found.extend(
                    pairs.filter(|((mode, _), _)| *mode != Mode::Value).map(|(_, result)| result.clone()),
                );
            }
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

/// A missing expression is a name with no definition, which starts as the hole was spelled.
pub(crate) fn is_hole(name: &str) -> bool {
    name.starts_with('?') || name.starts_with("{!")
}

pub(crate) fn has_hole(term: &Term) -> bool {
    term.any(&mut |part| matches!(part.op(), Op::Defined(name) if is_hole(name)))
}

/// A name with no definition that stands for the result where no clause matches.
pub(crate) fn is_unmatched(name: &str) -> bool {
    name.starts_with("unmatched_")
}
