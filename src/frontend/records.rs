//! What is gathered during a command for the files of `--proof` and `--html`.

use super::options::Options;
use crate::proofs::saved;
use crate::source::Source;
use crate::trusted::kernel::Proof;
use crate::trusted::term::{Definitions, Map, Term};
use serde_json::Value;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

/// The texts of the proofs found so far, sorted so that their order does not depend on the threads.
#[derive(Clone, Default)]
pub(crate) struct Kept(pub Arc<Mutex<BTreeSet<String>>>);

/// Keeps a checked proof for the file of `--proof`, if there is one.
pub(crate) fn keep(options: &Options, proof: &Proof, hypotheses: &[Term], definitions: &Definitions) {
    if options.proof.is_some() {
        let text = saved::write(proof, hypotheses, definitions);
        options.kept.0.lock().unwrap_or_else(PoisonError::into_inner).insert(text);
    }
}

/// What has been reported so far, by file.
#[derive(Clone, Default)]
pub(crate) struct Page(pub Arc<Mutex<Map<String, Section>>>);

#[derive(Default)]
pub(crate) struct Section {
    pub source: String,
    /// The objects that `--json` prints, and those of [`record_text`].
    pub items: Vec<Value>,
}

/// Adds an item, as `--json` prints it. It is made only if there is a page.
pub(crate) fn record(options: &Options, source: &Source, item: impl FnOnce() -> Value) {
    if options.html.is_some() {
        let mut sections = options.page.0.lock().unwrap_or_else(PoisonError::into_inner);
        let section = || Section { source: source.text.clone(), items: Vec::new() };
        sections.entry(source.name.clone()).or_insert_with(section).items.push(item());
    }
}

/// Adds a program or a derivation.
pub(crate) fn record_text(
    options: &Options,
    source: &Source,
    title: &str,
    is_open: bool,
    text: impl FnOnce() -> String,
) {
    record(options, source, || serde_json::json!({"title": title, "text": text(), "open": is_open}));
}
