//! Rewriting a goal and its facts alike, so that what is equal in them comes to look the same.

use crate::engine::{Landmarks, Scope, Strategy, replacing, solutions};
use crate::solver::{Decision, Effort, Theory, decide, is_abstract};
use crate::trusted::arith::{Polynomial, difference, normalise};
use crate::trusted::kernel::{Equation, Inference, Proof, Why};
use crate::trusted::term::{Op, Set, Sort, Term};

/// A goal in which a variable has been replaced by what a fact says it is.
pub(super) struct Elimination {
    pub equation: Equation,
    pub facts: Vec<Term>,
    rewritten: Vec<Proof>,
}

impl Elimination {
    pub fn before(&self, rest: Proof) -> Proof {
        let have = |rest: Proof, lemma: &Proof| {
            Proof::new(&rest.claim.clone(), Inference::Have(lemma.clone(), rest))
        };
        self.rewritten.iter().fold(Proof::after(self.equation.clone(), rest), have)
    }
}

/// The end of an equation that starts at a fact.
fn consequence(equation: &Equation) -> Proof {
    Proof::after(equation.reversed(), Proof::known(&equation.from))
}

/// Rewrites a comparison side by side, so that it can be shown as a calculation from one side to the other.
pub(super) fn by_sides(claim: &Term, mut rewrite: impl FnMut(&Term) -> Equation) -> Equation {
    if !claim.op().is_comparison() {
        return rewrite(claim);
    }
    (0..2).fold(Equation::reflexive(claim), |so_far, side| {
        let step = Equation::within(&so_far.to, side, Vec::new(), rewrite(claim.arg(side)));
        so_far.then(step)
    })
}

/// The equations among the facts, and those that two opposite bounds make.
fn equations(facts: &[Term]) -> Vec<(Term, Vec<Term>)> {
    let mut found: Vec<_> = facts
        .iter()
        .filter(|fact| *fact.op() == Op::Eq)
        .map(|fact| (fact.clone(), vec![fact.clone()]))
        .collect();
    let bounds: Vec<(&Term, Polynomial)> = facts
        .iter()
        .filter(|fact| *fact.op() == Op::Le && fact.compares_integers())
        .map(|fact| (fact, difference(fact)))
        .collect();
    for (place, (bound, gap)) in bounds.iter().enumerate() {
        let opposite = gap.clone().negated();
        let other = bounds[..place].iter().find(|(_, other)| *other == opposite);
        found.extend(other.map(|(other, _)| {
            (normalise(&bound.arg(0).equals(bound.arg(1))), vec![(*bound).clone(), (*other).clone()])
        }));
    }
    found
}

/// The equations inside disjunctions that the facts leave no way around, as when all guards of a loop fail.
fn forced_equations(theory: &Theory, facts: &[Term]) -> Vec<(Term, Vec<Term>)> {
    let mut mentioned = Set::default();
    for fact in facts.iter().filter(|fact| *fact.op() == Op::Or) {
        let is_plain =
            |own: &&Term| own.compares_integers() && own.variables().len() <= 2 && own.features() == 0;
        mentioned
            .extend(fact.args().iter().filter(is_plain).map(|own| normalise(&own.arg(0).equals(own.arg(1)))));
    }
    let simple =
        Vec::from_iter(facts.iter().filter(|fact| !mentioned.is_empty() && !fact.has_fold()).cloned());
    let scope = Scope::new(theory, &simple, Strategy::default());
    let is_forced = |own: &Term| *own.op() == Op::Eq && scope.prove(own, Effort::GLANCE).is_some();
    mentioned.into_iter().take(6).filter(is_forced).map(|own| (own, Vec::new())).collect()
}

/// Linear arithmetic needs no such help, so this is done only where something else is at stake.
pub(super) fn eliminate_variable(theory: &Theory, facts: &[Term], claim: &Term) -> Option<Elimination> {
    let is_linear = |term: &Term| {
        let is_product = |part: &Term| {
            *part.op() == Op::Mul && part.args().iter().filter(|factor| factor.as_int().is_none()).count() > 1
        };
        let is_by_unknown =
            |part: &Term| matches!(part.op(), Op::Div | Op::Mod) && part.arg(1).as_int().is_none();
        !term.has_fold()
            && !term.has_call()
            && !term.any(&mut |part| {
                is_product(part) || is_by_unknown(part) || matches!(part.op(), Op::Pow | Op::Gcd)
            })
    };
    if facts.iter().chain([claim]).all(is_linear) {
        return None;
    }
    let is_in_range = |variable: &Term| {
        facts
            .iter()
            .chain([claim])
            .any(|term| term.any(&mut |part| part.monoid().is_some() && part.arg(0).mentions(variable)))
    };
    let mut choices = Vec::new();
    for (equation, sources) in equations(facts).into_iter().chain(forced_equations(theory, facts)) {
        // A bound of a range is not traded for anything that would hide its neighbours.
        let is_usable = |(variable, value): &(Term, Term)| {
            let is_simple =
                || !value.any(&mut |part| !matches!(part.op(), Op::Var(_) | Op::Int(_) | Op::Add | Op::Mul));
            variable.as_var().is_some()
                && variable.sort() == value.sort()
                && !value.mentions(variable)
                && (is_simple() || !is_in_range(variable))
        };
        let best = solutions(&equation)
            .into_iter()
            .filter(is_usable)
            .min_by_key(|(variable, _)| (is_in_range(variable), !claim.mentions(variable)));
        choices.extend(best.map(|solution| (solution, sources)));
    }
    let ((variable, value), sources) = choices.into_iter().min_by_key(|((_, value), _)| value.size())?;
    let Decision::Proved(proof) = decide(
        theory,
        if sources.is_empty() { facts } else { &sources },
        &variable.equals(&value),
        Effort::GLANCE,
    ) else {
        return None;
    };
    let substitution = Equation::new(&variable, &value, Why::Fact(proof));
    let others = Vec::from_iter(facts.iter().filter(|fact| !sources.contains(fact)).cloned());
    Some(substituted(&others, claim, &substitution))
}

/// The goal with one side of the equation replaced by the other throughout.
pub(super) fn substituted(facts: &[Term], claim: &Term, substitution: &Equation) -> Elimination {
    let (mut kept, mut rewritten) = (Vec::new(), Vec::new());
    for fact in facts {
        let equation = replacing(fact, substitution.clone()).normalised();
        kept = super::goals::extended(&kept, &equation.to);
        rewritten.extend(
            (!equation.is_idle() && equation.to.as_bool() != Some(true)).then(|| consequence(&equation)),
        );
    }
    Elimination {
        equation: by_sides(claim, |side| replacing(side, substitution.clone())),
        facts: kept,
        rewritten,
    }
}

/// A goal after rewriting: the facts that stayed as they were, the others as lemmas, and what is left to prove.
pub(super) struct Calculated {
    pub facts: Vec<Term>,
    pub lemmas: Vec<Proof>,
    pub residual: Term,
    /// Whether there are quantifiers of several kinds.
    pub is_mixed: bool,
    steps: Vec<Equation>,
}

impl Calculated {
    pub fn before(&self, rest: Proof) -> Proof {
        self.steps.iter().rfold(rest, |rest, step| Proof::after(step.clone(), rest))
    }

    pub fn claims(&self) -> Vec<&Term> {
        self.lemmas.iter().map(|lemma| &lemma.claim).collect()
    }
}

/// How far a calculation goes. The less it does, the better it reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Gentle,
    /// On to the normal form of quantifiers.
    Normal,
    /// And splitting each range toward the bounds of all the others.
    Aligned,
}

pub(super) fn calculate(theory: &Theory, facts: &[Term], claim: &Term, reach: Reach) -> Calculated {
    let (normalises, mut is_mixed) = (reach != Reach::Gentle, false);
    let (mut current, mut sides) =
        (facts.iter().map(Equation::reflexive).collect::<Vec<_>>(), Equation::reflexive(claim));
    let (simple, intricate): (Vec<Term>, Vec<Term>) = facts
        .iter()
        .cloned()
        .partition(|fact| !fact.has_fold() && !fact.has_call() && !fact.has_collection());
    let is_worth_rewriting = |fact: &Term| {
        intricate.contains(fact) && !is_abstract(fact)
            || fact.has_features(Op::Pow.features())
            || fact.has_features(Op::Store.features())
            || fact.has_features(Op::Gcd.features())
    };
    let mut whole = None;
    // Definitions hide bounds and the normal form moves them, and the new ones are landmarks for a second pass.
    for _ in 0..1 + usize::from(normalises || claim.has_call()) {
        let parts: Vec<Term> = if claim.op().is_comparison() {
            sides.to.args().iter().map(normalise).collect()
        } else {
            vec![normalise(&sides.to)]
        };
        let mut landmarks = Landmarks::of(parts.iter().chain(current.iter().map(|fact| &fact.to)));
        landmarks.mixes_quantifiers = reach == Reach::Aligned;
        is_mixed |= landmarks.are_mixed();
        let base = Scope::new(
            theory,
            &[],
            Strategy {
                normalises,
                tidies: true,
                ignores_givens: !normalises && !claim.has_call(),
                landmarks,
            },
        );
        let for_intricate = base.with_facts(&simple);
        for fact in current.iter_mut().filter(|fact| is_worth_rewriting(&fact.from)) {
            let others = || {
                base.with_facts(&Vec::from_iter(simple.iter().filter(|other| **other != fact.from).cloned()))
            };
            let reduced = if intricate.contains(&fact.from) {
                for_intricate.reduce(&fact.to)
            } else {
                others().reduce(&fact.to)
            };
            *fact = fact.clone().then(reduced);
        }
        let scope = for_intricate.with_facts(&intricate);
        let step = if claim.op().is_comparison() {
            by_sides(&sides.to, |side| scope.reduce(side))
        } else {
            scope.reduce(&sides.to)
        };
        sides = sides.then(step);
        whole = Some(scope);
        if normalise(&sides.to).as_bool().is_some() {
            break;
        }
    }
    let (unchanged, changed): (Vec<_>, Vec<_>) = current.iter().partition(|fact| fact.is_idle());
    let mut steps = vec![closed_by_equation(&sides, &current).unwrap_or(sides)];
    if normalises && steps[0].to.args().iter().any(|side| *side.sort() == Sort::Extended) {
        steps.extend(
            whole
                .map(|scope| scope.reduce(&steps[0].to))
                .filter(|step| step.to != normalise(&step.from) && step.to.as_bool().is_none()),
        );
    }
    Calculated {
        facts: unchanged.into_iter().map(|fact| fact.from.clone()).collect(),
        lemmas: changed.into_iter().map(consequence).collect(),
        residual: steps[steps.len() - 1].to.clone(),
        is_mixed,
        steps,
    }
}

/// Finishes the calculation by putting in what the facts say of its quantifiers and calls, if that is enough.
fn closed_by_equation(sides: &Equation, facts: &[Equation]) -> Option<Equation> {
    let mut so_far = sides.clone();
    for fact in
        facts.iter().filter(|fact| *fact.to.op() == Op::Eq && normalise(&sides.to).as_bool().is_none())
    {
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
