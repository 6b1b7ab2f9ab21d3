//! Which blocks make up each routine of a lowered program.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::analysis::GaveUp;
use crate::ir::{Block, Function, Terminator, call_graph};

/// Routines that jump into one another share blocks, and each routine needs its own copy of them. All the
/// copies together may be this many times the program's size, plus `SPARE_SIZE`.
const MOST_COPIES: usize = 3;
const SPARE_SIZE: usize = 4000;

pub struct Discovered {
    /// The routines that can be reached, the main program first.
    pub routines: Vec<Routine>,
    numbers: FxHashMap<Block, usize>,
}

#[derive(Default)]
pub struct Routine {
    /// The blocks that the routine's entry reaches by stepping over calls. The entry is first.
    pub blocks: Vec<Block>,
    pub size: usize,
    /// How many `enter`s name the routine.
    pub callers: usize,
    /// A number for the routine's strongly connected component in the call graph, or `None` if the routine is
    /// not recursive.
    pub recursion: Option<usize>,
}

/// The successors of `block` within its routine, which step over a call.
pub fn steps_from(function: &Function, block: Block) -> impl Iterator<Item = Block> {
    let terminator = &function.blocks[block].terminator;
    terminator.successors().skip(matches!(terminator, Terminator::Enter { .. }).into())
}

impl Discovered {
    /// The number of the main program.
    pub const MAIN: usize = 0;

    pub fn of(function: &Function) -> Result<Self, GaveUp> {
        let mut discovered = Self { routines: Vec::new(), numbers: FxHashMap::default() };
        discovered.note(function.entry);
        let mut callees = Vec::new();
        let mut budget = MOST_COPIES * function.size() + SPARE_SIZE;
        let mut latest_owner = SecondaryMap::<Block, Option<usize>>::new();
        while callees.len() < discovered.routines.len() {
            let number = callees.len();
            let mut called = Vec::new();
            let mut pending = std::mem::take(&mut discovered.routines[number].blocks);
            while let Some(block) = pending.pop() {
                if latest_owner[block].replace(number) == Some(number) {
                    continue;
                }
                let data = &function.blocks[block];
                budget = budget.checked_sub(data.size()).ok_or(GaveUp("the routines share too much code"))?;
                discovered.routines[number].blocks.push(block);
                discovered.routines[number].size += data.size();
                pending.extend(steps_from(function, block));
                if let Terminator::Enter { routine, .. } = data.terminator {
                    let callee = discovered.note(routine);
                    discovered.routines[callee].callers += 1;
                    called.push(callee);
                }
            }
            // Copies then keep the order of the source.
            discovered.routines[number].blocks[1..].sort_unstable();
            callees.push(called);
        }
        for component in
            call_graph::components(&callees).into_iter().filter(|component| component.is_recursive)
        {
            for &member in component.members.iter() {
                discovered.routines[member].recursion = Some(component.members[0]);
            }
        }
        Ok(discovered)
    }

    /// The number of the routine that starts at `entry`.
    pub fn number(&self, entry: Block) -> usize {
        self.numbers[&entry]
    }

    fn note(&mut self, entry: Block) -> usize {
        *self.numbers.entry(entry).or_insert_with(|| {
            self.routines.push(Routine { blocks: vec![entry], ..Routine::default() });
            self.routines.len() - 1
        })
    }
}
