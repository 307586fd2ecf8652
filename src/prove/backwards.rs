//! Proving an obligation of a long stretch of code by carrying its goal back, one statement at a time.
//!
//! The paths through a row of `if`s are too many for the solver, and the exact weakest precondition too
//! large. So before each statement a short assertion is guessed from what one of its branches needs.

use crate::engine::{Landmarks, Scope, Strategy, replacing};
use crate::solver::{Decision, Effort, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{self, Equation, Inference, Proof, Theorem, Why};
use crate::trusted::term::limits::within;
use crate::trusted::term::{Map, Op, Set, Term};

/// The solver takes this many statements at once.
const FEW_STATEMENTS: usize = 4;
const MAX_BRANCHES: usize = 16;
/// An assertion with more conjuncts, or a larger one, is taken to grow without end.
const MAX_CONJUNCTS: usize = 8;
const MAX_SIZE: usize = 300;
/// How many of the other hypotheses one step may use.
const MAX_CONDITIONS: usize = 12;

/// A hypothesis that gives new names their values.
struct Statement {
    hypothesis: Term,
    /// For each branch, the same names with their values.
    branches: Vec<Vec<(Term, Term)>>,
}

struct Stretch<'a> {
    theory: &'a Theory<'a>,
    statements: Vec<Statement>,
    /// The names that they give values.
    assigned: Set<Term>,
    /// For each name, the hypotheses that speak of it and are no statements.
    about: Map<Term, Vec<Term>>,
}

/// A proof through assertions between the statements, if there are many and such assertions are found.
pub(crate) fn by_working_back(theory: &Theory, hypotheses: &[Term], goal: &Term) -> Option<Theorem> {
    (hypotheses.len() > FEW_STATEMENTS).then_some(())?;
    let attempt = || {
        let stretch = Some(Stretch::of(theory, hypotheses)).filter(Stretch::is_long)?;
        let proof = stretch.proof(&[], goal, Effort::GLANCE).or_else(|| stretch.carry_back(goal))?;
        kernel::check(&proof, goal, hypotheses, theory.definitions).ok()
    };
    within(theory.cutoff, attempt).ok().flatten()
}

/// The conjuncts of each disjunct of the disjunctive form, unless there are too many.
fn branches(formula: &Term) -> Option<Vec<Vec<Term>>> {
    let parts = || formula.args().iter().map(branches);
    let is_few = |found: &Vec<Vec<Term>>| found.len() <= MAX_BRANCHES;
    match formula.op() {
        Op::Or => Some(parts().collect::<Option<Vec<_>>>()?.concat()).filter(is_few),
        Op::And => parts().try_fold(vec![Vec::new()], |so_far, part| {
            let part = part?;
            let pairs = so_far.iter().flat_map(|own| part.iter().map(move |more| [&own[..], more].concat()));
            Some(pairs.collect()).filter(is_few)
        }),
        _ => Some(vec![vec![formula.clone()]]),
    }
}

impl Statement {
    fn of(hypothesis: &Term, earlier: &Set<Term>) -> Option<Statement> {
        let assignment = |part: &Term| match (part.op(), part.args()) {
            (Op::Eq, [name, value]) if name.as_var().is_some() && name.sort() == value.sort() => {
                (!earlier.contains(name) && !value.mentions(name)).then(|| (name.clone(), value.clone()))
            }
            _ => None,
        };
        let mut branches: Vec<Vec<_>> =
            branches(hypothesis)?.iter().map(|parts| parts.iter().filter_map(assignment).collect()).collect();
        let mut names = Vec::from_iter(branches.first()?.iter().map(|(name, _)| name.clone()));
        names.retain(|name| branches.iter().all(|branch| branch.iter().any(|(own, _)| own == name)));
        branches.iter_mut().for_each(|branch| branch.retain(|(name, _)| names.contains(name)));
        (!names.is_empty()).then(|| Statement { hypothesis: hypothesis.clone(), branches })
    }

    fn changes(&self, term: &Term) -> bool {
        self.branches[0].iter().any(|(name, _)| term.mentions(name))
    }
}

impl<'a> Stretch<'a> {
    fn of(theory: &'a Theory<'a>, hypotheses: &[Term]) -> Stretch<'a> {
        let (statements, assigned, about) = Default::default();
        let mut stretch = Stretch { theory, statements, assigned, about };
        let mut earlier = Set::default();
        for hypothesis in hypotheses {
            let names = hypothesis.variables();
            if let Some(statement) = Statement::of(hypothesis, &earlier) {
                stretch.assigned.extend(statement.branches[0].iter().map(|(name, _)| name.clone()));
                stretch.statements.push(statement);
            } else {
                for name in &names {
                    stretch.about.entry(name.clone()).or_default().push(hypothesis.clone());
                }
            }
            earlier.extend(names);
        }
        stretch
    }

    /// Plain equations are no burden to the prover, unless they nest changes of arrays.
    fn is_long(&self) -> bool {
        let is_burden =
            |own: &&Statement| own.branches.len() > 1 || own.hypothesis.has_features(Op::Store.features());
        self.statements.iter().filter(is_burden).count() > FEW_STATEMENTS
    }

    fn carry_back(&self, goal: &Term) -> Option<Proof> {
        let start = self.reduced(goal);
        let (mut needed, mut lemmas) = (Set::from_iter(start.to.conjuncts()), Vec::new());
        // Where few `if`s are left there is no need to guess.
        let exact = self.statements[..FEW_STATEMENTS].iter().rposition(|own| own.branches.len() > 1);
        let (first, later) = self.statements.split_at(exact.map_or(0, |place| place + 1));
        for statement in later.iter().rev() {
            for conjunct in Vec::from_iter(needed.extract_if(.., |own| statement.changes(own))) {
                let (before, proof) = self.before(statement, &conjunct)?;
                needed.extend(before);
                lemmas.push(proof);
            }
            let is_short = needed.len() <= MAX_CONJUNCTS && needed.iter().all(|own| own.size() <= MAX_SIZE);
            (is_short && !self.theory.is_late()).then_some(())?;
        }
        let first = Vec::from_iter(first.iter().map(|statement| statement.hypothesis.clone()));
        for conjunct in needed {
            lemmas.push(self.proof(&first, &conjunct, Effort::GOAL)?);
        }
        let last = Proof::after(start.clone(), Proof::known(&start.to));
        Some(lemmas.into_iter().fold(last, |rest, lemma| {
            // As a conjunction of one it gets lines of its own in a calculation.
            let apart = Proof::new(&lemma.claim.clone(), Inference::Conjuncts(vec![lemma]));
            Proof::new(goal, Inference::Have(apart, rest))
        }))
    }

    /// What is enough before the statement for the conjunct to hold after it, with the proof of that.
    fn before(&self, statement: &Statement, conjunct: &Term) -> Option<(Vec<Term>, Proof)> {
        if let [assignments] = &statement.branches[..] {
            let substituted =
                assignments.iter().fold(Equation::reflexive(conjunct), |so_far, (name, value)| {
                    let by_fact = Equation::new(name, value, Why::Fact(Proof::known(&name.equals(value))));
                    let step = replacing(&so_far.to, by_fact);
                    so_far.then(step)
                });
            let step = self.reduced(&substituted.to);
            let rest = Proof::known(&step.to);
            return Some((step.to.conjuncts(), Proof::after(substituted.then(step), rest)));
        }
        let mut guesses =
            Vec::from_iter(statement.branches.iter().map(|own| self.reduced(&conjunct.substitute(own)).to));
        // Nothing is likely to be known of a name that first comes in here, nor of names that no earlier
        // statement changes. Of the rest, the weaker first.
        let is_new = |name: &&Term| !self.assigned.contains(*name) && !conjunct.mentions(name);
        let all = normalise(&Term::and(guesses.iter().cloned()));
        guesses.sort_by_cached_key(|guess| {
            let names = guess.variables();
            let is_strongest = self.proof(std::slice::from_ref(guess), &all, Effort::GLANCE).is_some();
            (names.iter().filter(is_new).count(), names.is_disjoint(&self.assigned), is_strongest)
        });
        let guesses = Set::from_iter([Term::bool(true)].into_iter().chain(guesses).chain([all]));
        guesses.into_iter().filter(|guess| guess.as_bool() != Some(false)).find_map(|guess| {
            let facts = [guess.clone(), statement.hypothesis.clone()];
            Some((guess.conjuncts(), self.proof(&facts, conjunct, Effort::CONDITION)?))
        })
    }

    /// From these facts, and the latest conditions on their names and the claim's.
    fn proof(&self, facts: &[Term], claim: &Term, effort: Effort) -> Option<Proof> {
        let names = [claim].into_iter().chain(facts).flat_map(Term::variables);
        let latest = |name| self.about.get(&name).into_iter().flatten().rev().take(MAX_CONDITIONS);
        let conditions = Set::from_iter(names.flat_map(latest)).into_iter().take(MAX_CONDITIONS);
        let facts = facts.iter().chain(conditions).flat_map(|fact| normalise(fact).conjuncts());
        match decide(self.theory, &Vec::from_iter(facts), claim, effort) {
            Decision::Proved(proof) => Some(proof),
            _ => None,
        }
    }

    /// To the normal form, with changed elements of arrays split off ranges and looked up.
    fn reduced(&self, term: &Term) -> Equation {
        if !term.has_features(Op::Store.features()) {
            return Equation::normalising(term);
        }
        let landmarks = Landmarks::short_of_changed_elements(&normalise(term));
        Scope::new(self.theory, &[], Strategy { landmarks, ..Strategy::default() }).reduce(term)
    }
}
