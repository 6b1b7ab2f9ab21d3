//! Makes a function of each piece.
//!
//! A function starts with a switch on the entry that it is asked for. An edge to another piece becomes a
//! `continue` with that entry's token, and the registers cross in memory.

use std::collections::BTreeSet;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::cuts::Pieces;
use super::spill_slots::SpillSlots;
use crate::ir::liveness::{Liveness, VarSet};
use crate::ir::{
    BinaryOp, Block, BlockData, Comparison, Expr, Function, Inst, NOWHERE, Op, Position, Terminator, Type,
    Var, service,
};

/// What is known of the registers where control crosses between the pieces of the fast copy.
#[derive(Default)]
pub struct Crossings {
    /// The checks of the constants that each entry always has.
    pub constants: FxHashMap<Block, Vec<Inst>>,
    /// `None` if control may leave for the general copy, which can read any register.
    pub liveness: Option<Liveness>,
}

#[derive(Clone, Default)]
struct Piece {
    blocks: PrimaryMap<Block, BlockData>,
    /// The target, in the whole function, of each edge to another piece. Each of these edges gets a block,
    /// after the piece's own blocks.
    exits: Vec<Block>,
}

/// Cuts one copy of the program into functions.
pub fn functions(
    whole: Function,
    mut pieces: Pieces,
    spill_slots: &SpillSlots,
    crossings: &Crossings,
) -> Vec<Function> {
    pieces.open_crossings(&whole);
    let mut sizes = vec![0; pieces.count()];
    let mut numbers = PrimaryMap::<Block, Block>::with_capacity(whole.blocks.len());
    for block in whole.blocks.keys() {
        numbers.push(Block::from_u32(sizes[pieces.holding(block)]));
        sizes[pieces.holding(block)] += 1;
    }
    let mut parts = vec![Piece::default(); pieces.count()];
    for (block, mut data) in whole.blocks {
        let own = pieces.holding(block);
        let Piece { blocks, exits } = &mut parts[own];
        data.terminator.retarget(|target| {
            if pieces.holding(target) == own {
                return numbers[target];
            }
            exits.push(target);
            Block::from_u32(sizes[own] + exits.len() as u32 - 1)
        });
        blocks.push(data);
    }
    let template = Function { blocks: PrimaryMap::new(), remarks: Vec::new(), ..whole };
    let mut functions = Vec::new();
    for (index, Piece { blocks, exits }) in parts.into_iter().enumerate() {
        let mut function = Function { blocks, ..template.clone() };
        let number = pieces.first + index;
        for &target in &exits {
            function.blocks.push(BlockData::new(Terminator::Continue(pieces.open(target).into()), NOWHERE));
        }
        let entries =
            pieces.entries[index].iter().map(|entry| (numbers[*entry], crossings.constants.get(entry)));
        add_entry(&mut function, entries, (number == 0).then(|| numbers[template.entry]));
        if !function.is_general_copy {
            let is_read_later = |var| {
                crossings
                    .liveness
                    .as_ref()
                    .is_none_or(|liveness| exits.iter().any(|&exit| liveness.at_entry(exit).contains(var)))
            };
            pass_registers_at_the_edges(
                spill_slots,
                &mut function,
                is_read_later,
                !pieces.entries[index].is_empty(),
            );
        } else {
            keep_registers_in_memory(spill_slots, &mut function);
            stay_inside_when_possible(&mut function, number);
        }
        functions.push(function);
    }
    functions[0].remarks = whole.remarks;
    functions
}

/// Starts the function with a switch over `entries`, each with the checks to make on the way. `start` is the
/// program's first block, if this piece has it.
fn add_entry<'a>(
    function: &mut Function,
    entries: impl Iterator<Item = (Block, Option<&'a Vec<Inst>>)>,
    start: Option<Block>,
) {
    let read = VarSet::read_in(function);
    let mut cases = Vec::new();
    for (case, (mut block, constants)) in (0..).zip(entries) {
        let is_wanted = |inst: &&Inst| matches!(inst.op, Op::Check(test, _) if test.left.var().is_some_and(|var| read.contains(var)));
        let insts: Vec<Inst> = constants.into_iter().flatten().filter(is_wanted).cloned().collect();
        if !insts.is_empty() {
            block =
                function.blocks.push(BlockData { insts, ..BlockData::new(Terminator::Jump(block), NOWHERE) });
        }
        cases.push((case, block));
    }
    let terminator = match start.or_else(|| cases.pop().map(|(_, block)| block)) {
        Some(block) if cases.is_empty() => Terminator::Jump(block),
        Some(block) => Terminator::Switch(function.parameter().into(), cases, block),
        // Nothing leads to this piece.
        None => Terminator::Stop(service::exit(0)),
    };
    function.entry = function.blocks.push(BlockData::new(terminator, NOWHERE));
}

/// Loads the registers on entry, and stores those that may have changed on the way out.
fn pass_registers_at_the_edges(
    spill_slots: &SpillSlots,
    function: &mut Function,
    is_read_later: impl Fn(Var) -> bool,
    is_entered_later: bool,
) {
    let is_register = |&var: &Var| function.is_register(var) && spill_slots.observed.contains(var);
    let mut written: BTreeSet<Var> =
        function.insts().flat_map(|inst| inst.op.results()).copied().filter(is_register).collect();
    written.retain(|&var| is_read_later(var));
    let needed: BTreeSet<Var> =
        VarSet::read_in(function).iter().filter(is_register).chain(written.iter().copied()).collect();
    if is_entered_later {
        function.blocks[function.entry].insts =
            needed.into_iter().map(|var| spill_slots.load(function, var, NOWHERE)).collect();
    }
    let next = function.temporary(Type::I64);
    let insts = written.into_iter().map(|var| spill_slots.store(function, var, NOWHERE)).collect();
    send_exits_to(function, function.blocks.next_key(), next);
    function.blocks.push(BlockData {
        insts,
        terminator: Terminator::Continue(next.into()),
        position: NOWHERE,
        cold: true,
    });
}

/// Loads each register where a block first needs it, and stores it as soon as it is written.
fn keep_registers_in_memory(spill_slots: &SpillSlots, function: &mut Function) {
    let mut insts = Vec::new();
    let mut at_hand = Vec::new();
    for block in function.blocks.keys() {
        let data = &function.blocks[block];
        let is_register = |var: &Var| function.is_register(*var);
        let fetch = |insts: &mut Vec<Inst>, at_hand: &mut Vec<Var>, var: Var, position: Position| {
            if is_register(&var) && !at_hand.contains(&var) {
                at_hand.push(var);
                insts.push(spill_slots.load(function, var, position));
            }
        };
        at_hand.clear();
        let is_needed = |inst: &&Inst| match inst.op {
            Op::Assign(var, _) => !is_register(&var) || spill_slots.observed.contains(var),
            _ => true,
        };
        for inst in data.insts.iter().filter(is_needed) {
            inst.op.visit_uses(|var| fetch(&mut insts, &mut at_hand, var, inst.position));
            insts.push(inst.clone());
            for var in inst.op.results().iter().copied().filter(is_register) {
                at_hand.push(var);
                insts.push(spill_slots.store(function, var, inst.position));
            }
        }
        data.terminator.visit_uses(|var| fetch(&mut insts, &mut at_hand, var, data.position));
        // A vector of just the right size, since a large program has very many.
        function.blocks[block].insts = insts.split_off(0);
    }
}

/// Lets a jump through the table stay inside this function when its target is here. That is quicker, and gdb
/// can step over it.
fn stay_inside_when_possible(function: &mut Function, number: usize) {
    let token = function.temporary(Type::I64);
    let parameter = function.parameter();
    let inside = function.entry;
    if !matches!(function.blocks[inside].terminator, Terminator::Switch(..)) {
        return;
    }
    function.entry = function.blocks.push(BlockData::new(Terminator::Jump(inside), NOWHERE));
    let decide = function.blocks.next_key();
    send_exits_to(function, decide, token);
    let leave = Block::from_u32(decide.as_u32() + 1);
    let entry = Expr::Binary(BinaryOp::Sub, token.into(), ((number as i64) << 32).into());
    let branch = Terminator::Branch(Comparison::Below.of(parameter, 1 << 32), inside, leave);
    function.blocks.push(BlockData::with_ops([Op::Assign(parameter, entry)], branch, NOWHERE));
    function.blocks.push(BlockData::new(Terminator::Continue(token.into()), NOWHERE));
}

/// Has every block that leaves the function put its token in `token` and jump to `exit` instead.
fn send_exits_to(function: &mut Function, exit: Block, token: Var) {
    for block in function.blocks.values_mut() {
        if let Terminator::Continue(value) = block.terminator {
            block.insts.push(Inst { op: Op::Assign(token, Expr::Copy(value)), position: block.position });
            block.terminator = Terminator::Jump(exit);
        }
    }
}
