//! What is found in one version of a document: first its errors and names, then its verdicts one by one.

use super::Mention;
use super::verdict::PrintedVerdict;
use crate::source::{Diagnostic, Span};

/// Where findings go.
pub(crate) trait Listener {
    /// Called once, first. Whether to go on to the obligations.
    fn checked(&self, diagnostics: Vec<Diagnostic>, mentions: Vec<Mention>) -> bool;

    /// What a hover over the span shows, and the complaint if there is one. Whether to go on.
    fn found(&self, span: Span, note: String, complaint: Option<Diagnostic>) -> bool;

    /// The same for an obligation.
    fn judged(
        &self,
        span: Span,
        kind: &str,
        claim: &str,
        verdict: &PrintedVerdict,
        complaint: Option<Diagnostic>,
    ) -> bool {
        let detail = verdict.calculation.clone().or_else(|| verdict.detail()).unwrap_or_default();
        self.found(span, format!("{kind}, {}: {claim}\n\n{detail}", verdict.word()), complaint)
    }

    /// All that there is to tell of a text with no obligations.
    fn read(&self, mentions: Result<Vec<Mention>, Diagnostic>) {
        match mentions {
            Ok(mentions) => self.checked(Vec::new(), mentions),
            Err(error) => self.checked(vec![error], Vec::new()),
        };
    }
}
