//! Values while a program runs. Each is two words, and its sort is known only to the code that uses it.

use super::lookup::{Index, Memo};
use super::loops::Stream;
use super::sets::Set;
use super::structures::MAX_LENGTH;
use crate::trusted::eval::{Float, Table, Value};
use crate::trusted::term::{Int, Sort};
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) enum Datum {
    #[default]
    Nil,
    /// Also a Boolean, a character's code, and the index of a constructor with no fields.
    Int(i64),
    /// The bits of a float.
    Float(u64),
    /// Not a value: the body that returns it asks to be followed by another.
    TailCall,
    Cons(Rc<Cons>),
    /// A tuple, a record, a vector, or a constructor with fields.
    Node(Rc<Node>),
    Thunk(Rc<Thunk>),
    /// A set or a bag.
    Set(Rc<Set>),
    Function(Rc<Function>),
    /// A rational, an infinity, or an integer too large for `Int`.
    Number(Rc<Value>),
}

pub(super) type Fields = SmallVec<[Datum; 2]>;

pub(super) struct Cons {
    pub head: Datum,
    pub tail: Datum,
}

pub(super) struct Node {
    pub tag: i64,
    pub fields: Fields,
}

pub(super) struct Thunk {
    pub value: OnceCell<Datum>,
    pub pending: Cell<Pending>,
}

/// How a suspended value is to be computed.
#[derive(Clone, Default)]
pub(super) enum Pending {
    #[default]
    UnderWay,
    Body(usize, Fields),
    Append(Datum, Datum),
    Stream(Box<Stream>),
    Elements(Box<super::cursor::Cursor>),
}

pub(super) enum Function {
    /// `held` is what the body captured, then the arguments received so far.
    Closure {
        body: usize,
        missing: usize,
        held: Fields,
    },
    Table(Arc<Table>, Sort),
    Index(Index),
    Memo(Memo),
}

impl Datum {
    pub fn bool(value: bool) -> Datum {
        Datum::Int(value.into())
    }

    pub fn float(value: f64) -> Datum {
        Datum::Float(value.to_bits())
    }

    pub fn cons(head: Datum, tail: Datum) -> Datum {
        Datum::Cons(Rc::new(Cons { head, tail }))
    }

    pub fn list(elements: impl DoubleEndedIterator<Item = Datum>) -> Datum {
        elements.rfold(Datum::Nil, |tail, head| Datum::cons(head, tail))
    }

    pub fn node(tag: i64, fields: Fields) -> Datum {
        if fields.is_empty() { Datum::Int(tag) } else { Datum::Node(Rc::new(Node { tag, fields })) }
    }

    pub fn pair(first: Datum, second: Datum) -> Datum {
        Datum::node(0, SmallVec::from_buf([first, second]))
    }

    #[inline]
    pub fn suspended(pending: Pending) -> Datum {
        Datum::Thunk(Rc::new(Thunk { value: OnceCell::new(), pending: Cell::new(pending) }))
    }

    pub fn integer(value: &Int) -> Datum {
        i64::try_from(value).map_or_else(|_| Datum::Number(Rc::new(Value::Int(value.clone()))), Datum::Int)
    }

    pub fn number(value: Value) -> Datum {
        match &value {
            Value::Int(n) if let Ok(small) = i64::try_from(n) => Datum::Int(small),
            _ => Datum::Number(Rc::new(value)),
        }
    }

    pub fn to_number(&self) -> Value {
        match self {
            Datum::Int(n) => Value::int(*n),
            Datum::Number(value) => (**value).clone(),
            _ => Value::Bool(false),
        }
    }

    /// The value behind a suspension that has been evaluated, and otherwise the datum itself.
    #[inline(always)]
    pub fn peek(&self) -> &Datum {
        match self {
            Datum::Thunk(thunk) => thunk.value.get().unwrap_or(self),
            _ => self,
        }
    }

    /// Drops the datum, with no call where it owns nothing.
    #[inline(always)]
    pub fn discard(self) {
        if matches!(self, Datum::Nil | Datum::Int(_)) {
            std::mem::forget(self);
        }
    }

    #[inline(always)]
    pub fn into_truth(self) -> bool {
        let truth = matches!(self, Datum::Int(1));
        self.discard();
        truth
    }

    /// The order of values that are fully evaluated.
    #[inline]
    pub fn order(&self, other: &Datum) -> Ordering {
        match (self, other) {
            (Datum::Int(a), Datum::Int(b)) => a.cmp(b),
            _ => self.order_at(other, 0),
        }
    }

    fn order_at(&self, other: &Datum, depth: usize) -> Ordering {
        let inner = |a: &Datum, b: &Datum| match (a, b) {
            (Datum::Int(a), Datum::Int(b)) => a.cmp(b),
            _ if depth % 256 == 255 => stacker::maybe_grow(1 << 20, 8 << 20, || a.order_at(b, depth + 1)),
            _ => a.order_at(b, depth + 1),
        };
        let all = |a: &[Datum], b: &[Datum]| {
            for pair in a.iter().zip(b) {
                let order =
                    if let (Datum::Int(x), Datum::Int(y)) = pair { x.cmp(y) } else { inner(pair.0, pair.1) };
                if order.is_ne() {
                    return order;
                }
            }
            a.len().cmp(&b.len())
        };
        let (mut left, mut right) = (self, other);
        loop {
            return match (left.peek(), right.peek()) {
                (Datum::Int(a), Datum::Int(b)) => a.cmp(b),
                (Datum::Cons(a), Datum::Cons(b)) => match inner(&a.head, &b.head) {
                    Ordering::Equal => {
                        (left, right) = (&a.tail, &b.tail);
                        continue;
                    }
                    different => different,
                },
                (Datum::Node(a), Datum::Node(b)) => a.tag.cmp(&b.tag).then_with(|| all(&a.fields, &b.fields)),
                (Datum::Set(a), Datum::Set(b)) => {
                    a.order_if_dense(b).unwrap_or_else(|| all(a.elements(), b.elements()))
                }
                (Datum::Node(a), Datum::Int(b)) => a.tag.cmp(b),
                (Datum::Int(a), Datum::Node(b)) => a.cmp(&b.tag),
                (Datum::Nil, Datum::Nil) => Ordering::Equal,
                (Datum::Nil, _) => Ordering::Less,
                (_, Datum::Nil) => Ordering::Greater,
                // Adding 0.0 takes the sign off a zero, as Calculational does for the prover when it compares.
                (Datum::Float(a), Datum::Float(b)) => {
                    Float(f64::from_bits(*a) + 0.0).cmp(&Float(f64::from_bits(*b) + 0.0))
                }
                (a, b) => a.to_number().cmp(&b.to_number()),
            };
        }
    }

    /// Looks only so deep, which keeps it off the end of the stack.
    fn hash_to(&self, depth: usize, state: &mut impl Hasher) {
        let mut rest = self.peek();
        while let Datum::Cons(cell) = rest {
            if depth > 0 {
                cell.head.hash_to(depth - 1, state);
            }
            rest = cell.tail.peek();
        }
        let parts = match rest {
            Datum::Int(n) => return n.hash(state),
            Datum::Float(bits) if f64::from_bits(*bits).is_normal() => return bits.hash(state),
            Datum::Number(number) => match &**number {
                Value::Int(n) => return n.hash(state),
                Value::Rational(q) => return q.hash(state),
                _ => return,
            },
            Datum::Node(node) if depth > 0 => &node.fields,
            Datum::Set(set) if set.len() > MAX_LENGTH => return set.len().hash(state),
            Datum::Set(set) if depth > 0 => set.elements(),
            _ => return,
        };
        parts.iter().for_each(|part| part.hash_to(depth - 1, state));
    }
}

/// A fully evaluated datum as the key of a table.
pub(super) struct Key(pub Datum);

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.0.order(&other.0).is_eq()
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash_to(32, state);
    }
}

const MAX_DROP_DEPTH: usize = 200;

thread_local! {
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static DEFERRED: RefCell<Vec<Datum>> = const { RefCell::new(Vec::new()) };
    static HAS_DEFERRED: Cell<bool> = const { Cell::new(false) };
}

/// Frees a part of a structure. Parts that lie deep wait for the outermost call, so that a long chain
/// does not take a stack frame for each link.
#[inline(always)]
fn release(part: &mut Datum) {
    let is_last = match part {
        Datum::Cons(cell) => Rc::strong_count(cell) == 1,
        Datum::Node(node) => Rc::strong_count(node) == 1,
        Datum::Thunk(thunk) => Rc::strong_count(thunk) == 1,
        Datum::Function(function) => Rc::strong_count(function) == 1,
        _ => false,
    };
    if is_last {
        release_last(std::mem::take(part));
    }
}

/// From now on this thread leaves the parts of structures for the system to reclaim.
pub(super) fn stop_freeing() {
    DROP_DEPTH.set(usize::MAX);
}

fn release_last(part: Datum) {
    let depth = DROP_DEPTH.get();
    if depth >= MAX_DROP_DEPTH {
        if depth == usize::MAX {
            return std::mem::forget(part);
        }
        HAS_DEFERRED.set(true);
        return DEFERRED.with_borrow_mut(|deferred| deferred.push(part));
    }
    DROP_DEPTH.set(depth + 1);
    drop(part);
    if depth == 0 && HAS_DEFERRED.get() {
        while let Some(next) = DEFERRED.with_borrow_mut(Vec::pop) {
            drop(next);
        }
        HAS_DEFERRED.set(false);
    }
    DROP_DEPTH.set(depth);
}

impl Drop for Cons {
    fn drop(&mut self) {
        release(&mut self.head);
        release(&mut self.tail);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.fields.iter_mut().for_each(release);
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        if let Function::Closure { held, .. } = self {
            held.iter_mut().for_each(release);
        }
    }
}

impl Drop for Thunk {
    fn drop(&mut self) {
        match self.pending.get_mut() {
            Pending::UnderWay => {}
            Pending::Body(_, captured) => captured.iter_mut().for_each(release),
            Pending::Append(front, back) => [front, back].into_iter().for_each(release),
            Pending::Stream(stream) => stream.parts_mut().for_each(release),
            Pending::Elements(cursor) => cursor.lists_mut().into_iter().for_each(release),
        }
    }
}
