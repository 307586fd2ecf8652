//! The order in which the problems of an obligation are tried, and what each may rest on.

use super::counterexample::{self, Counterexample, Thoroughness};
use super::credits::Credits;
use super::goals::normal_facts;
use super::obligation::{Claim, Obligation, Problem, Ranked};
use super::search::{self, Outcome};
use super::{Proved, Stop, Theory, Verdict, ending, methods, relevance};
use crate::engine::{Admission, Obstacle};
use crate::solver::{Decision, Effort, decide};
use crate::trusted::term::limits::within;
use crate::trusted::term::{Spelling, Term};

/// What one obligation may take in all, at an effort of 1.
const STEPS: usize = 12_000_000;
/// The percentage of the steps left that one of the [`Obligation::stronger`] problems may take.
const SHARE_OF_STRONGER: usize = 25;
/// The same for the claim in which an argument stands for each "this call ends". Without it little can be proved.
const SHARE_OF_ARGUMENTS: usize = 75;

/// Decides whether the claim holds wherever the hypotheses do.
pub(crate) fn prove(theory: &Theory, hypotheses: &[Term], goal: &Term) -> Verdict {
    discharge(theory, &Claim { definitions: theory.definitions, hypotheses, goal })
}

/// Of the theory, the laws and the budget count; each problem has its definitions with it.
pub(crate) fn discharge(theory: &Theory, obligation: &impl Obligation) -> Verdict {
    let verdict = || theory.budget.allowing(STEPS, || in_turn(theory, obligation));
    within(theory.budget.cutoff, verdict).unwrap_or_else(|cap| Verdict::stopped(cap.into()))
}

/// Looks for a counterexample and no proof.
pub(crate) fn refute(
    theory: &Theory,
    hypotheses: &[Term],
    goal: &Term,
    thoroughness: Thoroughness,
) -> Option<Counterexample> {
    refuted(theory, &Claim { definitions: theory.definitions, hypotheses, goal }.problem(), thoroughness)
}

/// Cheap tries come first, and their cost does not grow with the number of premises.
fn in_turn(theory: &Theory, obligation: &impl Obligation) -> Verdict {
    let budget = &theory.budget;
    if let Some(method) = methods::chosen(budget, methods::RELEVANCE) {
        for excerpt in obligation.excerpts() {
            if let Some(proved) = by_the_solver(
                theory,
                &excerpt,
                method,
                relevance::effort_for(&excerpt.hypotheses, &excerpt.goal),
            ) {
                return proved;
            }
            if budget.is_spent() {
                break;
            }
        }
    }
    if let Some(verdict) = from_models(theory, obligation, Thoroughness::Brief) {
        return verdict;
    }
    for problem in obligation.stronger() {
        let verdict = budget.with_share(SHARE_OF_STRONGER, || verdict_of(theory, &problem, by_all_methods));
        if verdict.is_proved() {
            return verdict;
        }
        if budget.is_spent() {
            break;
        }
    }
    let verdict = match obligation.whole() {
        Ok(problem) => verdict_of(theory, &problem, by_all_methods),
        Err(_) if budget.is_late() => Verdict::stopped(Stop::Time),
        Err(stop) => Verdict::stopped(stop),
    };
    if !matches!(verdict, Verdict::Unknown { .. }) {
        return verdict;
    }
    if let Some(refuted) = from_models(theory, obligation, Thoroughness::Long) {
        return refuted;
    }
    if let Some(method) = methods::chosen(budget, methods::LONG_SEARCH)
        && let Some(problem) = obligation.without_lemmas()
        && let Some(proved) = by_the_solver(theory, &problem, method, Effort::LAST_RESORT)
    {
        return proved;
    }
    verdict
}

fn from_models(theory: &Theory, obligation: &impl Obligation, thoroughness: Thoroughness) -> Option<Verdict> {
    let mut models = obligation.models().filter(|model| model.can_refute);
    models.find_map(|model| {
        Some(Verdict::Refuted { values: refuted(theory, &model, thoroughness)?, carriers: model.carriers })
    })
}

fn refuted(theory: &Theory, problem: &Problem, thoroughness: Thoroughness) -> Option<Counterexample> {
    let Ranked { hypotheses, goal, definitions, spelling } = Ranked::new(theory, problem);
    let values =
        counterexample::find(&theory.with_definitions(&definitions), &hypotheses, &goal, thoroughness)?;
    Some(spelt(values, &spelling))
}

fn spelt(values: Counterexample, spelling: &Spelling) -> Counterexample {
    let mut speller = spelling.speller();
    values.into_iter().map(|(variable, value)| (speller.term(&variable), value)).collect()
}

fn verdict_of(
    theory: &Theory,
    problem: &Problem,
    search: impl FnOnce(&Theory, &[Term], &Term) -> Outcome,
) -> Verdict {
    let Ranked { hypotheses, goal, definitions, spelling } = Ranked::new(theory, problem);
    let outcome = search(&theory.with_definitions(&definitions), &hypotheses, &goal);
    match outcome {
        Outcome::Proved(theorem, credits) => {
            Verdict::Proved(Box::new(Proved { theorem, hypotheses, definitions, spelling, credits }))
        }
        Outcome::Refuted(values) if problem.can_refute => {
            Verdict::Refuted { values: spelt(values, &spelling), carriers: problem.carriers.clone() }
        }
        Outcome::Refuted(_) => Verdict::stopped(Stop::DoubtfulCounterexample),
        Outcome::Open(stop, residual) => {
            Verdict::Unknown { stop, residual: Some(spelling.speller().term(&residual)) }
        }
    }
}

/// A proof for which the method in this place of the table gets the credit.
fn by_the_solver(theory: &Theory, problem: &Problem, method: usize, effort: Effort) -> Option<Verdict> {
    let verdict = verdict_of(theory, problem, |theory, hypotheses, goal| {
        let admission = Admission::new(theory, &|_, _| false);
        let usable = admission.among(hypotheses);
        if admission.obstacle(&usable, goal).is_none()
            && let Decision::Proved(proof) = decide(theory, &normal_facts(&usable), goal, effort)
            && let Some(proved) = search::checked(theory, &proof, &usable, goal, Credits::of(&proof, method))
        {
            return proved;
        }
        Outcome::Open(Stop::NothingMoreToTry, Term::bool(false))
    });
    theory.statistics.count_method(methods::METHODS[method].name, verdict.is_proved());
    if verdict.is_proved() { Some(verdict) } else { None }
}

/// The laws hold of integers and finite data, so first it is shown that the problem is about nothing else.
fn by_all_methods(theory: &Theory, hypotheses: &[Term], goal: &Term) -> Outcome {
    let attempt = |usable: &[Term], claim: &Term| search::search(theory, hypotheses, usable, claim);
    let proves = |usable: &[Term], claim: &Term| matches!(attempt(usable, claim), Outcome::Proved(..));
    let admission = Admission::new(theory, &proves);
    let usable = admission.among(hypotheses);
    if let Some(obstacle) = admission.obstacle(&usable, goal) {
        if let Some(values) = counterexample::find(theory, hypotheses, goal, Thoroughness::Long) {
            return Outcome::Refuted(values);
        }
        return match obstacle {
            Obstacle::Paradox => Outcome::Open(Stop::NotPositive, goal.clone()),
            Obstacle::Endless => Outcome::Open(Stop::MayBeEndless, goal.clone()),
            Obstacle::Cast(demand) => Outcome::Open(Stop::MayBeInfinite, demand),
        };
    }
    let argued = ending::with_arguments(theory, &usable, goal);
    if argued != *goal
        && let proved @ Outcome::Proved(..) =
            theory.budget.with_share(SHARE_OF_ARGUMENTS, || attempt(&usable, &argued))
    {
        return proved;
    }
    attempt(&usable, goal)
}
