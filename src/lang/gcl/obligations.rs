//! The proof obligations of an annotated program.
//!
//! Assertions cut the program into stretches with no loop. Each check in a stretch carries a label, and
//! the stretch's weakest precondition is split into one claim for each label on each path.

use super::File;
use super::paths::{Path, in_long_rows};
use crate::lang::program::wp::{self, command, node, node_name, sequence};
use crate::lang::program::{
    Assertion, Condition, Context, Declaration, Flow, Guarded, Kind, Placed, Program, Read, Role, Scope,
    has_hole, name_of, some_guard,
};
use crate::source::Span;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Map, Monoid, Op, Set, Sort, Term};
use std::sync::Arc;
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Duty {
    Assertion,
    Guards,
    Invariant,
    Exit,
    Bound,
    Decrease,
    Defined,
}

impl Duty {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

pub(crate) struct Obligation {
    pub duty: Duty,
    pub span: Span,
    /// What a counterexample shows, as a sentence.
    pub failure: String,
    /// The assertion or the guard that the stretch starts at; none at the start of the program.
    pub start: Option<Span>,
    /// These include the assumptions on constants.
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    pub context: Arc<Context>,
}

/// A place where the program or its annotation is unfinished.
pub(crate) struct Gap {
    pub span: Span,
    /// The `kind` of a report: `hole`, `invariant`, `bound`, `defined` or `limit`.
    pub kind: &'static str,
    /// For a missing statement, its precondition and its postcondition.
    pub specification: Option<[String; 2]>,
    message: &'static str,
}

impl Obligation {
    pub fn claim(&self) -> Term {
        let premise = Term::and(self.hypotheses.clone());
        if self.hypotheses.is_empty() { self.goal.clone() } else { premise.implies(&self.goal) }
    }
}

const UNSET_VARIABLE: &str = "this may read a local variable that has no value yet; assign it first";
const LOCAL_CONSTANT: &str = "this reads a local constant, which has no value in a run; use a variable";

impl Gap {
    fn new(span: Span, kind: &'static str, message: &'static str) -> Gap {
        Gap { span, kind, specification: None, message }
    }

    fn hole(span: Span) -> Gap {
        Gap::new(span, "hole", "a hole is left here")
    }

    /// One for each place.
    fn of_reads(reads: &Set<Read>, message: &'static str) -> Vec<Gap> {
        let mut places = Set::from_iter(reads.iter().map(|(_, span)| *span));
        places.sort();
        places.into_iter().map(|span| Gap::new(span, "defined", message)).collect()
    }

    pub fn limit(span: Span) -> Gap {
        Gap::new(span, "limit", "the obligations of this program do not fit the limits on time and memory")
    }

    /// The places where statements may read a local name that has no value.
    pub fn of_unset_locals(statements: &[Program]) -> Vec<Gap> {
        let flow = Flow::of(statements);
        let mut gaps = Gap::of_reads(&flow.unset_variable_reads, UNSET_VARIABLE);
        gaps.extend(Gap::of_reads(&flow.local_constant_reads, LOCAL_CONSTANT));
        gaps
    }

    pub fn message(&self) -> &'static str {
        self.message
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Label {
    duty: Duty,
    span: Span,
    failure: String,
}

struct Hole {
    variables: Vec<Term>,
    /// One for each path that leads here.
    preconditions: Vec<Term>,
    postcondition: Term,
}

#[derive(Default)]
struct Generator {
    in_long_rows: Set<Span>,
    labels: Map<Label, Arc<Context>>,
    holes: Map<Span, Hole>,
    obligations: Vec<Obligation>,
    gaps: Vec<Gap>,
}

/// Both in the order of their places.
pub(crate) fn obligations(file: &File, deadline: Instant) -> (Vec<Obligation>, Vec<Gap>) {
    let span = file.statements.first().map_or(Span::default(), |first| first.span);
    within(deadline, || generate(file)).unwrap_or_else(|_| (Vec::new(), vec![Gap::limit(span)]))
}

fn generate(file: &File) -> (Vec<Obligation>, Vec<Gap>) {
    let (body, context) = (file.body(), Arc::new(file.context.clone()));
    let mut generator = Generator { in_long_rows: in_long_rows(&body), ..Generator::default() };
    let intervals = generator.intervals_defined(&file.scope, &file.scope.declarations, &context);
    let needed = wp::wp(&intervals, &generator.through(&body, Term::bool(true), &context));
    let given = file.given.iter().chain(&file.precondition).map(|(given, _)| given.clone());
    generator.stretch(given.collect(), &needed, None, false, &context);
    generator.find_holes(&file.precondition);
    generator.gaps.extend(file.holes.iter().map(|&span| Gap::hole(span)));
    generator.gaps.extend(Gap::of_unset_locals(&file.statements));
    let Generator { mut obligations, mut gaps, holes, .. } = generator;
    gaps.extend(holes.into_iter().map(|(span, hole)| {
        let precondition =
            if hole.preconditions.is_empty() { Term::bool(true) } else { Term::or(hole.preconditions) };
        Gap {
            specification: Some([precondition, hole.postcondition].map(|p| context.print(&p))),
            ..Gap::hole(span)
        }
    }));
    obligations.sort_by_key(|obligation| (obligation.start, obligation.span.start));
    gaps.sort_by_key(|gap| gap.span);
    (obligations, gaps)
}

fn assume(predicate: Term) -> Term {
    command("assume", [predicate])
}

fn stop() -> Term {
    command("stop", [])
}

/// The conjuncts of a predicate, through the definitions that name conjunctions.
fn conjuncts(predicate: &Term, context: &Context) -> Vec<Term> {
    match context.unfolded(predicate).map(|body| conjuncts(&body, context)) {
        Some(parts) if parts.len() > 1 => parts,
        _ if *predicate.op() == Op::And => {
            predicate.args().iter().flat_map(|p| conjuncts(p, context)).collect()
        }
        _ => predicate.conjuncts(),
    }
}

impl Generator {
    fn check(
        &mut self,
        duty: Duty,
        span: Span,
        failure: String,
        claim: Term,
        context: &Arc<Context>,
    ) -> Term {
        let entry = self.labels.entry(Label { duty, span, failure });
        let number = Term::int(entry.index());
        entry.or_insert_with(|| context.clone());
        command("check", [node("labelled", [number, claim], Sort::Bool)])
    }

    /// Checks each conjunct and ends the stretch.
    fn reach(&mut self, assertion: &Assertion, duty: Duty, role: &str, context: &Arc<Context>) -> Term {
        let mut checks = Vec::new();
        for (written, span) in &assertion.conjuncts {
            for conjunct in conjuncts(written, context) {
                let failure = format!("`{}` {role}", context.print(&conjunct));
                checks.push(self.check(duty, *span, failure, conjunct, context));
            }
        }
        sequence(checks.into_iter().chain([stop()]))
    }

    fn defined(&mut self, conditions: Vec<Condition>, span: Span, context: &Arc<Context>) -> Term {
        let check = |Condition { holds, subject, fault }| {
            self.check(Duty::Defined, span, format!("{subject} may be {fault}"), holds, context)
        };
        sequence(Vec::from_iter(conditions.into_iter().map(check)))
    }

    fn intervals_defined<'d>(
        &mut self,
        scope: &Scope,
        declarations: impl IntoIterator<Item = &'d Declaration>,
        context: &Arc<Context>,
    ) -> Term {
        let mut checks = Vec::new();
        for declared in declarations {
            let conditions = context.interval_conditions(&declared.of_type);
            if !conditions.is_empty() {
                let span = scope.places.get(&declared.variable).copied().unwrap_or_default();
                checks.push(self.defined(conditions, span, context));
            }
        }
        sequence(checks)
    }

    fn guards_defined(&mut self, branches: &[Guarded], context: &Arc<Context>) -> Term {
        let checks = branches
            .iter()
            .map(|branch| self.defined(context.conditions(&branch.guard), branch.span, context));
        sequence(Vec::from_iter(checks))
    }

    /// The program as far as its first cuts.
    fn up_to_cuts(&mut self, program: &Program, context: &Arc<Context>) -> Term {
        let span = program.span;
        match &program.kind {
            Kind::Abort => {
                let failure = "this `abort` may be reached".into();
                sequence([self.check(Duty::Assertion, span, failure, Term::bool(false), context), stop()])
            }
            Kind::Hole(_) => {
                let hole = || Hole {
                    variables: context.variables(),
                    preconditions: Vec::new(),
                    postcondition: Term::bool(true),
                };
                self.holes.entry(span).or_insert_with(hole);
                let number = Term::int(self.holes.get_index_of(&span).unwrap_or_default());
                sequence([
                    command("check", [node("hole", [number, wp::list(context.variables())], Sort::Bool)]),
                    stop(),
                ])
            }
            Kind::Assign(pairs) => {
                let conditions =
                    pairs.iter().flat_map(|(variable, value)| context.assignment_conditions(variable, value));
                sequence([self.defined(conditions.collect(), span, context), wp::assign(pairs)])
            }
            Kind::Sequence(parts) => {
                wp::fenced_sequence(parts.iter().map(|part| self.up_to_cuts(part, context)).collect())
            }
            Kind::If(branches) => {
                let defined = self.guards_defined(branches, context);
                let keyword = Span::new(span.start, span.start + 2);
                let failure = "it may be that no guard holds".into();
                let covered = self.check(Duty::Guards, keyword, failure, some_guard(branches), context);
                let bodies = branches
                    .iter()
                    .map(|branch| (branch.guard.clone(), self.up_to_cuts(&branch.body, context)));
                let choice = wp::branching(program.assigned(), bodies.collect());
                let choice = if self.in_long_rows.contains(&span) { wp::joining(&choice) } else { choice };
                sequence([defined, covered, choice])
            }
            Kind::Do(_, Some(invariant)) => {
                self.reach(invariant, Duty::Assertion, "may be false on entry to the loop", context)
            }
            Kind::Do(_, None) => stop(),
            Kind::Assert(assertion) => self.reach(assertion, Duty::Assertion, "may be false here", context),
            Kind::Block(scope, body) => {
                // Otherwise an impossible assumption would prove anything.
                let possible = scope.assumptions.first().map(|(_, span)| {
                    let claim =
                        wp::quantify(Monoid::Any, &scope.variables(), &Term::bool(true), &given(scope));
                    self.check(
                        Duty::Assertion,
                        *span,
                        "no constants may meet these assumptions".into(),
                        claim,
                        context,
                    )
                });
                let inside = Arc::new(context.within(scope));
                // A local constant has no value in a run, so nothing needs its interval.
                let variables = scope.declarations.iter().filter(|one| one.role == Role::Variable);
                let intervals = self.intervals_defined(scope, variables, &inside);
                let body = self.up_to_cuts(body, &inside);
                sequence(possible.into_iter().chain([enter(scope), intervals, body]))
            }
            _ => sequence([]),
        }
    }

    /// What must hold before the program for `after` to hold after it. Takes in the stretches inside it.
    fn through(&mut self, program: &Program, after: Term, context: &Arc<Context>) -> Term {
        if let Kind::Sequence(parts) = &program.kind {
            let mut since_cut = 0;
            return parts.iter().rfold(after, |mut after, part| {
                since_cut =
                    if matches!(part.kind, Kind::Assert(_) | Kind::Do(..)) { 0 } else { since_cut + 1 };
                if since_cut % wp::FENCE_DISTANCE == wp::FENCE_DISTANCE - 1 {
                    after = wp::wp(&command("fence", []), &after);
                }
                self.through(part, after, context)
            });
        }
        let before = wp::wp(&self.up_to_cuts(program, context), &after);
        match &program.kind {
            _ if is_plain(program) => {}
            Kind::Hole(_) => self.holes[&program.span].postcondition = self.assertions_in(&after),
            Kind::Assert(assertion) => {
                self.find_holes(&[&assertion.conjuncts[..], assertion.bound.as_slice()].concat());
                self.stretch(vec![assertion.term()], &after, Some(assertion.span), false, context);
            }
            Kind::If(branches) => {
                for branch in branches {
                    self.find_holes(&[(branch.guard.clone(), branch.span)]);
                    self.through(&branch.body, after.clone(), context);
                }
            }
            Kind::Block(scope, body) => drop(self.through(body, after, &Arc::new(context.within(scope)))),
            Kind::Do(branches, Some(invariant)) => self.repetition(branches, invariant, &after, context),
            Kind::Do(branches, None) => {
                let span = Span::new(program.span.start, program.span.start + 2);
                let message = "this loop has no invariant; put `{ P, bnd: e }` before it";
                self.gaps.push(Gap::new(span, "invariant", message));
                branches
                    .iter()
                    .for_each(|branch| drop(self.through(&branch.body, Term::bool(true), context)));
            }
            _ => {}
        }
        before
    }

    fn repetition(
        &mut self,
        branches: &[Guarded],
        invariant: &Assertion,
        after: &Term,
        context: &Arc<Context>,
    ) {
        let (holds, start, done) = (invariant.term(), Some(invariant.span), Term::bool(true));
        self.find_holes(&[&invariant.conjuncts[..], invariant.bound.as_slice()].concat());
        let defined = wp::wp(&self.guards_defined(branches, context), &done);
        self.stretch(vec![holds.clone()], &defined, start, false, context);
        self.stretch(
            [holds.clone()].into_iter().chain(no_guard(branches)).collect(),
            after,
            start,
            true,
            context,
        );
        let kept = wp::wp(
            &self.reach(invariant, Duty::Invariant, "may be false after a step of the loop", context),
            &done,
        );
        for branch in branches {
            self.find_holes(&[(branch.guard.clone(), branch.span)]);
            let needed = self.through(&branch.body, kept.clone(), context);
            self.stretch(
                vec![holds.clone(), branch.guard.clone()],
                &needed,
                Some(branch.span),
                false,
                context,
            );
        }
        let Some((bound, span)) = &invariant.bound else {
            let message = "this loop has no bound, so it may not end; add `, bnd: e`";
            return self.gaps.push(Gap::new(invariant.span, "bound", message));
        };
        let failure = "the bound may be negative while a guard holds".into();
        let check =
            self.check(Duty::Bound, *span, failure, Term::binary(Op::Ge, bound, &Term::int(0)), context);
        self.stretch(
            vec![holds.clone(), some_guard(branches)],
            &wp::wp(&check, &done),
            start,
            false,
            context,
        );
        // No text can spell this name, and the bound is put for it before anything is shown.
        let earlier = Term::var("bnd\0", bound.sort().clone());
        let failure = "a step of the loop may not make the bound smaller".into();
        let check = self.check(Duty::Decrease, *span, failure, bound.less_than(&earlier), context);
        for branch in branches {
            let needed = wp::wp(&sequence([trusting(&branch.body), check.clone()]), &done);
            let needed = needed.substitute(&[(earlier.clone(), bound.clone())]);
            self.stretch(
                vec![holds.clone(), branch.guard.clone()],
                &needed,
                Some(branch.span),
                false,
                context,
            );
        }
    }

    fn find_holes(&mut self, expressions: &[Placed]) {
        let unfinished = expressions.iter().filter(|(term, _)| has_hole(term));
        self.gaps.extend(unfinished.map(|&(_, span)| Gap::hole(span)));
    }

    /// Splits what a stretch needs into obligations.
    fn stretch(
        &mut self,
        known: Vec<Term>,
        needed: &Term,
        start: Option<Span>,
        is_exit: bool,
        context: &Arc<Context>,
    ) {
        let mut path = Path::default();
        context.assumptions.iter().chain(&known).for_each(|fact| path.assume(fact));
        let (mut pending, mut seen) = (vec![(path, needed.clone())], Set::default());
        while let Some((mut path, needed)) = pending.pop() {
            match (needed.op(), needed.args()) {
                (Op::And, parts) => {
                    pending.extend(parts.iter().rev().map(|part| (path.clone(), part.clone())))
                }
                (Op::Implies, [premise, rest]) => {
                    path.assume(premise);
                    pending.push((path, rest.clone()));
                }
                (Op::Fold(..), _) => {
                    let rest = path.enter(&needed, context);
                    pending.push((path, rest));
                }
                (_, [number, state]) if node_name(&needed) == Some("hole") => {
                    let hole = &mut self.holes[place(number)];
                    let known =
                        path.facts().iter().filter(|fact| !context.assumptions.contains(fact)).cloned();
                    hole.preconditions.push(description(
                        &hole.variables,
                        state.args(),
                        known.collect(),
                        context,
                    ));
                }
                (_, [number, goal]) if !path.has_hole() && !has_hole(goal) => {
                    let (Label { duty, span, failure }, context) =
                        self.labels.get_index(place(number)).expect("labels are numbered by their places");
                    let is_assertion = matches!(duty, Duty::Assertion | Duty::Invariant);
                    let duty = if is_exit && is_assertion { Duty::Exit } else { *duty };
                    let (hypotheses, goal) = (Vec::from_iter(path.facts().iter().cloned()), goal.clone());
                    if seen.insert((hypotheses.clone(), needed.clone())) {
                        let (span, failure, context) = (*span, failure.clone(), context.clone());
                        self.obligations.push(Obligation {
                            duty,
                            span,
                            failure,
                            start,
                            hypotheses,
                            goal,
                            context,
                        });
                    }
                }
                _ => {}
            }
        }
    }

    /// A weakest precondition with no labels, and with only what the assertions ask for.
    fn assertions_in(&self, needed: &Term) -> Term {
        let inner = Vec::from_iter(needed.args().iter().map(|part| || self.assertions_in(part)));
        match (needed.op(), node_name(needed)) {
            (Op::And, _) => Term::and(inner.iter().flat_map(|part| part().conjuncts())),
            (Op::Implies, _) => wp::connect(&Op::Implies, vec![needed.arg(0).clone(), inner[1]()]),
            (Op::Fold(..), _) => needed.with_arg(1, inner[1]()),
            (_, Some("labelled")) => {
                let duty = self.labels.get_index(place(needed.arg(0))).map(|(label, _)| label.duty);
                if duty == Some(Duty::Defined) { Term::bool(true) } else { needed.arg(1).clone() }
            }
            _ => Term::bool(true),
        }
    }
}

fn place(number: &Term) -> usize {
    number.as_int().and_then(|number| number.try_into().ok()).expect("a label has a number")
}

fn no_guard(branches: &[Guarded]) -> impl Iterator<Item = Term> {
    branches.iter().map(|branch| branch.guard.negated())
}

fn given(scope: &Scope) -> Term {
    Term::and(scope.assumptions.iter().map(|(assumption, _)| assumption.clone()))
}

fn enter(scope: &Scope) -> Term {
    sequence([command("havoc", [wp::list(scope.variables())]), assume(given(scope))])
}

/// The whole program with nothing checked: its assertions are believed, and nothing is forgotten.
fn trusting(program: &Program) -> Term {
    match &program.kind {
        Kind::Abort | Kind::Hole(_) | Kind::Do(_, None) => stop(),
        Kind::Assign(pairs) => wp::assign(pairs),
        Kind::If(branches) => {
            let bodies = branches.iter().map(|branch| (branch.guard.clone(), trusting(&branch.body)));
            wp::branching(program.assigned(), bodies.collect())
        }
        Kind::Do(branches, Some(_)) if branches.iter().any(|branch| has_statement_hole(&branch.body)) => {
            stop()
        }
        Kind::Do(branches, Some(invariant)) => {
            let at_exit = Term::and([invariant.term()].into_iter().chain(no_guard(branches)));
            sequence([
                assume(invariant.term()),
                command("havoc", [wp::list(program.assigned())]),
                assume(at_exit),
            ])
        }
        Kind::Assert(assertion) => assume(assertion.term()),
        Kind::Block(scope, body) => sequence([enter(scope), trusting(body)]),
        _ => wp::fenced_sequence(program.parts().into_iter().map(trusting).collect()),
    }
}

/// Whether no stretch starts in it, and nothing is missing from it.
fn is_plain(program: &Program) -> bool {
    match &program.kind {
        Kind::Hole(_) | Kind::Assert(_) | Kind::Do(..) => false,
        Kind::If(branches) if branches.iter().any(|branch| has_hole(&branch.guard)) => false,
        _ => program.parts().into_iter().all(is_plain),
    }
}

fn has_statement_hole(program: &Program) -> bool {
    matches!(program.kind, Kind::Hole(_)) || program.parts().into_iter().any(has_statement_hole)
}

/// The states in which `variables` have `values`, where those and `known` speak of an earlier state.
fn description(variables: &[Term], values: &[Term], known: Set<Term>, context: &Context) -> Term {
    let everything = wp::list(known.iter().chain(values).cloned());
    let mut renaming: Vec<(Term, Term)> = Vec::new();
    let changed = Vec::from_iter(variables.iter().zip(values).filter(|(variable, value)| variable != value));
    for (variable, _) in &changed {
        let is_taken = |name: &str| {
            let probe = Term::var(name, Sort::Int);
            context.is_taken(name)
                || everything.mentions(&probe)
                || renaming.iter().any(|(_, new)| new.mentions(&probe))
        };
        renaming
            .push(((*variable).clone(), Term::fresh(name_of(variable), variable.sort().clone(), is_taken)));
    }
    let equations = changed.iter().map(|(variable, value)| variable.equals(&value.substitute(&renaming)));
    let facts = Vec::from_iter(known.iter().map(|fact| fact.substitute(&renaming)).chain(equations));
    let is_past = |name: &Term| !variables.contains(name) && context.declaration(name).is_none();
    let (past, present): (Vec<Term>, Vec<Term>) =
        facts.into_iter().partition(|fact| fact.variables().iter().any(is_past));
    let past = Term::and(past);
    let dummies = Vec::from_iter(past.variables().into_iter().filter(is_past));
    Term::and(
        present.into_iter().chain(wp::quantify(Monoid::Any, &dummies, &Term::bool(true), &past).conjuncts()),
    )
}
