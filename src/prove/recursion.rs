//! Induction that follows the recursion of a function in the claim, case by case.

use super::calculating::by_sides;
use super::goals::{Goal, Prover, extended, with_lemmas};
use super::induction::with_facts_about;
use crate::engine::{Scope, replacing, unfolded};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Inference, Measure, Proof, descent_hypothesis};
use crate::trusted::term::{Op, Set, Term};

/// The arguments of a call, with a tuple as its components.
pub(super) fn components(call: &Term) -> Vec<Term> {
    call.spine().1.iter().flat_map(|argument| argument.operands(&Op::Tuple)).cloned().collect()
}

pub(super) fn recursive_calls(prover: &Prover, term: &Term) -> Set<Term> {
    let mut calls = Set::default();
    term.walk(&mut |part| {
        let is_call = matches!(part.spine().0.op(), Op::Defined(name) if prover.theory.is_recursive(name));
        if is_call && part.is_closed() && part.sort().signature().is_none() {
            calls.insert(part.clone());
        }
        part.has_call()
    });
    calls
}

/// The calls that the body of a call makes to the same function.
fn recurrences(prover: &Prover, call: &Term, body: &Term) -> Vec<Term> {
    let calls = recursive_calls(prover, &normalise(body));
    calls.into_iter().filter(|inner| inner.spine().0 == call.spine().0).collect()
}

/// Each argument of the call for which some recursive call passes something else, with what that passes.
pub(super) fn changes(prover: &Prover, call: &Term) -> Vec<(Term, Term)> {
    let Some(body) = prover.theory.definitions.unfold(call) else { return Vec::new() };
    let mut pairs = Vec::new();
    for inner in recurrences(prover, call, &body) {
        pairs.extend(components(&normalise(call)).into_iter().zip(components(&inner)));
    }
    pairs.retain(|(argument, passed)| argument != passed);
    pairs
}

/// The variables among the arguments for which some recursive call passes something else that meets the test.
pub(super) fn changed_arguments(
    prover: &Prover,
    calls: &Set<Term>,
    test: impl Fn(&Term) -> bool,
) -> Set<Term> {
    let pairs = calls.iter().flat_map(|call| changes(prover, call));
    pairs
        .filter(|(argument, passed)| argument.as_var().is_some() && test(passed))
        .map(|(argument, _)| argument)
        .collect()
}

/// Whether induction from `n` to `n + 1` is all that the function asks for.
pub(super) fn steps_down_by_one(prover: &Prover, call: &Term) -> bool {
    let is_one_less = |(argument, passed): &(Term, Term)| {
        argument.sort().is_integral() && *passed == normalise(&argument.minus(&Term::int(1)))
    };
    changes(prover, call).iter().all(is_one_less)
}

/// Strong induction on the measure by which the function ends. A claim about `ones n`, which calls `ones (n / 2)`,
/// may be assumed of `n / 2`.
pub(super) fn as_it_recurs(prover: &Prover, goal: Goal, call: &Term) -> Option<Proof> {
    let (head, arguments) = call.spine();
    let Op::Defined(name) = head.op() else { return None };
    let termination = prover.theory.termination(name)?;
    let Measure::Integer(measure) = &termination.measure else { return None };
    if termination.parameters.len() != arguments.len() {
        return None;
    }
    let measure = normalise(&measure.abstracted(&termination.parameters).instantiate(&arguments));
    let variables =
        Vec::from_iter(call.variables().into_iter().filter(|variable| variable.sort().signature().is_none()));
    if !measure.mentions_any(&variables) {
        return None;
    }
    let (property, others) = with_facts_about(goal, &variables);
    let hypothesis = descent_hypothesis(&property, &variables, &measure);
    let descent = Descent { prover, call, variables: &variables, hypothesis: &hypothesis };
    let body = match descent.by_the_cases_of_the_definition(goal) {
        Some(proof) if property == *goal.claim => proof,
        Some(proof) => Proof::new(&property, Inference::Assume(property.arg(0).clone(), proof)),
        None => prover.prove_assuming(&hypothesis, Goal { facts: &others, claim: &property, ..goal })?,
    };
    Some(Proof::new(&property, Inference::Descent { variables, measure, body }))
}

/// A strong induction in progress.
struct Descent<'d, 'a> {
    prover: &'d Prover<'a>,
    call: &'d Term,
    variables: &'d [Term],
    hypothesis: &'d Term,
}

impl Descent<'_, '_> {
    fn by_the_cases_of_the_definition(&self, goal: Goal) -> Option<Proof> {
        let is_plain = |argument: &Term| argument.as_var().is_some() || argument.variables().is_empty();
        if !components(self.call).iter().all(is_plain) {
            return None;
        }
        self.along(&self.prover.theory.definitions.unfold(self.call)?, goal)
    }

    /// Proves the goal where the call goes the way of `branch`, from the hypothesis at the calls made there.
    fn along(&self, branch: &Term, goal: Goal) -> Option<Proof> {
        if let (Op::Ite, [condition, then, otherwise]) = (branch.op(), branch.args()) {
            let then = self.along(then, Goal { facts: &extended(goal.facts, condition), ..goal })?;
            let otherwise =
                self.along(otherwise, Goal { facts: &extended(goal.facts, &condition.negated()), ..goal })?;
            return Some(Proof::new(goal.claim, Inference::Cases(condition.clone(), then, otherwise)));
        }
        let scope = self.prover.scope(goal.facts);
        let Some(unfolding) = unfolded(&scope, &normalise(self.call)) else {
            return self.prover.prove(Goal { depth: 0, ..goal });
        };
        let inner_calls = recurrences(self.prover, self.call, branch);
        let instances =
            Vec::from_iter(inner_calls.iter().filter_map(|inner| self.hypothesis_at(&scope, inner)));
        let mut facts = goal.facts.to_vec();
        for instance in &instances {
            facts = extended(&facts, &instance.claim);
        }
        let step =
            by_sides(goal.claim, |side| replacing(side, Equation::chain(self.call, [unfolding.clone()])));
        let rest = self.prover.prove(Goal { facts: &facts, claim: &step.to, ..goal })?;
        Some(with_lemmas(instances, Proof::after(step, rest)))
    }

    /// The hypothesis for the arguments of a recursive call, without its antecedent if that can be proved.
    fn hypothesis_at(&self, scope: &Scope, inner: &Term) -> Option<Proof> {
        let (arguments, passed) = (components(self.call), components(inner));
        let value = |variable: &Term| {
            let place = arguments.iter().position(|argument| argument == variable);
            place.and_then(|place| passed.get(place)).unwrap_or(variable).clone()
        };
        let values = Vec::from_iter(self.variables.iter().map(value));
        let instance = scope.specialised(Proof::known(self.hypothesis), &values)?;
        if let (Op::Implies, [assumed, rest]) = (instance.claim.op(), instance.claim.args())
            && let Some(antecedent) = scope.prove_condition(assumed)
        {
            return Some(Proof::new(rest, Inference::Detachment(instance.clone(), antecedent)));
        }
        Some(instance)
    }
}
