//! The outcomes of a script's `refine`s, and the verdicts on their obligations.

use super::{End, Obligation, Outcome, Session, print};
use crate::frontend::answer::{Status, indented};
use crate::frontend::judge::Judge;
use crate::frontend::options::{InputOptions, Options, OutputOptions};
use crate::frontend::output::{note, say};
use crate::frontend::records::Records;
use crate::frontend::threads::in_order;
use crate::frontend::verdict::{PrintedVerdict, Tally};
use crate::lang::gcl::Gap;
use crate::source::{Diagnostic, Source, Span};
use serde_json::{Value, json};
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

/// The places of the `refine`s to work on.
pub(super) fn chosen(session: &Session, input: &InputOptions) -> Result<Range<usize>, String> {
    let (name, count) = (&session.source().name, session.programs.len());
    if count == 0 {
        return Err(format!("error: {name} has no `refine PROGRAM by TACTIC`"));
    }
    match input.nth.map(usize::from) {
        Some(nth) if nth > count => Err(format!("error: --nth is {nth}, but {name} has only {count}")),
        Some(nth) => Ok(nth - 1..nth),
        None => Ok(0..count),
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Wanted {
    pub all: bool,
    /// With `--json`, whether a failed tactic is an item too.
    pub failures_as_json: bool,
}

/// Hands `each` the first outcome of every `refine`, or all of them, and reports the tactics that fail.
pub(super) fn each_outcome(
    session: &Session,
    wanted: Wanted,
    options: &Options,
    records: &Records,
    mut each: impl FnMut(usize, &Outcome) -> Status,
) -> Result<Status, String> {
    let source = session.source();
    let mut status = Status::Done;
    for number in chosen(session, &options.input)? {
        if !options.sharing.is_in_shard(number) {
            continue;
        }
        let mut has_outcome = false;
        let end = session.refine(number, options.limits.deadline(), &mut |outcome| {
            status = status.max(each(number, outcome));
            has_outcome = true;
            if wanted.all { Continue(()) } else { Break(()) }
        });
        let (ending, why) = match end {
            End::Aborted(why) => (Status::Undecided, why),
            End::Stopped => continue,
            End::Exhausted(_) if has_outcome => continue,
            End::Exhausted(Some((why, true))) => (Status::BadInput, why),
            End::Exhausted(Some((why, false))) => (Status::No, why),
            End::Exhausted(None) => {
                (Status::No, Diagnostic::error(session.programs[number].span, "the tactic fails"))
            }
        };
        let item = json!({
            "status": if ending == Status::Undecided { "unknown" } else { "error" },
            "message": why.render(source),
            "file": source.name,
            "line": source.line_of(why.span.start),
            "kind": "tactic",
        });
        if options.output.json && (wanted.failures_as_json || ending == Status::BadInput) {
            say(&item.to_string());
        }
        records.add_item(source, || item);
        note(&why.render(source));
        status = status.max(ending);
    }
    Ok(status)
}

/// An obligation with the law that raised it.
pub(super) struct Raised<'a> {
    pub obligation: Obligation,
    /// The place of that law in the derivation. There is none for the program that it starts from.
    step: Option<usize>,
    pub law: &'a str,
    pub span: Span,
    pub line: usize,
}

impl Raised<'_> {
    pub fn claim(&self, output: &OutputOptions) -> String {
        self.obligation.context.print_for(&self.obligation.claim, output)
    }

    pub fn describe(&self, source: &Source, output: &OutputOptions) -> Value {
        json!({"claim": self.claim(output), "file": source.name, "line": self.line, "kind": self.law})
    }

    pub fn report(&self, verdict: &PrintedVerdict, output: &OutputOptions) -> String {
        let mut text =
            format!("{:8}{}, line {}: {}", verdict.word(), self.law, self.line, self.claim(output));
        if let Some(detail) = verdict.detail() {
            let label = if verdict.is_refuted() { "counterexample: " } else { "" };
            text += &format!("\n        {label}{detail}");
        }
        if let Some(conjunct) = &verdict.culprit {
            text += &format!("\n        there `{conjunct}` is false");
        }
        if output.explain
            && let Some(calculation) = &verdict.calculation
        {
            text += &format!("\n{}", indented(calculation, 8));
        }
        text
    }
}

/// The obligations of an outcome of the `refine` at this place, and what no obligation covers.
pub(super) fn raised<'a>(
    session: &Session,
    number: usize,
    outcome: &'a Outcome,
    options: &Options,
) -> (Vec<Raised<'a>>, Vec<Gap>) {
    let (mut raised, mut gaps) = (Vec::new(), Gap::of_unset_locals(std::slice::from_ref(&outcome.program)));
    let mut raise = |obligation, step, law, span: Span| {
        raised.push(Raised { obligation, step, law, span, line: session.source().line_of(span.start) });
    };
    let start = session.programs[number].span;
    match session.obligation_of_start(number, options.limits.deadline()) {
        Ok(Some(obligation)) => raise(obligation, None, "defined", start),
        Ok(None) => {}
        Err(_) => gaps.push(Gap::limit(start)),
    }
    for (step, refinement) in outcome.derivation().into_iter().enumerate() {
        for obligation in refinement.obligations {
            raise(obligation.clone(), Some(step), refinement.law, refinement.span);
        }
    }
    (raised, gaps)
}

pub(super) fn decide(obligation: &Obligation, judge: &Judge, records: &Records) -> PrintedVerdict {
    let (hypotheses, goal) = obligation.sequent();
    obligation.context.decide(&hypotheses, &goal, judge, records)
}

/// An outcome with the verdicts on its obligations.
pub(super) struct Judged<'a> {
    session: &'a Session<'a>,
    /// The place of its `refine`.
    number: usize,
    outcome: &'a Outcome,
    output: &'a OutputOptions,
    pub verdicts: Vec<(Raised<'a>, PrintedVerdict)>,
    pub tally: Tally,
    pub gaps: Vec<Gap>,
}

impl<'a> Judged<'a> {
    /// Decides the obligations of an outcome, and puts all of it on the page.
    pub fn new(
        session: &'a Session<'a>,
        number: usize,
        outcome: &'a Outcome,
        judge: &'a Judge,
        records: &Records,
    ) -> Judged<'a> {
        let (mut verdicts, mut tally) = (Vec::new(), Tally::default());
        let work = |raised: Raised<'a>| {
            let verdict = decide(&raised.obligation, judge, records);
            (raised, verdict)
        };
        let (obligations, gaps) = raised(session, number, outcome, judge.options);
        in_order(obligations.into_iter(), judge.options.sharing.threads(), work, |(raised, verdict)| {
            tally.add(&verdict);
            verdicts.push((raised, verdict));
        });
        let judged =
            Judged { session, number, outcome, output: &judge.options.output, verdicts, tally, gaps };
        judged.record(records);
        judged
    }

    fn record(&self, records: &Records) {
        let source = self.session.source();
        records.add_text(source, "Program", true, || print(&self.outcome.program, &self.session.context));
        records.add_text(source, "Derivation", false, || self.derivation());
        for (raised, verdict) in &self.verdicts {
            records.add_item(source, || {
                let mut item = verdict.to_json(raised.describe(source, self.output));
                item["message"] =
                    json!(verdict.culprit.as_ref().map(|part| format!("`{part}` may be false")));
                item
            });
        }
    }

    /// The chain of refinements, each with the verdicts on its obligations.
    pub fn derivation(&self) -> String {
        let (source, context) = (self.session.source(), &self.session.context);
        let mut lines = vec![indented(&print(&self.session.programs[self.number], context), 4)];
        lines.extend(self.remarks(None));
        for (step, refinement) in self.outcome.derivation().iter().enumerate() {
            lines.push(format!("⊑ {{ {}, line {} }}", refinement.law, source.line_of(refinement.span.start)));
            lines.extend(self.remarks(Some(step)));
            lines.push(indented(&print(refinement.result, context), 4));
        }
        lines.join("\n")
    }

    /// A line for each obligation of a step.
    fn remarks(&self, step: Option<usize>) -> Vec<String> {
        let mut lines = Vec::new();
        for (raised, verdict) in self.verdicts.iter().filter(|(raised, _)| raised.step == step) {
            let detail = verdict.detail().map_or(String::new(), |detail| format!("   ({detail})"));
            lines.push(format!("      -- {}: {}{detail}", verdict.word(), raised.claim(self.output)));
        }
        lines
    }

    /// The objects of `--json`.
    pub fn items(&self) -> Vec<Value> {
        let mut items = Vec::new();
        for (raised, verdict) in &self.verdicts {
            items.push(verdict.to_json(raised.describe(self.session.source(), self.output)));
        }
        items
    }

    /// Tells of what is not proved on standard error, for when standard output carries code.
    pub fn note_unproved(&self) {
        for (raised, verdict) in &self.verdicts {
            if !verdict.is_proved() {
                note(&raised.report(verdict, self.output));
            }
        }
    }

    pub fn status(&self) -> Status {
        if self.gaps.is_empty() { self.tally.status() } else { self.tally.status().max(Status::Undecided) }
    }
}
