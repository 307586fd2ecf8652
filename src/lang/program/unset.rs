//! Which variables a program may read before it has assigned them, judged by its form alone.

use super::{Context, Kind, Mode, Program, Role, as_element_update};
use crate::source::Span;
use crate::trusted::term::{Map, Set, Term};

pub(crate) const UNSET_LOCAL: &str = "this may read a local variable that has no value yet; assign it first";

#[derive(Default)]
struct Flow {
    /// Each variable that may have no value when it is read, with the place.
    early_reads: Vec<(Term, Span)>,
}

/// The places where a local variable may be read before it has a value. No input can give it one.
pub(crate) fn unset_locals(program: &Program) -> Set<Span> {
    let mut flow = Flow::default();
    flow.through(program, &mut Set::default());
    flow.early_reads.into_iter().map(|(_, span)| span).collect()
}

/// What each variable that stores functions may hold. See [`Context::holdings`].
pub(crate) fn holdings(statements: &[Program], context: &Context) -> Map<Term, Vec<Term>> {
    let stores_functions =
        |variable: &Term| context.stores_functions(&context.declarations[super::name_of(variable)].of_type);
    let mut unset: Set<Term> = context.variables().into_iter().filter(stores_functions).collect();
    let mut found: Map<Term, Vec<Term>> =
        unset.iter().map(|variable| (variable.clone(), Vec::new())).collect();
    let mut flow = Flow::default();
    for statement in statements {
        flow.through(statement, &mut unset);
        add_assigned(statement, context, &mut found);
    }
    for (variable, _) in flow.early_reads {
        if let Some(values) = found.get_mut(&variable).filter(|values| !values.contains(&variable)) {
            values.push(variable);
        }
    }
    found
}

fn add_assigned(program: &Program, context: &Context, found: &mut Map<Term, Vec<Term>>) {
    for declared in
        program.declared().into_iter().filter(|declared| context.stores_functions(&declared.of_type))
    {
        found.entry(declared.variable.clone()).or_default();
    }
    if let Kind::Assign(pairs) = &program.kind {
        for (variable, value) in pairs {
            // A local name means nothing, or something else, where the variable is used.
            let locals = value.variables().into_iter().filter(|name| context.declaration(name).is_none());
            let renaming =
                locals.map(|name| (name.clone(), Term::var(format!("local {name}"), name.sort().clone())));
            if let Some(values) = found.get_mut(variable) {
                values.push(value.substitute(&Vec::from_iter(renaming)));
            }
        }
    }
    program.parts().into_iter().for_each(|part| add_assigned(part, context, found));
}

/// The arrays of which the program assigns an element.
fn filled_arrays(program: &Program) -> Vec<Term> {
    match &program.kind {
        Kind::Assign(pairs) => {
            let updates = pairs.iter().filter(|(array, value)| as_element_update(array, value).is_some());
            updates.map(|(array, _)| array.clone()).collect()
        }
        _ => program.parts().into_iter().flat_map(filled_arrays).collect(),
    }
}

impl Flow {
    fn read(&mut self, term: &Term, span: Span, unset: &Set<Term>) {
        let early = unset.iter().filter(|variable| term.mentions(variable));
        self.early_reads.extend(early.map(|variable| (variable.clone(), span)));
    }

    /// `unset` holds the variables that may have no value: before the program, and then after it.
    fn through(&mut self, program: &Program, unset: &mut Set<Term>) {
        let span = program.span;
        match &program.kind {
            Kind::Skip | Kind::Assert(_) => {}
            // Nothing runs after these, or it is not known yet what they assign.
            Kind::Abort | Kind::Hole(_) | Kind::Specification(_) => unset.clear(),
            Kind::Assign(pairs) => {
                for (variable, value) in pairs {
                    match as_element_update(variable, value) {
                        Some((index, element)) => {
                            [index, element].into_iter().for_each(|part| self.read(part, span, unset))
                        }
                        None => self.read(value, span, unset),
                    }
                }
                unset.retain(|variable| pairs.iter().all(|(assigned, _)| assigned != variable));
            }
            Kind::Sequence(parts) => parts.iter().for_each(|part| self.through(part, unset)),
            Kind::If(branches) | Kind::Do(branches, _) => {
                // Which cells have values cannot be seen from the form, so an array counts as set once any may be.
                let filled = if unset.is_empty() { Vec::new() } else { filled_arrays(program) };
                unset.retain(|variable| !filled.contains(variable));
                let mut after =
                    if matches!(program.kind, Kind::Do(..)) { unset.clone() } else { Set::default() };
                for branch in branches {
                    self.read(&branch.guard, branch.span, unset);
                    let mut inside = unset.clone();
                    self.through(&branch.body, &mut inside);
                    after.extend(inside);
                }
                *unset = after;
            }
            Kind::Block(scope, body) => {
                let variables = scope.declarations.iter().filter(|declared| declared.role == Role::Variable);
                unset.extend(variables.map(|declared| declared.variable.clone()));
                self.through(body, unset);
                unset.retain(|variable| !scope.variables().contains(variable));
            }
            Kind::Procedure(_, parts) => {
                self.through(&parts[0], &mut Set::default());
                self.through(&parts[1], unset);
            }
            Kind::Call(..) => unset.clear(),
            Kind::Parameterised(parameters, body, arguments) => {
                let arguments = arguments.as_deref().unwrap_or_default();
                let results = parameters.iter().filter(|(mode, _)| *mode == Mode::Result);
                for ((mode, _), argument) in parameters.iter().zip(arguments) {
                    if *mode != Mode::Result {
                        self.read(argument, span, unset);
                    }
                }
                unset.extend(results.clone().map(|(_, declared)| declared.variable.clone()));
                self.through(body, unset);
                results.for_each(|(_, declared)| self.read(&declared.variable, span, unset));
                unset.retain(|variable| !arguments.contains(variable));
            }
        }
    }
}
