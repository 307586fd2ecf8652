//! Finding the relations that define arithmetic on successor numerals, by the shape of their clauses.
//!
//! Names, the order of clauses and conditions, and the order of arguments do not matter. A relation
//! is recognised only if it has no clause but the two expected, counting higher-order ones.

use super::arithmetic::Operation;
use super::clause::Clause;
use super::heap::Heap;
use super::program::Program;
use super::store::{Cell, Numerals, Store, kind};
use crate::trusted::term::FixedState;
use indexmap::{IndexMap, IndexSet};

const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];

#[derive(Default)]
pub(super) struct Recognised {
    /// The spelling used by the first relation found; relations on another are left alone.
    pub numerals: Option<Numerals>,
    pub operations: IndexMap<(Cell, usize), Operation, FixedState>,
}

/// A clause as lists: each is a name and its arguments.
struct Shape {
    head: Vec<Cell>,
    body: Vec<Vec<Cell>>,
}

pub(super) fn recognise(heap: &mut Heap, program: &Program) -> Recognised {
    let recursive = program.clauses.iter().filter_map(|clause| {
        let Shape { head, body } = shape(&heap.store, clause)?;
        let calls_itself = body.iter().any(|condition| condition[0] == head[0]);
        if calls_itself && head[0].is_ground() && head.len() <= 4 {
            Some((head[0], head.len() - 1))
        } else {
            None
        }
    });
    let relations: IndexSet<(Cell, usize), FixedState> = recursive.collect();
    let mut definitions = Vec::new();
    for (name, arity) in relations {
        let clauses = program.definition(heap, name, arity);
        let shapes: Option<Vec<Shape>> = clauses.iter().map(|clause| shape(&heap.store, clause)).collect();
        if let Some(Ok(shapes)) = shapes.map(<[Shape; 2]>::try_from) {
            definitions.push(((name, arity), shapes));
        }
    }
    let mut found = Recognised::default();
    // Multiplication rests on addition, which may rest on the test for a numeral.
    for _ in 0..3 {
        for (relation, [one, other]) in &definitions {
            let meaning = found.meaning(&heap.store, one, other).or(found.meaning(&heap.store, other, one));
            if let Some((numerals, operation)) = meaning
                && *found.numerals.get_or_insert(numerals) == numerals
            {
                found.operations.insert(*relation, operation);
            }
        }
    }
    found
}

fn shape(store: &Store, clause: &Clause) -> Option<Shape> {
    let list = |&cell: &Cell| store.elements(cell).filter(|items| !items.is_empty());
    Some(Shape { head: list(&clause.head)?, body: clause.body.iter().map(list).collect::<Option<_>>()? })
}

/// The spelling of numerals, and the variable `n`, if these are `zero` and `(successor n)`.
fn counts(store: &Store, zero: Cell, next: Cell) -> Option<(Numerals, Cell)> {
    let [successor, below] = store.elements(next)?.try_into().ok()?;
    if !zero.is_ground() || !successor.is_ground() {
        return None;
    }
    Some((Numerals { zero, successor }, below))
}

fn distinct_variables(cells: &[Cell]) -> bool {
    cells.iter().enumerate().all(|(at, cell)| cell.kind() == kind::SLOT && !cells[..at].contains(cell))
}

fn pick<const N: usize>(goal: &[Cell], positions: [usize; N]) -> [Cell; N] {
    positions.map(|at| goal[at + 1])
}

impl Recognised {
    fn operation(&self, goal: &[Cell]) -> Option<Operation> {
        self.operations.get(&(goal[0], goal.len() - 1)).copied()
    }

    fn meaning(&self, store: &Store, base: &Shape, step: &Shape) -> Option<(Numerals, Operation)> {
        let is_recursive = |goal: &&Vec<Cell>| goal[0] == step.head[0] && goal.len() == step.head.len();
        let (recursive, others): (Vec<_>, Vec<_>) = step.body.iter().partition(is_recursive);
        let [call] = recursive[..] else { return None };
        let is_plain = base.body.is_empty() && others.is_empty();
        match step.head.len() - 1 {
            1 if is_plain => {
                let (numerals, n) = counts(store, base.head[1], step.head[1])?;
                if distinct_variables(&[n]) && call[1] == n {
                    Some((numerals, Operation::IsNumeral))
                } else {
                    None
                }
            }
            2 if is_plain => [[0, 1], [1, 0]].into_iter().find_map(|order| {
                let ([empty, zero], [sequence, next]) = (pick(&base.head, order), pick(&step.head, order));
                let (numerals, n) = counts(store, zero, next)?;
                let (first, rest) = store.as_pair(sequence)?;
                let fits = empty == Cell::NIL && rest.is_slot() && pick(call, order) == [rest, n];
                if fits && distinct_variables(&[first, n]) {
                    Some((numerals, Operation::Length(order)))
                } else {
                    None
                }
            }),
            3 => ORDERS.into_iter().find_map(|order| self.binary(store, base, step, call, &others, order)),
            _ => None,
        }
    }

    fn binary(
        &self,
        store: &Store,
        base: &Shape,
        step: &Shape,
        call: &[Cell],
        others: &[&Vec<Cell>],
        order: [usize; 3],
    ) -> Option<(Numerals, Operation)> {
        let [zero, any, at_zero] = pick(&base.head, order);
        let [next, y, result] = pick(&step.head, order);
        let [called_x, called_y, partial] = pick(call, order);
        let (numerals, x) = counts(store, zero, next)?;
        let only_tests =
            |goal: &Vec<Cell>| self.operation(goal) == Some(Operation::IsNumeral) && goal[1] == any;
        let recurs = [called_x, called_y] == [x, y] && distinct_variables(&[x, y, partial]);
        if !(recurs && distinct_variables(&[any]) && base.body.iter().all(only_tests)) {
            return None;
        }
        match others {
            [] if at_zero == any && store.tagged(numerals.successor, result) == Some(partial) => {
                Some((numerals, Operation::Add(order)))
            }
            [sum] if at_zero == zero && distinct_variables(&[x, y, partial, result]) => {
                let Some(Operation::Add(sum_order)) = self.operation(sum) else { return None };
                let adds = [[partial, y, result], [y, partial, result]].contains(&pick(sum, sum_order));
                if adds { Some((numerals, Operation::Multiply(order))) } else { None }
            }
            _ => None,
        }
    }
}
