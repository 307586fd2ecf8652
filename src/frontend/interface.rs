//! What the rest of calcrw asks of a language.

use super::analysis::Listener;
use super::answer::{Outcome, Status};
use super::dialect::{Declarations, Dialect, Surroundings};
use super::options::{InputOptions, Options};
use super::records::Records;
use super::requests::{Cache, CodeRequest, Deliver, InitialState, Typed};
use crate::source::Source;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What must be known of a language before it is asked to do anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Feature {
    /// It has a [`Frontend::dialect`], which is tried on an expression of unknown notation.
    Expressions,
    /// Its files are lists of expressions, so the commands on expressions apply to them.
    ExpressionFiles,
    /// Its dialect reads a file of `--defs` in this language by itself, and imports what others define.
    Imports,
    /// `verify` picks its files out of a folder.
    Obligations,
    /// Its files hold units, which are written `FILE#Name` and may import those of other files.
    Units,
    /// `refine` applies, and `--rules` takes its files.
    Tactics,
    /// `query` applies, and a line at the prompt is a goal.
    Queries,
}

/// A language. A command that it does not implement gives the error that says so. Every error is a whole
/// message, and a command prints its own results.
pub(crate) trait Frontend: Sync + RefUnwindSafe {
    /// As `--lang` takes it.
    fn name(&self) -> &'static str;

    /// In small letters, with its dot.
    fn extension(&self) -> &'static str;

    fn features(&self) -> &'static [Feature];

    fn has(&self, feature: Feature) -> bool {
        self.features().contains(&feature)
    }

    /// Whether the argument ends in this language's extension, or names a unit of such a file.
    fn matches_extension(&self, argument: &str) -> bool {
        let argument = argument.to_ascii_lowercase();
        let names_a_unit =
            argument.rsplit_once('#').is_some_and(|(file, _)| file.ends_with(self.extension()));
        argument.ends_with(self.extension()) || names_a_unit && self.has(Feature::Units)
    }

    /// Whether a name with no known extension stands for a unit of this language.
    fn finds_unit(&self, _identifier: &str) -> bool {
        false
    }

    fn unsupported(&self, command: &str) -> String {
        format!("error: `{command}` does not apply to {} files", self.extension())
    }

    // The commands on files.

    fn check(&self, _file: &str, _options: &Options, _cache: &mut Cache) -> Outcome {
        Err(self.unsupported("check"))
    }

    fn lower(&self, _file: &str, _eliminates_strings: bool, _options: &Options) -> Outcome {
        Err(self.unsupported("lower"))
    }

    fn simplify(&self, _file: &str, _options: &Options) -> Outcome {
        Err(self.unsupported("simplify"))
    }

    fn obligations(&self, _file: &str, _options: &Options) -> Outcome {
        Err(self.unsupported("obligations"))
    }

    fn verify(&self, _file: &str, _options: &Options, _records: &Records, _cache: &mut Cache) -> Outcome {
        Err(self.unsupported("verify"))
    }

    fn run(&self, _file: &str, _initial: &InitialState, _options: &Options) -> Outcome {
        Err(self.unsupported("run"))
    }

    fn refine(&self, _file: &str, _wants_all: bool, _options: &Options, _records: &Records) -> Outcome {
        Err(self.unsupported("refine"))
    }

    /// With no goal, any valid expression is an answer.
    fn query(&self, _file: &str, _goal: Option<&str>, _limit: u64, _options: &Options) -> Outcome {
        Err(self.unsupported("query"))
    }

    fn show(&self, _unit: &str, _options: &Options) -> Outcome {
        Err(self.unsupported("show"))
    }

    fn generate(&self, _: &CodeRequest, _: &Options, _: &Records, _deliver: &Deliver) -> Outcome {
        Err(self.unsupported("generate"))
    }

    // Expressions.

    /// What a file of `--defs` offers to expressions in any notation.
    fn declarations(&self, _file: &str, _options: &Options) -> Result<Declarations, String> {
        Err(format!("error: {} files hold no definitions", self.extension()))
    }

    fn dialect(&self, _surroundings: &Surroundings, _options: &Options) -> Result<Box<dyn Dialect>, String> {
        Err(format!("error: {} files hold no such expressions", self.extension()))
    }

    /// The language whose expressions are read too when this one is chosen.
    fn embedded(&self) -> Option<&'static dyn Frontend> {
        None
    }

    /// Whether the options bring in names that only this language can use as they are.
    fn is_implied_by(&self, _input: &InputOptions) -> bool {
        false
    }

    // Laws that are written in the language itself, for the command `laws`.

    fn list_laws(&self, _options: &Options) -> Result<(), String> {
        Ok(())
    }

    /// Whether there is such a law.
    fn show_law(&self, _name: &str, _options: &Options) -> Result<bool, String> {
        Ok(false)
    }

    fn check_laws(&self, _includes_built_in: bool, _options: &Options) -> Outcome {
        Ok(Status::Done)
    }

    // The editor and the library.

    /// Tells the listener of the errors and names in a text, and then of each verdict. The error is about the
    /// options.
    fn analyse(
        &self,
        source: &Arc<Source>,
        options: &Options,
        records: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String>;

    /// The simplest form of a whole document, in a language with no expressions.
    fn simplify_document(&self, _text: &str, _options: &Options) -> Option<String> {
        None
    }

    // The prompt.

    /// Whether a line can only be meant as a declaration or a definition.
    fn is_declaration(&self, _line: &str) -> bool {
        false
    }

    /// One file with all that is in scope at the prompt.
    fn prompt_file(&self, typed: &Typed) -> Result<Source, String> {
        let text = typed.loaded_text()? + &typed.lines(|_| true);
        Ok(Source::new(format!("(definitions){}", self.extension()), text))
    }
}

impl PartialEq for dyn Frontend {
    fn eq(&self, other: &dyn Frontend) -> bool {
        self.name() == other.name()
    }
}
