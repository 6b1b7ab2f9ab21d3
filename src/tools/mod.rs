//! What students use besides the compiler: runs in the interpreter, the debugger, editor support and the web page.

pub mod debugger;
pub mod editor;
pub mod lsp;
pub mod run;
#[cfg_attr(not(feature = "playground"), allow(dead_code, reason = "only the page's exports call it"))]
pub mod web;
