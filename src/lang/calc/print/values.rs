//! Values as they are written.

use super::Printer;
use crate::trusted::eval::Value;
use crate::trusted::term::{Collection, Sort, number};

pub(super) fn brackets(kind: Collection) -> (&'static str, &'static str) {
    match kind {
        Collection::List => ("[", "]"),
        Collection::Set => ("{", "}"),
        Collection::Bag => ("{|", "|}"),
    }
}

pub(super) fn quoted(text: &str, quote: char) -> String {
    let mut written = String::from(quote);
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        match c {
            '\n' => written.push_str("\\n"),
            '\t' => written.push_str("\\t"),
            '\r' => written.push_str("\\r"),
            _ if c == '\\' || c == quote => written.extend(['\\', c]),
            _ if c.is_control() => {
                let end = if rest.peek().is_some_and(char::is_ascii_digit) { "\\&" } else { "" };
                written.push_str(&format!("\\{}{end}", u32::from(c)));
            }
            _ => written.push(c),
        }
    }
    written.push(quote);
    written
}

/// The shortest text that reads back as the same float, with an exponent where Haskell writes one.
pub(in crate::lang::calc) fn float(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "NaN".to_string(),
        f64::INFINITY => if value < 0.0 { "-Infinity" } else { "Infinity" }.to_string(),
        0.0 | 0.1..1e7 => format!("{value:?}"),
        _ => Some(format!("{value:e}"))
            .filter(|text| text.contains('.'))
            .unwrap_or_else(|| format!("{value:e}").replace('e', ".0e")),
    }
}

/// The sorts of the parts of a tuple or a record.
pub(in crate::lang::calc) fn part_sorts(sort: &Sort) -> Vec<Sort> {
    match sort {
        Sort::Tuple(parts) => parts.to_vec(),
        Sort::Record(fields) => fields.iter().map(|(_, sort)| sort.clone()).collect(),
        _ => Vec::new(),
    }
}

impl Printer<'_> {
    /// `comma` goes between the elements of tuples and collections.
    pub fn value(&self, value: &Value, sort: &Sort, comma: &str) -> String {
        let mut text = String::new();
        self.write_value(value, sort, false, comma, &mut text);
        text
    }

    fn write_value(&self, value: &Value, sort: &Sort, is_argument: bool, comma: &str, text: &mut String) {
        let needs_brackets = is_argument
            && match value {
                Value::Int(n) => number::is_negative(n),
                Value::Float(number) => number.0.is_sign_negative() && !number.0.is_nan(),
                Value::Data(_, fields) => !fields.is_empty(),
                other => matches!(other, Value::Rational(_) | Value::NegativeInfinity),
            };
        let listed = |(open, close): (&str, &str), parts: &[Value], sorts: &[Sort], text: &mut String| {
            text.push_str(open);
            for (place, (part, sort)) in parts.iter().zip(sorts.iter().cycle()).enumerate() {
                text.push_str(if place == 0 { "" } else { comma });
                self.write_value(part, sort, false, comma, text);
            }
            text.push_str(close);
        };
        text.push_str(if needs_brackets { "(" } else { "" });
        match value {
            Value::Bool(truth) => text.push_str(if *truth { "True" } else { "False" }),
            Value::Int(n) => text.push_str(&number::decimal(n)),
            Value::Infinity => text.push('∞'),
            Value::NegativeInfinity => text.push_str("-∞"),
            Value::Rational(q) => {
                let [above, below] = [q.numerator(), &q.denominator().clone().into()].map(number::decimal);
                let (open, close) = if number::is_negative(q.numerator()) { ("(", ")") } else { ("", "") };
                text.push_str(&format!("{open}{above}{close} % {below}"));
            }
            Value::Float(number) => text.push_str(&float(number.0)),
            Value::Char(c) => text.push_str(&quoted(&c.to_string(), '\'')),
            Value::Table(_) | Value::Closure(_) => text.push_str("<function>"),
            Value::Tuple(parts) => listed(("(", ")"), parts, &part_sorts(sort), text),
            Value::Collection(..) if *sort == Sort::list(Sort::Char) => {
                text.push_str(&quoted(&value.as_text().unwrap_or_default(), '"'))
            }
            Value::Collection(kind, elements) => {
                let element = match sort {
                    Sort::Named(_, element) => element.first(),
                    _ => sort.element(),
                };
                listed(brackets(*kind), elements, element.cloned().as_slice(), text);
            }
            Value::Data(constructor, fields) => {
                let labels = self.labels(constructor);
                text.push_str(if &*constructor.datatype == "Array" {
                    "listArray"
                } else {
                    &constructor.name
                });
                for (place, (field, sort)) in fields.iter().zip(constructor.field_sorts(sort)).enumerate() {
                    match labels.get(place) {
                        Some(label) => {
                            text.push_str(&format!("{}{label} = ", if place == 0 { " {" } else { ", " }))
                        }
                        None => text.push(' '),
                    }
                    self.write_value(field, &sort, labels.is_empty(), comma, text);
                }
                text.push_str(if labels.is_empty() { "" } else { "}" });
            }
        }
        text.push_str(if needs_brackets { ")" } else { "" });
    }
}
