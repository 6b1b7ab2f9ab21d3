//! The debugger, apart from any screen.

pub mod history;
pub mod listing;
