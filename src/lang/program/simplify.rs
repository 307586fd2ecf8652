//! Simplifying a program: each expression under what is known where it stands.

use super::{
    Assertion, Condition, Context, Guarded, Kind, Program, as_element_update, has_hole, is_initial,
    is_printable,
};
use crate::codegen::loop_depth;
use crate::term::{Op, Sort, Term};

/// Only so many of the latest facts are kept, so that a long program costs time in proportion.
const MAX_FACTS: usize = 40;

/// The engine and the prover, each given the hypotheses first.
pub(crate) trait Reasoner {
    fn simplify(&self, known: &[Term], term: &Term) -> Term;
    fn proves(&self, known: &[Term], claim: &Term) -> bool;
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
        known.drain(..known.len().saturating_sub(MAX_FACTS));
        let kind = match &program.kind {
            Kind::Assign(pairs) => self.assignment(pairs, known),
            Kind::Sequence(_) => self.sequence(program, known),
            Kind::If(branches) => {
                let (mut branches, ends) = self.branches(branches, known);
                let is_certain = matches!(&branches[..], [only] if only.guard.as_bool() == Some(true));
                *known = ends
                    .into_iter()
                    .reduce(|a, b| a.into_iter().filter(|fact| b.contains(fact)).collect())
                    .unwrap_or_default();
                match branches.len() {
                    0 => Kind::Abort,
                    _ if is_certain => return branches.remove(0).body,
                    _ => Kind::If(branches),
                }
            }
            Kind::Do(branches, annotation) => {
                forget(known, program);
                let annotation = annotation.as_ref().map(|invariant| self.assertion(invariant, known));
                let (branches, _) = self.branches(branches, known);
                known.extend(branches.iter().map(|branch| branch.guard.negated()));
                match (branches.is_empty(), annotation) {
                    (false, annotation) => Kind::Do(branches, annotation),
                    (true, Some(invariant)) if !self.merges_assignments => {
                        Kind::Assert(Assertion { bound: None, ..invariant })
                    }
                    (true, _) => Kind::Skip,
                }
            }
            Kind::Assert(assertion) => Kind::Assert(self.assertion(assertion, known)),
            Kind::Specification(own) => {
                let mut own = own.clone();
                own.pre = self.expression(&own.pre, known);
                known.extend(own.pre.conjuncts());
                forget(known, program);
                own.post = self.expression(&own.post, known);
                known.extend(
                    own.post.conjuncts().into_iter().filter(|fact| !fact.variables().iter().any(is_initial)),
                );
                Kind::Specification(own)
            }
            _ => return self.scoped(program, known),
        };
        Program { kind, span: program.span, snapshots: program.snapshots.clone() }
    }

    /// Blocks, procedures and calls.
    fn scoped(&self, program: &Program, known: &mut Vec<Term>) -> Program {
        let (mut context, mut result) = (self.context.clone(), program.clone());
        let declared = program.declared();
        // What a new name hides cannot be written inside, so nothing may lead the simplifier to it.
        let hidden = Vec::from_iter(declared.iter().map(|one| one.as_written()));
        context.assumptions.retain(|fact| !fact.mentions_any(&hidden));
        declared.iter().for_each(|&one| context.declare(one.clone()));
        known.retain(|fact| !fact.mentions_any(&hidden));
        let inner = Simplifier { context, ..*self };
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
            let mut next = self.simplify(&part, known);
            if let Some(both) = parts.last().and_then(|last| self.merged(last, &next)) {
                parts.pop();
                (before, *known) = (earlier.clone(), earlier.clone());
                next = self.simplify(&both, known);
            }
            let kept =
                Vec::from_iter(flattened(next).into_iter().filter(|part| !matches!(part.kind, Kind::Skip)));
            if !kept.is_empty() {
                earlier = if kept.len() == 1 { before } else { Vec::new() };
            }
            parts.extend(kept);
        }
        // Morgan's sequences have two parts, and group to the right.
        let pair = |rest, first: Program| Program::new(Kind::Sequence(vec![first, rest]), program.span);
        match self.merges_assignments {
            true => parts.into_iter().rev().reduce(pair).map_or(Kind::Skip, |whole| whole.kind),
            false => Kind::Sequence(separated(parts, program)),
        }
    }

    fn merged(&self, first: &Program, second: &Program) -> Option<Program> {
        let (true, Kind::Assign(before), Kind::Assign(after)) =
            (self.merges_assignments, &first.kind, &second.kind)
        else {
            return None;
        };
        let (lost, kept): (Vec<_>, Vec<_>) =
            before.iter().cloned().partition(|(x, _)| after.iter().any(|(y, _)| x == y));
        let may_fail = lost
            .iter()
            .any(|(variable, value)| !self.context.assignment_conditions(variable, value).is_empty());
        let has_element =
            before.iter().chain(after).any(|(variable, value)| as_element_update(variable, value).is_some());
        let later = after.iter().map(|(variable, value)| (variable.clone(), value.substitute(before)));
        let pairs = Vec::from_iter(kept.into_iter().chain(later));
        let is_small = pairs.iter().all(|(_, value)| value.size() < 200);
        (!may_fail && !has_element && is_small)
            .then(|| Program::new(Kind::Assign(pairs), first.span.to(second.span)))
    }

    fn assignment(&self, pairs: &[(Term, Term)], known: &mut Vec<Term>) -> Kind {
        let simpler = |(variable, value): &(Term, Term)| match as_element_update(variable, value) {
            Some((index, element)) => (
                variable.clone(),
                value.with_args([variable.clone(), self.code(index, known), self.code(element, known)]),
            ),
            None => (variable.clone(), self.code(value, known)),
        };
        let pairs = Vec::from_iter(pairs.iter().map(simpler).filter(|(variable, value)| variable != value));
        let changed = Vec::from_iter(pairs.iter().map(|(variable, _)| variable.clone()));
        known.retain(|fact| !fact.mentions_any(&changed));
        known.extend(
            pairs.iter().filter(|(_, value)| !value.mentions_any(&changed)).map(|(x, value)| x.equals(value)),
        );
        if pairs.is_empty() { Kind::Skip } else { Kind::Assign(pairs) }
    }

    /// The branches that can be taken, and what is known at the end of each.
    fn branches(&self, branches: &[Guarded], known: &[Term]) -> (Vec<Guarded>, Vec<Vec<Term>>) {
        let live = branches.iter().filter_map(|branch| {
            let is_total = || self.all_hold(self.context.conditions(&branch.guard), known);
            let decided = [false, true].into_iter().find(|&truth| {
                self.holds(&if truth { branch.guard.clone() } else { branch.guard.negated() }, known)
                    && is_total()
            });
            let guard = decided.map_or_else(|| self.code(&branch.guard, known), Term::bool);
            let mut inside = [known, &branch.guard.conjuncts()].concat();
            (decided != Some(false)).then(|| {
                (Guarded { guard, span: branch.span, body: self.simplify(&branch.body, &mut inside) }, inside)
            })
        });
        live.unzip()
    }

    /// An assertion is all that is known after it, so it may not lean on what is known before.
    fn assertion(&self, assertion: &Assertion, known: &mut Vec<Term>) -> Assertion {
        if !self.believes_assertions {
            return assertion.clone();
        }
        let simpler = |(term, span): &(Term, _)| (self.expression(term, &[]), *span);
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
        !has_hole(claim) && self.reasoner.proves(&self.hypotheses(known), claim)
    }

    fn all_hold(&self, conditions: impl IntoIterator<Item = Condition>, known: &[Term]) -> bool {
        conditions.into_iter().all(|condition| self.holds(&condition.holds, known))
    }

    /// The simplest form, if it is simpler, reads no more names, and can be written here.
    fn expression(&self, term: &Term, known: &[Term]) -> Term {
        if term.args().is_empty() || has_hole(term) || !is_printable(term) {
            return term.clone();
        }
        let result = self.reasoner.simplify(&self.hypotheses(known), term);
        let mut is_hidden = |part: &Term| {
            matches!(part.op(), Op::Abs | Op::Gcd | Op::Even | Op::Odd)
                && self
                    .context
                    .vocabulary
                    .names
                    .get(&*part.head())
                    .is_some_and(|own| !matches!(own.op(), Op::Lambda(_)))
        };
        let size = |term: &Term| (loop_depth(term), self.context.readable(term).size());
        let is_better =
            size(&result) < size(term) && result.variables().iter().all(|name| term.mentions(name));
        if is_better && is_printable(&result) && !result.any(&mut is_hidden) { result } else { term.clone() }
    }

    /// Running code must also fault exactly where it did.
    fn code(&self, term: &Term, known: &[Term]) -> Term {
        let result = self.expression(term, known);
        let [old, new] = [term, &result].map(|side| self.context.conditions(side));
        let unshared = |own: &[Condition], other: &[Condition]| {
            Vec::from_iter(
                own.iter().filter(|one| other.iter().all(|another| another.holds != one.holds)).cloned(),
            )
        };
        let is_alike = *result.sort() != Sort::Extended
            && self.all_hold([unshared(&old, &new), unshared(&new, &old)].concat(), known);
        if is_alike { result } else { term.clone() }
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
    let is_assertion = |part: &Program| matches!(&part.kind, Kind::Assert(own) | Kind::Do(_, Some(own)) if own.bound.is_none());
    let was_first = original.parts().first().is_some_and(|first| is_assertion(first));
    let mut result: Vec<Program> = Vec::new();
    for part in parts {
        let needs_skip = match result.last() {
            None => is_assertion(&part) && !was_first,
            Some(last) => matches!((&last.kind, &part.kind), (Kind::Assert(_), Kind::Do(_, None))),
        };
        result.extend(needs_skip.then(|| Program::new(Kind::Skip, part.span)));
        result.push(part);
    }
    result
}
