//! A term-rewriting and e-graph engine for calculating programs from specifications.
//!
//! An [`Engine`] holds laws and definitions. It reads an [`Expression`], which can be simplified or proved,
//! and it verifies programs.
//!
//! ```
//! use calcrw::{Engine, Status};
//!
//! let engine = Engine::builder().build()?;
//! let sum = engine.parse_assuming("⟨ Σ i : 0 ≤ i < n : 2 * i + 1 ⟩", &["n ≥ 0"])?;
//! assert_eq!(sum.simplify().to_string(), "n ^ 2");
//!
//! let verdict = engine.parse("n * n > n")?.prove()?;
//! assert_eq!(verdict.status(), Status::Refuted);
//! assert_eq!(verdict.counterexample().collect::<Vec<_>>(), [("n", "0")]);
//! # Ok::<(), calcrw::Error>(())
//! ```

mod backend;
mod cli;
mod engine;
mod facade;
mod frontend;
#[cfg(fuzzing)]
#[doc(hidden)]
#[path = "tests/fuzz/mod.rs"]
pub mod fuzz;
mod lang;
mod laws;
mod notation;
mod proofs;
mod prove;
mod solver;
mod source;
#[cfg(test)]
mod tests;
mod trusted;

pub use facade::{Builder, Engine, Error, Expression, Notation, Obligation, Simplified, Status, Verdict};

/// Runs the `calcrw` command with this process's arguments.
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
