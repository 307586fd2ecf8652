//! Rewriting by what a problem itself says: its `∀` hypotheses and its recursive definitions.

use super::{Scope, solutions};
use crate::arith::normalise;
use crate::kernel::{Axiom, Equation, Inference, Proof, Why};
use crate::laws::{Law, Rule, Usage, Variable};
use crate::solver::Effort;
use crate::term::{Monoid, Op, Sort, Term};
use std::sync::Arc;

/// A hypothesis read as a rule. The rule only finds instances: each step is proved from the hypothesis.
pub(super) struct Given {
    fact: Term,
    rule: Rule,
}

/// The ways to read a normal formula as saying that one term equals another, perhaps under a condition.
fn readings(formula: &Term) -> Vec<(Term, Term)> {
    match formula.op() {
        Op::And | Op::Or => formula.args().iter().flat_map(readings).collect(),
        Op::Not if *formula.arg(0).op() == Op::Eq && *formula.arg(0).arg(0).sort() == Sort::Bool => {
            solutions(formula.arg(0)).into_iter().map(|(from, to)| (from, to.negated())).collect()
        }
        Op::Not => vec![(formula.arg(0).clone(), Term::bool(false))],
        Op::Eq => [solutions(formula), vec![(formula.clone(), Term::bool(true))]].concat(),
        _ => vec![(formula.clone(), Term::bool(true))],
    }
}

impl Given {
    pub fn all(facts: &[Term]) -> Vec<Given> {
        facts.iter().filter(|fact| fact.monoid() == Some(&Monoid::All)).flat_map(Given::of).collect()
    }

    fn of(fact: &Term) -> Vec<Given> {
        let unknown =
            |(place, dummy): (usize, &crate::term::Dummy)| Term::var(format!("?{place}"), dummy.sort.clone());
        let unknowns: Vec<Term> = fact.op().dummies().iter().enumerate().map(unknown).collect();
        let is_usable = |(from, _): &(Term, Term)| {
            from.any(&mut |part| *part.op() == Op::Select)
                && unknowns.iter().all(|unknown| from.mentions(unknown))
        };
        let rule = |(from, to): (Term, Term)| {
            let law = Law {
                name: "hypothesis".into(),
                variant: String::new(),
                is_built_in: false,
                variables: unknowns
                    .iter()
                    .map(|term| Variable { term: term.clone(), dummies: Vec::new() })
                    .collect(),
                statement: from.equals(&to),
                condition: Term::bool(true),
                allows_any_range: true,
                triggers: Vec::new(),
            };
            Given { fact: fact.clone(), rule: Rule::new(&Arc::new(law), Usage::Explore) }
        };
        readings(&normalise(&fact.arg(1).instantiate(&unknowns)))
            .into_iter()
            .filter(is_usable)
            .map(rule)
            .collect()
    }
}

impl Scope<'_> {
    /// `from = to`, where it follows at a glance once the lemma is known.
    fn by_lemma(&self, lemma: Proof, from: &Term, to: &Term) -> Option<Equation> {
        let inside =
            self.with_facts(std::slice::from_ref(&lemma.claim)).prove(&from.equals(to), Effort::GLANCE)?;
        let proof = Proof::new(&inside.claim.clone(), Inference::Have(lemma, inside));
        Some(Equation::new(from, to, Why::Fact(proof)).normalised())
    }

    /// The rewrites of a normal term at its top.
    pub(super) fn by_given(&self, given: &[Given], term: &Term) -> Vec<Equation> {
        let definitions = self.theory.definitions;
        let mut found = Vec::new();
        for Given { fact, rule } in given {
            for one in rule.matches(term).into_iter().take(4) {
                let lemma = Axiom::Instance(fact.clone(), one.instance.values.clone()).proof(definitions);
                let Some((lemma, (_, statement))) = lemma.zip(one.instance.claims()) else { continue };
                let to = one.rest.map_or(statement.arg(1).clone(), |rest| {
                    Term::binary(term.op().clone(), statement.arg(1), &rest)
                });
                found.extend(self.by_lemma(lemma, term, &to));
            }
        }
        if matches!(term.spine().0.op(), Op::Defined(name) if definitions.is_recursive(name)) {
            let unfolded = self.theory.unfolding(term).zip(definitions.unfold(term));
            found.extend(unfolded.and_then(|(lemma, body)| self.by_lemma(lemma, term, &body)));
        }
        found
    }
}
