//! Where each relative jump was meant to land, before lines came or went.
//!
//! A jump is aimed at the instruction that it lands on when its offset is written. But people write from the top
//! down, so a forward jump is usually written before its target is. Such a jump has a *frontier*: the place where its
//! author is writing on. Lines that come or go there do not make the jump stray. They change what it is aimed at.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Edit;
use super::jumps::{Jump, Jumps, Landing};
use super::rewrite::{Moved, Rewrite};
use crate::base::source::Source;

/// Every place here is a byte, which moves with the text.
#[derive(Clone)]
struct Aim {
    jump: usize,
    /// The offset as it is written, and the one that reaches the target. They differ if the jump has strayed.
    written: i64,
    meant: i64,
    target: Landing,
    /// From the latest instruction that was written below the jump, to the first that was there before.
    frontier: Option<Range<usize>>,
    /// Whether the latest edit was at the frontier, so that the target has to be found again from `meant`.
    is_written_on: bool,
    /// Whether it pointed past the end, and lines that came above the end have not yet brought an instruction to it.
    is_being_filled: bool,
}

#[derive(Clone, Default)]
pub struct Aims {
    /// In the order of their jumps.
    all: Vec<Aim>,
    /// Where the text of the latest edit ends, until [`Aims::update`] has seen what it wrote.
    edit_end: Option<usize>,
}

impl Aims {
    /// Moves each aim through an edit of `old`. A jump that is deleted is forgotten. A target that is deleted passes to
    /// what follows it.
    pub fn follow(&mut self, old: &str, edit: &Edit) {
        let change = edit.narrowed(old);
        self.edit_end = Some(change.bytes.start + change.text.len());
        if self.all.is_empty() {
            return;
        }
        let Edit { bytes, text } = edit;
        let inside = Rewrite::of(&old[bytes.clone()], text);
        // Text that is typed where nothing is left of an instruction is that instruction again.
        let is_emptied = ends_its_line(old, bytes.end);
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
        let change = Change::of(old, &change);
        let followed = |aim: &Aim| {
            let jump = moved(aim.jump).filter(|jump| !jump.has_gone)?.byte;
            let target = match aim.target {
                Landing::At(byte) => Landing::At(moved(byte)?.byte),
                other => other,
            };
            let is_written_on = aim.frontier.as_ref().is_some_and(|frontier| change.is_at(frontier));
            let frontier = aim.frontier.clone().and_then(|frontier| change.moved(frontier));
            Some(Aim { jump, target, frontier, is_written_on, ..*aim })
        };
        self.all = self.all.iter().filter_map(followed).collect();
    }

    /// Takes a jump that is new, or whose offset has been rewritten, to be aimed as it should be.
    pub fn update(&mut self, source: &Source, jumps: &Jumps) {
        let line = |byte: usize| source.line_number(byte as u32);
        let edit_end = self.edit_end.take();
        // The aim of a line that is no jump just now is kept, since the line may be in the middle of being retyped.
        let mut by_line: BTreeMap<usize, Aim> = self.all.drain(..).map(|aim| (line(aim.jump), aim)).collect();
        for jump in &jumps.all {
            let start = jumps.starts[jump.position];
            let mut aim = match by_line.remove(&line(start)) {
                Some(old) if old.written == jump.offset => old.updated(jump, jumps, source),
                // The offset has been corrected, as by Re-aim.
                Some(old)
                    if old.target != Landing::Outside
                        && jumps.offset_to(jump, old.target, source) == jump.offset =>
                {
                    Aim::new(jump, jumps, jump.offset, None)
                }
                _ => Aim::new(jump, jumps, jump.offset, edit_end.filter(|&end| end > start)),
            };
            // However old a program is, its end is where people write on.
            if aim.frontier.is_none() && aim.meant > 0 && !matches!(aim.target, Landing::At(_)) {
                let (last_start, last_text) = source.line(line(jumps.starts[jumps.starts.len() - 1]));
                aim.frontier = Some(last_start + last_text.trim_end().len()..source.text.len());
            }
            by_line.insert(line(start), aim);
        }
        self.all = by_line.into_values().collect();
    }

    /// Takes each jump on one of these lines, which count from 0, to have been meant to have that offset. The aims must
    /// be up to date.
    pub fn recall(&mut self, source: &Source, jumps: &Jumps, meant: &BTreeMap<usize, i64>) {
        let line = |byte: usize| source.line_number(byte as u32) - 1;
        for jump in &jumps.all {
            let own_line = line(jump.span.start as usize);
            if let Some(&meant) = meant.get(&own_line)
                && jumps.landing_by(jump, meant) != Landing::Outside
                && let Ok(own) = self.all.binary_search_by_key(&own_line, |aim| line(aim.jump))
            {
                self.all[own] = Aim::new(jump, jumps, meant, None);
            }
        }
    }

    /// Each jump that no longer lands where it was aimed, with the offset that would. The aims must be up to date.
    pub fn strays<'j>(&self, source: &Source, jumps: &'j Jumps) -> Vec<(&'j Jump, i64)> {
        let line = |byte: usize| source.line_number(byte as u32);
        let stray = |jump: &'j Jump| {
            let own =
                self.all.binary_search_by_key(&line(jump.span.start as usize), |aim| line(aim.jump)).ok()?;
            Some((jump, self.all[own].meant)).filter(|&(_, meant)| meant != jump.offset)
        };
        jumps.all.iter().filter_map(stray).collect()
    }
}

impl Aim {
    /// `written_to` is how far the text below the jump has been written since the jump was.
    fn new(jump: &Jump, jumps: &Jumps, meant: i64, written_to: Option<usize>) -> Self {
        let frontier = written_to.and_then(|end| {
            let first_older = jumps.starts.partition_point(|&start| start < end).max(jump.position + 1);
            let is_target_to_come = meant >= (first_older - jump.position) as i64;
            let end = jumps.starts.get(first_older).copied().unwrap_or(usize::MAX);
            is_target_to_come.then_some(jumps.starts[first_older - 1]..end)
        });
        Self {
            jump: jumps.starts[jump.position],
            written: jump.offset,
            meant,
            target: jumps.landing_by(jump, meant),
            frontier,
            is_written_on: false,
            is_being_filled: false,
        }
    }

    /// After an edit that has left the offset as it was.
    fn updated(self, jump: &Jump, jumps: &Jumps, source: &Source) -> Self {
        match self.frontier {
            Some(frontier) if self.is_written_on => Self::new(jump, jumps, self.meant, Some(frontier.end)),
            frontier if self.target == Landing::Outside || self.is_being_filled => {
                let aim = Self::new(jump, jumps, jump.offset, None);
                Self { frontier, is_being_filled: !matches!(aim.target, Landing::At(_)), ..aim }
            }
            _ => Self { meant: jumps.offset_to(jump, self.target, source), ..self },
        }
    }
}

/// What an edit does to a frontier.
struct Change {
    bytes: Range<usize>,
    new_length: usize,
    /// Whether it is typed in front of the rest of a line, which it pushes along.
    pushes: bool,
    adds_or_removes_lines: bool,
}

impl Change {
    fn of(old: &str, Edit { bytes, text }: &Edit) -> Self {
        Self {
            bytes: bytes.clone(),
            new_length: text.len(),
            pushes: bytes.is_empty() && !ends_its_line(old, bytes.end),
            adds_or_removes_lines: text.contains('\n') || old[bytes.clone()].contains('\n'),
        }
    }

    fn is_at(&self, frontier: &Range<usize>) -> bool {
        self.bytes.start >= frontier.start + usize::from(self.pushes) && self.bytes.end <= frontier.end
    }

    /// `None` if the author has turned to another part of the program. Mending one line is not that.
    fn moved(&self, frontier: Range<usize>) -> Option<Range<usize>> {
        let shifted = |byte: usize| (byte - self.bytes.len()).saturating_add(self.new_length);
        if self.is_at(&frontier) && self.pushes && self.adds_or_removes_lines {
            // What is pushed to a line of its own was there before.
            Some(frontier.start..shifted(self.bytes.end))
        } else if self.is_at(&frontier) {
            Some(frontier.start..shifted(frontier.end))
        } else if self.adds_or_removes_lines {
            None
        } else if self.bytes.end <= frontier.start {
            Some(shifted(frontier.start)..shifted(frontier.end))
        } else {
            (self.bytes.start >= frontier.end).then_some(frontier)
        }
    }
}

/// Whether there is nothing but blanks from `byte` to the end of its line.
fn ends_its_line(text: &str, byte: usize) -> bool {
    text[byte..].split('\n').next().is_none_or(|rest| rest.trim().is_empty())
}
