//! Running terms as programs: compiled to closures, lazy, and left to right.
//!
//! [`super::evaluate`] states the meaning of the IR. This machine has fast paths for the common cases and
//! hands it the rest, so where both give a value it is the same value.

mod arithmetic;
mod calls;
mod compile;
mod convert;
mod cursor;
mod datum;
mod delay;
mod lookup;
mod loops;
mod memory;
mod sets;
mod strictness;
mod structures;

use crate::trusted::eval::{Assignment, Failure, Outcome, Value};
use crate::trusted::term::{Definitions, Sort, Term};
use datum::{Datum, Pending, Thunk};
use std::cmp::Ordering;
use std::rc::Rc;
use std::time::Instant;

/// What a run needs from the language and the command that start it.
pub(crate) struct Host<'a> {
    pub definitions: &'a Definitions,
    pub assignment: &'a Assignment,
    pub deadline: Option<Instant>,
    /// Whether the process ends after this run. Then one that meets a limit takes no time to free its memory.
    pub is_last: bool,
    /// The text of a value in the language that is running.
    pub show: &'a dyn Fn(&Value, &Sort) -> String,
    pub write: &'a dyn Fn(&str),
    /// Told the number of steps so far, every so often.
    pub progress: &'a dyn Fn(u64),
}

/// The value of `term`, evaluating only what it needs.
pub(crate) fn run(term: &Term, host: &Host) -> Outcome {
    let program = compile::program(term, host);
    let mut machine = Machine {
        program: &program,
        host,
        stack: Vec::new(),
        base: 0,
        constants: (0..program.globals)
            .map(|body| Datum::suspended(Pending::Body(body, Default::default())))
            .collect(),
        next_body: 0,
        countdown: CHECK_INTERVAL,
        steps_at_check: CHECK_INTERVAL,
        attempt_ends: None,
        wasted: 0,
        stack_floor: 0,
        segments: 0,
        gauge: memory::Gauge::new(),
        failure: None,
    };
    // If the size of the thread's stack is unknown, the first call moves to a segment.
    machine.stack_floor =
        stacker::remaining_stack().map_or(usize::MAX, |left| stack_address() - left + RED_ZONE_BYTES);
    let outcome = machine.enter(program.main, 0).and_then(|result| machine.export(result, term.sort()));
    outcome.map_err(|Stop| machine.failure.take().unwrap_or(Failure::Limit("a limit")))
}

/// The run has failed, and [`Machine::failure`] says why. Being empty keeps results in registers.
struct Stop;

type Step<T> = Result<T, Stop>;
type Code = Box<dyn Fn(&mut Machine) -> Step<Datum>>;
type Test = Box<dyn Fn(&mut Machine) -> Step<bool>>;

struct Program {
    /// The code of each definition, then of the lambdas and suspensions in them.
    bodies: Vec<Code>,
    globals: usize,
    main: usize,
}

const CHECK_INTERVAL: u64 = 1 << 14;
const SEGMENT_BYTES: usize = 64 << 20;
/// Room for the deepest expression between two checks of the stack.
const RED_ZONE_BYTES: usize = 4 << 20;
const MAX_SEGMENTS: usize = 24;
const OUT_OF_MEMORY: &str = "the memory limit";
const OUT_OF_TIME: &str = "the time limit";
const LEAST_ATTEMPT_STEPS: u64 = 2_000;

struct Machine<'a> {
    program: &'a Program,
    host: &'a Host<'a>,
    /// The frames of the calls under way: what each captured, its arguments, then its local names.
    stack: Vec<Datum>,
    base: usize,
    /// The values of the definitions that take no argument.
    constants: Vec<Datum>,
    /// Where a [`Datum::TailCall`] goes on.
    next_body: usize,
    countdown: u64,
    steps_at_check: u64,
    attempt_ends: Option<u64>,
    /// The steps of attempts that came to nothing.
    wasted: u64,
    stack_floor: usize,
    segments: usize,
    gauge: memory::Gauge,
    failure: Option<Failure>,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Machine<'_> {
    #[cold]
    fn stop<T>(&mut self, failure: Failure) -> Step<T> {
        self.failure = Some(failure);
        Err(Stop)
    }

    #[cold]
    fn fault<T>(&mut self, reason: &str) -> Step<T> {
        self.stop(Failure::Undefined(reason.into()))
    }

    #[inline(always)]
    fn tick(&mut self) -> Step<()> {
        self.countdown -= 1;
        if self.countdown == 0 { self.check_limits() } else { Ok(()) }
    }

    /// Counts work that is done in one go as so many steps.
    #[inline]
    fn charge(&mut self, steps: usize) -> Step<()> {
        if let Some(left @ 1..) = self.countdown.checked_sub(steps as u64) {
            self.countdown = left;
            return Ok(());
        }
        self.steps_at_check += steps as u64 - std::mem::take(&mut self.countdown);
        self.check_limits()
    }

    #[cold]
    fn give_up<T>(&mut self, limit: &'static str) -> Step<T> {
        if self.host.is_last && (self.attempt_ends.is_none() || limit == OUT_OF_TIME) {
            datum::stop_freeing();
        }
        self.stop(Failure::Limit(limit))
    }

    fn steps(&self) -> u64 {
        self.steps_at_check - self.countdown
    }

    fn schedule_check(&mut self) {
        let steps = self.steps();
        self.countdown = self
            .attempt_ends
            .map_or(CHECK_INTERVAL, |end| end.saturating_sub(steps))
            .clamp(1, CHECK_INTERVAL);
        self.steps_at_check = steps + self.countdown;
    }

    #[cold]
    fn check_limits(&mut self) -> Step<()> {
        self.schedule_check();
        (self.host.progress)(self.steps());
        crate::trusted::term::limits::stop_if_interrupted();
        let now = Instant::now();
        if self.host.deadline.is_some_and(|end| now > end) {
            return self.give_up(OUT_OF_TIME);
        }
        if self.gauge.is_over_budget(now) {
            return self.give_up(OUT_OF_MEMORY);
        }
        // Growing the frames here spares each call the test of whether there is memory for it.
        if self.stack.len() > CHECK_INTERVAL as usize && self.stack.try_reserve(self.stack.len() / 8).is_err()
        {
            return self.give_up(OUT_OF_MEMORY);
        }
        if self.attempt_ends.is_some_and(|end| self.steps() >= end) {
            return self.stop(Failure::Limit("the limit on an attempt"));
        }
        Ok(())
    }

    /// Does work that the program as written might not do. A fault, or more steps than the useful work so
    /// far pays for, gives `None` and leaves every suspension as it was.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Option<T> {
        let (start, wasted, height, base) = (self.steps(), self.wasted, self.stack.len(), self.base);
        let end = start + LEAST_ATTEMPT_STEPS + (4 * (start - wasted)).saturating_sub(wasted);
        let outer = self.attempt_ends;
        self.attempt_ends = Some(outer.map_or(end, |outer| outer.min(end)));
        if end < self.steps_at_check {
            self.schedule_check();
        }
        let result = work(self).ok();
        self.attempt_ends = outer;
        if result.is_none() {
            self.stack.truncate(height);
            self.base = base;
            self.wasted = wasted + self.steps() - start;
        }
        result
    }

    #[inline(always)]
    fn is_stack_low(&self) -> bool {
        stack_address() < self.stack_floor
    }

    #[cold]
    #[inline(never)]
    fn on_new_segment<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        let leave = if self.segments < MAX_SEGMENTS { memory::leave_to_map(SEGMENT_BYTES) } else { None };
        if leave.is_none() {
            return self.give_up("the limit on the depth of recursion");
        }
        let floor = self.stack_floor;
        self.segments += 1;
        let result = stacker::grow(SEGMENT_BYTES, || {
            drop(leave);
            self.stack_floor = stack_address().saturating_sub(SEGMENT_BYTES - RED_ZONE_BYTES);
            work(self)
        });
        self.segments -= 1;
        self.stack_floor = floor;
        result
    }

    /// Runs a body on the frame that starts at `base`, and removes the frame.
    fn enter(&mut self, mut body: usize, base: usize) -> Step<Datum> {
        if self.is_stack_low() {
            return self.on_new_segment(|machine| machine.enter(body, base));
        }
        let caller = std::mem::replace(&mut self.base, base);
        let result = loop {
            self.tick()?;
            let result = (self.program.bodies[body])(self)?;
            if !matches!(result, Datum::TailCall) {
                break result;
            }
            std::mem::forget(result);
            body = self.next_body;
        };
        self.pop_to(base);
        self.base = caller;
        Ok(result)
    }

    /// Replaces the current frame by the one that starts at `start`.
    fn tail_call(&mut self, body: usize, start: usize) -> Step<Datum> {
        self.stack.drain(self.base..start);
        self.next_body = body;
        Ok(Datum::TailCall)
    }

    #[inline(always)]
    fn pop_to(&mut self, height: usize) {
        while self.stack.len() > height {
            if let Some(top) = self.stack.pop() {
                top.discard();
            }
        }
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> &Datum {
        &self.stack[self.base + slot]
    }

    /// The value in a slot, which then holds it in place of its suspension.
    #[inline(always)]
    fn forced_slot(&mut self, slot: usize) -> Step<&Datum> {
        if let Datum::Thunk(_) = self.slot(slot) {
            self.stack[self.base + slot] = self.force(self.slot(slot).clone())?;
        }
        Ok(self.slot(slot))
    }

    /// Evaluates as far as the outermost constructor.
    #[inline(always)]
    fn force(&mut self, datum: Datum) -> Step<Datum> {
        match datum {
            Datum::Thunk(thunk) => self.force_thunk(thunk),
            value => Ok(value),
        }
    }

    fn force_thunk(&mut self, thunk: Rc<Thunk>) -> Step<Datum> {
        if let Some(value) = thunk.value.get() {
            return Ok(value.clone());
        }
        let pending = thunk.pending.take();
        let value = if self.attempt_ends.is_some() {
            self.resume_restorably(&thunk, pending)
        } else {
            self.resume(pending)
        }?;
        if Rc::strong_count(&thunk) > 1 {
            thunk.value.get_or_init(|| value.clone());
        }
        Ok(value)
    }

    #[inline(never)]
    fn resume_restorably(&mut self, thunk: &Thunk, pending: Pending) -> Step<Datum> {
        self.resume(pending.clone()).inspect_err(|Stop| thunk.pending.set(pending))
    }

    #[inline(always)]
    fn resume(&mut self, pending: Pending) -> Step<Datum> {
        match pending {
            Pending::Body(body, captured) => {
                let base = self.stack.len();
                self.stack.extend(captured);
                self.enter(body, base)
            }
            other => self.resume_list(other),
        }
    }

    /// Evaluates every part, after which [`Datum::order`] and hashing apply.
    fn force_fully(&mut self, datum: &Datum) -> Step<()> {
        if self.is_stack_low() {
            return self.on_new_segment(|machine| machine.force_fully(datum));
        }
        let mut rest = datum;
        loop {
            match rest {
                Datum::Thunk(thunk) => match thunk.value.get() {
                    Some(value) => rest = value,
                    None => drop(self.force_thunk(thunk.clone())?),
                },
                Datum::Cons(cell) => {
                    self.tick()?;
                    self.force_fully(&cell.head)?;
                    rest = &cell.tail;
                }
                Datum::Node(node) => {
                    self.tick()?;
                    return node.fields.iter().try_for_each(|field| self.force_fully(field));
                }
                Datum::Function(_) => return self.fault("functions are compared"),
                _ => return Ok(()),
            }
        }
    }

    /// Compares, evaluating only up to the first difference.
    fn compare(&mut self, mut left: Datum, mut right: Datum) -> Step<Ordering> {
        if self.is_stack_low() {
            return self.on_new_segment(|machine| machine.compare(left, right));
        }
        loop {
            self.tick()?;
            (left, right) = match (self.force(left)?, self.force(right)?) {
                (Datum::Cons(a), Datum::Cons(b)) => match self.compare(a.head.clone(), b.head.clone())? {
                    Ordering::Equal => (a.tail.clone(), b.tail.clone()),
                    different => return Ok(different),
                },
                (Datum::Node(a), Datum::Node(b)) if a.tag == b.tag => {
                    for (x, y) in a.fields.iter().zip(&b.fields) {
                        match self.compare(x.clone(), y.clone())? {
                            Ordering::Equal => {}
                            different => return Ok(different),
                        }
                    }
                    return Ok(a.fields.len().cmp(&b.fields.len()));
                }
                (Datum::Function(_), _) | (_, Datum::Function(_)) => {
                    return self.fault("functions are compared");
                }
                (a, b) => return Ok(a.order(&b)),
            };
        }
    }
}
