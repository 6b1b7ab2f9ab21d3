//! Ctrl-C, Ctrl-Break and the closing of the console, in the shape of Unix's signals.
//!
//! Windows calls the handler on a new thread, while the program goes on.

use core::ffi::c_void;
use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32};

use super::kernel32::{self, Context};

/// The signal as which every console event is passed on.
const INTERRUPT: i32 = 2;
/// The status of a process that Ctrl-C ended. A batch file stops at it.
pub const INTERRUPTED_STATUS: u32 = 0xc000_013a;
const FOR_EVER: u32 = u32::MAX;

static HANDLER: AtomicPtr<c_void> = AtomicPtr::new(core::ptr::null_mut());
static PROGRAM_THREAD: AtomicU32 = AtomicU32::new(0);
static DEADLINE_SECONDS: AtomicU32 = AtomicU32::new(0);
static DEADLINE_IS_KEPT: AtomicBool = AtomicBool::new(false);

/// Has `handler` called for each event that asks the process to end. The caller's thread is the program's.
pub fn install(handler: extern "C" fn(i32)) {
    extern "system" fn on_event(_: u32) -> i32 {
        raise(INTERRUPT);
        // The end has been put off. If the console is closing, returning would end the process at once.
        (kernel32::Sleep)(FOR_EVER);
        1
    }
    HANDLER.store(handler as *mut c_void, SeqCst);
    PROGRAM_THREAD.store((kernel32::GetCurrentThreadId)(), SeqCst);
    (kernel32::SetConsoleCtrlHandler)(on_event, 1);
}

/// Calls the handler on this thread.
pub fn raise(signal: i32) {
    call(HANDLER.load(SeqCst), signal);
}

fn call(handler: *const c_void, signal: i32) {
    // SAFETY: each caller passes null or a handler that this module was given.
    let handler = unsafe { core::mem::transmute::<*const c_void, Option<extern "C" fn(i32)>>(handler) };
    if let Some(handler) = handler {
        handler(signal);
    }
}

/// Has `handler` called after `seconds`, whatever the process is doing by then.
pub fn set_deadline(seconds: u32, handler: extern "C" fn(i32)) {
    extern "system" fn keep(handler: *const c_void) -> u32 {
        DEADLINE_IS_KEPT.store(true, SeqCst);
        (kernel32::Sleep)(1000 * DEADLINE_SECONDS.load(SeqCst));
        call(handler, INTERRUPT);
        0
    }
    DEADLINE_SECONDS.store(seconds, SeqCst);
    // SAFETY: the thread is given the kind of pointer that it expects.
    let thread = unsafe { (kernel32::CreateThread)(0, 0, keep, handler as *const c_void, 0, 0) };
    // Starting a thread takes locks, which the program may be holding when it is stopped.
    while thread != 0 && !DEADLINE_IS_KEPT.load(SeqCst) {
        (kernel32::Sleep)(1);
    }
}

/// Stops in a debugger, if one is attached.
#[cfg(executable)]
pub fn alert_debugger() {
    if (kernel32::IsDebuggerPresent)() != 0 {
        (kernel32::DebugBreak)();
    }
}

/// Keeps the program from writing any more while its output is completed.
pub fn stop_the_program() {
    const SUSPEND_AND_INSPECT: u32 = 0x2 | 0x8;
    const CONTROL_REGISTERS: u32 = 0x10_0001;
    let id = PROGRAM_THREAD.load(SeqCst);
    if id != (kernel32::GetCurrentThreadId)() {
        let thread = (kernel32::OpenThread)(SUSPEND_AND_INSPECT, 0, id);
        // SAFETY: from here on this thread allocates nothing, and only writes and ends the process.
        unsafe { (kernel32::SuspendThread)(thread) };
        // `SuspendThread` only asks the thread to stop. Reading the thread's registers waits until it has
        // really stopped.
        let mut context = Context([0; _]);
        context.0[12] = CONTROL_REGISTERS;
        (kernel32::GetThreadContext)(thread, &mut context);
    }
}

/// Ends the process as Ctrl-C would have without a handler. `ExitProcess` could wait for a stopped thread's lock.
pub fn end_by(_signal: i32) -> ! {
    loop {
        (kernel32::TerminateProcess)((kernel32::GetCurrentProcess)(), INTERRUPTED_STATUS);
    }
}
