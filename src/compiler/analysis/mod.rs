//! Analyses that several passes share. None of them changes the program.

pub mod linear;
pub mod nesting;
pub mod range;
pub mod round;
pub mod steps;
pub mod undo;
pub mod union_find;
