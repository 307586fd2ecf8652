//! Commands on GCL programs.

use super::output::{Outcome, note, say, say_in_colour, say_result};
use super::terminal::Progress;
use crate::frontend::answer::Status;
use crate::frontend::discharge::{Finding, Judge, indented};
use crate::frontend::options::{Options, Target};
use crate::frontend::programs::{failure, gap_warning, load, print_term};
use crate::frontend::threads::in_order;
use crate::lang::gcl;
use crate::lang::gcl::{File, Gap, Obligation};
use crate::lang::program::{
    Context, FaultKind, IN_A_RESULT, Kind, Placed, Program, Runner, Simplifier, name_of,
};
use crate::source::{Diagnostic, Source};
use crate::trusted::term::limits;
use crate::trusted::term::{Map, Set, Term, function_of_domain};
use serde_json::{Value, json};

pub(crate) fn check(file: &str, options: &Options) -> Outcome {
    load(file, options).map(|_| Status::Done)
}

pub(crate) fn lower(file: &str, options: &Options) -> Outcome {
    let (_, File { context, mut scope, given, statements, .. }) = load(file, options)?;
    scope.assumptions.extend(given);
    let body = Program::new(Kind::Sequence(statements), Default::default());
    print_lowered(&context, &[Program::new(Kind::Block(scope, body.into()), Default::default())]);
    Ok(Status::Done)
}

pub(super) fn print_lowered(context: &Context, programs: &[Program]) {
    let functions = &context.vocabulary.definitions.functions;
    for (name, definition) in functions.iter().filter(|(name, _)| function_of_domain(name).is_none()) {
        say_result(&format!("(define {} {})", crate::trusted::term::symbol(name), definition.value));
    }
    programs.iter().for_each(|program| say_result(&program.to_term().to_string()));
}

fn describe(obligation: &Obligation, source: &Source, options: &Options) -> Value {
    json!({
        "claim": print_term(&obligation.claim(), &obligation.context, options),
        "goal": print_term(&obligation.goal, &obligation.context, options),
        "file": source.name,
        "line": source.line_of(obligation.span.start),
        "kind": obligation.duty.name(),
    })
}

fn describe_gap(gap: &Gap, source: &Source) -> Value {
    let line = source.line_of(gap.span.start);
    let mut object = json!({"status": "unknown", "message": gap.message(), "file": source.name, "line": line, "kind": gap.kind});
    if let Some([precondition, postcondition]) = &gap.specification {
        (object["precondition"], object["postcondition"]) = (json!(precondition), json!(postcondition));
    }
    object
}

pub(crate) fn obligations(file: &str, options: &Options) -> Outcome {
    let (source, file) = load(file, options)?;
    let (obligations, gaps) = gcl::obligations(&file, options.deadline());
    let print = |term: &Term, context: &Context| print_term(term, context, options);
    let writer =
        (options.to == Some(Target::Smt2)).then(|| Judge::new(options, &file.context)).transpose()?;
    if !options.json && writer.is_none() && !file.context.assumptions.is_empty() {
        say(&format!("throughout: {}\n", print(&Term::and(file.context.assumptions.clone()), &file.context)));
    }
    for (place, obligation) in obligations.iter().enumerate().filter(|(place, _)| options.is_in_shard(*place))
    {
        if let Some(writer) = &writer {
            let item = describe(obligation, &source, options);
            say(&writer.script(
                &obligation.hypotheses,
                &obligation.goal,
                &title(place, obligation, &source),
                item,
            ));
            continue;
        }
        if options.json {
            say(&describe(obligation, &source, options).to_string());
            continue;
        }
        say(&title(place, obligation, &source));
        let own =
            obligation.hypotheses.iter().filter(|hypothesis| !file.context.assumptions.contains(hypothesis));
        for (at, hypothesis) in own.enumerate() {
            say(&format!(
                "   {} {}",
                if at == 0 { "given" } else { "  and" },
                print(hypothesis, &obligation.context)
            ));
        }
        say(&format!("    show {}\n", print(&obligation.goal, &obligation.context)));
    }
    report_gaps(&gaps, &source, options);
    Ok(if gaps.iter().any(|gap| gap.kind == "limit") { Status::Undecided } else { Status::Done })
}

/// Gives the number of those that are this process's to report.
pub(super) fn report_gaps(gaps: &[Gap], source: &Source, options: &Options) -> usize {
    let own = Vec::from_iter(gaps.iter().enumerate().filter(|(place, _)| options.is_in_shard(*place)));
    for (_, gap) in &own {
        crate::frontend::records::record(options, source, || describe_gap(gap, source));
        match options.json {
            true => say(&describe_gap(gap, source).to_string()),
            false if options.to == Some(Target::Smt2) => note(&gap_warning(gap).render(source)),
            false => say_in_colour(&(gap_warning(gap).render(source) + "\n")),
        }
    }
    own.len()
}

/// The end of the summary of a file with so many gaps.
pub(super) fn unfinished(gaps: usize) -> String {
    match gaps {
        0 => String::new(),
        1 => "; unfinished in 1 place".into(),
        _ => format!("; unfinished in {gaps} places"),
    }
}

fn title(place: usize, obligation: &Obligation, source: &Source) -> String {
    let start =
        obligation.start.map_or("the start".into(), |start| format!("line {}", source.line_of(start.start)));
    format!(
        "{}. {}, line {}, from {start}",
        place + 1,
        obligation.duty.name(),
        source.line_of(obligation.span.start)
    )
}

pub(crate) fn run(file: &str, settings: &[String], seed: Option<u64>, options: &Options) -> Outcome {
    let (source, file) = load(file, options)?;
    let state = gcl::initial_state(settings, &file.context)?;
    let runner = Runner::new(file.context.clone(), state, seed, options.deadline());
    Ok(execute(runner, &file.initially(), &file.body(), &file.context, &source, options))
}

/// Runs a program, and prints its variables or its fault.
pub(super) fn execute(
    runner: Runner,
    given: &[Placed],
    program: &Program,
    context: &Context,
    source: &Source,
    options: &Options,
) -> Status {
    // Freeing a list of millions of cells would take more stack than there is.
    let mut runner = std::mem::ManuallyDrop::new(runner);
    let ending = runner.start(given, program);
    runner.warnings.values().for_each(|warning| note(&warning.render(source)));
    if let Err(fault) = ending {
        note(&fault.diagnostic.render(source));
        if options.json {
            let line = source.line_of(fault.diagnostic.span.start);
            say(&json!({"status": "error", "message": fault.diagnostic.message, "line": line}).to_string());
        }
        return match fault.kind {
            FaultKind::Failed => Status::No,
            FaultKind::MissingInput => Status::BadInput,
            FaultKind::Unfinished => Status::Undecided,
        };
    }
    let print = || Map::from_iter(context.print_state(&runner.state, IN_A_RESULT));
    let Ok(printed) = limits::before(runner.deadline() + options.grace(), print) else {
        let message = "the run has ended, but its values cannot be printed within the time limit";
        note(&format!("error: {message}"));
        if options.json {
            say(&json!({"status": "error", "message": message}).to_string());
        }
        return Status::Undecided;
    };
    let variables = context.variables();
    let values =
        variables.iter().map(name_of).map(|name| (&**name, printed.get(name).map_or("?", String::as_str)));
    if options.json {
        say(&json!({"status": "ok", "state": Value::from_iter(values)}).to_string());
    } else {
        values.for_each(|(name, value)| say(&format!("{name} = {value}")));
    }
    if let Some((name, _)) = printed.iter().find(|(_, text)| text.ends_with('…')) {
        note(&format!("error: the value of `{name}` is cut short at {} MB", IN_A_RESULT >> 20));
        return Status::Undecided;
    }
    Status::Done
}

pub(crate) fn verify(file: &str, options: &Options) -> Outcome {
    let (source, file) = load(file, options)?;
    let (judge, (obligations, gaps)) =
        (Judge::new(options, &file.context)?, gcl::obligations(&file, options.deadline()));
    let initially = file.initially();
    if judge.are_contradictory(&Vec::from_iter(initially.iter().map(|(given, _)| given.clone()))) {
        let message = "the assumptions and the precondition contradict one another, so no run can start";
        note(&Diagnostic::warning(initially[initially.len() - 1].1, message).render(&source));
    }
    let own = obligations.iter().enumerate().filter(|(place, _)| options.is_in_shard(*place));
    let progress = Progress::new("obligations", || Some(own.clone().count()));
    let (mut statuses, mut reported) = (Vec::new(), Set::default());
    let decide =
        |(place, one): (usize, &Obligation)| (place, judge.decide(&one.hypotheses, &one.goal, &one.context));
    in_order(own, options.threads(), decide, |(place, verdict)| {
        let obligation = &obligations[place];
        let item = || verdict.to_json(describe(obligation, &source, options));
        let fault = (obligation.span, obligation.duty, &obligation.failure, verdict.word());
        statuses.push(verdict.status());
        progress.advance();
        crate::frontend::records::record(options, &source, || {
            let mut item = item();
            if verdict.status() != Status::Done {
                item["message"] = obligation.failure.clone().into();
            }
            item
        });
        match &verdict.finding {
            _ if options.json => say(&item().to_string()),
            Finding::Proved(Some(calculation)) if options.explain => {
                let goal = print_term(&obligation.goal, &obligation.context, options);
                say(&format!("{}: {goal}\n{}\n", title(place, obligation, &source), indented(calculation, 3)))
            }
            Finding::Proved(_) => {}
            // Other paths to the same fault would add nothing.
            _ if !reported.insert(fault) => {}
            _ => say_in_colour(&(failure(obligation, &verdict, &source).render(&source) + "\n")),
        }
    });
    let unfinished = unfinished(report_gaps(&gaps, &source, options));
    if !options.json {
        say(&format!("{}: {}{unfinished}", source.name, judge.summary(&statuses)));
    }
    Ok(statuses
        .into_iter()
        .fold(if unfinished.is_empty() { Status::Done } else { Status::Undecided }, Status::max))
}

pub(crate) fn simplify(file: &str, options: &Options) -> Outcome {
    let (source, File { context, scope, given, precondition, statements, .. }) = load(file, options)?;
    let judge = Judge::new(options, &context)?;
    let simplifier =
        Simplifier { reasoner: &judge, context, merges_assignments: false, believes_assertions: true };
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
    let text = gcl::print(&scope, &statements, &simplifier.context, Some(&source.text));
    let text = text.unwrap_or_else(|| source.text.clone());
    say_result(&(judge.changes(&simplifier.context, &source) + &text));
    Ok(Status::Done)
}
