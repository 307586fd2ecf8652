//! Random programs, on which `run` is the oracle for `verify`, `simplify` and generated code.
//!
//! `CALCRW_CASES` sets how many each test tries.

use crate::generate::compiled_c;
use crate::{Ran, calcrw, on_text, ran, scratch};
use fastrand::Rng;
use std::process::Command;

const HEADING: &str = "var x, y, z : Int\nvar a : array [0..3) of Int\n{: twice v = v + v + x :}\n";

struct Writer {
    random: Rng,
    /// Morgan's notation, with no arrays, definitions or loops.
    is_morgan: bool,
    has_loops: bool,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.pick(&["x", "y", "z", "x", "y", "0", "1", "2", "(-3)"]).into();
        }
        let [one, other] = [self.integer(depth - 1), self.integer(0)];
        match self.random.u8(..if self.is_morgan { 40 } else { 50 }) {
            0 => format!("({one} {} {other})", self.pick(&["/", "%"])),
            1..8 => format!("({one} {})", self.pick(&["/ 2", "% 3", "/ (-2)", "* 2", "* 0"])),
            8..11 => format!("(if {} then {one} else {other})", self.guard()),
            11..40 => format!("({one} {} {other})", self.pick(&["+", "+", "-", "-", "↑", "↓"])),
            40 => format!("a[{other}]"),
            41..45 => format!("a[{one} % 3]"),
            45..48 => format!("(twice {one})"),
            _ => format!("⟨ Σ i : 0 ≤ i < {other} ↓ 3 : i + {one} ⟩"),
        }
    }

    fn guard(&mut self) -> String {
        let depth = self.random.u32(..2);
        format!("{} {} {}", self.integer(depth), self.pick(&["<", "≤", "=", "≠"]), self.integer(0))
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 8 } else { 12 }) {
            0 => "skip".into(),
            1 => format!("x, y := {}, {}", self.integer(1), self.integer(1)),
            2 if !self.is_morgan => format!("a[{} % 3] := {}", self.integer(0), self.integer(1)),
            8 if self.has_loops => {
                format!(
                    "|[ var k : Int; k := 0; do k < 2 -> {}; k := k + 1 od ]|",
                    self.sequence(2, depth - 1)
                )
            }
            9 if !self.is_morgan => {
                format!("|[ var y : Int; y := x + z; {} ]|", self.sequence(2, depth - 1))
            }
            8.. => {
                let (guard, bar) = (self.guard(), if self.is_morgan { "[]" } else { "|" });
                let [then, otherwise] = [2, 1].map(|length| self.sequence(length, depth - 1));
                format!("if {guard} -> {then} {bar} ¬({guard}) -> {otherwise} fi")
            }
            _ => format!("{} := {}", self.pick(&["x", "y", "z"]), self.integer(2)),
        }
    }

    fn sequence(&mut self, length: usize, depth: u32) -> String {
        Vec::from_iter((0..length).map(|_| self.statement(depth))).join("; ")
    }

    fn state(&mut self) -> Vec<String> {
        let [x, y, z, cell] = [(); 4].map(|()| self.random.i8(-3..4));
        vec![format!("x={x}"), format!("y={y}"), format!("z={z}"), format!("a=[{cell},1,-2]")]
    }
}

fn writers(usual: u64, is_morgan: bool, has_loops: bool) -> impl Iterator<Item = Writer> {
    let count = std::env::var("CALCRW_CASES").map_or(usual, |count| count.parse().unwrap());
    (0..count).map(move |seed| Writer { random: Rng::with_seed(seed), is_morgan, has_loops })
}

fn run(program: &str, state: &[String]) -> Ran {
    let settings = state.iter().flat_map(|setting| ["--set", setting]);
    on_text(&Vec::from_iter(["run"].into_iter().chain(settings)), "test.gcl", program)
}

#[test]
fn only_the_true_result_of_a_run_is_verified() {
    for mut writer in writers(4, false, false) {
        let length = writer.random.choice([3, 6, 20]).unwrap();
        let (body, state) = (writer.sequence(length, 1), writer.state());
        let found = run(&format!("{HEADING}{body}"), &state);
        let cells = state[3].trim_matches(['a', '=', '[', ']']).split(',').enumerate();
        let start = state[..3].iter().cloned().chain(cells.map(|(at, cell)| format!("a[{at}] = {cell}")));
        let start = Vec::from_iter(start).join(" ∧ ");
        let result = found.output.lines().nth(writer.random.usize(..3)).unwrap_or("True");
        for (end, is_right) in [(result.to_string(), found.status == 0), (format!("¬({result})"), false)] {
            let program = format!("{HEADING}{{ {start} }}\n{body}\n{{ {end} }}");
            let status = on_text(&["verify", "--timeout", "1"], "test.gcl", &program).status;
            assert!(status == 3 || status == i32::from(!is_right), "status {status} for\n{program}");
        }
    }
}

#[test]
fn simplified_and_generated_programs_run_alike() {
    let folder = scratch("random_c");
    for mut writer in writers(5, false, true) {
        let program = format!("{HEADING}{}", writer.sequence(5, 2));
        let [simpler, code] =
            [&["simplify"][..], &["generate", "c"]].map(|command| on_text(command, "test.gcl", &program));
        assert_eq!((simpler.status, code.status), (0, 0), "{program}\n{simpler:?}\n{code:?}");
        let compiled = compiled_c(&folder, &code.output);
        for state in (0..4).map(|_| writer.state()) {
            let expected = run(&program, &state);
            for found in [run(&simpler.output, &state), ran(Command::new(&compiled).args(&state), "")] {
                let context = format!("{program}\n{}\n{state:?}\n{}", simpler.output, found.errors);
                assert_eq!((found.status, &found.output), (expected.status, &expected.output), "{context}");
            }
        }
    }
}

#[test]
fn a_simplified_program_refines_the_original_and_back() {
    for mut writer in writers(10, true, false) {
        let program = writer.sequence(4, 1);
        let simpler = calcrw(&["simplify", "--lang", "arcangel", &program]).output;
        for claim in [format!("{program} ⊑ {simpler}"), format!("{simpler} ⊑ {program}")] {
            let found = calcrw(&["prove", "--timeout", "1", &claim]);
            assert!(matches!(found.status, 0 | 3), "{claim}\n{found:?}");
        }
    }
}
