//! How much memory a run may take.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// By how much runs may grow the process.
const BUDGET: usize = 1536 << 20;
/// A run that has grown it by less is not to blame, whatever earlier ones have left behind.
const ALLOWANCE: usize = 64 << 20;
const READING_INTERVAL: Duration = Duration::from_millis(10);

/// What `ulimit -v` allows, where the system tells.
fn address_space() -> usize {
    static LIMIT: OnceLock<Option<usize>> = OnceLock::new();
    let read = || {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()
    };
    LIMIT.get_or_init(read).unwrap_or(usize::MAX)
}

/// Whether this much can be mapped, with as much again to spare.
pub(super) fn can_map(bytes: usize) -> bool {
    memory_stats::memory_stats().is_none_or(|used| used.virtual_mem + 2 * bytes < address_space())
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
        let ceiling = (FIRST.get_or_init(|| used) + BUDGET).min(address_space() / 2);
        used > ceiling.max(self.least + ALLOWANCE)
    }
}
