//! What is given of the program that a `refine` starts from, and what must be shown of it.
//!
//! The laws keep whatever a program promises, and one that faults promises nothing. So `x := 0; y : [x > 0, y = 1 / x]`
//! is rightly refined to code that divides by 0, and it is the program at the start that must be found wrong.

use super::law::Obligation;
use super::lowering::{cautious_command, check_intervals};
use super::site::Site;
use crate::lang::program::wp::{self, sequence};
use crate::lang::program::{Context, Kind, Program, Role, Specification};
use crate::trusted::term::{Op, Term};

/// The specification that runs before anything else, unless its precondition speaks of a local variable.
pub(super) fn opening(program: &Program) -> Option<&Specification> {
    match &program.kind {
        Kind::Specification(specification) => Some(specification),
        Kind::Sequence(parts) => opening(parts.first()?),
        Kind::Procedure(_, parts) => opening(&parts[1]),
        Kind::Block(scope, body) if scope.declarations[0].role == Role::Constant => opening(body),
        Kind::Block(scope, body) => opening(body).filter(|first| !first.pre.mentions_any(&scope.variables())),
        _ => None,
    }
}

/// The conjuncts of the opening precondition that speak of no logical constant.
pub(super) fn precondition(program: &Program, context: &Context) -> Vec<Term> {
    let Some(first) = opening(program) else { return Vec::new() };
    let mut conjuncts = first.pre.conjuncts();
    conjuncts.retain(|fact| fact.variables().iter().all(|name| context.declaration(name).is_some()));
    conjuncts
}

/// That the intervals of the script's arrays have values, and that the program meets no fault and no false
/// precondition. There is none if that holds by its form alone.
pub(super) fn obligation(program: &Program, site: &Site) -> Option<Obligation> {
    let given = precondition(program, &site.context);
    let intervals = check_intervals(site.context.declarations.values(), site);
    let whole = sequence([intervals, cautious_command(program, &given, site)]);
    let needed = wp::wp(&whole, &Term::bool(true));
    if needed.as_bool() == Some(true) {
        return None;
    }
    let claim = wp::connect(&Op::Implies, vec![Term::and(given), needed]);
    Some(Obligation { background: site.background(&claim), claim, context: site.context.clone() })
}
