//! The theorems of the base libraries. `verify` takes none on trust: each is proved when it is first of use.

use super::problem::{Premises, Problem};
use super::relevance::Symbols;
use super::spec::{Claim, Spec};
use super::syntax::Space;
use super::units::library;
use crate::prove::{Budget, MethodSet, Theory, Verdict, prove};
use crate::trusted::term::Name;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

static PROVED: Mutex<BTreeSet<Name>> = Mutex::new(BTreeSet::new());

fn ops(symbols: &Symbols) -> impl Iterator<Item = &(Space, Name)> {
    symbols.iter().filter(|(space, _)| *space == Space::Op)
}

/// The theorems about no other ops than these.
pub(super) fn library_theorems(symbols: &Symbols) -> impl Iterator<Item = &'static Claim> {
    let is_covered = |lemma: &&Claim| ops(&Spec::empty().symbols(&lemma.body)).all(|op| symbols.contains(op));
    library().claims().map(|claim| &**claim).filter(is_covered)
}

/// The theorems about some, but not all, of these ops. So no theorem helps to prove itself.
pub(super) fn library_lemmas(symbols: &Symbols, theory: &Theory) -> Vec<&'static Claim> {
    let spec = Spec::empty();
    let is_of_use = |lemma: &&Claim| {
        ops(&spec.symbols(&lemma.body)).count() < ops(symbols).count() && is_proved(&spec, lemma, theory)
    };
    library_theorems(symbols).filter(is_of_use).collect()
}

fn is_proved(spec: &Spec, lemma: &Claim, theory: &Theory) -> bool {
    let proved = || PROVED.lock().unwrap_or_else(PoisonError::into_inner);
    if proved().contains(&lemma.name) {
        return true;
    }
    let premises =
        Premises { claims: library_lemmas(&spec.symbols(&lemma.body), theory), ..Premises::default() };
    let Some(problem) = Problem::new(spec, &lemma.parameters, &lemma.body, &premises, None).for_proof()
    else {
        return false;
    };
    // Only the first claim that needs the lemma pays for it, so the steps must not come out of that claim's budget.
    let budget = Budget::new(theory.budget.cutoff, 1, MethodSet::ALL);
    let theory = Theory::with_budget(theory.laws, &problem.definitions, budget);
    let Verdict::Proved(proof) = prove(&theory, &problem.hypotheses, &problem.goal) else { return false };
    let holds = proof.theorem.users_laws().is_empty();
    if holds {
        proved().insert(lemma.name.clone());
    }
    holds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_theorem_of_the_libraries_is_proved() {
        for lemma in library().claims() {
            assert!(is_proved(&Spec::empty(), lemma, &crate::tests::theory(600.0)), "{}", lemma.name);
        }
    }
}
