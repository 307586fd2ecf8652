//! What Morgan's language adds to guarded commands: specifications, initial values and procedures.

use super::{Declaration, Kind, Program, name_of};
use crate::trusted::term::{Name, Op, Term};

/// `frame : [pre, post]`. Only `post` has initial values, and only those of the frame.
#[derive(Clone, Debug)]
pub(crate) struct Specification {
    pub frame: Vec<Term>,
    pub pre: Term,
    pub post: Term,
    /// What the specifications that it was refined from know of names outside their frames. No law may
    /// use this; it goes into invariants, for checkers to which an invariant is all that is known.
    pub surroundings: Vec<Term>,
}

#[derive(Debug, Clone)]
pub(crate) struct Procedure {
    pub name: Name,
    /// The body before any refinement, which is what a call is judged by.
    pub as_declared: Program,
    /// The constant that holds the variant's value, and the variant.
    pub variant: Option<(Declaration, Term)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Value,
    Result,
    ValueResult,
}

pub(crate) type Parameter = (Mode, Declaration);

impl Specification {
    pub fn new(frame: Vec<Term>, pre: &Term, post: &Term) -> Specification {
        Specification { pre: current(pre, &[]), post: current(post, &frame), frame, surroundings: Vec::new() }
    }
}

impl Procedure {
    pub fn parameters(&self) -> &[Parameter] {
        if let Kind::Parameterised(parameters, _, None) = &self.as_declared.kind { parameters } else { &[] }
    }
}

impl Mode {
    pub fn word(self) -> &'static str {
        match self {
            Mode::Value => "val",
            Mode::Result => "res",
            Mode::ValueResult => "val-res",
        }
    }
}

/// `x₀`, for the variable `x`.
pub(crate) fn initial(variable: &Term) -> Term {
    Term::var(format!("{}₀", name_of(variable)), variable.sort().clone())
}

pub(crate) fn is_initial(variable: &Term) -> bool {
    name_of(variable).ends_with('₀')
}

/// The term with `x` for `x₀`, for each `x` outside the frame.
pub(crate) fn current(term: &Term, frame: &[Term]) -> Term {
    term.rewrite(0, &mut |part, _| {
        let Op::Var(name) = part.op() else { return None };
        Some(Term::var(name.strip_suffix('₀')?, part.sort().clone()))
            .filter(|variable| !frame.contains(variable))
    })
}
