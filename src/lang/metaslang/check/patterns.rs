//! The types of patterns, and the variables that they bring into scope.

use super::expressions::literal_type;
use super::{Checked, Checker};
use crate::lang::metaslang::syntax::distinct;
use crate::lang::metaslang::tree::{Form, Node, Type};
use crate::source::Diagnostic;
use crate::trusted::term::Name;

impl Checker<'_> {
    pub(super) fn whole_pattern(&mut self, pattern: &Node, ty: &Type) -> Checked<Node> {
        let outer = self.locals.len();
        let checked = self.pattern(pattern, ty)?;
        distinct("variable", self.locals[outer..].iter().map(|(name, variable)| (name, variable.span)))?;
        Ok(checked)
    }

    /// A name is a constructor if the pattern's type has it, or while that type is unknown, if any has.
    fn is_constructor(&self, name: &Name, ty: &Type) -> bool {
        match self.exposed(ty) {
            Type::Meta(_) => !self.spec.sums_with(name).is_empty(),
            known => self.spec.constructors(&known).iter().any(|(constructor, _)| constructor == name),
        }
    }

    fn pattern(&mut self, pattern: &Node, ty: &Type) -> Checked<Node> {
        let (span, waiting) = (pattern.span, self.constraints.len());
        let typed = |parts: Vec<Node>, ty: &Type| Node::new(pattern.form.clone(), parts, ty.clone(), span);
        let checked = match (&pattern.form, &pattern.parts[..]) {
            (Form::Name(name), _) if !self.is_constructor(name, ty) => {
                if self.spec.imports.is_constructor(name) {
                    self.spec.imports.admit(name, span)?;
                }
                self.bind(name, ty.clone(), span)
            }
            (Form::Name(name) | Form::Constructor(name), _) => {
                let constructor = self.constructor(name, span)?;
                let needs_argument = |info: &_| {
                    self.spec
                        .constructors(&super::expressions::generic(info))
                        .iter()
                        .any(|(known, from)| known == name && from.is_some())
                };
                if self.sums_with(name, span)?.into_iter().all(|info| needs_argument(info)) {
                    return Err(Diagnostic::error(
                        span,
                        format!("the constructor `{name}` needs a pattern for its argument"),
                    ));
                }
                constructor
            }
            (Form::Wildcard, _) => pattern.with_type(ty.clone()),
            (Form::Literal(literal), _) => pattern.with_type(literal_type(literal)),
            (Form::Record(_) | Form::List, _) => self.display(pattern, ty, Checker::pattern)?,
            (Form::Alias, [variable, inner]) if let Form::Name(name) = &variable.form => {
                typed(vec![self.bind(name, ty.clone(), variable.span), self.pattern(inner, ty)?], ty)
            }
            (Form::Annotated, [inner]) => {
                let annotation = self.convert(&pattern.ty, true)?;
                self.expect(ty, &annotation, span)?;
                typed(vec![self.pattern(inner, &annotation)?], &annotation)
            }
            (Form::Restricted, [inner, condition]) => typed(
                vec![self.pattern(inner, ty)?, self.condition(condition, "the condition of a pattern")?],
                ty,
            ),
            (Form::Cons, [head, tail]) => {
                let element = self.fresh();
                let list = Type::list(element.clone());
                self.expect(ty, &list, span)?;
                let both = Node::tuple(vec![self.pattern(head, &element)?, self.pattern(tail, &list)?], span);
                Node::new(
                    Form::Constructor("Cons".into()),
                    [],
                    Type::arrow(both.ty.clone(), list.clone()),
                    span,
                )
                .applied(both, list)
            }
            (Form::Apply, [function, argument]) => {
                let function = match &function.form {
                    Form::Constructor(name) => self.constructor(name, function.span)?,
                    _ => self.structor(function)?,
                };
                let (from, to) = (self.fresh(), self.fresh());
                if !self.try_unify(&Type::arrow(from.clone(), to.clone()), &function.ty) {
                    return Err(Diagnostic::error(function.span, "this constructor takes no argument"));
                }
                self.expect(ty, &to, span)?;
                self.settle(waiting)?;
                typed(vec![function, self.pattern(argument, &from)?], &to)
            }
            _ => return Err(Diagnostic::error(span, "expected a pattern")),
        };
        self.expect(ty, &checked.ty, span)?;
        self.settle(waiting).map(|()| checked)
    }
}
