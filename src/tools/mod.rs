//! What students use besides the compiler: runs in the interpreter, profiles, the debugger and editor support.

pub mod debugger;
pub mod editor;
pub mod lsp;
pub mod profile;
pub mod run;
mod uri;
