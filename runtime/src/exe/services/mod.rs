//! The functions in [`crate::with_services`], in a module for each language.
//!
//! A function is `unsafe` if it takes a region: it relies on the compiler for that region's size.

mod common;
mod exports;
mod ezasm;
mod fake;
mod gfs;
mod minimips;
mod replay;
