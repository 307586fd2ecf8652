//! Programs before the judge: their obligations, and the reasons for simplifying them.

use super::{Change, Context, Reasoner};
use crate::frontend::dialect::Declarations;
use crate::frontend::judge::Judge;
use crate::frontend::options::{OutputOptions, Target};
use crate::frontend::records::Records;
use crate::frontend::verdict::PrintedVerdict;
use crate::notation::{self, Style};
use crate::source::{Source, Span};
use crate::trusted::eval::Assignment;
use crate::trusted::term::Term;
use std::cell::RefCell;
use std::time::Instant;

impl Context {
    /// The scope of a file of `--defs`, in whatever language it is.
    pub fn of(declarations: &Declarations) -> Context {
        let details = declarations.details.as_ref().and_then(|details| details.downcast_ref::<Context>());
        Context {
            vocabulary: declarations.vocabulary.clone(),
            assumptions: declarations.assumptions.clone(),
            ..details.cloned().unwrap_or_default()
        }
    }

    pub fn into_declarations(mut self) -> Declarations {
        Declarations {
            vocabulary: std::mem::take(&mut self.vocabulary),
            assumptions: std::mem::take(&mut self.assumptions),
            details: Some(Box::new(self)),
        }
    }

    /// A term in the notation that `--to` asks for.
    pub fn print_for(&self, term: &Term, output: &OutputOptions) -> String {
        match output.to {
            Some(Target::Sexp) => self.readable(term).to_string(),
            Some(Target::Latex) => notation::print(&self.readable(term), Style::Latex),
            _ => self.print(term),
        }
    }

    /// The verdict on an obligation that arises in this scope.
    pub fn decide(
        &self,
        hypotheses: &[Term],
        goal: &Term,
        judge: &Judge,
        records: &Records,
    ) -> PrintedVerdict {
        let print = |term: &Term| self.print_for(term, &judge.options.output);
        let print_state = |state: &Assignment| {
            self.print_counterexample(state, &Term::and(hypotheses.iter().cloned()).implies(goal))
        };
        judge.decide(hypotheses, goal, &print, &print_state, records)
    }
}

/// The judge as a [`Reasoner`], which for `--explain` remembers why a program changed.
pub(crate) struct Adviser<'a> {
    judge: Judge<'a>,
    changes: RefCell<Vec<(Span, Change)>>,
}

impl<'a> Adviser<'a> {
    pub fn new(judge: Judge<'a>) -> Adviser<'a> {
        Adviser { judge, changes: RefCell::default() }
    }

    /// Comments that justify what has been simplified so far. They go before the result.
    pub fn comments(&self, context: &Context, source: &Source) -> String {
        let print = |term: &Term| context.print(term);
        let mut comments = String::new();
        for (span, change) in self.changes.take() {
            let text = match change {
                Change::Laws(names) => format!(" {}", names.join(", ")),
                Change::Guard(guard, truth) => format!(" `{}` is {truth} here", print(&guard)),
                Change::Expression(known, term) => {
                    let calculation = self.judge.simplification(&known, &term, &print);
                    calculation.lines().map(|line| format!("\n--   {line}")).collect()
                }
            };
            comments += &format!("-- line {}:{text}\n", source.line_of(span.start));
        }
        comments
    }
}

impl Reasoner for Adviser<'_> {
    fn simplify(&self, known: &[Term], term: &Term) -> Term {
        self.judge.simplest(known, term)
    }

    fn proves(&self, known: &[Term], claim: &Term) -> bool {
        self.judge.is_provable(known, claim)
    }

    fn deadline(&self) -> Instant {
        self.judge.options.limits.deadline()
    }

    fn has_laws(&self) -> bool {
        !self.judge.options.laws.no_builtin_rules
    }

    fn note(&self, place: Span, change: Change) {
        if self.judge.options.output.explain {
            self.changes.borrow_mut().push((place, change));
        }
    }
}
