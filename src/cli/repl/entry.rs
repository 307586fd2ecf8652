//! Typing at the prompt: completion, and symbols by their LaTeX names.

use super::COMMANDS;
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
        let word = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
        let is_lambda = after[word.len()..].trim_start().starts_with("->");
        let length = match SYMBOLS.iter().find(|(name, _)| *name == word) {
            Some((_, symbol))
                if first == '\\' && !is_quoted && !is_lambda && !result.ends_with(['/', '#', '\'']) =>
            {
                (result, rest) = (result + symbol, &after[word.len()..]);
                continue;
            }
            _ if first == '\\' && after.starts_with(['"', '\\']) => 2,
            _ => first.len_utf8(),
        };
        is_quoted ^= first == '"' && !result.ends_with(['#', '\'']);
        (result, rest) = (result + &rest[..length], &rest[length..]);
    }
    result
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
        self.words.extend(
            text.split(|c| !is_word_part(c))
                .filter(|word| word.len() > 2 && word.starts_with(char::is_alphabetic))
                .map(String::from),
        );
    }

    /// Where the replacement starts, and each choice as it is shown and as it is entered.
    fn choices(&self, before: &str) -> (usize, Vec<(String, String)>) {
        let start = before.trim_end_matches(is_word_part).len();
        let (word, plain) = (&before[start..], |word: &str| (word.to_string(), word.to_string()));
        if before[..start].ends_with('\\') {
            let is_exact = SYMBOLS.iter().any(|(name, _)| *name == word);
            let fitting = SYMBOLS
                .iter()
                .filter(|(name, _)| if is_exact { *name == word } else { name.starts_with(word) });
            let is_clear = fitting.clone().count() == 1;
            let entered =
                |name: &str, symbol: &str| if is_clear { symbol.to_string() } else { format!("\\{name}") };
            return (
                start - 1,
                fitting.map(|(name, symbol)| (format!("\\{name} {symbol}"), entered(name, symbol))).collect(),
            );
        }
        match before[..start].trim_start() {
            ":" => (
                start,
                COMMANDS
                    .iter()
                    .filter(|(name, ..)| name.starts_with(word))
                    .map(|(name, ..)| plain(&format!("{name} ")))
                    .collect(),
            ),
            _ => (
                start,
                self.words
                    .iter()
                    .filter(|known| known.starts_with(word) && !word.is_empty())
                    .map(|known| plain(known))
                    .collect(),
            ),
        }
    }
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
            (entry.choices(before).0, Vec::from_iter(entry.choices(before).1.into_iter().map(|own| own.1)))
        };
        assert_eq!(entered(r"a \fora"), (2, vec!["∀".into()]));
        assert_eq!(entered(r"\subs"), (0, vec![r"\subset".into(), r"\subseteq".into()]));
        assert_eq!(entered(":pro"), (1, vec!["prove ".into()]));
        assert_eq!(entered("1 + fib"), (4, vec!["fibonacci".into()]));
    }
}
