//! Calculational expressions, in the scope of a file and of tables.

use super::{Dialect, Reading};
use crate::backend::table::Table;
use crate::frontend::answer::Answer;
use crate::frontend::options::{Format, Language, Options, Target};
use crate::frontend::running::Run;
use crate::lang::calc;
use crate::lang::calc::{Lowered, Program};
use crate::laws::Laws;
use crate::notation::Vocabulary;
use crate::notation::functional::{Imports, Purpose};
use crate::source::Source;
use crate::trusted::term::{Name, Term};
use std::io::Read;

fn table(binding: &str, options: &Options) -> Result<(String, Table), String> {
    let (name, file) =
        binding.split_once('=').ok_or_else(|| format!("error: --data takes NAME=FILE, not `{binding}`"))?;
    let mut bytes = Vec::new();
    let read = if file == "-" {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(file).and_then(|mut f| f.read_to_end(&mut bytes))
    };
    read.map_err(|error| format!("error: cannot read {file}: {error}"))?;
    let table = Table::read(file, &bytes, options.decimal)?;
    table.warnings.iter().for_each(|warning| options.warn(warning));
    Ok((name.trim().to_string(), table))
}

pub(crate) fn program(file: Option<&str>, options: &Options) -> Result<Program, String> {
    program_importing(Imports::default(), file, options)
}

fn program_importing(imports: Imports, file: Option<&str>, options: &Options) -> Result<Program, String> {
    let tables: Vec<(String, Table)> =
        options.data.iter().map(|binding| table(binding, options)).collect::<Result<_, _>>()?;
    if let Some(place) =
        (0..tables.len()).find(|place| tables[..*place].iter().any(|(name, _)| *name == tables[*place].0))
    {
        return Err(format!("error: --data gives two tables the name `{}`", tables[place].0));
    }
    let program =
        Program::new(imports, file.map(|file| Source::read(file.as_ref())).transpose()?.as_ref(), &tables)?;
    program.warnings.iter().for_each(|warning| options.warn(warning));
    Ok(program)
}

/// With no program of its own it has the library alone, which is loaded when first used.
pub(crate) struct Calculational(Option<Program>);

impl Calculational {
    /// Whether the options bring in names that only this notation can use as they are.
    pub fn is_implied_by(options: &Options) -> bool {
        !options.data.is_empty()
            || options.defs.as_deref().and_then(Language::by_extension) == Some(Language::Calc)
    }

    pub fn new(imports: Imports, file: Option<&str>, options: &Options) -> Result<Calculational, String> {
        let is_plain = imports.is_empty() && file.is_none() && options.data.is_empty();
        Ok(Calculational((!is_plain).then(|| program_importing(imports, file, options)).transpose()?))
    }

    fn program(&self) -> &Program {
        self.0.as_ref().unwrap_or_else(|| Program::library())
    }
}

impl Dialect for Calculational {
    fn recognises(&self, text: &str) -> bool {
        calc::is_expression(text)
    }

    fn read(&self, expression: &Source, assumptions: &[Source], is_claim: bool) -> Result<Reading, String> {
        let texts: Vec<&Source> = std::iter::once(expression).chain(assumptions).collect();
        let Lowered { terms, definitions, warnings } =
            self.program().expressions(&texts, is_claim, Purpose::Reasoning)?;
        Ok(Reading { warnings, ..Reading::of(terms, definitions) })
    }

    fn print(&self, term: &Term) -> String {
        self.program().printer().term(term)
    }

    fn notation(&self) -> Option<Target> {
        Some(Target::Calc)
    }

    fn is_library_name(&self, name: &str) -> bool {
        self.program().is_library_name(name)
    }

    fn is_sequential(&self) -> bool {
        true
    }

    fn run(&self, source: &Source, laws: &Laws, options: &Options) -> Option<Result<Answer, String>> {
        let (program, printer) = (self.program(), self.program().printer());
        let print = |name: Option<&Name>, term: &Term| {
            name.map_or_else(|| printer.term(term), |name| printer.equation(name, term))
        };
        let show = |value: &_, sort: &_| printer.value(value, sort, ",");
        let run = Run {
            dialect: self,
            source,
            laws,
            options,
            assignment: &program.tables,
            show: &show,
            print: &print,
        };
        Some(program.expressions(&[source], false, Purpose::Running).map(
            |Lowered { terms, definitions, warnings }| {
                let sort = terms[0].sort();
                let mut answer = run.answer(&terms[0], definitions, |value| match options.format {
                    None => printer.value(value, sort, ", "),
                    Some(Format::Json) => printer.json(value, sort),
                    Some(Format::Csv) => printer.csv(value, sort),
                });
                answer.notes.splice(0..0, warnings);
                answer
            },
        ))
    }
}

/// A file's names, for expressions in another notation.
pub(crate) fn vocabulary(file: &str, options: &Options) -> Result<Vocabulary, String> {
    let (names, Lowered { terms, definitions, .. }) = program(Some(file), options)?.file()?;
    Ok(Vocabulary { definitions, names: names.into_iter().zip(terms).collect(), ..Vocabulary::default() })
}
