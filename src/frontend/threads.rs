//! Items worked on by several threads, and delivered in their order.

use crate::trusted::term::memory;
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex};

/// Terms are walked recursively, and may be nested as deeply as `source::MAX_NESTING` allows.
pub(crate) const STACK_BYTES: usize = 1 << 29;
pub(crate) const WORKER_STACK_BYTES: usize = STACK_BYTES / 4;
/// How far the threads may run ahead of the oldest unfinished item. This bounds the memory.
const WINDOW: usize = 256;

/// Gives each item to `work`, and each result to `deliver` in the order of the items.
pub(crate) fn in_order<T: Send, R: Send>(
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    work: impl Fn(T) -> R + Sync,
    mut deliver: impl FnMut(R) + Send,
) {
    if threads == 1 || items.size_hint().1.is_some_and(|most| most < 2) {
        return items.map(work).for_each(deliver);
    }
    let items = Mutex::new(items.enumerate());
    let finished = Mutex::new((0, BTreeMap::new(), &mut deliver));
    let progress = Condvar::new();
    let worker = || {
        loop {
            let (place, item) = items.lock().ok()?.next()?;
            let result = work(item);
            let mut guard = finished.lock().ok()?;
            let (next, waiting, deliver) = &mut *guard;
            waiting.insert(place, result);
            while let Some(result) = waiting.remove(next) {
                deliver(result);
                *next += 1;
            }
            progress.notify_all();
            drop(progress.wait_while(guard, |(_, waiting, _)| waiting.len() >= WINDOW).ok()?);
        }
    };
    std::thread::scope(|scope| {
        // Under a cap on memory, stacks must not take what the work needs.
        for _ in 0..(threads - 1).min(memory::cap() / 8 / WORKER_STACK_BYTES) {
            // A thread that cannot start leaves its share to the others.
            let _ = std::thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn_scoped(scope, worker);
        }
        let _: Option<()> = worker();
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_the_order_of_the_items() {
        let mut delivered = Vec::new();
        super::in_order(0..2000, 3, |n| n * 2, |n| delivered.push(n));
        assert_eq!(delivered, (0..2000).map(|n| n * 2).collect::<Vec<_>>());
    }
}
