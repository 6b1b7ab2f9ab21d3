//! Keeps the work of compiling in proportion to the program.
//!
//! An analysis that iterates to a fixed point has a [`Budget`], and a sound answer for when the budget is
//! spent. All work is also added up, so that a test can count it where a clock would be too noisy. The unit
//! is one look at one instruction, block or edge.

use std::cell::Cell;

use super::Function;

/// The work that a function of any size may spend, besides the part that grows with its size.
const SPARE: usize = 30_000;

thread_local! {
    static DONE: Cell<usize> = const { Cell::new(0) };
    /// Lets a test make every budget run out early.
    #[cfg(test)]
    pub static LARGEST_BUDGET: Cell<usize> = const { Cell::new(usize::MAX) };
}

pub fn count(work: usize) {
    DONE.set(DONE.get().wrapping_add(work));
}

/// The result of `task`, and the work that it has done on this thread.
pub fn measure<T>(task: impl FnOnce() -> T) -> (T, usize) {
    let before = DONE.get();
    (task(), DONE.get().wrapping_sub(before))
}

/// How many [moves](super::liveness::Liveness::moves) the passes may let `function` have.
pub fn affordable_moves(function: &Function) -> usize {
    12 * function.size() + SPARE / 3
}

/// The work that one run of an analysis may still do.
pub struct Budget {
    left: usize,
}

impl Budget {
    /// Enough to go over all of `function` this many times.
    pub fn of(function: &Function, walks: usize) -> Self {
        let left = walks * function.size() + SPARE;
        #[cfg(test)]
        let left = left.min(LARGEST_BUDGET.get());
        Self { left }
    }

    pub fn spend(&mut self, work: usize) {
        count(work);
        self.left = self.left.saturating_sub(work);
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0
    }
}
