//! An ahead-of-time compiler for GFSsembly, EzASM, mini-MIPS, Fake assembly and TinyCpu.
//!
//! [`compile()`] gives the bytes of a native executable, and [`interpret`] runs a program in its reference
//! interpreter. Neither prints anything or ends the process.
//!
//! ```
//! use gfsc::Options;
//!
//! let source = b"set r0 6\nmul r0 7\nlog r0\n";
//! let outcome = gfsc::interpret("answer.gfs", source, b"", &Options::default())?;
//! assert_eq!(outcome.output, b"42\n");
//! assert_eq!(outcome.status, 0);
//!
//! let executable = gfsc::compile("answer.gfs", source, &Options::default().max_steps(1000))?;
//! assert!(!executable.bytes.is_empty());
//!
//! let error = gfsc::compile("typo.gfs", b"ad r0 1", &Options::default()).unwrap_err();
//! assert!(error.to_string().contains("did you mean `add`?"));
//! # Ok::<(), gfsc::Error>(())
//! ```

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "some of the core has only that front end")
)]

// The core: bytes in, bytes out. `clippy.toml` keeps it from touching anything else. `lang` parses a program
// and lowers it to `ir`, and `compiler` optimises and links it: start at `compiler/mod.rs`. The crate in
// `runtime/` goes into each executable.
mod base;
mod compiler;
mod ir;
mod lang;
mod machine;
#[cfg(any(feature = "cli", feature = "playground"))]
mod marking;
mod tools;
#[cfg(any(feature = "cli", feature = "playground"))]
#[cfg_attr(not(feature = "playground"), allow(dead_code, reason = "only the page's exports call it"))]
mod web;

// Files, processes, signals, the clock, the terminal and `cc`.
mod os;

// The entry points: the library and the command. `cli` is public only for `main.rs`, and `test_support` for
// the tests: they may change in any release.
mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod test_support;

pub use api::{Error, Executable, Options, Outcome, compile, interpret};
