//! Where a recursive definition may be used: a domain on which some measure falls at each call.

use super::{Decision, Effort, Theory, decide};
use crate::trusted::kernel::{Axiom, Measure, Proof, Termination};
use crate::trusted::term::{Definitions, Map, Name, Op, Set, Sort, Term};
use std::cell::RefCell;
use std::sync::Arc;

/// Measures and domains are made from no more quantities than this.
const MAX_QUANTITIES: usize = 4;

/// What has been found out about each function.
#[derive(Default)]
pub(super) struct Recursions {
    is_recursive: RefCell<Map<Name, bool>>,
    terminations: RefCell<Map<Name, Option<Arc<Termination>>>>,
}

impl Theory<'_> {
    pub fn is_recursive(&self, name: &Name) -> bool {
        let mut known = self.recursions.is_recursive.borrow_mut();
        *known.entry(name.clone()).or_insert_with(|| self.definitions.is_recursive(name))
    }

    /// That a call equals its function's body, under a condition if the function is recursive.
    pub fn unfolding(&self, call: &Term) -> Option<Proof> {
        let termination = match call.spine().0.op() {
            Op::Defined(name) if self.is_recursive(name) => Some(self.termination(name)?),
            Op::Defined(_) | Op::Lambda(_) => None,
            _ => return None,
        };
        Axiom::Unfolding(call.clone(), termination).proof(self.definitions)
    }

    /// The widest of the usual domains on which one of the usual measures falls.
    pub fn termination(&self, function: &Name) -> Option<Arc<Termination>> {
        let terminations = &self.recursions.terminations;
        if let Some(known) = terminations.borrow().get(function) {
            return known.clone();
        }
        // While it is sought, the function is not unfolded.
        terminations.borrow_mut().insert(function.clone(), None);
        let found = find_termination(self, function).map(Arc::new);
        terminations.borrow_mut().insert(function.clone(), found.clone());
        found
    }
}

fn find_termination(theory: &Theory, function: &Name) -> Option<Termination> {
    let value = &theory.definitions.functions.get(function)?.value;
    let parameters = value.fresh_dummies(|_| false);
    let attempt = |domain: &Term, measure: Measure| {
        let guess = Termination {
            function: function.clone(),
            parameters: parameters.clone(),
            domain: domain.clone(),
            measure,
            proof: Proof::known(&Term::bool(true)),
        };
        match decide(theory, &[], &guess.obligation(theory.definitions)?, Effort::CONDITION) {
            Decision::Proved(proof) => Some(Termination { proof, ..guess }),
            _ => None,
        }
    };
    for measure in structural_measures(theory.definitions, function) {
        if let Some(found) = attempt(&Term::bool(true), measure) {
            return Some(found);
        }
    }
    let quantities = quantities(&tested_first(value, &parameters));
    let measures = integer_measures(&quantities);
    for domain in domains(&quantities) {
        for measure in &measures {
            if let Some(found) = attempt(&domain, Measure::Integer(measure.clone())) {
                return Some(found);
            }
        }
    }
    None
}

/// In `loop a n = if n = 0 then a else loop (a + n) (n - 1)` it is the tested `n` that falls.
fn tested_first(value: &Term, parameters: &[Term]) -> Vec<Term> {
    let mut tested = Set::default();
    if let Some(body) = value.args().first() {
        body.instantiate(parameters).walk(&mut |part| {
            if *part.op() == Op::Ite {
                tested.extend(part.arg(0).variables());
            }
            true
        });
    }
    let mut ordered = parameters.to_vec();
    ordered.sort_by_key(|parameter| !tested.contains(parameter));
    ordered
}

/// Each function's n-th parameter of a datatype, for each n, and then all of them in order.
fn structural_measures(definitions: &Definitions, function: &Name) -> Vec<Measure> {
    let places = |name: &Name| -> Vec<usize> {
        let Some(definition) = definitions.functions.get(name) else { return Vec::new() };
        let dummies = definition.value.op().dummies();
        (0..dummies.len())
            .filter(|at| matches!(dummies[*at].sort, Sort::Named(..) | Sort::Tuple(_)))
            .collect()
    };
    let group = definitions.reachable(&definitions.functions[function].value);
    let count = places(function).len();
    let mut measures = Vec::new();
    for n in 0..count {
        let nth_or_last =
            |name: &Name| Some((name.clone(), places(name).into_iter().take(n + 1).next_back()?));
        measures.push(Measure::Structural(group.iter().filter_map(nth_or_last).collect()));
    }
    if count > 1 {
        let all = group.iter().flat_map(|name| places(name).into_iter().map(|place| (name.clone(), place)));
        measures.push(Measure::Structural(all.collect()));
    }
    measures
}

/// The integers among the parameters and their components, and the sizes of the collections.
fn quantities(parameters: &[Term]) -> Vec<Term> {
    let mut found = Vec::new();
    for parameter in parameters {
        match parameter.sort() {
            Sort::Int => found.push(parameter.clone()),
            Sort::Collection(..) => found.push(Term::new(Op::Size, [parameter.clone()])),
            Sort::Tuple(parts) => {
                let components =
                    (0..parts.len() as u32).map(|n| Term::new(Op::Project(n), [parameter.clone()]));
                found.extend(quantities(&Vec::from_iter(components)));
            }
            _ => {}
        }
    }
    found.truncate(MAX_QUANTITIES);
    found
}

fn ordered_pairs(terms: &[Term]) -> impl Iterator<Item = (&Term, &Term)> {
    terms.iter().flat_map(move |a| terms.iter().filter(move |b| a != *b).map(move |b| (a, b)))
}

fn integer_measures(quantities: &[Term]) -> Vec<Term> {
    let mut measures = quantities.to_vec();
    measures.extend(ordered_pairs(quantities).map(|(a, b)| a.minus(b)));
    measures.extend(ordered_pairs(quantities).filter(|(a, b)| a < b).map(|(a, b)| a.plus(b)));
    measures.extend(quantities.iter().map(|a| Term::new(Op::Abs, [a.clone()])));
    measures
}

fn domains(quantities: &[Term]) -> Vec<Term> {
    let mut domains = vec![Term::bool(true)];
    for least in [0, 1].map(Term::int) {
        domains.extend(quantities.iter().map(|a| least.at_most(a)));
        if quantities.len() > 1 {
            domains.push(Term::and(quantities.iter().map(|a| least.at_most(a))));
        }
    }
    domains.extend(ordered_pairs(quantities).map(|(a, b)| a.at_most(b)));
    domains
        .extend(ordered_pairs(quantities).map(|(a, b)| Term::and([Term::int(0).at_most(a), a.at_most(b)])));
    domains
}
