//! The search: depth first within a turn, and first come, first served between turns.
//!
//! A branch that meets a tabled goal is stored and resumed with each answer. One that outlasts its turn
//! is stored too, which keeps the search fair and leaves its garbage behind.

use super::arithmetic::Outcome;
use super::clause::{BY_ARITHMETIC, Clause, LIST_END, STEP};
use super::heap::{Frozen, Heap};
use super::procedure::{ANY_GOAL, Call, Procedures, Rule};
use super::resolution::{NO_GOAL, Resolver, State};
use super::select::{Goal, Plan, Urgency};
use super::store::{Cell, kind};
use super::table::{Answer, Branch, Job, ROOT, Tables};
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Instant;

/// The work of one turn.
const TURN: u64 = 1 << 20;
/// The most words that stored expressions and tables may take.
const MAX_SIZE: usize = 60_000_000;
const WORDS_PER_PAIR: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Every answer was found.
    Exhausted,
    /// The caller wanted no more.
    Stopped,
    OutOfSteps,
    OutOfTime,
    OutOfMemory,
    TooLongToPrint,
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub work: u64,
    pub deadline: Option<Instant>,
}

pub(super) struct Search<'a> {
    heap: &'a mut Heap,
    procedures: &'a mut Procedures,
    found: &'a mut dyn FnMut(&mut Heap, Answer) -> ControlFlow<()>,
    keeps_steps: bool,
    budget: Budget,
    next_clock_reading: u64,
    tables: Tables,
    resolver: Resolver,
    /// The table that this turn works for, and its answer as it stands.
    table: usize,
    answer: Cell,
}

impl<'a> Search<'a> {
    /// Reports each distinct instance of the head of `query` whose conditions are valid.
    pub fn solve(
        heap: &'a mut Heap,
        procedures: &'a mut Procedures,
        query: &Clause,
        keeps_steps: bool,
        budget: Budget,
        found: &'a mut dyn FnMut(&mut Heap, Answer) -> ControlFlow<()>,
    ) -> Ending {
        let mut tables = Tables::new(query.slots == 0);
        let rule = procedures.rule(&heap.store, query, Vec::new());
        tables.queue.push_back(Job::Continue(Box::new(Branch { table: ROOT, answer: query.head, rule })));
        let budget = Budget { work: heap.work.saturating_add(budget.work), ..budget };
        let empty = heap.mark();
        let mut search = Search {
            heap,
            procedures,
            found,
            keeps_steps,
            budget,
            next_clock_reading: 0,
            tables,
            resolver: Resolver::default(),
            table: ROOT,
            answer: Cell::NIL,
        };
        let ending = search.work_through_queue().break_value().unwrap_or(Ending::Exhausted);
        search.heap.undo(empty);
        if search.heap.overflowed { Ending::OutOfMemory } else { ending }
    }

    fn work_through_queue(&mut self) -> ControlFlow<Ending> {
        while let Some(job) = self.tables.queue.pop_front() {
            match job {
                Job::Open { table, procedure, arguments } => {
                    self.turn(table, |search| search.open(procedure, arguments))?;
                }
                Job::Continue(branch) => self.turn(branch.table, |search| search.resume(&branch, None))?,
                Job::Feed(consumer) => {
                    let (branch, answers) = self.tables.unseen(consumer);
                    for answer in answers {
                        self.turn(branch.table, |search| search.resume(&branch, Some(answer)))?;
                    }
                }
            }
        }
        Continue(())
    }

    fn check_limits(&mut self) -> ControlFlow<Ending> {
        let size = self.tables.size + 24 * self.tables.queue.len() + WORDS_PER_PAIR * self.heap.store.len();
        if self.heap.overflowed || size > MAX_SIZE {
            return Break(Ending::OutOfMemory);
        }
        if self.heap.work > self.budget.work {
            return Break(Ending::OutOfSteps);
        }
        if self.heap.work >= self.next_clock_reading {
            self.next_clock_reading = self.heap.work + TURN / 16;
            if self.budget.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Break(Ending::OutOfTime);
            }
        }
        Continue(())
    }

    fn turn(&mut self, table: usize, start: impl FnOnce(&mut Self) -> Option<State>) -> ControlFlow<Ending> {
        self.heap.work += 8;
        self.check_limits()?;
        if self.tables.is_settled(table) {
            return Continue(());
        }
        self.table = table;
        let (empty, started) = (self.heap.mark(), self.heap.work);
        // The start takes one step only, for its work is the measure of the branch.
        self.resolver.turn_end = 0;
        let mut current = start(self);
        // A large branch gets a long turn, so that storing it costs a fraction of running it.
        self.resolver.turn_end = self.heap.work + TURN + 32 * (self.heap.work - started);
        while let Some(state) = current.or_else(|| self.resolver.backtrack(self.heap, self.procedures)) {
            current = None;
            if state.goals == NO_GOAL {
                self.finish(state)?;
            } else if self.heap.work > self.resolver.turn_end {
                self.check_limits()?;
                let branch = self.suspend(state, None);
                self.tables.queue.push_back(Job::Continue(Box::new(branch)));
            } else {
                current = self.step(state);
            }
        }
        self.heap.undo(empty);
        self.resolver.links.clear();
        Continue(())
    }

    fn open(&mut self, number: usize, arguments: Frozen) -> Option<State> {
        let mut rest = self.heap.thaw(arguments);
        self.heap.freeze(rest);
        self.answer = self.heap.chain(&self.heap.frozen_variables(), LIST_END);
        let mut items = Vec::new();
        while let Some((first, later)) = self.heap.open(rest) {
            items.push(first);
            rest = later;
        }
        let goal = Goal::new(self.heap, number, &items);
        let procedure = self.procedures.get(self.heap, number);
        self.resolver.resolve(
            self.heap,
            self.procedures,
            goal,
            procedure,
            State { goals: NO_GOAL, steps: Cell::NIL },
        )
    }

    fn resume(&mut self, branch: &Branch, answer: Option<Answer>) -> Option<State> {
        let given = answer.map(|Answer { value, steps, slots }| {
            (self.heap.thaw(Frozen { cell: value, slots }), self.heap.build(steps))
        });
        self.heap.clear_slots(branch.rule.slots);
        if given.is_some_and(|(value, _)| !self.heap.matches(branch.rule.parameters[0], value)) {
            return None;
        }
        self.answer = self.heap.build(branch.answer);
        let steps = given.map_or(Cell::NIL, |(_, steps)| steps);
        Some(self.resolver.push_conditions(self.heap, &branch.rule, State { goals: NO_GOAL, steps }))
    }

    /// Stores a branch. `awaited` is what answers are to be matched with.
    fn suspend(&mut self, state: State, awaited: Option<Cell>) -> Branch {
        let mut cells = vec![self.answer, state.steps, awaited.unwrap_or(Cell::NIL)];
        let (mut procedures, mut next) = (Vec::new(), state.goals);
        while let Some(&(goal, later)) = self.resolver.links.get(next as usize) {
            procedures.push(goal.procedure as usize);
            cells.extend(goal.arguments(self.heap, self.procedures));
            next = later;
        }
        self.heap.work += 8 * cells.len() as u64;
        let (stored, slots) = self.heap.freeze_all(&cells);
        let mut arguments = stored[3..].iter().copied();
        let calls = procedures.into_iter().map(|procedure| Call {
            procedure,
            arguments: arguments.by_ref().take(self.procedures.arity(procedure)).collect(),
        });
        let parameters = vec![stored[2]];
        let rule = Rule { parameters, calls: calls.collect(), steps: stored[1], slots: slots as usize };
        Branch { table: self.table, answer: stored[0], rule }
    }

    fn finish(&mut self, state: State) -> ControlFlow<Ending> {
        let Frozen { cell: value, mut slots } = self.heap.freeze(self.answer);
        if self.heap.overflowed || !self.tables.is_new(self.table, value) {
            return self.check_limits();
        }
        let mut steps = Cell::NIL;
        if self.keeps_steps {
            let (stored, all_slots) = self.heap.freeze_all(&[self.answer, state.steps]);
            (steps, slots) = (stored[1], all_slots);
        }
        let answer = Answer { value, steps, slots };
        self.tables.add_answer(self.table, answer);
        let is_settled = self.tables.is_settled(self.table);
        if is_settled {
            self.resolver.forget_choices();
        }
        if self.table != ROOT || self.heap.overflowed {
            return Continue(());
        }
        match (self.found)(self.heap, answer) {
            _ if is_settled => Break(Ending::Exhausted),
            wish => wish.map_break(|()| Ending::Stopped),
        }
    }

    #[inline]
    fn step(&mut self, state: State) -> Option<State> {
        let (mut goal, mut goals) = self.resolver.links[state.goals as usize];
        let (urgency, mut plan) = goal.plan(self.heap, self.procedures);
        if urgency != Urgency::Ready {
            (goal, plan, goals) = self.most_urgent(state.goals, (urgency, goal, plan));
        }
        let rest = State { goals, ..state };
        match plan {
            Plan::InPlace(procedure) => {
                self.resolver.resolve(self.heap, self.procedures, goal, procedure, rest)
            }
            Plan::Decided(outcome) => self.conclude(goal, outcome, rest),
            Plan::Join => {
                let [front, back, whole] = [0, 1, 2].map(|at| goal.argument(self.heap, at));
                let items = self.heap.elements(front)?;
                let joined = self.heap.chain(&items, back);
                if self.heap.unify(joined, whole) { Some(rest) } else { None }
            }
            Plan::Table => {
                let arguments = self.heap.chain(&goal.arguments(self.heap, self.procedures), LIST_END);
                let arguments = self.heap.freeze(arguments);
                self.wait(goal.procedure as usize, arguments, &self.heap.frozen_variables(), rest)
            }
            Plan::General { name, arguments } => {
                let general = self.heap.store.pair(name, Cell::new(kind::SEQUENCE_SLOT, 0));
                let cell = self.heap.store.pair(general, LIST_END);
                self.wait(ANY_GOAL, Frozen { cell, slots: 1 }, &[arguments], rest)
            }
        }
    }

    /// The goal to take from a list whose first is not ready, with its plan and the list without it.
    fn most_urgent(&mut self, first: u32, mut best: (Urgency, Goal, Plan)) -> (Goal, Plan, u32) {
        let (mut passed, mut next) = (vec![best.1], self.resolver.links[first as usize].1);
        let (mut before_best, mut rest) = (0, next);
        while best.0 != Urgency::Ready
            && let Some(&(mut goal, later)) = self.resolver.links.get(next as usize)
        {
            let (urgency, plan) = goal.plan(self.heap, self.procedures);
            if urgency < best.0 {
                (best, before_best, rest) = ((urgency, goal, plan), passed.len(), later);
            }
            passed.push(goal);
            next = later;
        }
        let rest =
            passed[..before_best].iter().rev().fold(rest, |rest, &goal| self.resolver.link(goal, rest));
        (best.1, best.2, rest)
    }

    fn wait(&mut self, procedure: usize, arguments: Frozen, awaited: &[Cell], rest: State) -> Option<State> {
        let source = self.tables.of_goal(procedure, arguments);
        let awaited = self.heap.chain(awaited, LIST_END);
        let branch = self.suspend(rest, Some(awaited));
        self.tables.add_consumer(source, branch);
        None
    }

    fn conclude(&mut self, goal: Goal, outcome: Outcome, mut rest: State) -> Option<State> {
        if self.keeps_steps {
            let arguments = self.heap.chain(&goal.arguments(self.heap, self.procedures), Cell::NIL);
            let fact = self.heap.pair(self.procedures.name(goal.procedure as usize), arguments);
            let step = self.heap.chain(&[STEP, BY_ARITHMETIC, fact], LIST_END);
            rest.steps = self.heap.pair(step, rest.steps);
        }
        match outcome {
            Outcome::Holds => Some(rest),
            Outcome::Fails => None,
            Outcome::Needs(argument, value) => {
                let numeral = self.heap.store.numeral(value);
                if self.heap.unify(argument, numeral) { Some(rest) } else { None }
            }
        }
    }
}
