//! The proof methods, in the order in which they are tried: the cheapest first.
//!
//! `docs/proofs.md` describes each for users. A method that is tried at two strengths has two rows and one name.

use super::calculating::Reach;
use super::goals::{Goal, Prover};
use super::{
    Budget, MethodSet, backwards, cases, collections, conjectures, direct, forgetting, induction, relevance,
    residues, signs,
};
use crate::solver::Effort;
use crate::trusted::kernel::Proof;
use crate::trusted::term::Set;

/// Which goals a method is put to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// The whole claim, before anything else.
    Opening,
    /// Each goal that has no `∧` or `⇒` at its top. These stages come in this order.
    Rewording,
    /// These make no new goals, so the outcome does not depend on the depth, and is remembered.
    Direct,
    Parts,
    /// Only while there is depth left.
    Nested,
    /// The whole claim, when a round has failed.
    Round,
    /// The whole claim, when the last round has failed.
    Closing,
}

pub(super) struct Method {
    pub name: &'static str,
    pub stage: Stage,
    /// The percentage of the steps left that one try may take. A guess gets less than all, for it may be wrong.
    pub share: usize,
    /// A quick test that is false only if the method has nothing to try.
    pub applies: fn(&Prover, Goal) -> bool,
    pub run: fn(&Prover, Goal) -> Option<Proof>,
}

const fn method(
    stage: Stage,
    name: &'static str,
    share: usize,
    applies: fn(&Prover, Goal) -> bool,
    run: fn(&Prover, Goal) -> Option<Proof>,
) -> Method {
    Method { name, stage, share, applies, run }
}

/// What is credited with a claim that is a hypothesis or has `True` for its normal form. It cannot be switched off.
pub(super) const NORMAL_FORM: &str = "normal-form";
/// These two also stand for the problems of an obligation that go to the solver alone.
pub(super) const RELEVANCE: &str = "relevance";
pub(super) const LONG_SEARCH: &str = "long-search";

#[rustfmt::skip]
pub(super) const METHODS: &[Method] = {
    use Effort as E;
    use Reach::{Aligned, Gentle, Normal};
    use Stage::{Closing, Direct, Nested, Opening, Parts, Rewording, Round};
    &[
    method(Opening, RELEVANCE, 100, relevance::applies, relevance::from_the_nearest),
    method(Opening, "working-back", 50, backwards::applies, backwards::by_working_back),
    method(Rewording, "common-side", 50, forgetting::equates_folds_or_calls, forgetting::without_common_side),
    method(Direct, "solver", 100, direct::has_plain_claim, direct::by_the_solver),
    method(Direct, "calculation", 100, direct::needs_laws, direct::by_first_calculation),
    method(Direct, "saturation", 100, direct::equates_opaque_terms, direct::by_brief_saturation),
    method(Direct, "calculation", 100, direct::is_logical, |p, g| direct::by_calculation(p, g, Gentle, E::GOAL)),
    method(Direct, "normalisation", 100, direct::needs_laws, |p, g| direct::by_calculation(p, g, Normal, E::GLANCE)),
    method(Direct, "alignment", 100, direct::is_mixed, |p, g| direct::by_calculation(p, g, Aligned, E::GLANCE)),
    method(Direct, "calculation", 100, direct::is_arithmetical, |p, g| direct::by_calculation(p, g, Gentle, E::GOAL)),
    method(Direct, "normalisation", 100, direct::needs_laws, |p, g| direct::by_calculation(p, g, Normal, E::GOAL)),
    method(Parts, "mutual-implication", 100, cases::is_equivalence, cases::by_mutual_implication),
    method(Parts, "guard-cases", 100, cases::may_have_blocking_test, cases::by_blocking_test),
    method(Nested, "saturation", 100, direct::equates_opaque_terms, direct::by_long_saturation),
    method(Nested, "residues", 100, residues::applies, residues::by_residues),
    method(Nested, "named-extremum", 50, forgetting::names_an_extremum, forgetting::without_named_extremum),
    method(Nested, "accumulator", 50, conjectures::equates_calls, conjectures::by_any_accumulator),
    method(Nested, "generalisation", 50, conjectures::is_case_of_induction, conjectures::by_generalisation),
    method(Nested, "named-call", 50, conjectures::shares_calls_with_facts, conjectures::by_naming_a_call),
    method(Nested, "induction", 100, induction::applies, induction::by_induction),
    method(Nested, "witness", 100, cases::leads_from_existence_to_existence, cases::with_a_witness),
    method(Nested, "induction", 100, collections::has_collection_variable, collections::by_adding_an_element),
    method(Nested, "cases", 100, cases::may_have_condition, cases::by_cases),
    method(Nested, LONG_SEARCH, 100, direct::is_due_for_long_search, direct::by_long_search),
    method(Round, "signs", 100, signs::applies, signs::with_signs),
    method(Closing, "saturation", 100, |_, _| true, direct::by_simplification),
    ]
};

pub(crate) fn method_names() -> Vec<&'static str> {
    let names = [NORMAL_FORM].into_iter().chain(METHODS.iter().map(|method| method.name));
    Vec::from_iter(Set::from_iter(names))
}

/// Names that are not among the [`method_names`] choose nothing.
pub(crate) fn methods_named(names: &[impl AsRef<str>]) -> MethodSet {
    let mut chosen = MethodSet::NONE;
    for (place, method) in METHODS.iter().enumerate() {
        if names.iter().any(|name| name.as_ref() == method.name) {
            chosen.insert(place);
        }
    }
    chosen
}

/// The place of the method with this name, unless it is switched off.
pub(super) fn chosen(budget: &Budget, name: &str) -> Option<usize> {
    let place = METHODS.iter().position(|method| method.name == name)?;
    if budget.methods.contains(place) { Some(place) } else { None }
}
