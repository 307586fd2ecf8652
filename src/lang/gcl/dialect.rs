//! GCL's expressions, and the IR's own text.

use crate::engine::Operators;
use crate::frontend::dialect::{Declarations, Dialect, Reading};
use crate::frontend::options::Target;
use crate::lang::program::Context;
use crate::notation::{self, Elaborator, Expr, sexp};
use crate::source::{Diagnostic, Source};
use crate::trusted::term::{Definitions, QUANTIFIERS, Sort, Term, WORDS};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Gcl,
    Sexp,
}

/// Expressions whose sorts are inferred, in the scope of a program's declarations.
pub(crate) struct Plain {
    syntax: Syntax,
    context: Context,
    definitions: Arc<Definitions>,
}

impl Plain {
    pub fn new(syntax: Syntax, declarations: &Declarations) -> Plain {
        let definitions = Arc::new(declarations.vocabulary.definitions.clone());
        Plain { syntax, context: Context::of(declarations), definitions }
    }

    fn finished(&self, elaborator: &Elaborator, draft: &Term) -> Term {
        let term = elaborator.finish(draft);
        if self.context.declarations.is_empty() { term } else { self.context.with_arrays_compared(&term) }
    }

    fn parse(&self, text: &str) -> Result<(Expr, Vec<Diagnostic>), Diagnostic> {
        match self.syntax {
            Syntax::Sexp => sexp::parse_expression(text).map(|expr| (expr, Vec::new())),
            Syntax::Gcl => notation::parse_expression(text),
        }
    }
}

/// `(and p q)` and `(- a b)` are well-formed GCL too, but nobody means them so.
fn starts_with_an_ir_operator(text: &str) -> bool {
    let Some(inside) = text.trim_start().strip_prefix('(') else { return false };
    let word = inside.split_whitespace().next().unwrap_or("");
    let is_operator =
        WORDS.iter().any(|(known, _)| *known == word) || QUANTIFIERS.iter().any(|(known, _)| *known == word);
    if !is_operator {
        return false;
    }
    // No GCL starts with a comparison, and most claims do: that spares them a parse.
    if word.chars().all(|c| "<=>".contains(c)) || sexp::parse_expression(text).is_ok() {
        return true;
    }
    !matches!(word, "-" | "#") && notation::parse_expression(text).is_err()
}

/// GCL would read these keywords as the names of functions.
fn has_local_names(text: &str) -> bool {
    let has =
        |keyword| text.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).any(|word| word == keyword);
    has("let") && has("in") || has("where") && text.contains('=')
}

impl Dialect for Plain {
    fn recognises(&self, text: &str) -> bool {
        match self.syntax {
            Syntax::Sexp => starts_with_an_ir_operator(text),
            Syntax::Gcl => {
                !starts_with_an_ir_operator(text) && !has_local_names(text) && self.parse(text).is_ok()
            }
        }
    }

    /// Whether it has only GCL's tokens.
    fn may_be_a_slip(&self, text: &str) -> bool {
        let is_foreign =
            |word: &str| ["let", "fn", "case", "fa", "ex", "the", "where", "skip"].contains(&word);
        let is_plain =
            |c: char| c.is_alphanumeric() || c.is_whitespace() || "_'()+-*/%^=<>≠≤≥¬∧∨⇒≡↑↓".contains(c);
        text.chars().all(is_plain)
            && !text.split(|c: char| !c.is_alphanumeric()).any(is_foreign)
            && !text.contains("++")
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

    fn is_internal(&self, _: &Term) -> bool {
        false
    }

    /// S-expressions get no operator that SMT-LIB lacks, and no name that is declared gets another meaning.
    fn operators(&self) -> Operators {
        let vocabulary = &self.context.vocabulary;
        let is_declared =
            |name| vocabulary.names.contains_key(name) || vocabulary.definitions.functions.contains_key(name);
        if self.syntax == Syntax::Gcl && !["even", "odd"].into_iter().any(is_declared) {
            Operators::All
        } else {
            Operators::Basic
        }
    }

    fn faults_anew(&self, original: &Term, result: &Term, assumptions: &[Term]) -> bool {
        self.context.faults_anew(original, result, assumptions)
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
        match self.syntax {
            Syntax::Gcl => Some(Target::Gcl),
            Syntax::Sexp => Some(Target::Sexp),
        }
    }

    fn print(&self, term: &Term) -> String {
        match self.syntax {
            Syntax::Gcl => self.context.print(term),
            Syntax::Sexp => term.to_string(),
        }
    }
}
