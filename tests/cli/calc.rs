//! Calculational through the command line.

use crate::{
    CALCRW, ROOT, Ran, calcrw_in, cases, check_case, check_values, command, examples, ran, read, scratch,
    snapshot,
};
use std::process::Command;

const FOLDER: &str = "corpora/calc";

fn calc(arguments: &[&str]) -> Ran {
    calcrw_in(format!("{ROOT}/{FOLDER}").as_ref(), arguments)
}

/// The answers to lines that are given as one batch.
fn batch<'a>(arguments: &[&str], lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut command = Command::new(CALCRW);
    command.args(arguments).args(["--batch", "-"]).current_dir(format!("{ROOT}/{FOLDER}"));
    ran(&mut command, &Vec::from_iter(lines).join("\n")).output.lines().map(String::from).collect()
}

#[test]
fn the_language_cases_give_their_values() {
    cases(FOLDER).iter().for_each(|case| check_case(FOLDER, case, &[]));
}

#[test]
fn edge_cases_give_their_values_or_errors() {
    check_values("calc");
}

#[test]
fn inputs_that_once_went_wrong_get_their_answers() {
    for (line, expected) in examples("corpora/calc/findings.txt") {
        let found = command(FOLDER, &line);
        assert!(found.output.starts_with(&expected) || found.errors.contains(&expected), "{line}: {found:?}");
    }
}

#[test]
fn identities_are_decided_and_use_every_law_of_collections() {
    let folder = scratch("collections");
    let proofs = ["identities", "claims", "simplifications", "unions"]
        .map(|name| folder.join(name).display().to_string());
    let table = read("corpora/calc/identities.tsv");
    let identities = Vec::from_iter(table.lines().skip(1).filter_map(|line| line.split_once('\t')));
    let verdicts =
        batch(&["prove", "--lang", "calc", "--proof", &proofs[0]], identities.iter().map(|row| row.1));
    assert_eq!(verdicts.len(), identities.len());
    for ((expected, claim), verdict) in identities.iter().zip(verdicts) {
        assert!(verdict.starts_with(expected), "{claim}: {verdict}");
    }

    let claims = read("corpora/calc/claims.txt");
    let verdicts =
        batch(&["prove", "--defs", "collections.calc", "--proof", &proofs[1]], claims.lines().skip(1));
    assert_eq!(verdicts, vec!["proved"; claims.lines().count() - 1]);

    let (written, simplest): (Vec<_>, Vec<_>) =
        examples("corpora/calc/simplifications.txt").into_iter().unzip();
    let arguments = ["simplify", "--defs", "collections.calc", "--proof", &proofs[2]];
    assert_eq!(batch(&arguments, written.iter().map(String::as_str)), simplest);

    // Only the IR can write a union over a range that is a formula.
    let union = "(=> (member x (unions (i) (and (< 0 i) (< i n)) (set i))) (> x 0))";
    assert_eq!(calc(&["prove", "--proof", &proofs[3], union]).status, 0);

    let used = String::from_iter(proofs.iter().map(|file| read(file)));
    let rules = String::from_iter(
        ["collections", "lists", "sets", "bags"].map(|name| read(&format!("rules/{name}.rules"))),
    );
    let names = rules.lines().filter_map(|line| line.strip_prefix("law "));
    assert_eq!(Vec::from_iter(names.filter(|name| !used.contains(&format!("|{name}|")))), [""; 0]);
}

#[test]
fn queries_that_are_slow_as_written_are_planned() {
    for (query, change) in examples("corpora/calc/plans.txt") {
        let planned = calc(&["eval", "--defs", "workloads.calc", "--explain", &query]).output;
        let written = calc(&["eval", "--defs", "workloads.calc", "--no-simplify", &query]);
        assert!(
            written.status == 0 && planned.ends_with(&format!("\n{}", written.output)),
            "{query}: {written:?}"
        );
        assert!(planned.contains(&change), "{planned}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn runaway_work_stops_within_the_address_space_and_spares_its_batch() {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 2097152 && exec "$0" "$@""#, CALCRW]);
    command.args(["eval", "--lang", "calc", "--json", "--jobs", "1", "--timeout", "600", "--batch", "-"]);
    let lines = [
        ("let f n = 1 + f (n + 1) in f 0", "stopped at the"),
        ("let xs = iterate (+ 1) (2 ^ 8000) in #(filter even xs) + head xs", "the memory limit"),
        ("#(iterate (\\b -> b ∪ b) {|1|} !! 50)", "the size of a collection"),
        ("7 ^ (7 ^ (7 ^ 7))", "the size of numbers"),
        ("foldr (+) 0 [1 .. 100000]", "5000050000"),
    ];
    let found = ran(&mut command, &lines.map(|line| line.0).join("\n"));
    assert_eq!((found.status, found.output.lines().count()), (3, lines.len()), "{found:?}");
    for ((_, expected), answer) in lines.iter().zip(found.output.lines()) {
        assert!(answer.contains(expected), "{answer}");
    }
}

#[test]
fn the_workloads_agree_as_written_and_as_planned() {
    for call in [
        "joinTables 300",
        "groupBySalary 300",
        "polynomialSum 40",
        "closureOfTree 40",
        "subsetSums 6",
        "queens 6",
    ] {
        let planned = calc(&["eval", "--defs", "workloads.calc", call]);
        assert_eq!(planned.status, 0, "{call}");
        assert_eq!(planned, calc(&["eval", "--defs", "workloads.calc", "--no-simplify", call]), "{call}");
    }
}

#[test]
fn an_explanation_shows_the_form_that_ran() {
    let query = "(salaryBetween 2000 3000, salaryFrequency1, [ p <- persons, e <- employees | age p > 50 : employeeId e ])";
    snapshot("calc_plan", &calc(&["eval", "--defs", "payroll.calc", "--explain", query]));
}

#[test]
fn a_table_takes_the_place_of_a_definition() {
    let tables = ["--data", "persons=tables/persons.csv", "--data", "employees=tables/employees.csv"];
    let result =
        calc(&[&["eval", "--defs", "payroll.calc", "salaryBetween 2000 3000"], &tables[..]].concat());
    assert_eq!(result.output.trim_end(), r#"{("Edsger, W.", 2400), ("Zoë", 2750)}"#);
}

/// Evaluates an expression in which `t` is a file with these bytes.
fn on_table(name: &str, bytes: &[u8], arguments: &[&str]) -> Ran {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, bytes).unwrap();
    calc(&[&["eval", "--data", &format!("t={path}")], arguments].concat())
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = read("corpora/calc/tables/stock.csv");
    let semicolons = "Stock list;;;;;\r\n\r\n Item ;Unit Price;Count;In Stock;Code;Added\r\nCafé;1,5;3;TRUE;007;2024-01-31\r\n;;;;;\r\n\
        Tea;1.200,25;;FALSE;120;2024-02-15\r\nJam, red;0,5;12;TRUE;031;2023-12-01\r\n";
    let files = [
        ("marked.csv", format!("\u{feff}{clean}").into_bytes()),
        ("wide.csv", format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("western.csv", semicolons.chars().map(|c| c as u8).collect()),
        ("records.json", read("corpora/calc/tables/stock.json").into_bytes()),
    ];
    let expected = calc(&["eval", "--data", "t=tables/stock.csv", "t"]).output.trim_end().to_string();
    assert!(
        expected
            .contains(r#"item = "Tea", unitPrice = 1200.25, count = Nothing, inStock = False, code = "120""#)
    );
    for (name, bytes) in files {
        assert_eq!(on_table(name, &bytes, &["t"]).output.trim_end(), expected, "{name}");
    }
}

#[test]
fn a_bad_table_is_refused_with_its_place() {
    let cases: [(&[u8], &str); 6] = [
        (b"a,b\n1,2\n\n3,x\n4,5\n", "line 4, column `b`: `x` is not a number"),
        (b"a;b\n1;2.500\n", "line 2, column `b`: `2.500` may have a decimal point or a decimal comma"),
        (b"a,b\n1,2\n3,4,5\n", "line 3 has 3 cells"),
        (b"a,b\n1,\"x\n2,y\n", "a quote on line 2 is never closed"),
        (b"a,A\n1,2\n", "columns 1 and 2 are both called `a`"),
        (b"a,b\n1,\xcf\xf0\xe8\xe2\n", "line 2 is in neither UTF-8 nor Windows-1252"),
    ];
    for (bytes, expected) in cases {
        let Ran { status, errors, .. } = on_table("bad.csv", bytes, &["t"]);
        assert!(status == 2 && errors.contains(expected), "{errors}");
    }
}

#[test]
fn text_stays_text_on_the_way_out() {
    let rows = r#"[("=1+1", -2, Just 0.5), ("007", 3, Nothing)]"#;
    let csv = calc(&["eval", "--lang", "calc", "--format", "csv", rows]).output.trim_end().to_string();
    assert_eq!(csv, "column1,column2,column3\n\"'=1+1\",-2,0.5\n\"007\",3,");
    assert_eq!(
        on_table("again.csv", csv.as_bytes(), &["map column1 t"]).output.trim_end(),
        r#"["=1+1", "007"]"#
    );
    assert_eq!(
        calc(&["eval", "--lang", "calc", "--format", "json", rows]).output.trim_end(),
        r#"[["=1+1", -2, 0.5], ["007", 3, null]]"#
    );
}

#[test]
fn gaps_and_arrays_have_their_types() {
    let cases = [
        (
            "gaps.json",
            r#"[{"a": "x"}, {"a": null}, {"a": ""}, {}]"#,
            r#"[Just "x", Nothing, Just "", Nothing]"#,
        ),
        (
            "gaps.csv",
            "a,b\n1,x\nNA,x\nNaN,x\nNULL,x\nn/a,x\n",
            "[Just 1, Nothing, Nothing, Nothing, Nothing]",
        ),
        ("countries.csv", "a,b\nNA,1\nZA,2\n", r#"["NA", "ZA"]"#),
        ("arrays.json", r#"[{"a": [1, 2.5]}, {"a": []}]"#, "[[1.0, 2.5], []]"),
        ("record.json", r#"{"a": ["x", null], "b": 1}"#, r#"[[Just "x", Nothing]]"#),
    ];
    for (name, text, expected) in cases {
        assert_eq!(on_table(name, text.as_bytes(), &["map a t"]).output.trim_end(), expected, "{name}");
    }
}
