//! The output of a process and its end, for executables and for gfsc itself.
//!
//! Whatever ends a process, what its program has written is written out first. Only `SIGKILL` and the like
//! give no chance to.

mod deferral;
mod outbox;

pub use deferral::{Deferred, defer, pending_signal};
pub use outbox::Outbox;

use crate::sys;

/// The numbers are the same on Linux and macOS.
const HANG_UP: i32 = 1;
const INTERRUPT: i32 = 2;
const CLOSED_PIPE: i32 = 13;
const ALARM: i32 = 14;
const TERMINATE: i32 = 15;
const OUT_OF_TIME: i32 = 24;
const FILE_TOO_LARGE: i32 = 25;

/// How long ending may take. Whatever reads the output may have stopped reading.
const GRACE_SECONDS: u32 = 2;

/// The report of a program that the system refused memory.
pub const OUT_OF_MEMORY: &str = "fault: the system has no more memory for this program\n";

/// Takes over the signals that end a process. Only a program's entry point calls this: a library must not.
pub fn handle_signals() {
    // A write then fails with an error that can be reported.
    sys::ignore(CLOSED_PIPE);
    sys::ignore(FILE_TOO_LARGE);
    for signal in [HANG_UP, INTERRUPT, TERMINATE, OUT_OF_TIME] {
        // `nohup`, and a shell that starts a job in the background, ignore a signal in order to keep it ignored.
        if !sys::is_ignored(signal) {
            sys::handle(signal, on_signal);
        }
    }
}

/// Also runs when the last deferral ends. A repeat does not hurry it, since `timeout` sends its signal twice.
extern "C" fn on_signal(signal: i32) {
    if deferral::note(signal) {
        sys::handle(ALARM, die);
        sys::alarm(GRACE_SECONDS);
    }
    if deferral::claim_the_end() {
        let _ = outbox::complete();
        die(signal);
    }
}

/// Ends by the signal that came first, so that a shell sees what happened and a script stops too.
extern "C" fn die(latest: i32) {
    let signal = pending_signal().unwrap_or(latest);
    sys::restore(signal);
    sys::raise(signal);
    // The first process of a container cannot be ended by its own signal.
    sys::exit(128 + signal as u8)
}

/// Ends the process from wherever it is, with the output so far and then `report` on standard error.
pub fn abandon(report: &str, status: u8) -> ! {
    let _deferred = defer();
    let _ = outbox::complete();
    sys::write_error(report.as_bytes());
    sys::exit(status)
}

/// Whether a program's output goes through the [`Outbox`].
#[cfg(not(executable))]
pub(crate) fn is_running_a_program() -> bool {
    outbox::is_taken()
}
