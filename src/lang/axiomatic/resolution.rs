//! Depth-first resolution: applying rules to a goal, and coming back for the other rules.

use super::code::{Code, Condition};
use super::heap::{Heap, Mark};
use super::procedure::{Procedure, Procedures, Rule};
use super::select::Goal;
use super::shapes::Shapes;
use super::store::Cell;
use std::rc::Rc;

/// Ends a list of goals.
pub(super) const NO_GOAL: u32 = u32::MAX;

/// Where a branch stands: its list of goals, and the axiom instances that it has used.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub goals: u32,
    pub steps: Cell,
}

/// The rules of a selection that are still to be tried on a goal.
struct Untried {
    procedure: Rc<Procedure>,
    selection: usize,
    next: usize,
    rest: State,
}

struct Choice {
    untried: Untried,
    mark: Mark,
    links: usize,
    /// Where the arguments of its goal start among those saved.
    arguments: usize,
}

#[derive(Default)]
pub(super) struct Resolver {
    /// Lists of goals, which share their ends: each goal with the place of the next.
    pub links: Vec<(Goal, u32)>,
    /// The work at which the search must have control back.
    pub turn_end: u64,
    choices: Vec<Choice>,
    saved_arguments: Vec<Cell>,
    /// The first of these are the resolved arguments of the goal at hand.
    registers: Vec<Cell>,
    /// Takes the arguments of the next goal, and then changes places with `registers`.
    spare: Vec<Cell>,
}

impl Resolver {
    #[inline]
    pub fn link(&mut self, goal: Goal, rest: u32) -> u32 {
        self.links.push((goal, rest));
        self.links.len() as u32 - 1
    }

    pub fn forget_choices(&mut self) {
        self.choices.clear();
        self.saved_arguments.clear();
    }

    /// Adds the conditions of a stored branch, whose slots the heap holds.
    pub fn push_conditions(&mut self, heap: &mut Heap, rule: &Rule, mut state: State) -> State {
        for call in rule.calls.iter().rev() {
            let goal = Goal::new(heap, call.procedure, &call.arguments);
            for (at, &argument) in call.arguments.iter().enumerate() {
                heap.cells[goal.arguments as usize + at] = heap.build(argument);
            }
            heap.work += 1;
            state.goals = self.link(goal, state.goals);
        }
        if rule.steps != Cell::NIL {
            let steps = heap.build(rule.steps);
            state.steps = heap.pair(steps, state.steps);
        }
        state
    }

    /// The branch that the first fitting rule leads to. `None` sends the caller to [`Resolver::backtrack`].
    pub fn resolve(
        &mut self,
        heap: &mut Heap,
        procedures: &Procedures,
        goal: Goal,
        procedure: Rc<Procedure>,
        rest: State,
    ) -> Option<State> {
        self.reserve(procedure.arity);
        for (at, register) in self.registers[..procedure.arity].iter_mut().enumerate() {
            *register = goal.argument(heap, at);
        }
        let selection = procedure.selection(&self.registers);
        self.descend(heap, procedures, Untried { procedure, selection, next: 0, rest })
    }

    pub fn backtrack(&mut self, heap: &mut Heap, procedures: &Procedures) -> Option<State> {
        loop {
            let Choice { untried, mark, links, arguments } = self.choices.pop()?;
            heap.undo(mark);
            self.links.truncate(links);
            self.registers[..untried.procedure.arity].copy_from_slice(&self.saved_arguments[arguments..]);
            self.saved_arguments.truncate(arguments);
            if let Some(state) = self.descend(heap, procedures, untried) {
                return Some(state);
            }
        }
    }

    #[inline]
    fn reserve(&mut self, registers: usize) {
        if self.registers.len() < registers {
            self.registers.resize(registers, Cell::NIL);
            self.spare.resize(registers, Cell::NIL);
        }
    }

    /// Applies a rule, and goes on with its first condition for as long as that is plainly ready.
    fn descend(&mut self, heap: &mut Heap, procedures: &Procedures, untried: Untried) -> Option<State> {
        let Untried { ref procedure, mut selection, mut next, mut rest } = untried;
        let mut procedure = procedure;
        let mut shapes = Shapes::of(&self.registers[..procedure.arity]);
        loop {
            self.reserve(procedure.registers);
            let (mark, numbers) = (heap.mark(), &procedure.selections[selection]);
            let candidate = |registers: &[Cell], start: usize| {
                let fits =
                    |&at: &usize| procedure.rules[numbers[at] as usize].0.may_be_met(registers, shapes);
                (start..numbers.len()).find(fits)
            };
            let code = loop {
                next = candidate(&self.registers, next)? + 1;
                let code = &procedure.rules[numbers[next - 1] as usize].1;
                if code.match_head(heap, &mut self.registers) {
                    break code;
                }
                heap.undo(mark);
            };
            if let Some(next) = candidate(&self.registers, next) {
                let untried = Untried { procedure: Rc::clone(procedure), selection, next, rest };
                let (links, arguments) = (self.links.len(), self.saved_arguments.len());
                self.choices.push(Choice { untried, mark, links, arguments });
                self.saved_arguments.extend_from_slice(&self.registers[..procedure.arity]);
            }
            let Some(first) = self.enter_body(heap, code, &mut rest) else { return Some(rest) };
            let arguments = &self.registers[..first.arguments.len()];
            shapes = Shapes::of(arguments);
            match procedures.compiled(first.procedure) {
                Some(callee) if callee.is_ready_for(shapes) && heap.work <= self.turn_end => {
                    (procedure, selection, next) = (callee, callee.selection(arguments), 0);
                    heap.work += 1;
                }
                _ => {
                    let goal = Goal::new(heap, first.procedure, arguments);
                    return Some(State { goals: self.link(goal, rest.goals), ..rest });
                }
            }
        }
    }

    /// Adds all conditions but the first to the branch, and leaves the arguments of that one in the registers.
    #[inline(always)]
    fn enter_body<'a>(
        &mut self,
        heap: &mut Heap,
        code: &'a Code,
        state: &mut State,
    ) -> Option<&'a Condition> {
        code.build_pairs(heap, &mut self.registers);
        if let Some(steps) = code.steps {
            let steps = steps.value(heap, &mut self.registers);
            state.steps = heap.pair(steps, state.steps);
        }
        let (first, later) = code.conditions.split_last()?;
        for condition in later {
            self.read_arguments(heap, condition);
            let goal = Goal::new(heap, condition.procedure, &self.spare[..condition.arguments.len()]);
            state.goals = self.link(goal, state.goals);
        }
        self.read_arguments(heap, first);
        std::mem::swap(&mut self.registers, &mut self.spare);
        Some(first)
    }

    #[inline(always)]
    fn read_arguments(&mut self, heap: &mut Heap, condition: &Condition) {
        let registers = self.registers.as_mut_slice();
        for (argument, operand) in self.spare.iter_mut().zip(&condition.arguments) {
            let value = operand.value(heap, registers);
            *argument = heap.resolve(value);
        }
    }
}
