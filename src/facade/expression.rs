//! Reading, simplifying and proving expressions.

use super::{Engine, Error, Verdict, on_a_deep_stack, source};
use crate::frontend::answer::explained;
use crate::frontend::dialect::{Dialect, Reading};
use crate::frontend::records::Records;
use crate::frontend::search::{CONTRADICTORY, Search};
use crate::frontend::verdict::{PrintedVerdict, Question, plain_state};
use crate::notation::functional::names_a_local;
use crate::proofs::explain::Explanation;
use crate::source::Source;
use crate::trusted::kernel::Equation;
use crate::trusted::term::Term;
use std::fmt;
use std::time::Instant;

/// An expression with its hypotheses. It prints in the notation that it came in.
pub struct Expression<'e> {
    engine: &'e Engine,
    dialect: &'e dyn Dialect,
    /// The expression and then the hypotheses.
    sources: Vec<Source>,
    reading: Reading,
}

/// The simplest form found of an [`Expression`], which it prints as.
pub struct Simplified<'a> {
    original: &'a Expression<'a>,
    equation: Equation,
    text: String,
}

impl Engine {
    /// Reads an expression. Its sorts are inferred; a name that nothing constrains is an integer.
    pub fn parse(&self, text: &str) -> Result<Expression<'_>, Error> {
        self.parse_assuming(text, &[])
    }

    /// Reads an expression that is to be simplified or proved under these hypotheses.
    pub fn parse_assuming(&self, text: &str, hypotheses: &[&str]) -> Result<Expression<'_>, Error> {
        let mut sources = vec![source("expression", text)];
        sources.extend(hypotheses.iter().map(|text| source("hypothesis", text)));
        self.with_warnings(|| {
            let dialect = self.dialects.of(&sources[0].text);
            let reading = dialect.read(&sources[0], &sources[1..], false).map_err(Error)?;
            for warning in &reading.warnings {
                self.options.output.warn(warning);
            }
            Ok(Expression { engine: self, dialect, sources, reading })
        })
    }
}

impl Expression<'_> {
    fn search<'a>(&'a self, reading: &'a Reading) -> Search<'a> {
        let limits = &self.engine.options.limits;
        let theory = limits.theory(&self.engine.dialects.laws, &reading.definitions, limits.deadline());
        Search { dialect: self.dialect, reading, theory }
    }

    /// The simplest equal form found. If time runs out, that is the best so far.
    ///
    /// ```
    /// let engine = calcrw::Engine::builder().build()?;
    /// let expression = engine.parse("⟨ Σ i : i = k : f[i] ⟩")?;
    /// let simplified = expression.simplify();
    /// assert_eq!(simplified.to_string(), "f[k]");
    /// assert!(simplified.calculation().contains("{ one-point rule }"));
    /// # Ok::<(), calcrw::Error>(())
    /// ```
    pub fn simplify(&self) -> Simplified<'_> {
        let (source, hypotheses) = (&self.sources[0], &self.sources[1..]);
        let (equation, text) =
            on_a_deep_stack(|| self.search(&self.reading).simplify_in_place(source, hypotheses));
        Simplified { original: self, equation, text }
    }

    /// Decides whether the expression is true for all values of its free names. It must be Boolean.
    pub fn prove(&self) -> Result<Verdict, Error> {
        self.engine.with_warnings(|| {
            // That it is a claim may settle sorts that were open.
            let reading = self.dialect.read(&self.sources[0], &self.sources[1..], true).map_err(Error)?;
            let (options, search) = (&self.engine.options, self.search(&reading));
            let print = |term: &Term| self.dialect.print(term);
            let question = Question {
                text: &|| print(&reading.term),
                asked_at: Instant::now(),
                wants_calculation: true,
                print: &print,
                print_state: &|values| plain_state(values, &print),
            };
            let verdict = PrintedVerdict::new(&search.prove(), &question, options, &Records::default());
            if self.engine.warnings.are_wanted() && verdict.is_proved() && search.is_vacuous() {
                options.output.warn(CONTRADICTORY);
            }
            Ok(Verdict(verdict))
        })
    }
}

impl Simplified<'_> {
    /// The steps from the expression to this form, as `--explain` prints them.
    pub fn calculation(&self) -> String {
        let Expression { engine, dialect, reading, .. } = self.original;
        let explanation = || Explanation::of_equation(&self.equation, &reading.assumptions);
        on_a_deep_stack(|| explained(&engine.options, &|term| dialect.print(term), explanation))
    }
}

impl fmt::Display for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = &self.reading.term;
        // Only the source has the local functions.
        f.write_str(&on_a_deep_stack(|| {
            if names_a_local(term) { self.sources[0].text.trim().into() } else { self.dialect.print(term) }
        }))
    }
}

impl fmt::Display for Simplified<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.to_string()).finish()
    }
}

impl fmt::Debug for Simplified<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Simplified").field(&self.to_string()).finish()
    }
}
