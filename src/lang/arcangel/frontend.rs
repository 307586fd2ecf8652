//! ArcAngel as the rest of calcrw sees it.

use super::dialect::Refinements;
use super::scripts::{with_library, with_session};
use super::{analysis, catalogue, commands};
use crate::frontend::analysis::Listener;
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::dialect::{Declarations, Dialect, Surroundings};
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::frontend::requests::{Cache, CodeRequest, Deliver, InitialState, Typed};
use crate::frontend::{Feature, Frontend};
use crate::lang::gcl::Gcl;
use crate::lang::program::{Context, print_lowered};
use crate::source::Source;
use std::sync::Arc;

pub(crate) struct ArcAngel;

impl Frontend for ArcAngel {
    fn name(&self) -> &'static str {
        "arcangel"
    }

    fn extension(&self) -> &'static str {
        ".arc"
    }

    fn features(&self) -> &'static [Feature] {
        &[Feature::Expressions, Feature::Obligations, Feature::Tactics]
    }

    fn check(&self, file: &str, options: &Options, _: &mut Cache) -> Outcome {
        with_session(file, options, |_| Ok(Status::Done))
    }

    fn lower(&self, file: &str, _: bool, options: &Options) -> Outcome {
        with_session(file, options, |session| {
            print_lowered(&session.context, &session.programs);
            Ok(Status::Done)
        })
    }

    fn simplify(&self, file: &str, options: &Options) -> Outcome {
        with_session(file, options, |session| commands::simplify(session, options))
    }

    fn obligations(&self, file: &str, options: &Options) -> Outcome {
        with_session(file, options, |session| commands::obligations(session, options))
    }

    fn verify(&self, file: &str, options: &Options, records: &Records, _: &mut Cache) -> Outcome {
        with_session(file, options, |session| commands::verify(session, options, records))
    }

    fn run(&self, file: &str, initial: &InitialState, options: &Options) -> Outcome {
        with_session(file, options, |session| commands::run(session, initial, options))
    }

    fn refine(&self, file: &str, wants_all: bool, options: &Options, records: &Records) -> Outcome {
        with_session(file, options, |session| commands::refine(session, wants_all, options, records))
    }

    fn generate(
        &self,
        request: &CodeRequest,
        options: &Options,
        records: &Records,
        deliver: &Deliver,
    ) -> Outcome {
        with_session(&request.file, options, |session| {
            commands::generate(session, request, options, records, deliver)
        })
    }

    fn declarations(&self, file: &str, options: &Options) -> Result<Declarations, String> {
        with_session(file, options, |session| Ok(Context::clone(&session.context).into_declarations()))
    }

    fn dialect(&self, surroundings: &Surroundings, _: &Options) -> Result<Box<dyn Dialect>, String> {
        let context = Context::of(surroundings.declarations);
        Ok(Box::new(Refinements { context, is_chosen: surroundings.is_chosen }))
    }

    fn embedded(&self) -> Option<&'static dyn Frontend> {
        Some(&Gcl)
    }

    fn list_laws(&self, options: &Options) -> Result<(), String> {
        with_library(None, options, |library| {
            catalogue::list(&library, options);
            Ok(())
        })
    }

    fn show_law(&self, name: &str, options: &Options) -> Result<bool, String> {
        with_library(None, options, |library| Ok(catalogue::show(name, &library, options)))
    }

    fn check_laws(&self, includes_built_in: bool, options: &Options) -> Outcome {
        with_library(None, options, |library| Ok(catalogue::check(&library, includes_built_in, options)))
    }

    fn analyse(
        &self,
        source: &Arc<Source>,
        options: &Options,
        records: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String> {
        analysis::analyse(source, options, records, listener)
    }

    fn is_declaration(&self, line: &str) -> bool {
        Gcl.is_declaration(line)
    }

    fn prompt_file(&self, typed: &Typed) -> Result<Source, String> {
        Ok(Source::new("(definitions).arc", Gcl.prompt_file(typed)?.text))
    }
}
