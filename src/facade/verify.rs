//! Verifying programs, derivations and specs.

use super::{Engine, Error, Verdict, source};
use crate::frontend::analysis::Listener;
use crate::frontend::options::OutputOptions;
use crate::frontend::records::Records;
use crate::frontend::verdict::PrintedVerdict;
use crate::frontend::{Feature, Mention};
use crate::lang;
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
    output: &'a OutputOptions,
    errors: RefCell<Vec<String>>,
    obligations: RefCell<Vec<Obligation>>,
}

impl Collector<'_> {
    fn add(&self, span: Span, claim: &str, verdict: PrintedVerdict) {
        let line = self.source.line_of(span.start);
        self.obligations.borrow_mut().push(Obligation {
            line,
            claim: claim.into(),
            verdict: Verdict(verdict),
        });
    }
}

impl Listener for Collector<'_> {
    fn checked(&self, diagnostics: Vec<Diagnostic>, _: Vec<Mention>) -> bool {
        for diagnostic in diagnostics {
            if diagnostic.is_warning {
                self.output.warn(&diagnostic.render(self.source));
            } else {
                self.errors.borrow_mut().push(diagnostic.render(self.source));
            }
        }
        self.errors.borrow().is_empty()
    }

    /// A hole, a loop with no invariant or a failed tactic leaves the whole unproved.
    fn found(&self, span: Span, note: String, complaint: Option<Diagnostic>) -> bool {
        if let Some(complaint) = complaint {
            self.add(span, &complaint.message, PrintedVerdict::undecided(note, "a gap"));
        }
        true
    }

    fn judged(
        &self,
        span: Span,
        _: &str,
        claim: &str,
        verdict: &PrintedVerdict,
        _: Option<Diagnostic>,
    ) -> bool {
        self.add(span, claim, verdict.clone());
        true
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
        let Some(language) = lang::by_extension(name).filter(|language| language.has(Feature::Obligations))
        else {
            let extensions = lang::extensions_with(Feature::Obligations);
            return Err(Error(format!("error: {name} does not end in {extensions}")));
        };
        let source = Arc::new(source(name, text));
        let collector = Collector {
            source: &source,
            output: &self.options.output,
            errors: RefCell::default(),
            obligations: RefCell::default(),
        };
        self.with_warnings(|| language.analyse(&source, &self.options, &Records::default(), &collector))
            .map_err(Error)?;
        let errors = collector.errors.take();
        if errors.is_empty() { Ok(collector.obligations.take()) } else { Err(Error(errors.join("\n\n"))) }
    }
}
