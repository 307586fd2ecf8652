//! How hard the solver tries on one question.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Effort {
    /// How often lemmas may bring in new terms.
    pub rounds: usize,
    pub work: usize,
}

impl Effort {
    /// For the questions that rewriting asks all the time.
    pub const GLANCE: Effort = Effort { rounds: 0, work: 20_000 };
    /// For the side conditions of laws.
    pub const CONDITION: Effort = Effort { rounds: 3, work: 30_000 };
    pub const GOAL: Effort = Effort { rounds: 6, work: 150_000 };
    pub const LAST_RESORT: Effort = Effort { rounds: 12, work: 1_500_000 };

    /// Whether the search is long enough to afford the lemmas that seldom help.
    pub(super) fn is_long(self) -> bool {
        self.rounds > Effort::GOAL.rounds
    }
}
