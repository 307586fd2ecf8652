//! One version of an open file, the work on it, and what an editor may ask of it.

use super::places::{offset, range, uri_of};
use super::{Client, actions};
use crate::frontend::analysis::Listener;
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::frontend::{Frontend, Mention};
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::term::limits;
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

/// Proving starts once the typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(150);

pub(super) struct Document {
    pub uri: String,
    pub version: Value,
    pub source: Arc<Source>,
    pub language: &'static dyn Frontend,
    client: Client,
    /// Set once a newer version has come, or the file is closed.
    is_stale: Arc<AtomicBool>,
    mentions: OnceLock<Vec<Mention>>,
    findings: Mutex<Findings>,
}

#[derive(Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    notes: Vec<(Span, String)>,
}

fn holds(span: Span, offset: usize) -> bool {
    span.start <= offset && offset < span.end.max(span.start + 1)
}

impl Document {
    pub fn new(
        uri: String,
        version: Value,
        source: Source,
        language: &'static dyn Frontend,
        client: Client,
    ) -> Document {
        Document {
            uri,
            version,
            source: Arc::new(source),
            language,
            client,
            is_stale: Arc::default(),
            mentions: OnceLock::new(),
            findings: Mutex::default(),
        }
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// After this nothing more is published for this version.
    pub fn retire(&self) {
        let _findings = self.findings();
        self.is_stale.store(true, Relaxed);
    }

    pub fn analyse(&self, options: &Options, records: &Records) {
        limits::stop_when(self.is_stale.clone());
        let outcome =
            catch_unwind(AssertUnwindSafe(|| self.language.analyse(&self.source, options, records, self)));
        self.mentions.get_or_init(Vec::new);
        if let Err(message) = outcome.unwrap_or(Err("calcrw met a fault of its own in this file".into())) {
            self.found(Span::default(), message.clone(), Some(Diagnostic::error(Span::default(), message)));
        }
    }

    /// Whether this version is still the newest.
    fn publish(&self, findings: &Findings) -> bool {
        if self.is_stale.load(Relaxed) {
            return false;
        }
        let items = findings.diagnostics.iter().map(|diagnostic| self.item(diagnostic)).collect();
        self.client.publish(&self.uri, &self.version, items);
        true
    }

    fn item(&self, diagnostic: &Diagnostic) -> Value {
        let message = match &diagnostic.help {
            Some(help) => format!("{}\n{help}", diagnostic.message),
            None => diagnostic.message.clone(),
        };
        json!({
            "range": range(&self.source.text, diagnostic.span),
            "severity": if diagnostic.is_warning { 2 } else { 1 },
            "source": "calcrw",
            "message": message,
        })
    }

    fn mention(&self, offset: usize) -> Option<&Mention> {
        self.mentions.wait().iter().find(|mention| holds(mention.span, offset))
    }

    pub fn hover(&self, position: &Value) -> Value {
        let at = offset(&self.source.text, position);
        let mut parts = Vec::from_iter(self.mention(at).map(|mention| mention.description.clone()));
        for (span, note) in &self.findings().notes {
            if holds(*span, at) {
                parts.push(note.clone());
            }
        }
        let blocks = Vec::from_iter(parts.iter().map(|part| format!("````\n{}\n````", part.trim_end())));
        if blocks.is_empty() {
            Value::Null
        } else {
            json!({"contents": {"kind": "markdown", "value": blocks.join("\n")}})
        }
    }

    pub fn definition(&self, position: &Value) -> Value {
        let mention = self.mention(offset(&self.source.text, position));
        let Some((source, span)) = mention.and_then(|mention| mention.definition.as_ref()) else {
            return Value::Null;
        };
        let uri = if source.name == self.source.name { self.uri.clone() } else { uri_of(&source.name) };
        json!({"uri": uri, "range": range(&source.text, *span)})
    }

    pub fn actions(&self, selection: &Value, options: &Options) -> Value {
        limits::stop_when(self.is_stale.clone());
        let [start, end] = ["start", "end"].map(|side| offset(&self.source.text, &selection[side]));
        let selected = Span::new(start, end.max(start));
        let Some((span, text)) = actions::simplified(self, selected, self.mentions.wait(), options) else {
            return json!([]);
        };
        let edits = json!([{"range": range(&self.source.text, span), "newText": text}]);
        json!([{
            "title": format!("Simplify to {}", text.lines().next().unwrap_or_default()),
            "kind": "refactor.rewrite",
            "edit": {"changes": {&self.uri: edits}},
        }])
    }
}

impl Listener for Document {
    fn checked(&self, diagnostics: Vec<Diagnostic>, mentions: Vec<Mention>) -> bool {
        self.mentions.get_or_init(|| mentions);
        let mut findings = self.findings();
        findings.diagnostics = diagnostics;
        self.publish(&findings);
        drop(findings);
        std::thread::sleep(PAUSE);
        !self.is_stale.load(Relaxed)
    }

    fn found(&self, span: Span, note: String, complaint: Option<Diagnostic>) -> bool {
        let mut findings = self.findings();
        findings.notes.push((span, note));
        let Some(complaint) = complaint else { return !self.is_stale.load(Relaxed) };
        // Other paths to the same fault would add nothing.
        let is_same = |other: &Diagnostic| other.span == complaint.span && other.message == complaint.message;
        if findings.diagnostics.iter().any(is_same) {
            return !self.is_stale.load(Relaxed);
        }
        findings.diagnostics.push(complaint);
        self.publish(&findings)
    }
}
