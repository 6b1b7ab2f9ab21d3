//! Has a build for a debugger record its open calls, in a [`ShadowStack`].
//!
//! A call pushes its number. A computed jump to the position after a call goes through that call's *return point*,
//! which pops the stack down to that number if it is there. Calls are known only from the lowering's hints, and the
//! program never reads the record, so a wrong hint spoils a backtrace and nothing else.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::ir::{
    Address, BinaryOp, Block, BlockData, Comparison, Contents, Expr, Function, Inst, Lowered, Op, Operand,
    Position, Region, RegionData, ReturnPoint, ShadowStack, Terminator, Type,
};

/// Each call through a register has code for this many likely targets at most.
const MOST_LANDINGS: usize = 16;

/// Afterwards the entry of a position that follows a call is that call's return point. `marker` is a cell that code
/// may store to, so that a position has an instruction.
pub fn add(lowered: &mut Lowered, marker: Address) -> Option<ShadowStack> {
    if lowered.hints.calls.is_empty() || !lowered.function.has_computed_jumps() {
        return None;
    }
    let routines = routines(lowered);
    let Lowered { function, regions, entries, hints } = lowered;
    let contents = Contents::Zeroed(8 * (ShadowStack::DEPTH as usize + 1));
    let region = regions.push(RegionData { name: "calls".into(), stride: 8, contents });
    let landings = hints.landings.iter().filter_map(|&position| Some((position, entries[position]?)));
    let landings: BTreeMap<Position, Block> = landings.take(MOST_LANDINGS).collect();
    let mut return_points = Vec::new();
    for call in &hints.calls {
        let Some(next) = entries[call.returns_to] else { continue };
        let closing = entries.len() + 2 * return_points.len();
        let point = ReturnPoint { call: function.blocks[call.block].position, closing };
        return_points.push(point);
        let record = Record { region, number: return_points.len() as i64 };
        for block in with_direct_paths(function, call.block, &landings) {
            record.open(function, block);
        }
        entries[call.returns_to] = Some(record.close(function, point, marker, next));
    }
    Some(ShadowStack { region, return_points, routines })
}

/// gdb steps into a call only if the routine's first instruction comes straight after the call is opened. So a call through
/// a register gets a plain jump to each likely routine. The result has the blocks that now make the call.
fn with_direct_paths(
    function: &mut Function,
    call: Block,
    landings: &BTreeMap<Position, Block>,
) -> Vec<Block> {
    let BlockData { terminator: Terminator::Computed(jump), position, .. } = function.blocks[call].clone()
    else {
        return vec![call];
    };
    let mut add = |terminator| function.blocks.push(BlockData::new(terminator, position));
    let allowed = landings.range(jump.allowed.clone());
    let cases: Vec<(i64, Block)> =
        allowed.map(|(&target, &entry)| (target as i64 - jump.bias, add(Terminator::Jump(entry)))).collect();
    let (value, otherwise) = (jump.value, add(Terminator::Computed(jump)));
    let blocks = cases.iter().map(|&(_, block)| block).chain([otherwise]).collect();
    function.blocks[call].terminator = Terminator::Switch(value.into(), cases, otherwise);
    blocks
}

/// One call's entry in the shadow stack.
struct Record {
    region: Region,
    number: i64,
}

impl Record {
    fn word(&self, index: impl Into<Operand>) -> Address {
        Address { region: self.region, ty: Type::I64, index: index.into(), offset: 0 }
    }

    fn open(&self, function: &mut Function, call: Block) {
        let depth = function.temporary(Type::I64);
        let ops = [
            Op::Assign(depth, Expr::Load(self.word(ShadowStack::DEPTH))),
            Op::Assign(depth, Expr::Binary(BinaryOp::And, depth.into(), (ShadowStack::CAPACITY - 1).into())),
            Op::Assign(depth, Expr::Binary(BinaryOp::Add, depth.into(), 1.into())),
            Op::Store(self.word(depth), self.number.into()),
            Op::Store(self.word(ShadowStack::DEPTH), depth.into()),
        ];
        let BlockData { insts, position, .. } = &mut function.blocks[call];
        insts.extend(ops.map(|op| Inst { op, position: *position }));
    }

    /// Adds the return point, which goes on at `next`, and gives its first block.
    fn close(&self, function: &mut Function, point: ReturnPoint, marker: Address, next: Block) -> Block {
        let [depth, found] = [(); 2].map(|()| function.temporary(Type::I64));
        let first = function.blocks.next_key().as_u32();
        let [start, test, look, pop, land] = [0, 1, 2, 3, 4].map(|index| Block::from_u32(first + index));
        let mut add = |ops: Vec<Op>, terminator| {
            function.blocks.push(BlockData::with_ops(ops, terminator, point.closing))
        };
        add(vec![Op::Assign(depth, Expr::Load(self.word(ShadowStack::DEPTH)))], Terminator::Jump(test));
        add(Vec::new(), Terminator::Branch(Comparison::Eq.of(depth, 0), land, look));
        // The calls above this one never returned, or were no calls.
        let step_down = vec![
            Op::Assign(found, Expr::Load(self.word(depth))),
            Op::Assign(depth, Expr::Binary(BinaryOp::Sub, depth.into(), 1.into())),
        ];
        add(step_down, Terminator::Branch(Comparison::Eq.of(found, self.number), pop, test));
        add(vec![Op::Store(self.word(ShadowStack::DEPTH), depth.into())], Terminator::Jump(land));
        // A debugger looks up the byte before a return address, so the landing has code of this call's before it.
        let mark = Op::Store(marker, (point.call as i64).into());
        add(vec![mark.clone()], Terminator::Jump(next));
        function.blocks[land].insts.push(Inst { op: mark, position: point.landing() });
        start
    }
}

/// Gives each position to the first routine that reaches it without making a call, starting with the main program.
fn routines(lowered: &Lowered) -> Vec<Option<Position>> {
    let Lowered { function, entries, hints, .. } = lowered;
    let continuations: BTreeMap<Block, Option<Block>> =
        hints.calls.iter().map(|call| (call.block, entries[call.returns_to])).collect();
    let mut starts = SecondaryMap::<Block, Option<Position>>::new();
    for (position, entry) in entries.iter().enumerate() {
        if let Some(entry) = *entry {
            starts[entry] = Some(position);
        }
    }
    let mut owners = SecondaryMap::<Block, Option<Block>>::new();
    let called = hints.calls.iter().flat_map(|call| function.blocks[call.block].terminator.successors());
    let called: Vec<Block> = called.filter(|&block| starts[block].is_some()).collect();
    for &routine in &called {
        owners[routine] = Some(routine);
    }
    // What is left at the end is reached only through computed jumps, as a routine that is called through a register is.
    let mut is_visited = SecondaryMap::<Block, bool>::new();
    for root in [function.entry].into_iter().chain(called).chain(entries.iter().flatten().copied()) {
        let mut pending = vec![root];
        while let Some(block) = pending.pop() {
            if *owners[block].get_or_insert(root) == root && !std::mem::replace(&mut is_visited[block], true)
            {
                match continuations.get(&block) {
                    Some(&next) => pending.extend(next),
                    None => pending.extend(function.blocks[block].terminator.successors()),
                }
            }
        }
    }
    let routine_of =
        |entry: &Option<Block>| starts[owners[(*entry)?].filter(|&root| root != function.entry)?];
    entries.iter().map(routine_of).collect()
}
