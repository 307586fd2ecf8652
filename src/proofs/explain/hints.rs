//! What a step rests on, in a few words.

use super::{Explanation, Phrase, Piece, joined, names, words};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Axiom, Inference, Premise, Proof, Refutation};
use crate::trusted::law::Instance;
use crate::trusted::term::{Monoid, Op, Sort, Term};

/// A hint lists no more facts or lemmas than this, and no formula larger than that.
const MAX_LISTED: usize = 6;
const MAX_SIZE_IN_A_HINT: usize = 32;

/// The name of the reasoning that needs no law.
pub(super) fn bookkeeping(term: &Term) -> &'static str {
    let is_number = |part: &Term| part.sort().is_integral() || *part.sort() == Sort::Rational;
    if is_number(term) || term.any(&mut |part| part.op().is_comparison() && is_number(part.arg(0))) {
        "arithmetic"
    } else if term.has_fold() {
        "predicate calculus"
    } else if *term.sort() == Sort::Bool {
        "propositional calculus"
    } else {
        "simplification"
    }
}

/// Without the units that filling in a law leaves behind.
fn without_units(term: &Term) -> Term {
    let term = term.map_args(without_units);
    let unit = match term.op() {
        Op::Mul | Op::Div => Term::int(1),
        Op::Add | Op::Sub => Term::int(0),
        Op::And | Op::Implies => Term::bool(true),
        _ => return term,
    };
    match (term.op(), term.args()) {
        (Op::Div | Op::Sub, [kept, dropped]) | (Op::Implies, [dropped, kept]) if *dropped == unit => {
            kept.clone()
        }
        (Op::Div | Op::Sub | Op::Implies, _) => term,
        (op, operands) => {
            Term::joined(op.clone(), operands.iter().filter(|operand| **operand != unit).cloned())
        }
    }
}

/// The conjunct `i ≠ e` with which the range of a quantifier ends, if it does.
fn excepted_point(quantifier: &Term) -> Option<Term> {
    quantifier.monoid()?;
    let range = quantifier.arg(0).instantiate(&quantifier.fresh_dummies(|_| false));
    range.conjuncts().pop().filter(|last| *last.op() == Op::Ne)
}

impl Explanation {
    /// A part of a law as the law writes it, with the instance's values as a person would write them.
    pub(super) fn filled(&mut self, instance: &Instance, part: &Term) -> Term {
        let values: Vec<Term> =
            instance.values.iter().map(|value| self.presenter.present(&normalise(value))).collect();
        let part = part.specialised(&instance.sorts().unwrap_or_default());
        without_units(&instance.law.filled(&part, &|place| values.get(place)))
    }

    /// The law's name, and those of its side conditions that say something.
    pub(super) fn law_hint(&mut self, instance: &Instance) -> Phrase {
        let mut parts = vec![vec![words(&*instance.law.name)]];
        for condition in self.filled(instance, &instance.law.condition).conjuncts() {
            let shown = match condition.monoid() {
                Some(Monoid::All) if !condition.arg(1).op().is_comparison() => continue,
                Some(Monoid::All) => condition.arg(1).instantiate(&condition.fresh_dummies(|_| false)),
                _ => self.presenter.present(&normalise(&condition)),
            };
            if shown.size() > MAX_SIZE_IN_A_HINT || shown.as_bool().is_some() {
                continue;
            }
            let mut phrase = vec![Piece::Formula(shown)];
            if let Some(exception) = excepted_point(&condition) {
                phrase.extend([words(" for "), Piece::Formula(exception)]);
            }
            parts.push(phrase);
        }
        joined(parts, ", ")
    }

    /// Whether the claim is an induction hypothesis, rewritten or at some values.
    pub(super) fn is_inductive(&self, proof: &Proof) -> bool {
        match &*proof.by {
            Inference::Known => self.is_induction_hypothesis(&proof.claim),
            Inference::Axiom(Axiom::Instance(quantifier, _)) => self.is_induction_hypothesis(quantifier),
            Inference::Calculation(_, source) | Inference::Detachment(source, _) => self.is_inductive(source),
            _ => false,
        }
    }

    fn is_induction_hypothesis(&self, fact: &Term) -> bool {
        let parts = normalise(fact).conjuncts();
        !parts.is_empty() && parts.iter().all(|part| self.inductive.contains(part))
    }

    /// `None` for what holds only at a place in a formula, where the reader can see it.
    pub(super) fn fact(&mut self, fact: &Term) -> Option<Phrase> {
        let normal = normalise(fact);
        if self.is_induction_hypothesis(fact) {
            return Some(vec![words("induction hypothesis")]);
        }
        let is_assumed = normal.conjuncts().iter().all(|part| self.assumed.contains(part));
        if !is_assumed || normal.as_bool().is_some() {
            return None;
        }
        Some(vec![Piece::Formula(self.presenter.present(&normal))])
    }

    /// What a proof with no structure rests on.
    pub(super) fn grounds(&mut self, proof: &Proof) -> Phrase {
        match &*proof.by {
            _ if self.is_inductive(proof) => vec![words("induction hypothesis")],
            Inference::Known => match self.fact(&proof.claim) {
                Some(formula) => [vec![words("hypothesis ")], formula].concat(),
                None => vec![words(bookkeeping(&proof.claim))],
            },
            Inference::Axiom(axiom) => self.axiom(axiom),
            Inference::Detachment(major, _) => match &*major.by {
                Inference::Axiom(Axiom::Instance(quantifier, _)) => {
                    let shown = self.presenter.present(&normalise(quantifier));
                    let is_plain = shown.monoid().is_some() && shown.arg(0).as_bool() == Some(true);
                    let formula = if is_plain {
                        shown.arg(1).instantiate(&shown.fresh_dummies(|_| false))
                    } else {
                        shown
                    };
                    vec![Piece::Formula(formula)]
                }
                _ => self.grounds(major),
            },
            Inference::Have(lemma, _)
                if matches!(*lemma.by, Inference::Axiom(_) | Inference::Detachment(..)) =>
            {
                self.grounds(lemma)
            }
            Inference::Calculation(_, rest) | Inference::Have(_, rest) => self.grounds(rest),
            Inference::Refutation(refutation) => self.summary(&proof.claim, refutation, Vec::new()),
            _ => vec![words("a side proof")],
        }
    }

    pub(super) fn substitution(&mut self, quantifier: &Term, values: &[Term]) -> Phrase {
        let dummies =
            quantifier.op().dummies().iter().map(|dummy| Term::var(dummy.name.clone(), dummy.sort.clone()));
        let values: Vec<Term> =
            values.iter().map(|value| self.presenter.present(&normalise(value))).collect();
        [names(&Vec::from_iter(dummies)), vec![words(" := ")], names(&values)].concat()
    }

    pub(super) fn axiom(&mut self, axiom: &Axiom) -> Phrase {
        match axiom {
            Axiom::Law(instance) => vec![words(&*instance.law.name)],
            Axiom::Evaluation(fold) if fold.monoid().is_some() && fold.arg(0).as_bool() == Some(false) => {
                vec![words("empty range")]
            }
            Axiom::Instance(quantifier, values) => {
                let what =
                    if quantifier.monoid() == Some(&Monoid::All) { "instantiation " } else { "witness " };
                [vec![words(what)], self.substitution(quantifier, values)].concat()
            }
            Axiom::Congruence(..) | Axiom::Injection(..) => vec![words("Leibniz")],
            Axiom::Unfolding(call, _) if call.spine().0.args().is_empty() => {
                vec![words("definition of "), Piece::Formula(call.spine().0.clone())]
            }
            Axiom::Unfolding(..) => vec![words("substitution")],
            Axiom::Evaluation(_) => vec![words("evaluation")],
        }
    }

    /// The facts, the lemmas and the method. `numbered` names the lemmas that stand on lines of their own.
    pub(super) fn summary(&mut self, claim: &Term, refutation: &Refutation, numbered: Vec<Phrase>) -> Phrase {
        let has_lines = !numbered.is_empty();
        let mut method = bookkeeping(claim);
        let mut facts: Vec<Phrase> = Vec::new();
        let mut laws: Vec<Phrase> = Vec::new();
        for premise in &refutation.premises {
            match premise {
                Premise::Fact(fact) => {
                    method = method.min(bookkeeping(fact));
                    // A quantified fact is named on the lines of its instances.
                    if let Some(phrase) = self.fact(fact)
                        && (!has_lines || fact.monoid().is_none())
                    {
                        push_new(&mut facts, phrase);
                    }
                }
                Premise::Lemma(lemma) if super::arguments::is_leibniz(lemma) => {
                    push_new(&mut laws, vec![words("Leibniz")])
                }
                Premise::Lemma(lemma) if !has_lines => push_new(&mut laws, self.grounds(lemma)),
                Premise::Meaning(term) => {
                    if let Some(operator) = defined_operator(term) {
                        push_new(&mut laws, vec![words(format!("definition of {operator}"))]);
                    }
                }
                Premise::Lemma(_) | Premise::Denial | Premise::Witness(..) => {}
            }
        }
        let all = [joined(numbered, ", "), listed(facts), listed(laws), vec![words(method)]];
        joined(all.into_iter().filter(|part| !part.is_empty()), "; ")
    }
}

fn defined_operator(term: &Term) -> Option<&'static str> {
    match term.op() {
        Op::Max => Some("↑"),
        Op::Min => Some("↓"),
        Op::Abs => Some("abs"),
        Op::Div | Op::Mod => Some("/ and %"),
        _ => None,
    }
}

fn push_new(phrases: &mut Vec<Phrase>, phrase: Phrase) {
    if !phrases.contains(&phrase) {
        phrases.push(phrase);
    }
}

fn listed(mut phrases: Vec<Phrase>) -> Phrase {
    if phrases.len() > MAX_LISTED {
        let more = phrases.len() - MAX_LISTED;
        phrases.truncate(MAX_LISTED);
        phrases.push(vec![words(format!("and {more} more"))]);
    }
    joined(phrases, "; ")
}
