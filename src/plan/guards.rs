//! Keeping a simplified expression from faulting where the written one has a value.
//!
//! The engine takes every operator as total and `∧` as commutative. Running code is read left to right.

use super::faults::is_total;
use crate::arith::normalise;
use crate::functional::empty_like;
use crate::kernel::Equation;
use crate::prove::{Verdict, prove};
use crate::solver::Theory;
use crate::term::{Collection, Definitions, Monoid, Op, Primitive, Sort, Term};

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    /// Whatever might be evaluated counts.
    Possible,
    /// Only what is sure to be, when the whole value is needed.
    Whole,
    /// Only what is sure to be, when the outermost constructor is.
    Outermost,
}

/// The condition under which the parts that count do not fault.
fn needs(term: &Term, demand: Demand, definitions: &Definitions) -> Term {
    if is_total(term, definitions) {
        return Term::bool(true);
    }
    let operand_demand = if demand == Demand::Possible { demand } else { Demand::Outermost };
    let (operand, part) =
        (|own: &Term| needs(own, operand_demand, definitions), |own: &Term| needs(own, demand, definitions));
    let with_operands = |own: Term| Term::and(term.args().iter().map(operand).chain([own]));
    let is_lazy = term.sort().collection() == Some(Collection::List)
        || matches!(term.op(), Op::Tuple | Op::Record(_) | Op::Construct(_));
    match (term.op(), term.args()) {
        (Op::Primitive(Primitive::Fail), _) => Term::bool(false),
        (Op::Div | Op::Mod | Op::Ratio, [_, divisor]) => {
            with_operands(divisor.equals(&Monoid::Sum.unit(divisor.sort())).negated())
        }
        (Op::Pow, [_, exponent]) => with_operands(Term::int(0).at_most(exponent)),
        (Op::Primitive(Primitive::Head | Primitive::Tail), [list]) => {
            with_operands(list.equals(&empty_like(list)).negated())
        }
        (Op::Field(constructor, _), [whole]) => {
            with_operands(Term::new(Op::Is(constructor.clone()), [whole.clone()]))
        }
        (Op::Ite, [test, yes, no]) => {
            Term::and([operand(test), Term::ite(test.clone(), part(yes), part(no))])
        }
        (Op::And | Op::Implies | Op::Or, operands) => {
            operands.iter().rfold(Term::bool(true), |later, own| {
                Term::and([
                    operand(own),
                    if *term.op() == Op::Or { own.negated() } else { own.clone() }.implies(&later),
                ])
            })
        }
        (Op::Select, [function, _])
            if function.spine().0.as_var().is_some() && demand == Demand::Possible =>
        {
            with_operands(Term::bool(true))
        }
        (
            Op::Select
            | Op::Primitive(Primitive::At | Primitive::Fix | Primitive::CodeChar | Primitive::FloatExact),
            _,
        ) => {
            Term::var(format!("has a value {}", term.sort()), Sort::function(term.sort().clone(), Sort::Bool))
                .applied([term.clone()])
        }
        _ if is_lazy && demand == Demand::Outermost => Term::bool(true),
        (Op::Fold(Monoid::All | Monoid::Any, _) | Op::Over(Monoid::All | Monoid::Any) | Op::Lambda(_), _)
            if demand != Demand::Possible =>
        {
            Term::bool(true)
        }
        (Op::Fold(_, dummies), [range, body]) => {
            let inside = Term::and([operand(range), range.implies(&part(body))]);
            Term::new(Op::Fold(Monoid::All, dummies.clone()), [Term::bool(true), inside])
        }
        (Op::Over(_), [source, function]) if let Some((dummy, body)) = function.as_unary_lambda() => {
            let is_drawn = Term::binary(
                Op::Member,
                &Term::with_sort(Op::Bound(0), [], dummy.sort.clone()),
                &source.shifted(1),
            );
            Term::and([
                operand(source),
                Term::new(Op::Fold(Monoid::All, [dummy.clone()].into()), [is_drawn, part(body)]),
            ])
        }
        (Op::Lambda(dummies), [body]) => {
            Term::new(Op::Fold(Monoid::All, dummies.clone()), [Term::bool(true), part(body)])
        }
        (Op::Tuple | Op::Record(_) | Op::Construct(_) | Op::Literal(_) | Op::Concat, parts) => {
            Term::and(parts.iter().map(part))
        }
        _ => with_operands(Term::bool(true)),
    }
}

/// The operands of `∧` and `∨` that cannot fault go first, and the others in order of size.
fn guards_first(term: &Term, definitions: &Definitions) -> Term {
    let mut operands: Vec<Term> =
        term.args().iter().map(|operand| guards_first(operand, definitions)).collect();
    if matches!(term.op(), Op::And | Op::Or) {
        operands
            .sort_by_cached_key(|operand| normalise(&needs(operand, Demand::Possible, definitions)).size());
    }
    term.with_args(operands)
}

/// The equation, continued or taken back so that its end has a value wherever its start has.
pub(crate) fn without_new_faults(theory: &Theory, assumptions: &[Term], equation: Equation) -> Equation {
    let definitions = theory.definitions;
    let is_safe = |result: &Term| {
        let wanted = normalise(&needs(result, Demand::Possible, definitions));
        let given = || [assumptions, &[needs(&equation.from, Demand::Whole, definitions)]].concat();
        wanted.as_bool() == Some(true)
            || wanted == normalise(&needs(&equation.from, Demand::Possible, definitions))
            || matches!(prove(theory, &given(), &wanted), Verdict::Proved(_))
    };
    match [equation.to.clone(), guards_first(&equation.to, definitions)].into_iter().find(is_safe) {
        Some(result) => equation.clone().then(Equation::normal(&equation.to, &result)),
        None => Equation::reflexive(&equation.from),
    }
}
