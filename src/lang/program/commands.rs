//! What `lower`, `run` and `generate` do with a program, whether it was written or derived.

use super::{Adviser, Context, FaultKind, IN_A_RESULT, Program, Runner, Task, generate, name_of};
use crate::backend::codegen::Target;
use crate::frontend::answer::Status;
use crate::frontend::judge::Judge;
use crate::frontend::options::Options;
use crate::frontend::output::{note, say, say_result};
use crate::trusted::term::{Map, function_of_domain, limits, symbol};
use serde_json::{Value, json};

pub(crate) fn print_lowered(context: &Context, programs: &[Program]) {
    for (name, definition) in &context.vocabulary.definitions.functions {
        if function_of_domain(name).is_none() {
            say_result(&format!("(define {} {})", symbol(name), definition.value));
        }
    }
    for program in programs {
        say_result(&program.to_term().to_string());
    }
}

pub(crate) fn code(task: &Task, target: Target, options: &Options) -> Result<String, String> {
    let adviser = Adviser::new(Judge::new(&task.context.vocabulary, options)?);
    generate(task, target, &adviser).map_err(|error| error.render(task.source))
}

/// Runs a program, and prints its variables or its fault.
pub(crate) fn execute(runner: Runner, task: &Task, options: &Options) -> Status {
    // Freeing a list of millions of cells would take more stack than there is.
    let mut runner = std::mem::ManuallyDrop::new(runner);
    let ending = runner.start(task.given, task.program);
    for warning in runner.warnings.values() {
        note(&warning.render(task.source));
    }
    let Err(fault) = ending else { return print_variables(&runner, task.context, options) };
    note(&fault.diagnostic.render(task.source));
    if options.output.json {
        let line = task.source.line_of(fault.diagnostic.span.start);
        say(&json!({"status": "error", "message": fault.diagnostic.message, "line": line}).to_string());
    }
    match fault.kind {
        FaultKind::Failed => Status::No,
        FaultKind::MissingInput => Status::BadInput,
        FaultKind::Unfinished => Status::Undecided,
    }
}

fn print_variables(runner: &Runner, context: &Context, options: &Options) -> Status {
    let print = || Map::from_iter(context.print_state(&runner.state, IN_A_RESULT));
    let Ok(printed) = limits::before(runner.deadline() + options.limits.grace(), print) else {
        let message = "the run has ended, but its values cannot be printed within the time limit";
        note(&format!("error: {message}"));
        if options.output.json {
            say(&json!({"status": "error", "message": message}).to_string());
        }
        return Status::Undecided;
    };
    let variables = context.variables();
    let values =
        variables.iter().map(name_of).map(|name| (&**name, printed.get(name).map_or("?", String::as_str)));
    if options.output.json {
        say(&json!({"status": "ok", "state": Value::from_iter(values)}).to_string());
    } else {
        for (name, value) in values {
            say(&format!("{name} = {value}"));
        }
    }
    if let Some((name, _)) = printed.iter().find(|(_, text)| text.ends_with('…')) {
        note(&format!("error: the value of `{name}` is cut short at {} MB", IN_A_RESULT >> 20));
        return Status::Undecided;
    }
    Status::Done
}
