//! The output of a process and its end, for executables and for gfsc itself.
//!
//! Whatever ends a process, what its program has written is written out first. Only `SIGKILL` and the like
//! give no chance to.

mod deferral;
mod outbox;
pub mod stream;

pub use deferral::{Deferred, defer, pending_signal};
pub use outbox::Outbox;

use crate::sys::{self, signals};

/// How long ending may take. Whatever reads the output may have stopped reading.
const GRACE_SECONDS: u32 = 2;

/// The report of a program that the system refused memory.
pub const OUT_OF_MEMORY: &str = "fault: the system has no more memory for this program\n";

/// Takes over the signals that end a process. Only a program's entry point calls this: a library must not.
pub fn handle_signals() {
    signals::install(on_signal);
}

/// The signal handler. It also runs when the last deferral ends. A repeated signal does not hurry the end,
/// since `timeout` sends its signal twice.
extern "C" fn on_signal(signal: i32) {
    if deferral::note(signal) {
        signals::set_deadline(GRACE_SECONDS, die);
    }
    if deferral::claim_the_end() {
        signals::stop_the_program();
        let _ = outbox::complete();
        die(signal);
    }
}

/// Ends by the signal that came first, so that a shell sees what happened and a script stops too.
extern "C" fn die(latest: i32) {
    signals::end_by(pending_signal().unwrap_or(latest))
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
