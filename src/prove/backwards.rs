//! Proving an obligation of a long stretch of code by carrying its goal back, one statement at a time.
//!
//! The paths through a row of `if`s are too many for the solver, and the exact weakest precondition too large. So an
//! assertion is guessed for the place before each statement, and checked. If `x ≥ 0` is needed after
//! `if b → x := x + 1 | ¬b → x := x + 2 fi`, the guesses are what the branches need: `x + 1 ≥ 0` and `x + 2 ≥ 0`.

use super::goals::{Goal, Prover, normal_facts};
use crate::engine::{Landmarks, Scope, Strategy, replacing};
use crate::solver::{Decision, Effort, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Inference, Proof, Why};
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

pub(super) fn applies(_: &Prover, goal: Goal) -> bool {
    goal.facts.len() > FEW_STATEMENTS
}

/// A proof through assertions between the statements, if there are many and such assertions are found.
pub(super) fn by_working_back(prover: &Prover, goal: Goal) -> Option<Proof> {
    let stretch = Stretch::of(prover.theory, goal.facts);
    if !stretch.is_long() {
        return None;
    }
    stretch.proof(&[], goal.claim, Effort::GLANCE).or_else(|| stretch.carry_back(goal.claim))
}

/// The conjuncts of each disjunct of the disjunctive form, unless there are too many.
fn branches(formula: &Term) -> Option<Vec<Vec<Term>>> {
    let mut found = match formula.op() {
        Op::Or => Vec::new(),
        Op::And => vec![Vec::new()],
        _ => return Some(vec![vec![formula.clone()]]),
    };
    for operand in formula.args() {
        let more = branches(operand)?;
        if *formula.op() == Op::Or {
            found.extend(more);
        } else {
            found = found
                .iter()
                .flat_map(|branch| more.iter().map(move |rest| [&branch[..], rest].concat()))
                .collect();
        }
        if found.len() > MAX_BRANCHES {
            return None;
        }
    }
    Some(found)
}

impl Statement {
    fn of(hypothesis: &Term, earlier: &Set<Term>) -> Option<Statement> {
        let assignment = |part: &Term| {
            let (Op::Eq, [name, value]) = (part.op(), part.args()) else { return None };
            let is_new = name.as_var().is_some() && !earlier.contains(name) && !value.mentions(name);
            if is_new && name.sort() == value.sort() { Some((name.clone(), value.clone())) } else { None }
        };
        let mut branches: Vec<Vec<_>> =
            branches(hypothesis)?.iter().map(|parts| parts.iter().filter_map(assignment).collect()).collect();
        let mut names = Vec::from_iter(branches.first()?.iter().map(|(name, _)| name.clone()));
        names
            .retain(|name| branches.iter().all(|branch| branch.iter().any(|(assigned, _)| assigned == name)));
        if names.is_empty() {
            return None;
        }
        for branch in &mut branches {
            branch.retain(|(name, _)| names.contains(name));
        }
        Some(Statement { hypothesis: hypothesis.clone(), branches })
    }

    fn changes(&self, term: &Term) -> bool {
        self.branches[0].iter().any(|(name, _)| term.mentions(name))
    }
}

impl<'a> Stretch<'a> {
    fn of(theory: &'a Theory<'a>, hypotheses: &[Term]) -> Stretch<'a> {
        let mut stretch =
            Stretch { theory, statements: Vec::new(), assigned: Set::default(), about: Map::default() };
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
        let is_burden = |statement: &&Statement| {
            statement.branches.len() > 1 || statement.hypothesis.has_features(Op::Store.features())
        };
        self.statements.iter().filter(is_burden).count() > FEW_STATEMENTS
    }

    fn carry_back(&self, goal: &Term) -> Option<Proof> {
        let start = self.reduced(goal);
        let (mut needed, mut lemmas) = (Set::from_iter(start.to.conjuncts()), Vec::new());
        // Where few `if`s are left there is no need to guess.
        let exact =
            self.statements[..FEW_STATEMENTS].iter().rposition(|statement| statement.branches.len() > 1);
        let (first, later) = self.statements.split_at(exact.map_or(0, |place| place + 1));
        for statement in later.iter().rev() {
            for conjunct in Vec::from_iter(needed.extract_if(.., |conjunct| statement.changes(conjunct))) {
                let (before, proof) = self.before(statement, &conjunct)?;
                needed.extend(before);
                lemmas.push(proof);
            }
            let is_short =
                needed.len() <= MAX_CONJUNCTS && needed.iter().all(|conjunct| conjunct.size() <= MAX_SIZE);
            if !is_short || self.theory.budget.is_late() {
                return None;
            }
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
        let mut guesses = Vec::from_iter(
            statement.branches.iter().map(|branch| self.reduced(&conjunct.substitute(branch)).to),
        );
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
        let facts = normal_facts(&Vec::from_iter(facts.iter().chain(conditions).cloned()));
        match decide(self.theory, &facts, claim, effort) {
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
