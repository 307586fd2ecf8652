//! Running a program, and checking its annotations on the way.

use super::{
    Assertion, Condition, Context, Declaration, Guarded, IN_A_MESSAGE, Interval, Kind, Mode, Parameter,
    Placed, Program, Role, as_element_update, name_of,
};
use crate::source::{Diagnostic, Span};
use crate::trusted::eval::{Assignment, Failure, Fuel, Table, Value, evaluate, evaluate_code};
use crate::trusted::term::limits;
use crate::trusted::term::{Map, Name, Set, Sort, Term};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

/// An assertion that takes more steps than this, as one over an endless range may, is left unchecked.
const ASSERTION_STEPS: u64 = 20_000_000;
const MAX_CALLS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// The program is wrong.
    Failed,
    /// A constant that it reads was given no value.
    MissingInput,
    /// It met a hole or a limit.
    Unfinished,
}

#[derive(Debug)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    pub diagnostic: Diagnostic,
}

type Ran<T> = Result<T, Box<Fault>>;

pub(crate) struct Runner {
    context: Context,
    pub state: Assignment,
    /// The names that `--set` can give a value.
    inputs: Set<Name>,
    /// Assertions that could not be checked, once each.
    pub warnings: Map<Span, Diagnostic>,
    /// With none, the first true guard is taken.
    random: Option<fastrand::Rng>,
    deadline: Instant,
    /// How many more statements may run.
    pub statements: u64,
    /// By the assigned variable, if there is one, and the expression.
    conditions: Map<(Option<Term>, Term), Rc<[Condition]>>,
    /// Those in scope, with their bodies, innermost last.
    procedures: Vec<(Name, Rc<Program>)>,
    calls: usize,
    /// That of the statement last started.
    place: Span,
}

impl Runner {
    pub fn new(context: Context, state: Assignment, seed: Option<u64>, deadline: Instant) -> Runner {
        let random = seed.map(fastrand::Rng::with_seed);
        Runner {
            inputs: context.declarations.keys().cloned().collect(),
            context,
            state,
            warnings: Map::default(),
            random,
            deadline,
            statements: u64::MAX,
            conditions: Map::default(),
            procedures: Vec::new(),
            calls: 0,
            place: Span::default(),
        }
    }

    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Checks what is given of the initial state, then runs the program.
    pub fn start(&mut self, given: &[Placed], program: &Program) -> Ran<()> {
        self.context.variables().iter().for_each(|variable| self.make_room(variable));
        limits::within(self.deadline, || self.enter(given, program)).unwrap_or_else(|cap| {
            let limit = cap.text();
            self.fault(FaultKind::Unfinished, self.place, format!("stopped here at {limit}"))
        })
    }

    /// An array may be filled cell by cell, so it starts as one with no cell set.
    fn make_room(&mut self, variable: &Term) {
        if matches!(variable.sort(), Sort::Array(_)) {
            self.state.entry(name_of(variable).clone()).or_insert_with(|| Value::Table(Arc::default()));
        }
    }

    /// No input reaches a local array, and the verifier takes each of its cells to have some value.
    fn fill_cells(&mut self, local: &Declaration, span: Span) -> Ran<()> {
        let Some(blank) = &local.of_type.blank_cell else { return Ok(()) };
        let mut value = self.value(blank, span)?;
        for interval in local.of_type.intervals.iter().rev() {
            let mut table = Table::default();
            match self.context.indices(interval, &self.state) {
                Some(mut indices) => {
                    while indices.start < indices.end {
                        limits::tick();
                        table.entries.insert(Value::Int(indices.start.clone()), value.clone());
                        indices.start += 1;
                    }
                }
                None => table.elsewhere = Some(value),
            }
            value = Value::Table(Arc::new(table));
        }
        self.state.insert(name_of(&local.variable).clone(), value);
        Ok(())
    }

    fn enter(&mut self, given: &[Placed], program: &Program) -> Ran<()> {
        self.check(given, "this assumption")?;
        self.run(program)
    }

    fn fault<T>(&self, kind: FaultKind, span: Span, message: String) -> Ran<T> {
        let state = self.context.print_state(&self.state, IN_A_MESSAGE);
        let state = Vec::from_iter(state.iter().map(|(name, value)| format!("{name} = {value}"))).join(", ");
        let mut diagnostic = Diagnostic::error(span, message);
        if !state.is_empty() {
            diagnostic.help = Some(format!("the state is {state}"));
        }
        Err(Box::new(Fault { kind, diagnostic }))
    }

    fn run(&mut self, program: &Program) -> Ran<()> {
        let span = program.span;
        (self.place, self.statements) = (span, self.statements.saturating_sub(1));
        limits::tick();
        if self.statements == 0 || self.statements.is_multiple_of(8) && Instant::now() > self.deadline {
            return self.fault(FaultKind::Unfinished, span, "stopped here at the time limit".into());
        }
        match &program.kind {
            Kind::Skip => Ok(()),
            Kind::Abort => self.fault(FaultKind::Failed, span, "the program aborts".into()),
            Kind::Hole(_) => self.fault(FaultKind::Unfinished, span, "the run reached a hole".into()),
            Kind::Assign(pairs) => self.assign(pairs, span),
            Kind::Sequence(parts) => parts.iter().try_for_each(|part| self.run(part)),
            Kind::If(branches) => match self.choose(branches)? {
                Some(branch) => self.run(&branch.body),
                None => self.fault(FaultKind::Failed, span, "no guard of this `if` holds".into()),
            },
            Kind::Do(branches, annotation) => self.repeat(branches, annotation.as_ref()),
            Kind::Assert(assertion) => self.check(&assertion.conjuncts, "this assertion"),
            Kind::Block(scope, body) => self.within(&Vec::from_iter(&scope.declarations), |runner| {
                for declaration in scope.declarations.iter().filter(|one| one.role == Role::Variable) {
                    runner.require(&runner.context.interval_conditions(&declaration.of_type), span)?;
                    runner.fill_cells(declaration, span)?;
                }
                runner.enter(&scope.assumptions, body)
            }),
            Kind::Specification(_) => {
                self.fault(FaultKind::Unfinished, span, "the run reached a specification".into())
            }
            Kind::Procedure(procedure, parts) => {
                self.procedures.push((procedure.name.clone(), Rc::new(parts[0].clone())));
                self.run(&parts[1]).map(|()| drop(self.procedures.pop()))
            }
            Kind::Call(name, arguments) => self.call(name, arguments, span),
            Kind::Parameterised(parameters, body, arguments) => {
                self.pass(parameters, body, arguments.as_deref().unwrap_or_default(), span)
            }
        }
    }

    /// Runs `inside` with new, unset names. A recursive call finds the old values again afterwards.
    fn within<T>(
        &mut self,
        declarations: &[&Declaration],
        inside: impl FnOnce(&mut Runner) -> Ran<T>,
    ) -> Ran<T> {
        let mut saved = Vec::new();
        for &declaration in declarations {
            let name = name_of(&declaration.variable);
            saved.push((name, self.state.swap_remove(name), self.redeclare(declaration)));
            self.make_room(&declaration.variable);
        }
        let result = inside(self)?;
        for (name, value, declaration) in saved {
            self.state.swap_remove(name);
            self.state.extend(value.map(|value| (name.clone(), value)));
            declaration.inspect(|declaration| drop(self.redeclare(declaration)));
        }
        Ok(result)
    }

    /// Gives the declaration that is displaced, if it differs.
    fn redeclare(&mut self, declaration: &Declaration) -> Option<Declaration> {
        let earlier = self.context.declaration(&declaration.variable);
        if earlier == Some(declaration) {
            return None;
        }
        let earlier = earlier.cloned();
        self.context.declare(declaration.clone());
        self.conditions.clear();
        earlier
    }

    fn call(&mut self, name: &Name, arguments: &[Term], span: Span) -> Ran<()> {
        if self.calls == MAX_CALLS {
            return self.fault(FaultKind::Unfinished, span, format!("calls nest more than {MAX_CALLS} deep"));
        }
        let place = self.procedures.iter().rposition(|(known, _)| known == name).expect("calls were checked");
        let body = Rc::clone(&self.procedures[place].1);
        // Those declared after it are out of its scope.
        let later = self.procedures.split_off(place + 1);
        self.calls += 1;
        match &body.kind {
            Kind::Parameterised(parameters, inner, None) => self.pass(parameters, inner, arguments, span)?,
            _ => self.run(&body)?,
        }
        self.calls -= 1;
        self.procedures.extend(later);
        Ok(())
    }

    fn pass(&mut self, parameters: &[Parameter], body: &Program, arguments: &[Term], span: Span) -> Ran<()> {
        for (_, declared) in parameters {
            self.require(&self.context.interval_conditions(&declared.of_type), span)?;
        }
        let mut inputs = Vec::new();
        for ((_, declared), argument) in
            parameters.iter().zip(arguments).filter(|((mode, _), _)| *mode != Mode::Result)
        {
            self.require_defined(None, argument, span)?;
            self.require(&self.context.fitting(&declared.of_type, argument), span)?;
            inputs.push((
                name_of(&declared.variable).clone(),
                self.stored(argument, &declared.of_type.intervals, span)?,
            ));
        }
        let results = parameters.iter().zip(arguments).filter(|((mode, _), _)| *mode != Mode::Value);
        let outputs =
            self.within(&Vec::from_iter(parameters.iter().map(|(_, declared)| declared)), |runner| {
                runner.state.extend(inputs);
                for (_, declared) in parameters.iter().filter(|(mode, _)| *mode == Mode::Result) {
                    runner.fill_cells(declared, span)?;
                }
                runner.run(body)?;
                let output = |((_, declared), result): (&Parameter, _)| {
                    Ok((name_of(result).clone(), runner.value(&declared.variable, span)?))
                };
                results.map(output).collect::<Ran<Vec<_>>>()
            })?;
        self.state.extend(outputs);
        Ok(())
    }

    fn assign(&mut self, pairs: &[(Term, Term)], span: Span) -> Ran<()> {
        for (variable, value) in pairs {
            self.require_defined(Some(variable), value, span)?;
        }
        if let [(array, value)] = pairs
            && let Some((index, element)) = as_element_update(array, value)
            && let Some(Value::Table(_)) = self.state.get(name_of(array))
        {
            let inner = self.context.intervals(&array.applied([index.clone()]));
            let (index, element) = (self.value(index, span)?, self.stored(element, &inner, span)?);
            if let Some(Value::Table(table)) = self.state.get_mut(name_of(array)) {
                Arc::make_mut(table).entries.insert(index, element);
            }
            return Ok(());
        }
        let mut values = Vec::new();
        for (variable, value) in pairs {
            values.push((
                name_of(variable).clone(),
                self.stored(value, &self.context.intervals(variable), span)?,
            ));
        }
        self.state.extend(values);
        Ok(())
    }

    /// The value for a place with these intervals. A function that is put in an array is listed cell by cell.
    fn stored(&self, term: &Term, intervals: &[Interval], span: Span) -> Ran<Value> {
        if intervals.is_empty() || self.context.intervals(term).len() == intervals.len() {
            return self.value(term, span);
        }
        let [low, high] = intervals[0].limits();
        let (Value::Int(low), Value::Int(high)) = (self.value(&low, span)?, self.value(&high, span)?) else {
            return self.fault(FaultKind::Failed, span, "the interval of the target is infinite".into());
        };
        let mut indices = low..high;
        let mut table = Table::default();
        while indices.start < indices.end {
            let cell =
                self.stored(&term.applied([Term::int(indices.start.clone())]), &intervals[1..], span)?;
            table.entries.insert(Value::Int(indices.start.clone()), cell);
            indices.start += 1;
        }
        Ok(Value::Table(Arc::new(table)))
    }

    fn choose<'a>(&mut self, branches: &'a [Guarded]) -> Ran<Option<&'a Guarded>> {
        let mut open = Vec::new();
        for branch in branches {
            self.require_defined(None, &branch.guard, branch.span)?;
            if self.value(&branch.guard, branch.span)? == Value::Bool(true) {
                open.push(branch);
            }
        }
        Ok(match &mut self.random {
            Some(random) => random.choice(open),
            None => open.first().copied(),
        })
    }

    fn repeat(&mut self, branches: &[Guarded], annotation: Option<&Assertion>) -> Ran<()> {
        let invariant = annotation.map_or(&[][..], |assertion| &assertion.conjuncts);
        let bound = annotation.and_then(|assertion| assertion.bound.as_ref());
        self.check(invariant, "on entry to the loop, this invariant")?;
        while let Some(branch) = self.choose(branches)? {
            let before = bound.map(|bound| self.observe(bound)).transpose()?.flatten();
            let show = |runner: &Runner, value: &Value| {
                runner.context.print_value(value, &[], &runner.state, IN_A_MESSAGE)
            };
            if let Some(((_, span), value)) = bound.zip(before.as_ref()).filter(|(_, v)| **v < Value::int(0))
            {
                let message = format!("the bound is {} while a guard holds", show(self, value));
                return self.fault(FaultKind::Failed, *span, message);
            }
            self.run(&branch.body)?;
            self.check(invariant, "after a step of the loop, this invariant")?;
            if let Some((bound, before)) = bound.zip(before)
                && let Some(after) = self.observe(bound)?.filter(|after| *after >= before)
            {
                let message =
                    format!("the bound went from {} to {}", show(self, &before), show(self, &after));
                return self.fault(FaultKind::Failed, bound.1, message);
            }
        }
        Ok(())
    }

    fn check(&mut self, conjuncts: &[Placed], subject: &str) -> Ran<()> {
        for conjunct in conjuncts {
            if self.observe(conjunct)? == Some(Value::Bool(false)) {
                let message = format!("{subject} is false: `{}`", self.context.print(&conjunct.0));
                return self.fault(FaultKind::Failed, conjunct.1, message);
            }
        }
        Ok(())
    }

    /// The value of part of an annotation, unless nothing is known of it.
    fn observe(&mut self, (term, span): &Placed) -> Ran<Option<Value>> {
        if self.warnings.get(span).is_some_and(|warning| warning.help.is_some()) {
            return Ok(None);
        }
        let (reason, is_final) = match self.evaluate(term, ASSERTION_STEPS) {
            Ok(value) => return Ok(Some(value)),
            Err(Failure::Undefined(reason)) => {
                // An annotation may speak of a local variable before that has a value.
                let is_input = |variable: &Term| self.inputs.contains(name_of(variable));
                self.missing_input(term.variables().into_iter().filter(is_input), *span)?;
                (reason, false)
            }
            Err(Failure::Limit(limit)) => (format!("its evaluation met {limit}"), true),
        };
        let mut warning = Diagnostic::warning(*span, format!("this could not be checked: {reason}"));
        if is_final {
            warning.help = Some("it is not tried again in this run".into());
        }
        self.warnings.insert(*span, warning);
        Ok(None)
    }

    fn evaluate(&self, term: &Term, steps: u64) -> Result<Value, Failure> {
        let fuel = Fuel { steps, deadline: Some(self.deadline) };
        evaluate(term, &self.context.vocabulary.definitions, &self.state, fuel)
    }

    fn value(&self, term: &Term, span: Span) -> Ran<Value> {
        let fuel = Fuel { steps: u64::MAX, deadline: Some(self.deadline) };
        let reason = match evaluate_code(term, &self.context.vocabulary.definitions, &self.state, fuel) {
            Ok(value) => return Ok(value),
            Err(Failure::Limit(limit)) => {
                return self.fault(FaultKind::Unfinished, span, format!("stopped here at {limit}"));
            }
            Err(Failure::Undefined(reason)) => reason,
        };
        if self.context.reaches_hole(term) {
            return self.fault(FaultKind::Unfinished, span, "the run reached a hole".into());
        }
        self.missing_input(term.variables(), span)?;
        // The indices that the conditions show are known to be in bounds by now.
        let hides_indices = self.context.conditions(term).iter().any(Condition::needs_a_run);
        let doubt = if hides_indices { "an index is out of bounds, or " } else { "" };
        let reason = reason
            .replace("an index is out of bounds", &format!("{doubt}an element of an array has no value"));
        self.fault(FaultKind::Failed, span, reason)
    }

    /// A fault if one of the names has no value.
    fn missing_input(&self, names: impl IntoIterator<Item = Term>, span: Span) -> Ran<()> {
        for variable in names {
            let name: &Name = name_of(&variable);
            let role = self.context.declaration(&variable).map(|declaration| declaration.role);
            let (kind, advice) = match variable.sort() {
                _ if self.state.contains_key(name) => continue,
                Sort::Function(..) => (FaultKind::MissingInput, "define it, or see --known".to_string()),
                _ if role == Some(Role::Constant) => {
                    (FaultKind::MissingInput, format!("give it with --set {name}=…"))
                }
                _ => (FaultKind::Failed, format!("assign it first, or give it with --set {name}=…")),
            };
            return self.fault(kind, span, format!("`{name}` has no value; {advice}"));
        }
        Ok(())
    }

    fn require_defined(&mut self, variable: Option<&Term>, term: &Term, span: Span) -> Ran<()> {
        let conditions =
            self.conditions.entry((variable.cloned(), term.clone())).or_insert_with(|| match variable {
                Some(variable) => self.context.assignment_conditions(variable, term).into(),
                None => self.context.conditions(term).into(),
            });
        let conditions = Rc::clone(conditions);
        self.require(&conditions, span)
    }

    fn require(&self, conditions: &[Condition], span: Span) -> Ran<()> {
        // What a condition leaves open, the evaluation itself will show.
        for condition in conditions.iter().filter(|condition| !condition.needs_a_run()) {
            if self.evaluate(&condition.holds, u64::MAX) == Ok(Value::Bool(false)) {
                return self.fault(
                    FaultKind::Failed,
                    span,
                    format!("{} is {}", condition.subject, condition.fault),
                );
            }
        }
        Ok(())
    }
}
