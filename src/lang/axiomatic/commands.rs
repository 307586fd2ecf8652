//! Commands on files of axioms.

use super::{Axiom, Ending, Expr, Solution, Solver, read_goal, read_with_warnings};
use crate::frontend::answer::{Outcome, Status, render_all};
use crate::frontend::options::{Options, OutputOptions};
use crate::frontend::output::{has_lost_its_reader, note, say, say_result};
use crate::source::{Source, decode};
use serde_json::json;
use std::io::Read;
use std::ops::ControlFlow::{Break, Continue};

pub(super) fn load(file: &str) -> Result<(Source, Vec<Axiom>), String> {
    let source = Source::read(file.as_ref())?;
    let (axioms, warnings) = read_with_warnings(&source.text).map_err(|error| error.render(&source))?;
    if !warnings.is_empty() {
        note(&render_all(&warnings, &source));
    }
    Ok((source, axioms))
}

pub(super) fn lower(file: &str, eliminates_strings: bool) -> Outcome {
    let (_, axioms) = load(file)?;
    for formula in super::lower(&axioms, eliminates_strings) {
        say_result(&formula.to_string());
    }
    Ok(Status::Done)
}

pub(super) fn simplify(file: &str, options: &Options) -> Outcome {
    let (_, axioms) = load(file)?;
    let text = super::simplify(&axioms, options.limits.deadline());
    if options.output.json {
        say(&json!({"status": "ok", "result": text}).to_string());
    } else {
        say(text.trim_end());
    }
    Ok(Status::Done)
}

/// With no goal, any valid expression is an answer.
pub(super) fn query(file: &str, goal: Option<&str>, limit: u64, options: &Options) -> Outcome {
    let (source, axioms) = load(file)?;
    let goal = match goal {
        Some(text) => read_goal(text).map_err(|error| error.render(&Source::new("goal", text)))?,
        None => Expr::Variable(String::new()),
    };
    let mut count = 0;
    let ending =
        Solver::new(&axioms, options.output.explain, options.limits.timeout).query(&goal, |solution| {
            print_solution(&solution, &|axiom| source.line_of(axioms[axiom].span.start), &options.output);
            count += 1;
            if count < limit && !has_lost_its_reader() { Continue(()) } else { Break(()) }
        });
    if count < limit && ending == Ending::Stopped {
        return Ok(Status::Undecided);
    }
    note(&format!("{count} answer{}; {}", if count == 1 { "" } else { "s" }, reason(ending)));
    Ok(if count > 0 { Status::Done } else { status_with_no_answer(ending) })
}

fn print_solution(solution: &Solution, line_of: &dyn Fn(usize) -> usize, output: &OutputOptions) {
    let steps = solution.derivation.iter().map(|step| {
        (&step.conclusion, step.axiom.map(line_of), Vec::from_iter(step.conditions.iter().map(|at| at + 1)))
    });
    if output.json {
        let mut object = json!({"status": "ok", "result": solution.text});
        if output.explain {
            let step = |(valid, line, from)| json!({"valid": valid, "line": line, "from": from});
            object["derivation"] = steps.map(step).collect();
        }
        return say(&object.to_string());
    }
    say(&solution.text);
    for (number, (conclusion, line, from)) in (1..).zip(steps) {
        let axiom = line.map_or("arithmetic".into(), |line| format!("axiom on line {line}"));
        let from: Vec<String> = from.iter().map(usize::to_string).collect();
        let from = if from.is_empty() { String::new() } else { format!(", from {}", from.join(", ")) };
        say(&format!("  {number}. {conclusion}   ! {axiom}{from}"));
    }
}

pub(super) fn run(file: &str, options: &Options) -> Outcome {
    let (_, axioms) = load(file)?;
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| format!("error: cannot read standard input: {error}"))?;
    let input = decode(&bytes).map_err(|reason| format!("error: standard input: {reason}"))?;
    match Solver::new(&axioms, false, options.limits.timeout).run(&input) {
        Ok(output) if options.output.json => say(&json!({"status": "ok", "result": output}).to_string()),
        Ok(output) => {
            if let Some(lines) = output.strip_suffix('\n') {
                say(lines);
            }
        }
        Err(ending) => {
            note(&format!("{file}: found no valid (program <input> <output>) with a text for its output"));
            note(reason(ending));
            return Ok(status_with_no_answer(ending));
        }
    }
    Ok(Status::Done)
}

fn status_with_no_answer(ending: Ending) -> Status {
    if ending == Ending::Exhausted { Status::No } else { Status::Undecided }
}

fn reason(ending: Ending) -> &'static str {
    match ending {
        Ending::Exhausted => "the search was exhausted",
        Ending::Stopped => "the search was cut short at the number of answers asked for",
        Ending::OutOfSteps => "the search was cut short at the limit on steps, which --timeout lifts",
        Ending::OutOfTime => "the search was cut short at the time limit",
        Ending::OutOfMemory => "the search was cut short at the limit on memory",
        Ending::TooLongToPrint => "the search was cut short at an answer too long to print",
    }
}
