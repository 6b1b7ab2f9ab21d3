//! Inlining: copies routines into their callers, the most deeply nested calls first. Routines that call one another
//! become one that calls itself, which `recursive_inlining` sees to later.
//!
//! ```text
//! block1: enter block4, block2             block1: jump block5
//! block4: r0 = add r0, 1              =>   block5: r0 = add r0, 1
//!         return []                                jump block2
//! ```
//!
//! Afterwards no two routines share a block.
//!
//! **Sound** because registers are shared at this stage, so a copy differs from its original only in where
//! its returns jump to.
//!
//! **Cost:** linear, by the limits below. The limits count IR instructions and blocks, and a source
//! instruction has about five of those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::discovery::{Discovered, steps_from};
use super::partial_inlining;
use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::nesting::Nesting;
use crate::ir::{Block, BlockData, Function, Lowered, NOWHERE, Remark, Terminator};

/// The largest routine that is copied for a call in a loop.
const LARGEST_COPY: usize = 400;
/// What copies may add to one function, and to the program. Each may also grow by half of its own size.
const FUNCTION_BUDGET: usize = 1500;
const PROGRAM_BUDGET: usize = 4000;
/// A routine that has only one caller is merged into that caller, until the caller has this size.
const LARGEST_MERGED: usize = 3000;
/// The routines of a mutual recursion are copied into one another until they have this size.
const LARGEST_RECURSION: usize = 700;
/// Only the main program can be cut into pieces, so no other routine may be larger than this.
const LARGEST_ROUTINE: usize = 12_000;

/// Inlines the calls in `lowered`. If this gives up, `lowered` is left half changed and must be thrown away.
pub fn run(lowered: &mut Lowered) -> Result<(), GaveUp> {
    jump_to_routines_that_never_return(&mut lowered.function);
    let discovered = Discovered::of(&lowered.function)?;
    let parts = partial_inlining::split(lowered, &discovered);
    let discovered = Discovered::of(&lowered.function)?;
    let mut inliner = Inliner {
        source: &lowered.function,
        own_depths: Nesting::of(lowered).own_depths,
        parts,
        is_copied: vec![false; discovered.routines.len()],
        discovered,
        blocks: PrimaryMap::new(),
        functions: FxHashMap::default(),
        calls: BinaryHeap::new(),
        remarks: Vec::new(),
        budget: PROGRAM_BUDGET + lowered.function.size() / 2,
    };
    let entry = inliner.function(Discovered::MAIN, 0);
    while let Some(call) = inliner.calls.pop() {
        inliner.settle(call);
    }
    let Inliner { blocks, functions, remarks, .. } = inliner;
    lowered.function.remarks = remarks;
    lowered.function.entry = entry;
    lowered.function.blocks = blocks;
    lowered.entries = Vec::new();
    if functions
        .iter()
        .any(|(&routine, function)| routine != Discovered::MAIN && function.size > LARGEST_ROUTINE)
    {
        return Err(GaveUp("a routine is too large for one function"));
    }
    Ok(())
}

/// Turns each call of a routine that never returns into a jump. Such a call only leaves something on the
/// stack, and may well be made in an endless loop.
fn jump_to_routines_that_never_return(function: &mut Function) {
    let mut sources = SecondaryMap::<Block, Vec<Block>>::new();
    let mut pending = Vec::new();
    for (block, data) in &function.blocks {
        for next in steps_from(function, block) {
            sources[next].push(block);
        }
        if let Terminator::Return(_) = data.terminator {
            pending.push(block);
        }
    }
    let mut may_return = SecondaryMap::<Block, bool>::new();
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut may_return[block], true) {
            pending.extend(&sources[block]);
        }
    }
    // If such a routine makes calls of its own, they return to it and not past it, so they stay calls.
    for data in function.blocks.values_mut() {
        if let Terminator::Enter { routine, .. } = data.terminator
            && !may_return[routine]
        {
            data.terminator = Terminator::Jump(routine);
        }
    }
}

/// An `enter` that has been copied, and still names a block of the source function. The heap of these gives
/// the most deeply nested call first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PendingCall {
    depth: u8,
    /// Of two calls at one depth the earlier goes first, so a recursion is unfolded evenly.
    block: Reverse<Block>,
    /// The routine whose function the call is in.
    owner: usize,
}

/// A routine that keeps a function of its own.
struct Native {
    entry: Block,
    size: usize,
    budget: usize,
}

struct Inliner<'a> {
    source: &'a Function,
    discovered: Discovered,
    own_depths: SecondaryMap<Block, u8>,
    /// The routines that [`partial_inlining`] has cut down to their base cases, and what it has cut off.
    parts: partial_inlining::Parts,
    is_copied: Vec<bool>,
    blocks: PrimaryMap<Block, BlockData>,
    functions: FxHashMap<usize, Native>,
    calls: BinaryHeap<PendingCall>,
    remarks: Vec<Remark>,
    budget: usize,
}

impl Inliner<'_> {
    /// The entry of the routine's own function, which is made if need be.
    fn function(&mut self, routine: usize, depth: u8) -> Block {
        if let Some(native) = self.functions.get(&routine) {
            return native.entry;
        }
        let super::discovery::Routine { size, recursion, .. } = self.discovered.routines[routine];
        let depth = depth.saturating_add(recursion.is_some().into());
        let entry = self.copy(routine, routine, depth, None);
        self.functions.insert(routine, Native { entry, size, budget: FUNCTION_BUDGET + size / 2 });
        entry
    }

    /// Inlines the call, or else points it at the routine's own function.
    fn settle(&mut self, call: PendingCall) {
        let Reverse(block) = call.block;
        let Terminator::Enter { routine: entry, then } = self.blocks[block].terminator else { return };
        let routine = self.discovered.number(entry);
        let position = self.blocks[block].position;
        let text = match self.make_room_for(routine, call) {
            Ok(()) => {
                let first_copy = self.blocks.len();
                self.blocks[block].terminator =
                    Terminator::Jump(self.copy(routine, call.owner, call.depth, Some(then)));
                let copied = self.blocks.len() - first_copy;
                // A head's call of its rest is what is left of this call.
                for copy in self.blocks.values_mut().rev().take(copied) {
                    if matches!(copy.terminator, Terminator::Enter { .. }) && copy.position == NOWHERE {
                        copy.position = position;
                    }
                }
                let is_head = self.parts.heads.contains(&entry);
                if is_head { "this call's base case is inlined" } else { "this call is inlined" }.to_owned()
            }
            Err(reason) => {
                self.blocks[block].terminator =
                    Terminator::Enter { routine: self.function(routine, call.depth), then };
                format!("this stays a call: {reason}")
            }
        };
        // The call from a head to the rest of its routine is not in the source.
        if !self.parts.rests.contains(&entry) {
            self.remarks.push(Remark { position, text });
        }
    }

    /// Decides whether to inline `routine` at this call, and if so takes its size from the budgets.
    fn make_room_for(&mut self, routine: usize, call: PendingCall) -> Result<(), GaveUp> {
        const TOO_LARGE: GaveUp = GaveUp("the routine is too large to copy here");
        let callee = &self.discovered.routines[routine];
        let caller = &self.discovered.routines[call.owner];
        let native = self.functions.get_mut(&call.owner).ok_or(TOO_LARGE)?;
        let size = callee.size;
        let together = native.size + size;
        let mut cost = size;
        if self.parts.heads.contains(&callee.blocks[0]) {
            // A base case is worth copying anywhere.
        } else if callee.recursion.is_some() {
            if routine == call.owner || callee.recursion != caller.recursion || together > LARGEST_RECURSION {
                return Err(GaveUp("the routine is recursive"));
            }
        } else if callee.callers == 1 && !self.is_copied[routine] {
            let is_beyond_a_routine = call.owner == Discovered::MAIN && size > LARGEST_MERGED;
            if together > LARGEST_MERGED && !is_beyond_a_routine && (call.depth == 0 || size > LARGEST_COPY) {
                return Err(TOO_LARGE);
            }
            cost = 0;
        } else if call.depth == 0 {
            return Err(GaveUp("it is in no loop"));
        } else if size > LARGEST_COPY {
            return Err(TOO_LARGE);
        }
        if cost > native.budget.min(self.budget) {
            return Err(GaveUp("enough code has been copied already"));
        }
        native.size = together;
        native.budget -= cost;
        self.budget -= cost;
        Ok(())
    }

    /// Copies a routine into the function of `owner`, and returns the copy's entry. If `return_site` is
    /// given, the copy's returns become jumps to it.
    fn copy(&mut self, routine: usize, owner: usize, depth: u8, return_site: Option<Block>) -> Block {
        self.is_copied[routine] = true;
        let originals = &self.discovered.routines[routine].blocks;
        let first = self.blocks.next_key();
        let copies: FxHashMap<Block, Block> =
            originals.iter().copied().zip((first.as_u32()..).map(Block::from_u32)).collect();
        for &original in originals {
            let mut data = self.source.blocks[original].clone();
            match (&mut data.terminator, return_site) {
                (Terminator::Enter { then, .. }, _) => {
                    *then = copies[then];
                    let depth = depth.saturating_add(self.own_depths[original]);
                    self.calls.push(PendingCall { depth, block: Reverse(copies[&original]), owner });
                }
                (Terminator::Return(_), Some(site)) => data.terminator = Terminator::Jump(site),
                (terminator, _) => terminator.retarget(|target| copies[&target]),
            }
            self.blocks.push(data);
        }
        first
    }
}
