//! From an equation to the steps of a calculation. Changes of order and grouping get no step of their own.

use super::{Explanation, Line, Phrase, Piece, joined, words};
use crate::arith::normalise;
use crate::kernel::{Equation, Why};
use crate::term::{Monoid, Op, Sort, Term};

/// A calculation with more steps than this is cut short.
const MAX_STEPS: usize = 400;
const MAX_REASONS_IN_A_HINT: usize = 3;

#[derive(Clone)]
pub(super) struct Step {
    pub from: Term,
    pub to: Term,
    pub relation: &'static str,
    pub reasons: Vec<Phrase>,
    /// Whether it may share a hint with the step before it.
    pub is_minor: bool,
}

pub(super) fn equality(term: &Term) -> &'static str {
    if *term.sort() == Sort::Bool { "≡" } else { "=" }
}

/// The name of the reasoning that needs no law.
pub(super) fn bookkeeping(term: &Term) -> &'static str {
    if term.any(&mut |part| part.sort().is_integral() && !matches!(part.op(), Op::Bound(_) | Op::Var(_)))
        || term.sort().is_integral()
    {
        "arithmetic"
    } else if term.has_fold() {
        "predicate calculus"
    } else {
        "propositional calculus"
    }
}

impl Step {
    pub fn reversed(self) -> Step {
        Step { from: self.to, to: self.from, ..self }
    }
}

impl Explanation {
    /// A comparison keeps its sides, where its normal form would mix them.
    pub(super) fn shown(&mut self, term: &Term) -> Term {
        match term.op() {
            op if op.is_comparison() && !term.is_marked_normal() => term.map_args(|side| self.shown(side)),
            Op::Implies => term.map_args(|part| self.shown(part)),
            Op::And if !term.is_marked_normal() => term.map_args(|part| self.shown(part)),
            _ => self.presenter.present(&normalise(term)),
        }
    }

    pub(super) fn formula(&mut self, term: &Term) -> Piece {
        Piece::Formula(self.shown(term))
    }

    /// The law's name, and those of its side conditions that say something.
    pub(super) fn law_hint(&mut self, name: &str, condition: &Term) -> Phrase {
        let is_telling = |part: &Term| part.monoid().is_some() || normalise(part).as_bool().is_none();
        let mut body = |part: Term| match part.monoid() {
            Some(Monoid::All) => vec![self.formula(&part.arg(1).instantiate(&part.fresh_dummies(|_| false)))],
            _ => vec![Piece::Formula(self.presenter.present(&normalise(&part)))],
        };
        let conditions: Vec<Phrase> =
            condition.conjuncts().into_iter().filter(is_telling).map(&mut body).collect();
        let conditions = conditions.into_iter().filter(
            |own| !matches!(&own[0], Piece::Formula(term) if term.size() > 40 || term.as_bool().is_some()),
        );
        joined([vec![words(name)]].into_iter().chain(conditions), ", ")
    }

    pub(super) fn steps(&mut self, equation: &Equation) -> Vec<Step> {
        let Equation { from, to, why } = equation;
        let step = |reason: Phrase, is_minor| {
            vec![Step { from: from.clone(), to: to.clone(), relation: "=", reasons: vec![reason], is_minor }]
        };
        let placed = |steps: Vec<Step>, place: &dyn Fn(&Term) -> Term| {
            steps
                .into_iter()
                .map(|step| Step { from: place(&step.from), to: place(&step.to), ..step })
                .collect()
        };
        match &**why {
            _ if equation.is_idle() => Vec::new(),
            Why::Normal => Vec::new(),
            Why::Chain(links) => links.iter().flat_map(|link| self.steps(link)).take(MAX_STEPS).collect(),
            Why::Symmetry(inner) => self.steps(inner).into_iter().rev().map(Step::reversed).collect(),
            Why::Operand { index, variables, inner } => {
                let closed = |operand: &Term| {
                    if variables.is_empty() { operand.clone() } else { operand.abstracted(variables) }
                };
                let steps: Vec<Step> =
                    placed(self.steps(inner), &|operand| from.with_arg(*index, closed(operand)));
                let is_range = from.monoid().is_some() && *index == 0;
                steps
                    .into_iter()
                    .map(|step| {
                        if is_range {
                            Step {
                                reasons: vec![vec![words("arithmetic on the range")]],
                                is_minor: true,
                                ..step
                            }
                        } else {
                            step
                        }
                    })
                    .collect()
            }
            Why::Replacement(inner) => placed(self.steps(inner), &|part| from.replace(&inner.from, part)),
            Why::Law { instance, condition } => {
                let is_minor = !from.has_fold() || normalise(to).size() * 2 < normalise(from).size();
                step(
                    self.law_hint(&instance.law.name, &condition.claim),
                    is_minor && condition.claim.monoid().is_none(),
                )
            }
            Why::Fact(proof) => step(self.grounds(proof), to.as_bool().is_some()),
        }
    }

    /// Adds the lines from `start` to `end`, which stand as they are given.
    pub(super) fn calculation(&mut self, start: &Term, steps: Vec<Step>, end: &Term) {
        let (mut merged, is_cut): (Vec<Step>, _) = (Vec::new(), steps.len() >= MAX_STEPS);
        for step in steps {
            // A detour that comes back to where it was is left out.
            let normal = normalise(&step.to);
            let earlier =
                merged.iter().position(|own| normalise(&own.from) == normal).filter(|_| step.relation == "=");
            match (earlier, merged.last_mut()) {
                (Some(place), _) => merged.truncate(place),
                (_, Some(last)) if shares_hint(last, &step) => {
                    last.reasons.extend(
                        step.reasons
                            .into_iter()
                            .filter(|reason| !last.reasons.contains(reason))
                            .collect::<Vec<_>>(),
                    );
                    (last.to, last.is_minor) = (
                        step.to,
                        step.is_minor && last.is_minor && last.reasons.len() == 1 && from_range(last),
                    );
                }
                _ => merged.push(step),
            }
        }
        self.push(Line::Expression(start.clone()));
        let count = merged.len();
        for (place, step) in merged.into_iter().enumerate() {
            self.push(Line::Hint(
                if step.relation == "=" { equality(start) } else { step.relation },
                joined(step.reasons, "; "),
            ));
            let shown = self.presenter.present(&normalise(&step.to));
            let is_last = place + 1 == count
                && !is_cut
                && end.size() <= shown.size() + 4
                && shown.size() <= end.size() + 4;
            self.push(Line::Expression(if is_last { end.clone() } else { shown }));
        }
        if !matches!(self.lines.last(), Some((_, Line::Expression(last))) if last == end) {
            let reason = if is_cut { "further steps, too many to print" } else { bookkeeping(start) };
            self.push(Line::Hint(equality(start), vec![words(reason)]));
            self.push(Line::Expression(end.clone()));
        }
    }
}

fn from_range(step: &Step) -> bool {
    step.reasons == [vec![words("arithmetic on the range")]]
}

fn shares_hint(last: &Step, next: &Step) -> bool {
    let is_repeat = next.reasons.iter().all(|reason| last.reasons.contains(reason));
    let has_room = last.reasons.len() + next.reasons.len() <= MAX_REASONS_IN_A_HINT;
    last.relation == "="
        && next.relation == "="
        && (is_repeat || has_room && (from_range(last) || from_range(next) || next.is_minor && last.is_minor))
}
