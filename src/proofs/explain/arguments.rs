//! What the solver needed for a claim, as numbered lines that come before its calculation.

use super::{Explanation, Phrase, Piece, joined, names, words};
use crate::laws::Role;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Inference, Literal, Premise, Proof};
use crate::trusted::term::{Monoid, Op, Set, Term};

/// A lemma that was calculated lists no more reasons than this.
const MAX_REASONS: usize = 5;

/// Whether the lemma only puts equals for equals, which needs no line. In a product that takes a law.
pub(super) fn is_leibniz(lemma: &Proof) -> bool {
    match &*lemma.by {
        Inference::Axiom(Axiom::Law(instance)) => Role::ZeroFactor.is_stated_by(&instance.law),
        by => matches!(by, Inference::Axiom(Axiom::Congruence(..) | Axiom::Injection(..))),
    }
}

fn implication(antecedent: Term, consequent: Term) -> Term {
    let is_open = |part: &Term| normalise(part).as_bool() != Some(true);
    let open: Set<Term> = antecedent.conjuncts().into_iter().filter(is_open).collect();
    if open.is_empty() { consequent } else { Term::and(open).implies(&consequent) }
}

/// Without the conjuncts that a refutation with these atoms makes no use of.
fn trimmed(formula: &Term, used: &Set<&Term>) -> Term {
    let is_known = |part: &Term| used.contains(&Literal::of(part).atom);
    let is_used = |conjunct: &&Term| {
        normalise(conjunct)
            .conjuncts()
            .iter()
            .any(|part| is_known(part) || part.operands(&Op::Or).iter().all(is_known))
    };
    match (formula.op(), formula.args()) {
        (Op::Implies, [antecedent, consequent]) => {
            let rest = trimmed(consequent, used);
            match (rest.op(), rest.args()) {
                (Op::Implies, [more, last]) => {
                    implication(Term::and([antecedent.clone(), more.clone()]), last.clone())
                }
                _ => implication(antecedent.clone(), rest),
            }
        }
        (Op::And, parts) if parts.iter().any(|part| is_used(&part)) => {
            Term::and(parts.iter().filter(is_used).map(|part| trimmed(part, used)))
        }
        _ => formula.clone(),
    }
}

impl Explanation {
    /// The names that a refutation gives to the values at which its own claim, a `∀`, would fail.
    pub(super) fn witnesses_of_claim(proof: &Proof) -> Option<&[Term]> {
        let Inference::Refutation(refutation) = &*proof.by else { return None };
        let claim = normalise(&proof.claim);
        if claim.monoid() != Some(&Monoid::All) {
            return None;
        }
        refutation.premises.iter().find_map(|premise| match premise {
            Premise::Witness(quantifier, variables) if *quantifier == claim => Some(&variables[..]),
            _ => None,
        })
    }

    /// Says so, if the proof is that one of the assumptions comes to `False`.
    pub(super) fn says_impossible(&mut self, proof: &Proof) -> bool {
        let Inference::Refutation(refutation) = &*proof.by else { return false };
        let is_absurd = |lemma: &&Proof| normalise(&lemma.claim).as_bool() == Some(false);
        let Some(lemma) = super::proofs::lemmas(refutation).find(is_absurd) else { return false };
        let (_, reason) = self.lemma(lemma, &[]);
        self.say([vec![words("The assumptions cannot all hold.   { ")], reason, vec![words(" }")]].concat());
        true
    }

    /// Adds the lines, and gives the hint that refers to them.
    pub(super) fn argument(&mut self, proof: &Proof) -> Phrase {
        let Inference::Refutation(refutation) = &*proof.by else { return self.grounds(proof) };
        let mut stated: Vec<(Term, Phrase)> = Vec::new();
        let used = Set::from_iter(
            refutation.steps.iter().flat_map(|step| &step.clause).map(|literal| &literal.atom),
        );
        for premise in &refutation.premises {
            let (claim, (formula, reason)) = match premise {
                Premise::Witness(_, variables) if Self::witnesses_of_claim(proof) == Some(variables) => {
                    continue;
                }
                Premise::Witness(quantifier, variables) => {
                    self.witness(quantifier, variables);
                    continue;
                }
                Premise::Lemma(lemma) if !is_leibniz(lemma) => {
                    (normalise(&lemma.claim), self.lemma(lemma, &stated))
                }
                _ => continue,
            };
            self.numbered += 1;
            let label = vec![words(format!("({})", self.numbered))];
            let statement = vec![words(" "), Piece::Formula(trimmed(&formula, &used)), words("   { ")];
            self.say([label.clone(), statement, reason, vec![words(" }")]].concat());
            stated.push((claim, label));
        }
        self.summary(&proof.claim, refutation, stated.into_iter().map(|(_, label)| label).collect())
    }

    /// The range and the term of a normal quantifier at these values.
    fn opened(&mut self, quantifier: &Term, values: &[Term]) -> [Term; 2] {
        let presented = self.presenter.present(quantifier);
        let shown = if presented.op() == quantifier.op() { &presented } else { quantifier };
        let values: Vec<Term> =
            values.iter().map(|value| self.presenter.present(&normalise(value))).collect();
        [0, 1].map(|index| shown.arg(index).instantiate(&values))
    }

    fn witness(&mut self, quantifier: &Term, variables: &[Term]) {
        let [range, term] = self.opened(quantifier, variables);
        let is_existential = quantifier.monoid() == Some(&Monoid::Any);
        let term = if is_existential { term } else { self.presenter.present(&normalise(&term.negated())) };
        let property = Piece::Formula(Term::and(range.conjuncts().into_iter().chain([term])));
        let end =
            if is_existential && self.assumed.contains(quantifier) { "." } else { ", if there is one." };
        self.say(
            [vec![words("Take ")], names(variables), vec![words(" with "), property, words(end)]].concat(),
        );
    }

    /// The formula of a lemma, and its reason.
    fn lemma(&mut self, lemma: &Proof, stated: &[(Term, Phrase)]) -> (Term, Phrase) {
        match &*lemma.by {
            Inference::Axiom(axiom @ Axiom::Law(instance)) => {
                let [condition, statement] = [&instance.law.condition, &instance.law.statement]
                    .map(|part| self.filled(instance, part));
                let plain = |part: Term| {
                    if part.op().is_comparison() && part.arg(0).as_int().is_some() {
                        self.presenter.present(&normalise(&part))
                    } else {
                        part
                    }
                };
                let condition = Term::and(condition.conjuncts().into_iter().map(plain));
                (implication(condition, statement), self.axiom(axiom))
            }
            Inference::Axiom(axiom @ Axiom::Instance(quantifier, values)) => {
                let quantifier = normalise(quantifier);
                let [range, term] = self.opened(&quantifier, values);
                let whole = self.presenter.present(&quantifier);
                let earlier =
                    stated.iter().find(|(claim, _)| *claim == quantifier).map(|(_, label)| label.clone());
                let hypothesis = self.fact(&quantifier).map(|phrase| {
                    if matches!(phrase[0], Piece::Words(_)) { phrase } else { vec![words("hypothesis")] }
                });
                match earlier.or(hypothesis) {
                    _ if quantifier.monoid() == Some(&Monoid::Any) => {
                        (implication(Term::and([range, term]), whole), self.axiom(axiom))
                    }
                    Some(source) => (
                        implication(range, term),
                        joined([source, self.substitution(&quantifier, values)], " at "),
                    ),
                    None => (implication(Term::and([whole, range]), term), self.axiom(axiom)),
                }
            }
            Inference::Calculation(equation, _) => {
                let source =
                    vec![words(if self.is_inductive(lemma) { "induction hypothesis" } else { "hypothesis" })];
                let mut reasons = vec![source];
                for reason in self.steps(equation).into_iter().rev().flat_map(|step| step.reasons) {
                    if !reasons.contains(&reason) && reasons.len() < MAX_REASONS {
                        reasons.push(reason);
                    }
                }
                (self.presenter.present(&normalise(&lemma.claim)), joined(reasons, "; "))
            }
            _ if matches!(lemma.claim.op(), Op::Implies) => {
                let [antecedent, consequent] = [0, 1].map(|index| self.shown(lemma.claim.arg(index)));
                (implication(antecedent, consequent), self.grounds(lemma))
            }
            _ => (self.shown(&lemma.claim), self.grounds(lemma)),
        }
    }
}
