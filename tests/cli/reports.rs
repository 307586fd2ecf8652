//! The web page, shards, colour and help.

use crate::{CALCRW, ROOT, calcrw, calcrw_in, files, ran, scratch};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

#[test]
fn the_page_has_every_verdict_and_keeps_source_as_text() {
    let folder = scratch("page");
    let program =
        "-- </code><script>alert(1)</script>\nvar x : Int\n{ x > 0 }\nx := x - 1\n{ x + 1 > 0 ∧ x > 0 }";
    std::fs::write(folder.join("<b>.gcl"), program).unwrap();
    std::fs::write(folder.join("bad.gcl"), "x := <i>").unwrap();
    let found = calcrw_in(&folder, &["verify", ".", "--html", "page.html"]);
    assert_eq!(found, calcrw_in(&folder, &["verify", "."]));
    let page = std::fs::read_to_string(folder.join("page.html")).unwrap();
    for part in
        ["&lt;script&gt;", "1 proved", "1 refuted", "1 error", "Calculation", "<th>x</th><td>1</td>", "#f0l5"]
    {
        assert!(page.contains(part), "{part} is not in {page}");
    }
    assert!(["<script", "<b>", "<i>", "src=", "http:"].iter().all(|markup| !page.contains(markup)), "{page}");
}

#[test]
fn the_page_of_a_derivation_has_its_program() {
    let path = scratch("derivation_page").join("page.html");
    assert_eq!(calcrw(&["refine", "examples/division.arc", "--html", path.to_str().unwrap()]).status, 0);
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.contains("q, r := q + 1, r - B") && page.contains("⊑ { iter"), "{page}");
}

/// The items without their times, sorted.
fn items(output: &str) -> Vec<String> {
    let timeless = |line: &str| {
        let mut item: Value = serde_json::from_str(line).unwrap();
        item["ms"] = Value::Null;
        item.to_string()
    };
    let mut items = Vec::from_iter(output.lines().map(timeless));
    items.sort();
    assert!(items.len() > 3, "{output}");
    items
}

/// Arguments for a folder, for one file, and for a batch.
fn jobs(name: &str) -> [Vec<String>; 3] {
    let batch = scratch(name).join("claims.txt");
    std::fs::write(&batch, String::from_iter((0..20).map(|k| format!("x + {k} > x + 3\n")))).unwrap();
    [
        vec!["verify", "examples/drafts", "corpora/gcl/suite/bad_name.gcl"],
        vec!["verify", "examples/drafts/overdraft_hole.gcl"],
        vec!["prove", "--batch", batch.to_str().unwrap()],
    ]
    .map(|job| job.into_iter().chain(["--json"]).map(String::from).collect())
}

fn output_of(job: &[String], more: &[&str]) -> String {
    ran(Command::new(CALCRW).args(job).args(more).current_dir(ROOT), "").output
}

#[test]
fn shards_together_are_the_whole() {
    for job in jobs("shards") {
        let parts = ["1/3", "2/3", "3/3"].map(|shard| output_of(&job, &["--shard", shard]));
        assert!(parts.iter().all(|part| !part.is_empty()));
        assert_eq!(items(&parts.concat()), items(&output_of(&job, &[])), "{job:?}");
    }
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_run_under_gnu_parallel() {
    for job in jobs("parallel") {
        let mut command = Command::new("parallel");
        command.args(["--quote", CALCRW]).args(&job).args(["--shard", "{}/3", ":::", "1", "2", "3"]);
        assert_eq!(
            items(&ran(command.current_dir(ROOT), "").output),
            items(&output_of(&job, &[])),
            "{job:?}"
        );
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    for file in files("examples/drafts", ".gcl") {
        assert_eq!(
            calcrw(&["verify", "--explain", "--jobs", "1", &file]),
            calcrw(&["verify", "--explain", "--jobs", "4", &file])
        );
    }
}

#[test]
fn colour_honours_no_color() {
    let is_coloured = |variables: &[&str]| {
        let mut command = Command::new(CALCRW);
        command.args(["check", "missing.gcl"]).env_clear().envs(variables.iter().map(|name| (name, "1")));
        ran(&mut command, "").errors.contains('\x1b')
    };
    assert!(
        is_coloured(&["CLICOLOR_FORCE"])
            && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])
            && !is_coloured(&[])
    );
}

fn shell_words(command: &str) -> Vec<&str> {
    let pieces = command.split('\'').enumerate();
    pieces
        .flat_map(|(at, piece)| if at % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() })
        .collect()
}

#[test]
fn every_command_has_an_example_that_runs_and_completes() {
    let folder = scratch("help");
    std::fs::create_dir(folder.join("examples")).unwrap();
    for file in files("examples", "").iter().filter(|file| Path::new(ROOT).join(file).is_file()) {
        std::fs::copy(Path::new(ROOT).join(file), folder.join(file)).unwrap();
    }
    let (mut pending, script) = (vec![Vec::<String>::new()], calcrw(&["completions", "bash"]).output);
    while let Some(words) = pending.pop() {
        let help = ran(Command::new(CALCRW).args(&words).arg("--help"), "").output;
        assert!(words.iter().all(|word| script.contains(word)), "{words:?}");
        let example = help.split_once("Example: ").unwrap_or_else(|| panic!("{words:?} has no example")).1;
        for command in
            example.trim().trim_start_matches("source <(").trim_end_matches(')').split(" && calcrw")
        {
            let found = calcrw_in(&folder, &shell_words(command.trim_start_matches("calcrw")));
            // No editor is there to talk to.
            assert!(
                found.status == 0 || words == ["lsp"] && !found.errors.contains("Usage"),
                "{example}: {found:?}"
            );
        }
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .map_while(|line| line.split_whitespace().next());
        pending.extend(
            listed.filter(|name| *name != "help").map(|name| [words.clone(), vec![name.into()]].concat()),
        );
    }
}
