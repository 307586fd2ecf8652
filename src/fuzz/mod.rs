//! Damaged input for every reader. `fuzz/` drives it with libFuzzer, and the tests with a fixed seed.
//!
//! An input is the name of a reader, a newline, and the bytes to read.

mod readers;
mod samples;

pub use samples::{mutated, samples};

use crate::term::limits::within;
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
    use crate::term::Map;

    fn survives(input: &[u8]) -> bool {
        std::panic::catch_unwind(|| read(input))
            .unwrap_or_else(|_| panic!("this input causes the fault:\n{}", String::from_utf8_lossy(input)))
    }

    #[test]
    fn no_reader_fails_on_damaged_samples() {
        let mut by_reader: Map<&[u8], Vec<&[u8]>> = Map::default();
        let samples = samples();
        for sample in &samples {
            by_reader.entry(sample.split(|&byte| byte == b'\n').next().unwrap()).or_default().push(sample);
        }
        for (reader, own) in by_reader {
            let damaged = (0..120).map(|seed| mutated(own[seed % own.len()], seed as u64));
            let rejected = damaged.filter(|input| !survives(input)).count();
            assert!(rejected > 0, "{} accepts anything", String::from_utf8_lossy(reader));
        }
    }

    #[test]
    fn what_once_caused_a_fault_does_not() {
        for input in include_str!("../../fuzz/found.txt").split("\n====\n") {
            survives(input.as_bytes());
        }
    }
}
