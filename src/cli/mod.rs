//! The command line: arguments, files and output.

#[path = "../lang/arcangel/commands.rs"]
mod arcangel;
mod arguments;
#[path = "../lang/axiomatic/commands.rs"]
mod axiomatic;
mod batch;
#[path = "../lang/calc/commands.rs"]
mod calc;
mod expression;
mod files;
#[path = "../lang/gcl/commands.rs"]
mod gcl;
mod generate;
mod html;
mod laws;
mod lsp;
#[path = "../lang/metaslang/commands.rs"]
mod metaslang;
#[path = "../frontend/output.rs"]
mod output;
#[path = "../lang/arcangel/catalogue.rs"]
mod program_laws;
mod proofs;
mod reasoning;
mod repl;
#[path = "../frontend/terminal.rs"]
mod terminal;

use crate::frontend::answer::Status;
use crate::frontend::options::{Language, Options};
use crate::frontend::threads::{STACK_BYTES, WORKER_STACK_BYTES};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use output::Outcome;
use std::process::ExitCode;

pub(crate) fn main() -> ExitCode {
    let Arguments { command, options } = Arguments::try_parse().unwrap_or_else(|error| {
        let mut flags = std::env::args_os().take_while(|argument| argument != "--");
        output::set_json(error.use_stderr() && flags.any(|flag| flag == "--json"));
        output::say_error(error.to_string().trim_end());
        error.exit()
    });
    output::set_json(options.json && !matches!(command, Command::Lsp { .. }));
    let options = Options { warner: Some(output::note), ..options };
    let stack_bytes = (crate::trusted::term::memory::cap() / 4).clamp(WORKER_STACK_BYTES, STACK_BYTES);
    let worker =
        std::thread::Builder::new().stack_size(stack_bytes).spawn(move || perform(&command, &options));
    let status = match worker.map(std::thread::JoinHandle::join) {
        Ok(Ok(Ok(status))) => status,
        Ok(Ok(Err(message))) => output::fail(&message),
        Ok(Err(_)) => output::fail("error: calcrw met a fault of its own; please report it with your input"),
        Err(error) => output::fail(&format!("error: cannot start a thread: {error}")),
    };
    status.into()
}

/// Runs a command on this thread, and gives what it wrote to each of the two streams. Results that are only
/// text stay text under `--json`, because that setting is the whole process's.
#[cfg(test)]
pub(crate) fn captured(arguments: &[&str]) -> (Status, [String; 2]) {
    thread_local! {
        /// Building this takes longer than a small command does.
        static GRAMMAR: std::cell::RefCell<clap::Command> = Arguments::command().into();
    }
    let matches = GRAMMAR.with_borrow_mut(|grammar| grammar.try_get_matches_from_mut(arguments));
    let parsed = matches.and_then(|matches| clap::FromArgMatches::from_arg_matches(&matches));
    let Arguments { command, options } = parsed.expect("the usage is right");
    let options = Options { warner: Some(output::note), ..options };
    output::CAPTURED.take();
    let outcome = perform(&command, &options);
    (outcome.unwrap_or_else(|message| output::fail(&message)), output::CAPTURED.take())
}

/// A whole command line, with the files that it asks for.
fn perform(command: &Command, options: &Options) -> Outcome {
    files::check_outputs(command, options)?;
    let status = run(command, options)?;
    proofs::save(options)?;
    Ok(status)
}

fn run(command: &Command, options: &Options) -> Outcome {
    let mut units = crate::lang::metaslang::Loader::new();
    match command {
        Command::Show { unit } => metaslang::show(unit, options),
        Command::Eval { expression } => expression::eval(expression.as_deref(), options),
        Command::Lower { input, eliminate_strings } => match options.language_of_file(input) {
            Some(Language::Calc) => calc::lower(input, options),
            Some(Language::Axiomatic) => axiomatic::lower(input, *eliminate_strings),
            Some(Language::Gcl) => gcl::lower(input, options),
            Some(Language::Arcangel) => arcangel::lower(input, options),
            None | Some(Language::Sexp) => expression::lower(input, options),
            Some(Language::Metaslang) => metaslang::lower(input),
        },
        Command::Check { files } => each_file(files, options, |file, language, options| match language {
            Language::Sexp => expression::check(file, options),
            Language::Calc => calc::check(file, options),
            Language::Axiomatic => axiomatic::check(file),
            Language::Gcl => gcl::check(file, options),
            Language::Arcangel => arcangel::check(file, options),
            Language::Metaslang => metaslang::check(&mut units, file),
        }),
        Command::Simplify { expression } => {
            let input = expression.as_deref().unwrap_or_default();
            match options.language_of_file(input) {
                Some(Language::Axiomatic) => axiomatic::simplify(input, options),
                Some(Language::Gcl) => gcl::simplify(input, options),
                Some(Language::Arcangel) => arcangel::simplify(input, options),
                None | Some(Language::Sexp) => reasoning::simplify(expression.as_deref(), options),
                Some(language) => unsupported("simplify", language),
            }
        }
        Command::Prove { claim } => reasoning::prove(claim.as_deref(), options),
        Command::Replay { proof_file } => proofs::replay(proof_file, options),
        Command::Laws { command } => laws::run(command, options),
        Command::Obligations { file } => match options.required_language(file)? {
            Language::Gcl => gcl::obligations(file, options),
            Language::Arcangel => arcangel::obligations(file, options),
            Language::Metaslang => metaslang::obligations(file, options),
            language => unsupported("obligations", language),
        },
        Command::Verify { files } => {
            let status =
                each_file(&with_folders(files)?, options, |file, language, options| match language {
                    Language::Gcl => gcl::verify(file, options),
                    Language::Arcangel => arcangel::verify(file, options),
                    Language::Metaslang => metaslang::verify(&mut units, file, options),
                    _ => unsupported("verify", language),
                });
            html::save(options).and(status)
        }
        Command::Refine { file, all } => match options.language_of_file(file) {
            None | Some(Language::Arcangel) => {
                arcangel::refine(file, *all, options).and_then(|status| html::save(options).map(|()| status))
            }
            Some(language) => unsupported("refine", language),
        },
        Command::Run { file, set, seed } => match options.required_language(file)? {
            Language::Gcl => gcl::run(file, set, *seed, options),
            Language::Axiomatic => axiomatic::run(file, options),
            Language::Arcangel => arcangel::run(file, set, *seed, options),
            language => unsupported("run", language),
        },
        Command::Query { file, goal, limit, enumerate } => match options.language_of_file(file) {
            None | Some(Language::Axiomatic) => {
                axiomatic::query(file, goal.as_deref(), enumerate.unwrap_or(*limit), options)
            }
            Some(language) => unsupported("query", language),
        },
        Command::Generate(request) => generate::generate(request, options),
        Command::Repl => repl::run(options),
        Command::Lsp { stdio: _ } => lsp::serve(options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "calcrw", &mut script);
            output::say(String::from_utf8_lossy(&script).trim_end());
            Ok(Status::Done)
        }
    }
}

/// Runs a command on each file, in its language. A bad file fails alone. `--shard` splits the files, or
/// else the work in the only one.
fn each_file(
    files: &[String],
    options: &Options,
    mut command: impl FnMut(&str, Language, &Options) -> Outcome,
) -> Outcome {
    let is_single = files.len() == 1;
    let own = files.iter().enumerate().filter(|(place, _)| is_single || options.is_in_shard(*place));
    let options = &Options { shard: options.shard.filter(|_| is_single), ..options.clone() };
    let progress = (!is_single).then(|| terminal::Progress::new("files", || Some(own.clone().count())));
    let statuses = own.map(|(_, file)| {
        let outcome = options.required_language(file).and_then(|language| command(file, language, options));
        progress.iter().for_each(terminal::Progress::advance);
        outcome.unwrap_or_else(|message| {
            let item = serde_json::json!({"status": "error", "message": message, "file": file});
            if options.json && (!is_single || options.is_in_shard(0)) {
                output::say(&item.to_string());
            }
            crate::frontend::records::record(options, &crate::source::Source::new(file, ""), || item);
            output::note(&message);
            Status::BadInput
        })
    });
    Ok(statuses.fold(Status::Done, Status::max))
}

/// A folder stands for the files in it, and in its folders, that have obligations.
fn with_folders(paths: &[String]) -> Result<Vec<String>, String> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        match std::fs::read_dir(path) {
            Ok(entries) => files_in(entries, &mut files),
            Err(_) => files.push(path.clone()),
        }
        if files.len() == before {
            return Err(format!("error: {path} holds no .gcl, .arc or .sw file"));
        }
        files[before..].sort();
    }
    Ok(files)
}

fn files_in(entries: std::fs::ReadDir, files: &mut Vec<String>) {
    for entry in entries.flatten() {
        let name = entry.path().display().to_string();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            std::fs::read_dir(&name).into_iter().for_each(|inner| files_in(inner, files));
        } else if matches!(
            Language::by_extension(&name),
            Some(Language::Gcl | Language::Arcangel | Language::Metaslang)
        ) {
            files.push(name);
        }
    }
}

fn unsupported(command: &str, language: Language) -> Outcome {
    Err(format!("error: `{command}` does not apply to {} files", language.extension()))
}
