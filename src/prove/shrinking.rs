//! The simpler neighbours of a value, by which a counterexample is made small.

use crate::trusted::eval::{Table, Value};
use crate::trusted::term::{Int, Set, Sort, number};
use std::sync::Arc;

/// Simpler values of the same sort, the simplest first.
pub(super) fn smaller(value: &Value) -> Vec<Value> {
    match value {
        Value::Bool(true) => vec![Value::Bool(false)],
        Value::Int(n) if !n.is_zero() => {
            let nearer = [Int::ZERO, Int::ONE, n / Int::from(2), number::magnitude(n), n - n.signum()];
            Set::<Int>::from_iter(nearer).into_iter().filter(|other| other != n).map(Value::Int).collect()
        }
        Value::Table(table) => {
            smaller_tables(table).into_iter().map(|table| Value::Table(Arc::new(table))).collect()
        }
        Value::Tuple(parts) => {
            with_one_smaller(parts).into_iter().map(|parts| Value::Tuple(parts.into())).collect()
        }
        Value::Data(constructor, parts) => {
            let mut found = Vec::new();
            // In a list of lists, a part of the same datatype has another sort.
            if constructor.fields.iter().all(|field| !matches!(field, Sort::Parameter(_))) {
                let is_alike = |part: &&Value| matches!(part, Value::Data(other, _) if other.datatype == constructor.datatype);
                found.extend(parts.iter().filter(is_alike).cloned());
            }
            found.extend(
                with_one_smaller(parts)
                    .into_iter()
                    .map(|parts| Value::Data(constructor.clone(), parts.into())),
            );
            found
        }
        Value::Collection(kind, elements) => {
            let shorter =
                (0..elements.len()).map(|place| [&elements[..place], &elements[place + 1..]].concat());
            shorter
                .chain(with_one_smaller(elements))
                .map(|elements| Value::collection(*kind, elements))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn with_one_smaller(parts: &[Value]) -> Vec<Vec<Value>> {
    let mut found = Vec::new();
    for (place, part) in parts.iter().enumerate() {
        for value in smaller(part) {
            found.push([&parts[..place], &[value], &parts[place + 1..]].concat());
        }
    }
    found
}

fn smaller_tables(table: &Table) -> Vec<Table> {
    let mut found = Vec::new();
    if table.entries.len() > 1 {
        let mut constant = table.clone();
        constant.entries.clear();
        found.push(constant);
    }
    for key in table.entries.keys().rev() {
        let mut shorter = table.clone();
        shorter.entries.remove(key);
        found.push(shorter);
    }
    for value in table.elsewhere.iter().flat_map(smaller) {
        found.push(Table { elsewhere: Some(value), ..table.clone() });
    }
    for (key, entry) in &table.entries {
        for value in smaller(entry) {
            let mut changed = table.clone();
            changed.entries.insert(key.clone(), value);
            found.push(changed);
        }
    }
    found
}
