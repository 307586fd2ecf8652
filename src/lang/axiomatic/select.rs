//! Choosing the condition to work on. Any choice finds every answer; a good one also ends.

use super::arithmetic::Outcome;
use super::heap::Heap;
use super::procedure::{ANY_GOAL, JOIN, Procedure, Procedures, SPLIT, Strategy};
use super::store::{Cell, kind};
use std::rc::Rc;

/// A condition on the heap: a procedure, and where its arguments start among the cells.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub procedure: u32,
    pub arguments: u32,
}

pub(super) enum Plan {
    Decided(Outcome),
    /// An `APPEND` whose front has a known length.
    Join,
    InPlace(Rc<Procedure>),
    Table,
    /// Match the arguments, as a sequence, with the answers to `(name $)`.
    General {
        name: Cell,
        arguments: Cell,
    },
}

/// The most promising first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    Ready,
    /// A tabled recursion on an argument with no variable in it.
    BoundedTable,
    /// Arithmetic that lacks an operand, and so would go through its numerals one successor at a time.
    Counting,
    TabledWithInput,
    FiniteGenerator,
    GeneratorWithInput,
    Generator,
    UnknownRelation,
    EndlessSplit,
}

impl Goal {
    pub fn new(heap: &mut Heap, procedure: usize, arguments: &[Cell]) -> Goal {
        let goal = Goal { procedure: procedure as u32, arguments: heap.cells.len() as u32 };
        heap.cells.extend_from_slice(arguments);
        goal
    }

    #[inline]
    pub fn argument(self, heap: &Heap, position: usize) -> Cell {
        heap.resolve(heap.cells[self.arguments as usize + position])
    }

    pub fn arguments(self, heap: &Heap, procedures: &Procedures) -> Vec<Cell> {
        (0..procedures.arity(self.procedure as usize)).map(|at| self.argument(heap, at)).collect()
    }

    /// How to solve this goal now. It may be restated on the way.
    #[inline]
    pub fn plan(&mut self, heap: &mut Heap, procedures: &mut Procedures) -> (Urgency, Plan) {
        heap.work += 1;
        match self.procedure as usize {
            ANY_GOAL => self.plan_any(heap, procedures),
            JOIN => self.plan_append(heap, procedures),
            _ => self.plan_named(heap, procedures),
        }
    }

    #[inline]
    fn plan_named(self, heap: &mut Heap, procedures: &mut Procedures) -> (Urgency, Plan) {
        let procedure = procedures.get(heap, self.procedure as usize);
        if let Some(operation) = procedure.operation
            && let Some(outcome) = operation.apply(heap, &self.arguments(heap, procedures))
        {
            return (Urgency::Ready, Plan::Decided(outcome));
        }
        let is_known = |position: usize| !self.argument(heap, position).is_variable();
        let has_input = || (0..procedures.arity(self.procedure as usize)).any(is_known);
        let urgency = match &procedure.strategy {
            Strategy::Descending(positions) if positions.iter().any(|&at| is_known(at)) => {
                let urgency = if procedure.operation.is_some() { Urgency::Counting } else { Urgency::Ready };
                return (urgency, Plan::InPlace(procedure));
            }
            Strategy::Direct if procedure.rules.len() <= 1 || has_input() => {
                return (Urgency::Ready, Plan::InPlace(procedure));
            }
            Strategy::Direct => return (Urgency::FiniteGenerator, Plan::InPlace(procedure)),
            Strategy::Descending(_) if has_input() => Urgency::GeneratorWithInput,
            Strategy::Tabled(positions) if has_input() => {
                let is_bounded =
                    positions.iter().any(|&at| !heap.any_variable(self.argument(heap, at), |_| true));
                if is_bounded { Urgency::BoundedTable } else { Urgency::TabledWithInput }
            }
            _ if procedure.is_flat => Urgency::FiniteGenerator,
            _ => Urgency::Generator,
        };
        let Some(name) = procedure.solved_in_general else { return (urgency, Plan::Table) };
        let arguments = heap.chain(&self.arguments(heap, procedures), Cell::NIL);
        (Urgency::TabledWithInput, Plan::General { name, arguments })
    }

    fn plan_append(&mut self, heap: &mut Heap, procedures: &mut Procedures) -> (Urgency, Plan) {
        if heap.has_known_length(self.argument(heap, 0)) {
            (Urgency::Ready, Plan::Join)
        } else if heap.has_known_length(self.argument(heap, 2)) {
            self.procedure = SPLIT as u32;
            (Urgency::Ready, Plan::InPlace(procedures.get(heap, SPLIT)))
        } else {
            (Urgency::EndlessSplit, Plan::Table)
        }
    }

    fn plan_any(&mut self, heap: &mut Heap, procedures: &mut Procedures) -> (Urgency, Plan) {
        let whole = self.argument(heap, 0);
        let Some((name, arguments)) = heap.open(whole) else {
            let urgency = if whole.is_ground() { Urgency::TabledWithInput } else { Urgency::UnknownRelation };
            return (urgency, Plan::Table);
        };
        let name = heap.freeze(name).cell;
        if procedures.solved_in_general.contains(&name) {
            return (Urgency::TabledWithInput, Plan::General { name, arguments });
        }
        match heap.elements(arguments) {
            Some(items) if name.is_ground() => {
                *self = Goal::new(heap, procedures.number(name, items.len()), &items);
                self.plan_named(heap, procedures)
            }
            Some(_) if name.kind() == kind::OPEN_PAIR => (Urgency::GeneratorWithInput, Plan::Table),
            _ => (Urgency::UnknownRelation, Plan::Table),
        }
    }
}
