//! What students hand in: who handed in what, and each student's files in memory.
//!
//! A student's work is not trusted. It is read into memory within the limits in `unpack`, and nothing in it is ever
//! used as a path on this machine.

mod archive;
mod extract;
pub mod handed_in;
mod level;
mod prose;
pub mod recognise;
pub mod roster;
pub mod sites;
pub mod unpack;
pub mod work;
mod wrapper;
