//! What a front end hands to the prover.

use super::{Stop, Theory, relevance};
use crate::trusted::term::{Definitions, Name, Spelling, Term};
use std::borrow::Cow;

/// A claim with its premises, which can be put as terms in more ways than one. Each problem is made only if all
/// before it have failed.
pub(crate) trait Obligation {
    /// The claim with only the premises that are nearest to it, the fewest first. These go to the solver alone.
    fn excerpts(&self) -> impl Iterator<Item = Problem<'_>>;

    /// Problems of which any one implies the claim, and that may be easier. Each gets a share of the budget.
    fn stronger(&self) -> impl Iterator<Item = Problem<'_>> {
        std::iter::empty()
    }

    /// The claim with all its premises, or why it cannot be put as a term.
    fn whole(&self) -> Result<Problem<'_>, Stop>;

    /// The claim without the premises that follow from the others, if there are such. They may be of no help, and
    /// still crowd out the rest. This goes to the solver alone, at length, when all else has failed.
    fn without_lemmas(&self) -> Option<Problem<'_>> {
        None
    }

    /// Problems in which to look for a counterexample, where the whole does not serve for that.
    fn models(&self) -> impl Iterator<Item = Problem<'_>> {
        std::iter::empty()
    }
}

pub(crate) struct Problem<'a> {
    pub hypotheses: Cow<'a, [Term]>,
    pub goal: Term,
    pub definitions: Cow<'a, Definitions>,
    /// Whether values that meet the hypotheses and break the goal are a counterexample to the obligation.
    pub can_refute: bool,
    /// See [`super::Verdict::Refuted`].
    pub carriers: Vec<(Name, String)>,
}

/// An obligation that is in terms already. Later hypotheses count as nearer to the goal.
pub(super) struct Claim<'a> {
    pub definitions: &'a Definitions,
    pub hypotheses: &'a [Term],
    pub goal: &'a Term,
}

impl Claim<'_> {
    pub fn problem(&self) -> Problem<'_> {
        Problem {
            hypotheses: Cow::Borrowed(self.hypotheses),
            goal: self.goal.clone(),
            definitions: Cow::Borrowed(self.definitions),
            can_refute: true,
            carriers: Vec::new(),
        }
    }
}

impl Obligation for Claim<'_> {
    fn excerpts(&self) -> impl Iterator<Item = Problem<'_>> {
        let problem =
            |nearest| Problem { hypotheses: Cow::Owned(nearest), can_refute: false, ..self.problem() };
        relevance::selections(self.hypotheses, self.goal).map(problem)
    }

    fn whole(&self) -> Result<Problem<'_>, Stop> {
        Ok(self.problem())
    }
}

/// A problem in which no trace is left of how its variables and dummies were spelt.
pub(super) struct Ranked {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    pub definitions: Definitions,
    pub spelling: Spelling,
}

impl Ranked {
    pub fn new(theory: &Theory, problem: &Problem) -> Ranked {
        // A user's law about a constant knows it by its name.
        let mut spelling = Spelling::keeping(theory.laws.constants().iter().cloned());
        let hypotheses =
            Vec::from_iter(problem.hypotheses.iter().map(|hypothesis| spelling.ranked(hypothesis)));
        let goal = spelling.ranked(&problem.goal);
        let mut definitions = Definitions::clone(&problem.definitions);
        if !definitions.functions.is_empty() {
            let mut names = definitions.reachable(&Term::and(hypotheses.iter().chain([&goal]).cloned()));
            // A law may bring in other definitions, and their variables must be the same as the claim's.
            for (name, definition) in &definitions.functions {
                if !definition.value.variables().is_empty() && !names.contains(name) {
                    names.push(name.clone());
                }
            }
            for name in names {
                if let Some(definition) = definitions.functions.get_mut(&name) {
                    spelling.start_text();
                    definition.value = spelling.ranked(&definition.value);
                }
            }
        }
        Ranked { hypotheses, goal, definitions, spelling }
    }
}
