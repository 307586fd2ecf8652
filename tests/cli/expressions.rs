//! `simplify`, `prove` and `eval` as commands: batches, output, bad input and limits.

use super::{CALCRW, Ran, calcrw, calcrw_in, on_text, ran, read, scratch, snapshot};
use serde_json::Value;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

fn batch(arguments: &[&str], lines: &[String]) -> Ran {
    on_text(&[arguments, &["--batch"]].concat(), "lines.txt", lines.join("\n"))
}

fn transcript(commands: &[&[&str]]) -> Ran {
    let shown = |arguments: &&[&str]| {
        let found = calcrw(arguments);
        format!("$ {}\n{}{}status {}\n\n", arguments.join(" "), found.output, found.errors, found.status)
    };
    Ran { status: 0, output: commands.iter().map(shown).collect(), errors: String::new() }
}

#[test]
fn bad_input_is_shown_with_its_place_and_likely_cause() {
    let texts = [
        "a +",
        "(a + b",
        "a + ∧ b",
        "⟨ Σ i : 0 ≤ i < n ⟩",
        "⟨ Σ i : 0 ≤ i < n : i",
        "1 + True",
        "f[0] + f",
        "a ¤ b",
        "2 x",
        "(and p",
    ];
    let commands = texts.map(|text| ["simplify", text]);
    let found = transcript(&Vec::from_iter(commands.iter().map(|command| &command[..])));
    assert_eq!(found.output.matches("status 2").count(), texts.len(), "{}", found.output);
    snapshot("expression_errors", &found);
}

#[test]
fn verdicts_are_worded_apart() {
    let found = transcript(&[
        &["prove", "n ≥ 0 ⇒ n * n > n"],
        &["prove", "⟨ ∀ i : 0 ≤ i < n : f[i] ≤ f[i + 1] ⟩ ⇒ f[0] ≤ f[2]"],
        &["prove", "f (a + b) = f a + f b"],
        &["prove", "n ≥ 0 ⇒ a / n * n ≤ a + 0 * b"],
        &["prove", "--assume", "n < 0", "n > 0 ⇒ n = 7"],
        &["prove", "p ∧ q ∨ r ⇒ p ∨ r"],
        &[
            "prove",
            "--explain",
            "--to",
            "latex",
            "n ≥ 0 ⇒ ⟨ Σ i : 0 ≤ i ≤ n : f[i] ⟩ = f[n] + ⟨ Σ i : 0 ≤ i < n : f[i] ⟩",
        ],
        &["prove", "--to", "smt2", "n ≥ 0 ⇒ ⟨ Σ i : 0 ≤ i < n : f[i] ⟩ ↑ 0 ≥ n % 2 - 1"],
        &["eval", "⟨ ↑ i : 0 ≤ i < 0 : i ⟩ + 1"],
        &["eval", "1 / 0"],
        &["lower", "⟨ # i j : 0 ≤ i < j < n : f[i] > f[j] ⟩"],
    ]);
    snapshot("expression_verdicts", &found);
}

#[test]
fn a_bad_line_fails_alone() {
    let found = batch(&["prove", "--json"], &["a ≤ a", "a ≤", "a < a"].map(String::from));
    let status = |line| serde_json::from_str::<Value>(line).unwrap()["status"].clone();
    assert_eq!(Vec::from_iter(found.output.lines().map(status)), ["proved", "error", "refuted"]);
    assert_eq!(found.status, 2);
    assert!(found.errors.contains("lines.txt:2"), "{found:?}");
}

#[test]
fn output_does_not_depend_on_threads_or_order() {
    let plain = |file| {
        Vec::from_iter(
            read(file).lines().filter(|line| !line.is_empty() && !line.starts_with("--")).map(String::from),
        )
    };
    let expressions = plain("corpora/engine/expressions.txt").into_iter().filter(|line| !line.contains('⊢'));
    let claims = plain("corpora/engine/routine.claims").into_iter().map(|line| line[9..].to_string());
    for (command, mut lines) in
        [("simplify", Vec::from_iter(expressions.step_by(2))), ("prove", claims.collect())]
    {
        let results = |jobs, lines: &[String]| {
            let found = batch(&[command, "--explain", "--json", "--jobs", jobs], lines).output;
            Vec::from_iter(found.lines().map(|line| line.rsplit_once(",\"ms\"").unwrap().0.to_string()))
        };
        let mut forward = results("1", &lines);
        lines.reverse();
        forward.reverse();
        assert_eq!(forward, results("3", &lines));
    }
}

#[test]
fn order_and_grouping_cost_nothing() {
    let mut names = Vec::from_iter((0..50).map(|n| format!("x{n}")));
    let (sum, conjunction) = (names.join(" + "), names.join(" ∧ "));
    fastrand::Rng::with_seed(1).shuffle(&mut names);
    let lines = [
        format!("{sum} - ({})", names.join(" + ")),
        format!("{conjunction} ≡ {}", names.join(" ∧ ")),
        format!("f (({sum}) ^ 3 * 0 + y) * (({}) * 0)", names.join(" ↑ ")),
    ];
    assert_eq!(batch(&["simplify"], &lines).output, "0\nTrue\n0\n");
}

#[test]
fn input_past_a_limit_is_refused_or_left_alone() {
    let nested = |open: &str, close: &str| format!("{}x{}", open.repeat(200_000), close.repeat(200_000));
    for text in [
        nested("(", ")"),
        nested("(- ", ")"),
        nested("-", ""),
        nested("f[", "]"),
        nested("x ^ ", ""),
        "x".repeat(17 << 20),
    ] {
        let found = batch(&["simplify"], &[text, "1 + 1".into()]);
        assert_eq!((found.status, &*found.output), (2, "error\n2\n"));
        assert!(found.errors.len() < 2_000, "{}", found.errors.len());
    }
    assert_eq!(calcrw(&["simplify", "7 ^ (7 ^ (7 ^ 7))"]).output, "7 ^ (7 ^ 823543)\n");
    assert_eq!(calcrw(&["eval", "7 ^ (7 ^ (7 ^ 7))"]).status, 3);
    let power = "(a + b + c + d + e + x) ^ 400";
    assert_eq!(calcrw(&["simplify", power]).output.trim(), power);
    assert_eq!(calcrw(&["prove", &format!("{power} = 0")]).status, 1);
}

#[test]
fn a_long_sum_is_evaluated_by_its_closed_form() {
    assert_eq!(calcrw(&["eval", "⟨ Σ i : 1 ≤ i ≤ 10 ^ 12 : i ⟩"]).output, "500000000000500000000000\n");
}

#[test]
fn a_timeout_gives_the_best_so_far() {
    let sum = "⟨ Σ i j k : 0 ≤ i < j < k < n : (i + j + k) ^ 30 ⟩";
    assert_eq!(calcrw(&["simplify", "--timeout", "0.001", sum]).status, 0);
    let found = calcrw(&["prove", "--timeout", "0.001", &format!("{sum} ≥ 0")]);
    assert_eq!(found.status, 3);
    assert!(found.output.contains("the time limit"), "{found:?}");
}

/// Each of these takes seconds to its end.
#[test]
fn the_time_limit_reaches_into_long_numbers() {
    let gcd = "gcd (3 ^ 2600000) (7 ^ 1400000 + 1)";
    let jobs: [&[&str]; 3] =
        [&["eval", gcd], &["prove", &format!("{gcd} = 1")], &["eval", "[3 ^ (2600000 - i) | i <- [1..50]]"]];
    for job in jobs {
        let found = calcrw(&[job, &["--timeout", "0.1"]].concat());
        assert!(found.status == 3 && (found.output + &found.errors).contains("the time limit"), "{job:?}");
    }
    let lines = format!("{} + x\na + 0\n", "9".repeat(15_000_000));
    let found = on_text(&["simplify", "--timeout", "0.5", "--batch"], "lines.txt", lines);
    assert_eq!((found.status, &found.output[..]), (3, "error\na\n"));
}

#[test]
fn long_numbers_keep_their_values() {
    let claim = "gcd (6 ^ 90000) (10 ^ 60000) = 2 ^ 60000 ∧ 15 ^ 100000 / 3 ^ 100000 = 5 ^ 100000";
    assert_eq!(calcrw(&["eval", claim]).output, "True\n");
    let digits = format!("1{}", "0".repeat(60_000));
    assert!(
        calcrw(&["eval", &format!("{digits} * 10 ^ 60000")]).output == digits + &"0".repeat(60_000) + "\n"
    );
}

#[test]
fn pasted_symbols_mean_what_they_look_like() {
    let clean = calcrw(&["lower", "⟨ Σ i : 0 ≤ i < n : 2 * i * f[i] - 1 ⟩"]);
    assert_eq!(calcrw(&["lower", "〈\u{a0}∑ i : 0 ⩽ i < n :\t2 × i · f[i] − 1 〉"]), clean);
    assert_eq!(calcrw(&["lower", "<| sum i : 0 <= i < n : 2 * i * f[i] - 1 |>"]), clean);
    let utf16 = Vec::from_iter("\u{feff}a ≤ a\r\nb − b\r\n".encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(on_text(&["simplify", "--batch"], "lines.txt", utf16).output, "True\n0\n");
    assert_eq!(on_text(&["simplify"], "TERMS.SEXP", "(+ a 0)").output, "a\n");
}

#[test]
fn results_stream_and_a_closed_pipe_ends_the_batch_quietly() {
    let mut command = Command::new(CALCRW);
    command
        .args(["simplify", "--batch", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut first) = (child.stdin.take().unwrap(), String::new());
    writeln!(input, "a + 0").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut first).unwrap();
    assert_eq!(first, "a\n");
    while writeln!(input, "b - b").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(3), &b""[..]));
}

#[test]
fn s_expressions_get_no_operator_that_smt_lib_lacks() {
    let lines =
        ["(ite p (+ a 1) a)", "(= (* (div a 2) 2) a)", "(* (+ a 1) (+ a 1) (+ a 1))"].map(String::from);
    let found = ran(Command::new(CALCRW).args(["simplify", "--batch", "-"]), &lines.join("\n"));
    assert_eq!(found.output, "(ite p (+ a 1) a)\n(= (mod a 2) 0)\n(* (+ a 1) (+ a 1) (+ a 1))\n");
}

#[test]
fn the_e_graph_is_written_for_other_tools() {
    let folder = scratch("egraph");
    for name in ["graph.json", "graph.dot"] {
        assert_eq!(calcrw_in(&folder, &["simplify", "--egraph", name, "p ∧ (p ∨ q)"]).output, "p\n");
    }
    let graph = egraph_serialize::EGraph::from_json_file(folder.join("graph.json")).unwrap();
    let operators = Vec::from_iter(graph[&graph.root_eclasses[0]].nodes.iter().map(|node| &*graph[node].op));
    assert!(operators.contains(&"p") && operators.contains(&"and"), "{operators:?}");
    let dot = std::fs::read_to_string(folder.join("graph.dot")).unwrap();
    assert_eq!(dot.matches("subgraph").count(), graph.classes().len());
    assert_eq!(dot.matches("[label=").count(), graph.nodes.len());
}

#[test]
fn statistics_name_the_laws_that_fired() {
    let found = calcrw(&["simplify", "--stats", "--json", "⟨ Σ i : i = k : f[i] ⟩"]);
    let stats = &serde_json::from_str::<Value>(&found.output).unwrap()["stats"];
    assert!(
        stats["laws"]["one-point rule"].as_u64() > Some(0) && stats["ms"]["rewriting"].is_f64(),
        "{stats}"
    );
}
