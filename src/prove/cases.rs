//! Choosing what to distinguish cases on.

use super::goals::{Prover, extended};
use super::rewriting::{Reach, calculate};
use crate::engine::{Landmarks, Scope, Strategy};
use crate::solver::Effort;
use crate::trusted::arith::{Interval, normalise};
use crate::trusted::kernel::{Inference, Proof};
use crate::trusted::term::{Monoid, Op, Set, Term};

const MAX_OPEN_TESTS: usize = 3;

impl Prover<'_> {
    fn on_condition(&self, facts: &[Term], claim: &Term, condition: &Term, depth: usize) -> Option<Proof> {
        let otherwise = self.prove(&extended(facts, &condition.negated()), claim, depth)?;
        let then = self.prove(&extended(facts, condition), claim, depth)?;
        Some(Proof::new(claim, Inference::Cases(condition.clone(), then, otherwise)))
    }

    /// Splits on the test that keeps a call on a built value from being opened. That is part of the step of an
    /// induction, and so takes no depth.
    pub(super) fn by_blocking_test(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let open = self.open_tests.get();
        (claim.has_call() && open < MAX_OPEN_TESTS).then_some(())?;
        let scope = Scope::new(self.theory, facts, Strategy::default());
        let blocking = |call: &Term| {
            let (branch, _) = scope.chosen_branch(&self.theory.definitions.unfold(call)?);
            let test = (*branch.op() == Op::Ite).then(|| scope.reduce(branch.arg(0)).to)?;
            // A test for a constructor calls for an induction.
            let mut is_on_shape = |part: &Term| matches!(part.op(), Op::Is(_) | Op::Literal(_));
            (!test.any(&mut is_on_shape)).then_some(test)
        };
        let is_on_built_value = |call: &&Term| Landmarks::default().invite(call);
        self.recursive_calls(claim).iter().find(is_on_built_value)?;
        let residual = calculate(self.theory, facts, claim, Reach::Gentle).residual;
        let test = self.recursive_calls(&residual).iter().filter(is_on_built_value).find_map(blocking)?;
        self.open_tests.set(open + 1);
        let proof = self.on_condition(facts, claim, &test, depth);
        self.open_tests.set(open);
        proof
    }

    /// Names the witness of an `∃` among the facts, so that an induction can be on it.
    pub(super) fn with_a_witness(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let is_existential = |term: &Term| term.monoid() == Some(&Monoid::Any);
        (is_existential(claim) && claim.arg(1).has_fold()).then_some(())?;
        let fact = facts.iter().find(|fact| is_existential(fact))?;
        let others = Vec::from_iter(facts.iter().filter(|other| *other != fact).cloned());
        let general = Term::new(
            Op::Fold(Monoid::All, fact.op().dummies().into()),
            [Term::and(fact.args().iter().cloned()), claim.clone()],
        );
        self.decide(facts, &[self.for_any(&others, &general, depth)?], claim, Effort::GOAL)
    }

    /// Splits on whether a range is empty, or on a condition that stands in the way of a law.
    pub(super) fn by_cases(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let (scope, mut conditions) = (Scope::new(self.theory, facts, Strategy::default()), Set::default());
        calculate(self.theory, facts, claim, Reach::Aligned).residual.walk(&mut |part| {
            let condition = match (part.op(), part.args()) {
                _ if !part.is_closed() => None,
                (Op::Fold(Monoid::Max | Monoid::Min, _), [_, term])
                    if let [factor, _] = term.operands(&Op::Mul)
                        && factor.is_closed() =>
                {
                    Some(Term::int(0).at_most(factor))
                }
                (Op::Fold(..), _) => {
                    Interval::of(part).map(|interval| interval.low.less_than(&interval.high))
                }
                (Op::Ite | Op::Indicator, [condition, ..]) => Some(condition.clone()),
                (Op::Max | Op::Min, [a, b, ..]) => Some(a.at_most(b)),
                (Op::Abs, [a]) | (Op::Pow, [_, a]) => Some(Term::int(0).at_most(a)),
                (Op::Div | Op::Mod, [_, divisor]) => Some(Term::int(0).less_than(divisor)),
                _ => None,
            };
            conditions.extend(condition.map(|condition| normalise(&condition)));
            true
        });
        let alternatives = facts.iter().filter(|fact| *fact.op() == Op::Or && !fact.arg(0).has_fold());
        conditions.extend(alternatives.map(|fact| fact.arg(0).clone()));
        let is_open = |condition: &&Term| {
            [(*condition).clone(), condition.negated()]
                .iter()
                .all(|case| scope.prove(case, Effort::GLANCE).is_none())
        };
        conditions
            .iter()
            .filter(is_open)
            .take(3)
            .find_map(|condition| self.on_condition(facts, claim, condition, depth))
    }
}
