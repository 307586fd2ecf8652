//! Calculational: quantifiers and comprehensions over lists, sets and bags, in a small lazy language.

mod data;
mod lower;
mod mentions;
mod print;
mod syntax;
mod types;

pub(crate) use mentions::mentions;
pub(crate) use print::Printer;

use crate::eval::Assignment;
use crate::functional::{Imports, Purpose, hide_nothing, stem};
use crate::source::{Diagnostic, Source, Span};
use crate::table::Table;
use crate::term::{Definitions, Map, Name, Op, Term};
use lower::Lowering;
use std::sync::{Arc, OnceLock};
use types::Checker;
use types::typed::{Node, Origin, Qualifier, Typed};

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
                let [first, own] =
                    [start, span.start].map(|at| self.line_ends.partition_point(|end| *end < at));
                format!(" ({}:{})", source.name, source.first_line + own - first)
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
}

/// Terms, with the definitions that they name.
pub(crate) struct Lowered {
    pub terms: Vec<Term>,
    pub definitions: Definitions,
}

pub(crate) fn is_expression(text: &str) -> bool {
    syntax::parse_expression(text, 0).is_ok()
}

pub(crate) fn is_declarations(text: &str) -> bool {
    syntax::parse_module(text, 0).is_ok()
}

/// Shows an extreme over a range as the possibly infinite value that it is.
fn uncoerced(term: &Term) -> Term {
    match term.op() {
        Op::Finite => term.arg(0).clone(),
        Op::Ite => term.with_args([term.arg(0).clone(), uncoerced(term.arg(1)), uncoerced(term.arg(2))]),
        _ => term.clone(),
    }
}

/// The places of an expression's names that are free or the library's. Its own bindings follow the `known` ones.
fn outer_names(checker: &Checker, expression: &Typed, known: usize) -> Vec<Span> {
    let locals = checker.bindings[known..].iter().filter_map(|binding| binding.value.as_deref());
    let (mut pending, mut found) = (Vec::from_iter(locals.chain([expression])), Vec::new());
    while let Some(typed) = pending.pop() {
        match &typed.node {
            Node::Free(_) => found.push(typed.span),
            Node::Binding(id) if checker.bindings[*id].origin == Origin::Prelude => found.push(typed.span),
            Node::Constructor(id) if id.data < Program::library().checker.data.len() => {
                found.push(typed.span)
            }
            Node::Literal(_) | Node::Binding(_) | Node::Constructor(_) | Node::Selector(_) => {}
            Node::Apply(function, arguments) => pending.extend(arguments.iter().chain([&**function])),
            Node::Chain(operands, relations) => pending.extend(operands.iter().chain(relations)),
            Node::If(parts) => pending.extend(parts.iter()),
            Node::Equations(clauses, _) => {
                let results = clauses.iter().flat_map(|clause| &clause.results);
                pending.extend(results.flat_map(|(guard, result)| guard.iter().chain([result])));
            }
            Node::Let(_, body) => pending.push(body),
            Node::Tuple(parts) | Node::Extension(_, parts) => pending.extend(parts),
            Node::Comprehension(_, qualifiers, body) => {
                let parts = qualifiers
                    .iter()
                    .map(|(Qualifier::Generator { source: own, .. } | Qualifier::Guard(own))| own);
                pending.extend(parts.chain([&**body]));
            }
        }
    }
    found.sort_by_key(|span| span.start);
    found
}

impl Program {
    pub fn library() -> &'static Program {
        static LIBRARY: OnceLock<Program> = OnceLock::new();
        LIBRARY.get_or_init(|| {
            let (text, mut sources) = (include_str!("prelude.calc"), Sources::default());
            sources.add(Source::new("the library", text));
            let check = || syntax::parse_module(text, 0).and_then(|module| Checker::with_prelude(&module));
            let checker = crate::term::limits::uncapped(check)
                .unwrap_or_else(|error| panic!("{}", sources.render(error)));
            Program { checker, sources, tables: Arc::default() }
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
                let own = program.parse(&Source::new(&table.file, data::declarations(name, table)?))?;
                program.checker.add_module(&own).map_err(|error| program.sources.render(error))?;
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
        syntax::parse_module(&source.text, start).map_err(|error| self.sources.render(error))
    }

    /// Whether a definition of this name is the library's.
    pub fn is_library_name(&self, name: &str) -> bool {
        let is_own = |id: usize| self.checker.bindings[id].origin != Origin::Prelude;
        self.checker.standard.contains_key(stem(name)) && !self.checker.global(stem(name)).is_some_and(is_own)
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer { data: &self.checker.data }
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
        for (place, source) in texts.iter().enumerate() {
            let (start, known) = (sources.add((*source).clone()), checker.bindings.len());
            let typed = syntax::parse_expression(&source.text, start).and_then(|expression| match purpose {
                Purpose::Running => checker.closed_expression(&expression),
                Purpose::Reasoning => checker.open_expression(&expression, is_claim || place > 0),
            });
            let admit = |span: Span| {
                let written =
                    span.start.checked_sub(start).and_then(|from| source.text.get(from..span.end - start));
                checker.imports.admit(written.unwrap_or_default().trim_matches(['(', ')', '`', ' ']), span)
            };
            let admitted = match typed {
                Ok(typed) => {
                    outer_names(&checker, &typed, known).into_iter().try_for_each(admit).map(|()| typed)
                }
                Err(error) if error.message.starts_with("unknown") => admit(error.span).and(Err(error)),
                Err(error) => Err(error),
            };
            checked.push(admitted.map_err(|error| sources.render(error))?);
        }
        let mut lowering = Lowering::new(&checker, &sources, purpose);
        let terms: Result<Vec<Term>, _> = checked.iter().map(|typed| lowering.expression(typed)).collect();
        let terms = terms.map_err(|error| sources.render(error))?;
        if purpose == Purpose::Reasoning {
            let given = checker.imports.assumptions.iter().cloned();
            return Ok(for_reasoning(
                terms.iter().map(uncoerced).chain(given).collect(),
                lowering.definitions,
            ));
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
            None => Ok(Lowered { terms, definitions: lowering.definitions }),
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
        Ok((names, for_reasoning(terms, lowering.definitions)))
    }
}

fn for_reasoning(mut terms: Vec<Term>, mut definitions: Definitions) -> Lowered {
    hide_nothing(&mut terms, &mut definitions);
    Lowered { terms, definitions }
}

#[cfg(test)]
mod tests;
