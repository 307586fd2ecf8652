//! Putting the elements of several specs together. What they have in common appears once.

use crate::lang::metaslang::print::Printer;
use crate::lang::metaslang::spec::{Claim, Element, OpInfo, Spec, TypeBody, TypeInfo, bindings};
use crate::lang::metaslang::tree::{Node, Type};
use crate::trusted::term::{Map, Name, Set};
use std::sync::Arc;

/// Type variables by number, so that their names make no difference.
fn numbered(parameters: &[Name]) -> Vec<(Name, Type)> {
    bindings(
        parameters,
        &(0..parameters.len()).map(|n| Type::Variable(format!("?{n}").into())).collect::<Vec<_>>(),
    )
}

impl Spec {
    /// Whether two types of one name agree. With no definition, one agrees with any that has as many parameters.
    pub(super) fn types_agree(&self, a: &TypeInfo, b: &TypeInfo) -> bool {
        let identity = |info: &TypeInfo, body: &TypeBody| {
            let of = |ty: &Type| self.identity(&ty.substituted(&numbered(&info.parameters)));
            match body {
                TypeBody::Abbreviation(ty) => vec![of(ty)],
                TypeBody::Quotient(base, relation) => {
                    vec![of(base), self.meaning(&info.parameters, relation)]
                }
                TypeBody::Sum(all) => {
                    let mut summands: Vec<String> = all
                        .iter()
                        .map(|(name, ty)| format!("|{name} {}", ty.as_ref().map(of).unwrap_or_default()))
                        .collect();
                    summands.sort();
                    summands
                }
            }
        };
        a.parameters.len() == b.parameters.len()
            && a.body.as_ref().zip(b.body.as_ref()).is_none_or(|(x, y)| identity(a, x) == identity(b, y))
    }

    /// The op's type variables as its type meets them, for the order of a binder makes no difference.
    fn variables_in_order(&self, info: &OpInfo) -> Vec<Name> {
        let mut met = Vec::new();
        self.bind_variables(&info.ty, &info.ty, &mut met);
        let all = met.into_iter().map(|(name, _)| name).chain(info.parameters.iter().cloned());
        Vec::from_iter(Set::from_iter(all))
    }

    /// Whether two ops have one type. Subtypes count only where both types were written.
    pub(super) fn signatures_agree(&self, a: &OpInfo, b: &OpInfo) -> bool {
        let identity = |info: &OpInfo| {
            let ty = if a.is_inferred || b.is_inferred { self.erased(&info.ty) } else { info.ty.clone() };
            self.identity(&ty.substituted(&numbered(&self.variables_in_order(info))))
        };
        identity(a) == identity(b)
    }

    /// A text that two definitions or claims share when they are the same.
    pub(super) fn meaning(&self, parameters: &[Name], body: &Node) -> String {
        self.expression_identity(&body.with_types(&numbered(parameters)))
    }

    pub(super) fn definitions_agree(&self, a: &OpInfo, b: &OpInfo) -> bool {
        let meaning = |info: &OpInfo, body: &Node| self.meaning(&self.variables_in_order(info), body);
        a.body.as_ref().zip(b.body.as_ref()).is_none_or(|(x, y)| meaning(a, x) == meaning(b, y))
    }

    fn claims_agree(&self, a: &Claim, b: &Claim) -> bool {
        self.meaning(&a.parameters, &a.body) == self.meaning(&b.parameters, &b.body)
    }

    /// Whether this spec says all that the element says.
    pub(super) fn has(&self, element: &Element) -> bool {
        match element {
            Element::Type(info) => self.type_info(&info.names[0]).is_some_and(|present| {
                (present.body.is_some() || info.body.is_none()) && self.types_agree(present, info)
            }),
            Element::Op(info) => self.op_info(&info.names[0]).is_some_and(|present| {
                (present.body.is_some() || info.body.is_none())
                    && self.signatures_agree(present, info)
                    && self.definitions_agree(present, info)
            }),
            Element::Claim(claim) => {
                self.claims().any(|present| present.name == claim.name && self.claims_agree(present, claim))
            }
        }
    }

    /// The error says which name would have two meanings.
    pub(super) fn merged<'a>(
        library: Option<&'static Spec>,
        elements: impl IntoIterator<Item = &'a Element>,
    ) -> Result<Spec, String> {
        let (mut seen, mut spec) = (Set::default(), Spec { library, ..Spec::default() });
        let elements: Vec<&Element> =
            elements.into_iter().filter(|element| seen.insert(element.address())).collect();
        // All names go in first, for comparing two elements may need any of them.
        let is_new: Vec<bool> = elements.iter().map(|element| spec.introduce(element)).collect();
        if let Some(info) = spec.circular_abbreviation() {
            return Err(format!("the type `{}` would be defined in terms of itself", info.names[0]));
        }
        let mut claims: Map<&Name, Vec<&Claim>> = Map::default();
        for (element, mut is_new) in elements.into_iter().zip(is_new) {
            match element {
                Element::Type(info) => spec.check_type(info)?,
                Element::Op(info) => spec.check_op(info)?,
                Element::Claim(claim) => {
                    let namesakes = claims.entry(&claim.name).or_default();
                    is_new = !namesakes.iter().any(|earlier| spec.claims_agree(earlier, claim));
                    namesakes.push(claim);
                }
            }
            if is_new {
                spec.elements.push(element.clone());
            }
        }
        Ok(spec)
    }

    /// Enters the element's names, and tells whether it adds a name or a definition.
    fn introduce(&mut self, element: &Element) -> bool {
        let all = |earlier: &[Name], later: &[Name]| {
            earlier.iter().chain(later).cloned().collect::<Set<Name>>().into_iter().collect::<Vec<Name>>()
        };
        match element {
            Element::Type(info) => {
                let Some(earlier) = info.names.iter().find_map(|name| self.types.by_name.get(name)).cloned()
                else {
                    self.types.insert(&info.names, info);
                    return true;
                };
                let defines = earlier.body.is_none() && info.body.is_some();
                let joint = TypeInfo {
                    names: all(&earlier.names, &info.names),
                    ..(**if defines { info } else { &earlier }).clone()
                };
                self.types.insert(&joint.names.clone(), &Arc::new(joint));
                defines
            }
            Element::Op(info) => {
                let Some(earlier) = info.names.iter().find_map(|name| self.ops.by_name.get(name)).cloned()
                else {
                    self.ops.insert(&info.names, info);
                    return true;
                };
                let defines = earlier.body.is_none() && info.body.is_some();
                let mut joint = (**if defines { info } else { &earlier }).clone();
                (joint.names, joint.fixity) =
                    (all(&earlier.names, &info.names), earlier.fixity.or(info.fixity));
                // A written type says more than an inferred one.
                if let Some(written) = [&earlier, info].into_iter().find(|other| {
                    joint.is_inferred && !other.is_inferred && other.parameters == joint.parameters
                }) {
                    (joint.ty, joint.is_inferred) = (written.ty.clone(), false);
                }
                self.ops.insert(&joint.names.clone(), &Arc::new(joint));
                defines
            }
            Element::Claim(_) => true,
        }
    }

    fn check_type(&self, info: &Arc<TypeInfo>) -> Result<(), String> {
        let joint = &self.types.by_name[&info.names[0]];
        if Arc::ptr_eq(joint, info) || self.types_agree(joint, info) {
            return Ok(());
        }
        let difference = if joint.parameters.len() == info.parameters.len() {
            "definitions"
        } else {
            "numbers of parameters"
        };
        Err(format!(
            "the type `{}` would have two different {difference}, from {} and {}",
            info.names[0], joint.place, info.place
        ))
    }

    /// That an imported spec gives its ops no other fixities than this spec, which is made of all the imports.
    pub(super) fn check_fixities(&self, imported: &Spec) -> Result<(), String> {
        for (name, info) in imported.ops.by_name.iter().filter(|(_, info)| info.fixity.is_some()) {
            // A colimit may have given one op several names, each with a fixity of its own.
            if let Some(joint) = self.ops.by_name.get(name).filter(|joint| joint.names.len() == 1)
                && joint.fixity != info.fixity
            {
                return Err(format!("the op `{name}` would have two fixities; one is from {}", info.place));
            }
        }
        Ok(())
    }

    fn check_op(&self, info: &Arc<OpInfo>) -> Result<(), String> {
        let (joint, name) = (&self.ops.by_name[&info.names[0]], &info.names[0]);
        if Arc::ptr_eq(joint, info) {
            Ok(())
        } else if !self.signatures_agree(joint, info) {
            let [a, b] = [joint, info].map(|op| Printer::new(self).ty(&op.ty));
            Err(format!(
                "the op `{name}` would have two types: `{a}` from {}, and `{b}` from {}",
                joint.place, info.place
            ))
        } else if !self.definitions_agree(joint, info) {
            Err(format!(
                "the op `{name}` would have two different definitions, from {} and {}",
                joint.place, info.place
            ))
        } else {
            Ok(())
        }
    }
}
