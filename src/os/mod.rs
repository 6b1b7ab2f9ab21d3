//! What gfsc asks of the operating system.

pub mod build;
mod cc;
pub mod child;
pub mod clock;
pub mod executable;
pub mod files;
pub mod interrupt;
pub mod limited;
pub mod output_file;
mod resources;
pub mod stream;
pub mod terminal;

pub use resources::{is_shortage, processors, spare_descriptors};
