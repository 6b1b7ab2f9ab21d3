//! All that gfsc asks of the operating system: files, processes, signals, the clock, the terminal and `cc`.
//!
//! Only the front ends use it. What the library's functions need takes nothing but `std`, and the rest comes with the
//! command line.

#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is the one place for them")]

pub mod build;
pub mod cc;
pub mod files;
#[cfg(any(unix, windows))]
pub mod interrupt;
mod scratch;

#[cfg(feature = "cli")]
pub mod abandonable;
#[cfg(feature = "cli")]
pub mod clock;
#[cfg(feature = "cli")]
pub mod fallback;
#[cfg(feature = "cli")]
pub mod limited;
#[cfg(feature = "cli")]
pub mod processor;
#[cfg(feature = "cli")]
pub mod stream;
#[cfg(feature = "cli")]
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;
#[cfg(feature = "cli")]
pub mod terminal;

#[cfg(feature = "cli")]
pub use system::{executable, identity, output_file, process, shortage};
