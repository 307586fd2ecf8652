//! Typing at the prompt: completion, and symbols by their LaTeX names.

use super::session::COMMANDS;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, Highlighter, Hinter, Validator};
use std::collections::BTreeSet;

#[rustfmt::skip]
pub(super) const SYMBOLS: &[(&str, &str)] = &[
    ("sum", "Σ"), ("prod", "∏"), ("forall", "∀"), ("exists", "∃"), ("max", "↑"), ("uparrow", "↑"), ("min", "↓"),
    ("downarrow", "↓"), ("langle", "⟨"), ("rangle", "⟩"), ("and", "∧"), ("wedge", "∧"), ("land", "∧"), ("or", "∨"),
    ("vee", "∨"), ("lor", "∨"), ("not", "¬"), ("neg", "¬"), ("implies", "⇒"), ("Rightarrow", "⇒"), ("Leftarrow", "⇐"),
    ("equiv", "≡"), ("le", "≤"), ("leq", "≤"), ("ge", "≥"), ("geq", "≥"), ("ne", "≠"), ("neq", "≠"), ("infty", "∞"),
    ("in", "∈"), ("notin", "∉"), ("cup", "∪"), ("cap", "∩"), ("subset", "⊂"), ("subseteq", "⊆"), ("supset", "⊃"),
    ("supseteq", "⊇"), ("emptyset", "∅"), ("div", "÷"), ("mapsto", "↦"), ("sqsubseteq", "⊑"), ("bullet", "•"),
];

/// The line with each `\name` of a symbol replaced by it. Strings and characters stay as they are.
pub(super) fn with_symbols(line: &str) -> String {
    let (mut result, mut rest, mut is_quoted) = (String::new(), line, false);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        if first == '\\'
            && !is_quoted
            && !result.ends_with(['/', '#', '\''])
            && let Some((symbol, later)) = leading_symbol(after)
        {
            result += symbol;
            rest = later;
            continue;
        }
        if first == '"' && !result.ends_with(['#', '\'']) {
            is_quoted = !is_quoted;
        }
        let is_escape = first == '\\' && after.starts_with(['"', '\\']);
        let length = if is_escape { 2 } else { first.len_utf8() };
        result += &rest[..length];
        rest = &rest[length..];
    }
    result
}

/// The symbol whose name starts the text, and what follows that name. The parameter of a lambda is no symbol.
fn leading_symbol(text: &str) -> Option<(&'static str, &str)> {
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
    if rest.trim_start().starts_with("->") {
        return None;
    }
    let (_, symbol) = SYMBOLS.iter().find(|(name, _)| *name == word)?;
    Some((symbol, rest))
}

#[derive(Default, Helper, Highlighter, Hinter, Validator)]
pub(super) struct Entry {
    /// The words of all that has been typed or loaded.
    words: BTreeSet<String>,
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || "_'?".contains(c)
}

impl Entry {
    pub fn learn(&mut self, text: &str) {
        for word in text.split(|c| !is_word_part(c)) {
            if word.len() > 2 && word.starts_with(char::is_alphabetic) {
                self.words.insert(word.into());
            }
        }
    }

    /// Where the replacement starts, and each choice as it is shown and as it is entered.
    fn choices(&self, before: &str) -> (usize, Vec<(String, String)>) {
        let start = before.trim_end_matches(is_word_part).len();
        let (earlier, word) = before.split_at(start);
        if earlier.ends_with('\\') {
            return (start - 1, symbol_choices(word));
        }
        let mut words = Vec::new();
        if earlier.trim_start() == ":" {
            let commands = COMMANDS.iter().filter(|(name, ..)| name.starts_with(word));
            words.extend(commands.map(|(name, ..)| format!("{name} ")));
        } else if !word.is_empty() {
            words.extend(self.words.iter().filter(|known| known.starts_with(word)).cloned());
        }
        (start, words.into_iter().map(|word| (word.clone(), word)).collect())
    }
}

/// Only a name that leaves no doubt is entered as its symbol.
fn symbol_choices(word: &str) -> Vec<(String, String)> {
    let fitting: Vec<_> = match SYMBOLS.iter().find(|(name, _)| *name == word) {
        Some(exact) => vec![exact],
        None => SYMBOLS.iter().filter(|(name, _)| name.starts_with(word)).collect(),
    };
    let mut choices = Vec::new();
    for (name, symbol) in &fitting {
        let entered = if fitting.len() == 1 { symbol.to_string() } else { format!("\\{name}") };
        choices.push((format!("\\{name} {symbol}"), entered));
    }
    choices
}

impl Completer for Entry {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        if [":load ", ":verify "].iter().any(|command| line[..at].starts_with(command)) {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let (start, choices) = self.choices(&line[..at]);
        Ok((start, choices.into_iter().map(|(display, replacement)| Pair { display, replacement }).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_symbols_outside_strings_and_lambdas() {
        assert_eq!(with_symbols(r"\langle \sum i : 0\le i : i \rangle"), "⟨ Σ i : 0≤ i : i ⟩");
        for unchanged in [r#""a\"\ne" ++ x"#, r"map (\max -> max)", r"p /\not q", r"a \ b \other"] {
            assert_eq!(with_symbols(unchanged), unchanged);
        }
    }

    #[test]
    fn symbols_commands_and_known_words_are_completed() {
        let mut entry = Entry::default();
        entry.learn("fibonacci n = n");
        let entered = |before: &str| {
            (
                entry.choices(before).0,
                Vec::from_iter(entry.choices(before).1.into_iter().map(|(_, entered)| entered)),
            )
        };
        assert_eq!(entered(r"a \fora"), (2, vec!["∀".into()]));
        assert_eq!(entered(r"\subs"), (0, vec![r"\subset".into(), r"\subseteq".into()]));
        assert_eq!(entered(":pro"), (1, vec!["prove ".into()]));
        assert_eq!(entered("1 + fib"), (4, vec!["fibonacci".into()]));
    }
}
