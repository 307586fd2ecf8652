//! Stored expressions as text, with their sugar restored.

use super::HashMap;
use super::clause::{Clause, as_append, elements_of};
use super::store::{Cell, Store, kind};
use super::syntax::{axiom_text, ends_word, is_punctuation, is_quotable, quoted};

/// The most bytes in one printed expression.
pub(super) const MAX_TEXT: usize = 64 << 20;

enum Piece {
    Expression(Cell),
    /// The elements of a sequence, with no brackets.
    Elements(Cell),
    Close,
}

/// Variables are numbered in the order in which one printer meets them.
pub(super) struct Printer<'a> {
    store: &'a mut Store,
    names: HashMap<Cell, usize>,
    /// String variables that stand for one string followed by another.
    joins: HashMap<Cell, [Cell; 2]>,
}

impl Printer<'_> {
    pub fn new(store: &mut Store) -> Printer<'_> {
        Printer { store, names: HashMap::default(), joins: HashMap::default() }
    }

    /// `None` if the text would be longer than [`MAX_TEXT`].
    pub fn expression(&mut self, cell: Cell) -> Option<String> {
        let mut text = String::new();
        let mut pending = vec![Piece::Expression(cell)];
        while let Some(piece) = pending.pop() {
            if text.len() > MAX_TEXT {
                return None;
            }
            match piece {
                Piece::Close => text.push(')'),
                Piece::Elements(Cell::NIL) => {}
                Piece::Elements(cell) => match (self.store.open(cell), self.joins.get(&cell)) {
                    (Some((first, rest)), _) => {
                        pending.extend([Piece::Elements(rest), Piece::Expression(first)])
                    }
                    (_, Some(&[front, back])) => pending.extend([back, front].map(Piece::Elements)),
                    _ => push_word(&mut text, &format!("${}", self.number(cell))),
                },
                Piece::Expression(cell) if cell.kind() == kind::NUMERAL => {
                    push_word(&mut text, &self.numeral(cell)?);
                }
                Piece::Expression(cell) => match self.word(cell, text.is_empty()) {
                    Some(word) => push_word(&mut text, &word),
                    None => {
                        push_word(&mut text, "(");
                        pending.extend([Piece::Close, Piece::Elements(cell)]);
                    }
                },
            }
        }
        if text.len() <= MAX_TEXT { Some(text) } else { None }
    }

    fn number(&mut self, slot: Cell) -> usize {
        let next = self.names.len() + 1;
        *self.names.entry(slot).or_insert(next)
    }

    fn numeral(&mut self, cell: Cell) -> Option<String> {
        let (numerals, value) = (self.store.numerals()?, usize::try_from(self.store.value(cell)?).ok()?);
        let opening = format!("({} ", self.expression(numerals.successor)?);
        if value.checked_mul(opening.len() + 1)? > MAX_TEXT {
            return None;
        }
        let zero = self.expression(numerals.zero)?;
        Some(opening.repeat(value) + &zero + &")".repeat(value))
    }

    /// The expression as one word or string, if it reads back the same.
    fn word(&mut self, cell: Cell, outside_brackets: bool) -> Option<String> {
        match cell.kind() {
            kind::ATOM => return Some(format!("`{}", self.store.atom_name(cell))),
            kind::SLOT => return Some(format!("%{}", self.number(cell))),
            kind::GROUND_PAIR => {}
            _ => return None,
        }
        let breaks = |c: char| ends_word(c) || !is_quotable(c) || (outside_brackets && is_punctuation(c));
        let is_bare = |name: &String| {
            !name.is_empty() && !name.starts_with(['`', '\'', '"', '%', '$']) && !name.contains(breaks)
        };
        let character = || self.store.as_character(cell).filter(|&c| is_quotable(c));
        let string = || self.store.as_string(cell).filter(|text| text.chars().all(is_quotable));
        (self.store.as_symbol(cell).filter(is_bare))
            .or_else(|| character().map(|c| quoted(&c.to_string(), '\'')))
            .or_else(|| string().map(|text| quoted(&text, '"')))
    }

    /// A clause as an axiom, if each of its `APPEND` conditions can be written as a string variable.
    pub fn axiom(mut self, clause: &Clause) -> Option<String> {
        let mut conditions = Vec::new();
        for &condition in &clause.body {
            let Some([front, back, whole]) = as_append(self.store, condition) else {
                conditions.push(condition);
                continue;
            };
            let is_circular = self.mentions(front, whole) || self.mentions(back, whole);
            if !whole.is_slot() || is_circular || self.joins.insert(whole, [front, back]).is_some() {
                return None;
            }
        }
        let conclusion = self.expression(clause.head)?;
        let conditions: Option<Vec<String>> =
            conditions.into_iter().map(|cell| self.expression(cell)).collect();
        Some(axiom_text(&conclusion, &conditions?))
    }

    fn mentions(&self, cell: Cell, slot: Cell) -> bool {
        let mut pending = vec![cell];
        while let Some(cell) = pending.pop() {
            if cell == slot {
                return true;
            } else if cell.kind() == kind::OPEN_PAIR {
                pending.extend(<[Cell; 2]>::from(self.store.halves(cell)));
            }
            pending.extend(self.joins.get(&cell).into_iter().flatten());
        }
        false
    }
}

fn push_word(text: &mut String, word: &str) {
    if !text.is_empty() && !text.ends_with('(') {
        text.push(' ');
    }
    text.push_str(word);
}

/// The lines of a text file, if that is what the expression is.
pub(super) fn as_lines(store: &mut Store, cell: Cell) -> Option<String> {
    if !cell.is_ground() || cell.is_atomic() {
        return None;
    }
    elements_of(store, cell).into_iter().map(|line| store.as_string(line).map(|text| text + "\n")).collect()
}
