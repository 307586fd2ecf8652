//! A program as the main function of generated code. It reads `NAME=VALUE` and prints its variables.
//!
//! Annotations become comments. Only the assumptions that take no loop to test are tested, and only
//! those does the simplifier lean on.

use super::{
    Context, Declaration, Flow, Guarded, Kind, Mode, Parameter, Placed, Program, Reasoner, Role, Simplifier,
    has_hole, is_unmatched,
};
use crate::backend::codegen::{
    self, Expr, Heading, Notation, Stmt, Storage, Target, Translated, Translator, Type, call, helper, label,
};
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::term::{Definition, Name, Op, Set, Sort, Term};

type Generated<T = Vec<Stmt>> = Result<T, Diagnostic>;

pub(crate) struct Task<'a> {
    pub program: &'a Program,
    /// What is given of the initial state.
    pub given: &'a [Placed],
    pub context: &'a Context,
    pub source: &'a Source,
}

pub(crate) fn generate(task: &Task, target: Target, reasoner: &dyn Reasoner) -> Generated<String> {
    let task = &Task { context: &with_faults(task.context, task.program), ..*task };
    let tested = Vec::from_iter(task.given.iter().map(|(fact, _)| fact.clone()).filter(is_cheap));
    let mut context = task.context.clone();
    context.assumptions.retain(|fact| fact.conjuncts().iter().all(|part| tested.contains(part)));
    let simplifier = Simplifier { reasoner, context, merges_assignments: false, believes_assertions: false };
    let simpler = simplifier.simplify(task.program, &mut tested.clone());
    let mut context = simplifier.context;
    let definitions = &mut context.vocabulary.definitions;
    *definitions =
        codegen::simplified_definitions(definitions, &|known, term| reasoner.simplify(known, term));
    // The engine may prefer a range for which no loop is found.
    file(&Task { program: &simpler, context: &context, ..*task }, target).or_else(|_| file(task, target))
}

/// The context in which a value that no clause matches is a fault.
fn with_faults(context: &Context, program: &Program) -> Context {
    let (mut context, captured) = (context.clone(), &context.captured);
    let definitions = &mut context.vocabulary.definitions;
    let fault = |sort: &Sort| Term::fail("a value is matched by no clause", sort.clone());
    for Definition { value } in definitions.functions.values_mut() {
        *value = value.rewrite(0, &mut |part, _| match part.spine().0.op() {
            Op::Defined(name) if is_unmatched(name) && !captured.contains_key(name) => {
                Some(fault(part.sort()))
            }
            _ => None,
        });
    }
    for name in definitions.reachable(&program.to_term()).into_iter().filter(|name| is_unmatched(name)) {
        definitions.functions.entry(name).or_insert(Definition { value: fault(&Sort::Parameter(0)) });
    }
    context
}

fn is_cheap(fact: &Term) -> bool {
    !fact.has_fold()
        && !fact.has_call()
        && fact
            .variables()
            .iter()
            .all(|name| name.sort().signature().is_none_or(|_| matches!(name.sort(), Sort::Array(_))))
}

fn file(task: &Task, target: Target) -> Generated<String> {
    let Task { program, given, context, source } = *task;
    let declarations = Vec::from_iter(context.declarations.values());
    let tested = given.iter().map(|(fact, _)| fact).filter(|fact| is_cheap(fact));
    let mut required = Set::from_iter(tested.flat_map(Term::variables));
    let flow = Flow::of(std::slice::from_ref(program));
    let mut unsure = flow.unsure();
    unsure
        .extend(context.variables().into_iter().filter(|variable| !flow.surely_assigned.contains(variable)));
    let is_wanted = |one: &&&Declaration| {
        one.role == Role::Variable || flow.read.contains(&one.variable) || required.contains(&one.variable)
    };
    let wanted = Vec::from_iter(declarations.iter().filter(is_wanted).copied());
    required.extend(wanted.iter().filter(|one| one.role == Role::Constant).map(|one| one.variable.clone()));
    required.extend(wanted.iter().flat_map(|one| one.of_type.limits()).flat_map(|end| end.variables()));
    let translator = Translator::new(target, Notation::Gcl, &context.vocabulary.definitions);
    let mut generator = Generator { translator, context, source, flow, unsure, procedures: Vec::new() };
    let names: String = declarations.iter().map(|one| format!("{} ", one.written)).collect();
    let mut body = vec![call("check_settings", [label(format!(" {names}"))])];
    // The indices of an array depend on the other values.
    let inputs =
        declarations.iter().filter(|one| one.role == Role::Variable || required.contains(&one.variable));
    let (arrays, others): (Vec<&Declaration>, Vec<_>) = inputs.partition(|one| is_array(one));
    for declaration in others.into_iter().chain(arrays) {
        body.extend(placed(
            generator.input(declaration, required.contains(&declaration.variable)),
            program.span,
        )?);
    }
    for (fact, span) in given {
        body.push(generator.assumption(fact, *span)?);
    }
    body.extend(generator.statements(program)?);
    for declaration in declarations.iter().filter(|one| one.role == Role::Variable) {
        body.extend(placed(generator.output(declaration), program.span)?);
    }
    let usage = declarations
        .iter()
        .filter(|one| required.contains(&one.variable))
        .map(|one| format!("{}=VALUE", one.written));
    Ok(generator
        .translator
        .finish(body, &Heading { origin: &source.name, usage: &Vec::from_iter(usage).join(" ") }))
}

type Assignments = Vec<(Term, Term)>;

fn placed<T>(translated: Translated<T>, span: Span) -> Generated<T> {
    translated.map_err(|refusal| {
        let within =
            refusal.within.first().map_or(String::new(), |name| format!(", in the definition of `{name}`"));
        refused(span, &(refusal.reason + &within))
    })
}

fn refused(span: Span, reason: &str) -> Diagnostic {
    Diagnostic::error(span, format!("this cannot become code: {reason}"))
}

fn puts_function_in_array(variable: &Term, value: &Term) -> bool {
    matches!((variable.sort(), value.sort()), (Sort::Array(_), Sort::Function(..)))
}

fn is_array(declaration: &Declaration) -> bool {
    matches!(declaration.variable.sort(), Sort::Array(_))
}

struct Generator<'a> {
    translator: Translator<'a>,
    context: &'a Context,
    source: &'a Source,
    flow: Flow,
    /// The names that may have no value when they are read or printed.
    unsure: Set<Term>,
    /// Those in scope, innermost last, each with its function and its parameters.
    procedures: Vec<(Name, String, Vec<Parameter>)>,
}

impl Generator<'_> {
    /// Procedures see the variables round them, so where there are any, all variables are global.
    fn storage(&self, is_sure: bool) -> Storage {
        match (self.flow.has_procedures, is_sure) {
            (true, _) => Storage::Global,
            (false, true) => Storage::Plain,
            (false, false) => Storage::Checked,
        }
    }

    fn limits(&mut self, declaration: &Declaration) -> Translated<Vec<Expr>> {
        let folded = |end: Term| match end.args() {
            [a, b] if let (Op::Add, Some(a), Some(b)) = (end.op(), a.as_int(), b.as_int()) => {
                Term::int(a + b)
            }
            _ => end,
        };
        declaration
            .of_type
            .limits()
            .into_iter()
            .map(|end| self.translator.value(&folded(end), Type::Integer))
            .collect()
    }

    /// An array starts with no cell set, and anything else with no value.
    fn declared(&mut self, declaration: &Declaration) -> Translated<Stmt> {
        let cells = if is_array(declaration) {
            Some(helper("array_new", self.limits(declaration)?.into_iter().take(2)))
        } else {
            None
        };
        let storage = self.storage(cells.is_some() || !self.unsure.contains(&declaration.variable));
        Ok(self.translator.declare(&declaration.variable, storage, cells))
    }

    /// A local array starts with a value in every cell.
    fn declared_locally(&mut self, declaration: &Declaration) -> Translated<Stmt> {
        let Some(blank) = &declaration.of_type.blank_cell else { return self.declared(declaration) };
        let limits = self.limits(declaration)?;
        let cells = self.translator.filled_array(declaration.variable.sort(), limits, blank)?;
        Ok(self.translator.declare(&declaration.variable, self.storage(true), Some(cells)))
    }

    fn input(&mut self, declaration: &Declaration, is_required: bool) -> Translated<Vec<Stmt>> {
        let (variable, name) = (&declaration.variable, label(&*declaration.written));
        if !self.translator.is_readable(variable.sort()) {
            // Left out, it is refused at the first statement that needs it.
            let can_get_value = self.flow.assigned.contains(variable);
            return Ok(if can_get_value { vec![self.declared(declaration)?] } else { Vec::new() });
        }
        if !is_required && !self.flow.has_procedures && !self.unsure.contains(variable) {
            return Ok(vec![self.declared(declaration)?]);
        }
        if is_required && *variable.sort() == Sort::Int {
            let storage = self.storage(true);
            return Ok(vec![self.translator.declare(
                variable,
                storage,
                Some(helper("integer_argument", [name])),
            )]);
        }
        let limits = self.limits(declaration)?;
        let (value, end) = (self.translator.read_value(variable.sort(), limits)?, call("scan_end", []));
        if is_required {
            let storage = self.storage(true);
            return Ok(vec![
                call("scan_required", [name]),
                self.translator.declare(variable, storage, Some(value)),
                end,
            ]);
        }
        let start = self.declared(declaration)?;
        Ok(vec![
            start,
            Stmt::when(helper("scan_setting", [name]), vec![self.translator.set(variable, value)?, end]),
        ])
    }

    fn output(&mut self, declaration: &Declaration) -> Translated<Vec<Stmt>> {
        let (variable, write) = (&declaration.variable, |text: &str| call("write_plain", [label(text)]));
        let Ok(test) = self.translator.has_value(variable) else {
            return Ok(vec![write(&format!("{} = ?\n", declaration.written))]);
        };
        let value = self.translator.value(variable, Type::of(variable.sort()))?;
        if test.is_none() && *variable.sort() == Sort::Int {
            return Ok(vec![call("write_integer_line", [label(&*declaration.written), value])]);
        }
        let mut shown = self.translator.written(value, variable.sort())?;
        if let Some(test) = test {
            shown = Stmt::If(vec![(test, vec![shown])], vec![write("?")]);
        }
        Ok(vec![write(&format!("{} = ", declaration.written)), shown, write("\n")])
    }

    fn stop(&self, span: Span, reason: &str) -> Stmt {
        call("stop_at", [label(format!("line {}: {reason}", self.source.line_of(span.start)))])
    }

    fn assumption(&mut self, fact: &Term, span: Span) -> Generated<Stmt> {
        let text = self.context.print(fact);
        if !is_cheap(fact) {
            return Ok(Stmt::Comment(format!("assumed, and not tested: {text}")));
        }
        let holds = placed(self.translator.value(fact, Type::Boolean), span)?;
        Ok(Stmt::when(
            holds.negated(),
            vec![self.stop(span, &format!("this assumption is false: {}", codegen::in_ascii(&text)))],
        ))
    }

    fn statements(&mut self, program: &Program) -> Generated {
        let (span, comment) = (program.span, |term: &Term| self.context.print(term));
        Ok(match &program.kind {
            Kind::Skip => Vec::new(),
            Kind::Abort => vec![self.stop(span, "the program aborts")],
            Kind::Hole(_) => return Err(refused(span, "a hole is left here")),
            Kind::Specification(specification) => {
                let help = format!(
                    "no law has refined the specification that asks for `{}`",
                    comment(&specification.post)
                );
                return Err(refused(span, "a specification remains").with_help(help));
            }
            Kind::Assert(assertion) => vec![Stmt::Comment(format!("{{ {} }}", comment(&assertion.term())))],
            Kind::Assign(pairs)
                if pairs.iter().any(|(variable, value)| puts_function_in_array(variable, value)) =>
            {
                return Err(refused(span, "a function is assigned to an array"));
            }
            Kind::Assign(pairs) => placed(self.translator.assign(pairs), span)?,
            Kind::Sequence(parts) => {
                parts.iter().map(|part| self.statements(part)).collect::<Generated<Vec<_>>>()?.concat()
            }
            Kind::If(branches) => self.choice(branches, self.stop(span, "no guard of this `if` holds"))?,
            Kind::Do(branches, annotation) => {
                let invariant = annotation
                    .iter()
                    .map(|invariant| Stmt::Comment(format!("invariant: {}", comment(&invariant.term()))));
                let mut statements = Vec::from_iter(invariant);
                statements.push(match &branches[..] {
                    // Java rejects what follows or is in a loop whose condition is a constant.
                    [only] if !only.guard.variables().is_empty() => {
                        let (guard, body) = self.guarded(only)?;
                        Stmt::While(Some(guard), body)
                    }
                    _ => Stmt::While(None, self.choice(branches, Stmt::Break)?),
                });
                statements
            }
            Kind::Block(scope, body) => {
                let variables =
                    Vec::from_iter(scope.declarations.iter().filter(|one| one.role == Role::Variable));
                let (mut start, end) = self.saving(&variables);
                for declaration in variables {
                    start.push(placed(self.declared_locally(declaration), span)?);
                }
                [start, self.statements(body)?, end].concat()
            }
            Kind::Procedure(procedure, parts) => {
                let name = self.translator.procedure_name(&procedure.name);
                self.procedures.push((procedure.name.clone(), name.clone(), procedure.parameters().to_vec()));
                procedure
                    .parameters()
                    .iter()
                    .for_each(|(_, one)| drop(self.translator.declare(&one.variable, Storage::Global, None)));
                let inner =
                    if let Kind::Parameterised(_, inner, None) = &parts[0].kind { inner } else { &parts[0] };
                let body = self.statements(inner)?;
                self.translator.procedure(&name, body);
                let main = self.statements(&parts[1]);
                self.procedures.pop();
                main?
            }
            Kind::Call(name, arguments) => {
                let (_, function, parameters) = self
                    .procedures
                    .iter()
                    .rfind(|(known, ..)| known == name)
                    .expect("calls were checked")
                    .clone();
                self.passing(&parameters, arguments, span, |_| {
                    Ok(vec![Stmt::Do(Expr::Call(function, Vec::new()))])
                })?
            }
            Kind::Parameterised(parameters, body, arguments) => {
                self.passing(parameters, arguments.as_deref().unwrap_or_default(), span, |generator| {
                    generator.statements(body)
                })?
            }
        })
    }

    fn guarded(&mut self, branch: &Guarded) -> Generated<(Expr, Vec<Stmt>)> {
        if has_hole(&branch.guard) {
            return Err(refused(branch.span, "a hole is left here"));
        }
        Ok((
            placed(self.translator.value(&branch.guard, Type::Boolean), branch.span)?,
            self.statements(&branch.body)?,
        ))
    }

    /// The first true guard is taken, as `run` does with no seed.
    fn choice(&mut self, branches: &[Guarded], otherwise: Stmt) -> Generated {
        let branches = branches.iter().map(|branch| self.guarded(branch)).collect::<Generated<Vec<_>>>()?;
        Ok(vec![if branches.is_empty() { otherwise } else { Stmt::If(branches, vec![otherwise]) }])
    }

    /// What puts aside the values that these local variables have in an outer call, and what brings them back.
    fn saving(&mut self, variables: &[&Declaration]) -> (Vec<Stmt>, Vec<Stmt>) {
        let (mut start, mut end) = (Vec::new(), Vec::new());
        if self.flow.has_procedures {
            for declaration in variables {
                let [save, restore] = self.translator.saved(&declaration.variable);
                start.push(save);
                end.push(restore);
            }
        }
        (start, end)
    }

    /// Copies the arguments in, runs the body, and copies the results out.
    fn passing(
        &mut self,
        parameters: &[Parameter],
        arguments: &[Term],
        span: Span,
        body: impl FnOnce(&mut Self) -> Generated,
    ) -> Generated {
        let unless = |excluded| {
            let pairs = parameters.iter().zip(arguments).filter(move |((mode, _), _)| *mode != excluded);
            pairs.map(|((_, declared), argument)| (&declared.variable, argument))
        };
        let (before, copy_in) = placed(self.copying(unless(Mode::Result)), span)?;
        let (mut start, end) = self.saving(&Vec::from_iter(parameters.iter().map(|(_, declared)| declared)));
        start.extend(placed(self.translator.assign(&copy_in), span)?);
        // The interval of a result may depend on an argument.
        for (_, declared) in parameters.iter().filter(|(mode, _)| *mode == Mode::Result) {
            start.push(placed(self.declared_locally(declared), span)?);
        }
        let body = body(self)?;
        let (after, copy_out) =
            placed(self.copying(unless(Mode::Value).map(|(local, given)| (given, local))), span)?;
        Ok([before, start, body, after, end, placed(self.translator.assign(&copy_out), span)?].concat())
    }

    /// Statements that put the values aside, and the assignment of what they put aside to the variables.
    fn copying<'t>(
        &mut self,
        pairs: impl Iterator<Item = (&'t Term, &'t Term)>,
    ) -> Translated<(Vec<Stmt>, Assignments)> {
        let held = pairs.map(|(variable, value)| {
            let (copy, statement) =
                self.translator.held(&format!("for_{}", super::name_of(variable)), value)?;
            Ok((statement, (variable.clone(), copy)))
        });
        held.collect()
    }
}
