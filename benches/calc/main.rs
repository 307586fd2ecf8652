//! Calculational's workloads beside the same comprehensions compiled by `ghc -O2`, and its two database
//! queries beside SQLite.

mod timing;

use std::process::Command;
use timing::{CALCRW, timed};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Those that simplification speeds up, then those that it cannot.
const PLANNED: [(&str, u32); 4] =
    [("joinTables", 12_000), ("groupBySalary", 10_000), ("polynomialSum", 6_000), ("closureOfTree", 1_500)];
const PLAIN: [(&str, u32); 4] =
    [("gcdSum", 3_500), ("subsetSums", 16), ("queens", 12), ("sortChecksum", 400_000)];

const TABLES: &str = "
    CREATE TABLE persons AS SELECT value AS id, 'p' || value AS name FROM generate_series(1, ROWS);
    CREATE TABLE employees AS SELECT 1 + (value * value + 7919 * value) % ROWS AS person,
        1000 + 5 * ((value * value * 31 + value) % 997) AS salary FROM generate_series(1, ROWS);";
const QUERIES: [(&str, &str); 2] = [
    (
        "joinTables",
        "SELECT count(*), sum(length(name) * salary) FROM (SELECT DISTINCT name, salary
            FROM persons JOIN employees ON id = person WHERE salary BETWEEN 2000 AND 5000);",
    ),
    (
        "groupBySalary",
        "SELECT count(*), sum(salary * k * k) FROM (SELECT salary, count(*) AS k FROM employees GROUP BY salary);",
    ),
];

fn numbers(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect()
}

/// The seconds of calcrw and of its peer, which must agree on the result.
fn beside(workload: &str, size: u32, peer: &[&str]) -> (f64, f64) {
    let (definitions, call) = (format!("{ROOT}/corpora/calc/workloads.calc"), format!("{workload} {size}"));
    let (calcrw, peer) = (timed(&[CALCRW, "eval", "--defs", &definitions, &call]), timed(peer));
    assert_eq!(numbers(&calcrw.1), numbers(&peer.1), "{call}");
    (calcrw.0, peer.0)
}

fn beside_haskell() {
    let folder = env!("CARGO_TARGET_TMPDIR");
    let (source, binary) = (format!("{ROOT}/benches/calc/Workloads.hs"), format!("{folder}/workloads"));
    let compiled =
        Command::new("ghc").args(["-O2", "-v0", "-outputdir", folder, "-o", &binary, &source]).status();
    if !compiled.is_ok_and(|status| status.success()) {
        return println!("ghc is not installed, so the comparison with Haskell is left out");
    }
    println!("{:<22}{:>10}{:>10}{:>14}", "workload", "calcrw s", "ghc s", "ghc / calcrw");
    let speed_up = |(workload, size): (&str, u32)| {
        let (calcrw, peer) = beside(workload, size, &[&binary, workload, &size.to_string()]);
        println!("{:<22}{calcrw:>10.3}{peer:>10.3}{:>14.2}", format!("{workload} {size}"), peer / calcrw);
        peer / calcrw
    };
    let least = PLANNED.map(speed_up).into_iter().fold(f64::INFINITY, f64::min);
    let mean = PLAIN.map(speed_up).into_iter().product::<f64>().powf(1.0 / PLAIN.len() as f64);
    println!("the first four: at least {least:.1} times as fast");
    println!("the last four: {:.2} times the time, as a geometric mean\n", 1.0 / mean);
}

fn beside_sqlite() {
    if Command::new("sqlite3").arg("-version").output().is_err() {
        return println!("sqlite3 is not installed, so the comparison with SQLite is left out");
    }
    println!("{:<24}{:>10}{:>10}{:>18}{:>10}", "query", "calcrw s", "sqlite s", "sqlite / calcrw", "growth");
    for (workload, query) in QUERIES {
        let mut previous = None;
        for rows in [10_000, 100_000, 1_000_000] {
            let script = TABLES.replace("ROWS", &rows.to_string()) + query;
            let (calcrw, peer) = beside(workload, rows, &["sqlite3", ":memory:", &script]);
            let growth = previous
                .replace(calcrw)
                .map_or(String::new(), |smaller: f64| format!("{:.1}", calcrw / smaller));
            println!(
                "{:<24}{calcrw:>10.3}{peer:>10.3}{:>18.2}{growth:>10}",
                format!("{workload} {rows}"),
                peer / calcrw
            );
        }
    }
}

fn main() {
    beside_haskell();
    beside_sqlite();
}
