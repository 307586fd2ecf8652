//! Seeded tests that hold the engine and the prover against the evaluator, and against Z3.
//!
//! `CALCRW_CASES` sets how many random cases each test runs, and `CALCRW_SEED` where they start.

#[cfg(not(fuzzing))]
mod fuzz;
mod generator;
mod properties;
mod sources;
mod z3;

use crate::frontend::threads::STACK_BYTES;
use crate::laws::Laws;
use crate::notation::Vocabulary;
use crate::solver::Theory;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The command line's allocator, with which long runs take less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pub(crate) static LAWS: LazyLock<Laws> =
    LazyLock::new(|| Laws::new(Vocabulary::default(), true, Vec::new()).unwrap());

/// No test depends on the time limit: it only decides how many hard cases stay `unknown`.
pub(crate) fn theory(seconds: f64) -> Theory<'static> {
    Theory::new(&LAWS, &LAWS.vocabulary.definitions, Instant::now() + Duration::from_secs_f64(seconds))
}

pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = setting("CALCRW_SEED").unwrap_or(0);
    first..first + setting("CALCRW_CASES").unwrap_or(usual)
}

/// Runs a test with the stack that the command line has.
pub(crate) fn with_deep_stack<T: Send + 'static>(test: impl FnOnce() -> T + Send + 'static) -> T {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(test).unwrap();
    thread.join().unwrap_or_else(|fault| std::panic::resume_unwind(fault))
}
