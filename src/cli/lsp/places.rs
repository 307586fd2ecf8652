//! Files and places as the protocol has them: URIs, and lines with columns in UTF-16 code units.

use crate::source::Span;
use serde_json::{Value, json};

/// The text with every line ended as [`crate::source::Source`] has it. Positions are the same in both.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn path_of(uri: &str) -> String {
    let Some(path) = uri.strip_prefix("file://") else { return uri.into() };
    let (mut bytes, mut rest) = (Vec::new(), path.as_bytes());
    while let [first, later @ ..] = rest {
        if *first == b'%'
            && let Some(escaped) = leading_hex_byte(later)
        {
            bytes.push(escaped);
            rest = &later[2..];
        } else {
            bytes.push(*first);
            rest = later;
        }
    }
    // On Windows the drive comes first.
    let start = usize::from(cfg!(windows) && bytes.get(2) == Some(&b':'));
    String::from_utf8_lossy(&bytes[start..]).into()
}

fn leading_hex_byte(bytes: &[u8]) -> Option<u8> {
    let digits = std::str::from_utf8(bytes.get(..2)?).ok()?;
    u8::from_str_radix(digits, 16).ok()
}

pub(super) fn uri_of(path: &str) -> String {
    let whole = std::path::absolute(path).map_or(path.into(), |whole| whole.display().to_string());
    let whole = if cfg!(windows) { format!("/{}", whole.replace('\\', "/")) } else { whole };
    let mut uri = String::from("file://");
    for byte in whole.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}

/// A place past the end of its line is at the end of that line.
pub(super) fn offset(text: &str, position: &Value) -> usize {
    let number = |name: &str| position[name].as_u64().unwrap_or(0) as usize;
    let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
    let mut units = 0;
    for (at, c) in text[start..].char_indices() {
        units += c.len_utf16();
        if c == '\n' || units > number("character") {
            return start + at;
        }
    }
    text.len()
}

pub(super) fn range(text: &str, span: Span) -> Value {
    let position = |offset: usize| {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
    };
    json!({"start": position(span.start), "end": position(span.end)})
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let (text, span) = ("a\n𝑥 ≤ y\n", Span::new(11, 12));
        assert_eq!(range(text, span)["start"], json!({"line": 1, "character": 5}));
        assert_eq!(offset(text, &json!({"line": 1, "character": 5})), 11);
        assert_eq!(offset(text, &json!({"line": 0, "character": 99})), 1);
        assert_eq!(offset(text, &json!({"line": 9, "character": 0})), text.len());
    }

    #[test]
    fn a_path_survives_its_uri() {
        assert_eq!(uri_of("/my work/é 100%.gcl"), "file:///my%20work/%C3%A9%20100%25.gcl");
        assert_eq!(path_of(&uri_of("/my work/é 100%.gcl")), "/my work/é 100%.gcl");
    }
}
