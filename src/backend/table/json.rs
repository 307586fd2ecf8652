//! JSON tables: an array of objects, an object around one such array, or one object a line.

use super::{Cell, Decimal, Row, Table};
use crate::trusted::term::{Map, Set};
use serde_json::value::RawValue;

/// Values are kept as written, so that no long number is rounded.
type Object<'a> = Map<String, &'a RawValue>;

fn items(text: &str) -> Result<Vec<&RawValue>, serde_json::Error> {
    let values: Vec<&RawValue> =
        serde_json::Deserializer::from_str(text).into_iter().collect::<Result<_, _>>()?;
    let is_array = |value: &&RawValue| value.get().starts_with('[');
    let holds_records =
        |value: &&RawValue| is_array(value) && value.get()[1..].trim_start().starts_with(['{', ']']);
    match values[..] {
        [only] if is_array(&only) => serde_json::from_str(only.get()),
        [only] if let Ok(wrapper) = serde_json::from_str::<Object>(only.get()) => {
            match wrapper.into_values().filter(holds_records).collect::<Vec<_>>()[..] {
                [inner] => serde_json::from_str(inner.get()),
                _ => Ok(values),
            }
        }
        _ => Ok(values),
    }
}

fn cell(value: &RawValue) -> Option<Cell> {
    if !value.get().starts_with('[') {
        return scalar(value);
    }
    let elements: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
    elements.into_iter().map(scalar).collect::<Option<_>>().map(Cell::List)
}

fn scalar(value: &RawValue) -> Option<Cell> {
    match value.get() {
        "null" => Some(Cell::Missing),
        text if text.starts_with(['[', '{']) => None,
        text if text.starts_with('"') => {
            serde_json::from_str::<String>(text).ok().map(|text| Cell::Text(text.into()))
        }
        text => Some(Cell::Plain(text.into())),
    }
}

impl Table {
    pub(super) fn read_json(&mut self, text: &str) -> Result<(), String> {
        if text.trim().is_empty() {
            return Err("the file is empty; an empty table is `[]`".into());
        }
        (self.row_word, self.decimal) = ("record", Some(Decimal::Point));
        let mut keys = Set::default();
        for (item, number) in
            items(text).map_err(|error| format!("this is not JSON: {error}"))?.into_iter().zip(1..)
        {
            let object: Object =
                serde_json::from_str(item.get()).map_err(|_| format!("record {number} is not an object"))?;
            let mut cells = Vec::new();
            for (key, value) in object {
                let nested = || {
                    format!(
                        "record {number}, column `{key}`: a cell must be text, a number, a Boolean, null or an array of these"
                    )
                };
                let value = cell(value).ok_or_else(nested)?;
                let column = keys.insert_full(key.trim().to_string()).0;
                cells.resize(cells.len().max(column + 1), Cell::Missing);
                cells[column] = value;
            }
            self.rows.push(Row { number, cells });
        }
        self.rows.iter_mut().for_each(|row| row.cells.resize(keys.len(), Cell::Missing));
        self.headers = keys.into_iter().collect();
        Ok(())
    }
}
