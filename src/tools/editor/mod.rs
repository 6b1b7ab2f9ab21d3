//! What an editor wants of a program, for every language and in no protocol's terms.

pub mod aims;
pub mod explain;
pub mod fixes;
pub mod format;
pub mod jumps;
pub mod labels;
mod rewrite;

use std::ops::Range;

/// Some bytes of a text, and what takes their place.
#[derive(Clone)]
pub struct Edit {
    pub bytes: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn applied_to(&self, text: &str) -> String {
        [&text[..self.bytes.start], &self.text, &text[self.bytes.end..]].concat()
    }
}
