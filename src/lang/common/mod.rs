//! What the languages share: syntax, advice, tables of instructions, detection and loading.

pub mod advice;
pub(super) mod detect;
pub mod flow;
pub mod labels;
pub(super) mod load;
pub mod manual;
pub mod naming;
pub mod outline;
pub mod own_options;
mod pasted;
pub mod queries;
pub mod relation;
pub mod start;
pub mod syntax;
pub mod table;
pub mod tree;
