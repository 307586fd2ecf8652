//! Commands on files of axioms.

use super::output::{Outcome, has_lost_its_reader, note, say, say_result};
use crate::frontend::answer::Status;
use crate::frontend::options::Options;
use crate::lang::axiomatic;
use crate::lang::axiomatic::{Axiom, Ending, Expr, Solution, Solver};
use crate::source::{Source, decode};
use serde_json::json;
use std::io::Read;
use std::ops::ControlFlow::{Break, Continue};

fn load(file: &str) -> Result<(Source, Vec<Axiom>), String> {
    let source = Source::read(file.as_ref())?;
    let (axioms, warnings) =
        axiomatic::read_with_warnings(&source.text).map_err(|error| error.render(&source))?;
    if !warnings.is_empty() {
        note(&crate::frontend::programs::render_all(&warnings, &source));
    }
    Ok((source, axioms))
}

pub(crate) fn check(file: &str) -> Outcome {
    load(file).map(|_| Status::Done)
}

pub(crate) fn lower(file: &str, eliminates: bool) -> Outcome {
    axiomatic::lower(&load(file)?.1, eliminates).iter().for_each(|formula| say_result(&formula.to_string()));
    Ok(Status::Done)
}

pub(crate) fn simplify(file: &str, options: &Options) -> Outcome {
    let text = axiomatic::simplify(&load(file)?.1, options.deadline());
    say(&if options.json {
        json!({"status": "ok", "result": text}).to_string()
    } else {
        text.trim_end().into()
    });
    Ok(Status::Done)
}

/// With no goal, any valid expression is an answer.
pub(crate) fn query(file: &str, goal: Option<&str>, limit: u64, options: &Options) -> Outcome {
    let (source, axioms) = load(file)?;
    let goal = match goal {
        Some(text) => axiomatic::read_goal(text).map_err(|error| error.render(&Source::new("goal", text)))?,
        None => Expr::Variable(String::new()),
    };
    let mut count = 0;
    let ending = Solver::new(&axioms, options.explain, options.timeout).query(&goal, |solution| {
        print_solution(&solution, &|axiom| source.line_of(axioms[axiom].span.start), options);
        count += 1;
        if count < limit && !has_lost_its_reader() { Continue(()) } else { Break(()) }
    });
    if count < limit && ending == Ending::Stopped {
        return Ok(Status::Undecided);
    }
    note(&format!("{count} answer{}; {}", if count == 1 { "" } else { "s" }, reason(ending)));
    Ok(if count > 0 { Status::Done } else { status_with_no_answer(ending) })
}

fn print_solution(solution: &Solution, line_of: &dyn Fn(usize) -> usize, options: &Options) {
    let steps = solution.derivation.iter().map(|step| {
        (&step.conclusion, step.axiom.map(line_of), Vec::from_iter(step.conditions.iter().map(|at| at + 1)))
    });
    if options.json {
        let mut object = json!({"status": "ok", "result": solution.text});
        if options.explain {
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

pub(crate) fn run(file: &str, options: &Options) -> Outcome {
    let (_, axioms) = load(file)?;
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|e| format!("error: cannot read standard input: {e}"))?;
    let input = decode(&bytes).map_err(|reason| format!("error: standard input: {reason}"))?;
    match Solver::new(&axioms, false, options.timeout).run(&input) {
        Ok(output) if options.json => say(&json!({"status": "ok", "result": output}).to_string()),
        Ok(output) => output.strip_suffix('\n').into_iter().for_each(say),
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
