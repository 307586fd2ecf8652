//! Putting the obligations of programs to the prover.

use super::answer::{Status, explained};
use super::options::Options;
use super::programs::print_term;
use crate::lang::program::{Change, Context, Reasoner, name_of};
use crate::laws::Laws;
use crate::proofs::explain::Explanation;
use crate::prove;
use crate::solver::Theory;
use crate::source::{Source, Span};
use crate::trusted::eval;
use crate::trusted::eval::{Fuel, evaluate};
use crate::trusted::term::{Name, Term};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

pub(crate) struct Judge<'a> {
    options: &'a Options,
    laws: Laws,
    /// The user's laws that proofs have leant on.
    used: Mutex<BTreeSet<Name>>,
    /// Kept only for `--explain`.
    changes: Mutex<Vec<(Span, Change)>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// With its calculation, if that was asked for.
    Proved(Option<String>),
    Refuted(Vec<(Name, String)>),
    /// What is left to prove, and the limit that was met.
    Unknown(String, &'static str),
}

pub(crate) struct Verdict {
    pub finding: Finding,
    /// If a conjunction is refuted, its first conjunct that is false in the counterexample.
    pub culprit: Option<String>,
    milliseconds: f64,
}

impl<'a> Judge<'a> {
    /// `context` must hold all the definitions of the program.
    pub fn new(options: &'a Options, context: &Context) -> Result<Judge<'a>, String> {
        let laws = super::laws::in_force(options, context.vocabulary.clone())?;
        Ok(Judge { options, laws, used: Mutex::default(), changes: Mutex::default() })
    }

    /// Like [`tally`], with the user's laws that the proofs since the last summary rest on.
    pub fn summary(&self, statuses: &[Status]) -> String {
        summary(statuses, std::mem::take(&mut *self.used.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    fn theory(&self) -> Theory<'_> {
        Theory::new(&self.laws, &self.laws.vocabulary.definitions, self.options.deadline())
    }

    fn verdict(&self, hypotheses: &[Term], goal: &Term) -> prove::Verdict {
        prove::prove_obligation(&self.theory(), hypotheses, goal)
    }

    /// For `--explain`, comments that justify what has been simplified so far. They go before the result.
    pub fn changes(&self, context: &Context, source: &Source) -> String {
        let print = |term: &Term| context.print(term);
        let comment = |(span, change): (Span, Change)| {
            let text = match change {
                Change::Laws(names) => format!(" {}", names.join(", ")),
                Change::Guard(guard, truth) => format!(" `{}` is {truth} here", print(&guard)),
                Change::Expression(known, term) => {
                    let equation = crate::engine::simplify(&self.theory(), &term, &known);
                    let calculation =
                        explained(self.options, &print, || Explanation::of_equation(&equation, &known));
                    calculation.lines().map(|line| format!("\n--   {line}")).collect()
                }
            };
            format!("-- line {}:{text}\n", source.line_of(span.start))
        };
        self.changes.lock().unwrap_or_else(PoisonError::into_inner).drain(..).map(comment).collect()
    }

    pub fn decide(&self, hypotheses: &[Term], goal: &Term, context: &Context) -> Verdict {
        let start = Instant::now();
        let print = |term: &Term| print_term(term, context, self.options);
        let mut culprit = None;
        let finding = match self.verdict(hypotheses, goal) {
            prove::Verdict::Proved(theorem) => {
                self.used
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .extend(theorem.users_laws().iter().cloned());
                super::records::keep(
                    self.options,
                    theorem.proof(),
                    hypotheses,
                    &self.laws.vocabulary.definitions,
                );
                let calculation = || Explanation::of_proof(theorem.proof(), hypotheses);
                Finding::Proved(
                    self.options.wants_calculations().then(|| explained(self.options, &print, calculation)),
                )
            }
            prove::Verdict::Refuted(values) => {
                let state = values.into_iter().map(|(variable, value)| (name_of(&variable).clone(), value));
                let (state, parts) = (state.collect(), goal.conjuncts());
                let value = |part: &Term| {
                    evaluate(part, &self.laws.vocabulary.definitions, &state, Fuel::steps(100_000))
                };
                let mut suspects = parts.iter().filter(|_| parts.len() > 1);
                culprit = suspects.find(|part| value(part) == Ok(eval::Value::Bool(false))).map(print);
                let claim = Term::and(hypotheses.iter().cloned()).implies(goal);
                Finding::Refuted(context.print_counterexample(&state, &claim))
            }
            prove::Verdict::Unknown { limit, residual } => Finding::Unknown(print(&residual), limit),
        };
        Verdict { culprit, ..Verdict::since(start, finding) }
    }

    /// An obligation for `--to smt2`. `item` describes it as `--json` would, and `title` in words.
    pub fn script(&self, hypotheses: &[Term], goal: &Term, title: &str, mut item: Value) -> String {
        let script = crate::backend::smt::script(&self.theory(), hypotheses, goal);
        if self.options.json {
            item["claim"] = script.into();
            item.to_string()
        } else {
            format!("; {title}\n{script}\n(reset)")
        }
    }

    /// Whether a brief search finds that these cannot all hold.
    pub fn are_contradictory(&self, hypotheses: &[Term]) -> bool {
        prove::are_contradictory(&self.theory(), hypotheses)
    }
}

impl Reasoner for Judge<'_> {
    fn simplify(&self, known: &[Term], term: &Term) -> Term {
        crate::engine::simplify(&self.theory(), term, known).to
    }

    fn proves(&self, known: &[Term], claim: &Term) -> bool {
        matches!(self.verdict(known, claim), prove::Verdict::Proved(_))
    }

    fn deadline(&self) -> Instant {
        self.options.deadline()
    }

    fn has_laws(&self) -> bool {
        !self.options.no_builtin_rules
    }

    fn note(&self, place: Span, change: Change) {
        if self.options.explain {
            self.changes.lock().unwrap_or_else(PoisonError::into_inner).push((place, change));
        }
    }
}

impl Verdict {
    pub fn since(start: Instant, finding: Finding) -> Verdict {
        Verdict { finding, culprit: None, milliseconds: start.elapsed().as_micros() as f64 / 1000.0 }
    }

    pub fn status(&self) -> Status {
        match self.finding {
            Finding::Proved(_) => Status::Done,
            Finding::Refuted(_) => Status::No,
            Finding::Unknown(..) => Status::Undecided,
        }
    }

    pub fn word(&self) -> &'static str {
        match self.finding {
            Finding::Proved(_) => "proved",
            Finding::Refuted(_) => "refuted",
            Finding::Unknown(..) => "unknown",
        }
    }

    /// The counterexample, or what is left to prove.
    pub fn detail(&self) -> Option<String> {
        match &self.finding {
            Finding::Proved(_) => None,
            Finding::Refuted(state) if state.is_empty() => Some("in every state".into()),
            Finding::Refuted(state) => {
                Some(Vec::from_iter(state.iter().map(|(name, value)| format!("{name} = {value}"))).join(", "))
            }
            Finding::Unknown(residual, limit) => {
                Some(format!("stopped at {limit}; left to prove: {residual}"))
            }
        }
    }

    /// `fields` is an object that describes the claim.
    pub fn to_json(&self, fields: Value) -> Value {
        let mut object = json!({"status": self.word()});
        fields.as_object().into_iter().flatten().for_each(|(name, value)| object[name] = value.clone());
        match &self.finding {
            Finding::Proved(None) => {}
            Finding::Proved(Some(calculation)) => object["calculation"] = json!(calculation),
            Finding::Refuted(state) => {
                object["counterexample"] =
                    state.iter().map(|(name, value)| (name.to_string(), value.as_str())).collect();
            }
            Finding::Unknown(residual, limit) => {
                (object["residual"], object["limit"]) = (json!(residual), json!(limit))
            }
        }
        object["ms"] = json!(self.milliseconds);
        object
    }
}

pub(crate) fn indented(text: &str, width: usize) -> String {
    Vec::from_iter(text.lines().map(|line| format!("{}{line}", " ".repeat(width)))).join("\n")
}

/// The [`tally`], and the user's laws that were used.
pub(crate) fn summary(statuses: &[Status], used: BTreeSet<Name>) -> String {
    let laws = Vec::from_iter(used).join(", ");
    tally(statuses) + &if laws.is_empty() { laws } else { format!(", given the laws: {laws}") }
}

/// "7 obligations: 5 proved, 2 refuted".
pub(crate) fn tally(statuses: &[Status]) -> String {
    let count = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    let total = format!("{} obligation{}", statuses.len(), if statuses.len() == 1 { "" } else { "s" });
    let kinds = [(Status::Done, "proved"), (Status::No, "refuted"), (Status::Undecided, "undecided")];
    let parts = kinds
        .iter()
        .filter(|(status, _)| count(*status) > 0)
        .map(|(status, word)| format!("{} {word}", count(*status)));
    if count(Status::Done) == statuses.len() {
        total + " proved"
    } else {
        format!("{total}: {}", Vec::from_iter(parts).join(", "))
    }
}
