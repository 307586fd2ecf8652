//! Values as JSON and as CSV.

use super::Printer;
use super::values::{float, part_sorts};
use crate::trusted::eval::Value;
use crate::trusted::term::{Sort, number};

/// `Just x` and `Value x` stand for `x`, and `Nothing` for no value.
fn unwrapped(value: &Value, sort: &Sort) -> Option<(Value, Sort)> {
    match value {
        Value::Data(constructor, fields)
            if matches!((&*constructor.datatype, fields.len()), ("Maybe" | "Infty", 1)) =>
        {
            unwrapped(&fields[0], &constructor.field_sorts(sort)[0])
        }
        Value::Data(constructor, _) if &*constructor.datatype == "Maybe" => None,
        _ => Some((value.clone(), sort.clone())),
    }
}

fn number_or_truth(value: &Value) -> Option<String> {
    match value {
        Value::Bool(truth) => Some(truth.to_string()),
        Value::Int(n) => Some(number::decimal(n)),
        Value::Float(number) if number.0.is_finite() => Some(float(number.0)),
        _ => None,
    }
}

/// Quoted, so that it stays text; and after an apostrophe where a spreadsheet would see a formula.
fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n']);
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}

impl Printer<'_> {
    fn text(&self, value: &Value, sort: &Sort) -> String {
        match value {
            Value::Char(c) => c.to_string(),
            _ if *sort == Sort::list(Sort::Char) => value.as_text().unwrap_or_default(),
            _ => self.value(value, sort, ", "),
        }
    }

    pub fn json(&self, value: &Value, sort: &Sort) -> String {
        let Some((value, sort)) = unwrapped(value, sort) else { return "null".into() };
        let all = |parts: &[Value], sorts: &[Sort]| {
            parts
                .iter()
                .zip(sorts.iter().cycle())
                .map(|(part, sort)| self.json(part, sort))
                .collect::<Vec<_>>()
        };
        let string = |text: &str| serde_json::Value::from(text).to_string();
        match (&value, sort.element()) {
            _ if let Some(plain) = number_or_truth(&value) => plain,
            (Value::Tuple(parts), _) => format!("[{}]", all(parts, &part_sorts(&sort)).join(", ")),
            (Value::Collection(_, elements), Some(element)) if sort != Sort::list(Sort::Char) => {
                format!("[{}]", all(elements, std::slice::from_ref(element)).join(", "))
            }
            (Value::Data(constructor, fields), _) if !self.labels(constructor).is_empty() => {
                let labelled =
                    self.labels(constructor).iter().zip(all(fields, &constructor.field_sorts(&sort)));
                format!(
                    "{{{}}}",
                    labelled
                        .map(|(label, field)| format!("{}: {field}", string(label)))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            _ => string(&self.text(&value, &sort)),
        }
    }

    /// The record type of this sort, if it has only that constructor.
    fn record(&self, sort: &Sort) -> Option<&[crate::trusted::term::Name]> {
        let Sort::Named(name, _) = sort else { return None };
        let [only] = &self.checker.data.iter().find(|data| data.name == *name)?.variants[..] else {
            return None;
        };
        if only.labels.is_empty() { None } else { Some(&only.labels) }
    }

    /// Tuples spread over several columns, and so does a record that is a row or a part of one.
    fn headers(&self, sort: &Sort, headers: &mut Vec<String>) {
        match (sort, self.record(sort)) {
            (Sort::Tuple(parts), _) => parts.iter().for_each(|part| self.headers(part, headers)),
            (_, Some(labels)) => {
                for label in labels {
                    let is_taken = headers.iter().any(|earlier| **earlier == **label);
                    headers.push(if is_taken {
                        format!("{label}{}", headers.len() + 1)
                    } else {
                        label.to_string()
                    });
                }
            }
            _ => headers.push(format!("column{}", headers.len() + 1)),
        }
    }

    fn cells(&self, value: &Value, sort: &Sort, cells: &mut Vec<String>) {
        let cell = |value: &Value, sort: &Sort| match unwrapped(value, sort) {
            Some((value, sort)) => {
                number_or_truth(&value).unwrap_or_else(|| csv_text(&self.text(&value, &sort)))
            }
            None => String::new(),
        };
        match value {
            Value::Tuple(parts) => {
                parts.iter().zip(part_sorts(sort)).for_each(|(part, sort)| self.cells(part, &sort, cells))
            }
            Value::Data(constructor, fields) if self.record(sort).is_some() => {
                cells.extend(
                    fields.iter().zip(constructor.field_sorts(sort)).map(|(field, sort)| cell(field, &sort)),
                );
            }
            _ => cells.push(cell(value, sort)),
        }
    }

    /// A header, and a line for each element of a collection or else one for the value.
    pub fn csv(&self, value: &Value, sort: &Sort) -> String {
        let (rows, sort) = match (value, sort.element()) {
            (Value::Collection(_, rows), Some(element)) if *sort != Sort::list(Sort::Char) => {
                (&rows[..], element)
            }
            _ => (std::slice::from_ref(value), sort),
        };
        let mut headers = Vec::new();
        self.headers(sort, &mut headers);
        let line = |row: &Value| {
            let mut cells = Vec::new();
            self.cells(row, sort, &mut cells);
            cells.join(",")
        };
        std::iter::once(headers.join(",")).chain(rows.iter().map(line)).collect::<Vec<_>>().join("\n")
    }
}
