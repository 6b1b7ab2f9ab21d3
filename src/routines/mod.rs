//! Turns a program's own calls into native ones.

pub mod expand;
mod heads;
mod outline;
