//! Bindings, their equations and their patterns.

use super::declarations::{declared_twice, wrong_count};
use super::typed::{Binding, BindingId, Clause, Groups, Node, Origin, Pattern, Typed};
use super::{Checked, Checker, Classes, Meaning, Type, dependencies, tuple_name};
use crate::lang::calc::syntax::ast::{self, Block, PatternKind};
use crate::notation::functional::Imports;
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Map, Name, Set, Sort};
use std::sync::Arc;

impl Checker {
    fn bind(&mut self, name: &Name, origin: Origin, ty: Type, generic: Vec<Type>, span: Span) -> BindingId {
        let id = self.bindings.len();
        self.bindings.push(Binding { name: name.clone(), origin, ty, generic, value: None, span });
        match origin {
            Origin::Local | Origin::Pattern => self.locals.push((name.clone(), id)),
            Origin::File | Origin::Prelude | Origin::Import => {
                drop(self.globals.insert(name.clone(), Meaning::Binding(id)))
            }
        }
        if origin == Origin::Prelude {
            self.standard.insert(name.clone(), id);
        }
        id
    }

    /// The error names a type that is there already.
    pub fn import(&mut self, imports: Imports) -> Result<(), Name> {
        if let Some(data) =
            self.data.iter().find(|data| imports.definitions.datatypes.contains_key(&data.name))
        {
            return Err(data.name.clone());
        }
        for (name, term) in &imports.names {
            let ty = self.imported_type(term.sort());
            self.bind(name, Origin::Import, ty, Vec::new(), Span::default());
        }
        self.imports = Arc::new(imports);
        Ok(())
    }

    fn imported_type(&mut self, sort: &Sort) -> Type {
        match sort {
            Sort::Function(from, to) => {
                let (from, to) = (self.imported_type(from), self.imported_type(to));
                self.store.function(&[from], to)
            }
            Sort::Bool => self.boolean(),
            _ => self.store.named("Integer", &[]),
        }
    }

    /// Brings a block's names into scope and checks their equations.
    pub(super) fn block(&mut self, block: &Block, origin: Origin) -> Checked<Groups> {
        let mut defined = Set::default();
        if let Some(twice) = block.bindings.iter().find(|binding| !defined.insert(&binding.name)) {
            return Err(declared_twice(&twice.name, twice.span)
                .with_help("keep the equations of a function together"));
        }
        let mut signed = Map::default();
        for signature in &block.signatures {
            if origin == Origin::Local && !defined.contains(&signature.name) {
                let message = format!("`{}` has a signature but no equation", signature.name);
                return Err(Diagnostic::error(signature.span, message));
            }
            let (ty, generic) = self.signature_type(signature)?;
            let id = self.bind(&signature.name, origin, ty, generic, signature.span);
            if signed.insert(&signature.name, id).is_some() {
                return Err(declared_twice(&signature.name, signature.span));
            }
        }
        self.store.level += 1;
        let mut ids = Vec::new();
        for binding in &block.bindings {
            ids.push(signed.get(&binding.name).copied().unwrap_or_else(|| {
                let ty = self.store.fresh(Classes::NONE);
                self.bind(&binding.name, origin, ty, Vec::new(), binding.span)
            }));
        }
        self.store.level -= 1;

        let groups = dependencies::groups(block, origin == Origin::Prelude);
        for group in &groups {
            let members = group.iter().map(|&place| (ids[place], &block.bindings[place]));
            let (declared, inferred): (Vec<_>, Vec<_>) =
                members.partition(|(_, binding)| signed.contains_key(&binding.name));
            self.check_together(&inferred)?;
            for (id, binding) in inferred {
                let ty = self.bindings[id].ty;
                let generic = self.store.generalisable(ty);
                self.bindings[id].generic = generic.map_err(|why| self.explain(why, ty, ty, binding.span))?;
            }
            self.check_together(&declared)?;
        }
        Ok(groups.into_iter().map(|group| group.into_iter().map(|place| ids[place]).collect()).collect())
    }

    fn check_together(&mut self, members: &[(BindingId, &ast::Binding)]) -> Checked<()> {
        let open = self.open_selections.len();
        self.store.level += 1;
        for (id, binding) in members {
            let ty = self.bindings[*id].ty;
            let clauses = self.clauses(&binding.clauses, ty)?;
            let shown = binding.name.split(' ').next().unwrap_or_default();
            let node = Node::Equations(clauses, format!("no equation of `{shown}` applies"));
            self.bindings[*id].value = Some(Arc::new(Typed { node, ty, span: binding.span }));
        }
        self.store.level -= 1;
        self.close_selections(open)
    }

    /// Checks equations against the type of the function that they define.
    pub(super) fn clauses(&mut self, clauses: &[ast::Clause], ty: Type) -> Checked<Vec<Clause>> {
        let parameters: Vec<Type> =
            clauses[0].patterns.iter().map(|_| self.store.fresh(Classes::NONE)).collect();
        let result = self.store.fresh(Classes::NONE);
        let shape = self.store.function(&parameters, result);
        self.expect(ty, shape, clauses[0].span)?;
        clauses.iter().map(|clause| self.clause(clause, &parameters, result)).collect()
    }

    fn clause(&mut self, clause: &ast::Clause, parameters: &[Type], result: Type) -> Checked<Clause> {
        let outer = self.locals.len();
        let patterns = self.patterns(&clause.patterns, parameters)?;
        let locals = self.block(&clause.locals, Origin::Local)?;
        let mut results = Vec::new();
        for (guard, value) in &clause.results {
            let guard = guard.as_ref().map(|guard| self.condition(guard)).transpose()?;
            results.push((guard, self.check(value, result)?));
        }
        self.locals.truncate(outer);
        Ok(Clause { patterns, locals, results })
    }

    /// Checks patterns that share one scope, and brings their variables into it.
    pub(super) fn patterns(&mut self, patterns: &[ast::Pattern], types: &[Type]) -> Checked<Vec<Pattern>> {
        let (mut variables, mut seen) = (Vec::new(), Set::default());
        patterns.iter().for_each(|pattern| pattern.variables(&mut variables));
        if let Some((name, span)) = variables.iter().find(|(name, _)| !seen.insert(name)) {
            return Err(Diagnostic::error(*span, format!("`{name}` is bound twice in one pattern")));
        }
        self.each_pattern(patterns, types)
    }

    fn each_pattern(&mut self, patterns: &[ast::Pattern], types: &[Type]) -> Checked<Vec<Pattern>> {
        patterns.iter().zip(types).map(|(pattern, ty)| self.pattern(pattern, *ty)).collect()
    }

    fn pattern(&mut self, pattern: &ast::Pattern, ty: Type) -> Checked<Pattern> {
        let span = pattern.span;
        Ok(match &pattern.kind {
            PatternKind::Wildcard => Pattern::Wildcard,
            PatternKind::Variable(name) => Pattern::As(
                self.bind(name, Origin::Pattern, ty, Vec::new(), span),
                Box::new(Pattern::Wildcard),
            ),
            PatternKind::As(name, inner) => {
                let id = self.bind(name, Origin::Pattern, ty, Vec::new(), span);
                Pattern::As(id, Box::new(self.pattern(inner, ty)?))
            }
            PatternKind::Literal(literal) => {
                let found = self.literal_type(literal);
                self.expect(ty, found, span)?;
                Pattern::Literal(literal.clone())
            }
            PatternKind::Constructor(name, parts) => {
                let id = self.constructor(name, span)?;
                let (whole, fields) = self.variant_types(id);
                if fields.len() != parts.len() {
                    return Err(Diagnostic::error(span, wrong_count(name, fields.len(), parts.len())));
                }
                self.expect(ty, whole, span)?;
                Pattern::Constructor(id, self.each_pattern(parts, &fields)?)
            }
            PatternKind::Record(name, fields) => {
                let given = self.by_label(self.constructor(name, span)?, fields, span)?;
                let any = ast::Pattern { kind: PatternKind::Wildcard, span };
                let parts = given.into_iter().map(|(_, part)| part.unwrap_or(&any).clone()).collect();
                self.pattern(&ast::Pattern { kind: PatternKind::Constructor(name.clone(), parts), span }, ty)?
            }
            PatternKind::Tuple(parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.store.fresh(Classes::NONE)).collect();
                let whole = self.store.named(tuple_name(parts.len()), &types);
                self.expect(ty, whole, span)?;
                Pattern::Tuple(self.each_pattern(parts, &types)?)
            }
            PatternKind::List(parts, rest) => {
                let element = self.store.fresh(Classes::NONE);
                let list = self.store.named("[]", &[element]);
                self.expect(ty, list, span)?;
                let parts = self.each_pattern(parts, &vec![element; parts.len()])?;
                let rest = rest.as_ref().map(|rest| self.pattern(rest, list)).transpose()?;
                Pattern::List(parts, rest.map(Box::new))
            }
        })
    }
}
