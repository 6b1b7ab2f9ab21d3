//! Where each relative jump was meant to land, before lines came or went.

use std::collections::BTreeMap;

use super::Edit;
use super::jumps::{Jump, Jumps, Landing};
use super::rewrite::{Moved, Rewrite};
use crate::base::source::Source;

/// What a jump pointed to when its offset was last written. Both places are bytes, which move with the text.
#[derive(Clone)]
struct Aim {
    jump: usize,
    offset: i64,
    /// `None` for the end of the program.
    target: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Aims(Vec<Aim>);

impl Aims {
    /// Moves each aim through an edit of `old`. A jump that is deleted is forgotten. A target that is deleted passes to
    /// what follows it.
    pub fn follow(&mut self, old: &str, edit: &Edit) {
        if self.0.is_empty() {
            return;
        }
        let Edit { bytes, text } = edit;
        let inside = Rewrite::of(&old[bytes.clone()], text);
        // Text that is typed where nothing is left of an instruction is that instruction again.
        let is_emptied = old[bytes.end..].split('\n').next().is_none_or(|rest| rest.trim().is_empty());
        let moved = |byte: usize| {
            if byte < bytes.start || (byte == bytes.start && bytes.is_empty() && is_emptied) {
                Some(Moved::to(byte))
            } else if byte >= bytes.end {
                Some(Moved::to(byte - bytes.len() + text.len()))
            } else {
                let within = inside.as_ref()?.moved(byte - bytes.start);
                Some(Moved { byte: bytes.start + within.byte, ..within })
            }
        };
        let followed = |aim: &Aim| {
            let jump = moved(aim.jump).filter(|jump| !jump.has_gone)?.byte;
            let target = match aim.target {
                Some(byte) => Some(moved(byte)?.byte),
                None => None,
            };
            Some(Aim { jump, target, ..*aim })
        };
        self.0 = self.0.iter().filter_map(followed).collect();
    }

    /// Takes a jump that is new, or whose offset has been rewritten, to be aimed as it should be.
    pub fn update(&mut self, source: &Source, jumps: &Jumps) {
        let line = |byte: usize| source.line_number(byte as u32);
        let mut by_line: BTreeMap<usize, Aim> = self.0.drain(..).map(|aim| (line(aim.jump), aim)).collect();
        for jump in &jumps.all {
            let (start, offset) = (jumps.starts[jump.position], jump.offset);
            if by_line.get(&line(start)).is_none_or(|aim| aim.offset != offset) {
                match jumps.landing(jump) {
                    Landing::At(target) => {
                        by_line.insert(line(start), Aim { jump: start, offset, target: Some(target) })
                    }
                    Landing::End => by_line.insert(line(start), Aim { jump: start, offset, target: None }),
                    Landing::Outside => by_line.remove(&line(start)),
                };
            }
        }
        self.0 = by_line.into_values().collect();
    }

    /// Each jump that no longer lands where it was aimed, with the offset that would.
    pub fn strays<'j>(&self, source: &Source, jumps: &'j Jumps) -> Vec<(&'j Jump, i64)> {
        let line = |byte: usize| source.line_number(byte as u32);
        let stray = |jump: &'j Jump| {
            let own =
                self.0.binary_search_by_key(&line(jump.span.start as usize), |aim| line(aim.jump)).ok()?;
            let target =
                self.0[own].target.map_or(jumps.starts.len(), |byte| jumps.position_of(source, byte));
            Some((jump, target as i64 - jump.position as i64)).filter(|(_, offset)| *offset != jump.offset)
        };
        jumps.all.iter().filter_map(stray).collect()
    }
}
