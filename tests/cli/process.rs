//! How the process ends when its reader goes away, or its memory is capped.

use crate::{CALCRW, ROOT, ran, scratch};
use std::process::{Command, Stdio};

/// The status of a command whose standard output is closed from the start.
fn status_unheard(arguments: &[&str]) -> Option<i32> {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(CALCRW);
    command.args(arguments).current_dir(ROOT).stdout(writer).stderr(Stdio::null());
    command.status().unwrap().code()
}

#[test]
fn a_closed_pipe_hides_no_failure_and_no_work_left_undone() {
    let lines = scratch("unheard").join("lines").display().to_string();
    std::fs::write(&lines, "x = x\n".repeat(2_000) + "x = 0\n").unwrap();
    let rows: [(&[&str], i32); 8] = [
        (&["prove", "x = x"], 0),
        (&["laws", "list"], 0),
        (&["prove", "x = 0"], 1),
        (&["verify", "examples/division.gcl", "examples/drafts/account.sw"], 1),
        (&["prove", "--json", "x ="], 2),
        (&["prove", "--json", "--no-such-flag"], 2),
        (&["prove", "--batch", &lines], 3),
        (&["query", "corpora/axiomatic/numbers.axl", "--enumerate", "1000000"], 3),
    ];
    for (arguments, status) in rows {
        assert_eq!(status_unheard(arguments), Some(status), "{arguments:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_endless_recursion_stops_within_a_capped_data_segment() {
    let folder = scratch("capped");
    std::fs::write(folder.join("Deep.sw"), "spec op f (n : Integer) : Integer = 1 + f (n + 1) endspec")
        .unwrap();
    std::fs::write(folder.join("deep.calc"), "f n = 1 + f (n + 1)\n").unwrap();
    for (file, lines, jobs) in [("Deep.sw", 1, "1"), ("Deep.sw", 4, "16"), ("deep.calc", 2, "2")] {
        let mut command = Command::new("sh");
        command.args(["-c", "ulimit -d 2097152 && exec \"$@\"", "sh", CALCRW]).current_dir(&folder);
        let found = ran(
            command.args(["eval", "--defs", file, "--batch", "-", "--jobs", jobs]),
            &"f 0\n".repeat(lines),
        );
        assert_eq!((found.status, found.errors.matches("stopped at the").count()), (3, lines), "{found:?}");
    }
}
