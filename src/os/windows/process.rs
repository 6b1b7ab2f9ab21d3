//! This process.

#![expect(unsafe_code, reason = "std cannot tell processor time")]

use std::ffi::OsString;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::{CloseHandle, FILETIME, HANDLE};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::Threading::{
    GetCurrentThread, GetThreadTimes, OpenThread, THREAD_QUERY_LIMITED_INFORMATION,
};

/// What Linux usually gives the first thread. Windows gives it as little as an eighth of this.
const STACK: usize = 8 << 20;

/// Sets the process up, and gives `main` its arguments. Windows' shells leave `*.gfs` for the program to expand.
pub fn start(main: fn(Vec<OsString>) -> ExitCode) -> ExitCode {
    let run = move || {
        let status = main(wild::args_os().collect());
        // With no arguments it has only shown its help, perhaps after a double click.
        if std::env::args_os().len() == 1 {
            gfsc_runtime::process::stream::hold_window();
        }
        status
    };
    match thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    }
}

/// The processor time that the calling thread has had.
pub fn thread_time() -> Duration {
    // SAFETY: it takes nothing, and gives a constant.
    time_of(unsafe { GetCurrentThread() })
}

/// The processor time that another process has had. It asks each thread, since Wine knows only their times.
pub(super) fn processor_time(process: u32) -> Duration {
    let mut thread = THREADENTRY32 { dwSize: size_of::<THREADENTRY32>() as u32, ..Default::default() };
    let mut total = Duration::ZERO;
    // SAFETY: the entry says its own size, and each handle is closed once. The calls refuse one that is not valid.
    unsafe {
        let all_threads = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
        let mut is_found = Thread32First(all_threads, &mut thread) != 0;
        while is_found {
            if thread.th32OwnerProcessID == process {
                let handle = OpenThread(THREAD_QUERY_LIMITED_INFORMATION, 0, thread.th32ThreadID);
                total += time_of(handle);
                CloseHandle(handle);
            }
            is_found = Thread32Next(all_threads, &mut thread) != 0;
        }
        CloseHandle(all_threads);
    }
    total
}

fn time_of(thread: HANDLE) -> Duration {
    let [mut created, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: there is room for the four times. With a wrong handle they stay zero.
    unsafe { GetThreadTimes(thread, &mut created, &mut ended, &mut kernel, &mut user) };
    let ticks = |time: FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    Duration::from_nanos(100 * (ticks(kernel) + ticks(user)))
}
