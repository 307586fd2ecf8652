//! The notations in which expressions come and go.

pub(crate) mod calc;
pub(crate) mod metaslang;
mod plain;
mod refinements;

use super::answer::Answer;
use super::options::{Language, Options, Target};
use crate::kernel::Equation;
use crate::lang::program::Context;
use crate::laws::Laws;
use crate::notation;
use crate::notation::{Style, Vocabulary};
use crate::solver::Theory;
use crate::source::Source;
use crate::term::{Definitions, Term};
use calc::Calculational;
use metaslang::Metaslang;
use plain::Plain;
use refinements::Refinements;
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
        let plain = |is_sexp| -> Box<dyn Dialect> { Box::new(Plain::new(is_sexp, context.clone())) };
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
pub(crate) fn context(options: &Options) -> Result<Context, String> {
    let Some(file) = &options.defs else { return Ok(Context::default()) };
    let language = Language::by_extension(file).map_or_else(|| options.required_language(file), Ok)?;
    match language {
        Language::Calc => {
            Ok(Context { vocabulary: super::dialect::calc::vocabulary(file, options)?, ..Context::default() })
        }
        Language::Metaslang => super::dialect::metaslang::context(file),
        Language::Gcl => Ok(super::programs::load(file, options)?.1.context),
        Language::Arcangel => super::scripts::context(file, options),
        _ => Err(format!("error: {} files hold no definitions", language.extension())),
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
