//! Whether a polymorphic op at a subtype is the same op as at the supertype. Most are, as `length` is, and
//! then one instance serves for both. `surjective?` is not.

use super::spec::{ClaimKind, OpInfo, Spec};
use super::tree::{Binder, Form, Node, Type};
use crate::term::{Name, Set};

fn is_variable(ty: &Type) -> bool {
    matches!(ty, Type::Variable(_))
}

/// Whether the op is mentioned, other than under a binder.
fn stands_unbound(node: &Node, op: &OpInfo) -> bool {
    match &node.form {
        Form::Op(name) => op.names.contains(name),
        Form::Bind(_) => false,
        _ => node.parts.iter().any(|part| stands_unbound(part, op)),
    }
}

impl Spec {
    /// What the op's type variables stand for at this type, with subtypes only if its meaning may depend on them.
    pub fn type_arguments(&self, info: &OpInfo, ty: &Type) -> Vec<(Name, Type)> {
        let mut types = self.all_type_arguments(info, ty);
        let any = |test: fn(&Spec, &Type) -> bool| types.iter().any(|(_, ty)| test(self, ty));
        if !(any(Spec::has_function)
            || any(Spec::has_subtype) && self.sees_subtypes(info, &mut Set::default()))
        {
            types.iter_mut().for_each(|(_, ty)| *ty = self.erased(ty));
        }
        types
    }

    fn all_type_arguments(&self, info: &OpInfo, ty: &Type) -> Vec<(Name, Type)> {
        let mut types = Vec::new();
        self.bind_variables(&info.ty, ty, &mut types);
        types
    }

    pub fn has_function(&self, ty: &Type) -> bool {
        self.contains(ty, &|part| matches!(part, Type::Arrow(_)))
    }

    fn has_subtype(&self, ty: &Type) -> bool {
        self.contains(ty, &|part| matches!(part, Type::Subtype(..)))
    }

    fn is_abstract(&self, info: &OpInfo) -> bool {
        info.body.is_none() && !info.parameters.is_empty() && !self.is_library_op(&info.names[0])
    }

    /// The types of all the op's arguments, and that of its last result.
    fn uncurried(&self, info: &OpInfo) -> (Vec<Type>, Type) {
        let (mut arguments, mut result) = (Vec::new(), self.exposed(&info.ty));
        while let Type::Arrow(sides) = result {
            arguments.push(sides[0].clone());
            result = self.exposed(&sides[1]);
        }
        (arguments, result)
    }

    fn sees_subtypes(&self, info: &OpInfo, seen: &mut Set<Name>) -> bool {
        if self.is_abstract(info) {
            return self.invents_a_value(info) || self.is_specified_by_quantifiers(info, seen);
        }
        let mut is_sensitive = |node: &Node| match &node.form {
            Form::Bind(_) => true,
            Form::Inbuilt("=" | "~=") => self.has_function(&self.sides(&node.ty).0),
            Form::Op(name) if seen.insert(name.clone()) => {
                self.op_info(name).is_some_and(|other| self.sees_subtypes(other, seen))
            }
            _ => false,
        };
        !info.parameters.is_empty() && info.body.as_ref().is_some_and(|body| body.any(&mut is_sensitive))
    }

    /// Whether the op gives a value of a type of which it is given none.
    fn invents_a_value(&self, info: &OpInfo) -> bool {
        let (arguments, Type::Variable(result)) = self.uncurried(info) else { return false };
        !arguments
            .iter()
            .any(|ty| ty.any(&mut |part| matches!(part, Type::Variable(name) if *name == result)))
    }

    /// Whether an axiom ties the op to a statement about all or some values of a type variable.
    fn is_specified_by_quantifiers(&self, info: &OpInfo, seen: &mut Set<Name>) -> bool {
        let mut ranges_over_a_variable = |node: &Node| match &node.form {
            Form::Bind(_) => node.as_binder().0.iter().any(|own| own.ty.any(&mut is_variable)),
            Form::Op(name) if let Some(other) = self.op_info(name).filter(|other| other.body.is_some()) => {
                seen.insert(name.clone()) && self.sees_subtypes(other, seen)
            }
            _ => false,
        };
        self.claims().filter(|claim| claim.kind == ClaimKind::Axiom && !claim.parameters.is_empty()).any(
            |axiom| {
                let mut body = &axiom.body;
                while matches!(body.form, Form::Bind(Binder::ForAll)) {
                    body = body.as_binder().1;
                }
                stands_unbound(body, info) && body.any(&mut ranges_over_a_variable)
            },
        )
    }

    /// Whether an op with no definition has a result in some subtype at `ty`, and not at the `kept` arguments.
    pub fn loses_result_subtypes(&self, info: &OpInfo, ty: &Type, kept: &[(Name, Type)]) -> bool {
        self.is_abstract(info)
            && self.all_type_arguments(info, ty).iter().zip(kept).any(|((name, whole), (_, own))| {
                self.has_subtype(whole)
                    && self.identity(whole) != self.identity(own)
                    && self.holds_values_of(&self.uncurried(info).1, name)
            })
    }

    /// Whether a value of the type can be seen to hold one of the type variable. An abstract type hides its own.
    fn holds_values_of(&self, ty: &Type, variable: &Name) -> bool {
        match self.exposed(ty) {
            Type::Variable(name) => name == *variable,
            named @ Type::Named(..) if self.body_of(&named).is_none() => false,
            other => other.parts().into_iter().any(|part| self.holds_values_of(part, variable)),
        }
    }

    /// Whether the op's type variables stand for types that surely have values, as a proved claim takes them to.
    pub fn is_at_inhabited_types(&self, info: &OpInfo, ty: &Type) -> bool {
        let may_be_empty = |part: &Type| match part {
            Type::Named(name, _) if self.types.by_name.contains_key(name) => self.has_subtype(part),
            Type::Named(_, arguments) => !arguments.is_empty() && self.unfolded(part).is_some(),
            other => matches!(other, Type::Subtype(..)),
        };
        !self.all_type_arguments(info, ty).iter().any(|(_, ty)| ty.any(&mut |part| may_be_empty(part)))
    }
}
