//! calcrw as a library: `cargo run --example embed`.

use calcrw::{Engine, Error};

fn main() -> Result<(), Error> {
    let engine = Engine::builder().build()?;

    let triangle = engine.parse_assuming("⟨ Σ i : 0 ≤ i ≤ n : i ⟩", &["n ≥ 0"])?;
    println!("{}\n", triangle.simplify().calculation());

    let verdict = engine.parse("⟨ ↑ i : 0 ≤ i < n : f[i] ⟩ ≥ f[0]")?.prove()?;
    for (name, value) in verdict.counterexample() {
        println!("fails for {name} = {value}");
    }

    for obligation in engine.verify("division.gcl", include_str!("division.gcl"))? {
        println!("line {}: {:?}: {}", obligation.line(), obligation.verdict().status(), obligation.claim());
    }
    Ok(())
}
