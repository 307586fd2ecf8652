//! The command line: arguments, commands and the files that they write.

mod arguments;
mod batch;
mod commands;
mod evaluation;
mod expression;
mod files;
mod flags;
mod folders;
mod html;
mod item;
mod laws;
mod lsp;
mod proofs;
mod readback;
mod reasoning;
mod repl;
mod translation;

use crate::frontend::answer::Outcome;
use crate::frontend::output;
use crate::frontend::records::Records;
use crate::frontend::threads::{STACK_BYTES, WORKER_STACK_BYTES};
use arguments::Command;
use flags::Invocation;
use std::process::ExitCode;

pub(crate) fn main() -> ExitCode {
    let parsed = flags::grammar().try_get_matches().and_then(|matches| Invocation::new(&matches));
    let invocation = parsed.unwrap_or_else(|error| {
        let mut flags = std::env::args_os().take_while(|argument| argument != "--");
        output::set_json(error.use_stderr() && flags.any(|flag| flag == "--json"));
        output::say_error(error.to_string().trim_end());
        error.exit()
    });
    output::set_json(invocation.options.output.json && !matches!(invocation.command, Command::Lsp { .. }));
    let stack_bytes = (crate::trusted::term::memory::cap() / 4).clamp(WORKER_STACK_BYTES, STACK_BYTES);
    let worker = std::thread::Builder::new().stack_size(stack_bytes).spawn(move || perform(&invocation));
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
pub(crate) fn captured(arguments: &[&str]) -> (crate::frontend::answer::Status, [String; 2]) {
    thread_local! {
        /// Building this takes longer than a small command does.
        static GRAMMAR: std::cell::RefCell<clap::Command> = flags::grammar().into();
    }
    let matches = GRAMMAR.with_borrow_mut(|grammar| grammar.try_get_matches_from_mut(arguments));
    let invocation = matches.and_then(|matches| Invocation::new(&matches)).expect("the usage is right");
    output::CAPTURED.take();
    let outcome = perform(&invocation);
    (outcome.unwrap_or_else(|message| output::fail(&message)), output::CAPTURED.take())
}

/// A whole command line, with the files that it asks for.
fn perform(invocation: &Invocation) -> Outcome {
    let Invocation { command, options, .. } = invocation;
    files::check_outputs(command, options)?;
    for warning in invocation.warnings() {
        output::note(&warning);
    }
    let records = Records::new(&options.output);
    let status = commands::run(command, options, &records)?;
    if let Some(path) = &options.output.proof
        && invocation.uses("proof")
    {
        proofs::save(path, &records)?;
    }
    Ok(status)
}
