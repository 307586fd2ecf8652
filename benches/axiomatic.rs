//! Three searches beside SWI-Prolog running their natural Prolog versions. Needs `swipl` on the path.

#[path = "calc/timing.rs"]
mod timing;

use timing::{CALCRW, timed};

const NAIVE_REVERSE: &str = "
join([], L, L).
join([H|T], L, [H|R]) :- join(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, M), join(M, [H], R).
rounds([], L, L).
rounds([New|More], L, R) :- nrev(L, [_|Rest]), rounds(More, [New|Rest], R).
answer(A-B-C) :- items(L), marks(M), rounds(M, L, [A, B, C|_]).";

const QUEENS: &str = "
answer(Columns) :- rows(Rows), blanks(Rows, Columns), place_all(Rows, Columns, _, _).
blanks([], []).
blanks([_|Rs], [_|Cs]) :- blanks(Rs, Cs).
place_all([], _, _, _).
place_all([Q|Qs], Cs, Us, [_|Ds]) :- place_all(Qs, Cs, [_|Us], Ds), place(Q, Cs, Us, Ds).
place(Q, [Q|_], [Q|_], [Q|_]).
place(Q, [_|Cs], [_|Us], [_|Ds]) :- place(Q, Cs, Us, Ds).";

const CLOSURE: &str = "
:- table path/2, answer/1.
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
answer(X) :- path(X, Y), edge(Y, X).";

/// The facts about the named relations in a file of axioms, in Prolog.
fn facts(axioms: &str, relations: &[&str]) -> String {
    let fact = |axiom: &str| {
        let (name, arguments) = axiom.trim().strip_prefix('(')?.strip_suffix(')')?.split_once(' ')?;
        let words: Vec<&str> = arguments.trim_matches(['(', ')']).split_whitespace().collect();
        let (open, close) = if arguments.starts_with('(') { ("[", "]") } else { ("", "") };
        if !relations.contains(&name) {
            return None;
        }
        Some(format!("{name}({open}{}{close}).\n", words.join(", ")))
    };
    axioms.split('.').filter_map(fact).collect()
}

fn main() {
    let cases = [
        ("nrev", "(bench %a %b %c)", NAIVE_REVERSE, &["items", "marks"][..]),
        ("queens", "(queens %)", QUEENS, &["rows"]),
        ("closure", "(on_cycle %)", CLOSURE, &["edge"]),
    ];
    let mut product = 1.0;
    for (name, goal, rules, relations) in cases {
        let file = format!("{}/corpora/axiomatic/{name}.axl", env!("CARGO_MANIFEST_DIR"));
        let axioms = std::fs::read_to_string(&file).expect("the corpus is there");
        let prolog = format!("{}/{name}.pl", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(&prolog, format!("{rules}\n{}", facts(&axioms, relations))).expect("a scratch file");
        let print_all = "forall(answer(X), (write(X), nl))";
        let (peer, expected) = timed(&["swipl", "-O", "-g", print_all, "-t", "halt", &prolog]);
        let (calcrw, found) = timed(&[CALCRW, "query", &file, goal, "--limit", "99999"]);
        assert_eq!(found.lines().count(), expected.lines().count(), "the answers to {name}");
        println!("{name:8} calcrw {calcrw:.2} s, SWI-Prolog {peer:.2} s, ratio {:.2}", calcrw / peer);
        product *= calcrw / peer;
    }
    println!("geometric mean of the ratios: {:.2}", product.cbrt());
    let paper =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/axiomatic/together.axl"));
    let comparing = format!("{}/comparing.axl", env!("CARGO_TARGET_TMPDIR"));
    let axioms = paper.expect("the corpus is there") + "(same %e %n)< (eval %e %v), (eval %n %v).";
    std::fs::write(&comparing, axioms).expect("a scratch file");
    let (seconds, answer) = timed(&[CALCRW, "query", &comparing, "(same (times 1234 5678) 7006652)"]);
    assert_eq!(answer.lines().count(), 1, "the product");
    println!("comparing (times 1234 5678) with its value: {seconds:.3} s");
    let reversal = |lines: usize| {
        let input = format!("{}/lines.txt", env!("CARGO_TARGET_TMPDIR"));
        let text = String::from_iter((0..lines).map(|number| format!("this is line {number} of the file\n")));
        std::fs::write(&input, text).expect("a scratch file");
        let program = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora/axiomatic/reverse_lines.axl");
        timed(&["sh", "-c", r#""$0" run "$1" < "$2""#, CALCRW, program, &input]).0
    };
    let [small, large] = [10_000, 100_000].map(reversal);
    println!("reversing 10,000 lines: {small:.2} s; ten times as many: {:.1} times that", large / small);
}
