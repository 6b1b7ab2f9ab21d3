//! The time that a piece of work takes.

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// The time since some fixed moment.
pub fn now() -> Duration {
    clock_gettime(ClockId::Monotonic).try_into().unwrap_or_default()
}

/// Times the thread that started it.
pub struct Stopwatch {
    started: Instant,
    processor_time_at_start: Duration,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { started: Instant::now(), processor_time_at_start: processor_time() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether the thread has had more than `limit` of processor time.
    pub fn has_used(&self, limit: Duration) -> bool {
        // Elapsed time is never less, and is much quicker to ask for.
        self.elapsed() > limit && processor_time().saturating_sub(self.processor_time_at_start) > limit
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}
