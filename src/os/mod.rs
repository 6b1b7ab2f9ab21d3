//! What gfsc asks of the operating system.

pub mod child;
pub mod executable;
pub mod interrupt;
pub mod output_file;
pub mod stream;
