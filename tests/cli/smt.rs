//! `--to smt2`, held against Z3.

use crate::{command, examples, ran};
use std::process::Command;

#[test]
#[ignore = "needs Z3"]
fn z3_gives_each_script_its_answer() {
    for (arguments, expected) in examples("corpora/smt/claims.txt") {
        let script = command("corpora/smt", &format!("{arguments} · --to=smt2"));
        assert_eq!(script.status, 0, "{arguments}: {script:?}");
        let answer = ran(Command::new("z3").args(["-in", "-t:500", "-T:5"]), &script.output).output;
        let warns = script.output.contains("`sat` proves nothing");
        let found = match answer.trim() {
            "sat" | "unknown" | "timeout" if warns => "open",
            other => other,
        };
        assert_eq!(found, expected, "{arguments}\n{}", script.output);
    }
}
