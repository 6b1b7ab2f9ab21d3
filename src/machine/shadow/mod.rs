//! What is known about a run besides its values: where each came from, the blocks on the heap and the open calls.
//!
//! A language describes each instruction to the [`Tracker`] just before its plain interpreter executes it, much as it
//! describes one to the IR's builder. The tracker turns a likely mistake into a [`Finding`], and the debugger shows
//! what it knows. A false alarm is worse than a miss, so whatever it cannot be sure of becomes [`Kind::Anything`].

mod blocks;
mod calls;
mod finding;
mod language;
mod tag;
mod tracker;
mod uses;

pub use blocks::Allocation;
pub use finding::{Finding, ROUTINE};
pub use language::{Conventions, Conversions, Location};
pub use tag::{Datum, Kind, Tag};
pub use tracker::Tracker;
pub use uses::Use;
