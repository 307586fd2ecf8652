//! Which laws and methods were used, and where the time went.

use crate::trusted::term::{Map, Name};
use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Default)]
pub(crate) enum Phase {
    #[default]
    Rewriting,
    Deciding,
    Extracting,
    Refuting,
    Checking,
}

const PHASES: [&str; 5] = ["rewriting", "deciding", "extracting", "looking for counterexamples", "checking"];

/// How many goals a method was put to, and how many of those it proved.
#[derive(Default)]
pub(crate) struct MethodTally {
    pub tried: usize,
    pub proved: usize,
}

#[derive(Default)]
pub(crate) struct Statistics {
    /// The current phase and when it was entered; `None` unless statistics were asked for.
    clock: Cell<Option<(Phase, Instant)>>,
    times: [Cell<Duration>; PHASES.len()],
    laws: RefCell<Map<Name, usize>>,
    methods: RefCell<Map<&'static str, MethodTally>>,
}

impl Statistics {
    pub fn start(&self) {
        self.clock.set(Some((Phase::default(), Instant::now())));
    }

    fn enter(&self, next: Phase) -> Option<Phase> {
        let (phase, since) = self.clock.get()?;
        let now = Instant::now();
        self.times[phase as usize].update(|time| time + (now - since));
        self.clock.set(Some((next, now)));
        Some(phase)
    }

    pub fn timed<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let outer = self.enter(phase);
        let result = work();
        if let Some(outer) = outer {
            self.enter(outer);
        }
        result
    }

    pub fn count(&self, law: &Name) {
        if self.clock.get().is_some() {
            *self.laws.borrow_mut().entry(law.clone()).or_default() += 1;
        }
    }

    pub fn count_method(&self, name: &'static str, has_proved: bool) {
        if self.clock.get().is_some() {
            let mut methods = self.methods.borrow_mut();
            let tally = methods.entry(name).or_default();
            tally.tried += 1;
            tally.proved += usize::from(has_proved);
        }
    }

    /// In the order in which they first ended.
    pub fn methods(&self) -> Map<&'static str, MethodTally> {
        self.methods.take()
    }

    /// The phases that took any time.
    pub fn times(&self) -> Vec<(&'static str, Duration)> {
        self.enter(Phase::default());
        PHASES.into_iter().zip(self.times.iter().map(Cell::get)).filter(|(_, time)| !time.is_zero()).collect()
    }

    /// How often each law rewrote a term or gave a lemma, the busiest first.
    pub fn laws(&self) -> Vec<(Name, usize)> {
        self.laws.take().sorted_by(|a, a_uses, b, b_uses| b_uses.cmp(a_uses).then(a.cmp(b))).collect()
    }
}
