//! From the shapes of programs to typed programs.

use super::expressions::{as_call, as_name};
use super::meta::{Bindings, Meta, Refusal, Tried, refuse};
use super::site::Site;
use super::syntax::{Argument, Declared, Form, Shape};
use crate::lang::gcl::{Named, TypeSyntax, assignment};
use crate::lang::program::{
    Assertion, Declaration, Guarded, Kind, Mode, Parameter, Procedure, Program, Role, Scope, Specification,
};
use crate::notation::{Expr, ExprKind};
use crate::source::Span;
use crate::trusted::term::{Op, Set, Sort, Term};
use std::sync::Arc;

impl Site {
    fn placed(&self, span: Span, bindings: &Bindings) -> Span {
        if bindings.is_foreign || bindings.is_in_law { self.span } else { span }
    }

    pub fn program(&self, shape: &Shape, bindings: &Bindings) -> Tried<Program> {
        let program = self.command(shape, bindings)?;
        if matches!(program.kind, Kind::Parameterised(_, _, None)) {
            return Err(bindings.mistake(
                shape.span,
                "a parameterised command needs arguments, unless it is a procedure's body",
            ));
        }
        Ok(program)
    }

    /// A program, or a parameterised command with no arguments.
    fn command(&self, shape: &Shape, bindings: &Bindings) -> Tried<Program> {
        let span = self.placed(shape.span, bindings);
        let kind = match &shape.form {
            Form::Skip => Kind::Skip,
            Form::Abort => Kind::Abort,
            Form::Specification(frame, pre, post) => {
                Kind::Specification(self.specification(frame, [pre, post], bindings)?)
            }
            Form::Assign(targets, values) => {
                let (targets, values) =
                    (self.expand_all(targets, bindings)?, self.expand_all(values, bindings)?);
                let pairs = assignment(&self.context, &targets, &values, shape.span);
                Kind::Assign(pairs.map_err(|error| bindings.blame(error))?)
            }
            Form::Sequence(parts) => {
                Kind::Sequence(parts.iter().map(|part| self.program(part, bindings)).collect::<Tried<_>>()?)
            }
            Form::If(commands) => Kind::If(self.guarded(commands, bindings)?),
            Form::Do(commands, annotation) => {
                let annotation = annotation.as_deref().map(|[invariant, bound]| {
                    let conjuncts = vec![(self.predicate(invariant, bindings)?, span)];
                    Ok(Assertion {
                        conjuncts,
                        bound: Some((self.term(bound, bindings, Some(&Sort::Int))?, span)),
                        span,
                    })
                });
                Kind::Do(self.guarded(commands, bindings)?, annotation.transpose()?)
            }
            Form::Block(role, declared, body) => {
                let declarations = self.declarations(declared.iter(), *role, bindings)?;
                let body = self.with(&declarations).program(body, bindings)?;
                let witnesses =
                    declared.iter().zip(&declarations).filter_map(|((_, of_type), declaration)| {
                        Some((
                            declaration.variable.clone(),
                            self.witness(of_type, declaration, &body, bindings)?,
                        ))
                    });
                let snapshots = if *role == Role::Constant { witnesses.collect() } else { Vec::new() };
                let kind = Kind::Block(Scope { declarations, ..Scope::default() }, body.into());
                return Ok(Program { kind, span, snapshots });
            }
            Form::Procedure { name, body, variant, main } => {
                let procedure = self.declare_procedure(name, body, variant.as_ref(), bindings)?;
                let main = self.in_procedure(&procedure, false).program(main, bindings)?;
                let body = procedure.as_declared.clone();
                Kind::Procedure(procedure, [body, main].into())
            }
            Form::Call(name, arguments) => match bindings.get(&name.0) {
                Some(value) if arguments.is_empty() => return self.program_of(&value, shape.span, bindings),
                _ => self.call(name, &Vec::from_iter(arguments), bindings)?,
            },
            Form::Parameterised(declared, body, arguments) => {
                let declarations =
                    self.declarations(declared.iter().map(|(_, one)| one), Role::Variable, bindings)?;
                let body = self.with(&declarations).program(body, bindings)?;
                let parameters = Vec::from_iter(declared.iter().map(|(mode, _)| *mode).zip(declarations));
                let given =
                    |arguments| self.arguments(&parameters, &Vec::from_iter(arguments), shape.span, bindings);
                let arguments = arguments.as_ref().map(given).transpose()?;
                Kind::Parameterised(parameters, body.into(), arguments)
            }
        };
        Ok(Program::new(kind, span))
    }

    pub fn program_of(&self, value: &Meta, span: Span, bindings: &Bindings) -> Tried<Program> {
        match value {
            Meta::Program(program) => Ok(program.clone()),
            Meta::Written(Argument::Program(shape), caller) => self.command(shape, caller),
            // `P(e)` reads as an application too.
            Meta::Written(Argument::Expression(expr), caller)
                if let Some((name, arguments)) = as_call(expr) =>
            {
                Ok(Program::new(
                    self.call(&(name.clone(), expr.span), &arguments, caller)?,
                    self.placed(expr.span, caller),
                ))
            }
            _ => Err(bindings.mistake(span, "a program must stand here")),
        }
    }

    fn specification(
        &self,
        frame: &[Expr],
        [pre, post]: [&Expr; 2],
        bindings: &Bindings,
    ) -> Tried<Specification> {
        let variables = Vec::from_iter(Set::from_iter(self.terms(frame, bindings)?));
        if let Some(other) = variables.iter().find(|variable| !self.context.is_variable(variable)) {
            let reason =
                format!("`{}` is no variable, so it cannot be in a frame", self.context.print(other));
            return Err(bindings.mistake(frame[0].span.to(frame[frame.len() - 1].span), reason));
        }
        // The frame of the statement that is being refined still gives its initial values their meaning.
        let inner = self.with_frame(&[&variables[..], &self.frame].concat());
        Ok(Specification::new(variables, &inner.predicate(pre, bindings)?, &inner.predicate(post, bindings)?))
    }

    /// A guard that stands for several makes one branch for each.
    fn guarded(&self, commands: &[(Expr, Shape)], bindings: &Bindings) -> Tried<Vec<Guarded>> {
        let mut branches = Vec::new();
        for (guard, body) in commands {
            let mut cases = vec![bindings.clone()];
            if let Some(name) = as_name(guard).filter(|name| bindings.get(name).is_some()) {
                let each = self.terms([guard], bindings)?.into_iter();
                cases = each.map(|term| bindings.with(name, Meta::Terms(vec![term]))).collect();
            }
            for case in &cases {
                let span = self.placed(guard.span, case);
                branches.push(Guarded {
                    guard: self.predicate(guard, case)?,
                    span,
                    body: self.program(body, case)?,
                });
            }
        }
        Ok(branches)
    }

    fn declarations<'d>(
        &self,
        declared: impl Iterator<Item = &'d Declared>,
        role: Role,
        bindings: &Bindings,
    ) -> Tried<Vec<Declaration>> {
        let mut found: Vec<Declaration> = Vec::new();
        for (name, of_type) in declared {
            let written = bindings.name(name)?;
            if found.iter().any(|earlier| earlier.written == written) || written.ends_with('₀') {
                return Err(bindings.mistake(name.1, format!("`{written}` cannot be declared here")));
            }
            let of_type = self.type_of(of_type, bindings)?;
            if of_type
                .intervals
                .iter()
                .flat_map(|interval| &interval.ends)
                .any(|(end, _)| end.mentions_any(&self.context.variables()))
            {
                return Err(bindings.mistake(name.1, format!("the interval of `{written}` must be constant")));
            }
            found.push(self.with(&found).declaration(written, role, of_type));
        }
        Ok(found)
    }

    /// The value that a logical constant is meant to have, if its declaration or a precondition tells.
    fn witness(
        &self,
        of_type: &TypeSyntax,
        declaration: &Declaration,
        body: &Program,
        bindings: &Bindings,
    ) -> Option<Term> {
        if let TypeSyntax::Named((word, _), arguments) = of_type
            && let ("typeOf", [TypeSyntax::Named((name, span), _)]) = (&**word, &arguments[..])
        {
            return self.term(&Expr::leaf(ExprKind::Name(name.clone()), *span), bindings, None).ok();
        }
        let Kind::Specification(specification) = &body.kind else { return None };
        let equations = specification.pre.conjuncts().into_iter().filter(|part| *part.op() == Op::Eq);
        let mut sides = equations
            .flat_map(|equation| [0, 1].map(|at| (equation.arg(at).clone(), equation.arg(1 - at).clone())));
        sides
            .find(|(one, other)| *one == declaration.variable && !other.mentions(one))
            .map(|(_, other)| other)
    }

    /// `measured(body)` is the specification `body` with `V = e` added to its precondition.
    fn declare_procedure(
        &self,
        name: &Named,
        body: &Shape,
        variant: Option<&(Named, Expr)>,
        bindings: &Bindings,
    ) -> Tried<Arc<Procedure>> {
        let site = self.with_frame(&[]);
        let skip = Program::new(Kind::Skip, self.span);
        let mut procedure = Procedure { name: bindings.name(name)?, as_declared: skip, variant: None };
        if let Form::Parameterised(declared, _, None) = &body.form {
            // Calls in the body must find the parameters.
            let declarations =
                site.declarations(declared.iter().map(|(_, one)| one), Role::Variable, bindings)?;
            let parameters = declared.iter().map(|(mode, _)| *mode).zip(declarations).collect();
            procedure.as_declared.kind =
                Kind::Parameterised(parameters, procedure.as_declared.clone().into(), None);
        }
        let constant =
            variant.map(|(name, _)| bindings.name(name)).transpose()?.map(|name| site.variant_name(name));
        procedure.variant = constant.clone().map(|constant| (constant, Term::int(0)));
        let inner = site.in_procedure(&Arc::new(procedure.clone()), true);
        let measured = match &body.form {
            Form::Call((word, _), given) if bindings.is_in_law && &**word == "measured" => {
                given.first().and_then(as_name)
            }
            _ => None,
        };
        procedure.as_declared = match measured.and_then(|name| bindings.get(name)) {
            Some(value) => inner.program_of(&value, body.span, bindings)?,
            None => inner.command(body, bindings)?,
        };
        if let Some((constant, (_, measure))) = constant.zip(variant) {
            let parameters = procedure.parameters().iter().map(|(_, declaration)| declaration);
            let measure = site.with(parameters).term(measure, bindings, Some(&Sort::Int))?.cast();
            if measured.is_some() {
                add_precondition(&mut procedure.as_declared, constant.variable.equals(&measure))?;
            }
            procedure.variant = Some((constant, measure));
        }
        Ok(Arc::new(procedure))
    }

    fn call(&self, name: &Named, arguments: &[&Expr], bindings: &Bindings) -> Tried<Kind> {
        let called = bindings.name(name)?;
        let unknown = || bindings.mistake(name.1, format!("`{called}` is no procedure in scope"));
        let (procedure, _) = self.procedure(&called).ok_or_else(unknown)?;
        Ok(Kind::Call(called.clone(), self.arguments(procedure.parameters(), arguments, name.1, bindings)?))
    }

    fn arguments(
        &self,
        parameters: &[Parameter],
        given: &[&Expr],
        span: Span,
        bindings: &Bindings,
    ) -> Tried<Vec<Term>> {
        let given = self.expand_all(given.iter().copied(), bindings)?;
        if given.len() != parameters.len() {
            return refuse(format!(
                "{} argument(s) are given for {} parameter(s)",
                given.len(),
                parameters.len()
            ));
        }
        let (mut arguments, mut results) = (Vec::new(), Set::default());
        for ((mode, parameter), expr) in parameters.iter().zip(&given) {
            let argument = self
                .context
                .term(expr, Some(&parameter.of_type.sort))
                .map_err(|error| bindings.blame(error))?;
            let declared =
                self.context.declaration(&argument).filter(|declared| declared.role == Role::Variable);
            let fits = declared.is_some_and(|declared| declared.of_type == parameter.of_type);
            if *mode != Mode::Value && !(fits && results.insert(argument.clone())) {
                let reason = format!(
                    "the argument for `{}` must be a variable of its type, and no other result",
                    parameter.written
                );
                return Err(Refusal { is_mistake: false, ..bindings.mistake(span, reason) });
            }
            arguments.push(argument.cast());
        }
        Ok(arguments)
    }
}

fn add_precondition(body: &mut Program, conjunct: Term) -> Tried<()> {
    match &mut body.kind {
        Kind::Parameterised(_, inner, None) => return add_precondition(inner, conjunct),
        Kind::Specification(specification) => {
            specification.pre = Term::and([conjunct, specification.pre.clone()])
        }
        _ => return refuse("the body must be a specification, with or without parameters"),
    }
    Ok(())
}
