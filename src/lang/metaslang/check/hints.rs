//! Saying which rule of the language a mismatch of types comes from.

use super::Checker;
use crate::lang::metaslang::syntax::{Declaration, DeclarationForm, LEADING_LIST, UNNAMED_CLAIM};
use crate::lang::metaslang::tree::{Form, Node, Type};
use crate::source::Diagnostic;

/// How the message of a mismatch starts.
pub(super) const MISMATCH: &str = "expected `";

/// Adds the rule to a mismatch of this very part, and not of something inside it.
pub(super) fn by_rule(error: Diagnostic, part: &Node, rule: &str) -> Diagnostic {
    if part.form == Form::Bracketed {
        return by_rule(error, &part.parts[0], rule);
    }
    let is_meant = error.span == part.span && error.help.is_none() && error.message.starts_with(MISMATCH);
    if is_meant { error.with_help(rule) } else { error }
}

fn with_more_help(error: Diagnostic, more: &str) -> Diagnostic {
    let help = error.help.as_ref().map_or(more.to_string(), |earlier| format!("{earlier}\n{more}"));
    error.with_help(help)
}

impl Checker<'_> {
    /// For an application, as written, whose argument does not fit.
    pub(super) fn about_argument(
        &mut self,
        error: Diagnostic,
        function: &Node,
        argument: &Node,
    ) -> Diagnostic {
        let is_infix = argument.span.start < function.span.start;
        let (operator, left, right) = match (&function.form, &argument.parts[..]) {
            (Form::IsEmbedded(name), _) => {
                return by_rule(error, argument, &format!("`{name}` is not a constructor of this type"));
            }
            (Form::Name(name), [left, right]) if is_infix => (&**name, left, right),
            (Form::Inbuilt(symbol), [left, right]) if is_infix => (*symbol, left, right),
            _ => return error,
        };
        if [left.span, function.span, right.spine().0.span].contains(&error.span) && self.is_function(left) {
            let more = format!(
                "`{operator}` is read as an infix operator; as an argument it is written `( {operator} )`"
            );
            with_more_help(error, &more)
        } else if matches!(operator, "=" | "~=") {
            by_rule(error, right, &format!("the operands of `{operator}` have one type, subtypes apart"))
        } else {
            error
        }
    }

    fn is_function(&mut self, written: &Node) -> bool {
        self.infer(written).is_ok_and(|checked| matches!(self.exposed(&checked.ty), Type::Arrow(_)))
    }

    /// For a declaration that may have been read in another way than it was meant.
    pub(super) fn about_declaration(&self, error: Diagnostic, declaration: &Declaration) -> Diagnostic {
        let name = &declaration.names[0];
        match &declaration.form {
            DeclarationForm::Claim(_, Node { form: Form::Juxtaposed, parts, .. })
                if !declaration.parameters.is_empty() && self.is_infix(&parts[0]) =>
            {
                with_more_help(error, LEADING_LIST)
            }
            DeclarationForm::Claim(_, claim)
                if error.span == claim.span && self.spec.op_info(name).is_some() =>
            {
                with_more_help(error, UNNAMED_CLAIM)
            }
            DeclarationForm::Def(_, Node { form: Form::Lambda, parts, .. })
                if let (Node { form: Form::Name(operator), .. }, None, rest) = parts[0].as_branch()
                    && rest.form == Form::Lambda
                    && self
                        .spec
                        .op_info(operator)
                        .is_some_and(|info| info.fixity.is_some() && info.body.is_none()) =>
            {
                let more = format!(
                    "this defines `{name}`; a definition is in prefix form, as in `def {operator} (x, y) = …`"
                );
                with_more_help(error, &more)
            }
            _ => error,
        }
    }
}
