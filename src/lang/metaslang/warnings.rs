//! What is well formed but can hardly be meant.

use super::spec::{Element, OpInfo, Spec};
use super::tree::{Form, Node, Type};
use crate::notation::functional::stem;
use crate::source::{Diagnostic, Source};
use crate::trusted::term::Set;
use std::sync::Arc;

/// A misspelt constructor is a variable, which matches everything.
fn hidden_branches(node: &Node) -> Option<Diagnostic> {
    let branches = Vec::from_iter(node.parts.iter().filter(|part| part.form == Form::Branch));
    branches.windows(2).find_map(|pair| {
        let (pattern @ Node { form: Form::Variable(name), .. }, None, _) = pair[0].as_branch() else {
            return None;
        };
        let message = format!("`{}` matches every value, so no later branch is reached", stem(name));
        Some(
            Diagnostic::warning(pattern.span, message)
                .with_help("it is a variable, for its type has no such constructor"),
        )
    })
}

impl Spec {
    /// The manual forbids this, but Specware accepts it.
    fn needless_fixity(&self, info: &OpInfo) -> Option<Diagnostic> {
        let is_binary = match self.exposed(&self.sides(&info.ty).0) {
            Type::Record(fields) => fields.len() == 2,
            other => matches!(other, Type::Variable(_)),
        };
        if info.fixity.is_none() || is_binary {
            return None;
        }
        let message = format!("`{}` has a fixity, but does not take two operands", info.names[0]);
        Some(Diagnostic::warning(info.place.span, message).with_help("an infix op has a type `S * T -> U`"))
    }

    /// About the elements whose addresses are not yet `seen`.
    pub fn warnings(&self, seen: &mut Set<usize>) -> Vec<(&Arc<Source>, Diagnostic)> {
        let mut found = Vec::new();
        for element in self.elements.iter().filter(|element| seen.insert(element.address())) {
            if let Element::Op(info) = element {
                found.extend(self.needless_fixity(info).map(|warning| (&info.place.source, warning)));
            }
            let (body, place) = match element {
                Element::Op(info) if let Some(body) = &info.body => (body, &info.place),
                Element::Claim(claim) => (&claim.body, &claim.place),
                _ => continue,
            };
            body.walk(&mut |node| {
                found.extend(hidden_branches(node).map(|warning| (&place.source, warning)))
            });
        }
        found
    }
}
