//! The functions and provisos that laws are written with.

use super::expressions::as_name;
use super::meta::{Bindings, Meta, Tried, refuse};
use super::site::Site;
use crate::lang::program::{Kind, Mode, Parameter, Program, Specification, current, initial, is_initial};
use crate::notation::Expr;
use crate::trusted::term::{Monoid, Op, Term};

/// Each proviso with its number of arguments.
#[rustfmt::skip]
pub(super) const PROVISOS: &[(&str, usize)] = &[
    ("fresh", 1), ("distinct", 2), ("code", 1), ("noInitial", 1), ("onlyInitial", 2), ("outside", 2), ("absent", 2),
    ("callable", 1), ("applicable", 1),
];

/// A call, or a command with its arguments, beside the specification of what it runs.
struct Invocation {
    parameters: Vec<Parameter>,
    arguments: Vec<Term>,
    specification: Specification,
    /// The variant's name and its expression, and whether the call is recursive.
    variant: Option<(Term, Term, bool)>,
}

impl Site {
    fn program_named(&self, expr: &Expr, bindings: &Bindings) -> Tried<Program> {
        let value = as_name(expr).and_then(|name| bindings.get(name)).unwrap_or(Meta::Terms(Vec::new()));
        self.program_of(&value, expr.span, bindings)
    }

    /// `None` if there is no such function. Some give any number of conjuncts.
    pub fn function(&self, name: &str, arguments: &[&Expr], bindings: &Bindings) -> Tried<Option<Vec<Term>>> {
        let terms = |expr: &Expr| self.terms([expr], bindings);
        let invocation = |expr: &Expr| self.invocation(&self.program_named(expr, bindings)?);
        Ok(Some(match (name, arguments) {
            ("current", [predicate]) => vec![current(&self.predicate(predicate, bindings)?, &[])],
            ("any", [guards]) => {
                let guards = self.expand_all([*guards], bindings)?;
                vec![Term::or(
                    guards.iter().map(|guard| self.predicate(guard, bindings)).collect::<Tried<Vec<_>>>()?,
                )]
            }
            ("unchanged", [variables]) => {
                let variables =
                    terms(variables)?.into_iter().filter(|variable| self.context.is_variable(variable));
                variables.map(|variable| variable.equals(&initial(&variable))).collect()
            }
            ("defined", [code]) => {
                terms(code)?.iter().flat_map(|term| self.context.conditions(term)).map(|c| c.holds).collect()
            }
            ("executable", [variables, values]) => {
                let pairs = terms(variables)?.into_iter().zip(terms(values)?);
                pairs.flat_map(|(x, e)| self.context.assignment_conditions(&x, &e)).map(|c| c.holds).collect()
            }
            ("declarable", [variables]) => {
                let variables = terms(variables)?;
                let declared = variables.iter().filter_map(|variable| self.context.declaration(variable));
                declared
                    .flat_map(|one| self.context.interval_conditions(&one.of_type))
                    .map(|c| c.holds)
                    .collect()
            }
            ("some", [constant, predicate]) => {
                let constant = self.term(constant, bindings, None)?;
                let Some(declared) = self.context.declaration(&constant) else {
                    return refuse("`some` needs a declared name");
                };
                let range = declared.of_type.holds(&constant).unwrap_or(Term::bool(true));
                vec![Term::fold(Monoid::Any, &[constant], &range, &self.predicate(predicate, bindings)?)]
            }
            ("requires", [call]) => invocation(call)?.requires(self),
            ("ensures", [call]) => invocation(call)?.ensures(self),
            ("descends", [call]) => invocation(call)?.descends(),
            _ => return Ok(None),
        }))
    }

    /// `target` is the program that the law is applied to.
    pub fn proviso(
        &self,
        name: &str,
        arguments: &[&Expr],
        target: &Program,
        bindings: &Bindings,
    ) -> Tried<()> {
        let terms = |at: usize| self.terms([arguments[at]], bindings);
        let named = |at: usize| match as_name(arguments[at]) {
            Some(name) => bindings.name(&(name.clone(), arguments[at].span)),
            None => Err(bindings.mistake(arguments[at].span, "a name must stand here")),
        };
        let offender = match name {
            "fresh" => {
                let name = named(0)?;
                let is_used = self.is_in_use(&name) || occurs(&name, target);
                if is_used { Some(format!("`{name}` is in use already")) } else { None }
            }
            "distinct" if named(0)? == named(1)? => Some("one name is given twice".to_string()),
            "distinct" => None,
            "code" => return terms(0)?.iter().try_for_each(|term| self.require_code(term)),
            "noInitial" | "onlyInitial" => {
                let allowed =
                    if arguments.len() == 2 { terms(0)?.iter().map(initial).collect() } else { Vec::new() };
                let predicate = Term::new(Op::Tuple, terms(arguments.len() - 1)?);
                let stray = predicate
                    .variables()
                    .into_iter()
                    .find(|name| is_initial(name) && !allowed.contains(name));
                stray.map(|name| {
                    format!(
                        "`{}` mentions the initial value `{}`",
                        self.context.print(predicate.arg(0)),
                        self.context.print(&name)
                    )
                })
            }
            "outside" => {
                let frame = terms(1)?;
                let inside = terms(0)?
                    .into_iter()
                    .find(|name| frame.contains(name) || !self.context.is_variable(name));
                inside.map(|name| {
                    format!("`{}` must be a variable that is not in the frame", self.context.print(&name))
                })
            }
            "absent" => {
                let program = self.program_named(arguments[1], bindings)?.without_annotations().to_term();
                let present = terms(0)?.into_iter().find(|name| program.mentions(name));
                present.map(|name| format!("`{}` occurs in the block", self.context.print(&name)))
            }
            _ => {
                let program = self.program_named(arguments[0], bindings)?;
                if matches!(program.kind, Kind::Call(..)) != (name == "callable") {
                    return refuse(if name == "callable" {
                        "its argument must be a call"
                    } else {
                        "its argument must be a parameterised command"
                    });
                }
                return self.invocation(&program)?.require_substitution(self);
            }
        };
        offender.map_or(Ok(()), refuse)
    }

    fn require_code(&self, term: &Term) -> Tried<()> {
        let is_no_code = |name: &Term| self.context.declaration(name).is_none() || self.is_variant_name(name);
        match term.variables().into_iter().find(is_no_code) {
            Some(name) => refuse(format!(
                "`{}` is no code, for it mentions `{}`",
                self.context.print(term),
                self.context.print(&name)
            )),
            None => Ok(()),
        }
    }

    fn invocation(&self, program: &Program) -> Tried<Invocation> {
        let (command, arguments, variant) = match &program.kind {
            Kind::Parameterised(_, _, Some(arguments)) => (program, arguments, None),
            Kind::Call(name, arguments) if let Some((procedure, is_inside)) = self.procedure(name) => {
                if *is_inside && procedure.variant.is_none() {
                    return refuse(format!("`{name}` can call itself only in a variant block"));
                }
                let variant = procedure
                    .variant
                    .clone()
                    .map(|(constant, measure)| (constant.variable, measure, *is_inside));
                (&procedure.as_declared, arguments, variant)
            }
            _ => return refuse("a call, or a parameterised command with its arguments, is needed"),
        };
        let (parameters, body) = match &command.kind {
            Kind::Parameterised(parameters, body, arguments)
                if arguments.is_none() || std::ptr::eq(command, program) =>
            {
                (parameters.clone(), &**body)
            }
            _ => (Vec::new(), command),
        };
        let Kind::Specification(specification) = &body.kind else {
            return refuse("the body was not declared as a specification");
        };
        Ok(Invocation {
            parameters,
            arguments: arguments.clone(),
            specification: specification.clone(),
            variant,
        })
    }
}

fn occurs(name: &str, program: &Program) -> bool {
    let is_own = program.declared().iter().any(|declared| &*declared.written == name)
        || matches!(&program.kind, Kind::Procedure(procedure, _) if &*procedure.name == name);
    is_own || program.parts().into_iter().any(|part| occurs(name, part))
}

impl Invocation {
    fn pairs(&self) -> impl Iterator<Item = (Mode, &Term, &Term)> {
        self.parameters
            .iter()
            .zip(&self.arguments)
            .map(|((mode, declared), argument)| (*mode, &declared.variable, argument))
    }

    fn with_arguments(&self, term: &Term) -> Term {
        term.substitute(&Vec::from_iter(
            self.pairs().map(|(_, parameter, argument)| (parameter.clone(), argument.clone())),
        ))
    }

    fn changed(&self) -> Vec<Term> {
        self.specification.frame.iter().map(|variable| self.with_arguments(variable)).collect()
    }

    fn require_substitution(&self, site: &Site) -> Tried<()> {
        let Specification { frame, pre, post, .. } = &self.specification;
        let show = |term: &Term| site.context.print(term);
        for (mode, parameter, argument) in self.pairs() {
            site.require_code(argument)?;
            // A parameter that shares the argument's name hides it.
            let is_hidden = self.pairs().any(|(_, other, _)| other == argument);
            let is_mentioned =
                || frame.contains(argument) || pre.mentions(argument) || post.mentions(argument);
            if frame.contains(parameter) == (mode == Mode::Value) {
                return refuse(format!(
                    "the frame must hold the result parameters and no others, unlike `{}`",
                    show(parameter)
                ));
            } else if mode != Mode::Value && !is_hidden && is_mentioned() {
                return refuse(format!("the result argument `{}` is free in the command", show(argument)));
            } else if mode == Mode::Result && (pre.mentions(parameter) || post.mentions(&initial(parameter)))
            {
                return refuse(format!("the result parameter `{}` has no initial value", show(parameter)));
            }
        }
        if let Some((constant, ..)) = self.variant.as_ref().filter(|(constant, ..)| post.mentions(constant)) {
            return refuse(format!("the postcondition mentions the variant `{}`", show(constant)));
        }
        match self.changed().iter().find(|variable| !site.frame.contains(variable)) {
            Some(variable) => refuse(format!("it changes `{}`, which is not in the frame", show(variable))),
            None => Ok(()),
        }
    }

    /// The precondition, and that the arguments can be passed.
    fn requires(&self, site: &Site) -> Vec<Term> {
        let measure = Vec::from_iter(
            self.variant.iter().map(|(constant, measure, _)| (constant.clone(), measure.clone())),
        );
        let mut required = vec![self.with_arguments(&self.specification.pre.substitute(&measure))];
        let conditions = site.context.passing_conditions(&self.parameters, &self.arguments);
        required.extend(conditions.into_iter().map(|condition| condition.holds));
        required
    }

    /// The postcondition, and that the rest of the frame stays as it was.
    fn ensures(&self, site: &Site) -> Vec<Term> {
        let replacements = self.pairs().flat_map(|(mode, parameter, argument)| {
            let before = site.initially(argument);
            [
                (initial(parameter), before.clone()),
                (parameter.clone(), if mode == Mode::Value { before } else { argument.clone() }),
            ]
        });
        let post = self.specification.post.substitute(&Vec::from_iter(replacements));
        let changed = self.changed();
        let kept = site.frame.iter().filter(|variable| !changed.contains(variable));
        [post].into_iter().chain(kept.map(|variable| variable.equals(&initial(variable)))).collect()
    }

    fn descends(&self) -> Vec<Term> {
        let Some((constant, measure, true)) = &self.variant else { return Vec::new() };
        let measure = self.with_arguments(measure);
        vec![Term::int(0).at_most(&measure), measure.less_than(constant)]
    }
}
