//! The search for a proof: take the goal apart, calculate, decide, and only then try induction or cases.

use super::counterexample::{Counterexample, Refuter};
use super::rewriting::{Calculated, Reach, calculate, eliminate_variable};
use crate::engine::{Scope, Strategy, solutions};
use crate::solver::{Decision, Effort, Theory, decide_with, is_abstract};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Equation, Inference, Premise, Proof, Why};
use crate::trusted::term::{Map, Monoid, Op, Set, Sort, Term};
use std::cell::{Cell, OnceCell, RefCell};

/// The work that one claim may take in all.
const MAX_WORK: usize = 12_000_000;

const TRIALS: usize = 200;

type Goal = (Vec<Term>, Term);

pub(super) struct Prover<'a> {
    pub theory: &'a Theory<'a>,
    start: usize,
    refuter: &'a Refuter<'a>,
    /// What a look for a counterexample found, once a first calculation had failed.
    pub counterexample: OnceCell<Option<Counterexample>>,
    /// The depth with which the search for the whole claim began.
    pub depth: Cell<usize>,
    /// What the solver took for counterexamples. They may be none.
    pub models: RefCell<Vec<Vec<(Term, Term)>>>,
    /// How many cases on the tests inside definitions are open.
    pub open_tests: Cell<usize>,
    /// The first goal that calculation left open, with its facts.
    pub stuck: RefCell<Option<Goal>>,
    /// The outcome of calculation and decision for each goal, so that a deeper search need not repeat them.
    tried: RefCell<Map<Goal, Option<Proof>>>,
    /// The outcome for each lemma that was guessed, at each depth.
    pub conjectures: RefCell<Map<(Term, usize), Option<Proof>>>,
}

pub(super) fn extended(facts: &[Term], more: &Term) -> Vec<Term> {
    Set::<Term>::from_iter(facts.iter().cloned().chain(normalise(more).conjuncts())).into_iter().collect()
}

impl<'a> Prover<'a> {
    pub fn new(theory: &'a Theory<'a>, refuter: &'a Refuter<'a>) -> Prover<'a> {
        let (counterexample, depth, open_tests, models, stuck, tried, conjectures) = Default::default();
        Prover {
            theory,
            start: theory.work.get(),
            refuter,
            counterexample,
            depth,
            open_tests,
            models,
            stuck,
            tried,
            conjectures,
        }
    }

    pub fn is_spent(&self) -> bool {
        let is_refuted = self.counterexample.get().is_some_and(Option::is_some);
        is_refuted || self.theory.work.get() - self.start > MAX_WORK || self.theory.is_late()
    }

    /// `facts` are normal, and no conjunctions. `depth` bounds the nesting of inductions and case splits.
    pub fn prove(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        if normalise(claim).conjuncts().iter().all(|conjunct| facts.contains(conjunct)) {
            return Some(Proof::known(claim));
        }
        let by = |inference| Some(Proof::new(claim, inference));
        match (claim.op(), claim.args()) {
            _ if self.is_spent() => None,
            (Op::Implies, [denial, rest]) if *denial.op() == Op::Not && rest.as_bool() == Some(false) => {
                self.decide(&[], &[self.prove(facts, denial.arg(0), depth)?], claim, Effort::GLANCE)
            }
            (Op::Implies, [assumed, rest]) => {
                by(Inference::Assume(assumed.clone(), self.prove(&extended(facts, assumed), rest, depth)?))
            }
            (Op::And, parts) => by(Inference::Conjuncts(
                parts.iter().map(|part| self.prove(facts, part, depth)).collect::<Option<_>>()?,
            )),
            _ => match eliminate_variable(self.theory, facts, claim) {
                Some(elimination) => Some(elimination.before(self.prove(
                    &elimination.facts,
                    &elimination.equation.to,
                    depth,
                )?)),
                None => (self.by_common_side(facts, claim, depth))
                    .or_else(|| self.directly(facts, claim))
                    .or_else(|| self.in_parts(facts, claim, depth)),
            },
        }
    }

    pub fn decide(&self, facts: &[Term], lemmas: &[Proof], claim: &Term, effort: Effort) -> Option<Proof> {
        match decide_with(self.theory, facts, lemmas, claim, effort) {
            Decision::Proved(proof) => return Some(self.with_fewer_lemmas(facts, proof)),
            Decision::Model(model) if self.models.borrow().len() < 8 => self.models.borrow_mut().push(model),
            _ => {}
        }
        None
    }

    /// The solver may lean on a lemma that it could do without, and each is a line for the reader.
    fn with_fewer_lemmas(&self, facts: &[Term], proof: Proof) -> Proof {
        let Inference::Refutation(refutation) = &*proof.by else { return proof };
        let lemma = |own: &Premise| if let Premise::Lemma(lemma) = own { Some(lemma.clone()) } else { None };
        let mut lemmas = Vec::from_iter(refutation.premises.iter().filter_map(lemma));
        let has_witness = refutation.premises.iter().any(|own| matches!(own, Premise::Witness(..)));
        let is_worth_it = !has_witness && (2..=8).contains(&lemmas.len());
        let mut best = proof.clone();
        for place in (0..lemmas.len()).rev().filter(|_| is_worth_it) {
            let fewer = [&lemmas[..place], &lemmas[place + 1..]].concat();
            let is_general =
                matches!(*lemmas[place].by, Inference::Axiom(Axiom::Law(_) | Axiom::Unfolding(..)));
            if is_general
                && let Decision::Proved(shorter) =
                    decide_with(self.theory, facts, &fewer, &proof.claim, Effort::GLANCE)
            {
                (best, lemmas) = (shorter, fewer);
            }
        }
        best
    }

    /// Where the claim and a fact equate two things with one term, as in a tail invariant, that term can go.
    fn by_common_side(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let sides =
            Some(claim.args()).filter(|_| *claim.op() == Op::Eq && (claim.has_fold() || claim.has_call()))?;
        let is_common = |(atom, value): &(Term, Term)| {
            (atom.has_fold() || atom.has_call())
                && (value.has_fold() || value.has_call())
                && sides.iter().filter(|side| normalise(side) == *atom).count() == 1
        };
        let mut equations = facts.iter().filter(|fact| *fact.op() == Op::Eq);
        let (fact, (atom, value)) =
            equations.find_map(|fact| Some((fact, solutions(fact).into_iter().find(is_common)?)))?;
        let side = sides.iter().position(|side| normalise(side) == atom)?;
        let by_fact = Equation::new(&atom, &value, Why::Fact(Proof::known(fact)));
        let step = Equation::within(claim, side, Vec::new(), Equation::chain(&sides[side], [by_fact]));
        let others = Vec::from_iter(facts.iter().filter(|other| *other != fact).cloned());
        let rest = self.prove_aside(&others, &step.to, depth)?;
        Some(Proof::after(step, rest))
    }

    /// For a goal that has lost a fact: what is left of it is no fair account of what is left of the claim.
    fn prove_aside(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let stuck = self.stuck.borrow().clone();
        let proof = self.prove(facts, claim, depth);
        self.stuck.replace(stuck);
        proof
    }

    /// Without the facts about all or some elements, which crowd the solver and stand in the way of induction.
    fn with_fewer_facts(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let is_logical = |term: &Term| term.monoid().is_some() && *term.sort() == Sort::Bool;
        let kept = Vec::from_iter(facts.iter().filter(|fact| !is_logical(fact)).cloned());
        let is_worth_it =
            kept.len() < facts.len() && claim.op().is_comparison() && claim.args().iter().all(Term::has_fold);
        (is_worth_it && kept.iter().any(Term::has_fold)).then(|| self.prove(&kept, claim, depth)).flatten()
    }

    /// A variable that names an extremum ties an induction down, but cannot be eliminated, for its sort is narrower.
    fn without_named_extremum(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let naming = |fact: &Term| {
            let is_name = |(name, value): &(Term, Term)| {
                name.as_var().is_some()
                    && *value.sort() == Sort::Extended
                    && !value.mentions(name)
                    && claim.mentions(name)
                    && may_be_infinite(name, claim)
            };
            (*fact.op() == Op::Eq).then(|| solutions(fact).into_iter().find(is_name)).flatten()
        };
        let (name, value) = facts.iter().find_map(naming)?;
        let others = Vec::from_iter(facts.iter().filter(|fact| !fact.mentions(&name)).cloned());
        let lemma = self.prove_aside(&others, &claim.substitute(&[(name, value)]), depth)?;
        self.decide(facts, &[lemma], claim, Effort::GOAL)
    }

    fn directly(&self, facts: &[Term], claim: &Term) -> Option<Proof> {
        let goal = (facts.to_vec(), claim.clone());
        if let Some(known) = self.tried.borrow().get(&goal) {
            return known.clone();
        }
        let proof = self.by_calculation(facts, claim);
        self.tried.borrow_mut().insert(goal, proof.clone());
        proof
    }

    /// A calculation reads better than the solver's lemmas, so all calculations are tried before any long search.
    fn by_calculation(&self, facts: &[Term], claim: &Term) -> Option<Proof> {
        let needs_laws =
            |term: &Term| term.has_fold() || term.has_call() || term.any(&mut is_beyond_the_solver);
        let plain = || self.decide(facts, &[], claim, Effort::GOAL);
        if !facts.iter().chain([claim]).any(needs_laws) {
            return plain().or_else(|| self.note_stuck(facts, claim));
        }
        if let Some(proof) =
            (!needs_laws(claim)).then(|| self.decide(facts, &[], claim, Effort::GLANCE)).flatten()
        {
            return Some(proof);
        }
        let finish = |own: &Calculated, effort| {
            let rest = self.decide(&own.facts, &own.lemmas, &own.residual, effort)?;
            Some(own.before(rest))
        };
        let is_arithmetical = |term: &Term| {
            term.has_call()
                || term.any(&mut |part| {
                    part.monoid().is_some() && *part.sort() != Sort::Bool || *part.op() == Op::Pow
                })
        };
        let is_logical = !claim.has_fold()
            && facts.iter().any(Term::has_fold)
            && !facts.iter().chain([claim]).any(is_arithmetical);
        let mut tried: Vec<Calculated> = Vec::new();
        for reach in [Reach::Gentle, Reach::Normal, Reach::Aligned] {
            if reach == Reach::Aligned && !tried.iter().any(|own| own.is_mixed) {
                break;
            }
            let own = calculate(self.theory, facts, claim, reach);
            let is_same = |other: &Calculated| {
                normalise(&other.residual) == normalise(&own.residual) && other.claims() == own.claims()
            };
            if !tried.iter().any(is_same) {
                if let Some(proof) = finish(&own, Effort::GLANCE) {
                    return Some(proof);
                }
                tried.push(own);
            }
            if reach == Reach::Gentle {
                self.counterexample.get_or_init(|| self.refuter.at_random(TRIALS)).is_none().then_some(())?;
                // The normal form has little to add to `∀` and `∃`, which the solver takes as they are.
                let proof = is_logical
                    .then(|| self.by_algebra(facts, claim, 3).or_else(|| finish(&tried[0], Effort::GOAL)));
                if let Some(Some(proof)) = proof {
                    return Some(proof);
                }
            }
        }
        ((!is_logical).then(|| self.by_algebra(facts, claim, 3)).flatten())
            .or_else(|| tried.iter().skip(usize::from(is_logical)).find_map(|own| finish(own, Effort::GOAL)))
            .or_else(|| self.note_stuck(facts, &tried[0].residual))
    }

    /// An equation between two applications or values, by saturation with the equations among the facts.
    fn by_algebra(&self, facts: &[Term], claim: &Term, rounds: usize) -> Option<Proof> {
        let (Op::Eq, [left, right]) = (claim.op(), claim.args()) else { return None };
        let is_opaque =
            |side: &Term| !side.has_fold() && (side.args().is_empty() || *side.op() == Op::Select);
        (!left.sort().is_integral() || is_opaque(left) && is_opaque(right)).then_some(())?;
        let scope = Scope::new(self.theory, facts, Strategy::default());
        let equation = scope.by_saturation(&normalise(left), &normalise(right), rounds)?;
        Some(Proof::of_equation(&Equation::chain(left, [equation, Equation::reflexive(right)])))
    }

    fn note_stuck(&self, facts: &[Term], claim: &Term) -> Option<Proof> {
        self.stuck.borrow_mut().get_or_insert_with(|| (facts.to_vec(), claim.clone()));
        None
    }

    /// Proves a `∀` for fresh variables.
    pub fn for_any(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let variables = Scope::new(self.theory, facts, Strategy::default()).dummies_of(claim);
        let [range, term] = [0, 1].map(|index| claim.arg(index).instantiate(&variables));
        Some(Proof::new(
            claim,
            Inference::Generalise(variables, self.prove(facts, &range.implies(&term), depth)?),
        ))
    }

    fn in_parts(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let has_structure = claim.has_fold() || claim.has_call();
        let taken_apart = match (claim.op(), claim.args()) {
            (Op::Fold(Monoid::All, _), _) => self.for_any(facts, claim, depth),
            (Op::Eq, [p, q]) if *p.sort() == Sort::Bool && has_structure && depth > 0 => {
                let both = self.prove(facts, &Term::and([p.implies(q), q.implies(p)]), depth);
                both.and_then(|both| self.decide(&[], &[both], claim, Effort::GLANCE))
            }
            _ => self
                .by_extensionality(facts, claim, depth)
                .or_else(|| self.by_blocking_test(facts, claim, depth)),
        };
        if depth == 0 || taken_apart.is_some() {
            return taken_apart;
        }
        // With axioms about functions and none of those defined, the solver is all there is to try.
        let is_axiomatic = facts.iter().any(is_abstract) && self.recursive_calls(claim).is_empty();
        let last_resort = || {
            let own = calculate(self.theory, facts, claim, Reach::Gentle);
            Some(own.before(self.decide(&own.facts, &own.lemmas, &own.residual, Effort::LAST_RESORT)?))
        };
        (self.by_algebra(facts, claim, 6 * depth))
            .or_else(|| self.by_residues(facts, claim, depth))
            .or_else(|| self.with_fewer_facts(facts, claim, depth - 1))
            .or_else(|| self.without_named_extremum(facts, claim, depth))
            .or_else(|| self.by_any_accumulator(facts, claim, depth - 1))
            .or_else(|| self.by_generalisation(facts, claim, depth - 1))
            .or_else(|| self.by_forgetting_a_call(facts, claim, depth - 1))
            .or_else(|| self.by_induction(facts, claim, depth - 1))
            .or_else(|| self.with_a_witness(facts, claim, depth))
            .or_else(|| self.by_adding_an_element(facts, claim, depth - 1))
            .or_else(|| self.by_cases(facts, claim, depth - 1))
            .or_else(|| {
                (depth == self.depth.get() && depth == 1 + usize::from(!is_axiomatic))
                    .then(last_resort)
                    .flatten()
            })
    }
}

/// Whether the term is well sorted with `∞` in the variable's place.
fn may_be_infinite(variable: &Term, term: &Term) -> bool {
    let allows = term.op().is_comparison()
        || term.op().is_associative_commutative()
        || matches!(term.op(), Op::Sub | Op::Neg | Op::Not | Op::Implies);
    term == variable
        || !term.mentions(variable)
        || allows && term.args().iter().all(|operand| may_be_infinite(variable, operand))
}

/// Operators that the solver knows only through laws.
fn is_beyond_the_solver(term: &Term) -> bool {
    match term.op() {
        Op::Div | Op::Mod | Op::Pow => term.arg(1).as_int().is_none(),
        Op::Gcd | Op::Store | Op::Lambda(_) | Op::Primitive(_) | Op::Over(_) | Op::Size | Op::Member => true,
        _ => term.sort().collection().is_some(),
    }
}
