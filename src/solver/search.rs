//! Conflict-driven search. It keeps a model of the inequalities on its trail, and decides only what that
//! model leaves false.

use super::elimination::{Feasibility, solve};
use super::encoding::{Clause, Kind, Lit, Origin, Solver};
use crate::trusted::arith::{Inequality, normalise};
use crate::trusted::kernel::Literal;
use crate::trusted::term::{Int, Op, Term};
use std::time::Instant;

const ATOMS_IN_A_UNIT_OF_WORK: usize = 4;
/// A question that takes no more work than this is answered even after the deadline.
const WORK_WITHOUT_THE_CLOCK: usize = 500;

#[derive(Default)]
pub(super) struct State {
    trail: Vec<Lit>,
    /// Where each decision stands on the trail.
    decisions: Vec<usize>,
    propagated: usize,
    /// For each literal, the clauses that watch it.
    watchers: Vec<Vec<usize>>,
    attached: usize,
    conflicts: u64,
    /// Counts inequalities and clauses handled: the measure of all budgets.
    pub work: usize,
}

pub(super) enum Outcome {
    Model,
    /// This clause is false before any decision.
    Contradiction(usize),
    Exhausted,
}

enum Arithmetic {
    Consistent,
    Conflict(usize),
    Split(Lit),
    Failed,
}

impl Solver<'_> {
    fn assigned(&self, literal: Lit) -> Option<bool> {
        self.atoms[literal.atom()].assigned.map(|(value, ..)| value == literal.is_positive())
    }

    fn level(&self, literal: Lit) -> usize {
        self.atoms[literal.atom()].assigned.map_or(usize::MAX, |(_, level, _)| level)
    }

    fn assign(&mut self, literal: Lit, reason: Option<usize>) {
        if reason.is_none() {
            self.search.decisions.push(self.search.trail.len());
        }
        let atom = &mut self.atoms[literal.atom()];
        atom.assigned = Some((literal.is_positive(), self.search.decisions.len(), reason));
        atom.value = literal.is_positive();
        self.search.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&length) = self.search.decisions.get(level) else { return };
        for literal in self.search.trail.drain(length..) {
            self.atoms[literal.atom()].assigned = None;
        }
        self.search.decisions.truncate(level);
        self.search.propagated = length;
    }

    /// Watches the new clauses, and assigns what they force. The error is a false one.
    fn attach(&mut self) -> Result<(), usize> {
        self.search.watchers.resize(self.atoms.len() * 2, Vec::new());
        while self.search.attached < self.clauses.len() {
            let place = self.search.attached;
            self.search.attached += 1;
            let mut literals = std::mem::take(&mut self.clauses[place].literals);
            literals.sort_by_key(|literal| {
                (self.assigned(*literal) == Some(false), std::cmp::Reverse(self.level(*literal)))
            });
            for literal in literals.iter().take(2) {
                self.search.watchers[literal.0].push(place);
            }
            let [first, second] =
                [0, 1].map(|at| literals.get(at).map_or(Some(false), |literal| self.assigned(*literal)));
            self.clauses[place].literals = literals;
            match (first, second) {
                (Some(false), _) => return Err(place),
                (None, Some(false)) => self.assign(self.clauses[place].literals[0], Some(place)),
                _ => {}
            }
        }
        Ok(())
    }

    fn propagate(&mut self) -> Result<(), usize> {
        self.attach()?;
        while let Some(falsified) =
            self.search.trail.get(self.search.propagated).map(|literal| literal.negated())
        {
            self.search.propagated += 1;
            let mut watchers = std::mem::take(&mut self.search.watchers[falsified.0]);
            let mut conflict = None;
            watchers.retain(|&place| conflict.is_some() || self.revisit(place, falsified, &mut conflict));
            self.search.watchers[falsified.0] = watchers;
            if let Some(clause) = conflict {
                return Err(clause);
            }
        }
        Ok(())
    }

    /// Whether the clause must go on watching the literal that has become false.
    fn revisit(&mut self, place: usize, falsified: Lit, conflict: &mut Option<usize>) -> bool {
        let literals = &mut self.clauses[place].literals;
        if literals[0] == falsified && literals.len() > 1 {
            literals.swap(0, 1);
        }
        let literals = &self.clauses[place].literals;
        let other = literals[0];
        if self.assigned(other) == Some(true) {
            return true;
        }
        if let Some(at) = (2..literals.len()).find(|at| self.assigned(literals[*at]) != Some(false)) {
            self.search.watchers[literals[at].0].push(place);
            self.clauses[place].literals.swap(1, at);
            return false;
        }
        match self.assigned(other) {
            None => self.assign(other, Some(place)),
            _ => *conflict = Some(place),
        }
        true
    }

    /// Learns the clause of the first unique implication point, and backtracks to where it forces a literal.
    fn learn(&mut self, conflict: usize, level: usize) {
        self.search.conflicts += 1;
        let mut is_seen = vec![false; self.atoms.len()];
        let mut fixed = Vec::new();
        let mut resolved = Vec::new();
        let mut literals = Vec::new();
        // How many literals of this level are still to be resolved away.
        let mut open = 0;
        let mut clause = conflict;
        let mut at = self.search.trail.len();
        let pivot = loop {
            resolved.push(clause);
            for &literal in &self.clauses[clause].literals {
                if !std::mem::replace(&mut is_seen[literal.atom()], true) {
                    self.atoms[literal.atom()].activity = self.search.conflicts;
                    match self.level(literal) {
                        0 => fixed.push(literal.atom()),
                        assigned_at if assigned_at == level => open += 1,
                        _ => literals.push(literal),
                    }
                }
            }
            at = self.search.trail[..at]
                .iter()
                .rposition(|literal| is_seen[literal.atom()])
                .expect("a literal is open");
            let latest = self.search.trail[at];
            open -= 1;
            match self.atoms[latest.atom()].assigned {
                Some((_, _, Some(reason))) if open > 0 => clause = reason,
                _ => break latest.negated(),
            }
        };
        self.backtrack(literals.iter().map(|literal| self.level(*literal)).max().unwrap_or(0));
        literals.push(pivot);
        resolved.reverse();
        self.clauses.push(Clause { literals, origin: Origin::Learnt(fixed, resolved), is_demand: false });
    }

    fn inequality(&self, literal: Lit) -> Option<&Inequality> {
        let Kind::Inequality(both) = &self.atoms[literal.atom()].kind else { return None };
        Some(&both[usize::from(!literal.is_positive())])
    }

    fn satisfies(&self, inequality: &Inequality) -> bool {
        inequality.summands.iter().map(|(unknown, c)| c * &self.model[*unknown]).sum::<Int>()
            <= inequality.bound
    }

    /// The inequalities on the trail that the model breaks, and those linked to them by unknowns.
    fn unsettled(&self) -> Vec<(Lit, &Inequality)> {
        let asserted =
            self.search.trail.iter().filter_map(|literal| Some((*literal, self.inequality(*literal)?)));
        let (mut others, mut linked): (Vec<_>, Vec<_>) =
            asserted.partition(|(_, inequality)| self.satisfies(inequality));
        let mut is_reached = vec![false; self.model.len()];
        let mut visited = 0;
        while visited < linked.len() {
            for (unknown, _) in linked[visited..].iter().flat_map(|(_, inequality)| &inequality.summands) {
                is_reached[*unknown] = true;
            }
            visited = linked.len();
            linked.extend(others.extract_if(.., |(_, inequality)| {
                inequality.summands.iter().any(|(unknown, _)| is_reached[*unknown])
            }));
        }
        linked
    }

    fn arithmetic(&mut self) -> Arithmetic {
        let (literals, inequalities): (Vec<_>, Vec<_>) = self.unsettled().into_iter().unzip();
        if literals.is_empty() {
            return Arithmetic::Consistent;
        }
        let mut work = 0;
        let feasibility = solve(&inequalities, &self.model, &mut work);
        self.search.work += work;
        match feasibility {
            Feasibility::Solution(values) => {
                for (unknown, value) in values {
                    self.model[unknown] = value;
                }
                Arithmetic::Consistent
            }
            Feasibility::Contradiction(places, combinations) => {
                let literals: Vec<Lit> = places.iter().map(|place| literals[*place].negated()).collect();
                let origin = Origin::Arithmetic(literals.clone(), combinations);
                self.clauses.push(Clause { literals, origin, is_demand: false });
                Arithmetic::Conflict(self.clauses.len() - 1)
            }
            Feasibility::Branch(slack) => {
                let summand =
                    |(unknown, c): &(usize, Int)| Term::int(c.clone()).times(&self.unknowns[*unknown]);
                let sum = Term::joined(Op::Add, slack.summands.iter().map(summand));
                let bound = normalise(&sum.at_most(&Term::int(slack.bound)));
                let tight = self.literal(&Literal::of(&bound)).negated();
                if self.assigned(tight).is_none() { Arithmetic::Split(tight) } else { Arithmetic::Failed }
            }
            Feasibility::TooLarge => Arithmetic::Failed,
        }
    }

    /// Gives the atoms that are not on the trail their values in the model.
    fn complete(&mut self) {
        for place in 0..self.atoms.len() {
            let atom = &self.atoms[place];
            self.atoms[place].value = match &atom.kind {
                _ if atom.assigned.is_some() => continue,
                Kind::Inequality([inequality, _]) => self.satisfies(inequality),
                Kind::All(parts) => parts.iter().all(|part| self.holds(*part)),
                Kind::Any(parts) => parts.iter().any(|part| self.holds(*part)),
                Kind::Same(p, q) => self.holds(*p) == self.holds(*q),
                Kind::Opaque => continue,
            };
        }
    }

    /// The most lately contested open literal of a clause that the model leaves false.
    fn decision(&self) -> Option<Lit> {
        let premises = self.clauses.iter().filter(|clause| matches!(clause.origin, Origin::Premise(_)));
        let unmet = premises.filter(|clause| !clause.literals.iter().any(|literal| self.holds(*literal)));
        let open =
            unmet.flat_map(|clause| &clause.literals).filter(|literal| self.assigned(**literal).is_none());
        open.min_by_key(|literal| std::cmp::Reverse(self.atoms[literal.atom()].activity)).copied()
    }

    /// Searches until [`State::work`] passes `budget`. Clauses may have been added since the last call.
    pub fn solve(&mut self, budget: usize, deadline: Instant) -> Outcome {
        self.backtrack(0);
        loop {
            self.search.work += 1 + self.atoms.len() / ATOMS_IN_A_UNIT_OF_WORK;
            if self.search.work > budget
                || self.search.work > WORK_WITHOUT_THE_CLOCK && Instant::now() > deadline
            {
                return Outcome::Exhausted;
            }
            let state = match self.propagate() {
                Ok(()) => self.arithmetic(),
                Err(clause) => Arithmetic::Conflict(clause),
            };
            let conflict = match state {
                Arithmetic::Conflict(clause) => clause,
                Arithmetic::Failed => return Outcome::Exhausted,
                Arithmetic::Split(literal) => {
                    self.assign(literal, None);
                    continue;
                }
                Arithmetic::Consistent => {
                    self.complete();
                    let Some(literal) = self.decision() else { return Outcome::Model };
                    self.assign(literal, None);
                    continue;
                }
            };
            // A clause from arithmetic is left unwatched: the one learnt from it takes its place.
            self.search.attached = self.search.attached.max(conflict + 1);
            match self.clauses[conflict].literals.iter().map(|literal| self.level(*literal)).max() {
                None | Some(0) => return Outcome::Contradiction(conflict),
                Some(level) => {
                    self.backtrack(level);
                    self.learn(conflict, level);
                }
            }
        }
    }

    /// The literals that make the model one: enough true ones to meet every demand.
    pub fn justification(&self) -> Vec<Lit> {
        let mut is_used = vec![false; self.atoms.len()];
        let mut used = Vec::new();
        let best = |choices: &mut dyn Iterator<Item = Lit>, is_used: &[bool]| {
            let burden = |literal: &Lit| {
                let has_fold = self.atoms.get_index(literal.atom()).map(|(term, _)| term.has_fold());
                (!is_used[literal.atom()], has_fold)
            };
            choices.filter(|literal| self.holds(*literal)).min_by_key(burden)
        };
        for clause in self.clauses.iter().filter(|clause| clause.is_demand) {
            let mut pending = Vec::from_iter(best(&mut clause.literals.iter().copied(), &is_used));
            while let Some(literal) = pending.pop() {
                if std::mem::replace(&mut is_used[literal.atom()], true) {
                    continue;
                }
                used.push(literal);
                let as_true = |part: &Lit| if self.holds(*part) { *part } else { part.negated() };
                let oriented = |part: &Lit| if literal.is_positive() { *part } else { part.negated() };
                match (&self.atoms[literal.atom()].kind, literal.is_positive()) {
                    (Kind::All(parts), true) | (Kind::Any(parts), false) => {
                        pending.extend(parts.iter().map(oriented))
                    }
                    (Kind::All(parts) | Kind::Any(parts), _) => {
                        pending.extend(best(&mut parts.iter().map(oriented), &is_used))
                    }
                    (Kind::Same(p, q), _) => pending.extend([p, q].map(as_true)),
                    _ => {}
                }
            }
        }
        used
    }
}
