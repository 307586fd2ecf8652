//! `quotient` and `choose`, and the types that they imply.

use super::expressions::generic;
use super::overloading::Candidate;
use super::{Checked, Checker};
use crate::lang::metaslang::spec::{Place, TypeBody, TypeInfo};
use crate::lang::metaslang::tree::{Form, Node, Type, simple};
use crate::source::Diagnostic;
use crate::trusted::term::Name;
use std::sync::Arc;

impl Checker<'_> {
    /// `quotient` or `choose`, of the type that is named or that has this relation.
    pub(super) fn structor(&mut self, node: &Node) -> Checked<Node> {
        let Form::Structor { is_choose, of } = &node.form else { return Ok(node.clone()) };
        let quotients = match of {
            Some(name) => vec![self.named_type(name, None, node.span)?],
            None => self.quotients_by(&node.parts[0])?,
        };
        let (result, mut candidates) = (self.fresh(), Vec::new());
        let label = Name::from(if *is_choose { "choose" } else { "quotient" });
        for quotient in quotients {
            let Some((base, _)) = self.spec.quotient(&quotient) else {
                return Err(Diagnostic::error(
                    node.span,
                    format!("{} is not a quotient type", self.show(&quotient)),
                ));
            };
            let (form, ty) = if *is_choose {
                let sides = [base, quotient].map(|from| Type::arrow(from, result.clone()));
                (Form::Choose, Type::Arrow(sides.into()))
            } else {
                (Form::Quotient, Type::arrow(base, quotient))
            };
            // Where the context leaves a choice, the first type with the relation is meant.
            let rank = u8::from(candidates.is_empty());
            candidates.push(Candidate { form, label: label.clone(), parameters: Vec::new(), ty, rank });
        }
        Ok(self.one_of(&label, candidates, node.span))
    }

    /// The quotient types that have this relation.
    fn quotients_by(&mut self, relation: &Node) -> Checked<Vec<Type>> {
        let base = self.fresh();
        let on_pairs =
            |error: Diagnostic| error.with_help("the relation of a quotient has a type `T * T -> Boolean`");
        let relation = self
            .check(relation, &Type::predicate(Type::product(vec![base.clone(), base.clone()])))
            .map_err(on_pairs)?;
        self.settle_by_preference()?;
        let identity = |relation: &Node| self.spec.expression_likeness(&self.chosen(relation));
        let has_it = |info: &&Arc<TypeInfo>| matches!(&info.body, Some(TypeBody::Quotient(_, its_relation)) if identity(its_relation) == identity(&relation));
        let all = self.spec.types.by_name.iter().filter(|(name, info)| **name == info.names[0]);
        let all = Vec::from_iter(all.map(|(_, info)| info).filter(has_it).cloned());
        let (mut found, mut mismatch) = (Vec::new(), None);
        for info in all {
            let quotient = self.instance(&info.parameters, &generic(&info));
            let its_base = self.spec.quotient(&quotient).map(|(its_base, _)| its_base).unwrap_or_default();
            match self.expect(&its_base, &base, relation.span) {
                Ok(()) => found.push(quotient),
                Err(error) => mismatch = mismatch.or(Some(error)),
            }
        }
        if !found.is_empty() {
            return Ok(found);
        }
        if let Some(error) = mismatch {
            return Err(error);
        }
        let undefined = || {
            Diagnostic::error(relation.span, "no quotient type has this relation")
                .with_help("define one, as in `type Q = T / relation`")
        };
        Ok(vec![self.implied_quotient(&base, &relation).ok_or_else(undefined)?])
    }

    /// Defines `base / relation`, if that makes sense outside the declaration that uses it.
    fn implied_quotient(&mut self, base: &Type, relation: &Node) -> Option<Type> {
        let span = relation.span;
        let user = self.declarations.iter().rposition(|(_, place)| place.span.start <= span.start)?;
        let (base, relation) = (self.finished_type(base, span, 0).ok()?, self.finished(relation).ok()?);
        if !self.type_variables.is_empty() || !self.constraints.is_empty() || self.has_local(&relation) {
            return None;
        }
        // Specs that imply one type thus agree on its name, and can be imported together.
        let (user_name, Place { source, .. }) = &self.declarations[user];
        let stem = simple(if let Form::Op(op) = &relation.form { op } else { user_name });
        let name = (0..)
            .map(|primes| Name::from(format!("Quotient_{stem}{}", "'".repeat(primes))))
            .find(|name| self.spec.types_named(name).is_empty())?;
        self.install_type(TypeInfo {
            names: vec![name.clone()],
            parameters: Vec::new(),
            body: Some(TypeBody::Quotient(base, relation)),
            place: Place { source: source.clone(), span },
        });
        self.implied_types.push((user, name.clone()));
        Some(Type::named(&name))
    }

    /// Whether a local variable occurs in the node, or in a predicate of one of its types.
    fn has_local(&self, node: &Node) -> bool {
        let is_local = |part: &Node| self.locals.iter().any(|(_, local)| local.form == part.form);
        let mut depends = |ty: &Type| matches!(ty, Type::Subtype(_, predicate) if self.has_local(predicate));
        node.any(&mut |part| is_local(part) || part.ty.any(&mut depends))
    }

    /// The node with the overloaded names that are settled so far.
    fn chosen(&self, node: &Node) -> Node {
        self.settled(node).with_parts(node.parts.iter().map(|part| self.chosen(part)))
    }
}
