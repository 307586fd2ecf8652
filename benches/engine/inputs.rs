//! Seeded inputs of the kind that a compiler's bounds analysis produces.

use fastrand::Rng;
use std::collections::BTreeSet;

fn index(random: &mut Rng, depth: usize) -> String {
    let literal = 1 << random.u8(1..5);
    match if depth == 0 { random.u8(..2) } else { random.u8(..9) } {
        0 | 1 => format!("v{}", random.u8(..4)),
        2 => format!("(* {} {literal})", index(random, depth - 1)),
        3 => format!("(div {} {literal})", index(random, depth - 1)),
        4 => format!("(+ {} {})", index(random, depth - 1), random.u8(1..20)),
        kind => {
            let operator = ["+", "-", "min", "max"][usize::from(kind - 5)];
            format!("({operator} {} {})", index(random, depth - 1), index(random, depth - 1))
        }
    }
}

pub fn expressions(count: usize) -> String {
    let mut random = Rng::with_seed(1);
    (0..count).map(|_| format!("(+ {} {})\n", index(&mut random, 3), index(&mut random, 3))).collect()
}

/// Rounding down to a multiple loses less than the multiple: true for some slack, and false for less.
pub fn claims(count: usize) -> String {
    let mut random = Rng::with_seed(2);
    let claim = |_| {
        let (a, b, step) = (index(&mut random, 2), index(&mut random, 2), 1 << random.u8(1..5));
        format!("(<= (min {a} {b}) (+ (* (div {a} {step}) {step}) {}))\n", step - random.u8(..3))
    };
    (0..count).map(claim).collect()
}

/// One Z3 process for all the claims, whose variables are `v0`, `v1` and so on.
pub fn script(claims: &str) -> String {
    let names = BTreeSet::from_iter(claims.split([' ', '(', ')', '\n']).filter(|word| word.starts_with('v')));
    let mut script = String::from(
        "(define-fun least ((a Int) (b Int)) Int (ite (< a b) a b))\n\
         (define-fun most ((a Int) (b Int)) Int (ite (< a b) b a))\n",
    );
    script.extend(names.iter().map(|name| format!("(declare-const {name} Int)\n")));
    let claims = claims.replace("(min ", "(least ").replace("(max ", "(most ");
    script.extend(claims.lines().map(|claim| format!("(push) (assert (not {claim})) (check-sat) (pop)\n")));
    script
}

pub fn long_sum(length: usize) -> String {
    let summands = (0..length).map(|n| format!("(a{n} ↑ (a{n} + 1)) * {} - b{}", n % 7, n / 3));
    Vec::from_iter(summands).join(" + ") + "\n"
}

pub fn long_conjunction(length: usize) -> String {
    Vec::from_iter((0..length).map(|n| format!("(a{n} + 1 ≤ b{n} + 1 ∨ a{n} = b{n})"))).join(" ∧ ") + "\n"
}

pub fn laws(count: usize) -> String {
    let law = |n| format!("define f{n}\n  f{n} x = x + {n}\n\nlaw of f{n}\n  f{n} (x - {n}) = x\n\n");
    (0..count).map(law).collect()
}
