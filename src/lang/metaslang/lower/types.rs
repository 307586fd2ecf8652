//! The sorts of types, and what a type decides: membership, equality and size.

use super::{Lowering, MAX_TYPE_DEPTH};
use crate::lang::metaslang::print::{Printer, is_list};
use crate::lang::metaslang::raise::names_a_list;
use crate::lang::metaslang::spec::TypeBody;
use crate::lang::metaslang::tree::{BOOLEAN, CHAR, INTEGER, Node, STRING, Type, is_position};
use crate::notation::functional::{Purpose, choice, dummy};
use crate::trusted::term::{Constructor, Monoid, Name, Op, Sort, Term};
use std::sync::Arc;

/// A predicate that quantifies over its own type would be written out for ever.
const MAX_REENTRIES: usize = 4;

pub(super) fn depth(ty: &Type) -> usize {
    1 + ty.parts().into_iter().map(depth).max().unwrap_or(0)
}

pub(super) fn quantifier(monoid: Monoid, variables: &[Term], range: &Term, body: &Term) -> Term {
    Term::new(
        Op::Fold(monoid, variables.iter().map(dummy).collect()),
        [range.abstracted(variables), body.abstracted(variables)],
    )
}

pub(super) fn all(conditions: impl IntoIterator<Item = Term>) -> Term {
    Term::and(conditions.into_iter().flat_map(|condition| condition.conjuncts()))
}

/// A field of a tuple or a record.
pub(super) fn component(whole: &Term, index: usize) -> Term {
    match (whole.op(), whole.sort()) {
        (Op::Tuple | Op::Record(_), _) => whole.arg(index).clone(),
        (_, Sort::Record(fields)) => Term::new(Op::Get(fields[index].0.clone()), [whole.clone()]),
        _ => Term::new(Op::Project(index as u32), [whole.clone()]),
    }
}

pub(super) fn tuple(mut parts: Vec<Term>) -> Term {
    if parts.len() == 1 { parts.remove(0) } else { Term::new(Op::Tuple, parts) }
}

pub(super) fn is(constructor: &Arc<Constructor>, value: &Term) -> Term {
    match value.op() {
        Op::Construct(builder) => Term::bool(builder == constructor),
        _ => Term::new(Op::Is(constructor.clone()), [value.clone()]),
    }
}

impl Lowering<'_> {
    /// The sort of a type with no variables. One that is left stands for a type of which nothing is known.
    pub fn sort(&mut self, ty: &Type) -> Sort {
        let ty = self.spec.exposed(ty);
        match &ty {
            Type::Arrow(sides) => {
                let result = self.sort(&sides[1]);
                self.spec
                    .spread(&sides[0])
                    .iter()
                    .rfold(result, |rest, first| Sort::function(self.sort(first), rest))
            }
            Type::Record(fields) if fields.first().is_none_or(|(name, _)| is_position(name)) => {
                Sort::Tuple(fields.iter().map(|(_, ty)| self.sort(ty)).collect())
            }
            Type::Record(fields) => {
                Sort::Record(fields.iter().map(|(name, ty)| (name.clone(), self.sort(ty))).collect())
            }
            Type::Named(name, _) => match (&**name, self.spec.body_of(&ty)) {
                (BOOLEAN, _) => Sort::Bool,
                (INTEGER, _) => Sort::Int,
                (CHAR, _) => Sort::Char,
                (STRING, _) => Sort::list(Sort::Char),
                (_, Some(TypeBody::Quotient(base, _))) => self.sort(&base),
                (_, Some(TypeBody::Sum(summands))) if depth(&ty) <= MAX_TYPE_DEPTH => {
                    self.datatype(&ty, &summands)
                }
                (_, body) => {
                    self.is_inexact |= body.is_some();
                    self.unknown_sort(self.spec.identity(&self.spec.erased(&ty)).into())
                }
            },
            Type::Variable(name) => self.unknown_sort(name.clone()),
            _ => Sort::Int,
        }
    }

    /// Whether a value of the type may hold a function that can be applied to that very value.
    pub fn is_paradoxical(&mut self, ty: &Type) -> bool {
        let value = Term::var("value", self.sort(ty));
        self.definitions.paradoxes().occur_in(&value)
    }

    /// The argument of the constructor that built the value.
    pub(super) fn payload(&self, constructor: &Arc<Constructor>, value: &Term) -> Term {
        let field = |index| Term::new(Op::Field(constructor.clone(), index), [value.clone()]);
        let fields = Vec::from_iter((0..constructor.fields.len() as u32).map(field));
        match self.spec.labels(constructor) {
            Some(labels) => Term::new(Op::Record(labels), fields),
            None => tuple(fields),
        }
    }

    /// The types of a constructor's fields. Induction reaches only what is a field itself, so for reasoning a
    /// record through which the sum recurs is taken apart, as a product always is.
    fn field_types(&self, sum: &Type, constructor: &Name, argument: &Type) -> Vec<Type> {
        match sum {
            Type::Named(name, _)
                if self.purpose == Purpose::Reasoning && self.spec.recurs_in_record(name, constructor) =>
            {
                self.spec.fields(argument).iter().map(|(_, ty)| ty.clone()).collect()
            }
            _ => self.spec.spread(argument),
        }
    }

    fn unknown_sort(&mut self, name: Name) -> Sort {
        let Some(model) = self.model else { return Sort::Named(name, [].into()) };
        self.modelled.insert(name.trim_start_matches('\'').into());
        model.sort(&mut self.definitions)
    }

    fn datatype(&mut self, ty: &Type, summands: &[(Name, Option<Type>)]) -> Sort {
        let erased = self.spec.erased(ty);
        let text = Printer::new(self.spec).ty(&erased);
        // The library's lists are known by the start of their name, so a spec's own `List` is bracketed.
        let name =
            Name::from(if names_a_list(&text) && !is_list(&erased) { format!("({text})") } else { text });
        if self.datatypes.insert(name.clone(), erased).is_none() {
            // The prover takes every sort to have a value.
            self.is_inexact |= !self.spec.can_be_built(ty, &mut Vec::new());
            let mut constructors = Vec::new();
            for ((constructor, argument), index) in summands.iter().zip(0..) {
                let fields = argument
                    .iter()
                    .flat_map(|argument| self.field_types(ty, constructor, argument))
                    .collect::<Vec<_>>()
                    .iter()
                    .map(|ty| self.sort(ty))
                    .collect();
                constructors.push(Arc::new(Constructor {
                    datatype: name.clone(),
                    index,
                    name: constructor.clone(),
                    fields,
                }));
            }
            self.definitions.datatypes.insert(name.clone(), constructors);
        }
        Sort::Named(name, [].into())
    }

    /// The constructors of a sum type, each with the type of its argument.
    pub(super) fn summands(&mut self, ty: &Type) -> Vec<(Arc<Constructor>, Option<Type>)> {
        let sort = self.sort(ty);
        let arguments = self.spec.constructors(ty).into_iter().map(|(_, argument)| argument);
        self.definitions.constructors(&sort).unwrap_or_default().iter().cloned().zip(arguments).collect()
    }

    /// A variable for each component of the type, and the value that they make up.
    pub(super) fn arguments(&mut self, ty: &Type, hints: &[&str]) -> (Vec<Term>, Term) {
        let sorts: Vec<Sort> = self.spec.spread(ty).iter().map(|ty| self.sort(ty)).collect();
        let variables: Vec<Term> = sorts
            .into_iter()
            .enumerate()
            .map(|(place, sort)| self.supply.variable(hints.get(place).unwrap_or(&"x"), sort))
            .collect();
        (variables.clone(), tuple(variables))
    }

    fn by_constructor(
        &mut self,
        ty: &Type,
        value: &Term,
        mut case: impl FnMut(&mut Self, &Arc<Constructor>, Option<&Type>) -> Term,
    ) -> Term {
        let cases: Vec<(Term, Term)> = self
            .summands(ty)
            .iter()
            .map(|(constructor, argument)| {
                (is(constructor, value), case(self, constructor, argument.as_ref()))
            })
            .collect();
        let chained = cases
            .into_iter()
            .rev()
            .reduce(|(_, later), (test, result)| (test.clone(), choice(test, result, later)));
        chained.map_or(Term::bool(true), |(_, whole)| whole)
    }

    /// That a value of the type's sort is in the type.
    pub fn membership(&mut self, ty: &Type, value: &Term) -> Term {
        if !self.is_restricted(ty) {
            return Term::bool(true);
        }
        let (base, predicates) = self.spec.layers(ty);
        let inner = match (&base, self.spec.body_of(&base)) {
            (Type::Record(fields), _) => all(fields
                .iter()
                .enumerate()
                .map(|(index, (_, ty))| self.membership(ty, &component(value, index)))),
            (Type::Arrow(sides), _) => {
                let (variables, argument) = self.arguments(&sides[0], &[]);
                let result = self.call(value, &sides[0], &argument);
                let result = self.membership(&sides[1], &result);
                let respects = self.respects(&sides[0], &sides[1], value);
                if result.as_bool() == Some(true) {
                    respects
                } else {
                    let domain = self.membership(&sides[0], &argument);
                    all([quantifier(Monoid::All, &variables, &domain, &result), respects])
                }
            }
            (_, Some(TypeBody::Quotient(representative, _))) => self.membership(&representative, value),
            (Type::Named(..), None) if self.model.is_none() && self.is_restricted(&base) => {
                self.hidden_membership(&base, value)
            }
            (_, Some(TypeBody::Sum(_))) if self.is_restricted(&base) => {
                let purpose = format!("{}{}", super::MEMBERSHIP, Printer::new(self.spec).ty(&base));
                self.helper(&purpose, &base, std::slice::from_ref(value), Sort::Bool, |lowering, x| {
                    lowering.by_constructor(&base, &x[0], |lowering, constructor, argument| {
                        argument.map_or(Term::bool(true), |ty| {
                            lowering.membership(ty, &lowering.payload(constructor, &x[0]))
                        })
                    })
                })
            }
            _ => Term::bool(true),
        };
        let restrictions = predicates.iter().map(|predicate| self.satisfies(predicate, &base, value));
        all([inner].into_iter().chain(restrictions))
    }

    /// Whether some values of the type's sort may lie outside the type.
    fn is_restricted(&self, ty: &Type) -> bool {
        self.spec.contains(ty, &|part| match part {
            Type::Arrow(sides) => self.spec.has_quotient(&sides[0]),
            other => matches!(other, Type::Subtype(..)),
        })
    }

    /// A type with no definition has one sort for `Nat` and `Integer`, and nobody knows which values are which.
    fn hidden_membership(&mut self, ty: &Type, value: &Term) -> Term {
        self.is_inexact |= !ty.free_locals().is_empty();
        let name = format!("{}{}#{}", super::MEMBERSHIP, Printer::new(self.spec).ty(ty), self.helpers.len());
        let sort = Sort::function(value.sort().clone(), Sort::Bool);
        let test = self.helpers.entry((super::MEMBERSHIP.into(), self.spec.identity(ty)));
        test.or_insert(Term::with_sort(Op::Defined(name.into()), [], sort)).applied([value.clone()])
    }

    /// That a function does not tell the members of a class apart.
    fn respects(&mut self, from: &Type, to: &Type, function: &Term) -> Term {
        if !self.spec.has_quotient(from) {
            return Term::bool(true);
        }
        let [(first, x), (second, y)] = [["x"], ["y"]].map(|hints| self.arguments(from, &hints));
        let alike = all([self.membership(from, &x), self.membership(from, &y), self.equality(from, &x, &y)]);
        let [a, b] = [x, y].map(|argument| self.call(function, from, &argument));
        quantifier(Monoid::All, &[first, second].concat(), &alike, &self.equality(to, &a, &b))
    }

    /// The fact, provided that each of the types has a value.
    pub fn if_inhabited(&mut self, types: &[Type], mut fact: Term) -> Term {
        for ty in types {
            let (variables, value) = self.arguments(ty, &[]);
            let member = self.membership(ty, &value);
            fact = quantifier(Monoid::Any, &variables, &Term::bool(true), &member).implies(&fact);
        }
        fact
    }

    fn satisfies(&mut self, predicate: &Node, base: &Type, value: &Term) -> Term {
        if self.open_predicates.iter().filter(|open| **open == predicate.span).count() == MAX_REENTRIES {
            self.is_inexact = true;
            return Term::bool(true);
        }
        self.open_predicates.push(predicate.span);
        let test = self.ground_expression(predicate);
        self.open_predicates.pop();
        self.call(&test, base, value)
    }

    /// Values of a quotient type are equal when they are related, and functions when they agree on their domain.
    pub(super) fn equality(&mut self, ty: &Type, left: &Term, right: &Term) -> Term {
        let is_special = |part: &Type| {
            matches!(part, Type::Arrow(_)) || matches!(self.spec.body_of(part), Some(TypeBody::Quotient(..)))
        };
        if !self.spec.contains(ty, &is_special) {
            return left.equals(right);
        }
        let base = self.spec.exposed(ty);
        match (&base, self.spec.body_of(&base)) {
            (Type::Record(fields), _) => all(fields.iter().enumerate().map(|(index, (_, ty))| {
                self.equality(ty, &component(left, index), &component(right, index))
            })),
            (Type::Arrow(_), _) if self.purpose == Purpose::Running => {
                self.not_constructive("functions are compared with `=`", Sort::Bool)
            }
            (Type::Arrow(sides), _) => {
                let (variables, argument) = self.arguments(&sides[0], &[]);
                let [a, b] = [left, right].map(|function| self.call(function, &sides[0], &argument));
                quantifier(
                    Monoid::All,
                    &variables,
                    &self.membership(&sides[0], &argument),
                    &self.equality(&sides[1], &a, &b),
                )
            }
            (_, Some(TypeBody::Quotient(representative, relation))) => {
                let related = self.ground_expression(&relation);
                self.call(
                    &related,
                    &Type::product(vec![representative.clone(), representative]),
                    &tuple(vec![left.clone(), right.clone()]),
                )
            }
            (_, Some(TypeBody::Sum(_))) => {
                self.helper("equal", &base, &[left.clone(), right.clone()], Sort::Bool, |lowering, both| {
                    lowering.by_constructor(&base, &both[0], |lowering, constructor, argument| {
                        let parts = argument.map(|ty| {
                            lowering.equality(
                                ty,
                                &lowering.payload(constructor, &both[0]),
                                &lowering.payload(constructor, &both[1]),
                            )
                        });
                        all([is(constructor, &both[1])].into_iter().chain(parts))
                    })
                })
            }
            _ => left.equals(right),
        }
    }

    /// A natural number that is smaller for each proper part of a value of a sum type.
    pub(super) fn size(&mut self, ty: &Type, value: &Term) -> Term {
        let base = self.spec.exposed(ty);
        match (&base, self.spec.body_of(&base)) {
            (Type::Record(fields), _) => {
                let sizes =
                    fields.iter().enumerate().map(|(index, (_, ty))| self.size(ty, &component(value, index)));
                Term::joined(Op::Add, sizes.filter(|size| size.as_int().is_none()))
            }
            (_, Some(TypeBody::Sum(_))) => {
                let size =
                    self.helper("size", &base, std::slice::from_ref(value), Sort::Int, |lowering, x| {
                        lowering.by_constructor(&base, &x[0], |lowering, constructor, argument| {
                            argument.map_or(Term::int(0), |ty| {
                                Term::int(1).plus(&lowering.size(ty, &lowering.payload(constructor, &x[0])))
                            })
                        })
                    });
                // It is never negative, but saying so spares a proof by induction.
                Term::new(Op::Abs, [size])
            }
            _ => Term::int(0),
        }
    }
}
