//! Visiting the elements of a collection without building it where that can be helped.

use super::compile::{Compiler, Operand, Scope};
use super::datum::{Datum, Pending};
use super::sets::{Set, element_at};
use super::{Machine, Step};
use crate::trusted::eval::Value;
use crate::trusted::term::{Int, Op, Primitive, Term};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Cursor {
    /// The next integer, and the one after the last.
    Small(i64, i64),
    /// The next integer, and the last if there is one.
    Large(Box<(Int, Option<Int>)>),
    List(Datum),
    Array(Rc<Set>, usize),
    Bits(Box<roaring::bitmap::IntoIter>),
    Zip(Box<(Cursor, Cursor)>),
}

/// No run lives to count from here to the end of the small integers.
const FAR: i64 = i64::MAX / 2;

impl Cursor {
    pub fn over(collection: Datum) -> Cursor {
        match collection {
            Datum::Set(set) => match &*set {
                Set::Dense(bits, _) => Cursor::Bits(Box::new(bits.clone().into_iter())),
                _ => Cursor::Array(set, 0),
            },
            list => Cursor::List(list),
        }
    }

    #[inline(always)]
    pub fn next(&mut self, machine: &mut Machine) -> Step<Option<Datum>> {
        Ok(match self {
            Cursor::Small(next, end) if *next < *end => {
                *next += 1;
                Some(Datum::Int(*next - 1))
            }
            Cursor::Small(..) => None,
            Cursor::List(rest) => match machine.force(std::mem::take(rest))? {
                Datum::Cons(cell) => {
                    std::mem::replace(rest, cell.tail.peek().clone()).discard();
                    Some(cell.head.peek().clone())
                }
                _ => None,
            },
            _ => return self.next_uncommon(machine),
        })
    }

    fn next_uncommon(&mut self, machine: &mut Machine) -> Step<Option<Datum>> {
        Ok(match self {
            Cursor::Array(set, index) => {
                *index += 1;
                set.elements().get(*index - 1).cloned()
            }
            Cursor::Bits(bits) => bits.next().map(element_at),
            Cursor::Large(range) if range.1.as_ref().is_some_and(|last| range.0 > *last) => None,
            Cursor::Large(range) => {
                let element = Datum::integer(&range.0);
                range.0 += Int::ONE;
                Some(element)
            }
            Cursor::Zip(both) => match both.0.next(machine)? {
                Some(first) => both.1.next(machine)?.map(|second| Datum::pair(first, second)),
                None => None,
            },
            Cursor::Small(..) | Cursor::List(_) => return self.next(machine),
        })
    }

    /// The elements still to come, as a lazy list.
    pub fn into_list(mut self: Box<Cursor>, machine: &mut Machine) -> Step<Datum> {
        machine.tick()?;
        Ok(match self.next(machine)? {
            Some(head) => Datum::cons(head, Datum::suspended(Pending::Elements(self))),
            None => Datum::Nil,
        })
    }

    pub fn lists_mut(&mut self) -> Vec<&mut Datum> {
        match self {
            Cursor::List(rest) => vec![rest],
            Cursor::Zip(both) => both.0.lists_mut().into_iter().chain(both.1.lists_mut()).collect(),
            _ => Vec::new(),
        }
    }
}

/// The code that makes a cursor.
pub(super) enum Source {
    Range(Operand, Option<Operand>),
    Zip(Box<(Source, Source)>),
    Collection(Operand),
    /// The second list of a zip, which is not looked at if the first is empty.
    Delayed(super::delay::Delayed),
}

impl Source {
    #[inline]
    pub fn open(&self, machine: &mut Machine) -> Step<Cursor> {
        Ok(match self {
            Source::Collection(collection) => Cursor::over(collection.value(machine)?),
            Source::Delayed(list) => Cursor::List(list.make(machine)),
            Source::Zip(both) => Cursor::Zip(Box::new((both.0.open(machine)?, both.1.open(machine)?))),
            Source::Range(low, high) => {
                match (low.value(machine)?, high.as_ref().map(|h| h.value(machine)).transpose()?) {
                    (Datum::Int(low), Some(Datum::Int(high))) if high < FAR => Cursor::Small(low, high + 1),
                    (Datum::Int(low), None) if low < FAR => Cursor::Small(low, i64::MAX),
                    (low, high) => match (low.to_number(), high.map(|high| high.to_number())) {
                        (Value::Int(low), Some(Value::Int(high))) => {
                            Cursor::Large(Box::new((low, Some(high))))
                        }
                        (Value::Int(low), None | Some(Value::Infinity)) => {
                            Cursor::Large(Box::new((low, None)))
                        }
                        (Value::Infinity, _) | (_, Some(Value::NegativeInfinity)) => Cursor::Small(0, 0),
                        _ => return machine.fault("a range starts at -∞"),
                    },
                }
            }
        })
    }
}

impl Compiler<'_> {
    pub fn source(&mut self, term: &Term, scope: &Scope) -> Source {
        match term.op() {
            Op::Primitive(Primitive::Range | Primitive::From) => {
                let high = term.args().get(1).map(|high| self.operand(high, scope));
                Source::Range(self.operand(term.arg(0), scope), high)
            }
            Op::Primitive(Primitive::Zip) => Source::Zip(Box::new(self.zipped(term, scope))),
            _ => Source::Collection(self.operand(term, scope)),
        }
    }

    pub fn zipped(&mut self, zip: &Term, scope: &Scope) -> (Source, Source) {
        let is_literal_range = matches!(zip.arg(1).op(), Op::Primitive(Primitive::Range | Primitive::From))
            && zip.arg(1).args().iter().all(|end| end.as_int().is_some());
        let second = if is_literal_range {
            self.source(zip.arg(1), scope)
        } else {
            Source::Delayed(self.delayed(zip.arg(1), scope))
        };
        (self.source(zip.arg(0), scope), second)
    }
}
