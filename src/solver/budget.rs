//! What the searches for one item may spend, and why they stop.
//!
//! A budget counts steps, so that a result does not depend on the machine. The clock is only a last cap.

use crate::trusted::term::limits::Exceeded;
use std::cell::Cell;
use std::fmt;
use std::time::Instant;

/// Why a search ended with no answer. Of several that were met, the last in this list is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stop {
    NothingMoreToTry,
    /// One question to the solver was cut short.
    SolverSteps,
    Depth,
    Steps,
    Time,
    Memory,
    MayBeInfinite,
    MayBeEndless,
    NotPositive,
    /// Values break the claim, but they may not meet all that is assumed.
    DoubtfulCounterexample,
    /// The claim is that a recursion ends, and none of the measures was shown to fall.
    NoMeasure,
    /// The claim cannot be put as a term, because of one of its types.
    UnsuitableType,
    /// Equality on a quotient means nothing unless its relation is an equivalence.
    DoubtfulQuotient,
}

impl Stop {
    /// The words that follow "stopped at".
    pub fn text(self) -> &'static str {
        match self {
            Stop::NothingMoreToTry => "the reach of the proof methods",
            Stop::SolverSteps | Stop::Steps => "the limit on search steps",
            Stop::Depth => "the limit on nested inductions and cases",
            Stop::Time => Exceeded::Time.text(),
            Stop::Memory => Exceeded::Memory.text(),
            Stop::MayBeInfinite => "the rule that ∞ may not stand for an integer",
            Stop::MayBeEndless => "the rule that a list or other data must be finite",
            Stop::NotPositive => "the rule that a datatype must be strictly positive",
            Stop::DoubtfulCounterexample => "a counterexample that may break an axiom",
            Stop::NoMeasure => "the limit on the measures that are tried",
            Stop::UnsuitableType => "a type that has no values or grows without end",
            Stop::DoubtfulQuotient => "a quotient by a relation that is not proved to be an equivalence",
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

impl From<Exceeded> for Stop {
    fn from(cap: Exceeded) -> Stop {
        match cap {
            Exceeded::Time => Stop::Time,
            Exceeded::Memory => Stop::Memory,
        }
    }
}

/// A choice among the prover's methods, by their places in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MethodSet(u64);

impl MethodSet {
    pub const ALL: MethodSet = MethodSet(u64::MAX);
    pub const NONE: MethodSet = MethodSet(0);

    pub fn insert(&mut self, place: usize) {
        self.0 |= 1 << place;
    }

    pub fn contains(self, place: usize) -> bool {
        self.0 & (1 << place) != 0
    }
}

pub(crate) struct Budget {
    /// When searches give up, which leaves time to check and present what they found.
    pub deadline: Instant,
    /// When all work is cut off.
    pub cutoff: Instant,
    /// Every counted limit is multiplied by this.
    pub effort: usize,
    pub methods: MethodSet,
    /// The steps of all searches so far.
    steps: Cell<usize>,
    /// The count at which the search that is running must end.
    ceiling: Cell<usize>,
    met: Cell<Stop>,
}

/// Puts a ceiling back, also when a cap unwinds the search that had changed it.
struct OuterCeiling<'a>(&'a Budget, usize);

impl Drop for OuterCeiling<'_> {
    fn drop(&mut self) {
        self.0.ceiling.set(self.1);
    }
}

impl Budget {
    pub fn new(cutoff: Instant, effort: usize, methods: MethodSet) -> Budget {
        Budget {
            deadline: cutoff - cutoff.saturating_duration_since(Instant::now()) / 8,
            cutoff,
            effort,
            methods,
            steps: Cell::new(0),
            ceiling: Cell::new(usize::MAX),
            met: Cell::new(Stop::NothingMoreToTry),
        }
    }

    /// The limit that is `usual` at an effort of 1.
    pub fn scaled(&self, usual: usize) -> usize {
        usual.saturating_mul(self.effort)
    }

    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    pub fn is_late(&self) -> bool {
        let is_late = Instant::now() > self.deadline;
        if is_late {
            self.note(Stop::Time);
        }
        is_late
    }

    pub fn is_spent(&self) -> bool {
        if self.steps.get() > self.ceiling.get() {
            self.note(Stop::Steps);
            return true;
        }
        self.is_late()
    }

    /// Runs a search that may take `usual` steps at an effort of 1.
    pub fn allowing<T>(&self, usual: usize, search: impl FnOnce() -> T) -> T {
        self.for_steps(self.scaled(usual), search)
    }

    /// Runs a search that may take this part of the steps that are left.
    pub fn with_share<T>(&self, percent: usize, search: impl FnOnce() -> T) -> T {
        if percent == 100 {
            return search();
        }
        let left = self.ceiling.get().saturating_sub(self.steps.get());
        self.for_steps(left / 100 * percent, search)
    }

    fn for_steps<T>(&self, steps: usize, search: impl FnOnce() -> T) -> T {
        let _outer = OuterCeiling(self, self.ceiling.replace(self.steps.get().saturating_add(steps)));
        search()
    }

    /// Records that a search has left something untried for this reason.
    pub fn note(&self, stop: Stop) {
        self.met.set(self.met.get().max(stop));
    }

    /// The weightiest reason that was noted since the last call.
    pub fn take_stop(&self) -> Stop {
        self.met.replace(Stop::NothingMoreToTry)
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, MethodSet, Stop};
    use std::time::{Duration, Instant};

    #[test]
    fn a_share_leaves_steps_for_what_comes_after() {
        let budget = Budget::new(Instant::now() + Duration::from_secs(600), 2, MethodSet::ALL);
        budget.allowing(500, || {
            budget.with_share(25, || {
                budget.spend(250);
                assert!(!budget.is_spent());
                budget.spend(1);
                assert!(budget.is_spent());
            });
            assert_eq!(budget.take_stop(), Stop::Steps);
            assert!(!budget.is_spent());
            budget.spend(750);
            assert!(budget.is_spent());
        });
    }
}
