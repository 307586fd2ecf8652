//! Running commands in this process, which is many times quicker than starting one for each case.

use crate::frontend::answer::Status;
use crate::tests::{seeds, with_deep_stack};
use fastrand::Rng;
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A long run goes on after a failure, to show what else there is, until it has met this many.
const MOST_FAILURES: usize = 25;

#[derive(Debug, PartialEq)]
pub(crate) struct Ran {
    pub status: Status,
    pub output: String,
    pub errors: String,
}

impl Ran {
    /// The objects of `--json`.
    pub fn items(&self) -> Vec<Value> {
        self.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Runs a command on this thread. It fails the case if calcrw meets a fault of its own.
pub(crate) fn calcrw(arguments: &[&str]) -> Ran {
    let (status, [output, errors]) = crate::cli::captured(&[&["calcrw", "--jobs=1"], arguments].concat());
    assert!(!errors.contains("a fault of its own"), "{arguments:?}: {errors}");
    Ran { status, output, errors }
}

/// A folder for the files of one test, which goes when the test ends.
pub(crate) struct Folder(PathBuf);

impl Folder {
    pub fn new() -> Folder {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("calcrw-test-{}-{}", std::process::id(), COUNT.fetch_add(1, Relaxed));
        let path = std::env::temp_dir().join(name);
        std::fs::create_dir_all(&path).unwrap();
        Folder(path)
    }

    /// Gives the path of the file.
    pub fn write(&self, name: &str, text: &str) -> String {
        let path = self.0.join(name);
        // Some file systems flush a file that is overwritten, which takes longer than a whole case.
        let _ = std::fs::remove_file(&path);
        std::fs::write(&path, text).unwrap();
        path.display().to_string()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}

/// How often each thing happened, which shows whether a generator reaches it at all.
#[derive(Debug, Default)]
pub(crate) struct Tally(BTreeMap<String, usize>);

impl Tally {
    pub fn count(&mut self, event: &str) {
        *self.0.entry(event.into()).or_default() += 1;
    }

    pub fn assert_saw(&self, events: &[&str]) {
        for event in events {
            assert!(self.0.contains_key(*event), "no case was `{event}`: {self:?}");
        }
    }
}

/// Runs `case` once for each seed. A case fails by panicking, and the test fails after the last of them.
pub(crate) fn for_each_seed(
    usual: u64,
    mut case: impl FnMut(&mut Rng, &mut Tally) + Send + 'static,
) -> Tally {
    with_deep_stack(move || {
        let (mut tally, mut failed) = (Tally::default(), Vec::new());
        for seed in seeds(usual) {
            tally.count("cases");
            if catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(seed), &mut tally))).is_err() {
                eprintln!("that was CALCRW_SEED={seed}\n");
                failed.push(seed);
            }
            if failed.len() == MOST_FAILURES {
                break;
            }
        }
        println!("{tally:?}");
        assert!(failed.is_empty(), "these seeds failed: {failed:?}");
        tally
    })
}

/// One Z3 process for many scripts.
pub(crate) struct Z3 {
    process: Child,
    answers: BufReader<ChildStdout>,
    milliseconds: u32,
}

impl Z3 {
    /// Z3 does not always heed its time limit for one query, so a process also has a limit of its own.
    const SECONDS_ALIVE: u32 = 5;

    pub fn new(milliseconds: u32) -> Z3 {
        let mut process = Command::new("z3")
            .args(["-in", &format!("-t:{milliseconds}"), &format!("-T:{}", Z3::SECONDS_ALIVE)])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("z3 is installed");
        let answers = BufReader::new(process.stdout.take().unwrap());
        Z3 { process, answers, milliseconds }
    }

    /// Whether the claim of one script of `--to smt2` holds, if Z3 can tell. It fails the case on an error.
    pub fn decide(&mut self, script: &str) -> Option<bool> {
        // Z3 keeps recursive definitions through a `pop`, and a `reset` is slow.
        let ending = if script.contains("-rec") { "(reset)" } else { "(pop)" };
        let _ = writeln!(self.process.stdin.as_mut().unwrap(), "(push)\n{script}\n{ending}");
        let mut answer = String::new();
        let _ = self.answers.read_line(&mut answer);
        match answer.trim() {
            "unsat" => Some(true),
            "sat" if script.contains("proves nothing") => None,
            "sat" => Some(false),
            "unknown" => None,
            other => {
                // The process's own limit can strike in the middle of an answer.
                *self = Z3::new(self.milliseconds);
                assert!(
                    other.is_empty() || other.ends_with("timeout") || other.contains("canceled"),
                    "{other} in\n{script}"
                );
                None
            }
        }
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
