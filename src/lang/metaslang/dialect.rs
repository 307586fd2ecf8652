//! Metaslang expressions, in the scope of a spec.

use super::commands::spec_of;
use super::{Lowered, NOT_CONSTRUCTIVE, Spec, is_expression};
use crate::backend::plan::has_same_faults;
use crate::frontend::answer::Answer;
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::options::{OutputOptions, Target};
use crate::frontend::running::{Evaluation, Run};
use crate::notation::functional::{Imports, Purpose, is_local, stem};
use crate::prove::Theory;
use crate::source::Source;
use crate::trusted::eval::Assignment;
use crate::trusted::term::{Set, Term};
use std::sync::{Arc, OnceLock};

/// With no spec of its own it has the base libraries alone, which are loaded when first used.
pub(super) struct Expressions(OnceLock<Arc<Spec>>);

impl Expressions {
    pub fn new(imports: &Imports, unit: Option<&str>, output: &OutputOptions) -> Result<Expressions, String> {
        let mut spec = unit.map(spec_of).transpose()?;
        if let Some(spec) = &spec {
            for (source, warning) in spec.warnings(&mut Set::default()) {
                output.warn(&warning.render(source));
            }
        }
        if !imports.is_empty() {
            let importer = spec.unwrap_or_else(|| Spec::empty().into());
            spec = Some(Arc::new(importer.importing(imports.clone())));
        }
        Ok(Expressions(spec.map_or_else(OnceLock::new, OnceLock::from)))
    }

    fn evaluated(&self, evaluation: &Evaluation) -> Result<Answer, String> {
        let spec = self.spec();
        let Lowered { terms, ty, definitions } =
            spec.expressions(&[evaluation.source], false, Purpose::Running)?;
        let run = Run {
            evaluation,
            dialect: self,
            assignment: &Assignment::default(),
            show: &|value, sort| value.to_term(sort).map_or_else(String::new, |term| spec.term_text(&term)),
            print: &|_, term| spec.term_text(term),
            is_bad_input: |reason| reason.starts_with(NOT_CONSTRUCTIVE),
        };
        Ok(run.answer(&terms[0], definitions, |value| spec.value_text(value, &ty)))
    }

    fn spec(&self) -> &Spec {
        self.0.get_or_init(|| Arc::new(Spec::empty()))
    }
}

impl Dialect for Expressions {
    fn recognises(&self, text: &str) -> bool {
        is_expression(text)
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

    fn keeps_effects(&self, theory: &Theory, text: &str, source: &Source, hypotheses: &[Source]) -> bool {
        // To the laws `toScreen s` is `()`, so they may drop it, repeat it or move it.
        if self.spec().may_print([&source.text, text], hypotheses) {
            return false;
        }
        let Ok(both) = self.spec().as_they_run([&source.text, text], hypotheses) else { return false };
        let theory = theory.with_definitions(&both.definitions);
        has_same_faults(&theory, &both.terms[2..], &both.terms[0], &both.terms[1])
    }

    fn notation(&self) -> Option<Target> {
        Some(Target::Metaslang)
    }

    fn is_library_name(&self, name: &str) -> bool {
        self.spec().op_info(stem(name)).is_some() && self.spec().is_library_op(stem(name))
    }

    /// Euclidean division takes many words in Metaslang.
    fn is_internal(&self, term: &Term) -> bool {
        is_local(term) || term.op().is_division()
    }

    fn run(&self, evaluation: &Evaluation) -> Option<Result<Answer, String>> {
        Some(self.evaluated(evaluation))
    }
}
