//! Discharging the claims of a unit in order. Each one that is proved is a lemma for the later ones.

use super::obligations::with_obligations;
use super::problem::{Model, Premises, Problem};
use super::relevance::{Symbols, linked};
use super::spec::{Claim, ClaimKind, Element, Spec};
use super::syntax::Space;
use super::tree::{Form, Node};
use super::units::Unit;
use crate::explain::value_text;
use crate::kernel::Theorem;
use crate::laws::Laws;
use crate::prove::{self, Counterexample, Verdict};
use crate::solver::Theory;
use crate::term::limits::{Exceeded, within};
use crate::term::{Definitions, Map, Name, Set, Term};
use std::sync::Arc;
use std::time::Instant;

/// What `verify` must show of a unit.
pub(crate) struct Agenda {
    /// With its obligations among its elements.
    pub spec: Spec,
    /// Places among the elements.
    goals: Vec<usize>,
    /// What a `prove` unit may assume, in place of the axioms and lemmas before its claim.
    cited: Option<Vec<usize>>,
}

pub(crate) enum Finding {
    /// With the hypotheses and the definitions.
    Proved(Theorem, Vec<Term>, Box<Definitions>),
    Refuted(Vec<(Name, String)>),
    /// The limit that was met, and what is left to prove.
    Unknown(&'static str, Option<Term>),
}

impl Unit {
    pub fn agendas(&self) -> Vec<Agenda> {
        let all = |spec: Spec, from: usize| {
            let is_goal =
                |place: &usize| spec.claim_at(*place).is_some_and(|claim| claim.kind != ClaimKind::Axiom);
            Agenda { goals: (from..spec.elements.len()).filter(is_goal).collect(), spec, cited: None }
        };
        let of_morphism = |morphism: &super::units::Morphism| {
            let mut spec = with_obligations(&morphism.codomain);
            let own = spec.elements.len();
            spec.elements.extend(morphism.obligations());
            all(spec, own)
        };
        match self {
            Unit::Spec(spec) | Unit::Code(spec, _) => vec![all(with_obligations(spec), 0)],
            Unit::Morphism(morphism) => vec![of_morphism(morphism)],
            Unit::Diagram(diagram) => diagram.morphisms().map(of_morphism).collect(),
            Unit::Proof { spec: written, claim, using } => {
                let spec = with_obligations(written);
                let moved = |place: usize| {
                    let claim = written.claim_at(place)?;
                    (place..spec.elements.len())
                        .find(|at| spec.claim_at(*at).is_some_and(|own| Arc::ptr_eq(own, claim)))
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
    pub fn goals(&self) -> impl Iterator<Item = (usize, &Arc<Claim>)> {
        self.goals.iter().filter_map(|place| Some((*place, self.spec.claim_at(*place)?)))
    }
}

pub(crate) struct Verifier<'a> {
    agenda: &'a Agenda,
    laws: &'a Laws,
    /// When a claim that is started now must be given up.
    deadline: &'a dyn Fn() -> Instant,
    symbols: Map<usize, Symbols>,
    declared: Map<Name, Symbols>,
    /// The elements before this one have had their turn.
    reached: usize,
    proved: Set<usize>,
    /// Defined ops whose own obligations are proved, and those of them that use only such ops.
    passed: Set<Name>,
    trusted: Set<Name>,
}

impl<'a> Verifier<'a> {
    pub fn new(agenda: &'a Agenda, laws: &'a Laws, deadline: &'a dyn Fn() -> Instant) -> Verifier<'a> {
        let spec = &agenda.spec;
        let claims = (0..spec.elements.len())
            .filter_map(|place| Some((place, spec.symbols(&spec.claim_at(place)?.body))));
        let (proved, passed, trusted) = Default::default();
        Verifier {
            agenda,
            laws,
            deadline,
            symbols: claims.collect(),
            declared: spec.restricted_ops(),
            reached: 0,
            proved,
            passed,
            trusted,
        }
    }

    /// Goals must be asked for in their order.
    pub fn decide(&mut self, goal: usize) -> Finding {
        let (agenda, deadline) = (self.agenda, (self.deadline)());
        let is_next = (self.reached..goal).all(|place| !self.is_worth_proving(place));
        if !is_next {
            // The earlier claims are not asked for, so they are looked at only if this one needs them.
            match self.attempt(goal, deadline) {
                Finding::Unknown(..) => {}
                settled => return self.noted(goal, settled),
            }
        }
        let known = self.proved.len() + self.trusted.len();
        for place in self.reached..goal {
            if self.is_worth_proving(place) {
                let finding = self.attempt(place, deadline);
                self.noted(place, finding);
            } else if let Element::Op(info) = &agenda.spec.elements[place] {
                info.body.iter().for_each(|body| self.pass(place, &info.names[0], body));
            }
        }
        self.reached = goal + 1;
        let deadline = if is_next || self.proved.len() + self.trusted.len() == known {
            deadline
        } else {
            (self.deadline)()
        };
        let finding = self.attempt(goal, deadline);
        self.noted(goal, finding)
    }

    fn is_worth_proving(&self, place: usize) -> bool {
        let is_open = |claim: &Arc<Claim>| match (claim.kind, &self.agenda.cited) {
            (ClaimKind::Axiom, _) => false,
            (ClaimKind::Obligation(_), _) | (_, None) => !self.proved.contains(&place),
            (_, Some(_)) => false,
        };
        self.agenda.spec.claim_at(place).is_some_and(is_open)
    }

    fn noted(&mut self, place: usize, finding: Finding) -> Finding {
        self.proved.extend(matches!(finding, Finding::Proved(..)).then_some(place));
        finding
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
        self.passed.insert(name.clone());
        let is_defined = |symbol: &(Space, Name)| {
            symbol.0 == Space::Op && !spec.is_open(symbol) && !spec.is_library_op(&symbol.1)
        };
        let used: Vec<Name> =
            spec.symbols(body).into_iter().filter(is_defined).map(|(_, name)| name).collect();
        if used.iter().all(|other| self.passed.contains(other)) {
            self.trusted.extend(used.into_iter().chain([name.clone()]));
        }
    }

    /// The claims and the declarations that bear on the goal, through the symbols that pass `links`.
    fn premises(
        &self,
        goal: usize,
        places: &[usize],
        links: impl Fn(&(Space, Name)) -> bool,
    ) -> Premises<'a> {
        let spec = &self.agenda.spec;
        let candidates: Vec<&Symbols> =
            places.iter().map(|place| &self.symbols[place]).chain(self.declared.values()).collect();
        let mut premises = Premises { trusted: self.trusted.clone(), ..Premises::default() };
        for chosen in linked(&self.symbols[&goal], &candidates, links) {
            match places.get(chosen) {
                Some(place) => premises.claims.extend(spec.claim_at(*place).map(|claim| &**claim)),
                None => premises
                    .ops
                    .extend(self.declared.get_index(chosen - places.len()).map(|(name, _)| name.clone())),
            }
        }
        premises
    }

    fn axioms(&self) -> impl Iterator<Item = usize> {
        let is_axiom = |place: &usize| {
            self.agenda.spec.claim_at(*place).is_some_and(|claim| claim.kind == ClaimKind::Axiom)
        };
        self.symbols.keys().copied().filter(is_axiom)
    }

    fn hypotheses(&self, goal: usize) -> Premises<'a> {
        let spec = &self.agenda.spec;
        let places =
            self.agenda.cited.clone().filter(|_| self.agenda.goals.contains(&goal)).unwrap_or_else(|| {
                // These say nothing that types and definitions do not.
                let is_lemma = |place: &usize| {
                    !matches!(
                        spec.claim_at(*place).map(|claim| claim.kind),
                        Some(ClaimKind::Obligation("subsort" | "exhaustive" | "termination"))
                    )
                };
                let is_obligation =
                    matches!(spec.claim_at(goal).map(|claim| claim.kind), Some(ClaimKind::Obligation(_)));
                let axioms = self.axioms().filter(|place| *place < goal || !is_obligation);
                let mut places: Vec<usize> = axioms
                    .chain(self.proved.iter().copied().filter(|place| *place < goal).filter(is_lemma))
                    .collect();
                places.sort();
                places
            });
        let mut premises = self.premises(goal, &places, |_| true);
        let is_about_numbers = |place: &&usize| self.symbols[*place].is_empty();
        premises.claims.extend(
            places
                .iter()
                .filter(is_about_numbers)
                .filter_map(|place| spec.claim_at(*place))
                .map(|claim| &**claim),
        );
        premises
    }

    /// The claim under the axioms, for an SMT solver.
    pub fn script(&self, goal: usize, claim: &Claim) -> Option<String> {
        let problem =
            Problem::new(&self.agenda.spec, &claim.parameters, &claim.body, &self.hypotheses(goal), None);
        let theory = Theory::new(self.laws, &problem.definitions, (self.deadline)());
        (problem.is_exact && claim.sufficient.is_empty())
            .then(|| crate::smt::script(&theory, &problem.hypotheses, &problem.goal))
    }

    fn attempt(&self, goal: usize, deadline: Instant) -> Finding {
        // The searches stop by themselves, with what is left to prove; this is for all that lies between them.
        let last = deadline + deadline.saturating_duration_since(Instant::now()) / 20;
        within(last, || self.search(goal, deadline))
            .unwrap_or_else(|Exceeded(limit)| Finding::Unknown(limit, None))
    }

    fn search(&self, goal: usize, deadline: Instant) -> Finding {
        let spec = &self.agenda.spec;
        let Some(claim) = spec.claim_at(goal) else { return Finding::Unknown("a limit", None) };
        let premises = self.hypotheses(goal);
        let prove = |body: &Node| {
            let Problem { hypotheses, goal, definitions, is_exact, .. } =
                Problem::new(spec, &claim.parameters, body, &premises, None);
            match is_exact
                .then(|| prove::prove(&Theory::new(self.laws, &definitions, deadline), &hypotheses, &goal))
            {
                Some(Verdict::Proved(theorem)) => Finding::Proved(theorem, hypotheses, definitions.into()),
                Some(Verdict::Unknown { limit, residual }) => Finding::Unknown(limit, Some(residual)),
                Some(Verdict::Refuted(_)) => {
                    Finding::Unknown("a counterexample that may break an axiom", None)
                }
                None => Finding::Unknown("a type that has no values or grows without end", None),
            }
        };
        if !claim.sufficient.is_empty() {
            let mut findings = claim.sufficient.iter().take_while(|_| Instant::now() < deadline).map(prove);
            let proof = findings.find(|finding| matches!(finding, Finding::Proved(..)));
            return proof.unwrap_or(Finding::Unknown("the limit on the measures that are tried", None));
        }
        self.counterexample(goal, claim, deadline, 0).unwrap_or_else(|| match prove(&claim.body) {
            open @ Finding::Unknown(..) => self.counterexample(goal, claim, deadline, 1).unwrap_or(open),
            settled => settled,
        })
    }

    /// Values that break the claim, and meet all that is assumed of the ops and types that it is about.
    fn counterexample(
        &self,
        goal: usize,
        claim: &Claim,
        deadline: Instant,
        effort: usize,
    ) -> Option<Finding> {
        let spec = &self.agenda.spec;
        let assumed: Vec<usize> = self
            .axioms()
            .chain(self.agenda.cited.iter().flatten().copied())
            .filter(|place| *place != goal)
            .collect();
        let premises = self.premises(goal, &assumed, |symbol| spec.is_open(symbol));
        for model in [Model::Integers, Model::Finite(2), Model::Finite(3)] {
            let problem = Problem::new(spec, &claim.parameters, &claim.body, &premises, Some(model));
            let theory = Theory::new(self.laws, &problem.definitions, deadline);
            let found = problem
                .is_exact
                .then(|| prove::refute(&theory, &problem.hypotheses, &problem.goal, effort))
                .flatten();
            if let Some(values) = found {
                let types = problem.modelled.iter().map(|name| (name.clone(), model.text()));
                return Some(Finding::Refuted(types.chain(spec.state(&values)).collect()));
            }
            if problem.modelled.is_empty() {
                break;
            }
        }
        None
    }

    /// Whether a brief search finds that the axioms have no model.
    pub fn is_inconsistent(&self) -> bool {
        let spec = &self.agenda.spec;
        let claims = self.axioms().filter_map(|place| spec.claim_at(place)).map(|claim| &**claim).collect();
        let anything =
            Node::untyped(Form::Literal(super::tree::Literal::Boolean(true)), [], Default::default());
        let problem = Problem::new(spec, &[], &anything, &Premises { claims, ..Premises::default() }, None);
        problem.is_exact
            && prove::are_contradictory(
                &Theory::new(self.laws, &problem.definitions, (self.deadline)()),
                &problem.hypotheses,
            )
    }
}

impl Spec {
    fn state(&self, values: &Counterexample) -> Vec<(Name, String)> {
        let print = |term: &Term| self.term_text(term);
        let is_shown = |variable: &Term| variable.as_var().is_some_and(|name| !name.starts_with("the@"));
        let entry = |(variable, value): &(Term, _)| {
            let name = print(variable);
            (name.trim_matches(['(', ')', ' ']).into(), value_text(value, variable.sort(), &print))
        };
        values.iter().filter(|(variable, _)| is_shown(variable)).map(entry).collect()
    }

    /// The ops with no definition whose types say something, with what those types are about.
    pub(super) fn restricted_ops(&self) -> Map<Name, Symbols> {
        let is_restricted = |ty: &super::Type| matches!(ty, super::Type::Subtype(..));
        let about = |(name, info): (&Name, &Arc<super::spec::OpInfo>)| {
            let reference = || Node::new(Form::Op(name.clone()), [], info.ty.clone(), info.place.span);
            (info.body.is_none() && *name == info.names[0] && self.contains(&info.ty, &is_restricted))
                .then(|| (name.clone(), self.symbols(&reference())))
        };
        self.ops.by_name.iter().filter_map(about).collect()
    }
}
