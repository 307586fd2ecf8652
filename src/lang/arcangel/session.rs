//! A script that has been checked, ready to refine its programs.

use super::interpreter::{End, Interpreter, Outcome};
use super::law::Obligation;
use super::library::{Library, Unit};
use super::meta::Bindings;
use super::normal::normal_form;
use super::parser::tactic;
use super::print::print;
use super::programs::program;
use super::refinement::{whole, with_free_names};
use super::site::Site;
use super::start;
use super::syntax::{Argument, Combinator, Form, Shape, Step, Tactic};
use crate::lang::gcl::{Checker, Settings};
use crate::lang::program::{Context, Kind, Program, Reasoner, Scope, Simplifier};
use crate::notation::Parser;
use crate::source::{Diagnostic, Source, Span};
use crate::trusted::term::limits::{Exceeded, within};
use crate::trusted::term::{Sort, Term};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Session<'a> {
    pub library: Library<'a>,
    pub context: Arc<Context>,
    pub scope: Scope,
    /// One for each `refine`.
    pub programs: Vec<Program>,
}

impl<'a> Session<'a> {
    /// The errors are in the library's last unit.
    pub fn new(library: Library<'a>, knows_standard_functions: bool) -> Result<Session<'a>, Vec<Diagnostic>> {
        let (text, script) = (&library.own().source.text, &library.own().script);
        let settings = Settings { knows_standard_functions, allows_nat: true };
        let mut checker = Checker {
            text,
            settings,
            context: Context::default(),
            holes: Vec::new(),
            errors: library.errors(),
        };
        let (scope, of_variables) = checker.declare(&script.heading);
        let misplaced = "what is assumed of variables belongs in a precondition";
        checker.errors.extend(of_variables.iter().map(|(_, span)| Diagnostic::error(*span, misplaced)));
        let context = Arc::new(checker.context.clone());
        for (name, span) in script.heading.declarations.iter().flat_map(|declared| &declared.names) {
            let mut ends = context
                .declarations
                .get(name)
                .into_iter()
                .flat_map(|one| &one.of_type.intervals)
                .flat_map(|one| &one.ends);
            if name.ends_with('₀') {
                checker.errors.push(Diagnostic::error(*span, "this name is that of an initial value"));
            } else if ends.any(|(end, _)| end.mentions_any(&context.variables())) {
                checker
                    .errors
                    .push(Diagnostic::error(*span, format!("the interval of `{name}` must be constant")));
            }
        }
        script
            .refinements
            .iter()
            .for_each(|(_, tactic)| check_assignments(tactic, &context, &mut checker.errors));
        let programs =
            script.refinements.iter().filter_map(|(shape, _)| checker.note(typed(shape, &context)));
        let programs = programs.collect();
        checker.finish().map(|_| Session { library, context, scope, programs })
    }

    /// Hands `each` the outcomes of one `refine`, in order, until it breaks off.
    pub fn refine(
        &self,
        number: usize,
        deadline: Instant,
        each: &mut dyn FnMut(&Outcome) -> ControlFlow<()>,
    ) -> End {
        let task = (self.programs[number].clone(), &self.library.own().script.refinements[number].1);
        Interpreter::outcomes(&self.library, &Site::new(&self.context), task, deadline, each)
    }

    /// What must hold for the program that a `refine` starts from not to fault. The error is the cap that was met.
    pub fn obligation_of_start(
        &self,
        number: usize,
        deadline: Instant,
    ) -> Result<Option<Obligation>, Exceeded> {
        within(deadline, || start::obligation(&self.programs[number], &Site::new(&self.context)))
    }

    /// The script with each program simplified and each tactic in normal form.
    pub fn simplified(&self, reasoner: &dyn Reasoner) -> String {
        let Unit { source, script, .. } = self.library.own();
        let written = |span: Span| source.text[span.start..span.end].to_string();
        let laws = script.laws.iter().map(|law| written(law.span));
        let tactics = script.tactics.iter().map(|tactic| {
            let heading = written(Span::new(tactic.span.start, tactic.heading_end));
            format!("{heading}\n  {}\nend", normal_form(&tactic.body, &source.text, reasoner.deadline()))
        });
        let refinements = self.programs.iter().zip(&script.refinements).map(|(program, (shape, tactic))| {
            let program = simplified(program, Vec::new(), &self.context, reasoner);
            let program = program.map_or_else(|| written(shape.span), |text| text.replace('\n', "\n       "));
            format!("refine {program}\nby {}", normal_form(tactic, &source.text, reasoner.deadline()))
        });
        let parts = [self.scope.text.join("\n")].into_iter().chain(laws).chain(tactics).chain(refinements);
        Vec::from_iter(parts.filter(|part| !part.is_empty())).join("\n\n")
    }
}

/// Checks the types in the assignments that laws are given, as far as names can only be the script's own.
fn check_assignments(tactic: &Tactic, context: &Context, errors: &mut Vec<Diagnostic>) {
    let arguments = match &tactic.step {
        Step::Constants(_) | Step::AppliesTo(_) => return,
        Step::Boxed(Combinator::Block(_) | Combinator::Procedure(..) | Combinator::Parameter(_)) => return,
        Step::Law(_, arguments)
            if !arguments.iter().any(|argument| matches!(argument, Argument::Declaration(_))) =>
        {
            &arguments[..]
        }
        _ => &[],
    };
    for argument in arguments {
        let Argument::Program(Shape { form: Form::Assign(targets, values), .. }) = argument else { continue };
        for (target, value) in targets.iter().zip(values) {
            if let (Ok(target), Ok(_)) = (context.term(target, None), context.term(value, None)) {
                errors.extend(context.term(value, Some(target.sort())).err());
            }
        }
    }
    tactic.parts.iter().for_each(|part| check_assignments(part, context, errors));
}

/// `None` if the text of the simpler program would not be read as that program.
fn simplified(
    program: &Program,
    mut known: Vec<Term>,
    context: &Arc<Context>,
    reasoner: &dyn Reasoner,
) -> Option<String> {
    let simplifier = Simplifier {
        reasoner,
        context: Context::clone(context),
        merges_assignments: true,
        believes_assertions: true,
    };
    faithful_text(&simplifier.simplify(program, &mut known), context)
}

/// The text of a program, if it reads back as that program.
fn faithful_text(whole_program: &Program, context: &Arc<Context>) -> Option<String> {
    let text = print(whole_program, context);
    let read = typed(&whole(&text, program).ok()?, context).ok()?;
    if meaning(&read).reads_as(&meaning(whole_program)) { Some(text) } else { None }
}

/// A program as a term that is blind to its annotations, and to how its sequences are grouped.
fn meaning(program: &Program) -> Term {
    fn flatten(program: &mut Program) {
        program.parts_mut().into_iter().for_each(flatten);
        if let Kind::Sequence(parts) = &mut program.kind {
            let spread = |part: Program| match part.kind {
                Kind::Sequence(inner) => inner,
                _ => vec![part],
            };
            *parts = parts.drain(..).flat_map(spread).collect();
        } else if let Kind::Assert(_) = program.kind {
            program.kind = Kind::Skip;
        }
    }
    let mut plain = program.clone().without_annotations();
    flatten(&mut plain);
    plain.to_term()
}

/// Whether it is meant as one, even if it has a mistake.
pub(crate) fn is_program_or_tactic(text: &str) -> bool {
    let is_claim = text.contains('⊑') || text.contains("[=");
    let has_own_word = [":=", "law ", "tactic "].iter().any(|word| text.contains(word));
    let is_program =
        || whole(text, Parser::expression).is_err() && (has_own_word || whole(text, program).is_ok());
    whole(text, |parser| tactic(parser, &mut Vec::new())).is_ok() || !is_claim && is_program()
}

/// The simplest form of a tactic, or of a program that starts where the assumptions hold. The error is a
/// whole message.
pub(crate) fn simplify_text(
    source: &Source,
    assumptions: &[Source],
    context: &Context,
    reasoner: &dyn Reasoner,
) -> Result<String, String> {
    let not_a_tactic = match whole(&source.text, |parser| tactic(parser, &mut Vec::new())) {
        Ok(tactic) => return Ok(normal_form(&tactic, &source.text, reasoner.deadline())),
        Err(error) => error,
    };
    let further = |error| std::cmp::max_by_key(not_a_tactic, error, |one| one.span.start).render(source);
    let shape = whole(&source.text, program).map_err(further)?;
    let read =
        |origin: &Source| whole(&origin.text, Parser::expression).map_err(|error| error.render(origin));
    let claims = assumptions.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let context = Arc::new(with_free_names(std::slice::from_ref(&shape), claims.clone(), context));
    let fact = |(claim, origin)| context.term(claim, Some(&Sort::Bool)).map_err(|error| error.render(origin));
    let known = claims.iter().zip(assumptions).map(fact).collect::<Result<_, _>>()?;
    let program = typed(&shape, &context).map_err(|error| error.render(source))?;
    Ok(simplified(&program, known, &context, reasoner).unwrap_or_else(|| source.text.trim().into()))
}

pub(super) fn typed(shape: &Shape, context: &Arc<Context>) -> Result<Program, Diagnostic> {
    let program = Site::new(context).program(shape, &Bindings::default());
    program.map_err(|refusal| Diagnostic::error(refusal.span.unwrap_or(shape.span), refusal.reason))
}
