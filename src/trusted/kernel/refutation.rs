//! Proof by contradiction: clauses derived by resolution and by linear arithmetic, down to the empty one.

use super::rejection::{Checked, reject, require};
use super::{Literal, Proof, axiom};
use crate::trusted::arith::{Inequality, normalise};
use crate::trusted::term::{Int, Map, Monoid, Set, Term};

#[derive(Debug)]
pub(crate) struct Refutation {
    pub premises: Vec<Premise>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub(crate) enum Premise {
    /// The negation of the claim.
    Denial,
    Fact(Term),
    Lemma(Proof),
    /// Fresh variables name values that make an `∃` true or a `∀` false, if there are any.
    Witness(Term, Vec<Term>),
    /// See [`super::meaning`].
    Meaning(Term),
}

#[derive(Debug)]
pub(crate) struct Step {
    pub clause: Vec<Literal>,
    pub reason: Reason,
}

#[derive(Debug)]
pub(crate) enum Reason {
    /// The clause is one of this premise's.
    Premise(usize),
    /// The negated literals are the first inequalities; each combination adds one; the last is absurd.
    Arithmetic(Vec<Combination>),
    /// With the clause false, each of these earlier clauses forces a literal, and the last is false.
    Resolution(Vec<usize>),
}

/// Two earlier inequalities by their places, with their weights.
pub(crate) type Combination = [(usize, Int); 2];

impl Premise {
    pub(super) fn witnesses(&self) -> Option<&[Term]> {
        if let Premise::Witness(_, variables) = self { Some(variables) } else { None }
    }

    pub fn witness_formula(quantifier: &Term, variables: &[Term]) -> Option<Term> {
        let instance = axiom::instance(quantifier, variables)?;
        Some(if *quantifier.monoid()? == Monoid::Any {
            quantifier.implies(&instance)
        } else {
            instance.implies(quantifier)
        })
    }
}

/// `given` holds the clauses of each premise.
pub(super) fn check_steps(steps: &[Step], given: &[Vec<Vec<Literal>>]) -> Checked {
    for (place, step) in steps.iter().enumerate() {
        let (holds, reason) = match &step.reason {
            Reason::Premise(premise) => {
                let is_part =
                    |clause: &Vec<Literal>| clause.iter().all(|literal| step.clause.contains(literal));
                let clauses = given.get(*premise);
                (clauses.is_some_and(|clauses| clauses.iter().any(is_part)), "a clause is not its premise's")
            }
            Reason::Arithmetic(combinations) => (
                is_absurd(&step.clause, combinations) == Some(true),
                "inequalities do not add up to a contradiction",
            ),
            Reason::Resolution(earlier) => {
                (resolves(&step.clause, earlier, &steps[..place]) == Some(true), "a clause does not follow")
            }
        };
        if !holds {
            let formula = |Literal { atom, is_positive }: &Literal| {
                if *is_positive { atom.clone() } else { atom.negated() }
            };
            return reject(reason, &[("the clause is", &Term::or(step.clause.iter().map(formula)))]);
        }
    }
    require(
        steps.last().is_some_and(|step| step.clause.is_empty()),
        "a refutation ends with no contradiction",
    )
}

fn is_absurd(clause: &[Literal], combinations: &[Combination]) -> Option<bool> {
    let (mut unknowns, mut known) = (Set::default(), Vec::new());
    for literal in clause {
        if !literal.is_inequality() || normalise(&literal.atom) != literal.atom {
            return None;
        }
        let inequality = Inequality::of(&literal.atom, |monomial| unknowns.insert_full(monomial).0);
        known.push(if literal.is_positive { inequality.negated() } else { inequality });
    }
    for [(left, weight), (right, other_weight)] in combinations {
        if *weight <= Int::ZERO || *other_weight <= Int::ZERO {
            return None;
        }
        known.push(known.get(*left)?.combined(weight, known.get(*right)?, other_weight));
    }
    Some(known.last()?.is_absurd())
}

fn resolves(clause: &[Literal], earlier: &[usize], steps: &[Step]) -> Option<bool> {
    let mut truth: Map<&Term, bool> =
        clause.iter().map(|literal| (&literal.atom, !literal.is_positive)).collect();
    for place in earlier {
        let mut open =
            steps.get(*place)?.clause.iter().filter(|l| truth.get(&l.atom) != Some(&!l.is_positive));
        let Some(forced) = open.next() else { return Some(true) };
        if open.any(|other| other != forced) {
            return None;
        }
        truth.insert(&forced.atom, forced.is_positive);
    }
    Some(false)
}
