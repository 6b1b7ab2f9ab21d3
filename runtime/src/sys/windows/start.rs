//! What an executable is started with, and what compiled Rust expects of Windows' C library.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Descriptor, Errno, kernel32, last_error};
use crate::utf16;

#[unsafe(no_mangle)]
extern "system" fn _start() -> ! {
    crate::exe::start()
}

fn path() -> Option<Vec<u16>> {
    let line = (kernel32::GetCommandLineW)();
    let mut units = Vec::new();
    // SAFETY: it ends with a zero, and lasts as long as the process.
    while let unit @ 1.. = unsafe { line.add(units.len()).read() } {
        units.push(unit);
    }
    utf16::first_argument(&units)
}

/// The first argument, for a message. It is empty if there is none.
pub fn first_argument() -> Vec<u8> {
    String::from_utf16_lossy(&path().unwrap_or_default()).into_bytes()
}

/// Opens the file that the first argument names, if there is one, for reading.
pub fn open_first_argument() -> Option<Result<Descriptor, Errno>> {
    const READ: u32 = 0x8000_0000;
    const SHARE_IN_EVERY_WAY: u32 = 7;
    const OPEN_EXISTING: u32 = 3;
    let mut path = path()?;
    path.push(0);
    // SAFETY: the path ends with a zero.
    let file =
        unsafe { (kernel32::CreateFileW)(path.as_ptr(), READ, SHARE_IN_EVERY_WAY, 0, OPEN_EXISTING, 0, 0) };
    Some(if file == -1 { Err(last_error()) } else { Ok(file as Descriptor) })
}

pub fn has_variable(name: &str) -> bool {
    let name: Vec<u16> = name.encode_utf16().chain([0]).collect();
    // SAFETY: the name ends with a zero. Given no room, it only says how much is needed.
    unsafe { (kernel32::GetEnvironmentVariableW)(name.as_ptr(), core::ptr::null_mut(), 0) > 0 }
}

// Windows grows a stack one guard page at a time, so a function with a frame of `rax` bytes first has each of its
// pages touched in order. The two toolchains differ only in the name.
// SAFETY: it reads only below the stack pointer, and changes only the flags.
core::arch::global_asm!(
    ".text",
    ".globl __chkstk, ___chkstk_ms",
    "__chkstk:",
    "___chkstk_ms:",
    "    push rax",
    "    push rcx",
    "    lea rcx, [rsp + 24]",
    "    jmp 3f",
    "2:  sub rcx, 4096",
    "    sub rax, 4096",
    "    test [rcx], al",
    "3:  cmp rax, 4096",
    "    ja 2b",
    "    sub rcx, rax",
    "    test [rcx], al",
    "    pop rcx",
    "    pop rax",
    "    ret",
);

/// With MSVC's toolchain, any code that has floats names this.
#[cfg(target_env = "msvc")]
#[unsafe(no_mangle)]
static _fltused: i32 = 0;

/// The prebuilt `core` and `alloc` name this, although nothing unwinds.
#[cfg(target_env = "msvc")]
#[unsafe(no_mangle)]
extern "C" fn __CxxFrameHandler3() {}
