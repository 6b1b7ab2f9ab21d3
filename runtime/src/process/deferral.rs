//! Putting off the end of the process until it is in a fit state to end.

use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::{AtomicI32, AtomicUsize};

use crate::sys::signals;

/// The first signal that asked the process to end, or zero.
static PENDING: AtomicI32 = AtomicI32::new(0);
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
/// What the count of deferrals becomes once the end has begun.
const CLAIMED: usize = usize::MAX / 2;

/// While one of these exists, a signal is only noted, as [`pending_signal`]. Declare it before the values
/// that it protects, so that it is dropped after them.
pub struct Deferred(());

/// Puts off any signal until the result is dropped, or for a few seconds at most.
pub fn defer() -> Deferred {
    if DEFERRALS.fetch_add(1, SeqCst) >= CLAIMED {
        // Another thread is ending the process, so nothing new may start.
        loop {
            core::hint::spin_loop();
        }
    }
    Deferred(())
}

impl Drop for Deferred {
    fn drop(&mut self) {
        if DEFERRALS.fetch_sub(1, SeqCst) == 1
            && let Some(signal) = pending_signal()
        {
            signals::raise(signal);
        }
    }
}

/// The signal that is waiting to end the process.
pub fn pending_signal() -> Option<i32> {
    Some(PENDING.load(SeqCst)).filter(|&signal| signal != 0)
}

/// Notes that `signal` has come, and says whether it is the first.
pub(super) fn note(signal: i32) -> bool {
    PENDING.compare_exchange(0, signal, SeqCst, SeqCst).is_ok()
}

/// Whether the caller may end the process now. At most one caller is told that it may.
pub(super) fn claim_the_end() -> bool {
    DEFERRALS.compare_exchange(0, CLAIMED, SeqCst, SeqCst).is_ok()
}
