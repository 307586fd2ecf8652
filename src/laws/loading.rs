//! From law files to the laws in force.

use super::catalogue::{Catalogue, key};
use super::declarations;
use super::file::{self, Entry, Kind};
use super::monoids::{self, Declared};
use super::statement::Statement;
use super::variant::{self, Choice};
use super::written::{Variant, Written};
use super::{Laws, Released, Role, TRIALS_BEFORE_USE, Tested, test};
use crate::notation::{Expr, ExprKind, Vocabulary};
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::law::Law;
use crate::trusted::term::{Casts, Name, Set, Term};
use std::sync::{Arc, OnceLock};

macro_rules! topics {
    ($($topic:literal)*) => {
        &[$((concat!("rules/", $topic, ".rules"), include_str!(concat!("../../rules/", $topic, ".rules")))),*]
    };
}

const MONOIDS: &[(&str, &str)] = topics!("monoids");
pub(super) const BUILT_IN: &[(&str, &str)] = topics!(
    "logic" "arithmetic" "lattice" "arrays" "quantifiers" "predicates" "sums" "counts" "products" "extrema"
    "collections" "lists" "sets" "bags"
);

struct Loader {
    vocabulary: Vocabulary,
    /// The functions that the law files define.
    defined: Set<Name>,
    monoids: Vec<Declared>,
    catalogue: Catalogue,
}

/// `built_in` holds the name and the text of each file that comes with calcrw.
pub(super) fn read(
    vocabulary: Vocabulary,
    built_in: &[(&str, &str)],
    files: Vec<Source>,
) -> Result<Laws, String> {
    let mut loader =
        Loader { vocabulary, defined: Set::default(), monoids: Vec::new(), catalogue: Catalogue::default() };
    let built_in = MONOIDS.iter().chain(built_in).map(|(name, text)| (Source::new(*name, *text), true));
    // A law may use any function or monoid, so the laws wait until all those are known.
    let mut waiting = Vec::new();
    for (source, is_built_in) in built_in.chain(files.into_iter().map(|source| (source, false))) {
        let source = Arc::new(source);
        for entry in file::entries(&source.text).map_err(|error| error.render(&source))? {
            let laws = loader.take(entry, is_built_in).map_err(|error| error.render(&source))?;
            waiting.extend(laws.into_iter().map(|entry| (entry, source.clone(), is_built_in)));
        }
    }
    loader.monoids.extend(monoids::given(&loader.vocabulary));
    for (entry, source, is_built_in) in waiting {
        loader.add(entry, &source, is_built_in).map_err(|error| error.render(&source))?;
    }
    let Loader { vocabulary, mut catalogue, .. } = loader;
    if !catalogue.restated.is_empty() {
        catalogue.restated_in_role = Role::ALL.iter().map(|(role, _)| (*role, OnceLock::new())).collect();
    }
    Ok(Laws { vocabulary, catalogue: Arc::new(catalogue) })
}

impl Loader {
    /// Declares what the entry declares, and gives the laws that it states or claims.
    fn take(&mut self, entry: Entry, is_built_in: bool) -> Result<Vec<Entry>, Diagnostic> {
        match entry.kind {
            Kind::Law => Ok(vec![entry]),
            Kind::Define => {
                declarations::define(&mut self.vocabulary, &entry)?;
                self.defined.insert(entry.name);
                Ok(Vec::new())
            }
            Kind::Monoid => {
                let declared = monoids::declare(&mut self.vocabulary, &self.monoids, &entry)?;
                self.monoids.push(declared);
                Ok(if is_built_in { Vec::new() } else { monoids::claims(&entry) })
            }
        }
    }

    fn add(&mut self, mut entry: Entry, source: &Arc<Source>, is_built_in: bool) -> Result<(), Diagnostic> {
        let place = self.catalogue.entries.len();
        let first = *self.catalogue.by_name.entry((is_built_in, key(&entry.name))).or_insert(place);
        // A law that was retired twice stands twice among the built-in ones.
        if first != place && !is_built_in {
            return Err(Diagnostic::error(entry.heading, format!("there is a law `{}` already", entry.name)));
        }
        let mut variants = Vec::new();
        for choice in monoids::choices(&self.monoids, &entry) {
            let law = if is_built_in {
                OnceLock::new()
            } else {
                OnceLock::from(Ok(self.users_law(&mut entry, &choice)?))
            };
            variants.push(Variant { choice, law });
        }
        let written = Written { entry, source: source.clone(), is_built_in, variants };
        if let Some((role, clause)) = written.entry.clauses.role {
            let first = *self.catalogue.by_role.entry((is_built_in, role)).or_insert(place);
            if !is_built_in {
                if first != place {
                    let other = self.catalogue.entries[first].name();
                    return Err(Diagnostic::error(
                        clause,
                        format!("the law `{other}` has this role already"),
                    ));
                }
                check_role(&written, role, clause)?;
            }
        }
        self.catalogue.rules.add(&written, place, &self.vocabulary)?;
        self.catalogue.entries.push(written);
        Ok(())
    }

    fn users_law(&mut self, entry: &mut Entry, choice: &Choice) -> Result<Arc<Law>, Diagnostic> {
        if let Some(law) = Released::get().restated(entry, choice)
            && self.keeps_standard_meaning(entry, choice, &law)
        {
            let law = Arc::new(law);
            self.catalogue.restated.entry(Statement::of(&law)).or_insert(law.clone());
            return Ok(law);
        }
        let law = self.as_users(entry, choice)?;
        let formula = law.condition.implies(&law.statement);
        let constants = formula.variables().into_iter().filter(|variable| law.place_of(variable).is_none());
        self.catalogue.constants.extend(constants.filter_map(|constant| constant.as_var().cloned()));
        // The tests of a law cannot see that a cast in it is infinite, so each use must show that it is not.
        let are_finite = Casts::new(&self.vocabulary.definitions).are_finite(&formula).conjuncts();
        let condition = Term::and(law.condition.conjuncts().into_iter().chain(are_finite));
        Ok(Arc::new(Law { is_built_in: false, condition, ..law }))
    }

    /// The entry with the names that the user has declared, but for those that its role needs as variables.
    fn as_users(&self, entry: &Entry, choice: &Choice) -> Result<Law, Diagnostic> {
        let Some((role, _)) = entry.clauses.role else {
            return variant::law(entry, choice, &self.vocabulary);
        };
        let mut vocabulary = self.vocabulary.clone();
        for variable in role.model().laws_where(|_| true).take(1).flat_map(|model| &model.variables) {
            vocabulary.names.shift_remove(variable.name());
            vocabulary.definitions.functions.shift_remove(variable.name());
        }
        variant::law(entry, choice, &vocabulary)
    }

    /// `standard` is the entry as a built-in law. Its variables stay variables in a program that has constants of
    /// the same names. If the program has a `gcd` of its own, a law about `gcd` is about that only if it holds of it.
    fn keeps_standard_meaning(&self, entry: &mut Entry, choice: &Choice, standard: &Law) -> bool {
        let mut names = Set::default();
        for part in entry.clauses.formula.iter().chain(&entry.clauses.conditions) {
            add_names(part, &mut names);
        }
        names.retain(|name| {
            self.vocabulary.knows(name)
                && standard.variables.iter().all(|variable| variable.name() != &**name)
        });
        let Some(redefined) = names.first() else { return true };
        if names.iter().any(|name| self.defined.contains(name)) {
            return false;
        }
        if let Ok(law) = self.as_users(entry, choice)
            && let Tested::Confirmed(_) = test(&law, &self.vocabulary.definitions, TRIALS_BEFORE_USE)
        {
            return false;
        }
        let message = format!(
            "the law `{}` does not hold of your `{redefined}`, so it is taken to be about the standard one",
            entry.name
        );
        if entry.clauses.warnings.iter().all(|warning| warning.span != entry.heading) {
            entry.clauses.warnings.push(Diagnostic::warning(entry.heading, message));
        }
        true
    }
}

fn add_names(expr: &Expr, names: &mut Set<Name>) {
    if let ExprKind::Name(name) = &expr.kind {
        names.insert(name.clone());
    }
    for operand in &expr.operands {
        add_names(operand, names);
    }
}

/// The code gives values by name, so a law in a role may have no variable that the role lacks.
fn check_role(written: &Written, role: Role, clause: Span) -> Result<(), Diagnostic> {
    let model = role.model();
    let (Some(law), Some(example)) = (written.laws_where(|_| true).next(), model.laws_where(|_| true).next())
    else {
        return Ok(());
    };
    let names = Vec::from_iter(example.variables.iter().map(|variable| variable.name()));
    let is_generic = |entry: &Written| !entry.monoids().is_empty();
    let message = match law.variables.iter().find(|variable| !names.contains(&variable.name())) {
        _ if role.is_stated_by(law) => return Ok(()),
        Some(stranger) => format!("the role `{}` has no variable `{}`", role.words(), stranger.name()),
        None if is_generic(written) == is_generic(model) => return Ok(()),
        None if is_generic(model) => format!("the role `{}` needs a law about `⊕`", role.words()),
        None => format!("the role `{}` needs a law without `⊕`", role.words()),
    };
    let help = format!("its variables are {}, as in {}", names.join(", "), model.formula());
    Err(Diagnostic::error(clause, message).with_help(help))
}
