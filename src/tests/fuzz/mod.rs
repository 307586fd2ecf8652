//! Damaged input for every reader. `fuzz/` drives it with libFuzzer, and the tests with a fixed seed.
//!
//! An input is the name of a reader, a newline, and the bytes to read.

mod readers;
mod samples;

pub use samples::{mutated, samples};

use crate::trusted::term::limits::within;
use std::time::{Duration, Instant};

/// As on the command line.
const STACK_BYTES: usize = 1 << 29;
/// For work that heeds a deadline. The fuzzer reports work that does not.
const PATIENCE: Duration = Duration::from_millis(200);

/// Panics at a fault of calcrw's own. Says whether the input was accepted.
pub fn read(input: &[u8]) -> bool {
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    let (name, bytes) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || {
        readers::load_libraries();
        within(Instant::now() + PATIENCE, || readers::read(&String::from_utf8_lossy(name), bytes).is_ok())
            .unwrap_or(false)
    })
}

#[cfg(test)]
mod tests {
    use super::{mutated, read, samples};
    use crate::trusted::term::Map;

    /// Whether the input is accepted, unless it causes a fault.
    fn survives(input: &[u8]) -> Option<bool> {
        let show = |_: &_| eprintln!("the input was:\n{}\n====", String::from_utf8_lossy(input));
        std::panic::catch_unwind(|| read(input)).inspect_err(show).ok()
    }

    #[test]
    fn no_reader_fails_on_damaged_samples() {
        let mut by_reader: Map<&[u8], Vec<&[u8]>> = Map::default();
        let (samples, mut faults) = (samples(), 0);
        for sample in &samples {
            by_reader.entry(sample.split(|&byte| byte == b'\n').next().unwrap()).or_default().push(sample);
        }
        for (reader, its_samples) in by_reader {
            let damaged = crate::tests::seeds(100)
                .map(|seed| mutated(its_samples[seed as usize % its_samples.len()], seed));
            let outcomes = Vec::from_iter(damaged.map(|input| survives(&input)));
            assert!(outcomes.contains(&Some(false)), "{} accepts anything", String::from_utf8_lossy(reader));
            faults += outcomes.iter().filter(|outcome| outcome.is_none()).count();
        }
        assert_eq!(faults, 0);
    }

    #[test]
    fn what_once_caused_a_fault_does_not() {
        for input in include_str!("../../../fuzz/found.txt").split("\n====\n") {
            assert!(survives(input.as_bytes()).is_some());
        }
    }
}
