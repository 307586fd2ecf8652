//! Commands on ArcAngel scripts.

use super::gcl::{execute, print_lowered, report_gaps, unfinished};
use super::output::{Outcome, note, say, say_in_colour, say_result};
use crate::frontend::answer::Status;
use crate::frontend::discharge::{Finding, Judge, Verdict, indented};
use crate::frontend::options::{Options, Target};
use crate::frontend::programs::{gap_warning, print_term};
use crate::frontend::scripts::with_session;
use crate::frontend::threads::in_order;
use crate::lang::arcangel;
use crate::lang::arcangel::{End, Obligation, Session};
use crate::lang::gcl::{Gap, initial_state};
use crate::lang::program::{Kind, Placed, Runner, Task};
use crate::source::{Diagnostic, Source};
use serde_json::{Value, json};
use std::ops::ControlFlow;
use std::ops::ControlFlow::{Break, Continue};

pub(crate) fn check(file: &str, options: &Options) -> Outcome {
    with_session(file, options, |_| Ok(Status::Done))
}

pub(crate) fn lower(file: &str, options: &Options) -> Outcome {
    with_session(file, options, |session| {
        print_lowered(&session.context, &session.programs);
        Ok(Status::Done)
    })
}

pub(crate) fn simplify(file: &str, options: &Options) -> Outcome {
    with_session(file, options, |session| {
        let judge = Judge::new(options, &session.context)?;
        let text = session.simplified(&judge);
        say_result(&(judge.changes(&session.context, &session.library.own().source) + &text));
        Ok(Status::Done)
    })
}

/// The places of the `refine`s to work on.
fn chosen(session: &Session, options: &Options) -> Result<std::ops::Range<usize>, String> {
    let (name, count) = (&session.library.own().source.name, session.programs.len());
    match options.nth.map(usize::from) {
        _ if count == 0 => Err(format!("error: {name} has no `refine PROGRAM by TACTIC`")),
        Some(nth) if nth > count => Err(format!("error: --nth is {nth}, but {name} has only {count}")),
        Some(nth) => Ok(nth - 1..nth),
        None => Ok(0..count),
    }
}

#[derive(Clone, Copy, Default)]
struct Wanted {
    all: bool,
    /// With `--json`, whether a failed tactic is an item too.
    failures_as_json: bool,
}

/// Hands `each` the first outcome of every `refine`, or all of them, and reports the tactics that fail.
fn each_outcome(
    session: &Session,
    Wanted { all: wants_all, failures_as_json: reports_failures }: Wanted,
    options: &Options,
    mut each: impl FnMut(usize, &arcangel::Outcome) -> Status,
) -> Outcome {
    let source = &session.library.own().source;
    let mut status = Status::Done;
    for number in chosen(session, options)?.filter(|&number| options.is_in_shard(number)) {
        let mut has_outcome = false;
        let end = session.refine(number, options.deadline(), &mut |outcome| -> ControlFlow<()> {
            (status, has_outcome) = (status.max(each(number, outcome)), true);
            if wants_all { Continue(()) } else { Break(()) }
        });
        let (ending, why) = match end {
            End::Aborted(why) => (Status::Undecided, why),
            End::Exhausted(Some((why, true))) if !has_outcome => (Status::BadInput, why),
            End::Exhausted(why) if !has_outcome => (
                Status::No,
                why.map_or(
                    Diagnostic::error(session.programs[number].span, "the tactic fails"),
                    |(why, _)| why,
                ),
            ),
            _ => continue,
        };
        let (word, line) =
            (if ending == Status::Undecided { "unknown" } else { "error" }, source.line_of(why.span.start));
        let item = json!({"status": word, "message": why.render(source), "file": source.name, "line": line, "kind": "tactic"});
        if options.json && (reports_failures || ending == Status::BadInput) {
            say(&item.to_string());
        }
        crate::frontend::records::record(options, source, || item);
        note(&why.render(source));
        status = status.max(ending);
    }
    Ok(status)
}

/// An obligation with the law that raised it.
struct Raised<'a> {
    obligation: &'a Obligation,
    /// The place of that law in the derivation.
    step: usize,
    law: &'a str,
    line: usize,
}

impl Raised<'_> {
    fn claim(&self, options: &Options) -> String {
        print_term(&self.obligation.claim, &self.obligation.context, options)
    }

    fn describe(&self, source: &Source, options: &Options) -> Value {
        json!({"claim": self.claim(options), "file": source.name, "line": self.line, "kind": self.law})
    }

    fn judged(&self, verdict: &Verdict, options: &Options) -> String {
        let head = format!("{:8}{}, line {}: {}", verdict.word(), self.law, self.line, self.claim(options));
        match (&verdict.finding, verdict.detail()) {
            (Finding::Proved(Some(calculation)), _) if options.explain => {
                format!("{head}\n{}", indented(calculation, 8))
            }
            (Finding::Refuted(_), Some(state)) => {
                let culprit = verdict.culprit.iter().map(|part| format!("\n        there `{part}` is false"));
                format!("{head}\n        counterexample: {state}{}", String::from_iter(culprit))
            }
            (_, Some(detail)) => format!("{head}\n        {detail}"),
            (_, None) => head,
        }
    }
}

fn raised<'a>(outcome: &'a arcangel::Outcome, source: &Source) -> Vec<Raised<'a>> {
    let each = outcome.derivation().into_iter().enumerate().flat_map(|(step, refinement)| {
        let (law, line) = (refinement.law, source.line_of(refinement.span.start));
        refinement.obligations.iter().map(move |obligation| Raised { obligation, step, law, line })
    });
    each.collect()
}

fn decide_all(raised: &[Raised], judge: &Judge, options: &Options) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    let decide = |one: &Raised| {
        let (hypotheses, goal) = one.obligation.sequent();
        judge.decide(&hypotheses, &goal, &one.obligation.context)
    };
    in_order(raised.iter(), options.threads(), decide, |verdict| verdicts.push(verdict));
    verdicts
}

pub(crate) fn obligations(file: &str, options: &Options) -> Outcome {
    with_session(file, options, |session| {
        let source = &session.library.own().source;
        let writer =
            (options.to == Some(Target::Smt2)).then(|| Judge::new(options, &session.context)).transpose()?;
        each_outcome(session, Wanted::default(), options, |_, outcome| {
            for (number, one) in (1..).zip(raised(outcome, source)) {
                let (title, item) =
                    (format!("{number}. {}, line {}", one.law, one.line), one.describe(source, options));
                match (&writer, one.obligation.sequent()) {
                    (Some(writer), (hypotheses, goal)) => {
                        say(&writer.script(&hypotheses, &goal, &title, item))
                    }
                    _ if options.json => say(&item.to_string()),
                    _ => say(&format!("{title}: {}", one.claim(options))),
                }
            }
            Status::Done
        })
    })
}

/// Decides the obligations of an outcome, and puts all of it on the page.
fn judged<'a>(
    session: &Session,
    (number, outcome): (usize, &'a arcangel::Outcome),
    judge: &Judge,
    options: &Options,
) -> Vec<(Raised<'a>, Verdict)> {
    let source = &session.library.own().source;
    let raised = raised(outcome, source);
    let verdicts = decide_all(&raised, judge, options);
    let judged = Vec::from_iter(raised.into_iter().zip(verdicts));
    crate::frontend::records::record_text(options, source, "Program", true, || {
        arcangel::print(&outcome.program, &session.context)
    });
    crate::frontend::records::record_text(options, source, "Derivation", false, || {
        derivation(session, (number, outcome), &judged, options)
    });
    for (one, verdict) in &judged {
        crate::frontend::records::record(options, source, || {
            let mut item = verdict.to_json(one.describe(source, options));
            item["message"] = json!(verdict.culprit.as_ref().map(|part| format!("`{part}` may be false")));
            item
        });
    }
    judged
}

/// The chain of refinements, each with the verdicts on its obligations.
fn derivation(
    session: &Session,
    (number, outcome): (usize, &arcangel::Outcome),
    judged: &[(Raised, Verdict)],
    options: &Options,
) -> String {
    let (source, context) = (&session.library.own().source, &session.context);
    let mut lines = vec![indented(&arcangel::print(&session.programs[number], context), 4)];
    for (step, refinement) in outcome.derivation().iter().enumerate() {
        lines.push(format!("⊑ {{ {}, line {} }}", refinement.law, source.line_of(refinement.span.start)));
        for (one, verdict) in judged.iter().filter(|(one, _)| one.step == step) {
            let detail = verdict.detail().map_or(String::new(), |detail| format!("   ({detail})"));
            lines.push(format!("      -- {}: {}{detail}", verdict.word(), one.claim(options)));
        }
        lines.push(indented(&arcangel::print(refinement.result, context), 4));
    }
    lines.join("\n")
}

fn statuses(judged: &[(Raised, Verdict)]) -> Vec<Status> {
    judged.iter().map(|(_, verdict)| verdict.status()).collect()
}

fn status_of(judged: &[(Raised, Verdict)], gaps: &[Gap]) -> Status {
    statuses(judged)
        .into_iter()
        .fold(if gaps.is_empty() { Status::Done } else { Status::Undecided }, Status::max)
}

/// Like `refine`, but it prints only what is not proved.
pub(crate) fn verify(file: &str, options: &Options) -> Outcome {
    with_session(file, options, |session| {
        let (source, judge) = (&session.library.own().source, Judge::new(options, &session.context)?);
        let own = session.library.own();
        // A library of laws and tactics, such as a folder may hold, has nothing to verify.
        if session.programs.is_empty() && own.laws().chain(own.tactics()).next().is_some() {
            return Ok(Status::Done);
        }
        each_outcome(session, Wanted { all: false, failures_as_json: true }, options, |number, outcome| {
            let judged = judged(session, (number, outcome), &judge, options);
            for (one, verdict) in &judged {
                if options.json {
                    say(&verdict.to_json(one.describe(source, options)).to_string());
                } else if options.explain || verdict.status() != Status::Done {
                    say_in_colour(&one.judged(verdict, options));
                }
            }
            let gaps = Gap::of_unset_locals(&outcome.program);
            // A shard has whole derivations, with all their gaps.
            report_gaps(&gaps, source, &Options { shard: None, ..options.clone() });
            if !options.json {
                say(&format!(
                    "{}: {}{}",
                    source.name,
                    judge.summary(&statuses(&judged)),
                    unfinished(gaps.len())
                ));
            }
            status_of(&judged, &gaps)
        })
    })
}

pub(crate) fn refine(file: &str, wants_all: bool, options: &Options) -> Outcome {
    with_session(file, options, |session| {
        let (source, judge) = (&session.library.own().source, Judge::new(options, &session.context)?);
        let mut is_first = true;
        if options.to == Some(Target::Gcl) && !options.json && chosen(session, options)?.len() > 1 {
            note("warning: each `refine` gives a GCL file of its own; --nth N prints one of them");
        }
        each_outcome(
            session,
            Wanted { all: wants_all, failures_as_json: false },
            options,
            |number, outcome| {
                let (start, context) = (&session.programs[number], &session.context);
                let program = match options.to {
                    Some(Target::Gcl) => arcangel::export(start, &outcome.program, &session.scope, context),
                    Some(Target::Sexp) => Ok(outcome.program.to_term().to_string()),
                    _ => Ok(arcangel::print(&outcome.program, context)),
                };
                let program = match program {
                    Ok(program) => program,
                    Err(reason) => {
                        return super::output::fail(&format!(
                            "error: {file} cannot be written as GCL: {reason}"
                        ));
                    }
                };
                let judged = judged(session, (number, outcome), &judge, options);
                let summary = judge.summary(&statuses(&judged));
                if !std::mem::take(&mut is_first) && !options.json {
                    say("");
                }
                if options.json {
                    let items =
                        judged.iter().map(|(one, verdict)| verdict.to_json(one.describe(source, options)));
                    say(&json!({"program": program, "obligations": Value::from_iter(items)}).to_string());
                } else if options.to == Some(Target::Gcl) {
                    say(&program);
                    let open = judged.iter().filter(|(_, verdict)| verdict.status() != Status::Done);
                    open.for_each(|(one, verdict)| note(&one.judged(verdict, options)));
                    note(&summary);
                } else if options.explain {
                    say(&format!(
                        "{}\n\n{summary}",
                        derivation(session, (number, outcome), &judged, options)
                    ));
                } else {
                    say(&format!("{program}\n"));
                    judged.iter().for_each(|(one, verdict)| say_in_colour(&one.judged(verdict, options)));
                    say(&summary);
                }
                let gaps = Gap::of_unset_locals(&outcome.program);
                gaps.iter().for_each(|gap| note(&gap_warning(gap).render(source)));
                status_of(&judged, &gaps)
            },
        )
    })
}

/// Runs the first outcome of each `refine`, from the same values. Its obligations are not judged.
pub(crate) fn run(file: &str, settings: &[String], seed: Option<u64>, options: &Options) -> Outcome {
    with_session(file, options, |session| {
        let (source, context) = (&session.library.own().source, &*session.context);
        let state = initial_state(settings, context)?;
        each_outcome(session, Wanted::default(), options, |number, outcome| {
            let given = given(session, number, |name| state.contains_key(name));
            let runner = Runner::new(context.clone(), state.clone(), seed, options.deadline());
            execute(runner, &given, &outcome.program.clone().without_annotations(), context, source, options)
        })
    })
}

/// What is given of the initial state of a `refine`, in which the names that pass `is_set` have values.
fn given(session: &Session, number: usize, is_set: impl Fn(&str) -> bool) -> Vec<Placed> {
    let start = &session.programs[number];
    let set = session.context.declarations.iter().filter(|(name, _)| is_set(name));
    let typing = set.filter_map(|(_, one)| one.of_type.holds(&one.variable));
    let pre = if let Kind::Specification(own) = &start.kind { own.pre.conjuncts() } else { Vec::new() };
    session
        .scope
        .assumptions
        .iter()
        .cloned()
        .chain(typing.chain(pre).map(|fact| (fact, start.span)))
        .collect()
}

/// Hands `command` the first outcome of the only `refine`, unless an obligation of it is refuted. With no
/// result, the status says why, and so has a message.
pub(super) fn with_finished<T>(
    file: &str,
    options: &Options,
    command: impl Fn(&Task) -> Result<T, String>,
) -> Result<Result<T, Status>, String> {
    with_session(file, options, |session| {
        let (source, context) = (&session.library.own().source, &*session.context);
        if let Some(second) = chosen(session, options)?.nth(1) {
            let error =
                Diagnostic::error(session.programs[second].span, "code is generated for one `refine`");
            return Err(error.with_help("choose it with --nth N").render(source));
        }
        let (judge, mut result) = (Judge::new(options, context)?, None);
        let status = each_outcome(session, Wanted::default(), options, |number, outcome| {
            let judged = judged(session, (number, outcome), &judge, options);
            let open = judged.iter().filter(|(_, verdict)| verdict.status() != Status::Done);
            open.for_each(|(one, verdict)| note(&one.judged(verdict, options)));
            if statuses(&judged).contains(&Status::No) {
                note("error: the derivation is wrong, so no code is generated");
                return Status::No;
            }
            let given =
                given(session, number, |name| !context.is_variable(&context.declarations[name].variable));
            result = Some(command(&Task { program: &outcome.program, given: &given, context, source }));
            Status::Done
        })?;
        Ok(result.transpose()?.ok_or(status))
    })
}
