//! The meaning of tactics: a lazy list of outcomes, each handed to a continuation as it is found.

use super::law::{self, Obligation};
use super::library::{Library, Position};
use super::matching::matching;
use super::meta::{Bindings, Meta, Refusal};
use super::print::one_line;
use super::site::Site;
use super::syntax::{Argument, Combinator, Step, Tactic};
use crate::lang::program::{Kind, Program};
use crate::source::{Diagnostic, Span};
use crate::trusted::term::Name;
use crate::trusted::term::limits::within;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;
use std::time::Instant;

/// A tactic that takes more steps, or nests deeper, is taken to run for ever.
const MAX_STEPS: u64 = 2_000_000;
const MAX_DEPTH: usize = 20_000;
/// The size of program that costs one step to copy.
const NODES_PER_STEP: usize = 4;

/// A program and the derivation that led to it.
pub(crate) struct Outcome {
    pub program: Program,
    /// The law applied last, the text answerable for it, its obligations, and the outcome before.
    last: Option<(Name, Span, Vec<Obligation>, Rc<Outcome>)>,
    length: usize,
}

/// One application of a law.
pub(crate) struct Refinement<'a> {
    pub law: &'a str,
    pub span: Span,
    pub obligations: &'a [Obligation],
    pub result: &'a Program,
}

impl Outcome {
    pub fn derivation(&self) -> Vec<Refinement<'_>> {
        let (mut steps, mut outcome) = (Vec::new(), self);
        while let Some((law, span, obligations, earlier)) = &outcome.last {
            steps.push(Refinement { law, span: *span, obligations, result: &outcome.program });
            outcome = earlier;
        }
        steps.reverse();
        steps
    }
}

/// How a list of outcomes ends.
#[derive(Debug)]
pub(crate) enum End {
    /// With the failure that came after the most progress, and whether it was a mistake in the text.
    Exhausted(Option<(Diagnostic, bool)>),
    Aborted(Diagnostic),
    /// No more were wanted.
    Stopped,
}

enum Signal {
    Abort(Diagnostic),
    Stop,
    /// The cut or assertion at this depth has all the outcomes that it needs.
    Cut(usize),
}

type Flow = ControlFlow<Signal>;
type Next<'k> = &'k mut dyn FnMut(&Rc<Outcome>) -> Flow;

/// All that a tactic's text means, and the subprogram that it is applied to.
#[derive(Clone)]
struct Setting<'a> {
    bindings: Bindings<'a>,
    /// The enclosing `mu`s, innermost last, each with the bindings that it was met with.
    recursions: Vec<(&'a Tactic, Bindings<'a>)>,
    position: Position,
    path: Vec<usize>,
    /// The innermost tactic of the user's own text.
    span: Span,
}

pub(super) struct Interpreter<'a> {
    library: &'a Library<'a>,
    root: &'a Site,
    deadline: Cell<Instant>,
    steps: Cell<u64>,
    depth: Cell<usize>,
    /// With the length of the derivation at that point.
    failure: RefCell<Option<(usize, Diagnostic, bool)>>,
}

impl<'a> Interpreter<'a> {
    pub fn outcomes(
        library: &'a Library<'a>,
        root: &'a Site,
        (program, tactic): (Program, &'a Tactic),
        deadline: Instant,
        each: &mut dyn FnMut(&Outcome) -> ControlFlow<()>,
    ) -> End {
        let interpreter = Interpreter {
            library,
            root,
            deadline: Cell::new(deadline),
            steps: Cell::new(0),
            depth: Cell::new(0),
            failure: RefCell::new(None),
        };
        let setting = Setting {
            bindings: Bindings::default(),
            recursions: Vec::new(),
            position: library.end(),
            path: Vec::new(),
            span: tactic.span,
        };
        let start = Rc::new(Outcome { program, last: None, length: 0 });
        let mut deliver = |outcome: &Rc<Outcome>| {
            // Judging an outcome takes none of the tactic's time.
            let (start, wish) = (Instant::now(), each(outcome));
            interpreter.deadline.update(|deadline| deadline + start.elapsed());
            wish.map_break(|()| Signal::Stop)
        };
        match interpreter.run(tactic, &setting, &start, &mut deliver) {
            Continue(()) => {
                End::Exhausted(interpreter.failure.take().map(|(_, why, is_mistake)| (why, is_mistake)))
            }
            Break(Signal::Abort(why)) => End::Aborted(why),
            Break(_) => End::Stopped,
        }
    }

    fn run(&self, tactic: &'a Tactic, setting: &Setting<'a>, from: &Rc<Outcome>, next: Next) -> Flow {
        let span = if setting.bindings.is_foreign { setting.span } else { tactic.span };
        self.steps.update(|steps| steps + 1 + setting.path.len() as u64);
        if self.steps.get() > MAX_STEPS || self.depth.get() > MAX_DEPTH {
            return Break(diverges(span, "the limit on steps"));
        }
        if Instant::now() > self.deadline.get() {
            return Break(diverges(span, "the time limit"));
        }
        self.depth.update(|depth| depth + 1);
        let flow = self.step(tactic, &Setting { span, ..setting.clone() }, from, next);
        self.depth.update(|depth| depth - 1);
        flow
    }

    /// One match or one law can take long on a large program.
    fn limited<T>(&self, setting: &Setting, work: impl FnOnce() -> T) -> ControlFlow<Signal, T> {
        within(self.deadline.get(), work)
            .map_or_else(|cap| Break(diverges(setting.span, cap.text())), Continue)
    }

    fn step(&self, tactic: &'a Tactic, setting: &Setting<'a>, from: &Rc<Outcome>, next: Next) -> Flow {
        let (parts, depth) = (&tactic.parts[..], self.depth.get());
        let with = |bindings| Setting { bindings, ..setting.clone() };
        match &tactic.step {
            Step::Skip => next(from),
            Step::Fail => self.failed(setting, from, "`fail`", None),
            Step::Abort => Break(Signal::Abort(Diagnostic::error(setting.span, "the tactic aborts"))),
            Step::Law((name, _), arguments) => {
                match self.limited(setting, || self.law(name, arguments, setting, from))? {
                    Ok(outcome) => next(&outcome),
                    Err(refusal) => self.failed(setting, from, &format!("law `{name}`"), Some(refusal)),
                }
            }
            Step::Call((name, _), arguments) => {
                let (called, position) =
                    self.library.tactic(name, setting.position).expect("names were checked");
                let bindings = setting.bindings.passing(
                    arguments,
                    &called.parameters,
                    position.0 != self.library.end().0,
                );
                self.run(
                    &called.body,
                    &Setting { position, recursions: Vec::new(), ..with(bindings) },
                    from,
                    next,
                )
            }
            Step::Sequence => {
                self.run(&parts[0], setting, from, &mut |middle| self.run(&parts[1], setting, middle, next))
            }
            Step::Alternation => parts.iter().try_for_each(|part| self.run(part, setting, from, next)),
            Step::Cut => {
                let mut only = |first: &Rc<Outcome>| {
                    next(first)?;
                    Break(Signal::Cut(depth))
                };
                match self.run(&parts[0], setting, from, &mut only) {
                    Break(Signal::Cut(at)) if at == depth => Continue(()),
                    flow => flow,
                }
            }
            Step::Succeeds | Step::Fails => {
                let (wants_success, earlier) =
                    (matches!(tactic.step, Step::Succeeds), self.failure.borrow().clone());
                let succeeds = match self.run(&parts[0], setting, from, &mut |_| Break(Signal::Cut(depth))) {
                    Break(Signal::Cut(_)) => true,
                    Continue(()) if wants_success => return Continue(()),
                    Continue(()) => false,
                    abort => return abort,
                };
                self.failure.replace(earlier);
                if succeeds == wants_success {
                    next(from)
                } else {
                    self.failed(setting, from, "`fails`, whose tactic succeeds,", None)
                }
            }
            Step::Recursion(_) => {
                let recursions = [&setting.recursions[..], &[(tactic, setting.bindings.clone())]].concat();
                self.run(&parts[0], &Setting { recursions, ..setting.clone() }, from, next)
            }
            Step::Recur(name) => {
                let binds =
                    |(mu, _): &(&Tactic, _)| matches!(&mu.step, Step::Recursion(bound) if bound == name);
                let at = setting.recursions.iter().rposition(binds).expect("names were checked");
                let (mu, bindings) = setting.recursions[at].clone();
                self.run(
                    mu,
                    &Setting { recursions: setting.recursions[..at].to_vec(), ..with(bindings) },
                    from,
                    next,
                )
            }
            Step::Constants(names) => {
                let open = |bindings: Bindings<'a>, name| bindings.with(name, Meta::Open(Rc::default()));
                self.run(&parts[0], &with(names.iter().fold(setting.bindings.clone(), open)), from, next)
            }
            Step::AppliesTo(pattern) => {
                let (site, target) = self.root.descend(&from.program, &setting.path);
                match self.limited(setting, || matching(pattern, target, &site, &setting.bindings))? {
                    Ok(matcher) => self.run(&parts[0], &with(matcher.bindings.clone()), from, next),
                    Err(refusal) => self.failed(setting, from, "the pattern", Some(refusal)),
                }
            }
            &Step::Boxed(combinator) => {
                match components(combinator, from.program.at(&setting.path))
                    .filter(|found| found.len() == parts.len())
                {
                    Some(components) => self.each_component(parts, &components, setting, from, next),
                    None => {
                        let subject = format!("`[{}]` with {} tactic(s)", combinator.word(), parts.len());
                        self.failed(setting, from, &subject, None)
                    }
                }
            }
        }
    }

    fn each_component(
        &self,
        tactics: &'a [Tactic],
        components: &[usize],
        setting: &Setting<'a>,
        from: &Rc<Outcome>,
        next: Next,
    ) -> Flow {
        let Some((first, later)) = tactics.split_first() else { return next(from) };
        let inner = Setting { path: [&setting.path[..], &components[..1]].concat(), ..setting.clone() };
        self.run(first, &inner, from, &mut |middle| {
            self.each_component(later, &components[1..], setting, middle, next)
        })
    }

    fn law(
        &self,
        name: &Name,
        arguments: &'a [Argument],
        setting: &Setting<'a>,
        from: &Rc<Outcome>,
    ) -> Result<Rc<Outcome>, Refusal> {
        let (law, unit) = self.library.law(name, setting.position).expect("names were checked");
        let mut bindings = setting.bindings.passing(arguments, &law.parameters, unit != self.library.end().0);
        bindings.is_in_law = true;
        let (site, target) = self.root.descend(&from.program, &setting.path);
        self.steps.update(|steps| steps + 20);
        let (result, obligations) = law::apply(law, target, &Site { span: setting.span, ..site }, &bindings)?;
        let mut program = from.program.clone();
        *setting.path.iter().fold(&mut program, |whole, &part| whole.parts_mut().swap_remove(part)) = result;
        self.steps.update(|steps| steps + (program.to_term().size() / NODES_PER_STEP) as u64);
        let last = Some((name.clone(), setting.span, obligations, from.clone()));
        Ok(Rc::new(Outcome { program, last, length: from.length + 1 }))
    }

    /// Notes why there is no outcome here.
    fn failed(&self, setting: &Setting, from: &Outcome, subject: &str, refusal: Option<Refusal>) -> Flow {
        let Refusal { reason, span, is_mistake } = refusal.unwrap_or_default();
        let mut failure = self.failure.borrow_mut();
        if failure
            .as_ref()
            .is_none_or(|(length, _, was_mistake)| (*was_mistake, *length) <= (is_mistake, from.length))
        {
            let (site, target) = self.root.descend(&from.program, &setting.path);
            let is_misfit = reason.is_empty();
            let reason = if is_misfit { "it does not fit this program" } else { &reason };
            let message = if subject == "`fail`" {
                "the tactic is `fail`".into()
            } else {
                format!("{subject} fails: {reason}")
            };
            let mut help = format!("it was applied to {}", one_line(target, &site.context));
            if is_misfit && matches!(target.kind, Kind::Sequence(_)) && subject.starts_with("law") {
                help += "\n`t ; u` applies `u` to the whole result of `t`; `t [;] u` applies each to one part of a sequence";
            }
            *failure = Some((
                from.length,
                Diagnostic::error(span.unwrap_or(setting.span), message).with_help(help),
                is_mistake,
            ));
        }
        Continue(())
    }
}

fn diverges(span: Span, limit: &str) -> Signal {
    Signal::Abort(Diagnostic::error(span, format!("the tactic is still running at {limit}")))
}

/// The parts of a program that a combinator applies its tactics to.
fn components(combinator: Combinator, program: &Program) -> Option<Vec<usize>> {
    let fits = match (combinator, &program.kind) {
        (Combinator::Sequence, Kind::Sequence(_))
        | (Combinator::If, Kind::If(_))
        | (Combinator::Do, Kind::Do(..)) => true,
        (Combinator::Block(role), Kind::Block(scope, _)) => scope.declarations[0].role == role,
        (Combinator::Parameter(mode), Kind::Parameterised(parameters, ..)) => parameters[0].0 == mode,
        (Combinator::Procedure(has_variant, parts), Kind::Procedure(procedure, _)) => {
            let fits = has_variant == procedure.variant.is_some();
            return if fits { Some(parts.to_vec()) } else { None };
        }
        _ => false,
    };
    if fits { Some((0..program.parts().len()).collect()) } else { None }
}
