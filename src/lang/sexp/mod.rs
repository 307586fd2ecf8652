//! The IR's own text. A file of it is a list of expressions.

use crate::frontend::analysis::Listener;
use crate::frontend::dialect::{Dialect, Surroundings};
use crate::frontend::options::Options;
use crate::frontend::records::Records;
use crate::frontend::requests::Typed;
use crate::frontend::{Feature, Frontend};
use crate::lang::gcl::{Gcl, Plain, Syntax};
use crate::notation::sexp;
use crate::source::Source;
use std::sync::Arc;

pub(crate) struct Sexp;

impl Frontend for Sexp {
    fn name(&self) -> &'static str {
        "sexp"
    }

    fn extension(&self) -> &'static str {
        ".sexp"
    }

    fn features(&self) -> &'static [Feature] {
        &[Feature::Expressions, Feature::ExpressionFiles]
    }

    fn dialect(&self, surroundings: &Surroundings, _: &Options) -> Result<Box<dyn Dialect>, String> {
        Ok(Box::new(Plain::new(Syntax::Sexp, surroundings.declarations)))
    }

    fn analyse(
        &self,
        source: &Arc<Source>,
        _: &Options,
        _: &Records,
        listener: &dyn Listener,
    ) -> Result<(), String> {
        listener.read(sexp::read(&source.text).map(|_| Vec::new()));
        Ok(())
    }

    /// S-expressions cannot define anything, so definitions are typed in GCL.
    fn prompt_file(&self, typed: &Typed) -> Result<Source, String> {
        Gcl.prompt_file(typed)
    }
}
