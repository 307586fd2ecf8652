//! A claim of a spec with what may be assumed, as terms for the prover.

use super::lower::Lowering;
use super::spec::{Claim, ClaimKind, Spec, TypeBody};
use super::tree::{Form, Node, Type};
use crate::notation::functional::{Purpose, hide_nothing, stem};
use crate::prove;
use crate::trusted::term::{Constructor, Definitions, Map, Monoid, Name, Op, Set, Sort, Term};
use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

/// A polymorphic claim is taken at this many types at most.
const MAX_INSTANCES: usize = 12;
/// Instances bring in ops, which call for more instances; this many times over.
const ROUNDS: usize = 2;

pub(super) struct Problem {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    pub definitions: Definitions,
    /// Whether a proof from the hypotheses is one of the claim; or with a model, whether values that meet them
    /// and break the goal can be extended to a model of the premises.
    pub is_exact: bool,
    /// The types that the model stands for.
    pub modelled: Set<Name>,
}

/// What stands for each type that has no definition, while a counterexample is sought.
#[derive(Clone, Copy)]
pub(super) enum Model {
    Integers,
    Finite(u32),
}

impl Model {
    pub fn text(self) -> String {
        match self {
            Model::Integers => "Integer".into(),
            Model::Finite(count) => Vec::from_iter((1..=count).map(|n| format!("| E{n}"))).join(" "),
        }
    }

    pub fn sort(self, definitions: &mut Definitions) -> Sort {
        let Model::Finite(count) = self else { return Sort::Int };
        let element = |index: u32| Constructor {
            datatype: "a model".into(),
            index,
            name: format!("E{}", index + 1).into(),
            fields: Vec::new(),
        };
        definitions
            .datatypes
            .entry("a model".into())
            .or_insert_with(|| (0..count).map(element).map(Arc::new).collect());
        Sort::Named("a model".into(), [].into())
    }
}

/// What may be assumed.
#[derive(Clone, Default)]
pub(super) struct Premises<'a> {
    pub claims: Vec<&'a Claim>,
    /// Ops with no definition whose types are assumed, whether the claims mention them or not.
    pub ops: Vec<Name>,
    /// The defined ops that are known to keep to the subtypes of their types.
    pub trusted: Rc<Set<Name>>,
}

/// Frees the variables that the whole of a goal is quantified over, so that a counterexample names them.
fn opened(goal: &Term, is_taken: &impl Fn(&str) -> bool, chosen: &mut Vec<Term>) -> Term {
    match (goal.op(), goal.args()) {
        (Op::Fold(Monoid::All, _), [range, body]) => {
            let variables = goal.fresh_dummies(|name| {
                is_taken(name)
                    || chosen.iter().any(|other| other.as_var().is_some_and(|taken| **taken == *name))
            });
            chosen.extend(variables.clone());
            let body = opened(&body.instantiate(&variables), is_taken, chosen);
            if range.as_bool() == Some(true) { body } else { range.instantiate(&variables).implies(&body) }
        }
        (Op::Implies | Op::And | Op::Or | Op::Ite, operands) => {
            let first_positive = usize::from(matches!(goal.op(), Op::Implies | Op::Ite));
            goal.with_args(
                operands
                    .iter()
                    .enumerate()
                    .map(
                        |(place, part)| {
                            if place < first_positive { part.clone() } else { opened(part, is_taken, chosen) }
                        },
                    )
                    .collect::<Vec<_>>(),
            )
        }
        _ => goal.clone(),
    }
}

impl Lowering<'_> {
    fn goal(&mut self, parameters: &[Name], claim: &Node) -> Term {
        let unknown = parameters.iter().map(|name| (name.clone(), Type::Variable(format!("'{name}").into())));
        self.at_types(claim, unknown.collect())
    }

    /// The types at which a polymorphic claim speaks of the ops that have been met.
    fn instances_of(&self, claim: &Claim) -> Vec<Vec<(Name, Type)>> {
        let mut partial: Map<String, Vec<(Name, Type)>> = Map::from_iter([(String::new(), Vec::new())]);
        claim.body.walk(&mut |part| {
            let Form::Op(name) = &part.form else { return };
            for instance in self
                .instances
                .values()
                .filter(|instance| instance.info.names.contains(name) && !instance.info.parameters.is_empty())
            {
                // A proof for all types takes equal values to be alike, which functions off their domain are not.
                let may_restrict = !self.spec.is_library_op(name)
                    && (claim.kind == ClaimKind::Axiom
                        || !self.spec.has_function_argument(&instance.info, &instance.ty));
                let mut types = vec![self.spec.erased(&instance.ty)];
                if may_restrict {
                    types.push(instance.ty.clone());
                }
                for known in partial.values().take(8 * MAX_INSTANCES).cloned().collect::<Vec<_>>() {
                    for ty in &types {
                        let mut values = known.clone();
                        self.spec.bind_variables(&part.ty, ty, &mut values);
                        values.sort_by(|a, b| a.0.cmp(&b.0));
                        let key =
                            values.iter().map(|(name, ty)| format!("{name}={};", self.spec.identity(ty)));
                        partial.insert(key.collect(), values);
                    }
                }
            }
        });
        let is_whole = |values: &Vec<(Name, Type)>| {
            claim.parameters.iter().all(|name| values.iter().any(|(known, _)| known == name))
        };
        partial.into_values().filter(is_whole).take(MAX_INSTANCES).collect()
    }

    /// The premises, and what the types of the ops met say of them. `is_modest` leaves out what follows from
    /// definitions.
    pub(super) fn premises(&mut self, premises: &Premises, is_modest: bool) -> Vec<Term> {
        let mut found = Set::default();
        for info in premises
            .ops
            .iter()
            .filter_map(|name| self.spec.op_info(name))
            .filter(|info| info.parameters.is_empty())
        {
            self.op(&info.names[0], &info.ty);
        }
        for claim in premises.claims.iter().filter(|claim| claim.parameters.is_empty()) {
            found.insert(self.at_types(&claim.body, Vec::new()));
        }
        for claim in std::iter::repeat_n(&premises.claims, ROUNDS)
            .flatten()
            .filter(|claim| !claim.parameters.is_empty())
        {
            for values in self.instances_of(claim) {
                let presumed = match claim.kind {
                    ClaimKind::Axiom => Vec::new(),
                    _ => self.spec.presumed_by_claim(&claim.body, &values),
                };
                let fact = self.at_types(&claim.body, values);
                found.insert(self.if_inhabited(&presumed, fact));
            }
        }
        for place in 0.. {
            let Some((_, instance)) = self.instances.get_index(place) else { break };
            let (name, ty, term) = (&instance.info.names[0], instance.ty.clone(), instance.term.clone());
            let is_known = match term.op() {
                Op::Var(_) => true,
                _ if is_modest => false,
                Op::Defined(defined) if self.spec.is_library_op(name) => {
                    self.definitions.is_recursive(defined)
                }
                _ => premises.trusted.contains(name) || &**name == "Char.ord",
            };
            if is_known {
                let presumed = self.spec.presumed_inhabited(&instance.info, &ty);
                let fact = self.membership(&ty, &term);
                found.insert(self.if_inhabited(&presumed, fact));
            }
        }
        found.extend(self.facts.clone());
        found.into_iter().filter(|fact| fact.as_bool() != Some(true)).collect()
    }

    /// Whether the terms of the premises say all that the premises do.
    pub(super) fn is_complete(&self, premises: &Premises, terms: &[Term]) -> bool {
        // A function picked at random would tell the members of one class apart.
        let has_quotient =
            self.spec.types.by_name.values().any(|info| matches!(info.body, Some(TypeBody::Quotient(..))));
        let inside = self.definitions.functions.values().map(|definition| &definition.value);
        let has_function = || {
            terms
                .iter()
                .chain(inside)
                .flat_map(Term::variables)
                .any(|variable| variable.sort().signature().is_some())
        };
        let ops = premises.ops.iter().filter_map(|name| self.spec.op_info(name)).map(|info| &info.parameters);
        premises.claims.iter().map(|claim| &claim.parameters).chain(ops).all(Vec::is_empty)
            && !self.drops_subtypes
            && !(has_quotient && has_function())
    }
}

impl Problem {
    /// It never refutes, for the hypotheses may be only some of what is known.
    pub fn for_proof(self) -> Option<prove::Problem<'static>> {
        if self.is_exact { Some(self.for_prover()) } else { None }
    }

    pub fn for_counterexample(self, model: Model) -> prove::Problem<'static> {
        let carriers = self.modelled.iter().map(|name| (name.clone(), model.text())).collect();
        prove::Problem { can_refute: self.is_exact, carriers, ..self.for_prover() }
    }

    fn for_prover(self) -> prove::Problem<'static> {
        prove::Problem {
            hypotheses: Cow::Owned(self.hypotheses),
            goal: self.goal,
            definitions: Cow::Owned(self.definitions),
            can_refute: false,
            carriers: Vec::new(),
        }
    }

    /// The claim with nothing known of the spec's own ops, which takes no longer to state in a larger spec.
    pub fn bare(spec: &Spec, parameters: &[Name], claim: &Node) -> Problem {
        let mut lowering = Lowering::new(spec, Purpose::Reasoning);
        lowering.is_shallow = true;
        let goal = lowering.goal(parameters, claim);
        let mut terms = [opened(&goal, &|name| spec.op_info(stem(name)).is_some(), &mut Vec::new())];
        hide_nothing(&mut terms, &mut lowering.definitions);
        let ([goal], Lowering { definitions, modelled, is_inexact, .. }) = (terms, lowering);
        Problem { hypotheses: Vec::new(), goal, definitions, is_exact: !is_inexact, modelled }
    }

    /// With a `model`, the problem serves only to look for a counterexample.
    pub fn new(
        spec: &Spec,
        parameters: &[Name],
        claim: &Node,
        premises: &Premises,
        model: Option<Model>,
    ) -> Problem {
        let mut lowering = Lowering::new(spec, Purpose::Reasoning);
        lowering.model = model;
        let goal = lowering.goal(parameters, claim);
        let mut terms = lowering.premises(premises, model.is_some());
        terms.push(opened(&goal, &|name| spec.op_info(stem(name)).is_some(), &mut Vec::new()));
        let is_exact = !lowering.is_inexact && (model.is_none() || lowering.is_complete(premises, &terms));
        if model.is_some() {
            // Mentioning the variables inside definitions has them given values too.
            let hidden =
                lowering.definitions.functions.values().flat_map(|definition| definition.value.variables());
            terms.splice(0..0, Set::from_iter(hidden.map(|variable| variable.equals(&variable))));
        } else {
            hide_nothing(&mut terms, &mut lowering.definitions);
        }
        let goal = terms.pop().unwrap_or(goal);
        Problem {
            hypotheses: terms,
            goal,
            definitions: lowering.definitions,
            is_exact,
            modelled: lowering.modelled,
        }
    }
}
