//! The runtime of gfsc. It is built in two ways:
//!
//! - as a library, from which the reference interpreters take their formatting and fault messages, and the
//!   interpreter of IR its [`services`];
//! - with `--cfg executable` (see `build/main.rs`), as an object file that adds `exe`: the entry point, the
//!   streams and an exported function for each service.
//!
//! This crate is a part of gfsc and has no stable interface of its own.

#![no_std]

extern crate alloc;

pub mod big;
pub mod buffer;
#[cfg(all(any(unix, windows), not(executable)))]
pub mod command;
pub mod decimal;
pub mod ezasm;
pub mod fake;
pub mod fault;
pub mod gfs;
pub mod io;
pub mod minimips;
pub mod numbers;
#[cfg(any(unix, windows))]
pub mod process;
pub mod services;
pub mod slow_path;
#[cfg(any(unix, windows))]
#[cfg_attr(not(executable), expect(dead_code, unused_imports, reason = "only executables use all of it"))]
mod sys;
pub mod utf16;

#[cfg(executable)]
mod exe;
#[cfg(not(executable))]
pub mod host;
