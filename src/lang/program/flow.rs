//! Which names a program may read before it has assigned them, judged by its form alone.

use super::{Declaration, Guarded, Kind, Mode, Parameter, Procedure, Program, Role};
use crate::source::Span;
use crate::trusted::term::{Name, Set, Term};

/// A name, with the place where it is read.
pub(crate) type Read = (Term, Span);

#[derive(Default)]
pub(crate) struct Flow {
    /// The reads of outer names that may come before any assignment, so that the value must be an input.
    pub(super) input_reads: Set<Read>,
    /// The reads of local variables that may have no value yet. No input can give them one.
    pub unset_variable_reads: Set<Read>,
    /// The reads of local constants, which never have a value.
    pub local_constant_reads: Set<Read>,
    /// The outer variables that every run that ends has assigned.
    pub(super) surely_assigned: Set<Term>,
    /// Every name that code reads, even code that is never reached.
    pub(super) read: Set<Term>,
    /// Every variable on the left of an assignment.
    pub(super) assigned: Set<Term>,
    pub(super) has_procedures: bool,
}

impl Flow {
    /// The flow of statements that run one after another.
    pub fn of(statements: &[Program]) -> Flow {
        let mut analysis = Analysis::default();
        let effect = analysis.of_sequence(statements);
        Flow { input_reads: effect.early_reads, surely_assigned: effect.assigned, ..analysis.flow }
    }

    /// The names, outer and local, that may have no value when they are read.
    pub(super) fn unsure(&self) -> Set<Term> {
        let reads = self.input_reads.iter().chain(&self.unset_variable_reads);
        reads.map(|(name, _)| name.clone()).collect()
    }

    pub(super) fn may_read_an_unset_local(&self) -> bool {
        !self.unset_variable_reads.is_empty() || !self.local_constant_reads.is_empty()
    }
}

/// What a part of a program needs of the names around it, and does to them. For `x := y; z := x`, it reads `y`
/// early, and assigns `x` and `z`.
#[derive(Clone, Default, PartialEq)]
struct Effect {
    early_reads: Set<Read>,
    assigned: Set<Term>,
    /// Whether nothing runs after it.
    stops: bool,
}

impl Effect {
    fn stopping() -> Effect {
        Effect { stops: true, ..Effect::default() }
    }

    fn assigning(variables: impl IntoIterator<Item = Term>) -> Effect {
        Effect { assigned: variables.into_iter().collect(), ..Effect::default() }
    }

    fn append(&mut self, next: Effect) {
        if self.stops {
            return;
        }
        for read in next.early_reads {
            if !self.assigned.contains(&read.0) {
                self.early_reads.insert(read);
            }
        }
        self.assigned.extend(next.assigned);
        self.stops = next.stops;
    }

    fn add_alternative(&mut self, other: Effect) {
        self.early_reads.extend(other.early_reads);
        if other.stops {
            return;
        }
        if self.stops {
            self.assigned = other.assigned;
            self.stops = false;
        } else {
            self.assigned.retain(|variable| other.assigned.contains(variable));
        }
    }
}

struct KnownProcedure {
    name: Name,
    parameters: Vec<Parameter>,
    effect: Effect,
}

#[derive(Default)]
struct Analysis {
    flow: Flow,
    /// Those in scope, innermost last.
    procedures: Vec<KnownProcedure>,
}

impl Analysis {
    fn of_program(&mut self, program: &Program) -> Effect {
        let span = program.span;
        match &program.kind {
            Kind::Skip | Kind::Assert(_) => Effect::default(),
            Kind::Abort | Kind::Hole(_) | Kind::Specification(_) => Effect::stopping(),
            Kind::Assign(pairs) => {
                let mut effect = self.reading(pairs.iter().map(|(_, value)| value), span);
                effect.assigned.extend(pairs.iter().map(|(variable, _)| variable.clone()));
                self.flow.assigned.extend(effect.assigned.iter().cloned());
                effect
            }
            Kind::Sequence(parts) => self.of_sequence(parts),
            Kind::If(branches) => self.of_choice(branches),
            Kind::Do(branches, _) => {
                let mut effect = self.of_choice(branches);
                effect.add_alternative(Effect::default());
                effect
            }
            Kind::Block(scope, body) => {
                let mut effect = Effect::default();
                for declaration in &scope.declarations {
                    effect.append(self.of_declaration(declaration, span));
                }
                effect.append(self.of_program(body));
                self.outside(effect, &program.declared())
            }
            Kind::Procedure(procedure, parts) => {
                self.declare_procedure(procedure, &parts[0]);
                let effect = self.of_program(&parts[1]);
                self.procedures.pop();
                effect
            }
            Kind::Call(name, arguments) => {
                let called = self.procedures.iter().rfind(|known| known.name == *name);
                // A part of a program may call a procedure that is declared around it.
                let Some(called) = called else { return self.reading(arguments, span) };
                let (parameters, body) = (called.parameters.clone(), called.effect.clone());
                self.of_passing(&parameters, arguments, body, span)
            }
            Kind::Parameterised(parameters, body, arguments) => {
                self.flow.has_procedures = true;
                let body = self.of_parameterised(parameters, body, span);
                let body = self.outside(body, &program.declared());
                self.of_passing(parameters, arguments.as_deref().unwrap_or_default(), body, span)
            }
        }
    }

    fn reading<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, span: Span) -> Effect {
        let mut effect = Effect::default();
        for name in terms.into_iter().flat_map(Term::variables) {
            self.flow.read.insert(name.clone());
            effect.early_reads.insert((name, span));
        }
        effect
    }

    fn of_sequence(&mut self, parts: &[Program]) -> Effect {
        let mut effect = Effect::default();
        for part in parts {
            effect.append(self.of_program(part));
        }
        effect
    }

    fn of_choice(&mut self, branches: &[Guarded]) -> Effect {
        let mut choice = Effect::stopping();
        for branch in branches {
            let mut effect = self.reading([&branch.guard], branch.span);
            effect.append(self.of_program(&branch.body));
            choice.add_alternative(effect);
        }
        choice
    }

    /// A local array starts with a value in every cell, if its type has one.
    fn of_declaration(&mut self, declaration: &Declaration, span: Span) -> Effect {
        if declaration.role == Role::Constant {
            return Effect::default();
        }
        let mut effect = self.reading(&declaration.of_type.limits(), span);
        if declaration.of_type.blank_cell.is_some() {
            effect.assigned.insert(declaration.variable.clone());
        }
        effect
    }

    /// The effect of a scope as it is seen from outside.
    fn outside(&mut self, inside: Effect, locals: &[&Declaration]) -> Effect {
        let role = |name: &Term| locals.iter().find(|local| local.variable == *name).map(|local| local.role);
        let mut outside = Effect { early_reads: Set::default(), ..inside };
        outside.assigned.retain(|variable| role(variable).is_none());
        for read in inside.early_reads {
            match role(&read.0) {
                None => outside.early_reads.insert(read),
                Some(Role::Variable) => self.flow.unset_variable_reads.insert(read),
                Some(Role::Constant) => self.flow.local_constant_reads.insert(read),
            };
        }
        outside
    }

    /// From when the arguments have been copied in until the results have been read.
    fn of_parameterised(&mut self, parameters: &[Parameter], body: &Program, span: Span) -> Effect {
        let inputs = parameters.iter().filter(|(mode, _)| *mode != Mode::Result);
        let results = Vec::from_iter(parameters.iter().filter(|(mode, _)| *mode == Mode::Result));
        let mut effect = Effect::assigning(inputs.map(|(_, declared)| declared.variable.clone()));
        for (_, declared) in &results {
            effect.append(self.of_declaration(declared, span));
        }
        effect.append(self.of_program(body));
        effect.append(self.reading(results.iter().map(|(_, declared)| &declared.variable), span));
        effect
    }

    fn of_passing(
        &mut self,
        parameters: &[Parameter],
        arguments: &[Term],
        body: Effect,
        span: Span,
    ) -> Effect {
        let (mut inputs, mut results) = (Vec::new(), Vec::new());
        for ((mode, _), argument) in parameters.iter().zip(arguments) {
            if *mode != Mode::Result {
                inputs.push(argument);
            }
            if *mode != Mode::Value {
                results.push(argument.clone());
            }
        }
        let mut effect = self.reading(inputs, span);
        effect.append(body);
        effect.append(Effect::assigning(results));
        effect
    }

    /// A recursive call is first taken not to return, and then to do what the body was last found to do.
    fn declare_procedure(&mut self, procedure: &Procedure, body: &Program) {
        self.flow.has_procedures = true;
        let place = self.procedures.len();
        self.procedures.push(KnownProcedure {
            name: procedure.name.clone(),
            parameters: procedure.parameters().to_vec(),
            effect: Effect::stopping(),
        });
        loop {
            let effect = self.of_program(body);
            let effect =
                self.outside(effect, &Vec::from_iter(procedure.variant.iter().map(|(name, _)| name)));
            let is_settled = effect == self.procedures[place].effect || !calls(body, &procedure.name);
            self.procedures[place].effect = effect;
            if is_settled {
                return;
            }
        }
    }
}

pub(crate) fn calls(program: &Program, procedure: &Name) -> bool {
    match &program.kind {
        Kind::Call(name, _) => name == procedure,
        _ => program.parts().into_iter().any(|part| calls(part, procedure)),
    }
}
