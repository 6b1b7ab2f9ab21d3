//! Elapsed time.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The time since some fixed moment.
pub fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}
