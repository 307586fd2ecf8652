//! Whole programs as terms of the IR.

use super::wp::{assign, command, list};
use super::{Assertion, Declaration, Guarded, Kind, Program, Role};
use crate::trusted::term::Term;

impl Program {
    pub fn to_term(&self) -> Term {
        let guarded = |branch: &Guarded| command("guarded", [branch.guard.clone(), branch.body.to_term()]);
        match &self.kind {
            Kind::Skip => command("skip", []),
            Kind::Abort => command("abort", []),
            Kind::Hole(_) => command("hole", []),
            Kind::Assign(pairs) => assign(pairs),
            Kind::Sequence(parts) if parts.is_empty() => command("skip", []),
            Kind::Sequence(parts) => command("sequence", parts.iter().map(Program::to_term)),
            Kind::If(branches) => command("if", branches.iter().map(guarded)),
            Kind::Do(branches, annotation) => {
                let invariant = annotation.iter().map(|assertion| assertion.to_term("invariant"));
                command("do", invariant.chain(branches.iter().map(guarded)))
            }
            Kind::Assert(assertion) => assertion.to_term("assert"),
            Kind::Specification(specification) => command(
                "specification",
                [list(specification.frame.clone()), specification.pre.clone(), specification.post.clone()],
            ),
            Kind::Procedure(procedure, parts) => {
                let variant = procedure
                    .variant
                    .iter()
                    .map(|(name, measure)| command("variant", [name.variable.clone(), measure.clone()]));
                let parts = parts.iter().map(Program::to_term);
                command("procedure", [command(&procedure.name, [])].into_iter().chain(variant).chain(parts))
            }
            Kind::Call(name, arguments) => command("call", [command(name, []), list(arguments.clone())]),
            Kind::Parameterised(parameters, body, arguments) => {
                let parameters = parameters
                    .iter()
                    .map(|(mode, declared)| command(&mode.word().replace('-', "_"), [declared.to_term()]));
                command(
                    "parameterised",
                    parameters.chain([body.to_term()]).chain(arguments.clone().map(list)),
                )
            }
            Kind::Block(scope, body) => {
                let assumptions =
                    scope.assumptions.iter().map(|(given, _)| command("assume", [given.clone()]));
                let declarations = scope.declarations.iter().map(Declaration::to_term);
                command("block", declarations.chain(assumptions).chain([body.to_term()]))
            }
        }
    }
}

impl Assertion {
    fn to_term(&self, name: &str) -> Term {
        command(name, [self.term()].into_iter().chain(self.bound.iter().map(|(bound, _)| bound.clone())))
    }
}

impl Declaration {
    fn to_term(&self) -> Term {
        let name = match self.role {
            Role::Constant => "con",
            Role::Variable => "var",
        };
        let intervals = self.of_type.intervals.iter().map(|interval| list(interval.limits()));
        let mut operands = Vec::from_iter([self.variable.clone()].into_iter().chain(intervals));
        if self.of_type.is_natural {
            operands.push(command("natural", []));
        }
        command(name, operands)
    }
}
