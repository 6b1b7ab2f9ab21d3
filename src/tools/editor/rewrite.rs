//! Which line became which, when an edit replaces several.

use similar::Algorithm;

/// Comparing two stretches of lines can take as long as the product of their lengths.
const MOST_COMPARISONS: usize = 400_000_000;

/// Where an instruction starts after an edit. If it has gone, that is where the next line does.
#[derive(Clone, Copy)]
pub struct Moved {
    pub byte: usize,
    pub has_gone: bool,
}

impl Moved {
    pub fn to(byte: usize) -> Self {
        Self { byte, has_gone: false }
    }
}

/// How the lines of some text correspond to those that replace it, as when an editor sends a whole file.
pub struct Rewrite {
    old_starts: Vec<usize>,
    /// For each old line.
    counterparts: Vec<Moved>,
}

impl Rewrite {
    /// `None` if they are too different to compare.
    pub fn of(old: &str, new: &str) -> Option<Self> {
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

    pub fn moved(&self, byte: usize) -> Moved {
        self.counterparts[self.old_starts.partition_point(|&start| start <= byte) - 1]
    }
}

/// A line without what a formatter would change.
fn words_of(line: &str) -> String {
    line.to_lowercase().split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
