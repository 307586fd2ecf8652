//! Simplifying definitions before code is made from them.

use crate::trusted::term::{Definition, Definitions, Op, Sort, Term, number};

/// The simplest form of a term under hypotheses.
pub(crate) type Simplify<'a> = &'a dyn Fn(&[Term], &Term) -> Term;

/// The engine is free to reorder the operands of `∧`, so it gets only parts that have a value everywhere.
pub(crate) fn simplified_definitions(definitions: &Definitions, simplify: Simplify) -> Definitions {
    let mut simpler = definitions.clone();
    for definition in simpler.functions.values_mut() {
        *definition = Definition { value: simplified(&definition.value, &[], simplify) };
    }
    simpler
}

fn simplified(term: &Term, known: &[Term], simplify: Simplify) -> Term {
    match term.op() {
        _ if term.size() <= 3 => term.clone(),
        _ if is_total(term) => {
            let result = simplify(known, term);
            let is_better = (term.has_fold() && loop_depth(&result) < loop_depth(term))
                || (!result.has_fold() && result.size() < term.size());
            let is_alike = is_total(&result)
                && (result.sort() == term.sort()
                    || result.sort().is_integral() && *term.sort() == Sort::Extended);
            if is_better && is_alike { result } else { term.clone() }
        }
        Op::Ite if is_total(term.arg(0)) => {
            let under =
                |condition: Term, branch| simplified(branch, &[known, &[condition]].concat(), simplify);
            let (then, otherwise) =
                (under(term.arg(0).clone(), term.arg(1)), under(term.arg(0).negated(), term.arg(2)));
            term.with_args([simplified(term.arg(0), known, simplify), then, otherwise])
        }
        Op::Lambda(_) | Op::Fold(..) => {
            let is_known = |name: &str| known.iter().any(|fact| fact.mentions(&Term::var(name, Sort::Int)));
            let dummies = term.fresh_dummies(is_known);
            let is_range = |part: &Term| term.monoid().is_some() && std::ptr::eq(part, term.arg(0));
            term.map_args(|part| {
                if is_range(part) {
                    part.clone()
                } else {
                    simplified(&part.instantiate(&dummies), known, simplify).abstracted(&dummies)
                }
            })
        }
        _ => term.map_args(|part| simplified(part, known, simplify)),
    }
}

/// How many dummies are in scope at the deepest place.
pub(crate) fn loop_depth(term: &Term) -> usize {
    term.op().dummies().len() + term.args().iter().map(loop_depth).max().unwrap_or(0)
}

/// Whether the term is arithmetic and logic that cannot fault.
fn is_total(term: &Term) -> bool {
    use Op::*;
    let second = || term.arg(1).as_int();
    let is_own_total = match term.op() {
        Div | Mod => second().is_some_and(|divisor| !divisor.is_zero()),
        Pow => second().is_some_and(|exponent| !number::is_negative(exponent)),
        Var(_) | Bound(_) => matches!(term.sort(), Sort::Int | Sort::Bool),
        Bool(_) | Int(_) | Ite | Add | Sub | Neg | Mul | Abs | Gcd | Max | Min | Indicator | Fold(..) => true,
        Even | Odd | Not | And | Or | Implies => true,
        op => op.is_comparison(),
    };
    is_own_total && term.args().iter().all(is_total)
}
