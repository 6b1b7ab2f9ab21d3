//! What every other folder may use: source files, diagnostics, safe text, limits, paged arrays and threads.

pub mod diagnostic;
pub mod limits;
pub mod paged;
pub mod parallel;
pub mod source;
pub mod text;
