//! Handing each command to the language of its input.

use super::arguments::Command;
use super::folders::{each_file, with_folders};
use super::{evaluation, expression, files, flags, html, laws, lsp, proofs, reasoning, repl};
use crate::frontend::answer::{Outcome, Status};
use crate::frontend::options::{InputOptions, Options};
use crate::frontend::output::{say, say_result};
use crate::frontend::records::Records;
use crate::frontend::requests::{Cache, CodeRequest};
use crate::frontend::{Feature, Frontend};
use crate::lang;
use std::path::Path;

pub(super) fn run(command: &Command, options: &Options, records: &Records) -> Outcome {
    let input = &options.input;
    match command {
        Command::Eval { expression } => evaluation::eval(expression.as_deref(), options),
        Command::Prove { claim } => reasoning::prove(claim.as_deref(), options, records),
        Command::Simplify { expression } => {
            if let Some(file) = expression
                && let Some(language) = language_unless_expressions(file, input)
            {
                return language.simplify(file, options);
            }
            reasoning::simplify(expression.as_deref(), options, records)
        }
        Command::Lower { input: argument, eliminate_strings } => {
            match language_unless_expressions(argument, input) {
                Some(language) => language.lower(argument, *eliminate_strings, options),
                None => expression::lower(argument, options),
            }
        }
        Command::Check { files } => Ok(check(files, options, records)),
        Command::Obligations { file } => lang::of_file(file, input.lang)?.obligations(file, options),
        Command::Verify { files } => verify(files, options, records),
        Command::Run { file, initial } => lang::of_file(file, input.lang)?.run(file, initial, options),
        Command::Refine { file, all } => {
            let language = lang::of_argument(file, input).unwrap_or(lang::first_with(Feature::Tactics));
            let status = language.refine(file, *all, options, records)?;
            html::save(&options.output, records)?;
            Ok(status)
        }
        Command::Query { file, goal, limit, enumerate } => {
            let language = lang::of_argument(file, input).unwrap_or(lang::first_with(Feature::Queries));
            language.query(file, goal.as_deref(), enumerate.unwrap_or(*limit), options)
        }
        Command::Show { unit } => lang::first_with(Feature::Units).show(unit, options),
        Command::Generate(request) => generate(request, options, records),
        Command::Replay { proof_file } => proofs::replay(proof_file, options),
        Command::Laws { command } => laws::run(command, options),
        Command::Repl => repl::run(options, records),
        Command::Lsp { stdio: _ } => lsp::serve(options, records),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut flags::visible_grammar(), "calcrw", &mut script);
            say(String::from_utf8_lossy(&script).trim_end());
            Ok(Status::Done)
        }
    }
}

/// `None` if the argument is an expression or a file of them.
fn language_unless_expressions(argument: &str, input: &InputOptions) -> Option<&'static dyn Frontend> {
    lang::of_argument(argument, input).filter(|language| !language.has(Feature::ExpressionFiles))
}

fn check(files: &[String], options: &Options, records: &Records) -> Status {
    let mut cache = Cache::default();
    each_file(files, options, records, |file, language, options| {
        if language.has(Feature::ExpressionFiles) {
            expression::check(file, language, options)
        } else {
            language.check(file, options, &mut cache)
        }
    })
}

fn verify(paths: &[String], options: &Options, records: &Records) -> Outcome {
    let mut cache = Cache::default();
    let status = each_file(&with_folders(paths)?, options, records, |file, language, options| {
        language.verify(file, options, records, &mut cache)
    });
    html::save(&options.output, records)?;
    Ok(status)
}

fn generate(request: &CodeRequest, options: &Options, records: &Records) -> Outcome {
    let language = lang::of_file(&request.file, options.input.lang)?;
    if !request.op.is_empty() && !language.has(Feature::Units) {
        return Err("error: --op applies only to Metaslang".into());
    }
    language.generate(request, options, records, &deliver)
}

fn deliver(code: &str, path: Option<&Path>) -> Result<(), String> {
    match path {
        Some(path) => files::write_whole(path, &format!("{code}\n"))?,
        None => say_result(code),
    }
    Ok(())
}
