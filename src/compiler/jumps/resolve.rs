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

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{
    Address, BinaryOp, Block, BlockData, Comparison, ComputedJump, Expr, Function, Lowered, Op, Position,
    Region, Terminator, Type, Var,
};

/// The most cases in one switch. All the switches together may have `SPARE_CASES`, and two more for each
/// position.
const MOST_CASES: usize = 256;
const SPARE_CASES: usize = 2048;

/// The *wide* jumps of the fast copy: those with too many likely targets for a switch.
#[derive(Default)]
pub struct Needs {
    /// The blocks in which the wide jumps `continue`.
    pub wide_exits: Vec<Block>,
    /// The likely targets of the wide jumps. For these positions, the wide table leads back into the fast
    /// copy.
    pub wide_targets: BTreeSet<Position>,
}

/// Makes each jump a switch over its likely targets, with a look-up in `table` for any other target. A wide
/// jump only looks in `wide_table`.
pub fn fast_copy(
    function: &mut Function,
    entries: &[Option<Block>],
    table: Region,
    wide_table: Region,
) -> Needs {
    let token = function.temporary(Type::I64);
    let mut needs = Needs::default();
    let budget = Budget::new(function, entries);
    let mut lists_seen = FxHashSet::default();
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
    function.is_general_copy = true;
}

/// The program as it would be if its jumps had only their likely targets. It is for analysis, and not to be run.
pub fn with_predicted_edges(lowered: &Lowered) -> Function {
    let mut function = lowered.function.clone();
    let budget = Budget::new(&lowered.function, &lowered.entries);
    for (block, jump) in lowered.function.computed_jumps() {
        let cases = budget.cases(jump).unwrap_or_default();
        function.blocks[block].terminator = Terminator::Switch(jump.value.into(), cases, jump.outside);
    }
    function
}

/// The cases that the jumps without a switch would have had, counted up to the size of the whole budget.
pub fn cases_over_budget(lowered: &Lowered) -> usize {
    let budget = Budget::new(&lowered.function, &lowered.entries);
    budget.refused.min(most_cases_in_all(&lowered.entries))
}

fn most_cases_in_all(entries: &[Option<Block>]) -> usize {
    SPARE_CASES + 2 * entries.len()
}

fn jumps(function: &Function) -> Vec<(Block, ComputedJump)> {
    function.computed_jumps().map(|(block, jump)| (block, jump.clone())).collect()
}

/// Keeps the edges of a program linear in its size, however many jumps share however many targets.
struct Budget<'a> {
    entries: &'a [Option<Block>],
    /// The lists of likely targets whose jumps get a switch.
    afforded: FxHashSet<*const [Position]>,
    /// The number of cases that the jumps of the other lists would have had.
    refused: usize,
}

impl<'a> Budget<'a> {
    /// The jumps that share a list are treated alike, and the cheapest lists come first.
    fn new(function: &Function, entries: &'a [Option<Block>]) -> Self {
        let mut lists = Vec::new();
        let mut index_of = FxHashMap::default();
        for (_, jump) in function.computed_jumps().filter(|(_, jump)| jump.likely.len() <= MOST_CASES) {
            let list = Arc::as_ptr(&jump.likely);
            let index = *index_of.entry(list).or_insert_with(|| {
                lists.push(SharedList { list, cases: 0 });
                lists.len() - 1
            });
            lists[index].cases += jump.likely.len();
        }
        lists.sort_by_key(|shared| shared.cases);
        let mut budget = Self { entries, afforded: FxHashSet::default(), refused: 0 };
        let mut total = 0;
        for SharedList { list, cases } in lists {
            total += cases;
            if total <= most_cases_in_all(entries) {
                budget.afforded.insert(list);
            } else {
                budget.refused += cases;
            }
        }
        budget
    }

    /// A case for each likely target, unless there are too many.
    fn cases(&self, jump: &ComputedJump) -> Option<Vec<(i64, Block)>> {
        if !self.afforded.contains(&Arc::as_ptr(&jump.likely)) {
            return None;
        }
        let allowed = jump.likely.iter().filter(|position| jump.allowed.contains(position));
        Some(
            allowed
                .filter_map(|&position| Some((position as i64 - jump.bias, self.entries[position]?)))
                .collect(),
        )
    }
}

/// A list of likely targets, and the cases that all of its jumps would have.
struct SharedList {
    list: *const [Position],
    cases: usize,
}

/// The region with a token for each position, and a variable to load one into.
struct Table {
    region: Region,
    token: Var,
}

impl Table {
    /// Adds blocks that make the jump at the end of `block` through the table, and returns the first of them.
    fn look_up(&self, function: &mut Function, block: Block, jump: &ComputedJump) -> Block {
        let position = function.blocks[block].position;
        // The jump's own variable is a copy that nothing else reads, so it can become the index.
        let index = jump.value;
        let first = jump.allowed.start as i64;
        let mut add = |op: Op, terminator: Terminator| {
            function.blocks.push(BlockData::with_ops([op], terminator, position).into_cold())
        };
        let entry = Address { region: self.region, ty: Type::I64, index: index.into(), offset: first };
        let inside = add(Op::Assign(self.token, Expr::Load(entry)), Terminator::Continue(self.token.into()));
        let is_allowed = Comparison::Below.of(index, jump.allowed.len() as i64);
        let shifted = Expr::Binary(BinaryOp::Add, jump.value.into(), (jump.bias - first).into());
        add(Op::Assign(index, shifted), Terminator::Branch(is_allowed, inside, jump.outside))
    }
}
