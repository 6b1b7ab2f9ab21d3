//! What students use besides the compiler: runs in the interpreter, profiles, the debugger and editor support.

#[cfg(feature = "cli")]
pub mod dap;
pub mod debugger;
pub mod editor;
pub mod lsp;
pub mod profile;
pub mod run;
mod uri;
