//! The command line: arguments, files and output.

mod arguments;
mod axiomatic;
mod batch;
mod calc;
mod dialect;
mod expression;
mod gcl;
mod output;
mod running;

use arguments::{Arguments, Command, Language, Options};
use clap::Parser;
use output::{Outcome, Status};
use std::process::ExitCode;

/// Terms are walked recursively, and may be nested as deeply as `source::MAX_NESTING` allows.
const STACK_BYTES: usize = 1 << 29;

pub(crate) fn main() -> ExitCode {
    let Arguments { command, options } = Arguments::parse();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || run(&command, &options));
    let status = match worker.map(std::thread::JoinHandle::join) {
        Ok(Ok(Ok(status))) => status,
        Ok(Ok(Err(message))) => output::fail(&message),
        Ok(Err(_)) => output::fail("error: calcrw met a fault of its own; please report it with your input"),
        Err(error) => output::fail(&format!("error: cannot start a thread: {error}")),
    };
    status.into()
}

fn run(command: &Command, options: &Options) -> Outcome {
    match command {
        Command::Eval { expression } => expression::eval(expression.as_deref(), options),
        Command::Lower { input, eliminate_strings } => match options.language_of_file(input) {
            Some(Language::Calc) => calc::lower(input, options),
            Some(Language::Axiomatic) => axiomatic::lower(input, *eliminate_strings),
            Some(Language::Gcl) => gcl::lower(input, options),
            None | Some(Language::Sexp) => expression::lower(input, options),
            Some(language) => unsupported("lower", language),
        },
        Command::Check { files } => each_file(files, options, |file, language| match language {
            Language::Sexp => expression::check(file, options),
            Language::Calc => calc::check(file, options),
            Language::Axiomatic => axiomatic::check(file),
            Language::Gcl => gcl::check(file, options),
            _ => unsupported("check", language),
        }),
        Command::Simplify { expression } => {
            let input = expression.as_deref().unwrap_or_default();
            match options.language_of_file(input) {
                Some(Language::Axiomatic) => axiomatic::simplify(input, options),
                language => unsupported("simplify", language.unwrap_or(Language::Gcl)),
            }
        }
        Command::Obligations { file } => match options.required_language(file)? {
            Language::Gcl => gcl::obligations(file, options),
            language => unsupported("obligations", language),
        },
        Command::Run { file, set, seed } => match options.required_language(file)? {
            Language::Gcl => gcl::run(file, set, *seed, options),
            Language::Axiomatic => axiomatic::run(file, options),
            language => unsupported("run", language),
        },
        Command::Query { file, goal, limit, enumerate } => match options.language_of_file(file) {
            None | Some(Language::Axiomatic) => {
                axiomatic::query(file, goal.as_deref(), enumerate.unwrap_or(*limit), options)
            }
            Some(language) => unsupported("query", language),
        },
    }
}

/// Runs a command on each file, in its language. A bad file fails alone.
fn each_file(
    files: &[String],
    options: &Options,
    mut command: impl FnMut(&str, Language) -> Outcome,
) -> Outcome {
    let statuses = files.iter().map(|file| {
        let outcome = options.required_language(file).and_then(|language| command(file, language));
        outcome.unwrap_or_else(|message| output::fail(&message))
    });
    Ok(statuses.fold(Status::Done, Status::max))
}

fn unsupported(command: &str, language: Language) -> Outcome {
    Err(format!("error: `{command}` does not apply to {} files", language.extension()))
}
