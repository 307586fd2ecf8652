//! What the three targets have in common: typed functions, statements and expressions.

use crate::trusted::term::{Collection, Int, Sort};

/// How a value is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Integer,
    Boolean,
    Character,
    Text,
    Array,
    /// A tuple, a record, or a value of a datatype.
    Data,
    /// A value that carries its kind: a function, a field, a polymorphic or infinite value, or none yet.
    Any,
    /// All the arguments that a closure has collected.
    Arguments,
}

impl Type {
    pub fn of(sort: &Sort) -> Type {
        match sort {
            Sort::Int => Type::Integer,
            Sort::Bool => Type::Boolean,
            Sort::Char => Type::Character,
            Sort::Collection(Collection::List, element) if **element == Sort::Char => Type::Text,
            Sort::Array(_) => Type::Array,
            Sort::Tuple(_) | Sort::Record(_) | Sort::Named(..) => Type::Data,
            _ => Type::Any,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Integer(Int),
    Boolean(bool),
    Character(char),
    Text(String),
    /// A string in the target's own form, for the run-time library: a message or a constructor's name.
    Label(String),
    /// A machine integer, for the run-time library.
    Count(usize),
    Variable(String),
    /// A function from [`Type::Arguments`] to [`Type::Any`], as an operand.
    Entry(String),
    Call(String, Vec<Expr>),
    /// An operator of the target, or else a function of its run-time library.
    Helper(&'static str, Vec<Expr>),
    Choice(Box<[Expr; 3]>),
    Boxed(Type, Box<Expr>),
    Unboxed(Type, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stmt {
    Comment(String),
    Declare(String, Type, Expr),
    Assign(String, Expr),
    Do(Expr),
    Return(Expr),
    /// The first branch whose condition holds, or else the last statements.
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    /// With no condition it ends only by a jump.
    While(Option<Expr>, Vec<Stmt>),
    /// The counter goes up from `from`, and stays below `until`, which is cheap to evaluate.
    For {
        counter: String,
        from: Expr,
        until: Expr,
        body: Vec<Stmt>,
    },
    Break,
    /// Goes back to the start of the function. It stands in no loop.
    Restart,
}

pub(super) struct Function {
    pub name: String,
    pub parameters: Vec<(String, Type)>,
    pub result: Option<Type>,
    pub body: Vec<Stmt>,
    /// Whether the body has a [`Stmt::Restart`].
    pub restarts: bool,
}

/// The function called `program` is where a run starts.
#[derive(Default)]
pub(super) struct Module {
    /// Each is of [`Type::Any`], and starts with no value.
    pub globals: Vec<String>,
    pub functions: Vec<Function>,
    /// All names of functions and variables.
    pub names: Vec<String>,
}

pub(crate) fn helper(name: &'static str, operands: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Helper(name, operands.into_iter().collect())
}

/// A helper that is called for its effect.
pub(crate) fn call(name: &'static str, operands: impl IntoIterator<Item = Expr>) -> Stmt {
    Stmt::Do(helper(name, operands))
}

pub(crate) fn label(text: impl Into<String>) -> Expr {
    Expr::Label(text.into())
}

impl Expr {
    pub fn converted(self, from: Type, to: Type) -> Expr {
        match (self, from, to) {
            (same, ..) if from == to => same,
            (Expr::Unboxed(_, inner), _, Type::Any) => *inner,
            (Expr::Boxed(boxed, inner), Type::Any, _) if boxed == to => *inner,
            (expr, _, Type::Any) => Expr::Boxed(from, expr.into()),
            (expr, ..) => Expr::Unboxed(to, expr.converted(from, Type::Any).into()),
        }
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Helper("not", mut operands) => operands.remove(0),
            other => helper("not", [other]),
        }
    }

    pub(super) fn choice(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        Expr::Choice([condition, then, otherwise].into())
    }

    pub(super) fn mentions(&self, variable: &str) -> bool {
        match self {
            Expr::Variable(name) => name == variable,
            Expr::Call(_, parts) | Expr::Helper(_, parts) => parts.iter().any(|part| part.mentions(variable)),
            Expr::Choice(parts) => parts.iter().any(|part| part.mentions(variable)),
            Expr::Boxed(_, inner) | Expr::Unboxed(_, inner) => inner.mentions(variable),
            _ => false,
        }
    }
}

impl Stmt {
    pub fn when(condition: Expr, body: Vec<Stmt>) -> Stmt {
        Stmt::If(vec![(condition, body)], Vec::new())
    }
}
