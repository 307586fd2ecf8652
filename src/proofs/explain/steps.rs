//! From an equation to the steps of a calculation. Changes of order and grouping get no step of their own.

use super::hints::bookkeeping;
use super::{Explanation, Line, Phrase, Piece, joined, words};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{Equation, Inference, Why};
use crate::trusted::term::{Op, Sort, Term, number};

/// A calculation with more steps than this is cut short.
const MAX_STEPS: usize = 400;
const MAX_REASONS_IN_A_HINT: usize = 3;
/// The last step goes straight to the end as it was written, unless their sizes differ by more than this.
const MAX_SIZE_GAP: usize = 4;
/// A law on a quantifier is a minor step if it shrinks the term by more than this factor.
const MINOR_SHRINKAGE: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Weight {
    /// Arithmetic in a range, which only prepares for a law and goes under its hint.
    Silent,
    /// It finishes off what the step before it left, and goes under its hint.
    Settling,
    /// The solver found that a formula is true, false or another.
    Decided,
    /// It may share a hint with a like step beside it.
    Minor,
    Major,
}

#[derive(Clone)]
pub(super) struct Step {
    from: Term,
    to: Term,
    relation: &'static str,
    pub reasons: Vec<Phrase>,
    weight: Weight,
}

fn equality(term: &Term) -> &'static str {
    if *term.sort() == Sort::Bool { "≡" } else { "=" }
}

impl Step {
    pub fn new(from: Term, to: Term, relation: &'static str, reasons: Vec<Phrase>) -> Step {
        Step { from, to, relation, reasons, weight: Weight::Major }
    }

    pub fn reversed(self) -> Step {
        Step { from: self.to, to: self.from, ..self }
    }

    fn shares_hint_with(&self, next: &Step) -> bool {
        let is_repeat = next.reasons.iter().all(|reason| self.reasons.contains(reason));
        let has_room = self.reasons.len() + next.reasons.len() <= MAX_REASONS_IN_A_HINT;
        let are_minor = self.weight != Weight::Major && next.weight != Weight::Major;
        self.relation == "="
            && next.relation == "="
            && (is_repeat
                || matches!(next.weight, Weight::Silent | Weight::Settling)
                || has_room && are_minor)
    }
}

/// Each silent step joined to the one after it.
fn prepared(steps: impl Iterator<Item = Step>) -> Vec<Step> {
    let mut joined: Vec<Step> = Vec::new();
    for step in steps {
        let silent = joined.pop_if(|last| last.weight == Weight::Silent);
        joined.push(Step { from: silent.map_or(step.from.clone(), |silent| silent.from), ..step });
    }
    joined
}

/// The normal form writes `a - b` as `a + -1 * b`, and `a < b` with `-1` on the right.
fn looks_normal(term: &Term) -> bool {
    let is_negative = |part: &Term| part.as_int().is_some_and(number::is_negative);
    term.any(&mut |part| match (part.op(), part.args()) {
        (Op::Mul, [first, ..]) => is_negative(first),
        (Op::Add, [.., last]) => is_negative(last),
        (Op::Not, [inner]) => inner.op().is_comparison(),
        _ => false,
    })
}

impl Explanation {
    /// The term as it is, unless that is the work of the normal form.
    pub(super) fn shown(&mut self, term: &Term) -> Term {
        match term.op() {
            _ if term.is_marked_normal() => self.presenter.present(term),
            _ if !looks_normal(term) => term.clone(),
            Op::Implies | Op::And => term.map_args(|part| self.shown(part)),
            op if op.is_comparison() && term.arg(1).as_int().is_none() => {
                term.map_args(|side| self.shown(side))
            }
            _ => self.presenter.present(&normalise(term)),
        }
    }

    pub(super) fn formula(&mut self, term: &Term) -> Piece {
        Piece::Formula(self.shown(term))
    }

    pub(super) fn steps(&mut self, equation: &Equation) -> Vec<Step> {
        let Equation { from, to, why } = equation;
        let step =
            |reason, weight| vec![Step { weight, ..Step::new(from.clone(), to.clone(), "=", vec![reason]) }];
        let placed = |step: Step, place: &dyn Fn(&Term) -> Term| Step {
            from: place(&step.from),
            to: place(&step.to),
            ..step
        };
        match &**why {
            _ if equation.is_idle() => Vec::new(),
            Why::Normal => Vec::new(),
            Why::Chain(links) => prepared(links.iter().flat_map(|link| self.steps(link)).take(MAX_STEPS)),
            Why::Symmetry(inner) => self.steps(inner).into_iter().rev().map(Step::reversed).collect(),
            Why::Operand { index, variables, inner } => {
                let whole = |operand: &Term| {
                    from.with_arg(
                        *index,
                        if variables.is_empty() { operand.clone() } else { operand.abstracted(variables) },
                    )
                };
                // Why a range is empty is worth saying.
                let is_range =
                    from.monoid().is_some() && *index == 0 && normalise(&inner.to).as_bool() != Some(false);
                let is_settled_test = || {
                    matches!(from.op(), Op::Ite | Op::Indicator)
                        && *index == 0
                        && normalise(&inner.to).as_bool().is_some()
                };
                let reweighed = |step: Step| {
                    if is_range && step.weight == Weight::Decided {
                        Step {
                            reasons: vec![vec![words("arithmetic on the range")]],
                            weight: Weight::Silent,
                            ..step
                        }
                    } else if is_settled_test() {
                        Step { weight: Weight::Settling, ..step }
                    } else {
                        step
                    }
                };
                self.steps(inner).into_iter().map(|step| reweighed(placed(step, &whole))).collect()
            }
            Why::Replacement(inner) => self
                .steps(inner)
                .into_iter()
                .map(|step| placed(step, &|part| from.replace(&inner.from, part)))
                .collect(),
            Why::Law { instance, condition } => {
                let shrinks =
                    !from.has_fold() || normalise(to).size() * MINOR_SHRINKAGE < normalise(from).size();
                let is_minor = shrinks && !condition.claim.has_fold();
                let weight = match from.args().last().and_then(Term::as_bool) {
                    Some(value) if from.monoid().is_some() && to.as_bool() == Some(value) => Weight::Settling,
                    _ if is_minor => Weight::Minor,
                    _ => Weight::Major,
                };
                step(self.law_hint(instance), weight)
            }
            Why::Fact(proof) => match &*proof.by {
                Inference::Refutation(_) if from.as_var().is_some() && *from.sort() != Sort::Bool => {
                    step(vec![Piece::Formula(from.equals(&self.shown(to)))], Weight::Major)
                }
                Inference::Refutation(_) | Inference::Known if *from.sort() == Sort::Bool => {
                    step(self.grounds(proof), Weight::Decided)
                }
                _ => step(self.grounds(proof), Weight::Major),
            },
        }
    }

    /// Adds the lines from `start` to `end`, which stand as they are given.
    pub(super) fn calculation(&mut self, start: &Term, steps: Vec<Step>, end: &Term) {
        let is_cut = steps.len() >= MAX_STEPS;
        let is_single = steps.len() == 1;
        let mut merged: Vec<Step> = Vec::new();
        for step in steps {
            // A detour that comes back to where it was is left out.
            let normal = normalise(&step.to);
            let earlier = if step.relation == "=" {
                merged.iter().position(|earlier| normalise(&earlier.from) == normal)
            } else {
                None
            };
            match (earlier, merged.last_mut()) {
                (Some(place), _) => merged.truncate(place),
                (_, Some(last)) if last.shares_hint_with(&step) => {
                    let is_new =
                        |reason: &Phrase| step.weight != Weight::Silent && !last.reasons.contains(reason);
                    let new: Vec<Phrase> =
                        step.reasons.iter().filter(|reason| is_new(reason)).cloned().collect();
                    last.reasons.extend(new);
                    last.to = step.to;
                }
                _ => merged.push(step),
            }
        }
        self.push(Line::Expression(start.clone()));
        let count = merged.len();
        for (place, step) in merged.into_iter().enumerate() {
            let relation = if step.relation == "=" { equality(start) } else { step.relation };
            self.push(Line::Hint(relation, joined(step.reasons, "; ")));
            let shown = self.presenter.present(&normalise(&step.to));
            let is_alike = end.size().abs_diff(shown.size()) <= MAX_SIZE_GAP || is_single && step.to == *end;
            let is_end = place + 1 == count && !is_cut && is_alike;
            self.push(Line::Expression(if is_end { end.clone() } else { shown }));
        }
        if !matches!(self.lines.last(), Some((_, Line::Expression(last))) if last == end) {
            let reason = if is_cut { "further steps, too many to print" } else { bookkeeping(start) };
            self.push(Line::Hint(equality(start), vec![words(reason)]));
            self.push(Line::Expression(end.clone()));
        }
    }
}
