//! Proving a claim, or finding values that break it.
//!
//! Only the kernel says `Proved`, and only the evaluator says `Refuted`; the searches here are not trusted.

mod backwards;
mod cases;
mod collections;
mod conjectures;
mod counterexample;
mod determined;
mod ending;
mod goals;
mod induction;
mod measures;
mod recursion;
mod relevance;
mod residues;
mod rewriting;
mod unrolling;

pub(crate) use counterexample::{Counterexample, refute};

use crate::engine::{Admission, Obstacle};
use crate::solver::{Decision, Effort, Phase, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{self, Proof, Theorem};
use crate::trusted::term::limits::{Exceeded, within};
use crate::trusted::term::{Op, Term};
use counterexample::Refuter;
use goals::Prover;

const FEW_FACTS: usize = 20;
const MAY_BE_INFINITE: &str = "the rule that ∞ may not stand for an integer";
const MAY_BE_ENDLESS: &str = "the rule that a list or other data must be finite";
const NOT_POSITIVE: &str = "the rule that a datatype must be strictly positive";

pub(crate) enum Verdict {
    Proved(Theorem),
    Refuted(Counterexample),
    /// `limit` names what ended the search, and `residual` is what is left to prove, simplified.
    Unknown {
        limit: &'static str,
        residual: Term,
    },
}

/// Decides whether the claim holds wherever the hypotheses do.
pub(crate) fn prove(theory: &Theory, hypotheses: &[Term], claim: &Term) -> Verdict {
    decide_admitted(theory, hypotheses, claim, |_, _| None)
}

/// Like [`prove`], but it first tries what suits the long stretches of programs.
pub(crate) fn prove_obligation(theory: &Theory, hypotheses: &[Term], goal: &Term) -> Verdict {
    decide_admitted(theory, hypotheses, goal, |usable, goal| {
        relevance::from_the_nearest(theory, usable, goal)
            .or_else(|| backwards::by_working_back(theory, usable, goal))
    })
}

fn decide_admitted(
    theory: &Theory,
    hypotheses: &[Term],
    claim: &Term,
    shortcut: impl Fn(&[Term], &Term) -> Option<Theorem>,
) -> Verdict {
    let attempt = |usable: &[Term], claim: &Term| match shortcut(usable, claim) {
        Some(theorem) => Verdict::Proved(theorem),
        None => search(theory, hypotheses, usable, claim),
    };
    let verdict = || {
        let proves = |usable: &[Term], claim: &Term| matches!(attempt(usable, claim), Verdict::Proved(_));
        let admission = Admission::new(theory, &proves);
        let usable = admission.among(hypotheses);
        let obstacle = admission.obstacle(&usable, claim);
        if let Some(obstacle) = obstacle {
            return match (refute(theory, hypotheses, claim, 1), obstacle) {
                (Some(counterexample), _) => Verdict::Refuted(counterexample),
                (None, Obstacle::Paradox) => {
                    Verdict::Unknown { limit: NOT_POSITIVE, residual: claim.clone() }
                }
                (None, Obstacle::Endless) => {
                    Verdict::Unknown { limit: MAY_BE_ENDLESS, residual: claim.clone() }
                }
                (None, Obstacle::Cast(residual)) => Verdict::Unknown { limit: MAY_BE_INFINITE, residual },
            };
        }
        let stronger = ending::with_arguments(theory, &usable, claim);
        if stronger != *claim
            && let proved @ Verdict::Proved(_) = attempt(&usable, &stronger)
        {
            return proved;
        }
        attempt(&usable, claim)
    };
    within(theory.cutoff, verdict)
        .unwrap_or_else(|Exceeded(limit)| Verdict::Unknown { limit, residual: claim.clone() })
}

/// A counterexample must meet all the hypotheses, but a proof may use only the `usable` ones.
fn search(theory: &Theory, hypotheses: &[Term], usable: &[Term], claim: &Term) -> Verdict {
    let facts: Vec<Term> = usable.iter().flat_map(|hypothesis| normalise(hypothesis).conjuncts()).collect();
    let refuter = Refuter::new(theory, hypotheses, claim);
    let prover = Prover::new(theory, &refuter);
    let is_plain = facts
        .iter()
        .chain([claim])
        .all(|term| !term.has_fold() && !term.has_call() && !term.has_collection());
    // The solver is quicker than a few trials only on a plain claim with few hypotheses.
    let first_trials = if is_plain && facts.len() <= FEW_FACTS { 0 } else { 8 };
    // Each round costs more than the last, and looks for a counterexample and a proof in turn.
    let deepest = claim.has_call().then_some((0, 3));
    for (trials, depth) in [(first_trials, 0), (300, 1), (3_000, 2)].into_iter().chain(deepest) {
        let found = refuter
            .at_random(trials)
            .or_else(|| matches!(depth, 1 | 2).then(|| refuter.by_unrolling(2 * depth)).flatten());
        if let Some(counterexample) = found {
            return Verdict::Refuted(counterexample);
        }
        prover.depth.set(depth);
        let with_signs = || prover.with_signs(&facts, claim, depth);
        if let Some(proof) =
            prover.prove(&facts, claim, depth).or_else(|| (depth > 0).then(with_signs).flatten())
        {
            let check = || kernel::check(&proof, claim, usable, theory.definitions);
            match theory.statistics.timed(Phase::Checking, check) {
                Ok(theorem) => return Verdict::Proved(theorem),
                Err(failure) => debug_assert!(false, "{failure}, proving {claim}"),
            }
        }
        let by_model = || prover.models.take().iter().find_map(|model| refuter.with_model(model));
        if let Some(counterexample) = prover.counterexample.get().cloned().flatten().or_else(by_model) {
            return Verdict::Refuted(counterexample);
        }
    }
    if let Some(counterexample) = refuter.exhaustively() {
        return Verdict::Refuted(counterexample);
    }
    let limit = if theory.is_late() {
        "the time limit"
    } else if prover.is_spent() {
        "the limit on search steps"
    } else {
        "the limit on nested inductions and cases"
    };
    let (assumed, goal) = prover.stuck.take().unwrap_or((Vec::new(), claim.clone()));
    let assumed: Vec<Term> = assumed.into_iter().filter(|fact| !facts.contains(fact)).collect();
    let simplest = |term: &Term, known: &[Term]| {
        let presented = crate::engine::Presenter::faithful_to([claim]).present(&normalise(term));
        theory.work.set(0);
        crate::engine::simplify(theory, &presented, known).to
    };
    let goal = simplest(&goal, &[facts, assumed.clone()].concat());
    // Saturation goes on where calculation stops, and "left to prove: True" would be no answer.
    if goal.as_bool() == Some(true) {
        theory.work.set(0);
        let equation = crate::engine::simplify(theory, claim, usable);
        let proof = Proof::after(equation, Proof::known(&goal));
        if let Ok(theorem) = kernel::check(&proof, claim, usable, theory.definitions) {
            return Verdict::Proved(theorem);
        }
    }
    Verdict::Unknown {
        limit,
        residual: if assumed.is_empty() { goal } else { simplest(&Term::and(assumed), &[]).implies(&goal) },
    }
}

/// What a claim of the form `p ⇒ q ⇒ r` assumes.
pub(crate) fn antecedents(claim: &Term) -> Vec<Term> {
    match (claim.op(), claim.args()) {
        (Op::Implies, [assumed, rest]) if rest.as_bool().is_none() => {
            [vec![assumed.clone()], antecedents(rest)].concat()
        }
        _ => Vec::new(),
    }
}

/// Whether a brief search finds that the hypotheses cannot all hold.
pub(crate) fn are_contradictory(theory: &Theory, hypotheses: &[Term]) -> bool {
    let admission = Admission::new(theory, &|_, _| false);
    let absurdity = || Term::and(admission.among(hypotheses)).negated();
    let is_checked = |proof| kernel::check(&proof, &absurdity(), &[], theory.definitions).is_ok();
    let is_absurd = || match decide(theory, &[], &absurdity(), Effort::CONDITION) {
        Decision::Proved(proof) => is_checked(proof),
        _ => false,
    };
    !hypotheses.is_empty() && within(theory.cutoff, is_absurd).unwrap_or(false)
}
