//! Taking a goal apart, and putting what is left to the methods.

use super::calculating::{Calculated, Reach, calculate};
use super::counterexample::{Counterexample, Refuter};
use super::credits::Credits;
use super::elimination::eliminate_variable;
use super::methods::{METHODS, Method, Stage};
use super::{Stop, Theory};
use crate::engine::{Scope, Strategy};
use crate::solver::{Decision, Effort, decide_with};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Inference, Premise, Proof};
use crate::trusted::term::{Map, Monoid, Op, Set, Term};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// How many values are tried against the whole claim once a first calculation has failed.
const TRIALS: usize = 200;
/// How many of the solver's models are kept in a round.
const MAX_MODELS: usize = 8;
/// A proof with more lemmas than this is not searched for needless ones.
const MAX_LEMMAS_TO_PRUNE: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    /// Normal, and no conjunctions.
    pub facts: &'a [Term],
    pub claim: &'a Term,
    /// How many more inductions and case splits may be nested.
    pub depth: usize,
}

impl<'a> Goal<'a> {
    pub fn deeper(self) -> Goal<'a> {
        Goal { depth: self.depth - 1, ..self }
    }

    /// The facts, and last the claim.
    pub fn terms(self) -> impl Iterator<Item = &'a Term> {
        self.facts.iter().chain([self.claim])
    }

    pub fn formula(self) -> Term {
        Term::and(self.terms().cloned())
    }

    fn key(self) -> Sequent {
        (self.facts.to_vec(), self.claim.clone())
    }
}

/// Facts and a claim.
type Sequent = (Vec<Term>, Term);

pub(super) fn normal_facts(formulas: &[Term]) -> Vec<Term> {
    formulas.iter().flat_map(|formula| normalise(formula).conjuncts()).collect()
}

pub(super) fn extended(facts: &[Term], more: &Term) -> Vec<Term> {
    Vec::from_iter(Set::<Term>::from_iter(facts.iter().cloned().chain(normalise(more).conjuncts())))
}

/// Proves the claim of `rest`, which may use the lemmas as facts. The last lemma is proved first.
pub(super) fn with_lemmas(lemmas: impl IntoIterator<Item = Proof>, rest: Proof) -> Proof {
    lemmas.into_iter().fold(rest, |rest, lemma| Proof::new(&rest.claim.clone(), Inference::Have(lemma, rest)))
}

/// The state of the search for one claim.
pub(super) struct Prover<'a> {
    pub theory: &'a Theory<'a>,
    /// Those of the whole claim, as they were written.
    pub hypotheses: &'a [Term],
    refuter: &'a Refuter<'a>,
    /// What a look for a counterexample found, once a first calculation had failed.
    counterexample: OnceCell<Option<Counterexample>>,
    /// What the solver took for counterexamples. They may be none.
    models: RefCell<Vec<Vec<(Term, Term)>>>,
    /// The depth with which this round began.
    pub round: Cell<usize>,
    /// Whether some method had to be left untried in this round for lack of depth.
    is_too_shallow: Cell<bool>,
    /// How many cases on the tests inside definitions are open.
    pub open_tests: Cell<usize>,
    /// The first goal that calculation left open.
    pub first_open_goal: RefCell<Option<Sequent>>,
    pub simplest_open_goal: OnceCell<Sequent>,
    /// The outcome of the direct methods for each goal, so that a deeper search need not repeat them.
    direct: RefCell<Map<Sequent, Option<Proof>>>,
    calculations: RefCell<Map<(Sequent, Reach), Rc<Calculated>>>,
    /// The outcome for each lemma that was guessed, at each depth.
    pub conjectures: RefCell<Map<(Term, usize), Option<Proof>>>,
    pub credits: RefCell<Credits>,
}

impl<'a> Prover<'a> {
    pub fn new(theory: &'a Theory<'a>, refuter: &'a Refuter<'a>, hypotheses: &'a [Term]) -> Prover<'a> {
        Prover {
            theory,
            hypotheses,
            refuter,
            counterexample: OnceCell::new(),
            models: RefCell::default(),
            round: Cell::new(0),
            is_too_shallow: Cell::new(false),
            open_tests: Cell::new(0),
            first_open_goal: RefCell::default(),
            simplest_open_goal: OnceCell::new(),
            direct: RefCell::default(),
            calculations: RefCell::default(),
            conjectures: RefCell::default(),
            credits: RefCell::default(),
        }
    }

    pub fn start_round(&self, depth: usize) {
        self.round.set(depth);
        self.is_too_shallow.set(false);
    }

    /// Why the last round ended with no answer.
    pub fn stop(&self) -> Stop {
        let budget = &self.theory.budget;
        if self.is_too_shallow.get() {
            budget.note(Stop::Depth);
        }
        budget.take_stop()
    }

    pub fn look_for_counterexample(&self) {
        self.counterexample.get_or_init(|| self.refuter.at_random(TRIALS));
    }

    /// Values that break the whole claim, if the search has come upon any.
    pub fn counterexample(&self) -> Option<Counterexample> {
        if let Some(Some(values)) = self.counterexample.get() {
            return Some(values.clone());
        }
        self.models.take().iter().find_map(|model| self.refuter.with_model(model))
    }

    fn must_stop(&self) -> bool {
        matches!(self.counterexample.get(), Some(Some(_))) || self.theory.budget.is_spent()
    }

    pub fn prove(&self, goal: Goal) -> Option<Proof> {
        let Goal { facts, claim, depth } = goal;
        if normalise(claim).conjuncts().iter().all(|conjunct| facts.contains(conjunct)) {
            return Some(Proof::known(claim));
        }
        if self.must_stop() {
            return None;
        }
        match (claim.op(), claim.args()) {
            (Op::Implies, [denial, rest]) if *denial.op() == Op::Not && rest.as_bool() == Some(false) => {
                let affirmed = self.prove(Goal { claim: denial.arg(0), ..goal })?;
                self.decide(&[], &[affirmed], claim, Effort::GLANCE)
            }
            (Op::Implies, [assumed, rest]) => {
                let rest = self.prove_assuming(assumed, Goal { claim: rest, ..goal })?;
                Some(Proof::new(claim, Inference::Assume(assumed.clone(), rest)))
            }
            (Op::And, parts) => {
                let parts = parts
                    .iter()
                    .map(|part| self.prove(Goal { claim: part, ..goal }))
                    .collect::<Option<_>>()?;
                Some(Proof::new(claim, Inference::Conjuncts(parts)))
            }
            _ => match eliminate_variable(self.theory, facts, claim) {
                Some(elimination) => Some(elimination.before(self.prove(elimination.goal(depth))?)),
                None => self.by_methods(goal),
            },
        }
    }

    pub fn prove_assuming(&self, assumption: &Term, goal: Goal) -> Option<Proof> {
        self.prove(Goal { facts: &extended(goal.facts, assumption), ..goal })
    }

    /// Proves a `∀` for fresh variables.
    pub fn for_any(&self, goal: Goal) -> Option<Proof> {
        let variables = self.scope(goal.facts).dummies_of(goal.claim);
        let [range, term] = [0, 1].map(|index| goal.claim.arg(index).instantiate(&variables));
        let instance = self.prove(Goal { claim: &range.implies(&term), ..goal })?;
        Some(Proof::new(goal.claim, Inference::Generalise(variables, instance)))
    }

    fn by_methods(&self, goal: Goal) -> Option<Proof> {
        if let Some(proof) = self.by_stage(Stage::Rewording, goal).or_else(|| self.directly(goal)) {
            return Some(proof);
        }
        let in_parts = match goal.claim.monoid() {
            Some(Monoid::All) => self.for_any(goal),
            _ => self.by_stage(Stage::Parts, goal),
        };
        if in_parts.is_some() {
            return in_parts;
        }
        if goal.depth > 0 {
            return self.by_stage(Stage::Nested, goal);
        }
        if !self.is_too_shallow.get() {
            self.is_too_shallow
                .set(self.methods(Stage::Nested).any(|(_, method)| (method.applies)(self, goal)));
        }
        None
    }

    fn directly(&self, goal: Goal) -> Option<Proof> {
        let key = goal.key();
        if let Some(known) = self.direct.borrow().get(&key) {
            return known.clone();
        }
        let proof = self.by_stage(Stage::Direct, goal);
        if proof.is_none() && self.first_open_goal.borrow().is_none() {
            let calculated = self.calculations.borrow().get(&(key.clone(), Reach::Gentle)).cloned();
            let open = calculated.map_or(goal.claim.clone(), |calculated| calculated.residual.clone());
            self.first_open_goal.replace(Some((goal.facts.to_vec(), open)));
        }
        // A failure for lack of steps may turn into a success under a larger share.
        if proof.is_some() || !self.must_stop() {
            self.direct.borrow_mut().insert(key, proof.clone());
        }
        proof
    }

    /// The methods of this stage that are switched on, with their places in the table.
    fn methods(&self, stage: Stage) -> impl Iterator<Item = (usize, &'static Method)> {
        let chosen = self.theory.budget.methods;
        METHODS
            .iter()
            .enumerate()
            .filter(move |(place, method)| method.stage == stage && chosen.contains(*place))
    }

    /// The proof of the first method of this stage that finds one.
    pub fn by_stage(&self, stage: Stage, goal: Goal) -> Option<Proof> {
        for (place, method) in self.methods(stage) {
            if !(method.applies)(self, goal) {
                continue;
            }
            let proof = self.theory.budget.with_share(method.share, || (method.run)(self, goal));
            self.theory.statistics.count_method(method.name, proof.is_some());
            if let Some(proof) = proof {
                self.credits.borrow_mut().add(&proof, place);
                return Some(proof);
            }
            if self.must_stop() {
                break;
            }
        }
        None
    }

    pub fn scope(&self, facts: &[Term]) -> Scope<'a> {
        Scope::new(self.theory, facts, Strategy::default())
    }

    /// Several methods start from one calculation, so each is made once.
    pub fn calculated(&self, goal: Goal, reach: Reach) -> Rc<Calculated> {
        let key = (goal.key(), reach);
        if let Some(known) = self.calculations.borrow().get(&key) {
            return known.clone();
        }
        let calculated = Rc::new(calculate(self.theory, goal.facts, goal.claim, reach));
        self.calculations.borrow_mut().insert(key, calculated.clone());
        calculated
    }

    /// By the solver, from facts and from lemmas that are proved already.
    pub fn decide(&self, facts: &[Term], lemmas: &[Proof], claim: &Term, effort: Effort) -> Option<Proof> {
        match decide_with(self.theory, facts, lemmas, claim, effort) {
            Decision::Proved(proof) => return Some(self.with_fewer_lemmas(facts, proof)),
            Decision::Model(model) if self.models.borrow().len() < MAX_MODELS => {
                self.models.borrow_mut().push(model)
            }
            _ => {}
        }
        None
    }

    /// The solver may lean on a lemma that it could do without, and each is a line for the reader.
    fn with_fewer_lemmas(&self, facts: &[Term], proof: Proof) -> Proof {
        let Inference::Refutation(refutation) = &*proof.by else { return proof };
        let mut lemmas = Vec::new();
        for premise in &refutation.premises {
            match premise {
                Premise::Lemma(lemma) => lemmas.push(lemma.clone()),
                Premise::Witness(..) => return proof,
                _ => {}
            }
        }
        if !(2..=MAX_LEMMAS_TO_PRUNE).contains(&lemmas.len()) {
            return proof;
        }
        let mut best = proof.clone();
        for place in (0..lemmas.len()).rev() {
            if !matches!(*lemmas[place].by, Inference::Axiom(Axiom::Law(_) | Axiom::Unfolding(..))) {
                continue;
            }
            let fewer = [&lemmas[..place], &lemmas[place + 1..]].concat();
            if let Decision::Proved(shorter) =
                decide_with(self.theory, facts, &fewer, &proof.claim, Effort::GLANCE)
            {
                (best, lemmas) = (shorter, fewer);
            }
        }
        best
    }
}
