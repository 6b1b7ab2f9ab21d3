//! All that gfsc asks of the operating system: files, processes, signals, the clock, the terminal and `cc`.
//!
//! Only the doors use it. What the library's functions need takes nothing but `std`, and the rest comes with the
//! command line.

#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is the one place for them")]

pub mod build;
mod cc;
pub mod files;
#[cfg(unix)]
pub mod interrupt;
mod scratch;

#[cfg(feature = "cli")]
pub mod child;
#[cfg(feature = "cli")]
pub mod clock;
#[cfg(feature = "cli")]
pub mod executable;
#[cfg(feature = "cli")]
pub mod limited;
#[cfg(feature = "cli")]
pub mod output_file;
#[cfg(feature = "cli")]
pub mod shortage;
#[cfg(feature = "cli")]
pub mod stream;
#[cfg(feature = "cli")]
pub mod terminal;
