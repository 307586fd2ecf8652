//! Whether a polymorphic op at a subtype is the same op as at the supertype. Most are, as `length` is, and
//! then one instance serves for both. `surjective?` is not, nor is an op on a type with no definition.

use super::spec::{ClaimKind, OpInfo, Spec, TypeBody};
use super::tree::{Binder, Form, Node, Type};
use crate::trusted::term::{Name, Set};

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

/// The variables of the `fa`s that a claim starts with, and what is inside them.
fn under_universals(mut claim: &Node) -> (Vec<&Node>, &Node) {
    let mut variables = Vec::new();
    while claim.form == Form::Bind(Binder::ForAll) {
        let (more, body) = claim.as_binder();
        variables.extend(more);
        claim = body;
    }
    (variables, claim)
}

/// Whether this is an op of the library that gives no result, whatever its type says.
pub(super) fn is_failure(form: &Form) -> bool {
    matches!(form, Form::Op(name) if matches!(&**name, "System.fail" | "System.debug"))
}

impl Spec {
    /// What the op's type variables stand for at this type, with subtypes only if its meaning may depend on them.
    pub fn type_arguments(&self, info: &OpInfo, ty: &Type) -> Vec<(Name, Type)> {
        let mut types = self.all_type_arguments(info, ty);
        if self.has_function_argument(info, ty) {
            return types;
        }
        let mut kept = Set::default();
        if types.iter().any(|(_, ty)| self.has_subtype(ty)) {
            if self.sees_subtypes(info) {
                return types;
            }
            kept = self.variables_under(&info.ty, |variance| variance.is_hidden);
        }
        for (_, ty) in types.iter_mut().filter(|(name, _)| !kept.contains(name)) {
            *ty = self.erased(ty);
        }
        types
    }

    fn all_type_arguments(&self, info: &OpInfo, ty: &Type) -> Vec<(Name, Type)> {
        let mut types = Vec::new();
        self.bind_variables(&info.ty, ty, &mut types);
        types
    }

    /// Whether one of the op's type variables stands for a type with functions in it.
    pub fn has_function_argument(&self, info: &OpInfo, ty: &Type) -> bool {
        self.all_type_arguments(info, ty).iter().any(|(_, argument)| self.has_function(argument))
    }

    pub fn has_function(&self, ty: &Type) -> bool {
        self.contains(ty, &|part| matches!(part, Type::Arrow(_)))
    }

    pub fn has_subtype(&self, ty: &Type) -> bool {
        self.contains(ty, &|part| matches!(part, Type::Subtype(..)))
    }

    pub fn has_quotient(&self, ty: &Type) -> bool {
        self.contains(ty, &|part| self.quotient(part).is_some())
    }

    fn is_abstract(&self, info: &OpInfo) -> bool {
        info.body.is_none() && !info.parameters.is_empty() && !self.is_library_op(&info.names[0])
    }

    /// The types of all the op's arguments, and that of its last result.
    fn uncurried(&self, info: &OpInfo) -> (Vec<Type>, Type) {
        let (mut arguments, mut result) = (Vec::new(), info.ty.clone());
        while let Type::Arrow(sides) = self.exposed(&result) {
            arguments.push(sides[0].clone());
            result = sides[1].clone();
        }
        (arguments, result)
    }

    /// The types about all of whose values the node itself may speak.
    pub fn ranged_types(&self, node: &Node) -> Vec<Type> {
        match &node.form {
            Form::Bind(_) => node.as_binder().0.iter().map(|variable| variable.ty.clone()).collect(),
            Form::Inbuilt("=" | "~=") if self.has_function(&self.sides(&node.ty).0) => {
                vec![self.sides(&node.ty).0]
            }
            Form::Op(name) if let Some(info) = self.op_info(name).filter(|info| self.sees_subtypes(info)) => {
                self.all_type_arguments(info, &node.ty).into_iter().map(|(_, ty)| ty).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether the op's meaning may depend on the subtypes in any of its type arguments.
    pub fn sees_subtypes(&self, info: &OpInfo) -> bool {
        self.reaches_subtypes(info, &mut Set::default())
    }

    fn reaches_subtypes(&self, info: &OpInfo, seen: &mut Set<Name>) -> bool {
        if self.is_abstract(info) {
            return self.invents_a_value(info) || self.is_specified_by_quantifiers(info, seen);
        }
        let mut is_sensitive = |node: &Node| match &node.form {
            Form::Bind(_) => true,
            Form::Inbuilt("=" | "~=") => self.has_function(&self.sides(&node.ty).0),
            Form::Op(name) if seen.insert(name.clone()) => {
                self.op_info(name).is_some_and(|other| self.reaches_subtypes(other, seen))
            }
            _ => false,
        };
        !info.parameters.is_empty() && info.body.as_ref().is_some_and(|body| body.any(&mut is_sensitive))
    }

    /// Whether the op may give a value of a type of which it is given none.
    fn invents_a_value(&self, info: &OpInfo) -> bool {
        let (arguments, result) = self.uncurried(info);
        info.parameters.iter().any(|variable| {
            if arguments.iter().any(|ty| ty.variables().contains(variable)) {
                self.yields(&result, variable) && !arguments.iter().any(|ty| self.yields(ty, variable))
            } else {
                self.holds_values_of(&result, variable)
            }
        })
    }

    /// Whether every value of the type gives one of the type variable, as a pair does and a list does not.
    fn yields(&self, ty: &Type, variable: &Name) -> bool {
        match self.exposed(ty) {
            Type::Variable(name) => name == *variable,
            Type::Record(fields) => fields.iter().any(|(_, field)| self.yields(field, variable)),
            Type::Arrow(sides) => self.yields(&sides[1], variable),
            _ => false,
        }
    }

    /// Whether an axiom ties the op to a statement about all or some values of a type variable.
    fn is_specified_by_quantifiers(&self, info: &OpInfo, seen: &mut Set<Name>) -> bool {
        let mut ranges_over_a_variable = |node: &Node| match &node.form {
            Form::Bind(_) => node.as_binder().0.iter().any(|bound| bound.ty.any(&mut is_variable)),
            Form::Op(name) if let Some(other) = self.op_info(name).filter(|other| other.body.is_some()) => {
                seen.insert(name.clone()) && self.reaches_subtypes(other, seen)
            }
            _ => false,
        };
        self.claims().filter(|claim| claim.kind == ClaimKind::Axiom && !claim.parameters.is_empty()).any(
            |axiom| {
                let body = under_universals(&axiom.body).1;
                stands_unbound(body, info) && body.any(&mut ranges_over_a_variable)
            },
        )
    }

    /// Whether an op with no definition has a result in some subtype at `ty`, and not at the `kept` arguments.
    pub fn loses_result_subtypes(&self, info: &OpInfo, ty: &Type, kept: &[(Name, Type)]) -> bool {
        self.is_abstract(info)
            && self.all_type_arguments(info, ty).iter().zip(kept).any(|((name, whole), (_, rest))| {
                self.has_subtype(whole)
                    && self.identity(whole) != self.identity(rest)
                    && self.holds_values_of(&self.uncurried(info).1, name)
            })
    }

    /// Whether a value of the type can be seen to hold one of the type variable. An abstract type hides its values.
    fn holds_values_of(&self, ty: &Type, variable: &Name) -> bool {
        match self.exposed(ty) {
            Type::Variable(name) => name == *variable,
            named @ Type::Named(..) if self.body_of(&named).is_none() => false,
            other => other.parts().into_iter().any(|part| self.holds_values_of(part, variable)),
        }
    }

    /// A type variable is taken to have values. These are the types for the op's variables that may have none,
    /// where the op's type would then promise too much.
    pub fn presumed_inhabited(&self, info: &OpInfo, ty: &Type) -> Vec<Type> {
        let mut doubtful = self.all_type_arguments(info, ty);
        doubtful.retain(|(_, argument)| self.may_be_empty(argument));
        if doubtful.is_empty() || self.is_library_op(&info.names[0]) || !self.sees_subtypes(info) {
            return Vec::new();
        }
        let (arguments, result) = self.uncurried(info);
        let was_proved = info.body.is_some() && self.has_subtype(&result);
        // A precondition, such as that a stack is not empty, is there to see that a value is at hand.
        let gives = |argument: &Type, variable: &Name| {
            self.yields(argument, variable)
                || (!self.layers(argument).1.is_empty() && argument.variables().contains(variable))
        };
        doubtful.retain(|(variable, _)| {
            (was_proved || self.yields(&result, variable))
                && !arguments.iter().any(|argument| gives(argument, variable))
        });
        doubtful.into_iter().map(|(_, ty)| ty).collect()
    }

    /// The same for a claim that was proved with type variables, and is wanted at these types.
    pub fn presumed_by_claim(&self, claim: &Node, types: &[(Name, Type)]) -> Vec<Type> {
        let (variables, body) = under_universals(claim);
        let is_doubtful = |(name, ty): &&(Name, Type)| {
            self.may_be_empty(ty)
                && !variables.iter().any(|variable| self.yields(&variable.ty, name))
                && body.any(&mut |part| !self.ranged_types(part).is_empty())
        };
        types.iter().filter(is_doubtful).map(|(_, ty)| ty.clone()).collect()
    }

    pub fn may_be_empty(&self, ty: &Type) -> bool {
        match (ty, self.body_of(ty)) {
            (Type::Subtype(..), _) => true,
            (Type::Named(name, arguments), _)
                if arguments.is_empty() && !self.types.by_name.contains_key(name) =>
            {
                false
            }
            (_, Some(TypeBody::Abbreviation(inner) | TypeBody::Quotient(inner, _))) => {
                self.may_be_empty(&inner)
            }
            (_, Some(TypeBody::Sum(summands))) => {
                summands.iter().all(|(_, argument)| argument.is_some()) && self.has_subtype(ty)
            }
            (Type::Record(fields), _) => fields.iter().any(|(_, field)| self.may_be_empty(field)),
            (Type::Arrow(sides), _) => self.may_be_empty(&sides[1]),
            _ => false,
        }
    }
}
