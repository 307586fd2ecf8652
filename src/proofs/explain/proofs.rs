//! From a proof to sentences and calculations, with cases and inductions indented.

use super::steps::Step;
use super::{Explanation, Line, Phrase, Piece, names, words};
use crate::trusted::arith::{difference, normalise};
use crate::trusted::kernel::{
    Equation, Inference, Premise, Proof, Refutation, Why, descent_hypothesis, structural_case,
};
use crate::trusted::term::{Int, Op, Sort, Term};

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
        Inference::Detachment(..) => generalisation(proof).is_some(),
        Inference::Refutation(refutation) => lemmas(refutation).any(is_structured),
        _ => true,
    }
}

/// The `∀` of which the claim is an instance, if that has a proof of its own.
fn generalisation(proof: &Proof) -> Option<&Proof> {
    let Inference::Detachment(major, minor) = &*proof.by else { return None };
    let (Inference::Axiom(_), Inference::Conjuncts(parts)) = (&*major.by, &*minor.by) else { return None };
    parts.first().filter(|universal| is_structured(universal))
}

pub(super) fn lemmas(refutation: &Refutation) -> impl Iterator<Item = &Proof> {
    refutation.premises.iter().filter_map(|premise| match premise {
        Premise::Lemma(lemma) => Some(lemma),
        _ => None,
    })
}

fn are_converses(one: &Term, other: &Term) -> bool {
    *one.op() == Op::Implies && *other == one.arg(1).implies(one.arg(0))
}

/// Whether the second normal formula is the first, or the same bound made weaker.
fn plainly_implies(fact: &Term, other: &Term) -> bool {
    let is_bound = |formula: &Term| *formula.op() == Op::Le && formula.compares_integers();
    let slack = || difference(fact).minus(&difference(other)).as_constant();
    fact == other || is_bound(fact) && is_bound(other) && slack().is_some_and(|slack| slack >= Int::ZERO)
}

impl Explanation {
    fn indented(
        &mut self,
        heading: impl Into<Phrase>,
        assumed: &[Term],
        hypothesis: Option<&Term>,
        proof: &Proof,
    ) {
        self.say(heading);
        let outer_assumed = self.assumed.clone();
        let outer_inductive = self.inductive.len();
        for fact in assumed.iter().chain(hypothesis) {
            self.assume(fact);
        }
        if let Some(hypothesis) = hypothesis {
            self.inductive.extend(normalise(hypothesis).conjuncts());
        }
        self.depth += 1;
        self.proof(proof);
        self.depth -= 1;
        self.assumed = outer_assumed;
        self.inductive.truncate(outer_inductive);
    }

    /// The conjuncts of an assumption that have not been said already.
    pub(super) fn news(&mut self, assumption: &Term) -> Option<Piece> {
        let is_new = |part: &Term| {
            let is_said = |conjunct: &Term| self.assumed.iter().any(|fact| plainly_implies(fact, conjunct));
            !normalise(part).conjuncts().iter().all(is_said)
        };
        let new: Vec<Term> = assumption.conjuncts().into_iter().filter(is_new).collect();
        self.assume(assumption);
        if new.is_empty() { None } else { Some(self.formula(&Term::and(new))) }
    }

    pub(super) fn take_any(&mut self, variables: &[Term], range: &Term) {
        self.assumed.retain(|fact| !fact.mentions_any(variables));
        let range = self.news(range).map_or(Vec::new(), |range| vec![words(" with "), range]);
        self.say([vec![words("Take any ")], names(variables), range, vec![words(".")]].concat());
    }

    pub(super) fn proof(&mut self, proof: &Proof) {
        match &*proof.by {
            Inference::Assume(assumed, rest) => {
                if let Some(assumed) = self.news(assumed) {
                    self.say([words("Assume "), assumed, words(".")]);
                }
                self.proof(rest);
            }
            Inference::Conjuncts(parts)
                if let [there, back] = &parts[..]
                    && are_converses(&there.claim, &back.claim) =>
            {
                self.indented([words("From left to right:")], &[], None, there);
                self.indented([words("From right to left:")], &[], None, back);
            }
            Inference::Conjuncts(parts) if let [only] = &parts[..] => self.proof(only),
            Inference::Conjuncts(parts) => {
                for (number, part) in (1..).zip(parts) {
                    self.indented([words(format!("Conjunct {number}:"))], &[], None, part);
                }
            }
            Inference::Generalise(variables, rest) => {
                self.take_any(variables, &proof.claim.arg(0).instantiate(variables));
                self.proof(rest);
            }
            Inference::Cases(condition, then, otherwise) => {
                for (case, proof) in [(condition.clone(), then), (condition.negated(), otherwise)] {
                    let shown = Piece::Formula(self.presenter.present(&normalise(&case)));
                    let is_same_subject = |next: &Term| {
                        [next, condition].iter().all(|test| test.op().is_comparison())
                            && next.arg(0) == condition.arg(0)
                    };
                    match &*proof.by {
                        Inference::Cases(next, ..) if case != *condition && is_same_subject(next) => {
                            self.proof(proof)
                        }
                        _ => self.indented([words("Case "), shown, words(":")], &[case], None, proof),
                    }
                }
            }
            Inference::Have(lemma, rest) if is_structured(lemma) => {
                let shown = self.formula(&lemma.claim);
                let outer = std::mem::take(&mut self.inductive);
                self.indented([words("Lemma: "), shown, words(".")], &[], None, lemma);
                self.inductive = outer;
                self.assume(&lemma.claim);
                self.proof(rest);
            }
            Inference::Induction { variable, start, base, step } => {
                self.induction(&proof.claim, variable, start, [base, step])
            }
            Inference::Descent { variables, measure, body } => {
                let heading = [words("By strong induction on "), self.formula(measure), words(", for all ")];
                let hypothesis = descent_hypothesis(&proof.claim, variables, measure);
                self.indented(
                    [heading.into(), names(variables), vec![words(":")]].concat(),
                    &[],
                    Some(&hypothesis),
                    body,
                );
            }
            Inference::Structural { variable, cases } => self.structural(&proof.claim, variable, cases),
            Inference::Detachment(..) if let Some(universal) = generalisation(proof) => {
                let shown = self.formula(&universal.claim);
                self.say([words("More generally, "), shown, words(".")]);
                self.proof(universal);
            }
            Inference::Refutation(refutation) if is_structured(proof) => {
                for lemma in lemmas(refutation).filter(|lemma| is_structured(lemma)) {
                    self.proof(lemma);
                }
            }
            _ => self.calculated(proof),
        }
    }

    fn induction(&mut self, claim: &Term, variable: &Term, start: &Term, [base, step]: [&Proof; 2]) {
        let start = self.presenter.present(&normalise(start));
        let name = Piece::Formula(variable.clone());
        let first = variable.at_most(&start);
        let later = Term::binary(Op::Ge, variable, &start);
        let is_least = self.assumed.contains(&normalise(&later));
        self.assumed.retain(|fact| !fact.mentions(variable));
        self.say([words("By induction on "), name.clone(), words(".")]);
        let first = if is_least { vec![variable.equals(&start), first, later.clone()] } else { vec![first] };
        self.indented([words("Base, "), Piece::Formula(first[0].clone()), words(":")], &first, None, base);
        let [next, range] = [variable.plus(&Term::int(1)), later.clone()].map(Piece::Formula);
        let heading = [words("Step from "), name, words(" to "), next, words(", for "), range, words(":")];
        self.indented(heading, &[later], Some(claim), step);
    }

    fn structural(&mut self, claim: &Term, variable: &Term, cases: &[(Vec<Term>, Proof)]) {
        self.assumed.retain(|fact| !fact.mentions(variable));
        self.say([words("By induction on the structure of "), Piece::Formula(variable.clone()), words(".")]);
        for (index, (fields, proof)) in (0..).zip(cases) {
            let mut built: Option<Term> = None;
            proof.claim.walk(&mut |part| {
                let is_case = matches!(part.op(), Op::Construct(constructor) if constructor.index == index)
                    && part.args() == &fields[..];
                if built.is_none() && is_case && part.sort() == variable.sort() {
                    built = Some(part.clone());
                }
                true
            });
            let hypotheses = built.as_ref().and_then(|built| match built.op() {
                Op::Construct(constructor) => Some(structural_case(claim, variable, constructor, fields).0),
                _ => None,
            });
            let case = built.map_or(words((index + 1).to_string()), Piece::Formula);
            self.indented([words("Case "), case, words(":")], &[], hypotheses.as_ref(), proof);
        }
    }

    fn calculated(&mut self, proof: &Proof) {
        let mut equations = Vec::new();
        let mut rest = proof;
        loop {
            rest = match &*rest.by {
                Inference::Calculation(equation, next) => {
                    equations.push(equation);
                    next
                }
                Inference::Have(lemma, next) if !is_structured(lemma) => {
                    // What follows at once from an induction hypothesis still goes by that name.
                    if self.is_inductive(lemma) {
                        self.inductive.extend(normalise(&lemma.claim).conjuncts());
                    }
                    self.assume(&lemma.claim);
                    next
                }
                _ => break,
            };
        }
        if !is_structured(rest) && self.says_impossible(rest) {
            return;
        }
        let claim = self.shown(&proof.claim);
        self.presenter.note(&claim);
        let witnesses = Self::witnesses_of_claim(rest);
        if !is_structured(rest) && witnesses.is_none() {
            let reason = self.argument(rest);
            return self.conclude(&claim, &equations, &rest.claim, reason);
        }
        let steps: Vec<Step> = equations.iter().flat_map(|equation| self.steps(equation)).collect();
        let end = if steps.is_empty() { claim.clone() } else { self.shown(&rest.claim) };
        if !steps.is_empty() {
            self.calculation(&claim, steps, &end);
        }
        let variables = match witnesses {
            Some(variables) if !is_structured(rest) => variables,
            _ => return self.proof(rest),
        };
        let universal = if end.op().dummies().len() == variables.len() { end } else { normalise(&end) };
        let [range, term] = [0, 1].map(|index| universal.arg(index).instantiate(variables));
        self.take_any(variables, &range);
        let reason = self.argument(rest);
        let term = self.shown(&term);
        self.conclude(&term, &[], &term, reason);
    }

    /// A comparison is shown from its left side to its right; any other claim from itself to `True`. The
    /// equations lead from the claim to `left_over`, which holds for the reason given.
    fn conclude(&mut self, claim: &Term, equations: &[&Equation], left_over: &Term, reason: Phrase) {
        let mut sides = [Vec::new(), Vec::new()];
        let reasons = vec![reason];
        let is_by_sides = claim.op().is_comparison()
            && claim.op() == left_over.op()
            && equations.iter().all(|equation| side_equations(equation, &mut sides).is_some());
        let is_written = |side: usize| match sides[side].first() {
            Some(first) => normalise(&first.from) == normalise(claim.arg(side)),
            None => normalise(left_over.arg(side)) == normalise(claim.arg(side)),
        };
        if is_by_sides && is_written(0) && is_written(1) {
            let [mut left, right] =
                sides.map(|side| Vec::from_iter(side.iter().flat_map(|equation| self.steps(equation))));
            let [from, to] = [0, 1].map(|side| left_over.arg(side).clone());
            let is_needed = normalise(&from) != normalise(&to) || left.is_empty() && right.is_empty();
            if is_needed {
                left.push(Step::new(from, to, relation(left_over), reasons));
            }
            left.extend(right.into_iter().rev().map(Step::reversed));
            self.calculation(claim.arg(0), left, claim.arg(1));
        } else if equations.is_empty() && claim.op().is_comparison() {
            let step = Step::new(claim.arg(0).clone(), claim.arg(1).clone(), relation(claim), reasons);
            self.calculation(claim.arg(0), vec![step], claim.arg(1));
        } else {
            let mut steps: Vec<Step> = equations.iter().flat_map(|equation| self.steps(equation)).collect();
            let is_open = normalise(left_over).as_bool() != Some(true);
            if is_open {
                steps.push(Step::new(left_over.clone(), Term::bool(true), "=", reasons));
            }
            self.calculation(claim, steps, &Term::bool(true));
        }
    }

    pub(super) fn say(&mut self, sentence: impl Into<Phrase>) {
        self.push(Line::Sentence(sentence.into()));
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
