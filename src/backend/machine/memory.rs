//! How much memory a run may take.

use crate::trusted::term::memory;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// By how much runs may grow the process.
const BUDGET: usize = 1536 << 20;
/// A run that has grown it by less is not to blame, whatever earlier ones have left behind.
const ALLOWANCE: usize = 64 << 20;
const READING_INTERVAL: Duration = Duration::from_millis(10);

/// Leave to map this much, with twice as much to spare for the heap. No other thread gets leave until it is dropped.
pub(super) fn leave_to_map(bytes: usize) -> Option<MutexGuard<'static, ()>> {
    static MAPPING: Mutex<()> = Mutex::new(());
    let leave = MAPPING.lock().unwrap_or_else(PoisonError::into_inner);
    if memory::can_map(3 * bytes) { Some(leave) } else { None }
}

/// Reads the size of the process now and then.
pub(super) struct Gauge {
    last_reading: Instant,
    least: usize,
}

impl Gauge {
    pub fn new() -> Gauge {
        Gauge { last_reading: Instant::now(), least: usize::MAX }
    }

    pub fn is_over_budget(&mut self, now: Instant) -> bool {
        static FIRST: OnceLock<usize> = OnceLock::new();
        if now - self.last_reading < READING_INTERVAL {
            return false;
        }
        let used = memory_stats::memory_stats().map_or(0, |used| used.physical_mem);
        (self.last_reading, self.least) = (now, self.least.min(used));
        let ceiling = (FIRST.get_or_init(|| used) + BUDGET).min(memory::ceiling());
        used > ceiling.max(self.least + ALLOWANCE)
    }
}
