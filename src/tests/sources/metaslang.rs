//! Random Metaslang specs. Verdicts and simplified expressions are held against what evaluation gives.

use super::metaslang_expressions::Generator;
use super::metaslang_types::{Former, NAT, Type};
use super::{Folder, Tally, Z3, calcrw, for_each_seed};
use crate::frontend::answer::Status;
use fastrand::Rng;
use serde_json::Value;

/// A search that takes longer is given up, which keeps the cases cheap and can only make a verdict `unknown`.
const PROVING_TIME: &str = "--timeout=0.012";
const SAMPLES: usize = 3;

/// Each with a word that shows that a text needs it. A later one may need an earlier one.
const DECLARATIONS: &[(&str, &str)] = &[
    ("Digit", "type Digit = {d : Nat | d < 10}"),
    ("even?", "op even? (k : Integer) : Boolean = k rem 2 = 0"),
    ("Parity", "type Parity = Nat / (fn (a, b) -> a rem 2 = b rem 2)"),
    ("Sink", "type Sink a = | Sink (a -> Integer)"),
    ("Leaf", "type Tree a = | Leaf | Fork Tree a * a * Tree a"),
    ("Tree", "type Tree a = | Leaf | Fork Tree a * a * Tree a"),
    ("either", "op [a] either (p : Boolean, l : a, r : a) : a = if p then l else r"),
    ("twice", "op [a] twice (step : a -> a) (start : a) : a = step (step start)"),
];
const ABSTRACT_BOX: &str = "type Box a op [a] box : a -> Box a op [a] unbox : Box a -> a
axiom unboxed is [a] fa(v : a) unbox (box v) = v";
const DEFINED_BOX: &str =
    "type Box a = | Boxed a op [a] box (v : a) : Box a = Boxed v op [a] unbox (Boxed v : Box a) : a = v";

/// Ops, and a conjecture about them.
struct Case {
    /// Whether the spec was made with no slip, so that all its obligations are true.
    is_correct: bool,
    ops: Vec<(String, Type)>,
    definitions: String,
    variables: Vec<(String, Type)>,
    claim: String,
    /// An expression to simplify, with the same variables.
    expression: String,
    expression_type: Type,
}

/// An op that counts down or goes through a list. With a slip it may never end.
fn recursive_op(generator: &mut Generator, name: &str, result: &Type) -> (Type, String) {
    let outer = generator.scope.len();
    let is_on_lists = generator.random.bool();
    let element = Type::random(generator.random, 1);
    let (from, [before, between], smaller, same) = if is_on_lists {
        (Type::Applied(Former::List, element.clone().into()), ["case c of [] ->", "| h :: t ->"], "t", "c")
    } else {
        (Type::Number(NAT), ["if c = 0 then", "else"], "(c - 1)", "(Integer.abs (c - 2))")
    };
    let base = generator.expression(result, 1);
    let argument = if generator.slips > 0 && generator.random.usize(..6) == 0 { same } else { smaller };
    let call = match generator.random.usize(..8) {
        0 => format!("(let again = {name} in again {argument})"),
        _ => format!("({name} {argument})"),
    };
    generator.scope.push(if is_on_lists { ("h".into(), element) } else { ("c".into(), from.clone()) });
    generator.scope.push(("rest".into(), result.clone()));
    let step = generator.expression(result, 2);
    generator.scope.truncate(outer);
    let body = format!("{before} {base} {between} (let rest = {call} in {step})");
    (Type::function(&from, result), format!("op {name} (c : {from}) : {result} = {body}\n"))
}

/// The expression after a division, which may fault although its value is not needed.
fn with_an_idle_fault(generator: &mut Generator, expression: &str) -> String {
    let division = format!("(6 div {})", generator.expression(&Type::INTEGER, 1));
    match generator.random.usize(..5) {
        0 => format!("(let idle = {division} in {expression})"),
        1 => format!("({division}; {expression})"),
        2 => format!("(({expression}, {division}).1)"),
        3 => format!("(either (true, ({expression}, 0), ({expression}, {division}))).1"),
        _ => format!("(if null [{division}] then {expression} else {expression})"),
    }
}

impl Case {
    fn random(random: &mut Rng) -> Case {
        let slips = random.usize(..3);
        let mut generator = Generator { random, scope: Vec::new(), slips };
        let mut definitions = String::new();
        // A spec may have an `abs` of its own.
        let names = [if generator.random.usize(..4) == 0 { "abs" } else { "f" }, "g"];
        for name in &names[..generator.random.usize(1..=2)] {
            let (from, result) = (Type::random(generator.random, 2), Type::random(generator.random, 1));
            let (ty, text) = if generator.random.usize(..6) == 0 {
                recursive_op(&mut generator, name, &result)
            } else {
                generator.scope.push(("p".into(), from.clone()));
                let body = generator.expression(&result, 2);
                generator.scope.pop();
                (Type::function(&from, &result), format!("op {name} (p : {from}) : {result} = {body}\n"))
            };
            definitions += &text;
            generator.scope.push((name.to_string(), ty));
        }
        let ops = generator.scope.clone();
        let variables = Vec::from_iter([("x", 0), ("y", 1)].map(|(name, depth)| {
            let ty = Type::random(generator.random, depth);
            (name.to_string(), if ty.is_data() { ty } else { Type::INTEGER })
        }));
        generator.scope.extend(variables.clone());
        generator.slips = 0;
        let claim = generator.condition(2);
        let ty = Type::random(generator.random, 1);
        let expression_type = if ty.is_data() { ty } else { Type::INTEGER };
        let mut expression = generator.expression(&expression_type, 2);
        if generator.random.usize(..4) == 0 {
            expression = with_an_idle_fault(&mut generator, &expression);
        }
        Case { is_correct: slips == 0, ops, definitions, variables, claim, expression, expression_type }
    }

    /// The ops, with the declarations that they and `more` need.
    fn spec(&self, boxes: &str, more: &str, conjecture: &str) -> String {
        let text = format!("{}{more}{conjecture}", self.definitions);
        let needed = DECLARATIONS.iter().filter(|(word, _)| text.contains(word));
        let mut lines = Vec::from_iter(needed.map(|(_, declaration)| *declaration));
        lines.dedup();
        if text.contains("ox ") {
            lines.push(boxes);
        }
        format!("spec\n{}\n{}{conjecture}\nendspec\n", lines.join("\n"), self.definitions)
    }

    fn binder(&self) -> String {
        Vec::from_iter(self.variables.iter().map(|(name, ty)| format!("{name} : {ty}"))).join(", ")
    }

    /// A closed expression, in which the variables have these values.
    fn at(&self, values: &[String], body: &str) -> String {
        format!("(fn ({}) -> {body}) ({})", self.binder(), values.join(", "))
    }

    fn sample(&self, random: &mut Rng) -> Vec<String> {
        self.variables.iter().map(|(_, ty)| ty.value(random)).collect()
    }
}

/// What an evaluation must give.
enum Expected {
    True,
    /// `true` or a fault, in a spec whose obligations are not all proved.
    NotFalse,
    NotTrue,
    /// Anything; it is the original for the next one.
    Original,
    /// A value if the one before has a value, and a fault if that has a fault.
    AsDefined,
    /// `true`, if the one before has a value.
    TrueIfDefined,
}

/// What follows from the verdicts, as expressions to evaluate.
fn consequences(
    case: &Case,
    items: &[Value],
    random: &mut Rng,
    tally: &mut Tally,
) -> Vec<(String, Expected)> {
    let (conjecture, obligations) = items.split_last().unwrap();
    let is_verified = obligations.iter().all(|item| item["status"] == "proved");
    let has_flaw = obligations.iter().any(|item| item["status"] == "refuted");
    tally.count(if is_verified {
        "verified"
    } else if has_flaw {
        "flawed"
    } else {
        "undecided"
    });
    tally.count(conjecture["status"].as_str().unwrap());
    let mut trials = Vec::new();
    for _ in 0..SAMPLES {
        if is_verified {
            trials.extend(case.ops.iter().map(|(name, ty)| (ty.test(name, random), Expected::True)));
        }
        let claim = case.at(&case.sample(random), &case.claim);
        match (conjecture["status"] == "proved", is_verified) {
            (true, true) => trials.push((claim, Expected::True)),
            (true, false) if ends(items) => trials.push((claim, Expected::NotFalse)),
            (false, true) => trials.push((format!("({claim}; true)"), Expected::True)),
            _ => {}
        }
    }
    if conjecture["status"] == "refuted" && ends(items) {
        let value = |(name, ty): &(String, Type)| match conjecture["counterexample"][name].as_str() {
            Some(text) => text.to_string(),
            None => ty.value(random),
        };
        let values = Vec::from_iter(case.variables.iter().map(value));
        for (name, ty) in &case.variables {
            trials.push((case.at(&values, &ty.test(name, random)), Expected::True));
        }
        if is_verified {
            trials.push((case.at(&values, &format!("~{}", case.claim)), Expected::True));
        } else {
            trials.push((case.at(&values, &case.claim), Expected::NotTrue));
        }
    }
    trials
}

/// The case's expression beside its simplest form, as expressions to evaluate.
fn simplifications(case: &Case, file: &str, random: &mut Rng, tally: &mut Tally) -> Vec<(String, Expected)> {
    let declared = case.variables.iter().map(|(name, ty)| format!("({name} : {}); ", ty.erased()));
    let expression = format!("({}{})", String::from_iter(declared), case.expression);
    let simplified = calcrw(&["simplify", PROVING_TIME, "--lang=metaslang", "--defs", file, &expression]);
    // On a busy machine the time may be up before the expression has been read.
    if simplified.status == Status::Undecided {
        tally.count("not simplified in time");
        return Vec::new();
    }
    assert_eq!(simplified.status, Status::Done, "{}{expression}\n{}", case.definitions, simplified.errors);
    let (result, mut trials) = (simplified.output.trim(), Vec::new());
    tally.count(if result.len() < case.expression.len() { "shortened" } else { "not shortened" });
    for _ in 0..SAMPLES {
        let values = case.sample(random);
        // Members of one class print differently, so the two are compared by the language's `=`.
        trials.push((case.at(&values, &case.expression), Expected::Original));
        trials.push((
            case.at(&values, &format!("(({result}) : {})", case.expression_type)),
            Expected::AsDefined,
        ));
        trials
            .push((case.at(&values, &format!("{} = ({result})", case.expression)), Expected::TrueIfDefined));
    }
    trials
}

/// Whether each recursion is proved to end, and cannot be led astray by an argument outside its type.
fn ends(items: &[Value]) -> bool {
    items.iter().all(|item| item["kind"] != "termination")
        || items.iter().rev().skip(1).all(|item| item["status"] == "proved")
}

fn check_against_z3(z3: &mut Z3, file: &str, items: &[Value], random: &mut Rng, tally: &mut Tally) {
    // One claim of a spec is enough, and keeps a case cheap.
    let place = random.usize(..items.len());
    let (item, shard) = (&items[place], format!("--shard={}/{}", place + 1, items.len()));
    for script in calcrw(&["obligations", "--json", "--to=smt2", &shard, file]).items() {
        assert_eq!(script["name"], item["name"]);
        if let Some(holds) = z3.decide(script["claim"].as_str().unwrap()) {
            tally.count("decided by Z3");
            assert_ne!(item["status"], if holds { "refuted" } else { "proved" }, "{item}\n{script}");
        }
    }
}

fn check_case(folder: &Folder, z3: Option<&mut Z3>, random: &mut Rng, tally: &mut Tally) {
    let case = Case::random(random);
    let conjecture = format!("conjecture claim is fa({}) {}", case.binder(), case.claim);
    let text = case.spec(ABSTRACT_BOX, &case.expression, &conjecture);
    let file = folder.write("Case.sw", &text);
    let verified = calcrw(&["verify", "--json", PROVING_TIME, &file]);
    assert_ne!(verified.status, Status::BadInput, "{text}{}", verified.errors);
    let items = verified.items();
    let is_flawed = items.iter().any(|item| item["status"] == "refuted" && item["kind"] != "conjecture");
    assert!(!(case.is_correct && is_flawed), "{text}{}", verified.output);
    let mut trials = consequences(&case, &items, random, tally);

    if ends(&items) {
        trials.extend(simplifications(&case, &file, random, tally));
    }

    let lines = Vec::from_iter(trials.iter().map(|(line, _)| line.as_str())).join("\n");
    let (runnable, batch) = (
        folder.write("Run.sw", &case.spec(DEFINED_BOX, &(lines.clone() + &conjecture), "")),
        folder.write("lines", &lines),
    );
    let outcomes = calcrw(&[
        "eval",
        "--json",
        "--timeout=10",
        "--lang=metaslang",
        "--defs",
        &runnable,
        "--batch",
        &batch,
    ])
    .items();
    assert_eq!(outcomes.len(), trials.len(), "{text}{lines}\n{outcomes:?}");
    for (place, ((line, expected), outcome)) in trials.iter().zip(&outcomes).enumerate() {
        let is_right = match expected {
            Expected::True => outcome["result"] == "true",
            Expected::NotFalse => outcome["result"] != "false",
            Expected::NotTrue => outcome["result"] != "true",
            Expected::Original => true,
            Expected::AsDefined => outcome["status"] == outcomes[place - 1]["status"],
            Expected::TrueIfDefined => outcomes[place - 1]["status"] != "ok" || outcome["result"] == "true",
        };
        if matches!(expected, Expected::AsDefined) {
            tally.count(if outcome["status"] == "ok" { "same value" } else { "same fault" });
        }
        assert!(is_right, "{text}{}{line}\ngives {outcome}", verified.output);
    }
    if let Some(z3) = z3 {
        check_against_z3(z3, &file, &items, random, tally);
    }
}

const EVENTS: [&str; 6] = ["verified", "flawed", "proved", "refuted", "shortened", "same fault"];

#[test]
fn verdicts_and_simplified_expressions_agree_with_evaluation() {
    let folder = Folder::new();
    for_each_seed(150, move |random, tally| check_case(&folder, None, random, tally)).assert_saw(&EVENTS);
}

#[test]
#[ignore = "needs Z3"]
fn verdicts_agree_with_evaluation_and_with_z3() {
    let (folder, mut z3) = (Folder::new(), Z3::new(30));
    let tally = for_each_seed(300, move |random, tally| check_case(&folder, Some(&mut z3), random, tally));
    tally.assert_saw(&EVENTS);
    tally.assert_saw(&["decided by Z3"]);
}
