//! Files as people save them, and files past the limits.

use crate::{on_text, read};

const SAMPLES: [(&str, &str); 5] = [
    ("lower", "examples/library.calc"),
    ("show", "examples/stacks.sw"),
    ("obligations", "examples/division.gcl"),
    ("obligations", "examples/division.arc"),
    ("lower", "examples/routes.axl"),
];

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    for (command, path) in SAMPLES {
        let (text, name) = (read(path), format!("file.{}", path.rsplit('.').next().unwrap()));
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
fn text_from_a_pdf_or_with_tabs_means_the_same() {
    let pairs = [
        (
            "a.gcl",
            "var x : Int\nif x ⩾ 0 → x ≔ 2 × x ▯ x ⩽ 0 → x ≔ −x ﬁ",
            "var x : Int\nif x >= 0 -> x := 2 * x | x <= 0 -> x := -x fi",
        ),
        (
            "a.gcl",
            "var x : Int\ndo x > 0 ->\n\tx := 1\n        x := 0\nod",
            "var x : Int\ndo x > 0 -> x := 1; x := 0 od",
        ),
        (
            "a.gcl",
            "var x : Int\ndo x > 0 ->\n    x := x\n\t\t- 1\nod",
            "var x : Int\ndo x > 0 -> x := x - 1 od",
        ),
        (
            "a.arc",
            "reﬁne if true → skip ▯ true → skip ﬁ by \u{b5} X ∙ skip",
            "refine if true -> skip [] true -> skip fi by skip",
        ),
        ("a.axl", "(p\u{200b} a)\u{2060}.", "(p a)."),
    ];
    for (name, pasted, typed) in pairs {
        let expected = on_text(&["lower"], name, typed);
        assert_eq!((expected.status, on_text(&["lower"], name, pasted)), (0, expected));
    }
    assert!(on_text(&["check"], "a.axl", "(p “ab”).").errors.contains("curly quote"));
}

#[test]
fn colour_codes_from_a_terminal_are_named() {
    for (name, text) in [("a.gcl", "skip"), ("a.axl", "(a)."), ("a.sw", "spec endspec"), ("a.calc", "x = 1")]
    {
        let found = on_text(&["check"], name, format!("\u{1b}[32m{text}\u{1b}[0m\n"));
        assert!(found.status == 2 && found.errors.contains("a terminal's colour codes"), "{name}: {found:?}");
    }
}

#[test]
fn huge_values_are_printed_within_bounds() {
    let doubling = "{: data T = L | B T T :}\nvar t : T\nvar i : Int\nt, i := L, 0\ndo i < 99 -> t, i := B t t, i + 1 od\nabort";
    let found = on_text(&["run"], "tree.gcl", doubling);
    assert!(
        found.status == 1 && found.errors.contains("…, i = 99") && found.errors.len() < 2_000,
        "{found:?}"
    );
}

#[test]
fn nested_definitions_are_not_unfolded_without_end() {
    let program = |first: &str| {
        let clauses = String::from_iter((1..40).map(|k| format!("   f{k} a = f{0} (f{0} a)\n", k - 1)));
        format!("var x : Int\n{{: f0 a = {first}\n{clauses}:}}\nx := f39 x")
    };
    assert_eq!(on_text(&["obligations"], "a.gcl", program("a + 1")).status, 0);
    for (command, status) in [("verify", 3), ("simplify", 0)] {
        assert_eq!(on_text(&[command, "--timeout", "0.1"], "a.gcl", program("1 / a")).status, status);
    }
}

#[test]
fn unfolding_stops_where_an_axiom_would_double() {
    let found = on_text(&["simplify"], "a.axl", "(p %x)< (p (f %x %x)).\n(q %x)< (r %x).\n(r a).");
    assert_eq!(found.output, "(p %x) < (p (f %x %x)).\n(q a).\n(r a).\n");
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
        ("deep.calc", format!("value = {}", nested("(", "1", ")"))),
        ("deep.calc", format!("value = {}", nested("1 <| ", "[]", ""))),
        ("deep.calc", format!("value = {}", nested("let a = 1 in ", "a", ""))),
        ("deep.calc", format!("the_type_doubles = {}1", "id ".repeat(40))),
        ("deep.sw", format!("spec def value = {} endspec", nested("{a = ", "1", "}"))),
        ("deep.sw", format!("spec def value = {} endspec", nested("1 + ", "1", ""))),
        ("deep.sw", format!("spec type T = {} endspec", nested("(Nat | p : ", "Nat", ")"))),
        (
            "deep.sw",
            format!("spec type P a = a * a type T = {}Nat{} endspec", "P (".repeat(40), ")".repeat(40)),
        ),
        ("deep.sw", nested("spec import ", "spec endspec", " endspec")),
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

#[test]
fn with_json_the_output_is_objects_and_bad_input_is_one_of_them() {
    let statuses = |arguments: &[&str]| {
        let found = crate::calcrw(&[arguments, &["--json"]].concat());
        let status = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["status"].to_string();
        (found.status, Vec::from_iter(found.output.lines().map(status)))
    };
    for (_, path) in SAMPLES {
        let (status, items) = statuses(&["lower", &path.replace(".sw", ".sw#Stacks")]);
        assert!(status == 0 && !items.is_empty() && items.iter().all(|item| item == "\"ok\""), "{path}");
    }
    let bad: [&[&str]; 7] = [
        &["query", "examples/routes.axl", "(a"],
        &["eval", "--data", "t=missing.csv", "t"],
        &["check", "corpora/metaslang/suite/reject/ClaimType.sw"],
        &["verify", "missing.gcl"],
        &["generate", "c", "missing.gcl"],
        &["replay", "missing"],
        &["prove", "--no-such-option"],
    ];
    for arguments in bad {
        assert_eq!(statuses(arguments), (2, vec!["\"error\"".to_string()]), "{arguments:?}");
    }
}
