//! Verifying programs, derivations and specs.

use super::{Engine, Error, Verdict, source};
use crate::frontend::analysis::{Listener, analyse};
use crate::frontend::discharge::Finding;
use crate::frontend::options::{Language, Options};
use crate::lang::Mention;
use crate::source::{Diagnostic, Source, Span};
use std::cell::RefCell;
use std::sync::Arc;

/// Something that must hold for a program, a derivation or a spec to be right.
#[derive(Clone, Debug)]
pub struct Obligation {
    line: usize,
    claim: String,
    verdict: Verdict,
}

impl Obligation {
    /// The line that gives rise to it, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What is to be shown, in the file's notation; or what is missing, such as a loop's invariant.
    pub fn claim(&self) -> &str {
        &self.claim
    }

    /// What became of it.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }
}

struct Collector<'a> {
    source: &'a Source,
    options: &'a Options,
    errors: RefCell<Vec<String>>,
    obligations: RefCell<Vec<Obligation>>,
}

impl Collector<'_> {
    fn add(&self, span: Span, claim: &str, finding: Finding) -> bool {
        let line = self.source.line_of(span.start);
        self.obligations.borrow_mut().push(Obligation {
            line,
            claim: claim.into(),
            verdict: Verdict(finding),
        });
        true
    }
}

impl Listener for Collector<'_> {
    fn checked(&self, diagnostics: Vec<Diagnostic>, _: Vec<Mention>) -> bool {
        let (warnings, errors): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|own| own.is_warning);
        warnings.iter().for_each(|warning| self.options.warn(&warning.render(self.source)));
        self.errors.borrow_mut().extend(errors.iter().map(|error| error.render(self.source)));
        self.errors.borrow().is_empty()
    }

    /// A hole, a loop with no invariant or a failed tactic leaves the whole unproved.
    fn found(&self, span: Span, note: String, complaint: Option<Diagnostic>) -> bool {
        complaint.is_none_or(|complaint| self.add(span, &complaint.message, Finding::Unknown(note, "a gap")))
    }

    fn judged(
        &self,
        span: Span,
        _: &str,
        claim: &str,
        verdict: &crate::frontend::discharge::Verdict,
        _: Option<Diagnostic>,
    ) -> bool {
        self.add(span, claim, verdict.finding.clone())
    }
}

impl Engine {
    /// Generates and discharges the obligations of a file with this name and text. The name ends in `.gcl`,
    /// `.arc` or `.sw`; the units that a spec imports are looked for beside it. The file is right if all
    /// are proved.
    ///
    /// ```
    /// use calcrw::{Engine, Status};
    ///
    /// let program = "var x : Int\n{ x ≥ 0 }\nx := x - 1\n{ x ≥ 0 }";
    /// let obligations = Engine::builder().build()?.verify("step.gcl", program)?;
    /// assert_eq!((obligations[0].line(), obligations[0].verdict().status()), (4, Status::Refuted));
    /// # Ok::<(), calcrw::Error>(())
    /// ```
    pub fn verify(&self, name: &str, text: &str) -> Result<Vec<Obligation>, Error> {
        let language = Language::by_extension(name)
            .filter(|own| matches!(own, Language::Gcl | Language::Arcangel | Language::Metaslang))
            .ok_or_else(|| Error(format!("error: {name} does not end in .gcl, .arc or .sw")))?;
        let source = Arc::new(source(name, text));
        let collector = Collector {
            source: &source,
            options: &self.options,
            errors: RefCell::default(),
            obligations: RefCell::default(),
        };
        self.heeding(|| analyse(&source, language, &self.options, &collector)).map_err(Error)?;
        match collector.errors.take() {
            errors if errors.is_empty() => Ok(collector.obligations.take()),
            errors => Err(Error(errors.join("\n\n"))),
        }
    }
}
