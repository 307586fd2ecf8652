//! Goals about lists, sets and bags: equality element by element, and induction by adding an element.

use super::goals::Prover;
use crate::solver::Effort;
use crate::trusted::kernel::{Axiom, Equation, Proof, Why};
use crate::trusted::term::{Collection, Monoid, Op, Term};

impl Prover<'_> {
    pub(super) fn by_extensionality(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let (Op::Eq, [a, b]) = (claim.op(), claim.args()) else { return None };
        let law = match a.sort().collection()? {
            Collection::List => return None,
            Collection::Set => "equality of sets",
            Collection::Bag => "equality of bags",
        };
        let instance = self.theory.laws.instance(law, "", &[("a", a), ("b", b)])?;
        let elementwise = instance.claims()?.1.arg(1).clone();
        let why = Why::Law { instance, condition: Proof::known(&Term::bool(true)) };
        Some(Proof::after(Equation::new(claim, &elementwise, why), self.prove(facts, &elementwise, depth)?))
    }

    pub(super) fn by_adding_an_element(&self, facts: &[Term], claim: &Term, depth: usize) -> Option<Proof> {
        let collections =
            claim.variables().into_iter().filter(|variable| variable.sort().collection().is_some());
        collections.take(3).find_map(|variable| {
            let (own, others) =
                super::induction::with_own_facts(facts, claim, std::slice::from_ref(&variable));
            // A function may change its other arguments as it recurs.
            let is_free = |other: &Term| {
                *other != variable
                    && other.sort().signature().is_none()
                    && !others.iter().any(|fact| fact.mentions(other))
            };
            let free: Vec<Term> = own.variables().into_iter().filter(is_free).collect();
            let lemmas = self.induction_on(&others, &own, &variable, depth).or_else(|| {
                let general = (own.has_call() && !free.is_empty())
                    .then(|| Term::fold(Monoid::All, &free, &Term::bool(true), &own))?;
                let mut lemmas = self.induction_on(&others, &general, &variable, depth)?;
                lemmas.push(Axiom::Instance(general, free).proof(self.theory.definitions)?);
                Some(lemmas)
            })?;
            self.decide(facts, &lemmas, claim, Effort::GLANCE)
        })
    }

    /// The instance of the law of induction, and its premises.
    fn induction_on(
        &self,
        facts: &[Term],
        claim: &Term,
        variable: &Term,
        depth: usize,
    ) -> Option<Vec<Proof>> {
        let law = format!("induction on {}s", variable.sort().collection()?.word());
        let property = Term::lambda(std::slice::from_ref(variable), claim);
        let instance = self.theory.laws.instance(&law, "", &[("P", &property), ("a", variable)])?;
        let premises = self.prove(facts, instance.claims()?.1.arg(0), depth)?;
        Some(vec![premises, self.theory.instance_lemma(instance)?])
    }
}
