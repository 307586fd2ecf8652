//! Printing a set of axioms after unfolding and specialising it.

use super::arithmetic::Operation;
use super::clause::Clause;
use super::heap::Heap;
use super::print::Printer;
use super::recognise::recognise;
use super::specialise::specialise;
use super::syntax::Axiom;
use crate::trusted::term::Set;
use std::time::Instant;

/// Axioms with the same valid expressions, one a line. Comments name what runs as machine arithmetic.
pub(crate) fn simplify(axioms: &[Axiom], deadline: Instant) -> String {
    let mut heap = Heap::new();
    let mut specialised = specialise(&mut heap, axioms, false, Some(deadline));
    let program = specialised.program(&heap.store);
    let recognised = recognise(&mut heap, &program);
    specialised.unfold(&mut heap, &Vec::from_iter(0..axioms.len()), Some(deadline));
    let mut lines: Set<String> = Set::default();
    for (&(name, _), operation) in &recognised.operations {
        let meaning = match operation {
            Operation::IsNumeral => "a test for a numeral",
            Operation::Add(_) => "addition",
            Operation::Multiply(_) => "multiplication",
            Operation::Length(_) => "the length of a sequence",
        };
        let name = Printer::new(&mut heap.store).expression(name);
        lines.extend(name.map(|name| format!("! {name} runs as {meaning}")));
    }
    for (axiom, group) in axioms.iter().zip(&specialised.groups) {
        let written = Clause::from_axiom(&mut heap.store, axiom, None).renumbered(&mut heap);
        let is_unchanged = matches!(&group[..], [only] if only.renumbered(&mut heap) == written);
        let texts: Option<Vec<String>> =
            group.iter().map(|clause| Printer::new(&mut heap.store).axiom(clause)).collect();
        match texts {
            Some(texts) if !is_unchanged && !heap.overflowed => lines.extend(texts),
            _ => {
                lines.insert(axiom.to_string());
            }
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}
