//! GCL as the rest of calcrw sees it.

use super::{Plain, Syntax, commands};
use crate::frontend::analysis::Listener;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::dialect::{Declarations, Dialect, Surroundings};
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::frontend::requests::{Cache, CodeRequest, Deliver, InitialState, Typed, starts_with_keyword};
use crate::frontend::{Feature, Frontend};
use crate::source::Source;
use std::sync::Arc;

pub(crate) struct Gcl;

impl Frontend for Gcl {
    fn name(&self) -> &'static str {
        "gcl"
    }

    fn extension(&self) -> &'static str {
        ".gcl"
    }

    fn features(&self) -> &'static [Feature] {
        &[Feature::Expressions, Feature::Obligations]
    }

    fn check(&self, file: &str, options: &Options, _: &mut Cache) -> Outcome {
        commands::load(file, options)?;
        Ok(Status::Done)
    }

    fn lower(&self, file: &str, _: bool, options: &Options) -> Outcome {
        commands::lower(file, options)
    }

    fn simplify(&self, file: &str, options: &Options) -> Outcome {
        commands::simplify(file, options)
    }

    fn obligations(&self, file: &str, options: &Options) -> Outcome {
        commands::obligations(file, options)
    }

    fn verify(&self, file: &str, options: &Options, records: &Records, _: &mut Cache) -> Outcome {
        commands::verify(file, options, records)
    }

    fn run(&self, file: &str, initial: &InitialState, options: &Options) -> Outcome {
        commands::run(file, initial, options)
    }

    fn generate(&self, request: &CodeRequest, options: &Options, _: &Records, deliver: &Deliver) -> Outcome {
        deliver(&commands::code(&request.file, request.language, options)?, request.out.as_deref())?;
        Ok(Status::Done)
    }

    fn declarations(&self, file: &str, options: &Options) -> Result<Declarations, String> {
        let (_, file) = commands::load(file, options)?;
        Ok(file.context.into_declarations())
    }

    fn dialect(&self, surroundings: &Surroundings, _: &Options) -> Result<Box<dyn Dialect>, String> {
        Ok(Box::new(Plain::new(Syntax::Gcl, surroundings.declarations)))
    }

    fn analyse(
        &self,
        source: &Arc<Source>,
        options: &Options,
        records: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String> {
        commands::analyse(source, options, records, listener)
    }

    /// ArcAngel's scripts start as GCL's programs do, so their keywords count too.
    fn is_declaration(&self, line: &str) -> bool {
        starts_with_keyword(line, &["con", "var", "Tactic", "Law"])
    }

    /// Equations go into a block of definitions, before all else.
    fn prompt_file(&self, typed: &Typed) -> Result<Source, String> {
        let equations = typed.lines(|line| !self.is_declaration(line));
        let mut text = if equations.is_empty() { String::new() } else { format!("{{:\n{equations}:}}\n") };
        text += &typed.loaded_text()?;
        text += &typed.lines(|line| self.is_declaration(line));
        text += typed.ending;
        Ok(Source::new("(definitions).gcl", text))
    }
}
