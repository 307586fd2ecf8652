//! From terms to closures. A variable becomes a slot of the current frame, fixed here.

use super::datum::Datum;
use super::delay::Access;
use super::strictness::{Strictness, uncurried};
use super::structures::{is_endless, never_ending};
use super::{Code, Host, Machine, Program, Step, Test};
use crate::trusted::eval::Failure;
use crate::trusted::term::{Map, Name, Op, Primitive, Set, Term};

pub(super) fn program(term: &Term, host: &Host) -> Program {
    let mut names = host.definitions.reachable(term);
    names.retain(|name| host.definitions.functions.contains_key(name));
    let mut compiler = Compiler {
        host,
        bodies: names.iter().map(|_| code(|_| Ok(Datum::Nil))).collect(),
        strictness: Strictness::of(&names, host.definitions),
        globals: names.iter().cloned().collect(),
        inputs: Map::default(),
    };
    for (place, name) in names.iter().enumerate() {
        let (count, body) = uncurried(&host.definitions.functions[name].value);
        compiler.bodies[place] = if only_calls_itself(name, count, body) {
            code(|machine| machine.stop(Failure::Limit("a recursion that has no end")))
        } else {
            compiler.code(body, &Scope::default().with_slots(count), Position::Tail)
        };
    }
    compiler.bodies.push(never_ending());
    let main =
        if is_endless(term) { compiler.bodies.len() - 1 } else { compiler.body(term, &Scope::default()) };
    Program { bodies: compiler.bodies, globals: names.len(), main }
}

/// Such a function takes no stack, so nothing else would stop it before the time limit.
fn only_calls_itself(name: &Name, parameters: usize, body: &Term) -> bool {
    let (head, arguments) = body.spine();
    matches!(head.op(), Op::Defined(called) if called == name)
        && parameters > 0
        && arguments.len() == parameters
}

pub(super) struct Compiler<'a> {
    pub host: &'a Host<'a>,
    bodies: Vec<Code>,
    pub strictness: Strictness,
    pub globals: Set<Name>,
    /// The values of free variables, each converted once.
    inputs: Map<Name, Datum>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// The result of a body: a call here may take over the frame.
    Tail,
    Inner,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Slot(usize),
    /// A pair that is never built unless it must be: its halves are in this slot and the next.
    Pair(usize),
    Unused,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Where each dummy is, innermost last.
    pub places: Vec<Place>,
    /// How many slots the frame has at this point.
    pub height: usize,
}

impl Scope {
    pub fn place(&self, index: u32) -> Place {
        self.places[self.places.len() - 1 - index as usize]
    }

    /// The slot that holds this very term, if one does.
    pub fn slot(&self, term: &Term) -> Option<usize> {
        match term.op() {
            Op::Bound(index) if let Place::Slot(slot) = self.place(*index) => Some(slot),
            Op::Project(half)
                if let Op::Bound(index) = term.arg(0).op()
                    && let Place::Pair(slot) = self.place(*index) =>
            {
                Some(slot + *half as usize)
            }
            _ => None,
        }
    }

    pub fn with_slots(&self, count: usize) -> Scope {
        let mut scope = self.raised(count);
        scope.places.extend((self.height..scope.height).map(Place::Slot));
        scope
    }

    /// The same names, with more slots in use.
    pub fn raised(&self, by: usize) -> Scope {
        Scope { places: self.places.clone(), height: self.height + by }
    }

    /// The slots that a term uses, and its scope in a frame that starts with copies of them.
    pub fn captured(&self, term: &Term) -> (Vec<usize>, Scope) {
        let mut slots = Vec::new();
        let indexed = self.places.iter().zip((0..self.places.len() as u32).rev());
        let places = indexed.map(|(place, index)| match *place {
            Place::Slot(slot) if term.mentions_index(index) => {
                slots.push(slot);
                Place::Slot(slots.len() - 1)
            }
            Place::Pair(slot) if term.mentions_index(index) => {
                slots.extend([slot, slot + 1]);
                Place::Pair(slots.len() - 2)
            }
            _ => Place::Unused,
        });
        let places = places.collect();
        let height = slots.len();
        (slots, Scope { places, height })
    }
}

/// Code whose commonest forms run with no call.
pub(super) enum Operand {
    Slot(usize),
    Int(i64),
    /// A part of what a slot holds, with the code for when either is not yet evaluated.
    Part(usize, Access, Code),
    Code(Code),
}

impl Operand {
    #[inline(always)]
    pub fn value(&self, machine: &mut Machine) -> Step<Datum> {
        match self {
            Operand::Int(n) => Ok(Datum::Int(*n)),
            Operand::Slot(slot) => match machine.slot(*slot) {
                Datum::Int(n) => Ok(Datum::Int(*n)),
                _ => machine.forced_slot(*slot).cloned(),
            },
            Operand::Part(slot, access, code) => match access.of(machine.slot(*slot)) {
                Some(Datum::Int(n)) => Ok(Datum::Int(*n)),
                _ => code(machine),
            },
            Operand::Code(code) => code(machine),
        }
    }
}

pub(super) fn code(run: impl Fn(&mut Machine) -> Step<Datum> + 'static) -> Code {
    Box::new(run)
}

pub(super) fn test(run: impl Fn(&mut Machine) -> Step<bool> + 'static) -> Test {
    Box::new(run)
}

impl Compiler<'_> {
    pub fn body(&mut self, term: &Term, scope: &Scope) -> usize {
        let code = self.code(term, scope, Position::Tail);
        self.bodies.push(code);
        self.bodies.len() - 1
    }

    /// The value of a term that is data through and through.
    pub fn constant(&mut self, term: &Term) -> Option<Datum> {
        match term.op() {
            Op::Var(name) => {
                let value = self.host.assignment.get(name)?;
                Some(
                    self.inputs
                        .entry(name.clone())
                        .or_insert_with(|| Datum::import(value, term.sort()))
                        .clone(),
                )
            }
            _ => Datum::of_literal(term),
        }
    }

    pub fn operand(&mut self, term: &Term, scope: &Scope) -> Operand {
        if let Some(slot) = scope.slot(term) {
            return Operand::Slot(slot);
        }
        if term.args().is_empty()
            && let Some(Datum::Int(n)) = self.constant(term)
        {
            return Operand::Int(n);
        }
        let code = self.code(term, scope, Position::Inner);
        match Access::made_by(term).and_then(|access| Some((scope.slot(term.arg(0))?, access))) {
            Some((slot, access)) => Operand::Part(slot, access, code),
            None => Operand::Code(code),
        }
    }

    /// Code that evaluates the term as far as its outermost constructor.
    pub fn code(&mut self, term: &Term, scope: &Scope, position: Position) -> Code {
        if let Some(slot) = scope.slot(term) {
            return code(move |m| m.forced_slot(slot).cloned());
        }
        if let Some(constant) = self.constant(term) {
            return code(move |_| Ok(constant.clone()));
        }
        match term.op() {
            Op::Ite => {
                let condition = self.test(term.arg(0), scope);
                let (yes, no) =
                    (self.code(term.arg(1), scope, position), self.code(term.arg(2), scope, position));
                code(move |m| if condition(m)? { yes(m) } else { no(m) })
            }
            Op::And | Op::Or | Op::Implies if position == Position::Tail => {
                let (last, earlier) = term.args().split_last().expect("a connective has operands");
                let is_disjunction = *term.op() == Op::Or;
                let earlier =
                    if is_disjunction { Term::or(earlier.to_vec()) } else { Term::and(earlier.to_vec()) };
                let (earlier, last) = (self.test(&earlier, scope), self.code(last, scope, position));
                let settled = *term.op() != Op::And;
                code(move |m| if earlier(m)? == is_disjunction { Ok(Datum::bool(settled)) } else { last(m) })
            }
            Op::Select | Op::Defined(_) => self.application(term, scope, position),
            Op::Over(monoid) => self.over(monoid, term, scope),
            Op::Fold(..) => self.by_definition(term, scope),
            Op::Primitive(Primitive::Seq) => {
                let (first, second) =
                    (self.operand(term.arg(0), scope), self.code(term.arg(1), scope, position));
                code(move |m| {
                    first.value(m)?.discard();
                    second(m)
                })
            }
            Op::Primitive(Primitive::Attempt) => {
                let (first, second) =
                    (self.operand(term.arg(0), scope), self.code(term.arg(1), scope, position));
                code(move |m| m.attempt(|m| first.value(m)).map_or_else(|| second(m), Ok))
            }
            // An infinite value runs wherever an integer does. An operator that cannot take it faults itself.
            Op::Indicator | Op::Finite => self.code(term.arg(0), scope, position),
            _ if let Some(condition) = self.relation(term, scope) => {
                code(move |m| condition(m).map(Datum::bool))
            }
            _ if let Some(code) = self.arithmetic(term, scope) => code,
            _ if let Some(code) = self.structure(term, scope) => code,
            _ => self.by_operands(term, scope),
        }
    }

    pub fn test(&mut self, term: &Term, scope: &Scope) -> Test {
        self.relation(term, scope).unwrap_or_else(|| {
            let operand = self.operand(term, scope);
            test(move |m| operand.value(m).map(Datum::into_truth))
        })
    }

    fn relation(&mut self, term: &Term, scope: &Scope) -> Option<Test> {
        Some(match term.op() {
            Op::Not => {
                let inner = self.test(term.arg(0), scope);
                test(move |m| Ok(!inner(m)?))
            }
            Op::Implies => {
                let (antecedent, consequent) = (self.test(term.arg(0), scope), self.test(term.arg(1), scope));
                test(move |m| Ok(!antecedent(m)? || consequent(m)?))
            }
            Op::And | Op::Or => {
                let parts: Vec<Test> = term.args().iter().map(|part| self.test(part, scope)).collect();
                parts.into_iter().rev().reduce(|rest, first| match term.op() {
                    Op::And => test(move |m| Ok(first(m)? && rest(m)?)),
                    _ => test(move |m| Ok(first(m)? || rest(m)?)),
                })?
            }
            _ => return self.inspection(term, scope).or_else(|| self.comparison(term, scope)),
        })
    }
}
