//! What is known on one path through a weakest precondition, as it is taken apart.

use crate::lang::program::{Context, Kind, Program, has_hole};
use crate::source::Span;
use crate::trusted::arith::normalise;
use crate::trusted::term::{Dummy, Map, Name, Op, Set, Sort, Term};
use std::rc::Rc;

/// In a row of more `if`s than this the paths must join anyway, and following the last few apart would only
/// multiply the obligations.
const LONG_ROW: usize = 12;

/// The places of the `if`s that stand in long rows, with no assertion or loop between them.
pub(super) fn in_long_rows(program: &Program) -> Set<Span> {
    let parts = program.parts();
    let runs = parts.split(|part| matches!(part.kind, Kind::Assert(_) | Kind::Do(..)));
    let rows = runs.map(|run| Vec::from_iter(run.iter().filter(|part| matches!(part.kind, Kind::If(_)))));
    let is_long = |row: &Vec<_>| row.len() > LONG_ROW && matches!(program.kind, Kind::Sequence(_));
    let at_this_level = rows.filter(is_long).flatten().map(|part| part.span);
    at_this_level.chain(parts.iter().flat_map(|part| in_long_rows(part))).collect()
}

/// Branches share it until they learn something.
#[derive(Clone, Default)]
pub(super) struct Path(Rc<Knowledge>);

#[derive(Clone, Default)]
struct Knowledge {
    facts: Set<Term>,
    has_hole: bool,
    /// How many values have been named after each variable.
    copies: Map<Name, usize>,
}

impl Path {
    pub fn facts(&self) -> &Set<Term> {
        &self.0.facts
    }

    pub fn has_hole(&self) -> bool {
        self.0.has_hole
    }

    pub fn assume(&mut self, premise: &Term) {
        let path = Rc::make_mut(&mut self.0);
        path.has_hole |= has_hole(premise);
        path.facts.extend(premise.conjuncts());
    }

    /// Goes inside a `∀`, and gives its term. A dummy that is equal to a short value gets that value.
    pub fn enter(&mut self, universal: &Term, context: &Context) -> Term {
        let (dummies, range) = (universal.op().dummies(), universal.arg(0));
        let (mut values, mut settled) = (vec![None; dummies.len()], Set::default());
        for part in range.conjuncts().iter().filter(|part| *part.op() == Op::Eq) {
            if let (Op::Bound(index), value) = (part.arg(0).op(), part.arg(1))
                && value.is_closed()
                && let Some(value) = short_form(value)
                && values[dummies.len() - 1 - *index as usize].is_none()
            {
                values[dummies.len() - 1 - *index as usize] = Some(value);
                settled.insert(part.clone());
            }
        }
        let mut chosen = Vec::new();
        for (known, dummy) in values.into_iter().zip(dummies.iter()) {
            chosen.push(known.unwrap_or_else(|| self.fresh(dummy, universal, &chosen, context)));
        }
        let rest = range.conjuncts().into_iter().filter(|part| !settled.contains(part));
        self.assume(&Term::and(rest.map(|part| part.instantiate(&chosen))));
        universal.arg(1).instantiate(&chosen)
    }

    /// The dummy's own name if it is free, and otherwise the next of `x'`, `x''`, `x_3` and so on.
    fn fresh(&mut self, dummy: &Dummy, formula: &Term, chosen: &[Term], context: &Context) -> Term {
        let Knowledge { facts, copies, .. } = Rc::make_mut(&mut self.0);
        let written = dummy.name.replace('\0', "");
        let stem = written.trim_end_matches('\'');
        let count = copies.entry(stem.into()).or_default();
        let later = std::iter::repeat_with(|| {
            *count += 1;
            if *count < 3 { format!("{stem}{}", "'".repeat(*count)) } else { format!("{stem}_{count}") }
        });
        let names = std::iter::once(written.clone()).chain(later).filter(|name| !context.is_taken(name));
        let is_new =
            |name: &Term| !chosen.iter().chain([formula]).chain(&*facts).any(|known| known.mentions(name));
        names.map(|name| Term::var(name, dummy.sort.clone())).find(is_new).expect("names do not run out")
    }
}

/// A name, a literal, or a name plus a number, if the value is equal to one: `x + 2` for `x + 1 + 1`.
fn short_form(value: &Term) -> Option<Term> {
    if value.args().is_empty() {
        return Some(value.clone());
    }
    let is_linear = !value.any(&mut |part| !matches!(part.op(), Op::Add | Op::Sub | Op::Int(_) | Op::Var(_)));
    if *value.sort() != Sort::Int || !is_linear {
        return None;
    }
    let normal = normalise(value);
    let is_short = normal.args().is_empty() || *normal.op() == Op::Add && normal.size() == 3;
    if is_short { Some(normal) } else { None }
}
