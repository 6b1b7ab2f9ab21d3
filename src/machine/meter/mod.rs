//! Counts what a run does: how often each instruction runs and each branch goes each way, its calls, and its use of
//! memory. Its size follows the program's, and not the number of steps.

mod cache;
mod routines;

pub use cache::{Cache, Shape};
pub use routines::Routine;

use super::Value;
use super::probe::Probe;
use crate::ir::Position;
use crate::machine::{Conventions, Location};
use routines::Routines;

/// For one position.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub steps: u64,
    pub taken: u64,
    pub not_taken: u64,
    pub misses: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.steps += other.steps;
        self.taken += other.taken;
        self.not_taken += other.not_taken;
        self.misses += other.misses;
    }
}

#[derive(Clone)]
pub struct Meter {
    /// By position. mini-MIPS may run past its program, so this may grow.
    pub counts: Vec<Counts>,
    /// By their numbers in the language's table. It is empty unless the language [decodes](Probe::decoded) as it runs.
    pub decoded: Vec<u64>,
    pub steps: u64,
    pub loads: u64,
    pub stores: u64,
    pub cache: Option<Cache>,
    routines: Routines,
    /// By position: whether it saves a return address that nothing will read.
    is_plain_jump: Vec<bool>,
    /// The instruction that is being executed.
    at: Position,
}

impl Meter {
    pub fn new(
        positions: usize,
        conventions: &Conventions,
        plain_jumps: &[Position],
        cache: Option<Shape>,
    ) -> Self {
        let mut is_plain_jump = vec![false; positions];
        for &position in plain_jumps {
            is_plain_jump[position] = true;
        }
        Self {
            counts: vec![Counts::default(); positions],
            decoded: Vec::new(),
            steps: 0,
            loads: 0,
            stores: 0,
            cache: cache.map(|shape| Cache::new(shape, conventions.stride)),
            routines: Routines::new(conventions.deepest_calls),
            is_plain_jump,
            at: 0,
        }
    }

    /// The main program comes first. Calls that are still open count as far as they have come.
    pub fn routines(&self) -> Vec<Routine> {
        self.routines.clone().closed(self.steps)
    }

    #[inline(always)]
    fn pass_to_cache(&mut self, address: i64, is_write: bool) {
        if let Some(cache) = &mut self.cache
            && !cache.access(address, is_write)
        {
            self.counts[self.at].misses += 1;
        }
    }
}

/// The item at `index`, which is made if need be.
#[inline(always)]
fn grown<T: Clone + Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    #[cold]
    fn grow<T: Clone + Default>(items: &mut Vec<T>, index: usize) {
        items.resize(index + 1, T::default());
    }
    if index >= items.len() {
        grow(items, index);
    }
    &mut items[index]
}

impl Probe for Meter {
    #[inline(always)]
    fn begin(&mut self, position: Position) {
        self.at = position;
        self.steps += 1;
        grown(&mut self.counts, position).steps += 1;
    }

    #[inline(always)]
    fn decoded(&mut self, entry: usize) {
        *grown(&mut self.decoded, entry) += 1;
    }

    #[inline(always)]
    fn read(&mut self, location: Location, _: &Value) {
        if let Location::Cell(address) = location {
            self.loads += 1;
            self.pass_to_cache(address, false);
        }
    }

    #[inline(always)]
    fn write(&mut self, location: Location, _: &Value) {
        if let Location::Cell(address) = location {
            self.stores += 1;
            self.pass_to_cache(address, true);
        }
    }

    #[inline(always)]
    fn branch(&mut self, is_taken: bool) {
        let counts = &mut self.counts[self.at];
        counts.taken += u64::from(is_taken);
        counts.not_taken += u64::from(!is_taken);
    }

    fn enter(&mut self, entry: Position, stack_pointer: Option<i64>) {
        self.routines.enter(self.at, entry, stack_pointer, self.steps);
    }

    fn leave(&mut self) {
        self.routines.leave(self.steps);
    }

    #[inline(always)]
    fn jump(&mut self, target: Position, saves_return_address: bool, is_computed: bool) {
        let has_returned = is_computed && self.routines.return_to(target, self.steps);
        if saves_return_address && !has_returned && self.is_plain_jump.get(self.at) != Some(&true) {
            self.enter(target, None);
        }
    }
}
