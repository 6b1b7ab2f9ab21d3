//! Results as people and other programs read them.

pub mod class;
pub mod feedback;
pub mod junit;
pub mod proof;
pub mod suite;
