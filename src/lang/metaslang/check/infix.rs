//! Grouping operands and operators by the fixities in scope.

use super::{Checked, Checker};
use crate::lang::metaslang::spec::Fixity;
use crate::lang::metaslang::tree::{Form, Node, Type};
use crate::source::Diagnostic;

pub(in crate::lang::metaslang) fn inbuilt_fixity(symbol: &str) -> Option<Fixity> {
    let priority = match symbol {
        "<=>" => 12,
        "=>" => 13,
        "||" => 14,
        "&&" => 15,
        "=" | "~=" => 20,
        "<<" => 25,
        _ => return None,
    };
    Some(Fixity { priority, is_left: symbol == "<<" })
}

fn unbracketed(operator: &Node) -> Diagnostic {
    let name = match &operator.form {
        Form::Name(name) => name,
        Form::Inbuilt(symbol) => *symbol,
        _ => "",
    };
    Diagnostic::error(operator.span, format!("the infix operator `{name}` lacks an operand"))
        .with_help(format!("as a value it is written `( {name} )`"))
}

impl Checker<'_> {
    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.locals.iter().any(|(local, _)| **local == *name) || !self.spec.ops_named(name).is_empty()
    }

    /// The item with any older spelling replaced, and its fixity if it is an infix operator.
    fn classified(&self, item: &Node) -> (Node, Option<Fixity>) {
        let inbuilt = |symbol| (Node::untyped(Form::Inbuilt(symbol), [], item.span), inbuilt_fixity(symbol));
        match &item.form {
            Form::Inbuilt(symbol) => inbuilt(symbol),
            Form::Name(name) if matches!(&**name, "&" | "or") && !self.is_declared(name) => {
                inbuilt(if &**name == "&" { "&&" } else { "||" })
            }
            Form::Name(name) if self.locals.iter().all(|(local, _)| local != name) => {
                let exact = self.spec.op_info(name).map(|info| info.fixity);
                (
                    item.clone(),
                    exact.unwrap_or_else(|| self.spec.ops_named(name).iter().find_map(|info| info.fixity)),
                )
            }
            _ => (item.clone(), None),
        }
    }

    pub(super) fn is_infix(&self, item: &Node) -> bool {
        self.classified(item).1.is_some()
    }

    pub(super) fn grouped(&self, items: &[Node]) -> Checked<Node> {
        let mut items = items.iter().map(|item| self.classified(item)).peekable();
        let (mut operands, mut operators): (Vec<Node>, Vec<(Node, Fixity)>) = (Vec::new(), Vec::new());
        let combine = |left: Node, operator: Node, right: Node| {
            let span = left.span.to(right.span);
            operator.applied(Node::tuple(vec![left, right], span), Type::Unknown)
        };
        loop {
            let Some((head, fixity)) = items.next() else {
                return Err(unbracketed(&operators[operators.len() - 1].0));
            };
            let mut operand = head.clone();
            while let Some((argument, _)) = items.next_if(|(_, fixity)| fixity.is_none()) {
                operand = operand.applied(argument, Type::Unknown);
            }
            if fixity.is_some() && operand.form != Form::Apply {
                return Err(unbracketed(&head));
            }
            let next = items.next().and_then(|(operator, fixity)| Some((operator, fixity?)));
            let binds_first = |earlier: &Fixity| {
                next.as_ref().is_none_or(|(_, later)| {
                    earlier.priority > later.priority
                        || (earlier.priority == later.priority && earlier.is_left)
                })
            };
            while let Some(((operator, _), left)) = operators
                .pop_if(|(_, earlier)| binds_first(earlier))
                .and_then(|top| Some((top, operands.pop()?)))
            {
                operand = combine(left, operator, operand);
            }
            let Some(next) = next else { return Ok(operand) };
            operands.push(operand);
            operators.push(next);
        }
    }
}
