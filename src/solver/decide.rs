//! The outer loop: find a model, then add lemmas that it breaks or has not heard of, until there is none.

use super::attempt::Attempt;
use super::effort::Effort;
use super::encoding::Solver;
use super::lemmas::{
    Skolemiser, Triggered, arithmetical_instances, congruences, cross_multiples, fold_lemmas, product_lemmas,
    remainder_lemmas, tangents,
};
use super::matching::Matching;
use super::search::Outcome;
use super::{Phase, Stop, Theory};
use crate::trusted::arith::{negate, normalise};
use crate::trusted::kernel::{Inference, Premise, Proof};
use crate::trusted::term::{Sort, Term};

const WORK_OF_A_CLAUSE: usize = 4;
const WORK_OF_A_LEMMA: usize = 20;

pub(crate) enum Decision {
    Proved(Proof),
    /// Values of terms under which the facts hold and the claim does not, as far as the solver looked.
    Model(Vec<(Term, Term)>),
    Exhausted,
}

/// Matching picks few instances at a time, so it may go this many times in the place of one round.
const STEPS_IN_A_ROUND: usize = 6;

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
    theory.statistics.timed(Phase::Deciding, || refute(theory, facts, lemmas, claim, effort))
}

fn refute(theory: &Theory, facts: &[Term], lemmas: &[Proof], claim: &Term, effort: Effort) -> Decision {
    let normal = normalise(claim);
    if normal.conjuncts().iter().all(|conjunct| facts.contains(conjunct)) {
        return Decision::Proved(Proof::known(claim));
    }
    let mut solver = Solver::new(theory.definitions);
    solver.assert(Premise::Denial, &negate(&normal));
    for fact in facts {
        solver.assert(Premise::Fact(fact.clone()), fact);
    }
    for lemma in lemmas {
        solver.assert(Premise::Lemma(lemma.clone()), &lemma.claim);
    }
    let context =
        facts.iter().chain([claim]).chain(lemmas.iter().map(|lemma| &lemma.claim)).cloned().collect();
    let mut attempt = Attempt::new(theory, solver, effort);
    let decision = run(&mut attempt, Skolemiser::new(context), Matching::new(facts, claim), claim);
    theory.budget.spend(attempt.solver.search.work + WORK_OF_A_CLAUSE * attempt.solver.clauses.len());
    decision
}

fn run(attempt: &mut Attempt, mut skolemiser: Skolemiser, mut matching: Matching, claim: &Term) -> Decision {
    let budget = &attempt.theory.budget;
    let mut triggered = Triggered::default();
    let mut steps = 0;
    let mut is_first_model = true;
    loop {
        match attempt.solver.solve(budget.scaled(attempt.effort.work), budget.deadline) {
            Outcome::Exhausted => {
                note_limit(attempt);
                return Decision::Exhausted;
            }
            Outcome::Contradiction(clause) => {
                let refutation = attempt.solver.refutation(clause);
                return Decision::Proved(Proof::new(claim, Inference::Refutation(refutation)));
            }
            Outcome::Model => {}
        }
        attempt.solver.search.work += attempt.solver.terms.len();
        if attempt.add(congruences(attempt)) {
            continue;
        }
        if attempt.effort.rounds == 0 {
            return Decision::Model(model(&attempt.solver));
        }

        let mut lemmas = triggered.lemmas(attempt);
        let solver = &attempt.solver;
        let justification =
            Vec::from_iter(solver.justification().into_iter().map(|literal| solver.spelled(literal)));
        attempt.date_new_terms(steps / STEPS_IN_A_ROUND);
        let witnesses = skolemiser.witnesses(&justification, &mut matching);
        let matched = matching.instances(attempt, &justification);
        lemmas.extend(arithmetical_instances(attempt, &justification));
        lemmas.extend(fold_lemmas(attempt));
        lemmas.extend(product_lemmas(attempt, &justification));
        attempt.solver.search.work += WORK_OF_A_LEMMA * lemmas.len();

        // A lemma that the model breaks brings in no new term, and is sure to change the model.
        let is_broken = |lemma: &Proof| attempt.solver.truth(&normalise(&lemma.claim)) == Some(false);
        let (mut broken, undecided): (Vec<_>, Vec<_>) = lemmas.into_iter().partition(is_broken);
        // There are few of these, and the many lemmas about products would keep them waiting.
        broken.extend(remainder_lemmas(attempt));
        // Later models have the facts of many lemmas, whose multiples would only crowd the search.
        if is_first_model && attempt.effort.is_long() {
            broken.extend(cross_multiples(attempt, &justification));
            is_first_model = false;
        }
        let has_witnesses = !witnesses.is_empty();
        let model_stands = broken.is_empty() && !has_witnesses;
        let tangents = if model_stands { tangents(attempt) } else { Vec::new() };
        let values = if model_stands { model(&attempt.solver) } else { Vec::new() };
        for (premise, formula) in witnesses {
            let generation = match &premise {
                Premise::Witness(quantifier, _) => attempt.generation(quantifier),
                _ => 0,
            };
            attempt.solver.assert(premise, &formula);
            attempt.date_new_terms(generation);
        }
        if (attempt.add(broken) || has_witnesses) && matched.is_empty() {
            continue;
        }

        steps += if matched.is_empty() { STEPS_IN_A_ROUND } else { 1 };
        if steps > budget.scaled(attempt.effort.rounds * STEPS_IN_A_ROUND) {
            note_limit(attempt);
            return Decision::Model(values);
        }
        let mut has_news = attempt.add_dated(matched);
        has_news |= attempt.add(undecided);
        has_news |= attempt.add(tangents);
        if !has_news {
            return Decision::Model(values);
        }
    }
}

/// Questions that are asked in passing are meant to be cut short, so only a goal's own counts.
fn note_limit(attempt: &Attempt) {
    if attempt.effort.work >= Effort::GOAL.work {
        attempt.theory.budget.note(Stop::SolverSteps);
    }
}

/// The values of variables and applications, with literals for the arguments.
fn model(solver: &Solver) -> Vec<(Term, Term)> {
    let literal = |term: &Term| match term.sort() {
        Sort::Bool => solver.truth(term).map(Term::bool),
        Sort::Int => solver.value(term).map(Term::int),
        _ => None,
    };
    let entry = |term: &Term| {
        let (head, arguments) = term.spine();
        head.as_var()?;
        let arguments: Vec<Term> = arguments.iter().map(literal).collect::<Option<_>>()?;
        Some((head.applied(arguments), literal(term)?))
    };
    solver.terms.iter().filter_map(entry).collect()
}
