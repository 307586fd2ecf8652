//! Which terms can fault by themselves. A change that skipped one would hide the fault.

use crate::trusted::term::{Definitions, Op, Primitive, Term, number};

/// How many calls deep a definition is examined.
const MAX_DEPTH: usize = 4;

/// Whether the term has a value whenever its variables and the constants that it names have one.
pub(super) fn is_total(term: &Term, definitions: &Definitions) -> bool {
    is_total_within(term, definitions, MAX_DEPTH)
}

fn is_total_within(term: &Term, definitions: &Definitions, depth: usize) -> bool {
    let all = |terms: &[Term]| terms.iter().all(|part| is_total_within(part, definitions, depth));
    match term.op() {
        Op::Primitive(Primitive::Attempt) => all(&term.args()[1..]),
        Op::Div | Op::Mod => term.arg(1).as_int().is_some_and(|n| !n.is_zero()) && all(term.args()),
        Op::Pow => term.arg(1).as_int().is_some_and(|n| !number::is_negative(n)) && all(term.args()),
        Op::Field(..) => {
            definitions.constructors(term.arg(0).sort()).is_some_and(|all| all.len() == 1) && all(term.args())
        }
        Op::Select => {
            let (head, arguments) = term.spine();
            let is_callee_total = match head.op() {
                Op::Lambda(_) | Op::Primitive(Primitive::Memo) => is_total_within(head, definitions, depth),
                Op::Primitive(Primitive::Index) => all(&head.args()[..1]),
                Op::Defined(name) if let Some(definition) = definitions.functions.get(name) => {
                    depth > 0 && is_total_within(&definition.value, definitions, depth - 1)
                }
                _ => false,
            };
            is_callee_total && all(&arguments)
        }
        Op::Over(_) => term.arg(1).as_unary_lambda().is_some() && all(term.args()),
        Op::Ratio | Op::Finite | Op::Fold(..) => false,
        Op::Primitive(
            Primitive::Fail | Primitive::Head | Primitive::Tail | Primitive::At | Primitive::Fix,
        ) => false,
        Op::Primitive(Primitive::CodeChar | Primitive::FloatExact) => false,
        _ => all(term.args()),
    }
}
