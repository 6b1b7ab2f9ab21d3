//! What every other folder may use: source files, diagnostics, safe text, limits, containers and threads.

pub mod diagnostic;
pub mod limits;
pub mod paged;
pub mod parallel;
pub mod source;
pub mod text;
pub mod undo;
pub mod union_find;
