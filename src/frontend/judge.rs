//! Putting the obligations of a file to the prover.

use super::answer::explained;
use super::options::Options;
use super::records::Records;
use super::verdict::{PrintedVerdict, Question, State};
use crate::engine::Operators;
use crate::laws::Laws;
use crate::notation::Vocabulary;
use crate::proofs::explain::Explanation;
use crate::prove::{self, Counterexample, Theory, Verdict};
use crate::trusted::eval::{Assignment, Fuel, Value, evaluate};
use crate::trusted::term::Term;
use std::time::Instant;

/// The engine and the prover, with the laws in force and the definitions of one file.
pub(crate) struct Judge<'a> {
    pub options: &'a Options,
    laws: Laws,
}

impl<'a> Judge<'a> {
    /// `vocabulary` must hold all the definitions of the file.
    pub fn new(vocabulary: &Vocabulary, options: &'a Options) -> Result<Judge<'a>, String> {
        Ok(Judge { options, laws: super::laws::in_force(vocabulary.clone(), options)? })
    }

    fn theory(&self) -> Theory<'_> {
        let limits = &self.options.limits;
        limits.theory(&self.laws, &self.laws.vocabulary.definitions, limits.deadline())
    }

    pub fn simplest(&self, hypotheses: &[Term], term: &Term) -> Term {
        crate::engine::simplify(&self.theory(), term, hypotheses, Operators::Basic).to
    }

    /// The calculation that leads to [`Judge::simplest`].
    pub fn simplification(
        &self,
        hypotheses: &[Term],
        term: &Term,
        print: &dyn Fn(&Term) -> String,
    ) -> String {
        let equation = crate::engine::simplify(&self.theory(), term, hypotheses, Operators::Basic);
        explained(self.options, print, || Explanation::of_equation(&equation, hypotheses))
    }

    pub fn is_provable(&self, hypotheses: &[Term], goal: &Term) -> bool {
        prove::prove(&self.theory(), hypotheses, goal).is_proved()
    }

    /// Whether a brief search finds that these cannot all hold.
    pub fn are_contradictory(&self, hypotheses: &[Term]) -> bool {
        prove::are_contradictory(&self.theory(), hypotheses)
    }

    pub fn decide(
        &self,
        hypotheses: &[Term],
        goal: &Term,
        print: &dyn Fn(&Term) -> String,
        print_state: &dyn Fn(&Assignment) -> State,
        records: &Records,
    ) -> PrintedVerdict {
        let question = Question {
            text: &|| print(goal),
            asked_at: Instant::now(),
            wants_calculation: self.options.output.explain || records.has_page(),
            print,
            print_state: &|values| print_state(&by_name(values)),
        };
        let verdict = prove::prove(&self.theory(), hypotheses, goal);
        let mut printed = PrintedVerdict::new(&verdict, &question, self.options, records);
        if let Verdict::Refuted { values, .. } = &verdict {
            printed.culprit = self.false_conjunct(goal, &by_name(values)).as_ref().map(print);
        }
        printed
    }

    fn false_conjunct(&self, goal: &Term, state: &Assignment) -> Option<Term> {
        let conjuncts = goal.conjuncts();
        if conjuncts.len() < 2 {
            return None;
        }
        let definitions = &self.laws.vocabulary.definitions;
        let value = |conjunct: &Term| evaluate(conjunct, definitions, state, Fuel::steps(100_000));
        conjuncts.into_iter().find(|conjunct| value(conjunct) == Ok(Value::Bool(false)))
    }

    /// An obligation for `--to smt2`. `item` describes it as `--json` would, and `title` in words.
    pub fn script(
        &self,
        hypotheses: &[Term],
        goal: &Term,
        title: &str,
        mut item: serde_json::Value,
    ) -> String {
        let script = crate::backend::smt::script(&self.theory(), hypotheses, goal);
        if self.options.output.json {
            item["claim"] = script.into();
            item.to_string()
        } else {
            format!("; {title}\n{script}\n(reset)")
        }
    }
}

fn by_name(values: &Counterexample) -> Assignment {
    let mut state = Assignment::default();
    for (variable, value) in values {
        if let Some(name) = variable.as_var() {
            state.insert(name.clone(), value.clone());
        }
    }
    state
}
