//! Shares the steps among routines. A call is its caller's step, and a return is the routine's own.

use super::grown;
use crate::ir::Position;

#[derive(Clone, Default)]
pub struct Routine {
    /// `None` for the main program.
    pub entry: Option<Position>,
    pub calls: u64,
    /// The steps of its own instructions.
    pub own: u64,
    /// The steps during which it had a call open. So a recursion counts once.
    pub total: u64,
    open_calls: usize,
    /// When the outermost of those began.
    opened_at: u64,
}

/// A recursion may have millions, so it is small.
#[derive(Clone, Copy)]
struct Call {
    routine: u32,
    site: u32,
    stack_pointer: u32,
}

const MAIN: usize = 0;

#[derive(Clone)]
pub struct Routines {
    all: Vec<Routine>,
    /// By position: the number of the routine that starts there, or [`MAIN`] if none does.
    numbers: Vec<usize>,
    /// By position: how many of the open calls were made there.
    open_at_site: Vec<usize>,
    open: Vec<Call>,
    deepest: usize,
    /// The step up to which each routine has been given its own.
    settled: u64,
}

impl Routines {
    /// Once `deepest` calls seem to be open, any more are taken for plain jumps.
    pub fn new(deepest: usize) -> Self {
        let all = vec![Routine { calls: 1, ..Routine::default() }];
        Self { all, numbers: Vec::new(), open_at_site: Vec::new(), open: Vec::new(), deepest, settled: 0 }
    }

    pub fn enter(&mut self, site: Position, entry: Position, stack_pointer: Option<i64>, now: u64) {
        self.settle(now);
        // A routine may drop its return address and jump away. Its call is over once another takes that place on the stack.
        let stack_pointer = stack_pointer.map(|pointer| pointer as u32);
        while self.open.last().zip(stack_pointer).is_some_and(|(call, new)| call.stack_pointer <= new) {
            self.leave(now);
        }
        if self.open.len() == self.deepest {
            return;
        }
        let number = grown(&mut self.numbers, entry);
        if *number == MAIN {
            *number = self.all.len();
            self.all.push(Routine { entry: Some(entry), ..Routine::default() });
        }
        let routine = &mut self.all[*number];
        if routine.open_calls == 0 {
            routine.opened_at = now;
        }
        routine.calls += 1;
        routine.open_calls += 1;
        self.open.push(Call {
            routine: *number as u32,
            site: site as u32,
            stack_pointer: stack_pointer.unwrap_or(0),
        });
        *grown(&mut self.open_at_site, site) += 1;
    }

    pub fn leave(&mut self, now: u64) {
        self.settle(now);
        let Some(call) = self.open.pop() else { return };
        self.open_at_site[call.site as usize] -= 1;
        let routine = &mut self.all[call.routine as usize];
        routine.open_calls -= 1;
        if routine.open_calls == 0 {
            routine.total += now - routine.opened_at;
        }
    }

    /// Says whether `target` is just after an open call. If so, that has returned, and so has each that it made.
    pub fn return_to(&mut self, target: Position, now: u64) -> bool {
        let site = target.wrapping_sub(1);
        let open = self.open_at_site.get(site).copied().unwrap_or(0);
        while open > 0 && self.open_at_site[site] == open {
            self.leave(now);
        }
        open > 0
    }

    pub fn closed(mut self, now: u64) -> Vec<Routine> {
        while !self.open.is_empty() {
            self.leave(now);
        }
        self.settle(now);
        self.all[MAIN].total = now;
        self.all
    }

    fn settle(&mut self, now: u64) {
        let current = self.open.last().map_or(MAIN, |call| call.routine as usize);
        self.all[current].own += now - self.settled;
        self.settled = now;
    }
}
