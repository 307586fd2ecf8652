//! Discharging the claims of a unit in order. Each one that is proved is a lemma for the later ones.

use super::lemmas::library_lemmas;
use super::obligations::with_obligations;
use super::polymorphism::is_failure;
use super::problem::{Model, Premises, Problem};
use super::relevance::{Index, Reach, Symbols, linked};
use super::spec::{Claim, ClaimKind, Element, Spec};
use super::syntax::Space;
use super::tree::{Form, Node, Type};
use super::units::Unit;
use crate::engine::Admission;
use crate::laws::Laws;
use crate::notation::functional::stem;
use crate::proofs::explain::value_text;
use crate::prove::{self, Counterexample, Verdict};
use crate::solver::{Decision, Effort, Theory, decide};
use crate::trusted::arith::normalise;
use crate::trusted::kernel::{self, Theorem};
use crate::trusted::term::limits::{Exceeded, within};
use crate::trusted::term::{Definitions, Map, Name, Set, Term};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

/// Only its sufficient and necessary conditions are within the prover's logic.
const TERMINATION: ClaimKind = ClaimKind::Obligation("termination");
/// With more facts than this, those nearest to a goal are tried first.
const FEW_FACTS: usize = 24;
const REACHES: [Reach; 4] = [
    Reach { steps: 1, tolerance: 1 },
    Reach { steps: 2, tolerance: 1 },
    Reach { steps: 1, tolerance: 3 },
    Reach { steps: 3, tolerance: 2 },
];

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
    pub fn new(agenda: &'a Agenda, laws: &'a Laws, deadline: &'a dyn Fn() -> Instant) -> Verifier<'a> {
        let spec = &agenda.spec;
        // Most obligations say nothing that types and definitions do not.
        let is_fact = |(place, claim): &(usize, &Arc<Claim>)| {
            !matches!(claim.kind, ClaimKind::Obligation("subsort" | "exhaustive" | "termination"))
                || agenda.cited.as_ref().is_some_and(|cited| cited.contains(place))
        };
        let claims = (0..spec.elements.len()).filter_map(|place| Some((place, spec.claim_at(place)?)));
        let axioms = claims.clone().filter(|(_, claim)| claim.kind == ClaimKind::Axiom);
        let facts = claims.filter(is_fact).map(|(place, claim)| (place, spec.symbols(&claim.body)));
        let (proved, passed, trusted) = Default::default();
        Verifier {
            agenda,
            laws,
            deadline,
            facts: Index::new(facts.collect()),
            axioms: axioms.map(|(place, _)| place).collect(),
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
        let spec = &self.agenda.spec;
        (0..spec.elements.len()).all(|place| match spec.claim_at(place).map(|claim| claim.kind) {
            Some(ClaimKind::Obligation("reflexive" | "symmetric" | "transitive")) => {
                self.proved.contains(&place)
            }
            _ => true,
        })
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
    fn hypotheses(&self, goal: usize, symbols: &Symbols) -> Premises<'a> {
        let places =
            Vec::from_iter(self.facts.symbols.keys().copied().filter(|place| self.is_usable(goal, *place)));
        let mut premises = self.premises(symbols, &places, |_| true);
        let about_numbers = places.into_iter().filter(|place| self.facts.symbols[place].is_empty());
        premises.claims.extend(self.claims(about_numbers));
        premises
    }

    /// Ever larger choices among the facts, if there are many.
    fn selections(&self, goal: usize, symbols: &Symbols) -> impl Iterator<Item = Premises<'a>> {
        let mut seen = Set::default();
        let reaches = REACHES.into_iter().filter(|_| self.facts.symbols.len() > FEW_FACTS);
        reaches
            .map(move |reach| self.facts.nearest(symbols, reach, |place| self.is_usable(goal, place)))
            .filter(move |places| seen.insert(places.clone()))
            .map(|places| Premises {
                claims: self.claims(places),
                ops: Vec::new(),
                trusted: self.trusted.clone(),
            })
    }

    /// The claim under the axioms, for an SMT solver.
    pub fn script(&self, goal: usize, claim: &Claim) -> Option<String> {
        let premises = self.hypotheses(goal, &self.agenda.spec.symbols(&claim.body));
        let problem = Problem::new(&self.agenda.spec, &claim.parameters, &claim.body, &premises, None);
        let theory = Theory::new(self.laws, &problem.definitions, (self.deadline)());
        (problem.is_exact && claim.kind != TERMINATION)
            .then(|| crate::backend::smt::script(&theory, &problem.hypotheses, &problem.goal))
    }

    fn attempt(&self, goal: usize, deadline: Instant) -> Finding {
        // The searches stop by themselves, with what is left to prove; this is for all that lies between them.
        let last = deadline + deadline.saturating_duration_since(Instant::now()) / 20;
        within(last, || self.search(goal, deadline))
            .unwrap_or_else(|Exceeded(limit)| Finding::Unknown(limit, None))
    }

    /// A proof that needs no induction and no calculation.
    fn at_once(&self, problem: Problem, effort: Effort, deadline: Instant) -> Option<Finding> {
        let Problem { hypotheses, goal, definitions, is_exact: true, .. } = problem else { return None };
        let theory = Theory::new(self.laws, &definitions, deadline);
        let admission = Admission::new(&theory, &|_, _| false);
        let usable = admission.among(&hypotheses);
        if admission.obstacle(&usable, &goal).is_some() {
            return None;
        }
        let facts = Vec::from_iter(usable.iter().flat_map(|fact| normalise(fact).conjuncts()));
        let Decision::Proved(proof) = decide(&theory, &facts, &goal, effort) else { return None };
        let theorem = kernel::check(&proof, &goal, &hypotheses, &definitions).ok()?;
        Some(Finding::Proved(theorem, hypotheses, definitions.into()))
    }

    /// Cheap tries come first, and their cost does not grow with the spec.
    fn search(&self, goal: usize, deadline: Instant) -> Finding {
        let spec = &self.agenda.spec;
        let Some(claim) = spec.claim_at(goal) else { return Finding::Unknown("a limit", None) };
        let own = (claim.kind != TERMINATION).then_some(&claim.body);
        let forms = || own.into_iter().chain(&claim.sufficient).take_while(|_| Instant::now() < deadline);
        let bare =
            |form| self.at_once(Problem::bare(spec, &claim.parameters, form), Effort::GLANCE, deadline);
        if matches!(claim.kind, ClaimKind::Obligation(_))
            && let Some(proof) = forms().find_map(bare)
        {
            return proof;
        }
        let symbols = spec.symbols(&claim.body);
        let problem = |form, premises: &Premises| Problem::new(spec, &claim.parameters, form, premises, None);
        let quick = |premises: Premises| {
            let effort = if own.is_some() { Effort::GOAL } else { Effort::CONDITION };
            forms().find_map(|form| self.at_once(problem(form, &premises), effort, deadline))
        };
        let plain = own.is_none().then(|| Premises { trusted: self.trusted.clone(), ..Premises::default() });
        if let Some(proof) = plain.into_iter().chain(self.selections(goal, &symbols)).find_map(quick) {
            return proof;
        }
        if let Some(refuted) = own.and_then(|form| self.counterexample(goal, form, &symbols, deadline, 0)) {
            return refuted;
        }
        let lemmas = library_lemmas(&symbols, self.laws, deadline);
        let prove = |form, premises: &Premises, deadline| {
            let claims = [&premises.claims[..], &lemmas].concat();
            problem(form, &Premises { claims, ..premises.clone() }).attempt(self.laws, deadline)
        };
        let all = self.hypotheses(goal, &symbols);
        let near = self.selections(goal, &symbols).take(2).last().filter(|_| all.claims.len() > FEW_FACTS);
        let soon = || deadline - deadline.saturating_duration_since(Instant::now()) * 2 / 3;
        let first = own.zip(near).map(|(form, near)| prove(form, &near, soon()));
        let sufficient = claim.sufficient.iter().take_while(|_| Instant::now() < deadline);
        let mut findings = first.into_iter().chain(sufficient.map(|form| prove(form, &all, deadline)));
        if let Some(proof) = findings.find(|finding| matches!(finding, Finding::Proved(..))) {
            return proof;
        }
        match own.map(|form| prove(form, &all, deadline)) {
            None => claim
                .necessary
                .as_ref()
                .and_then(|form| self.counterexample(goal, form, &symbols, deadline, 0))
                .unwrap_or(Finding::Unknown("the limit on the measures that are tried", None)),
            Some(open @ Finding::Unknown(..)) => {
                // Theorems may be of no help, and still crowd out the axioms.
                let mut axioms = all.clone();
                axioms.claims.retain(|claim| claim.kind == ClaimKind::Axiom);
                let is_fewer = (1..all.claims.len()).contains(&axioms.claims.len());
                let again = || self.at_once(problem(&claim.body, &axioms), Effort::LAST_RESORT, deadline);
                self.counterexample(goal, &claim.body, &symbols, deadline, 1)
                    .or_else(|| is_fewer.then(again).flatten())
                    .unwrap_or(open)
            }
            Some(settled) => settled,
        }
    }

    /// Values that break this form of the claim, and meet all that is assumed of the ops and types that it is about.
    fn counterexample(
        &self,
        goal: usize,
        form: &Node,
        symbols: &Symbols,
        deadline: Instant,
        effort: usize,
    ) -> Option<Finding> {
        let (spec, claim) = (&self.agenda.spec, self.agenda.spec.claim_at(goal)?);
        let assumed = self.axioms.iter().chain(self.agenda.cited.iter().flatten());
        let assumed = Vec::from_iter(assumed.copied().filter(|place| *place != goal));
        // An axiom may also say of a defined op what its definition denies.
        let is_own_op = |(space, name): &(Space, Name)| *space == Space::Op && !spec.is_library_op(name);
        let premises = self.premises(symbols, &assumed, |symbol| spec.is_open(symbol) || is_own_op(symbol));
        for model in [Model::Integers, Model::Finite(2), Model::Finite(3)] {
            let problem = Problem::new(spec, &claim.parameters, form, &premises, Some(model));
            let theory = Theory::new(self.laws, &problem.definitions, deadline);
            let found = problem
                .is_exact
                .then(|| prove::refute(&theory, &problem.hypotheses, &problem.goal, effort))
                .flatten();
            if let Some(values) = found {
                let types = problem.modelled.iter().map(|name| (name.clone(), model.text()));
                return Some(Finding::Refuted(types.chain(spec.state(&values, form)).collect()));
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
        let claims = self.claims(self.axioms.iter().copied());
        let anything =
            Node::untyped(Form::Literal(super::tree::Literal::Boolean(true)), [], Default::default());
        let premises =
            Premises { claims, ops: self.declared.keys().cloned().collect(), ..Premises::default() };
        let problem = Problem::new(spec, &[], &anything, &premises, None);
        problem.is_exact
            && prove::are_contradictory(
                &Theory::new(self.laws, &problem.definitions, (self.deadline)()),
                &problem.hypotheses,
            )
    }
}

impl Problem {
    /// Never refutes, for the hypotheses may be only some of what is known.
    pub fn attempt(self, laws: &Laws, deadline: Instant) -> Finding {
        let Problem { hypotheses, goal, definitions, is_exact: true, .. } = self else {
            return Finding::Unknown("a type that has no values or grows without end", None);
        };
        match prove::prove(&Theory::new(laws, &definitions, deadline), &hypotheses, &goal) {
            Verdict::Proved(theorem) => Finding::Proved(theorem, hypotheses, definitions.into()),
            Verdict::Unknown { limit, residual } => Finding::Unknown(limit, Some(residual)),
            Verdict::Refuted(_) => Finding::Unknown("a counterexample that may break an axiom", None),
        }
    }
}

impl Spec {
    /// The values that break a claim, each under its name.
    fn state(&self, values: &Counterexample, claim: &Node) -> Vec<(Name, String)> {
        let mut state = Vec::new();
        for (variable, value) in values {
            let name = variable.as_var().map_or("", |name| name);
            if name.is_empty() || name.starts_with("the@") {
                continue;
            }
            let text = match (self.type_of_name(name, claim), value.to_term(variable.sort())) {
                (Some(ty), Some(literal)) => self.fitted_text(&literal, &ty, Map::default()),
                _ => value_text(value, variable.sort(), &|term| self.term_text(term)),
            };
            state.push((self.term_text(variable).trim_matches(['(', ')', ' ']).into(), text));
        }
        state
    }

    /// The type of the op, or of the variables of the claim, from which a name in a counterexample was made.
    fn type_of_name(&self, name: &str, claim: &Node) -> Option<Type> {
        if let Some(info) = self.op_info(name).filter(|info| info.body.is_none()) {
            return Some(info.ty.clone());
        }
        let mut types = Map::default();
        claim.walk(&mut |part| {
            for variable in part.declared().into_iter().filter(|_| matches!(part.form, Form::Bind(_))) {
                if matches!(&variable.form, Form::Variable(bound) if stem(bound).trim_end_matches('\'') == name.trim_end_matches('\'')) {
                    types.insert(self.identity(&self.erased(&variable.ty)), variable.ty.clone());
                }
            }
        });
        if types.len() == 1 { types.into_values().next() } else { None }
    }

    /// The ops with no definition whose types say something, with what those types are about.
    pub(super) fn restricted_ops(&self) -> Map<Name, Symbols> {
        let about = |(name, info): (&Name, &Arc<super::spec::OpInfo>)| {
            let reference = || Node::new(Form::Op(name.clone()), [], info.ty.clone(), info.place.span);
            (info.body.is_none() && *name == info.names[0] && self.has_subtype(&info.ty))
                .then(|| (name.clone(), self.symbols(&reference())))
        };
        self.ops.by_name.iter().filter_map(about).collect()
    }
}
