//! CSV and its relatives: finding the separator, the header and the decimal mark.

use super::{Cell, Decimal, Number, Row, Table};
use crate::trusted::term::Map;

/// Of two separators that fit equally well, the later is taken.
const SEPARATORS: [u8; 4] = *b",|;\t";
/// How many rows are looked at to find the separator and the header.
const SAMPLE: usize = 200;

/// The text that a spreadsheet shows for a cell that was written to keep it from being a formula.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches('\'').starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
}

fn cell(field: &str) -> Cell {
    let mut text = field.trim();
    // Text after a space that follows the separator keeps its quotes in the CSV reader.
    if field.starts_with(' ')
        && let Some(inside) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
    {
        text = inside;
    }
    match text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')) {
        _ if text.is_empty() => Cell::Empty,
        Some(literal) => Cell::Text(literal.into()),
        None if unguarded(text) != text => Cell::Text(unguarded(text).into()),
        None => Cell::Plain(text.into()),
    }
}

/// The rows that hold anything, each without its empty cells at the end.
fn rows(text: &str, separator: u8, lines_before: usize) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        let mut cells: Vec<Cell> = record.iter().map(cell).collect();
        cells.truncate(1 + cells.iter().rposition(|cell| *cell != Cell::Empty)?);
        let start = record.position()?;
        let blank =
            text.as_bytes()[start.byte() as usize..].iter().take_while(|byte| **byte == b'\n').count();
        Some(Row { number: lines_before + start.line() as usize + blank, cells })
    })
}

/// The commonest width, and how many rows have it.
fn usual_width(rows: &[Row]) -> (usize, usize) {
    let mut counts: Map<usize, usize> = Map::default();
    rows.iter().take(SAMPLE).for_each(|row| *counts.entry(row.cells.len()).or_default() += 1);
    counts.into_iter().max_by_key(|(width, count)| (*count, *width)).unwrap_or_default()
}

fn separator_of(text: &str) -> u8 {
    let fit = |separator: &u8| {
        let sample: Vec<Row> = rows(text, *separator, 0).take(SAMPLE).collect();
        let split: Vec<Row> = sample.into_iter().filter(|row| row.cells.len() > 1).collect();
        (split.len(), usual_width(&split).1)
    };
    SEPARATORS.into_iter().filter(|separator| fit(separator).0 > 0).max_by_key(fit).unwrap_or(b',')
}

/// The line of a quote that opens a cell and is never closed, which would swallow the rest of the file.
fn unclosed_quote(text: &str, separator: u8) -> Option<usize> {
    let (mut line, mut opened, mut may_open) = (1, None, true);
    for byte in text.bytes() {
        let closes = byte == b'"' && opened.is_some();
        if closes || (byte == b'"' && may_open) {
            opened = if closes { None } else { Some(line) };
        }
        may_open = closes || byte == separator || byte == b'\n';
        line += usize::from(byte == b'\n');
    }
    opened
}

fn text_of(cell: &Cell) -> &str {
    match cell {
        Cell::Empty | Cell::Missing | Cell::List(_) => "",
        Cell::Plain(text) | Cell::Text(text) => text,
    }
}

fn is_numeric(cell: &Cell) -> bool {
    [Decimal::Point, Decimal::Comma].iter().any(|mark| Number::read(text_of(cell), *mark).is_some())
}

/// The place of the header: after any title, and after any lines of details that a blank line ends.
fn header_place(rows: &[Row]) -> usize {
    let width = usual_width(rows).0;
    let is_title = |row: &Row| row.cells.len() == 1 || text_of(&row.cells[0]).starts_with("# ");
    // In a long table of one column every row looks like a title.
    let may_have_titles = width > 1 || rows.len() < 4;
    let titles = if may_have_titles { rows.iter().position(|row| !is_title(row)).unwrap_or(0) } else { 0 };
    let is_after_gap = |place: &usize| *place > 0 && rows[*place].number > rows[place - 1].number + 1;
    let first_wide = rows.iter().position(|row| row.cells.len() >= width);
    first_wide
        .filter(|place| *place > titles && is_after_gap(place) && !rows[*place].cells.iter().any(is_numeric))
        .unwrap_or(titles)
}

impl Table {
    pub(super) fn read_delimited(&mut self, text: &str) -> Result<(), String> {
        let (separator, text, lines_before) =
            match text.split_once('\n').map(|(first, rest)| (first.trim_matches('"').as_bytes(), rest)) {
                Some(([b's', b'e', b'p', b'=', separator], rest)) => (*separator, rest, 1),
                _ => (separator_of(text), text, 0),
            };
        if let Some(line) = unclosed_quote(text, separator) {
            return Err(format!("a quote on line {} is never closed", lines_before + line));
        }
        let mut all: Vec<Row> = rows(text, separator, lines_before).collect();
        if all.is_empty() {
            return Err("the file is empty; it needs at least a header that names the columns".into());
        }
        let place = header_place(&all);
        self.rows = all.split_off(place + 1);
        let header = &all[place];
        if place > 0 {
            self.warn(&format!(
                "line {} is taken as the header, and what is above it as a title",
                header.number
            ));
        }
        if header.cells.iter().all(is_numeric) {
            return Err(format!(
                "line {} holds only numbers; add a header that names the columns",
                header.number
            ));
        }
        self.headers = header.cells.iter().map(|cell| text_of(cell).to_string()).collect();
        for row in &mut self.rows {
            check_row(row, header, separator)?;
            row.cells.resize(header.cells.len(), Cell::Empty);
        }
        if let Some(last) = self.rows.last().filter(|row| is_total(row)) {
            return Err(format!("line {} is a row of totals, not of data; remove it", last.number));
        }
        self.drop_empty_columns();
        self.decimal = self.decimal.or_else(|| self.decimal_mark(separator));
        Ok(())
    }

    /// A column with neither a header nor a value is a margin.
    fn drop_empty_columns(&mut self) {
        for column in (0..self.headers.len()).rev() {
            if self.headers[column].is_empty() && self.rows.iter().all(|row| row.cells[column] == Cell::Empty)
            {
                self.headers.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.cells.remove(column)));
            }
        }
    }

    /// The mark that most of the numbers which can be read in only one way have.
    fn decimal_mark(&self, separator: u8) -> Option<Decimal> {
        let marked =
            self.rows.iter().flat_map(|row| &row.cells).map(text_of).filter(|text| text.contains(['.', ',']));
        let vote = |text: &str| {
            i64::from(Number::read(text, Decimal::Point).is_some())
                - i64::from(Number::read(text, Decimal::Comma).is_some())
        };
        match marked.map(vote).sum::<i64>() {
            ..0 => Some(Decimal::Comma),
            0 if separator == b';' => None,
            0 if separator != b','
                && self.rows.iter().flat_map(|row| &row.cells).any(|cell| text_of(cell).contains(',')) =>
            {
                None
            }
            _ => Some(Decimal::Point),
        }
    }
}

fn check_row(row: &Row, header: &Row, separator: u8) -> Result<(), String> {
    if row.cells.len() > header.cells.len() {
        return Err(format!(
            "line {} has {} cells, but the header on line {} has {}; put quotes around a cell that holds {:?}",
            row.number,
            row.cells.len(),
            header.number,
            header.cells.len(),
            char::from(separator)
        ));
    }
    if row.cells == header.cells {
        return Err(format!("line {} repeats the header; remove it", row.number));
    }
    Ok(())
}

fn is_total(row: &Row) -> bool {
    let mut filled = row.cells.iter().filter(|cell| **cell != Cell::Empty);
    let label =
        filled.next().map(|cell| text_of(cell).trim_end_matches(':').to_lowercase()).unwrap_or_default();
    matches!(&*label, "total" | "totals" | "grand total") && filled.all(is_numeric)
}
