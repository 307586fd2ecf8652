//! Rewriting a goal and its facts alike, so that what is equal in them comes to look the same.

use super::Theory;
use crate::engine::{Landmarks, Scope, Strategy, replacing, solutions};
use crate::solver::is_abstract;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Proof, Why};
use crate::trusted::term::{Op, Term};

/// The end of an equation that starts at a fact.
pub(super) fn consequence(equation: &Equation) -> Proof {
    Proof::after(equation.reversed(), Proof::known(&equation.from))
}

/// Rewrites a comparison side by side, so that it can be shown as a calculation from one side to the other.
pub(super) fn by_sides(claim: &Term, mut rewrite: impl FnMut(&Term) -> Equation) -> Equation {
    if !claim.op().is_comparison() {
        return rewrite(claim);
    }
    let mut equation = Equation::reflexive(claim);
    for side in 0..2 {
        let step = Equation::within(&equation.to, side, Vec::new(), rewrite(claim.arg(side)));
        equation = equation.then(step);
    }
    equation
}

/// A goal after rewriting: the facts that stayed as they were, the others as lemmas, and what is left to prove.
pub(super) struct Calculated {
    pub facts: Vec<Term>,
    pub lemmas: Vec<Proof>,
    pub residual: Term,
    /// Whether there are quantifiers of several kinds.
    pub is_mixed: bool,
    /// From the claim to the residual.
    equation: Equation,
}

impl Calculated {
    /// The proof of the goal, from that of the residual.
    pub fn before(&self, rest: Proof) -> Proof {
        Proof::after(self.equation.clone(), rest)
    }

    /// The facts, and what the lemmas say.
    pub fn known(&self) -> Vec<Term> {
        self.facts.iter().cloned().chain(self.lemmas.iter().map(|lemma| normalise(&lemma.claim))).collect()
    }

    pub fn comes_to_the_same_as(&self, other: &Calculated) -> bool {
        normalise(&self.residual) == normalise(&other.residual)
            && self.lemmas.iter().map(|lemma| &lemma.claim).eq(other.lemmas.iter().map(|lemma| &lemma.claim))
    }
}

/// How far a calculation goes. The less it does, the better it reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd)]
pub(super) enum Reach {
    Gentle,
    /// On to the normal form of quantifiers.
    Normal,
    /// And splitting each range toward the bounds of all the others.
    Aligned,
}

pub(super) fn calculate(theory: &Theory, facts: &[Term], claim: &Term, reach: Reach) -> Calculated {
    let mut calculation = Calculation::new(theory, facts, claim, reach);
    calculation.pass();
    // Definitions hide bounds and the normal form moves them, and the new ones are landmarks for a second pass.
    if (reach != Reach::Gentle || claim.has_call()) && normalise(&calculation.claim.to).as_bool().is_none() {
        calculation.pass();
    }
    let Calculation { facts, claim, is_mixed, .. } = calculation;
    let equation = closed_by_equation(&claim, &facts).unwrap_or(claim);
    let (unchanged, changed): (Vec<_>, Vec<_>) = facts.iter().partition(|fact| fact.is_idle());
    Calculated {
        facts: unchanged.into_iter().map(|fact| fact.from.clone()).collect(),
        lemmas: changed.into_iter().map(consequence).collect(),
        residual: equation.to.clone(),
        is_mixed,
        equation,
    }
}

struct Calculation<'a> {
    theory: &'a Theory<'a>,
    reach: Reach,
    /// The facts with no quantifier, call or collection, and the others.
    simple: Vec<Term>,
    intricate: Vec<Term>,
    /// From each fact, and from the claim, to what it has become.
    facts: Vec<Equation>,
    claim: Equation,
    is_mixed: bool,
}

impl<'a> Calculation<'a> {
    fn new(theory: &'a Theory<'a>, facts: &[Term], claim: &Term, reach: Reach) -> Calculation<'a> {
        let is_simple = |fact: &Term| !fact.has_fold() && !fact.has_call() && !fact.has_collection();
        let (simple, intricate) = facts.iter().cloned().partition(is_simple);
        let facts = facts.iter().map(Equation::reflexive).collect();
        Calculation {
            theory,
            reach,
            simple,
            intricate,
            facts,
            claim: Equation::reflexive(claim),
            is_mixed: false,
        }
    }

    fn strategy(&self) -> Strategy {
        let claim = &self.claim.to;
        let sides = if claim.op().is_comparison() { claim.args() } else { std::slice::from_ref(claim) };
        let sides = Vec::from_iter(sides.iter().map(normalise));
        let mut landmarks = Landmarks::of(sides.iter().chain(self.facts.iter().map(|fact| &fact.to)));
        landmarks.mixes_quantifiers = self.reach == Reach::Aligned;
        let normalises = self.reach != Reach::Gentle;
        Strategy {
            normalises,
            shrinks_quantifiers: true,
            ignores_universals: !normalises && !self.claim.from.has_call(),
            landmarks,
        }
    }

    /// Rewrites each fact under the simple ones, and the claim under all.
    fn pass(&mut self) {
        let strategy = self.strategy();
        self.is_mixed |= strategy.landmarks.are_mixed();
        let bare = Scope::new(self.theory, &[], strategy);
        let under_simple = bare.with_facts(&self.simple);
        for fact in &mut self.facts {
            let is_intricate = self.intricate.contains(&fact.from);
            let has_laws =
                [Op::Pow, Op::Store, Op::Gcd].iter().any(|op| fact.from.has_features(op.features()));
            let step = if is_intricate && (has_laws || !is_abstract(&fact.from)) {
                under_simple.reduce(&fact.to)
            } else if has_laws {
                let others = Vec::from_iter(self.simple.iter().filter(|other| **other != fact.from).cloned());
                bare.with_facts(&others).reduce(&fact.to)
            } else {
                continue;
            };
            *fact = fact.clone().then(step);
        }
        let scope = under_simple.with_facts(&self.intricate);
        let step = by_sides(&self.claim.to, |side| scope.reduce(side));
        self.claim = self.claim.clone().then(step);
    }
}

/// Finishes the calculation by putting in what the facts say of its quantifiers and calls, if that is enough. The
/// step of a summing loop ends so, with `s` for `⟨ Σ i : 0 ≤ i < n : f[i] ⟩`.
fn closed_by_equation(claim: &Equation, facts: &[Equation]) -> Option<Equation> {
    if normalise(&claim.to).as_bool().is_some() {
        return None;
    }
    let mut so_far = claim.clone();
    for fact in facts.iter().filter(|fact| *fact.to.op() == Op::Eq) {
        let is_used = |(atom, _): &(Term, Term)| {
            (atom.has_fold() || atom.has_call()) && so_far.to.any(&mut |part| part == atom)
        };
        let Some((atom, value)) =
            solutions(&fact.to).into_iter().filter(is_used).min_by_key(|(_, value)| value.size())
        else {
            continue;
        };
        let substitution = Equation::new(&atom, &value, Why::Fact(consequence(fact)));
        let step = by_sides(&so_far.to, |side| replacing(side, substitution.clone()));
        so_far = so_far.then(step);
        if normalise(&so_far.to).as_bool() == Some(true) {
            return Some(so_far);
        }
    }
    None
}
