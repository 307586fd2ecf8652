//! Source text, places in it, and messages about those places.

mod decode;
mod diagnostic;
mod drafts;

pub(crate) use decode::decode;
pub(crate) use diagnostic::Diagnostic;
pub(crate) use drafts::set_draft;

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// How deeply brackets and operators may nest in any notation.
pub(crate) const MAX_NESTING: usize = 2_000;

/// How long a source file or a line of a batch may be.
pub(crate) const MAX_BYTES: usize = 16 << 20;

static FILES_READ: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// The files that [`Source::read`] has been asked for, which must not be written over.
pub(crate) fn files_read() -> Vec<PathBuf> {
    FILES_READ.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// A named text whose lines end in `\n`.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The number of the first line; above 1 for one line of a batch.
    pub first_line: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), first_line: 1 }
    }

    /// Reads and decodes a file. The error is a whole message, ready to print.
    pub fn read(path: &Path) -> Result<Source, String> {
        let name = path.display().to_string();
        FILES_READ.lock().unwrap_or_else(PoisonError::into_inner).insert(path.into());
        if let Some(text) = drafts::draft(path) {
            return Ok(Source::new(name, text));
        }
        let mut bytes = Vec::new();
        (std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)))
            .map_err(|error| format!("error: cannot read {name}: {error}"))?;
        if bytes.len() > MAX_BYTES {
            return Err(format!("error: {name} is larger than the limit of {} MiB", MAX_BYTES >> 20));
        }
        let text = decode(&bytes).map_err(|reason| format!("error: {name}: {reason}"))?;
        Ok(Source::new(name, text))
    }

    /// The number of the line that holds this byte.
    pub fn line_of(&self, offset: usize) -> usize {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        self.first_line + before.iter().filter(|&&byte| byte == b'\n').count()
    }
}

/// The marks of no width that pasted text carries.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}
