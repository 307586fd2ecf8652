//! The bounds of expressions that are arrays, and what it means for two of them to be equal.

use super::{Context, Interval};
use crate::trusted::term::{Monoid, Op, Sort, Term};

/// The dummy of the quantifier that `a = b` becomes, by which that is known again when it is printed.
const INDEX: &str = "index";

impl Interval {
    pub fn equals(&self, other: &Interval) -> Term {
        Term::and(self.limits().into_iter().zip(other.limits()).map(|(a, b)| a.equals(&b)))
    }
}

impl Context {
    /// A later or an initial value of an array has the bounds of the array.
    pub fn intervals_of_name(&self, name: &str) -> &[Interval] {
        let declared =
            self.declarations.get(name).or(self.declarations.get(name.trim_end_matches(['\'', '₀'])));
        declared.map_or(&[], |declaration| &declaration.of_type.intervals)
    }

    /// The intervals of an array, outermost first, as far as declarations tell them.
    pub fn intervals(&self, array: &Term) -> Vec<Interval> {
        if !matches!(array.sort(), Sort::Array(_)) {
            return Vec::new();
        }
        if let Some(body) = self.unfolded(array) {
            return self.intervals(&body);
        }
        match array.op() {
            Op::Select => self.intervals(array.arg(0)).into_iter().skip(1).collect(),
            Op::Store => {
                let (mut whole, cell) = (self.intervals(array.arg(0)), self.intervals(array.arg(2)));
                if !whole.ends_with(&cell) || whole.len() != cell.len() + 1 {
                    whole.truncate(1);
                }
                whole
            }
            Op::Ite => {
                let either = |(then, otherwise): (Interval, Interval)| {
                    let ([a, b], [c, d]) = (then.limits(), otherwise.limits());
                    let choose = |one, other| Term::ite(array.arg(0).clone(), one, other);
                    if then == otherwise {
                        then
                    } else {
                        Interval { ends: [(choose(a, c), true), (choose(b, d), false)] }
                    }
                };
                let [then, otherwise] = [1, 2].map(|branch| self.intervals(array.arg(branch)));
                then.into_iter().zip(otherwise).map(either).collect()
            }
            Op::Var(name) => {
                let declared = self.declarations.get(name.strip_suffix('₀').unwrap_or(name));
                declared.map_or(Vec::new(), |declaration| declaration.of_type.intervals.clone())
            }
            _ => Vec::new(),
        }
    }

    /// An integer variable that is neither declared nor in the term.
    pub(super) fn fresh_index(&self, term: &Term) -> Term {
        Term::fresh("i", Sort::Int, |name| self.is_taken(name) || term.mentions(&Term::var(name, Sort::Int)))
    }

    /// The term with arrays compared between their bounds. In the IR they are functions on all the integers.
    pub fn with_arrays_compared(&self, term: &Term) -> Term {
        let inner = term.map_args(|operand| self.with_arrays_compared(operand));
        let (Op::Eq | Op::Ne, [left, right]) = (inner.op(), inner.args()) else { return inner };
        match self.same_cells(left, right) {
            Some(same) if *inner.op() == Op::Eq => same,
            Some(same) => same.negated(),
            None => inner,
        }
    }

    fn same_cells(&self, left: &Term, right: &Term) -> Option<Term> {
        let [ours, theirs] = [left, right].map(|array| self.intervals(array).into_iter().next());
        let (ours, theirs) = (ours?, theirs?);
        let is_taken = |name: &str| {
            let probe = Term::var(name, Sort::Int);
            self.is_taken(name) || left.mentions(&probe) || right.mentions(&probe)
        };
        let index = Term::fresh(INDEX, Sort::Int, is_taken);
        let [a, b] = [left, right].map(|array| array.applied([index.clone()]));
        let cell = self.same_cells(&a, &b).unwrap_or_else(|| a.equals(&b));
        let all = Term::fold(Monoid::All, std::slice::from_ref(&index), &ours.contains(&index), &cell);
        Some(if ours == theirs { all } else { Term::and([ours.equals(&theirs), all]) })
    }

    /// The comparison that this quantifier came from, if it still says the same.
    pub(super) fn as_comparison_of_arrays(&self, fold: &Term) -> Option<Term> {
        let [dummy] = fold.op().dummies() else { return None };
        if fold.monoid() != Some(&Monoid::All) || !dummy.name.starts_with(INDEX) {
            return None;
        }
        let index = self.fresh_index(fold);
        let cell = fold.arg(1).instantiate(std::slice::from_ref(&index));
        let cell = self.as_comparison_of_arrays(&cell).unwrap_or(cell);
        let (Op::Eq, [a, b]) = (cell.op(), cell.args()) else { return None };
        let (Op::Select, Op::Select) = (a.op(), b.op()) else { return None };
        if self.same_cells(a.arg(0), b.arg(0))? == *fold { Some(a.arg(0).equals(b.arg(0))) } else { None }
    }
}
