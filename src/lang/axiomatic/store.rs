//! Expressions as hash-consed pairs.
//!
//! A sequence is a chain of pairs that ends in `NIL` or in a string variable. Symbols and characters
//! are stored as the very sequences that they abbreviate; sharing makes each use cost one word, and
//! makes two variable-free expressions equal exactly when their words are.

use super::HashMap;
use crate::trusted::term::FixedState;
use dashu_int::UBig;
use indexmap::IndexSet;

/// A [`Kind`] in the low four bits, and an index into the table for that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cell(u32);

/// The values of [`Cell::kind`]. Those up to `GROUND_PAIR` hold no variable.
pub(super) mod kind {
    pub const ATOM: u32 = 0;
    /// A number that the search attaches to a record of its own; no axiom can spell one.
    pub const LABEL: u32 = 1;
    pub const NIL: u32 = 2;
    /// A successor numeral above zero.
    pub const NUMERAL: u32 = 3;
    pub const GROUND_PAIR: u32 = 4;
    /// A stored pair with slots in it.
    pub const OPEN_PAIR: u32 = 5;
    /// The numbered variables of a stored expression; the second stands for sequences only.
    pub const SLOT: u32 = 6;
    pub const SEQUENCE_SLOT: u32 = 7;
    /// The counterparts of the last three on the heap.
    pub const HEAP_PAIR: u32 = 8;
    pub const VARIABLE: u32 = 10;
    pub const SEQUENCE_VARIABLE: u32 = 11;
}

impl Cell {
    pub const NIL: Cell = Cell::new(kind::NIL, 0);

    pub const fn new(kind: u32, index: usize) -> Cell {
        Cell((index as u32) << 4 | kind)
    }

    pub const fn label(number: usize) -> Cell {
        Cell::new(kind::LABEL, number)
    }

    pub fn kind(self) -> u32 {
        self.0 & 15
    }

    pub fn index(self) -> usize {
        (self.0 >> 4) as usize
    }

    pub fn is_ground(self) -> bool {
        self.kind() <= kind::GROUND_PAIR
    }

    pub fn is_slot(self) -> bool {
        matches!(self.kind(), kind::SLOT | kind::SEQUENCE_SLOT)
    }

    pub fn is_variable(self) -> bool {
        self.kind() >= kind::VARIABLE
    }

    pub fn is_atomic(self) -> bool {
        self.kind() <= kind::LABEL
    }
}

const SUGAR_ATOMS: [&str; 4] = ["symbol", "char", "bit0", "bit1"];
const SYMBOL: Cell = Cell::new(kind::ATOM, 0);
const CHAR: Cell = Cell::new(kind::ATOM, 1);
const BITS: [Cell; 2] = [Cell::new(kind::ATOM, 2), Cell::new(kind::ATOM, 3)];

/// The spelling of numerals: `zero`, `(successor zero)`, and so on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Numerals {
    pub zero: Cell,
    pub successor: Cell,
}

pub(super) struct Store {
    atoms: IndexSet<String, FixedState>,
    pairs: Vec<(Cell, Cell)>,
    known_pairs: HashMap<(Cell, Cell), Cell>,
    characters: HashMap<char, Cell>,
    numerals: Option<Numerals>,
    values: IndexSet<UBig, FixedState>,
}

impl Store {
    pub fn new() -> Store {
        Store {
            atoms: SUGAR_ATOMS.into_iter().map(String::from).collect(),
            pairs: Vec::new(),
            known_pairs: HashMap::default(),
            characters: HashMap::default(),
            numerals: None,
            values: IndexSet::default(),
        }
    }

    /// How many pairs and numerals are held.
    pub fn len(&self) -> usize {
        self.pairs.len() + self.values.len()
    }

    pub fn atom(&mut self, name: &str) -> Cell {
        Cell::new(kind::ATOM, self.atoms.insert_full(name.into()).0)
    }

    pub fn atom_name(&self, atom: Cell) -> &str {
        &self.atoms[atom.index()]
    }

    pub fn pair(&mut self, first: Cell, rest: Cell) -> Cell {
        if self.numerals.is_some_and(|numerals| numerals.successor == first)
            && let Some((below, Cell::NIL)) = self.as_pair(rest)
            && let Some(value) = self.value(below)
        {
            return self.numeral(value + UBig::ONE);
        }
        *self.known_pairs.entry((first, rest)).or_insert_with(|| {
            let ground = first.is_ground() && rest.is_ground();
            self.pairs.push((first, rest));
            Cell::new(if ground { kind::GROUND_PAIR } else { kind::OPEN_PAIR }, self.pairs.len() - 1)
        })
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        items.iter().rev().fold(Cell::NIL, |rest, &item| self.pair(item, rest))
    }

    /// The halves of what is known to be a stored pair.
    #[inline]
    pub fn halves(&self, pair: Cell) -> (Cell, Cell) {
        self.pairs[pair.index()]
    }

    #[inline]
    pub fn as_pair(&self, cell: Cell) -> Option<(Cell, Cell)> {
        match cell.kind() {
            kind::GROUND_PAIR | kind::OPEN_PAIR => Some(self.halves(cell)),
            _ => None,
        }
    }

    /// Like [`Store::as_pair`], but also spells out one level of a numeral.
    #[inline]
    pub fn open(&mut self, cell: Cell) -> Option<(Cell, Cell)> {
        if cell.kind() == kind::NUMERAL { self.open_numeral(cell) } else { self.as_pair(cell) }
    }

    fn open_numeral(&mut self, numeral: Cell) -> Option<(Cell, Cell)> {
        let below = self.numeral(self.value(numeral)? - UBig::ONE);
        Some((self.numerals?.successor, self.pair(below, Cell::NIL)))
    }

    /// The leading elements of a chain of pairs, and what ends it.
    pub fn unchain(&self, mut cell: Cell) -> (Vec<Cell>, Cell) {
        let mut items = Vec::new();
        while let Some((first, rest)) = self.as_pair(cell) {
            items.push(first);
            cell = rest;
        }
        (items, cell)
    }

    /// The elements of a sequence of known length, other than a numeral.
    pub fn elements(&self, cell: Cell) -> Option<Vec<Cell>> {
        let (items, end) = self.unchain(cell);
        if end == Cell::NIL { Some(items) } else { None }
    }

    pub fn character(&mut self, c: char) -> Cell {
        if let Some(&known) = self.characters.get(&c) {
            return known;
        }
        let bits: Vec<Cell> = (0..code_width(c)).rev().map(|bit| BITS[c as usize >> bit & 1]).collect();
        let code = self.list(&bits);
        let character = self.list(&[CHAR, code]);
        self.characters.insert(c, character);
        character
    }

    pub fn string(&mut self, text: &str) -> Cell {
        text.chars().rev().fold(Cell::NIL, |rest, c| {
            let character = self.character(c);
            self.pair(character, rest)
        })
    }

    pub fn symbol(&mut self, name: &str) -> Cell {
        let text = self.string(name);
        self.list(&[SYMBOL, text])
    }

    /// The `x` of `(tag x)`.
    pub fn tagged(&self, tag: Cell, cell: Cell) -> Option<Cell> {
        let (_, rest) = self.as_pair(cell).filter(|&(first, _)| first == tag)?;
        self.as_pair(rest).filter(|&(_, end)| end == Cell::NIL).map(|(only, _)| only)
    }

    pub fn as_character(&self, cell: Cell) -> Option<char> {
        let mut rest = self.tagged(CHAR, cell)?;
        let (mut code, mut width) = (0, 0);
        while rest != Cell::NIL && width < 24 {
            let (bit, later) = self.as_pair(rest)?;
            code = code << 1 | BITS.iter().position(|&known| known == bit)? as u32;
            (rest, width) = (later, width + 1);
        }
        char::from_u32(code).filter(|&c| rest == Cell::NIL && code_width(c) == width)
    }

    pub fn as_string(&self, mut cell: Cell) -> Option<String> {
        let mut text = String::new();
        while cell != Cell::NIL {
            let (first, rest) = self.as_pair(cell)?;
            text.push(self.as_character(first)?);
            cell = rest;
        }
        Some(text)
    }

    pub fn as_symbol(&self, cell: Cell) -> Option<String> {
        self.as_string(self.tagged(SYMBOL, cell)?)
    }

    pub fn numerals(&self) -> Option<Numerals> {
        self.numerals
    }

    /// Keeps numerals as numbers from now on. Older cells must go through the function returned.
    pub fn adopt_numerals(&mut self, numerals: Numerals) -> impl Fn(Cell) -> Cell + use<> {
        fn renew(renewed: &[Cell], cell: Cell) -> Cell {
            let is_pair = matches!(cell.kind(), kind::GROUND_PAIR | kind::OPEN_PAIR);
            if is_pair { renewed[cell.index()] } else { cell }
        }
        self.numerals = Some(numerals);
        let mut renewed = Vec::new();
        for index in 0..self.pairs.len() {
            let (first, rest) = self.pairs[index];
            renewed.push(self.pair(renew(&renewed, first), renew(&renewed, rest)));
        }
        move |cell| renew(&renewed, cell)
    }

    pub fn numeral(&mut self, value: UBig) -> Cell {
        match self.numerals {
            Some(numerals) if value.is_zero() => numerals.zero,
            _ => Cell::new(kind::NUMERAL, self.values.insert_full(value).0),
        }
    }

    pub fn value(&self, cell: Cell) -> Option<UBig> {
        match cell.kind() {
            kind::NUMERAL => Some(self.values[cell.index()].clone()),
            _ if self.numerals?.zero == cell => Some(UBig::ZERO),
            _ => None,
        }
    }
}

/// The bits in the fewest whole bytes that hold a code point.
fn code_width(c: char) -> u32 {
    match c as u32 {
        0..=0xff => 8,
        0x100..=0xffff => 16,
        _ => 24,
    }
}
