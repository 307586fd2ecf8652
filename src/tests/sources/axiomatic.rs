//! Random files of axioms. The answers to a goal, before and after `simplify`, are held against the definition
//! of the language and against arithmetic.

use super::{Folder, Ran, Tally, calcrw, for_each_seed};
use crate::frontend::answer::Status;
use crate::lang::axiomatic::{Axiom, Expr, read_axioms, read_goal};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

type Bindings = BTreeMap<String, Vec<Expr>>;

/// The definition of the language read literally, to compare the search with.
fn matches(patterns: &[Expr], values: &[Expr], bindings: &Bindings) -> Vec<Bindings> {
    let Some((pattern, later)) = patterns.split_first() else {
        return if values.is_empty() { vec![bindings.clone()] } else { Vec::new() };
    };
    let most = if matches!(pattern, Expr::StringVariable(_)) { 0..=values.len() } else { 1..=1 };
    let mut found = Vec::new();
    for (taken, rest) in most.filter_map(|count| values.split_at_checked(count)) {
        let mut extended = bindings.clone();
        let ways = match (pattern, taken) {
            (Expr::Variable(_) | Expr::StringVariable(_), _) => {
                let agrees = extended.entry(pattern.to_string()).or_insert(taken.to_vec()) == taken;
                if agrees { vec![extended] } else { Vec::new() }
            }
            (Expr::Sequence(inner), [Expr::Sequence(items)]) => matches(inner, items, bindings),
            _ if *pattern == taken[0] => vec![extended],
            _ => Vec::new(),
        };
        found.extend(ways.iter().flat_map(|way| matches(later, rest, way)));
    }
    found
}

fn instantiate(pattern: &Expr, bindings: &Bindings) -> Option<Vec<Expr>> {
    Some(match pattern {
        Expr::Variable(_) | Expr::StringVariable(_) => bindings.get(&pattern.to_string())?.clone(),
        Expr::Sequence(items) => {
            let parts: Option<Vec<_>> = items.iter().map(|item| instantiate(item, bindings)).collect();
            vec![Expr::Sequence(parts?.concat())]
        }
        _ => vec![pattern.clone()],
    })
}

/// The valid expressions, if they are few, short and free of variables.
fn valid_bottom_up(axioms: &[Axiom]) -> Option<Vec<Expr>> {
    let mut valid: Vec<Expr> = Vec::new();
    loop {
        let before = valid.len();
        for axiom in axioms {
            let mut ways = vec![Bindings::new()];
            for condition in axiom.conditions.chunks(1) {
                let each = |way| valid.chunks(1).flat_map(move |fact| matches(condition, fact, way));
                ways = ways.iter().flat_map(each).collect();
            }
            for way in &ways {
                let fact = instantiate(&axiom.conclusion, way)?.remove(0);
                if fact.to_string().len() > 40 || valid.len() > 40 {
                    return None;
                } else if !valid.contains(&fact) {
                    valid.push(fact);
                }
            }
        }
        if valid.len() == before {
            return Some(valid);
        }
    }
}

fn random_expression(random: &mut Rng, words: &[&str], depth: usize) -> String {
    let names = Vec::from_iter(words.iter().filter(|word| !word.starts_with('$')));
    let mut items = vec![random.choice(names).unwrap().to_string()];
    for _ in 0..random.usize(0..3) {
        let nests = depth > 0 && random.usize(0..5) == 0;
        let word = random.choice(words).unwrap().to_string();
        items.push(if nests { random_expression(random, words, depth - 1) } else { word });
    }
    if items[0].starts_with('%') && random.usize(0..4) == 0 {
        items.remove(0)
    } else {
        format!("({})", items.join(" "))
    }
}

/// Axioms, a goal, and all its valid instances if they are known.
struct Case {
    axioms: String,
    goal: String,
    answers: Option<BTreeSet<String>>,
}

/// Facts, and rules with variables of both kinds in any place.
fn random_axioms(random: &mut Rng) -> Case {
    const WORDS: [&str; 7] = ["`p", "`q", "`r", "%x", "%y", "$s", "$t"];
    let mut axioms = String::new();
    for _ in 0..4 {
        axioms += &format!("{}.\n", random_expression(random, &WORDS[..3], 1));
    }
    for _ in 0..random.usize(1..4) {
        let mut parts = Vec::from_iter((0..random.usize(2..4)).map(|_| random_expression(random, &WORDS, 1)));
        // Mostly the conditions give each variable of the conclusion its value, so that the answers can be listed.
        for variable in &WORDS[3..] {
            if !parts[1..].concat().contains(variable) && random.usize(..8) > 0 {
                parts[0] = parts[0].replace(variable, WORDS[random.usize(..3)]);
            }
        }
        axioms += &format!("{} < {}.\n", parts[0], parts[1..].join(", "));
    }
    let valid = valid_bottom_up(&read_axioms(&axioms).unwrap());
    let goal = match (&valid, random.usize(..4)) {
        (_, 0) => "%".into(),
        (Some(valid), 1) => valid[random.usize(..valid.len())].to_string(),
        _ => random_expression(random, &WORDS, 1),
    };
    let pattern = [read_goal(&goal).unwrap()];
    let is_instance = |fact: &&[Expr]| !matches(&pattern, fact, &Bindings::new()).is_empty();
    let answers =
        valid.map(|valid| valid.chunks(1).filter(is_instance).map(|fact| fact[0].to_string()).collect());
    Case { axioms, goal, answers }
}

fn numeral(value: usize) -> String {
    format!("{}z{}", "(s ".repeat(value), ")".repeat(value))
}

/// A rule about small numbers. Its relations are addition and multiplication with their arguments in any order,
/// which the search runs on numbers, or else look very much like them.
fn random_arithmetic(random: &mut Rng) -> Case {
    const SMALL: usize = 4;
    let mut orders = [[0, 1, 2]; 2];
    orders.iter_mut().for_each(|order| random.shuffle(order));
    let atom = |relation: usize, arguments: [&str; 3]| {
        format!(
            "({} {})",
            ["sum", "product"][relation],
            orders[relation].map(|place| arguments[place]).join(" ")
        )
    };
    // The sum is `x + y + excess`, and the product of 0 and `y` is `start`.
    let [excess, start] = [0; 2].map(|_| usize::from(random.usize(..4) == 0));
    let mut conditions = [atom(1, ["%x", "%y", "%p"]), atom(0, ["%p", "%y", "%z"])];
    random.shuffle(&mut conditions);
    let mut axioms = vec![
        atom(0, ["z", "%y", ["%y", "(s %y)"][excess]]),
        format!("{} < {}", atom(0, ["(s %x)", "%y", "(s %z)"]), atom(0, ["%x", "%y", "%z"])),
        atom(1, ["z", "%y", &numeral(start)]),
        format!("{} < {}", atom(1, ["(s %x)", "%y", "%z"]), conditions.join(", ")),
    ];
    axioms.extend((0..SMALL).map(|value| format!("(small {})", numeral(value))));

    // An operand is one of three variables, or after those a numeral.
    let operands =
        Vec::from_iter(["%a", "%b", "%c"].map(String::from).into_iter().chain((0..3).map(numeral)));
    let uses = Vec::from_iter(
        (0..random.usize(1..3)).map(|_| (random.usize(..2), [0; 3].map(|_| random.usize(..6)))),
    );
    let mut conditions = Vec::from_iter(operands[..3].iter().map(|variable| format!("(small {variable})")));
    conditions
        .extend(uses.iter().map(|(relation, places)| atom(*relation, places.map(|place| &*operands[place]))));
    random.shuffle(&mut conditions);
    axioms.push(format!("(goal %a %b) < {}", conditions.join(", ")));
    random.shuffle(&mut axioms);

    let mut answers = BTreeSet::new();
    for code in 0..SMALL.pow(3) {
        let values = [code % SMALL, code / SMALL % SMALL, code / SMALL / SMALL, 0, 1, 2];
        let holds = |(relation, places): &(usize, [usize; 3])| {
            let [x, y, z] = places.map(|place| values[place]);
            z == if *relation == 0 { x + y + excess } else { start + x * (y + excess) }
        };
        if uses.iter().all(holds) {
            answers.insert(format!("(goal {} {})", numeral(values[0]), numeral(values[1])));
        }
    }
    Case { axioms: axioms.join(".\n") + ".\n", goal: "(goal %a %b)".into(), answers: Some(answers) }
}

/// The answers that were printed, and whether the search says that there are no others.
fn query(file: &str, goal: &str, limit: usize, seconds: &str) -> (BTreeSet<String>, bool) {
    let Ran { status, output, errors } =
        calcrw(&["query", file, goal, "--limit", &limit.to_string(), "--timeout", seconds]);
    assert_ne!(status, Status::BadInput, "{goal}: {errors}");
    (output.lines().map(String::from).collect(), errors.contains("was exhausted"))
}

fn check_case(folder: &Folder, Case { axioms, goal, answers }: Case, tally: &mut Tally) {
    let written = folder.write("written.axl", &axioms);
    let simplified = calcrw(&["simplify", &written]).output;
    let files = [written, folder.write("simplified.axl", &simplified)];
    let case = format!("{goal} from\n{axioms}which became\n{simplified}");
    let Some(answers) = answers else {
        // With no list of the answers, each file must still not deny one that the other gives.
        for (giver, other) in [(0, 1), (1, 0)] {
            for answer in query(&files[giver], &goal, 2, "0.005").0 {
                tally.count("an answer from an endless set");
                let (found, is_exhausted) = query(&files[other], &answer, 1, "0.005");
                assert!(!found.is_empty() || !is_exhausted, "{answer} for {case}");
            }
        }
        return;
    };
    tally.count(if answers.is_empty() { "no answer" } else { "some answers" });
    let valid = valid_bottom_up(&read_axioms(&axioms).unwrap());
    if let Some(valid) = &valid {
        let texts = |valid: &[Expr]| valid.iter().map(Expr::to_string).collect::<BTreeSet<_>>();
        let after = valid_bottom_up(&read_axioms(&simplified).unwrap());
        assert_eq!(after.as_deref().map(texts), Some(texts(valid)), "{case}");
    }
    for file in &files {
        let (found, is_exhausted) = query(file, &goal, answers.len() + 1, "0.005");
        assert!(found.is_subset(&answers), "{found:?} in {file} for {case}");
        tally.count(if is_exhausted { "exhausted" } else { "cut short" });
        assert!(found == answers || !is_exhausted, "only {found:?} in {file} for {case}");
        // Among endlessly many numbers a fair search may need more than its limits.
        if found != answers && valid.is_some() {
            assert_eq!(query(file, &goal, answers.len(), "60").0, answers, "in {file} for {case}");
        }
    }
}

#[test]
fn each_answer_is_valid_and_none_is_missed_before_or_after_simplifying() {
    let folder = Folder::new();
    let tally = for_each_seed(600, move |random, tally| {
        let case = if random.usize(..5) == 0 { random_arithmetic(random) } else { random_axioms(random) };
        check_case(&folder, case, tally);
    });
    tally.assert_saw(&["no answer", "some answers", "exhausted", "an answer from an endless set"]);
}
