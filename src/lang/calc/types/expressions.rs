//! The types of expressions. The wanted type flows inwards, so an error points at the smallest culprit.

use super::typed::{BindingId, Node, Origin, Qualifier, Typed, VariantId};
use super::{Checked, Checker, Classes, Meaning, Type, tuple_name};
use crate::lang::calc::syntax::ast::{
    self, Clause, Collection, Comprehension, Expr, ExprKind, Literal, Quantifier,
};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::Name;

impl Checker {
    pub(super) fn condition(&mut self, expression: &Expr) -> Checked<Typed> {
        let boolean = self.boolean();
        self.check(expression, boolean)
    }

    fn infer(&mut self, expression: &Expr) -> Checked<Typed> {
        let ty = self.store.fresh(Classes::NONE);
        self.check(expression, ty)
    }

    pub(super) fn check(&mut self, expression: &Expr, ty: Type) -> Checked<Typed> {
        let (span, outer) = (expression.span, self.locals.len());
        let (node, found) = match &expression.kind {
            ExprKind::Literal(literal) => (Node::Literal(literal.clone()), self.literal_type(literal)),
            ExprKind::Name(name) => self.name(name, span)?,
            ExprKind::Standard(name) => self.reference(self.standard[*name]),
            ExprKind::Constructor(name)
                if (self.free.is_some() || self.globals.contains_key(name))
                    && !self.constructors.contains_key(name) =>
            {
                self.name(name, span)?
            }
            ExprKind::Constructor(name) => {
                let id = self.constructor(name, span)?;
                let (whole, fields) = self.variant_types(id);
                (Node::Constructor(id), self.store.function(&fields, whole))
            }
            ExprKind::Record(name, fields) => return self.record(name, fields, ty, span),
            ExprKind::Apply(function, arguments) => self.application(function, arguments)?,
            ExprKind::Chain(operands, relations) => self.chain(operands, relations)?,
            ExprKind::If(parts) => {
                let parts =
                    [self.condition(&parts[0])?, self.check(&parts[1], ty)?, self.check(&parts[2], ty)?];
                (Node::If(Box::new(parts)), ty)
            }
            ExprKind::Lambda(clause) => {
                let clauses = self.clauses(std::slice::from_ref(clause), ty)?;
                (Node::Equations(clauses, "the argument of a lambda does not match its pattern".into()), ty)
            }
            ExprKind::Case(subject, alternatives) => {
                let subject = self.infer(subject)?;
                (self.case(subject, alternatives, ty, span)?, ty)
            }
            ExprKind::Update(record, fields) => {
                let record = self.infer(record)?;
                let alternatives = self.updates(record.ty, fields, span)?;
                (self.case(record, &alternatives, ty, span)?, ty)
            }
            ExprKind::Let(block, body) => {
                let groups = self.block(block, Origin::Local)?;
                (Node::Let(groups, Box::new(self.check(body, ty)?)), ty)
            }
            ExprKind::Tuple(parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.store.fresh(Classes::NONE)).collect();
                let tuple = self.store.named(tuple_name(parts.len()), &types);
                // A mismatch is reported below, once the parts have types to show.
                let _ = self.store.unify(ty, tuple);
                let parts = parts.iter().zip(types).map(|(part, ty)| self.check(part, ty));
                (Node::Tuple(parts.collect::<Checked<_>>()?), tuple)
            }
            ExprKind::Extension(collection, elements) => {
                let (whole, element) = self.collection_type(*collection);
                let _ = self.store.unify(ty, whole);
                let elements =
                    elements.iter().map(|part| self.check(part, element)).collect::<Checked<_>>()?;
                (Node::Extension(*collection, elements), whole)
            }
            ExprKind::Comprehension(comprehension) => self.comprehension(comprehension)?,
            ExprKind::Annotated(inner, annotation) => {
                let annotated = self.annotation_type(annotation)?;
                (self.check(inner, annotated)?.node, annotated)
            }
        };
        self.locals.truncate(outer);
        self.expect(ty, found, span)?;
        Ok(Typed { node, ty, span })
    }

    pub(super) fn literal_type(&mut self, literal: &Literal) -> Type {
        match literal {
            Literal::Integer(_) => self.store.fresh(Classes::NUM),
            Literal::Decimal(_) => self.store.fresh(Classes::FRACTIONAL),
            Literal::Char(_) => self.store.named("Char", &[]),
            Literal::Text(_) => {
                let character = self.store.named("Char", &[]);
                self.store.named("[]", &[character])
            }
        }
    }

    fn reference(&mut self, id: BindingId) -> (Node, Type) {
        let binding = &self.bindings[id];
        (Node::Binding(id), self.store.instantiate(&binding.generic, binding.ty))
    }

    fn name(&mut self, name: &Name, span: Span) -> Checked<(Node, Type)> {
        if let Some((_, id)) = self.locals.iter().rev().find(|(local, _)| local == name) {
            return Ok(self.reference(*id));
        }
        match (self.globals.get(name).cloned(), &mut self.free) {
            (Some(Meaning::Binding(id)), _) => Ok(self.reference(id)),
            (Some(Meaning::Field(owners)), _) => {
                Ok((Node::Selector(name.clone()), self.selector_type(name, owners, span)))
            }
            (None, Some(free))
                if name.starts_with(|c: char| c.is_alphabetic() || c == '_') && !name.contains('.') =>
            {
                let ty = *free.entry(name.clone()).or_insert_with(|| self.store.fresh_global());
                Ok((Node::Free(name.clone()), ty))
            }
            (None, _) => {
                let known = self.locals.iter().map(|(local, _)| local).chain(self.globals.keys());
                Err(unknown("name", name, known, span))
            }
        }
    }

    pub(super) fn constructor(&self, name: &Name, span: Span) -> Checked<VariantId> {
        let found = self.constructors.get(name).copied();
        found.ok_or_else(|| unknown("constructor", name, self.constructors.keys(), span))
    }

    fn case(&mut self, subject: Typed, alternatives: &[Clause], ty: Type, span: Span) -> Checked<Node> {
        let function = self.store.function(&[subject.ty], ty);
        let node =
            Node::Equations(self.clauses(alternatives, function)?, "no pattern matches the value".into());
        Ok(Node::Apply(Box::new(Typed { node, ty: function, span }), vec![subject]))
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr]) -> Checked<(Node, Type)> {
        let open = self.open_selections.len();
        let function = self.infer(function)?;
        let (mut result, mut checked) = (function.ty, Vec::new());
        for argument in arguments {
            let (parameter, rest) = (self.store.fresh(Classes::NONE), self.store.fresh(Classes::NONE));
            let arrow = self.store.function(&[parameter], rest);
            if self.store.unify(result, arrow).is_err() {
                let shown = self.store.show(function.ty, &mut Vec::new());
                return Err(Diagnostic::error(argument.span, "this is one argument too many")
                    .with_help(format!("what it follows has the type `{shown}`")));
            }
            checked.push(self.check(argument, parameter)?);
            result = rest;
        }
        self.settle_selections(open)?;
        Ok((Node::Apply(Box::new(function), checked), result))
    }

    fn chain(&mut self, operands: &[Expr], relations: &[Expr]) -> Checked<(Node, Type)> {
        let boolean = self.boolean();
        let (mut values, mut functions) = (vec![self.infer(&operands[0])?], Vec::new());
        for (index, relation) in relations.iter().enumerate() {
            let (left, right) = (self.store.fresh(Classes::NONE), self.store.fresh(Classes::NONE));
            let ty = self.store.function(&[left, right], boolean);
            functions.push(self.check(relation, ty)?);
            self.expect(left, values[index].ty, values[index].span)?;
            values.push(self.check(&operands[index + 1], right)?);
        }
        Ok((Node::Chain(values, functions), boolean))
    }

    /// A fresh type of this kind of collection, and its element type.
    fn collection_type(&mut self, collection: Collection) -> (Type, Type) {
        let (name, classes) = match collection {
            Collection::List => ("[]", Classes::NONE),
            Collection::Set => ("Set", Classes::ORD),
            Collection::Bag => ("MultiSet", Classes::ORD),
        };
        let element = self.store.fresh(classes);
        (self.store.named(name, &[element]), element)
    }

    fn container_type(&mut self, container: Classes, element: Classes) -> (Type, Type) {
        let (container, element) = (self.store.fresh(container), self.store.fresh(element));
        (self.store.apply(container, &[element]), element)
    }

    fn comprehension(&mut self, comprehension: &Comprehension) -> Checked<(Node, Type)> {
        let mut qualifiers = Vec::new();
        for qualifier in &comprehension.qualifiers {
            qualifiers.push(match qualifier {
                ast::Qualifier::Guard(condition) => Qualifier::Guard(self.condition(condition)?),
                ast::Qualifier::Generator { pattern, source, skips } => {
                    let (whole, element) = self.container_type(Classes::FOLDABLE, Classes::NONE);
                    let source = self.check(source, whole)?;
                    let pattern = self.patterns(std::slice::from_ref(pattern), &[element])?.remove(0);
                    Qualifier::Generator { pattern, source, skips: *skips }
                }
            });
        }
        let same = |ty| (ty, ty);
        let (result, body) = match comprehension.quantifier {
            Quantifier::Collect(collection) => self.collection_type(collection),
            Quantifier::Sum | Quantifier::Product => same(self.store.fresh(Classes::NUM)),
            Quantifier::Count => (self.store.fresh(Classes::NUM), self.store.fresh(Classes::SIZED)),
            Quantifier::ForAll | Quantifier::Exists | Quantifier::Equivalence | Quantifier::Inequivalence => {
                same(self.boolean())
            }
            Quantifier::Concat => same(self.collection_type(Collection::List).0),
            Quantifier::Union => same(self.container_type(Classes::COLLECTION, Classes::EQ).0),
            Quantifier::Intersection => same(self.store.fresh(Classes::MEET.and(Classes::EQ))),
            Quantifier::Max | Quantifier::Min => same(self.store.fresh(Classes::ORD)),
        };
        let body = Box::new(self.check(&comprehension.body, body)?);
        Ok((Node::Comprehension(comprehension.quantifier, qualifiers, body), result))
    }
}

fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a Name>, span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, format!("unknown {kind} `{name}`"));
    match crate::notation::functional::nearest(name, known.map(|other| &**other)) {
        _ if matches!(name, "!=" | "<>" | "~=") => error.with_help("inequality is written `/=`"),
        Some(nearest) => error.with_help(format!("did you mean `{nearest}`?")),
        None => error,
    }
}
