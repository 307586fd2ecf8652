//! A rule as instructions over registers, in the manner of Warren's abstract machine.
//!
//! The first registers hold the arguments of the goal and are never written, so that the next rule can be
//! tried on them. Whether a variable has a value yet is settled here, once, and not at each use.

use super::HashMap;
use super::heap::Heap;
use super::procedure::Rule;
use super::store::{Cell, Store, kind};

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Ground(Cell),
    /// A register that has a value.
    Known(u32),
    /// A register that gets its value here.
    Fresh(u32),
    FreshSequence(u32),
}

enum Get {
    Whole { from: u32, operand: Operand },
    Halves { from: u32, first: Operand, rest: Operand },
}

struct Put {
    to: u32,
    first: Operand,
    rest: Operand,
}

pub(super) struct Condition {
    pub procedure: usize,
    pub arguments: Vec<Operand>,
}

pub(super) struct Code {
    head: Vec<Get>,
    pairs: Vec<Put>,
    /// In the order in which their arguments must be read: the last condition first.
    pub conditions: Vec<Condition>,
    pub steps: Option<Operand>,
    /// Enough for its own values, and for the arguments of each condition.
    pub registers: usize,
}

impl Code {
    pub fn new(store: &Store, rule: &Rule) -> Code {
        let count = rule.parameters.len() as u32;
        let mut compiler = Compiler { store, registers: HashMap::default(), count, unopened: Vec::new() };
        let head = compiler.head(&rule.parameters);
        let arguments = rule.calls.iter().flat_map(|call| &call.arguments);
        let pairs = compiler.pairs(arguments.copied().chain([rule.steps]).collect());
        let steps = if rule.steps == Cell::NIL { None } else { Some(compiler.operand(rule.steps)) };
        let conditions = Vec::from_iter(rule.calls.iter().rev().map(|call| Condition {
            procedure: call.procedure,
            arguments: call.arguments.iter().map(|&argument| compiler.operand(argument)).collect(),
        }));
        let registers =
            conditions.iter().map(|call| call.arguments.len()).fold(compiler.count as usize, usize::max);
        Code { head, pairs, conditions, steps, registers }
    }

    /// Unifies the head with the arguments. On failure some bindings may remain, for the caller to undo.
    #[inline(always)]
    pub fn match_head(&self, heap: &mut Heap, registers: &mut [Cell]) -> bool {
        heap.work += 1 + self.head.len() as u64;
        for get in &self.head {
            let agreed = match *get {
                Get::Whole { from, operand } => operand.meet(registers[from as usize], heap, registers),
                Get::Halves { from, first, rest } => {
                    let whole = heap.resolve(registers[from as usize]);
                    if whole.is_variable() {
                        let first = first.value_apart_from(whole, heap, registers);
                        let rest = rest.value_apart_from(whole, heap, registers);
                        let Some((first, rest)) = first.zip(rest) else { return false };
                        let pair = heap.pair(first, rest);
                        heap.assign(whole, pair);
                        true
                    } else {
                        let Some(halves) = heap.open(whole) else { return false };
                        first.meet(halves.0, heap, registers) && rest.meet(halves.1, heap, registers)
                    }
                }
            };
            if !agreed {
                return false;
            }
        }
        true
    }

    /// Builds the sequences that the steps and the conditions speak of.
    #[inline(always)]
    pub fn build_pairs(&self, heap: &mut Heap, registers: &mut [Cell]) {
        heap.work += (self.pairs.len() + self.conditions.len()) as u64;
        for &Put { to, first, rest } in &self.pairs {
            let (first, rest) = (first.value(heap, registers), rest.value(heap, registers));
            registers[to as usize] = heap.pair(first, rest);
        }
    }
}

impl Operand {
    #[inline(always)]
    pub fn value(self, heap: &mut Heap, registers: &mut [Cell]) -> Cell {
        let (register, kind) = match self {
            Operand::Known(register) => return registers[register as usize],
            Operand::Ground(cell) => return cell,
            Operand::Fresh(register) => (register, kind::VARIABLE),
            Operand::FreshSequence(register) => (register, kind::SEQUENCE_VARIABLE),
        };
        registers[register as usize] = heap.variable(kind);
        registers[register as usize]
    }

    /// The value, unless `variable` occurs in it. Only one that was known before can hold it.
    #[inline(always)]
    fn value_apart_from(self, variable: Cell, heap: &mut Heap, registers: &mut [Cell]) -> Option<Cell> {
        let value = self.value(heap, registers);
        let may_hold_it = matches!(self, Operand::Known(_)) && !value.is_ground();
        if may_hold_it && heap.any_variable(value, |inner| inner == variable) {
            return None;
        }
        Some(value)
    }

    /// Unifies this operand with a value.
    #[inline(always)]
    fn meet(self, value: Cell, heap: &mut Heap, registers: &mut [Cell]) -> bool {
        let value = heap.resolve(value);
        match self {
            Operand::Fresh(register) => registers[register as usize] = value,
            Operand::FreshSequence(register) => match heap.as_sequence(value) {
                Some(sequence) => registers[register as usize] = sequence,
                None => return false,
            },
            Operand::Known(register) => return heap.unify(registers[register as usize], value),
            Operand::Ground(cell) => return heap.unify(cell, value),
        }
        true
    }
}

struct Compiler<'a> {
    store: &'a Store,
    /// Where each slot and each pair is held. A pair that occurs twice is matched or built once.
    registers: HashMap<Cell, u32>,
    count: u32,
    /// Pairs of the head whose halves are still to be matched, with their registers.
    unopened: Vec<(Cell, u32)>,
}

impl Compiler<'_> {
    fn head(&mut self, parameters: &[Cell]) -> Vec<Get> {
        let mut gets = Vec::new();
        for (from, &parameter) in (0..).zip(parameters) {
            let is_new = !self.registers.contains_key(&parameter);
            if is_new && matches!(parameter.kind(), kind::SLOT | kind::OPEN_PAIR) {
                self.registers.insert(parameter, from);
                if parameter.kind() == kind::OPEN_PAIR {
                    self.unopened.push((parameter, from));
                }
            } else {
                gets.push(Get::Whole { from, operand: self.operand(parameter) });
            }
            while let Some((pair, from)) = self.unopened.pop() {
                let (first, rest) = self.store.halves(pair);
                gets.push(Get::Halves { from, first: self.operand(first), rest: self.operand(rest) });
            }
        }
        gets
    }

    /// Instructions that build the pairs of these expressions, each after its halves.
    fn pairs(&mut self, mut pending: Vec<Cell>) -> Vec<Put> {
        let mut puts = Vec::new();
        while let Some(&pair) = pending.last() {
            let is_unbuilt =
                |cell: &Cell| cell.kind() == kind::OPEN_PAIR && !self.registers.contains_key(cell);
            if !is_unbuilt(&pair) {
                pending.pop();
                continue;
            }
            let (first, rest) = self.store.halves(pair);
            if let Some(half) = [first, rest].into_iter().find(is_unbuilt) {
                pending.push(half);
            } else {
                puts.push(Put { first: self.operand(first), rest: self.operand(rest), to: self.allot(pair) });
            }
        }
        puts
    }

    fn operand(&mut self, cell: Cell) -> Operand {
        if cell.is_ground() {
            return Operand::Ground(cell);
        }
        if let Some(&register) = self.registers.get(&cell) {
            return Operand::Known(register);
        }
        let register = self.allot(cell);
        if cell.kind() == kind::OPEN_PAIR {
            self.unopened.push((cell, register));
        }
        if cell.kind() == kind::SEQUENCE_SLOT {
            Operand::FreshSequence(register)
        } else {
            Operand::Fresh(register)
        }
    }

    fn allot(&mut self, cell: Cell) -> u32 {
        self.registers.insert(cell, self.count);
        self.count += 1;
        self.count - 1
    }
}
