//! Sharing work among threads, when the system may refuse them.
//!
//! A pool such as rayon's panics if it cannot start, and its idle threads would count against `ulimit -u` while
//! a grader needs processes. These threads last only as long as their work.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// The result of `work` for each item, in order. The caller is one of the `threads`, and if need be the only one.
pub fn map<T: Send, R: Send>(items: Vec<T>, threads: usize, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let queue = Mutex::new(items.into_iter().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_through_queue = || {
        let mut results = Vec::new();
        while let Some((index, item)) = next() {
            results.push((index, work(item)));
        }
        results
    };
    let mut results = thread::scope(|scope| {
        let started: Vec<_> = (0..helpers)
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, work_through_queue).ok())
            .collect();
        let mut results = work_through_queue();
        for helper in started {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// `threads`, or 1 if starting them for functions of these sizes would take longer than they save.
pub fn worthwhile(threads: usize, sizes: impl Iterator<Item = usize>) -> usize {
    let (total, largest) = sizes.fold((0, 0), |(total, largest), size| (total + size, size.max(largest)));
    if total - largest < 400 { 1 } else { threads }
}

#[cfg(test)]
#[test]
fn results_keep_the_order_of_their_items() {
    let squares: Vec<u64> = (0..500).map(|number| number * number).collect();
    for threads in [0, 1, 7] {
        assert_eq!(map((0..500).collect(), threads, |number: u64| number * number), squares);
    }
}
