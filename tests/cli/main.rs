//! The five languages, generated code, the prompt and the language server, through the command line.
//!
//! Ignored tests need other programs or more time; `.ci/run` runs them.

mod arcangel;
mod axiomatic;
mod calc;
mod corpora;
mod crossing;
mod editor;
mod expressions;
mod faults;
mod files;
mod flags;
mod gcl;
mod generate;
mod inputs;
mod laws;
mod manual;
mod metaslang;
mod methods;
mod mutation;
mod outputs;
#[cfg(unix)]
mod process;
mod prompt;
mod random;
mod reports;
mod smt;

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CALCRW: &str = env!("CARGO_BIN_EXE_calcrw");

#[derive(Debug, PartialEq)]
struct Ran {
    status: i32,
    output: String,
    errors: String,
}

fn ran(command: &mut Command, input: &str) -> Ran {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    // A program may end without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let ended = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: ended.status.code().unwrap_or(-1),
        output: text(&ended.stdout),
        errors: text(&ended.stderr),
    }
}

fn calcrw_in(folder: &Path, arguments: &[&str]) -> Ran {
    ran(Command::new(CALCRW).args(arguments).current_dir(folder), "")
}

fn calcrw(arguments: &[&str]) -> Ran {
    calcrw_in(ROOT.as_ref(), arguments)
}

/// Runs a line of a corpus, whose arguments stand apart by ` · `, in a folder of the repository.
fn command(folder: &str, line: &str) -> Ran {
    calcrw_in(&Path::new(ROOT).join(folder), &Vec::from_iter(line.split(" · ")))
}

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

/// An empty folder for one test.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs a command on a file with this name and text, which comes after the other arguments.
fn on_text(arguments: &[&str], name: &str, text: impl AsRef<[u8]>) -> Ran {
    let folder = scratch(&std::thread::current().name().unwrap_or(name).replace(':', "_"));
    std::fs::write(folder.join(name), text).unwrap();
    calcrw_in(&folder, &[arguments, &[name]].concat())
}

/// The files of a folder of the repository that end so, in order.
fn files(folder: &str, ending: &str) -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let paths = entries.map(|entry| format!("{folder}/{}", entry.unwrap().file_name().display()));
    let mut found = Vec::from_iter(paths.filter(|path| path.ends_with(ending)));
    found.sort();
    assert!(!found.is_empty(), "{folder} has no {ending} file");
    found
}

fn cases(folder: &str) -> Vec<Value> {
    read(&format!("{folder}/cases.jsonl")).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The lines `input ~> expected` of a file that may also have comments.
fn examples(path: &str) -> Vec<(String, String)> {
    let text = read(path);
    let pairs = text.lines().filter_map(|line| line.split_once(" ~> "));
    let found = Vec::from_iter(pairs.map(|(input, expected)| (input.into(), expected.into())));
    assert!(!found.is_empty(), "{path} has no example");
    found
}

/// Evaluates each line of a language's `values.txt`, which gives the value or a part of the error.
fn check_values(language: &str) {
    let folder = format!("corpora/{language}");
    for (expression, expected) in examples(&format!("{folder}/values.txt")) {
        let found = calcrw_in(&Path::new(ROOT).join(&folder), &["eval", "--lang", language, &expression]);
        let is_right = if found.status == 0 {
            found.output.trim_end() == expected
        } else {
            found.errors.contains(&expected)
        };
        assert!(is_right, "{expression}: {found:?}");
    }
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

/// Runs one line of a `cases.jsonl`. White space in the output does not count.
fn check_case(folder: &str, case: &Value, more: &[&str]) {
    let mut command = Command::new(CALCRW);
    command.args(strings(&case["args"])).args(more).current_dir(Path::new(ROOT).join(folder));
    let found = ran(&mut command, case["stdin"].as_str().unwrap_or(""));
    let squeezed = |text: &str| String::from_iter(text.split_whitespace());
    let sorted = |lines: Vec<&str>| {
        let mut lines = Vec::from_iter(lines.into_iter().map(squeezed).filter(|line| !line.is_empty()));
        lines.sort();
        lines
    };
    let (output, lines) = (squeezed(&found.output), sorted(found.output.lines().collect()));
    let is_right = (case["exit"] == found.status
        || case["exit"].as_array().is_some_and(|any| any.contains(&found.status.into())))
        && case["stdout"].as_str().is_none_or(|wanted| squeezed(wanted) == output)
        && (case["lines"].is_null() || sorted(strings(&case["lines"])) == lines)
        && (case["count"].is_null() || case["count"] == lines.len())
        && strings(&case["contains"]).iter().all(|part| output.contains(&squeezed(part)))
        && strings(&case["says"]).iter().all(|part| found.errors.contains(part))
        && !strings(&case["lacks"]).iter().any(|part| output.contains(&squeezed(part)));
    assert!(is_right, "{case}\n{found:#?}");
}

fn snapshot(name: &str, found: &Ran) {
    let text = format!("{}{}status {}", found.output, found.errors, found.status);
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text)
    });
}
