//! Simplifies the control-flow graph: skips empty blocks, merges straight runs of blocks, and drops what
//! cannot be reached.
//!
//! ```text
//! block0: r0 = 1                 block0: r0 = 1
//!         jump block1                    r1 = 2
//! block1: jump block2       =>           stop exit(0)
//! block2: r1 = 2
//!         stop exit(0)
//! ```
//!
//! **Sound** because every path still has the same instructions in the same order. A block is merged into the
//! one before it only if nothing else leads to it.
//!
//! **Cost:** linear.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::ir::graph::Graph;
use crate::ir::{Block, BlockData, Function, NOWHERE, Terminator};

pub fn run(function: &mut Function) {
    skip_empty_blocks(function);
    join_runs(function);
    settle_coldness(function);
}

/// Merges each block into its only predecessor, if that ends with a jump. It also numbers the blocks afresh,
/// in reverse postorder, which leaves out the blocks that nothing reaches.
fn join_runs(function: &mut Function) {
    let graph = Graph::of(function);
    let mut kept = PrimaryMap::new();
    let mut renumbered = SecondaryMap::<Block, Option<Block>>::new();
    let mut is_absorbed = SecondaryMap::<Block, bool>::new();
    let mut take = |block: Block| {
        std::mem::replace(&mut function.blocks[block], BlockData::new(Terminator::Jump(block), NOWHERE))
    };
    for &block in &graph.order {
        if is_absorbed[block] {
            continue;
        }
        let mut data = take(block);
        while let Terminator::Jump(next) = data.terminator
            && !graph.starts_extended_block(next)
        {
            let mut following = take(next);
            is_absorbed[next] = true;
            data.insts.append(&mut following.insts);
            data.terminator = following.terminator;
            data.position = following.position;
        }
        data.insts.shrink_to_fit();
        renumbered[block] = Some(kept.push(data));
    }
    function.entry = Block::from_u32(0);
    function.blocks = kept;
    for data in function.blocks.values_mut() {
        data.terminator.retarget(|target| renumbered[target].unwrap_or(target));
    }
}

fn skip_empty_blocks(function: &mut Function) {
    // A bound, because empty blocks can form a cycle.
    const LONGEST_CHAIN: usize = 16;
    let forward = |block: &Block| match &function.blocks[*block] {
        BlockData { insts, terminator: Terminator::Jump(next), .. } if insts.is_empty() => Some(*next),
        _ => None,
    };
    let destination =
        |block| std::iter::successors(Some(block), forward).take(LONGEST_CHAIN).last().unwrap_or(block);
    let destinations: PrimaryMap<Block, Block> = function.blocks.keys().map(destination).collect();
    for data in function.blocks.values_mut() {
        data.terminator.retarget(|target| destinations[target]);
        // A branch whose edges all lead to one block is a jump.
        let mut successors = data.terminator.successors();
        let only = successors.next().filter(|&first| successors.all(|other| other == first));
        drop(successors);
        if let Some(only) = only {
            data.terminator = Terminator::Jump(only);
        }
    }
}

/// A block is no longer cold if a warm block always goes on to it, as when the test before it has been
/// decided.
fn settle_coldness(function: &mut Function) {
    for block in function.blocks.keys() {
        let data = &function.blocks[block];
        let Some(first) = data.terminator.successors().next() else { continue };
        if !data.cold && data.terminator.successors().all(|successor| function.blocks[successor].cold) {
            function.blocks[first].cold = false;
        }
    }
}
