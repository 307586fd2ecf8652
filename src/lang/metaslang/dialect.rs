//! Metaslang expressions, in the scope of a spec.

use super::{Dialect, Reading};
use crate::frontend::answer::Answer;
use crate::frontend::options::{Language, Options, Target};
use crate::frontend::running::Run;

use crate::lang::metaslang;
use crate::lang::metaslang::{Loader, Lowered, Spec};
use crate::lang::program::Context;
use crate::laws::Laws;
use crate::notation::functional::{Imports, Purpose, is_local, stem};
use crate::source::Source;
use crate::trusted::eval::{Assignment, Value};
use crate::trusted::term::{Name, Op, Set, Term};
use std::sync::{Arc, OnceLock};

/// With no spec of its own it has the base libraries alone, which are loaded when first used.
pub(crate) struct Metaslang(OnceLock<Arc<Spec>>);

pub(crate) fn spec_of(unit: &str) -> Result<Arc<Spec>, String> {
    Loader::new().one(unit)?.spec().cloned()
}

impl Metaslang {
    /// Whether `--defs` names a unit.
    pub fn is_implied_by(options: &Options) -> bool {
        options.defs.as_deref().is_some_and(|unit| {
            options.required_language(unit) == Ok(Language::Metaslang)
                || Language::by_extension(unit) == Some(Language::Metaslang)
        })
    }

    pub fn new(imports: Imports, unit: Option<&str>, options: &Options) -> Result<Metaslang, String> {
        let mut spec = unit.map(spec_of).transpose()?;
        for (source, warning) in spec.iter().flat_map(|spec| spec.warnings(&mut Set::default())) {
            options.warn(&warning.render(source));
        }
        if !imports.is_empty() {
            spec = Some(Arc::new(spec.unwrap_or_else(|| Spec::empty().into()).importing(imports)));
        }
        Ok(Metaslang(spec.map_or_else(OnceLock::new, OnceLock::from)))
    }

    fn spec(&self) -> &Spec {
        self.0.get_or_init(|| Arc::new(Spec::empty()))
    }
}

impl Dialect for Metaslang {
    fn recognises(&self, text: &str) -> bool {
        metaslang::is_expression(text)
    }

    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String> {
        let texts: Vec<&Source> = std::iter::once(expression).chain(assumptions).collect();
        let Lowered { terms, definitions, .. } =
            self.spec().expressions(&texts, is_claim, Purpose::Reasoning)?;
        Ok(Reading::of(terms, definitions))
    }

    fn print(&self, term: &Term) -> String {
        self.spec().term_text(term)
    }

    fn print_result(&self, term: &Term, source: &Source, hypotheses: &[Source]) -> String {
        self.spec().result_text(term, &Vec::from_iter(std::iter::once(source).chain(hypotheses)))
    }

    /// Types that differ may have one sort, so a text that reads only on its own will not do.
    fn read_back(&self, text: &str, source: &Source, _: &Term, hypotheses: &[Source]) -> Option<Term> {
        self.read_as_branch(text, source, hypotheses)
    }

    fn is_sequential(&self) -> bool {
        true
    }

    fn notation(&self) -> Option<Target> {
        Some(Target::Metaslang)
    }

    fn is_library_name(&self, name: &str) -> bool {
        self.spec().op_info(stem(name)).is_some() && self.spec().is_library_op(stem(name))
    }

    /// Euclidean division takes many words in Metaslang.
    fn is_internal(&self, term: &Term) -> bool {
        is_local(term) || matches!(term.op(), Op::Div | Op::Mod)
    }

    fn run(&self, source: &Source, laws: &Laws, options: &Options) -> Option<Result<Answer, String>> {
        let spec = self.spec();
        let show = |value: &Value, sort: &_| {
            value.to_term(sort).map_or_else(String::new, |term| spec.term_text(&term))
        };
        let print = |_: Option<&Name>, term: &Term| spec.term_text(term);
        let run = Run {
            dialect: self,
            source,
            laws,
            options,
            assignment: &Assignment::default(),
            show: &show,
            print: &print,
        };
        let answer = |Lowered { terms, ty, definitions }| {
            run.answer(&terms[0], definitions, |value| spec.value_text(value, &ty))
        };
        Some(spec.expressions(&[source], false, Purpose::Running).map(answer))
    }
}

/// A spec's names and facts, for expressions in another notation.
pub(crate) fn context(unit: &str) -> Result<Context, String> {
    let (vocabulary, assumptions) = spec_of(unit)?.vocabulary();
    Ok(Context { vocabulary, assumptions, ..Context::default() })
}
