//! Printing a result in the notation of `--to`, and making sure that it means the same there.

use super::translation::translated;
use crate::facade::dialects::Dialects;
use crate::frontend::dialect::Dialect;
use crate::frontend::options::{Options, Target};
use crate::lang;
use crate::prove::{Theory, Thoroughness, refute};
use crate::source::Source;
use crate::trusted::term::Term;
use clap::ValueEnum;
use std::sync::OnceLock;

pub(super) struct Translator<'a> {
    options: &'a Options,
    /// The notation of `--to`, with the same declarations in scope. It is loaded when a result is first read back.
    reader: OnceLock<Option<Dialects>>,
}

/// What another notation makes of the text of a term.
#[derive(PartialEq)]
enum Readback {
    /// No difference was found.
    Same,
    /// With a name that it takes for something else, or with the term if that has another value there.
    Different(Term),
    /// It needs declarations that are not in scope there.
    Unreadable,
}

impl<'a> Translator<'a> {
    pub fn new(options: &'a Options) -> Translator<'a> {
        Translator { options, reader: OnceLock::new() }
    }

    /// The term in the notation of `--to`, or else in the one it came in. The error says what that lacks.
    pub fn print_result(&self, term: &Term, input: &dyn Dialect, theory: &Theory) -> Result<String, String> {
        let Some(target) = self.options.output.to else { return Ok(input.print(term)) };
        let text = translated(term, input, theory.definitions, target)?;
        // The IR's own text means the term by definition.
        if input.notation() == Some(target) || target == Target::Sexp {
            return Ok(text);
        }
        let Some(reader) = self.reader.get_or_init(|| self.load(target)) else { return Ok(text) };
        let readback = self.read_back(term, &text, reader.first(), theory);
        if readback == Readback::Same {
            return Ok(text);
        }
        // The user may have taken the name of a standard function.
        let spelled_out = term.without_standard_functions(&|_| true);
        if let Ok(respelled) = translated(&spelled_out, input, theory.definitions, target)
            && self.read_back(term, &respelled, reader.first(), theory) == Readback::Same
        {
            return Ok(respelled);
        }
        match readback {
            Readback::Different(part) => Err(format!(
                "`{}` would mean something else in that notation; --to sexp can print any result",
                input.print(&part)
            )),
            _ => Ok(text),
        }
    }

    /// `None` for a notation that calcrw does not read.
    fn load(&self, target: Target) -> Option<Dialects> {
        let language = lang::named(target.to_possible_value()?.get_name())?;
        let mut quiet = self.options.clone();
        // The warnings about the same files have been given already.
        quiet.output.warner = None;
        quiet.input.data.clear();
        Dialects::new(Some(language), &quiet).ok()
    }

    fn read_back(&self, term: &Term, text: &str, reader: &dyn Dialect, theory: &Theory) -> Readback {
        let read = |text: &str| reader.read(&Source::new("result", text), &[], false).ok();
        let variables = term.variables();
        for variable in &variables {
            let Some(name) = variable.as_var() else { continue };
            if read(name).is_none_or(|reading| reading.term.as_var() != Some(name)) {
                return Readback::Different(variable.clone());
            }
        }
        let Some(reading) = read(text) else { return Readback::Unreadable };
        // Values can be compared only where both notations give them the same sorts, and need no other definitions.
        let is_comparable = !term.has_call()
            && reading.term.sort() == term.sort()
            && reading.term.variables().iter().all(|variable| variables.contains(variable));
        if !is_comparable || reading.term.reads_as(term) {
            return Readback::Same;
        }
        let theory = theory.with_definitions(&reading.definitions);
        match refute(&theory, &[], &reading.term.equals(term), Thoroughness::Brief) {
            Some(_) => Readback::Different(term.clone()),
            None => Readback::Same,
        }
    }
}
