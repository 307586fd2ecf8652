//! What makes one form simpler than another.

use crate::trusted::arith::normalise;
use crate::trusted::law::is_finite;
use crate::trusted::term::{Monoid, Op, Term};

/// Fields in order of weight: the form that is cheapest to run wins, then the smallest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub unbounded_ranges: usize,
    /// How many dummies are in scope at the deepest place.
    pub depth: usize,
    pub size: usize,
    /// Breaks ties: for what the user wrote, then for what is written as a person would.
    pub novelty: usize,
}

impl Cost {
    pub fn of(term: &Term) -> Cost {
        let inner = term.args().iter().filter(|operand| has_loop(operand)).map(Cost::of);
        let mut cost = Cost { size: term.size(), ..inner.fold(Cost::default(), Cost::beside) };
        match term.op() {
            Op::Fold(_, dummies) => {
                cost.unbounded_ranges += usize::from(!is_finite(&normalise(term.arg(0)), dummies));
                cost.depth += dummies.len();
            }
            // The collection is gone through beside the loop, not inside it.
            Op::Over(_) => cost.depth = cost.depth.max(1 + Cost::of(term.arg(1)).depth),
            _ => {}
        }
        cost
    }

    pub fn beside(self, other: Cost) -> Cost {
        Cost {
            unbounded_ranges: self.unbounded_ranges.saturating_add(other.unbounded_ranges),
            depth: self.depth.max(other.depth),
            size: self.size.saturating_add(other.size),
            novelty: self.novelty.saturating_add(other.novelty),
        }
    }
}

fn has_loop(term: &Term) -> bool {
    term.has_fold() || term.has_features(Op::Over(Monoid::Sum).features())
}
