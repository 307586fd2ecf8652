//! ArcAngel where an expression is expected: `P ⊑ Q` to prove, and programs and tactics to simplify.

use super::{Dialect, Reading};
use crate::frontend::answer::Answer;
use crate::frontend::discharge::Judge;
use crate::frontend::options::Options;
use crate::lang::arcangel;
use crate::lang::program::Context;
use crate::notation::parse_expression;
use crate::source::Source;
use crate::trusted::term::{Sort, Term};
use std::sync::Arc;

pub(crate) struct Refinements {
    pub context: Context,
    /// Whether `--lang` asked for it. If not, a text that another notation may mean is left to that.
    pub is_chosen: bool,
}

impl Dialect for Refinements {
    fn recognises(&self, text: &str) -> bool {
        let has_own_symbol = ["⊑", "[="].iter().any(|symbol| text.contains(symbol));
        has_own_symbol || (self.is_chosen || text.contains(":=")) && arcangel::is_program_or_tactic(text)
    }

    fn read(&self, expression: &Source, assumptions: &[Source], _: bool) -> Result<Reading, String> {
        let (term, context) = arcangel::read_refinement(&expression.text, &self.context)
            .map_err(|error| error.render(expression))?;
        let assumption = |source: &Source| {
            let term =
                parse_expression(&source.text).and_then(|(expr, _)| context.term(&expr, Some(&Sort::Bool)));
            term.map_err(|error| error.render(source))
        };
        let assumptions = assumptions.iter().map(assumption).collect::<Result<_, _>>()?;
        let definitions = Arc::new(context.vocabulary.definitions);
        Ok(Reading { term, assumptions, definitions, warnings: Vec::new() })
    }

    fn print(&self, term: &Term) -> String {
        self.context.print(term)
    }

    fn simplify_program(&self, source: &Source, options: &Options) -> Option<Result<Answer, String>> {
        let simplified = || {
            let assumptions = Vec::from_iter(options.assume.iter().map(|text| Source::new("--assume", text)));
            let judge = Judge::new(options, &self.context)?;
            let text = arcangel::simplify_text(source, &assumptions, &self.context, &judge)?;
            Ok(Answer::result(judge.changes(&self.context, source) + &text))
        };
        arcangel::is_program_or_tactic(&source.text).then(simplified)
    }
}
