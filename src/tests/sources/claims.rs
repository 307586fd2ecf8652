//! Holding verdicts on claims in GCL's notation against runs, and against Z3.

use super::expressions::{Type, Writer, heading};
use super::{Folder, Ran, Tally, Z3, calcrw, for_each_seed};
use crate::frontend::answer::Status;
use fastrand::Rng;
use serde_json::Value;

/// No property depends on this: it only decides how many hard cases stay undecided.
pub(super) const TIMEOUT: &str = "--timeout=0.03";

pub(super) const DECLARATIONS: &str = "con N : Int { N ≥ 0 }
con a : array [0..N) of Int
var b : array [0..3) of Int
var x, y : Int
var p : Bool
var l : L Int
";

pub(super) fn writer(random: &mut Rng) -> Writer<'_> {
    let names = vec![
        ("N", Type::Int),
        ("a", Type::Array),
        ("b", Type::Array),
        ("x", Type::Int),
        ("y", Type::Int),
        ("p", Type::Bool),
        ("l", Type::List),
    ];
    Writer { safety: random.choice([1, 3, 12]).unwrap(), random, names }
}

/// Names with their values.
pub(super) type State = Vec<(String, String)>;

/// A value for each name of [`DECLARATIONS`].
pub(super) fn state(random: &mut Rng) -> State {
    let length = random.usize(..4);
    let mut numbers = |count: usize| Vec::from_iter((0..count).map(|_| random.i8(-2..4).to_string()));
    let list = numbers(length % 3).iter().fold("Nil".into(), |rest, head| format!("Cons ({head}) ({rest})"));
    let [a, b] = [length, 3].map(|count| format!("[{}]", numbers(count).join(", ")));
    let [x, y] = [(); 2].map(|()| numbers(1).remove(0));
    let p = if random.bool() { "True" } else { "False" };
    let values = [length.to_string(), a, b, x, y, p.into(), list];
    ["N", "a", "b", "x", "y", "p", "l"].map(String::from).into_iter().zip(values).collect()
}

/// A state that extends the counterexample of an item, unless that shows a value which no run can be given.
pub(super) fn state_of_counterexample(item: &Value, random: &mut Rng) -> Option<State> {
    let given = item["counterexample"].as_object().unwrap();
    let mut state = state(random);
    if let Some(length) = given.get("N") {
        let length: usize = length.as_str()?.parse().ok().filter(|length| *length < 50)?;
        state[1].1 = format!("[{}]", vec!["0"; length].join(", "));
    }
    for (name, value) in given {
        let value = value.as_str().filter(|value| !value.contains('{'))?;
        state.iter_mut().find(|(known, _)| known == name)?.1 = value.into();
    }
    Some(state)
}

pub(super) fn run(file: &str, state: &State) -> Ran {
    let settings = Vec::from_iter(state.iter().map(|(name, value)| format!("--set={name}={value}")));
    calcrw(&Vec::from_iter(["run", "--timeout=0.2", file].into_iter().chain(settings.iter().map(|s| &**s))))
}

/// What a run makes of an assertion.
#[derive(Debug, PartialEq)]
pub(super) enum Truth {
    Is(bool),
    /// With the reason.
    Unknown(String),
}

/// `heading` declares the names of the claim.
pub(super) fn truth(folder: &Folder, heading: &str, claim: &str, state: &State) -> Truth {
    let found = run(&folder.write("claim.gcl", &format!("{heading}\nskip\n{{ {claim} }}")), state);
    match found.status {
        Status::No if found.errors.contains("this assertion is false") => Truth::Is(false),
        Status::Done if !found.errors.contains("could not be checked") => Truth::Is(true),
        _ => Truth::Unknown(found.errors),
    }
}

/// The printed claim of a proved item must hold in random states, and that of a refuted one must be false in its
/// counterexample.
pub(super) fn check_item(folder: &Folder, heading: &str, item: &Value, random: &mut Rng, tally: &mut Tally) {
    let (claim, status) = (item["claim"].as_str().unwrap_or(""), item["status"].as_str().unwrap());
    let (states, expected) = match status {
        "proved" => (vec![state(random), state(random)], true),
        "refuted" => (Vec::from_iter(state_of_counterexample(item, random)), false),
        _ => return,
    };
    for state in states {
        if let Truth::Is(found) = truth(folder, heading, claim, &state) {
            assert_eq!(found, expected, "{item}\nin {state:?} under\n{heading}");
            tally.count(&format!("{status} and evaluated"));
        }
    }
}

pub(super) fn check_with_z3(z3: &mut Z3, script: &str, item: &Value, tally: &mut Tally) {
    let (Some(theirs), ours @ ("proved" | "refuted")) = (z3.decide(script), item["status"].as_str().unwrap())
    else {
        return;
    };
    assert_eq!(theirs, ours == "proved", "{item}\n{script}");
    tally.count(&format!("{ours}, and Z3 agrees"));
}

/// Z3 is asked about one of the obligations of a file, whose items these are.
pub(super) fn check_an_obligation_with_z3(
    z3: &mut Z3,
    file: &str,
    items: &[Value],
    random: &mut Rng,
    tally: &mut Tally,
) {
    // On a busy machine the time may run out before the obligations are made, and then there are none to compare.
    if items.iter().any(|item| item["kind"] == "limit") {
        return;
    }
    let scripts = calcrw(&["obligations", "--json", "--to=smt2", file]).items();
    let pairs = Vec::from_iter(scripts.iter().zip(items).filter(|(script, _)| script["claim"].is_string()));
    if let Some((script, item)) = random.choice(pairs) {
        assert_eq!((&script["line"], &script["kind"]), (&item["line"], &item["kind"]));
        check_with_z3(z3, script["claim"].as_str().unwrap(), item, tally);
    }
}

fn check_an_expression(folder: &Folder, z3: Option<&mut Z3>, random: &mut Rng, tally: &mut Tally) {
    let mut writer = writer(random);
    let definition = writer.definition();
    let of_type = if writer.random.u8(..3) == 0 { Type::Bool } else { Type::Int };
    let (expression, other) = (writer.expression(of_type, 2), writer.expression(of_type, 0));
    let heading = heading(DECLARATIONS, &definition, &format!("{expression} {other}"));
    let definitions = format!("--defs={}", folder.write("definitions.gcl", &heading));
    let command =
        |arguments: &[&str]| calcrw(&[arguments, &["--lang=gcl", "--json", TIMEOUT, &definitions]].concat());

    let simplified = command(&["simplify", &expression]);
    assert_eq!(simplified.status, Status::Done, "{expression} under\n{heading}\n{simplified:?}");
    let result = simplified.items()[0]["result"].as_str().unwrap().to_string();
    for state in [state(random), state(random)] {
        // An operation about whose value nothing is known may go, but none may come.
        if truth(folder, &heading, &format!("{expression} = {expression}"), &state) == Truth::Is(true) {
            let same = truth(folder, &heading, &format!("{expression} = ({result})"), &state);
            let is_right = match &same {
                Truth::Is(same) => *same,
                Truth::Unknown(reason) => reason.contains("unbounded") || reason.contains("limit"),
            };
            assert!(is_right, "{expression}\nbecame {result}\nin {state:?} under\n{heading}\n{same:?}");
            tally.count("result compared");
        }
    }

    let claim = match (random.u8(..4), of_type) {
        (0, _) => format!("{expression} = {other}"),
        (1, Type::Int) => {
            format!("{expression} {}", random.choice(["< ∞", "> -∞", &format!("< ({result}) + 1")]).unwrap())
        }
        (1, _) => format!("{expression} ∨ ¬({result})"),
        _ => format!("{expression} = ({result})"),
    };
    let item = &command(&["prove", &claim]).items()[0];
    assert_ne!(item["status"], "error", "{item} under\n{heading}");
    tally.count(item["status"].as_str().unwrap());
    check_item(folder, &heading, item, random, tally);
    if item["status"] == "proved"
        && let Truth::Unknown(reason) = truth(folder, &heading, &claim, &state(random))
    {
        assert!(!reason.contains("an infinite value stands"), "{claim} rests on a cast under\n{heading}");
    }
    if let Some(z3) = z3 {
        let script = &calcrw(&["prove", "--lang=gcl", "--to=smt2", &definitions, &claim]).output;
        check_with_z3(z3, script, item, tally);
    }
}

#[test]
fn results_and_verdicts_on_gcl_expressions_agree_with_runs() {
    let folder = Folder::new();
    let tally = for_each_seed(120, move |random, tally| check_an_expression(&folder, None, random, tally));
    tally.assert_saw(&["result compared", "proved and evaluated", "refuted and evaluated"]);
}

#[test]
#[ignore = "needs z3"]
fn z3_and_runs_agree_on_gcl_expressions() {
    let (folder, mut z3) = (Folder::new(), Z3::new(30));
    let tally =
        for_each_seed(200, move |random, tally| check_an_expression(&folder, Some(&mut z3), random, tally));
    tally.assert_saw(&["proved, and Z3 agrees", "refuted, and Z3 agrees"]);
}
