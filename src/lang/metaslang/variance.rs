//! How the values of a type change with the types in it. `List Nat` is within `List Integer`; a function on
//! `Integer` is also one on `Nat`; and of a type with no definition neither can be said.

use super::spec::{Spec, TypeBody};
use super::tree::{Node, Type};
use crate::trusted::term::{Map, Name, Set};

/// The ways in which a type uses one of its parts.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Variance {
    /// A value holds values of the part, and a test of membership can look at them.
    pub is_held: bool,
    /// The part may be replaced only by a type that has all its values, whatever the value at hand is.
    pub only_grows: bool,
    /// The part may be replaced only by a type within it.
    pub only_shrinks: bool,
    /// The part is an argument of a type with no definition.
    pub is_hidden: bool,
}

const HELD: Variance = Variance { is_held: true, only_grows: false, only_shrinks: false, is_hidden: false };
const REPRESENTED: Variance = Variance { is_held: false, only_grows: true, ..HELD };
const CONSUMED: Variance = Variance { is_held: false, only_shrinks: true, ..HELD };
const INVARIANT: Variance = Variance { only_grows: true, ..CONSUMED };
const HIDDEN: Variance = Variance { is_hidden: true, ..INVARIANT };

/// The variances of the parameters of named types, as far as they are known.
type Table = Map<Name, Vec<Variance>>;

impl Variance {
    /// Whether the subtypes in the part matter even where no value of the part is in sight.
    pub fn is_rigid(self) -> bool {
        self.only_grows || self.only_shrinks
    }

    pub fn is_covariant(self) -> bool {
        self.is_held || self.only_grows
    }

    fn is_used(self) -> bool {
        self.is_held || self.is_rigid()
    }

    fn and(self, other: Variance) -> Variance {
        Variance {
            is_held: self.is_held || other.is_held,
            only_grows: self.only_grows || other.only_grows,
            only_shrinks: self.only_shrinks || other.only_shrinks,
            is_hidden: self.is_hidden || other.is_hidden,
        }
    }

    /// The variance of a part of a part.
    fn around(self, inner: Variance) -> Variance {
        Variance {
            is_held: self.is_held && inner.is_held,
            only_grows: (self.only_grows && inner.is_covariant())
                || (self.is_held && inner.only_grows)
                || (self.only_shrinks && inner.only_shrinks),
            only_shrinks: (self.is_covariant() && inner.only_shrinks)
                || (self.only_shrinks && inner.is_covariant()),
            is_hidden: (self.is_hidden && inner.is_used()) || (self.is_used() && inner.is_hidden),
        }
    }
}

fn mentions(ty: &Type, variable: &Name) -> bool {
    ty.any(&mut |part| matches!(part, Type::Variable(name) if name == variable))
}

/// One variance for each of [`Type::parts`]. A name that the table lacks is added, as one that uses nothing.
fn of_parts(ty: &Type, table: &mut Table) -> Vec<Variance> {
    match ty {
        Type::Arrow(_) => vec![CONSUMED, HELD],
        Type::Named(name, arguments) if !arguments.is_empty() => {
            table.entry(name.clone()).or_insert_with(|| vec![Variance::default(); arguments.len()]).clone()
        }
        _ => vec![HELD; ty.parts().len()],
    }
}

impl Spec {
    /// One variance for each of [`Type::parts`].
    pub(super) fn variances(&self, ty: &Type) -> Vec<Variance> {
        // The library's sums are lists and options, and most types are made of these.
        if let Type::Named(name, arguments) = ty
            && !self.types.by_name.contains_key(name)
            && matches!(self.type_info(name).and_then(|info| info.body.as_ref()), Some(TypeBody::Sum(_)))
        {
            return vec![HELD; arguments.len()];
        }
        // Sums may be recursive, so the table grows until it stays as it is.
        let mut table = Table::default();
        of_parts(ty, &mut table);
        loop {
            let before = table.clone();
            for name in before.keys() {
                let found = self.parameter_variances(name, &mut table);
                table.insert(name.clone(), found);
            }
            if table == before {
                return of_parts(ty, &mut table);
            }
        }
    }

    /// The same type with other parts, each made from the old one and its variance.
    pub(super) fn map_parts(&self, ty: &Type, mut change: impl FnMut(&Type, Variance) -> Type) -> Type {
        let mut variances = self.variances(ty).into_iter();
        ty.map(|part| change(part, variances.next().unwrap_or(HIDDEN)))
    }

    /// The type variables in those arguments of named types whose variance passes the test.
    pub(super) fn variables_under(&self, ty: &Type, test: fn(Variance) -> bool) -> Set<Name> {
        let (ty, mut found) = (self.exposed(ty), Set::default());
        for (part, variance) in ty.parts().into_iter().zip(self.variances(&ty)) {
            if matches!(ty, Type::Named(..)) && test(variance) {
                found.extend(part.variables());
            } else {
                found.extend(self.variables_under(part, test));
            }
        }
        found
    }

    fn parameter_variances(&self, name: &Name, table: &mut Table) -> Vec<Variance> {
        let Some(info) = self.type_info(name) else { return vec![HIDDEN; table[name].len()] };
        let of_parameter = |parameter: &Name| match &info.body {
            None => HIDDEN,
            Some(TypeBody::Abbreviation(ty)) => self.variance_in(ty, parameter, table),
            Some(TypeBody::Sum(summands)) => summands
                .iter()
                .flat_map(|(_, argument)| argument)
                .map(|argument| self.variance_in(argument, parameter, table))
                .fold(Variance::default(), Variance::and),
            // A class may have a member in a subtype and yet be represented by one outside it.
            Some(TypeBody::Quotient(base, relation)) => REPRESENTED
                .around(self.variance_in(base, parameter, table))
                .and(self.variance_in_expression(relation, parameter)),
        };
        info.parameters.iter().map(of_parameter).collect()
    }

    fn variance_in(&self, ty: &Type, variable: &Name, table: &mut Table) -> Variance {
        let mut found = match ty {
            Type::Variable(name) if name == variable => HELD,
            Type::Subtype(_, predicate) => self.variance_in_expression(predicate, variable),
            _ => Variance::default(),
        };
        for (part, outer) in ty.parts().into_iter().zip(of_parts(ty, table)) {
            found = found.and(outer.around(self.variance_in(part, variable, table)));
        }
        found
    }

    /// An expression that speaks of all values of a type may say something else of any other type.
    fn variance_in_expression(&self, expression: &Node, variable: &Name) -> Variance {
        let mut ranges_over_it =
            |node: &Node| self.ranged_types(node).iter().any(|ty| mentions(ty, variable));
        if expression.any(&mut ranges_over_it) { INVARIANT } else { Variance::default() }
    }
}
