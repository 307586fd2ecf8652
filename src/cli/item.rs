//! One expression that has been read, and the printing of what comes of it.

use super::readback::Translator;
use super::translation::translated;
use crate::frontend::answer::{Answer, Status};
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::options::Options;
use crate::frontend::search::Search;
use crate::laws::Laws;
use crate::notation::functional::names_a_local;
use crate::prove::Theory;
use crate::source::Source;
use crate::trusted::term::Term;
use std::time::Instant;

pub(super) struct Item<'a> {
    pub source: &'a Source,
    pub hypotheses: &'a [Source],
    pub reading: &'a Reading,
    pub dialect: &'a dyn Dialect,
    pub laws: &'a Laws,
    pub options: &'a Options,
    pub translator: &'a Translator<'a>,
    pub deadline: Instant,
}

impl Item<'_> {
    pub fn theory(&self) -> Theory<'_> {
        let theory = self.options.limits.theory(self.laws, &self.reading.definitions, self.deadline);
        if self.options.output.stats {
            theory.statistics.start();
        }
        theory
    }

    pub fn search(&self) -> Search<'_> {
        let Item { dialect, reading, .. } = *self;
        Search { dialect, reading, theory: self.theory() }
    }

    pub fn stays_in_its_notation(&self) -> bool {
        self.options.output.to.is_none_or(|target| self.dialect.notation() == Some(target))
    }

    /// For what accompanies a result. What the notation of `--to` cannot say stays in that of the input.
    pub fn print(&self, term: &Term) -> String {
        if let Some(target) = self.options.output.to
            && let Ok(text) = translated(term, self.dialect, &self.reading.definitions, target)
        {
            return text;
        }
        self.dialect.print(term)
    }

    /// A term that equals the expression.
    pub fn printed(&self, term: &Term) -> Answer {
        match self.translator.print_result(term, self.dialect, &self.theory()) {
            Ok(text) => Answer::result(text),
            Err(lack) => Answer::failure_at(self.source, Status::BadInput, &lack),
        }
    }

    /// A whole result: for `--to smt2` a script, with the hypotheses.
    pub fn result(&self, term: &Term) -> Answer {
        if self.stays_in_its_notation() && names_a_local(term) {
            // Only the source has the definitions of its local functions.
            Answer::result(self.source.text.trim().into())
        } else if self.options.output.is_smt() {
            Answer::result(crate::backend::smt::script(&self.theory(), &self.reading.assumptions, term))
        } else {
            self.printed(term)
        }
    }
}
