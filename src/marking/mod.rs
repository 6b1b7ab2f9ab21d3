//! Running programs against cases, for `gfsc test` and `gfsc grade`.

#[cfg(feature = "cli")]
pub mod class;
pub mod judge;
#[cfg(feature = "cli")]
pub mod limited;
#[cfg(feature = "cli")]
pub mod suite;
