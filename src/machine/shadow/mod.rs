//! Shadow memory, as in Valgrind's Memcheck: for each register and cell, the kind of its value and the
//! instruction that made it. The heap's blocks and the open calls are tracked too. `--checks` and the
//! debugger use it.
//!
//! A language describes each instruction to the [`Tracker`] just before its plain interpreter executes it,
//! much as it describes one to the IR's builder. The tracker turns a likely mistake into a [`Finding`], and
//! the debugger shows what the tracker knows. A false alarm is worse than a miss, so a value whose kind is
//! not certain becomes [`Kind::Anything`].

mod blocks;
mod calls;
mod finding;
mod tag;
mod tracker;
mod uses;

pub use blocks::Allocation;
pub use finding::{Finding, ROUTINE};
pub use tag::{Datum, Kind, Tag};
pub use tracker::Tracker;
pub use uses::Use;
