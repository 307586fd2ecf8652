//! Every law that is or ever was built in. A law with the statement of one of these needs no test and no mention.

use super::file::Entry;
use super::statement::{Statement, with_variables_of};
use super::variant::{self, Choice};
use super::{Laws, Written, loading};
use crate::notation::{Expr, Vocabulary};
use crate::trusted::law::Law;
use crate::trusted::term::limits;
use std::sync::{Arc, LazyLock};

const RETIRED: (&str, &str) = ("rules/retired/laws.rules", include_str!("../../rules/retired/laws.rules"));

pub(crate) struct Released {
    retired: Laws,
}

impl Released {
    pub fn get() -> &'static Released {
        static RELEASED: LazyLock<Released> = LazyLock::new(|| limits::uncapped(|| Released::with(RETIRED)));
        &RELEASED
    }

    fn with(retired: (&str, &str)) -> Released {
        let retired = loading::read(Vocabulary::default(), &[retired], Vec::new());
        Released { retired: retired.expect("the retired laws are well formed") }
    }

    /// The oldest first.
    fn entries(&self) -> impl Iterator<Item = &Written> {
        self.retired.all().chain(Laws::built_in().all())
    }

    /// The law that a proof in the first format means by this name and [`Law::variant`].
    pub fn first_named(&self, name: &str, label: &str) -> Option<Arc<Law>> {
        let written = self.retired.named(name).or(Laws::built_in().named(name))?;
        written.laws_where(|choice| choice.label() == label).next().cloned()
    }

    /// The released law that says the same as this one, with this one's names for its variables.
    pub fn counterpart(&self, law: &Law) -> Option<Law> {
        if law.statement.has_call() {
            return None;
        }
        let statement = Statement::of(law);
        // Most laws keep their names, and to go through all the others takes long.
        let likely = Laws::built_in().named(&law.name);
        let mut candidates =
            likely.into_iter().chain(self.entries()).flat_map(|entry| entry.laws_where(|_| true));
        let found = candidates.find(|candidate| Statement::of(candidate) == statement)?;
        Some(with_variables_of(found, law))
    }

    /// The entry with each name in its standard meaning, if it then says what a built-in law says.
    pub(super) fn restated(&self, entry: &Entry, choice: &Choice) -> Option<Law> {
        // To give a law its sorts takes long, so only those with a text of the same size are compared.
        let size_of = |entry: &Entry| entry.clauses.formula.as_ref().map(size);
        let wanted = size_of(entry);
        let alike = Vec::from_iter(self.entries().filter(|other| size_of(&other.entry) == wanted));
        if alike.is_empty() {
            return None;
        }
        let law = variant::law(entry, choice, &Vocabulary::default()).ok()?;
        let statement = Statement::of(&law);
        for candidate in alike.into_iter().flat_map(|other| other.laws_where(|_| true)) {
            if candidate.statement.features() == law.statement.features()
                && Statement::of(candidate) == statement
            {
                return Some(law);
            }
        }
        None
    }
}

fn size(expr: &Expr) -> usize {
    1 + expr.operands.iter().map(size).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::{Laws, Released, Statement};

    #[test]
    fn a_retired_law_keeps_its_name_for_old_proofs_and_its_statement_for_new_ones() {
        let released = Released::with(("retired", "law square\n  0 ≤ a * a + 1\n  use on demand"));
        let old = released.first_named("square", "").unwrap();
        let new = Laws::built_in().named("square").unwrap().laws().unwrap().remove(0);
        assert!(Statement::of(&old) != Statement::of(&new));
        assert!(released.counterpart(&old).is_some() && released.counterpart(&new).is_some());
        assert!(Released::get().counterpart(&old).is_none());
    }
}
