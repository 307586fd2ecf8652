//! Values and states as text. A run may build data that is endlessly deep, or shared many times over.

use super::{Context, Interval};
use crate::notation::{self, Style};
use crate::trusted::eval::{Assignment, Failure, Fuel, Table, Value, evaluate};
use crate::trusted::term::{Int, Name, Sort, Term, number};

/// The most cells of an array that are listed when some have no value of their own.
const MAX_FILLED_CELLS: usize = 100;

/// How many bytes of a value a message shows, and a result.
pub(crate) const IN_A_MESSAGE: usize = 1_000;
pub(crate) const IN_A_RESULT: usize = 64 << 20;

enum Piece<'a> {
    Text(&'a str),
    /// With the intervals of its indices.
    Value(&'a Value, &'a [Interval]),
}

impl Context {
    /// `name = value` for each name of a state, in the order of their declarations.
    pub fn print_state(&self, state: &Assignment, room: usize) -> Vec<(Name, String)> {
        let mut names = Vec::from_iter(state.keys());
        names.sort_by_key(|name| self.declarations.get_index_of(*name).unwrap_or(usize::MAX));
        let entry = |name: &Name| {
            let intervals = self.intervals_of_name(name);
            (name.clone(), self.print_value(&state[name], intervals, state, room))
        };
        names.into_iter().map(entry).collect()
    }

    /// A state in which the claim is false. An array is listed between its bounds, unless what lies outside them
    /// matters to the claim.
    pub fn print_counterexample(&self, state: &Assignment, claim: &Term) -> Vec<(Name, String)> {
        let within_bounds = self.within_bounds(state);
        let truth = evaluate(claim, &self.vocabulary.definitions, &within_bounds, Fuel::steps(1_000_000));
        let mut printed = self.print_state(state, IN_A_RESULT);
        if matches!(truth, Err(Failure::Undefined(_))) {
            for (name, text) in &mut printed {
                *text = self.print_value(&state[&*name], &[], state, IN_A_RESULT);
            }
        }
        printed
    }

    /// The state as a run would have it.
    pub(super) fn within_bounds(&self, state: &Assignment) -> Assignment {
        let cut = |(name, value): (&Name, &Value)| {
            (name.clone(), self.cut_to(value, self.intervals_of_name(name), state))
        };
        state.iter().map(cut).collect()
    }

    /// An array with no cell outside its intervals, unless it has too many to list.
    fn cut_to(&self, value: &Value, intervals: &[Interval], state: &Assignment) -> Value {
        let (Value::Table(table), [interval, inner @ ..]) = (value, intervals) else { return value.clone() };
        let Some(indices) = self.listed_indices(table, interval, state) else { return value.clone() };
        let cell = |index: Value| Some((index.clone(), self.cut_to(table.get(&index)?, inner, state)));
        Value::Table(Table { entries: indices.filter_map(cell).collect(), elsewhere: None }.into())
    }

    fn listed_indices(
        &self,
        table: &Table,
        interval: &Interval,
        state: &Assignment,
    ) -> Option<impl Iterator<Item = Value> + use<>> {
        let range = self.indices(interval, state)?;
        let count = usize::try_from((&range.end - &range.start).max(Int::ZERO)).ok()?;
        if count > table.entries.len() + MAX_FILLED_CELLS {
            return None;
        }
        Some((0..count).map(move |offset| Value::Int(&range.start + offset)))
    }

    /// What does not fit into `room` bytes becomes `…`.
    pub fn print_value(
        &self,
        value: &Value,
        intervals: &[Interval],
        state: &Assignment,
        room: usize,
    ) -> String {
        let (mut text, mut pending) = (String::new(), vec![Piece::Value(value, intervals)]);
        while text.len() <= room
            && let Some(piece) = pending.pop()
        {
            match piece {
                Piece::Text(part) => text += part,
                Piece::Value(Value::Table(table), intervals) => {
                    pending.extend(self.cells(table, intervals, state, room).into_iter().rev())
                }
                Piece::Value(Value::Data(constructor, fields), _) => {
                    text += &constructor.name;
                    for field in fields.iter().rev() {
                        let [open, close] = if needs_brackets(field) { [" (", ")"] } else { [" ", ""] };
                        pending.extend([Piece::Text(close), Piece::Value(field, &[]), Piece::Text(open)]);
                    }
                }
                // Working out the first digits of a number takes as long as working out all of them.
                Piece::Value(Value::Int(n), _) if number::bits(n) > 64 * room => {
                    text += &format!("a number of {} binary digits", number::bits(n));
                }
                Piece::Value(other, _) => {
                    let term = other.to_term(&Sort::Int);
                    text += &term.map_or("a function".into(), |term| notation::print(&term, Style::Text));
                }
            }
        }
        if text.len() > room { format!("{}…", &text[..text.floor_char_boundary(room)]) } else { text }
    }

    /// An array is listed from its lower end to its upper one, with `?` for a cell that has no value.
    fn cells<'a>(
        &self,
        table: &'a Table,
        intervals: &'a [Interval],
        state: &Assignment,
        most: usize,
    ) -> Vec<Piece<'a>> {
        let inner = |value| Piece::Value(value, intervals.get(1..).unwrap_or(&[]));
        let mut pieces = Vec::new();
        let listed = intervals.first().and_then(|interval| self.listed_indices(table, interval, state));
        let brackets = if let Some(indices) = listed {
            for index in indices.take(most) {
                let cell = table.get(&index);
                pieces.extend([Piece::Text(", "), cell.map_or(Piece::Text("?"), inner)]);
            }
            ["[", "]"]
        } else {
            let exceptions =
                table.entries.iter().filter(|(_, value)| table.elsewhere.as_ref() != Some(*value));
            let points = exceptions.take(most).map(|(key, value)| (Piece::Value(key, &[]), value));
            for (key, value) in points.chain(table.elsewhere.iter().map(|value| (Piece::Text("_"), value))) {
                pieces.extend([Piece::Text(", "), key, Piece::Text(" ↦ "), inner(value)]);
            }
            ["{", "}"]
        };
        let [open, close] = brackets.map(Piece::Text);
        [open].into_iter().chain(pieces.into_iter().skip(1)).chain([close]).collect()
    }
}

fn needs_brackets(field: &Value) -> bool {
    match field {
        Value::Data(_, fields) => !fields.is_empty(),
        Value::Int(number) => *number < Int::ZERO,
        Value::Closure(_) => true,
        _ => false,
    }
}
