//! Putting back what the IR leaves out of an expression's type. There a function on a tuple takes the components
//! one by one, and a class of a quotient type is one of its members.

use super::spec::Spec;
use super::tree::{Form, Node, Type};
use crate::source::Span;
use crate::trusted::term::{Map, Name};

pub(super) struct Fitter<'a> {
    pub spec: &'a Spec,
    /// The types of the free variables, where those are known.
    pub variables: Map<Name, Type>,
}

impl Spec {
    pub(super) fn class_of(&self, member: Node, quotient: &Type) -> Node {
        let ty = Type::arrow(Type::Unknown, self.exposed(quotient));
        Node::new(Form::Quotient, [], ty, Span::default()).applied(member, Type::Unknown)
    }
}

impl Fitter<'_> {
    /// An expression that was raised from the IR, as one of the wanted type. That may be unknown, in whole or part.
    pub fn fitted(&self, node: &Node, wanted: &Type) -> Node {
        match (&node.form, &node.parts[..]) {
            (Form::If, [condition, yes, no]) => node.with_parts([
                self.fitted(condition, &Type::Unknown),
                self.fitted(yes, wanted),
                self.fitted(no, wanted),
            ]),
            _ if let Some((base, _)) = self.spec.quotient(wanted)
                && self.is_no_class(node) =>
            {
                self.spec.class_of(self.fitted(node, &base), wanted)
            }
            (Form::Record(_) | Form::List, parts) => {
                let inner = self.spec.exposed(wanted);
                let types = inner.parts().into_iter().cycle().chain(std::iter::repeat(&Type::Unknown));
                node.with_parts(parts.iter().zip(types).map(|(part, ty)| self.fitted(part, ty)))
            }
            (Form::Lambda, [_]) => self.lambda(node, wanted),
            (Form::Apply, _) => self.application(node, wanted),
            (_, parts) => node.with_parts(parts.iter().map(|part| self.fitted(part, &Type::Unknown))),
        }
    }

    fn type_of_head(&self, head: &Node) -> Option<&Type> {
        match &head.form {
            Form::Op(name) => self.spec.op_info(name).map(|info| &info.ty),
            Form::Variable(name) => self.variables.get(name),
            _ => None,
        }
    }

    /// Whether the expression is sure not to have a quotient type as it stands.
    fn is_no_class(&self, node: &Node) -> bool {
        let (head, arguments) = node.spine();
        let Some(ty) = self.type_of_head(head) else {
            return matches!(
                head.form,
                Form::Literal(_) | Form::Record(_) | Form::List | Form::Constructor(_)
            );
        };
        let result = arguments.iter().fold(ty.clone(), |function, _| self.spec.sides(&function).1);
        self.spec.quotient(&result).is_none()
            && !matches!(self.spec.exposed(&result), Type::Variable(_) | Type::Unknown)
    }

    /// `fn x -> fn y -> e` becomes `fn (x, y) -> e` where a function on pairs is wanted.
    fn lambda(&self, lambda: &Node, wanted: &Type) -> Node {
        let (from, to) = self.spec.sides(wanted);
        let (mut patterns, mut body) = (Vec::new(), lambda);
        for _ in self.spec.spread(&from) {
            let (Form::Lambda, [only]) = (&body.form, &body.parts[..]) else {
                return self.lambda(lambda, &Type::Unknown);
            };
            patterns.push(only.as_branch().0.clone());
            body = only.as_branch().2;
        }
        Node::lambda(Node::tuple(patterns, lambda.span), self.fitted(body, &to))
    }

    fn application(&self, node: &Node, wanted: &Type) -> Node {
        let (head, arguments) = node.spine();
        let mut ty = match &head.form {
            Form::Constructor(name) => {
                Type::arrow(self.spec.argument_of(name, wanted).unwrap_or_default(), Type::Unknown)
            }
            _ => self.type_of_head(head).cloned().unwrap_or_default(),
        };
        let (mut function, mut rest) = (self.fitted(head, &Type::Unknown), &arguments[..]);
        while !rest.is_empty() {
            let (from, to) = self.spec.sides(&ty);
            // The arguments of an op have been raised in their groups.
            let count =
                if matches!(head.form, Form::Variable(_)) { self.spec.spread(&from).len() } else { 1 };
            let (group, later) = rest.split_at(count.min(rest.len()));
            let argument = Node::tuple(group.iter().copied().cloned().collect(), node.span);
            function = function.applied(self.fitted(&argument, &from), Type::Unknown);
            (ty, rest) = (to, later);
        }
        function
    }
}
