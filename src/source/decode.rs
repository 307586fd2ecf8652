//! From the bytes of a file to text.

use encoding_rs::{Encoding, UTF_8};

/// Decodes UTF-8, or UTF-16 with a byte-order mark, and ends every line with `\n`.
///
/// Other encodings are refused: a wrong guess would change the operators of a formula.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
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
    fn bad_bytes_are_placed() {
        assert!(decode(b"a\n\xe9").unwrap_err().starts_with("line 2 "));
        assert!(decode(b"a\0").unwrap_err().contains("NUL"));
    }
}
