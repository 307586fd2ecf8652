//! Tables as lists of records.

use super::print::Printer;
use super::print::values::part_sorts;
use crate::backend::table::{Cell, Row, Table};
use crate::trusted::eval::{Float, Value};
use crate::trusted::term::{Constructor, Definitions, Sort};
use std::sync::Arc;

/// A header as the name of a field: `Person ID` becomes `personId`.
fn field_name(header: &str, column: usize) -> String {
    let words = header.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let mut name = String::new();
    for word in words {
        let word = if word.contains(char::is_lowercase) { word.to_string() } else { word.to_lowercase() };
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        name += &(if name.is_empty() { first.to_lowercase() } else { first.to_uppercase() } + rest);
    }
    match name.chars().next() {
        None => format!("column{}", column + 1),
        Some(first) if !first.is_alphabetic() => format!("column{name}"),
        Some(_) if super::syntax::is_name(&name) => name,
        Some(_) => name + "'",
    }
}

fn truth(text: &str) -> Option<bool> {
    ["false", "true"].iter().position(|word| text.eq_ignore_ascii_case(word)).map(|place| place == 1)
}

/// `007` names something; as a number it would lose its zeros.
fn is_code(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// The type of a column that nothing declares. Mostly numbers and a little text is taken for a slip.
fn column_type(table: &Table, column: usize, cells: &[(&Row, &Cell)]) -> Result<String, String> {
    let (mut numbers, mut truths, mut marks, mut texts) = (0, 0, 0, Vec::new());
    let (mut has_gaps, mut has_fractions, mut has_codes) = (false, false, false);
    let is_partial = cells.iter().any(|(_, cell)| **cell == Cell::Missing);
    let optional = |ty: &str, has_gaps: bool| if has_gaps { format!("Maybe {ty}") } else { ty.to_string() };
    if cells.iter().any(|(_, cell)| matches!(cell, Cell::List(_))) {
        let mut elements = Vec::new();
        for &(row, cell) in cells.iter().filter(|(_, cell)| **cell != Cell::Missing) {
            let Cell::List(listed) = cell else {
                return Err(table.complaint(
                    row,
                    column,
                    "this is not an array, though others in the column are",
                ));
            };
            elements.extend(listed.iter().map(|element| (row, element)));
        }
        return Ok(optional(&format!("[{}]", column_type(table, column, &elements)?), is_partial));
    }
    for &(row, cell) in cells {
        match cell {
            Cell::Empty | Cell::Missing | Cell::List(_) => has_gaps = true,
            _ if cell.marks_a_gap() => marks += 1,
            Cell::Plain(text) if truth(text).is_some() => truths += 1,
            Cell::Plain(text)
                if let Some(number) =
                    table.number(text).map_err(|why| table.complaint(row, column, &why))? =>
            {
                numbers += 1;
                has_fractions |= !number.is_integer;
                has_codes |= is_code(text);
            }
            Cell::Plain(text) | Cell::Text(text) => texts.push((row, text)),
        }
    }
    let basic = match (numbers, truths, texts.first()) {
        _ if has_codes => return Ok(optional("String", is_partial)),
        (1.., 0, None) if has_fractions => "Double",
        (1.., 0, None) => "Integer",
        (0, 1.., None) => "Bool",
        (_, _, Some((row, text))) if numbers >= texts.len() => {
            let message = format!(
                "`{text}` is not a number, though others in the column are; correct it, or declare the field a String"
            );
            return Err(table.complaint(row, column, &message));
        }
        _ => return Ok(optional("String", is_partial)),
    };
    Ok(optional(basic, has_gaps || marks > 0))
}

/// A record type for the table's rows and a signature for its name, as a `.calc` file would have them.
pub(super) fn declarations(name: &str, table: &Table) -> Result<String, String> {
    let (mut labels, mut fields) = (Vec::new(), Vec::new());
    for (column, header) in table.headers.iter().enumerate() {
        let label = field_name(header, column);
        if let Some(earlier) = labels.iter().position(|other| *other == label) {
            return Err(format!(
                "error: {}: columns {} and {} are both called `{label}`; rename one",
                table.file,
                earlier + 1,
                column + 1
            ));
        }
        if label == name {
            return Err(format!(
                "error: {}: `{name}` would name both the table and a column; call the table something else",
                table.file
            ));
        }
        let cells = Vec::from_iter(table.rows.iter().map(|row| (row, &row.cells[column])));
        fields.push(format!("{label} :: {}", column_type(table, column, &cells)?));
        labels.push(label);
    }
    let (first, rest) = name.split_at(name.ceil_char_boundary(1));
    let record = format!(
        "{}{rest}Row",
        if first.to_uppercase() == first { format!("T{first}") } else { first.to_uppercase() }
    );
    let fields = if fields.is_empty() { String::new() } else { format!("{{ {} }}", fields.join(", ")) };
    Ok(format!("data {record} = {record} {fields}\n{name} :: [{record}]\n"))
}

/// Spelling apart from case, spaces and punctuation.
fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) struct Converter<'a> {
    pub table: &'a Table,
    pub definitions: &'a Definitions,
    pub printer: Printer<'a>,
}

impl Converter<'_> {
    fn cell(&self, cell: &Cell, sort: &Sort) -> Result<Value, String> {
        let constructors = self.definitions.constructors(sort).unwrap_or_default();
        let data = |constructor: &Arc<Constructor>, fields: &[Value]| {
            Value::Data(constructor.clone(), fields.into())
        };
        let is_gap = |wanted: &Sort| {
            let is_scalar = matches!(wanted, Sort::Int | Sort::Rational | Sort::Bool) || wanted.is_float();
            matches!(cell, Cell::Empty | Cell::Missing) || is_scalar && cell.marks_a_gap()
        };
        let text = match (cell, sort) {
            (_, Sort::Named(name, inner)) if &**name == "Maybe" && is_gap(&inner[0]) => {
                return Ok(data(&constructors[0], &[]));
            }
            (_, Sort::Named(name, inner)) if &**name == "Maybe" => {
                return Ok(data(&constructors[1], &[self.cell(cell, &inner[0])?]));
            }
            (Cell::Empty, _) if *sort == Sort::list(Sort::Char) => "",
            (Cell::List(elements), Sort::Collection(kind, element)) => {
                let values = elements.iter().map(|inner| self.cell(inner, element));
                return Ok(Value::collection(*kind, values.collect::<Result<Vec<_>, _>>()?));
            }
            (Cell::List(_), _) => return Err("the cell is an array; declare the field a list".into()),
            (Cell::Empty | Cell::Missing, _) => {
                return Err("the cell is empty; fill it, or declare the field a Maybe".into());
            }
            (Cell::Plain(text) | Cell::Text(text), _) => text,
        };
        let number = || self.table.number(text).map(|number| number.map(|number| number.value));
        let (value, wanted) = match sort {
            _ if *sort == Sort::list(Sort::Char) => return Ok(Value::text(text)),
            Sort::Int => (
                number()?.filter(|q| q.denominator().is_one()).map(|q| Value::Int(q.numerator().clone())),
                "an integer".into(),
            ),
            Sort::Rational => (number()?.map(|q| Value::Rational(Arc::new(q))), "a number".into()),
            _ if sort.is_float() => {
                (number()?.map(|q| Value::Float(Float(q.to_f64().value()))), "a number".into())
            }
            Sort::Bool => (truth(text).map(Value::Bool), "true or false".into()),
            Sort::Char => (text.parse().ok().map(Value::Char), "one character".into()),
            _ if !constructors.is_empty()
                && constructors.iter().all(|constructor| constructor.fields.is_empty()) =>
            {
                let exact = constructors.iter().find(|constructor| *constructor.name == *text);
                let found = exact.or_else(|| {
                    constructors.iter().find(|constructor| letters(&constructor.name) == letters(text))
                });
                let names: Vec<&str> = constructors.iter().map(|constructor| &*constructor.name).collect();
                (found.map(|constructor| data(constructor, &[])), format!("one of {}", names.join(", ")))
            }
            _ => return Err("a cell cannot hold a value of this field's type".into()),
        };
        value.ok_or_else(|| format!("`{text}` is not {wanted}"))
    }

    /// The column of each field: by name for a record, and otherwise in order.
    fn columns(&self, constructor: Option<&Constructor>, count: usize) -> Result<Vec<usize>, String> {
        let Table { file, headers, rows, .. } = self.table;
        let labels = constructor.map_or(&[][..], |constructor| self.printer.labels(constructor));
        if rows.is_empty() && headers.is_empty() {
            return Ok(Vec::new());
        }
        if labels.is_empty() {
            let wrong = || {
                format!(
                    "error: {file}: the table has {} columns, but its declared type has {count} parts",
                    headers.len()
                )
            };
            return if count == headers.len() { Ok((0..count).collect()) } else { Err(wrong()) };
        }
        let names: Vec<String> =
            headers.iter().enumerate().map(|(column, header)| field_name(header, column)).collect();
        let column = |label: &str| {
            let matching = |same: &dyn Fn(&str) -> bool| {
                (0..names.len()).filter(|column| same(&names[*column])).collect::<Vec<_>>()
            };
            match (
                &matching(&|name| name == label)[..],
                &matching(&|name| letters(name) == letters(label))[..],
            ) {
                ([only], _) | (_, [only]) => Ok(*only),
                (_, []) => Err(format!(
                    "error: {file}: no column is called `{label}`; the columns are {}",
                    headers.join(", ")
                )),
                _ => Err(format!("error: {file}: several columns are called `{label}`; rename one")),
            }
        };
        labels.iter().map(|label| column(label)).collect()
    }

    /// The table as a collection of this sort.
    pub fn rows(&self, sort: &Sort) -> Result<Value, String> {
        let Sort::Collection(kind, element) = sort else {
            return Err(format!(
                "error: {}: a table can only stand for a list, a set or a bag",
                self.table.file
            ));
        };
        let record = match self.definitions.constructors(element) {
            Some([only]) => Some(only),
            _ => None,
        };
        let sorts = match (record, &**element) {
            (Some(constructor), _) => constructor.field_sorts(element),
            (None, Sort::Tuple(_)) => part_sorts(element),
            (None, single) => vec![single.clone()],
        };
        let (columns, mut rows) =
            (self.columns(record.map(|constructor| &**constructor), sorts.len())?, Vec::new());
        for row in &self.table.rows {
            let field = |(column, sort): (&usize, &Sort)| {
                self.cell(&row.cells[*column], sort).map_err(|why| self.table.complaint(row, *column, &why))
            };
            let fields: Arc<[Value]> = columns.iter().zip(&sorts).map(field).collect::<Result<_, _>>()?;
            rows.push(match (record, &**element) {
                (Some(constructor), _) => Value::Data(constructor.clone(), fields),
                (None, Sort::Tuple(_)) => Value::Tuple(fields),
                (None, _) => fields[0].clone(),
            });
        }
        Ok(Value::collection(*kind, rows))
    }
}
