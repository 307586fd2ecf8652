//! Calculational as the rest of calcrw sees it.

use super::dialect::Expressions;
use super::{Lowered, is_declarations, is_expression, loading, mentions};
use crate::frontend::analysis::Listener;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::dialect::{Declarations, Dialect, Surroundings};
use crate::frontend::options::{InputOptions, Options};
use crate::frontend::output::say_definitions;
use crate::frontend::records::Records;
use crate::frontend::requests::Cache;
use crate::frontend::{Feature, Frontend};
use crate::notation::Vocabulary;
use crate::notation::functional::Imports;
use crate::source::Source;
use std::sync::Arc;

pub(crate) struct Calculational;

/// The names of a file, and their definitions.
fn vocabulary(file: &str, options: &Options) -> Result<Vocabulary, String> {
    let program = loading::program(Imports::default(), Some(file), options)?;
    let (names, Lowered { terms, definitions, .. }) = program.file()?;
    Ok(Vocabulary { definitions, names: names.into_iter().zip(terms).collect(), ..Vocabulary::default() })
}

impl Frontend for Calculational {
    fn name(&self) -> &'static str {
        "calc"
    }

    fn extension(&self) -> &'static str {
        ".calc"
    }

    fn features(&self) -> &'static [Feature] {
        &[Feature::Expressions, Feature::Imports]
    }

    fn check(&self, file: &str, options: &Options, _: &mut Cache) -> Outcome {
        vocabulary(file, options)?;
        Ok(Status::Done)
    }

    fn lower(&self, file: &str, _: bool, options: &Options) -> Outcome {
        say_definitions(&vocabulary(file, options)?.definitions);
        Ok(Status::Done)
    }

    fn declarations(&self, file: &str, options: &Options) -> Result<Declarations, String> {
        Ok(Declarations { vocabulary: vocabulary(file, options)?, ..Declarations::default() })
    }

    fn dialect(&self, surroundings: &Surroundings, options: &Options) -> Result<Box<dyn Dialect>, String> {
        Ok(Box::new(Expressions::new(surroundings.imports, surroundings.file, options)?))
    }

    fn is_implied_by(&self, input: &InputOptions) -> bool {
        !input.data.is_empty() || input.defs.as_deref().is_some_and(|file| self.matches_extension(file))
    }

    fn analyse(
        &self,
        source: &Arc<Source>,
        _: &Options,
        _: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String> {
        listener.read(mentions(source));
        Ok(())
    }

    fn is_declaration(&self, line: &str) -> bool {
        !is_expression(line) && is_declarations(line)
    }
}
