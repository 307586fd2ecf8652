//! Simplifying a program: each expression under what is known where it stands.

use super::equalities::Rewriter;
use super::{
    Assertion, Condition, Context, Flow, Guarded, Kind, Program, as_element_update, has_hole, is_initial,
};
use crate::backend::codegen::loop_depth;
use crate::source::Span;
use crate::trusted::term::limits::within;
use crate::trusted::term::{Sort, Term};
use std::time::Instant;

/// Only so many of the latest facts are kept, so that a long program costs time in proportion.
const MAX_FACTS: usize = 40;

/// The engine and the prover, each given the hypotheses first.
pub(crate) trait Reasoner {
    fn simplify(&self, known: &[Term], term: &Term) -> Term;
    fn proves(&self, known: &[Term], claim: &Term) -> bool;
    /// When a piece of work that starts now must end.
    fn deadline(&self) -> Instant;

    /// Whether the built-in equalities between programs are in force.
    fn has_laws(&self) -> bool {
        true
    }

    fn note(&self, _place: Span, _change: Change) {}
}

/// A reason why a simplified program differs from the one that was written.
pub(crate) enum Change {
    /// An expression, with the hypotheses under which the engine simplifies it.
    Expression(Vec<Term>, Term),
    /// A guard, and the value that it was proved to have.
    Guard(Term, bool),
    Laws(Vec<&'static str>),
}

pub(crate) struct Simplifier<'a> {
    pub reasoner: &'a dyn Reasoner,
    pub context: Context,
    /// Whether assignments in a row become one.
    pub merges_assignments: bool,
    /// If not, assertions stay as they are, and tell nothing.
    pub believes_assertions: bool,
}

impl Simplifier<'_> {
    /// `known` holds before the program on the way in, and after it on the way out.
    pub fn simplify(&self, program: &Program, known: &mut Vec<Term>) -> Program {
        Pass { settings: self, context: &self.context, is_in_a_scope: false }.simplify(program, known)
    }
}

/// The simplifier at one place in the program.
struct Pass<'a> {
    settings: &'a Simplifier<'a>,
    context: &'a Context,
    /// Whether a block or a procedure around this place has been found to read no local name that is unset.
    is_in_a_scope: bool,
}

impl Pass<'_> {
    fn simplify(&self, program: &Program, known: &mut Vec<Term>) -> Program {
        known.drain(..known.len().saturating_sub(MAX_FACTS));
        let kind = match &program.kind {
            Kind::Assign(pairs) => self.assignment(pairs, program.span, known),
            Kind::Sequence(_) => self.sequence(program, known),
            Kind::If(branches) => {
                let (branches, ends) = self.branches(branches, known);
                *known = ends
                    .into_iter()
                    .reduce(|a, b| a.into_iter().filter(|fact| b.contains(fact)).collect())
                    .unwrap_or_default();
                Kind::If(branches)
            }
            Kind::Do(branches, annotation) => {
                forget(known, program);
                let annotation = annotation.as_ref().map(|invariant| self.assertion(invariant, known));
                let (branches, _) = self.branches(branches, known);
                known.extend(branches.iter().map(|branch| branch.guard.negated()));
                Kind::Do(branches, annotation)
            }
            Kind::Assert(assertion) => Kind::Assert(self.assertion(assertion, known)),
            Kind::Specification(specification) => {
                let mut specification = specification.clone();
                specification.pre = self.expression(&specification.pre, program.span, known);
                known.extend(specification.pre.conjuncts());
                forget(known, program);
                specification.post = self.expression(&specification.post, program.span, known);
                known.extend(
                    specification
                        .post
                        .conjuncts()
                        .into_iter()
                        .filter(|fact| !fact.variables().iter().any(is_initial)),
                );
                Kind::Specification(specification)
            }
            _ => return self.scoped(program, known),
        };
        let simpler = Program { kind, span: program.span, snapshots: program.snapshots.clone() };
        match &simpler.kind {
            Kind::If(branches) | Kind::Do(branches, _)
                if self.settings.reasoner.has_laws()
                    && (branches.is_empty() || branches.iter().any(|one| one.guard.as_bool().is_some())) =>
            {
                self.by_laws(program.span, |laws| laws.guarded(simpler, !self.settings.merges_assignments))
            }
            _ => simpler,
        }
    }

    fn by_laws<T>(&self, span: Span, rewrite: impl FnOnce(&mut Rewriter) -> T) -> T {
        let merging = if self.settings.merges_assignments { Some(self.context) } else { None };
        let mut rewriter = Rewriter::new(merging);
        let result = rewrite(&mut rewriter);
        if !rewriter.applied.is_empty() {
            self.settings.reasoner.note(span, Change::Laws(rewriter.applied));
        }
        result
    }

    /// Blocks, procedures and calls.
    fn scoped(&self, program: &Program, known: &mut Vec<Term>) -> Program {
        // Reading a local variable that has no value is a fault, which a simpler expression might not meet.
        if !self.is_in_a_scope && Flow::of(std::slice::from_ref(program)).may_read_an_unset_local() {
            forget(known, program);
            return program.clone();
        }
        let (mut context, mut result) = (self.context.clone(), program.clone());
        let declared = program.declared();
        // What a new name hides cannot be written inside, so nothing may lead the simplifier to it.
        let hidden = Vec::from_iter(declared.iter().map(|one| one.as_written()));
        context.assumptions.retain(|fact| !fact.mentions_any(&hidden));
        declared.iter().for_each(|&one| context.declare(one.clone()));
        if let Kind::Block(scope, _) = &program.kind {
            context.vocabulary.names.extend(scope.names.clone());
        }
        known.retain(|fact| !fact.mentions_any(&hidden));
        let inner = Pass { settings: self.settings, context: &context, is_in_a_scope: true };
        for part in result.parts_mut() {
            if matches!(program.kind, Kind::Procedure(..)) {
                known.clear();
            }
            *part = inner.simplify(part, known);
        }
        let locals = Vec::from_iter(declared.iter().map(|one| one.variable.clone()));
        known.retain(|fact| !fact.mentions_any(&locals));
        if matches!(program.kind, Kind::Call(..) | Kind::Parameterised(..) | Kind::Hole(_)) {
            known.clear();
        }
        result
    }

    fn sequence(&self, program: &Program, known: &mut Vec<Term>) -> Kind {
        let mut parts: Vec<Program> = Vec::new();
        // What was known before the last of the parts.
        let mut earlier = Vec::new();
        for part in flattened(program.clone()) {
            let mut before = known.clone();
            let simpler = flattened(self.simplify(&part, known));
            let count = simpler.len();
            for next in simpler {
                let before = if count == 1 { std::mem::take(&mut before) } else { Vec::new() };
                match parts.last().and_then(|last| Some((last, self.joined(last, &next)?))) {
                    None => {
                        parts.push(next);
                        earlier = before;
                    }
                    Some((last, mut both)) => {
                        if matches!(last.kind, Kind::Skip) {
                            earlier = before;
                        } else if matches!(next.kind, Kind::Assign(_)) {
                            both = self.simplify(&both, &mut earlier.clone());
                        }
                        parts.pop();
                        parts.push(both);
                    }
                }
            }
        }
        // Morgan's sequences have two parts, and group to the right.
        let pair = |rest, first: Program| Program::new(Kind::Sequence(vec![first, rest]), program.span);
        if self.settings.merges_assignments {
            parts.into_iter().rev().reduce(pair).map_or(Kind::Skip, |whole| whole.kind)
        } else {
            Kind::Sequence(separated(parts, program))
        }
    }

    fn joined(&self, first: &Program, second: &Program) -> Option<Program> {
        let is_simple = |part: &&Program| matches!(part.kind, Kind::Skip | Kind::Assign(_));
        if !self.settings.reasoner.has_laws() || ![first, second].iter().any(is_simple) {
            return None;
        }
        self.by_laws(second.span, |laws| laws.joined(first, second))
    }

    fn assignment(&self, pairs: &[(Term, Term)], span: Span, known: &mut Vec<Term>) -> Kind {
        let simpler = |(variable, value): &(Term, Term)| match as_element_update(variable, value) {
            Some((index, element)) => (
                variable.clone(),
                value.with_args([
                    variable.clone(),
                    self.code(index, span, known),
                    self.code(element, span, known),
                ]),
            ),
            None => (variable.clone(), self.code(value, span, known)),
        };
        let pairs = Vec::from_iter(pairs.iter().map(simpler).filter(|(variable, value)| variable != value));
        let changed = Vec::from_iter(pairs.iter().map(|(variable, _)| variable.clone()));
        known.retain(|fact| !fact.mentions_any(&changed));
        known.extend(
            pairs.iter().filter(|(_, value)| !value.mentions_any(&changed)).map(|(x, value)| x.equals(value)),
        );
        if pairs.is_empty() { Kind::Skip } else { Kind::Assign(pairs) }
    }

    /// The simplified branches, and what is known at the end of each that can be taken.
    fn branches(&self, branches: &[Guarded], known: &[Term]) -> (Vec<Guarded>, Vec<Vec<Term>>) {
        let mut ends = Vec::new();
        let simpler = |Guarded { guard, span, body }: &Guarded| {
            let is_total =
                || self.conditions(guard).is_some_and(|conditions| self.all_hold(conditions, known));
            let decided = [false, true].into_iter().find(|&truth| {
                self.holds(&if truth { guard.clone() } else { guard.negated() }, known) && is_total()
            });
            if let Some(truth) = decided
                && guard.as_bool().is_none()
            {
                self.settings.reasoner.note(*span, Change::Guard(guard.clone(), truth));
            }
            let mut inside = [known, &guard.conjuncts()].concat();
            let guard = decided.map_or_else(|| self.code(guard, *span, known), Term::bool);
            let body = if decided == Some(false) { body.clone() } else { self.simplify(body, &mut inside) };
            if decided != Some(false) {
                ends.push(inside);
            }
            Guarded { guard, span: *span, body }
        };
        (branches.iter().map(simpler).collect(), ends)
    }

    /// An assertion is all that is known after it, so it may not lean on what is known before.
    fn assertion(&self, assertion: &Assertion, known: &mut Vec<Term>) -> Assertion {
        if !self.settings.believes_assertions {
            return assertion.clone();
        }
        let simpler = |(term, span): &(Term, _)| (self.expression(term, *span, &[]), *span);
        let conjuncts =
            assertion.conjuncts.iter().map(simpler).filter(|(term, _)| term.as_bool() != Some(true));
        *known = assertion.term().conjuncts();
        Assertion {
            conjuncts: conjuncts.collect(),
            bound: assertion.bound.as_ref().map(simpler),
            span: assertion.span,
        }
    }

    fn hypotheses(&self, known: &[Term]) -> Vec<Term> {
        self.context.assumptions.iter().chain(known).filter(|fact| !has_hole(fact)).cloned().collect()
    }

    fn holds(&self, claim: &Term, known: &[Term]) -> bool {
        !has_hole(claim) && self.settings.reasoner.proves(&self.hypotheses(known), claim)
    }

    fn conditions(&self, term: &Term) -> Option<Vec<Condition>> {
        within(self.settings.reasoner.deadline(), || self.context.conditions(term)).ok()
    }

    fn all_hold(&self, conditions: impl IntoIterator<Item = Condition>, known: &[Term]) -> bool {
        conditions.into_iter().all(|condition| self.holds(&condition.holds, known))
    }

    fn expression(&self, term: &Term, span: Span, known: &[Term]) -> Term {
        self.noted(term, self.simplest(term, known), span, known)
    }

    fn noted(&self, term: &Term, result: Term, span: Span, known: &[Term]) -> Term {
        if result != *term {
            self.settings.reasoner.note(span, Change::Expression(self.hypotheses(known), term.clone()));
        }
        result
    }

    /// The simplest form, if it is simpler, reads no more names, and can be written here.
    fn simplest(&self, term: &Term, known: &[Term]) -> Term {
        if term.args().is_empty() || has_hole(term) || self.context.written(term).is_none() {
            return term.clone();
        }
        let result = self.settings.reasoner.simplify(&self.hypotheses(known), term);
        let size = |term: &Term| (loop_depth(term), self.context.readable(term).size());
        let is_better =
            size(&result) < size(term) && result.variables().iter().all(|name| term.mentions(name));
        if is_better && self.context.written(&result).is_some() { result } else { term.clone() }
    }

    /// Running code must also fault exactly where it did.
    fn code(&self, term: &Term, span: Span, known: &[Term]) -> Term {
        let result = self.simplest(term, known);
        if result == *term {
            return result;
        }
        let (Some(old), Some(new)) = (self.conditions(term), self.conditions(&result)) else {
            return term.clone();
        };
        let unshared = |these: &[Condition], other: &[Condition]| {
            Vec::from_iter(
                these.iter().filter(|one| other.iter().all(|another| another.holds != one.holds)).cloned(),
            )
        };
        let is_alike = *result.sort() != Sort::Extended
            && self.all_hold([unshared(&old, &new), unshared(&new, &old)].concat(), known);
        if is_alike { self.noted(term, result, span, known) } else { term.clone() }
    }
}

fn forget(known: &mut Vec<Term>, program: &Program) {
    fn is_opaque(program: &Program) -> bool {
        matches!(program.kind, Kind::Call(..) | Kind::Hole(_)) || program.parts().into_iter().any(is_opaque)
    }
    let (changed, may_change_all) = (Vec::from_iter(program.assigned()), is_opaque(program));
    known.retain(|fact| !may_change_all && !fact.mentions_any(&changed));
}

fn flattened(program: Program) -> Vec<Program> {
    match program.kind {
        Kind::Sequence(parts) => parts.into_iter().flat_map(flattened).collect(),
        _ => vec![program],
    }
}

/// Puts back a `skip` where an assertion would otherwise turn into a precondition or an invariant.
fn separated(parts: Vec<Program>, original: &Program) -> Vec<Program> {
    let is_assertion = |part: &Program| match &part.kind {
        Kind::Assert(assertion) | Kind::Do(_, Some(assertion)) => assertion.bound.is_none(),
        _ => false,
    };
    let was_first = original.parts().first().is_some_and(|first| is_assertion(first));
    let mut result: Vec<Program> = Vec::new();
    for part in parts {
        let needs_skip = match result.last() {
            None => is_assertion(&part) && !was_first,
            Some(last) => matches!((&last.kind, &part.kind), (Kind::Assert(_), Kind::Do(_, None))),
        };
        if needs_skip {
            result.push(Program::new(Kind::Skip, part.span));
        }
        result.push(part);
    }
    result
}
