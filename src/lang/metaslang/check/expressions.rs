//! The types of expressions. The wanted type flows inwards, so an error points at the smallest culprit.

use super::hints::by_rule;
use super::overloading::{Candidate, Question};
use super::{Checked, Checker, FOREIGN_INFIX, unknown};
use crate::lang::metaslang::spec::TypeInfo;
use crate::lang::metaslang::tree::{
    BOOLEAN, Binder, CHAR, Form, INTEGER, Literal, Node, STRING, Type, simple, unique,
};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::Name;
use std::sync::Arc;

pub(super) fn literal_type(literal: &Literal) -> Type {
    Type::named(match literal {
        Literal::Boolean(_) => BOOLEAN,
        Literal::Number(_) => INTEGER,
        Literal::Char(_) => CHAR,
        Literal::String(_) => STRING,
    })
}

pub(super) fn generic(info: &TypeInfo) -> Type {
    Type::Named(info.names[0].clone(), info.parameters.iter().cloned().map(Type::Variable).collect())
}

impl Checker<'_> {
    pub(super) fn infer(&mut self, node: &Node) -> Checked<Node> {
        let ty = self.fresh();
        self.check(node, &ty)
    }

    pub(super) fn condition(&mut self, node: &Node, what: &str) -> Checked<Node> {
        let checked = self.infer(node)?;
        if self.try_unify(&Type::named(BOOLEAN), &checked.ty) {
            Ok(checked)
        } else {
            Err(Diagnostic::error(
                node.span,
                format!("{what} must be Boolean, but this has the type {}", self.show(&checked.ty)),
            ))
        }
    }

    pub(super) fn check(&mut self, node: &Node, wanted: &Type) -> Checked<Node> {
        let (outer, span) = (self.locals.len(), node.span);
        let typed = |parts: Vec<Node>, ty: &Type| Node::new(node.form.clone(), parts, ty.clone(), span);
        let checked = match (&node.form, &node.parts[..]) {
            (Form::Bracketed, [inner]) if let Form::Inbuilt(symbol) = inner.form => {
                self.inbuilt(symbol, span)
            }
            (Form::Bracketed, [inner]) => return self.check(inner, wanted),
            (Form::Juxtaposed, items) => return self.check(&self.grouped(items)?, wanted),
            (Form::Inbuilt(symbol), _) => {
                return Err(Diagnostic::error(span, format!("`{symbol}` lacks an operand"))
                    .with_help(format!("as a value it is written `({symbol})`")));
            }
            (Form::Literal(literal), _) => node.with_type(literal_type(literal)),
            (Form::Name(name), _) => self.name(name, None, span)?,
            (Form::Constructor(name), _) => self.constructor(name, span)?,
            (Form::IsEmbedded(name), _) => {
                let test = |info: &&Arc<TypeInfo>| {
                    candidate(node.form.clone(), info, Type::predicate(generic(info)))
                };
                let candidates = self.sums_with(name, span)?.iter().map(test).collect();
                self.one_of(&format!("embed? {name}").into(), candidates, span)
            }
            (Form::Project(field), _) => {
                let (record, ty) = (self.fresh(), self.fresh());
                self.ask(
                    Question::Field { record: record.clone(), field: field.clone(), ty: ty.clone() },
                    span,
                );
                node.with_type(Type::arrow(record, ty))
            }
            (Form::Structor { .. }, _) => self.structor(node)?,
            (Form::Apply, [function, argument]) => self.application(function, argument, span)?,
            (Form::Record(_) | Form::List, _) => self.display(node, wanted, Checker::check)?,
            (Form::If, [condition, yes, no]) => typed(
                vec![
                    self.condition(condition, "a condition")?,
                    self.check(yes, wanted)?,
                    self.check(no, wanted)?,
                ],
                wanted,
            ),
            (Form::Lambda, branches) => {
                let (from, to) = (self.fresh(), self.fresh());
                let ty = Type::arrow(from.clone(), to.clone());
                self.try_unify(&ty, wanted);
                typed(self.branches(branches, &from, &to)?, &ty)
            }
            (Form::Case, [subject, branches @ ..]) => {
                let subject = self.infer(subject)?;
                let branches = self.branches(branches, &subject.ty, wanted)?;
                typed([vec![subject], branches].concat(), wanted)
            }
            (Form::LetDef, _) => typed(self.local_definitions(node, wanted)?, wanted),
            (Form::Bind(binder), _) => {
                let mut parts = node
                    .as_binder()
                    .0
                    .iter()
                    .map(|variable| self.declared(variable))
                    .collect::<Checked<Vec<_>>>()?;
                let solution = Type::product(parts.iter().map(|variable| variable.ty.clone()).collect());
                let (ty, what) = if *binder == Binder::The {
                    (solution, "the body of `the`")
                } else {
                    (Type::named(BOOLEAN), "the body of a quantification")
                };
                self.try_unify(&ty, wanted);
                parts.push(self.condition(node.as_binder().1, what)?);
                typed(parts, &ty)
            }
            (Form::Annotated, [inner]) => {
                let ty = self.convert(&node.ty, true)?;
                let rule = "an annotated expression must have the type of its annotation";
                typed(vec![self.check(inner, &ty).map_err(|error| by_rule(error, inner, rule))?], &ty)
            }
            _ => return Err(Diagnostic::error(span, "expected an expression")),
        };
        self.locals.truncate(outer);
        self.expect(wanted, &checked.ty, span).map(|()| checked)
    }

    /// A tuple, record or list, of expressions or of patterns.
    pub(super) fn display(
        &mut self,
        node: &Node,
        wanted: &Type,
        part: fn(&mut Self, &Node, &Type) -> Checked<Node>,
    ) -> Checked<Node> {
        let element = self.fresh();
        let ty = match &node.form {
            Form::Record(names) => {
                Type::Record(names.iter().map(|name| (name.clone(), self.fresh())).collect())
            }
            _ => Type::list(element),
        };
        // A mismatch is reported by the caller, once the parts have types to show.
        self.try_unify(&ty, wanted);
        let parts = node
            .parts
            .iter()
            .zip(ty.parts().into_iter().cycle())
            .enumerate()
            .map(|(place, (inner, ty))| match part(self, inner, ty) {
                Err(error) if place > 0 && node.form == Form::List => {
                    Err(by_rule(error, inner, "all elements of a list have one type"))
                }
                checked => checked,
            })
            .collect::<Checked<Vec<_>>>();
        Ok(Node::new(node.form.clone(), parts?, ty, node.span))
    }

    pub(super) fn bind(&mut self, name: &Name, ty: Type, span: Span) -> Node {
        let variable = Node::new(Form::Variable(unique(name)), [], ty, span);
        self.locals.push((name.clone(), variable.clone()));
        variable
    }

    /// Brings into scope a name whose type is written on it, as far as it is written at all.
    fn declared(&mut self, variable: &Node) -> Checked<Node> {
        let Form::Name(name) = &variable.form else {
            return Err(Diagnostic::error(variable.span, "expected a name"));
        };
        let ty = self.convert(&variable.ty, true)?;
        Ok(self.bind(name, ty, variable.span))
    }

    fn local_definitions(&mut self, node: &Node, wanted: &Type) -> Checked<Vec<Node>> {
        let (definitions, body) = node.as_binder();
        let variables =
            definitions.chunks(2).map(|pair| self.declared(&pair[0])).collect::<Checked<Vec<_>>>()?;
        let mut parts = Vec::new();
        for (variable, pair) in variables.into_iter().zip(definitions.chunks(2)) {
            let function = self.check(&pair[1], &variable.ty)?;
            parts.extend([variable.with_type(self.modest(&pair[0].ty, &variable.ty)), function]);
        }
        parts.push(self.check(body, wanted)?);
        Ok(parts)
    }

    /// The type of a definition, without the subtypes that its result has merely by inference.
    pub(super) fn modest(&self, written: &Type, inferred: &Type) -> Type {
        fn erased(checker: &Checker, ty: &Type) -> Type {
            let exposed = checker.exposed(ty);
            if !matches!(exposed, Type::Arrow(_)) && !checker.spec.has_subtype(ty) {
                return ty.clone();
            }
            checker.spec.map_parts(&exposed, |part, variance| {
                if variance.is_rigid() { part.clone() } else { erased(checker, part) }
            })
        }
        match (written, self.resolved(inferred)) {
            (Type::Arrow(written), Type::Arrow(sides)) => {
                Type::arrow(sides[0].clone(), self.modest(&written[1], &sides[1]))
            }
            (Type::Unknown, _) => erased(self, &self.known(inferred, &mut 2_000)),
            _ => inferred.clone(),
        }
    }

    fn branches(&mut self, branches: &[Node], from: &Type, to: &Type) -> Checked<Vec<Node>> {
        let branch = |(place, branch): (usize, &Node)| {
            let unlike_the_first =
                |error, part, rule| if place > 0 { by_rule(error, part, rule) } else { error };
            let (outer, (pattern, guard, result)) = (self.locals.len(), branch.as_branch());
            let pattern = self
                .whole_pattern(pattern, from)
                .map_err(|error| unlike_the_first(error, pattern, "all patterns of a match have one type"))?;
            let guard = guard.map(|guard| self.condition(guard, "a guard")).transpose()?;
            let result = self
                .check(result, to)
                .map_err(|error| unlike_the_first(error, result, "all results of a match have one type"))?;
            self.locals.truncate(outer);
            Ok(Node::branch(pattern, guard, result))
        };
        branches.iter().enumerate().map(branch).collect()
    }

    fn application(&mut self, function: &Node, argument: &Node, span: Span) -> Checked<Node> {
        // Even where free names are allowed, `x mod 2` does not apply `x` to one.
        if let Form::Name(name) = &argument.form
            && FOREIGN_INFIX.iter().any(|(other, _)| *other == &**name)
            && !self.is_declared(name)
        {
            return Err(self.unknwritten_name(name, argument.span));
        }
        let (waiting, written, outer) = (self.constraints.len(), function, self.locals.len());
        let is_infix = argument.span.start < function.span.start;
        let function = match &function.form {
            Form::Inbuilt(symbol) => self.inbuilt(symbol, function.span),
            Form::Name(name) => self.name(name, Some(is_infix), function.span)?,
            _ => self.infer(function)?,
        };
        let (from, to) = (self.fresh(), self.fresh());
        if !self.try_unify(&Type::arrow(from.clone(), to.clone()), &function.ty) {
            let error = Diagnostic::error(
                function.span,
                format!("this is applied to an argument, but has the type {}", self.show(&function.ty)),
            );
            return Err(match &argument.form {
                Form::Name(name) => error.with_help(format!(
                    "`{name}` is an infix operator only if it is declared with `infixl` or `infixr`"
                )),
                _ => error,
            });
        }
        let checked = self.check(argument, &from).and_then(|checked| self.settle(waiting).map(|()| checked));
        let argument = checked.map_err(|error| {
            self.locals.truncate(outer);
            self.about_argument(error, written, argument)
        })?;
        Ok(Node::new(Form::Apply, [function, argument], to, span))
    }

    fn inbuilt(&mut self, symbol: &'static str, span: Span) -> Node {
        let (boolean, any) = (Type::named(BOOLEAN), self.fresh());
        let ty = match symbol {
            "~" => Type::predicate(boolean),
            "=" | "~=" => Type::predicate(Type::product(vec![any.clone(), any])),
            "<<" => {
                let (old, new) = (self.fresh(), self.fresh());
                self.ask(Question::Update { old: old.clone(), new: new.clone(), ty: any.clone() }, span);
                Type::arrow(Type::product(vec![old, new]), any)
            }
            _ => Type::predicate(Type::product(vec![boolean.clone(), boolean])),
        };
        Node::new(Form::Inbuilt(symbol), [], ty, span)
    }

    /// `is_infix` tells how the name is applied, if it is.
    fn name(&mut self, name: &Name, is_infix: Option<bool>, span: Span) -> Checked<Node> {
        if let Some((_, variable)) = self.locals.iter().rfind(|(local, _)| local == name) {
            return Ok(Node { span, ..variable.clone() });
        }
        if self.spec.ops.candidates(name).is_empty() && self.spec.sums_with(name).is_empty() {
            self.spec.imports.admit(name, span)?;
        }
        let ops = self
            .spec
            .ops_named(name)
            .into_iter()
            .filter(|info| is_infix != Some(true) || info.fixity.is_some());
        let candidates: Vec<Candidate> = ops
            .map(|info| Candidate {
                form: Form::Op(info.names[0].clone()),
                label: info.names[0].clone(),
                parameters: info.parameters.clone(),
                ty: info.ty.clone(),
                rank: 2 * u8::from(info.names.contains(name))
                    + u8::from(is_infix == Some(info.fixity.is_some()) && &**name == "-"),
            })
            .collect();
        if !candidates.is_empty() {
            return Ok(self.one_of(name, candidates, span));
        }
        if !self.spec.sums_with(name).is_empty() {
            return self.constructor(name, span);
        }
        let part = |form: Form| Node::untyped(form, [], span);
        match name.split_once('.') {
            Some((record, field)) if self.is_declared(record) => {
                self.application(&part(Form::Project(field.into())), &part(Form::Name(record.into())), span)
            }
            None if self.free.is_some() && name.starts_with(char::is_alphabetic) => {
                let fresh = self.fresh();
                let ty = self.free.get_or_insert_default().entry(name.clone()).or_insert(fresh).clone();
                Ok(part(Form::Variable(name.clone())).with_type(ty))
            }
            _ => Err(self.unknwritten_name(name, span)),
        }
    }

    pub(super) fn sums_with(&self, constructor: &Name, span: Span) -> Checked<Vec<&Arc<TypeInfo>>> {
        let sums = self.spec.sums_with(constructor);
        if !sums.iter().any(|info| self.spec.types.by_name.contains_key(&info.names[0])) {
            self.spec.imports.admit(constructor, span)?;
        }
        Some(sums)
            .filter(|sums| !sums.is_empty())
            .ok_or_else(|| Diagnostic::error(span, format!("no sum type has a constructor `{constructor}`")))
    }

    pub(super) fn constructor(&mut self, name: &Name, span: Span) -> Checked<Node> {
        let embedder = |info: &&Arc<TypeInfo>| {
            let argument = self.spec.argument_of(name, &generic(info));
            candidate(
                Form::Constructor(name.clone()),
                info,
                argument.map_or(generic(info), |from| Type::arrow(from, generic(info))),
            )
        };
        let candidates = self.sums_with(name, span)?.iter().map(embedder).collect();
        Ok(self.one_of(name, candidates, span))
    }

    fn unknwritten_name(&self, name: &Name, span: Span) -> Diagnostic {
        if matches!(&**name, "monadBind" | "monadSeq") {
            return Diagnostic::error(span, format!("a monadic expression needs the op `{name}`"))
                .with_help("import /Library/Structures/Data/Monad, or declare it");
        }
        let ops = self
            .spec
            .ops
            .by_name
            .keys()
            .chain(self.spec.library.iter().flat_map(|library| library.ops.by_name.keys()));
        unknown(
            "name",
            name,
            self.locals.iter().map(|(local, _)| &**local).chain(ops.map(|op| simple(op))),
            span,
        )
    }
}

fn candidate(form: Form, info: &TypeInfo, ty: Type) -> Candidate {
    let label = if let Form::Constructor(name) | Form::IsEmbedded(name) = &form {
        name.clone()
    } else {
        info.names[0].clone()
    };
    Candidate { form, label, parameters: info.parameters.clone(), ty, rank: 0 }
}
