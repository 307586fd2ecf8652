//! The obligations of applications. A type variable of a polymorphic op stands for the most that its
//! arguments are known to be, so that nothing is asked of them that the op does not need. Where the op at
//! another subtype would be another op, the variable stays what type checking made it.

use super::formulas::{bare, boolean, negation, quantified, truth, variable};
use super::{Frame, Walker};
use crate::lang::metaslang::polymorphism::is_failure;
use crate::lang::metaslang::tree::{Binder, Form, Node, Type, unique};
use crate::lang::metaslang::variance::Variance;
use crate::source::Span;
use crate::trusted::term::{Map, Name};

/// What the arguments say of a type variable.
#[derive(Default)]
struct Evidence {
    /// A type that has all the values supplied for it.
    supplied: Option<Type>,
    /// A type that a function given as an argument asks of those values.
    asked: Option<Type>,
}

/// Whether the expression has no type of its own to tell, as a lambda or `[]` has not.
fn is_malleable(node: &Node) -> bool {
    matches!(
        (&node.form, node.parts.len()),
        (Form::Lambda | Form::Constructor(_) | Form::Project(_) | Form::Inbuilt(_) | Form::IsEmbedded(_), _)
            | (Form::List, 0)
    )
}

impl Walker<'_> {
    /// The most general type of the head of an application, and its variables, under names that nothing else has.
    fn scheme(&mut self, head: &Node) -> (Vec<Name>, Type) {
        let (from, to) = self.spec.sides(&head.ty);
        let generic = |ty: &Type| match self.spec.exposed(ty) {
            Type::Named(name, _) if let Some(info) = self.spec.type_info(&name) => (
                info.parameters.clone(),
                Type::Named(name, info.parameters.iter().cloned().map(Type::Variable).collect()),
            ),
            other => (Vec::new(), other),
        };
        let any = |name: &str| Type::Variable(name.into());
        let (parameters, ty) = match &head.form {
            // It has no result, so nothing can be known of one.
            form if is_failure(form) => (Vec::new(), self.spec.weakened(&head.ty)),
            Form::Op(name) if let Some(info) = self.spec.op_info(name) => {
                for ty in self.spec.presumed_inhabited(info, &head.ty) {
                    let has_value = quantified(Binder::Exists, &[variable("x", &ty)], truth(true));
                    self.raise("subsort", vec![has_value], head.span);
                }
                (info.parameters.clone(), info.ty.clone())
            }
            Form::Constructor(name) => {
                let (parameters, sum) = generic(if matches!(to, Type::Unknown) { &head.ty } else { &to });
                let argument = self.spec.argument_of(name, &sum);
                (parameters, argument.map_or(sum.clone(), |from| Type::arrow(from, sum)))
            }
            Form::Quotient => {
                let (parameters, quotient) = generic(&to);
                (
                    parameters,
                    Type::arrow(
                        self.spec.quotient(&quotient).map(|(base, _)| base).unwrap_or_default(),
                        quotient,
                    ),
                )
            }
            Form::Choose => {
                let (parameters, quotient) = generic(&self.spec.sides(&to).0);
                (
                    [parameters, vec!["?".into()]].concat(),
                    Type::arrow(self.respectful(&quotient, &any("?")), Type::arrow(quotient, any("?"))),
                )
            }
            Form::Project(field) => {
                let names: Vec<Name> = self.spec.fields(&from).iter().map(|(name, _)| name.clone()).collect();
                (
                    names.clone(),
                    Type::arrow(
                        Type::Record(names.iter().map(|name| (name.clone(), any(name))).collect()),
                        any(field),
                    ),
                )
            }
            Form::Inbuilt("<<") => {
                let sides = self.spec.spread(&from);
                let side = |place: usize| {
                    self.spec
                        .fields(&sides[place])
                        .iter()
                        .map(|(name, _)| (name.clone(), any(&format!("{place}{name}"))))
                        .collect::<Vec<_>>()
                };
                let mut joint: Map<Name, Type> = side(0).into_iter().chain(side(1)).collect();
                joint.sort_keys();
                let names = side(0)
                    .into_iter()
                    .chain(side(1))
                    .filter_map(|(_, ty)| if let Type::Variable(name) = ty { Some(name) } else { None })
                    .collect();
                (
                    names,
                    Type::arrow(
                        Type::product(vec![Type::Record(side(0).into()), Type::Record(side(1).into())]),
                        Type::Record(joint.into_iter().collect()),
                    ),
                )
            }
            // Functions are compared on the whole of one domain, so both must accept it.
            Form::Inbuilt("=" | "~=") if self.spec.has_function(&from) => {
                (Vec::new(), Type::predicate(self.spec.weakened(&from)))
            }
            Form::Inbuilt("=" | "~=") => {
                (vec!["a".into(), "b".into()], Type::predicate(Type::product(vec![any("a"), any("b")])))
            }
            Form::IsEmbedded(_) => (vec!["a".into()], Type::predicate(any("a"))),
            Form::Variable(name) => (Vec::new(), self.types.get(name).unwrap_or(&head.ty).clone()),
            Form::Inbuilt(_) | Form::Op(_) => (Vec::new(), head.ty.clone()),
            _ => return (Vec::new(), self.infer(head)),
        };
        self.note_calls_through_types(head, Span::default());
        let (mut values, mut fresh) = (self.fixed_arguments(head, &parameters, &ty), Vec::new());
        for parameter in parameters {
            if values.iter().all(|(fixed, _)| *fixed != parameter) {
                let name = unique(&parameter);
                values.push((parameter, Type::Variable(name.clone())));
                fresh.push(name);
            }
        }
        (fresh, ty.substituted(&values))
    }

    /// The variables of the head's general type that leave no choice, with what they stand for.
    fn fixed_arguments(&self, head: &Node, parameters: &[Name], general: &Type) -> Vec<(Name, Type)> {
        let mut values = Vec::new();
        if parameters.is_empty() {
            return values;
        }
        self.spec.bind_variables(general, &head.ty, &mut values);
        let info = if let Form::Op(name) = &head.form { self.spec.op_info(name) } else { None };
        if !info.is_some_and(|info| self.spec.sees_subtypes(info)) {
            let rigid = self.spec.variables_under(general, Variance::is_rigid);
            values.retain(|(name, _)| rigid.contains(name));
        }
        values
    }

    /// `is_supplied` tells whether values flow from `actual` into `general`, or the other way.
    fn gather(&self, general: &Type, actual: &Type, is_supplied: bool, evidence: &mut Map<Name, Evidence>) {
        match self.spec.exposed(general) {
            Type::Variable(name) if let Some(known) = evidence.get_mut(&name) => {
                if is_supplied {
                    let joined = match &known.supplied {
                        Some(earlier) => self.spec.join(earlier, actual),
                        None => actual.clone(),
                    };
                    known.supplied = Some(joined);
                } else if known.asked.as_ref().is_none_or(|earlier| self.spec.is_within(actual, earlier)) {
                    known.asked = Some(actual.clone());
                }
            }
            general => {
                let actual = self.spec.exposed(actual);
                for (place, (g, a)) in general.parts().into_iter().zip(actual.parts()).enumerate() {
                    self.gather(
                        g,
                        a,
                        is_supplied != (place == 0 && matches!(general, Type::Arrow(_))),
                        evidence,
                    );
                }
            }
        }
    }

    /// What a lambda's annotations ask, and that nothing is known yet of its result.
    fn gather_from_lambda(&self, general: &Type, lambda: &Node, evidence: &mut Map<Name, Evidence>) {
        fn annotations(walker: &Walker, general: &Type, pattern: &Node, evidence: &mut Map<Name, Evidence>) {
            match pattern.form {
                Form::Annotated => walker.gather(general, &pattern.ty, false, evidence),
                Form::Record(_) => walker
                    .spec
                    .fields(general)
                    .iter()
                    .zip(bare(pattern).parts.iter())
                    .for_each(|((_, ty), part)| annotations(walker, ty, part, evidence)),
                _ => {}
            }
        }
        let (from, to) = self.spec.sides(general);
        annotations(self, &from, &lambda.parts[0].parts[0], evidence);
        self.gather(&to, &self.spec.weakened(&self.spec.sides(&lambda.ty).1), true, evidence);
    }

    fn instance(&self, head: &Node, general: &Type, evidence: Map<Name, Evidence>) -> Vec<(Name, Type)> {
        let mut inferred = Vec::new();
        self.spec.bind_variables(general, &head.ty, &mut inferred);
        let chosen = |(name, Evidence { supplied, asked }): (Name, Evidence)| {
            let ty = match (supplied, asked) {
                (Some(supplied), Some(asked)) if self.spec.is_within(&supplied, &asked) => supplied,
                (supplied, asked) => asked.or(supplied).or_else(|| {
                    Some(self.spec.weakened(&inferred.iter().find(|(known, _)| *known == name)?.1))
                })?,
            };
            Some((name, ty))
        };
        evidence.into_iter().filter_map(chosen).collect()
    }

    /// The type of an op or a structor that is passed on where the type `wanted` is.
    pub(super) fn function_value(&mut self, node: &Node, wanted: &Type) -> Type {
        let (parameters, general) = self.scheme(node);
        let mut evidence: Map<Name, Evidence> =
            parameters.into_iter().map(|name| (name, Evidence::default())).collect();
        self.gather(&general, wanted, false, &mut evidence);
        self.note_call(node, &[]);
        let ty = general.substituted(&self.instance(node, &general, evidence));
        self.noted(node, ty)
    }

    /// The arguments with tuples taken apart, each with the type that is wanted of it.
    fn leaves<'n>(&self, argument: &'n Node, general: &Type, leaves: &mut Vec<(&'n Node, Type)>) {
        match (&argument.form, self.spec.exposed(general)) {
            (Form::Record(_), Type::Record(fields)) => argument
                .parts
                .iter()
                .zip(fields.iter())
                .for_each(|(part, (_, ty))| self.leaves(part, ty, leaves)),
            _ => leaves.push((argument, general.clone())),
        }
    }

    /// Raises what a tuple's type asks of its components together.
    fn check_together(&mut self, argument: &Node, general: &Type, values: &[(Name, Type)]) {
        if let (Form::Record(_), Type::Record(fields)) = (&argument.form, self.spec.exposed(general)) {
            argument
                .parts
                .iter()
                .zip(fields.iter())
                .for_each(|(part, (_, ty))| self.check_together(part, ty, values));
            let wanted = general.substituted(values);
            self.raise(
                "subsort",
                self.spec.top_conditions(argument, &self.spec.exposed(&wanted), &wanted),
                argument.span,
            );
        }
    }

    /// A name, a structor, or either applied to arguments.
    pub(super) fn application(&mut self, node: &Node) -> Type {
        if let Some((Form::Inbuilt(symbol @ ("&&" | "||" | "=>")), left, right)) = node.as_binary() {
            self.check(left, &boolean());
            self.under(
                [Frame::Assume(if *symbol == "||" { negation(left) } else { left.clone() })],
                |walker| walker.check(right, &boolean()),
            );
            return boolean();
        }
        let (head, arguments) = node.spine();
        if let (Form::Lambda, [subject]) = (&head.form, &arguments[..]) {
            return self.infer(&Node::new(
                Form::Case,
                [(*subject).clone()].into_iter().chain(head.parts.iter().cloned()),
                node.ty.clone(),
                node.span,
            ));
        }
        let (parameters, general) = self.scheme(head);
        let mut evidence: Map<Name, Evidence> =
            parameters.into_iter().map(|name| (name, Evidence::default())).collect();
        let (mut result, mut domains, mut leaves) = (general.clone(), Vec::new(), Vec::new());
        while let (Some(argument), Type::Arrow(sides)) =
            (arguments.get(domains.len()), self.spec.exposed(&result))
        {
            self.leaves(argument, &sides[0], &mut leaves);
            domains.push(sides[0].clone());
            result = sides[1].clone();
        }
        let mut actuals = Vec::new();
        for (leaf, wanted) in &leaves {
            let is_generic =
                wanted.any(&mut |part| matches!(part, Type::Variable(name) if evidence.contains_key(name)));
            let is_polymorphic_op = matches!(&leaf.form, Form::Op(name) if self.spec.op_info(name).is_some_and(|info| !info.parameters.is_empty()));
            let is_whole_lambda =
                leaf.form == Form::Lambda && matches!(self.spec.exposed(wanted), Type::Variable(_));
            let has_fixed_type = is_whole_lambda || !(is_malleable(leaf) || is_polymorphic_op);
            let actual = if is_generic && has_fixed_type { Some(self.infer(leaf)) } else { None };
            match (&actual, self.spec.exposed(wanted)) {
                (Some(actual), _) => self.gather(wanted, actual, true, &mut evidence),
                (None, _) if leaf.form == Form::Lambda => {
                    self.gather_from_lambda(wanted, leaf, &mut evidence)
                }
                (None, Type::Arrow(sides)) => self.gather(
                    &sides[1],
                    &self.spec.weakened(&self.spec.sides(&leaf.ty).1),
                    true,
                    &mut evidence,
                ),
                (None, _) => {}
            }
            actuals.push(actual);
        }
        let values = self.instance(head, &general, evidence);
        for ((leaf, wanted), actual) in leaves.iter().zip(actuals) {
            match actual {
                Some(actual) => self.coerce(leaf, &actual, &wanted.substituted(&values)),
                None => self.check(leaf, &wanted.substituted(&values)),
            }
        }
        arguments
            .iter()
            .zip(&domains)
            .for_each(|(argument, domain)| self.check_together(argument, domain, &values));
        self.note_call(head, &arguments);
        // The result of a polymorphic op may be a function that takes the remaining arguments.
        let ty = arguments[domains.len()..].iter().fold(result.substituted(&values), |function, argument| {
            let (from, to) = self.spec.sides(&function);
            self.check(argument, &from);
            to
        });
        let is_evident =
            matches!(head.form, Form::Constructor(_) | Form::Project(_) | Form::Inbuilt(_) | Form::Quotient)
                || matches!(node.form, Form::Variable(_));
        if is_evident { ty } else { self.noted(node, ty) }
    }
}
