//! Definitions and results that cross from one notation to another.

use crate::{calcrw, command, examples};

#[test]
fn each_command_gives_its_result_or_its_error() {
    for (line, expected) in examples("corpora/crossing/commands.txt") {
        let found = command("corpora/crossing", &line);
        let is_right = match found.status {
            0 => found.output.trim_end() == expected,
            status => status == 2 && found.output.is_empty() && found.errors.contains(&expected),
        };
        assert!(is_right, "{line}: {found:?}");
    }
}

#[test]
fn a_translation_keeps_its_value() {
    let rows = [
        ("calc", "metaslang", "length (filter even [1 .. 9]) + product (map (+ 1) [2, 3])"),
        ("calc", "metaslang", "div (-7) 2 * 100 + mod 7 (-2) * 10 + quot (-7) 2"),
        ("calc", "metaslang", r#"#(reverse "ab" ++ tail "cde") + #(head "x" ∈ "xy" ∧ all odd [1, 3])"#),
        ("gcl", "metaslang", "-7 / 2 / -3 * 10 + -7 % -4"),
        ("metaslang", "gcl", "-7 div 2 * 10 + -7 rem 4"),
        ("metaslang", "calc", "-7 div 2 + length (filter (fn n -> n > 1) [1, 2, 3]) + hd (rev [4, 5])"),
    ];
    for (from, to, expression) in rows {
        let text = calcrw(&["lower", "--lang", from, "--to", to, expression]).output;
        let expected = calcrw(&["eval", "--lang", from, expression]);
        assert_eq!(expected.status, 0, "{expected:?}");
        assert_eq!(calcrw(&["eval", "--lang", to, text.trim_end()]), expected, "{text}");
    }
}
