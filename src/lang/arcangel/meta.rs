//! Meta-variables and what they stand for.
//!
//! An argument is kept as it was written until it is used, for it may mention a name that is declared
//! only on the way there.

use super::syntax::{Argument, Parameter};
use crate::lang::program::{Program, Type};
use crate::notation::ExprKind;
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Name, Term};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Meta<'a> {
    Written(&'a Argument, Bindings<'a>),
    Several(Vec<Meta<'a>>),
    /// What stands left (0) or right (1) of the `:` of a declaration, or the `:=` of an assignment.
    Side(Rc<Meta<'a>>, usize),
    /// One expression, or a list such as a frame.
    Terms(Vec<Term>),
    Type(Type),
    Program(Program),
    /// A name of `con`, which a match may fill in.
    Open(Rc<RefCell<Option<Meta<'a>>>>),
}

#[derive(Clone, Default)]
pub(super) struct Bindings<'a> {
    last: Option<Rc<(Name, Meta<'a>, Bindings<'a>)>>,
    /// Whether the text that they belong to is in another file, so that its places mean nothing here.
    pub is_foreign: bool,
    /// Only the text of a law has the functions of `builtins`.
    pub is_in_law: bool,
}

/// Why a law, a pattern or a combinator does not apply.
#[derive(Clone, Debug, Default)]
pub(super) struct Refusal {
    pub reason: String,
    pub span: Option<Span>,
    /// Whether it is a mistake in the text, such as a type error.
    pub is_mistake: bool,
}

pub(super) type Tried<T> = Result<T, Refusal>;

pub(super) fn refuse<T>(reason: impl Into<String>) -> Tried<T> {
    Err(Refusal { reason: reason.into(), span: None, is_mistake: false })
}

impl<'a> Bindings<'a> {
    pub fn with(&self, name: &Name, value: Meta<'a>) -> Bindings<'a> {
        Bindings { last: Some(Rc::new((name.clone(), value, self.clone()))), ..*self }
    }

    /// For a name or a term that needs no more looking up.
    pub fn emptied(&self) -> Bindings<'a> {
        Bindings { last: None, is_in_law: false, ..*self }
    }

    /// What the name stands for, through the arguments that are just names.
    pub fn get(&self, name: &str) -> Option<Meta<'a>> {
        let mut rest = self;
        while let Some((bound, value, earlier)) = rest.last.as_deref() {
            if **bound == *name {
                return Some(value.resolved());
            }
            rest = earlier;
        }
        None
    }

    /// The parameters bound to arguments that were written in this text. Their number must fit.
    pub fn passing(
        &self,
        arguments: &'a [Argument],
        parameters: &[Parameter],
        is_foreign: bool,
    ) -> Bindings<'a> {
        let mut values = arguments.iter().map(|argument| Meta::Written(argument, self.clone()));
        parameters.iter().fold(
            Bindings { last: None, is_foreign, is_in_law: false },
            |bindings, parameter| {
                let count = if matches!(parameter, Parameter::Several(_)) {
                    arguments.len() + 1 - parameters.len()
                } else {
                    1
                };
                let mut taken = Vec::from_iter(values.by_ref().take(count));
                match parameter {
                    Parameter::Several(name) => bindings.with(name, Meta::Several(taken)),
                    Parameter::Plain(name) => bindings.with(name, taken.remove(0)),
                    Parameter::Declaration(left, right) | Parameter::Assignment(left, right) => {
                        let whole = Rc::new(taken.remove(0).resolved());
                        bindings.with(left, Meta::Side(whole.clone(), 0)).with(right, Meta::Side(whole, 1))
                    }
                }
            },
        )
    }

    pub fn mistake(&self, span: Span, reason: impl Into<String>) -> Refusal {
        let span = if self.is_foreign { None } else { Some(span) };
        Refusal { reason: reason.into(), span, is_mistake: true }
    }

    pub fn blame(&self, error: Diagnostic) -> Refusal {
        self.mistake(error.span, error.message)
    }

    /// The name that this one stands for where something is declared or called.
    pub fn name(&self, (name, span): &(Name, Span)) -> Tried<Name> {
        let Some(value) = self.get(name) else { return Ok(name.clone()) };
        value.as_name().ok_or_else(|| self.mistake(*span, format!("`{name}` must stand for a name")))
    }
}

impl<'a> Meta<'a> {
    fn resolved(&self) -> Meta<'a> {
        let inner = match self {
            Meta::Written(Argument::Expression(expr), bindings) => match &expr.kind {
                ExprKind::Name(name) => bindings.get(name),
                _ => None,
            },
            Meta::Open(cell) => cell.borrow().clone(),
            _ => None,
        };
        inner.unwrap_or_else(|| self.clone())
    }

    pub fn as_name(&self) -> Option<Name> {
        match self {
            Meta::Written(Argument::Expression(expr), _) => match &expr.kind {
                ExprKind::Name(name) => Some(name.clone()),
                _ => None,
            },
            Meta::Side(whole, 0) => match &**whole {
                Meta::Written(Argument::Declaration((name, _)), bindings) => bindings.name(name).ok(),
                _ => None,
            },
            Meta::Terms(terms) if terms.len() == 1 => terms[0].as_var().cloned(),
            _ => None,
        }
    }
}
