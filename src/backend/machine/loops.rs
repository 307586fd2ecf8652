//! Folds over collections. Nested folds with one monoid, and the conditions between them, become one
//! nest of loops with one accumulator.

use super::calls::Argument;
use super::compile::{Compiler, Operand, Place, Position, Scope, code};
use super::cursor::{Cursor, Source};
use super::datum::{Datum, Pending};
use super::delay::Delayed;
use super::sets::{Builder, Set};
use super::strictness::uncurried;
use super::structures::{is_endless, never_ending};
use super::{Code, Machine, Step, Test};
use crate::trusted::term::{Collection, Monoid, Op, Primitive, Sort, Term};
use std::ops::ControlFlow;
use std::rc::Rc;

enum Stage {
    Filter(Test),
    Bind(Argument),
    /// Runs the code, which faults, unless the test holds.
    Require(Test, Code),
}

struct Level {
    source: Source,
    /// For a zip, the source of the second halves. The pairs then take two slots and are not built.
    partner: Option<Source>,
    /// The height of the frame before the element is pushed.
    height: usize,
    stages: Vec<Stage>,
}

type Cursors = (Cursor, Option<Cursor>);

impl Level {
    #[inline(always)]
    fn open(&self, machine: &mut Machine) -> Step<Cursors> {
        Ok((
            self.source.open(machine)?,
            self.partner.as_ref().map(|partner| partner.open(machine)).transpose()?,
        ))
    }

    /// Moves to the next element that passes every stage, and leaves it in the frame.
    #[inline(always)]
    fn advance(&self, cursors: &mut Cursors, machine: &mut Machine) -> Step<bool> {
        'elements: loop {
            machine.pop_to(machine.base + self.height);
            machine.tick()?;
            let Some(element) = cursors.0.next(machine)? else { return Ok(false) };
            if let Some(partner) = &mut cursors.1 {
                let Some(second) = partner.next(machine)? else { return Ok(false) };
                machine.stack.push(element);
                machine.stack.push(second);
            } else {
                machine.stack.push(element);
            }
            for stage in &self.stages {
                match stage {
                    Stage::Filter(condition) if !condition(machine)? => continue 'elements,
                    Stage::Require(condition, fault) if !condition(machine)? => drop(fault(machine)?),
                    Stage::Bind(value) => value.push(machine)?,
                    _ => {}
                }
            }
            return Ok(true);
        }
    }
}

/// Calls `visit` at each point of the nest until it breaks, and tells whether it did.
fn each<V>(levels: &[Level], machine: &mut Machine, visit: &mut V) -> Step<bool>
where
    V: FnMut(&mut Machine) -> Step<ControlFlow<()>>,
{
    let (level, inner) = (&levels[0], &levels[1..]);
    let mut cursors = level.open(machine)?;
    while level.advance(&mut cursors, machine)? {
        if if inner.is_empty() { visit(machine)?.is_break() } else { each(inner, machine, visit)? } {
            machine.pop_to(machine.base + level.height);
            return Ok(true);
        }
    }
    Ok(false)
}

/// A list comprehension.
struct Comprehension {
    levels: Vec<Level>,
    element: Delayed,
}

/// A comprehension that has yielded some of its elements.
#[derive(Clone)]
pub(super) struct Stream {
    comprehension: Rc<Comprehension>,
    frame: Vec<Datum>,
    cursors: Vec<Cursors>,
}

impl Stream {
    pub fn resume(mut self: Box<Stream>, machine: &mut Machine) -> Step<Datum> {
        let base = machine.stack.len();
        let caller = std::mem::replace(&mut machine.base, base);
        machine.stack.append(&mut self.frame);
        let head = self.next(machine)?;
        self.frame.extend(machine.stack.drain(base..));
        machine.base = caller;
        Ok(head.map_or(Datum::Nil, |head| Datum::cons(head, Datum::suspended(Pending::Stream(self)))))
    }

    fn next(&mut self, machine: &mut Machine) -> Step<Option<Datum>> {
        let Comprehension { levels, element } = &*self.comprehension;
        if self.cursors.is_empty() {
            self.cursors.push(levels[0].open(machine)?);
        }
        while let Some(depth) = self.cursors.len().checked_sub(1) {
            if !levels[depth].advance(&mut self.cursors[depth], machine)? {
                self.cursors.pop();
            } else if let Some(inner) = levels.get(depth + 1) {
                self.cursors.push(inner.open(machine)?);
            } else {
                return Ok(Some(element.make(machine)));
            }
        }
        Ok(None)
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Datum> {
        let cursors =
            self.cursors.iter_mut().flat_map(|(first, second)| std::iter::once(first).chain(second));
        self.frame.iter_mut().chain(cursors.flat_map(Cursor::lists_mut))
    }
}

/// The term of a fold, in which index 0 is the element.
fn term_of(over: &Term) -> Term {
    let function = over.arg(1);
    match function.as_unary_lambda() {
        Some((_, body)) => body.clone(),
        None => {
            let element = over.arg(0).sort().element().cloned().unwrap_or(Sort::Int);
            function.shifted(1).applied([Term::with_sort(Op::Bound(0), [], element)])
        }
    }
}

fn fold_with(
    levels: Vec<Level>,
    term: Operand,
    unit: Operand,
    op: Op,
    small: impl Fn(i64, i64) -> Option<i64> + 'static,
) -> Code {
    code(move |m| {
        let mut total = unit.value(m)?;
        each(&levels, m, &mut |m: &mut Machine| {
            let next = term.value(m)?;
            let sum = m.operate(&op, &small, std::mem::take(&mut total), next)?;
            std::mem::replace(&mut total, sum).discard();
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(total)
    })
}

impl Compiler<'_> {
    fn level(&mut self, source: &Term, scope: &mut Scope) -> Level {
        let height = scope.height;
        if *source.op() != Op::Primitive(Primitive::Zip) {
            let source = self.source(source, scope);
            *scope = scope.with_slots(1);
            return Level { source, partner: None, height, stages: Vec::new() };
        }
        let (source, partner) = self.zipped(source, scope);
        scope.places.push(Place::Pair(height));
        scope.height += 2;
        Level { source, partner: Some(partner), height, stages: Vec::new() }
    }

    /// The loops of a fold, and the term that is left inside them.
    fn nest(&mut self, monoid: &Monoid, over: &Term, scope: &mut Scope) -> (Vec<Level>, Term) {
        let unit = if *monoid == Monoid::Count { Term::bool(false) } else { monoid.unit(over.sort()) };
        let (mut levels, mut term) = (vec![self.level(over.arg(0), scope)], term_of(over));
        loop {
            let (stage, rest) = match (term.op(), term.args()) {
                // A float sum depends on its bracketing, so a front end's own monoid keeps it.
                (Op::Over(inner), [source, _]) if inner == monoid && !matches!(monoid, Monoid::Custom(_)) => {
                    levels.push(self.level(source, scope));
                    term = term_of(&term);
                    continue;
                }
                (Op::Ite, [condition, rest, other]) if *other == unit => {
                    (Stage::Filter(self.test(condition, scope)), rest)
                }
                (Op::Ite, [condition, rest, other]) if *other.op() == Op::Primitive(Primitive::Fail) => (
                    Stage::Require(self.test(condition, scope), self.code(other, scope, Position::Inner)),
                    rest,
                ),
                (Op::Implies, [condition, rest]) if *monoid == Monoid::All => {
                    (Stage::Filter(self.test(condition, scope)), rest)
                }
                (Op::And, [condition, rest]) if *monoid == Monoid::Any => {
                    (Stage::Filter(self.test(condition, scope)), rest)
                }
                (Op::Select, [function, value]) if let Some((_, rest)) = function.as_unary_lambda() => {
                    let value = self
                        .arguments(std::slice::from_ref(value), self.strictness.demand(rest), scope)
                        .remove(0);
                    *scope = scope.with_slots(1);
                    (Stage::Bind(value), rest)
                }
                _ => return (levels, term),
            };
            levels.last_mut().expect("a nest has a loop").stages.push(stage);
            term = rest.clone();
        }
    }

    /// The loops of a fold that builds a collection, and the one element that each turn adds.
    fn gathering(&mut self, monoid: &Monoid, over: &Term, scope: &mut Scope) -> (Vec<Level>, Term) {
        let (mut levels, term) = self.nest(monoid, over, scope);
        if let (Op::Literal(_), [element]) = (term.op(), term.args()) {
            return (levels, element.clone());
        }
        levels.push(self.level(&term, scope));
        (levels, Term::with_sort(Op::Bound(0), [], term.sort().element().cloned().unwrap_or(Sort::Int)))
    }

    pub fn over(&mut self, monoid: &Monoid, over: &Term, outer: &Scope) -> Code {
        match (monoid, over.sort().collection()) {
            (Monoid::Concat | Monoid::Union, Some(Collection::List)) => {
                return self.lazy_list(monoid, over, outer);
            }
            (Monoid::All | Monoid::Any, _) => {}
            _ if is_endless(over.arg(0)) => return never_ending(),
            (Monoid::Union, Some(kind)) => return self.set_or_bag(kind, over, outer),
            _ => {}
        }
        let (unit, mut scope) = (self.operand(&monoid.unit(over.sort()), outer), outer.clone());
        let (levels, term) = self.nest(monoid, over, &mut scope);
        match monoid {
            Monoid::All | Monoid::Any => {
                let (term, decisive) = (self.test(&term, &scope), *monoid == Monoid::Any);
                code(move |m| {
                    let flow = |truth| {
                        if truth == decisive { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                    };
                    let is_decided = each(&levels, m, &mut |m: &mut Machine| term(m).map(flow))?;
                    Ok(Datum::bool(is_decided == decisive))
                })
            }
            Monoid::Custom(custom) => {
                let operation = self.body(uncurried(&custom.operation).1, &Scope::default().with_slots(2));
                let term = self.delayed(&term, &scope);
                code(move |m| {
                    let mut total = unit.value(m)?;
                    each(&levels, m, &mut |m: &mut Machine| {
                        let (start, next) = (m.stack.len(), term.make(m));
                        m.stack.extend([std::mem::take(&mut total), next]);
                        total = m.enter(operation, start)?;
                        Ok(ControlFlow::Continue(()))
                    })?;
                    Ok(total)
                })
            }
            Monoid::Product => {
                fold_with(levels, self.operand(&term, &scope), unit, Op::Mul, i64::checked_mul)
            }
            Monoid::Max => {
                fold_with(levels, self.operand(&term, &scope), unit, Op::Max, |a, b| Some(a.max(b)))
            }
            Monoid::Min => {
                fold_with(levels, self.operand(&term, &scope), unit, Op::Min, |a, b| Some(a.min(b)))
            }
            _ => fold_with(levels, self.operand(&term, &scope), unit, Op::Add, i64::checked_add),
        }
    }

    fn lazy_list(&mut self, monoid: &Monoid, over: &Term, outer: &Scope) -> Code {
        let (captures, mut scope) = outer.captured(over);
        let (levels, element) = self.gathering(monoid, over, &mut scope);
        let comprehension = Rc::new(Comprehension { levels, element: self.delayed(&element, &scope) });
        code(move |m| {
            let frame = captures.iter().map(|slot| m.slot(*slot).peek().clone()).collect();
            Box::new(Stream { comprehension: comprehension.clone(), frame, cursors: Vec::new() }).resume(m)
        })
    }

    fn set_or_bag(&mut self, kind: Collection, over: &Term, outer: &Scope) -> Code {
        let mut scope = outer.clone();
        let (levels, element) = self.gathering(&Monoid::Union, over, &mut scope);
        let is_plain_set = kind == Collection::Set && *element.op() == Op::Bound(0);
        let element = self.fully(&element, &scope);
        code(move |m| {
            if let [Level { source: Source::Range(low, Some(high)), partner: None, stages, .. }] = &levels[..]
                && is_plain_set
                && stages.is_empty()
                && let Some(set) = Set::dense_range(&low.value(m)?, &high.value(m)?)
            {
                return Ok(Datum::Set(Rc::new(set)));
            }
            let mut builder = Builder::new(kind);
            each(&levels, m, &mut |m: &mut Machine| {
                builder.add(element.value(m)?, m)?;
                Ok(ControlFlow::Continue(()))
            })?;
            builder.finish(m)
        })
    }
}
