//! Opening the call of a defined function.

use crate::engine::scope::Scope;
use crate::solver::Effort;
use crate::trusted::kernel::{Equation, Inference, Proof, Why};
use crate::trusted::term::{Op, Term};

/// Opens a call that is not recursive, or whose arguments settle which way it goes toward a landmark.
pub(crate) fn wanted_unfolding(scope: &Scope, call: &Term) -> Option<Equation> {
    let strategy = &scope.shared.strategy;
    let is_wanted = match call.spine().0.op() {
        Op::Defined(name) if scope.theory.is_recursive(name) => strategy.landmarks.invite(call),
        Op::Defined(_) => strategy.normalises || strategy.landmarks.opens_definitions,
        _ => true,
    };
    if is_wanted { unfolded(scope, call) } else { None }
}

/// The body of a call; for a recursive one, the branch that the facts choose.
pub(crate) fn unfolded(scope: &Scope, call: &Term) -> Option<Equation> {
    let lemma = scope.theory.unfolding(call)?;
    if *lemma.claim.op() == Op::Eq {
        return Some(Equation::new(call, &lemma.claim.arg(1).clone(), Why::Fact(lemma)).normalised());
    }
    let (branch, tests) = chosen_branch(scope, lemma.claim.arg(1).arg(1));
    if *branch.op() == Op::Ite {
        return None;
    }
    let lemmas = [vec![lemma], tests].concat();
    let under_lemmas = scope.assuming(lemmas.iter().map(|lemma| lemma.claim.clone()).collect());
    let inside = under_lemmas.prove(&call.equals(&branch), Effort::GLANCE)?;
    let proof = lemmas
        .into_iter()
        .rfold(inside, |rest, lemma| Proof::new(&rest.claim.clone(), Inference::Have(lemma, rest)));
    Some(Equation::new(call, &branch, Why::Fact(proof)).normalised())
}

/// How far the facts lead into nested conditionals, with the proofs of the tests that took laws.
pub(crate) fn chosen_branch(scope: &Scope, body: &Term) -> (Term, Vec<Proof>) {
    let mut branch = body.clone();
    let mut tests = Vec::new();
    while *branch.op() == Op::Ite {
        let ways = [branch.arg(0).clone(), branch.arg(0).negated()];
        let by_laws = || {
            if !ways[0].has_collection() {
                return None;
            }
            let reduced = scope.nested_condition(|| Some(scope.reduce(&ways[0])))?;
            let way = usize::from(!reduced.to.as_bool()?);
            let whole = Proof::of_equation(&reduced);
            tests.push(Proof::new(&ways[way], Inference::Have(whole, Proof::known(&ways[way]))));
            Some(way)
        };
        let Some(way) =
            ways.iter().position(|test| scope.prove(test, Effort::GLANCE).is_some()).or_else(by_laws)
        else {
            break;
        };
        branch = branch.arg(1 + way).clone();
    }
    (branch, tests)
}
