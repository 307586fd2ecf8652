//! The part of a finished search that its contradiction rests on, as a refutation.

use super::encoding::{Lit, Origin, Solver};
use crate::trusted::kernel::{Literal, Reason, Refutation, Step};
use crate::trusted::term::Map;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Needed {
    Clause(usize),
    /// The unit clause of an atom that was fixed before any decision.
    Fixed(usize),
}

impl Solver<'_> {
    /// The literals of what is needed, and what it is resolved from.
    fn derivation(&self, needed: Needed) -> (Vec<Lit>, Vec<Needed>) {
        match needed {
            Needed::Clause(place) => match &self.clauses[place].origin {
                Origin::Arithmetic(literals, _) => (literals.clone(), Vec::new()),
                Origin::Premise(_) => (self.clauses[place].literals.clone(), Vec::new()),
                Origin::Learnt(fixed, resolved) => {
                    let earlier = fixed
                        .iter()
                        .copied()
                        .map(Needed::Fixed)
                        .chain(resolved.iter().copied().map(Needed::Clause));
                    (self.clauses[place].literals.clone(), earlier.collect())
                }
            },
            Needed::Fixed(atom) => {
                let Some((value, _, Some(reason))) = self.atoms[atom].assigned else {
                    unreachable!("a fixed atom was forced")
                };
                (vec![Lit::new(atom, value)], self.forcing(reason, Some(atom)))
            }
        }
    }

    fn forcing(&self, clause: usize, forced: Option<usize>) -> Vec<Needed> {
        let others = self.clauses[clause]
            .literals
            .iter()
            .map(|literal| literal.atom())
            .filter(|atom| Some(*atom) != forced);
        others.map(Needed::Fixed).chain([Needed::Clause(clause)]).collect()
    }

    pub(super) fn refutation(&self, conflict: usize) -> Refutation {
        let last = self.forcing(conflict, None);
        let mut pending = last.clone();
        let mut places: Map<Needed, usize> = Map::default();
        let mut steps = Vec::new();
        while let Some(&needed) = pending.last() {
            if places.contains_key(&needed) {
                pending.pop();
                continue;
            }
            let (literals, earlier) = self.derivation(needed);
            let length = pending.len();
            pending.extend(earlier.iter().filter(|earlier| !places.contains_key(*earlier)));
            if pending.len() > length {
                continue;
            }
            let origin =
                if let Needed::Clause(place) = needed { Some(&self.clauses[place].origin) } else { None };
            let reason = match origin {
                Some(Origin::Premise(premise)) => Reason::Premise(*premise),
                Some(Origin::Arithmetic(_, combinations)) => Reason::Arithmetic(combinations.clone()),
                None if earlier.len() == 1 => {
                    places.insert(needed, places[&earlier[0]]);
                    continue;
                }
                _ => Reason::Resolution(earlier.iter().map(|earlier| places[earlier]).collect()),
            };
            places.insert(needed, steps.len());
            steps.push(Step {
                clause: literals.into_iter().map(|literal| self.spelled(literal)).collect(),
                reason,
            });
        }
        steps.push(Step {
            clause: Vec::new(),
            reason: Reason::Resolution(last.iter().map(|needed| places[needed]).collect()),
        });
        self.with_used_premises(steps)
    }

    pub(super) fn spelled(&self, literal: Lit) -> Literal {
        let (atom, _) = self.atoms.get_index(literal.atom()).expect("a literal has an atom");
        Literal { atom: atom.clone(), is_positive: literal.is_positive() }
    }

    fn with_used_premises(&self, mut steps: Vec<Step>) -> Refutation {
        let premise = |step: &Step| if let Reason::Premise(place) = step.reason { Some(place) } else { None };
        let used = Vec::from_iter(BTreeSet::from_iter(steps.iter().filter_map(premise)));
        for step in &mut steps {
            if let Reason::Premise(place) = &mut step.reason {
                *place = used.binary_search(place).expect("it is used");
            }
        }
        Refutation { premises: used.iter().map(|place| self.premises[*place].clone()).collect(), steps }
    }
}
