//! Random inputs for programs, from their declarations.

use crate::{cases, files, strings};
use fastrand::Rng;
use std::collections::BTreeMap;

/// The GCL programs of the corpora that are correct.
pub fn correct_programs() -> Vec<String> {
    let is_correct = |case: &serde_json::Value| case["args"][0] == "verify" && case["exit"] == 0;
    let path = |case| {
        format!("corpora/gcl/suite/{}", strings(&serde_json::Value::clone(case)["args"]).last().unwrap())
    };
    cases("corpora/gcl/suite")
        .iter()
        .filter(|case| is_correct(case))
        .map(path)
        .chain(files("corpora/gcl/classics", ".gcl"))
        .collect()
}

/// `NAME=VALUE` for each constant, and with `sets_variables` each variable, that is declared at the start
/// of a line. They may break the program's assumptions.
pub fn settings(program: &str, sets_variables: bool, random: &mut Rng) -> Vec<String> {
    let lines = program.lines().filter_map(|line| match line.split_once(' ') {
        Some(("con", declared)) => Some(declared),
        Some(("var", declared)) if sets_variables => Some(declared),
        _ => None,
    });
    let mut values = BTreeMap::new();
    for (names, rest) in lines.filter_map(|line| line.split_once(':')) {
        if rest.contains("->") {
            continue;
        }
        let of_type = rest.split(['{', '-']).next().unwrap().trim();
        for name in names.split(',').map(str::trim) {
            if let Some(value) = value(of_type, &values, random) {
                values.insert(name, value);
            }
        }
    }
    // An equation between two names in the first assertion would seldom hold by chance.
    let first = program.lines().find(|line| line.starts_with("{ ")).unwrap_or_default();
    for (variable, constant) in
        first.trim_matches(['{', '}']).split('∧').filter_map(|part| part.trim().split_once(" = "))
    {
        if values.contains_key(variable)
            && let Some(value) = values.get(constant)
        {
            values.insert(variable, value.clone());
        }
    }
    values.iter().map(|(name, value)| format!("{name}={value}")).collect()
}

fn value(of_type: &str, known: &BTreeMap<&str, String>, random: &mut Rng) -> Option<String> {
    let Some((interval, element)) = of_type.strip_prefix("array [").and_then(|rest| rest.split_once(" of "))
    else {
        return match of_type {
            "Int" => {
                Some(if random.u8(..4) == 0 { random.i32(-9..30) } else { random.i32(0..5) }.to_string())
            }
            "Nat" => Some(random.i32(0..6).to_string()),
            "Bool" => Some(if random.bool() { "True" } else { "False" }.into()),
            _ => None,
        };
    };
    let (low, high) = interval[..interval.len() - 1].split_once("..")?;
    let [low, high] = [low, high].map(|end| known.get(end).map_or(end, String::as_str).parse::<i32>().ok());
    let count = (high? - low? + i32::from(interval.ends_with(']'))).max(0);
    let mut cells: Vec<String> = (0..count).map(|_| value(element, known, random)).collect::<Option<_>>()?;
    // Many programs assume some order.
    if element == "Int" && random.bool() {
        let (mut last, least_gap) = (random.i32(-1..1), random.u8(..3).min(1).into());
        for cell in &mut cells {
            last += random.i32(least_gap..3);
            *cell = last.to_string();
        }
    }
    Some(format!("[{}]", cells.join(",")))
}

/// The arguments with which `calcrw` runs a file from these settings.
pub fn run_arguments<'a>(file: &'a str, settings: &'a [String]) -> Vec<&'a str> {
    let sets = settings.iter().flat_map(|setting| ["--set", setting]);
    ["run", "--known", "--timeout", "5", file].into_iter().chain(sets).collect()
}
