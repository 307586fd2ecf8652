//! The outer loop: find a model, then add lemmas that it breaks or has not heard of, until there is none.

use super::encoding::Solver;
use super::ranking::Matching;
use super::search::Outcome;
use super::{Phase, Stop, Theory};
use crate::laws::Usage;
use crate::trusted::arith::{negate, normalise};
use crate::trusted::kernel::{Axiom, Inference, Premise, Proof, congruence_parts};
use crate::trusted::term::{Int, Map, Op, Set, Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Effort {
    /// How often lemmas may bring in new terms.
    pub rounds: usize,
    pub work: usize,
}

impl Effort {
    /// For the questions that rewriting asks all the time.
    pub const GLANCE: Effort = Effort { rounds: 0, work: 20_000 };
    /// For the side conditions of laws.
    pub const CONDITION: Effort = Effort { rounds: 3, work: 30_000 };
    pub const GOAL: Effort = Effort { rounds: 6, work: 150_000 };
    pub const LAST_RESORT: Effort = Effort { rounds: 12, work: 1_500_000 };
}

pub(crate) enum Decision {
    Proved(Proof),
    /// Values of terms under which the facts hold and the claim does not, as far as the solver looked.
    Model(Vec<(Term, Term)>),
    Exhausted,
}

/// No round adds more lemmas than this.
const MAX_LEMMAS: usize = 80;
/// Matching picks few instances at a time, so it may go this many times in the place of one round.
const STEPS_IN_A_ROUND: usize = 6;

pub(super) struct Attempt<'a> {
    pub theory: &'a Theory<'a>,
    pub solver: Solver<'a>,
    pub effort: Effort,
    /// Everything that a witness must be fresh for.
    pub context: Vec<Term>,
    pub witnessed: Set<Term>,
    /// The normal claims of the lemmas that were added.
    added: Set<Term>,
    /// Instances of laws and definitions that fit the terms, and how many terms have been looked at.
    triggered: Vec<(Term, Proof)>,
    examined: usize,
    /// For each term of the solver, how many instances deep it was first met.
    pub generations: Vec<usize>,
    pub matching: Matching,
}

/// Tries to refute the negation of the claim together with the normal facts.
pub(crate) fn decide(theory: &Theory, facts: &[Term], claim: &Term, effort: Effort) -> Decision {
    decide_with(theory, facts, &[], claim, effort)
}

/// The same with lemmas that are proved already. Only those that it needs become part of the proof.
pub(crate) fn decide_with(
    theory: &Theory,
    facts: &[Term],
    lemmas: &[Proof],
    claim: &Term,
    effort: Effort,
) -> Decision {
    theory.statistics.timed(Phase::Deciding, || attempt(theory, facts, lemmas, claim, effort))
}

fn attempt(theory: &Theory, facts: &[Term], lemmas: &[Proof], claim: &Term, effort: Effort) -> Decision {
    let normal = normalise(claim);
    if normal.conjuncts().iter().all(|conjunct| facts.contains(conjunct)) {
        return Decision::Proved(Proof::known(claim));
    }
    let mut solver = Solver::new(theory.definitions);
    solver.assert(Premise::Denial, &negate(&normal));
    facts.iter().for_each(|fact| solver.assert(Premise::Fact(fact.clone()), fact));
    lemmas.iter().for_each(|lemma| solver.assert(Premise::Lemma(lemma.clone()), &lemma.claim));
    let context =
        facts.iter().chain([claim]).chain(lemmas.iter().map(|lemma| &lemma.claim)).cloned().collect();
    let (witnessed, added, triggered, examined, generations) = Default::default();
    let matching = Matching::new(facts, claim);
    let mut attempt = Attempt {
        theory,
        solver,
        effort,
        context,
        witnessed,
        added,
        triggered,
        examined,
        generations,
        matching,
    };
    let decision = attempt.run(claim);
    theory.budget.spend(attempt.solver.search.work + 4 * attempt.solver.clauses.len());
    decision
}

impl Attempt<'_> {
    fn run(&mut self, claim: &Term) -> Decision {
        let budget = &self.theory.budget;
        let mut round = 0;
        loop {
            match self.solver.solve(budget.scaled(self.effort.work), budget.deadline) {
                Outcome::Exhausted => {
                    self.note_limit();
                    return Decision::Exhausted;
                }
                Outcome::Contradiction(clause) => {
                    return Decision::Proved(Proof::new(
                        claim,
                        Inference::Refutation(self.solver.refutation(clause)),
                    ));
                }
                Outcome::Model => {}
            }
            self.solver.search.work += self.solver.terms.len();
            let congruences = self.congruences();
            if self.add(congruences) {
                continue;
            }
            if self.effort.rounds == 0 {
                return Decision::Model(self.model());
            }
            let mut lemmas = self.triggered_lemmas();
            let justification: Vec<_> =
                self.solver.justification().into_iter().map(|own| self.solver.spelled(own)).collect();
            self.generations.resize(self.solver.terms.len(), round / STEPS_IN_A_ROUND);
            let witnesses = self.witnesses(&justification);
            let matched = self.matched_instances(&justification);
            lemmas.extend(self.instances(&justification));
            lemmas.extend(self.fold_lemmas());
            lemmas.extend(self.remainder_lemmas());
            lemmas.extend(self.product_lemmas(&justification));
            self.solver.search.work += 20 * lemmas.len();
            // A lemma that the model breaks brings in no new term, and is sure to change the model.
            let (broken, unheard): (Vec<_>, Vec<_>) = lemmas
                .into_iter()
                .partition(|lemma| self.solver.truth(&normalise(&lemma.claim)) == Some(false));
            let tangents =
                if broken.is_empty() && witnesses.is_empty() { self.tangents() } else { Vec::new() };
            let has_witnesses = !witnesses.is_empty();
            let model = (broken.is_empty() && !has_witnesses).then(|| self.model());
            for (premise, formula) in witnesses {
                let generation =
                    if let Premise::Witness(own, _) = &premise { self.generation(own) } else { 0 };
                self.solver.assert(premise, &formula);
                self.generations.resize(self.solver.terms.len(), generation);
            }
            if (self.add(broken) || has_witnesses) && matched.is_empty() {
                continue;
            }
            round += if matched.is_empty() { STEPS_IN_A_ROUND } else { 1 };
            if round > budget.scaled(self.effort.rounds * STEPS_IN_A_ROUND) {
                self.note_limit();
                return Decision::Model(model.unwrap_or_default());
            }
            if !(self.add_matched(matched) | self.add(unheard) | self.add(tangents)) {
                return Decision::Model(model.unwrap_or_default());
            }
        }
    }

    /// Questions that are asked in passing are meant to be cut short, so only a goal's own counts.
    fn note_limit(&self) {
        if self.effort.work >= Effort::GOAL.work {
            self.theory.budget.note(Stop::SolverSteps);
        }
    }

    pub fn generation(&self, term: &Term) -> usize {
        self.solver
            .terms
            .get_index_of(term)
            .and_then(|place| self.generations.get(place))
            .copied()
            .unwrap_or(0)
    }

    fn add_matched(&mut self, instances: Vec<(Proof, usize)>) -> bool {
        let before = self.added.len();
        for (lemma, generation) in instances {
            self.add(vec![lemma]);
            self.generations.resize(self.solver.terms.len(), generation);
        }
        self.added.len() > before
    }

    /// Whether any of them was new.
    fn add(&mut self, lemmas: Vec<Proof>) -> bool {
        let before = self.added.len();
        for lemma in lemmas {
            let claim = normalise(&lemma.claim);
            if self.added.len() < before + MAX_LEMMAS && self.added.insert(claim.clone()) {
                if let Inference::Axiom(Axiom::Law(instance)) = &*lemma.by {
                    self.theory.statistics.count(&instance.law.name);
                }
                self.solver.assert(Premise::Lemma(lemma), &claim);
            }
        }
        self.added.len() > before
    }

    pub fn is_wanted(&self, lemma: &Proof) -> bool {
        let claim = normalise(&lemma.claim);
        !self.added.contains(&claim) && self.solver.truth(&claim) != Some(true)
    }

    /// The values of variables and applications, with literals for the arguments.
    fn model(&self) -> Vec<(Term, Term)> {
        let literal = |term: &Term| match term.sort() {
            Sort::Bool => self.solver.truth(term).map(Term::bool),
            Sort::Int => self.solver.value(term).map(Term::int),
            _ => None,
        };
        let entry = |term: &Term| {
            let (head, arguments) = term.spine();
            head.as_var()?;
            Some((head.applied(arguments.iter().map(literal).collect::<Option<Vec<_>>>()?), literal(term)?))
        };
        self.solver.terms.iter().filter_map(entry).collect()
    }

    /// For terms whose operands the model makes equal, but not their values.
    fn congruences(&self) -> Vec<Proof> {
        let (mut first_with, mut axioms) = (Map::default(), Vec::new());
        let mut built: Map<(&Sort, Int), Vec<&Term>> = Map::default();
        for term in &self.solver.terms {
            let is_decided = match term.op() {
                Op::Div | Op::Mod => term.arg(1).as_int().is_some_and(|divisor| !divisor.is_zero()),
                Op::Code => {
                    built
                        .entry((term.arg(0).sort(), self.solver.key(term).unwrap_or_default()))
                        .or_default()
                        .push(term.arg(0));
                    true
                }
                Op::Max | Op::Min | Op::Abs | Op::Le => term.arg(0).sort().is_integral(),
                op => matches!(op, Op::Ite | Op::Indicator | Op::Eq),
            };
            let Some((op, operands)) = congruence_parts(term).filter(|_| !is_decided) else { continue };
            let Some(value) = self.solver.key(term) else { continue };
            // A function that is equated with no other is told apart by its text.
            let key = |operand: &Term| {
                (operand.sort().clone(), self.solver.key(operand).ok_or_else(|| operand.clone()))
            };
            let (other, other_value) = first_with
                .entry((op, term.sort(), operands.iter().map(key).collect::<Vec<_>>()))
                .or_insert((term, value.clone()));
            axioms.extend((*other_value != value).then(|| Axiom::Congruence((*other).clone(), term.clone())));
        }
        for equal in built.values() {
            let is_built = |term: &&&Term| {
                matches!(term.op(), Op::Construct(_) | Op::Tuple | Op::Record(_) | Op::Rational(_))
            };
            let Some(first) = equal.iter().find(is_built) else { continue };
            axioms.extend(
                equal
                    .iter()
                    .filter(|other| *other != first)
                    .map(|other| Axiom::Injection((*first).clone(), (*other).clone())),
            );
        }
        let lemmas = axioms.into_iter().filter_map(|axiom| axiom.proof(self.theory.definitions));
        lemmas.filter(|lemma| !self.added.contains(&normalise(&lemma.claim))).collect()
    }

    fn triggered_lemmas(&mut self) -> Vec<Proof> {
        let terms: Vec<Term> = self
            .solver
            .terms
            .iter()
            .filter(|term| !term.args().is_empty() || term.as_var().is_none())
            .cloned()
            .collect();
        let mut found = Vec::new();
        for (place, term) in terms.iter().enumerate().filter(|_| terms.len() > self.examined) {
            let is_new = place >= self.examined;
            found.extend(is_new.then(|| self.theory.unfolding(term)).flatten());
            for rule in self.theory.laws.rules(Usage::Lemma, term) {
                let partners = if is_new { &terms[..] } else { &terms[self.examined..] };
                if is_new || rule.patterns.len() > 1 {
                    let instances = rule.triggered(term, partners);
                    found.extend(
                        instances.into_iter().filter_map(|instance| self.theory.instance_lemma(instance)),
                    );
                }
            }
        }
        self.examined = terms.len();
        self.triggered.extend(found.into_iter().map(|lemma| (normalise(&lemma.claim), lemma)));
        self.triggered.retain(|(claim, _)| !self.added.contains(claim));
        let unmet = self.triggered.iter().filter(|(claim, _)| self.solver.truth(claim) != Some(true));
        unmet.map(|(_, lemma)| lemma.clone()).collect()
    }
}
