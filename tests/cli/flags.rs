//! Which of the shared flags each command shows, completes and warns of.

use super::{Ran, calcrw, calcrw_in, read, scratch};
use std::path::Path;

/// Each flag that every command accepts, with a value that would change the result if it had an effect.
const FLAGS: [&str; 24] = [
    "--lang=calc",
    "--defs=missing.gcl",
    "--assume=x = 1",
    "--known",
    "--data=rows=missing.csv",
    "--decimal=comma",
    "--batch=missing.txt",
    "--nth=9",
    "--rules=missing.rules",
    "--no-builtin-rules",
    "--no-simplify",
    "--to=sexp",
    "--format=json",
    "--json",
    "--explain",
    "--stats",
    "--proof=out.proof",
    "--html=out.html",
    "--egraph=out.dot",
    "--timeout=30",
    "--effort=2",
    "--methods=signs",
    "--jobs=2",
    "--shard=2/2",
];

/// A small use of each command, in the folder of [`inputs`].
const USES: [&[&str]; 16] = [
    &["eval", "1 + 2"],
    &["simplify", "x + 0"],
    &["prove", "x = x"],
    &["lower", "x + 1"],
    &["check", "step.gcl"],
    &["obligations", "step.gcl"],
    &["verify", "step.gcl"],
    &["run", "step.gcl"],
    &["generate", "c", "step.gcl"],
    &["refine", "step.arc"],
    &["query", "routes.axl", "(reaches Coll %)"],
    &["show", "empty.sw"],
    &["replay", "saved.proof"],
    &["laws", "show", "range-split"],
    &["repl"],
    &["completions", "fish"],
];

fn inputs(folder: &Path) {
    let write = |name: &str, text: &str| std::fs::write(folder.join(name), text).unwrap();
    write("step.gcl", "var x : Int\nx := 1\n{ x = 1 }");
    write("step.arc", "var x : Int\nrefine x : [x = 1] by law assign(x := 1)");
    write("empty.sw", "spec endspec");
    write("routes.axl", &read("examples/routes.axl"));
    assert_eq!(calcrw_in(folder, &["prove", "--proof=saved.proof", "x = x"]).status, 0);
}

fn name_of(flag: &str) -> &str {
    flag.split('=').next().unwrap()
}

/// The shared flags in the help of a command.
fn shown(command: &[&str]) -> Vec<&'static str> {
    let help = calcrw(&[command, &["--help"]].concat()).output;
    let listed = Vec::from_iter(help.lines().filter_map(|line| line.split_whitespace().next()));
    FLAGS.into_iter().map(name_of).filter(|flag| listed.contains(flag)).collect()
}

#[test]
fn a_command_shows_only_its_own_flags() {
    assert_eq!(shown(&[]), [""; 0]);
    assert_eq!(shown(&["completions"]), [""; 0]);
    assert_eq!(shown(&["show"]), ["--json"]);
    assert_eq!(shown(&["replay"]), ["--json", "--explain", "--timeout"]);
    assert_eq!(shown(&["query"]), ["--lang", "--json", "--explain", "--timeout"]);
    assert_eq!(shown(&["laws", "check"]), shown(&["laws"]));
    assert!(shown(&["simplify"]).contains(&"--egraph") && !shown(&["prove"]).contains(&"--egraph"));
}

#[test]
fn a_flag_that_is_not_shown_changes_nothing_and_draws_one_warning() {
    let folder = scratch("flags");
    inputs(&folder);
    for arguments in USES {
        let (plain, shown) = (calcrw_in(&folder, arguments), shown(&arguments[..1]));
        assert_eq!(plain.status, 0, "{arguments:?}: {plain:?}");
        let (mut flags, mut warnings) = (Vec::new(), String::new());
        for flag in FLAGS {
            let name = name_of(flag);
            // These two exclude one another.
            if shown.contains(&name) || name == "--egraph" && flags.contains(&"--batch=missing.txt") {
                continue;
            }
            flags.push(flag);
            if !["--jobs", "--timeout"].contains(&name) {
                warnings += &format!("warning: {name} has no effect on `{}`\n", arguments[0]);
            }
        }
        let expected = Ran { errors: warnings + &plain.errors, ..plain };
        assert_eq!(calcrw_in(&folder, &[arguments, &flags].concat()), expected, "{arguments:?}");
        assert_eq!(calcrw_in(&folder, &[&flags, arguments].concat()), expected, "{arguments:?}");
    }
    for output in ["out.proof", "out.html", "out.dot"] {
        assert!(!folder.join(output).exists(), "{output}");
    }
}

#[test]
fn a_flag_that_is_shown_works_on_either_side_of_the_command_without_a_warning() {
    let expected = Ran { status: 0, output: "(+ x 1)\n".into(), errors: String::new() };
    assert_eq!(calcrw(&["--to=sexp", "simplify", "--assume=y = 0", "x + y + 1"]), expected);
    assert_eq!(calcrw(&["--assume=y = 0", "simplify", "x + y + 1", "--to=sexp"]), expected);
}

#[test]
fn a_shell_completes_only_the_flags_that_a_command_shows() {
    let script = calcrw(&["completions", "fish"]).output;
    for command in ["prove", "verify", "query", "show", "lsp"] {
        let condition = format!("using_subcommand {command}\"");
        let lines = Vec::from_iter(script.lines().filter(|line| line.contains(&condition)));
        let is_completed =
            |flag: &&str| lines.iter().any(|line| line.contains(&format!(" -l {} ", &flag[2..])));
        let completed = Vec::from_iter(FLAGS.into_iter().map(name_of).filter(is_completed));
        assert_eq!(completed, shown(&[command]), "{command}");
    }
}
