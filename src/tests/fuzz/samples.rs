//! Well-formed inputs to start from, and damage that keeps their words whole.

use super::readers::LAWS;
use crate::notation::{Elaborator, parse_expression};
use crate::prove::{Verdict, prove};
use crate::solver::Theory;
use std::path::Path;
use std::time::{Duration, Instant};

const MAX_BYTES: usize = 3_000;

/// Each is a sample as it stands, as an s-expression, and as its saved proof.
const CLAIMS: &[&str] = &[
    "n ≥ 0 ⇒ ⟨ Σ i : 0 ≤ i < n : 2 * i + 1 ⟩ = n ^ 2",
    "n ≥ 4 ⇒ 2 ^ n ≥ n * n",
    "n > 0 ⇒ f[0] ≤ ⟨ ↑ i : 0 ≤ i < n : f[i] ⟩",
    "2 * x + 3 * y <= 4 && 1 <= y => ~(x > 0)",
    "(if p then a / 2 else abs b % 3) ↑ 0 ≥ -#(c = 'a')",
    "<| forall i j : i < j : g i < g j |> => g 0 /= g 1",
];

#[rustfmt::skip]
const TEXTS: &[(&str, &str)] = &[
    ("calc expression", "(+ x <- [1 .. 9], y <- {2, 3} | x < y : x * y) + #{| 1, 1 |}"),
    ("calc expression", "let f (a, b) = a ÷ b in case [f (7, 2)] of { [] -> \"a\"; x : _ -> show x }"),
    ("calc expression", "(∀ x ← {1, 2} ∪ {3} | x ∈ {2} : if x ≥ 1 then (\\y -> y) True else 'a' < 'b')"),
    ("sw expression", "let def f (x : Nat, y) = {a = x, b = [y, 2]} in case (f (1, 2)).b of | [] -> \"a\" | h :: _ -> show h"),
    ("sw expression", "fa (x : {n : Integer | n > 0}) (fn y -> y rem 2 = 0) (2 * x) && ~(Some #a = None)"),
    ("refinement", "x : [x > 0, x > x₀] ⊑ |[ var t : Nat • t := x; if t ≥ 0 -> x := 2 * t [] t < 0 -> skip fi ]|"),
    ("refinement", "|[ con X : Int • x : [x = X, x = X + 1] ]| ⊑ |[ proc P = (val-res y : Int • y := y + 1) • P(x) ]|"),
    ("refinement", "!(law a(1) | tactic b()); (mu X • skip | X) [;] [if] fails fail [] abort [fi]"),
    ("csv", "name;\"pay, net\";ok\r\n\"A \"\"b\"\"\";1.234,5;true\nc;;false\n"),
    ("json", "[{\"name\": \"a\\u00e9\", \"pay\": 1.5e2, \"ok\": true}, {\"name\": null, \"pay\": -3}]"),
];

/// What is seldom in a sample and often at the edge of a range.
#[rustfmt::skip]
const ODD_WORDS: &[&str] = &[
    "0", "-1", "4294967296", "18446744073709551616", "é", "∞", "_", "'", "\"", "\\", "\n", "\t", "\u{feff}", "()", "[]", "?",
];

/// The repository's small files, in order, and texts for the readers that have none.
pub fn samples() -> Vec<Vec<u8>> {
    let mut found = Vec::from_iter(TEXTS.iter().map(|(reader, text)| input(reader, text.as_bytes())));
    for folder in ["corpora", "examples", "rules"] {
        add_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut found);
    }
    let definitions = &LAWS.vocabulary.definitions;
    for text in CLAIMS {
        let mut elaborator = Elaborator::new(&LAWS.vocabulary);
        let draft = elaborator.infer(&parse_expression(text).unwrap().0).unwrap();
        elaborator.settle().unwrap();
        let claim = elaborator.finish(&draft);
        found.extend([input("gcl expression", text.as_bytes()), input("sexp", claim.to_string().as_bytes())]);
        let theory = Theory::new(&LAWS, definitions, Instant::now() + Duration::from_secs(600));
        let Verdict::Proved(proved) = prove(&theory, &[], &claim) else { panic!("{text} is not proved") };
        found.push(input("proof", crate::proofs::saved::write_proved(&proved).as_bytes()));
    }
    found
}

fn input(reader: &str, bytes: &[u8]) -> Vec<u8> {
    [reader.as_bytes(), b"\n", bytes].concat()
}

fn add_files(folder: &Path, found: &mut Vec<Vec<u8>>) {
    let mut paths = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    for path in paths {
        match path.extension().and_then(|extension| extension.to_str()) {
            _ if path.is_dir() => add_files(&path, found),
            Some("rules") => {
                let text = std::fs::read_to_string(&path).unwrap();
                found.extend(text.split("\n\n").step_by(4).map(|laws| input("rules", laws.as_bytes())));
            }
            Some(reader @ ("gcl" | "arc" | "axl" | "sw" | "calc" | "sexp" | "proof" | "csv" | "json")) => {
                let bytes = std::fs::read(&path).unwrap();
                if bytes.len() <= MAX_BYTES {
                    found.push(input(reader, &bytes));
                }
            }
            _ => {}
        }
    }
}

/// The input with a few words or lines dropped, repeated or exchanged. Its reader stays.
pub fn mutated(input: &[u8], seed: u64) -> Vec<u8> {
    let (text, mut random) = (String::from_utf8_lossy(input), fastrand::Rng::with_seed(seed));
    let (reader, text) = text.split_once('\n').unwrap_or((&text, ""));
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c| !is_letter(c)).unwrap_or(rest.len()).max(first.len_utf8());
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
    for _ in 0..random.usize(1..4) {
        let solid = Vec::from_iter((0..words.len()).filter(|&at| words[at] != " "));
        let (Some(&at), Some(&other)) = (random.choice(&solid), random.choice(&solid)) else { break };
        let run = |start: usize, length: usize| start..words.len().min(start + length);
        let [here, there] = [at, other].map(|start| run(start, random.usize(1..12)));
        let line_of = |at: usize| {
            let start = words[..at].iter().rposition(|word| *word == "\n").map_or(0, |end| end + 1);
            run(start, words[start..].iter().take_while(|word| **word != "\n").count() + 1)
        };
        let is_alike = |word: &&str| word.starts_with(is_letter) == words[at].starts_with(is_letter);
        let (old, new) = match random.u8(..10) {
            0 => (here, Vec::new()),
            1 => (here, words[there].to_vec()),
            2 => (at..at, words[there].to_vec()),
            3 => (line_of(at), Vec::new()),
            4 => (run(line_of(at).start, 0), words[line_of(other)].to_vec()),
            5 => (run(at, 1), vec![ODD_WORDS[random.usize(..ODD_WORDS.len())]]),
            _ => {
                let later = solid.iter().filter(|&&place| place >= other).map(|&place| words[place]);
                (run(at, 1), Vec::from_iter(later.filter(is_alike).take(1)))
            }
        };
        words.splice(old, new);
    }
    self::input(reader, words.concat().as_bytes())
}
