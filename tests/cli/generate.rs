//! Generated code is compiled, and gives the evaluator's results on seeded random inputs.

use crate::inputs::{correct_programs, run_arguments, settings};
use crate::{CALCRW, ROOT, Ran, calcrw, calcrw_in, on_text, ran, read, scratch, snapshot};
use fastrand::Rng;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// A source file, and arguments with the output that the evaluator gives for them.
struct Subject {
    file: String,
    /// Which `refine` of a script it is.
    nth: String,
    trials: Vec<(Vec<String>, String)>,
}

const TRIALS: usize = 4;

/// Each op with the kinds of its arguments. `*` joins those that Metaslang takes as one tuple.
#[rustfmt::skip]
const SPECS: &[(&str, &[&str])] = &[
    ("corpora/generate/Clock.sw", &["sameHour? nat*nat"]),
    ("corpora/generate/Fixity.sw", &["<+> int*int", "<^> int*int"]),
    ("corpora/generate/Maybe.sw", &["half int", "parts int", "return int"]),
    ("corpora/generate/Patterns.sw", &["area shape", "squeeze list"]),
    ("corpora/generate/Features.sw", &[
        "treeOf list", "wordsOf string*string", "divided int*int", "moved int*int", "shifted int list", "total int*int",
        "parity int", "shout string", "awkward", "<*> int*int", "classify list",
    ]),
];

fn metaslang_value(kind: &str, random: &mut Rng) -> String {
    let mut several = |kind| Vec::from_iter((0..random.usize(..6)).map(|_| metaslang_value(kind, random)));
    match kind {
        "list" => format!("[{}]", several("small").join(", ")),
        "string" => format!("\"{}\"", several("glyph").concat()),
        "row" => format!("(Row [{}])", several("box").join(", ")),
        "small" => random.u8(..5).to_string(),
        "nat" => (6 * random.u8(..6)).to_string(),
        "int" => format!("({})", random.i32(-12..13) * random.i32(1..5)),
        "glyph" => random.choice(["a", "Z", " ", "\\\"", "\\\\", "\\n", "\\xe9", "%"]).unwrap().into(),
        "box" => format!("(Box {{high = {}, wide = {}}})", random.u8(..3), random.u8(..3)),
        _ => metaslang_value(if random.bool() { "row" } else { "box" }, random),
    }
}

fn spec(&(file, ops): &(&str, &[&str]), random: &mut Rng) -> Subject {
    let trial = |op: &&str| {
        let (name, groups) = op.split_once(' ').unwrap_or((op, ""));
        let (mut arguments, mut expression) = (vec![name.to_string()], format!("({name})"));
        for group in groups.split_whitespace() {
            let values = Vec::from_iter(group.split('*').map(|kind| metaslang_value(kind, random)));
            expression += &format!(" ({})", values.join(", "));
            arguments.extend(values);
        }
        let found = calcrw(&["eval", "--lang", "metaslang", "--defs", file, &expression]);
        assert_eq!(found.status, 0, "{expression}: {found:?}");
        (arguments, found.output)
    };
    Subject {
        file: file.into(),
        nth: "1".into(),
        trials: ops.iter().flat_map(|op| [op; TRIALS]).map(trial).collect(),
    }
}

/// Where it can, a trial leaves the variables unset.
fn program((file, nth): (String, String), random: &mut Rng) -> Subject {
    let trial = |attempt: usize| {
        let given = settings(&read(&file), attempt % 2 == 1, random);
        let found = calcrw(&[run_arguments(&file, &given), vec!["--nth", &nth]].concat());
        if found.status == 0 { Some((given, found.output)) } else { None }
    };
    let trials = Vec::from_iter((0..600).filter_map(trial).take(TRIALS));
    assert!(!trials.is_empty(), "no input was found on which {file} runs");
    Subject { file, nth, trials }
}

static SUBJECTS: LazyLock<Vec<Subject>> = LazyLock::new(|| {
    let random = &mut Rng::with_seed(9);
    let samples = [
        "generate/features.gcl",
        "generate/names.gcl",
        "generate/procedures.arc",
        "faults/blank_cells.gcl",
        "faults/blank_result.arc",
    ];
    let samples = samples.map(|name| format!("corpora/{name}"));
    let derivations = crate::arcangel::exported().into_iter().map(|(path, nth, _)| (path, nth));
    let files =
        samples.into_iter().chain(correct_programs()).map(|file| (file, "1".into())).chain(derivations);
    let mut subjects = Vec::from_iter(files.map(|file| program(file, random)));
    subjects.extend(SPECS.iter().map(|one| spec(one, random)));
    subjects
});

fn code(language: &str, file: &str, nth: &str) -> String {
    let found = calcrw(&["generate", language, file, "--known", "--nth", nth]);
    assert!(found.status == 0 && found.output.is_ascii(), "{file}: {}", found.errors);
    found.output
}

fn succeed(command: &mut Command) {
    let found = ran(command, "");
    assert_eq!(found.status, 0, "{command:?}\n{}{}", found.output, found.errors);
}

fn compare(subject: &Subject, start: impl Fn() -> Command) {
    for (arguments, expected) in &subject.trials {
        let found = ran(start().args(arguments), "");
        let is_too_large = found.status == 3
            && found.errors.contains("64 bits")
            && expected.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 18);
        assert!(
            found.status == 0 && found.output == *expected || is_too_large,
            "{} {arguments:?}\n{expected}\n{found:#?}",
            subject.file
        );
    }
}

pub fn compiled_c(folder: &Path, code: &str) -> PathBuf {
    std::fs::write(folder.join("program.c"), code).unwrap();
    succeed(Command::new("cc").args(["-Wall", "-Werror", "-o", "program", "program.c"]).current_dir(folder));
    folder.join("program")
}

#[test]
fn c_agrees_with_the_evaluator() {
    let folder = scratch("c");
    for subject in SUBJECTS.iter() {
        let program = compiled_c(&folder, &code("c", &subject.file, &subject.nth));
        compare(subject, || Command::new(&program));
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_agrees_with_the_evaluator() {
    // One package each, so that one run of the compiler does them all.
    let (folder, mut compiler) = (scratch("java"), Command::new("javac"));
    for (number, subject) in SUBJECTS.iter().enumerate() {
        std::fs::create_dir(folder.join(format!("p{number}"))).unwrap();
        let path = folder.join(format!("p{number}/Main.java"));
        std::fs::write(&path, format!("package p{number};\n{}", code("java", &subject.file, &subject.nth)))
            .unwrap();
        compiler.arg(path);
    }
    succeed(compiler.arg("-Werror"));
    for (number, subject) in SUBJECTS.iter().enumerate() {
        compare(subject, || {
            let mut command = Command::new("java");
            command
                .args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", &format!("p{number}.Main")])
                .current_dir(&folder);
            command
        });
    }
}

#[test]
#[ignore = "needs SBCL"]
fn lisp_agrees_with_the_evaluator() {
    let folder = scratch("lisp");
    let sbcl = |arguments: &[&str]| {
        let mut command = Command::new("sbcl");
        command.args(arguments).current_dir(&folder);
        command
    };
    for subject in SUBJECTS.iter() {
        std::fs::write(folder.join("program.lisp"), code("lisp", &subject.file, &subject.nth)).unwrap();
        let compile = "(sb-ext:exit :code (if (nth-value 2 (compile-file \"program.lisp\")) 1 0))";
        succeed(&mut sbcl(&["--non-interactive", "--eval", compile]));
        compare(subject, || sbcl(&["--script", "program.fasl"]));
    }
}

const ORDER: &str = "corpora/generate/Order.sw";

/// Each op of that spec, with what it prints for the argument 5 and then for 0, at which it faults.
#[rustfmt::skip]
const PRINTED: [(&str, &str, &str); 16] = [
    ("sum", "abcd0", "abc"), ("compared", "abcdeftrue", "a"), ("tuple", "abc(1, 0, 1)", "ab"), ("record", "ab1", "a"),
    ("listed", "abc3", "ab"), ("built", "abfalse", "ab"), ("unused", "ab1", "a"), ("curried", "abcsd1", "ab"),
    ("partly", "ab4", "a"), ("inlined", "abc3", "a"), ("matched", "abc1", "ab"), ("mapped", "3123", "312"),
    ("texts", "abctrue", "ab"), ("local", "abab0", "ab"), ("once", "ga0", "ga"), ("failing", "2", ""),
];

fn check_order(run: impl Fn(&str, &str) -> Ran) {
    for (op, whole, before_the_fault) in PRINTED {
        for (argument, status, output) in [("5", 0, whole), ("0", 1, before_the_fault)] {
            let found = run(op, argument);
            assert_eq!((found.status, &*found.output.replace('\n', "")), (status, output), "{op} {argument}");
        }
    }
    assert!(run("failing", "0").errors.contains("first"));
}

#[test]
fn eval_and_c_print_and_fault_from_left_to_right() {
    check_order(|op, argument| calcrw(&["eval", "--defs", ORDER, &format!("{op} {argument}")]));
    let program = compiled_c(&scratch("order"), &code("c", ORDER, "1"));
    check_order(|op, argument| run_c(&program, &[op, argument]));

    let text = "con A, B : Int\nvar x : Int\nx := 1 / B + A * A";
    let program = compiled_c(&scratch("first_fault"), &on_text(&["generate", "c"], "a.gcl", text).output);
    assert!(run_c(&program, &["A=4294967296", "B=0"]).errors.contains("division by zero"));
}

#[test]
#[ignore = "needs a JDK and SBCL"]
fn java_and_lisp_print_and_fault_from_left_to_right() {
    let folder = scratch("order_elsewhere");
    std::fs::write(folder.join("Main.java"), code("java", ORDER, "1")).unwrap();
    std::fs::write(folder.join("program.lisp"), code("lisp", ORDER, "1")).unwrap();
    succeed(Command::new("javac").arg("Main.java").current_dir(&folder));
    for [program, start @ ..] in
        [["java", "-XX:TieredStopAtLevel=1", "Main"], ["sbcl", "--script", "program.lisp"]]
    {
        check_order(|op, argument| {
            ran(Command::new(program).args(start).args([op, argument]).current_dir(&folder), "")
        });
    }
}

fn run_c(program: &Path, arguments: &[&str]) -> Ran {
    ran(Command::new(program).args(arguments), "")
}

#[test]
fn c_stops_at_overflow_and_at_bad_arguments() {
    let text = "con A, B : Int { B ≠ 7 }\nvar q, r, p : Int\nq, r, p := A / B, A % B, A * B";
    let program = compiled_c(&scratch("overflow"), &on_text(&["generate", "c"], "test.gcl", text).output);
    assert_eq!(run_c(&program, &["A=-9223372036854775808", "B=1"]).status, 0);
    let cases = [
        (&["A=-9223372036854775808", "B=-1"][..], 3, "overflow"),
        (&["A=4294967296", "B=4294967296"], 3, "overflow"),
        (&["A=9223372036854775808", "B=1"], 3, "overflow"),
        (&["A=1", "B=0"], 1, "division by zero"),
        (&["A=1", "B=7"], 1, "line 1: this assumption is false"),
        (&["A=1"], 2, "B has no value"),
        (&["A=1", "B=2x"], 2, "expected the end at column 4"),
        (&["A=1", "B=2", "C=3"], 2, "`C=3`"),
        (&["A=1", "B=2", "A=3"], 2, "A is set twice"),
    ];
    for (arguments, status, message) in cases {
        let found = run_c(&program, arguments);
        assert!(
            found.status == status && found.errors.contains(message) && found.output.is_empty(),
            "{arguments:?}: {found:?}"
        );
    }
}

const ENDLESS: &str = "spec op fact (n : Integer) : Integer = if n = 0 then 1 else n * fact (n - 1) endspec";

#[test]
fn c_stops_when_the_stack_is_full() {
    let program = compiled_c(&scratch("endless"), &on_text(&["generate", "c"], "A.sw", ENDLESS).output);
    let found = run_c(&program, &["fact", "-1"]);
    assert!(found.status == 3 && found.errors.contains("too deep"), "{found:?}");
}

#[test]
#[ignore = "needs SBCL"]
fn lisp_stops_when_the_stack_is_full() {
    let file = scratch("endless_lisp").join("program.lisp");
    std::fs::write(&file, on_text(&["generate", "lisp"], "A.sw", ENDLESS).output).unwrap();
    let found = ran(Command::new("sbcl").arg("--script").arg(file).args(["fact", "-1"]), "");
    assert!(found.status == 3 && found.errors.contains("a limit of the machine"), "{found:?}");
}

#[test]
fn an_op_may_have_the_name_of_a_c_function() {
    let names = "pow exp log2 round floor sqrt index gamma y1 isdigit toupper fmax remainder ffsl bzero getline \
        random wait signal";
    let ops = String::from_iter(names.split(' ').map(|name| format!("op {name} (n : Nat) : Nat = n + 1\n")));
    let code = on_text(&["generate", "c"], "A.sw", format!("spec {ops} endspec")).output;
    // A build system may ask the headers for all that they have.
    let program = compiled_c(&scratch("builtins"), &format!("#define _GNU_SOURCE\n{code}"));
    names.split(' ').for_each(|name| assert_eq!(run_c(&program, &[name, "8"]).output, "9\n"));
}

#[test]
fn arguments_may_order_their_fields_freely_but_not_miscount_an_array() {
    let spec = "spec op gap (r : {high : Nat, low : Nat}) : Integer = r.high - r.low endspec";
    let program = compiled_c(&scratch("fields"), &on_text(&["generate", "c"], "A.sw", spec).output);
    assert_eq!(run_c(&program, &["gap", "{low = 2, high = 7}"]).output, "5\n");
    assert!(run_c(&program, &["gap", "{low = 2, low = 7}"]).errors.contains("each field once"));
    let text = "con f : array [0..2) of Int\nvar x : Int\nx := f[1]";
    let program = compiled_c(&scratch("lengths"), &on_text(&["generate", "c"], "a.gcl", text).output);
    assert!(run_c(&program, &["f=[1]"]).errors.contains("too short"));
    assert!(run_c(&program, &["f=[1, 2, 3]"]).errors.contains("too long"));
}

#[test]
fn a_self_tail_call_takes_no_stack() {
    let program = compiled_c(&scratch("tail"), &code("c", "corpora/generate/Features.sw", "1"));
    assert_eq!(run_c(&program, &["total", "10000000", "0"]).output, "50000005000000\n");
}

#[test]
fn a_summed_polynomial_arrives_as_its_closed_form() {
    let code = code("c", "examples/squares.gcl", "1");
    assert!(!code.contains("sum_of"), "{code}");
    assert_eq!(
        run_c(&compiled_c(&scratch("closed"), &code), &["N=3000000000"]).output,
        "s = 9000000000000000000\n"
    );
}

#[test]
fn the_code_keeps_the_names_and_the_invariant() {
    let starts = [
        ("c", "static void program(void) {", "\n}\n"),
        ("java", "    static void program", "\n    }\n"),
        ("lisp", "(defun program", "\n\n"),
    ];
    let main = |(language, start, end): (&str, &str, &str)| {
        let code = code(language, "corpora/gcl/suite/div_mod.gcl", "1");
        let rest = &code[code.find(start).unwrap()..];
        Vec::from_iter(code.lines().take(2)).join("\n") + "\n" + &rest[..rest.find(end).unwrap() + end.len()]
    };
    snapshot(
        "generated_division",
        &Ran { status: 0, output: starts.map(main).concat(), errors: String::new() },
    );
}

#[test]
fn what_cannot_run_is_refused_at_its_place() {
    let cases = [
        ("a.gcl", "var x : Int\n?", "a.gcl:2:1", "hole"),
        ("a.gcl", "var x : Int\nx := ⟨ # i : i > x : odd i ⟩", "a.gcl:2:1", "bounds `i` from above"),
        ("a.gcl", "con f : Int -> Int\nvar x : Int\nx := f 1", "a.gcl:3:1", "`f`"),
        ("a.arc", "var x : Int\nrefine x : [x > 0] by skip", "a.arc:2:8", "a specification remains"),
        ("A.sw", "spec\n op one : Nat = 1\n op some : Nat\nendspec", "A.sw:3:5", "not constructive"),
        (
            "A.sw",
            "spec\n op one : Nat = 1\n op all? : Boolean = fa(n : Nat) n >= one\nendspec",
            "A.sw:3:5",
            "`fa`",
        ),
    ];
    for (name, text, place, reason) in cases {
        let found = on_text(&["generate", "lisp"], name, text);
        assert!(
            found.status == 2
                && found.output.is_empty()
                && found.errors.contains(place)
                && found.errors.contains(reason),
            "{text}: {found:?}"
        );
    }
    assert_eq!(on_text(&["generate", "lisp", "--op", "one"], "A.sw", cases[4].1).status, 0);
    let wrong = ran(
        Command::new(CALCRW).args(["generate", "c", "examples/drafts/division_wrong.arc"]).current_dir(ROOT),
        "",
    );
    assert_eq!((wrong.status, &*wrong.output), (1, ""));
}

#[test]
fn a_unit_writes_only_where_and_when_it_may() {
    let outer = scratch("units");
    let folder = outer.join("work");
    std::fs::create_dir(&folder).unwrap();
    let attempt = |path: &str, op: &str, command: &[&str]| {
        let text = format!(
            "Good = generate c spec op one : Nat = 1 endspec in \"first.c\"\nOther = generate c spec {op} endspec in \"{path}\""
        );
        std::fs::write(folder.join("A.sw"), text).unwrap();
        calcrw_in(&folder, &[command, &["A.sw"]].concat()).status
    };
    let (generate, defined) = (&["generate", "c"][..], "op two : Nat = 2");
    for command in ["check", "show", "verify"] {
        assert_eq!(attempt("second.c", defined, &[command]), 0);
    }
    assert_eq!(attempt("second.c", "op two : Nat", generate), 2);
    assert_eq!(attempt("A.sw", defined, generate), 2);
    assert_eq!(attempt("../outside.c", defined, generate), 2);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outer, folder.join("link")).unwrap();
        assert_eq!(attempt("link/outside.c", defined, generate), 2);
    }
    assert!(
        !folder.join("first.c").exists()
            && !folder.join("second.c").exists()
            && !outer.join("outside.c").exists()
    );
    assert_eq!(attempt("second.c", defined, generate), 0);
    assert_eq!(attempt("../outside.c", defined, &["generate", "c", "--allow-outside"]), 0);
    assert!(
        folder.join("first.c").exists()
            && folder.join("second.c").exists()
            && outer.join("outside.c").exists()
    );
}
