//! Morgan's programs as the commands of `rules/programs/wp.laws`, with a check wherever a run may fault.

use super::site::Site;
use super::start::opening;
use crate::lang::gcl::Parsed;
use crate::lang::program::wp::{self, command, list, sequence};
use crate::lang::program::{
    Assertion, Condition, Declaration, Guarded, Kind, Mode, Parameter, Procedure, Program, Role, Scope,
    Specification, calls, initial, name_of, some_guard,
};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::{Name, Set, Term};
use std::cell::Cell;
use std::rc::Rc;

/// The command with just the meaning of the program, which must have no loop and no recursion.
pub(super) fn exact_command(program: &Program, site: &Site) -> Parsed<Term> {
    Lowering { procedures: Vec::new(), is_exact: true, opening: None, given: &[] }.command(program, site)
}

/// A command that fails a check wherever the program may fault. It may have more runs than the program, for it
/// knows a loop by its invariant alone. It assumes the precondition that the program opens with, of which
/// the caller has assumed the conjuncts in `given`.
pub(super) fn cautious_command(program: &Program, given: &[Term], site: &Site) -> Term {
    let mut lowering = Lowering { procedures: Vec::new(), is_exact: false, opening: opening(program), given };
    lowering.command(program, site).expect("only an exact command is ever refused")
}

pub(super) fn has_constant(command: &Term) -> bool {
    command.any(&mut |part| wp::node_name(part) == Some("constant"))
}

struct Lowering<'a> {
    /// Those in scope, innermost last.
    procedures: Vec<Rc<Callee<'a>>>,
    is_exact: bool,
    /// The specification whose precondition is not checked.
    opening: Option<&'a Specification>,
    given: &'a [Term],
}

struct Callee<'a> {
    procedure: &'a Procedure,
    body: &'a Program,
    /// Those in scope where it is declared.
    variables: Vec<Term>,
    /// Whether some call could not be replaced by the body, which must then be safe from every state.
    is_checked_alone: Cell<bool>,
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

fn havoc_variables(variables: &[Term], site: &Site) -> Term {
    havoc(&Vec::from_iter(variables.iter().filter_map(|variable| site.context.declaration(variable))))
}

fn assume(predicate: Term) -> Term {
    command("assume", [predicate])
}

fn check(claims: impl IntoIterator<Item = Term>) -> Term {
    command("check", [Term::and(claims)])
}

fn check_conditions(conditions: impl IntoIterator<Item = Condition>) -> Term {
    check(conditions.into_iter().map(|condition| condition.holds))
}

/// That the intervals of the arrays among these have values.
pub(super) fn check_intervals<'d>(declared: impl IntoIterator<Item = &'d Declaration>, site: &Site) -> Term {
    let conditions = declared.into_iter().flat_map(|one| site.context.interval_conditions(&one.of_type));
    check_conditions(Set::from_iter(conditions))
}

fn check_guards(branches: &[Guarded], site: &Site) -> Term {
    check_conditions(branches.iter().flat_map(|branch| site.context.conditions(&branch.guard)))
}

/// Makes the checks of `branch`, and goes on as if it had not run.
fn on_the_side(branch: Term) -> Term {
    command("choice", [sequence([branch, command("stop", [])]), sequence([])])
}

impl<'a> Lowering<'a> {
    fn command(&mut self, program: &'a Program, site: &Site) -> Parsed<Term> {
        match &program.kind {
            Kind::Skip | Kind::Hole(_) | Kind::Assert(_) => Ok(sequence([])),
            Kind::Abort => Ok(sequence([check([Term::bool(false)]), command("stop", [])])),
            Kind::Assign(pairs) => {
                let conditions = pairs
                    .iter()
                    .flat_map(|(variable, value)| site.context.assignment_conditions(variable, value));
                Ok(sequence([check_conditions(conditions), wp::assign(pairs)]))
            }
            Kind::Sequence(parts) => {
                let mut commands = Vec::new();
                for part in parts {
                    commands.push(self.command(part, site)?);
                }
                Ok(sequence(commands))
            }
            Kind::Specification(specification) => Ok(self.specification(specification, site)),
            Kind::If(branches) => {
                let choice = self.choice(program, branches, site)?;
                Ok(sequence([check_guards(branches, site), check([some_guard(branches)]), choice]))
            }
            Kind::Do(..) if self.is_exact => Err(not_loop_free(program.span)),
            Kind::Do(branches, annotation) => self.repetition(program, branches, annotation.as_ref(), site),
            Kind::Block(scope, body) => self.block(scope, body, &site.inside(program, 0)),
            Kind::Procedure(procedure, _) if self.is_exact && procedure.variant.is_some() => {
                Err(not_loop_free(program.span))
            }
            Kind::Procedure(procedure, parts) => self.procedure(procedure, parts, site),
            Kind::Call(name, arguments) => self.call(name, arguments, program.span, site),
            Kind::Parameterised(parameters, body, arguments) => {
                let body = self.command(body, &site.inside(program, 0))?;
                Ok(passing(parameters, arguments.as_deref().unwrap_or_default(), body, site))
            }
        }
    }

    fn is_opening(&self, specification: &Specification) -> bool {
        self.opening.is_some_and(|opening| std::ptr::eq(opening, specification))
    }

    fn specification(&self, specification: &Specification, site: &Site) -> Term {
        let Specification { frame, pre, post, .. } = specification;
        let initial_values =
            Vec::from_iter(frame.iter().map(|variable| (initial(variable), variable.clone())));
        let entry = if self.is_opening(specification) {
            assume(Term::and(pre.conjuncts().into_iter().filter(|fact| !self.given.contains(fact))))
        } else {
            check([pre.clone()])
        };
        sequence([entry, wp::assign(&initial_values), havoc_variables(frame, site), assume(post.clone())])
    }

    /// One of the branches whose guards hold.
    fn choice(&mut self, program: &Program, branches: &'a [Guarded], site: &Site) -> Parsed<Term> {
        let mut bodies = Vec::new();
        for branch in branches {
            bodies.push((branch.guard.clone(), self.command(&branch.body, site)?));
        }
        let choice = wp::branching(changed(program, site), bodies);
        // Paths can be merged only where no choice is the program's own.
        Ok(if has_constant(&choice) { choice.arg(1).clone() } else { choice })
    }

    /// A loop with no annotation has the invariant `True`, and need not end.
    fn repetition(
        &mut self,
        program: &Program,
        branches: &'a [Guarded],
        annotation: Option<&Assertion>,
        site: &Site,
    ) -> Parsed<Term> {
        let invariant = annotation.map_or(Term::bool(true), Assertion::term);
        let mut step = sequence([self.choice(program, branches, site)?, check([invariant.clone()])]);
        if let Some((bound, _)) = annotation.and_then(|annotation| annotation.bound.as_ref()) {
            // No text can spell this name, and no loop around this one has it.
            let earlier = Term::var(format!("bnd@{}", program.span.start), bound.sort().clone());
            step = sequence([
                check([some_guard(branches).implies(&Term::int(0).at_most(bound))]),
                wp::assign(&[(earlier.clone(), bound.clone())]),
                step,
                check([bound.less_than(&earlier)]),
            ]);
        }
        Ok(sequence([
            check([invariant.clone()]),
            havoc_variables(&changed(program, site), site),
            assume(invariant),
            check_guards(branches, site),
            on_the_side(step),
            assume(some_guard(branches).negated()),
        ]))
    }

    fn block(&mut self, scope: &Scope, body: &'a Program, inside: &Site) -> Parsed<Term> {
        let (declarations, names) = (Vec::from_iter(&scope.declarations), scope.variables());
        let lowered = self.command(body, inside)?;
        if scope.declarations[0].role == Role::Variable {
            return Ok(sequence([
                check_intervals(&scope.declarations, inside),
                havoc(&declarations),
                lowered,
            ]));
        }
        // What is given of a logical constant is given of some value, which may be any that fits.
        if opening(body).is_some_and(|first| self.is_opening(first) && first.pre.mentions_any(&names)) {
            return Ok(sequence([havoc(&declarations), lowered]));
        }
        Ok(command("constant", [list(names), sequence([typing("check", declarations), lowered])]))
    }

    fn procedure(
        &mut self,
        procedure: &'a Procedure,
        [body, main]: &'a [Program; 2],
        site: &Site,
    ) -> Parsed<Term> {
        let variables = site.context.variables();
        let callee = Rc::new(Callee { procedure, body, variables, is_checked_alone: Cell::new(false) });
        self.procedures.push(Rc::clone(&callee));
        let mut whole = self.command(main, site)?;
        if callee.is_checked_alone.get() {
            let parameters = Vec::from_iter(procedure.parameters().iter().map(|(_, declared)| declared));
            let from_any_state =
                [havoc_variables(&callee.variables, site), havoc(&parameters), self.body(&callee, site)?];
            whole = sequence([on_the_side(sequence(from_any_state)), whole]);
        }
        self.procedures.pop();
        Ok(whole)
    }

    /// From when the parameters have their values.
    fn body(&mut self, callee: &Callee<'a>, site: &Site) -> Parsed<Term> {
        let body = match &callee.body.kind {
            Kind::Parameterised(_, inner, None) => inner,
            _ => callee.body,
        };
        let inside = site.with(callee.procedure.parameters().iter().map(|(_, declared)| declared));
        let Some((name, measure)) = &callee.procedure.variant else { return self.command(body, &inside) };
        let variant = wp::assign(&[(name.variable.clone(), measure.clone())]);
        Ok(sequence([variant, self.command(body, &inside.with([name]))?]))
    }

    fn call(&mut self, name: &Name, arguments: &[Term], span: Span, site: &Site) -> Parsed<Term> {
        let place = self.procedures.iter().rposition(|callee| callee.procedure.name == *name);
        let place = place.ok_or_else(|| not_loop_free(span))?;
        let callee = Rc::clone(&self.procedures[place]);
        let parameters = callee.procedure.parameters();
        let is_recursive = calls(callee.body, name);
        let is_variant =
            |name: &Name| callee.procedure.variant.iter().any(|(one, _)| name_of(&one.variable) == name);
        let has_clash =
            site.context.declarations.keys().any(|name| is_variant(name) || declares(callee.body, name));
        if !is_recursive && !has_clash {
            // Those declared after it are out of its scope.
            let later = self.procedures.split_off(place + 1);
            let body = self.body(&callee, site)?;
            self.procedures.extend(later);
            return Ok(passing(parameters, arguments, body, site));
        }
        if self.is_exact && has_clash {
            let message = "the procedure declares a name that is in scope at this call; rename one";
            return Err(Diagnostic::error(span, message));
        }
        if self.is_exact {
            return Err(not_loop_free(span));
        }
        callee.is_checked_alone.set(true);
        let mut changed = Set::from_iter(callee.variables.iter().cloned());
        for ((mode, _), argument) in parameters.iter().zip(arguments) {
            if *mode != Mode::Value {
                changed.insert(argument.clone());
            }
        }
        let changed = Vec::from_iter(changed);
        Ok(sequence([
            check_conditions(site.context.passing_conditions(parameters, arguments)),
            havoc_variables(&changed, site),
        ]))
    }
}

/// The command `body`, between copying the arguments in and the results out.
fn passing(parameters: &[Parameter], arguments: &[Term], body: Term, site: &Site) -> Term {
    let (mut inputs, mut results) = (Vec::new(), Vec::new());
    for ((mode, declared), argument) in parameters.iter().zip(arguments) {
        if *mode != Mode::Result {
            inputs.push((declared.variable.clone(), argument.clone()));
        }
        if *mode != Mode::Value {
            results.push((argument.clone(), declared.variable.clone()));
        }
    }
    sequence([
        check_conditions(site.context.passing_conditions(parameters, arguments)),
        havoc(&Vec::from_iter(parameters.iter().map(|(_, declared)| declared))),
        wp::assign(&inputs),
        body,
        wp::assign(&results),
    ])
}

/// The variables that a program may change, itself or by calls.
fn changed(program: &Program, site: &Site) -> Vec<Term> {
    if has_call(program) { site.context.variables() } else { Vec::from_iter(program.assigned()) }
}

fn has_call(program: &Program) -> bool {
    matches!(program.kind, Kind::Call(..)) || program.parts().into_iter().any(has_call)
}

fn declares(program: &Program, name: &Name) -> bool {
    program.declared().iter().any(|one| name_of(&one.variable) == name)
        || program.parts().into_iter().any(|part| declares(part, name))
}

fn not_loop_free(span: Span) -> Diagnostic {
    Diagnostic::error(span, "`⊑` is decided only for programs with no loop and no recursion")
        .with_help("derive this one with `refine`")
}
