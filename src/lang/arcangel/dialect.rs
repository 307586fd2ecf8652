//! ArcAngel where an expression is expected: `P ⊑ Q` to prove, and programs and tactics to simplify.

use super::{is_program_or_tactic, read_refinement, simplify_text};
use crate::frontend::answer::Answer;
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::judge::Judge;
use crate::frontend::options::Options;
use crate::lang::program::{Adviser, Context};
use crate::notation::parse_expression;
use crate::source::Source;
use crate::trusted::term::{Sort, Term};
use std::sync::Arc;

pub(super) struct Refinements {
    pub context: Context,
    /// Whether `--lang` asked for it. If not, a text that another notation may mean is left to that.
    pub is_chosen: bool,
}

impl Refinements {
    fn simplified(&self, source: &Source, options: &Options) -> Result<Answer, String> {
        let adviser = Adviser::new(Judge::new(&self.context.vocabulary, options)?);
        let text = simplify_text(source, &options.input.hypotheses(), &self.context, &adviser)?;
        Ok(Answer::result(adviser.comments(&self.context, source) + &text))
    }
}

impl Dialect for Refinements {
    fn recognises(&self, text: &str) -> bool {
        let is_refinement = text.contains('⊑') || text.contains("[=");
        is_refinement || (self.is_chosen || text.contains(":=")) && is_program_or_tactic(text)
    }

    fn read(&self, expression: &Source, assumptions: &[Source], _: bool) -> Result<Reading, String> {
        let (term, context) =
            read_refinement(&expression.text, &self.context).map_err(|error| error.render(expression))?;
        let assumption = |source: &Source| {
            let (expr, _) = parse_expression(&source.text).map_err(|error| error.render(source))?;
            context.term(&expr, Some(&Sort::Bool)).map_err(|error| error.render(source))
        };
        let assumptions = assumptions.iter().map(assumption).collect::<Result<_, _>>()?;
        let definitions = Arc::new(context.vocabulary.definitions);
        Ok(Reading { term, assumptions, definitions, warnings: Vec::new() })
    }

    fn print(&self, term: &Term) -> String {
        self.context.print(term)
    }

    fn simplify_program(&self, source: &Source, options: &Options) -> Option<Result<Answer, String>> {
        if is_program_or_tactic(&source.text) { Some(self.simplified(source, options)) } else { None }
    }
}
