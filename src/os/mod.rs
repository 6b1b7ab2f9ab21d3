//! What gfsc asks of the operating system.

pub mod child;
pub mod clock;
pub mod executable;
pub mod interrupt;
pub mod limited;
pub mod output_file;
pub mod stream;

/// How many threads can run at once.
pub fn processors() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
