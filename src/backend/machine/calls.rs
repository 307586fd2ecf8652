//! Calls and local names.

use super::compile::{Compiler, Operand, Position, Scope, code};
use super::datum::{Datum, Fields, Function};
use super::delay::Delayed;
use super::strictness::{Demand, has, uncurried};
use super::{Code, Machine, Step};
use crate::trusted::eval::primitives::OUT_OF_BOUNDS;
use crate::trusted::term::{Op, Term};
use std::rc::Rc;

pub(super) enum Argument {
    Now(Operand),
    Later(Delayed),
}

impl Argument {
    #[inline(always)]
    pub fn push(&self, machine: &mut Machine) -> Step<()> {
        let value = match self {
            Argument::Now(operand) => operand.value(machine)?,
            Argument::Later(delayed) => delayed.make(machine),
        };
        machine.stack.push(value);
        Ok(())
    }
}

/// Pushes the arguments and tells where they start.
#[inline(always)]
fn push_all(arguments: &[Argument], machine: &mut Machine) -> Step<usize> {
    let start = machine.stack.len();
    for argument in arguments {
        argument.push(machine)?;
    }
    Ok(start)
}

impl Compiler<'_> {
    pub fn arguments(&mut self, terms: &[Term], demand: Demand, scope: &Scope) -> Vec<Argument> {
        let argument = |(place, term)| {
            if has(demand, terms.len() - 1 - place) {
                Argument::Now(self.operand(term, &scope.raised(place)))
            } else {
                Argument::Later(self.delayed(term, scope))
            }
        };
        terms.iter().enumerate().map(argument).collect()
    }

    pub fn application(&mut self, term: &Term, scope: &Scope, position: Position) -> Code {
        let (head, given) = term.spine();
        let known = match head.op() {
            Op::Defined(name) => {
                match self.globals.get_index_of(name).zip(self.strictness.parameters(name)) {
                    None => {
                        let message = format!("{name} has no definition");
                        return code(move |m| m.fault(&message));
                    }
                    known => known,
                }
            }
            _ => None,
        };
        match (known, uncurried(head)) {
            _ if given.is_empty() => {
                let value = self.delayed(head, scope);
                code(move |m| m.force(value.make(m)))
            }
            (Some((body, (count, demand))), _) if count == given.len() => {
                let arguments = self.arguments(&given, demand, scope);
                match position {
                    Position::Tail => {
                        code(move |m| push_all(&arguments, m).and_then(|start| m.tail_call(body, start)))
                    }
                    Position::Inner => {
                        code(move |m| push_all(&arguments, m).and_then(|start| m.enter(body, start)))
                    }
                }
            }
            (_, (count, body)) if count == given.len() => {
                let values = self.arguments(&given, self.strictness.demand(body), scope);
                let body = self.code(body, &scope.with_slots(count), position);
                code(move |m| {
                    let start = push_all(&values, m)?;
                    let result = body(m)?;
                    if position == Position::Inner {
                        m.pop_to(start);
                    }
                    Ok(result)
                })
            }
            _ => {
                let function = self.operand(head, scope);
                let arguments: Vec<Delayed> =
                    given.iter().map(|argument| self.delayed(argument, scope)).collect();
                code(move |m| {
                    let function = function.value(m)?;
                    m.call(function, &arguments, position)
                })
            }
        }
    }
}

impl Machine<'_> {
    fn call(&mut self, mut function: Datum, mut arguments: &[Delayed], position: Position) -> Step<Datum> {
        while let [first, rest @ ..] = arguments {
            if let Datum::Function(callee) = &function
                && let &Function::Closure { body, missing, ref held } = &**callee
                && let Some((now, later)) = arguments.split_at_checked(missing)
            {
                let start = self.stack.len();
                self.stack.extend(held.iter().cloned());
                for argument in now {
                    self.stack.push(argument.make(self));
                }
                if later.is_empty() && position == Position::Tail {
                    return self.tail_call(body, start);
                }
                (function, arguments) = (self.enter(body, start)?, later);
            } else {
                (function, arguments) = (self.apply(&function, first.make(self))?, rest);
            }
        }
        Ok(function)
    }

    /// Applies an evaluated function to one argument.
    pub(super) fn apply(&mut self, function: &Datum, argument: Datum) -> Step<Datum> {
        let Datum::Function(function) = function else {
            return self.fault("a value that is no function is applied");
        };
        match &**function {
            Function::Closure { body, missing: 1, held } => {
                let start = self.stack.len();
                self.stack.extend(held.iter().cloned().chain([argument]));
                self.enter(*body, start)
            }
            Function::Closure { body, missing, held } => {
                let held: Fields = held.iter().cloned().chain([argument]).collect();
                Ok(Datum::Function(Rc::new(Function::Closure { body: *body, missing: missing - 1, held })))
            }
            Function::Table(table, sort) => {
                let Some((from, to)) = sort.signature() else { return self.fault(OUT_OF_BOUNDS) };
                match table.get(&self.export(argument, &from)?) {
                    Some(value) => Ok(Datum::import(value, &to)),
                    None => self.fault(OUT_OF_BOUNDS),
                }
            }
            Function::Index(index) => index.look_up(argument, self),
            Function::Memo(memo) => memo.look_up(argument, self),
        }
    }
}
