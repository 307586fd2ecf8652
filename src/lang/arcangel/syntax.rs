//! ArcAngel files as they were read.

use crate::lang::gcl::{Heading, Named, TypeSyntax};
use crate::lang::program::{Mode, Role};
use crate::notation::Expr;
use crate::source::Span;
use crate::trusted::term::Name;

#[derive(Default)]
pub(crate) struct Script {
    pub heading: Heading,
    pub laws: Vec<Law>,
    pub tactics: Vec<TacticDeclaration>,
    pub refinements: Vec<(Shape, Tactic)>,
}

/// A program, or a pattern or template for programs.
pub(crate) struct Shape {
    pub form: Form,
    pub span: Span,
}

pub(crate) type Declared = (Named, TypeSyntax);

pub(crate) enum Form {
    Skip,
    Abort,
    /// The frame, the precondition and the postcondition.
    Specification(Vec<Expr>, Expr, Expr),
    Assign(Vec<Expr>, Vec<Expr>),
    Sequence(Box<[Shape; 2]>),
    If(Vec<(Expr, Shape)>),
    /// With its invariant and its bound, if they are given.
    Do(Vec<(Expr, Shape)>, Option<Box<[Expr; 2]>>),
    Block(Role, Vec<Declared>, Box<Shape>),
    Procedure {
        name: Named,
        body: Box<Shape>,
        variant: Option<(Named, Expr)>,
        main: Box<Shape>,
    },
    /// With no arguments this may also be a meta-variable for a program.
    Call(Named, Vec<Expr>),
    Parameterised(Vec<(Mode, Declared)>, Box<Shape>, Option<Vec<Expr>>),
}

pub(crate) enum Argument {
    Expression(Expr),
    Declaration(Declared),
    Program(Shape),
}

pub(crate) enum Parameter {
    Plain(Name),
    /// `g...` takes one argument or more.
    Several(Name),
    /// `x : T`
    Declaration(Name, Name),
    /// `x := E`
    Assignment(Name, Name),
}

pub(crate) struct Law {
    pub name: Named,
    pub parameters: Vec<Parameter>,
    pub pattern: Shape,
    pub result: Shape,
    pub provisos: Vec<Expr>,
    pub obligations: Vec<Expr>,
    pub span: Span,
}

pub(crate) struct TacticDeclaration {
    pub name: Named,
    pub parameters: Vec<Parameter>,
    /// The offset after the parameters.
    pub heading_end: usize,
    pub body: Tactic,
    pub span: Span,
}

pub(crate) struct Tactic {
    pub step: Step,
    pub parts: Vec<Tactic>,
    pub span: Span,
}

pub(crate) enum Step {
    Law(Named, Vec<Argument>),
    Call(Named, Vec<Argument>),
    Skip,
    Fail,
    Abort,
    Sequence,
    Alternation,
    Cut,
    Succeeds,
    Fails,
    Recursion(Name),
    Recur(Name),
    Constants(Vec<Name>),
    AppliesTo(Box<Shape>),
    /// A structural combinator: each of the parts is applied to a component.
    Boxed(Combinator),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Combinator {
    Sequence,
    If,
    Do,
    Block(Role),
    /// Whether the block has a variant, and the components: 0 is the body and 1 the main program.
    Procedure(bool, &'static [usize]),
    Parameter(Mode),
}

pub(crate) const COMBINATORS: &[(&str, Combinator)] = &[
    (";", Combinator::Sequence),
    ("if", Combinator::If),
    ("do", Combinator::Do),
    ("var", Combinator::Block(Role::Variable)),
    ("con", Combinator::Block(Role::Constant)),
    ("pmain", Combinator::Procedure(false, &[1])),
    ("pmainvariant", Combinator::Procedure(true, &[1])),
    ("pbody", Combinator::Procedure(false, &[0])),
    ("pbodyvariant", Combinator::Procedure(true, &[0])),
    ("pbodymain", Combinator::Procedure(false, &[0, 1])),
    ("pmainvariantbody", Combinator::Procedure(true, &[0, 1])),
    ("val", Combinator::Parameter(Mode::Value)),
    ("res", Combinator::Parameter(Mode::Result)),
    ("val-res", Combinator::Parameter(Mode::ValueResult)),
];

impl Combinator {
    pub fn word(self) -> &'static str {
        COMBINATORS.iter().find(|(_, known)| *known == self).map_or("", |(word, _)| word)
    }
}

/// Whether so many arguments fit these parameters.
pub(crate) fn takes(parameters: &[Parameter], count: usize) -> bool {
    let has_several = parameters.iter().any(|parameter| matches!(parameter, Parameter::Several(_)));
    count == parameters.len() || has_several && count > parameters.len()
}
