//! Coverage-guided fuzzing of every reader. `docs/fuzzing.md` says how to run it.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use std::path::Path;

fn write_samples() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/readers");
    std::fs::create_dir_all(&folder).unwrap();
    for (number, sample) in calcrw::fuzz::samples().iter().enumerate() {
        std::fs::write(folder.join(format!("sample-{number}")), sample).unwrap();
    }
}

fuzz_target!(init: write_samples(), |input: &[u8]| {
    calcrw::fuzz::read(input);
});

// Damage to bytes tries the lexers; damage to whole words gets past them.
fuzz_mutator!(|bytes: &mut [u8], length: usize, most: usize, seed: u32| {
    if seed.is_multiple_of(3) {
        return fuzzer_mutate(bytes, length, most);
    }
    let mutant = calcrw::fuzz::mutated(&bytes[..length], seed.into());
    let length = mutant.len().min(most);
    bytes[..length].copy_from_slice(&mutant[..length]);
    length
});
