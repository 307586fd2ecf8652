//! Induction that follows the recursion of a function in the claim, case by case.

use super::goals::{Prover, extended};
use super::induction::with_own_facts;
use crate::engine::{Scope, Strategy, replacing};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Inference, Measure, Proof, descent_hypothesis};
use crate::trusted::term::{Op, Set, Term};

/// The arguments of a call, with a tuple as its components.
fn components(call: &Term) -> Vec<Term> {
    call.spine().1.iter().flat_map(|argument| argument.operands(&Op::Tuple)).cloned().collect()
}

/// A strong induction in progress.
struct Descent<'d> {
    call: &'d Term,
    variables: &'d [Term],
    hypothesis: &'d Term,
    goal: &'d Term,
    depth: usize,
}

impl Prover<'_> {
    pub(super) fn recursive_calls(&self, term: &Term) -> Set<Term> {
        let mut calls = Set::default();
        term.walk(&mut |part| {
            let is_call = matches!(part.spine().0.op(), Op::Defined(name) if self.theory.is_recursive(name));
            calls.extend(
                (is_call && part.is_closed() && part.sort().signature().is_none()).then(|| part.clone()),
            );
            part.has_call()
        });
        calls
    }

    /// The calls that the body of a call makes to its own function.
    fn recurrences(&self, call: &Term, body: &Term) -> Vec<Term> {
        let calls = self.recursive_calls(&normalise(body));
        calls.into_iter().filter(|inner| inner.spine().0 == call.spine().0).collect()
    }

    /// Each argument of the call with what a recursive call passes in its place.
    pub(super) fn passed(&self, call: &Term) -> Vec<(Term, Term)> {
        let body = self.theory.definitions.unfold(call);
        let inner = body.map_or(Vec::new(), |body| self.recurrences(call, &body));
        inner
            .iter()
            .flat_map(|inner| components(&normalise(call)).into_iter().zip(components(inner)))
            .collect()
    }

    /// The variables that are arguments, and that pass the test with what some recursive call has for them.
    pub(super) fn arguments(&self, calls: &Set<Term>, test: impl Fn(&Term, &Term) -> bool) -> Set<Term> {
        let pairs = calls.iter().flat_map(|call| self.passed(call));
        pairs
            .filter(|(own, passed)| own.as_var().is_some() && test(own, passed))
            .map(|(own, _)| own)
            .collect()
    }

    /// Whether induction from `n` to `n + 1` is all that the function asks for.
    pub(super) fn steps_down_by_one(&self, call: &Term) -> bool {
        self.passed(call).iter().all(|(own, passed)| {
            own == passed || own.sort().is_integral() && *passed == normalise(&own.minus(&Term::int(1)))
        })
    }

    /// Strong induction on the measure by which the function ends.
    pub(super) fn as_it_recurs(
        &self,
        facts: &[Term],
        claim: &Term,
        call: &Term,
        depth: usize,
    ) -> Option<Proof> {
        let (head, arguments) = call.spine();
        let Op::Defined(name) = head.op() else { return None };
        let termination =
            self.theory.termination(name).filter(|found| found.parameters.len() == arguments.len())?;
        let Measure::Integer(measure) = &termination.measure else { return None };
        let measure = normalise(&measure.abstracted(&termination.parameters).instantiate(&arguments));
        let variables: Vec<Term> =
            call.variables().into_iter().filter(|variable| variable.sort().signature().is_none()).collect();
        let (general, others) = with_own_facts(facts, claim, &variables);
        let hypothesis =
            measure.mentions_any(&variables).then(|| descent_hypothesis(&general, &variables, &measure))?;
        let by_cases = || {
            let descent =
                Descent { call, variables: &variables, hypothesis: &hypothesis, goal: claim, depth };
            let proof = self.along(&descent, facts, &self.theory.definitions.unfold(call)?)?;
            Some(match general == *claim {
                true => proof,
                false => Proof::new(&general, Inference::Assume(general.arg(0).clone(), proof)),
            })
        };
        let is_plain = components(call)
            .iter()
            .all(|argument| argument.as_var().is_some() || argument.variables().is_empty());
        let body = (is_plain.then(by_cases).flatten())
            .or_else(|| self.prove(&extended(&others, &hypothesis), &general, depth))?;
        Some(Proof::new(&general, Inference::Descent { variables, measure, body }))
    }

    /// Proves the goal where the call goes the way of `branch`, from the hypothesis at the calls made there.
    fn along(&self, descent: &Descent, facts: &[Term], branch: &Term) -> Option<Proof> {
        let Descent { call, variables, hypothesis, goal, depth } = *descent;
        if let (Op::Ite, [condition, then, otherwise]) = (branch.op(), branch.args()) {
            let then = self.along(descent, &extended(facts, condition), then)?;
            let otherwise = self.along(descent, &extended(facts, &condition.negated()), otherwise)?;
            return Some(Proof::new(goal, Inference::Cases(condition.clone(), then, otherwise)));
        }
        let scope = Scope::new(self.theory, facts, Strategy::default());
        let Some(unfolding) = scope.unfolded(&normalise(call)) else { return self.prove(facts, goal, 0) };
        let instance = |inner: &Term| {
            let replacements: Vec<_> = components(call).into_iter().zip(components(inner)).collect();
            let value = |own: &Term| {
                replacements.iter().find(|(old, _)| old == own).map_or(own, |(_, new)| new).clone()
            };
            let implication =
                scope.specialised(Proof::known(hypothesis), &Vec::from_iter(variables.iter().map(value)))?;
            let (Op::Implies, [assumed, rest]) = (implication.claim.op(), implication.claim.args()) else {
                return Some(implication);
            };
            let detached = |assumed| Proof::new(rest, Inference::Detachment(implication.clone(), assumed));
            Some(scope.prove_condition(assumed).map_or(implication.clone(), detached))
        };
        let instances: Vec<Proof> = self.recurrences(call, branch).iter().filter_map(instance).collect();
        let facts = instances.iter().fold(facts.to_vec(), |facts, own| extended(&facts, &own.claim));
        let step = super::rewriting::by_sides(goal, |side| {
            replacing(side, crate::trusted::kernel::Equation::chain(call, [unfolding.clone()]))
        });
        let rest = self.prove(&facts, &step.to, depth)?;
        Some(
            instances
                .into_iter()
                .fold(Proof::after(step, rest), |rest, own| Proof::new(goal, Inference::Have(own, rest))),
        )
    }
}
