//! Morphisms, and substitution along them.

use super::renaming::Renaming;
use crate::lang::metaslang::obligations;
use crate::lang::metaslang::print::Printer;
use crate::lang::metaslang::spec::{Claim, ClaimKind, Element, Spec, TypeBody, TypeInfo, bindings};
use crate::lang::metaslang::syntax::{MapItem, Space};
use crate::lang::metaslang::tree::Type;
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Name, Set};
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct Morphism {
    pub domain: Arc<Spec>,
    pub codomain: Arc<Spec>,
    /// Has every name of the domain.
    pub(super) renaming: Renaming,
}

impl Morphism {
    pub(super) fn new(
        domain: Arc<Spec>,
        codomain: Arc<Spec>,
        items: &[MapItem],
        whole: Span,
    ) -> Result<Morphism, Diagnostic> {
        let (mapped, mut renaming) = (domain.mapped(items)?, Renaming::default());
        let span_of = |space: Space, name: &Name| {
            mapped.get(&(space, name.clone())).map_or(whole, |(_, item)| item.span)
        };
        for (space, old, aliases) in domain.names() {
            let given = aliases.iter().find_map(|alias| mapped.get(&(space, alias.clone())));
            let written = given.map_or(aliases, |(new, _)| std::slice::from_ref(new));
            let mut images = written
                .iter()
                .map(|name| codomain.meanings(space, name))
                .find(|found| !found.is_empty())
                .unwrap_or_default();
            if space == Space::Op
                && let Some((new, item)) = given
            {
                images = codomain.annotated_ops(&(new.clone(), item.to.1.clone()), item)?;
            }
            if images.len() > 1 && space == Space::Op {
                // Types come first among the names, so the op's new type is known by now.
                let renamed = renaming.op_info(&domain.ops.by_name[old]);
                images.retain(|names| {
                    codomain
                        .op_info(&names[0])
                        .is_some_and(|image| codomain.signatures_agree(&renamed, image))
                });
            }
            let error = |message: String| Diagnostic::error(span_of(space, old), message);
            let image = match images[..] {
                [only] => only[0].clone(),
                [] => {
                    return Err(error(format!(
                        "the codomain has no {} `{}` for `{old}` to go to",
                        space.word(),
                        written[0]
                    )));
                }
                _ => {
                    return Err(error(format!(
                        "the codomain has several {}s `{}`",
                        space.word(),
                        written[0]
                    ))
                    .with_help("give its qualifier"));
                }
            };
            renaming.names.insert((space, old.clone()), vec![image]);
        }
        let morphism = Morphism { domain: domain.clone(), codomain, renaming };
        for (space, old, _) in domain.names() {
            let mismatch =
                if space == Space::Type { morphism.type_mismatch(old) } else { morphism.op_mismatch(old) };
            if let Some(reason) = mismatch {
                let new = morphism.renaming.name(space, old);
                return Err(Diagnostic::error(
                    span_of(space, old),
                    format!("the {} `{old}` cannot go to `{new}`: {reason}", space.word()),
                ));
            }
        }
        Ok(morphism)
    }

    fn type_mismatch(&self, old: &Name) -> Option<String> {
        let renamed = self.renaming.type_info(&self.domain.types.by_name[old]);
        let image = self.codomain.type_info(&renamed.names[0])?;
        let variables: Vec<Type> = image.parameters.iter().cloned().map(Type::Variable).collect();
        let whole = Type::Named(image.names[0].clone(), variables.clone().into());
        let agrees = match &renamed.body {
            _ if renamed.parameters.len() != image.parameters.len() => {
                return Some("they have different numbers of parameters".into());
            }
            Some(TypeBody::Abbreviation(ty)) => {
                self.codomain.identity(&ty.substituted(&bindings(&renamed.parameters, &variables)))
                    == self.codomain.identity(&whole)
            }
            Some(_) => {
                let body = self.codomain.body_of(&self.codomain.exposed(&whole));
                body.is_some() && self.codomain.types_agree(&renamed, &TypeInfo { body, ..(**image).clone() })
            }
            None => true,
        };
        match &image.body {
            _ if agrees => None,
            None => Some("it has a definition and its image has none".into()),
            Some(_) => Some("their definitions differ".into()),
        }
    }

    fn op_mismatch(&self, old: &Name) -> Option<String> {
        let renamed = self.renaming.op_info(&self.domain.ops.by_name[old]);
        let image = self.codomain.op_info(&renamed.names[0])?;
        if !self.codomain.signatures_agree(&renamed, image) {
            let [wanted, found] = [&renamed.ty, &image.ty].map(|ty| Printer::new(&self.codomain).ty(ty));
            return Some(format!("its type becomes `{wanted}`, but its image has the type `{found}`"));
        }
        if renamed.body.is_some() && image.body.is_none() && !self.codomain.is_library_op(&renamed.names[0]) {
            return Some("it has a definition and its image has none".into());
        }
        None
    }

    /// What the domain says that the codomain does not already say, as conjectures about the codomain.
    pub fn obligations(&self) -> Vec<Element> {
        let mut found = Vec::new();
        for (name, info) in self.domain.types.by_name.iter().filter(|(name, info)| **name == info.names[0]) {
            if info.body.is_none()
                && !self.domain_has_a_constant_of(info)
                && let Some(image) = self.codomain.type_info(&self.renaming.name(Space::Type, name))
            {
                found.extend(obligations::of_image_type(&self.codomain, image, &info.place));
            }
        }
        for (_, info) in self.domain.ops.by_name.iter().filter(|(name, info)| **name == info.names[0]) {
            let renamed = self.renaming.op_info(info);
            let Some(image) = self.codomain.op_info(&renamed.names[0]) else { continue };
            found.extend(obligations::of_image(&self.codomain, &renamed, image));
            if renamed.body.is_some()
                && (image.body.is_none() || !self.codomain.definitions_agree(&renamed, image))
            {
                found.extend(obligations::definition_as_claim(&self.codomain, &renamed));
            }
        }
        let axioms = self
            .domain
            .claims()
            .filter(|claim| claim.kind == ClaimKind::Axiom)
            .map(|claim| self.renaming.claim(claim));
        let meaning = |claim: &Claim| self.codomain.meaning(&claim.parameters, &claim.body);
        let given = self.codomain.claims().filter(|claim| claim.kind == ClaimKind::Axiom);
        let given = Set::from_iter(given.map(|claim| meaning(claim)));
        found.extend(
            axioms
                .filter(|claim| !given.contains(&meaning(claim)))
                .map(|claim| Claim { kind: ClaimKind::Obligation("morphism"), ..claim }),
        );
        found.into_iter().map(|claim| Element::Claim(Arc::new(claim))).collect()
    }

    /// With `op empty : Stack`, the image of `Stack` has a value: the image of `empty`.
    fn domain_has_a_constant_of(&self, declared: &TypeInfo) -> bool {
        self.domain.ops.by_name.values().any(|op| {
            let variables = op.parameters.iter().cloned().map(Type::Variable).collect();
            let whole = Type::Named(declared.names[0].clone(), variables);
            self.domain.identity(&op.ty) == self.domain.identity(&whole)
        })
    }

    /// The codomain, and then the obligations.
    pub fn with_obligations(&self) -> Spec {
        let mut spec = (*self.codomain).clone();
        spec.elements.extend(self.obligations());
        spec
    }

    /// The spec with the codomain in place of the domain.
    pub(super) fn substitute(&self, spec: &Spec) -> Result<Spec, String> {
        if let Some(missing) = self.domain.elements.iter().find(|element| !spec.has(element)) {
            return Err(format!(
                "the morphism's domain is not a sub-spec of this spec, which lacks its {}",
                missing.description()
            ));
        }
        let is_replaced = |element: &&Element| match element {
            Element::Type(info) => self
                .domain
                .types
                .by_name
                .get(&info.names[0])
                .is_some_and(|in_domain| in_domain.body.is_some() || info.body.is_none()),
            Element::Op(info) => self
                .domain
                .ops
                .by_name
                .get(&info.names[0])
                .is_some_and(|in_domain| in_domain.body.is_some() || info.body.is_none()),
            Element::Claim(_) => self.domain.has(element),
        };
        let rest: Vec<Element> = spec
            .elements
            .iter()
            .filter(|element| !is_replaced(element))
            .map(|element| self.renaming.element(element))
            .collect();
        match rest.iter().find(|element| element.is_named_in(spec.library)) {
            Some(element) => Err(format!(
                "the substitution would give a definition to the library's {}",
                element.description()
            )),
            None => Spec::merged(spec.library, self.codomain.elements.iter().chain(&rest)),
        }
    }

    pub fn text(&self) -> String {
        let changed = self.renaming.names.iter().filter(|((_, old), new)| *old != new[0]);
        let items: Vec<String> =
            changed.map(|((space, old), new)| format!("{} {old} +-> {}", space.word(), new[0])).collect();
        format!(
            "morphism\n{}\n->\n{}\n{{{}}}",
            Printer::new(&self.domain).spec(),
            Printer::new(&self.codomain).spec(),
            items.join(", ")
        )
    }
}

impl Element {
    pub(super) fn is_named_in(&self, library: Option<&Spec>) -> bool {
        match (self, library) {
            (Element::Type(info), Some(library)) => library.owns(Space::Type, &info.names[0]),
            (Element::Op(info), Some(library)) => library.owns(Space::Op, &info.names[0]),
            _ => false,
        }
    }

    pub(super) fn description(&self) -> String {
        match self {
            Element::Type(info) => format!("type `{}`", info.names[0]),
            Element::Op(info) => format!("op `{}`", info.names[0]),
            Element::Claim(claim) => format!("claim `{}`", claim.name),
        }
    }
}
