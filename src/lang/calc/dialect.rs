//! Calculational expressions, in the scope of a file and of tables.

use super::{Lowered, Program, is_expression, loading};
use crate::frontend::answer::Answer;
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::options::{Format, Options, Target};
use crate::frontend::running::{Evaluation, Run};
use crate::notation::functional::{Imports, Purpose};
use crate::source::Source;
use crate::trusted::term::Term;

/// With no program of its own it has the library alone, which is loaded when first used.
pub(super) struct Expressions(Option<Program>);

impl Expressions {
    pub fn new(imports: &Imports, file: Option<&str>, options: &Options) -> Result<Expressions, String> {
        if imports.is_empty() && file.is_none() && options.input.data.is_empty() {
            return Ok(Expressions(None));
        }
        Ok(Expressions(Some(loading::program(imports.clone(), file, options)?)))
    }

    fn evaluated(&self, evaluation: &Evaluation) -> Result<Answer, String> {
        let (program, printer) = (self.program(), self.program().printer());
        let Lowered { terms, definitions, warnings } =
            program.expressions(&[evaluation.source], false, Purpose::Running)?;
        let run = Run {
            evaluation,
            dialect: self,
            assignment: &program.tables,
            show: &|value, sort| printer.value(value, sort, ","),
            print: &|name, term| match name {
                Some(name) => printer.equation(name, term),
                None => printer.term(term),
            },
            is_bad_input: |_| false,
        };
        let sort = terms[0].sort();
        let mut answer = run.answer(&terms[0], definitions, |value| match evaluation.options.output.format {
            None => printer.value(value, sort, ", "),
            Some(Format::Json) => printer.json(value, sort),
            Some(Format::Csv) => printer.csv(value, sort),
        });
        answer.notes.splice(0..0, warnings);
        Ok(answer)
    }

    fn program(&self) -> &Program {
        self.0.as_ref().unwrap_or_else(|| Program::library())
    }
}

impl Dialect for Expressions {
    fn recognises(&self, text: &str) -> bool {
        is_expression(text)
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

    fn runs_quantifiers(&self) -> bool {
        true
    }

    fn run(&self, evaluation: &Evaluation) -> Option<Result<Answer, String>> {
        Some(self.evaluated(evaluation))
    }
}
