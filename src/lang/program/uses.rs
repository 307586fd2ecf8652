//! What must hold to apply a value: it is followed back, through definitions, data and variables, to the
//! function or the array that it is.

use super::Role;
use super::defined::{Condition, Inspector, can_evaluate, for_all, under};
use crate::trusted::term::{Constructor, Op, Sort, Term};
use std::sync::Arc;

/// One thing that is done with a value.
#[derive(Clone)]
pub(super) enum Use {
    Argument(Term),
    Field(Arc<Constructor>, u32),
}

fn used(value: &Term, uses: &[Use]) -> Term {
    uses.iter().fold(value.clone(), |value, next| match next {
        Use::Argument(argument) => value.applied([argument.clone()]),
        Use::Field(constructor, index) => Term::new(Op::Field(constructor.clone(), *index), [value]),
    })
}

/// The first `count` uses, if there are so many and all are applications.
fn arguments(uses: &[Use], count: usize) -> Option<Vec<Term>> {
    let argument =
        |next: &Use| if let Use::Argument(argument) = next { Some(argument.clone()) } else { None };
    uses.get(..count)?.iter().map(argument).collect()
}

impl Inspector<'_> {
    /// The conditions of the last of the uses, given that the value and the earlier uses meet theirs.
    pub fn of_last_use(&self, value: &Term, uses: &[Use]) -> Vec<Condition> {
        let before = |first: Use| self.of_last_use(value.arg(0), &[&[first], uses].concat());
        match (value.op(), uses) {
            (Op::Select, _) => before(Use::Argument(value.arg(1).clone())),
            (Op::Field(constructor, index), _) => before(Use::Field(constructor.clone(), *index)),
            (Op::Ite, _) => {
                let [then, otherwise] = [1, 2].map(|branch| self.of_last_use(value.arg(branch), uses));
                if then == otherwise {
                    return then;
                }
                [under(&value.guard_of(1), then), under(&value.guard_of(2), otherwise)].concat()
            }
            (Op::Store, [Use::Argument(index), later @ ..]) if !later.is_empty() => {
                let is_changed = index.equals(value.arg(1));
                let changed = under(&is_changed, self.of_last_use(value.arg(2), later));
                [changed, under(&is_changed.negated(), self.of_last_use(value.arg(0), uses))].concat()
            }
            (Op::Store, _) => self.of_last_use(value.arg(0), uses),
            (Op::Construct(built), [Use::Field(taken, index), later @ ..]) => {
                // A field is taken only where its constructor has been tested for.
                if built == taken { self.of_last_use(value.arg(*index as usize), later) } else { Vec::new() }
            }
            (Op::Lambda(dummies), _) => match arguments(uses, dummies.len()) {
                Some(arguments) => {
                    self.of_result(&value.arg(0).instantiate(&arguments), &uses[dummies.len()..])
                }
                None => Vec::new(),
            },
            (Op::Defined(name), _) => {
                let definition = self.context.vocabulary.definitions.functions.get(name);
                let Some(arguments) = definition.and_then(|definition| arguments(uses, definition.arity()))
                else {
                    return Vec::new();
                };
                let (later, call) = (&uses[arguments.len()..], value.applied(arguments));
                match self.context.unfolded(&call) {
                    Some(body) => self.of_result(&body, later),
                    None if later.is_empty() => vec![self.of_recursive_call(&call)],
                    None => vec![self.unknown(&used(value, uses))],
                }
            }
            (Op::Var(_), _) => self.of_variable(value, uses),
            _ => vec![self.unknown(&used(value, uses))],
        }
    }

    /// The conditions of evaluating a function's body or, if its result is used further, of the last such use.
    fn of_result(&self, body: &Term, later: &[Use]) -> Vec<Condition> {
        let holds_function =
            |variable: &Term| self.context.vocabulary.definitions.holds_function(variable.sort());
        if !self.context.may_fault(body) && !body.variables().iter().any(holds_function) {
            return Vec::new();
        }
        if later.is_empty() { self.conditions(body) } else { self.of_last_use(body, later) }
    }

    pub fn unknown(&self, term: &Term) -> Condition {
        self.about("the value of", term, can_evaluate(term), "undefined")
    }

    fn of_variable(&self, variable: &Term, uses: &[Use]) -> Vec<Condition> {
        let (whole, all_arguments) = (used(variable, uses), arguments(uses, uses.len()));
        let Some(declared) = self.context.declaration(variable) else {
            let domain = self.domains.get(variable).and_then(|domains| domains.get(uses.len() - 1));
            return match domain.zip(all_arguments) {
                Some((domain, arguments)) => {
                    vec![self.about("the value of", &whole, domain.applied(arguments), "undefined")]
                }
                None => vec![self.unknown(&whole)],
            };
        };
        if let Some(interval) = declared.of_type.intervals.get(uses.len() - 1) {
            return vec![self.about(
                "the index of",
                &whole,
                interval.contains(whole.arg(1)),
                "out of bounds",
            )];
        }
        // A function that comes from outside is total. An array inside other data has bounds that nothing tells.
        let is_hidden_array = all_arguments.is_none() && matches!(whole.arg(0).sort(), Sort::Array(_));
        let of_input = if is_hidden_array { vec![self.unknown(&whole)] } else { Vec::new() };
        let (Role::Variable, Some(holdings)) = (declared.role, &self.context.holdings) else {
            return of_input;
        };
        let is_harmless = |value: &Term| {
            value.as_var().is_some() && holdings.contains_key(value) || !self.context.may_fault(value)
        };
        if !is_hidden_array && holdings.values().flatten().all(is_harmless) {
            return Vec::new();
        }
        if self.followed.contains(variable) {
            return vec![self.unknown(&whole)];
        }
        let mut found = Vec::new();
        for value in holdings.get(variable).into_iter().flatten() {
            found.extend(if value == variable {
                of_input.clone()
            } else {
                self.of_held(variable, value, uses)
            });
        }
        // The variable may never hold that value at this point, so a failure here is no counterexample.
        under(&can_evaluate(&whole).negated(), found)
    }

    /// The conditions of the last use if the variable holds this value, which was assigned in some other state.
    fn of_held(&self, variable: &Term, value: &Term, uses: &[Use]) -> Vec<Condition> {
        let (mut abstract_uses, mut arguments) = (uses.to_vec(), Vec::new());
        for (place, next) in abstract_uses.iter_mut().enumerate() {
            if let Use::Argument(argument) = next {
                let name = format!("argument {} of {}", place + 1, super::name_of(variable));
                let stand_in = Term::var(name, argument.sort().clone());
                arguments.push((stand_in.clone(), std::mem::replace(argument, stand_in)));
            }
        }
        let inner = Inspector {
            followed: [&self.followed[..], std::slice::from_ref(variable)].concat(),
            ..self.clone()
        };
        let mut found = inner.of_last_use(value, &abstract_uses);
        let state =
            Vec::from_iter(value.variables().into_iter().filter(|name| self.context.is_variable(name)));
        if !state.is_empty() {
            found = for_all(&state, &Term::bool(true), found);
        }
        let whole = used(variable, uses);
        let about = |condition: Condition| {
            self.about("the value of", &whole, condition.holds.substitute(&arguments), "undefined")
        };
        found.into_iter().map(about).collect()
    }
}
