//! The processor time of whole processes.

use std::process::Command;

const RUNS: usize = 3;

pub const CALCRW: &str = env!("CARGO_BIN_EXE_calcrw");

/// The least seconds that the command takes in a few runs, and what it prints.
pub fn timed(command: &[&str]) -> (f64, String) {
    let run = |_| {
        let script = r#"TIMEFORMAT='%3U %3S'; time "$@""#;
        let mut shell = Command::new("bash");
        let ended = shell
            .env("LC_ALL", "C")
            .args(["-c", script, "timed"])
            .args(command)
            .output()
            .expect("bash starts");
        let report = String::from_utf8_lossy(&ended.stderr);
        assert!(ended.status.success(), "{command:?}: {report}");
        let seconds = report.split_whitespace().rev().take(2).filter_map(|part| part.parse::<f64>().ok());
        (seconds.sum(), String::from_utf8_lossy(&ended.stdout).into_owned())
    };
    (0..RUNS).map(run).min_by(|a: &(f64, _), b| a.0.total_cmp(&b.0)).expect("there is a run")
}
