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

mod api;
mod backend;
mod compile;
mod debugger;
mod diagnostic;
mod grader;
mod ir;
mod judge;
mod lang;
mod limits;
mod link;
mod opt;
mod os;
mod parallel;
mod partition;
mod run;
mod source;
mod text;

// Public only so that `main.rs` can call it.
#[doc(hidden)]
pub mod cli;
// Public only so that the tests can call it. It may change in any release.
#[doc(hidden)]
pub mod inspect;

pub use api::{Error, Executable, Options, Outcome, compile, interpret};

#[cfg(fuzzing)]
pub use api::verify;
