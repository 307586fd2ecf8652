//! Running recognised relations on numbers in place of successor numerals.

use super::heap::Heap;
use super::store::{Cell, kind};
use dashu_base::BitTest;
use dashu_int::UBig;

/// A product with more bits than this ends the search.
const MAX_BITS: usize = 1 << 16;

/// What a relation means, with the position of each of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    IsNumeral,
    /// The two terms, then the sum.
    Add([usize; 3]),
    /// The two factors, then the product.
    Multiply([usize; 3]),
    /// The sequence, then its length.
    Length([usize; 2]),
}

pub(super) enum Outcome {
    Holds,
    Fails,
    /// The goal holds exactly when this argument is this number.
    Needs(Cell, UBig),
}

impl Operation {
    /// `None` if too little is known, or an argument is no numeral: the axioms then decide.
    pub fn apply(self, heap: &mut Heap, arguments: &[Cell]) -> Option<Outcome> {
        match self {
            Operation::IsNumeral => value(heap, arguments[0]).map(|_| Outcome::Holds),
            Operation::Length([sequence, length]) => {
                let items = heap.elements(arguments[sequence])?;
                Some(Outcome::Needs(arguments[length], items.len().into()))
            }
            Operation::Add(positions) | Operation::Multiply(positions) => {
                let cells = positions.map(|at| arguments[at]);
                let adds = matches!(self, Operation::Add(_));
                match cells.map(|cell| value(heap, cell)) {
                    [Some(x), Some(y), _] if adds => Some(Outcome::Needs(cells[2], x + y)),
                    [Some(x), Some(y), _] => {
                        heap.overflowed |= x.bit_len() + y.bit_len() > MAX_BITS;
                        heap.work += (x.bit_len() + y.bit_len()) as u64 / 8;
                        Some(Outcome::Needs(cells[2], x * y))
                    }
                    [Some(known), None, Some(result)] => invert(adds, known, result, cells[1]),
                    [None, Some(known), Some(result)] => invert(adds, known, result, cells[0]),
                    _ => None,
                }
            }
        }
    }
}

fn invert(adds: bool, known: UBig, result: UBig, unknown: Cell) -> Option<Outcome> {
    if adds {
        Some(if known <= result { Outcome::Needs(unknown, result - known) } else { Outcome::Fails })
    } else if known.is_zero() {
        if result.is_zero() { None } else { Some(Outcome::Fails) }
    } else if (&result % &known).is_zero() {
        Some(Outcome::Needs(unknown, result / known))
    } else {
        Some(Outcome::Fails)
    }
}

/// The number that a cell spells, counting any successors put on it on the heap.
pub(super) fn value(heap: &mut Heap, cell: Cell) -> Option<UBig> {
    let successor = heap.store.numerals()?.successor;
    let mut cell = heap.resolve(cell);
    let mut above = 0_usize;
    while cell.kind() == kind::HEAP_PAIR {
        let (first, rest) = heap.open(cell)?;
        let (below, end) = heap.open(heap.resolve(rest))?;
        if heap.resolve(first) != successor || heap.resolve(end) != Cell::NIL {
            return None;
        }
        cell = heap.resolve(below);
        above += 1;
        heap.work += 1;
    }
    heap.store.value(cell).map(|value| value + above)
}
