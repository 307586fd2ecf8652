//! Axioms in stored form, with every string variable at the end of its sequence.

use super::HashMap;
use super::heap::{Frozen, Heap};
use super::store::{Cell, Store, kind};
use super::syntax::{Axiom, Expr};

/// Names the condition `(APPEND front back whole)`, which replaces an inner string variable.
/// It is a label, so that no axiom with a variable for its relation can conclude it.
pub(super) const APPEND: Cell = Cell::label(0);
/// Opens the record `(STEP number conclusion condition ...)` of one axiom instance.
pub(super) const STEP: Cell = Cell::label(1);

/// Stands for the axiom's number in a record of a step that machine arithmetic took.
pub(super) const BY_ARITHMETIC: Cell = Cell::NIL;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Clause {
    pub head: Cell,
    pub body: Vec<Cell>,
    /// A tree of the `STEP` records that this clause stands for; `NIL` unless derivations are kept.
    pub steps: Cell,
    pub slots: u32,
}

/// A clause on the heap.
pub(super) struct Instance {
    pub head: Cell,
    pub body: Vec<Cell>,
    pub steps: Cell,
}

impl Clause {
    /// `number` is given when the use of this axiom is to be recorded.
    pub fn from_axiom(store: &mut Store, axiom: &Axiom, number: Option<usize>) -> Clause {
        let mut loader = Loader { store, variables: HashMap::default(), slots: 0, body: Vec::new() };
        let mut written = Vec::new();
        for part in std::iter::once(&axiom.conclusion).chain(&axiom.conditions) {
            let first_new = loader.body.len();
            let cell = loader.load(part);
            // Inner splits were found first, but depend on the outer ones.
            loader.body[first_new..].reverse();
            if !written.is_empty() {
                loader.body.push(cell);
            }
            written.push(cell);
        }
        let Loader { body, slots, .. } = loader;
        let steps = number.map_or(Cell::NIL, |n| {
            let fields = [&[STEP, Cell::label(n)], &written[..]].concat();
            fields.iter().rev().fold(LIST_END, |rest, &field| store.pair(field, rest))
        });
        Clause { head: written[0], body, steps, slots: slots as u32 }
    }

    pub fn thaw(&self, heap: &mut Heap) -> Instance {
        let head = heap.thaw(Frozen { cell: self.head, slots: self.slots });
        let body = self.body.iter().map(|&condition| heap.build(condition)).collect();
        Instance { head, body, steps: heap.build(self.steps) }
    }

    /// The name of the relation concluded, if no variable is in it.
    pub fn name(&self, store: &Store) -> Option<Cell> {
        relation_name(store, self.head)
    }
}

impl Instance {
    pub fn freeze(&self, heap: &mut Heap) -> Clause {
        let (cells, slots) = heap.freeze_all(&[&[self.head, self.steps], &self.body[..]].concat());
        Clause { head: cells[0], steps: cells[1], body: cells[2..].to_vec(), slots }
    }
}

/// Ends a record of fixed length, so that its last two fields are never taken for a numeral.
pub(super) const LIST_END: Cell = Cell::label(0);

/// The leading elements of a stored sequence, which may happen to spell a numeral.
pub(super) fn elements_of(store: &mut Store, mut sequence: Cell) -> Vec<Cell> {
    let mut items = Vec::new();
    while let Some((first, rest)) = store.open(sequence) {
        items.push(first);
        sequence = rest;
    }
    items
}

pub(super) fn relation_name(store: &Store, goal: Cell) -> Option<Cell> {
    store.as_pair(goal).map(|(name, _)| name).filter(|name| name.is_ground())
}

/// The front, back and whole of a stored `APPEND` condition.
pub(super) fn as_append(store: &mut Store, condition: Cell) -> Option<[Cell; 3]> {
    let (_, arguments) = store.as_pair(condition).filter(|&(name, _)| name == APPEND)?;
    elements_of(store, arguments).try_into().ok()
}

struct Loader<'a> {
    store: &'a mut Store,
    variables: HashMap<(u32, &'a str), Cell>,
    slots: usize,
    body: Vec<Cell>,
}

impl<'a> Loader<'a> {
    fn slot(&mut self, kind: u32, name: &'a str) -> Cell {
        *self.variables.entry((kind, name)).or_insert_with(|| {
            self.slots += 1;
            Cell::new(kind, self.slots - 1)
        })
    }

    fn load(&mut self, expr: &'a Expr) -> Cell {
        match expr {
            Expr::Atom(name) => self.store.atom(name),
            Expr::Variable(name) => self.slot(kind::SLOT, name),
            Expr::StringVariable(name) => self.slot(kind::SEQUENCE_SLOT, name),
            Expr::Character(c) => self.store.character(*c),
            Expr::Symbol(name) => self.store.symbol(name),
            Expr::Sequence(items) => {
                let mut rest = Cell::NIL;
                for item in items.iter().rev() {
                    let cell = self.load(item);
                    rest = match item {
                        Expr::StringVariable(_) => self.append(cell, rest),
                        _ => self.store.pair(cell, rest),
                    };
                }
                rest
            }
        }
    }

    fn append(&mut self, front: Cell, back: Cell) -> Cell {
        if back == Cell::NIL {
            return front;
        }
        let whole = Cell::new(kind::SEQUENCE_SLOT, self.slots);
        self.slots += 1;
        self.body.push(self.store.list(&[APPEND, front, back, whole]));
        whole
    }
}
