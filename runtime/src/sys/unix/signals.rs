//! The signals that end a process.

use super::calls;
pub use calls::raise;

/// The signals' numbers, which are the same on Linux and macOS.
const HANG_UP: i32 = 1;
const INTERRUPT: i32 = 2;
#[cfg(executable)]
const TRAP: i32 = 5;
const CLOSED_PIPE: i32 = 13;
const ALARM: i32 = 14;
const TERMINATE: i32 = 15;
const OUT_OF_TIME: i32 = 24;
const FILE_TOO_LARGE: i32 = 25;

/// Has `handler` called for each signal that asks the process to end.
pub fn install(handler: extern "C" fn(i32)) {
    // With these two ignored, a write fails with an error that can be reported.
    calls::ignore(CLOSED_PIPE);
    calls::ignore(FILE_TOO_LARGE);
    for signal in [HANG_UP, INTERRUPT, TERMINATE, OUT_OF_TIME] {
        // `nohup`, and a shell that starts a job in the background, ignore a signal so that the program will
        // ignore it too.
        if !calls::is_ignored(signal) {
            calls::handle(signal, handler);
        }
    }
}

/// Has `handler` called after `seconds`, whatever the process is doing by then.
pub fn set_deadline(seconds: u32, handler: extern "C" fn(i32)) {
    calls::handle(ALARM, handler);
    calls::alarm(seconds);
}

/// Stops in a debugger, if one is attached. A debugger is told even of a signal that the process ignores.
#[cfg(executable)]
pub fn alert_debugger() {
    calls::ignore(TRAP);
    calls::raise(TRAP);
}

/// There is nothing to do, since a handler runs in place of the program.
pub fn stop_the_program() {}

/// Ends the process as `signal` would have without a handler.
pub fn end_by(signal: i32) -> ! {
    calls::restore(signal);
    calls::raise(signal);
    // The first process of a container cannot be ended by its own signal.
    calls::exit(128 + signal as u8)
}
