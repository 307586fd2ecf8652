//! Names and comments that the target reads as nothing more, whatever the source had in them.

use super::{Target, c, java, lisp};
use crate::trusted::term::{Map, Set};

#[rustfmt::skip]
const SPELLED_OUT: &[(char, &str)] = &[
    ('+', "plus"), ('-', "minus"), ('*', "times"), ('/', "over"), ('<', "less"), ('>', "greater"), ('=', "equal"),
    ('^', "hat"), ('~', "tilde"), ('&', "and"), ('|', "bar"), ('@', "at"), ('!', "bang"), ('$', "dollar"),
    (':', "colon"), ('\\', "slash"), ('`', "tick"), ('?', "p"),
];

#[rustfmt::skip]
const IN_ASCII: &[(char, &str)] = &[
    ('≤', "<="), ('≥', ">="), ('≠', "/="), ('∧', "&&"), ('∨', "||"), ('¬', "~"), ('⇒', "=>"), ('≡', "<=>"),
    ('⟨', "<|"), ('⟩', "|>"), ('Σ', "sum"), ('∏', "product"), ('∀', "forall"), ('∃', "exists"), ('↑', "max"),
    ('↓', "min"), ('∞', "inf"), ('↦', "|->"), ('₀', "_0"), ('…', "..."),
];

pub(super) struct Names {
    target: Target,
    reserved: Set<String>,
    globals: Set<String>,
    /// The locals of all functions, which no later global may be hidden by.
    locals: Set<String>,
    /// How many names have been made from each stem, so that the search for the next starts there.
    numbered: Map<String, usize>,
}

impl Names {
    pub fn new(target: Target) -> Names {
        let reserved = match target {
            Target::C => c::reserved(),
            Target::Java => java::reserved(),
            Target::Lisp => lisp::reserved(),
        };
        let reserved = reserved.chain(["program"]).map(String::from).collect();
        Names { target, reserved, globals: Set::default(), locals: Set::default(), numbered: Map::default() }
    }

    pub fn global(&mut self, hint: &str) -> String {
        let stem = self.identifier(hint);
        let count = self.numbered.entry(stem.clone()).or_insert(0);
        let name = loop {
            *count += 1;
            let name = numbered(&stem, *count);
            if !self.globals.contains(&name) && !self.locals.contains(&name) {
                break name;
            }
        };
        self.globals.insert(name.clone());
        name
    }

    /// `taken` holds the names of the function so far, each with the last number made from it.
    pub fn local(&mut self, hint: &str, taken: &mut Map<String, usize>) -> String {
        let stem = self.identifier(hint);
        let mut count = taken.get(&stem).copied().unwrap_or(1);
        while self.globals.contains(&numbered(&stem, count)) || taken.contains_key(&numbered(&stem, count)) {
            count += 1;
        }
        let name = numbered(&stem, count);
        taken.insert(name.clone(), 1);
        taken.insert(stem, count);
        self.locals.insert(name.clone());
        name
    }

    pub fn all(self) -> Vec<String> {
        self.globals.into_iter().chain(self.locals).collect()
    }

    fn identifier(&self, hint: &str) -> String {
        let mut name = String::new();
        for c in without_number(hint).chars() {
            match SPELLED_OUT.iter().find(|(symbol, _)| *symbol == c) {
                _ if c.is_ascii_alphanumeric() || c == '?' && self.target == Target::Lisp => name.push(c),
                Some((_, word)) if name.ends_with('_') => name += word,
                Some((_, word)) => name += &format!("_{word}"),
                None if c.is_ascii() => name.push('_'),
                None => name += &format!("u{:04x}", u32::from(c)),
            }
        }
        let name = name.trim_start_matches('_');
        let is_kept_by_c = self.target == Target::C && c::is_kept_for_the_library(name);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            format!("v{name}")
        } else if is_kept_by_c || self.reserved.contains(name) {
            format!("{name}_")
        } else {
            name.into()
        }
    }
}

fn numbered(stem: &str, count: usize) -> String {
    if count == 1 { stem.into() } else { format!("{stem}_{count}") }
}

/// A name without the `#12` or `@12` that made it unique in the IR.
pub(super) fn without_number(name: &str) -> &str {
    let is_number = |(stem, rest): &(&str, &str)| !stem.is_empty() && rest.parse::<u128>().is_ok();
    name.rsplit_once(['#', '@']).filter(is_number).map_or(name, |(stem, _)| without_number(stem))
}

/// One line of ASCII. Java reads `\u` even in a comment, and C joins lines at `\` and `??/`.
pub(crate) fn in_ascii(text: &str) -> String {
    let mut line = String::new();
    for c in text.chars() {
        match IN_ASCII.iter().find(|(symbol, _)| *symbol == c) {
            Some((_, spelling)) => line += spelling,
            None if c == '?' && line.ends_with('?') => line += " ?",
            None if c == ' ' || c.is_ascii_graphic() && c != '\\' => line.push(c),
            None => line += &format!("<U+{:04X}>", u32::from(c)),
        }
    }
    line.trim_end().into()
}
