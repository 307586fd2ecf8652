//! Proofs and values as a textbook would print them.

mod arguments;
mod hints;
mod proofs;
mod render;
mod steps;
mod values;

pub(crate) use values::value_text;

use crate::engine::Presenter;
use crate::prove::Proved;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Proof};
use crate::trusted::term::{Spelling, Term};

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

fn names(variables: &[Term]) -> Phrase {
    joined(variables.iter().map(|variable| vec![Piece::Formula(variable.clone())]), ", ")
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
    /// The normal conjuncts of what the reader has been told to assume.
    assumed: Vec<Term>,
    /// Those of the induction hypotheses in force.
    inductive: Vec<Term>,
    /// How many lemmas have been given a number.
    numbered: usize,
}

impl Explanation {
    fn new(written: &[&Term], hypotheses: &[Term]) -> Explanation {
        let presenter = Presenter::faithful_to(written.iter().copied().chain(hypotheses));
        let mut explanation = Explanation {
            lines: Vec::new(),
            depth: 0,
            presenter,
            assumed: Vec::new(),
            inductive: Vec::new(),
            numbered: 0,
        };
        for hypothesis in hypotheses {
            explanation.assume(hypothesis);
        }
        explanation
    }

    pub fn of_equation(equation: &Equation, hypotheses: &[Term]) -> Explanation {
        let mut explanation = Explanation::new(&[&equation.from, &equation.to], hypotheses);
        let steps = explanation.steps(equation);
        explanation.calculation(&equation.from, steps, &equation.to);
        explanation
    }

    pub fn of_proved(proved: &Proved) -> Explanation {
        Explanation::of_proof(proved.theorem.proof(), &proved.hypotheses).spelt(&proved.spelling)
    }

    pub(super) fn spelt(mut self, spelling: &Spelling) -> Explanation {
        let mut speller = spelling.speller();
        // The variables get their names first, so that a dummy can have that of the variable which stands for it.
        for variable in self.formulas().into_iter().flat_map(|formula| formula.variables()) {
            speller.term(&variable);
        }
        for formula in self.formulas() {
            *formula = speller.term(formula);
        }
        self
    }

    fn formulas(&mut self) -> Vec<&mut Term> {
        let mut formulas = Vec::new();
        for (_, line) in &mut self.lines {
            match line {
                Line::Expression(term) => formulas.push(term),
                Line::Hint(_, phrase) | Line::Sentence(phrase) => {
                    for piece in phrase {
                        if let Piece::Formula(term) = piece {
                            formulas.push(term);
                        }
                    }
                }
            }
        }
        formulas
    }

    pub(super) fn of_proof(proof: &Proof, hypotheses: &[Term]) -> Explanation {
        let mut explanation = Explanation::new(&[&proof.claim], hypotheses);
        explanation.proof(proof);
        explanation
    }

    fn assume(&mut self, fact: &Term) {
        self.assumed.extend(normalise(fact).conjuncts());
    }

    fn push(&mut self, line: Line) {
        self.lines.push((self.depth, line));
    }
}
