//! How the time for Metaslang grows with the size of a spec and of a project.

#[path = "calc/timing.rs"]
mod timing;

use timing::{CALCRW, timed};

const FOLDER: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/metaslang");

fn written(name: &str, text: &str) -> String {
    let path = format!("{FOLDER}/{name}.sw");
    std::fs::write(&path, text).expect("the folder can be written to");
    path
}

/// One spec, with a type, an axiom, three ops and six things to prove for each part.
fn spec(parts: usize) -> String {
    let part = |i| {
        format!(
            "type R{i} = {{a : Nat, b : List Nat}}
             op h{i} : T -> T
             axiom a{i} is fa(x) h{i} (h{i} x) = x
             op f{i} (n : Nat, r : R{i}) : Nat = if n = 0 then r.a else 1 + f{i} (n - 1, r)
             op g{i} (n : Nat) : Nat = n + {i}
             theorem t{i} is fa(n : Nat) g{i} n >= n
             theorem u{i} is h{i} (h{i} z) = z\n"
        )
    };
    written("Spec", &format!("spec type T op z : T {} endspec", String::from_iter((0..parts).map(part))))
}

/// The last of units that each import two earlier ones, and add a type, five ops and an axiom.
fn project(units: usize) -> String {
    let mut last = written("U0", "Q0 qualifying spec endspec");
    for i in 1..units {
        let op = |k| {
            format!(
                "op f{i}x{k} (n : Nat, t : T{i}) : Nat = case t of A{i} m -> m + n | B{i} l -> length l\n"
            )
        };
        let text = format!(
            "Q{i} qualifying spec import U{}, U{}
             type T{i} = | A{i} Nat | B{i} (List T{i})
             {} axiom a{i} is fa(n, t) f{i}x0 (n, t) >= 0 endspec",
            i - 1,
            i / 2,
            String::from_iter((0..5).map(op))
        );
        last = written(&format!("U{i}"), &text);
    }
    last
}

fn growth(title: &str, command: &str, size: usize, make: fn(usize) -> String) {
    let [small, large] = [size / 10, size].map(|size| timed(&[CALCRW, command, &make(size)]).0);
    println!("{:<30}{small:>12.3}{large:>10.3}{:>10.1}", format!("{command} {size} {title}"), large / small);
}

fn main() {
    std::fs::create_dir_all(FOLDER).expect("the folder can be made");
    println!("{:<30}{:>12}{:>10}{:>10}", "job", "a tenth, s", "whole, s", "growth");
    growth("parts of a spec", "check", 1_000, spec);
    growth("parts of a spec", "verify", 1_000, spec);
    growth("units", "check", 200, project);
}
