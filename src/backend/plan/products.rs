//! Distributivity: what an inner sum's term takes from the loops around it is moved out of the sum.

use super::{Planner, rebuilt};
use crate::notation::functional::lambdas;
use crate::trusted::term::{Monoid, Op, Primitive, Sort, Term};

const MAX_PRODUCTS: usize = 16;

/// Factors that do not depend on the element, and factors that do not depend on the loop around.
#[derive(Clone, Default)]
struct Product {
    outer: Vec<Term>,
    inner: Vec<Term>,
}

fn times(left: &[Product], right: &[Product]) -> Vec<Product> {
    let both = |a: &Product, b: &Product| Product {
        outer: [&a.outer[..], &b.outer].concat(),
        inner: [&a.inner[..], &b.inner].concat(),
    };
    left.iter().flat_map(|a| right.iter().map(move |b| both(a, b))).take(MAX_PRODUCTS + 1).collect()
}

impl Planner<'_> {
    /// The term as a sum of products. Nothing cancels, so every part of it is still evaluated.
    fn expanded(&self, term: &Term, element: &Term, depth: usize) -> Option<Vec<Product>> {
        let outer = |factor: Term| vec![Product { outer: vec![factor], inner: Vec::new() }];
        let parts = || -> Option<Vec<_>> {
            term.args().iter().map(|arg| self.expanded(arg, element, depth)).collect()
        };
        let products = match term.op() {
            _ if !term.mentions(element) => outer(term.clone()),
            _ if self.level(term) < depth => vec![Product { outer: Vec::new(), inner: vec![term.clone()] }],
            Op::Add => parts()?.concat(),
            Op::Neg => times(&outer(Term::int(-1)), &parts()?[0]),
            Op::Sub => {
                parts().map(|sides| [sides[0].clone(), times(&outer(Term::int(-1)), &sides[1])].concat())?
            }
            Op::Mul => parts()?.into_iter().reduce(|a, b| times(&a, &b))?,
            Op::Pow if let Some(Ok(count @ 1..=4)) = term.arg(1).as_int().map(usize::try_from) => {
                std::iter::repeat_n(self.expanded(term.arg(0), element, depth)?, count)
                    .reduce(|a, b| times(&a, &b))?
            }
            _ => return None,
        };
        if products.len() <= MAX_PRODUCTS { Some(products) } else { None }
    }

    /// A sum over a fixed collection inside a loop, in terms of sums that can be hoisted out of that loop. In
    /// a loop over `x`, the sum of `x * y` over `ys` is `x` times the sum of `ys`. The level of the element must be 0.
    pub(super) fn distributed(
        &mut self,
        sum: &Term,
        element: &Term,
        body: &Term,
        depth: usize,
    ) -> Option<Term> {
        let is_exact_sum = *sum.op() == Op::Over(Monoid::Sum) && *sum.sort() == Sort::Int;
        if !is_exact_sum || self.level(sum.arg(0)) >= depth || self.level(body) < depth {
            return None;
        }
        let (filter, term) = match (body.op(), body.args()) {
            (Op::Ite, [test, term, other]) if *other == Term::int(0) && self.level(test) < depth => {
                (Some(test), term)
            }
            _ => (None, body),
        };
        let separated = self.expanded(term, element, depth)?.into_iter().map(|Product { outer, inner }| {
            let summand = Term::joined(Op::Mul, inner);
            let summand =
                filter.map_or(summand.clone(), |test| Term::ite(test.clone(), summand, Term::int(0)));
            let total = rebuilt(sum, [sum.arg(0).clone(), lambdas(std::slice::from_ref(element), &summand)]);
            Term::joined(Op::Mul, outer.into_iter().chain([total]))
        });
        self.changes.insert("distributivity");
        Some(Term::primitive(Primitive::Attempt, [Term::joined(Op::Add, separated), sum.clone()]))
    }
}
