//! Data types, synonyms and signatures.

use super::typed::{Data, Variant, VariantId};
use super::{Checked, Checker, Classes, Meaning, OpenSelection, Type, TypeMeaning, tuple_name};
use crate::lang::calc::syntax::ast::{self, Signature, TypeBody, TypeDeclaration, TypeExpr};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Name, Set};

/// How many synonyms one type may expand, which also ends a synonym that names itself.
const MAX_EXPANSIONS: usize = 500;

pub(super) fn declared_twice(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("`{name}` is declared twice"))
}

impl Checker {
    pub(super) fn declare_types(&mut self, declarations: &[TypeDeclaration]) -> Checked<()> {
        let first = self.data.len();
        let (mut type_names, mut constructor_names) = (Set::default(), Set::default());
        for declaration in declarations {
            if !type_names.insert(&declaration.name) {
                return Err(declared_twice(&declaration.name, declaration.span));
            }
            let meaning = match &declaration.body {
                TypeBody::Synonym(ty) => TypeMeaning::Synonym(declaration.parameters.clone(), ty.clone()),
                TypeBody::Data(_) => self.reserve_data(declaration)?,
            };
            self.type_names.insert(declaration.name.clone(), meaning);
        }
        let mut data = first;
        for declaration in declarations {
            match &declaration.body {
                TypeBody::Synonym(ty) => {
                    let parameter = |name: &Name| (name.clone(), self.store.fresh(Classes::NONE));
                    let variables: Vec<_> = declaration.parameters.iter().map(parameter).collect();
                    self.convert(ty, &variables, true, &mut 0)?;
                }
                TypeBody::Data(variants) => {
                    if let Some(twice) =
                        variants.iter().find(|variant| !constructor_names.insert(&variant.name))
                    {
                        return Err(declared_twice(&twice.name, twice.span));
                    }
                    self.declare_variants(data, &declaration.parameters, variants)?;
                    data += 1;
                }
            }
        }
        Ok(())
    }

    fn reserve_data(&mut self, declaration: &TypeDeclaration) -> Checked<TypeMeaning> {
        let mut name = declaration.name.to_string();
        let is_basic =
            matches!(&*name, "Bool" | "Integer" | "Char" | "Double" | "Rational" | "Set" | "MultiSet");
        if is_basic && self.type_names.contains_key(&*name) {
            return Err(Diagnostic::error(declaration.span, format!("the type `{name}` is built in")));
        }
        while name == "Vector" || self.data.iter().any(|data| *data.name == name) {
            name.push('\'');
        }
        let name = Name::from(name);
        let parameters = declaration.parameters.iter().map(|_| self.store.fresh(Classes::NONE)).collect();
        self.data.push(Data { name: name.clone(), parameters, variants: Vec::new() });
        Ok(TypeMeaning::Type(name, declaration.parameters.len()))
    }

    fn declare_variants(
        &mut self,
        data: usize,
        parameters: &[Name],
        variants: &[ast::Variant],
    ) -> Checked<()> {
        let variables: Vec<_> = parameters.iter().cloned().zip(self.data[data].parameters.clone()).collect();
        for (index, variant) in variants.iter().enumerate() {
            let mut declared = Variant { name: variant.name.clone(), fields: Vec::new(), labels: Vec::new() };
            for (label, ty) in &variant.fields {
                let field = self.convert(ty, &variables, false, &mut 0)?;
                declared.fields.push(field);
                let Some(label) = label else { continue };
                if declared.labels.contains(label) {
                    return Err(declared_twice(label, ty.span));
                }
                if let Some(earlier) = self.field_type(data, label) {
                    self.same_field_type(data, earlier, field, ty.span)?;
                }
                declared.labels.push(label.clone());
                match self.globals.get_mut(label) {
                    Some(Meaning::Field(owners)) if owners.contains(&data) => {}
                    Some(Meaning::Field(owners)) => owners.push(data),
                    _ => drop(self.globals.insert(label.clone(), Meaning::Field(vec![data]))),
                }
            }
            self.data[data].variants.push(declared);
            self.constructors.insert(variant.name.clone(), VariantId { data, index });
        }
        if variants.iter().all(|variant| variant.fields.is_empty()) {
            self.store.enumerations.insert(self.data[data].name.clone());
        }
        Ok(())
    }

    fn same_field_type(&mut self, data: usize, earlier: Type, later: Type, span: Span) -> Checked<()> {
        let mut names = self.data[data].parameters.clone();
        if self.store.show(earlier, &mut names) == self.store.show(later, &mut names) {
            return Ok(());
        }
        Err(Diagnostic::error(span, "this field has another type in an earlier constructor"))
    }

    fn field_type(&self, data: usize, label: &str) -> Option<Type> {
        let find =
            |variant: &Variant| Some(variant.fields[variant.labels.iter().position(|l| &**l == label)?]);
        self.data[data].variants.iter().find_map(find)
    }

    /// A fresh instance of a data type, and these types of its declaration to go with it.
    fn instance(&mut self, data: usize, parts: &[Type]) -> (Type, Vec<Type>) {
        let parameters = self.data[data].parameters.clone();
        let fresh: Vec<Type> = parameters.iter().map(|_| self.store.fresh(Classes::NONE)).collect();
        let replacements: Vec<_> = parameters.into_iter().zip(fresh.clone()).collect();
        let whole = self.store.named(self.data[data].name.clone(), &fresh);
        (whole, parts.iter().map(|part| self.store.substitute(&replacements, *part)).collect())
    }

    /// The type that a constructor builds, and the types of its fields.
    pub(super) fn variant_types(&mut self, id: VariantId) -> (Type, Vec<Type>) {
        let fields = self.data[id.data].variants[id.index].fields.clone();
        self.instance(id.data, &fields)
    }

    pub(super) fn selector_type(&mut self, field: &Name, owners: Vec<usize>, span: Span) -> Type {
        if let [data] = owners[..] {
            let (record, parts) = self.instance(data, self.field_type(data, field).as_slice());
            return self.store.function(&[record], parts[0]);
        }
        let (record, part) = (self.store.fresh(Classes::NONE), self.store.fresh(Classes::NONE));
        let ty = self.store.function(&[record], part);
        self.open_selections.push(OpenSelection { field: field.clone(), owners, ty, span });
        ty
    }

    /// Settles the shared fields whose record is known by now.
    pub(super) fn settle_selections(&mut self, from: usize) -> Checked<()> {
        for selection in self.open_selections.split_off(from.min(self.open_selections.len())) {
            let record =
                self.store.as_function(selection.ty).and_then(|(from, _)| self.store.head_name(from));
            let Some(record) = record else {
                self.open_selections.push(selection);
                continue;
            };
            let Some(data) = selection.owners.iter().find(|data| self.data[**data].name == *record) else {
                let message = format!("`{record}` has no field `{}`", selection.field);
                return Err(Diagnostic::error(selection.span, message));
            };
            let found = self.selector_type(&selection.field, vec![*data], selection.span);
            self.expect(selection.ty, found, selection.span)?;
        }
        Ok(())
    }

    pub(super) fn close_selections(&mut self, from: usize) -> Checked<()> {
        loop {
            let before = self.open_selections.len();
            self.settle_selections(from)?;
            match self.open_selections.get(from) {
                None => return Ok(()),
                Some(open) if self.open_selections.len() == before => {
                    let message = format!("several records have a field `{}`", open.field);
                    return Err(
                        Diagnostic::error(open.span, message).with_help("add a signature that says which")
                    );
                }
                Some(_) => {}
            }
        }
    }

    /// The type of a signature, and its variables.
    pub(super) fn signature_type(&mut self, signature: &Signature) -> Checked<(Type, Vec<Type>)> {
        let mut names = Set::default();
        signature.context.iter().for_each(|(_, ty)| type_variables(ty, &mut names));
        type_variables(&signature.ty, &mut names);
        let mut variables = Vec::new();
        for name in names {
            let mut classes = Classes::NONE;
            for (class, ty) in signature.context.iter().filter(|(_, ty)| ty.head == name) {
                let unknown = || Diagnostic::error(ty.span, format!("unknown class `{class}`"));
                let named = Classes::named(class).ok_or_else(unknown)?;
                if ty.arguments.is_empty() {
                    classes = classes.and(named);
                }
            }
            variables.push((name.clone(), self.store.rigid(name, classes)));
        }
        let ty = self.convert(&signature.ty, &variables, false, &mut 0)?;
        Ok((ty, variables.into_iter().map(|(_, variable)| variable).collect()))
    }

    /// The type after `::` in an expression, where a variable stands for whatever fits.
    pub(super) fn annotation_type(&mut self, ty: &TypeExpr) -> Checked<Type> {
        let mut names = Set::default();
        type_variables(ty, &mut names);
        let variables: Vec<_> =
            names.into_iter().map(|name| (name, self.store.fresh(Classes::NONE))).collect();
        self.convert(ty, &variables, false, &mut 0)
    }

    /// A type may be `partial`, as `Set` is in `Universe Set Char`, only as another type's argument.
    fn convert(
        &mut self,
        ty: &TypeExpr,
        variables: &[(Name, Type)],
        partial: bool,
        expansions: &mut usize,
    ) -> Checked<Type> {
        let error = |message: String| Err(Diagnostic::error(ty.span, message));
        let name = &*ty.head;
        let takes_partial = !matches!(name, "->" | "[]" | "()" | "Set" | "MultiSet" | "Array" | "Maybe");
        let mut arguments = Vec::new();
        for argument in &ty.arguments {
            arguments.push(self.convert(argument, variables, takes_partial, expansions)?);
        }
        if let Some((_, variable)) = variables.iter().find(|(known, _)| **known == *name) {
            return Ok(self.store.apply(*variable, &arguments));
        }
        let meaning = match name {
            "->" => TypeMeaning::Type(ty.head.clone(), 2),
            "[]" => TypeMeaning::Type(ty.head.clone(), 1),
            "()" if arguments.len() != 1 => TypeMeaning::Type(tuple_name(arguments.len()), arguments.len()),
            _ => match self.type_names.get(name.rsplit('.').next().unwrap_or(name)) {
                Some(meaning) => meaning.clone(),
                None => return error(format!("unknown type `{name}`")),
            },
        };
        let given = arguments.len();
        match meaning {
            TypeMeaning::Type(unique, arity) if given == arity || (partial && given < arity) => {
                Ok(self.store.named(unique, &arguments))
            }
            TypeMeaning::Synonym(parameters, body) if given == parameters.len() => {
                *expansions += 1;
                if *expansions > MAX_EXPANSIONS {
                    return error(format!("the synonym `{name}` expands without end"));
                }
                self.convert(
                    &body,
                    &parameters.into_iter().zip(arguments).collect::<Vec<_>>(),
                    partial,
                    expansions,
                )
            }
            TypeMeaning::Type(_, arity) => error(wrong_count(name, arity, given)),
            TypeMeaning::Synonym(parameters, _) => error(wrong_count(name, parameters.len(), given)),
        }
    }
}

pub(super) fn wrong_count(name: &str, wanted: usize, given: usize) -> String {
    format!("`{name}` takes {wanted} argument{}, not {given}", if wanted == 1 { "" } else { "s" })
}

fn type_variables(ty: &TypeExpr, found: &mut Set<Name>) {
    if ty.head.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase()) {
        found.insert(ty.head.clone());
    }
    ty.arguments.iter().for_each(|argument| type_variables(argument, found));
}
