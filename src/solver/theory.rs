//! The laws and definitions that one problem is worked under, and its time limit.

use super::{Decision, Effort, Statistics, decide};
use crate::laws::Laws;
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::eval::{Assignment, Failure, Fuel, evaluate};
use crate::trusted::kernel::{Axiom, Measure, Proof, Termination};
use crate::trusted::law::Instance;
use crate::trusted::term::{Definitions, Map, Name, Op, Set, Sort, Term};
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::Instant;

/// The work charged for a call that has no value, which has most likely run out of steps.
const FAILED_EVALUATION: usize = 200_000;
/// The kernel gives up on a longer range.
const LONGEST_VISIT: u32 = 500_000;
const BRIEF_EVALUATION: u64 = 100_000;

pub(crate) struct Theory<'a> {
    pub laws: &'a Laws,
    pub definitions: &'a Definitions,
    /// When searches give up, which leaves time to check and present what they found.
    pub deadline: Instant,
    /// When all work is cut off.
    pub cutoff: Instant,
    /// The work of all searches so far. Budgets count this, so that results do not depend on the clock.
    pub work: Cell<usize>,
    pub statistics: Statistics,
    /// Whether a result may have `^`, `#`, `even` or `odd` though its input has none.
    pub writes_freely: Cell<bool>,
    terminations: RefCell<Map<Name, Option<Arc<Termination>>>>,
    recursive: RefCell<Map<Name, bool>>,
    evaluations: RefCell<Map<Term, Option<Proof>>>,
}

impl<'a> Theory<'a> {
    pub fn new(laws: &'a Laws, definitions: &'a Definitions, cutoff: Instant) -> Theory<'a> {
        let deadline = cutoff - cutoff.saturating_duration_since(Instant::now()) / 8;
        let (work, statistics, writes_freely, terminations, recursive, evaluations) = Default::default();
        Theory {
            laws,
            definitions,
            deadline,
            cutoff,
            work,
            statistics,
            writes_freely,
            terminations,
            recursive,
            evaluations,
        }
    }

    pub fn is_late(&self) -> bool {
        Instant::now() > self.deadline
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    /// That a built-in law's condition implies its statement, at these values.
    pub fn lemma(&self, name: &str, label: &str, values: &[(&str, &Term)]) -> Option<Proof> {
        self.instance_lemma(self.laws.instance(name, label, values)?)
    }

    pub fn instance_lemma(&self, instance: Instance) -> Option<Proof> {
        Axiom::Law(instance).proof(self.definitions)
    }

    pub fn is_recursive(&self, name: &Name) -> bool {
        *self
            .recursive
            .borrow_mut()
            .entry(name.clone())
            .or_insert_with(|| self.definitions.is_recursive(name))
    }

    /// That a term with no free variable equals its value.
    pub fn evaluation(&self, term: &Term) -> Option<Proof> {
        let evaluated = || {
            if term.has_fold() && term.any(&mut is_too_long_to_visit) || self.may_never_end(term) {
                return None;
            }
            let proof = Axiom::Evaluation(term.clone()).proof(self.definitions);
            self.spend(if proof.is_none() && term.has_call() { FAILED_EVALUATION } else { 1 });
            proof
        };
        let known = self.evaluations.borrow().get(term).cloned();
        known.unwrap_or_else(|| {
            let proof = evaluated();
            self.evaluations.borrow_mut().insert(term.clone(), proof.clone());
            proof
        })
    }

    /// Whether the term takes long to evaluate, and calls a function where it is not known to end.
    fn may_never_end(&self, term: &Term) -> bool {
        let briefly =
            || evaluate(term, self.definitions, &Assignment::default(), Fuel::steps(BRIEF_EVALUATION));
        let is_suspect = |name: &Name| self.is_recursive(name) && self.termination(name).is_none();
        let mut is_outside = |call: &Term| {
            let (head, arguments) = call.spine();
            let Op::Defined(name) = head.op() else { return false };
            let domain =
                self.is_recursive(name).then(|| self.termination(name)?.domain_at(&arguments)).flatten();
            domain.is_some_and(|domain| normalise(&domain).as_bool() == Some(false))
        };
        term.has_call()
            && matches!(briefly(), Err(Failure::Limit(_)))
            && (self.definitions.reachable(term).iter().any(is_suspect) || term.any(&mut is_outside))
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
        if let Some(known) = self.terminations.borrow().get(function) {
            return known.clone();
        }
        // While it is sought, the function is not unfolded.
        self.terminations.borrow_mut().insert(function.clone(), None);
        let parameters = self.definitions.functions.get(function)?.value.fresh_dummies(|_| false);
        let attempt = |(domain, measure)| {
            let (function, parameters, proof) =
                (function.clone(), parameters.clone(), Proof::known(&Term::bool(true)));
            let guess = Termination { function, parameters, domain, measure, proof };
            match decide(self, &[], &guess.obligation(self.definitions)?, Effort::CONDITION) {
                Decision::Proved(proof) => Some(Arc::new(Termination { proof, ..guess })),
                _ => None,
            }
        };
        let structural =
            self.structural_measures(function).into_iter().map(|measure| (Term::bool(true), measure));
        let (body, mut tested) = (self.definitions.functions[function].value.args().first(), Set::default());
        body.iter().for_each(|body| {
            body.instantiate(&parameters).walk(&mut |part| {
                tested.extend((*part.op() == Op::Ite).then(|| part.arg(0).variables()).into_iter().flatten());
                true
            })
        });
        let mut likeliest = parameters.clone();
        likeliest.sort_by_key(|own| !tested.contains(own));
        let measures = integer_measures(&likeliest);
        let with_measures = |domain: Term| {
            measures.iter().map(move |measure| (domain.clone(), Measure::Integer(measure.clone())))
        };
        let found =
            structural.chain(domains(&likeliest).into_iter().flat_map(with_measures)).find_map(attempt);
        self.terminations.borrow_mut().insert(function.clone(), found.clone());
        found
    }

    /// Each function's n-th parameter of a datatype, for each n, and then all of them in order.
    fn structural_measures(&self, function: &Name) -> Vec<Measure> {
        let places = |name: &Name| -> Vec<usize> {
            let dummies =
                self.definitions.functions.get(name).map_or(&[][..], |found| found.value.op().dummies());
            (0..dummies.len())
                .filter(|at| matches!(dummies[*at].sort, Sort::Named(..) | Sort::Tuple(_)))
                .collect()
        };
        let group = self.definitions.reachable(&self.definitions.functions[function].value);
        let nth = |n: usize| {
            let choice = |name: &Name| {
                places(name).into_iter().take(n + 1).next_back().map(|place| (name.clone(), place))
            };
            Measure::Structural(group.iter().filter_map(choice).collect())
        };
        let all = group.iter().flat_map(|name| places(name).into_iter().map(|place| (name.clone(), place)));
        let count = places(function).len();
        (0..count).map(nth).chain((count > 1).then(|| Measure::Structural(all.collect()))).collect()
    }
}

/// `∀` and `∃` may be settled early, but other quantifiers visit their whole range.
fn is_too_long_to_visit(part: &Term) -> bool {
    *part.sort() != Sort::Bool
        && part.is_closed()
        && Interval::of(part)
            .and_then(Interval::literal_length)
            .is_some_and(|length| length > LONGEST_VISIT.into())
}

/// The integers among the parameters and their components, and the sizes of the collections.
fn quantities(parameters: &[Term]) -> Vec<Term> {
    let of = |parameter: &Term| match parameter.sort() {
        Sort::Int => vec![parameter.clone()],
        Sort::Collection(..) => vec![Term::new(Op::Size, [parameter.clone()])],
        Sort::Tuple(parts) => quantities(
            &(0..parts.len() as u32)
                .map(|n| Term::new(Op::Project(n), [parameter.clone()]))
                .collect::<Vec<_>>(),
        ),
        _ => Vec::new(),
    };
    parameters.iter().flat_map(of).take(4).collect()
}

fn ordered_pairs(terms: &[Term]) -> impl Iterator<Item = (&Term, &Term)> {
    terms.iter().flat_map(move |a| terms.iter().filter(move |b| a != *b).map(move |b| (a, b)))
}

fn integer_measures(parameters: &[Term]) -> Vec<Term> {
    let own = quantities(parameters);
    let mut measures = own.clone();
    measures.extend(ordered_pairs(&own).map(|(a, b)| a.minus(b)));
    measures.extend(ordered_pairs(&own).filter(|(a, b)| a < b).map(|(a, b)| a.plus(b)));
    measures.extend(own.iter().map(|a| Term::new(Op::Abs, [a.clone()])));
    measures
}

fn domains(parameters: &[Term]) -> Vec<Term> {
    let (own, mut domains) = (quantities(parameters), vec![Term::bool(true)]);
    for least in [0, 1].map(Term::int) {
        domains.extend(own.iter().map(|a| least.at_most(a)));
        domains.extend((own.len() > 1).then(|| Term::and(own.iter().map(|a| least.at_most(a)))));
    }
    domains.extend(ordered_pairs(&own).map(|(a, b)| a.at_most(b)));
    domains.extend(ordered_pairs(&own).map(|(a, b)| Term::and([Term::int(0).at_most(a), a.at_most(b)])));
    domains
}
