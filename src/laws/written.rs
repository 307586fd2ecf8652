//! One `law` entry of a file, and the laws that it stands for.

use super::file::Entry;
use super::variant::{self, Choice};
use crate::notation::Vocabulary;
use crate::source::{Diagnostic, Source};
use crate::trusted::law::Law;
use crate::trusted::term::{Monoid, Name};
use std::sync::{Arc, OnceLock};

pub(crate) struct Written {
    pub(super) entry: Entry,
    pub source: Arc<Source>,
    pub is_built_in: bool,
    pub(super) variants: Vec<Variant>,
}

/// The entry with one choice of monoids and dummies.
pub(super) struct Variant {
    pub choice: Choice,
    /// Set at once for a user's law. A built-in one gets its sorts only once a problem may need it.
    pub law: OnceLock<Result<Arc<Law>, Diagnostic>>,
}

impl Written {
    pub fn name(&self) -> &Name {
        &self.entry.name
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.entry.span.start..self.entry.span.end]
    }

    pub fn formula(&self) -> String {
        let span = self.entry.clauses.formula.as_ref().map_or(self.entry.heading, |formula| formula.span);
        self.source.text[span.start..span.end].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A message about this law, shown at its heading.
    pub fn complaint(&self, message: String, help: String) -> String {
        Diagnostic::error(self.entry.heading, message).with_help(help).render(&self.source)
    }

    pub fn warning(&self, message: String, help: String) -> String {
        Diagnostic::warning(self.entry.heading, message).with_help(help).render(&self.source)
    }

    /// The warnings about how its text was read.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.entry.clauses.warnings.iter().map(|warning| warning.render(&self.source))
    }

    /// Whether a `for` line names this variable.
    pub fn declares(&self, variable: &str) -> bool {
        self.entry.clauses.sorts.iter().any(|(name, _)| &**name == variable)
    }

    /// Whether it is a user's, and claims something that no built-in law says.
    pub fn is_assumed(&self) -> bool {
        !self.is_built_in
            && (self.variants.is_empty() || self.laws_where(|_| true).any(|law| !law.is_built_in))
    }

    /// The quantifiers that `⊕` stands for.
    pub fn monoids(&self) -> Vec<&str> {
        let monoids = self.variants.iter().filter_map(|variant| variant.choice.monoid.as_ref());
        let mut symbols = Vec::from_iter(monoids.map(Monoid::symbol));
        symbols.dedup();
        symbols
    }

    /// Every law that the text stands for, or the message that says why it stands for none.
    pub fn laws(&self) -> Result<Vec<Arc<Law>>, String> {
        let law = |variant| self.law(variant).cloned().map_err(|error| error.render(&self.source));
        self.variants.iter().map(law).collect()
    }

    pub(super) fn law<'a>(&self, variant: &'a Variant) -> Result<&'a Arc<Law>, &'a Diagnostic> {
        // Built-in laws must not take a user's names for their variables.
        let elaborate = || variant::law(&self.entry, &variant.choice, &Vocabulary::default()).map(Arc::new);
        variant.law.get_or_init(elaborate).as_ref()
    }

    /// Those of its laws whose choice passes the test.
    pub(super) fn laws_where(&self, test: impl Fn(&Choice) -> bool) -> impl Iterator<Item = &Arc<Law>> {
        let chosen = self.variants.iter().filter(move |variant| test(&variant.choice));
        chosen.filter_map(|variant| self.law(variant).ok())
    }
}
