//! Running short of handles or processes.

use std::io;

use windows_sys::Win32::Foundation::{
    ERROR_COMMITMENT_LIMIT, ERROR_NO_SYSTEM_RESOURCES, ERROR_NOT_ENOUGH_QUOTA, ERROR_TOO_MANY_OPEN_FILES,
};

/// How many more files can be open at once, counting no further than `wanted`. A process may have millions.
pub fn spare_descriptors(wanted: usize) -> usize {
    wanted
}

/// Whether `error` means that there are no more processes or handles, or no room in the paging file.
pub fn is_shortage(error: &io::Error) -> bool {
    let number = error.raw_os_error().map(|number| number as u32);
    matches!(
        number,
        Some(
            ERROR_COMMITMENT_LIMIT
                | ERROR_NO_SYSTEM_RESOURCES
                | ERROR_NOT_ENOUGH_QUOTA
                | ERROR_TOO_MANY_OPEN_FILES
        )
    )
}
