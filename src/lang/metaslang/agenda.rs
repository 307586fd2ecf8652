//! The claims that `verify` must show of a unit.

use super::obligations::with_obligations;
use super::spec::{Claim, ClaimKind, Spec};
use super::units::{Morphism, Unit};
use std::sync::Arc;

pub(crate) struct Agenda {
    /// With its obligations among its elements.
    pub spec: Spec,
    /// Places among the elements.
    pub(super) goals: Vec<usize>,
    /// What a `prove` unit may assume, in place of the axioms and lemmas before its claim.
    pub(super) cited: Option<Vec<usize>>,
}

impl Unit {
    pub fn agendas(&self) -> Vec<Agenda> {
        match self {
            Unit::Spec(spec) | Unit::Code(spec, _) => vec![Agenda::from_place(with_obligations(spec), 0)],
            Unit::Morphism(morphism) => vec![Agenda::of_morphism(morphism)],
            Unit::Diagram(diagram) => diagram.morphisms().map(Agenda::of_morphism).collect(),
            Unit::Proof { spec: written, claim, using } => {
                let spec = with_obligations(written);
                let moved = |place: usize| {
                    let claim = written.claim_at(place)?;
                    (place..spec.elements.len())
                        .find(|at| spec.claim_at(*at).is_some_and(|other| Arc::ptr_eq(other, claim)))
                };
                let cited = using.clone().unwrap_or_else(|| (0..*claim).collect());
                let (goals, cited) =
                    (Vec::from_iter(moved(*claim)), cited.into_iter().filter_map(moved).collect());
                vec![Agenda { spec, goals, cited: Some(cited) }]
            }
        }
    }
}

impl Agenda {
    /// All claims from this place on, but for the axioms.
    fn from_place(spec: Spec, first: usize) -> Agenda {
        let is_goal =
            |place: &usize| spec.claim_at(*place).is_some_and(|claim| claim.kind != ClaimKind::Axiom);
        Agenda { goals: (first..spec.elements.len()).filter(is_goal).collect(), spec, cited: None }
    }

    fn of_morphism(morphism: &Morphism) -> Agenda {
        let mut spec = with_obligations(&morphism.codomain);
        let first = spec.elements.len();
        spec.elements.extend(morphism.obligations());
        Agenda::from_place(spec, first)
    }

    pub fn goals(&self) -> impl Iterator<Item = (usize, &Arc<Claim>)> {
        self.goals.iter().filter_map(|place| Some((*place, self.spec.claim_at(*place)?)))
    }
}
