//! calcrw beside Z3, and beside itself at other sizes. Needs `z3` on the path.
//!
//! `CALCRW_CLAIMS` and `CALCRW_EXPRESSIONS` may name files with one s-expression a line, to take
//! the place of the generated inputs.

mod inputs;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const CALCRW: &str = env!("CARGO_BIN_EXE_calcrw");

fn file(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).expect("a scratch file");
    path
}

/// The least time of some runs, and what was printed.
fn measure(runs: usize, program: &str, arguments: &[&str]) -> (f64, String) {
    let run = |_| {
        let start = Instant::now();
        let output = Command::new(program).args(arguments).output().expect("the program is installed");
        assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
        (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).into_owned())
    };
    (0..runs).map(run).min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are runs")
}

fn batch(command: &str, text: &str, options: &[&str]) -> (f64, String) {
    measure(5, CALCRW, &[&[command, "--batch", &file("batch.txt", text)], options].concat())
}

fn lines_that_start(text: &str, words: &[&str]) -> usize {
    text.lines().filter(|line| words.iter().any(|word| line.starts_with(word))).count()
}

fn claims_beside_z3(claims: &str) {
    let (own, verdicts) = batch("prove", claims, &["--jobs", "1"]);
    let (peer, answers) = measure(5, "z3", &["-t:2000", &file("claims.smt2", &inputs::script(claims))]);
    for pair in verdicts.lines().map(|line| line.split(':').next()).zip(answers.lines()) {
        assert!(!matches!(pair, (Some("proved"), "sat") | (Some("refuted"), "unsat")), "a disagreement");
    }
    let decided =
        [lines_that_start(&verdicts, &["proved", "refuted"]), lines_that_start(&answers, &["sat", "unsat"])];
    println!(
        "{} claims: calcrw {own:.2} s, Z3 {peer:.2} s, ratio {:.2}; decided {decided:?}",
        claims.lines().count(),
        own / peer
    );
    let many = file("many.txt", &claims.repeat(8));
    // In turns, for the machine's speed drifts.
    let pair = |_| ["1", "2"].map(|jobs| measure(1, CALCRW, &["prove", "--batch", &many, "--jobs", jobs]).0);
    let [one, two] = (0..7).map(pair).fold([f64::MAX; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
    println!("two threads: {:.2} times as fast as one", one / two);
}

fn expressions(texts: &str) {
    let size = |text: &str| text.split([' ', '(', ')', '\n']).filter(|word| !word.is_empty()).count() as f64;
    let ((time, results), count) = (batch("simplify", texts, &["--jobs", "1"]), texts.lines().count());
    let (each, share) = (1000.0 * time / count as f64, size(&results) / size(texts));
    println!("{count} expressions: {each:.2} ms each, to {share:.2} of their size");
}

fn start_up() {
    let (own, peer) = (
        measure(30, CALCRW, &["simplify", "x + 0"]).0,
        measure(30, "z3", &[&file("one.smt2", "(simplify (+ 1 0))")]).0,
    );
    println!(
        "a trivial call: calcrw {:.1} ms, Z3 {:.1} ms, ratio {:.2}",
        1000.0 * own,
        1000.0 * peer,
        own / peer
    );
}

fn scaling(claims: &str) {
    for (name, make) in
        [("sum", inputs::long_sum as fn(usize) -> String), ("conjunction", inputs::long_conjunction)]
    {
        let [small, large] =
            [30, 300].map(|size| batch("simplify", &make(size).repeat(10), &["--jobs", "1"]).0);
        println!("a {name} ten times as long: {:.1} times the time", large / small);
    }
    let [few, many] = [300, 3_000].map(|count| {
        batch("simplify", claims, &["--jobs", "1", "--rules", &file("many.rules", &inputs::laws(count))]).0
    });
    println!("ten times as many laws: {:.1} times the time", many / few);
}

/// Linux alone tells a process's peak memory in this way.
fn streaming(claims: &str) {
    let mut command = Command::new(CALCRW);
    let mut child = command
        .args(["prove", "--batch", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .expect("it is built");
    let mut input = child.stdin.take().expect("it is piped");
    for (line, number) in claims.lines().cycle().zip(1..=1_000_000) {
        writeln!(input, "{line}").expect("the batch goes on");
        if number == 100_000 || number == 1_000_000 {
            std::thread::sleep(Duration::from_millis(200));
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("not known");
            println!("peak memory after {number} lines: {}", peak.trim());
        }
    }
    drop(input);
    child.wait().expect("it ends");
}

fn main() {
    let given =
        |name| std::env::var(name).ok().map(|path| std::fs::read_to_string(path).expect("the file is there"));
    let claims = given("CALCRW_CLAIMS").unwrap_or_else(|| inputs::claims(2_000));
    let texts = given("CALCRW_EXPRESSIONS").unwrap_or_else(|| inputs::expressions(500));
    start_up();
    claims_beside_z3(&claims);
    expressions(&texts);
    scaling(&texts);
    streaming(&claims);
}
