//! Sums over ranges of integers, handed to the engine as quantifiers.

use super::faults::is_total;
use super::{MAX_INLINED_SIZE, Planner, as_let, is_loop};
use crate::engine::{Presenter, Scope, Strategy};
use crate::notation::functional::{Sharing, apply, lambdas};
use crate::solver::Theory;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, check_equation};
use crate::trusted::term::limits::within;
use crate::trusted::term::{Collection, Map, Monoid, Op, Primitive, Set, Sort, Term, number};

/// A fold over a range of integers as a quantifier, with its condition in the range. `is_unbounded` says
/// that the collection lists every integer once.
pub(crate) fn as_quantifier(over: &Term, is_unbounded: bool) -> Option<Term> {
    let (Op::Over(monoid), Some((dummy, body))) = (over.op(), over.arg(1).as_unary_lambda()) else {
        return None;
    };
    if matches!(monoid, Monoid::Concat | Monoid::Union | Monoid::Custom(_)) || *body.sort() == Sort::Rational
    {
        return None;
    }
    let element = Term::with_sort(Op::Bound(0), [], Sort::Int);
    let mut range = match (over.arg(0).op(), over.arg(0).args()) {
        (Op::Primitive(Primitive::Range), [low, high]) => {
            vec![low.shifted(1).at_most(&element), element.at_most(&high.shifted(1))]
        }
        (Op::Primitive(Primitive::From), [low]) => vec![low.shifted(1).at_most(&element)],
        _ if is_unbounded => Vec::new(),
        _ => return None,
    };
    let (condition, term) = match (body.op(), body.args(), monoid) {
        (Op::Ite, [condition, term, other], _) if *other == monoid.unit(body.sort()) => {
            (Some(condition), term)
        }
        (Op::Implies, [condition, term], Monoid::All) | (Op::And, [condition, term], Monoid::Any) => {
            (Some(condition), term)
        }
        _ => (None, body),
    };
    range.extend(condition.iter().flat_map(|condition| condition.conjuncts()));
    let (monoid, term) = match (monoid, term.op()) {
        (Monoid::Sum, Op::Indicator) => (Monoid::Count, term.arg(0)),
        _ => (monoid.clone(), term),
    };
    Some(Term::new(Op::Fold(monoid, [dummy.clone()].into()), [Term::and(range), term.clone()]))
}

/// What the laws make of a formula when used in one direction, which the kernel has checked. A search for the
/// smallest form could take longer than the sum.
pub(crate) fn by_laws(theory: &Theory, formula: &Term) -> Term {
    let reduced = || {
        let equation =
            Scope::new(theory, &[], Strategy { normalises: true, ..Strategy::default() }).reduce(formula);
        let presented = Presenter::faithful_to([formula]).present(&equation.to);
        let whole = equation.clone().then(Equation::normal(&equation.to, &presented));
        if presented.has_fold() || check_equation(&whole, &[], theory.definitions).is_err() {
            return None;
        }
        Some(presented)
    };
    within(theory.budget.deadline, reduced).ok().flatten().unwrap_or_else(|| formula.clone())
}

fn is_sum_over_range(term: &Term) -> bool {
    is_loop(term)
        && *term.op() == Op::Over(Monoid::Sum)
        && *term.sort() == Sort::Int
        && *term.arg(0).op() == Op::Primitive(Primitive::Range)
}

/// Whether the operator is one of integer arithmetic or logic that cannot fault.
fn is_arithmetical(term: &Term) -> bool {
    let is_basic = |part: &Term| matches!(part.sort(), Sort::Int | Sort::Bool);
    let is_known = match term.op() {
        Op::Div | Op::Mod => term.arg(1).as_int().is_some_and(|n| !n.is_zero()),
        Op::Pow => term.arg(1).as_int().is_some_and(|n| !number::is_negative(n)),
        Op::Bool(_)
        | Op::Int(_)
        | Op::Bound(_)
        | Op::Ite
        | Op::Add
        | Op::Sub
        | Op::Neg
        | Op::Mul
        | Op::Abs => true,
        op if *op == Op::Indicator || op.is_extremum() || op.is_parity() || op.is_connective() => true,
        op => op.is_comparison(),
    };
    is_known && is_basic(term) && term.args().iter().all(is_basic)
}

/// The truth of a test of arithmetic that has the same one for all finite values of its variables.
fn decided(test: &Term) -> Option<bool> {
    if test.any(&mut |part| part.as_var().is_none() && !is_arithmetical(part)) {
        return None;
    }
    normalise(test).as_bool()
}

/// A constant that the engine would be tempted to count up to.
fn is_large(term: &Term) -> bool {
    match term.op() {
        Op::Pow => term.args().iter().all(|part| part.as_int().is_some()),
        _ => term.as_int().is_some_and(|n| *n > MAX_COUNTED.into()),
    }
}

const MAX_COUNTED: u32 = 1_000;

impl Planner<'_> {
    /// The sum of `function` over a collection, as sums over the ranges that the collection is made from.
    fn fused(&self, collection: &Term, function: &Term) -> Option<Term> {
        let sum =
            |source: &Term, function: Term| Term::new(Op::Over(Monoid::Sum), [source.clone(), function]);
        if let Some((value, rest)) = as_let(collection) {
            return self.fused(&rest.arg(0).instantiate(std::slice::from_ref(value)), function);
        }
        match (collection.op(), collection.args()) {
            (Op::Primitive(Primitive::Range), _) => Some(sum(collection, function.clone())),
            (Op::Literal(Collection::List), []) => Some(Term::int(0)),
            (Op::Literal(Collection::List), [only]) => {
                Some(apply(function, std::slice::from_ref(only), Sharing::Ignore))
            }
            (Op::Ite, [test, yes, no]) => match decided(test) {
                Some(holds) => self.fused(if holds { yes } else { no }, function),
                None => Some(Term::ite(test.clone(), self.fused(yes, function)?, self.fused(no, function)?)),
            },
            (Op::Over(Monoid::Concat), [source, each]) if is_loop(collection) => {
                let inner = self.fused(each.arg(0), &function.shifted(1))?;
                self.fused(source, &Term::new(each.op().clone(), [inner]))
            }
            // A range has no repeats, so its set has the same elements.
            (Op::Over(Monoid::Union), [range, each]) if is_loop(collection) => {
                let is_copy = matches!((each.arg(0).op(), each.arg(0).args()), (Op::Literal(_), [only]) if *only.op() == Op::Bound(0));
                if !is_copy || *range.op() != Op::Primitive(Primitive::Range) {
                    return None;
                }
                Some(sum(range, function.clone()))
            }
            (Op::Select, _) if let Op::Defined(name) = collection.spine().0.op() => {
                let is_small = self.definitions.functions.get(name)?.value.size() <= MAX_INLINED_SIZE;
                if !is_small || self.definitions.is_recursive(name) {
                    return None;
                }
                self.fused(&self.definitions.unfold(collection)?, function)
            }
            _ => None,
        }
    }

    /// A sum or a length, in terms of sums over ranges.
    fn over_ranges(&self, term: &Term) -> Option<Term> {
        match (term.op(), term.args()) {
            (Op::Over(Monoid::Sum), [source, function]) if is_loop(term) && *term.sort() == Sort::Int => {
                self.fused(source, function)
            }
            (Op::Size, [source]) if is_loop(source) => self
                .fused(source, &lambdas(&[Term::var("x", source.sort().element()?.clone())], &Term::int(1))),
            _ => None,
        }
    }

    pub(super) fn close_sums(&mut self, term: &Term) -> Term {
        self.closed_form(term)
            .unwrap_or_else(|| self.inside(term, |planner, _, part| planner.close_sums(part)))
    }

    /// The term as a formula of arithmetic, with a variable for each part that is not and depends on no dummy.
    fn formula(&mut self, term: &Term, unknowns: &mut Map<Term, Term>) -> Option<Term> {
        if is_sum_over_range(term) {
            let ends = term.arg(0).map_args(|end| self.without_large_constants(end, unknowns));
            let fold = as_quantifier(&term.with_arg(0, ends), false)?;
            return Some(
                fold.with_args([self.formula(fold.arg(0), unknowns)?, self.formula(fold.arg(1), unknowns)?]),
            );
        }
        if let Some((value, rest)) =
            as_let(term).filter(|(value, _)| !term.is_closed() && value.size() <= MAX_INLINED_SIZE)
        {
            // The value may not be needed, so it must be harmless.
            if !is_total(value, self.definitions) {
                return None;
            }
            return self.formula(&rest.arg(0).instantiate(std::slice::from_ref(value)), unknowns);
        }
        if let (Op::Div | Op::Mod, [_, divisor]) = (term.op(), term.args())
            && divisor.as_int().is_none()
            && is_total(divisor, self.definitions)
            && normalise(divisor).as_int().is_some()
        {
            return self.formula(&term.with_arg(1, normalise(divisor)), unknowns);
        }
        if unknowns.values().any(|variable| variable == term) {
            return Some(term.clone());
        }
        if let Some(fused) = self.over_ranges(term)
            && !term.is_closed()
        {
            return self.formula(&fused, unknowns);
        }
        if is_arithmetical(term) {
            return Some(term.with_args(
                term.args().iter().map(|arg| self.formula(arg, unknowns)).collect::<Option<Vec<_>>>()?,
            ));
        }
        if !term.is_closed() || !matches!(term.sort(), Sort::Int | Sort::Bool) {
            return None;
        }
        Some(self.unknown(term, unknowns))
    }

    fn without_large_constants(&mut self, end: &Term, unknowns: &mut Map<Term, Term>) -> Term {
        match end.op() {
            _ if is_large(end) => self.unknown(end, unknowns),
            Op::Add | Op::Sub => end.map_args(|part| self.without_large_constants(part, unknowns)),
            _ => end.clone(),
        }
    }

    fn unknown(&mut self, value: &Term, unknowns: &mut Map<Term, Term>) -> Term {
        let hint = value.as_var().map_or("n", |name| name);
        unknowns
            .entry(value.clone())
            .or_insert_with(|| self.supply.variable(hint, value.sort().clone()))
            .clone()
    }

    fn closed_form(&mut self, sum: &Term) -> Option<Term> {
        let (fused, mut unknowns) = (self.over_ranges(sum).filter(is_sum_over_range)?, Map::default());
        // Knowing that the range is not empty keeps `↑ 0` out of the result.
        let fold = self.formula(&fused, &mut unknowns)?;
        let [low, high] =
            [0, 1].map(|side| self.without_large_constants(fused.arg(0).arg(side), &mut unknowns));
        let formula = Term::ite(self.formula(&low.at_most(&high), &mut unknowns)?, fold, Term::int(0));
        let closed = (self.simplifier)(&formula);
        if closed.has_fold() {
            return None;
        }
        self.changes.insert("closed form");
        let named = |term: &Term| term.rewrite(0, &mut |part, _| unknowns.get(part).cloned());
        let after = |rest: Term, first: &Term| Term::primitive(Primitive::Seq, [first.clone(), rest]);
        // The laws took each unknown for a finite value, even one that the closed form has lost. Asking
        // whether it is even faults if it is not finite, and then the written sum runs.
        let mut taken = Set::from_iter(unknowns.values().cloned());
        taken.extend(named(sum).variables().into_iter().filter(|variable| *variable.sort() == Sort::Int));
        let finite = |unknown: Term| match unknown.sort() {
            Sort::Int => Term::new(Op::Even, [unknown]),
            _ => unknown,
        };
        let checked = Vec::from_iter(taken.into_iter().map(finite)).iter().fold(closed, after);
        let attempt = Term::primitive(Primitive::Attempt, [checked, named(sum)]);
        // The ends of the range are needed in any case, so no limit on attempts applies to them.
        let ends = named(fused.arg(0));
        let is_strict = !ends.any(&mut |part| *part.op() == Op::Ite);
        let planned = if is_strict { ends.variables().iter().fold(attempt, after) } else { attempt };
        let values: Vec<Term> = unknowns.keys().map(|value| self.close_sums(value)).collect();
        Some(apply(&lambdas(&Vec::from_iter(unknowns.into_values()), &planned), &values, Sharing::Keep))
    }
}
