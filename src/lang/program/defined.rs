//! What must hold for an expression in running code to have a value.

use super::context::Type;
use super::uses::Use;
use super::{Context, Mode, Parameter};
use crate::trusted::eval::bounds_for_visiting;
use crate::trusted::term::{CAN_EVALUATE, Int, Map, Monoid, Op, Set, Sort, Term, domain_of};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub holds: Term,
    /// What goes wrong otherwise, as the start of a sentence: "the divisor `b`".
    pub subject: String,
    /// Its end: "0".
    pub fault: &'static str,
}

impl Condition {
    /// Whether testing it would be no easier than running the code that it is about.
    pub fn needs_a_run(&self) -> bool {
        self.holds.has_call()
            && self
                .holds
                .any(&mut |part| matches!(part.op(), Op::Defined(name) if name.starts_with(CAN_EVALUATE)))
    }
}

/// The conditions, each of which need hold only where the guard does.
pub(super) fn under(guard: &Term, conditions: Vec<Condition>) -> Vec<Condition> {
    if guard.as_bool() == Some(true) {
        return conditions;
    }
    conditions
        .into_iter()
        .map(|condition| Condition { holds: guard.implies(&condition.holds), ..condition })
        .collect()
}

pub(super) fn for_all(dummies: &[Term], range: &Term, conditions: Vec<Condition>) -> Vec<Condition> {
    let closed = |condition: Condition| Condition {
        holds: Term::fold(Monoid::All, dummies, range, &condition.holds),
        ..condition
    };
    conditions.into_iter().map(closed).collect()
}

/// What stands for a condition that no formula expresses.
pub(super) fn can_evaluate(term: &Term) -> Term {
    let sort = Sort::function(term.sort().clone(), Sort::Bool);
    Term::with_sort(Op::Defined(CAN_EVALUATE.into()), [], sort).applied([term.clone()])
}

/// Works out the conditions of terms in one place.
#[derive(Clone)]
pub(super) struct Inspector<'a> {
    pub context: &'a Context,
    /// Inside a recursive function, for each parameter that is a function: the predicates that say where it may
    /// be applied to one argument, to two, and so on.
    pub domains: Map<Term, Vec<Term>>,
    /// The variables whose assigned values are being looked into.
    pub followed: Vec<Term>,
}

impl Context {
    pub(super) fn inspector(&self) -> Inspector<'_> {
        Inspector { context: self, domains: Map::default(), followed: Vec::new() }
    }

    /// The conditions in the order of evaluation; `∧`, `∨` and `⇒` are read from left to right.
    pub fn conditions(&self, term: &Term) -> Vec<Condition> {
        self.inspector().conditions(term)
    }

    pub fn assignment_conditions(&self, variable: &Term, value: &Term) -> Vec<Condition> {
        let fitting =
            self.declaration(variable).map(|declared| match super::as_element_update(variable, value) {
                Some((_, element)) => self.fitting(&declared.of_type.element(), element),
                None => self.fitting(&declared.of_type, value),
            });
        [self.conditions(value), fitting.unwrap_or_default()].concat()
    }

    /// That the ends of the intervals in a type have values.
    pub fn interval_conditions(&self, of_type: &Type) -> Vec<Condition> {
        let ends = of_type.intervals.iter().flat_map(|interval| &interval.ends);
        ends.flat_map(|(end, _)| self.conditions(end)).collect()
    }

    /// That the parameters can be declared, and given these arguments. An argument for a result is a variable of
    /// the parameter's type, so it asks for nothing.
    pub fn passing_conditions(&self, parameters: &[Parameter], arguments: &[Term]) -> Vec<Condition> {
        let mut found = Vec::new();
        for ((mode, declared), argument) in parameters.iter().zip(arguments) {
            found.extend(self.interval_conditions(&declared.of_type));
            if *mode == Mode::Value {
                found.extend(self.conditions(argument));
                found.extend(self.fitting(&declared.of_type, argument));
            }
        }
        found
    }

    /// That a value is of a type: an array has the same indices, and a `Nat` is not negative.
    pub fn fitting(&self, of_type: &Type, value: &Term) -> Vec<Condition> {
        let about = |holds, fault| Condition { holds, subject: format!("`{}`", self.print(value)), fault };
        let mut found = self.fitting_indices(of_type, value);
        found.extend(of_type.holds(value).map(|holds| about(holds, "negative")));
        // Without the whole program, the uses of a variable cannot be checked against what it holds.
        if self.holdings.is_none() && self.stores_functions(of_type) && self.may_fault(value) {
            found.push(about(can_evaluate(value), "undefined for some arguments"));
        }
        found
    }

    fn fitting_indices(&self, of_type: &Type, value: &Term) -> Vec<Condition> {
        let Some(wanted) = of_type.intervals.first() else { return Vec::new() };
        let index = self.fresh_index(value);
        let mut of_cells = self.fitting_indices(&of_type.element(), &value.applied([index.clone()]));
        let mut found = Vec::new();
        match self.intervals(value).first() {
            Some(given) if given == wanted => {}
            Some(given) => found.push(Condition {
                holds: wanted.equals(given),
                subject: format!("`{}`", self.print(value)),
                fault: "an array with other indices than its target",
            }),
            None => {
                // A function is listed cell by cell.
                for (end, _) in wanted.ends.iter().filter(|(end, _)| *end.sort() == Sort::Extended) {
                    found.push(self.inspector().about("the bound", end, end.is_finite(), "infinite"));
                }
                let of_applying = self.inspector().of_last_use(value, &[Use::Argument(index.clone())]);
                of_cells = [of_applying, of_cells].concat();
            }
        }
        [found, for_all(std::slice::from_ref(&index), &wanted.contains(&index), of_cells)].concat()
    }

    /// Whether a variable of the type holds functions or arrays whose domains the type does not give.
    pub(super) fn stores_functions(&self, of_type: &Type) -> bool {
        match of_type.intervals.len() {
            0 => self.vocabulary.definitions.holds_function(&of_type.sort),
            _ => self.stores_functions(&of_type.element()),
        }
    }

    /// Whether some condition may come of the term, or of using its value. Variables that hold functions are not
    /// looked into. This unfolds nothing, for unfolding can take exponential time.
    pub(super) fn may_fault(&self, term: &Term) -> bool {
        let definitions = &self.vocabulary.definitions;
        let mut is_partial = |part: &Term| match part.op() {
            Op::Div | Op::Mod | Op::Pow | Op::Fold(..) => true,
            Op::Eq | Op::Ne => !matches!(part.arg(0).sort(), Sort::Int | Sort::Bool | Sort::Char),
            Op::Defined(name) if !self.captured.contains_key(name) => true,
            Op::Defined(name) if definitions.functions.contains_key(&domain_of(name)) => true,
            _ => matches!(part.sort(), Sort::Array(_) | Sort::Extended),
        };
        let called = definitions.reachable(term);
        let bodies = called.iter().filter_map(|name| Some(&definitions.functions.get(name)?.value));
        bodies.chain([term]).any(|body| body.any(&mut is_partial))
    }
}

impl Inspector<'_> {
    pub fn conditions(&self, term: &Term) -> Vec<Condition> {
        let mut found: Set<Condition> = Set::default();
        match term.op() {
            Op::Lambda(_) => {}
            Op::Fold(..) => {
                found.extend(self.of_visiting(term));
                let dummies = term.fresh_dummies(|name| self.context.is_taken(name));
                let [range, body] = [0, 1].map(|at| term.arg(at).instantiate(&dummies));
                found.extend(for_all(&dummies, &Term::bool(true), self.conditions(&range)));
                found.extend(for_all(&dummies, &range, self.conditions(&body)));
                found.extend(self.of_infinite_terms(term, &dummies, &range, &body));
            }
            _ => {
                for (index, operand) in term.args().iter().enumerate() {
                    let conditions = self.conditions(operand);
                    if !conditions.is_empty() {
                        found.extend(under(&term.guard_of(index), conditions));
                    }
                }
                found.extend(self.of_operation(term));
            }
        }
        found.into_iter().collect()
    }

    pub fn about(&self, what: &str, part: &Term, holds: Term, fault: &'static str) -> Condition {
        Condition { holds, subject: format!("{what} `{}`", self.context.print(part)), fault }
    }

    fn of_visiting(&self, fold: &Term) -> Vec<Condition> {
        match bounds_for_visiting(fold, &self.context.vocabulary.definitions) {
            Some(bounds) => bounds
                .iter()
                .map(|bound| self.about("the bound", bound, bound.is_finite(), "infinite"))
                .collect(),
            None => {
                vec![self.about("the range of", fold, can_evaluate(fold), "infinite, or lack linear bounds")]
            }
        }
    }

    /// `∞ - ∞` and `0 * ∞` have no value, in a quantifier as elsewhere.
    fn of_infinite_terms(
        &self,
        fold: &Term,
        dummies: &[Term],
        range: &Term,
        body: &Term,
    ) -> Option<Condition> {
        let all = |claim: Term| Term::fold(Monoid::All, dummies, range, &claim);
        let holds = match (fold.monoid()?, body.sort()) {
            (Monoid::Sum, Sort::Extended) => {
                Term::or([true, false].map(|sign| all(is_not(body, &Term::infinity(sign)))))
            }
            (Monoid::Product, Sort::Extended) => {
                Term::or([all(body.is_finite()), all(is_not(body, &Term::int(0)))])
            }
            _ => return None,
        };
        Some(self.about("the value of", fold, holds, "undefined"))
    }

    /// The conditions of the top operator, once its operands have values.
    fn of_operation(&self, term: &Term) -> Vec<Condition> {
        let zero = Term::int(0);
        let condition = match (term.op(), term.args()) {
            (Op::Select, [function, argument]) => {
                return self.of_last_use(function, &[Use::Argument(argument.clone())]);
            }
            (Op::Store, [array, index, _]) if matches!(array.sort(), Sort::Array(_)) => {
                return self.of_last_use(array, &[Use::Argument(index.clone())]);
            }
            (Op::Defined(name), _)
                if super::is_unmatched(name) && !self.context.captured.contains_key(name) =>
            {
                Condition {
                    holds: Term::bool(false),
                    subject: "a value".into(),
                    fault: "matched by no clause",
                }
            }
            (Op::Defined(_), _) => return self.of_last_use(term, &[]),
            (Op::Div | Op::Mod, [_, divisor]) if divisor.as_int().is_none_or(Int::is_zero) => {
                self.about("the divisor", divisor, is_not(divisor, &zero), "0")
            }
            (Op::Pow, [_, exponent]) if exponent.as_int().is_none_or(|value| *value < Int::ZERO) => {
                self.about("the exponent", exponent, zero.at_most(exponent), "negative")
            }
            (Op::Finite, [value]) => self.about("the value of", value, value.is_finite(), "infinite"),
            (Op::Add | Op::Sub | Op::Mul, _) if *term.sort() == Sort::Extended => {
                return self.of_extended_arithmetic(term);
            }
            (Op::Eq | Op::Ne, [left, _])
                if self.context.vocabulary.definitions.holds_function(left.sort()) =>
            {
                self.about("the value of", term, can_evaluate(term), "undefined, for it compares functions")
            }
            _ => return Vec::new(),
        };
        vec![condition]
    }

    fn of_extended_arithmetic(&self, term: &Term) -> Vec<Condition> {
        let (mut found, is_extended) = (Vec::new(), |operand: &Term| *operand.sort() == Sort::Extended);
        for (place, right) in term.args().iter().enumerate().skip(1) {
            let left = &Term::joined(term.op().clone(), term.args()[..place].to_vec());
            let (mut demands, zero) = (Vec::new(), Term::int(0));
            if *term.op() == Op::Mul {
                for (factor, other) in [(left, right), (right, left)] {
                    if is_extended(factor) && other.as_int().is_none_or(Int::is_zero) {
                        demands.push(Term::or([factor.is_finite(), is_not(other, &zero)]));
                    }
                }
            } else if is_extended(left) && is_extended(right) {
                for sign in [true, false] {
                    let opposed = Term::infinity(sign == (*term.op() == Op::Sub));
                    demands.push(Term::or([is_not(left, &Term::infinity(sign)), is_not(right, &opposed)]));
                }
            }
            if !demands.is_empty() {
                let fault = if *term.op() == Op::Mul { "0 * ∞" } else { "∞ - ∞" };
                found.push(self.about("the value of", term, Term::and(demands), fault));
            }
        }
        found
    }
}

fn is_not(term: &Term, value: &Term) -> Term {
    Term::binary(Op::Ne, term, value)
}
