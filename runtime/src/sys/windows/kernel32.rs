//! The functions of `kernel32.dll` that the runtime calls.

use core::ffi::c_void;

pub type Handle = isize;
/// Zero means failure, and `GetLastError` then says why.
pub type Success = i32;
/// Stands for an optional pointer that is never given.
type Unused = usize;

/// x86-64's `CONTEXT`. The field at offset 48 says which registers are wanted.
#[repr(C, align(16))]
pub struct Context(pub [u32; 308]);

/// `INPUT_RECORD`, with the first field that a key's event has.
#[derive(Default)]
#[repr(C)]
pub struct InputRecord {
    pub kind: u16,
    pub is_key_down: i32,
    rest: [u32; 3],
}

// The functions are declared outside this block, so that every toolchain takes their names as they are.
#[link(name = "kernel32")]
unsafe extern "system" {}

/// Declares each function as the slot that the loader fills with its address. The slot of `Name` is `__imp_Name`,
/// which is how gfsc's linker tells an import from a symbol that is missing.
macro_rules! import {
    ($($name:ident: $signature:ty;)*) => {
        unsafe extern "system" {$(
            #[link_name = concat!("__imp_", stringify!($name))]
            pub safe static $name: $signature;
        )*}
    };
}

import! {
    GetLastError: extern "system" fn() -> u32;
    SetLastError: extern "system" fn(error: u32);

    GetStdHandle: extern "system" fn(stream: i32) -> Handle;
    CreateFileW: unsafe extern "system" fn(
        path: *const u16, access: u32, sharing: u32, Unused, disposition: u32, flags: u32, Unused,
    ) -> Handle;
    ReadFile: unsafe extern "system" fn(Handle, buffer: *mut u8, length: u32, read: &mut u32, Unused) -> Success;
    WriteFile: unsafe extern "system" fn(Handle, bytes: *const u8, length: u32, written: &mut u32, Unused) -> Success;

    GetConsoleMode: extern "system" fn(Handle, mode: &mut u32) -> Success;
    ReadConsoleW: unsafe extern "system" fn(Handle, buffer: *mut u16, length: u32, read: &mut u32, Unused) -> Success;
    WriteConsoleW: unsafe extern "system" fn(
        Handle, units: *const u16, length: u32, written: &mut u32, Unused,
    ) -> Success;
    GetConsoleProcessList: unsafe extern "system" fn(processes: *mut u32, room: u32) -> u32;
    FlushConsoleInputBuffer: extern "system" fn(Handle) -> Success;
    ReadConsoleInputW: unsafe extern "system" fn(Handle, records: *mut InputRecord, room: u32, read: &mut u32) -> Success;
    SetConsoleCtrlHandler: extern "system" fn(handler: extern "system" fn(u32) -> i32, adds: i32) -> Success;

    GetCommandLineW: extern "system" fn() -> *const u16;
    GetEnvironmentVariableW: unsafe extern "system" fn(name: *const u16, value: *mut u16, room: u32) -> u32;
    VirtualAlloc: unsafe extern "system" fn(Unused, size: usize, kind: u32, protection: u32) -> *mut u8;
    GetCurrentThreadStackLimits: extern "system" fn(low: &mut usize, high: &mut usize);

    CreateThread: unsafe extern "system" fn(
        Unused, stack: usize, start: extern "system" fn(*const c_void) -> u32, argument: *const c_void,
        flags: u32, Unused,
    ) -> Handle;
    GetCurrentThreadId: extern "system" fn() -> u32;
    OpenThread: extern "system" fn(access: u32, is_inherited: i32, id: u32) -> Handle;
    SuspendThread: unsafe extern "system" fn(Handle) -> u32;
    GetThreadContext: extern "system" fn(Handle, &mut Context) -> Success;
    Sleep: extern "system" fn(milliseconds: u32);

    IsDebuggerPresent: extern "system" fn() -> i32;
    DebugBreak: extern "system" fn();

    GetCurrentProcess: extern "system" fn() -> Handle;
    TerminateProcess: extern "system" fn(Handle, status: u32) -> Success;
    ExitProcess: extern "system" fn(status: u32) -> !;
}
