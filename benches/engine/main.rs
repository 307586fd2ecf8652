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

/// The elapsed time, and what was printed. That goes to a file, for a pipe's reader would take a core.
fn run(command: &[&str]) -> (f64, String) {
    let printed = file("printed.txt", "");
    let sink = std::fs::File::create(&printed).expect("a scratch file");
    let start = Instant::now();
    let ended = Command::new(command[0]).args(&command[1..]).stdout(sink).output().expect("it is installed");
    let seconds = start.elapsed().as_secs_f64();
    assert_ne!(ended.status.code(), Some(2), "{}", String::from_utf8_lossy(&ended.stderr));
    (seconds, std::fs::read_to_string(printed).expect("it is text"))
}

/// The fastest run of each command. They run in turns, for the machine's speed drifts.
fn measure<const N: usize>(rounds: usize, commands: [&[&str]; N]) -> [(f64, String); N] {
    let mut best = commands.map(run);
    for (place, command) in commands.iter().enumerate().cycle().take((rounds - 1) * N) {
        let again = run(command);
        if again.0 < best[place].0 {
            best[place] = again;
        }
    }
    best
}

fn batch(command: &str, text: &str, options: &[&str]) -> (f64, String) {
    let [best] = measure(5, [&[&[CALCRW, command, "--batch", &file("batch.txt", text)], options].concat()]);
    best
}

fn lines_that_start(text: &str, words: &[&str]) -> usize {
    text.lines().filter(|line| words.iter().any(|word| line.starts_with(word))).count()
}

fn claims_beside_z3(claims: &str) {
    let (lines, script) = (file("claims.txt", claims), file("claims.smt2", &inputs::script(claims)));
    let [(calcrw, verdicts), (peer, answers)] =
        measure(15, [&[CALCRW, "prove", "--batch", &lines, "--jobs", "1"], &["z3", "-t:2000", &script]]);
    for pair in verdicts.lines().map(|line| line.split(':').next()).zip(answers.lines()) {
        assert!(!matches!(pair, (Some("proved"), "sat") | (Some("refuted"), "unsat")), "a disagreement");
    }
    let decided =
        [lines_that_start(&verdicts, &["proved", "refuted"]), lines_that_start(&answers, &["sat", "unsat"])];
    println!(
        "{} claims: calcrw {calcrw:.2} s, Z3 {peer:.2} s, ratio {:.2}; decided {decided:?}",
        claims.lines().count(),
        calcrw / peer
    );
}

/// Two processes that share nothing show how much a second core gives on this machine.
fn threads(claims: &str) {
    let (whole, half) = (file("whole.txt", &claims.repeat(8)), file("half.txt", &claims.repeat(4)));
    let with_jobs = |jobs| [CALCRW, "prove", "--batch", &whole, "--jobs", jobs];
    let twice =
        ["sh", "-c", r#""$@" & "$@"; wait"#, "twice", CALCRW, "prove", "--batch", &half, "--jobs", "1"];
    let [one, two, apart] = measure(15, [&with_jobs("1"), &with_jobs("2"), &twice]).map(|(time, _)| time);
    println!("two threads: {:.2} times as fast as one; two processes: {:.2}", one / two, one / apart);
}

fn expressions(texts: &str) {
    let size = |text: &str| text.split([' ', '(', ')', '\n']).filter(|word| !word.is_empty()).count() as f64;
    let ((time, results), count) = (batch("simplify", texts, &["--jobs", "1"]), texts.lines().count());
    let (each, share) = (1000.0 * time / count as f64, size(&results) / size(texts));
    println!("{count} expressions: {each:.2} ms each, to {share:.2} of their size");
}

fn start_up() {
    let script = file("one.smt2", "(simplify (+ 1 0))");
    let [calcrw, peer] =
        measure(30, [&[CALCRW, "simplify", "x + 0"], &["z3", &script]]).map(|(time, _)| time);
    println!(
        "a trivial call: calcrw {:.1} ms, Z3 {:.1} ms, ratio {:.2}",
        1000.0 * calcrw,
        1000.0 * peer,
        calcrw / peer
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
    threads(&claims);
    expressions(&texts);
    scaling(&texts);
    streaming(&claims);
}
