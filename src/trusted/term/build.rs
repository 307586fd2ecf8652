//! Constructors. They compute sorts and expect well-sorted operands; they simplify nothing.

use super::{Dummy, Int, Monoid, Name, Op, Operands, Rational, Sort, Term};
use std::sync::Arc;

impl Term {
    pub fn new(op: Op, args: impl IntoIterator<Item = Term>) -> Term {
        Term::over(op, args.into_iter().collect())
    }

    fn over(op: Op, mut args: Operands) -> Term {
        if op.takes_no_infinity() {
            for arg in args.iter_mut().filter(|arg| *arg.sort() == Sort::Extended) {
                *arg = Term::with_sort(Op::Finite, [arg.clone()], Sort::Int);
            }
        }
        let sort = sort_of(&op, &args).expect("this operator is built with `with_sort`");
        Term::from_parts(op, args, sort)
    }

    /// Whether the operands are these very nodes, and so have the same names for their dummies too.
    pub fn has_operands(&self, args: &[Term]) -> bool {
        let same = |(a, b): (&Term, &Term)| Arc::ptr_eq(&a.0, &b.0);
        args.len() == self.args().len() && args.iter().zip(self.args()).all(same)
    }

    /// The same operator on other operands.
    pub fn with_args(&self, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Operands = args.into_iter().collect();
        if self.has_operands(&args) {
            self.clone()
        } else if args.iter().map(Term::sort).eq(self.args().iter().map(Term::sort))
            || sort_of(self.op(), &args).is_none()
        {
            Term::from_parts(self.op().clone(), args, self.sort().clone())
        } else {
            Term::over(self.op().clone(), args)
        }
    }

    pub fn with_arg(&self, index: usize, arg: Term) -> Term {
        self.with_args(
            self.args().iter().enumerate().map(|(i, old)| if i == index { &arg } else { old }.clone()),
        )
    }

    pub fn map_args(&self, change: impl FnMut(&Term) -> Term) -> Term {
        self.with_args(self.args().iter().map(change))
    }

    pub fn int(value: impl Into<Int>) -> Term {
        thread_local! {
            /// These are built far more often than any other term.
            static SMALL: [Term; 16] = std::array::from_fn(|place| literal(Int::from(place as i8 - 7)));
        }
        fn literal(value: Int) -> Term {
            Term::with_sort(Op::Int(value), [], Sort::Int).marked_normal()
        }
        let value = value.into();
        match i8::try_from(&value) {
            Ok(small @ -7..=8) => SMALL.with(|terms| terms[(small + 7) as usize].clone()),
            _ => literal(value),
        }
    }

    pub fn rational(value: Rational) -> Term {
        Term::with_sort(Op::Rational(Arc::new(value)), [], Sort::Rational)
    }

    pub fn bool(value: bool) -> Term {
        Term::with_sort(Op::Bool(value), [], Sort::Bool).marked_normal()
    }

    pub fn infinity(positive: bool) -> Term {
        Term::with_sort(Op::Infinity(positive), [], Sort::Extended)
    }

    pub fn var(name: impl Into<Name>, sort: Sort) -> Term {
        Term::with_sort(Op::Var(name.into()), [], sort)
    }

    pub fn binary(op: Op, left: &Term, right: &Term) -> Term {
        Term::new(op, [left.clone(), right.clone()])
    }

    /// An associative operator on any number of operands. `Max` and `Min` of none are infinite.
    pub fn joined(op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        let mut operands: Operands = operands.into_iter().collect();
        match (operands.len(), &op) {
            (0, Op::And | Op::Or) => Term::bool(op == Op::And),
            (0, Op::Max | Op::Min) => Term::infinity(op == Op::Min),
            (0, _) => Term::int(i32::from(op == Op::Mul)),
            (1, _) => operands.remove(0),
            _ => Term::over(op, operands),
        }
    }

    pub fn and(operands: impl IntoIterator<Item = Term>) -> Term {
        Term::joined(Op::And, operands)
    }

    pub fn or(operands: impl IntoIterator<Item = Term>) -> Term {
        Term::joined(Op::Or, operands)
    }

    pub fn negated(&self) -> Term {
        Term::new(Op::Not, [self.clone()])
    }

    pub fn implies(&self, consequent: &Term) -> Term {
        Term::binary(Op::Implies, self, consequent)
    }

    pub fn equals(&self, other: &Term) -> Term {
        Term::binary(Op::Eq, self, other)
    }

    pub fn at_most(&self, other: &Term) -> Term {
        Term::binary(Op::Le, self, other)
    }

    pub fn less_than(&self, other: &Term) -> Term {
        Term::binary(Op::Lt, self, other)
    }

    pub fn plus(&self, other: &Term) -> Term {
        Term::binary(Op::Add, self, other)
    }

    pub fn minus(&self, other: &Term) -> Term {
        Term::binary(Op::Sub, self, other)
    }

    pub fn times(&self, other: &Term) -> Term {
        Term::binary(Op::Mul, self, other)
    }

    pub fn ite(condition: Term, then: Term, otherwise: Term) -> Term {
        Term::new(Op::Ite, [condition, then, otherwise])
    }

    pub fn applied(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments
            .into_iter()
            .fold(self.clone(), |function, argument| Term::new(Op::Select, [function, argument]))
    }

    /// `⟨ monoid variables : range : term ⟩`, where `variables` are `Var`s that occur free in the rest.
    pub fn fold(monoid: Monoid, variables: &[Term], range: &Term, term: &Term) -> Term {
        let op = Op::Fold(monoid, variables.iter().map(Dummy::of).collect());
        Term::new(op, [range.abstracted(variables), term.abstracted(variables)])
    }

    pub fn lambda(variables: &[Term], body: &Term) -> Term {
        Term::new(Op::Lambda(variables.iter().map(Dummy::of).collect()), [body.abstracted(variables)])
    }
}

impl Dummy {
    fn of(variable: &Term) -> Dummy {
        Dummy {
            name: variable.as_var().expect("a dummy is a variable").clone(),
            sort: variable.sort().clone(),
        }
    }
}

pub(super) fn sort_of(op: &Op, args: &[Term]) -> Option<Sort> {
    let widest = |terms: &[Term]| {
        let extended = terms.iter().find(|term| *term.sort() == Sort::Extended);
        extended.or(terms.first()).map(|term| term.sort().clone())
    };
    Some(match op {
        Op::Var(_) | Op::Bound(_) | Op::Defined(_) | Op::Construct(_) => return None,
        Op::Bool(_) | Op::Not | Op::And | Op::Or | Op::Implies | Op::Is(_) | Op::Member => Sort::Bool,
        Op::Eq | Op::Ne | Op::Le | Op::Lt | Op::Ge | Op::Gt | Op::Even | Op::Odd => Sort::Bool,
        Op::Int(_) | Op::Div | Op::Mod | Op::Gcd | Op::Indicator | Op::Finite | Op::Floor | Op::Size => {
            Sort::Int
        }
        Op::Rational(_) | Op::Ratio | Op::ToRational => Sort::Rational,
        Op::Code => Sort::Int,
        Op::Char(_) => Sort::Char,
        Op::Infinity(_) => Sort::Extended,
        Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Abs | Op::Max | Op::Min => widest(args)?,
        Op::Pow | Op::Store | Op::Concat | Op::Union | Op::Intersection | Op::Difference => {
            args[0].sort().clone()
        }
        Op::Ite => widest(&args[1..])?,
        Op::Select => args[0].sort().signature()?.1,
        Op::Fold(Monoid::Count, _) => Sort::Int,
        Op::Fold(Monoid::Max | Monoid::Min, _) if args[1].sort().is_integral() => Sort::Extended,
        Op::Fold(..) => args[1].sort().clone(),
        Op::Over(monoid) => match (monoid, args[1].sort().signature()?.1) {
            (Monoid::Count, _) => Sort::Int,
            (Monoid::Max | Monoid::Min, Sort::Int) => Sort::Extended,
            (_, sort) => sort,
        },
        Op::Primitive(primitive) => primitive.sort(args)?,
        Op::Lambda(dummies) => dummies
            .iter()
            .rfold(args[0].sort().clone(), |result, dummy| Sort::function(dummy.sort.clone(), result)),
        Op::Tuple => Sort::Tuple(args.iter().map(|arg| arg.sort().clone()).collect()),
        Op::Record(names) => {
            Sort::Record(names.iter().cloned().zip(args.iter().map(|a| a.sort().clone())).collect())
        }
        Op::Project(index) => match args[0].sort() {
            Sort::Tuple(parts) => parts.get(*index as usize)?.clone(),
            _ => return None,
        },
        Op::Get(name) => match args[0].sort() {
            Sort::Record(fields) => fields.iter().find(|(field, _)| field == name)?.1.clone(),
            _ => return None,
        },
        Op::Field(constructor, index) => {
            constructor.field_sorts(args[0].sort()).get(*index as usize)?.clone()
        }
        Op::Literal(kind) => Sort::Collection(*kind, Arc::new(widest(args)?)),
    })
}
