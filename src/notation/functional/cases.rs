//! Equations and `case` alternatives as one conditional, first match first.

use super::{Sharing, apply, choice, lambdas};
use crate::trusted::term::{Definitions, Op, Set, Term};

pub(crate) struct Case {
    /// What the patterns ask, left to right.
    pub tests: Vec<Term>,
    /// The result, in which the variable `otherwise` of [`by_cases`] stands for trying the later cases.
    pub result: Term,
}

/// Whether a test must hold where all of `failed` do not.
fn is_implied(test: &Term, failed: &Set<Term>, definitions: &Definitions) -> bool {
    let has_failed = |op: Op| failed.contains(&Term::new(op, test.args().iter().cloned()));
    match test.op() {
        Op::Eq => has_failed(Op::Ne),
        Op::Ne => has_failed(Op::Eq),
        Op::Not => failed.contains(test.arg(0)),
        Op::Is(wanted) => definitions.constructors(test.arg(0).sort()).is_some_and(|all| {
            let mut others = all.iter().filter(|other| *other != wanted);
            failed.len() + 1 >= all.len() && others.all(|other| has_failed(Op::Is(other.clone())))
        }),
        _ => failed.contains(&test.negated()),
    }
}

/// Small enough to copy, which keeps calls in it tail calls.
const SMALL: usize = 60;

pub(crate) fn by_cases(
    mut cases: Vec<Case>,
    otherwise: &Term,
    no_match: Term,
    definitions: &Definitions,
) -> Term {
    let mut failed = Set::default();
    for case in &mut cases {
        case.tests.retain(|test| !is_implied(test, &failed, definitions));
        if let [only] = &case.tests[..]
            && !case.result.mentions(otherwise)
        {
            failed.insert(only.clone());
        }
    }
    cases.into_iter().rfold(no_match, |later, Case { tests, result }| {
        if !result.mentions(otherwise) {
            return choice(Term::and(tests), result, later);
        }
        if *result.op() == Op::Ite && result.arg(2) == otherwise && !result.arg(1).mentions(otherwise) {
            let condition = Term::and(tests.into_iter().chain([result.arg(0).clone()]));
            return Term::ite(condition, result.arg(1).clone(), later);
        }
        let has_one_use = tests.is_empty();
        let whole = choice(Term::and(tests), result, otherwise.clone());
        if has_one_use || later.size() <= SMALL {
            whole.substitute(&[(otherwise.clone(), later)])
        } else {
            apply(&lambdas(std::slice::from_ref(otherwise), &whole), &[later], Sharing::Keep)
        }
    })
}
