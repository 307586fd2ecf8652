//! What is gathered during a command for the files of `--proof` and `--html`.

use super::options::OutputOptions;
use crate::proofs::saved;
use crate::prove::Proved;
use crate::source::Source;
use crate::trusted::kernel::{Equation, Proof};
use crate::trusted::term::{Definitions, Map, Spelling, Term};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Clones share what they hold. The default keeps nothing.
#[derive(Clone, Default)]
pub(crate) struct Records {
    /// The texts of the proofs found so far, sorted so that their order does not depend on the threads.
    proofs: Option<Arc<Mutex<BTreeSet<String>>>>,
    /// What has been reported so far, by file.
    page: Option<Arc<Mutex<Map<String, Section>>>>,
}

#[derive(Clone)]
pub(crate) struct Section {
    pub source: String,
    /// The objects that `--json` prints, and those of [`Records::add_text`].
    pub items: Vec<Value>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Records {
    pub fn new(output: &OutputOptions) -> Records {
        let mut records = Records::default();
        if output.proof.is_some() {
            records.proofs = Some(Arc::default());
        }
        if output.html.is_some() {
            records.page = Some(Arc::default());
        }
        records
    }

    pub fn has_page(&self) -> bool {
        self.page.is_some()
    }

    pub fn add_proved(&self, proved: &Proved) {
        self.add_proof(|| saved::write_proved(proved));
    }

    pub fn add_equation(&self, equation: &Equation, hypotheses: &[Term], definitions: &Definitions) {
        self.add_proof(|| {
            saved::write(&Proof::of_equation(equation), hypotheses, definitions, &Spelling::default())
        });
    }

    fn add_proof(&self, text: impl FnOnce() -> String) {
        if let Some(proofs) = &self.proofs {
            let text = text();
            locked(proofs).insert(text);
        }
    }

    /// Adds an item to the page, as `--json` prints it. It is made only if there is a page.
    pub fn add_item(&self, source: &Source, item: impl FnOnce() -> Value) {
        if let Some(page) = &self.page {
            let section = || Section { source: source.text.clone(), items: Vec::new() };
            locked(page).entry(source.name.clone()).or_insert_with(section).items.push(item());
        }
    }

    /// Adds a program or a derivation to the page.
    pub fn add_text(&self, source: &Source, title: &str, is_open: bool, text: impl FnOnce() -> String) {
        self.add_item(source, || json!({"title": title, "text": text(), "open": is_open}));
    }

    pub fn take_proofs(&self) -> Vec<String> {
        let Some(proofs) = &self.proofs else { return Vec::new() };
        Vec::from_iter(std::mem::take(&mut *locked(proofs)))
    }

    pub fn sections(&self) -> Map<String, Section> {
        self.page.as_ref().map(|page| locked(page).clone()).unwrap_or_default()
    }
}
