//! Expressions with bindable variables: unification, and copying to and from the store.
//!
//! Nothing here recurses, for derived expressions can nest without bound.

use super::store::{Cell, Store, kind};

/// The most pairs that one traversal may visit. Sharing can make an expression exponentially large.
const MAX_TRAVERSAL: u64 = 1 << 25;
/// What storing a pair costs beside visiting one.
const HASHING_WORK: u64 = 4;
/// A slot that has no value yet.
const UNSET: Cell = Cell::new(kind::SLOT, 0);

#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    trail: usize,
}

pub(super) struct Heap {
    pub store: Store,
    /// An unbound variable is a cell that holds itself.
    pub cells: Vec<Cell>,
    /// A count of elementary steps, which all budgets are measured in.
    pub work: u64,
    /// Set for good once an expression was too large to handle; no later result is to be trusted.
    pub overflowed: bool,
    trail: Vec<Cell>,
    /// The values of the slots of the stored expression being matched or built.
    slots: Vec<Cell>,
    to_unify: Vec<(Cell, Cell)>,
    to_match: Vec<(Cell, Cell)>,
    to_build: Vec<(usize, Cell)>,
    to_visit: Vec<Cell>,
    frozen: Vec<Cell>,
    frozen_variables: Vec<Cell>,
}

impl Heap {
    pub fn new() -> Heap {
        Heap {
            store: Store::new(),
            cells: Vec::new(),
            work: 0,
            overflowed: false,
            trail: Vec::new(),
            slots: Vec::new(),
            to_unify: Vec::new(),
            to_match: Vec::new(),
            to_build: Vec::new(),
            to_visit: Vec::new(),
            frozen: Vec::new(),
            frozen_variables: Vec::new(),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), trail: self.trail.len() }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for &variable in &self.trail[mark.trail..] {
            self.cells[variable.index()] = variable;
        }
        self.trail.truncate(mark.trail);
        self.cells.truncate(mark.cells);
    }

    #[inline]
    pub fn variable(&mut self, kind: u32) -> Cell {
        let variable = Cell::new(kind, self.cells.len());
        self.cells.push(variable);
        variable
    }

    #[inline]
    pub fn pair(&mut self, first: Cell, rest: Cell) -> Cell {
        self.cells.extend_from_slice(&[first, rest]);
        Cell::new(kind::HEAP_PAIR, self.cells.len() - 2)
    }

    pub fn chain(&mut self, items: &[Cell], end: Cell) -> Cell {
        self.work += items.len() as u64;
        items.iter().rev().fold(end, |rest, &item| self.pair(item, rest))
    }

    /// Follows bindings.
    #[inline]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while cell.is_variable() {
            let value = self.cells[cell.index()];
            if value == cell {
                break;
            }
            cell = value;
        }
        cell
    }

    /// The halves of a resolved cell, if it is a sequence known not to be empty.
    #[inline]
    pub fn open(&mut self, cell: Cell) -> Option<(Cell, Cell)> {
        match cell.kind() {
            kind::HEAP_PAIR => Some((self.cells[cell.index()], self.cells[cell.index() + 1])),
            _ => self.store.open(cell),
        }
    }

    /// The elements of a sequence of known length.
    pub fn elements(&mut self, sequence: Cell) -> Option<Vec<Cell>> {
        let mut items = Vec::new();
        let mut rest = self.resolve(sequence);
        while let Some((first, later)) = self.open(rest) {
            items.push(first);
            rest = self.resolve(later);
        }
        self.work += items.len() as u64;
        if rest == Cell::NIL { Some(items) } else { None }
    }

    pub fn has_known_length(&mut self, sequence: Cell) -> bool {
        let mut rest = self.resolve(sequence);
        while rest.kind() == kind::HEAP_PAIR {
            rest = self.resolve(self.cells[rest.index() + 1]);
            self.work += 1;
        }
        !rest.is_variable()
    }

    #[inline]
    fn visit(&mut self, started: u64) -> bool {
        self.work += 1;
        self.overflowed |= self.work - started > MAX_TRAVERSAL;
        !self.overflowed
    }

    /// Whether some unbound variable in `cell` passes the test.
    #[inline]
    pub fn any_variable(&mut self, cell: Cell, test: impl Fn(Cell) -> bool) -> bool {
        let started = self.work;
        self.to_visit.clear();
        let mut next = Some(cell);
        while let Some(cell) = next {
            let cell = self.resolve(cell);
            if cell.kind() == kind::HEAP_PAIR {
                if !self.visit(started) {
                    return true;
                }
                let first = self.cells[cell.index()];
                if !first.is_ground() {
                    self.to_visit.push(first);
                }
                next = Some(self.cells[cell.index() + 1]);
            } else if cell.is_variable() && test(cell) {
                return true;
            } else {
                next = self.to_visit.pop();
            }
        }
        false
    }

    #[inline]
    pub fn assign(&mut self, variable: Cell, value: Cell) {
        self.cells[variable.index()] = value;
        self.trail.push(variable);
    }

    /// Binds an unbound variable to another resolved cell, with the occurs check.
    #[inline]
    fn bind(&mut self, variable: Cell, value: Cell) -> bool {
        if value.is_variable() {
            // The variable that must be a sequence survives, and otherwise the older one.
            let rank = |cell: Cell| (cell.kind() == kind::VARIABLE, cell.index());
            let (bound, kept) =
                if rank(variable) > rank(value) { (variable, value) } else { (value, variable) };
            self.assign(bound, kept);
            return true;
        }
        let refused = match value.kind() {
            kind::HEAP_PAIR => self.any_variable(value, |inner| inner == variable),
            _ => value.is_atomic() && variable.kind() == kind::SEQUENCE_VARIABLE,
        };
        if !refused {
            self.assign(variable, value);
        }
        !refused
    }

    /// On failure some bindings may remain, for the caller to undo.
    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        left == right || (!(left.is_ground() && right.is_ground()) && self.unify_open(left, right))
    }

    fn unify_open(&mut self, left: Cell, right: Cell) -> bool {
        let started = self.work;
        self.to_unify.clear();
        let mut next = Some((left, right));
        while let Some((left, right)) = next {
            let (left, right) = (self.resolve(left), self.resolve(right));
            let agreed = if left == right {
                true
            } else if left.is_variable() {
                self.bind(left, right)
            } else if right.is_variable() {
                self.bind(right, left)
            } else if left.is_ground() && right.is_ground() {
                false
            } else if let (Some(left), Some(right)) = (self.open(left), self.open(right)) {
                self.to_unify.extend([(left.1, right.1), (left.0, right.0)]);
                self.visit(started)
            } else {
                false
            };
            if !agreed {
                return false;
            }
            next = self.to_unify.pop();
        }
        true
    }

    /// Starts on a new stored expression, with this many slots.
    #[inline]
    pub fn clear_slots(&mut self, count: usize) {
        self.slots.clear();
        self.slots.resize(count, UNSET);
    }

    /// Unifies a stored expression with a value, building no more of it than variables need.
    #[inline]
    pub fn matches(&mut self, mut pattern: Cell, mut value: Cell) -> bool {
        loop {
            value = self.resolve(value);
            let agreed = if pattern.kind() != kind::OPEN_PAIR {
                self.matches_leaf(pattern, value)
            } else if value.is_variable() {
                let built = self.build_pair(pattern);
                self.bind(value, built)
            } else if let Some((first, rest)) = self.open(value) {
                self.work += 1;
                let (first_pattern, rest_pattern) = self.store.halves(pattern);
                if first_pattern.kind() == kind::OPEN_PAIR {
                    self.to_match.push((rest_pattern, rest));
                    (pattern, value) = (first_pattern, first);
                    continue;
                }
                if self.matches_leaf(first_pattern, self.resolve(first)) {
                    (pattern, value) = (rest_pattern, rest);
                    continue;
                }
                false
            } else {
                false
            };
            if !agreed {
                self.to_match.clear();
                return false;
            }
            let Some(next) = self.to_match.pop() else { return true };
            (pattern, value) = next;
        }
    }

    #[inline(always)]
    fn matches_leaf(&mut self, pattern: Cell, value: Cell) -> bool {
        let known = if pattern.is_ground() { pattern } else { self.slots[pattern.index()] };
        if known != UNSET {
            return self.unify(known, value);
        }
        let value = if pattern.kind() == kind::SEQUENCE_SLOT { self.as_sequence(value) } else { Some(value) };
        self.slots[pattern.index()] = value.unwrap_or(UNSET);
        value.is_some()
    }

    /// A resolved cell as a sequence, if it can be one. A variable is narrowed to sequences.
    #[inline(always)]
    pub fn as_sequence(&mut self, value: Cell) -> Option<Cell> {
        if value.kind() == kind::VARIABLE {
            let sequence = self.variable(kind::SEQUENCE_VARIABLE);
            self.assign(value, sequence);
            return Some(sequence);
        }
        if value.is_atomic() { None } else { Some(value) }
    }

    /// Copies a stored expression to the heap; slots with no value become new variables.
    #[inline(always)]
    pub fn build(&mut self, pattern: Cell) -> Cell {
        if pattern.kind() == kind::OPEN_PAIR { self.build_pair(pattern) } else { self.build_leaf(pattern) }
    }

    #[inline(always)]
    fn build_leaf(&mut self, pattern: Cell) -> Cell {
        if pattern.is_ground() {
            return pattern;
        }
        if self.slots[pattern.index()] == UNSET {
            let kind = if pattern.kind() == kind::SLOT { kind::VARIABLE } else { kind::SEQUENCE_VARIABLE };
            self.slots[pattern.index()] = self.variable(kind);
        }
        self.slots[pattern.index()]
    }

    fn build_pair(&mut self, pattern: Cell) -> Cell {
        let whole = self.pair(UNSET, UNSET);
        let mut next = Some((whole.index(), pattern));
        while let Some((at, pattern)) = next {
            self.work += 1;
            let (first, rest) = self.store.halves(pattern);
            self.cells[at] = self.build_half(first);
            self.cells[at + 1] = self.build_half(rest);
            next = self.to_build.pop();
        }
        whole
    }

    #[inline(always)]
    fn build_half(&mut self, pattern: Cell) -> Cell {
        if pattern.kind() != kind::OPEN_PAIR {
            return self.build_leaf(pattern);
        }
        let pair = self.pair(UNSET, UNSET);
        self.to_build.push((pair.index(), pattern));
        pair
    }

    /// A copy of a stored expression with variables of its own.
    pub fn thaw(&mut self, stored: Frozen) -> Cell {
        self.clear_slots(stored.slots as usize);
        self.build(stored.cell)
    }

    /// Stores an expression. Slots are numbered as met, so variants become the same cell.
    pub fn freeze(&mut self, cell: Cell) -> Frozen {
        let (cells, slots) = self.freeze_all(&[cell]);
        Frozen { cell: cells[0], slots }
    }

    /// Stores expressions that share their slots, and counts those.
    pub fn freeze_all(&mut self, cells: &[Cell]) -> (&[Cell], u32) {
        let (mark, started) = (self.mark(), self.work);
        // Stands on the stack for "join the last two results"; no heap expression holds one.
        let join = Cell::new(kind::OPEN_PAIR, 0);
        self.to_visit.clear();
        self.to_visit.extend(cells.iter().rev());
        self.frozen.clear();
        self.frozen_variables.clear();
        while let Some(cell) = self.to_visit.pop() {
            let cell = self.resolve(cell);
            if cell == join {
                let at = self.frozen.len() - 2;
                self.frozen[at] = self.store.pair(self.frozen[at], self.frozen[at + 1]);
                self.frozen.pop();
                self.work += HASHING_WORK;
            } else if cell.kind() == kind::HEAP_PAIR && self.visit(started) {
                self.to_visit.extend([join, self.cells[cell.index() + 1], self.cells[cell.index()]]);
            } else if cell.kind() == kind::HEAP_PAIR {
                self.frozen.push(Cell::NIL);
            } else if cell.is_variable() {
                let kind = if cell.kind() == kind::VARIABLE { kind::SLOT } else { kind::SEQUENCE_SLOT };
                let slot = Cell::new(kind, self.frozen_variables.len());
                self.frozen_variables.push(cell);
                self.assign(cell, slot);
                self.frozen.push(slot);
            } else {
                self.frozen.push(cell);
            }
        }
        self.undo(mark);
        (&self.frozen, self.frozen_variables.len() as u32)
    }

    /// The variable behind each slot of what was stored last.
    pub fn frozen_variables(&self) -> Vec<Cell> {
        self.frozen_variables.clone()
    }
}

/// A stored expression and the number of its slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Frozen {
    pub cell: Cell,
    pub slots: u32,
}
