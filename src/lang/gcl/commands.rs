//! Commands on GCL programs.

use super::{File, Obligation, Settings, initial_state, mentions, read, unfinished};
use crate::backend::codegen::Target;
use crate::frontend::analysis::Listener;
use crate::frontend::answer::{Outcome, Status, indented, render_all};
use crate::frontend::judge::Judge;
use crate::frontend::options::{InputOptions, Options, OutputOptions};
use crate::frontend::output::{note, say, say_in_colour, say_result};
use crate::frontend::records::Records;
use crate::frontend::requests::InitialState;
use crate::frontend::terminal::Progress;
use crate::frontend::threads::in_order;
use crate::frontend::verdict::Tally;
use crate::lang::program::{self, Adviser, Context, Kind, Program, Runner, Simplifier, Task};
use crate::source::{Diagnostic, Source};
use crate::trusted::term::{Set, Term};
use std::sync::Arc;

fn settings(input: &InputOptions) -> Settings {
    Settings { knows_standard_functions: input.known, allows_nat: false }
}

pub(super) fn load(file: &str, options: &Options) -> Result<(Source, File), String> {
    let source = Source::read(file.as_ref())?;
    let file = read(&source.text, settings(&options.input)).map_err(|errors| render_all(&errors, &source))?;
    for warning in &file.warnings {
        options.output.warn(&warning.render(&source));
    }
    Ok((source, file))
}

pub(super) fn lower(file: &str, options: &Options) -> Outcome {
    let (_, File { context, mut scope, given, statements, .. }) = load(file, options)?;
    scope.assumptions.extend(given);
    let body = Program::new(Kind::Sequence(statements), Default::default());
    program::print_lowered(&context, &[Program::new(Kind::Block(scope, body.into()), Default::default())]);
    Ok(Status::Done)
}

pub(super) fn obligations(file: &str, options: &Options) -> Outcome {
    let (source, file) = load(file, options)?;
    let (obligations, gaps) = super::obligations(&file, options.limits.deadline());
    let (output, throughout) = (&options.output, &file.context.assumptions);
    let smt_writer =
        if output.is_smt() { Some(Judge::new(&file.context.vocabulary, options)?) } else { None };
    if !output.json && !output.is_smt() && !throughout.is_empty() {
        say(&format!("throughout: {}\n", file.context.print_for(&Term::and(throughout.clone()), output)));
    }
    for (place, obligation) in options.sharing.share(&obligations) {
        let title = obligation.title(place, &source);
        if let Some(writer) = &smt_writer {
            let item = obligation.describe(&source, output);
            say(&writer.script(&obligation.hypotheses, &obligation.goal, &title, item));
        } else if output.json {
            say(&obligation.describe(&source, output).to_string());
        } else {
            say(&title);
            say_sequent(obligation, throughout, output);
        }
    }
    for (_, gap) in options.sharing.share(&gaps) {
        gap.report(&source, output, &Records::default());
    }
    Ok(if gaps.iter().any(|gap| gap.kind == "limit") { Status::Undecided } else { Status::Done })
}

fn say_sequent(obligation: &Obligation, throughout: &[Term], output: &OutputOptions) {
    let mut word = "given";
    for hypothesis in &obligation.hypotheses {
        if !throughout.contains(hypothesis) {
            say(&format!("   {word:>5} {}", obligation.context.print_for(hypothesis, output)));
            word = "and";
        }
    }
    say(&format!("    show {}\n", obligation.context.print_for(&obligation.goal, output)));
}

pub(super) fn run(file: &str, initial: &InitialState, options: &Options) -> Outcome {
    let (source, file) = load(file, options)?;
    let state = initial_state(&initial.set, &file.context)?;
    let runner = Runner::new(file.context.clone(), state, initial.seed, options.limits.deadline());
    let task =
        Task { program: &file.body(), given: &file.initially(), context: &file.context, source: &source };
    Ok(program::execute(runner, &task, options))
}

pub(super) fn code(file: &str, target: Target, options: &Options) -> Result<String, String> {
    let (source, file) = load(file, options)?;
    let task =
        Task { program: &file.body(), given: &file.initially(), context: &file.context, source: &source };
    program::code(&task, target, options)
}

pub(super) fn verify(file: &str, options: &Options, records: &Records) -> Outcome {
    let (source, file) = load(file, options)?;
    let (judge, output) = (Judge::new(&file.context.vocabulary, options)?, &options.output);
    let (obligations, gaps) = super::obligations(&file, options.limits.deadline());
    warn_if_no_run_can_start(&file, &source, &judge);
    let share = options.sharing.share(&obligations);
    let progress = Progress::new("obligations", || Some(share.len()));
    let (mut tally, mut reported) = (Tally::default(), Set::default());
    let decide = |(place, obligation): (usize, &Obligation)| {
        (place, obligation.context.decide(&obligation.hypotheses, &obligation.goal, &judge, records))
    };
    in_order(share.into_iter(), options.sharing.threads(), decide, |(place, verdict)| {
        let obligation = &obligations[place];
        let item = || verdict.to_json(obligation.describe(&source, output));
        tally.add(&verdict);
        progress.advance();
        records.add_item(&source, || {
            let mut item = item();
            if !verdict.is_proved() {
                item["message"] = obligation.failure.clone().into();
            }
            item
        });
        if output.json {
            say(&item().to_string());
        } else if let Some(complaint) = obligation.complaint(&verdict, &source) {
            // Other paths to the same fault would add nothing.
            if reported.insert((obligation.span, obligation.duty, &obligation.failure, verdict.word())) {
                say_in_colour(&(complaint.render(&source) + "\n"));
            }
        } else if output.explain
            && let Some(calculation) = &verdict.calculation
        {
            let goal = obligation.context.print_for(&obligation.goal, output);
            say(&format!("{}: {goal}\n{}\n", obligation.title(place, &source), indented(calculation, 3)));
        }
    });
    let gaps = options.sharing.share(&gaps);
    for (_, gap) in &gaps {
        gap.report(&source, output, records);
    }
    if !output.json {
        say(&format!("{}: {}{}", source.name, tally.summary(), unfinished(gaps.len())));
    }
    Ok(if gaps.is_empty() { tally.status() } else { tally.status().max(Status::Undecided) })
}

fn warn_if_no_run_can_start(file: &File, source: &Source, judge: &Judge) {
    let (facts, places): (Vec<Term>, Vec<_>) = file.initially().into_iter().unzip();
    if let Some(last) = places.last()
        && judge.are_contradictory(&facts)
    {
        let message = "the assumptions and the precondition contradict one another, so no run can start";
        note(&Diagnostic::warning(*last, message).render(source));
    }
}

pub(super) fn simplify(file: &str, options: &Options) -> Outcome {
    let (source, File { context, scope, given, precondition, statements, .. }) = load(file, options)?;
    let adviser = Adviser::new(Judge::new(&context.vocabulary, options)?);
    let simplifier =
        Simplifier { reasoner: &adviser, context, merges_assignments: false, believes_assertions: true };
    let mut known = given.into_iter().map(|(fact, _)| fact).collect();
    let simpler =
        simplifier.simplify(&Program::new(Kind::Sequence(statements), Default::default()), &mut known);
    let mut statements = vec![simpler];
    // A precondition with nothing after it would be read as a postcondition.
    if !precondition.is_empty()
        && matches!(statements[0].parts()[..], [Program { kind: Kind::Assert(_), .. }])
    {
        statements.push(Program::new(Kind::Skip, Default::default()));
    }
    let text = super::print(&scope, &statements, &simplifier.context, Some(&source.text));
    let text = text.unwrap_or_else(|| source.text.clone());
    say_result(&(adviser.comments(&simplifier.context, &source) + &text));
    Ok(Status::Done)
}

pub(super) fn analyse(
    source: &Arc<Source>,
    options: &Options,
    records: &Records,
    listener: &dyn Listener,
) -> Result<(), String> {
    let file = match read(&source.text, settings(&options.input)) {
        Ok(file) => file,
        Err(errors) => {
            listener.checked(errors, mentions(source, &Context::default()));
            return Ok(());
        }
    };
    if !listener.checked(file.warnings.clone(), mentions(source, &file.context)) {
        return Ok(());
    }
    let judge = Judge::new(&file.context.vocabulary, options)?;
    let (obligations, gaps) = super::obligations(&file, options.limits.deadline());
    for gap in &gaps {
        gap.tell(listener);
    }
    for obligation in &obligations {
        let verdict = obligation.context.decide(&obligation.hypotheses, &obligation.goal, &judge, records);
        let (kind, goal) = (obligation.duty.name(), obligation.context.print(&obligation.goal));
        if !listener.judged(obligation.span, &kind, &goal, &verdict, obligation.complaint(&verdict, source)) {
            break;
        }
    }
    Ok(())
}
