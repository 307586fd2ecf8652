//! Random derivations. One that is verified must run with no fault, and must end where its specification says.

use super::claims::{self, DECLARATIONS, State, TIMEOUT, Truth, run, state, truth};
use super::expressions::{Type, Writer, heading};
use super::{Folder, Tally, Z3, calcrw, for_each_seed};
use crate::frontend::answer::Status;
use fastrand::Rng;

/// Names for the initial values, which a GCL assertion cannot otherwise speak of.
const INITIALS: &str = "var x_0, y_0 : Int\n";

impl Writer<'_> {
    /// A tactic for a specification that has `x` in its frame, and that `x := goal` meets. It is right unless it
    /// slips, or one of its expressions faults.
    fn tactic(&mut self, goal: &str, depth: u32) -> String {
        let Some(less) = depth.checked_sub(1) else {
            return match self.random.u8(..10) {
                0 => format!("law assign(x := {})", self.integer(1)),
                1 => "law skipIntro()".into(),
                2 => format!("law assign(x := {goal} + 0 * {})", self.integer(1)),
                _ => format!("law assign(x := {goal})"),
            };
        };
        match self.random.u8(..8) {
            0..2 => {
                let guard = self.formula(1);
                let other = if self.random.u8(..8) == 0 { self.formula(0) } else { format!("¬{guard}") };
                format!(
                    "(law alt({guard}, {other}); [if] {} [] {} [fi])",
                    self.tactic(goal, less),
                    self.tactic(goal, less)
                )
            }
            2 => {
                let local = self.pick(&["t", "u"]);
                let first = if self.random.u8(..8) == 0 {
                    format!("{goal} + {local} - {local}")
                } else {
                    goal.into()
                };
                let steps = format!("law fassign(x := {local}); (law assign({local} := {first}) [;] skip)");
                format!("(law varInt({local} : {}); [var] {steps} [end])", self.pick(&["Int", "Int", "Nat"]))
            }
            3 => {
                let argument = self.pick(&["val v : Int", "val v : Nat", "val y : Int"]);
                let name = &argument[4..5];
                format!(
                    "(law parIntro(({argument} • x : [x = {name}])({goal})); [val] law assign(x := {name}))"
                )
            }
            4 => {
                let body = "law alt(v > 0, v ≤ 0); [if] law procCall(P(v - 1, r)) [] law assign(x := r) [fi]";
                let body = if self.random.u8(..4) == 0 { "law procCall(P(v, r))" } else { body };
                self.names.push(("v", Type::Int));
                let variant =
                    if self.random.bool() { "v".into() } else { format!("v + {}", self.integer(1)) };
                self.names.pop();
                let declaration =
                    format!("law variantIntro(P, (val v : Int; val r : Int • x : [x = r]), V, {variant})");
                let main = format!("law procCall(P({} ↓ 9, {goal}))", self.integer(0));
                format!("({declaration}; [pmainvariantbody] [val] ({body}), {main} [end])")
            }
            5 => {
                let value = format!("c[0] + c[{0}] - c[{0}]", self.random.u8(..3));
                let steps = format!("law fassign(x := {value}); (law assign(c[0] := {goal}) [;] skip)");
                let end = self.pick(&["3", "3", "3 + 0 * (1 / N)"]);
                format!("(law varInt(c : array [0..{end}) of Int); [var] {steps} [end])")
            }
            _ => self.tactic(goal, 0),
        }
    }

    /// A derivation with a loop, from the postcondition that it gives too.
    fn iteration(&mut self) -> (String, String) {
        self.names.retain(|(name, _)| !matches!(*name, "x" | "y"));
        self.names.push(("m", Type::Int));
        let (term, operator) = (self.integer(1), self.pick(&["Σ", "Σ", "↑"]));
        let (step, start) = if operator == "Σ" { ("+", "0") } else { ("↑", "0") };
        let fold = format!("(0 {step} ⟨ {operator} m : 0 ≤ m < N : {term} ⟩)");
        let (next, bound) =
            (self.pick(&["m + 1", "m + 1", "m + 1", "m"]), self.pick(&["N - m", "N - m", "∞", "m"]));
        let invariant = format!("x = {} ∧ 0 ≤ m ≤ N", fold.replace("m < N", "k < m").replace(" m :", " k :"));
        let invariant = invariant.replace(&format!(": {term} ⟩"), &format!(": ({term})[m \\ k] ⟩"));
        let body = format!("law assign(x, m := x {step} {term}, {next})");
        let steps = format!(
            "law assign(x, m := {start}, 0) [;] (law iter(m ≠ N, {invariant}, {bound}); [do] {body} [od])"
        );
        (
            format!("x = {fold}"),
            format!("law varInt(m : Int); [var] law seqComp({invariant}); ({steps}) [end]"),
        )
    }

    fn morgan_program(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 4 } else { 9 }) {
            0 => format!("x, y := {}, {}", self.integer(1), self.integer(1)),
            4 => {
                let guard = self.formula(1);
                format!(
                    "if {guard} -> {} [] ¬{guard} -> {} fi",
                    self.morgan_program(0),
                    self.morgan_program(0)
                )
            }
            5 => {
                let local = self.pick(&["x", "t"]);
                self.names.push((local, Type::Unusable));
                let first = self.integer(1);
                self.names.push((local, Type::Int));
                let rest = self.integer(2);
                self.names.truncate(self.names.len() - 2);
                format!("|[ var {local} : Int • {local} := {first}; y := {rest} ]|")
            }
            6 => {
                let (first, read) = (self.integer(1), format!("c[{} % 3]", self.integer(0)));
                let last = if self.random.bool() { format!("{read} - {read}") } else { read };
                let end = self.pick(&["3", "3", "3 + 0 * (1 / N)"]);
                format!("|[ var c : array [0..{end}) of Int • c[0] := {first}; y := {last} ]|")
            }
            7.. => format!("{}; {}", self.morgan_program(depth - 1), self.morgan_program(0)),
            _ => format!("{} := {}", self.pick(&["x", "y"]), self.integer(2)),
        }
    }
}

/// The state after a run, with the initial values of `x` and `y` too.
fn ending(start: &State, output: &str) -> State {
    let printed = Vec::from_iter(output.lines().filter_map(|line| line.split_once(" = ")));
    let now = |(name, value): &(String, String)| {
        let changed = printed.iter().find(|(printed, _)| printed == name);
        (name.clone(), changed.map_or(value.clone(), |(_, value)| value.to_string()))
    };
    let initials = start[3..5].iter().map(|(name, value)| (format!("{name}_0"), value.clone()));
    start.iter().map(now).chain(initials).collect()
}

fn check_a_derivation(folder: &Folder, z3: Option<&mut Z3>, random: &mut Rng, tally: &mut Tally) {
    let mut writer = claims::writer(random);
    writer.safety *= 2;
    let definition = writer.definition();
    let (program, pre) = (writer.morgan_program(2), writer.formula(0));
    let (post, tactic) = if writer.random.u8(..6) == 0 {
        writer.iteration()
    } else {
        writer.names.retain(|(name, _)| *name != "x");
        let goal = writer.integer(1);
        let post = format!("x {} {goal} + x_0 - x_0", writer.pick(&["=", "=", "≥"]));
        (post, writer.tactic(&goal, 2))
    };
    let heading = heading(DECLARATIONS, &definition, &format!("{program} {pre} {post} {tactic}"));
    let states = [state(random), state(random)];

    let text = format!("{heading}\nrefine {program} by skip");
    let original = folder.write("original.arc", &text);
    let simpler = calcrw(&["simplify", TIMEOUT, &original]);
    assert_eq!(simpler.status, Status::Done, "{text}\n{}", simpler.errors);
    let simpler_file = folder.write("simpler.arc", &simpler.output);
    let is_safe = calcrw(&["verify", TIMEOUT, &original]).status == Status::Done;
    for state in &states {
        let [before, after] = [&original, &simpler_file].map(|file| run(file, state));
        let context =
            format!("{text}\nbecame\n{}\n{state:?}\n{}{}", simpler.output, before.errors, after.errors);
        assert_eq!((before.status, &before.output), (after.status, &after.output), "{context}");
        assert!(!is_safe || before.status == Status::Done, "verified, yet\n{context}");
        tally.count(if before.status == Status::Done { "same values" } else { "same fault" });
    }

    let text = format!("{heading}\nrefine x : [{pre}, {post}]\nby {tactic}");
    let file = folder.write("derivation.arc", &text);
    let verified = calcrw(&["verify", "--json", TIMEOUT, &file]);
    assert_ne!(verified.status, Status::BadInput, "{text}\n{}", verified.errors);
    let items = verified.items();
    let has_failed = items.iter().any(|item| item["kind"] == "tactic");
    tally.count(&if has_failed {
        "the tactic fails".into()
    } else {
        format!("verify: {:?}", verified.status)
    });
    let states_to_run = if verified.status == Status::Done { &states[..] } else { &[] };
    for state in states_to_run {
        let found = run(&file, state);
        if !found.errors.contains("this assumption") && !found.errors.contains("could not be checked") {
            assert_eq!(found.status, Status::Done, "verified, yet\n{}\n{text}\n{state:?}", found.errors);
            let holds = truth(folder, &format!("{INITIALS}{heading}"), &post, &ending(state, &found.output));
            assert_ne!(holds, Truth::Is(false), "{text}\n{state:?}\n{}", found.output);
            tally.count("verified and run");
        }
    }
    // A claim inside a block leans on the types of local names, which its text does not show.
    if let Some(item) = random.choice(&items)
        && !tactic.contains("val y")
    {
        claims::check_item(folder, &heading, item, random, tally);
    }
    if let Some(z3) = z3
        && !has_failed
    {
        claims::check_an_obligation_with_z3(z3, &file, &items, random, tally);
    }
}

#[test]
fn verdicts_on_derivations_and_simpler_programs_agree_with_runs() {
    let folder = Folder::new();
    let tally = for_each_seed(100, move |random, tally| check_a_derivation(&folder, None, random, tally));
    tally.assert_saw(&[
        "same values",
        "same fault",
        "verified and run",
        "proved and evaluated",
        "refuted and evaluated",
    ]);
}

#[test]
#[ignore = "needs z3"]
fn z3_and_runs_agree_on_derivations() {
    let (folder, mut z3) = (Folder::new(), Z3::new(30));
    let tally =
        for_each_seed(200, move |random, tally| check_a_derivation(&folder, Some(&mut z3), random, tally));
    tally.assert_saw(&["proved, and Z3 agrees", "refuted, and Z3 agrees"]);
}
