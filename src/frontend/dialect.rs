//! The notations in which expressions come and go.

#[path = "../lang/calc/dialect.rs"]
pub(crate) mod calc;
#[path = "../lang/metaslang/dialect.rs"]
pub(crate) mod metaslang;
#[path = "../lang/gcl/dialect.rs"]
mod plain;
#[path = "../lang/arcangel/dialect.rs"]
mod refinements;
#[path = "../cli/translation.rs"]
mod translation;

use super::answer::Answer;
use super::options::{Language, Options, Target};
use crate::lang::program::Context;
use crate::laws::Laws;
use crate::notation::functional::{Imports, is_local, names_a_local};
use crate::prove::{Verdict, prove};
use crate::solver::Theory;
use crate::source::Source;
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Definitions, Map, Name, Op, Term};
use calc::Calculational;
use metaslang::Metaslang;
use plain::Plain;
use refinements::Refinements;
use std::sync::{Arc, OnceLock};
use translation::Readback;
pub(crate) use translation::translated;

/// An expression with its hypotheses, in the IR.
pub(crate) struct Reading {
    pub term: Term,
    pub assumptions: Vec<Term>,
    pub definitions: Arc<Definitions>,
    pub warnings: Vec<String>,
}

impl Reading {
    /// The expression comes first among the terms.
    fn of(mut terms: Vec<Term>, definitions: Definitions) -> Reading {
        Reading {
            term: terms.remove(0),
            assumptions: terms,
            definitions: Arc::new(definitions),
            warnings: Vec::new(),
        }
    }
}

/// A notation, with the declarations of `--defs` in scope.
pub(crate) trait Dialect: Sync + Send {
    /// Whether a text of unknown notation should be read by this dialect. Dialects are asked in turn.
    fn recognises(&self, text: &str) -> bool;

    /// The error is a whole message. A claim must be Boolean.
    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String>;

    fn print(&self, term: &Term) -> String;

    /// Whether expressions run left to right and may fault, so that a result must have the same faults.
    fn is_sequential(&self) -> bool {
        false
    }

    /// The choice of `--to` that asks for this notation.
    fn notation(&self) -> Option<Target> {
        None
    }

    /// Whether a definition comes with this notation, so that others do not have it.
    fn is_library_name(&self, _name: &str) -> bool {
        false
    }

    /// Whether a term belongs inside definitions, and should not come out of them into a result.
    fn is_internal(&self, term: &Term) -> bool {
        is_local(term)
    }

    fn simplify(&self, theory: &Theory, term: &Term, assumptions: &[Term]) -> Equation {
        let shows_internals = |term: &Term| term.any(&mut |part| self.is_internal(part));
        let mut equation = crate::engine::simplify(theory, term, assumptions);
        if shows_internals(&equation.to) {
            let mut closed = theory.definitions.clone();
            closed.functions.retain(|_, definition| !shows_internals(&definition.value));
            equation =
                crate::engine::simplify(&Theory::new(theory.laws, &closed, theory.cutoff), term, assumptions);
        }
        if names_a_local(&equation.to) {
            return Equation::reflexive(term);
        }
        if self.is_sequential() {
            crate::backend::plan::with_same_faults(theory, assumptions, equation)
        } else {
            equation
        }
    }

    fn prove(&self, theory: &Theory, hypotheses: &[Term], claim: &Term) -> Verdict {
        match prove(theory, hypotheses, claim) {
            Verdict::Refuted(found) if self.is_sequential() => Verdict::Refuted(
                crate::backend::plan::runnable_counterexample(theory, hypotheses, claim, found),
            ),
            verdict => verdict,
        }
    }

    /// The text of a result, for the place where the expression of `source` stood.
    fn print_result(&self, term: &Term, _source: &Source, _hypotheses: &[Source]) -> String {
        self.print(term)
    }

    /// The term of a result's text, read where the expression of `source` stood, whose term is `original`.
    fn read_back(
        &self,
        text: &str,
        source: &Source,
        _original: &Term,
        hypotheses: &[Source],
    ) -> Option<Term> {
        self.read_as_branch(text, source, hypotheses)
            .or_else(|| Some(self.read(&Source::new("result", text), hypotheses, false).ok()?.term))
    }

    /// Reads the text and `source` as the branches of one conditional, which gives their names the same sorts.
    fn read_as_branch(&self, text: &str, source: &Source, hypotheses: &[Source]) -> Option<Term> {
        let both = format!("if {CHOICE} then (\n{text}\n) else (\n{}\n)", source.text);
        let reading = self.read(&Source::new("result", &both), hypotheses, false).ok()?;
        let is_choice = |term: &Term| term.as_var().is_some_and(|name| &**name == CHOICE);
        match (reading.term.op(), reading.term.args()) {
            (Op::Ite, [choice, result, _]) if is_choice(choice) => Some(result.clone()),
            _ => None,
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

/// A name that no user is likely to have.
const CHOICE: &str = "resultOrOriginal";

/// The simplest form of a reading, and a text of it that means the checked term when it is read again in the place
/// of `source`. Where the printed text does not, the result is the expression as it was written.
pub(crate) fn simplified(
    dialect: &dyn Dialect,
    theory: &Theory,
    reading: &Reading,
    source: &Source,
    hypotheses: &[Source],
) -> (Equation, String) {
    let equation = dialect.simplify(theory, &reading.term, &reading.assumptions);
    // Only the source has the definitions of its local functions.
    if !names_a_local(&equation.to) {
        let text = dialect.print_result(&equation.to, source, hypotheses);
        let read = || dialect.read_back(&text, source, &reading.term, hypotheses);
        if text == source.text.trim()
            || read().is_some_and(|read| are_equal(theory, reading, &read, &equation.to))
        {
            return (equation, text);
        }
    }
    (Equation::reflexive(&reading.term), source.text.trim().into())
}

/// A notation may reach the same value by other operators, so the two need only be proved equal.
fn are_equal(theory: &Theory, reading: &Reading, read: &Term, printed: &Term) -> bool {
    // What has no name in the notation is read as a new variable, which a branch that is never taken may hide.
    if !read.variables().iter().all(|variable| printed.mentions(variable)) {
        return false;
    }
    if read.reads_as(printed) {
        return true;
    }
    // A second reading numbers its local functions and its instances afresh, so a name may mean another here.
    let mut is_renumbered = |part: &Term| match part.op() {
        Op::Defined(name) if let Some(known) = reading.definitions.functions.get(name) => {
            is_local(part) || !known.value.sort().accepts(part.sort(), &mut Vec::new())
        }
        _ => false,
    };
    if read.any(&mut is_renumbered) {
        return false;
    }
    let is_alike = read.sort().includes(printed.sort()) || printed.sort().includes(read.sort());
    is_alike && matches!(prove(theory, &reading.assumptions, &read.equals(printed)), Verdict::Proved(_))
}

/// The dialects that the options allow.
pub(crate) struct Dialects {
    inputs: Vec<Box<dyn Dialect>>,
    options: Options,
    /// The notation of `--to`, with the same declarations in scope. It is loaded when a result is first read back.
    output: OnceLock<Option<Box<dyn Dialect>>>,
    pub laws: Laws,
}

impl Dialects {
    pub fn new(options: &Options, language: Option<Language>) -> Result<Dialects, String> {
        let (inputs, laws) = Dialects::load(options, language)?;
        Ok(Dialects { inputs, options: options.clone(), output: OnceLock::new(), laws })
    }

    fn load(options: &Options, language: Option<Language>) -> Result<(Vec<Box<dyn Dialect>>, Laws), String> {
        if language.map_or(Calculational::is_implied_by(options), |language| language == Language::Calc) {
            let (laws, imports, own) = surroundings(options, Language::Calc)?;
            return Ok((vec![Box::new(Calculational::new(imports, own, options)?)], laws));
        }
        if language == Some(Language::Metaslang) {
            let (laws, imports, own) = surroundings(options, Language::Metaslang)?;
            let inputs = vec![Box::new(Metaslang::new(imports, own, options)?) as Box<dyn Dialect>];
            return Ok((inputs, laws));
        }
        let mut context = context(options)?;
        let known = context.vocabulary.definitions.functions.len();
        let laws = super::laws::in_force(options, context.vocabulary)?;
        let functions = laws.vocabulary.definitions.functions.clone();
        let imports = Imports::new(
            defined_after(known, &laws),
            Vec::new(),
            &Definitions { functions, ..Definitions::default() },
        );
        context.vocabulary = laws.vocabulary.clone();
        let context = Arc::new(context);
        let refinements =
            Box::new(Refinements { context: (*context).clone(), is_chosen: language.is_some() });
        let plain = |is_sexp| -> Box<dyn Dialect> { Box::new(Plain::new(is_sexp, context.clone())) };
        let inputs = match language {
            None if Metaslang::is_implied_by(options) => {
                vec![Box::new(Metaslang::new(imports, options.defs.as_deref(), options)?), plain(false)]
            }
            None if options.defs.is_none() => {
                vec![
                    plain(false),
                    plain(true),
                    refinements,
                    Box::new(Calculational::new(imports.clone(), None, options)?),
                    Box::new(Metaslang::new(imports, None, options)?),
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
        Ok((inputs, laws))
    }

    pub fn of(&self, text: &str) -> &dyn Dialect {
        // The other notations parse many a slip in GCL, only to find fault with it in their own terms.
        let is_meant = |place: usize, dialect: &dyn Dialect| {
            place <= 1
                || !has_only_gcl_tokens(text)
                || dialect.read(&Source::new("", text), &[], false).is_ok()
        };
        let mut candidates = self.inputs.iter().enumerate().filter(|_| self.inputs.len() > 1);
        let recognised = candidates
            .find(|(place, own)| own.recognises(text) && is_meant(*place, &***own))
            .map(|(_, own)| own);
        &**recognised.unwrap_or(&self.inputs[0])
    }

    /// The term in the notation of `--to`, or else in the one it came in. The error says what that lacks.
    pub fn print(
        &self,
        term: &Term,
        input: &dyn Dialect,
        definitions: &Definitions,
    ) -> Result<String, String> {
        match self.options.to {
            Some(target) => translated(term, input, definitions, target),
            None => Ok(input.print(term)),
        }
    }

    /// Like [`Dialects::print`], for a result: its text must not mean something else in the notation of `--to`.
    pub fn print_result(&self, term: &Term, input: &dyn Dialect, theory: &Theory) -> Result<String, String> {
        let text = self.print(term, input, theory.definitions)?;
        let language = match self.options.to.filter(|target| input.notation() != Some(*target)) {
            Some(Target::Gcl) => Language::Gcl,
            Some(Target::Calc) => Language::Calc,
            Some(Target::Metaslang) => Language::Metaslang,
            _ => return Ok(text),
        };
        let load = || {
            // The warnings about the same files have been given already.
            let quiet = Options { warner: None, data: Vec::new(), ..self.options.clone() };
            Dialects::load(&quiet, Some(language)).ok()?.0.into_iter().next()
        };
        let Some(output) = self.output.get_or_init(load) else { return Ok(text) };
        let readback = |text: &str| translation::read_back(term, text, &**output, theory);
        let first = readback(&text);
        if first == Readback::Same {
            return Ok(text);
        }
        // The user may have taken the name of a standard function.
        let respelled = self.print(&term.without_standard_functions(&|_| true), input, theory.definitions);
        match (respelled, first) {
            (Ok(respelled), _) if readback(&respelled) == Readback::Same => Ok(respelled),
            (_, Readback::Different(part)) => Err(format!(
                "`{}` would mean something else in that notation; --to sexp can print any result",
                input.print(&part)
            )),
            _ => Ok(text),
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

/// The laws, what a functional language takes from them and from other languages, and the file of `--defs`
/// if that is in the language itself.
fn surroundings(options: &Options, language: Language) -> Result<(Laws, Imports, Option<&str>), String> {
    let own =
        options.defs.as_deref().filter(|file| Language::by_extension(file).unwrap_or(language) == language);
    let Context { vocabulary, assumptions, .. } =
        if own.is_some() { Context::default() } else { context(options)? };
    let (mut names, known) = (vocabulary.names.clone(), vocabulary.definitions.functions.len());
    let laws = super::laws::in_force(options, vocabulary)?;
    names.extend(defined_after(known, &laws));
    let imports = Imports::new(names, assumptions, &laws.vocabulary.definitions);
    Ok((laws, imports, own))
}

/// The definitions of the law files, which follow the `known` ones.
fn defined_after(known: usize, laws: &Laws) -> Map<Name, Term> {
    let functions = laws.vocabulary.definitions.functions.iter().skip(known);
    let named = functions.map(|(name, definition)| {
        (name.clone(), Term::with_sort(Op::Defined(name.clone()), [], definition.value.sort().clone()))
    });
    named.collect()
}

fn has_only_gcl_tokens(text: &str) -> bool {
    let is_foreign = |word: &str| ["let", "fn", "case", "fa", "ex", "the", "where", "skip"].contains(&word);
    let is_plain =
        |c: char| c.is_alphanumeric() || c.is_whitespace() || "_'()+-*/%^=<>≠≤≥¬∧∨⇒≡↑↓".contains(c);
    text.chars().all(is_plain)
        && !text.split(|c: char| !c.is_alphanumeric()).any(is_foreign)
        && !text.contains("++")
}
