//! Running short of descriptors or processes.

use std::io;
use std::os::fd::{AsFd, OwnedFd};

use rustix::io::Errno;

/// How many more files can be open at once, counting no further than `wanted`.
pub fn spare_descriptors(wanted: usize) -> usize {
    let copies = std::iter::repeat_with(|| io::stderr().as_fd().try_clone_to_owned().ok());
    let held: Vec<OwnedFd> = copies.take(wanted).map_while(|copy| copy).collect();
    held.len()
}

/// Whether `error` means that there are no more processes or descriptors.
pub fn is_shortage(error: &io::Error) -> bool {
    matches!(Errno::from_io_error(error), Some(Errno::AGAIN | Errno::MFILE | Errno::NFILE))
}
