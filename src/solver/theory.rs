//! The laws and definitions that one problem is worked under, with its budget.

use super::evaluation::Evaluations;
use super::recursion::Recursions;
use super::{Budget, MethodSet, Statistics};
use crate::laws::{Laws, Role};
use crate::trusted::kernel::{Axiom, Proof};
use crate::trusted::law::Instance;
use crate::trusted::term::{Definitions, Monoid, Term};
use std::rc::Rc;
use std::time::Instant;

pub(crate) struct Theory<'a> {
    pub laws: &'a Laws,
    pub definitions: &'a Definitions,
    pub budget: Rc<Budget>,
    pub statistics: Rc<Statistics>,

    pub(super) recursions: Recursions,
    pub(super) evaluations: Evaluations,
}

impl<'a> Theory<'a> {
    /// With the usual effort, and all methods.
    pub fn new(laws: &'a Laws, definitions: &'a Definitions, cutoff: Instant) -> Theory<'a> {
        Theory::with_budget(laws, definitions, Budget::new(cutoff, 1, MethodSet::ALL))
    }

    pub fn with_budget(laws: &'a Laws, definitions: &'a Definitions, budget: Budget) -> Theory<'a> {
        Theory {
            laws,
            definitions,
            budget: Rc::new(budget),
            statistics: Rc::default(),

            recursions: Recursions::default(),
            evaluations: Evaluations::default(),
        }
    }

    /// The same laws and the same budget, for a problem with other definitions.
    pub fn with_definitions<'b>(&self, definitions: &'b Definitions) -> Theory<'b>
    where
        'a: 'b,
    {
        Theory {
            laws: self.laws,
            definitions,
            budget: self.budget.clone(),
            statistics: self.statistics.clone(),

            recursions: Recursions::default(),
            evaluations: Evaluations::default(),
        }
    }

    /// That the condition of the law in this role implies its statement, at these values.
    pub fn lemma(&self, role: Role, monoid: Option<&Monoid>, values: &[(&str, &Term)]) -> Option<Proof> {
        self.instance_lemma(self.laws.instance(role, monoid, values)?)
    }

    pub fn instance_lemma(&self, instance: Instance) -> Option<Proof> {
        Axiom::Law(instance).proof(self.definitions)
    }
}
