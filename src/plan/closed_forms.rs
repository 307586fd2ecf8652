//! Sums over ranges of integers, handed to the engine as quantifiers.

use super::{Planner, is_loop};
use crate::lang::functional::{Sharing, apply, lambdas};
use crate::term::{Map, Monoid, Op, Primitive, Sort, Term, number};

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
        Op::Max | Op::Min | Op::Indicator | Op::Even | Op::Odd | Op::Not | Op::And | Op::Or | Op::Implies => {
            true
        }
        op => op.is_comparison(),
    };
    is_known && is_basic(term) && term.args().iter().all(is_basic)
}

impl Planner<'_> {
    pub(super) fn close_sums(&mut self, term: &Term) -> Term {
        self.closed_form(term)
            .unwrap_or_else(|| self.inside(term, |planner, _, part| planner.close_sums(part)))
    }

    /// The term as a formula of arithmetic, with a variable for each part that is not and depends on no dummy.
    fn formula(&mut self, term: &Term, unknowns: &mut Map<Term, Term>) -> Option<Term> {
        if is_sum_over_range(term) {
            let fold = as_quantifier(term, false)?;
            return Some(
                fold.with_args([self.formula(fold.arg(0), unknowns)?, self.formula(fold.arg(1), unknowns)?]),
            );
        }
        if is_arithmetical(term) {
            return Some(term.with_args(
                term.args().iter().map(|arg| self.formula(arg, unknowns)).collect::<Option<Vec<_>>>()?,
            ));
        }
        let is_unknown = term.is_closed() && matches!(term.sort(), Sort::Int | Sort::Bool);
        let hint = term.as_var().map_or("n", |name| name);
        is_unknown.then(|| {
            unknowns
                .entry(term.clone())
                .or_insert_with(|| self.supply.variable(hint, term.sort().clone()))
                .clone()
        })
    }

    fn closed_form(&mut self, sum: &Term) -> Option<Term> {
        let mut unknowns = Map::default();
        let formula = is_sum_over_range(sum).then(|| self.formula(sum, &mut unknowns))??;
        let closed = Some((self.simplifier)(&formula)).filter(|closed| !closed.has_fold())?;
        self.changes.insert("closed form");
        let written = sum.rewrite(0, &mut |part, _| unknowns.get(part).cloned());
        let after = |rest: Term, first: &Term| Term::primitive(Primitive::Seq, [first.clone(), rest]);
        // A fault in an unknown that the closed form has lost must still show.
        let attempt =
            Term::primitive(Primitive::Attempt, [unknowns.values().fold(closed, after), written.clone()]);
        // The ends of the range are needed in any case, so no limit on attempts applies to them.
        let planned = written
            .arg(0)
            .args()
            .iter()
            .flat_map(Term::variables)
            .fold(attempt, |rest, end| after(rest, &end));
        let values: Vec<Term> = unknowns.keys().map(|value| self.close_sums(value)).collect();
        Some(apply(&lambdas(&Vec::from_iter(unknowns.into_values()), &planned), &values, Sharing::Keep))
    }
}
