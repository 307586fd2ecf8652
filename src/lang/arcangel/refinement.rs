//! `P ⊑ Q` between programs with no loop, as a formula.

use super::parser::parser;
use super::programs::program;
use super::session::typed;
use super::site::Site;
use super::syntax::{Form, Shape};
use crate::lang::gcl::Parsed;
use crate::lang::program::wp::{self, command, list, sequence};
use crate::lang::program::{
    Context, Declaration, Kind, Mode, Parameter, Program, Role, Type, initial, name_of, some_guard,
};
use crate::notation::{Elaborator, Expr, ExprKind, Parser, TokenKind};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Name, Op, Set, Sort, Term};
use std::sync::Arc;

pub(super) fn whole<T>(text: &str, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
    let mut parser = parser(text)?;
    let parsed = parse(&mut parser)?;
    if *parser.peek() == TokenKind::End { Ok(parsed) } else { Err(parser.expected("the end of the text")) }
}

/// The claim, and the context with a variable for each name that was not declared.
pub(crate) fn read_refinement(text: &str, context: &Context) -> Parsed<(Term, Context)> {
    let shapes = whole(text, |parser| {
        let abstract_side = program(parser)?;
        parser.expect("⊑")?;
        Ok([abstract_side, program(parser)?])
    })?;
    let context = Arc::new(with_free_names(&shapes, Vec::new(), context));
    let [from, to] = [typed(&shapes[0], &context)?, typed(&shapes[1], &context)?];
    Ok((refinement(&from, &to, &Site::new(&context))?, Arc::unwrap_or_clone(context)))
}

/// Declares the undeclared names as variables, with the sorts that their uses give them.
pub(super) fn with_free_names(shapes: &[Shape], mut claims: Vec<Expr>, context: &Context) -> Context {
    let mut elaborator = Elaborator::new(&context.vocabulary);
    shapes.iter().for_each(|shape| predicates(shape, &mut claims));
    // Type errors are reported later, when the programs are typed.
    claims.iter().for_each(|claim| drop(elaborator.check(&without_initial(claim), &Sort::Bool)));
    let _ = elaborator.settle();
    let mut wider = context.clone();
    for (name, variable) in &elaborator.free {
        let of_type = Type::plain(elaborator.final_sort(variable.sort()));
        let variable = Term::var(name.clone(), of_type.sort.clone());
        wider.declare(Declaration { variable, written: name.clone(), role: Role::Variable, of_type });
    }
    wider
}

fn without_initial(expr: &Expr) -> Expr {
    let operands = Vec::from_iter(expr.operands.iter().map(without_initial));
    let kind = match &expr.kind {
        ExprKind::Name(name) => ExprKind::Name(name.trim_end_matches('₀').into()),
        ExprKind::Replacement(_) => return operands[0].clone(),
        other => other.clone(),
    };
    Expr { kind, operands, span: expr.span }
}

/// Predicates that are well typed if the program is.
fn predicates(shape: &Shape, found: &mut Vec<Expr>) {
    let equal = |(a, b): (&Expr, &Expr)| Expr::over(ExprKind::Op(Op::Eq), vec![a.clone(), b.clone()]);
    let any = |exprs: &[Expr]| Vec::from_iter(exprs.iter().zip(exprs).map(equal));
    let (expressions, inner): (Vec<Expr>, Vec<&Shape>) = match &shape.form {
        Form::Skip | Form::Abort => return,
        Form::Specification(frame, pre, post) => {
            ([vec![pre.clone(), post.clone()], any(frame)].concat(), Vec::new())
        }
        Form::Assign(targets, values) => (targets.iter().zip(values).map(equal).collect(), Vec::new()),
        Form::Sequence(parts) => (Vec::new(), parts.iter().collect()),
        Form::If(commands) | Form::Do(commands, _) => {
            commands.iter().map(|(guard, body)| (guard.clone(), body)).unzip()
        }
        Form::Block(_, _, body) => (Vec::new(), vec![body]),
        Form::Procedure { body, main, .. } => (Vec::new(), vec![body, main]),
        Form::Call(_, arguments) => (any(arguments), Vec::new()),
        Form::Parameterised(_, body, arguments) => {
            (any(arguments.as_deref().unwrap_or_default()), vec![body])
        }
    };
    found.extend(expressions);
    inner.into_iter().for_each(|part| predicates(part, found));
}

/// Wherever `from` is sure to end, `to` must end in a state that `from` may end in.
fn refinement(from: &Program, to: &Program, site: &Site) -> Parsed<Term> {
    let (mut inner, mut from) = (site.clone(), from);
    // Logical constants round the abstract side may have any values.
    while let Kind::Block(scope, body) = &from.kind
        && scope.declarations[0].role == Role::Constant
        && !to.to_term().mentions_any(&scope.variables())
    {
        (inner, from) = (inner.inside(from, 0), body);
    }
    let [abstract_side, concrete] =
        [Lowering::default().command(from, &inner)?, Lowering::default().command(to, site)?];
    let mut changed = Set::default();
    list([abstract_side.clone(), concrete.clone()]).walk(&mut |part| {
        if matches!(wp::node_name(part), Some("assign" | "havoc")) {
            changed.extend(part.arg(0).args().iter().filter(|name| site.context.is_variable(name)).cloned());
        }
        true
    });
    let claim = if has_constant(&abstract_side) {
        let sort = changed.iter().rfold(Sort::Bool, |to, from| Sort::function(from.sort().clone(), to));
        let any_postcondition = inner.context.unused_variable("post", sort).applied(changed);
        wp::wp(&abstract_side, &any_postcondition).implies(&wp::wp(&concrete, &any_postcondition))
    } else {
        // These names cannot be written, and none is left in the claim.
        let copies = |mark: &str| {
            Vec::from_iter(
                changed
                    .iter()
                    .map(|x| (x.clone(), Term::var(format!("{}{mark}", name_of(x)), x.sort().clone()))),
            )
        };
        let back = |pairs: Vec<(Term, Term)>| pairs.into_iter().map(|(x, copy)| (copy, x));
        let reached =
            wp::may(&abstract_side, &Term::and(copies(" after").iter().map(|(x, copy)| copy.equals(x))));
        let allowed =
            reached.substitute(&Vec::from_iter(copies(" before").into_iter().chain(back(copies(" after")))));
        let kept = wp::wp(&concrete, &allowed).substitute(&Vec::from_iter(back(copies(" before"))));
        wp::connect(&Op::Implies, vec![wp::wp(&abstract_side, &Term::bool(true)), kept])
    };
    let known =
        [site.context.assumptions.clone(), inner.natural_facts(std::slice::from_ref(&claim))].concat();
    Ok(wp::connect(&Op::Implies, vec![Term::and(known), claim]))
}

fn has_constant(command: &Term) -> bool {
    command.any(&mut |part| wp::node_name(part) == Some("constant"))
}

#[derive(Default)]
struct Lowering<'a> {
    /// The procedures in scope, with their bodies, innermost last.
    procedures: Vec<(&'a Name, &'a Program)>,
}

fn typing<'d>(word: &str, declarations: impl IntoIterator<Item = &'d Declaration>) -> Term {
    command(word, [Term::and(declarations.into_iter().filter_map(|one| one.of_type.holds(&one.variable)))])
}

fn havoc(declarations: &[&Declaration]) -> Term {
    sequence([
        command("havoc", [list(declarations.iter().map(|one| one.variable.clone()))]),
        typing("assume", declarations.iter().copied()),
    ])
}

fn check(conditions: impl IntoIterator<Item = Term>) -> Term {
    command("check", [Term::and(conditions)])
}

impl<'a> Lowering<'a> {
    fn command(&mut self, program: &'a Program, site: &Site) -> Parsed<Term> {
        let context = &site.context;
        Ok(match &program.kind {
            Kind::Do(..) => return Err(not_loop_free(program.span)),
            Kind::Abort => sequence([check([Term::bool(false)]), command("stop", [])]),
            Kind::Assign(pairs) => {
                let conditions =
                    pairs.iter().flat_map(|(variable, value)| context.assignment_conditions(variable, value));
                sequence([check(conditions.map(|condition| condition.holds)), wp::assign(pairs)])
            }
            Kind::Specification(specification) => sequence([
                check([specification.pre.clone()]),
                wp::assign(&Vec::from_iter(
                    specification.frame.iter().map(|variable| (initial(variable), variable.clone())),
                )),
                havoc(&Vec::from_iter(
                    specification.frame.iter().filter_map(|variable| context.declaration(variable)),
                )),
                command("assume", [specification.post.clone()]),
            ]),
            Kind::If(branches) => {
                let defined =
                    branches.iter().flat_map(|branch| context.conditions(&branch.guard)).map(|one| one.holds);
                let changed = if self.procedures.is_empty() {
                    Vec::from_iter(program.assigned())
                } else {
                    context.variables()
                };
                let bodies = branches
                    .iter()
                    .map(|branch| Ok((branch.guard.clone(), self.command(&branch.body, site)?)));
                let mut choice = wp::branching(changed, bodies.collect::<Parsed<_>>()?);
                if has_constant(&choice) {
                    // Paths can be merged only where no choice is the program's own.
                    choice = choice.arg(1).clone();
                }
                sequence([check(defined.chain([some_guard(branches)])), choice])
            }
            Kind::Block(scope, body) => {
                let body = self.command(body, &site.inside(program, 0))?;
                match scope.declarations[0].role {
                    Role::Variable => sequence([havoc(&Vec::from_iter(&scope.declarations)), body]),
                    Role::Constant => command(
                        "constant",
                        [list(scope.variables()), sequence([typing("check", &scope.declarations), body])],
                    ),
                }
            }
            Kind::Procedure(procedure, _) if procedure.variant.is_some() => {
                return Err(not_loop_free(program.span));
            }
            Kind::Procedure(procedure, parts) => {
                self.procedures.push((&procedure.name, &parts[0]));
                let main = self.command(&parts[1], site);
                self.procedures.pop();
                main?
            }
            Kind::Call(name, arguments) => {
                let place = self
                    .procedures
                    .iter()
                    .rposition(|(known, _)| *known == name)
                    .ok_or_else(|| not_loop_free(program.span))?;
                let (body, mut callee) =
                    (self.procedures[place].1, Lowering { procedures: self.procedures[..place].to_vec() });
                if site.context.declarations.keys().any(|name| declares(body, name)) {
                    return Err(Diagnostic::error(
                        program.span,
                        "the procedure declares a name that is in scope at this call; rename one",
                    ));
                }
                match &body.kind {
                    Kind::Parameterised(parameters, inner, None) => {
                        callee.passing(parameters, inner, arguments, site)?
                    }
                    _ => callee.command(body, site)?,
                }
            }
            Kind::Parameterised(parameters, body, arguments) => {
                self.passing(parameters, body, arguments.as_deref().unwrap_or_default(), site)?
            }
            _ => sequence(
                program
                    .parts()
                    .into_iter()
                    .map(|part| self.command(part, site))
                    .collect::<Parsed<Vec<_>>>()?,
            ),
        })
    }

    fn passing(
        &mut self,
        parameters: &'a [Parameter],
        body: &'a Program,
        arguments: &[Term],
        site: &Site,
    ) -> Parsed<Term> {
        let declarations = Vec::from_iter(parameters.iter().map(|(_, declared)| declared));
        let inner = site.with(declarations.iter().copied());
        let unless = |excluded| {
            let pairs = parameters.iter().zip(arguments).filter(move |((mode, _), _)| *mode != excluded);
            pairs.map(|((_, declared), argument)| (declared.variable.clone(), argument.clone()))
        };
        let conditions = unless(Mode::Result)
            .flat_map(|(local, given)| inner.context.assignment_conditions(&local, &given));
        Ok(sequence([
            check(conditions.map(|condition| condition.holds)),
            havoc(&declarations),
            wp::assign(&Vec::from_iter(unless(Mode::Result))),
            self.command(body, &inner)?,
            wp::assign(&Vec::from_iter(unless(Mode::Value).map(|(local, given)| (given, local)))),
        ]))
    }
}

fn declares(program: &Program, name: &Name) -> bool {
    program.declared().iter().any(|one| name_of(&one.variable) == name)
        || program.parts().into_iter().any(|part| declares(part, name))
}

fn not_loop_free(span: Span) -> Diagnostic {
    Diagnostic::error(span, "`⊑` is decided only for programs with no loop and no recursion")
        .with_help("derive this one with `refine`")
}
