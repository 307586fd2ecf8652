//! Commands on ArcAngel scripts.

use super::outcomes::{Judged, Wanted, chosen, each_outcome, raised};
use super::start::precondition;
use super::{Session, export, print};
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::judge::Judge;
use crate::frontend::options::{Options, OutputOptions, Target};
use crate::frontend::output::{fail, note, say, say_in_colour, say_result};
use crate::frontend::records::Records;
use crate::frontend::requests::{CodeRequest, Deliver, InitialState};
use crate::lang::gcl::{initial_state, unfinished};
use crate::lang::program::{self, Adviser, Placed, Program, Runner, Task};
use crate::source::Diagnostic;
use serde_json::json;

pub(super) fn simplify(session: &Session, options: &Options) -> Outcome {
    let adviser = Adviser::new(Judge::new(&session.context.vocabulary, options)?);
    let text = session.simplified(&adviser);
    say_result(&(adviser.comments(&session.context, session.source()) + &text));
    Ok(Status::Done)
}

pub(super) fn obligations(session: &Session, options: &Options) -> Outcome {
    let (source, output) = (session.source(), &options.output);
    let smt_writer =
        if output.is_smt() { Some(Judge::new(&session.context.vocabulary, options)?) } else { None };
    each_outcome(session, Wanted::default(), options, &Records::default(), |place, outcome| {
        let (obligations, gaps) = raised(session, place, outcome, options);
        for gap in &gaps {
            note(&gap.warning().render(source));
        }
        for (number, raised) in (1..).zip(obligations) {
            let title = format!("{number}. {}, line {}", raised.law, raised.line);
            if let Some(writer) = &smt_writer {
                let (hypotheses, goal) = raised.obligation.sequent();
                say(&writer.script(&hypotheses, &goal, &title, raised.describe(source, output)));
            } else if output.json {
                say(&raised.describe(source, output).to_string());
            } else {
                say(&format!("{title}: {}", raised.claim(output)));
            }
        }
        Status::Done
    })
}

/// Like `refine`, but it prints only what is not proved.
pub(super) fn verify(session: &Session, options: &Options, records: &Records) -> Outcome {
    let (source, output) = (session.source(), &options.output);
    let judge = Judge::new(&session.context.vocabulary, options)?;
    // A library of laws and tactics, such as a folder may hold, has nothing to verify.
    if session.is_library() {
        return Ok(Status::Done);
    }
    let wanted = Wanted { all: false, failures_as_json: true };
    each_outcome(session, wanted, options, records, |number, outcome| {
        let judged = Judged::new(session, number, outcome, &judge, records);
        for (raised, verdict) in &judged.verdicts {
            if output.json {
                say(&verdict.to_json(raised.describe(source, output)).to_string());
            } else if output.explain || !verdict.is_proved() {
                say_in_colour(&raised.report(verdict, output));
            }
        }
        // A shard has whole derivations, with all their gaps.
        for gap in &judged.gaps {
            gap.report(source, output, records);
        }
        if !output.json {
            say(&format!("{}: {}{}", source.name, judged.tally.summary(), unfinished(judged.gaps.len())));
        }
        judged.status()
    })
}

pub(super) fn refine(session: &Session, wants_all: bool, options: &Options, records: &Records) -> Outcome {
    let (source, output) = (session.source(), &options.output);
    let judge = Judge::new(&session.context.vocabulary, options)?;
    if output.to == Some(Target::Gcl) && !output.json && chosen(session, &options.input)?.len() > 1 {
        note("warning: each `refine` gives a GCL file of its own; --nth N prints one of them");
    }
    let mut is_first = true;
    let wanted = Wanted { all: wants_all, failures_as_json: false };
    each_outcome(session, wanted, options, records, |number, outcome| {
        let program = match program_text(session, number, &outcome.program, output) {
            Ok(program) => program,
            Err(reason) => {
                return fail(&format!("error: {} cannot be written as GCL: {reason}", source.name));
            }
        };
        let judged = Judged::new(session, number, outcome, &judge, records);
        if !is_first && !output.json {
            say("");
        }
        is_first = false;
        say_outcome(&program, &judged, output);
        for gap in &judged.gaps {
            note(&gap.warning().render(source));
        }
        judged.status()
    })
}

fn program_text(
    session: &Session,
    number: usize,
    program: &Program,
    output: &OutputOptions,
) -> Result<String, String> {
    match output.to {
        Some(Target::Gcl) => export(&session.programs[number], program, &session.scope, &session.context),
        Some(Target::Sexp) => Ok(program.to_term().to_string()),
        _ => Ok(print(program, &session.context)),
    }
}

fn say_outcome(program: &str, judged: &Judged, output: &OutputOptions) {
    let summary = judged.tally.summary();
    if output.json {
        say(&json!({"program": program, "obligations": judged.items()}).to_string());
    } else if output.to == Some(Target::Gcl) {
        say(program);
        judged.note_unproved();
        note(&summary);
    } else if output.explain {
        say(&format!("{}\n\n{summary}", judged.derivation()));
    } else {
        say(&format!("{program}\n"));
        for (raised, verdict) in &judged.verdicts {
            say_in_colour(&raised.report(verdict, output));
        }
        say(&summary);
    }
}

/// Runs the first outcome of each `refine`, from the same values. Its obligations are not judged.
pub(super) fn run(session: &Session, initial: &InitialState, options: &Options) -> Outcome {
    let (source, context) = (session.source(), &*session.context);
    let state = initial_state(&initial.set, context)?;
    each_outcome(session, Wanted::default(), options, &Records::default(), |number, outcome| {
        let given = given(session, number, |name| state.contains_key(name));
        let runner = Runner::new(context.clone(), state.clone(), initial.seed, options.limits.deadline());
        let program = outcome.program.clone().without_annotations();
        program::execute(runner, &Task { program: &program, given: &given, context, source }, options)
    })
}

/// What is given of the initial state of a `refine`, in which the names that pass `is_set` have values.
fn given(session: &Session, number: usize, is_set: impl Fn(&str) -> bool) -> Vec<Placed> {
    let start = &session.programs[number];
    let mut given = session.scope.assumptions.clone();
    for (name, declaration) in &session.context.declarations {
        if is_set(name)
            && let Some(typing) = declaration.of_type.holds(&declaration.variable)
        {
            given.push((typing, start.span));
        }
    }
    given.extend(precondition(start, &session.context).into_iter().map(|fact| (fact, start.span)));
    given
}

/// Delivers the code of the first outcome of the only `refine`, unless an obligation of it is refuted.
pub(super) fn generate(
    session: &Session,
    request: &CodeRequest,
    options: &Options,
    records: &Records,
    deliver: &Deliver,
) -> Outcome {
    let (source, context) = (session.source(), &*session.context);
    if let Some(second) = chosen(session, &options.input)?.nth(1) {
        let error = Diagnostic::error(session.programs[second].span, "code is generated for one `refine`");
        return Err(error.with_help("choose it with --nth N").render(source));
    }
    let judge = Judge::new(&context.vocabulary, options)?;
    let mut code = None;
    let status = each_outcome(session, Wanted::default(), options, records, |number, outcome| {
        let judged = Judged::new(session, number, outcome, &judge, records);
        judged.note_unproved();
        if judged.tally.status() == Status::No {
            note("error: the derivation is wrong, so no code is generated");
            return Status::No;
        }
        let given = given(session, number, |name| !context.is_variable(&context.declarations[name].variable));
        let task = Task { program: &outcome.program, given: &given, context, source };
        code = Some(program::code(&task, request.language, options));
        Status::Done
    })?;
    let Some(code) = code else { return Ok(status) };
    deliver(&code?, request.out.as_deref())?;
    Ok(Status::Done)
}
