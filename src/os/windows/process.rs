//! This process.

#![expect(unsafe_code, reason = "std cannot tell processor time")]

use std::ffi::OsString;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::{FILETIME, HANDLE};
use windows_sys::Win32::System::Threading::{GetCurrentThread, GetThreadTimes};

/// What Linux usually gives the first thread. Windows gives it as little as an eighth of this.
const STACK: usize = 8 << 20;

/// Sets the process up, and gives `main` its arguments. Windows' shells leave `*.gfs` for the program to expand.
pub fn start(main: fn(Vec<OsString>) -> ExitCode) -> ExitCode {
    let run = move || main(wild::args_os().collect());
    match thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    }
}

/// The processor time that the calling thread has had.
pub fn thread_time() -> Duration {
    // SAFETY: it takes nothing, and gives a constant.
    processor_time(GetThreadTimes, unsafe { GetCurrentThread() })
}

/// `GetThreadTimes` or `GetProcessTimes`.
type AskTimes =
    unsafe extern "system" fn(HANDLE, *mut FILETIME, *mut FILETIME, *mut FILETIME, *mut FILETIME) -> i32;

pub(super) fn processor_time(ask: AskTimes, handle: HANDLE) -> Duration {
    let [mut created, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: there is room for the four times. With a wrong handle they stay zero.
    unsafe { ask(handle, &mut created, &mut ended, &mut kernel, &mut user) };
    let ticks = |time: FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    Duration::from_nanos(100 * (ticks(kernel) + ticks(user)))
}

/// Whether a terminal obeys escape sequences. Windows' console has to be asked to.
pub fn enable_escapes() -> bool {
    crossterm::ansi_support::supports_ansi()
}
