//! The notations in which expressions come and go.

use super::arguments::Target;
use super::calc::{self, Calculational};
use super::expression::Answer;
use super::metaslang::Metaslang;
use super::refinements::Refinements;
use super::{Language, Options};
use crate::kernel::Equation;
use crate::lang::program::Context;
use crate::laws::Laws;
use crate::notation::{self, Elaborator, Expr, Style, Vocabulary, sexp};
use crate::solver::Theory;
use crate::source::{Diagnostic, Source};
use crate::term::{Definitions, QUANTIFIERS, Sort, Term, WORDS};
use std::sync::Arc;

/// An expression with its hypotheses, in the IR.
pub(crate) struct Reading {
    pub term: Term,
    pub assumptions: Vec<Term>,
    pub definitions: Arc<Definitions>,
    pub warnings: Vec<String>,
}

/// A notation, with the declarations of `--defs` in scope.
pub(crate) trait Dialect: Sync + Send {
    /// Whether a text of unknown notation should be read by this dialect. Dialects are asked in turn.
    fn recognises(&self, text: &str) -> bool;

    /// The error is a whole message. A claim must be Boolean.
    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String>;

    fn print(&self, term: &Term) -> String;

    /// Whether expressions run left to right and may fault, so that a result must not fault anew.
    fn is_sequential(&self) -> bool {
        false
    }

    fn simplify(&self, theory: &Theory, term: &Term, assumptions: &[Term]) -> Equation {
        let equation = crate::engine::simplify(theory, term, assumptions);
        if self.is_sequential() {
            crate::plan::without_new_faults(theory, assumptions, equation)
        } else {
            equation
        }
    }

    /// The simplest form of a text that is a program and no expression.
    fn simplify_program(&self, _source: &Source, _options: &Options) -> Option<Result<Answer, String>> {
        None
    }

    /// Evaluates an expression, if this notation is a programming language with its own way to.
    fn run(&self, _source: &Source, _laws: &Laws, _options: &Options) -> Option<Result<Answer, String>> {
        None
    }
}

/// The dialects that the options allow.
pub(crate) struct Dialects {
    inputs: Vec<Box<dyn Dialect>>,
    target: Option<Target>,
    pub laws: Laws,
}

impl Dialects {
    pub fn new(options: &Options, language: Option<Language>) -> Result<Dialects, String> {
        if language.map_or(Calculational::is_implied_by(options), |language| language == Language::Calc) {
            let laws = super::laws::in_force(options, Vocabulary::default())?;
            return Ok(Dialects {
                inputs: vec![Box::new(Calculational::new(options)?)],
                target: options.to,
                laws,
            });
        }
        let mut context =
            if language == Some(Language::Metaslang) { Context::default() } else { context(options)? };
        let laws = super::laws::in_force(options, context.vocabulary)?;
        context.vocabulary = laws.vocabulary.clone();
        let context = Arc::new(context);
        let refinements =
            Box::new(Refinements { context: (*context).clone(), is_chosen: language.is_some() });
        let plain = |is_sexp| -> Box<dyn Dialect> {
            let definitions = Arc::new(context.vocabulary.definitions.clone());
            Box::new(Plain { is_sexp, context: context.clone(), definitions })
        };
        let inputs = match language {
            None if Metaslang::is_implied_by(options) => {
                vec![Box::new(Metaslang::new(options)?), plain(false)]
            }
            Some(Language::Metaslang) => vec![Box::new(Metaslang::new(options)?) as Box<dyn Dialect>],
            None if options.defs.is_none() => {
                vec![
                    plain(false),
                    plain(true),
                    refinements,
                    Box::new(Calculational::plain()),
                    Box::new(Metaslang::default()),
                ]
            }
            None => vec![plain(false), plain(true), refinements],
            Some(Language::Gcl) => vec![plain(false)],
            Some(Language::Arcangel) => vec![refinements, plain(false)],
            Some(Language::Sexp) => vec![plain(true)],
            Some(other) => {
                return Err(format!("error: {} files hold no such expressions", other.extension()));
            }
        };
        Ok(Dialects { inputs, target: options.to, laws })
    }

    pub fn of(&self, text: &str) -> &dyn Dialect {
        // The other notations parse many a slip in GCL, only to find fault with it in their own terms.
        let is_meant = |place: usize, dialect: &dyn Dialect| {
            place < 2
                || !has_only_gcl_tokens(text)
                || dialect.read(&Source::new("", text), &[], false).is_ok()
        };
        let mut candidates = self.inputs.iter().enumerate().filter(|_| self.inputs.len() > 1);
        let recognised = candidates
            .find(|(place, own)| own.recognises(text) && is_meant(*place, &***own))
            .map(|(_, own)| own);
        &**recognised.unwrap_or(&self.inputs[0])
    }

    /// The term in the notation of `--to`, or else in the one it came in.
    pub fn print(&self, term: &Term, input: &dyn Dialect) -> String {
        match self.target {
            None => input.print(term),
            Some(Target::Gcl) => notation::print(term, Style::Text),
            Some(Target::Latex) => notation::print(term, Style::Latex),
            Some(Target::Calc) => crate::lang::calc::Printer::default().term(term),
            Some(Target::Metaslang) => Metaslang::default().print(term),
            Some(Target::Sexp | Target::Smt2) => term.to_string(),
        }
    }
}

/// What `--defs` declares.
pub(super) fn context(options: &Options) -> Result<Context, String> {
    let Some(file) = &options.defs else { return Ok(Context::default()) };
    let language = Language::by_extension(file).map_or_else(|| options.required_language(file), Ok)?;
    match language {
        Language::Calc => Ok(Context { vocabulary: calc::vocabulary(file, options)?, ..Context::default() }),
        Language::Metaslang => super::metaslang::context(file),
        Language::Gcl => Ok(super::gcl::load(file, options)?.1.context),
        Language::Arcangel => super::arcangel::context(file, options),
        _ => Err(format!("error: {} files hold no definitions", language.extension())),
    }
}

/// GCL's expressions, or the IR's own text.
struct Plain {
    is_sexp: bool,
    context: Arc<Context>,
    definitions: Arc<Definitions>,
}

impl Plain {
    fn parse(&self, text: &str) -> Result<(Expr, Vec<Diagnostic>), Diagnostic> {
        match self.is_sexp {
            true => sexp::parse_expression(text).map(|expr| (expr, Vec::new())),
            false => notation::parse_expression(text),
        }
    }
}

fn has_only_gcl_tokens(text: &str) -> bool {
    let is_foreign = |word: &str| ["let", "fn", "case", "fa", "ex", "the", "where", "skip"].contains(&word);
    let is_plain =
        |c: char| c.is_alphanumeric() || c.is_whitespace() || "_'()+-*/%^=<>≠≤≥¬∧∨⇒≡↑↓".contains(c);
    text.chars().all(is_plain)
        && !text.split(|c: char| !c.is_alphanumeric()).any(is_foreign)
        && !text.contains("++")
}

/// `(and p q)` and `(- a b)` are well-formed GCL too, but nobody means them so.
fn starts_with_an_ir_operator(text: &str) -> bool {
    let Some(inside) = text.trim_start().strip_prefix('(') else { return false };
    let word = inside.split_whitespace().next().unwrap_or("");
    let is_operator =
        WORDS.iter().any(|(known, _)| *known == word) || QUANTIFIERS.iter().any(|(known, _)| *known == word);
    let is_gcl = || notation::parse_expression(text).is_ok();
    is_operator && (sexp::parse_expression(text).is_ok() || !is_gcl() && !matches!(word, "-" | "#"))
}

impl Dialect for Plain {
    fn recognises(&self, text: &str) -> bool {
        starts_with_an_ir_operator(text) == self.is_sexp && (self.is_sexp || self.parse(text).is_ok())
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
        let mut terms = drafts.iter().map(|draft| elaborator.finish(draft));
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
        crate::engine::simplify(theory, term, assumptions)
    }

    fn print(&self, term: &Term) -> String {
        if self.is_sexp { term.to_string() } else { self.context.print(term) }
    }
}
