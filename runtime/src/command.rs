//! What the `gfsc` command sets up before it starts, and that needs `unsafe`.

use core::alloc::{GlobalAlloc, Layout};

use crate::fault::{FAILURE_STATUS, FAULT_STATUS};
use crate::process;

/// An allocator that ends the process in good order when `A` has no more memory, where Rust would abort.
pub struct Orderly<A>(pub A);

fn or_end(block: *mut u8) -> *mut u8 {
    if !block.is_null() {
        block
    } else if process::is_running_a_program() {
        process::abandon(process::OUT_OF_MEMORY, FAULT_STATUS)
    } else {
        process::abandon("error: the system has no more memory for gfsc\n", FAILURE_STATUS)
    }
}

// SAFETY: every block is `A`'s, and ending the process does not allocate.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Orderly<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on to the caller.
        or_end(unsafe { self.0.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on to the caller.
        or_end(unsafe { self.0.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on to the caller.
        or_end(unsafe { self.0.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on to the caller.
        unsafe { self.0.dealloc(block, layout) }
    }
}

/// Makes writes to a closed standard output fail, by opening `/dev/null` for reading in its place.
///
/// Rust's start-up code would otherwise open it for writing, and output would vanish without an error.
#[cfg(unix)]
pub extern "C" fn keep_stdout_closed() {
    use core::ffi::{c_char, c_int};

    unsafe extern "C" {
        fn fcntl(descriptor: c_int, command: c_int, ...) -> c_int;
        fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    }
    const F_GETFD: c_int = 1;
    const O_RDONLY: c_int = 0;
    // `open` takes the lowest free descriptor, so a closed standard input has to be filled first.
    for descriptor in 0..=1 {
        // SAFETY: `F_GETFD` takes no further argument, and the path is a C string.
        unsafe {
            if fcntl(descriptor, F_GETFD) == -1 {
                open(c"/dev/null".as_ptr(), O_RDONLY);
            }
        }
    }
}

/// On Unix, has the loader call `keep_stdout_closed` before Rust's start-up code. For a binary's root module.
#[macro_export]
macro_rules! keep_stdout_closed {
    () => {
        // SAFETY: these sections hold pointers to C functions, and this one uses nothing of `std`.
        #[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
        #[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_init_func"))]
        #[cfg(unix)]
        #[used]
        static KEEP_STDOUT_CLOSED: extern "C" fn() = $crate::command::keep_stdout_closed;
    };
}
