//! The expressions inside types. They have obligations of their own, and a function can call itself through one.

use super::Walker;
use crate::lang::metaslang::spec::{Spec, TypeBody};
use crate::lang::metaslang::tree::{Form, Node, Type};
use crate::source::Span;
use crate::trusted::term::{Name, Set};

pub(super) const ANYWHERE: Span = Span { start: 0, end: usize::MAX };

fn lies_in(predicate: &Node, region: Span) -> bool {
    region.start <= predicate.span.start && predicate.span.end <= region.end
}

/// The text of a binder or a local definition, up to its body. A type in it that was inferred is written elsewhere.
pub(super) fn heading(start: Span, mut body: &Node) -> Span {
    while let (Form::Lambda, [only]) = (&body.form, &body.parts[..]) {
        body = only.as_branch().2;
    }
    Span::new(start.start, body.span.start)
}

/// Finds the ops and local functions that the meaning of a node rests on because they stand in its types.
struct Search<'a> {
    spec: &'a Spec,
    /// Predicates that are written here are left out.
    skipped: Span,
    /// The named types that have been looked into, each with whether its predicates were.
    seen: Set<(Name, bool)>,
    found: Vec<Node>,
}

impl Search<'_> {
    fn node(&mut self, node: &Node) {
        for ty in self.spec.ranged_types(node) {
            self.ty(&ty, true);
        }
        // Values are compared by the relations of their quotient types, and any polymorphic op may compare.
        let may_compare = match &node.form {
            Form::Op(name) => self.spec.op_info(name).is_some_and(|info| !info.parameters.is_empty()),
            other => matches!(other, Form::Inbuilt("=" | "~=")),
        };
        if may_compare {
            self.ty(&node.ty, false);
        }
    }

    fn ty(&mut self, ty: &Type, with_predicates: bool) {
        match ty {
            Type::Subtype(_, predicate) if with_predicates && !lies_in(predicate, self.skipped) => {
                self.expression(predicate)
            }
            Type::Named(name, _)
                if let Some(info) = self.spec.types.by_name.get(name)
                    && self.seen.insert((name.clone(), with_predicates)) =>
            {
                let skipped = std::mem::take(&mut self.skipped);
                match &info.body {
                    None => {}
                    Some(TypeBody::Abbreviation(body)) => self.ty(body, with_predicates),
                    Some(TypeBody::Sum(summands)) => {
                        for argument in summands.iter().flat_map(|(_, argument)| argument) {
                            self.ty(argument, with_predicates);
                        }
                    }
                    Some(TypeBody::Quotient(base, relation)) => {
                        self.ty(base, with_predicates);
                        self.expression(relation);
                    }
                }
                self.skipped = skipped;
            }
            _ => {}
        }
        for part in ty.parts() {
            self.ty(part, with_predicates);
        }
    }

    fn expression(&mut self, expression: &Node) {
        expression.walk(&mut |part| {
            if matches!(part.form, Form::Op(_) | Form::Variable(_)) {
                self.found.push(part.clone());
            }
            self.node(part);
        });
    }
}

impl Spec {
    /// The names that the node itself uses through its types, as `fa(x : (Nat | p))` uses `p`.
    pub(super) fn used_through_types(&self, node: &Node, skipped: Span) -> Vec<Node> {
        let mut search = Search { spec: self, skipped, seen: Set::default(), found: Vec::new() };
        search.node(node);
        search.found
    }
}

impl Walker<'_> {
    /// Raises the obligations of those predicates of a type that are written in this region.
    pub(super) fn predicates(&mut self, ty: &Type, region: Span) {
        for part in ty.parts() {
            self.predicates(part, region);
        }
        // The types of parameters stand both in the type of a function and in its patterns.
        if let Type::Subtype(base, predicate) = ty
            && lies_in(predicate, region)
            && self.visited.insert((predicate.span.start, predicate.span.end))
        {
            self.under([], |walker| walker.check(predicate, &Type::predicate((**base).clone())));
        }
    }

    /// The same for a type that only says what a value is. No value depends on it, so it calls nothing.
    pub(super) fn annotation(&mut self, ty: &Type, region: Span) {
        let recursions = std::mem::take(&mut self.recursions);
        self.predicates(ty, region);
        self.recursions = recursions;
    }

    /// Records the calls through the node's types, which may have any arguments. The predicates that are written
    /// in `visited` have recorded theirs.
    pub(super) fn note_calls_through_types(&mut self, node: &Node, visited: Span) {
        if self.recursions.is_empty() {
            return;
        }
        for callee in self.spec.used_through_types(node, visited) {
            self.note_call(&callee, &[]);
        }
    }
}
