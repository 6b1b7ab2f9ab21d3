//! Analyses that several passes share. None of them changes the program.

pub mod linear;
pub mod nesting;
pub mod range;
pub mod round;
pub mod sets;
pub mod steps;
pub mod tree;
