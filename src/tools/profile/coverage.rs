//! What some runs of one program have left untried.

use serde::Serialize;

use super::lines;
use crate::base::text::counted;
use crate::lang::Loaded;
use crate::machine::meter::Counts;

/// Of each kind, in the text.
const MOST_LISTED: usize = 20;

#[derive(Serialize)]
pub struct Coverage {
    pub program: String,
    /// How many have an instruction.
    pub lines: usize,
    pub never_run: Vec<Gap>,
    /// Branches that were run, but went only one way.
    pub one_way: Vec<Gap>,
    /// Whether every run got as far in the interpreter as it would otherwise, within the time allowed.
    pub is_complete: bool,
}

#[derive(Serialize)]
pub struct Gap {
    pub file: String,
    pub line: Option<usize>,
    pub text: String,
    /// For a branch: the way that it went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taken: Option<bool>,
    /// `prog.ez:7`.
    #[serde(skip)]
    pub location: String,
}

/// The counts of several runs, by position.
#[derive(Default)]
pub struct Tally(Vec<Counts>);

impl Tally {
    pub fn add(&mut self, counts: &[Counts]) {
        self.0.resize(self.0.len().max(counts.len()), Counts::default());
        for (sum, own) in self.0.iter_mut().zip(counts) {
            *sum += *own;
        }
    }

    pub fn coverage(mut self, loaded: &Loaded, is_complete: bool) -> Coverage {
        // With no run there are no counts. Any past the program are of no line: `--call` has put its call there.
        self.0.resize(loaded.program.positions(), Counts::default());
        let lines = lines::of(loaded, &self.0);
        let (mut never_run, mut one_way) = (Vec::new(), Vec::new());
        for line in &lines {
            let Counts { steps, taken, not_taken, .. } = line.counts;
            let gap = |taken| Gap {
                file: line.site.file.to_owned(),
                line: line.site.line,
                text: line.text(loaded),
                taken,
                location: format!("{}:{}", line.site.file, line.site.number()),
            };
            if steps == 0 {
                never_run.push(gap(None));
            } else if line.is_branch && (taken == 0) != (not_taken == 0) {
                one_way.push(gap(Some(taken > 0)));
            }
        }
        Coverage { program: loaded.name.clone(), lines: lines.len(), never_run, one_way, is_complete }
    }
}

impl Coverage {
    pub fn text(&self) -> String {
        let run = self.lines - self.never_run.len();
        let mut text = format!("{}: the cases run {run} of {}\n", self.program, counted(self.lines, "line"));
        for gaps in [&self.never_run, &self.one_way] {
            for gap in gaps.iter().take(MOST_LISTED) {
                let fault = match gap.taken {
                    None => "never runs",
                    Some(true) => "always jumps",
                    Some(false) => "never jumps",
                };
                text += &format!("    {} {fault}: {}\n", gap.location, gap.text);
            }
            if gaps.len() > MOST_LISTED {
                text += &format!("    and {} more\n", gaps.len() - MOST_LISTED);
            }
        }
        if !self.is_complete {
            text += "    a case was cut short, so it might have run more\n";
        }
        text
    }
}
