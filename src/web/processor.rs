//! What marking has of a machine in a browser: a clock, and no way to run an executable. So it interprets every program.

use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::compiler::BuildOptions;
use crate::lang::Loaded;
use crate::marking::host::{Failure, Feed, Processor};
use crate::marking::judge::{Ending, Limits};

/// A browser does not tell processor time. A longer gap between two readings of the clock means that the computer slept.
const LONGEST_GAP: Duration = Duration::from_secs(2);

pub struct Browser {
    clock: fn() -> Duration,
    time: Mutex<Time>,
    /// Marking is interrupted once it has worked for this long.
    patience: Option<Duration>,
}

#[derive(Clone, Copy)]
struct Time {
    latest_reading: Duration,
    worked: Duration,
}

impl Browser {
    pub fn new(clock: fn() -> Duration, patience: Option<Duration>) -> Self {
        Self { clock, time: Mutex::new(Time { latest_reading: clock(), worked: Duration::ZERO }), patience }
    }
}

fn no_executables() -> Failure {
    Failure { error: io::ErrorKind::Unsupported.into(), lasting_cause: Some("this is a browser".to_owned()) }
}

impl Processor for Browser {
    fn now(&self) -> Duration {
        let mut time = self.time.lock().unwrap_or_else(PoisonError::into_inner);
        let reading = (self.clock)();
        let gap = reading.saturating_sub(time.latest_reading).min(LONGEST_GAP);
        *time = Time { latest_reading: reading, worked: time.worked + gap };
        time.worked
    }

    fn thread_time(&self) -> Duration {
        self.now()
    }

    /// A run reads the clock as often as it asks this, so the latest reading will do.
    fn is_interrupted(&self) -> bool {
        let worked = self.time.lock().unwrap_or_else(PoisonError::into_inner).worked;
        self.patience.is_some_and(|patience| worked > patience)
    }

    fn is_shortage(&self, _: &io::Error) -> bool {
        false
    }

    fn build(&self, _: &Loaded, _: &BuildOptions) -> Result<Vec<u8>, Failure> {
        Err(no_executables())
    }

    fn run(&self, _: &[u8], _: &Feed<'_>, _: Limits) -> Result<Ending, Failure> {
        Err(no_executables())
    }
}
