//! Code for a value that may never be needed. It is suspended only if it cannot be had at once.

use super::Machine;
use super::arithmetic::small_operation;
use super::compile::{Compiler, Place, Scope};
use super::datum::{Datum, Fields, Function, Pending};
use super::strictness::uncurried;
use crate::trusted::term::{Collection, Op, Primitive, Sort, Term};
use std::rc::Rc;

/// A step from a structure to one of its parts.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Head,
    Tail,
    Field { tag: u32, index: u32 },
}

impl Access {
    pub fn made_by(term: &Term) -> Option<Access> {
        Some(match term.op() {
            Op::Primitive(Primitive::Head) => Access::Head,
            Op::Primitive(Primitive::Tail) => Access::Tail,
            Op::Project(index) => Access::Field { tag: 0, index: *index },
            Op::Field(constructor, index) => Access::Field { tag: constructor.index, index: *index },
            Op::Get(name) if let Sort::Record(fields) = term.arg(0).sort() => {
                Access::Field { tag: 0, index: fields.iter().position(|(field, _)| field == name)? as u32 }
            }
            _ => return None,
        })
    }

    /// The part, evaluated or not, if the whole is evaluated and has it.
    #[inline(always)]
    pub fn of(self, whole: &Datum) -> Option<&Datum> {
        let part = match (self, whole.peek()) {
            (Access::Head, Datum::Cons(cell)) => &cell.head,
            (Access::Tail, Datum::Cons(cell)) => &cell.tail,
            (Access::Field { tag, index }, Datum::Node(node)) if node.tag == i64::from(tag) => {
                node.fields.get(index as usize)?
            }
            _ => return None,
        };
        Some(part.peek())
    }
}

/// A way to a value that evaluates nothing and cannot fault.
pub(super) enum Shortcut {
    Int(i64),
    Path(usize, Vec<Access>),
    Arithmetic(fn(i64, i64) -> Option<i64>, Box<(Shortcut, Shortcut)>),
}

impl Shortcut {
    fn to(term: &Term, scope: &Scope) -> Option<Shortcut> {
        if let Some(slot) = scope.slot(term) {
            return Some(Shortcut::Path(slot, Vec::new()));
        }
        if let Some(access) = Access::made_by(term) {
            let Shortcut::Path(slot, mut path) = Shortcut::to(term.arg(0), scope)? else { return None };
            path.push(access);
            return Some(Shortcut::Path(slot, path));
        }
        if let Some(n) = term.as_int() {
            return i64::try_from(n).ok().map(Shortcut::Int);
        }
        let operation = small_operation(term.op())?;
        let operands: Option<Vec<_>> = term.args().iter().map(|arg| Shortcut::to(arg, scope)).collect();
        operands?.into_iter().reduce(|left, right| Shortcut::Arithmetic(operation, Box::new((left, right))))
    }

    #[inline(always)]
    fn follow<'m>(slot: usize, path: &[Access], machine: &'m Machine) -> Option<&'m Datum> {
        path.iter().try_fold(machine.slot(slot).peek(), |whole, access| access.of(whole))
    }

    fn integer(&self, machine: &Machine) -> Option<i64> {
        match self {
            Shortcut::Int(n) => Some(*n),
            Shortcut::Path(slot, path) => match Shortcut::follow(*slot, path, machine)? {
                Datum::Int(n) => Some(*n),
                _ => None,
            },
            Shortcut::Arithmetic(operation, both) => {
                operation(both.0.integer(machine)?, both.1.integer(machine)?)
            }
        }
    }

    #[inline(always)]
    fn take(&self, machine: &Machine) -> Option<Datum> {
        match self {
            Shortcut::Path(slot, path) => Shortcut::follow(*slot, path, machine).cloned(),
            _ => self.integer(machine).map(Datum::Int),
        }
    }
}

pub(super) enum Delayed {
    Slot(usize),
    Constant(Datum),
    Global(usize),
    /// The first elements of a list, and the rest of it.
    List(Vec<Delayed>, Box<Delayed>),
    /// The head of a slot's list before its tail: that very list, once it is known not to be empty.
    Rejoined(usize, Box<Delayed>),
    Node(i64, Vec<Delayed>),
    Closure {
        body: usize,
        missing: usize,
        captures: Vec<usize>,
    },
    Suspension {
        body: usize,
        captures: Vec<usize>,
        shortcut: Option<Shortcut>,
    },
}

#[inline(always)]
fn copies(slots: &[usize], machine: &Machine) -> Fields {
    let copy = |slot: usize| machine.slot(slot).peek().clone();
    match *slots {
        [a, b] => Fields::from_buf([copy(a), copy(b)]),
        _ => slots.iter().map(|slot| copy(*slot)).collect(),
    }
}

impl Delayed {
    #[inline(always)]
    pub fn make(&self, machine: &Machine) -> Datum {
        match self {
            Delayed::Slot(slot) => machine.slot(*slot).clone(),
            _ => self.build(machine),
        }
    }

    fn build(&self, machine: &Machine) -> Datum {
        match self {
            Delayed::Slot(slot) => machine.slot(*slot).clone(),
            Delayed::Constant(constant) => constant.clone(),
            Delayed::Global(place) => machine.constants[*place].clone(),
            Delayed::List(first, rest) => {
                first.iter().rfold(rest.make(machine), |tail, head| Datum::cons(head.make(machine), tail))
            }
            Delayed::Rejoined(slot, anew) => match machine.slot(*slot).peek() {
                list @ Datum::Cons(_) => list.clone(),
                _ => anew.make(machine),
            },
            Delayed::Node(tag, fields) => {
                Datum::node(*tag, fields.iter().map(|field| field.make(machine)).collect())
            }
            &Delayed::Closure { body, missing, ref captures } => {
                Datum::Function(Rc::new(Function::Closure { body, missing, held: copies(captures, machine) }))
            }
            Delayed::Suspension { body, captures, shortcut } => {
                let ready = shortcut.as_ref().and_then(|shortcut| shortcut.take(machine));
                ready.unwrap_or_else(|| Datum::suspended(Pending::Body(*body, copies(captures, machine))))
            }
        }
    }
}

impl Compiler<'_> {
    pub fn delayed(&mut self, term: &Term, scope: &Scope) -> Delayed {
        if let Some(slot) = scope.slot(term) {
            return Delayed::Slot(slot);
        }
        if let Some(constant) = self.constant(term) {
            return Delayed::Constant(constant);
        }
        self.construction(term, scope).unwrap_or_else(|| {
            let (captures, inner) = scope.captured(term);
            Delayed::Suspension {
                body: self.body(term, &inner),
                captures,
                shortcut: Shortcut::to(term, scope),
            }
        })
    }

    /// The code of a term that only allocates.
    pub fn construction(&mut self, term: &Term, scope: &Scope) -> Option<Delayed> {
        let mut all = |terms: &[Term]| terms.iter().map(|part| self.delayed(part, scope)).collect();
        Some(match term.op() {
            Op::Bound(index) if let Place::Pair(slot) = scope.place(*index) => {
                Delayed::Node(0, vec![Delayed::Slot(slot), Delayed::Slot(slot + 1)])
            }
            Op::Tuple | Op::Record(_) => Delayed::Node(0, all(term.args())),
            Op::Construct(constructor) => Delayed::Node(constructor.index.into(), all(term.args())),
            Op::Literal(Collection::List) => {
                Delayed::List(all(term.args()), Box::new(Delayed::Constant(Datum::Nil)))
            }
            Op::Concat
                if *term.arg(0).op() == Op::Literal(Collection::List) && !term.arg(0).args().is_empty() =>
            {
                let (first, rest) = (term.arg(0).args(), term.arg(1));
                let anew = Delayed::List(all(first), Box::new(self.delayed(rest, scope)));
                match (first, rest.op()) {
                    ([head], Op::Primitive(Primitive::Tail))
                        if *head.op() == Op::Primitive(Primitive::Head)
                            && head.args() == rest.args()
                            && let Some(slot) = scope.slot(rest.arg(0)) =>
                    {
                        Delayed::Rejoined(slot, Box::new(anew))
                    }
                    _ => anew,
                }
            }
            Op::Lambda(_) => {
                let ((missing, body), (captures, inner)) = (uncurried(term), scope.captured(term));
                Delayed::Closure { body: self.body(body, &inner.with_slots(missing)), missing, captures }
            }
            Op::Defined(name) => {
                match (self.globals.get_index_of(name)?, self.strictness.parameters(name)?) {
                    (body, (0, _)) => Delayed::Global(body),
                    (body, (missing, _)) => Delayed::Constant(Datum::Function(Rc::new(Function::Closure {
                        body,
                        missing,
                        held: Fields::new(),
                    }))),
                }
            }
            _ => return None,
        })
    }
}
