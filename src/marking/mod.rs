//! Running programs against cases, for `gfsc test` and `gfsc grade`.

pub mod assignment;
pub mod class;
pub mod host;
pub mod judge;
mod limited;
pub mod reports;
pub mod submissions;
pub mod suite;
