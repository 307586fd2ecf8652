//! Random GCL programs, on which `run` is the oracle for `verify` and `simplify`.

use super::claims::{self, DECLARATIONS, State, TIMEOUT, run, state};
use super::expressions::{Type, Writer, heading};
use super::{Folder, Tally, Z3, calcrw, for_each_seed};
use crate::frontend::answer::Status;
use fastrand::Rng;

/// These are assigned before they are read, for `--set` cannot give every value of theirs.
const HOLDERS: &str = "var h : Int -> Int\nvar w : Box (Int -> Int)\n";

impl Writer<'_> {
    fn assignment(&mut self) -> String {
        let targets =
            [("x", Type::Int), ("y", Type::Int), ("x", Type::Int), ("p", Type::Bool), ("l", Type::List)];
        let (target, of_type) = self.random.choice(targets).unwrap();
        match self.random.u8(..12) {
            0 => format!("x, y := {}, {}", self.integer(1), self.integer(1)),
            1 => format!("b[{} % 3] := {}", self.integer(0), self.integer(1)),
            2 => {
                let source = self.random.choice([Type::Array, Type::Function]).unwrap();
                format!("b := {}", self.expression(source, 1))
            }
            3..5 => {
                let (target, of_type) =
                    self.random.choice([("h", Type::Function), ("w", Type::Boxed)]).unwrap();
                let value = self.expression(of_type, 1);
                self.names.push((target, of_type));
                format!("{target} := {value}")
            }
            _ => format!("{target} := {}", self.expression(of_type, 2)),
        }
    }

    /// Each statement is a line, and starts in the column of `indent`.
    fn statements(&mut self, count: usize, depth: u32, indent: &str) -> String {
        Vec::from_iter((0..count).map(|_| self.statement(depth, indent))).join(&format!("\n{indent}"))
    }

    /// A local array of which some cells are assigned, or all, before any cell is read.
    fn block_with_an_array(&mut self, depth: u32, indent: &str) -> String {
        let inner = format!("{indent}   ");
        let (cell_type, cell_value, as_integer) = match self.random.u8(..6) {
            0 => ("Bool", self.formula(0), "#"),
            1 => ("L Int", self.expression(Type::List, 1), "total "),
            2 => ("array [0..3) of Int", "b".into(), ""),
            _ => ("Int", self.integer(1), ""),
        };
        let end = self.pick(&["3", "3", "3", "3 + 0 * (1 / N)"]);
        let mut lines = vec![format!("|[ var c : array [0..{end}) of {cell_type}")];
        for index in 0..self.random.u8(..4) {
            lines.push(format!("c[{index}] := {cell_value}"));
        }
        let further = if cell_type.starts_with("array") { "[1]" } else { "" };
        let read = format!("({as_integer}(c[{} % 3]{further}))", self.integer(0));
        lines.push(if self.random.bool() { format!("x := {read} - {read}") } else { format!("y := {read}") });
        self.names.push(("c", if cell_type == "Int" { Type::Array } else { Type::Unusable }));
        lines.push(self.statement(depth - 1, &inner));
        format!("{}\n{indent}]|", lines.join(&format!("\n{inner}")))
    }

    fn statement(&mut self, depth: u32, indent: &str) -> String {
        let (outer, inner) = (self.names.len(), format!("{indent}   "));
        let text = match self.random.u8(..if depth == 0 { 8 } else { 17 }) {
            0..8 => return self.assignment(),
            8..10 => {
                let guard = self.formula(1);
                let other =
                    if self.random.u8(..8) == 0 { format!("¬{guard} ∧ p") } else { format!("¬{guard}") };
                let then = self.statements(1, depth - 1, &inner);
                self.names.truncate(outer);
                let otherwise = self.statements(1, depth - 1, &inner);
                let inner = format!("\n{inner}  ");
                let [then, otherwise] = [then, otherwise].map(|body| body.replace('\n', "\n  "));
                format!("if {guard} ->{inner}{then}\n{indent} | {other} ->{inner}{otherwise}\n{indent}fi")
            }
            10..13 => {
                let local = self.pick(&["x", "y", "t"]);
                self.names.push((local, Type::Unusable));
                let first = if self.random.u8(..12) == 0 {
                    "skip".into()
                } else {
                    format!("{local} := {}", self.integer(1))
                };
                self.names.push((local, Type::Int));
                // A definition holds throughout its block, so it must not change what `first` means.
                let definition = self.definition();
                let name = self.names[self.names.len() - 1].0;
                let first = if first.contains(name) { format!("{local} := 1") } else { first };
                let body = self.statements(2, depth - 1, &inner);
                format!(
                    "|[ var {local} : Int\n{inner}{definition}\n{inner}{first}\n{inner}{body}\n{indent}]|"
                )
            }
            13..16 => self.block_with_an_array(depth, indent),
            _ => {
                let (limit, invariant) = (self.pick(&["2", "N"]), self.pick(&["True", "True", "x ≥ 0"]));
                self.names.push(("m", Type::Int));
                let body = self.assignment();
                let heading = format!(
                    "|[ var m : Int\n{inner}m := 0\n{inner}{{ 0 ≤ m ≤ {limit} ∧ {invariant}, bnd: {limit} - m }}"
                );
                format!(
                    "{heading}\n{inner}do m < {limit} -> {body}\n{inner}{}m := m + 1\n{inner}od\n{indent}]|",
                    " ".repeat(12)
                )
            }
        };
        self.names.truncate(outer);
        text
    }
}

/// A precondition that only this state meets.
fn exactly(state: &State) -> String {
    let mut facts = Vec::new();
    for (name, value) in state {
        match value.strip_prefix('[') {
            Some(cells) => {
                let cells = cells.trim_end_matches(']').split_terminator(", ").enumerate();
                facts.extend(cells.map(|(index, cell)| format!("{name}[{index}] = {cell}")));
            }
            None => facts.push(format!("{name} = {value}")),
        }
    }
    facts.join(" ∧ ")
}

fn check_a_program(folder: &Folder, z3: Option<&mut Z3>, random: &mut Rng, tally: &mut Tally) {
    let mut writer = claims::writer(random);
    let definition = writer.definition();
    let length = writer.random.usize(1..3);
    let body = writer.statements(length, 1, "");
    let (condition, mut states) = (writer.formula(0), vec![state(random), state(random)]);
    let heading = heading(&format!("{DECLARATIONS}{HOLDERS}"), &definition, &format!("{body} {condition}"));
    let bare = folder.write("bare.gcl", &format!("{heading}\n{body}"));
    let runs = Vec::from_iter(states.iter().map(|state| run(&bare, state)));
    assert_ne!(runs[0].status, Status::BadInput, "{heading}\n{body}\n{}", runs[0].errors);

    let simpler = calcrw(&["simplify", TIMEOUT, &bare]).output;
    let simpler_file = folder.write("simpler.gcl", &simpler);
    for (state, before) in states.iter().zip(&runs) {
        let after = run(&simpler_file, state);
        let context =
            format!("{heading}\n{body}\nbecame\n{simpler}\n{state:?}\n{}{}", before.errors, after.errors);
        assert_eq!((before.status, &before.output), (after.status, &after.output), "{context}");
        tally.count(if before.status == Status::Done { "same values" } else { "same fault" });
    }

    let program = match (random.u8(..4), runs[0].output.lines().nth(random.usize(1..4))) {
        (0, _) => format!("{heading}\n{{ {condition} }}\n{body}"),
        (1, Some(result)) => {
            states.truncate(1);
            format!(
                "{heading}\n{{ {} }}\n{body}\n{{ {}({result}) }}",
                exactly(&states[0]),
                random.choice(["", "", "¬"]).unwrap()
            )
        }
        _ => format!("{heading}\n{body}"),
    };
    let file = folder.write("program.gcl", &program);
    let verified = calcrw(&["verify", "--json", TIMEOUT, &file]);
    let items = verified.items();
    tally.count(&format!("verify: {:?}", verified.status));
    if verified.status == Status::Done {
        states.push(state(random));
        for found in states.iter().map(|state| run(&file, state)) {
            let is_outside = found.errors.contains("this assumption");
            assert!(found.status == Status::Done || is_outside, "verified, yet\n{}\n{program}", found.errors);
            tally.count("verified and run");
        }
    }
    // With no loop, a counterexample is a state to start from.
    if let Some(item) = items.iter().find(|item| item["status"] == "refuted" && !body.contains("do "))
        && let Some(start) = claims::state_of_counterexample(item, random)
    {
        let found = run(&file, &start);
        assert!(
            found.status != Status::Done || found.errors.contains("could not be checked"),
            "{item}\n{program}\n{start:?}"
        );
        tally.count("refuted and run");
    }
    // The text of a claim inside a block may name a local definition that has an outer namesake.
    if let Some(item) = random.choice(&items)
        && !body.contains("{:")
    {
        claims::check_item(folder, &heading, item, random, tally);
    }
    if let Some(z3) = z3 {
        claims::check_an_obligation_with_z3(z3, &file, &items, random, tally);
    }
}

#[test]
fn verdicts_on_gcl_programs_and_their_simpler_forms_agree_with_runs() {
    let folder = Folder::new();
    let tally = for_each_seed(120, move |random, tally| check_a_program(&folder, None, random, tally));
    tally.assert_saw(&[
        "same values",
        "same fault",
        "verified and run",
        "refuted and run",
        "proved and evaluated",
    ]);
}

#[test]
#[ignore = "needs z3"]
fn z3_and_runs_agree_on_gcl_programs() {
    let (folder, mut z3) = (Folder::new(), Z3::new(30));
    let tally =
        for_each_seed(200, move |random, tally| check_a_program(&folder, Some(&mut z3), random, tally));
    tally.assert_saw(&["proved, and Z3 agrees", "refuted, and Z3 agrees"]);
}
