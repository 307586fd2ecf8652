//! Files that commands write, and those that they must leave alone.

use crate::{CALCRW, calcrw_in, scratch};
use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = "var x : Int\nx := 1\n{ x = 1 }\n";
const FILES: [(&str, &str); 9] = [
    ("a.gcl", PROGRAM),
    ("b.gcl", PROGRAM),
    ("plain", PROGRAM),
    ("Main.sw", "spec import Part theorem t is one = 1 endspec"),
    ("Part.sw", "spec op one : Nat = 1 endspec"),
    ("laws.txt", ""),
    ("mine.rules", ""),
    ("lines.txt", "x = x\n"),
    ("table.json", "[{\"n\": 1}]"),
];

fn folder_with_files(name: &str) -> PathBuf {
    let folder = scratch(name);
    std::fs::create_dir(folder.join("inner")).unwrap();
    for (name, text) in FILES {
        std::fs::write(folder.join(name), text).unwrap();
    }
    folder
}

fn assert_unchanged(folder: &Path, command: &str) {
    for (name, text) in FILES {
        assert_eq!(std::fs::read_to_string(folder.join(name)).unwrap(), text, "{command}");
    }
}

fn assert_refused(folder: &Path, command: &str) {
    let found = calcrw_in(folder, &Vec::from_iter(command.split(' ')));
    assert!(
        found.status == 2 && found.output.is_empty() && found.errors.contains(" would "),
        "{command}: {found:?}"
    );
    assert_unchanged(folder, command);
}

#[test]
fn no_input_and_no_source_file_is_replaced() {
    let folder = folder_with_files("inputs_kept");
    let commands = [
        "verify --proof a.gcl b.gcl",
        "verify --html a.gcl a.gcl",
        "verify --html a.gcl .",
        "verify --proof Part.sw Main.sw",
        "verify --lang gcl --html inner/../plain plain",
        "verify --proof same --html ./same a.gcl",
        "generate c a.gcl --out a.gcl",
        "generate c --lang gcl plain --out ./plain",
        "simplify --egraph table.json --lang calc --data t=table.json 1+1",
        "prove --proof laws.txt --rules laws.txt x=x",
        "prove --proof mine.rules x=x",
        "prove --proof lines.txt --batch lines.txt",
        "prove --proof plain --lang gcl --defs plain x=x",
        "repl --proof a.gcl",
    ];
    for command in commands {
        assert_refused(&folder, command);
    }
}

#[test]
#[cfg(unix)]
fn a_link_does_not_hide_an_input() {
    let folder = folder_with_files("links_kept");
    std::os::unix::fs::symlink("a.gcl", folder.join("soft")).unwrap();
    std::fs::hard_link(folder.join("lines.txt"), folder.join("hard")).unwrap();
    assert_refused(&folder, "verify --proof soft b.gcl");
    assert_refused(&folder, "prove --proof hard --batch lines.txt");

    // That an import leads to the file shows only when the import is read.
    std::fs::rename(folder.join("Part.sw"), folder.join("part.txt")).unwrap();
    std::os::unix::fs::symlink("part.txt", folder.join("Part.sw")).unwrap();
    let found = calcrw_in(&folder, &["verify", "--proof", "part.txt", "Main.sw"]);
    assert!(found.status == 2 && found.errors.contains("was not replaced"), "{found:?}");
    assert_unchanged(&folder, "an import");
}

#[test]
fn a_file_that_is_standard_input_is_kept() {
    let folder = folder_with_files("redirection_kept");
    let mut command = Command::new(CALCRW);
    command.args(["prove", "--batch", "-", "--proof", "lines.txt"]).current_dir(&folder);
    let redirected = command.stdin(std::fs::File::open(folder.join("lines.txt")).unwrap()).output().unwrap();
    assert_eq!(redirected.status.code(), Some(2));
    assert_unchanged(&folder, "a redirection");
}

#[test]
fn an_earlier_output_is_replaced() {
    let folder = folder_with_files("outputs_replaced");
    for command in ["verify --proof saved --html page.html a.gcl", "generate c a.gcl --out a.c"].repeat(2) {
        assert_eq!(calcrw_in(&folder, &Vec::from_iter(command.split(' '))).status, 0, "{command}");
    }
}
