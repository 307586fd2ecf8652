//! A set of clauses, and the steps of resolution that transform it without changing what is valid.

use super::clause::{Clause, Instance, as_append};
use super::heap::Heap;
use super::store::{Cell, Store, kind};
use crate::trusted::term::FixedState;
use indexmap::{IndexMap, IndexSet};

/// The work after which the splits of one clause are left to the search.
const SETTLING_WORK: u64 = 20_000_000;
const MAX_SETTLING_STEPS: usize = 20_000;

pub(super) struct Program {
    pub clauses: Vec<Clause>,
    named: IndexMap<Cell, Vec<usize>, FixedState>,
    /// The clauses that may conclude a relation of any name.
    unnamed: Vec<usize>,
}

impl Program {
    pub fn new(store: &Store, clauses: Vec<Clause>) -> Program {
        let mut named: IndexMap<Cell, Vec<usize>, FixedState> = IndexMap::default();
        let mut unnamed = Vec::new();
        for (number, clause) in clauses.iter().enumerate() {
            match clause.name(store) {
                Some(name) => named.entry(name).or_default().push(number),
                None => unnamed.push(number),
            }
        }
        Program { clauses, named, unnamed }
    }

    /// The clauses that may conclude a relation of this name, in their written order.
    pub fn candidates(&self, name: Cell) -> Vec<&Clause> {
        let mut numbers = self.unnamed.clone();
        numbers.extend(self.named.get(&name).into_iter().flatten());
        numbers.sort_unstable();
        numbers.into_iter().map(|number| &self.clauses[number]).collect()
    }

    /// All the clauses of one relation, each with the head `(name a1 ... an)`.
    pub fn definition(&self, heap: &mut Heap, name: Cell, arity: usize) -> Vec<Clause> {
        let mut definition: IndexSet<Clause, FixedState> = IndexSet::default();
        for clause in self.candidates(name) {
            let mark = heap.mark();
            let arguments: Vec<Cell> = (0..arity).map(|_| heap.variable(kind::VARIABLE)).collect();
            let arguments = heap.chain(&arguments, Cell::NIL);
            let goal = heap.pair(name, arguments);
            let instance = clause.thaw(heap);
            if heap.unify(instance.head, goal) {
                let narrowed = instance.freeze(heap);
                definition.extend(settle(heap, narrowed, Splits::Single));
            }
            heap.undo(mark);
        }
        definition.into_iter().collect()
    }
}

/// Replaces one condition of `clause` by the conditions of `other`, whose head it must unify with.
pub(super) fn resolve(heap: &mut Heap, clause: &Clause, position: usize, other: &Clause) -> Option<Clause> {
    let mark = heap.mark();
    let (mut instance, other) = (clause.thaw(heap), other.thaw(heap));
    let resolvent = if heap.unify(instance.body[position], other.head) {
        instance.body.splice(position..=position, other.body);
        if other.steps != Cell::NIL {
            instance.steps = heap.pair(other.steps, instance.steps);
        }
        Some(instance.freeze(heap))
    } else {
        None
    };
    heap.undo(mark);
    resolvent
}

/// Which `APPEND` conditions to solve ahead of the search.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Splits {
    /// Those with at most one solution.
    Single,
    /// Those with finitely many.
    Finite,
}

/// Clauses that together mean the same as `clause`, with its decidable `APPEND` conditions solved.
pub(super) fn settle(heap: &mut Heap, clause: Clause, splits: Splits) -> Vec<Clause> {
    let give_up = heap.work + SETTLING_WORK;
    let mut settled = Vec::new();
    let mut pending = vec![clause.clone()];
    for _ in 0..MAX_SETTLING_STEPS {
        let Some(next) = pending.pop() else { return settled };
        let solved = (0..next.body.len()).find_map(|position| {
            let cases = solve_append(heap, &next, position, give_up)?;
            if splits == Splits::Finite || cases.len() <= 1 { Some(cases) } else { None }
        });
        match solved {
            _ if heap.work > give_up => break,
            Some(cases) => pending.extend(cases.into_iter().rev()),
            None => settled.push(next),
        }
    }
    vec![clause]
}

/// One clause for each solution of the condition, if it is an `APPEND` with a side of known length.
fn solve_append(heap: &mut Heap, clause: &Clause, position: usize, give_up: u64) -> Option<Vec<Clause>> {
    let parts = as_append(&mut heap.store, clause.body[position])?;
    if (parts[0].is_slot() && parts[2].is_slot()) || heap.work > give_up {
        return None;
    }
    let mark = heap.mark();
    let mut instance = clause.thaw(heap);
    instance.body.remove(position);
    let [front, back, whole] = parts.map(|part| heap.build(part));
    let cases = if let Some(items) = heap.elements(front) {
        let joined = heap.chain(&items, back);
        if heap.unify(joined, whole) { Some(vec![instance.freeze(heap)]) } else { Some(Vec::new()) }
    } else {
        each_split(heap, &instance, [front, back, whole], give_up)
    };
    heap.undo(mark);
    cases
}

fn each_split(heap: &mut Heap, instance: &Instance, parts: [Cell; 3], give_up: u64) -> Option<Vec<Clause>> {
    let [front, back, mut suffix] = parts;
    let items = heap.elements(suffix)?;
    let mut cases = Vec::new();
    for length in 0..=items.len() {
        if heap.work > give_up {
            return None;
        }
        let mark = heap.mark();
        if heap.unify(back, suffix) {
            let prefix = heap.chain(&items[..length], Cell::NIL);
            if heap.unify(front, prefix) {
                cases.push(instance.freeze(heap));
            }
        }
        heap.undo(mark);
        suffix = heap.open(heap.resolve(suffix)).map_or(Cell::NIL, |(_, rest)| rest);
    }
    Some(cases)
}
