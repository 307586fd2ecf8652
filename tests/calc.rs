//! Calculational through the command line.

use serde_json::Value;
use std::process::Command;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/calc");

/// The exit status, standard output and standard error.
fn calcrw(arguments: &[&str]) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_calcrw")).args(arguments).current_dir(FOLDER).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap().trim_end().to_string();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn corpus(name: &str) -> String {
    std::fs::read_to_string(format!("{FOLDER}/{name}")).unwrap()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with("--"))
}

#[test]
fn the_language_cases_give_their_values() {
    for line in lines(&corpus("cases.jsonl")) {
        let case: Value = serde_json::from_str(line).unwrap();
        let arguments: Vec<&str> =
            case["args"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let (status, output, _) = calcrw(&arguments);
        assert_eq!(
            (status.into(), output.as_str()),
            (case["exit"].as_i64().unwrap(), case["stdout"].as_str().unwrap_or("")),
            "{line}"
        );
    }
}

#[test]
fn edge_cases_give_their_values_or_errors() {
    for line in lines(&corpus("values.txt")) {
        let (expression, expected) = line.split_once(" ~> ").unwrap();
        let (status, output, errors) = calcrw(&["eval", "--lang", "calc", expression]);
        assert!(
            if status == 0 { output == expected } else { errors.contains(expected) },
            "{line}\n{output}{errors}"
        );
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
        let planned = calcrw(&["eval", "--defs", "workloads.calc", call]);
        assert_eq!(planned.0, 0, "{call}");
        assert_eq!(planned, calcrw(&["eval", "--defs", "workloads.calc", "--no-simplify", call]), "{call}");
    }
}

#[test]
fn an_explanation_shows_the_form_that_ran() {
    let query = "(salaryBetween 2000 3000, salaryFrequency1, [ p <- persons, e <- employees | age p > 50 : employeeId e ])";
    let explained = calcrw(&["eval", "--defs", "payroll.calc", "--explain", query]).1;
    insta::with_settings!({snapshot_path => "../snapshots"}, { insta::assert_snapshot!(explained) });
}

#[test]
fn a_table_takes_the_place_of_a_definition() {
    let tables = ["--data", "persons=tables/persons.csv", "--data", "employees=tables/employees.csv"];
    let result =
        calcrw(&[&["eval", "--defs", "payroll.calc", "salaryBetween 2000 3000"], &tables[..]].concat());
    assert_eq!(result.1, r#"{("Edsger, W.", 2400), ("Zoë", 2750)}"#);
}

/// Evaluates an expression in which `t` is a file with these bytes.
fn on_table(name: &str, bytes: &[u8], arguments: &[&str]) -> (i32, String, String) {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, bytes).unwrap();
    calcrw(&[&["eval", "--data", &format!("t={path}")], arguments].concat())
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = corpus("tables/stock.csv");
    let semicolons = "Stock list;;;;;\r\n\r\n Item ;Unit Price;Count;In Stock;Code;Added\r\nCafé;1,5;3;TRUE;007;2024-01-31\r\n;;;;;\r\n\
        Tea;1.200,25;;FALSE;120;2024-02-15\r\nJam, red;0,5;12;TRUE;031;2023-12-01\r\n";
    let files = [
        ("marked.csv", format!("\u{feff}{clean}").into_bytes()),
        ("wide.csv", format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("western.csv", semicolons.chars().map(|c| c as u8).collect()),
        ("records.json", corpus("tables/stock.json").into_bytes()),
    ];
    let expected = calcrw(&["eval", "--data", "t=tables/stock.csv", "t"]).1;
    assert!(
        expected
            .contains(r#"item = "Tea", unitPrice = 1200.25, count = Nothing, inStock = False, code = "120""#)
    );
    for (name, bytes) in files {
        assert_eq!(on_table(name, &bytes, &["t"]).1, expected, "{name}");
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
        let (status, _, errors) = on_table("bad.csv", bytes, &["t"]);
        assert!(status == 2 && errors.contains(expected), "{errors}");
    }
}

#[test]
fn text_stays_text_on_the_way_out() {
    let rows = r#"[("=1+1", -2, Just 0.5), ("007", 3, Nothing)]"#;
    let csv = calcrw(&["eval", "--lang", "calc", "--format", "csv", rows]).1;
    assert_eq!(csv, "column1,column2,column3\n\"'=1+1\",-2,0.5\n\"007\",3,");
    assert_eq!(on_table("again.csv", csv.as_bytes(), &["map column1 t"]).1, r#"["=1+1", "007"]"#);
    assert_eq!(
        calcrw(&["eval", "--lang", "calc", "--format", "json", rows]).1,
        r#"[["=1+1", -2, 0.5], ["007", 3, null]]"#
    );
}
