//! The theorems of the base libraries. `verify` takes none on trust: each is proved when it is first of use.

use super::problem::{Premises, Problem};
use super::relevance::Symbols;
use super::spec::{Claim, Spec};
use super::syntax::Space;
use super::units::library;
use super::verify::Finding;
use crate::laws::Laws;
use crate::trusted::term::Name;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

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
pub(super) fn library_lemmas(symbols: &Symbols, laws: &Laws, deadline: Instant) -> Vec<&'static Claim> {
    let spec = Spec::empty();
    let is_of_use = |lemma: &&Claim| {
        ops(&spec.symbols(&lemma.body)).count() < ops(symbols).count()
            && is_proved(&spec, lemma, laws, deadline)
    };
    library_theorems(symbols).filter(is_of_use).collect()
}

fn is_proved(spec: &Spec, lemma: &Claim, laws: &Laws, deadline: Instant) -> bool {
    let proved = || PROVED.lock().unwrap_or_else(PoisonError::into_inner);
    if proved().contains(&lemma.name) {
        return true;
    }
    let claims = library_lemmas(&spec.symbols(&lemma.body), laws, deadline);
    let premises = Premises { claims, ..Premises::default() };
    let finding = Problem::new(spec, &lemma.parameters, &lemma.body, &premises, None).attempt(laws, deadline);
    let holds = matches!(finding, Finding::Proved(theorem, ..) if theorem.users_laws().is_empty());
    proved().extend(holds.then(|| lemma.name.clone()));
    holds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_theorem_of_the_libraries_is_proved() {
        let laws = Laws::new(Default::default(), true, Vec::new()).unwrap();
        for lemma in library().claims() {
            let deadline = Instant::now() + std::time::Duration::from_secs(600);
            assert!(is_proved(&Spec::empty(), lemma, &laws, deadline), "{}", lemma.name);
        }
    }
}
