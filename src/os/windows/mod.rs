//! What is done in Windows' own way. `unix/` has the same modules, with the same functions.

mod child;
pub mod display;
pub mod executable;
pub mod identity;
pub mod output_file;
pub mod process;
pub mod shortage;
pub mod watch;

use std::io;
use std::time::Duration;

/// The error of a file that another process has open, or is running.
const SHARING_VIOLATION: i32 = windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION as i32;

/// Repeats `attempt` for a moment while its file is in use. A virus scanner opens every new executable.
fn persist<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for milliseconds in [1, 4, 15, 60, 200, 500] {
        match attempt() {
            Err(error)
                if error.kind() == io::ErrorKind::PermissionDenied
                    || error.raw_os_error() == Some(SHARING_VIOLATION) =>
            {
                std::thread::sleep(Duration::from_millis(milliseconds))
            }
            result => return result,
        }
    }
    attempt()
}
