//! A place in a formula: the facts that hold there, and what has been worked out under them.

use super::landmarks::Landmarks;
use super::samples::{Points, Samples, is_exact};
use super::universal::Universal;
use crate::laws::{Match, Role, Rule, Sampler};
use crate::solver::{Decision, Effort, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::eval::{Fuel, Value, evaluate};
use crate::trusted::kernel::{Axiom, Equation, Inference, Proof, Why};
use crate::trusted::law::Instance;
use crate::trusted::term::{Map, Monoid, Op, Set, Sort, Term};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const TRIAL_STEPS: u64 = 2_000;
const TRIAL_SEED: u64 = 3;
const WORK_OF_A_MATCH: usize = 10;
/// The trials go round so many sizes of values, from the least.
const TRIAL_SIZES: i64 = 4;
const LEAST_TRIAL_SIZE: i64 = 2;

/// Which rewrites [`Scope::reduce`] makes, beyond those that are plainly for the better.
#[derive(Default)]
pub(crate) struct Strategy {
    /// Whether to go on to the normal form of quantifiers and powers, which may be larger.
    pub normalises: bool,
    /// Whether to take those steps toward it that make no quantifier larger, such as taking out a factor.
    pub shrinks_quantifiers: bool,
    /// Whether to leave alone what equations under a `∀` among the facts could rewrite.
    pub ignores_universals: bool,
    /// Ranges are split toward these.
    pub landmarks: Landmarks,
}

/// What the scopes of one problem share.
pub(super) struct Shared {
    pub strategy: Strategy,
    pub samples: Rc<Samples>,
    /// How many more rewrites may be made. A user's laws may go round in circles.
    pub fuel: Cell<usize>,
    /// How many searches for side conditions are open.
    depth: Cell<usize>,
    /// The equations in each `∀` among the facts.
    pub universals: RefCell<Map<Term, Rc<[Universal]>>>,
}

pub(crate) struct Scope<'a> {
    pub theory: &'a Theory<'a>,
    /// Normal, and no conjunctions.
    pub facts: Vec<Term>,
    pub(super) shared: Rc<Shared>,
    /// The sample points at which the facts hold.
    pub(super) points: Points,
    answers: RefCell<Map<(Term, Effort), Option<Proof>>>,
    pub(super) reduced: RefCell<Map<Term, Equation>>,
    inner: RefCell<Map<Vec<Term>, Rc<Scope<'a>>>>,
}

/// How deeply the proof of a side condition may call for those of others.
const MAX_CONDITION_DEPTH: usize = 2;
/// How many sets of small values are tried on a side condition before the solver is asked.
const TRIALS: i64 = 64;
const MAX_REWRITES: usize = 20_000;

impl<'a> Scope<'a> {
    pub fn new(theory: &'a Theory<'a>, facts: &[Term], strategy: Strategy) -> Scope<'a> {
        Scope::sharing(theory, strategy, Rc::default()).with_facts(facts)
    }

    fn sharing(theory: &'a Theory<'a>, strategy: Strategy, samples: Rc<Samples>) -> Scope<'a> {
        let shared = Rc::new(Shared {
            strategy,
            samples,
            fuel: Cell::new(theory.budget.scaled(MAX_REWRITES)),
            depth: Cell::new(0),
            universals: RefCell::default(),
        });
        Scope::at(theory, Vec::new(), shared, Points::MAX)
    }

    fn at(theory: &'a Theory<'a>, facts: Vec<Term>, shared: Rc<Shared>, points: Points) -> Scope<'a> {
        Scope {
            theory,
            facts,
            shared,
            points,
            answers: RefCell::default(),
            reduced: RefCell::default(),
            inner: RefCell::default(),
        }
    }

    /// The same facts under another strategy.
    pub fn with_strategy(&self, strategy: Strategy) -> Scope<'a> {
        Scope::sharing(self.theory, strategy, self.shared.samples.clone()).with_facts(&self.facts)
    }

    pub fn with_facts(&self, more: &[Term]) -> Scope<'a> {
        let mut new = Set::from_iter(more.iter().flat_map(|fact| normalise(fact).conjuncts()));
        let points =
            new.iter().fold(self.points, |points, fact| points & self.shared.samples.points(fact, true));
        new.retain(|fact| !self.facts.contains(fact));
        let facts = Vec::from_iter(self.facts.iter().cloned().chain(new));
        Scope::at(self.theory, facts, self.shared.clone(), points)
    }

    /// Like [`Scope::with_facts`], but what is worked out there is kept for the next visit.
    pub(super) fn assuming(&self, more: Vec<Term>) -> Rc<Scope<'a>> {
        let mut inner = self.inner.borrow_mut();
        inner.entry(more).or_insert_with_key(|more| Rc::new(self.with_facts(more))).clone()
    }

    /// Variables to open a binder with.
    pub fn dummies_of(&self, binder: &Term) -> Vec<Term> {
        binder.fresh_dummies(|name| {
            let probe = Term::var(name, Sort::Int);
            self.facts.iter().any(|fact| fact.mentions(&probe))
        })
    }

    /// The facts that share a variable with the claim, directly or through other facts.
    fn related(&self, claim: &Term) -> Vec<Term> {
        let mut others = self.facts.clone();
        let mut related = Vec::new();
        let mut newest = vec![claim.clone()];
        while !newest.is_empty() && !others.is_empty() {
            let variables: Vec<Term> = newest.iter().flat_map(Term::variables).collect();
            newest = others.extract_if(.., |fact| fact.mentions_any(&variables) || fact.has_call()).collect();
            related.extend_from_slice(&newest);
        }
        related
    }

    /// Whether the normal formula is false at a sample point where the facts hold.
    pub(super) fn fails_at_a_sample(&self, formula: &Term) -> bool {
        self.points & self.shared.samples.points(formula, false) != 0
    }

    pub fn prove(&self, claim: &Term, effort: Effort) -> Option<Proof> {
        let normal = normalise(claim);
        if normal.conjuncts().iter().all(|conjunct| self.facts.contains(conjunct)) {
            return Some(Proof::known(claim));
        }
        if normal.as_bool().is_some() {
            return None;
        }
        // Lemmas may rule out a sample point at which some operator stood for an arbitrary function.
        let trusts_samples =
            || effort.rounds == 0 || is_exact(&normal) && self.related(&normal).iter().all(is_exact);
        if self.fails_at_a_sample(&normal) && trusts_samples() {
            return None;
        }
        let known = self.answers.borrow().get(&(normal.clone(), effort)).cloned();
        let proof = known.unwrap_or_else(|| {
            let proof = match decide(self.theory, &self.related(&normal), &normal, effort) {
                Decision::Proved(proof) => Some(proof),
                _ => None,
            };
            self.answers.borrow_mut().insert((normal, effort), proof.clone());
            proof
        });
        proof.map(|proof| Proof { claim: claim.clone(), ..proof })
    }

    /// Proves a side condition: conjunct by conjunct, inside a `∀`, and by rewriting where deciding fails.
    pub fn prove_condition(&self, condition: &Term) -> Option<Proof> {
        let conjuncts = condition.conjuncts();
        if conjuncts.len() > 1 {
            let parts = conjuncts.iter().map(|part| self.prove_condition(part)).collect::<Option<_>>()?;
            return Some(Proof::new(condition, Inference::Conjuncts(parts)));
        }
        if condition.monoid() == Some(&Monoid::All) {
            let variables = self.dummies_of(condition);
            let [range, term] = [0, 1].map(|index| condition.arg(index).instantiate(&variables));
            let inner = self.assuming(vec![range.clone()]).prove_condition(&term)?;
            let implication = Proof::new(&range.implies(&term), Inference::Assume(range, inner));
            return Some(Proof::new(condition, Inference::Generalise(variables, implication)));
        }
        let normal = normalise(condition);
        if is_exact(&normal) && !normal.any(&mut |part| is_product(part) || *part.op() == Op::Select) {
            return self.prove(condition, Effort::GLANCE);
        }
        let may_reduce =
            normal.features() & (Op::Pow.features() | Op::Ite.features() | Op::Mod.features()) != 0;
        if may_reduce
            && let Some(reduced) = self.nested_condition(|| Some(self.reduce(condition)))
            && reduced.to.as_bool() == Some(true)
        {
            return Some(Proof::after(reduced, Proof::known(&Term::bool(true))));
        }
        if seems_false(self, &normal) {
            return None;
        }
        self.prove(condition, Effort::CONDITION)
    }

    /// The term of a proved `∀` at values that can be proved to lie in its range.
    pub fn specialised(&self, universal: Proof, values: &[Term]) -> Option<Proof> {
        let axiom =
            Axiom::Instance(universal.claim.clone(), values.to_vec()).proof(self.theory.definitions)?;
        let [range, term] = [0, 1].map(|index| universal.claim.arg(index).instantiate(values));
        let both = Term::and([universal.claim.clone(), range.clone()]);
        let premises =
            Proof::new(&both, Inference::Conjuncts(vec![universal, self.prove_condition(&range)?]));
        Some(Proof::new(&term, Inference::Detachment(axiom, premises)))
    }

    /// Runs the search for a side condition, unless too many are open already.
    pub(super) fn nested_condition<T>(&self, search: impl FnOnce() -> Option<T>) -> Option<T> {
        let depth = self.shared.depth.get();
        if depth >= MAX_CONDITION_DEPTH {
            return None;
        }
        self.shared.depth.set(depth + 1);
        let found = search();
        self.shared.depth.set(depth);
        found
    }

    /// `from = to` by the decision procedure.
    pub(super) fn by_decision(&self, from: &Term, to: &Term) -> Option<Equation> {
        Some(Equation::new(from, to, Why::Fact(self.prove(&from.equals(to), Effort::GLANCE)?)))
    }

    /// The same with the help of lemmas, where products or quantifiers may need them.
    pub(super) fn by_search(&self, from: &Term, to: &Term) -> Option<Equation> {
        let claim = from.equals(to);
        let is_plain = !claim.has_fold() && !normalise(&claim).any(&mut |part| is_product(part));
        let proof = self.prove(&claim, if is_plain { Effort::GLANCE } else { Effort::CONDITION })?;
        Some(Equation::new(from, to, Why::Fact(proof)))
    }

    /// The instance as an equation, if its condition can be proved here.
    fn by_instance(
        &self,
        instance: Instance,
        is_wanted: impl FnOnce(&Term, &Term) -> bool,
    ) -> Option<Equation> {
        let (condition, statement) = instance.claims()?;
        let [left, right] = statement.args() else { return None };
        if !is_wanted(left, right) {
            return None;
        }
        let condition = self.prove_condition(&condition)?;
        self.theory.statistics.count(&instance.law.name);
        Some(Equation::new(left, right, Why::Law { condition, instance }))
    }

    /// Rewrites a normal term by the law in this role at the values given, in whichever direction fits.
    pub(super) fn by_law(
        &self,
        term: &Term,
        role: Role,
        monoid: Option<&Monoid>,
        values: &[(&str, &Term)],
    ) -> Option<Equation> {
        let instance = self.theory.laws.instance(role, monoid, values)?;
        let mut is_forward = true;
        let equation = self.by_instance(instance, |left, right| {
            is_forward = normalise(left) == *term;
            is_forward != (normalise(right) == *term)
        })?;
        Some(Equation::chain(term, [if is_forward { equation } else { equation.reversed() }]).normalised())
    }

    /// The ways in which the rule rewrites a normal term at its top.
    pub(super) fn by_rule<'s>(
        &'s self,
        rule: &'s Rule,
        term: &'s Term,
    ) -> impl Iterator<Item = Equation> + 's {
        rule.matches(term).into_iter().filter_map(move |Match { instance, rest }| {
            self.theory.budget.spend(WORK_OF_A_MATCH);
            let joined = |part: &Term| match &rest {
                Some(rest) => Term::binary(term.op().clone(), part, rest),
                None => part.clone(),
            };
            let equation = self.by_instance(instance, |left, right| {
                let (from, to) = if rule.is_backward { (right, left) } else { (left, right) };
                normalise(&joined(from)) == *term && normalise(&joined(to)) != *term
            })?;
            let equation = if rule.is_backward { equation.reversed() } else { equation };
            let step = match rest {
                Some(_) => Equation::within(&joined(&equation.from), 0, Vec::new(), equation),
                None => equation,
            };
            Some(Equation::chain(term, [step]).normalised())
        })
    }
}

fn is_product(term: &Term) -> bool {
    *term.op() == Op::Pow
        || *term.op() == Op::Mul && term.args().iter().filter(|factor| factor.as_int().is_none()).count() > 1
}

/// Whether a few small values break the condition, as `a = -1` breaks `0 ≤ a * b`. That is far quicker to
/// find than that it has no proof. An equation that names a quantifier would seldom hold for them, and seldom
/// matters.
fn seems_false(scope: &Scope, condition: &Term) -> bool {
    let is_kept = |fact: &Term| *fact.op() != Op::Eq || !fact.has_fold() && !fact.has_call();
    let formula = Term::and(scope.related(condition).into_iter().filter(is_kept)).implies(condition);
    let variables = formula.variables();
    let definitions = scope.theory.definitions;
    let mut sampler = Sampler::new(TRIAL_SEED);
    let mut value_at = |trial: i64| {
        let size = LEAST_TRIAL_SIZE + trial % TRIAL_SIZES;
        let entry = |variable: &Term| {
            Some((variable.as_var()?.clone(), sampler.value(variable.sort(), size, definitions)?))
        };
        let values = variables.iter().map(entry).collect::<Option<_>>()?;
        evaluate(&formula, definitions, &values, Fuel::steps(TRIAL_STEPS)).ok()
    };
    scope.theory.budget.spend(TRIALS as usize);
    !condition.has_call() && (0..TRIALS).any(|trial| value_at(trial) == Some(Value::Bool(false)))
}
