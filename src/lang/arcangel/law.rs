//! Applying a refinement law to a program.

use super::expressions::as_call;
use super::matching::matching;
use super::meta::{Bindings, Tried};
use super::site::Site;
use super::syntax::{Law, Parameter};
use crate::lang::gcl::TypeSyntax;
use crate::lang::program::{Context, Kind, Program, Role, Specification, current};
use crate::notation::Expr;
use crate::trusted::term::{Op, Term};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Obligation {
    /// As the law states it.
    pub claim: Term,
    /// The assumptions on constants, and what the types of names say.
    pub background: Vec<Term>,
    pub context: Arc<Context>,
}

impl Obligation {
    /// The hypotheses and the goal.
    pub fn sequent(&self) -> (Vec<Term>, Term) {
        match (self.claim.op(), self.claim.args()) {
            (Op::Implies, [premise, goal]) => {
                ([self.background.clone(), premise.conjuncts()].concat(), goal.clone())
            }
            _ => (self.background.clone(), self.claim.clone()),
        }
    }
}

/// `bindings` holds the law's parameters.
pub(super) fn apply(
    law: &Law,
    target: &Program,
    site: &Site,
    bindings: &Bindings,
) -> Tried<(Program, Vec<Obligation>)> {
    let matcher = matching(&law.pattern, target, site, bindings)?;
    let bindings = &matcher.bindings;
    let provisos = Vec::from_iter(law.provisos.iter().filter_map(as_call));
    let check = |site: &Site, of_names: bool| {
        let mut chosen = provisos.iter().filter(|(name, _)| (&***name == "fresh") == of_names);
        chosen.try_for_each(|(name, arguments)| site.proviso(name, arguments, target, bindings))
    };
    check(site, true)?;
    // The other arguments may mention what an argument declares.
    let mut wider = site.clone();
    for parameter in &law.parameters {
        if let Parameter::Declaration(name, of_type) = parameter {
            let of_type =
                site.type_of(&TypeSyntax::Named((of_type.clone(), law.span), Vec::new()), bindings)?;
            wider = wider.with([&wider.declaration(
                bindings.name(&(name.clone(), law.span))?,
                Role::Constant,
                of_type,
            )]);
        }
    }
    check(&wider, false)?;
    let mut result = site.program(&law.result, bindings)?;
    let mut obligations = Vec::new();
    for claim in law.obligations.iter().filter_map(|expr| claim(expr, &wider, bindings).transpose()) {
        let claim = current(&claim?, &site.frame);
        let background = site.background(&claim);
        obligations.push(Obligation { claim, background, context: wider.context.clone() });
    }
    if let Kind::Specification(refined) = &target.kind {
        inherit(&mut result, &lasting_facts(refined));
    }
    result.snapshots.splice(0..0, target.snapshots.clone());
    Ok((result, obligations))
}

/// `None` for an implication with nothing to show.
fn claim(expr: &Expr, site: &Site, bindings: &Bindings) -> Tried<Option<Term>> {
    if !expr.is(&Op::Implies) {
        return site.predicate(expr, bindings).map(Some);
    }
    let goals = site.expand_all([&expr.operands[1]], bindings)?;
    let goals =
        goals.iter().map(|goal| site.predicate(goal, &bindings.emptied())).collect::<Tried<Vec<Term>>>()?;
    let premise = site.predicate(&expr.operands[0], bindings)?;
    if goals.is_empty() {
        return Ok(None);
    }
    Ok(Some(premise.implies(&Term::and(goals))))
}

/// What holds all through a specification, because it speaks of nothing in the frame.
fn lasting_facts(specification: &Specification) -> Vec<Term> {
    let known = specification.surroundings.iter().cloned().chain(specification.pre.conjuncts());
    known.filter(|fact| !fact.mentions_any(&specification.frame)).collect()
}

fn inherit(program: &mut Program, facts: &[Term]) {
    match &mut program.kind {
        Kind::Specification(specification) => specification.surroundings = facts.to_vec(),
        Kind::Do(_, Some(invariant)) => {
            let known = invariant.term().conjuncts();
            let new = facts.iter().filter(|fact| !known.contains(fact));
            invariant.conjuncts.extend(new.map(|fact| (fact.clone(), invariant.span)));
        }
        // A procedure may be called from anywhere.
        Kind::Procedure(_, parts) => return inherit(&mut parts[1], facts),
        _ => {}
    }
    program.parts_mut().into_iter().for_each(|part| inherit(part, facts));
}
