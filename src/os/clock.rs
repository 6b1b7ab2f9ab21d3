//! The time that a piece of work takes.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::process::thread_time;

/// The time since some fixed moment.
pub fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Times the thread that started it.
pub struct Stopwatch {
    started: Instant,
    processor_time_at_start: Duration,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { started: Instant::now(), processor_time_at_start: thread_time() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether the thread has had more than `limit` of processor time.
    pub fn has_used(&self, limit: Duration) -> bool {
        // Elapsed time is never less, and is much quicker to ask for.
        self.elapsed() > limit && thread_time().saturating_sub(self.processor_time_at_start) > limit
    }
}
