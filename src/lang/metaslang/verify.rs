//! Discharging the claims of a unit in order. Each one that is proved is a lemma for the later ones.

use super::agenda::Agenda;
use super::goal::Goal;
use super::polymorphism::is_failure;
use super::problem::{Premises, Problem};
use super::relevance::{Index, Reach, Symbols, linked};
use super::spec::{Claim, ClaimKind, Element, Spec, TypeBody, TypeInfo};
use super::syntax::Space;
use super::tree::{Form, Literal, Node};
use crate::prove::{self, Stop, Theory, Verdict};
use crate::trusted::term::{Map, Name, Set};
use std::rc::Rc;
use std::sync::Arc;

/// With more facts than this, those nearest to a goal are tried first.
pub(super) const FEW_FACTS: usize = 24;
const REACHES: [Reach; 4] = [
    Reach { steps: 1, tolerance: 1 },
    Reach { steps: 2, tolerance: 1 },
    Reach { steps: 1, tolerance: 3 },
    Reach { steps: 3, tolerance: 2 },
];

pub(crate) struct Verifier<'a> {
    agenda: &'a Agenda,
    /// The laws, and the budget for a claim that is started now.
    theory: &'a dyn Fn() -> Theory<'a>,
    /// The claims that may serve as hypotheses.
    facts: Index,
    axioms: Vec<usize>,
    declared: Map<Name, Symbols>,
    /// The elements before this one have had their turn.
    reached: usize,
    proved: Set<usize>,
    /// Defined ops whose own obligations are proved, and those of them that use only such ops.
    passed: Set<Name>,
    trusted: Rc<Set<Name>>,
}

impl<'a> Verifier<'a> {
    pub fn new(agenda: &'a Agenda, theory: &'a dyn Fn() -> Theory<'a>) -> Verifier<'a> {
        let spec = &agenda.spec;
        // Most obligations say nothing that types and definitions do not.
        let is_fact = |(place, claim): &(usize, &Arc<Claim>)| {
            !matches!(claim.kind, ClaimKind::Obligation("subsort" | "exhaustive" | "termination"))
                || agenda.cited.as_ref().is_some_and(|cited| cited.contains(place))
        };
        let claims = (0..spec.elements.len()).filter_map(|place| Some((place, spec.claim_at(place)?)));
        let axioms = claims.clone().filter(|(_, claim)| claim.kind == ClaimKind::Axiom);
        let facts = claims.filter(is_fact).map(|(place, claim)| (place, spec.symbols(&claim.body)));
        Verifier {
            agenda,
            theory,
            facts: Index::new(facts.collect()),
            axioms: axioms.map(|(place, _)| place).collect(),
            declared: spec.restricted_ops(),
            reached: 0,
            proved: Set::default(),
            passed: Set::default(),
            trusted: Rc::default(),
        }
    }

    pub(super) fn spec(&self) -> &'a Spec {
        &self.agenda.spec
    }

    /// Goals must be asked for in their order.
    pub fn decide(&mut self, goal: usize) -> Verdict {
        let mut theory = (self.theory)();
        let is_next = (self.reached..goal).all(|place| !self.is_worth_proving(place));
        if !is_next {
            // The earlier claims are not asked for, so they are looked at only if this one needs them.
            match self.attempt(goal, &theory) {
                Verdict::Unknown { .. } => {}
                settled => return settled,
            }
        }
        let known = self.proved.len() + self.trusted.len();
        for place in self.reached..goal {
            if self.is_worth_proving(place) {
                self.attempt(place, &theory);
            } else if let Element::Op(info) = &self.spec().elements[place]
                && let Some(body) = &info.body
            {
                self.pass(place, &info.names[0], body);
            }
        }
        self.reached = goal + 1;
        if !is_next && self.proved.len() + self.trusted.len() > known {
            theory = (self.theory)();
        }
        self.attempt(goal, &theory)
    }

    fn attempt(&mut self, place: usize, theory: &Theory) -> Verdict {
        let claim = self.spec().claim_at(place).expect("a goal is a claim");
        if !self.is_law_of_equivalence(place) && self.is_about_a_doubtful_quotient(claim, theory) {
            return Verdict::Unknown { stop: Stop::DoubtfulQuotient, residual: None };
        }
        let verdict = prove::discharge(theory, &Goal::new(self, theory, place, claim));
        if verdict.is_proved() {
            self.proved.insert(place);
        }
        verdict
    }

    fn is_law_of_equivalence(&self, place: usize) -> bool {
        let kind = self.spec().claim_at(place).map(|claim| claim.kind);
        matches!(kind, Some(ClaimKind::Obligation("reflexive" | "symmetric" | "transitive")))
    }

    /// Whether the claim is about a quotient type whose relation is not proved to be an equivalence. The type may be
    /// defined after the claim, and then its laws are tried before their turn.
    fn is_about_a_doubtful_quotient(&mut self, claim: &Claim, theory: &Theory) -> bool {
        let spec = self.spec();
        let is_quotient = |info: &TypeInfo| matches!(info.body, Some(TypeBody::Quotient(..)));
        if !spec.types.by_name.values().any(|info| is_quotient(info)) {
            return false;
        }
        let symbols = spec.symbols(&claim.body);
        for (place, element) in spec.elements.iter().enumerate() {
            let Element::Type(info) = element else { continue };
            if !is_quotient(info)
                || !info.names.iter().any(|name| symbols.contains(&(Space::Type, name.clone())))
            {
                continue;
            }
            // The three laws stand just before the definition of the type.
            for law in Vec::from_iter((0..place).rev().take_while(|at| self.is_law_of_equivalence(*at))) {
                let is_proved = self.proved.contains(&law)
                    || law >= self.reached && self.attempt(law, theory).is_proved();
                if !is_proved {
                    return true;
                }
            }
        }
        false
    }

    fn is_worth_proving(&self, place: usize) -> bool {
        let is_open = |claim: &Arc<Claim>| match (claim.kind, &self.agenda.cited) {
            (ClaimKind::Axiom, _) => false,
            (ClaimKind::Obligation(_), _) | (_, None) => !self.proved.contains(&place),
            (_, Some(_)) => false,
        };
        self.agenda.spec.claim_at(place).is_some_and(is_open)
    }

    /// An op's type may be assumed once its obligations are proved, and those of the ops that it uses.
    fn pass(&mut self, place: usize, name: &Name, body: &Node) {
        let spec = &self.agenda.spec;
        let is_obligation = |at: &usize| {
            spec.claim_at(*at).is_some_and(|claim| matches!(claim.kind, ClaimKind::Obligation(_)))
        };
        if !(0..place).rev().take_while(is_obligation).all(|at| self.proved.contains(&at)) {
            return;
        }
        // One failure cannot be a value of each type that a type variable may stand for.
        if body.any(&mut |part| is_failure(&part.form) && !part.ty.variables().is_empty()) {
            return;
        }
        if spec.op_info(name).is_some_and(|info| spec.has_quotient(&info.ty)) && !self.has_equivalences() {
            return;
        }
        self.passed.insert(name.clone());
        let is_defined = |symbol: &(Space, Name)| {
            symbol.0 == Space::Op && !spec.is_open(symbol) && !spec.is_library_op(&symbol.1)
        };
        let symbols = spec.symbols_short_of(body, |other| self.trusted.contains(other));
        let used: Vec<Name> = symbols.into_iter().filter(is_defined).map(|(_, name)| name).collect();
        if used.iter().all(|other| self.passed.contains(other)) {
            Rc::make_mut(&mut self.trusted).extend(used.into_iter().chain([name.clone()]));
        }
    }

    /// Whether the relations of all quotient types are proved to be equivalences.
    fn has_equivalences(&self) -> bool {
        let mut laws = (0..self.spec().elements.len()).filter(|place| self.is_law_of_equivalence(*place));
        laws.all(|place| self.proved.contains(&place))
    }

    /// The claims and the declarations that bear on the goal, through the symbols that pass `links`.
    fn premises(
        &self,
        goal: &Symbols,
        places: &[usize],
        links: impl Fn(&(Space, Name)) -> bool,
    ) -> Premises<'a> {
        let spec = &self.agenda.spec;
        let candidates: Vec<&Symbols> =
            places.iter().map(|place| &self.facts.symbols[place]).chain(self.declared.values()).collect();
        let mut premises = Premises { trusted: self.trusted.clone(), ..Premises::default() };
        for chosen in linked(goal, &candidates, links) {
            match places.get(chosen) {
                Some(place) => premises.claims.extend(spec.claim_at(*place).map(|claim| &**claim)),
                None => premises
                    .ops
                    .extend(self.declared.get_index(chosen - places.len()).map(|(name, _)| name.clone())),
            }
        }
        premises
    }

    /// Whether the goal's proof may use the fact at this place.
    fn is_usable(&self, goal: usize, place: usize) -> bool {
        let kind = |place: usize| self.agenda.spec.claim_at(place).map(|claim| claim.kind);
        match &self.agenda.cited {
            Some(cited) if self.agenda.goals.contains(&goal) => cited.contains(&place),
            _ if kind(place) == Some(ClaimKind::Axiom) => {
                place < goal || !matches!(kind(goal), Some(ClaimKind::Obligation(_)))
            }
            _ => place < goal && self.proved.contains(&place),
        }
    }

    fn claims(&self, places: impl IntoIterator<Item = usize>) -> Vec<&'a Claim> {
        places
            .into_iter()
            .filter_map(|place| self.agenda.spec.claim_at(place))
            .map(|claim| &**claim)
            .collect()
    }

    /// All that may bear on the goal, which is about these symbols.
    pub(super) fn hypotheses(&self, goal: usize, symbols: &Symbols) -> Premises<'a> {
        let places =
            Vec::from_iter(self.facts.symbols.keys().copied().filter(|place| self.is_usable(goal, *place)));
        let mut premises = self.premises(symbols, &places, |_| true);
        let about_numbers = places.into_iter().filter(|place| self.facts.symbols[place].is_empty());
        premises.claims.extend(self.claims(about_numbers));
        premises
    }

    pub(super) fn with_claims(&self, places: impl IntoIterator<Item = usize>) -> Premises<'a> {
        Premises { claims: self.claims(places), ops: Vec::new(), trusted: self.trusted.clone() }
    }

    /// Ever larger choices among the facts, if there are many.
    pub(super) fn selections(&self, goal: usize, symbols: &Symbols) -> impl Iterator<Item = Premises<'a>> {
        let mut seen = Set::default();
        let reaches: &[Reach] = if self.facts.symbols.len() > FEW_FACTS { &REACHES } else { &[] };
        reaches
            .iter()
            .map(move |reach| self.facts.nearest(symbols, *reach, |place| self.is_usable(goal, place)))
            .filter(move |places| seen.insert(places.clone()))
            .map(|places| self.with_claims(places))
    }

    /// What a counterexample to the goal must meet: all that is assumed of the ops and types that it is about.
    pub(super) fn assumptions_about(&self, goal: usize, symbols: &Symbols) -> Premises<'a> {
        let spec = self.spec();
        let assumed = self.axioms.iter().chain(self.agenda.cited.iter().flatten());
        let assumed = Vec::from_iter(assumed.copied().filter(|place| *place != goal));
        // An axiom may also say of a defined op what its definition denies.
        let is_users_op = |(space, name): &(Space, Name)| *space == Space::Op && !spec.is_library_op(name);
        self.premises(symbols, &assumed, |symbol| spec.is_open(symbol) || is_users_op(symbol))
    }

    /// The claim under the axioms, for an SMT solver.
    pub fn script(&self, goal: usize, claim: &Claim) -> Option<String> {
        let premises = self.hypotheses(goal, &self.spec().symbols(&claim.body));
        let problem =
            Problem::new(self.spec(), &claim.parameters, claim.exact_form()?, &premises, None).for_proof()?;
        let theory = (self.theory)().with_definitions(&problem.definitions);
        Some(crate::backend::smt::script(&theory, &problem.hypotheses, &problem.goal))
    }

    /// Whether a brief search finds that the axioms have no model.
    pub fn is_inconsistent(&self) -> bool {
        let spec = &self.agenda.spec;
        let claims = self.claims(self.axioms.iter().copied());
        let anything = Node::untyped(Form::Literal(Literal::Boolean(true)), [], Default::default());
        let premises =
            Premises { claims, ops: self.declared.keys().cloned().collect(), ..Premises::default() };
        let problem = Problem::new(spec, &[], &anything, &premises, None);
        let theory = (self.theory)().with_definitions(&problem.definitions);
        problem.is_exact && prove::are_contradictory(&theory, &problem.hypotheses)
    }
}

impl Spec {
    /// The ops with no definition whose types say something, with what those types are about.
    pub(super) fn restricted_ops(&self) -> Map<Name, Symbols> {
        let mut restricted = Map::default();
        for (name, info) in &self.ops.by_name {
            if info.body.is_none() && *name == info.names[0] && self.has_subtype(&info.ty) {
                let reference = Node::new(Form::Op(name.clone()), [], info.ty.clone(), info.place.span);
                restricted.insert(name.clone(), self.symbols(&reference));
            }
        }
        restricted
    }
}
