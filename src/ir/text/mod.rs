//! The IR as text, which `docs/ir.md` describes. What is printed can be parsed back.

pub mod parse;
pub mod print;
pub mod spelling;
