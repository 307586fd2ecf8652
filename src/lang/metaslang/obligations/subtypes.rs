//! What it takes for a value of one type to be of another, where the two differ only in their subtypes.

use super::formulas::{boolean, call, conjunction, quantified, relation, truth, variable, wildcard};
use crate::lang::metaslang::spec::Spec;
use crate::lang::metaslang::tree::{Binder, Form, Literal, Node, Type};
use crate::lang::metaslang::variance::Variance;
use crate::trusted::term::{Name, Set};
use std::sync::Arc;

/// Whether a type is to have at least the values of others, or at most those.
#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Upper,
    Lower,
}

impl Bound {
    /// The bound that a part must be, unless it can be neither.
    fn for_part(self, variance: Variance) -> Option<Bound> {
        match (variance.only_shrinks, variance.is_covariant(), self) {
            (false, ..) => Some(self),
            (true, true, _) => None,
            (true, false, Bound::Upper) => Some(Bound::Lower),
            (true, false, Bound::Lower) => Some(Bound::Upper),
        }
    }
}

/// Nobody needs to be told that a numeral is not negative, or not zero.
fn is_evident(condition: &Node) -> bool {
    let Some((form, left, right)) = condition.as_binary() else { return false };
    let (Form::Literal(Literal::Number(a)), Form::Literal(Literal::Number(b))) = (&left.form, &right.form)
    else {
        return false;
    };
    match form {
        Form::Op(name) => (&**name == "Integer.>=" && a >= b) || (&**name == "Integer.>" && a > b),
        other => *other == Form::Inbuilt("~=") && a != b,
    }
}

fn for_all(variable: Node, conditions: Vec<Node>) -> Vec<Node> {
    if conditions.is_empty() {
        return conditions;
    }
    vec![quantified(Binder::ForAll, &[variable], conjunction(conditions))]
}

impl Spec {
    /// The predicates at the top of `wanted` that `actual` lacks, said of the value.
    pub(super) fn top_conditions(&self, value: &Node, actual: &Type, wanted: &Type) -> Vec<Node> {
        let (known, asked) = (self.layers(actual).1, self.layers(wanted).1);
        let is_known = |predicate: &Arc<Node>| {
            known.iter().any(|other| {
                Arc::ptr_eq(other, predicate)
                    || self.expression_identity(other) == self.expression_identity(predicate)
            })
        };
        let conditions = asked
            .iter()
            .filter(|predicate| !is_known(predicate))
            .map(|predicate| call(predicate, value, boolean()));
        conditions.filter(|condition| !is_evident(condition)).collect()
    }

    /// What must hold for a value of the type `actual` to be of the type `wanted`.
    pub(super) fn conditions(&self, value: &Node, actual: &Type, wanted: &Type) -> Vec<Node> {
        let (inner_actual, inner_wanted) = (self.exposed(actual), self.exposed(wanted));
        let pairs = inner_actual.parts().into_iter().zip(inner_wanted.parts());
        let mut conditions = match &inner_wanted {
            Type::Record(_) => pairs
                .enumerate()
                .flat_map(|(index, (a, w))| self.conditions(&self.component(value, index), a, w))
                .collect(),
            Type::Arrow(sides) => {
                let ((from, to), argument) = (self.sides(actual), variable("x", &sides[0]));
                let result = value.applied(argument.clone(), to.clone());
                let needed =
                    [self.conditions(&argument, &sides[0], &from), self.conditions(&result, &to, &sides[1])];
                for_all(argument, needed.concat())
            }
            _ => {
                let mut conditions = self.demands(&inner_actual, &inner_wanted);
                let mut parts = pairs.zip(self.variances(&inner_wanted));
                if parts.any(|((a, w), variance)| variance.is_held && !self.is_within(a, w)) {
                    let member = variable("y", &inner_wanted);
                    let is_it = relation("=", &member, value);
                    conditions.push(quantified(Binder::Exists, &[member], is_it));
                }
                conditions
            }
        };
        conditions.extend(self.top_conditions(value, actual, wanted));
        conditions
    }

    /// The part of [`Spec::conditions`] that no test of membership covers, such as that the functions inside a
    /// value accept all that they may now be given.
    fn demands(&self, actual: &Type, wanted: &Type) -> Vec<Node> {
        let (actual, wanted, mut demands) = (self.exposed(actual), self.exposed(wanted), Vec::new());
        for ((a, w), variance) in actual.parts().into_iter().zip(wanted.parts()).zip(self.variances(&wanted))
        {
            if variance.only_grows {
                demands.extend(self.inclusion(a, w));
            } else if variance.is_held {
                demands.extend(self.demands(a, w));
            }
            if variance.only_shrinks {
                demands.extend(self.inclusion(w, a));
            }
        }
        demands
    }

    /// What must hold for every value of the type `actual` to be of the type `wanted`.
    pub(super) fn inclusion(&self, actual: &Type, wanted: &Type) -> Vec<Node> {
        let any = variable("x", actual);
        let conditions = self.conditions(&any, actual, wanted);
        for_all(any, conditions)
    }

    pub(super) fn is_within(&self, actual: &Type, wanted: &Type) -> bool {
        self.conditions(&wildcard(actual), actual, wanted).is_empty()
    }

    /// The type with all that it promises of a value taken away. What a function asks of its argument stays.
    pub(super) fn weakened(&self, ty: &Type) -> Type {
        let weaken = |part: &Type, variance: Variance| {
            if variance.is_rigid() { part.clone() } else { self.weakened(part) }
        };
        self.map_parts(&self.exposed(ty), weaken)
    }

    /// A type that has the values of both, if there is one; so each must still be shown to be within it.
    pub(super) fn join(&self, a: &Type, b: &Type) -> Type {
        self.bound_of_both(a, b, Bound::Upper)
    }

    fn bound_of_both(&self, a: &Type, b: &Type, bound: Bound) -> Type {
        for (smaller, larger) in [(a, b), (b, a)] {
            if self.is_within(smaller, larger) {
                return if bound == Bound::Upper { larger } else { smaller }.clone();
            }
        }
        let ((inner_a, of_a), (inner_b, of_b)) = (self.layers(a), self.layers(b));
        let mut others = inner_b.parts().into_iter();
        let base =
            self.map_parts(&inner_a, |part, variance| match (others.next(), bound.for_part(variance)) {
                (Some(other), Some(bound)) => self.bound_of_both(part, other, bound),
                _ => part.clone(),
            });
        if bound == Bound::Upper {
            return base;
        }
        of_a.into_iter().chain(of_b).fold(base, |base, predicate| Type::Subtype(base.into(), predicate))
    }

    /// The type of a part of `scope`, as it is known outside: with no predicate about a variable bound in there.
    pub(super) fn seen_outside(&self, ty: &Type, scope: &Node) -> Type {
        let mut locals = ty.free_locals();
        locals.retain(|name| scope.binds(name));
        if locals.is_empty() { ty.clone() } else { self.without_locals(ty, &locals, Bound::Upper) }
    }

    fn without_locals(&self, ty: &Type, locals: &Set<Name>, bound: Bound) -> Type {
        match ty {
            Type::Subtype(base, predicate) if !predicate.free_locals().is_disjoint(locals) => {
                let base = self.without_locals(base, locals, bound);
                match bound {
                    Bound::Upper => base,
                    Bound::Lower => {
                        Type::Subtype(base.clone().into(), Node::lambda(wildcard(&base), truth(false)).into())
                    }
                }
            }
            _ => self.map_parts(ty, |part, variance| match bound.for_part(variance) {
                Some(bound) => self.without_locals(part, locals, bound),
                None => part.clone(),
            }),
        }
    }
}
