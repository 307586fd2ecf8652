//! Random Calculational expressions, with a file of the definitions that they name.

use super::calc_forms::{CLAIMS, DEFINITIONS, HIDERS, KINDS, Kind, TYPES};
use crate::trusted::term::Map;
use fastrand::Rng;

pub(super) struct Generator<'r> {
    random: &'r mut Rng,
    /// The variables in scope, innermost last.
    scope: Vec<(char, &'static str)>,
    /// A definition sees no free variable, and calls no other definition.
    is_in_definition: bool,
}

fn kind(letter: char) -> &'static Kind {
    KINDS.iter().find(|kind| kind.letter == letter).unwrap()
}

fn mentions(text: &str, name: &str) -> bool {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '\'';
    text.match_indices(name)
        .any(|(at, _)| !text[..at].ends_with(is_in_name) && !text[at + name.len()..].starts_with(is_in_name))
}

/// The variables that the text names, with their kinds.
pub(super) fn variables_of(text: &str) -> impl Iterator<Item = (&'static str, &'static Kind)> {
    let all = KINDS.iter().flat_map(|kind| kind.variables.iter().map(move |name| (*name, kind)));
    all.filter(|(name, _)| mentions(text, name))
}

impl Generator<'_> {
    pub fn new(random: &mut Rng) -> Generator<'_> {
        Generator { random, scope: Vec::new(), is_in_definition: false }
    }

    pub fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    /// An expression whose value can be printed.
    pub fn printable(&mut self) -> String {
        let letter = self.random.choice("NNNNNPPPLLLSBDYVQUMTI".chars().collect::<Vec<_>>()).unwrap();
        let (form, depth) = (self.pick(kind(letter).forms), self.random.usize(1..=2));
        self.filled(form, depth)
    }

    pub fn claim(&mut self) -> String {
        let (form, depth) = (self.pick(CLAIMS), self.random.usize(1..=2));
        self.filled(form, depth)
    }

    /// The signatures of the text's free names, and the definitions that it needs.
    pub fn file(&mut self, text: &str) -> String {
        let mut lines = vec![TYPES.to_string()];
        lines.extend(variables_of(text).map(|(name, kind)| format!("{name} :: {}", kind.signature)));
        self.is_in_definition = true;
        for (name, form) in DEFINITIONS {
            // A stream's values are made by `counting`.
            if mentions(text, name) || *name == "counting" {
                lines.push(self.filled(form, 1));
            }
        }
        self.is_in_definition = false;
        let hiders = if self.random.u8(..4) == 0 { HIDERS } else { &[] };
        for line in hiders {
            if self.random.u8(..3) == 0 {
                lines.push(line.to_string());
            }
        }
        lines.join("\n")
    }

    fn leaf(&mut self, kind: &Kind) -> String {
        let bound = self.scope.iter().filter(|(letter, _)| *letter == kind.letter);
        let bound = Vec::from_iter(bound.map(|(_, name)| *name));
        match self.random.u8(..6) {
            0..3 if !bound.is_empty() => self.pick(&bound).into(),
            0..4 if !self.is_in_definition && !kind.variables.is_empty() => self.pick(kind.variables).into(),
            _ => self.pick(kind.values).into(),
        }
    }

    fn expression(&mut self, kind: &Kind, depth: usize) -> String {
        let has_variables = !kind.variables.is_empty();
        if depth == 0 || has_variables && self.random.u8(..3) == 0 {
            return self.leaf(kind);
        }
        let form = self.pick(kind.forms);
        let looks_outside =
            || mentions(form, "n") || DEFINITIONS.iter().any(|(name, _)| mentions(form, name));
        if self.is_in_definition && looks_outside() { self.leaf(kind) } else { self.filled(form, depth - 1) }
    }

    fn filled(&mut self, form: &str, depth: usize) -> String {
        let (mut text, outer) = (String::new(), self.scope.len());
        let (mut shared, mut introduced) = (Map::default(), Vec::new());
        let mut symbols = form.chars().peekable();
        while let Some(symbol) = symbols.next() {
            match symbol {
                '$' => {
                    let kind = kind(symbols.next().unwrap());
                    match symbols.next_if(char::is_ascii_digit) {
                        Some(number) => text.push_str(
                            shared
                                .entry((kind.letter, number))
                                .or_insert_with(|| self.expression(kind, depth)),
                        ),
                        None => text.push_str(&self.expression(kind, depth)),
                    }
                }
                '?' => {
                    let kind = kind(symbols.next().unwrap());
                    let unused =
                        kind.variables.iter().filter(|name| !introduced.contains(&(kind.letter, **name)));
                    let name = self.pick(&Vec::from_iter(unused.copied()));
                    introduced.push((kind.letter, name));
                    text.push_str(name);
                }
                '~' => self.scope.append(&mut introduced),
                '&' => self.scope.truncate(outer),
                other => text.push(other),
            }
        }
        self.scope.truncate(outer);
        text
    }
}
