//! Building the Boolean expressions that obligations are made of.

use crate::lang::metaslang::spec::Spec;
use crate::lang::metaslang::tree::{BOOLEAN, Binder, Form, Literal, Node, Type, unique};
use crate::source::Span;

pub(super) fn boolean() -> Type {
    Type::named(BOOLEAN)
}

pub(super) fn truth(value: bool) -> Node {
    Node::new(Form::Literal(Literal::Boolean(value)), [], boolean(), Span::default())
}

pub(super) fn variable(hint: &str, ty: &Type) -> Node {
    Node::new(Form::Variable(unique(hint)), [], ty.clone(), Span::default())
}

/// An op or an inbuilt applied to its operands.
pub(super) fn operation(form: Form, operands: &[&Node], result: Type) -> Node {
    let argument = Node::tuple(operands.iter().copied().cloned().collect(), operands[0].span);
    Node::new(form, [], Type::arrow(argument.ty.clone(), result.clone()), argument.span)
        .applied(argument, result)
}

pub(super) fn relation(symbol: &'static str, left: &Node, right: &Node) -> Node {
    operation(Form::Inbuilt(symbol), &[left, right], boolean())
}

pub(super) fn negation(condition: &Node) -> Node {
    operation(Form::Inbuilt("~"), &[condition], boolean())
}

pub(super) fn conjunction(conditions: Vec<Node>) -> Node {
    conditions.into_iter().rev().reduce(|rest, first| relation("&&", &first, &rest)).unwrap_or(truth(true))
}

pub(super) fn quantified(binder: Binder, variables: &[Node], body: Node) -> Node {
    match (&body.form, variables) {
        (_, []) => body,
        (Form::Bind(Binder::ForAll), _) if binder == Binder::ForAll => {
            body.with_parts(variables.iter().chain(body.parts.iter()).cloned())
        }
        _ => Node::new(
            Form::Bind(binder),
            variables.iter().cloned().chain([body.clone()]),
            boolean(),
            body.span,
        ),
    }
}

pub(super) fn case(subject: &Node, branches: impl IntoIterator<Item = Node>) -> Node {
    let parts: Vec<Node> = [subject.clone()].into_iter().chain(branches).collect();
    Node::new(Form::Case, parts.clone(), parts[parts.len() - 1].ty.clone(), subject.span)
}

pub(super) fn wildcard(ty: &Type) -> Node {
    Node::new(Form::Wildcard, [], ty.clone(), Span::default())
}

/// The pattern without its annotations.
pub(super) fn bare(pattern: &Node) -> &Node {
    if pattern.form == Form::Annotated { bare(&pattern.parts[0]) } else { pattern }
}

pub(super) fn is_irrefutable(pattern: &Node) -> bool {
    match &pattern.form {
        Form::Variable(_) | Form::Wildcard | Form::Quotient => true,
        Form::Record(_) | Form::Alias | Form::Annotated | Form::Apply => {
            pattern.parts.iter().all(is_irrefutable)
        }
        _ => false,
    }
}

/// Applies a function, writing the argument into a lambda that merely names its parts.
pub(super) fn call(function: &Node, argument: &Node, result: Type) -> Node {
    fn bind(pattern: &Node, value: &Node, values: &mut Vec<(crate::trusted::term::Name, Node)>) -> bool {
        match (&bare(pattern).form, &value.form) {
            (Form::Variable(name), _) => {
                values.push((name.clone(), value.clone()));
                true
            }
            (Form::Record(_), Form::Record(_)) => {
                bare(pattern).parts.iter().zip(value.parts.iter()).all(|(p, v)| bind(p, v, values))
            }
            _ => false,
        }
    }
    let mut values = Vec::new();
    match (&function.form, &function.parts[..]) {
        (Form::Lambda, [only]) if only.parts.len() == 2 && bind(&only.parts[0], argument, &mut values) => {
            only.parts[1].with_variables(&values)
        }
        _ => function.applied(argument.clone(), result),
    }
}

impl Spec {
    pub(super) fn component(&self, whole: &Node, index: usize) -> Node {
        let (name, ty) = self.fields(&whole.ty)[index].clone();
        if let Form::Record(_) = whole.form {
            whole.parts[index].clone()
        } else {
            operation(Form::Project(name), &[whole], ty)
        }
    }
}
