//! What must hold for an expression in running code to have a value.

use super::Context;
use super::context::{Interval, Type};
use crate::term::{Int, Monoid, Op, Set, Sort, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub holds: Term,
    /// What goes wrong otherwise, as the start of a sentence: "the divisor `b`".
    pub subject: String,
    /// Its end: "0".
    pub fault: &'static str,
}

impl Context {
    /// The conditions in the order of evaluation; `∧`, `∨` and `⇒` are read from left to right.
    pub fn conditions(&self, term: &Term) -> Vec<Condition> {
        let under = |premises: &[Term], part: &Term| -> Vec<Condition> {
            let guard = |condition: Condition| match premises {
                [] => condition,
                _ => Condition { holds: Term::and(premises.to_vec()).implies(&condition.holds), ..condition },
            };
            self.conditions(part).into_iter().map(guard).collect()
        };
        let args = term.args();
        let mut found: Set<Condition> = Set::default();
        match term.op() {
            Op::And | Op::Implies => {
                (0..args.len()).for_each(|at| found.extend(under(&args[..at], &args[at])))
            }
            Op::Or => {
                let negations = Vec::from_iter(args.iter().map(Term::negated));
                (0..args.len()).for_each(|at| found.extend(under(&negations[..at], &args[at])));
            }
            Op::Ite => {
                found.extend(self.conditions(&args[0]));
                found.extend(under(&args[..1], &args[1]));
                found.extend(under(&[args[0].negated()], &args[2]));
            }
            Op::Fold(..) => {
                let dummies = term.fresh_dummies(|name| self.is_taken(name));
                let [range, body] = [0, 1].map(|at| args[at].instantiate(&dummies));
                for (range, part) in [(&Term::bool(true), &range), (&range, &body)] {
                    let close = |c: Condition| Condition {
                        holds: Term::fold(Monoid::All, &dummies, range, &c.holds),
                        ..c
                    };
                    found.extend(self.conditions(part).into_iter().map(close));
                }
            }
            Op::Lambda(_) => {}
            _ => {
                found.extend(args.iter().flat_map(|arg| self.conditions(arg)));
                found.extend(self.own_condition(term));
                let body = self.unfolded(term).filter(|body| self.may_fault(body));
                found.extend(body.iter().flat_map(|body| self.conditions(body)));
            }
        }
        found.into_iter().collect()
    }

    /// A test that unfolds nothing, for unfolding can take exponential time.
    fn may_fault(&self, term: &Term) -> bool {
        let definitions = &self.vocabulary.definitions;
        let mut is_partial = |part: &Term| match part.op() {
            Op::Div | Op::Mod | Op::Pow | Op::Finite => true,
            Op::Defined(name) if super::is_unmatched(name) => true,
            _ => matches!(part.sort(), Sort::Array(_)),
        };
        let called = definitions.reachable(term);
        let bodies = called.iter().filter_map(|name| Some(&definitions.functions.get(name)?.value));
        bodies.chain([term]).any(|body| body.any(&mut is_partial))
    }

    pub fn assignment_conditions(&self, variable: &Term, value: &Term) -> Vec<Condition> {
        let fitting =
            self.declaration(variable).map(|declared| match super::as_element_update(variable, value) {
                Some((_, element)) => self.fitting(&declared.of_type.element(), element),
                None => self.fitting(&declared.of_type, value),
            });
        [self.conditions(value), fitting.unwrap_or_default()].concat()
    }

    /// That a value is of a type: an array has the same indices, and a `Nat` is not negative.
    pub fn fitting(&self, of_type: &Type, value: &Term) -> Vec<Condition> {
        let differing =
            of_type.intervals.iter().zip(self.intervals(value)).filter(|(own, other)| **own != *other);
        let same_indices = differing.map(|(own, other)| {
            let equations = own.limits().into_iter().zip(other.limits()).map(|(a, b)| a.equals(&b));
            (Term::and(equations), "an array with other indices than its target")
        });
        let all = same_indices.chain(of_type.holds(value).map(|holds| (holds, "negative")));
        all.map(|(holds, fault)| Condition { holds, subject: format!("`{}`", self.print(value)), fault })
            .collect()
    }

    fn intervals(&self, array: &Term) -> Vec<Interval> {
        if !matches!(array.sort(), Sort::Array(_)) {
            return Vec::new();
        }
        if let Some(body) = self.unfolded(array) {
            return self.intervals(&body);
        }
        match array.op() {
            Op::Select => self.intervals(array.arg(0)).into_iter().skip(1).collect(),
            Op::Store => self.intervals(array.arg(0)),
            Op::Ite => {
                let either = |(then, otherwise): (Interval, Interval)| {
                    let ([a, b], [c, d]) = (then.limits(), otherwise.limits());
                    let choose = |one, other| Term::ite(array.arg(0).clone(), one, other);
                    if then == otherwise {
                        then
                    } else {
                        Interval { ends: [(choose(a, c), true), (choose(b, d), false)] }
                    }
                };
                self.intervals(array.arg(1))
                    .into_iter()
                    .zip(self.intervals(array.arg(2)))
                    .map(either)
                    .collect()
            }
            _ => self
                .declaration(array)
                .map_or(Vec::new(), |declaration| declaration.of_type.intervals.clone()),
        }
    }

    fn own_condition(&self, term: &Term) -> Option<Condition> {
        let about = |what: &str, part: &Term, holds: Term, fault| {
            Some(Condition { holds, subject: format!("{what} `{}`", self.print(part)), fault })
        };
        let zero = Term::int(0);
        match (term.op(), term.args()) {
            (Op::Select | Op::Store, [array, index, ..]) => {
                let holds = self.intervals(array).first()?.contains(index);
                about("the index of", &array.applied([index.clone()]), holds, "out of bounds")
            }
            (Op::Div | Op::Mod, [_, divisor]) if divisor.as_int().is_none_or(Int::is_zero) => {
                about("the divisor", divisor, Term::binary(Op::Ne, divisor, &zero), "0")
            }
            (Op::Pow, [_, exponent]) if exponent.as_int().is_none_or(|value| *value < Int::ZERO) => {
                about("the exponent", exponent, zero.at_most(exponent), "negative")
            }
            (Op::Finite, [value]) => {
                let holds = Term::and([
                    Term::infinity(false).less_than(value),
                    value.less_than(&Term::infinity(true)),
                ]);
                about("the value of", value, holds, "infinite")
            }
            (Op::Defined(name), _) if super::is_unmatched(name) && !self.captured.contains_key(name) => {
                Some(Condition {
                    holds: Term::bool(false),
                    subject: "a value".into(),
                    fault: "matched by no clause",
                })
            }
            _ => None,
        }
    }
}
