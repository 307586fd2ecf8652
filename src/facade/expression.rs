//! Reading, simplifying and proving expressions.

use super::{Engine, Error, Verdict, on_a_deep_stack, source};
use crate::frontend::answer::explained;
use crate::frontend::dialect::{Dialect, Reading, simplified};
use crate::frontend::discharge::Finding;
use crate::notation::functional::names_a_local;
use crate::proofs::explain::{Explanation, value_text};
use crate::prove;
use crate::solver::Theory;
use crate::source::Source;
use crate::trusted::kernel::Equation;
use crate::trusted::term::Term;
use std::fmt;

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
        self.heeding(|| {
            let dialect = self.dialects.of(&sources[0].text);
            let reading = dialect.read(&sources[0], &sources[1..], false).map_err(Error)?;
            reading.warnings.iter().for_each(|warning| self.options.warn(warning));
            Ok(Expression { engine: self, dialect, sources, reading })
        })
    }
}

impl Expression<'_> {
    fn theory<'a>(&'a self, reading: &'a Reading) -> Theory<'a> {
        Theory::new(&self.engine.dialects.laws, &reading.definitions, self.engine.options.deadline())
    }

    fn calculation(&self, make: impl FnOnce() -> Explanation) -> String {
        explained(&self.engine.options, &|term| self.dialect.print(term), make)
    }

    fn warn_if_vacuous(&self, theory: &Theory, claim: &Reading) {
        let premises = [claim.assumptions.clone(), prove::antecedents(&claim.term)].concat();
        if prove::are_contradictory(theory, &premises) {
            let warning = "warning: the hypotheses contradict one another, so everything follows from them";
            self.engine.options.warn(warning);
        }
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
        let (equation, text) = on_a_deep_stack(|| {
            simplified(self.dialect, &self.theory(&self.reading), &self.reading, source, hypotheses)
        });
        Simplified { original: self, equation, text }
    }

    /// Decides whether the expression is true for all values of its free names. It must be Boolean.
    pub fn prove(&self) -> Result<Verdict, Error> {
        self.engine.heeding(|| {
            // That it is a claim may settle sorts that were open.
            let reading = self.dialect.read(&self.sources[0], &self.sources[1..], true).map_err(Error)?;
            let (hypotheses, print) = (&reading.assumptions, |term: &Term| self.dialect.print(term));
            let theory = self.theory(&reading);
            let verdict = self.dialect.prove(&theory, hypotheses, &reading.term);
            if self.engine.warnings.are_wanted() && matches!(verdict, prove::Verdict::Proved(_)) {
                self.warn_if_vacuous(&theory, &reading);
            }
            Ok(Verdict(match verdict {
                prove::Verdict::Proved(theorem) => Finding::Proved(Some(
                    self.calculation(|| Explanation::of_proof(theorem.proof(), hypotheses)),
                )),
                prove::Verdict::Refuted(state) => {
                    let shown = |(name, value): &(Term, _)| {
                        (print(name).into(), value_text(value, name.sort(), &print))
                    };
                    Finding::Refuted(state.iter().map(shown).collect())
                }
                prove::Verdict::Unknown { limit, residual } => Finding::Unknown(print(&residual), limit),
            }))
        })
    }
}

impl Simplified<'_> {
    /// The steps from the expression to this form, as `--explain` prints them.
    pub fn calculation(&self) -> String {
        let explanation = || Explanation::of_equation(&self.equation, &self.original.reading.assumptions);
        on_a_deep_stack(|| self.original.calculation(explanation))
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
