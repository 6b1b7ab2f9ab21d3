//! What an editor wants of a program, for every language and in no protocol's terms.

pub mod aims;
pub mod explain;
pub mod fixes;
pub mod format;
pub mod jumps;
pub mod labels;
mod rewrite;
mod words;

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

    /// The same change to `old`, without the text that it only writes again. Some editors send the whole file.
    fn narrowed(&self, old: &str) -> Self {
        let (mut before, mut after) = (&old[self.bytes.clone()], &*self.text);
        // Whole lines come first, so that a new line is not taken for a change to one that starts like it.
        let lines = same_length(before.split_inclusive('\n'), after.split_inclusive('\n'));
        // A character that is typed twice could be either of the two. At the end of a line, it is the second.
        let line = before[lines..].split('\n').next().filter(|line| after[lines..].starts_with(line));
        let lines = lines + line.map_or(0, str::len);
        (before, after) = (&before[lines..], &after[lines..]);
        let tail = same_length(before.rmatches(|_| true), after.rmatches(|_| true));
        (before, after) = (&before[..before.len() - tail], &after[..after.len() - tail]);
        let head = same_length(before.matches(|_| true), after.matches(|_| true));
        let start = self.bytes.start + lines;
        Self { bytes: start + head..start + before.len(), text: after[head..].to_owned() }
    }
}

/// The bytes in the pieces that two texts start with alike.
fn same_length<'a>(first: impl Iterator<Item = &'a str>, second: impl Iterator<Item = &'a str>) -> usize {
    first.zip(second).take_while(|(first, second)| first == second).map(|(piece, _)| piece.len()).sum()
}
