//! The axiomatic language as the rest of calcrw sees it.

use super::{commands, mentions, read_axioms, simplify};
use crate::frontend::analysis::Listener;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::frontend::requests::{Cache, InitialState};
use crate::frontend::{Feature, Frontend};
use crate::source::Source;
use std::sync::Arc;

pub(crate) struct Axiomatic;

impl Frontend for Axiomatic {
    fn name(&self) -> &'static str {
        "axiomatic"
    }

    fn extension(&self) -> &'static str {
        ".axl"
    }

    fn features(&self) -> &'static [Feature] {
        &[Feature::Queries]
    }

    fn check(&self, file: &str, _: &Options, _: &mut Cache) -> Outcome {
        commands::load(file)?;
        Ok(Status::Done)
    }

    fn lower(&self, file: &str, eliminates_strings: bool, _: &Options) -> Outcome {
        commands::lower(file, eliminates_strings)
    }

    fn simplify(&self, file: &str, options: &Options) -> Outcome {
        commands::simplify(file, options)
    }

    fn run(&self, file: &str, _: &InitialState, options: &Options) -> Outcome {
        commands::run(file, options)
    }

    fn query(&self, file: &str, goal: Option<&str>, limit: u64, options: &Options) -> Outcome {
        commands::query(file, goal, limit, options)
    }

    fn analyse(
        &self,
        source: &Arc<Source>,
        _: &Options,
        _: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String> {
        listener.read(read_axioms(&source.text).map(|axioms| mentions(source, &axioms)));
        Ok(())
    }

    /// What a few axioms mean depends on all the others, so only the whole is simplified.
    fn simplify_document(&self, text: &str, options: &Options) -> Option<String> {
        let axioms = read_axioms(text).ok()?;
        Some(simplify(&axioms, options.limits.deadline()).trim_end().into())
    }
}
