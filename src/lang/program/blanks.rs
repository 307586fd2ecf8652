//! The value that each cell of a local array starts with. The verifier assumes nothing of it.

use crate::trusted::term::{Definitions, Op, Sort, Term};

/// No value that nests constructors more deeply is looked for.
const MAX_DEPTH: usize = 8;

/// The plainest value of a sort: `0`, `False`, a space, the shallowest data, or a function that gives one of those.
/// `data S = S S` has none.
pub(crate) fn blank_value(sort: &Sort, definitions: &Definitions) -> Option<Term> {
    (0..=MAX_DEPTH).find_map(|depth| blank_within(sort, definitions, depth))
}

fn blank_within(sort: &Sort, definitions: &Definitions, depth: usize) -> Option<Term> {
    match sort {
        Sort::Int => Some(Term::int(0)),
        Sort::Bool => Some(Term::bool(false)),
        Sort::Char => Some(Term::new(Op::Char(' '), [])),
        Sort::Function(from, to) => {
            let argument = Term::var("argument", Sort::clone(from));
            Some(Term::lambda(&[argument], &blank_within(to, definitions, depth)?))
        }
        Sort::Named(..) if depth > 0 && definitions.has_finite_value(sort) => {
            definitions.constructors(sort)?.iter().find_map(|constructor| {
                let mut fields = Vec::new();
                for field in constructor.field_sorts(sort) {
                    fields.push(blank_within(&field, definitions, depth - 1)?);
                }
                Some(Term::with_sort(Op::Construct(constructor.clone()), fields, sort.clone()))
            })
        }
        _ => None,
    }
}
