//! Files as people save them, and files past the limits.

use crate::{on_text, read};

const SAMPLES: [(&str, &str); 3] = [
    ("obligations", "examples/division.gcl"),
    ("obligations", "examples/division.arc"),
    ("lower", "examples/routes.axl"),
];

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    for (command, path) in SAMPLES {
        let (text, name) = (read(path), format!("file{}", &path[path.len() - 4..]));
        let expected = on_text(&[command], &name, &text);
        assert_eq!(expected.status, 0);
        let marked = format!("\u{feff}{text}");
        let forms = [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', " \t\n").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            text.trim_end().into(),
        ];
        for (number, bytes) in forms.into_iter().enumerate() {
            assert_eq!(on_text(&[command], &name, bytes), expected, "form {number} of {path}");
        }
        assert_eq!(on_text(&[command], &name.to_uppercase(), &text), expected, "{path}");
    }
}

#[test]
fn deep_nesting_is_refused_with_its_place() {
    let nested =
        |before: &str, inside: &str, after: &str| before.repeat(50_000) + inside + &after.repeat(50_000);
    let files = [
        ("deep.gcl", format!("var x : Int\nx := {}", nested("(", "1", ")"))),
        ("deep.gcl", nested("if True -> ", "skip", " fi")),
        ("deep.gcl", nested("|[ ", "skip", " ]|")),
        ("deep.gcl", format!("con a : {}", nested("array [0..1) of ", "Int", ""))),
        ("deep.arc", format!("refine skip by {}", nested("(", "skip", ")"))),
        ("deep.arc", format!("refine skip by {}", nested("!", "skip", ""))),
        ("deep.arc", format!("refine {} by skip", nested("if true -> ", "skip", " fi"))),
        ("deep.axl", nested("(", "a", ")") + "."),
    ];
    for (name, text) in files {
        let found = on_text(&["check"], name, &text);
        assert!(
            found.status == 2 && found.errors.contains(&format!("{name}:")),
            "{}: {found:?}",
            &text[..40]
        );
    }
}

#[test]
fn endless_work_stops_at_the_time_limit() {
    let files = [
        (&["run"][..], "endless.gcl", "do True -> skip od"),
        (&["run"], "endless.gcl", "var x : Int\nx := ⟨ # i : 0 ≤ i < 10 ^ 15 : i * i % 7 = 1 ⟩"),
        (&["refine"], "endless.arc", "refine skip by (mu X • (skip | X)); fail"),
        (&["run"], "endless.axl", "(program %i %o) < (p %i). (p %) < (p (f %))."),
    ];
    for (command, name, text) in files {
        let found = on_text(&[command, &["--timeout", "0.2"]].concat(), name, text);
        assert_eq!(found.status, 3, "{text}: {found:?}");
    }
}
