//! The notations in which expressions come and go.

use super::answer::Answer;
use super::options::{Options, Target};
use super::running::Evaluation;
use crate::engine::Operators;
use crate::notation::Vocabulary;
use crate::notation::functional::{Imports, is_local};
use crate::prove::Theory;
use crate::source::Source;
use crate::trusted::term::{Definitions, Op, Term};
use std::any::Any;
use std::sync::Arc;

/// A name that no user is likely to have.
const CHOICE: &str = "resultOrOriginal";

/// An expression with its hypotheses, in the IR.
pub(crate) struct Reading {
    pub term: Term,
    pub assumptions: Vec<Term>,
    pub definitions: Arc<Definitions>,
    pub warnings: Vec<String>,
}

impl Reading {
    /// The expression comes first among the terms.
    pub fn of(mut terms: Vec<Term>, definitions: Definitions) -> Reading {
        let term = terms.remove(0);
        Reading { term, assumptions: terms, definitions: Arc::new(definitions), warnings: Vec::new() }
    }
}

/// What a file of `--defs` declares.
#[derive(Default)]
pub(crate) struct Declarations {
    pub vocabulary: Vocabulary,
    pub assumptions: Vec<Term>,
    /// What only the file's language and its kin understand, such as the bounds of arrays.
    pub details: Option<Box<dyn Any>>,
}

/// What is in scope for the expressions of a dialect.
pub(crate) struct Surroundings<'a> {
    /// Those of `--defs`, with the definitions of the law files.
    pub declarations: &'a Declarations,
    /// What a language with [`Imports`](super::Feature::Imports) takes from the law files and from others.
    pub imports: &'a Imports,
    /// The file of `--defs`, if such a language is to read it by itself.
    pub file: Option<&'a str>,
    /// Whether the user asked for this language.
    pub is_chosen: bool,
}

/// A notation, with the declarations of `--defs` in scope.
pub(crate) trait Dialect: Sync + Send {
    /// Whether a text of unknown notation should be read by this dialect. Dialects are asked in turn.
    fn recognises(&self, text: &str) -> bool;

    /// Whether a text that this dialect does not recognise is more likely a slip in it than meant for another.
    fn may_be_a_slip(&self, _text: &str) -> bool {
        false
    }

    /// The error is a whole message. A claim must be Boolean.
    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String>;

    fn print(&self, term: &Term) -> String;

    /// The choice of `--to` that asks for this notation.
    fn notation(&self) -> Option<Target> {
        None
    }

    /// Whether expressions run left to right and may fault, so that a result must have the same faults.
    fn is_sequential(&self) -> bool {
        false
    }

    /// Whether a closed claim with a quantifier is a program to run, rather than something to prove.
    fn runs_quantifiers(&self) -> bool {
        false
    }

    /// Whether a definition comes with this notation, so that others do not have it.
    fn is_library_name(&self, _name: &str) -> bool {
        false
    }

    /// Whether a term belongs inside definitions, and should not come out of them into a result.
    fn is_internal(&self, term: &Term) -> bool {
        is_local(term)
    }

    /// Which operators a result may have though its input has none of them.
    fn operators(&self) -> Operators {
        Operators::Basic
    }

    /// Whether running the result may fault where running the original does not.
    fn faults_anew(&self, _original: &Term, _result: &Term, _assumptions: &[Term]) -> bool {
        false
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
        if let Some(term) = self.read_as_branch(text, source, hypotheses) {
            return Some(term);
        }
        Some(self.read(&Source::new("result", text), hypotheses, false).ok()?.term)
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

    /// Whether a result's text prints and faults just as `source` does, if running a text does more than its term.
    fn keeps_effects(&self, _: &Theory, _text: &str, _source: &Source, _hypotheses: &[Source]) -> bool {
        true
    }

    /// The simplest form of a text that is a program and no expression.
    fn simplify_program(&self, _source: &Source, _options: &Options) -> Option<Result<Answer, String>> {
        None
    }

    /// Evaluates an expression, if this notation is a programming language with its own way to.
    fn run(&self, _evaluation: &Evaluation) -> Option<Result<Answer, String>> {
        None
    }
}
