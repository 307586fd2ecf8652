//! A term-rewriting and e-graph engine for calculating programs from specifications.

mod arith;
mod cli;
mod codegen;
mod engine;
mod eval;
mod explain;
mod kernel;
mod lang;
mod laws;
mod notation;
mod plan;
mod prove;
mod saved;
mod smt;
mod solver;
mod source;
mod table;
mod term;
#[cfg(test)]
mod tests;

/// Runs the `calcrw` command with this process's arguments.
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
