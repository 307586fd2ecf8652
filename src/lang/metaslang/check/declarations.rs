//! The declarations of one spec. A name may be used before it is declared, so all are introduced first.

use super::{Checked, Checker};
use crate::lang::metaslang::spec::{Claim, Element, OpInfo, Place, Spec, TypeBody, TypeInfo};
use crate::lang::metaslang::syntax::{Declaration, DeclarationForm};
use crate::lang::metaslang::tree::{Form, Node, Type};
use crate::source::{Diagnostic, Source};
use crate::trusted::term::{Name, Set};
use std::borrow::Cow;
use std::sync::Arc;

/// For each declaration that is not an import, the types that it implies and then its own element.
pub(in crate::lang::metaslang) fn elaborate(
    imported: Spec,
    declarations: &[&Declaration],
    source: &Arc<Source>,
) -> Checked<Vec<Vec<Element>>> {
    let mut checker = Checker::new(Cow::Owned(imported));
    let place = |declaration: &Declaration| Place { source: source.clone(), span: declaration.span };
    checker.declarations =
        declarations.iter().map(|declaration| (declaration.names[0].clone(), place(declaration))).collect();
    let mut defined = Set::default();
    declarations
        .iter()
        .try_for_each(|declaration| checker.introduce_type(declaration, place(declaration), &mut defined))?;
    declarations.iter().try_for_each(|declaration| checker.define_type(declaration, false))?;
    if let Some(info) = checker.spec.circular_abbreviation() {
        let error = Diagnostic::error(
            defined_at(declarations, info),
            format!("the type `{}` is defined in terms of itself", info.names[0]),
        );
        return Err(error.with_help("only a sum type can be recursive"));
    }
    let (mut defined, mut introduces) = (Set::default(), Vec::new());
    for declaration in declarations {
        introduces.push(checker.introduce_op(declaration, place(declaration), &mut defined)?);
    }
    for (declaration, _) in declarations.iter().zip(&introduces).filter(|(_, is_new)| **is_new) {
        checker.define_type(declaration, true)?;
        checker.restrict_op(declaration)?;
    }
    let mut bodies = Vec::new();
    for (declaration, is_new) in declarations.iter().zip(&introduces) {
        let body = checker.body(declaration, *is_new);
        bodies.push(body.map_err(|error| checker.about_declaration(error, declaration))?);
        checker.settle_by_preference()?;
        if *is_new {
            checker.generalise(declaration, &bodies[..bodies.len() - 1], declarations);
        }
    }
    checker.settle_all()?;
    let mut elements = vec![Vec::new(); declarations.len()];
    for (user, name) in &checker.implied_types {
        elements[*user].push(Element::Type(checker.spec.types.by_name[name].clone()));
    }
    for ((declaration, body), its_elements) in declarations.iter().zip(bodies).zip(&mut elements) {
        its_elements.push(checker.element(declaration, body.as_ref(), place(declaration))?);
    }
    Ok(elements)
}

fn defined_at(declarations: &[&Declaration], info: &TypeInfo) -> crate::source::Span {
    let defining = declarations
        .iter()
        .find(|declaration| declaration.names.iter().any(|name| info.names.contains(name)));
    defining.or(declarations.first()).map(|declaration| declaration.span).unwrap_or_default()
}

fn again(kind: &str, declaration: &Declaration, earlier: &Place, state: &str) -> Diagnostic {
    Diagnostic::error(
        declaration.span,
        format!("the {kind} `{}` is already {state}, at {earlier}", declaration.names[0]),
    )
    .with_help("a name has at most one declaration and then one definition, those of imported specs included")
}

impl Checker<'_> {
    pub(super) fn install_type(&mut self, info: TypeInfo) {
        self.spec.to_mut().types.insert(&info.names.clone(), &Arc::new(info));
    }

    fn install_op(&mut self, info: OpInfo) {
        self.spec.to_mut().ops.insert(&info.names.clone(), &Arc::new(info));
    }

    fn introduce_type(
        &mut self,
        declaration: &Declaration,
        place: Place,
        defined: &mut Set<Name>,
    ) -> Checked<()> {
        let DeclarationForm::Type(body) = &declaration.form else { return Ok(()) };
        let mut names = declaration.names.clone();
        if let Some(earlier) = declaration.names.iter().find_map(|name| self.spec.type_info(name)) {
            let is_defined = earlier.body.is_some()
                || defined.contains(&earlier.names[0])
                || !self.spec.types.by_name.contains_key(&earlier.names[0]);
            if is_defined || body.is_none() {
                return Err(again(
                    "type",
                    declaration,
                    &earlier.place,
                    if is_defined { "defined" } else { "declared" },
                ));
            }
            if earlier.parameters.len() != declaration.parameters.len() {
                return Err(Diagnostic::error(
                    declaration.span,
                    format!("`{}` is declared with another number of type parameters", names[0]),
                ));
            }
            names = earlier.names.clone();
        }
        defined.extend(body.as_ref().map(|_| names[0].clone()));
        self.install_type(TypeInfo { names, parameters: declaration.parameters.clone(), body: None, place });
        Ok(())
    }

    /// First without predicates, which may use any op and so must wait for them all.
    fn define_type(&mut self, declaration: &Declaration, with_predicates: bool) -> Checked<()> {
        let DeclarationForm::Type(Some(written)) = &declaration.form else { return Ok(()) };
        self.enter(&declaration.parameters);
        let body = match written {
            TypeBody::Abbreviation(ty) => TypeBody::Abbreviation(self.convert(ty, with_predicates)?),
            TypeBody::Sum(summands) => {
                let summand = |(name, ty): &(Name, Option<Type>)| {
                    Ok((name.clone(), ty.as_ref().map(|ty| self.convert(ty, with_predicates)).transpose()?))
                };
                TypeBody::Sum(summands.iter().map(summand).collect::<Checked<_>>()?)
            }
            TypeBody::Quotient(base, relation) => {
                let base = self.convert(base, with_predicates)?;
                let on_pairs = |error: Diagnostic| {
                    error.with_help("the relation of a quotient of `T` has the type `T * T -> Boolean`")
                };
                let wanted = Type::predicate(Type::product(vec![base.clone(), base.clone()]));
                TypeBody::Quotient(
                    base,
                    if with_predicates {
                        self.check(relation, &wanted).map_err(on_pairs)?
                    } else {
                        relation.clone()
                    },
                )
            }
        };
        self.settle_by_preference()?;
        // Predicates are finished early where they can be, so that instances of them are whole.
        let body =
            if with_predicates { self.finished_body(&body, declaration).unwrap_or(body) } else { body };
        self.install_type(TypeInfo {
            body: Some(body),
            ..(*self.spec.types.by_name[&declaration.names[0]]).clone()
        });
        Ok(())
    }

    fn finished_body(&self, body: &TypeBody, declaration: &Declaration) -> Checked<TypeBody> {
        let finished = |ty: &Type| self.finished_type(ty, declaration.span, 0);
        Ok(match body {
            TypeBody::Abbreviation(ty) => TypeBody::Abbreviation(finished(ty)?),
            TypeBody::Sum(all) => TypeBody::Sum(
                all.iter()
                    .map(|(name, ty)| Ok((name.clone(), ty.as_ref().map(finished).transpose()?)))
                    .collect::<Checked<_>>()?,
            ),
            TypeBody::Quotient(base, relation) => {
                TypeBody::Quotient(finished(base)?, self.finished(relation)?)
            }
        })
    }

    /// Whether the declaration gives its name a type, rather than a definition for an earlier one.
    fn introduce_op(
        &mut self,
        declaration: &Declaration,
        place: Place,
        defined: &mut Set<Name>,
    ) -> Checked<bool> {
        let (fixity, written, has_body) = match &declaration.form {
            DeclarationForm::Op(fixity, ty, body) => (*fixity, ty, body.is_some()),
            DeclarationForm::Def(ty, _) => (None, ty, true),
            _ => return Ok(true),
        };
        let is_inferred = matches!(declaration.form, DeclarationForm::Def(..));
        if let Some(earlier) = declaration.names.iter().find_map(|name| self.spec.op_info(name)) {
            let is_defined = earlier.body.is_some()
                || !defined.insert(earlier.names[0].clone())
                || !self.spec.ops.by_name.contains_key(&earlier.names[0]);
            return if is_defined || !is_inferred {
                Err(again("op", declaration, &earlier.place, if is_defined { "defined" } else { "declared" }))
            } else {
                Ok(false)
            };
        }
        if has_body {
            defined.insert(declaration.names[0].clone());
        }
        self.enter(&declaration.parameters);
        let ty = self.convert(written, false)?;
        self.install_op(OpInfo {
            names: declaration.names.clone(),
            fixity,
            parameters: declaration.parameters.clone(),
            ty,
            is_inferred,
            body: None,
            place,
        });
        Ok(true)
    }

    fn declared_op(&self, declaration: &Declaration) -> OpInfo {
        let info = declaration.names.iter().find_map(|name| self.spec.ops.by_name.get(name));
        (**info.expect("every op of the spec has been introduced")).clone()
    }

    /// Gives an op's type its predicates.
    fn restrict_op(&mut self, declaration: &Declaration) -> Checked<()> {
        let (DeclarationForm::Op(_, written, _) | DeclarationForm::Def(written, _)) = &declaration.form
        else {
            return Ok(());
        };
        self.enter(&declaration.parameters);
        let (info, ty) = (self.declared_op(declaration), self.convert(written, true)?);
        self.expect(&ty, &info.ty, declaration.span)?;
        self.settle_by_preference()?;
        let ty = match self.finished_type(&ty, declaration.span, 0) {
            Ok(finished) if self.constraints.is_empty() => finished,
            _ => ty,
        };
        self.install_op(OpInfo { ty, ..info });
        Ok(())
    }

    fn body(&mut self, declaration: &Declaration, is_new: bool) -> Checked<Option<Node>> {
        self.enter(&declaration.parameters);
        let (written, body) = match &declaration.form {
            DeclarationForm::Claim(_, claim) => return self.condition(claim, "a claim").map(Some),
            DeclarationForm::Op(_, written, Some(body)) | DeclarationForm::Def(written, body) => {
                (written, body)
            }
            _ => return Ok(None),
        };
        let info = self.declared_op(declaration);
        if !is_new {
            // The definition's own type variables stand for the declaration's, whichever they turn out to be.
            self.enter(&info.parameters);
            for name in &declaration.parameters {
                let meta = self.fresh();
                self.type_variables.push((name.clone(), meta));
            }
            let annotated = self.convert(written, false)?;
            self.expect(&info.ty, &annotated, declaration.span)?;
        }
        let body = self.check(body, &info.ty)?;
        if is_new && info.is_inferred {
            self.settle_by_preference()?;
            self.install_op(OpInfo { ty: self.modest(written, &info.ty), ..info });
        }
        Ok(Some(body))
    }

    /// A function with no declaration is polymorphic in what neither it nor an earlier use pins down.
    fn generalise(&mut self, declaration: &Declaration, earlier: &[Option<Node>], all: &[&Declaration]) {
        if !matches!(
            &declaration.form,
            DeclarationForm::Def(Type::Arrow(_), _)
                | DeclarationForm::Def(_, Node { form: Form::Lambda, .. })
        ) {
            return;
        }
        let mut info = self.declared_op(declaration);
        let mut open = self.open_metas(&info.ty).unwrap_or_default();
        let is_used = |body: &Node| body.any(&mut |part| part.form == Form::Op(info.names[0].clone()));
        if open.is_empty() || !self.constraints.is_empty() || earlier.iter().flatten().any(is_used) {
            return;
        }
        for other in all.iter().filter(|other| {
            matches!(other.form, DeclarationForm::Def(..)) && other.names != declaration.names
        }) {
            let shared = self.open_metas(&self.declared_op(other).ty).unwrap_or_default();
            open.retain(|meta| !shared.contains(meta));
        }
        let letters = ('a'..='z').map(String::from).chain((1..).map(|n| format!("a{n}"))).map(Name::from);
        for (meta, name) in
            open.into_iter().zip(letters.filter(|name| !declaration.parameters.contains(name)))
        {
            self.metas[meta] = Some(Type::Variable(name.clone()));
            info.parameters.push(name);
        }
        info.ty = self.finished_type(&info.ty, declaration.span, 0).unwrap_or(info.ty);
        self.install_op(info);
    }

    fn element(&self, declaration: &Declaration, body: Option<&Node>, place: Place) -> Checked<Element> {
        let body = body.map(|body| self.finished(body)).transpose()?;
        Ok(match (&declaration.form, body) {
            (DeclarationForm::Type(written), _) => {
                let info = &self.spec.types.by_name[&declaration.names[0]];
                let body = match &info.body {
                    Some(body) if written.is_some() => Some(self.finished_body(body, declaration)?),
                    _ => None,
                };
                Element::Type(Arc::new(TypeInfo { body, place, ..(**info).clone() }))
            }
            (DeclarationForm::Claim(kind, _), Some(body)) => {
                let (name, parameters) = (declaration.names[0].clone(), declaration.parameters.clone());
                Element::Claim(Arc::new(Claim {
                    kind: *kind,
                    name,
                    parameters,
                    body,
                    sufficient: Vec::new(),
                    necessary: None,
                    place,
                }))
            }
            (_, body) => {
                let info = self.declared_op(declaration);
                Element::Op(Arc::new(OpInfo {
                    ty: self.finished_type(&info.ty, declaration.span, 0)?,
                    body,
                    place,
                    ..info
                }))
            }
        })
    }
}
