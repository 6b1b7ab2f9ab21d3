//! Relative jumps: where each lands, and where it was meant to land before lines came or went.

use std::collections::BTreeMap;

use similar::Algorithm;

use super::Edit;
use crate::base::source::{Source, Span};
use crate::lang::Language;

/// Comparing two stretches of lines can take as long as the product of their lengths.
const MOST_COMPARISONS: usize = 400_000_000;

/// A jump whose offset is a number.
pub struct Jump {
    /// Its number among the instructions.
    position: usize,
    pub offset: i64,
    /// Of that number.
    pub span: Span,
    /// Where the instruction ends.
    pub end: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Landing {
    /// At the instruction that starts at this byte.
    At(usize),
    End,
    Outside,
}

#[derive(Default)]
pub struct Jumps {
    /// The first byte of each instruction.
    starts: Vec<usize>,
    pub all: Vec<Jump>,
}

impl Jumps {
    /// A line with an error counts as an instruction, as it will once it is mended. A would-be label does not.
    pub fn of(language: &Language, source: &Source) -> Self {
        let (mut jumps, names) = (Self::default(), language.manual.relative_jumps);
        for line in language.instructions_in(source).take_while(|_| !names.is_empty()) {
            if matches!(line.words(), [only] if only.text.ends_with(':')) {
                continue;
            }
            if let [mnemonic, offset, ..] = line.words()
                && names.iter().any(|name| mnemonic.is(name))
                && let Ok(number) = offset.text.parse()
            {
                jumps.all.push(Jump {
                    position: jumps.starts.len(),
                    offset: number,
                    span: offset.span,
                    end: line.span().end,
                });
            }
            jumps.starts.push(line.span().start as usize);
        }
        jumps
    }

    pub fn landing(&self, jump: &Jump) -> Landing {
        match (jump.position as i64).checked_add(jump.offset).and_then(|target| usize::try_from(target).ok())
        {
            Some(target) if target < self.starts.len() => Landing::At(self.starts[target]),
            Some(target) if target == self.starts.len() => Landing::End,
            _ => Landing::Outside,
        }
    }

    /// The number of the first instruction on or after the line that has `byte`.
    fn position_of(&self, source: &Source, byte: usize) -> usize {
        let line_start = source.line(source.line_number(byte as u32)).0;
        self.starts.partition_point(|&start| start < line_start)
    }
}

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

/// Where an instruction starts after an edit. If it has gone, that is where the next line does.
#[derive(Clone, Copy)]
struct Moved {
    byte: usize,
    has_gone: bool,
}

impl Moved {
    fn to(byte: usize) -> Self {
        Self { byte, has_gone: false }
    }
}

/// How the lines of some text correspond to those that replace it, as when an editor sends a whole file.
struct Rewrite {
    old_starts: Vec<usize>,
    /// For each old line.
    counterparts: Vec<Moved>,
}

impl Rewrite {
    /// `None` if they are too different to compare.
    fn of(old: &str, new: &str) -> Option<Self> {
        let starts = |text: &str| -> Vec<usize> {
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        };
        let (old_starts, new_starts) = (starts(old), starts(new));
        let (old_lines, new_lines): (Vec<&str>, Vec<&str>) =
            (old.split('\n').collect(), new.split('\n').collect());
        // Within one line, whatever is typed is still that line.
        if old_lines.len() == 1 && new_lines.len() == 1 {
            return Some(Self { old_starts, counterparts: vec![Moved::to(0)] });
        }
        let same_first = old_lines.iter().zip(&new_lines).take_while(|(a, b)| a == b).count();
        let rest = old_lines[same_first..].iter().rev().zip(new_lines[same_first..].iter().rev());
        let same_last = rest.take_while(|(a, b)| a == b).count();
        let [old_keys, new_keys] = [&old_lines, &new_lines].map(|lines| -> Vec<String> {
            lines[same_first..lines.len() - same_last].iter().map(|line| words_of(line)).collect()
        });
        if old_keys.len().saturating_mul(new_keys.len()) > MOST_COMPARISONS {
            return None;
        }
        let start = |line: usize| new_starts.get(line).copied().unwrap_or(new.len());
        let mut counterparts: Vec<_> = (0..same_first).map(|line| Moved::to(start(line))).collect();
        for operation in similar::capture_diff_slices(Algorithm::Myers, &old_keys, &new_keys) {
            let (mut next, end) = (operation.new_range().start, operation.new_range().end);
            let mut olds = operation.old_range();
            while let Some(line) = olds.next() {
                // Among lines that have changed, one is the next that starts with its mnemonic, or else the one in its place.
                let is_alike =
                    |&new: &usize| new_keys[new].split(' ').next() == old_keys[line].split(' ').next();
                let found =
                    if end - next == olds.len() + 1 { Some(next) } else { (next..end).find(is_alike) };
                counterparts.push(Moved {
                    byte: start(same_first + found.unwrap_or(next)),
                    has_gone: found.is_none(),
                });
                next = found.map_or(next, |new| new + 1);
            }
        }
        counterparts
            .extend((new_lines.len() - same_last..new_lines.len()).map(|line| Moved::to(start(line))));
        Some(Self { old_starts, counterparts })
    }

    fn moved(&self, byte: usize) -> Moved {
        self.counterparts[self.old_starts.partition_point(|&start| start <= byte) - 1]
    }
}

/// A line without what a formatter would change.
fn words_of(line: &str) -> String {
    line.to_lowercase().split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
