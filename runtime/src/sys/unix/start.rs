//! What an executable is started with: its arguments and its environment.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char};
use core::ptr;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::Relaxed;

use super::{Descriptor, Errno, calls};

static FIRST_ARGUMENT: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());
/// C strings, ending with a null pointer.
static ENVIRONMENT: AtomicPtr<*const c_char> = AtomicPtr::new(ptr::null_mut());

/// Runs the program.
///
/// # Safety
/// `arguments` must be the process's `count` arguments, which a null pointer and the environment follow.
pub unsafe extern "C" fn enter(count: usize, arguments: *const *const c_char) -> ! {
    if count > 1 {
        // SAFETY: there are that many.
        FIRST_ARGUMENT.store(unsafe { arguments.add(1).read() }.cast_mut(), Relaxed);
    }
    ENVIRONMENT.store(arguments.wrapping_add(count + 1).cast_mut(), Relaxed);
    crate::exe::start()
}

fn path() -> Option<&'static CStr> {
    let start = FIRST_ARGUMENT.load(Relaxed);
    // SAFETY: arguments are C strings that last as long as the process.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) })
}

/// The first argument, for a message. It is empty if there is none.
pub fn first_argument() -> Vec<u8> {
    path().unwrap_or_default().to_bytes().to_vec()
}

/// Opens the file that the first argument names, if there is one, for reading.
pub fn open_first_argument() -> Option<Result<Descriptor, Errno>> {
    path().map(calls::open)
}

pub fn has_variable(name: &str) -> bool {
    let mut entry = ENVIRONMENT.load(Relaxed);
    // SAFETY: `enter` found the list, and the loop stops at its end.
    while let Some(text) = unsafe { entry.read().as_ref().map(|start| CStr::from_ptr(start)) } {
        if text.to_bytes().split(|&byte| byte == b'=').next() == Some(name.as_bytes()) {
            return true;
        }
        entry = entry.wrapping_add(1);
    }
    false
}
