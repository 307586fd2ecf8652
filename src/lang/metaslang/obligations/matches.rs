//! The obligations of matches: that some branch accepts, and that no representative is told from another.

use super::formulas::{
    bare, boolean, call, case, is_irrefutable, quantified, relation, truth, variable, wildcard,
};
use super::{Frame, Walker};
use crate::lang::metaslang::spec::Spec;
use crate::lang::metaslang::tree::{Binder, Form, Node, Type};

/// Variables for the components of an argument, the argument, and what its type asks of them together. The
/// variables take their names from the pattern.
pub(super) fn parameters(spec: &Spec, pattern: &Node, from: &Type) -> (Vec<Node>, Node, Vec<Node>) {
    let (types, pattern) = (spec.spread(from), bare(pattern));
    let component_variable = |(place, ty): (usize, &Type)| {
        let part = match pattern.parts.get(place) {
            Some(part) if types.len() > 1 => bare(part),
            _ => pattern,
        };
        match &part.form {
            Form::Variable(name) => variable(name, ty),
            _ => variable("x", ty),
        }
    };
    let variables: Vec<Node> = types.iter().enumerate().map(component_variable).collect();
    let argument = Node::tuple(variables.clone(), pattern.span);
    let conditions = spec.top_conditions(&argument, &argument.ty, from);
    (variables, argument, conditions)
}

impl Walker<'_> {
    /// Visits the results of a lambda whose argument is any value of the type `from`.
    pub(super) fn function(&mut self, lambda: &Node, from: &Type, visit: &mut dyn FnMut(&mut Self, &Node)) {
        self.function_of(lambda, from, &mut |walker, _, result| visit(walker, result));
    }

    /// Also tells the variables that stand for the argument.
    pub(super) fn function_of(
        &mut self,
        lambda: &Node,
        from: &Type,
        visit: &mut dyn FnMut(&mut Self, &[Node], &Node),
    ) {
        let (pattern, guard, result) = lambda.parts[0].as_branch();
        let (mut variables, mut argument, mut conditions) = parameters(self.spec, pattern, from);
        // Where the pattern only names the components, its own variables serve.
        let named: Vec<&Node> = if variables.len() > 1 {
            bare(pattern).parts.iter().map(bare).collect()
        } else {
            vec![bare(pattern)]
        };
        let is_plain = guard.is_none()
            && lambda.parts.len() == 1
            && named.len() == variables.len()
            && named.iter().all(|part| matches!(part.form, Form::Variable(_)));
        if is_plain {
            variables = named
                .iter()
                .zip(&variables)
                .map(|(written, made)| written.with_type(made.ty.clone()))
                .collect();
            argument = Node::tuple(variables.clone(), pattern.span);
            conditions = self.spec.top_conditions(&argument, &argument.ty, from);
        }
        let frames =
            [Frame::ForAll(variables.clone())].into_iter().chain(conditions.into_iter().map(Frame::Assume));
        self.under(frames, |walker| {
            if is_plain {
                walker.pattern(pattern, from);
                visit(walker, &variables, result);
            } else {
                walker.branches(&argument, from, &lambda.parts, &mut |walker, result| {
                    visit(walker, &variables, result)
                });
            }
        });
    }

    pub(super) fn branches(
        &mut self,
        subject: &Node,
        ty: &Type,
        branches: &[Node],
        visit: &mut dyn FnMut(&mut Self, &Node),
    ) {
        for (place, branch) in branches.iter().enumerate() {
            let (pattern, guard, result) = branch.as_branch();
            let taken = |pattern: &Node| {
                let last = Node::branch(pattern.clone(), None, result.clone());
                [Frame::Taken(subject.clone(), [&branches[..place], &[last]].concat())]
            };
            for restricted in restrictions(pattern) {
                let so_far = matched_before(pattern, restricted, &mut false);
                self.under(taken(&so_far), |walker| {
                    walker.pattern(&so_far, ty);
                    walker.check(&restricted.parts[1], &boolean());
                });
            }
            self.under(taken(pattern), |walker| {
                walker.pattern(pattern, ty);
                if let Some(guard) = guard {
                    walker.check(guard, &boolean());
                    walker.path.push(Frame::Assume(guard.clone()));
                }
                visit(walker, result);
            });
        }
        let patterns: Vec<&Node> = branches
            .iter()
            .filter(|branch| branch.parts.len() == 2)
            .map(|branch| bare(&branch.parts[0]))
            .collect();
        if !self.evidently_cover(&patterns, ty) {
            let accepted = branches.iter().map(|branch| {
                Node::branch(branch.parts[0].clone(), branch.as_branch().1.cloned(), truth(true))
            });
            self.raise(
                "exhaustive",
                vec![case(subject, accepted.chain([Node::branch(wildcard(ty), None, truth(false))]))],
                branches[0].span,
            );
        }
        if branches.iter().any(|branch| branch.parts[0].any(&mut |part| part.form == Form::Quotient)) {
            self.raise("quotient", vec![self.is_independent(subject, ty, branches)], branches[0].span);
        }
    }

    fn evidently_cover(&self, patterns: &[&Node], ty: &Type) -> bool {
        let takes_all = |pattern: &Node, constructor: &str| match (&pattern.form, &pattern.parts[..]) {
            (Form::Constructor(name), _) => **name == *constructor,
            (Form::List, []) => constructor == "Nil",
            (Form::Apply, [head, argument]) => {
                head.form == Form::Constructor(constructor.into()) && is_irrefutable(argument)
            }
            _ => false,
        };
        let constructors = self.spec.constructors(ty);
        patterns.iter().any(|pattern| is_irrefutable(pattern))
            || (!constructors.is_empty()
                && constructors
                    .iter()
                    .all(|(name, _)| patterns.iter().any(|pattern| takes_all(pattern, name))))
    }

    /// That the match gives one result for any two ways of writing the subject.
    fn is_independent(&self, subject: &Node, ty: &Type, branches: &[Node]) -> Node {
        let base = self.spec.quotient(ty).map(|(base, _)| base);
        let variables = ["x", "y"].map(|name| variable(name, base.as_ref().unwrap_or(ty)));
        let [x, y] = variables.clone().map(|member| match &base {
            Some(base) => Node::new(Form::Quotient, [], Type::arrow(base.clone(), ty.clone()), subject.span)
                .applied(member, ty.clone()),
            None => member,
        });
        let same = relation("=", &case(&x, branches.to_vec()), &case(&y, branches.to_vec()));
        quantified(
            Binder::ForAll,
            &variables,
            relation("=>", &relation("&&", &relation("=", &x, subject), &relation("=", &x, &y)), &same),
        )
    }

    /// The type of the functions that `choose` accepts: those that respect the relation.
    pub(super) fn respectful(&self, quotient: &Type, result: &Type) -> Type {
        let Some((base, equivalence)) = self.spec.quotient(quotient) else { return Type::Unknown };
        let (ty, members) =
            (Type::arrow(base.clone(), result.clone()), ["x", "y"].map(|name| variable(name, &base)));
        let function = variable("f", &ty);
        let [a, b] = members.clone().map(|member| function.applied(member, result.clone()));
        let related = call(&equivalence, &Node::tuple(members.to_vec(), equivalence.span), boolean());
        Type::Subtype(
            ty.into(),
            Node::lambda(
                function,
                quantified(Binder::ForAll, &members, relation("=>", &related, &relation("=", &a, &b))),
            )
            .into(),
        )
    }

    /// Gives the pattern's variables their types, and raises what its annotations ask beyond those.
    fn pattern(&mut self, pattern: &Node, ty: &Type) {
        let inner = self.spec.exposed(ty);
        if pattern.form == Form::Annotated {
            self.annotation(&pattern.ty, pattern.span);
        }
        match (&pattern.form, &pattern.parts[..]) {
            (Form::Variable(_), _) => self.know(pattern, ty),
            (Form::Record(_) | Form::List, parts) => parts
                .iter()
                .zip(inner.parts().into_iter().cycle())
                .for_each(|(part, ty)| self.pattern(part, ty)),
            (Form::Alias, parts) => parts.iter().for_each(|part| self.pattern(part, ty)),
            (Form::Annotated, [annotated]) if self.spec.is_within(ty, &pattern.ty) => {
                self.pattern(annotated, ty)
            }
            (Form::Annotated, [annotated]) => match as_expression(annotated) {
                Some(value) => {
                    let conditions = self.spec.conditions(&value, ty, &pattern.ty);
                    self.raise("subsort", conditions.clone(), pattern.span);
                    self.path.extend(conditions.into_iter().map(Frame::Assume));
                    self.pattern(annotated, &pattern.ty);
                }
                None => self.pattern(annotated, ty),
            },
            (Form::Restricted, [restricted, _]) => self.pattern(restricted, ty),
            (Form::Apply, [head, argument]) => {
                self.note_unpacking(ty, argument);
                let from = match &head.form {
                    Form::Constructor(name) => self.spec.argument_of(name, ty),
                    _ => self.spec.quotient(ty).map(|(base, _)| base),
                };
                self.pattern(argument, &from.unwrap_or_default());
            }
            _ => {}
        }
    }
}

/// The parts of a pattern that have a condition, in the order in which those are tested.
fn restrictions(pattern: &Node) -> Vec<&Node> {
    match pattern.form {
        Form::Restricted => [restrictions(&pattern.parts[0]), vec![pattern]].concat(),
        _ => pattern.parts.iter().flat_map(restrictions).collect(),
    }
}

/// As much of a pattern as has matched when the condition of one of its parts is tested.
fn matched_before(pattern: &Node, restricted: &Node, is_past: &mut bool) -> Node {
    if *is_past {
        return wildcard(&pattern.ty);
    }
    if pattern.form != Form::Restricted {
        return pattern
            .with_parts(pattern.parts.iter().map(|part| matched_before(part, restricted, is_past)));
    }
    let inner = matched_before(&pattern.parts[0], restricted, is_past);
    *is_past |= std::ptr::eq(pattern, restricted);
    if *is_past { inner } else { pattern.clone() }
}

/// The value that a pattern matches, if the pattern names all of it.
fn as_expression(pattern: &Node) -> Option<Node> {
    match pattern.form {
        Form::Wildcard => None,
        Form::Alias | Form::Annotated | Form::Restricted => as_expression(&pattern.parts[0]),
        _ => Some(pattern.with_parts(pattern.parts.iter().map(as_expression).collect::<Option<Vec<_>>>()?)),
    }
}
