//! GCL's expressions, and the IR's own text.

use super::{Dialect, Reading};
use crate::frontend::options::Target;
use crate::lang::program::Context;
use crate::notation;
use crate::notation::{Elaborator, Expr, sexp};
use crate::solver::Theory;
use crate::source::{Diagnostic, Source};
use crate::trusted::kernel::Equation;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Definitions, QUANTIFIERS, Sort, Term, WORDS};
use std::sync::Arc;

/// GCL's expressions, or the IR's own text.
pub(super) struct Plain {
    is_sexp: bool,
    context: Arc<Context>,
    definitions: Arc<Definitions>,
}

impl Plain {
    pub fn new(is_sexp: bool, context: Arc<Context>) -> Plain {
        Plain { is_sexp, definitions: Arc::new(context.vocabulary.definitions.clone()), context }
    }

    fn finished(&self, elaborator: &Elaborator, draft: &Term) -> Term {
        let term = elaborator.finish(draft);
        if self.context.declarations.is_empty() { term } else { self.context.with_arrays_compared(&term) }
    }

    fn parse(&self, text: &str) -> Result<(Expr, Vec<Diagnostic>), Diagnostic> {
        match self.is_sexp {
            true => sexp::parse_expression(text).map(|expr| (expr, Vec::new())),
            false => notation::parse_expression(text),
        }
    }
}

/// `(and p q)` and `(- a b)` are well-formed GCL too, but nobody means them so.
fn starts_with_an_ir_operator(text: &str) -> bool {
    let Some(inside) = text.trim_start().strip_prefix('(') else { return false };
    let word = inside.split_whitespace().next().unwrap_or("");
    let is_operator =
        WORDS.iter().any(|(known, _)| *known == word) || QUANTIFIERS.iter().any(|(known, _)| *known == word);
    let is_gcl = || notation::parse_expression(text).is_ok();
    // No GCL starts with a comparison, and most claims do: that spares them a parse.
    let is_comparison = word.chars().all(|c| "<=>".contains(c));
    is_operator
        && (is_comparison || sexp::parse_expression(text).is_ok() || !is_gcl() && !matches!(word, "-" | "#"))
}

/// GCL would read these keywords as the names of functions.
fn has_local_names(text: &str) -> bool {
    let has =
        |keyword| text.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).any(|word| word == keyword);
    has("let") && has("in") || has("where") && text.contains('=')
}

impl Dialect for Plain {
    fn recognises(&self, text: &str) -> bool {
        starts_with_an_ir_operator(text) == self.is_sexp
            && (self.is_sexp || !has_local_names(text) && self.parse(text).is_ok())
    }

    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String> {
        let mut elaborator = Elaborator::new(&self.context.vocabulary);
        let (mut drafts, mut warnings) = (Vec::new(), Vec::new());
        for (place, source) in std::iter::once(expression).chain(assumptions).enumerate() {
            let render = |error: Diagnostic| error.render(source);
            let (expr, remarks) = self.parse(&source.text).map_err(render)?;
            warnings.extend(remarks.into_iter().map(render));
            let is_boolean = is_claim || place > 0;
            let draft =
                if is_boolean { elaborator.check(&expr, &Sort::Bool) } else { elaborator.infer(&expr) };
            drafts.push(draft.map_err(render)?);
            // Settled one by one, so that an error is shown in the text that it comes from.
            elaborator.settle().map_err(render)?;
        }
        let mut terms = drafts.iter().map(|draft| self.finished(&elaborator, draft));
        let given = self.context.assumptions.iter().cloned();
        let term = terms.next().expect("the expression comes first");
        Ok(Reading {
            term,
            assumptions: terms.chain(given).collect(),
            definitions: self.definitions.clone(),
            warnings,
        })
    }

    /// S-expressions get no operator that SMT-LIB lacks, and no name that is declared gets another meaning.
    fn simplify(&self, theory: &Theory, term: &Term, assumptions: &[Term]) -> Equation {
        let vocabulary = &self.context.vocabulary;
        let is_declared =
            |name| vocabulary.names.contains_key(name) || vocabulary.definitions.functions.contains_key(name);
        theory.writes_freely.set(!self.is_sexp && !["even", "odd"].into_iter().any(is_declared));
        let equation = crate::engine::simplify(theory, term, assumptions);
        let faults_anew = || self.context.faults_anew(term, &equation.to, assumptions);
        if !equation.is_idle() && within(theory.cutoff, faults_anew).unwrap_or(false) {
            return Equation::reflexive(term);
        }
        equation
    }

    fn read_back(&self, text: &str, _: &Source, original: &Term, hypotheses: &[Source]) -> Option<Term> {
        let mut elaborator = Elaborator::new(&self.context.vocabulary);
        for variable in original.variables() {
            let mut chosen = Vec::new();
            elaborator.unknowns.instance(variable.sort(), &mut chosen);
            elaborator.free.insert(variable.as_var()?.clone(), variable.specialised(&chosen));
        }
        for hypothesis in hypotheses {
            elaborator.check(&self.parse(&hypothesis.text).ok()?.0, &Sort::Bool).ok()?;
        }
        let draft = elaborator.check(&self.parse(text).ok()?.0, original.sort()).ok()?;
        elaborator.settle().ok()?;
        Some(self.finished(&elaborator, &draft))
    }

    fn notation(&self) -> Option<Target> {
        Some(if self.is_sexp { Target::Sexp } else { Target::Gcl })
    }

    fn print(&self, term: &Term) -> String {
        if self.is_sexp { term.to_string() } else { self.context.print(term) }
    }
}
