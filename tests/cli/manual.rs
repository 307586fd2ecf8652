//! Runs the commands that the README and the manual show, and compares what they print.
//!
//! `CALCRW_BLESS=1 cargo test manual` writes what they print into the pages.

use super::{CALCRW, ROOT, files, ran, read, scratch};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A page's block that runs one of these is left to an ignored test.
const OUTSIDE_PROGRAMS: [&str; 6] = ["z3", "sbcl", "java", "javac", "parallel", "dot"];

/// Times differ from run to run.
fn without_times(text: &str) -> String {
    let line = |line: &str| match (line.split_once("\"ms\":"), line.split_once(" ms  ")) {
        (Some((start, _)), _) | (_, Some((_, start))) => start.to_string(),
        _ => line.trim_end().to_string(),
    };
    Vec::from_iter(text.lines().map(line)).join("\n")
}

/// The block with each command followed by what it prints now.
fn performed(block: &str, folder: &Path) -> String {
    let binaries = Path::new(CALCRW).parent().unwrap().display();
    let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    let (mut lines, mut text) = (block.lines(), String::new());
    while let Some(line) = lines.next() {
        let Some(mut command) = line.strip_prefix("$ ").map(String::from) else { continue };
        while command.ends_with('\\') {
            command = format!("{command}\n{}", lines.next().unwrap());
        }
        let mut shell = Command::new("bash");
        shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder).env("PATH", &path);
        text += &format!("$ {command}\n{}\n", ran(&mut shell, "").output.trim_end());
        text.truncate(text.trim_end().len() + 1);
    }
    text
}

fn check_pages(with_outside_programs: bool) {
    let mut count = 0;
    for page in files("docs", ".md").into_iter().chain(["README.md".into()]) {
        let folder = scratch(&format!("{}_{with_outside_programs}", page.replace('/', "_")));
        for name in ["examples", "corpora", "rules"] {
            std::os::unix::fs::symlink(Path::new(ROOT).join(name), folder.join(name)).unwrap();
        }
        let text = read(&page);
        let mut parts = Vec::from_iter(text.split("```").map(String::from));
        for part in parts.iter_mut().skip(1).step_by(2) {
            let Some(block) = part.strip_prefix("console\n") else { continue };
            let mut words = block
                .lines()
                .filter(|line| line.starts_with("$ "))
                .flat_map(|line| line.split(['$', '|', '&', ';']));
            let is_outside = words.any(|command| {
                command.split_whitespace().next().is_some_and(|word| OUTSIDE_PROGRAMS.contains(&word))
            });
            if is_outside != with_outside_programs {
                continue;
            }
            let found = performed(block, &folder);
            count += 1;
            if without_times(&found) != without_times(block) {
                assert!(
                    std::env::var_os("CALCRW_BLESS").is_some(),
                    "{page} shows\n{block}\nbut that prints\n{found}"
                );
                *part = format!("console\n{found}");
            }
        }
        if parts.join("```") != text {
            std::fs::write(Path::new(ROOT).join(&page), parts.join("```")).unwrap();
        }
    }
    assert!(count > 0);
}

#[test]
fn the_manual_shows_what_commands_print() {
    check_pages(false);
}

#[test]
#[ignore = "needs z3, sbcl, a JDK, GNU parallel and Graphviz"]
fn the_manual_shows_what_other_programs_print() {
    check_pages(true);
}

/// The source under a path, tests aside.
fn source_text(path: &Path) -> String {
    match std::fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => String::new(),
        Ok(entries) => entries.map(|entry| source_text(&entry.unwrap().path())).collect(),
        Err(_) => {
            std::fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().into()
        }
    }
}

#[test]
fn each_folder_uses_only_those_above_it_on_the_architecture_page() {
    let page = read("docs/architecture.md");
    let place = |name: &str| {
        page.find(&format!("| `{name}` |")).unwrap_or_else(|| panic!("src/{name} is not listed"))
    };
    for entry in std::fs::read_dir(Path::new(ROOT).join("src")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().display().to_string();
        if entry.path().is_dir() && place(&name) < place("tests") {
            for path in source_text(&entry.path()).split("crate::").skip(1) {
                let used = path.trim_start_matches('{').split(|c: char| !c.is_alphabetic()).next().unwrap();
                assert!(place(used) <= place(&name), "src/{name} uses {used}");
            }
        }
    }
}

/// The files under a folder, tests aside.
fn source_files(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.file_stem().is_some_and(|name| name == "tests") {
            continue;
        }
        if path.is_dir() {
            source_files(&path, found);
        } else {
            found.push(path);
        }
    }
}

#[test]
fn no_language_calls_the_solver_or_the_proof_checker() {
    const BARRED: [&str; 3] = ["crate::solver", "kernel::check", "check_equation"];
    let mut paths = Vec::new();
    for folder in ["src/frontend", "src/lang"] {
        source_files(&Path::new(ROOT).join(folder), &mut paths);
    }
    assert!(!paths.is_empty());
    for path in paths {
        let text = source_text(&path);
        for barred in BARRED {
            assert!(!text.contains(barred), "{} uses {barred}", path.display());
        }
        for group in text.split("kernel::{").skip(1) {
            let names = group.split('}').next().unwrap();
            assert!(!names.contains("check"), "{} uses kernel::{{{names}}}", path.display());
        }
    }
}
