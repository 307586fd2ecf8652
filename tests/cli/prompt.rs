//! The prompt, fed from a script.

use crate::{CALCRW, ROOT, ran, read, snapshot};
use std::process::Command;

#[test]
fn a_session_keeps_what_it_is_told_and_outlives_its_errors() {
    let script = read("corpora/editor/session.txt");
    snapshot("prompt", &ran(Command::new(CALCRW).arg("repl").current_dir(ROOT), &script));
}
