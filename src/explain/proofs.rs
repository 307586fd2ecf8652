//! From a proof to sentences and calculations, with cases and inductions indented.

use super::steps::{Step, bookkeeping};
use super::{Explanation, Line, Phrase, Piece, joined, words};
use crate::arith::normalise;
use crate::kernel::{
    Axiom, Equation, Inference, Premise, Proof, Refutation, Why, descent_hypothesis, structural_case,
};
use crate::term::{Monoid, Op, Sort, Term};

/// A hint lists no more facts or lemmas than this.
const MAX_LISTED: usize = 6;

/// The steps on each side of a comparison, if the equation only rewrites its sides.
fn side_equations(equation: &Equation, sides: &mut [Vec<Equation>; 2]) -> Option<()> {
    match &*equation.why {
        Why::Chain(links) => links.iter().try_for_each(|link| side_equations(link, sides)),
        Why::Operand { index, inner, .. } if equation.from.op().is_comparison() => {
            sides.get_mut(*index).map(|side| side.push(inner.clone()))
        }
        _ => None,
    }
}

/// Whether the proof has parts that need lines of their own.
fn is_structured(proof: &Proof) -> bool {
    match &*proof.by {
        Inference::Known | Inference::Axiom(_) => false,
        Inference::Calculation(_, rest) => is_structured(rest),
        Inference::Have(lemma, rest) => is_structured(lemma) || is_structured(rest),
        Inference::Refutation(refutation) => lemmas(refutation).any(is_structured),
        _ => true,
    }
}

fn lemmas(refutation: &Refutation) -> impl Iterator<Item = &Proof> {
    refutation
        .premises
        .iter()
        .filter_map(|premise| if let Premise::Lemma(lemma) = premise { Some(lemma) } else { None })
}

fn names(variables: &[Term]) -> Phrase {
    joined(variables.iter().map(|variable| vec![Piece::Formula(variable.clone())]), ", ")
}

impl Explanation {
    fn say(&mut self, sentence: impl Into<Phrase>) {
        self.push(Line::Sentence(sentence.into()));
    }

    fn indented(&mut self, heading: impl Into<Phrase>, hypothesis: Option<&Term>, proof: &Proof) {
        self.say(heading);
        let outer = self.inductive.len();
        self.inductive.extend(hypothesis.map_or(Vec::new(), |own| normalise(own).conjuncts()));
        self.depth += 1;
        self.proof(proof);
        self.depth -= 1;
        self.inductive.truncate(outer);
    }

    pub(super) fn proof(&mut self, proof: &Proof) {
        match &*proof.by {
            Inference::Assume(assumed, rest) => {
                if normalise(assumed).as_bool() != Some(true) {
                    let assumed = self.formula(assumed);
                    self.say([words("Assume "), assumed, words(".")]);
                }
                self.proof(rest);
            }
            Inference::Conjuncts(parts) => {
                for (number, part) in (1..).zip(parts) {
                    self.indented([words(format!("Conjunct {number}:"))], None, part);
                }
            }
            Inference::Generalise(variables, rest) => {
                self.say([vec![words("Take any ")], names(variables), vec![words(".")]].concat());
                self.proof(rest);
            }
            Inference::Cases(condition, then, otherwise) => {
                for (case, proof) in [(condition.clone(), then), (condition.negated(), otherwise)] {
                    let case = self.formula(&case);
                    self.indented([words("Case "), case, words(":")], None, proof);
                }
            }
            Inference::Induction { variable, start, base, step } => {
                let [first, later, next] =
                    [variable.at_most(start), start.at_most(variable), variable.plus(&Term::int(1))]
                        .map(|own| self.formula(&own));
                let variable = Piece::Formula(variable.clone());
                self.say([words("By induction on "), variable.clone(), words(".")]);
                self.indented([words("Base, "), first, words(":")], None, base);
                self.indented(
                    [words("Step from "), variable, words(" to "), next, words(", for "), later, words(":")],
                    Some(&proof.claim),
                    step,
                );
            }
            Inference::Descent { variables, measure, body } => {
                let shown = self.formula(measure);
                let heading = [
                    vec![words("By strong induction on "), shown, words(", for all ")],
                    names(variables),
                    vec![words(":")],
                ];
                self.indented(
                    heading.concat(),
                    Some(&descent_hypothesis(&proof.claim, variables, measure)),
                    body,
                );
            }
            Inference::Structural { variable, cases } => self.structural(&proof.claim, variable, cases),
            Inference::Refutation(refutation) if is_structured(proof) => {
                lemmas(refutation).filter(|lemma| is_structured(lemma)).for_each(|lemma| self.proof(lemma));
            }
            _ => self.calculated(proof),
        }
    }

    fn structural(&mut self, claim: &Term, variable: &Term, cases: &[(Vec<Term>, Proof)]) {
        self.say([words("By induction on the structure of "), Piece::Formula(variable.clone()), words(".")]);
        for (index, (fields, proof)) in (0..).zip(cases) {
            let mut built = None;
            proof.claim.walk(&mut |part| {
                let is_case = matches!(part.op(), Op::Construct(own) if own.index == index)
                    && part.args() == &fields[..];
                built = built.take().or((is_case && part.sort() == variable.sort()).then(|| part.clone()));
                true
            });
            let hypotheses = built.as_ref().and_then(|built| match built.op() {
                Op::Construct(constructor) => Some(structural_case(claim, variable, constructor, fields).0),
                _ => None,
            });
            let case = built.map_or(words((index + 1).to_string()), Piece::Formula);
            self.indented([words("Case "), case, words(":")], hypotheses.as_ref(), proof);
        }
    }

    /// A comparison is shown from its left side to its right; any other claim from itself to `True`.
    fn calculated(&mut self, proof: &Proof) {
        let (mut equations, mut rest) = (Vec::new(), proof);
        loop {
            rest = match &*rest.by {
                Inference::Calculation(equation, next) => {
                    equations.push(equation);
                    next
                }
                Inference::Have(lemma, next) => {
                    // A fact that follows from an induction hypothesis by rewriting still goes by that name.
                    let is_inductive = matches!(&*lemma.by, Inference::Calculation(_, source) if self.inductive.contains(&source.claim));
                    self.inductive.extend(
                        is_inductive.then(|| normalise(&lemma.claim).conjuncts()).into_iter().flatten(),
                    );
                    next
                }
                _ => break,
            };
        }
        let mut sides = [Vec::new(), Vec::new()];
        let is_by_sides = proof.claim.op().is_comparison()
            && equations.iter().all(|own| side_equations(own, &mut sides).is_some());
        let is_settled = normalise(&rest.claim).as_bool() == Some(true);
        let claim = if self.depth > 0 { self.shown(&proof.claim) } else { proof.claim.clone() };
        if is_structured(rest) {
            let (steps, end) = (
                equations.iter().flat_map(|own| self.steps(own)).collect::<Vec<_>>(),
                self.shown(&rest.claim),
            );
            if !steps.is_empty() {
                self.calculation(&claim, steps, &end);
            }
            return self.proof(rest);
        }
        let reasons = vec![self.grounds(rest)];
        if is_by_sides && claim.op().is_comparison() && rest.claim.op().is_comparison() {
            let [mut left, right] =
                sides.map(|side| side.iter().flat_map(|own| self.steps(own)).collect::<Vec<_>>());
            let [from, to] = [0, 1].map(|side| rest.claim.arg(side).clone());
            let middle = Step { from, to, relation: relation(&rest.claim), reasons, is_minor: false };
            left.extend((!is_settled || normalise(&middle.from) != normalise(&middle.to)).then_some(middle));
            left.extend(right.into_iter().rev().map(Step::reversed));
            self.calculation(claim.arg(0), left, claim.arg(1));
        } else {
            let mut steps: Vec<Step> = equations.iter().flat_map(|own| self.steps(own)).collect();
            steps.extend((!is_settled).then(|| Step {
                from: rest.claim.clone(),
                to: Term::bool(true),
                relation: "=",
                reasons,
                is_minor: false,
            }));
            self.calculation(&claim, steps, &Term::bool(true));
        }
    }

    fn fact(&mut self, fact: &Term) -> Phrase {
        let normal = normalise(fact);
        match normal.conjuncts().iter().all(|part| self.inductive.contains(part)) {
            true => vec![words("induction hypothesis")],
            false => vec![Piece::Formula(self.presenter.present(&normal))],
        }
    }

    /// What a proof with no structure rests on, in a few words.
    pub(super) fn grounds(&mut self, proof: &Proof) -> Phrase {
        match &*proof.by {
            Inference::Known if normalise(&proof.claim).as_bool().is_some() => {
                vec![words(bookkeeping(&proof.claim))]
            }
            Inference::Known => match self.fact(&proof.claim) {
                named if matches!(named[0], Piece::Words(_)) => named,
                formula => [vec![words("hypothesis ")], formula].concat(),
            },
            Inference::Axiom(axiom) => self.axiom(axiom),
            Inference::Have(lemma, _) if matches!(*lemma.by, Inference::Axiom(_)) => self.grounds(lemma),
            Inference::Calculation(_, rest) | Inference::Have(_, rest) => self.grounds(rest),
            Inference::Refutation(refutation) => self.refutation(&proof.claim, refutation),
            _ => vec![words("a side proof")],
        }
    }

    fn axiom(&mut self, axiom: &Axiom) -> Phrase {
        match axiom {
            Axiom::Law(instance) => vec![words(&*instance.law.name)],
            Axiom::Instance(quantifier, values) => {
                let dummies = quantifier
                    .op()
                    .dummies()
                    .iter()
                    .map(|dummy| Term::var(dummy.name.clone(), dummy.sort.clone()));
                let values =
                    joined(values.iter().map(|value| vec![self.formula(value)]).collect::<Vec<_>>(), ", ");
                let what = match quantifier.monoid() {
                    _ if self.inductive.contains(quantifier) => "induction hypothesis at ",
                    Some(Monoid::All) => "∀ at ",
                    _ => "∃ at ",
                };
                [vec![words(what)], names(&dummies.collect::<Vec<_>>()), vec![words(" := ")], values].concat()
            }
            Axiom::Congruence(..) | Axiom::Injection(..) => vec![words("Leibniz")],
            Axiom::Unfolding(call, _) if call.spine().0.args().is_empty() => {
                vec![words("definition of "), Piece::Formula(call.spine().0.clone())]
            }
            Axiom::Unfolding(..) => vec![words("substitution")],
            Axiom::Evaluation(_) => vec![words("evaluation")],
        }
    }

    fn refutation(&mut self, claim: &Term, refutation: &Refutation) -> Phrase {
        let mut groups: [Vec<Phrase>; 2] = Default::default();
        for premise in &refutation.premises {
            let (group, phrase) = match premise {
                Premise::Fact(fact) => (0, self.fact(fact)),
                Premise::Lemma(lemma) => match &*lemma.by {
                    Inference::Calculation(_, source) if self.inductive.contains(&source.claim) => {
                        (0, self.fact(&source.claim))
                    }
                    Inference::Calculation(..) => (0, self.fact(&lemma.claim)),
                    _ => (1, self.grounds(lemma)),
                },
                Premise::Witness(_, variables) => (1, [vec![words("a witness ")], names(variables)].concat()),
                Premise::Meaning(term)
                    if matches!(term.op(), Op::Max | Op::Min | Op::Abs | Op::Div | Op::Mod) =>
                {
                    let symbol = match term.op() {
                        Op::Max => "↑",
                        Op::Min => "↓",
                        Op::Abs => "abs",
                        _ => "/ and %",
                    };
                    (1, vec![words(format!("definition of {symbol}"))])
                }
                Premise::Denial | Premise::Meaning(_) => continue,
            };
            if !groups[group].contains(&phrase) {
                groups[group].push(phrase);
            }
        }
        let is_arithmetic =
            refutation.steps.iter().any(|step| matches!(step.reason, crate::kernel::Reason::Arithmetic(_)));
        let method = if is_arithmetic {
            "arithmetic"
        } else if claim.has_fold() {
            "predicate calculus"
        } else {
            "propositional calculus"
        };
        let listed = groups.into_iter().filter(|group| !group.is_empty()).map(|mut group| {
            let more = group.len().saturating_sub(MAX_LISTED);
            group.truncate(MAX_LISTED);
            group.extend((more > 0).then(|| vec![words(format!("and {more} more"))]));
            joined(group, "; ")
        });
        joined(listed.chain([vec![words(method)]]), "; ")
    }
}

fn relation(comparison: &Term) -> &'static str {
    match comparison.op() {
        Op::Ne if *comparison.arg(0).sort() == Sort::Bool => "≢",
        Op::Ne => "≠",
        Op::Le => "≤",
        Op::Lt => "<",
        Op::Ge => "≥",
        Op::Gt => ">",
        _ => "=",
    }
}
