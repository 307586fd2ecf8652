//! Verifying programs beside Z3 on the same obligations, and how the time grows with a program's size.
//! Needs `z3` on the path.

#[path = "calc/timing.rs"]
mod timing;

use serde_json::Value;
use timing::{CALCRW, timed};

const SUITE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/gcl/suite");

fn written(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).expect("the folder can be written to");
    path
}

fn beside_z3() {
    let cases = std::fs::read_to_string(format!("{SUITE}/cases.jsonl")).expect("the corpus is there");
    let (mut times, mut peer, mut proved_by_peer) = (Vec::new(), 0.0, 0);
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).expect("a case is JSON")) {
        let words = Vec::from_iter(case["args"].as_array().into_iter().flatten().filter_map(Value::as_str));
        let (["verify", flags @ .., name], true) = (&words[..], case["exit"] == 0) else { continue };
        let file = format!("{SUITE}/{name}");
        times.push(timed(&[&[CALCRW, "verify", "--jobs", "1", &file], flags].concat()).0);
        let scripts = timed(&[&[CALCRW, "obligations", "--to", "smt2", &file], flags].concat()).1;
        let (seconds, answers) = timed(&["z3", "-t:500", &written("obligations.smt2", &scripts)]);
        peer += seconds;
        proved_by_peer += usize::from(answers.lines().all(|answer| answer == "unsat"));
    }
    times.sort_by(f64::total_cmp);
    let (count, total) = (times.len(), times.iter().sum::<f64>());
    println!(
        "{count} programs: {total:.2} s in all, median {:.3} s, slowest {:.2} s",
        times[count / 2],
        times[count - 1]
    );
    println!("Z3 verifies {proved_by_peer} in {peer:.2} s; ratio {:.2}", total / peer);
}

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn loops(count: usize) -> String {
    let one = |k| {
        let invariant = format!("0 ≤ n ≤ N ∧ s = {k} + ⟨ Σ i : 0 ≤ i < n : f[i] ⟩");
        format!("n, s := 0, {k}\n{{ {invariant}, bnd: N - n }}\ndo n ≠ N -> s, n := s + f[n], n + 1 od\n")
    };
    format!("con N : Int {{ N ≥ 0 }}\ncon f : array [0..N) of Int\nvar n, s : Int\n{}", repeated(count, one))
}

fn assignments(count: usize) -> String {
    let steps = "x := x + 1\ny := y + x\n".repeat(count);
    format!("var x, y : Int\nx, y := 0, 0\n{steps}{{ y = {} }}", count * (count + 1) / 2)
}

fn independent_ifs(count: usize) -> String {
    let one =
        |k| format!("var x{k}, y{k} : Int\nif x{k} ≥ 0 -> y{k} := x{k} | x{k} ≤ 0 -> y{k} := -x{k} fi\n");
    format!("{}{{ True{} }}", repeated(count, one), repeated(count, |k| format!(" ∧ y{k} ≥ 0")))
}

fn dependent_ifs(count: usize) -> String {
    let one = |k| format!("if x > {k} -> x := x - 1 | x ≤ {k} -> x := x + 1 fi\n");
    format!("var x : Int\n{{ x ≥ 0 }}\n{}{{ x ≥ 0 }}", repeated(count, one))
}

fn array_assignments(count: usize) -> String {
    let steps = repeated(count, |k| format!("f[{k}] := {k}\n"));
    format!("var f : array [0..{count}) of Int\n{steps}{{ ⟨ ∀ i : 0 ≤ i < {count} : f[i] = i ⟩ }}")
}

fn guards(count: usize) -> String {
    let branches = Vec::from_iter((0..count).map(|k| format!("x = {k} -> y := {}", 2 * k))).join("\n| ");
    format!("var x, y : Int\n{{ 0 ≤ x < {count} }}\nif {branches} fi\n{{ y = 2 * x }}")
}

fn derivation(count: usize) -> String {
    let steps = repeated(count, |k| format!("law seqComp(x = {k} + 1); law assign(x := x + 1) [;] ("));
    format!("var x : Int\nrefine x : [x = 0, x = {count}] by {steps}law skipIntro(){}", ")".repeat(count))
}

fn axioms(count: usize) -> String {
    repeated(count, |k| format!("(edge n{k} n{}).\n(near{k} %x)< (edge %x %y), (edge %y n{k}).\n", k + 1))
}

fn main() {
    beside_z3();
    let growth = |what: &str, command: &str, name: &str, text: fn(usize) -> String, count: usize| {
        let time = |count| timed(&[CALCRW, command, "--jobs", "1", &written(name, &text(count))]).0;
        let [small, large] = [count, 10 * count].map(time);
        println!(
            "{command} {count} {what}: {small:.3} s; ten times as many: {:.1} times that",
            large / small
        );
    };
    growth("loops", "verify", "a.gcl", loops, 30);
    growth("pairs of assignments", "verify", "a.gcl", assignments, 200);
    growth("independent ifs", "verify", "a.gcl", independent_ifs, 10);
    growth("dependent ifs", "verify", "a.gcl", dependent_ifs, 20);
    growth("array assignments", "verify", "a.gcl", array_assignments, 40);
    growth("guards of one if", "verify", "a.gcl", guards, 30);
    growth("loops", "simplify", "a.gcl", loops, 30);
    growth("steps of a derivation", "refine", "a.arc", derivation, 20);
    growth("pairs of axioms", "simplify", "a.axl", axioms, 2_000);
}
