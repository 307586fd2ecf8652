//! Building and taking apart tuples, data, lists, sets and bags.

use super::compile::{Compiler, Operand, Position, Scope, code, test};
use super::cursor::Cursor;
use super::datum::{Datum, Fields, Function, Pending};
use super::delay::Access;
use super::lookup::{Index, Memo};
use super::sets::{Builder, Set};
use super::{Code, Machine, Step, Test};
use crate::trusted::eval::primitives::{EMPTY_HEAD, EMPTY_TAIL, OUT_OF_BOUNDS};
use crate::trusted::eval::{Failure, Value};
use crate::trusted::term::{Collection, Monoid, Op, Primitive, Sort, Term};
use std::rc::Rc;

/// No collection but a bitmap is held in full beyond this length, which ends the printing of an endless list.
pub(super) const MAX_LENGTH: usize = 1 << 24;
pub(super) const TOO_LONG: &str = "the limit on the size of a collection";

/// Whether a list is evidently one whose end is never reached.
pub(super) fn is_endless(list: &Term) -> bool {
    match list.op() {
        Op::Primitive(Primitive::From) => true,
        Op::Primitive(Primitive::Zip) => list.args().iter().all(is_endless),
        Op::Concat => list.args().iter().any(is_endless),
        Op::Over(Monoid::Concat) => is_endless(list.arg(0)),
        _ => false,
    }
}

/// The code for what needs all of an endless list.
pub(super) fn never_ending() -> Code {
    code(|m| m.stop(Failure::Limit("a list that has no end")))
}

impl Machine<'_> {
    pub(super) fn resume_list(&mut self, pending: Pending) -> Step<Datum> {
        if self.is_stack_low() {
            return self.on_new_segment(|machine| machine.resume_list(pending));
        }
        match pending {
            Pending::Append(front, back) => self.append(front, back),
            Pending::Stream(stream) => stream.resume(self),
            Pending::Elements(cursor) => cursor.into_list(self),
            Pending::UnderWay | Pending::Body(..) => self.fault("a value depends on itself"),
        }
    }

    fn append(&mut self, front: Datum, back: Datum) -> Step<Datum> {
        self.tick()?;
        match self.force(front)? {
            Datum::Cons(cell) if matches!(cell.tail.peek(), Datum::Nil) => {
                Ok(Datum::cons(cell.head.clone(), back))
            }
            Datum::Cons(cell) => {
                Ok(Datum::cons(cell.head.clone(), Datum::suspended(Pending::Append(cell.tail.clone(), back))))
            }
            _ => self.force(back),
        }
    }

    pub(super) fn elements(&mut self, mut cursor: Cursor) -> Step<Vec<Datum>> {
        let mut elements = Vec::new();
        while let Some(element) = cursor.next(self)? {
            self.tick()?;
            self.push(&mut elements, element)?;
        }
        Ok(elements)
    }

    #[inline(always)]
    pub(super) fn push<T>(&mut self, elements: &mut Vec<T>, element: T) -> Step<()> {
        if elements.len() >= MAX_LENGTH {
            return self.give_up(TOO_LONG);
        }
        if elements.try_reserve(1).is_err() {
            return self.give_up(super::OUT_OF_MEMORY);
        }
        elements.push(element);
        Ok(())
    }

    fn set(&mut self, operand: &Operand) -> Step<Rc<Set>> {
        match operand.value(self)? {
            Datum::Set(set) => Ok(set),
            _ => self.fault("a set is missing"),
        }
    }
}

/// Tests the outermost constructor of a value, without copying it out of its slot.
fn shape(operand: Operand, holds: impl Fn(&Datum) -> bool + 'static) -> Test {
    match operand {
        Operand::Slot(slot) => test(move |m| m.forced_slot(slot).map(&holds)),
        _ => test(move |m| Ok(holds(&operand.value(m)?))),
    }
}

fn is_list(term: &Term) -> bool {
    term.sort().collection() == Some(Collection::List)
}

impl Compiler<'_> {
    /// Code that evaluates every part of a value, as an element of a set needs.
    pub fn fully(&mut self, term: &Term, scope: &Scope) -> Operand {
        match (term.op(), term.sort()) {
            (Op::Tuple, _) => {
                let parts: Vec<Operand> = term.args().iter().map(|part| self.fully(part, scope)).collect();
                Operand::Code(code(move |m| {
                    Ok(Datum::node(0, parts.iter().map(|part| part.value(m)).collect::<Step<Fields>>()?))
                }))
            }
            (
                _,
                Sort::Int | Sort::Bool | Sort::Char | Sort::Collection(Collection::Set | Collection::Bag, _),
            ) => self.operand(term, scope),
            _ => {
                let operand = self.operand(term, scope);
                Operand::Code(code(move |m| {
                    let value = operand.value(m)?;
                    m.force_fully(&value).map(|()| value)
                }))
            }
        }
    }

    pub fn inspection(&mut self, term: &Term, scope: &Scope) -> Option<Test> {
        Some(match (term.op(), term.args()) {
            (Op::Eq | Op::Ne, [list, empty])
                if *empty.op() == Op::Literal(Collection::List) && empty.args().is_empty() =>
            {
                let wanted = *term.op() == Op::Eq;
                shape(self.operand(list, scope), move |list| matches!(list, Datum::Nil) == wanted)
            }
            (Op::Is(constructor), [value]) => {
                let tag = i64::from(constructor.index);
                shape(self.operand(value, scope), move |value| match value {
                    Datum::Node(node) => node.tag == tag,
                    other => matches!(other, Datum::Int(index) if *index == tag),
                })
            }
            (Op::Member, [element, list]) if is_list(list) => {
                let (wanted, source) = (self.delayed(element, scope), self.source(list, scope));
                test(move |m| {
                    let (wanted, mut cursor) = (wanted.make(m), source.open(m)?);
                    if let Cursor::Small(low, end) = cursor
                        && low < end
                        && let Datum::Int(n) = m.force(wanted.clone())?
                        && n < i64::MAX
                    {
                        return Ok((low..end).contains(&n));
                    }
                    while let Some(element) = cursor.next(m)? {
                        if m.compare(wanted.clone(), element)?.is_eq() {
                            return Ok(true);
                        }
                    }
                    Ok(false)
                })
            }
            (Op::Member, [element, set]) => {
                let (wanted, set) = (self.fully(element, scope), self.operand(set, scope));
                test(move |m| {
                    let wanted = wanted.value(m)?;
                    Ok(m.set(&set)?.contains(&wanted))
                })
            }
            (Op::Primitive(Primitive::Subset), [part, whole]) if !is_list(part) => {
                let kind = part.sort().collection()?;
                let (part, whole) = (self.operand(part, scope), self.operand(whole, scope));
                test(move |m| {
                    Ok(Set::combine(&Op::Difference, kind, &m.set(&part)?, &m.set(&whole)?, m)?.len() == 0)
                })
            }
            _ => return None,
        })
    }

    fn part(&mut self, access: Access, term: &Term, scope: &Scope) -> Code {
        let missing = match (term.op(), access) {
            (Op::Field(constructor, _), _) => format!("the value does not match {}", constructor.name),
            (_, Access::Head) => EMPTY_HEAD.to_string(),
            _ => EMPTY_TAIL.to_string(),
        };
        let finish = move |part: Option<Datum>, m: &mut Machine| match part {
            Some(part) => m.force(part),
            None => m.fault(&missing),
        };
        match self.operand(term.arg(0), scope) {
            Operand::Slot(slot) => code(move |m| finish(access.of(m.forced_slot(slot)?).cloned(), m)),
            whole => code(move |m| {
                let part = access.of(&whole.value(m)?).cloned();
                finish(part, m)
            }),
        }
    }

    pub fn structure(&mut self, term: &Term, scope: &Scope) -> Option<Code> {
        if let Some(built) = self.construction(term, scope) {
            return Some(code(move |m| Ok(built.make(m))));
        }
        if let Some(access) = Access::made_by(term) {
            return Some(self.part(access, term, scope));
        }
        Some(match (term.op(), term.args()) {
            (Op::Concat, [front, back]) => {
                let (front, back) = (self.operand(front, scope), self.delayed(back, scope));
                code(move |m| {
                    let front = front.value(m)?;
                    m.append(front, back.make(m))
                })
            }
            (&Op::Literal(kind), elements) => {
                let elements: Vec<Operand> =
                    elements.iter().map(|element| self.fully(element, scope)).collect();
                code(move |m| {
                    let mut builder = Builder::new(kind);
                    for element in &elements {
                        builder.add(element.value(m)?, m)?;
                    }
                    builder.finish(m)
                })
            }
            (Op::Union | Op::Intersection | Op::Difference, [left, right]) if !is_list(term) => {
                let (op, kind) = (term.op().clone(), term.sort().collection()?);
                let (left, right) = (self.operand(left, scope), self.operand(right, scope));
                code(move |m| {
                    Ok(Datum::Set(Rc::new(Set::combine(&op, kind, &m.set(&left)?, &m.set(&right)?, m)?)))
                })
            }
            (Op::Size, [list]) if is_endless(list) => never_ending(),
            (Op::Size, [list]) if is_list(list) => {
                let source = self.source(list, scope);
                code(move |m| {
                    let (mut cursor, mut length) = (source.open(m)?, 0);
                    if let Cursor::Small(low, end) = cursor
                        && end < i64::MAX
                    {
                        return Ok(Datum::number(Value::int((i128::from(end) - i128::from(low)).max(0))));
                    }
                    while cursor.next(m)?.is_some() {
                        m.tick()?;
                        length += 1;
                    }
                    Ok(Datum::Int(length))
                })
            }
            (Op::Size, [set]) => {
                let set = self.operand(set, scope);
                code(move |m| Ok(Datum::Int(m.set(&set)?.len() as i64)))
            }
            (Op::Primitive(primitive), _) => return self.primitive(*primitive, term, scope),
            _ => return None,
        })
    }

    fn primitive(&mut self, primitive: Primitive, term: &Term, scope: &Scope) -> Option<Code> {
        let function = |function: Function| Ok(Datum::Function(Rc::new(function)));
        Some(match (primitive, term.args()) {
            (Primitive::Range | Primitive::From | Primitive::Zip, _) => {
                let source = self.source(term, scope);
                code(move |m| Box::new(source.open(m)?).into_list(m))
            }
            (Primitive::Occurrences, [element, bag]) if !is_list(bag) => {
                let (wanted, bag) = (self.fully(element, scope), self.operand(bag, scope));
                code(move |m| {
                    let wanted = wanted.value(m)?;
                    Ok(Datum::Int(m.set(&bag)?.occurrences(&wanted) as i64))
                })
            }
            (Primitive::Vector, [list]) => {
                let source = self.source(list, scope);
                code(move |m| {
                    let cursor = source.open(m)?;
                    Ok(Datum::node(0, m.elements(cursor)?.into()))
                })
            }
            (Primitive::At, [vector, index]) => {
                let (vector, index) = (self.operand(vector, scope), self.operand(index, scope));
                code(move |m| match (vector.value(m)?, index.value(m)?) {
                    (Datum::Node(ref node), Datum::Int(index @ 0..))
                        if let Some(element) = node.fields.get(index as usize) =>
                    {
                        m.force(element.clone())
                    }
                    _ => m.fault(OUT_OF_BOUNDS),
                })
            }
            (Primitive::CharCode, [character]) => self.code(character, scope, Position::Inner),
            (Primitive::Show, [shown]) => {
                let (sort, shown) = (shown.sort().clone(), self.operand(shown, scope));
                code(move |m| {
                    let value = shown.value(m)?;
                    let text = (m.host.show)(&m.export(value, &sort)?, &sort);
                    Ok(Datum::list(text.chars().map(|c| Datum::Int(u32::from(c).into()))))
                })
            }
            (Primitive::Write, [text]) => {
                let (sort, text) = (text.sort().clone(), self.operand(text, scope));
                code(move |m| {
                    let text = text.value(m)?;
                    (m.host.write)(&m.export(text, &sort)?.as_text().unwrap_or_default());
                    Ok(Datum::node(0, Fields::new()))
                })
            }
            (Primitive::Fix, [step]) => {
                let step = self.operand(step, scope);
                code(move |m| {
                    let (step, itself) = (step.value(m)?, Datum::suspended(Pending::UnderWay));
                    let value = m.apply(&step, itself.clone())?;
                    if let Datum::Thunk(thunk) = itself {
                        thunk.value.get_or_init(|| value.clone());
                    }
                    Ok(value)
                })
            }
            (Primitive::Memo, [remembered]) => {
                let remembered = self.operand(remembered, scope);
                code(move |m| function(Function::Memo(Memo::new(remembered.value(m)?))))
            }
            (Primitive::Index, [collection, key]) => {
                let (collection, key) = (self.delayed(collection, scope), self.operand(key, scope));
                code(move |m| function(Function::Index(Index::new(collection.make(m), key.value(m)?))))
            }
            _ => return None,
        })
    }
}
