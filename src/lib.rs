//! A term-rewriting and e-graph engine for calculating programs from specifications.

mod cli;
mod eval;
mod lang;
mod notation;
mod plan;
mod source;
mod table;
mod term;

/// Runs the `calcrw` command with this process's arguments.
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
