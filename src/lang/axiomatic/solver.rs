//! Asking a set of axioms for valid expressions.

use super::clause::Clause;
use super::derivation::{Step, derivation};
use super::heap::Heap;
use super::print::{Printer, as_lines};
use super::procedure::Procedures;
use super::program::Program;
use super::recognise::recognise;
use super::search::{Budget, Ending, Search};
use super::specialise::{Specialised, specialise};
use super::store::{Cell, kind};
use super::syntax::{Axiom, Expr};
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

/// The work allowed to a search with no timeout.
const DEFAULT_WORK: u64 = 3_000_000_000;

pub(crate) struct Solver {
    heap: Heap,
    procedures: Procedures,
    explains: bool,
    budget: Budget,
}

pub(crate) struct Solution {
    pub text: String,
    /// Empty unless derivations were asked for.
    pub derivation: Vec<Step>,
}

impl Solver {
    pub fn new(axioms: &[Axiom], explains: bool, timeout: Option<Duration>) -> Solver {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let budget = Budget { work: if timeout.is_some() { u64::MAX } else { DEFAULT_WORK }, deadline };
        let mut heap = Heap::new();
        let Specialised { groups, solved_in_general } = specialise(&mut heap, axioms, explains, deadline);
        let mut program = Program::new(&heap.store, groups.concat());
        let recognised = recognise(&mut heap, &program);
        let renewal = recognised.numerals.map(|numerals| heap.store.adopt_numerals(numerals));
        let renew = |cell: Cell| renewal.as_ref().map_or(cell, |renew| renew(cell));
        let renewed = program.clauses.iter().map(|clause| Clause {
            head: renew(clause.head),
            body: clause.body.iter().copied().map(renew).collect(),
            steps: renew(clause.steps),
            slots: clause.slots,
        });
        program = Program::new(&heap.store, renewed.collect());
        let mut procedures = Procedures::new(&mut heap.store, program);
        procedures.solved_in_general = solved_in_general.into_iter().map(renew).collect();
        for ((name, arity), operation) in recognised.operations {
            procedures.operations.insert((renew(name), arity), operation);
        }
        Solver { heap, procedures, explains, budget }
    }

    /// Reports distinct valid instances of the goal until `found` breaks off.
    pub fn query(&mut self, goal: &Expr, mut found: impl FnMut(Solution) -> ControlFlow<()>) -> Ending {
        let query = Clause::of_goal(&mut self.heap.store, goal);
        let (explains, mut too_long) = (self.explains, false);
        let mut report = |heap: &mut Heap, answer: super::table::Answer| {
            let steps = if explains { derivation(&mut heap.store, answer) } else { Some(Vec::new()) };
            let parts = Printer::new(&mut heap.store).expression(answer.value).zip(steps);
            too_long = parts.is_none();
            parts.map_or(Break(()), |(text, derivation)| found(Solution { text, derivation }))
        };
        let ending =
            Search::solve(&mut self.heap, &mut self.procedures, &query, explains, self.budget, &mut report);
        if too_long { Ending::TooLongToPrint } else { ending }
    }

    /// The first text that `(program <input> <output>)` gives for this input.
    pub fn run(&mut self, input: &str) -> Result<String, Ending> {
        let store = &mut self.heap.store;
        let lines: Vec<Cell> = input.lines().map(|line| store.string(line)).collect();
        let head = Cell::new(kind::SEQUENCE_SLOT, 0);
        let parts = [store.symbol("program"), store.list(&lines), head];
        let query = Clause { head, body: vec![store.list(&parts)], steps: Cell::NIL, slots: 1 };
        let mut output = None;
        let ending = Search::solve(
            &mut self.heap,
            &mut self.procedures,
            &query,
            false,
            self.budget,
            &mut |heap, answer| {
                output = as_lines(&mut heap.store, answer.value);
                if output.is_some() { Break(()) } else { Continue(()) }
            },
        );
        output.ok_or(ending)
    }
}
