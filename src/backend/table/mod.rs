//! Tables of data, from CSV and JSON files as people and spreadsheets save them.

mod delimited;
mod json;
mod numbers;

pub(crate) use numbers::{Decimal, Number};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    /// JSON's `null`, or a key that a record lacks. Unlike an empty cell it is never the empty text.
    Missing,
    /// What a CSV file holds, and JSON's numbers and Booleans: its column says what it is.
    Plain(Box<str>),
    /// A JSON string, which is text whatever it looks like.
    Text(Box<str>),
    /// A JSON array. Its elements are no lists.
    List(Box<[Cell]>),
}

impl Cell {
    /// Whether this is how statistics programs, databases and spreadsheets write a number that is not there.
    pub fn marks_a_gap(&self) -> bool {
        let Cell::Plain(text) = self else { return false };
        ["NA", "NaN", "NULL", "N/A", "#N/A"].iter().any(|mark| text.eq_ignore_ascii_case(mark))
    }
}

pub(crate) struct Row {
    /// The line of a CSV file, or the number of a JSON object.
    pub number: usize,
    pub cells: Vec<Cell>,
}

pub(crate) struct Table {
    pub file: String,
    pub headers: Vec<String>,
    pub rows: Vec<Row>,
    /// What was assumed about the file and might be wrong.
    pub warnings: Vec<String>,
    row_word: &'static str,
    /// `None` if nothing says whether `1.234` and `1,234` are about one or about a thousand.
    decimal: Option<Decimal>,
}

fn decode(bytes: &[u8]) -> Result<(String, &'static Encoding), String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        // Text that has any accented letter in UTF-8 is UTF-8, if perhaps damaged.
        _ if bytes.is_ascii() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("this is a workbook or an archive; save the sheet as CSV".into());
    }
    let line_of = |wanted: char| 1 + text.chars().take_while(|c| *c != wanted).filter(|c| *c == '\n').count();
    if is_damaged {
        return Err(format!(
            "line {} is not valid {}; save the file as UTF-8",
            line_of('\u{fffd}'),
            encoding.name()
        ));
    }
    // Western text seldom has four accented letters in a row; Cyrillic and Asian code pages give little else.
    if encoding == WINDOWS_1252
        && let Some(place) = bytes.windows(4).position(|run| run.iter().all(|byte| !byte.is_ascii()))
    {
        let line = 1 + bytes[..place].iter().filter(|byte| **byte == b'\n').count();
        return Err(format!("line {line} is in neither UTF-8 nor Windows-1252; save the file as UTF-8"));
    }
    let content = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if content.contains('\0') {
        return Err(format!("line {} holds a NUL character; save the file as UTF-8 text", line_of('\0')));
    }
    Ok((content.replace("\r\n", "\n").replace('\r', "\n"), encoding))
}

impl Table {
    /// The error is a whole message.
    pub fn read(file: &str, bytes: &[u8], decimal: Option<Decimal>) -> Result<Table, String> {
        let placed = |reason: String| format!("error: {file}: {reason}");
        let (text, encoding) = decode(bytes).map_err(placed)?;
        if text.trim_start().starts_with("```") {
            return Err(placed("the table is inside a Markdown fence; remove the lines of ```".into()));
        }
        let extension = file.rsplit('.').next().unwrap_or_default().to_lowercase();
        let is_json = match &*extension {
            "csv" | "tsv" => false,
            "json" | "jsonl" | "ndjson" => true,
            _ => text.trim_start().starts_with(['[', '{']),
        };
        let mut table = Table {
            file: file.into(),
            headers: Vec::new(),
            rows: Vec::new(),
            warnings: Vec::new(),
            row_word: "line",
            decimal,
        };
        if encoding == WINDOWS_1252 {
            table.warn("the file is not UTF-8, so it is read as Windows-1252");
        }
        if is_json { table.read_json(&text) } else { table.read_delimited(&text) }.map_err(placed)?;
        Ok(table)
    }

    fn warn(&mut self, message: &str) {
        self.warnings.push(format!("warning: {}: {message}", self.file));
    }

    /// A whole message about one cell.
    pub fn complaint(&self, row: &Row, column: usize, message: &str) -> String {
        format!(
            "error: {}: {} {}, column `{}`: {message}",
            self.file, self.row_word, row.number, self.headers[column]
        )
    }

    /// The number in a cell, if it holds one. The error says why it could be two.
    pub fn number(&self, text: &str) -> Result<Option<Number>, String> {
        let [point, comma] = [Decimal::Point, Decimal::Comma].map(|mark| Number::read(text, mark));
        match (self.decimal, point, comma) {
            (Some(Decimal::Point), point, _) => Ok(point),
            (Some(Decimal::Comma), _, comma) => Ok(comma),
            (None, Some(point), Some(comma)) if point != comma => {
                Err(format!("`{text}` may have a decimal point or a decimal comma; say which with --decimal"))
            }
            (None, point, comma) => Ok(point.or(comma)),
        }
    }
}
