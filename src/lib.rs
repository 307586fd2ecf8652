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

mod arith;
mod cli;
mod codegen;
mod driver;
mod engine;
mod eval;
mod explain;
mod facade;
mod functional;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzz;
#[cfg(all(test, not(fuzzing)))]
mod fuzz;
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

pub use facade::{Builder, Engine, Error, Expression, Notation, Obligation, Simplified, Status, Verdict};

/// Runs the `calcrw` command with this process's arguments.
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
