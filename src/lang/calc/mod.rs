//! Calculational: quantifiers and comprehensions over lists, sets and bags, in a small lazy language.

mod data;
mod dialect;
mod frontend;
mod loading;
mod lower;
mod mentions;
mod misreadings;
mod print;
mod syntax;
mod types;

pub(crate) use frontend::Calculational;
pub(crate) use mentions::mentions;
pub(crate) use print::Printer;

use crate::backend::table::Table;
use crate::notation::functional::{Imports, Purpose, hide_nothing, stem};
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::eval::Assignment;
use crate::trusted::term::{Definitions, Map, Name, Term};
use lower::Lowering;
use std::sync::{Arc, OnceLock};
use types::typed::Origin;
use types::{Checker, HIDDEN};

/// Texts laid end to end, so that one number places a byte in any of them. The library comes first.
#[derive(Clone, Default)]
struct Sources {
    texts: Vec<(usize, Arc<Source>)>,
    line_ends: Arc<Vec<usize>>,
}

impl Sources {
    /// Adds a text and tells where it starts.
    fn add(&mut self, source: Source) -> usize {
        let start = self.texts.last().map_or(0, |(start, last)| start + last.text.len() + 1);
        if source.text.contains('\n') {
            Arc::make_mut(&mut self.line_ends)
                .extend(source.text.match_indices('\n').map(|(at, _)| start + at));
        }
        self.texts.push((start, Arc::new(source)));
        start
    }

    fn find(&self, span: Span) -> (usize, &Source) {
        let (start, source) =
            self.texts.iter().rfind(|(start, _)| *start <= span.start).unwrap_or(&self.texts[0]);
        (*start, source)
    }

    fn render(&self, mut error: Diagnostic) -> String {
        let (start, source) = self.find(error.span);
        error.span = Span::new(error.span.start - start, error.span.end - start);
        error.render(source)
    }

    /// The end of a fault's message, which says where in a file it arose.
    fn place(&self, span: Span) -> String {
        match self.find(span) {
            (start, source) if start > 0 && source.name != "expression" => {
                let [first, line] =
                    [start, span.start].map(|at| self.line_ends.partition_point(|end| *end < at));
                format!(" ({}:{})", source.name, source.first_line + line - first)
            }
            _ => String::new(),
        }
    }
}

/// The library, a file's declarations, and the tables that stand for some of its names.
#[derive(Clone)]
pub(crate) struct Program {
    checker: Checker,
    sources: Sources,
    pub tables: Arc<Assignment>,
    pub warnings: Vec<String>,
}

/// Terms, with the definitions that they name.
pub(crate) struct Lowered {
    pub terms: Vec<Term>,
    pub definitions: Definitions,
    pub warnings: Vec<String>,
}

pub(crate) fn is_expression(text: &str) -> bool {
    syntax::parse_expression(text, 0).is_ok()
}

pub(crate) fn is_declarations(text: &str) -> bool {
    syntax::parse_module(text, 0).is_ok()
}

impl Program {
    pub fn library() -> &'static Program {
        static LIBRARY: OnceLock<Program> = OnceLock::new();
        LIBRARY.get_or_init(|| {
            let (text, mut sources) = (include_str!("prelude.calc"), Sources::default());
            sources.add(Source::new("the library", text));
            let check =
                || syntax::parse_module(text, 0).and_then(|(module, _)| Checker::with_prelude(&module));
            let checker = crate::trusted::term::limits::uncapped(check)
                .unwrap_or_else(|error| panic!("{}", sources.render(error)));
            Program { checker, sources, tables: Arc::default(), warnings: Vec::new() }
        })
    }

    /// A table takes the place of the file's own equation for its name. Errors are whole messages.
    /// The imports hide the library's names, and the file's names hide them.
    pub fn new(
        imports: Imports,
        file: Option<&Source>,
        tables: &[(String, Table)],
    ) -> Result<Program, String> {
        let mut program = Program::library().clone();
        program.checker.import(imports).map_err(|name| {
            format!("error: Calculational has a type `{name}` of its own; rename the one that --defs gives")
        })?;
        let module = file.map(|file| program.parse(file)).transpose()?.unwrap_or_default();
        for (name, table) in tables {
            if !syntax::is_name(name) {
                return Err(format!(
                    "error: `{name}` cannot name a table; a name starts with a small letter"
                ));
            }
            let declared = module.block.signatures.iter().map(|signature| &signature.name);
            if !declared
                .chain(module.block.bindings.iter().map(|binding| &binding.name))
                .any(|known| **known == **name)
            {
                let module = program.parse(&Source::new(&table.file, data::declarations(name, table)?))?;
                program.checker.add_module(&module).map_err(|error| program.sources.render(error))?;
            }
        }
        program.checker.add_module(&module).map_err(|error| program.sources.render(error))?;
        let mut values = Assignment::default();
        for (name, table) in tables {
            let id = program
                .checker
                .global(name)
                .ok_or_else(|| format!("error: `{name}` is a field, so it cannot name a table"))?;
            program.checker.bindings[id].value = None;
            let mut lowering = Lowering::new(&program.checker, &program.sources, Purpose::Running);
            let variable = lowering.binding(id).map_err(|error| program.sources.render(error))?;
            let converter =
                data::Converter { table, definitions: &lowering.definitions, printer: program.printer() };
            values.insert(name.as_str().into(), converter.rows(variable.sort())?);
        }
        program.tables = Arc::new(values);
        Ok(program)
    }

    fn parse(&mut self, source: &Source) -> Result<syntax::ast::Module, String> {
        let start = self.sources.add(source.clone());
        let (module, warnings) =
            syntax::parse_module(&source.text, start).map_err(|error| self.sources.render(error))?;
        self.warnings.extend(warnings.into_iter().map(|warning| self.sources.render(warning)));
        Ok(module)
    }

    /// Whether a definition of this name is the library's.
    pub fn is_library_name(&self, name: &str) -> bool {
        let is_visible = |name: &str| *self.checker.library_name(name) == *name;
        name.starts_with(HIDDEN) || self.checker.standard.contains_key(stem(name)) && is_visible(stem(name))
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer { checker: &self.checker }
    }

    /// Lowers texts that share their free names. All are Boolean, except the first if it is no claim.
    pub fn expressions(
        &self,
        texts: &[&Source],
        is_claim: bool,
        purpose: Purpose,
    ) -> Result<Lowered, String> {
        let (mut checker, mut sources, mut checked) =
            (self.checker.clone(), self.sources.clone(), Vec::new());
        let mut warnings = Vec::new();
        for (place, source) in texts.iter().enumerate() {
            let (start, known) = (sources.add((*source).clone()), checker.bindings.len());
            let typed = syntax::parse_expression(&source.text, start).and_then(|(expression, remarks)| {
                warnings.extend(remarks);
                match purpose {
                    Purpose::Running => checker.closed_expression(&expression),
                    Purpose::Reasoning => checker.open_expression(&expression, is_claim || place > 0),
                }
            });
            let admit = |span: Span| {
                let written =
                    span.start.checked_sub(start).and_then(|from| source.text.get(from..span.end - start));
                checker.imports.admit(written.unwrap_or_default().trim_matches(['(', ')', '`', ' ']), span)
            };
            let admitted = match typed {
                Ok(typed) => {
                    let parts = misreadings::parts(&checker, &typed, known);
                    warnings.extend(misreadings::likely_slips(&checker, &parts));
                    let admitted = misreadings::outer_names(&checker, &parts).into_iter().try_for_each(admit);
                    admitted.and_then(|()| misreadings::check_set_builders(&parts)).map(|()| typed)
                }
                Err(error) if error.message.starts_with("unknown") => admit(error.span).and(Err(error)),
                Err(error) => Err(error),
            };
            checked.push(admitted.map_err(|error| sources.render(error))?);
        }
        let mut lowering = Lowering::new(&checker, &sources, purpose);
        let terms: Result<Vec<Term>, _> = checked.iter().map(|typed| lowering.expression(typed)).collect();
        let terms = terms.map_err(|error| sources.render(error))?;
        let warnings = warnings.into_iter().map(|warning| sources.render(warning)).collect();
        if purpose == Purpose::Reasoning {
            let imports = &checker.imports;
            // The library casts only what it knows to be finite, as in `maximum`.
            let may_widen = |name: &Name| {
                !self.is_library_name(name) && !imports.definitions.functions.contains_key(name)
            };
            let terms = [terms, imports.assumptions.clone()].concat();
            return Ok(Lowered { warnings, ..for_reasoning(terms, lowering.definitions, may_widen) });
        }
        match lowering
            .declared
            .iter()
            .find(|(variable, _)| variable.as_var().is_some_and(|name| !self.tables.contains_key(name)))
        {
            Some((variable, span)) => {
                let error = Diagnostic::error(*span, format!("`{variable}` has a signature but no equation"));
                Err(sources.render(error.with_help("define it, or give a table for it with --data")))
            }
            None => Ok(Lowered { terms, definitions: lowering.definitions, warnings }),
        }
    }

    /// The file's names, each at its default type, and what stands for them.
    pub fn file(&self) -> Result<(Vec<Name>, Lowered), String> {
        let mut lowering = Lowering::new(&self.checker, &self.sources, Purpose::Reasoning);
        let mut named = Map::default();
        for (id, binding) in
            self.checker.bindings.iter().enumerate().filter(|(_, binding)| binding.origin == Origin::File)
        {
            named.insert(
                binding.name.clone(),
                lowering.binding(id).map_err(|error| self.sources.render(error))?,
            );
        }
        let (names, terms) = named.into_iter().unzip();
        Ok((names, for_reasoning(terms, lowering.definitions, |_| false)))
    }
}

fn for_reasoning(
    mut terms: Vec<Term>,
    mut definitions: Definitions,
    may_widen: impl Fn(&Name) -> bool,
) -> Lowered {
    lower::widen(&mut terms, &mut definitions, may_widen);
    hide_nothing(&mut terms, &mut definitions);
    Lowered { terms, definitions, warnings: Vec::new() }
}

#[cfg(test)]
mod tests;
