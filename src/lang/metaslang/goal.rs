//! One claim of a spec with its ranked premises, as the prover takes it.

use super::lemmas::library_lemmas;
use super::problem::{Model, Premises, Problem};
use super::relevance::Symbols;
use super::spec::{Claim, ClaimKind, Spec};
use super::tree::Node;
use super::verify::{FEW_FACTS, Verifier};
use crate::prove::{self, Obligation, Stop, Theory};
use std::cell::OnceCell;

/// Only its sufficient and necessary conditions are within the prover's logic.
const TERMINATION: ClaimKind = ClaimKind::Obligation("termination");

impl Claim {
    /// What it says, if that can be put as a term.
    pub(super) fn exact_form(&self) -> Option<&Node> {
        if self.kind == TERMINATION { None } else { Some(&self.body) }
    }

    /// A formula that follows from it.
    pub(super) fn refutable_form(&self) -> Option<&Node> {
        self.exact_form().or(self.necessary.as_ref())
    }
}

pub(super) struct Goal<'g, 'a> {
    verifier: &'g Verifier<'a>,
    theory: &'g Theory<'g>,
    spec: &'a Spec,
    place: usize,
    claim: &'a Claim,
    symbols: OnceCell<Symbols>,
    /// All that may bear on the claim, and the theorems of the libraries that may.
    premises: OnceCell<Premises<'a>>,
    lemmas: OnceCell<Vec<&'static Claim>>,
}

impl<'g, 'a> Goal<'g, 'a> {
    pub fn new(
        verifier: &'g Verifier<'a>,
        theory: &'g Theory<'g>,
        place: usize,
        claim: &'a Claim,
    ) -> Goal<'g, 'a> {
        let spec = verifier.spec();
        Goal {
            verifier,
            theory,
            spec,
            place,
            claim,
            symbols: OnceCell::new(),
            premises: OnceCell::new(),
            lemmas: OnceCell::new(),
        }
    }

    fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| self.spec.symbols(&self.claim.body))
    }

    fn all_premises(&self) -> &Premises<'a> {
        self.premises.get_or_init(|| self.verifier.hypotheses(self.place, self.symbols()))
    }

    /// The formulas of which any one is enough.
    fn forms(&self) -> impl Iterator<Item = &'a Node> + use<'a> {
        self.claim.exact_form().into_iter().chain(&self.claim.sufficient)
    }

    fn problem(&self, form: &Node, premises: &Premises) -> Option<prove::Problem<'_>> {
        Problem::new(self.spec, &self.claim.parameters, form, premises, None).for_proof()
    }

    fn with_lemmas(&self, form: &Node, premises: &Premises<'a>) -> Option<prove::Problem<'_>> {
        let lemmas = self.lemmas.get_or_init(|| library_lemmas(self.symbols(), self.theory));
        self.problem(form, &Premises { claims: [&premises.claims[..], lemmas].concat(), ..premises.clone() })
    }

    /// Most obligations follow from the guards and types around them, with no premise and no definition.
    fn bare(&self) -> impl Iterator<Item = prove::Problem<'_>> {
        let is_obligation = matches!(self.claim.kind, ClaimKind::Obligation(_));
        let count = if is_obligation { usize::MAX } else { 0 };
        self.forms()
            .take(count)
            .filter_map(|form| Problem::bare(self.spec, &self.claim.parameters, form).for_proof())
    }

    /// Ever larger choices among the premises. A measure is first tried with none.
    fn selections(&self) -> impl Iterator<Item = Premises<'a>> {
        let mut first = None;
        if self.claim.kind == TERMINATION {
            first = Some(self.verifier.with_claims([]));
        }
        first.into_iter().chain(lazily(|| self.verifier.selections(self.place, self.symbols())))
    }

    /// Of very many premises, most would only be in the way.
    fn with_nearest_premises(&self) -> Option<prove::Problem<'_>> {
        let form = self.claim.exact_form()?;
        if self.all_premises().claims.len() <= FEW_FACTS {
            return None;
        }
        self.with_lemmas(form, &self.selections().take(2).last()?)
    }
}

/// The items of an iterator that is made only when the first of them is asked for.
fn lazily<I: IntoIterator>(make: impl FnOnce() -> I) -> impl Iterator<Item = I::Item> {
    std::iter::once_with(make).flatten()
}

impl<'a> Obligation for Goal<'_, 'a> {
    fn excerpts(&self) -> impl Iterator<Item = prove::Problem<'_>> {
        let with =
            move |premises: Premises<'a>| self.forms().filter_map(move |form| self.problem(form, &premises));
        self.bare().chain(self.selections().flat_map(with))
    }

    fn stronger(&self) -> impl Iterator<Item = prove::Problem<'_>> {
        let sufficient =
            self.claim.sufficient.iter().filter_map(|form| self.with_lemmas(form, self.all_premises()));
        lazily(|| self.with_nearest_premises()).chain(sufficient)
    }

    fn whole(&self) -> Result<prove::Problem<'_>, Stop> {
        let form = self.claim.exact_form().ok_or(Stop::NoMeasure)?;
        self.with_lemmas(form, self.all_premises()).ok_or(Stop::UnsuitableType)
    }

    fn without_lemmas(&self) -> Option<prove::Problem<'_>> {
        let mut axioms = self.all_premises().clone();
        axioms.claims.retain(|claim| claim.kind == ClaimKind::Axiom);
        if axioms.claims.is_empty() || axioms.claims.len() == self.all_premises().claims.len() {
            return None;
        }
        self.problem(self.claim.exact_form()?, &axioms)
    }

    fn models(&self) -> impl Iterator<Item = prove::Problem<'_>> {
        let premises = self.verifier.assumptions_about(self.place, self.symbols());
        let mut models = [Model::Integers, Model::Finite(2), Model::Finite(3)].into_iter();
        let mut has_open_types = true;
        std::iter::from_fn(move || {
            if !has_open_types {
                return None;
            }
            let (form, model) = (self.claim.refutable_form()?, models.next()?);
            let problem = Problem::new(self.spec, &self.claim.parameters, form, &premises, Some(model));
            has_open_types = !problem.modelled.is_empty();
            Some(problem.for_counterexample(model))
        })
    }
}
