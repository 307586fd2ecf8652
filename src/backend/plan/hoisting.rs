//! What does not change in a loop is named outside it. A name is lazy, so nothing more is evaluated.

use super::{Planner, as_let, is_loop, rebuilt};
use crate::notation::functional::{is_path, lambdas};
use crate::trusted::term::{Map, Op, Primitive, Term};

/// Whether computing the term again would cost more than looking at a name.
fn is_costly(term: &Term) -> bool {
    match term.op() {
        Op::Primitive(Primitive::Index | Primitive::Memo) => true,
        // A loop visits these without building them.
        Op::Primitive(Primitive::Range | Primitive::From | Primitive::Zip) => false,
        Op::Primitive(Primitive::Fail | Primitive::Attempt | Primitive::Head | Primitive::Tail) => false,
        _ if term.sort().signature().is_some() || is_path(term) => false,
        Op::Over(_)
        | Op::Fold(..)
        | Op::Select
        | Op::Primitive(_)
        | Op::Size
        | Op::Member
        | Op::Gcd
        | Op::Pow => true,
        op if op.is_combination() => true,
        Op::Literal(kind) => *kind != crate::trusted::term::Collection::List,
        _ => false,
    }
}

impl Planner<'_> {
    pub(super) fn hoist(&mut self, term: &Term) -> Term {
        let term = self.inside(term, |planner, _, part| planner.hoist(part));
        if !is_loop(&term) && *term.op() != Op::Primitive(Primitive::Memo) {
            return term;
        }
        let (mut named, mut operands) = (Map::default(), term.args().to_vec());
        if let Some(repeated) = operands.last_mut() {
            *repeated = self.name_invariants(repeated, &mut named);
        }
        let over = rebuilt(&term, operands);
        if !named.is_empty() {
            self.changes.insert("invariant hoisted");
        }
        named.into_iter().rfold(over, |body, (value, name)| lambdas(&[name], &body).applied([value]))
    }

    /// Inside the loop's lambda, a part is invariant exactly when no index points out of it.
    fn name_invariants(&mut self, term: &Term, named: &mut Map<Term, Term>) -> Term {
        let mut name = |value: &Term, hint: &str| {
            named
                .entry(value.clone())
                .or_insert_with(|| self.supply.variable(hint, value.sort().clone()))
                .clone()
        };
        if term.is_closed() && is_costly(term) {
            return match term.op() {
                Op::Primitive(Primitive::Index) => name(term, "rows"),
                Op::Primitive(Primitive::Memo) => name(term, "aggregate"),
                _ => name(term, "invariant"),
            };
        }
        match as_let(term) {
            Some((value, function)) if value.is_closed() => {
                let body = function.arg(0).instantiate(&[name(value, &function.op().dummies()[0].name)]);
                self.name_invariants(&body, named)
            }
            _ => rebuilt(
                term,
                term.args().iter().map(|arg| self.name_invariants(arg, named)).collect::<Vec<_>>(),
            ),
        }
    }
}
