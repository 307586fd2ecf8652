//! Values as text, with tables for arrays and functions.

use crate::trusted::eval::Value;
use crate::trusted::term::{Sort, Term};

/// A table reads `{0 ↦ 3, 1 ↦ -1, else 0}`.
pub(crate) fn value_text(value: &Value, sort: &Sort, print: &dyn Fn(&Term) -> String) -> String {
    let (Value::Table(table), Some((from, to))) = (value, sort.signature()) else {
        return value.to_term(sort).map_or("a function".into(), |literal| print(&literal));
    };
    let notable = table.entries.iter().filter(|(_, entry)| Some(*entry) != table.elsewhere.as_ref());
    let mut parts: Vec<String> = notable
        .map(|(key, entry)| format!("{} ↦ {}", value_text(key, &from, print), value_text(entry, &to, print)))
        .collect();
    let word = if parts.is_empty() { "always" } else { "else" };
    parts.extend(table.elsewhere.iter().map(|entry| format!("{word} {}", value_text(entry, &to, print))));
    format!("{{{}}}", parts.join(", "))
}
