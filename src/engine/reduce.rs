//! Directed rewriting, innermost first, each operand under the facts that hold at its place.

use super::instances::{
    Rewrites, arranged_dummies, by_universals, closed_form, conditional_as_extremum, factor_toward_landmark,
    in_pieces, solved_range, split_toward_landmark, wanted_unfolding, without_dominated_operand,
    without_multiples,
};
use super::scope::Scope;
use crate::laws::Usage;
use crate::trusted::arith::{negate, normalise};
use crate::trusted::kernel::{Equation, Proof, Why, local_facts};
use crate::trusted::term::{Op, Sort, Term};

/// A junction with more operands than this is not searched for those that follow from the others.
const MAX_CONTEXT: usize = 24;
const MAX_STEPS_AT_ONE_PLACE: usize = 100;
/// A term is not replaced by a value that is more than so many times its size.
const MAX_GROWTH_BY_EVALUATION: usize = 100;

impl Scope<'_> {
    /// The result is normal.
    pub fn reduce(&self, term: &Term) -> Equation {
        let normal = normalise(term);
        if normal.args().is_empty() && *normal.sort() != Sort::Bool && !normal.has_call() {
            return Equation::normal(term, &normal);
        }
        let known = self.reduced.borrow().get(&normal).cloned();
        let equation = known.unwrap_or_else(|| {
            // A condition may lead back to this very term, which is then left as it is.
            self.reduced.borrow_mut().insert(normal.clone(), Equation::reflexive(&normal));
            let equation = reduce_afresh(self, &normal);
            let mut reduced = self.reduced.borrow_mut();
            reduced.insert(equation.to.clone(), Equation::reflexive(&equation.to));
            reduced.insert(normal, equation.clone());
            equation
        });
        Equation::chain(term, [equation])
    }
}

fn reduce_afresh(scope: &Scope, term: &Term) -> Equation {
    let mut links: Vec<Equation> = Vec::new();
    let mut current = term.clone();
    while links.len() < MAX_STEPS_AT_ONE_PLACE
        && scope.shared.fuel.get() > 0
        && !scope.theory.budget.is_late()
    {
        let step = early_step(scope, &current)
            .or_else(|| reduced_operands(scope, &current))
            .or_else(|| step(scope, &current));
        let Some(step) = step else { break };
        let is_circular = step.to == *term || links.iter().any(|link| link.to == step.to);
        if is_circular {
            break;
        }
        scope.shared.fuel.set(scope.shared.fuel.get().saturating_sub(1));
        current = step.to.clone();
        links.push(step);
    }
    Equation::chain(term, links)
}

/// Steps that would be harder to see once the operands had been rewritten. One is absorption, in
/// `p ∧ (p ∨ q)`.
fn early_step(scope: &Scope, term: &Term) -> Option<Equation> {
    if *term.sort() == Sort::Bool && term.as_bool().is_none() && !scope.facts.is_empty() {
        let by_fact = |value: bool| {
            let value = Term::bool(value);
            Equation::new(term, &value, Why::Fact(Proof::known(&term.equals(&value))))
        };
        if scope.facts.contains(term) {
            return Some(by_fact(true));
        }
        if scope.facts.contains(&negate(term)) {
            return Some(by_fact(false));
        }
    }
    let is_junction = |part: &Term| part.op().is_junction();
    if is_junction(term) && term.args().len() <= MAX_CONTEXT {
        let mut nested = term.args().iter().filter(|operand| is_junction(operand)).flat_map(Term::args);
        if nested.any(|operand| term.args().contains(operand)) {
            return by_laws(scope, Usage::Simplify, term);
        }
        return None;
    }
    term.monoid()?;
    evaluation(scope, term).or_else(|| split_toward_landmark(scope, term))
}

fn reduced_operands(scope: &Scope, term: &Term) -> Option<Equation> {
    let mut links = Vec::new();
    let mut current = term.clone();
    let variables = scope.dummies_of(term);
    for index in 0..term.args().len() {
        let operand = if variables.is_empty() {
            current.arg(index).clone()
        } else {
            current.arg(index).instantiate(&variables)
        };
        let facts = if term.args().len() > MAX_CONTEXT {
            Vec::new()
        } else {
            local_facts(&current, index, &variables)
        };
        let inner =
            if facts.is_empty() { scope.reduce(&operand) } else { scope.assuming(facts).reduce(&operand) };
        if inner.to != normalise(&operand) {
            links.push(Equation::within(&current, index, variables.clone(), inner));
            current = links[links.len() - 1].to.clone();
            // The other operands may no longer matter.
            if current.arg(index).as_bool().is_some() {
                break;
            }
        }
    }
    if links.is_empty() {
        return None;
    }
    Some(Equation::chain(term, links).normalised())
}

/// The first rewrite at the top of a term whose operands are reduced.
fn step(scope: &Scope, term: &Term) -> Option<Equation> {
    decision(scope, term)
        .or_else(|| by_laws(scope, Usage::Simplify, term))
        .or_else(|| by_operator(scope, term))
        .or_else(|| by_universal(scope, term))
        .or_else(|| toward_normal_form(scope, term))
}

fn by_operator(scope: &Scope, term: &Term) -> Option<Equation> {
    match term.op() {
        Op::Max | Op::Min => without_dominated_operand(scope, term),
        Op::Pow => factor_toward_landmark(scope, term),
        Op::Ite => conditional_as_extremum(scope, term),
        Op::Div | Op::Mod | Op::Gcd => without_multiples(scope, term),
        Op::Select | Op::Defined(_) => evaluation(scope, term).or_else(|| wanted_unfolding(scope, term)),
        op if op.is_library() || op.is_combination() => evaluation(scope, term),
        Op::Fold(..) if scope.shared.strategy.normalises => {
            solved_range(scope, term).or_else(|| closed_form(scope, term))
        }
        _ => None,
    }
}

fn by_universal(scope: &Scope, term: &Term) -> Option<Equation> {
    if scope.shared.strategy.ignores_universals {
        return None;
    }
    by_universals(scope, term, Rewrites::FirstLighter).pop()
}

fn toward_normal_form(scope: &Scope, term: &Term) -> Option<Equation> {
    let strategy = &scope.shared.strategy;
    if strategy.normalises {
        let step = by_laws(scope, Usage::Normalise, term);
        if step.is_some() || term.monoid().is_none() {
            return step;
        }
        return arranged_dummies(scope, term).or_else(|| in_pieces(scope, term));
    }
    if strategy.shrinks_quantifiers && term.monoid().is_some() {
        return by_laws(scope, Usage::Normalise, term).filter(|step| step.to.size() <= term.size());
    }
    None
}

fn by_laws(scope: &Scope, usage: Usage, term: &Term) -> Option<Equation> {
    scope.theory.laws.rules(usage, term).find_map(|rule| scope.by_rule(rule, term).next())
}

/// A formula that the solver settles at a glance, such as `a ≤ a ↑ b`.
fn decision(scope: &Scope, term: &Term) -> Option<Equation> {
    let is_open = *term.sort() == Sort::Bool && term.as_bool().is_none() && *term.op() != Op::Not;
    let decided = |value: bool| scope.by_decision(term, &Term::bool(value));
    if is_open { decided(true).or_else(|| decided(false)) } else { None }
}

fn evaluation(scope: &Scope, term: &Term) -> Option<Equation> {
    let is_value = term.sort().signature().is_none() && !term.any(&mut |part| part.as_var().is_some());
    if !is_value {
        return None;
    }
    let proof = scope.theory.evaluation(term)?;
    let value = proof.claim.arg(1).clone();
    let equation = Equation::new(term, &value, Why::Fact(proof)).normalised();
    if equation.is_idle() || value.size() > MAX_GROWTH_BY_EVALUATION * term.size() {
        return None;
    }
    Some(equation)
}
