//! A quantifier with variables for its dummies, which is how every choice of an instance looks at one.

use crate::engine::scope::Scope;
use crate::trusted::arith::normalise;
use crate::trusted::kernel::Equation;
use crate::trusted::term::{Monoid, Term};

/// A quantifier with variables for its dummies.
pub(super) struct Opened<'t> {
    pub whole: &'t Term,
    pub monoid: &'t Monoid,
    pub dummies: Vec<Term>,
    pub range: Term,
    pub term: Term,
}

impl Opened<'_> {
    /// `part` as a function of the dummies.
    pub fn function(&self, part: &Term) -> Term {
        Term::lambda(&self.dummies, part)
    }

    pub fn is_logical(&self) -> bool {
        matches!(self.monoid, Monoid::All | Monoid::Any)
    }
}

pub(super) fn opened<'t>(scope: &Scope, whole: &'t Term) -> Option<Opened<'t>> {
    let monoid = whole.monoid()?;
    let dummies = scope.dummies_of(whole);
    let [range, term] = [0, 1].map(|index| normalise(&whole.arg(index).instantiate(&dummies)));
    Some(Opened { whole, monoid, dummies, range, term })
}

/// The quantifier with an equivalent range.
pub(super) fn with_range(scope: &Scope, fold: &Opened, range: &Term) -> Option<Equation> {
    let inner = scope.by_decision(&fold.whole.arg(0).instantiate(&fold.dummies), range)?;
    let step = Equation::within(fold.whole, 0, fold.dummies.clone(), inner).normalised();
    if step.is_idle() { None } else { Some(step) }
}
