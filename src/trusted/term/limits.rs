//! The last caps on time and memory.
//!
//! Searches count their own steps and stop in good order. A single step, such as multiplying out a
//! polynomial or checking a proof, cannot; but each builds, copies or compares terms, so that is where it is
//! stopped. It is stopped by unwinding, which spares every function between from passing the news up. An
//! operation on long numbers touches no term and cannot be stopped, so it is done [`on_another_thread`].

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const WAITING_TIME: Duration = Duration::from_millis(2);
const TOUCHES_PER_TICK: u32 = 16;
const TOUCHES_PER_CLOCK_READING: u32 = 1 << 13;
const CLOCK_READINGS_PER_MEMORY_READING: u32 = 1 << 7;
/// By how much the process may grow during one piece of work.
const MEMORY_BUDGET: usize = 768 << 20;

/// The cap that was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    Time,
    Memory,
}

impl Exceeded {
    pub fn text(self) -> &'static str {
        match self {
            Exceeded::Time => "the time limit",
            Exceeded::Memory => "the memory limit",
        }
    }
}

impl std::fmt::Display for Exceeded {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.text())
    }
}

#[derive(Clone, Copy)]
struct Caps {
    deadline: Instant,
    counts_memory: bool,
    /// Read late, for most work ends before it matters.
    memory_at_start: Option<usize>,
}

thread_local! {
    static TOUCHES_LEFT: Cell<u32> = const { Cell::new(TOUCHES_PER_CLOCK_READING) };
    static CLOCK_READINGS: Cell<u32> = const { Cell::new(0) };
    static CAPS: Cell<Option<Caps>> = const { Cell::new(None) };
    static INTERRUPTION: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// From now on, this thread's work unwinds past every [`within`] once the flag is set.
pub(crate) fn stop_when(flag: Arc<AtomicBool>) {
    INTERRUPTION.set(Some(flag));
}

/// Stops the work here if the flag of [`stop_when`] is set.
pub(crate) fn stop_if_interrupted() {
    if INTERRUPTION.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)))
        && !std::thread::panicking()
    {
        resume_unwind(Box::new(()));
    }
}

/// Runs `work`, unless it passes the deadline or the memory budget. What it was changing may be left half done.
pub(crate) fn within<T>(deadline: Instant, work: impl FnOnce() -> T) -> Result<T, Exceeded> {
    capped(deadline, true, work)
}

/// Like [`within`], for work whose parts have memory budgets of their own.
pub(crate) fn before<T>(deadline: Instant, work: impl FnOnce() -> T) -> Result<T, Exceeded> {
    capped(deadline, false, work)
}

fn capped<T>(deadline: Instant, counts_memory: bool, work: impl FnOnce() -> T) -> Result<T, Exceeded> {
    let outer = CAPS.get();
    CAPS.set(Some(Caps {
        deadline: outer.map_or(deadline, |outer| outer.deadline.min(deadline)),
        counts_memory: counts_memory || outer.is_some_and(|outer| outer.counts_memory),
        memory_at_start: outer.and_then(|outer| outer.memory_at_start),
    }));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    CAPS.set(outer);
    outcome.map_err(|payload| *payload.downcast().unwrap_or_else(|fault| resume_unwind(fault)))
}

/// For what is set up once in a process: it must not be left half done, and is no item's fault.
pub(crate) fn uncapped<T>(work: impl FnOnce() -> T) -> T {
    let (start, caps, interruption) = (Instant::now(), CAPS.take(), INTERRUPTION.take());
    let result = work();
    CAPS.set(caps.map(|caps| Caps { deadline: caps.deadline + start.elapsed(), ..caps }));
    INTERRUPTION.set(interruption);
    result
}

/// Does the work on a thread of its own, which is left to end alone if a limit is met meanwhile.
pub(crate) fn on_another_thread<T: Send + 'static>(work: impl Fn() -> T + Send + Sync + 'static) -> T {
    stop_if_late();
    let (work, (sender, receiver)) = (Arc::new(work), channel());
    if CAPS.get().is_some() {
        let work = Arc::clone(&work);
        // If no thread can start, the sender is dropped and the work is done here.
        let _ = std::thread::Builder::new().spawn(move || drop(sender.send(work())));
    } else {
        drop(sender);
    }
    loop {
        match receiver.recv_timeout(WAITING_TIME) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => stop_if_late(),
            Err(RecvTimeoutError::Disconnected) => return work(),
        }
    }
}

/// Stops the work here if it is late.
pub(crate) fn stop_if_late() {
    check(false);
}

/// Counts a small step of work.
#[inline]
pub(crate) fn tick() {
    spend(TOUCHES_PER_TICK);
}

/// Counts the least of steps, such as comparing two terms.
#[inline]
pub(super) fn touch() {
    spend(1);
}

#[inline]
fn spend(touches: u32) {
    let is_spent = TOUCHES_LEFT.with(|cell| {
        let (left, is_spent) = cell.get().overflowing_sub(touches);
        cell.set(left);
        is_spent
    });
    if is_spent {
        check_in_turn();
    }
}

#[cold]
fn check_in_turn() {
    TOUCHES_LEFT.set(TOUCHES_PER_CLOCK_READING);
    CLOCK_READINGS.set(CLOCK_READINGS.get().wrapping_add(1));
    check(CLOCK_READINGS.get().is_multiple_of(CLOCK_READINGS_PER_MEMORY_READING));
}

fn check(reads_memory: bool) {
    stop_if_interrupted();
    let Some(caps) = CAPS.get() else { return };
    if std::thread::panicking() {
        return;
    }
    if Instant::now() > caps.deadline {
        resume_unwind(Box::new(Exceeded::Time));
    }
    if reads_memory
        && caps.counts_memory
        && let Some(used) = memory_stats::memory_stats()
    {
        let now = used.physical_mem;
        let start = caps.memory_at_start.unwrap_or(now);
        CAPS.set(Some(Caps { memory_at_start: Some(start), ..caps }));
        if now > start + MEMORY_BUDGET.min(super::memory::ceiling() / 2) {
            resume_unwind(Box::new(Exceeded::Memory));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::trusted::term::{Sort, Term};
    use std::time::{Duration, Instant};

    #[test]
    fn endless_work_is_stopped_and_later_work_is_not() {
        let endless = super::within(Instant::now(), || (100..u64::MAX).map(Term::int).count());
        assert_eq!(endless.unwrap_err(), super::Exceeded::Time);
        let later = Instant::now() + Duration::from_secs(600);
        assert_eq!(super::within(later, || (0..5_000).map(Term::int).count()).unwrap(), 5_000);
    }

    #[test]
    fn work_that_builds_no_term_is_stopped() {
        let (x, y) = (Term::var("x", Sort::Int), Term::var("y", Sort::Int));
        let steps: [&dyn Fn() -> bool; 4] =
            [&|| x == y, &|| x > y, &|| x.mentions(&y), &|| x.clone().has_fold()];
        for step in steps {
            assert!(super::within(Instant::now(), || (0..100_000).any(|_| step())).is_err());
        }
    }

    #[test]
    fn work_that_cannot_be_stopped_is_left_behind() {
        let (release, released) = std::sync::mpsc::channel::<()>();
        let released = std::sync::Mutex::new(released);
        let soon = Instant::now() + Duration::from_millis(20);
        let waiting =
            super::within(soon, || super::on_another_thread(move || released.lock().unwrap().recv()));
        assert_eq!(waiting.unwrap_err(), super::Exceeded::Time);
        drop(release);
        assert_eq!(
            super::within(soon + Duration::from_secs(600), || super::on_another_thread(|| 7)).unwrap(),
            7
        );
    }

    #[test]
    fn setting_up_is_never_cut_short() {
        let set_up = || super::uncapped(|| (100..5_100).map(Term::int).count());
        assert_eq!(super::within(Instant::now(), set_up).unwrap(), 5_000);
    }
}
