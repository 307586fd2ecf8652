//! Rewriting by the equations under a `∀` among the facts, as if they were laws.

use crate::engine::scope::Scope;
use crate::engine::universal::{Universal, is_application};
use crate::trusted::arith::{Polynomial, negate, normalise};
use crate::trusted::kernel::{Equation, Inference, Proof, Why};
use crate::trusted::term::{Monoid, Op, Sort, Term, number};
use std::cmp::Ordering;
use std::rc::Rc;

const WORK_OF_MATCHING: usize = 4;

/// Which rewrites of a term are asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rewrites {
    All,
    /// The first that makes the term lighter, or follows a definition.
    FirstLighter,
}

/// An order with no endless descent: by size, then with built values lowest, then by operands.
fn weighed(left: &Term, right: &Term) -> Ordering {
    let rank = |term: &Term| {
        (term.size(), !matches!(term.op(), Op::Construct(_)), term.as_int().map(number::magnitude))
    };
    let operands =
        || left.args().iter().zip(right.args()).map(|(a, b)| weighed(a, b)).find(|order| order.is_ne());
    (rank(left).cmp(&rank(right)).then_with(|| left.op().cmp(right.op())))
        .then_with(|| operands().unwrap_or(Ordering::Equal))
}

/// A sum is lighter than a term if each of its atoms is.
fn is_lighter(term: &Term, than: &Term) -> bool {
    match term.sort() {
        Sort::Int => (Polynomial::of(term).summands().iter())
            .flat_map(|(monomial, _)| monomial)
            .all(|(atom, _)| weighed(atom, than).is_lt()),
        _ => weighed(term, than).is_lt(),
    }
}

/// The equations in each `∀` among the facts.
pub(crate) fn universals(scope: &Scope) -> Vec<Rc<[Universal]>> {
    let mut known = scope.shared.universals.borrow_mut();
    let quantified = scope.facts.iter().filter(|fact| fact.monoid() == Some(&Monoid::All));
    quantified.map(|fact| known.entry(fact.clone()).or_insert_with_key(Universal::all).clone()).collect()
}

/// The equation at these values, if the ranges and conditions on the way to it can be proved.
pub(crate) fn universal_at(scope: &Scope, universal: &Universal, values: &[Term]) -> Option<Equation> {
    let mut proof = Proof::known(&universal.fact);
    let mut rest = values;
    for &index in &universal.path {
        let whole = proof.claim.clone();
        let (for_dummies, later) = rest.split_at(whole.op().dummies().len());
        rest = later;
        proof = match whole.op() {
            Op::And => Proof::new(whole.arg(index), Inference::Have(proof, Proof::known(whole.arg(index)))),
            Op::Or => {
                let others = [&whole.args()[..index], &whole.args()[index + 1..]].concat();
                let condition = scope.prove_condition(&negate(&normalise(&Term::or(others))))?;
                Proof::new(whole.arg(index), Inference::Detachment(proof, condition))
            }
            _ => scope.specialised(proof, for_dummies)?,
        };
    }
    let replacements: Vec<_> = universal.variables.iter().cloned().zip(values.iter().cloned()).collect();
    let [from, to] = [&universal.from, &universal.to].map(|side| side.substitute(&replacements));
    if normalise(&from.equals(&to)) != normalise(&proof.claim) {
        return None;
    }
    Some(Equation::new(&from, &to, Why::Fact(proof)))
}

/// The rewrites of a normal term at its top. Under `⟨ ∀ x : : twice (twice x) = x ⟩`,
/// `twice (twice (a + 1))` is `a + 1`.
pub(crate) fn by_universals(scope: &Scope, term: &Term, wanted: Rewrites) -> Vec<Equation> {
    let takes_all = wanted == Rewrites::All;
    let mut found = Vec::new();
    // Which way an equivalence should go is anyone's guess; the solver uses those as they are needed.
    if !is_application(term) || !takes_all && *term.sort() == Sort::Bool {
        return found;
    }
    for universal in universals(scope).iter().flat_map(|equations| equations.iter()) {
        let Some(rule) = &universal.rule else { continue };
        let head = universal.from.spine().0;
        if head.op() != term.spine().0.op() && !head.mentions_any(&universal.variables) {
            continue;
        }
        scope.theory.budget.spend(WORK_OF_MATCHING);
        for matched in rule.matches(term) {
            let values = matched.instance.values;
            let to = || normalise(&universal.to.abstracted(&universal.variables).instantiate(&values));
            let is_wanted = takes_all
                || Universal::defines(&universal.from, &universal.to)
                || !Universal::defines(&universal.to, &universal.from) && is_lighter(&to(), term);
            if is_wanted
                && let Some(step) = scope.nested_condition(|| universal_at(scope, universal, &values))
                && normalise(&step.from) == *term
            {
                found.push(Equation::chain(term, [step]).normalised());
                if !takes_all {
                    return found;
                }
            }
        }
    }
    found
}
