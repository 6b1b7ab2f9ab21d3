//! Results as people and other programs read them.

pub mod class;
pub mod junit;
pub mod suite;
