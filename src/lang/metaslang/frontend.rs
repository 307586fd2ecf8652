//! Metaslang as the rest of calcrw sees it.

use super::dialect::Expressions;
use super::{Loader, commands, discharge, orders};
use crate::frontend::analysis::Listener;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::dialect::{Declarations, Dialect, Surroundings};
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::frontend::requests::{Cache, CodeRequest, Deliver, Typed, starts_with_keyword};
use crate::frontend::{Feature, Frontend};
use crate::source::Source;
use std::path::Path;
use std::sync::Arc;

pub(crate) struct Metaslang;

impl Frontend for Metaslang {
    fn name(&self) -> &'static str {
        "metaslang"
    }

    fn extension(&self) -> &'static str {
        ".sw"
    }

    fn features(&self) -> &'static [Feature] {
        &[Feature::Expressions, Feature::Imports, Feature::Obligations, Feature::Units]
    }

    fn finds_unit(&self, identifier: &str) -> bool {
        Loader::new().find(identifier).is_some()
    }

    fn check(&self, file: &str, _: &Options, cache: &mut Cache) -> Outcome {
        commands::each_unit(cache.entry(Loader::new), file, |_, _| Status::Done)
    }

    fn lower(&self, file: &str, _: bool, _: &Options) -> Outcome {
        commands::lower(file)
    }

    fn obligations(&self, file: &str, options: &Options) -> Outcome {
        commands::obligations(file, options)
    }

    fn verify(&self, file: &str, options: &Options, records: &Records, cache: &mut Cache) -> Outcome {
        commands::verify(cache.entry(Loader::new), file, options, records)
    }

    fn show(&self, unit: &str, options: &Options) -> Outcome {
        commands::show(unit, &options.output)
    }

    fn generate(&self, request: &CodeRequest, options: &Options, _: &Records, deliver: &Deliver) -> Outcome {
        orders::generate(request, options, deliver)
    }

    fn declarations(&self, unit: &str, _: &Options) -> Result<Declarations, String> {
        let (vocabulary, assumptions) = commands::spec_of(unit)?.vocabulary();
        Ok(Declarations { vocabulary, assumptions, details: None })
    }

    fn dialect(&self, surroundings: &Surroundings, options: &Options) -> Result<Box<dyn Dialect>, String> {
        Ok(Box::new(Expressions::new(surroundings.imports, surroundings.file, &options.output)?))
    }

    fn analyse(
        &self,
        source: &Arc<Source>,
        options: &Options,
        records: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String> {
        discharge::analyse(source, options, records, listener)
    }

    fn is_declaration(&self, line: &str) -> bool {
        starts_with_keyword(line, &["op", "def", "type", "axiom", "theorem", "conjecture"])
    }

    /// A spec beside the loaded unit, which it imports.
    fn prompt_file(&self, typed: &Typed) -> Result<Source, String> {
        let loaded = typed.loaded.unwrap_or_default();
        let import = if loaded.starts_with('/') && !self.matches_extension(loaded) {
            format!("import {loaded}\n")
        } else if let Some(file) = Path::new(loaded).file_name() {
            format!("import {}\n", file.to_string_lossy().replace(".sw", "").replace(".SW", ""))
        } else {
            String::new()
        };
        let name = Path::new(loaded).with_file_name("(definitions).sw").display().to_string();
        Ok(Source::new(name, format!("spec\n{import}{}endspec", typed.lines(|_| true))))
    }
}
