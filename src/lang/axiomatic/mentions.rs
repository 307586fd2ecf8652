//! The names of relations with the axioms that conclude them, for an editor.

use super::syntax::{Axiom, ends_word, is_punctuation};
use crate::lang::Mention;
use crate::source::{Source, Span};
use crate::trusted::term::Map;
use std::sync::Arc;

const MAX_AXIOMS_SHOWN: usize = 12;

pub(crate) fn mentions(source: &Arc<Source>, axioms: &[Axiom]) -> Vec<Mention> {
    let mut concluding: Map<String, Vec<&Axiom>> = Map::default();
    axioms
        .iter()
        .for_each(|axiom| concluding.entry(axiom.conclusion.relation().to_string()).or_default().push(axiom));
    let mention = |word: &str| {
        let word = if concluding.contains_key(word) { word } else { word.trim_end_matches(is_punctuation) };
        let (about_word, start) = (concluding.get(word)?, word.as_ptr().addr() - source.text.as_ptr().addr());
        let shown = Vec::from_iter(about_word.iter().take(MAX_AXIOMS_SHOWN).map(|axiom| axiom.to_string()));
        Some(Mention::new(
            Span::new(start, start + word.len()),
            shown.join("\n"),
            Some((source.clone(), about_word[0].span)),
        ))
    };
    source.text.split(ends_word).filter_map(mention).collect()
}
