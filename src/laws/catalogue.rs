//! The laws in force, found by what they match, by their role, or for a reader by their name.

use super::rules::RuleIndex;
use super::statement::{Statement, with_variables_of};
use super::{Role, Rule, Usage, Written, loading};
use crate::notation::Vocabulary;
use crate::source::Source;
use crate::trusted::law::{Instance, Law};
use crate::trusted::term::{Map, Monoid, Name, Set, Term, limits};
use std::sync::{Arc, LazyLock, OnceLock};

#[derive(Default)]
pub(crate) struct Laws {
    /// What was given, with the monoids and definitions of the law files.
    pub vocabulary: Vocabulary,
    pub(super) catalogue: Arc<Catalogue>,
}

/// A law, and the monoid that `⊕` stands for in it.
type Filler = (Option<Monoid>, Arc<Law>);

#[derive(Default)]
pub(super) struct Catalogue {
    pub entries: Vec<Written>,
    /// The places of the entries, by whether they are built in and by the [`key`] of their name.
    pub by_name: Map<(bool, String), usize>,
    /// The places of the entries with a `role` clause, by whether they are built in.
    pub by_role: Map<(bool, Role), usize>,
    /// The user's laws that say what a built-in law says.
    pub restated: Map<Statement, Arc<Law>>,
    /// For each role, those of them that fill it, once they have been asked for.
    pub restated_in_role: Map<Role, OnceLock<Vec<Filler>>>,
    /// The names in the user's laws that stand for one given value.
    pub constants: Set<Name>,
    pub rules: RuleIndex,
}

/// Names are found whatever their case, and with hyphens for spaces.
pub(super) fn key(name: &str) -> String {
    name.to_lowercase().replace(['-', '_'], " ")
}

impl Laws {
    /// The error is a whole message about one of the user's `files`.
    pub fn new(vocabulary: Vocabulary, has_built_in: bool, files: Vec<Source>) -> Result<Laws, String> {
        if has_built_in && files.is_empty() && vocabulary.monoids.is_empty() {
            let built_in = Laws::built_in();
            let vocabulary = Vocabulary { monoids: built_in.vocabulary.monoids.clone(), ..vocabulary };
            return Ok(Laws { vocabulary, catalogue: built_in.catalogue.clone() });
        }
        loading::read(vocabulary, if has_built_in { loading::BUILT_IN } else { &[] }, files)
    }

    /// Reading these takes longer than most claims do, and a folder or an editor asks for them many times.
    pub(super) fn built_in() -> &'static Laws {
        static BUILT_IN: LazyLock<Laws> = LazyLock::new(|| {
            limits::uncapped(|| loading::read(Vocabulary::default(), loading::BUILT_IN, Vec::new()))
                .expect("the built-in laws are well formed")
        });
        &BUILT_IN
    }

    pub fn all(&self) -> impl Iterator<Item = &Written> {
        self.catalogue.entries.iter()
    }

    /// A user's law keeps its name even if a later release has a law of that name.
    pub fn named(&self, name: &str) -> Option<&Written> {
        let place = [false, true]
            .into_iter()
            .find_map(|is_built_in| self.catalogue.by_name.get(&(is_built_in, key(name))));
        place.map(|place| &self.catalogue.entries[*place])
    }

    pub fn constants(&self) -> &Set<Name> {
        &self.catalogue.constants
    }

    /// The rules of this usage whose first pattern may match `term`.
    pub fn rules<'a>(&'a self, usage: Usage, term: &'a Term) -> impl Iterator<Item = &'a Rule> {
        self.catalogue.rules.candidates(&self.catalogue.entries, usage, term)
    }

    /// An instance of the law in this role, with a value for each of its variables by name. `monoid` is what `⊕`
    /// stands for, if the role is one of any quantifier.
    pub fn instance(
        &self,
        role: Role,
        monoid: Option<&Monoid>,
        values: &[(&str, &Term)],
    ) -> Option<Instance> {
        let by_clause = |is_built_in: bool| {
            let mut laws =
                self.with_clause(role, is_built_in)?.laws_where(|choice| choice.monoid.as_ref() == monoid);
            laws.find_map(|law| instantiated(law, values))
        };
        let by_statement = || {
            let fillers = self.restated_in(role).iter().filter(|(chosen, _)| chosen.as_ref() == monoid);
            fillers.into_iter().find_map(|(_, law)| instantiated(law, values))
        };
        by_clause(true).or_else(by_statement).or_else(|| by_clause(false))
    }

    pub(super) fn with_clause(&self, role: Role, is_built_in: bool) -> Option<&Written> {
        self.catalogue.by_role.get(&(is_built_in, role)).map(|place| &self.catalogue.entries[*place])
    }

    pub(super) fn restated_in(&self, role: Role) -> &[Filler] {
        let Some(fillers) = self.catalogue.restated_in_role.get(&role) else { return &[] };
        fillers.get_or_init(|| {
            let mut fillers = Vec::new();
            let model = role.model();
            for variant in &model.variants {
                if let Ok(model) = model.law(variant)
                    && let Some(law) = self.catalogue.restated.get(&Statement::of(model))
                {
                    fillers.push((variant.choice.monoid.clone(), Arc::new(with_variables_of(law, model))));
                }
            }
            fillers
        })
    }
}

/// `None` if a value is missing, or has another number of dummies than this variant of the law.
fn instantiated(law: &Arc<Law>, values: &[(&str, &Term)]) -> Option<Instance> {
    let mut ordered = Vec::new();
    for variable in &law.variables {
        let (_, value) = values.iter().find(|(name, _)| *name == variable.name())?;
        if !variable.dummies.is_empty() && value.op().dummies().len() != variable.dummies.len() {
            return None;
        }
        ordered.push((*value).clone());
    }
    Some(Instance { law: law.clone(), values: ordered })
}

impl Role {
    /// The built-in law in this role. It shows what the role's variables stand for.
    pub(super) fn model(self) -> &'static Written {
        Laws::built_in().with_clause(self, true).expect("each role has a built-in law")
    }

    pub fn is_stated_by(self, law: &Law) -> bool {
        let statement = Statement::of(law);
        self.model().laws_where(|_| true).any(|model| Statement::of(model) == statement)
    }
}

#[cfg(test)]
mod tests {
    use super::{Laws, Role};
    use crate::notation::term_of;
    use crate::source::Source;

    fn zero_factor(file: &str) -> Result<Option<String>, String> {
        let laws = Laws::new(Default::default(), false, vec![Source::new("mine.rules", file)])?;
        let instance = laws.instance(Role::ZeroFactor, None, &[("a", &term_of("x")), ("b", &term_of("y"))]);
        Ok(instance.map(|instance| {
            let (condition, statement) = instance.claims().unwrap();
            condition.implies(&statement).to_string()
        }))
    }

    #[test]
    fn each_role_has_one_built_in_law_and_each_law_one_name() {
        let laws = Laws::built_in();
        assert_eq!(laws.all().filter(|law| law.entry.clauses.role.is_some()).count(), Role::ALL.len());
        assert!(Role::ALL.iter().all(|(role, _)| laws.with_clause(*role, true).is_some()));
        assert_eq!(laws.catalogue.by_name.len(), laws.all().count());
    }

    #[test]
    fn a_law_fills_a_role_by_its_statement_whatever_its_names() {
        let lemma = zero_factor("law annihilation\n  b * a = 0\n  if b = 0");
        assert_eq!(lemma.unwrap().unwrap(), "(=> (= x 0) (= (* x y) 0))");
    }

    #[test]
    fn a_law_with_another_statement_fills_a_role_only_by_its_clause() {
        let law = "law annihilation\n  0 = b * a\n  if 0 = a";
        assert_eq!(zero_factor(law), Ok(None));
        let lemma = zero_factor(&format!("{law}\n  role zero factor"));
        assert_eq!(lemma.unwrap().unwrap(), "(=> (= 0 x) (= 0 (* y x)))");
    }
}
