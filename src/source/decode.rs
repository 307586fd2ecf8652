//! From the bytes of a file to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// For text with no byte-order mark. Text that is UTF-8 in part is not taken for Latin-1, for that would
/// change the operators of its formulas.
fn guessed(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, _, _, ..] if bytes.len().is_multiple_of(2) => UTF_16LE,
        [0, 1..=255, _, _, ..] if bytes.len().is_multiple_of(2) => UTF_16BE,
        _ if !bytes.is_ascii() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) => WINDOWS_1252,
        _ => UTF_8,
    }
}

/// Decodes UTF-8, UTF-16 or Latin-1, and ends every line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guessed(bytes), 0));
    let body = &bytes[mark..];
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        let (lossy, _) = encoding.decode_without_bom_handling(body);
        let line = line_of_first(&lossy, '\u{fffd}');
        let name = encoding.name();
        return Err(format!("line {line} is not valid {name}; save the file as UTF-8"));
    };
    if text.contains('\0') {
        let line = line_of_first(&text, '\0');
        return Err(format!("line {line} holds a NUL character; save the file as UTF-8 text"));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn line_of_first(text: &str, wanted: char) -> usize {
    let before = text.chars().take_while(|&c| c != wanted);
    1 + before.filter(|&c| c == '\n').count()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn marks_and_line_ends_are_removed() {
        assert_eq!(decode(b"\xef\xbb\xbfa\r\nb\rc").unwrap(), "a\nb\nc");
        assert_eq!(decode(b"\xff\xfea\0\x64\x22").unwrap(), "a≤");
    }

    #[test]
    fn encodings_with_no_mark_are_recognised() {
        assert_eq!(decode(b"\xacp -- caf\xe9").unwrap(), "¬p -- café");
        assert_eq!(decode(b"a\0\x64\x22").unwrap(), "a≤");
    }

    #[test]
    fn bad_bytes_are_placed() {
        assert!(decode(b"\xe2\x89\xa4\n\xe9").unwrap_err().starts_with("line 2 "));
        assert!(decode(b"a\0").unwrap_err().contains("NUL"));
    }
}
