//! What is done in Unix's own way. `windows/` has the same modules, with the same functions.

mod child;
pub mod display;
pub mod executable;
pub mod identity;
pub mod output_file;
pub mod process;
pub mod shortage;
pub mod watch;
