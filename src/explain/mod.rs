//! Proofs and values as a textbook would print them.

mod proofs;
mod render;
mod steps;
mod values;

pub(crate) use values::value_text;

use crate::engine::Presenter;
use crate::kernel::{Equation, Proof};
use crate::term::Term;

/// Part of a sentence or hint.
#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Words(String),
    Formula(Term),
}

type Phrase = Vec<Piece>;

fn words(text: impl Into<String>) -> Piece {
    Piece::Words(text.into())
}

fn joined(phrases: impl IntoIterator<Item = Phrase>, separator: &str) -> Phrase {
    phrases.into_iter().reduce(|all, next| [all, vec![words(separator)], next].concat()).unwrap_or_default()
}

enum Line {
    Expression(Term),
    /// A relation and the reason for it.
    Hint(&'static str, Phrase),
    Sentence(Phrase),
}

pub(crate) struct Explanation {
    /// Each with its depth of indentation.
    lines: Vec<(usize, Line)>,
    depth: usize,
    presenter: Presenter,
    /// The normal conjuncts of the induction hypotheses in force.
    inductive: Vec<Term>,
}

impl Explanation {
    fn new<'t>(written: impl IntoIterator<Item = &'t Term>) -> Explanation {
        Explanation {
            lines: Vec::new(),
            depth: 0,
            presenter: Presenter::faithful_to(written),
            inductive: Vec::new(),
        }
    }

    pub fn of_equation(equation: &Equation, hypotheses: &[Term]) -> Explanation {
        let mut explanation = Explanation::new([&equation.from, &equation.to].into_iter().chain(hypotheses));
        let steps = explanation.steps(equation);
        explanation.calculation(&equation.from, steps, &equation.to);
        explanation
    }

    pub fn of_proof(proof: &Proof, hypotheses: &[Term]) -> Explanation {
        let mut explanation = Explanation::new([&proof.claim].into_iter().chain(hypotheses));
        explanation.proof(proof);
        explanation
    }

    fn push(&mut self, line: Line) {
        self.lines.push((self.depth, line));
    }
}
