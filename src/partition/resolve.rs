//! Replaces computed jumps with switches and table look-ups.
//!
//! ```text
//! computed %1 + 5 in 0..20 any [5, 7], block9   =>   switch %1 [0: block6, 2: block8], block10
//!                                                    block10: %1 = add %1, 5
//!                                                             branch %1 <u 20, block11, block9
//!                                                    block11: %2 = entries[%1]
//!                                                             continue %2
//! ```

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::ir::*;

/// The most cases in one switch, and the most in all of them beyond two for each position.
const MOST_CASES: usize = 256;
const SPARE_CASES: usize = 4096;

/// What the fast copy needs of the tables.
#[derive(Default)]
pub struct Needs {
    /// The blocks that `continue` for the jumps that have too many likely targets for a switch.
    pub wide_exits: Vec<Block>,
    /// The likely targets of those. Their own table leads to the fast copy for these.
    pub wide_targets: BTreeSet<Position>,
}

/// Makes each jump a switch over its likely targets, with a table for any other.
pub fn fast_copy(
    function: &mut Function,
    entries: &[Option<Block>],
    table: Region,
    wide_table: Region,
) -> Needs {
    let token = function.temporary(Type::I64);
    let (mut needs, mut budget, mut lists_seen) =
        (Needs::default(), Budget::new(entries), FxHashSet::default());
    for (block, jump) in jumps(function) {
        let Some(cases) = budget.cases(&jump) else {
            if lists_seen.insert(Arc::as_ptr(&jump.likely)) {
                needs.wide_targets.extend(jump.likely.iter());
            }
            // The block that continues is the first to be added.
            needs.wide_exits.push(function.blocks.next_key());
            function.blocks[block].terminator =
                Terminator::Jump(Table { region: wide_table, token }.look_up(function, block, &jump));
            continue;
        };
        let otherwise = Table { region: table, token }.look_up(function, block, &jump);
        function.blocks[block].terminator = Terminator::Switch(jump.value.into(), cases, otherwise);
    }
    needs
}

/// Sends every jump through the table.
pub fn general_copy(function: &mut Function, table: Region) {
    let table = Table { region: table, token: function.temporary(Type::I64) };
    for (block, jump) in jumps(function) {
        function.blocks[block].terminator = Terminator::Jump(table.look_up(function, block, &jump));
    }
    function.hot = false;
}

/// The program as it would be if its jumps had only their likely targets. It is for analysis, and not to be run.
pub fn as_if_foreseen(lowered: &Lowered) -> Function {
    let (mut function, mut budget) = (lowered.function.clone(), Budget::new(&lowered.entries));
    for (block, jump) in lowered.function.computed_jumps() {
        let cases = budget.cases(jump).unwrap_or_default();
        function.blocks[block].terminator = Terminator::Switch(jump.value.into(), cases, jump.outside);
    }
    function
}

fn jumps(function: &Function) -> Vec<(Block, ComputedJump)> {
    function.computed_jumps().map(|(block, jump)| (block, jump.clone())).collect()
}

/// Keeps the edges of a program linear in its size, however many jumps share however many targets.
struct Budget<'a> {
    entries: &'a [Option<Block>],
    cases_left: usize,
}

impl<'a> Budget<'a> {
    fn new(entries: &'a [Option<Block>]) -> Self {
        Self { entries, cases_left: SPARE_CASES + 2 * entries.len() }
    }

    /// A case for each likely target, unless there are too many.
    fn cases(&mut self, jump: &ComputedJump) -> Option<Vec<(i64, Block)>> {
        if jump.likely.len() > MOST_CASES.min(self.cases_left) {
            return None;
        }
        self.cases_left -= jump.likely.len();
        let allowed = jump.likely.iter().filter(|position| jump.allowed.contains(position));
        Some(
            allowed
                .filter_map(|&position| Some((position as i64 - jump.bias, self.entries[position]?)))
                .collect(),
        )
    }
}

/// The region with a token for each position, and a variable to load one into.
struct Table {
    region: Region,
    token: Var,
}

impl Table {
    /// Adds blocks that make the jump at the end of `block` through the table, and returns the first.
    fn look_up(&self, function: &mut Function, block: Block, jump: &ComputedJump) -> Block {
        let position = function.blocks[block].position;
        // The jump's own variable is a copy that nothing else reads, so it can become the index.
        let (index, first) = (jump.value, jump.allowed.start as i64);
        let mut add = |op: Op, terminator: Terminator| {
            function.blocks.push(BlockData {
                insts: vec![Inst { op, position }],
                terminator,
                position,
                cold: true,
            })
        };
        let entry = Address { region: self.region, ty: Type::I64, index: index.into(), offset: first };
        let inside = add(Op::Assign(self.token, Expr::Load(entry)), Terminator::Continue(self.token.into()));
        let is_allowed = Comparison::Below.of(index, jump.allowed.len() as i64);
        let shifted = Expr::Binary(BinaryOp::Add, jump.value.into(), (jump.bias - first).into());
        add(Op::Assign(index, shifted), Terminator::Branch(is_allowed, inside, jump.outside))
    }
}
