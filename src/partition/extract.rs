//! Makes a function of each piece.
//!
//! A function starts with a switch on the position that it is asked for. An edge to another piece becomes a
//! `continue` with that piece's token, and the registers cross in memory.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::PrimaryMap;

use super::plan::Plan;
use crate::ir::liveness::VarSet;
use crate::ir::*;

/// Where a block of the whole program ends up.
#[derive(Clone, Copy)]
struct Destination {
    piece: usize,
    /// Its number in that piece's function.
    block: Block,
    position: Position,
}

#[derive(Clone, Default)]
struct Piece {
    /// How many of the program's blocks it has.
    size: u32,
    blocks: PrimaryMap<Block, BlockData>,
    /// Where it can be entered from outside.
    entries: BTreeMap<Position, Block>,
    /// The token for each edge to another piece. Each becomes a block, after the program's own.
    exits: Vec<i64>,
}

/// Cuts one copy of the program into functions, numbered from `first`. The table may lead to `entries`.
pub fn functions(
    plan: &Plan,
    whole: Function,
    first: usize,
    entries: impl Iterator<Item = Block>,
) -> Vec<Function> {
    let mut pieces = vec![Piece::default(); plan.pieces.count()];
    let mut destinations = PrimaryMap::<Block, Destination>::with_capacity(whole.blocks.len());
    for data in whole.blocks.values() {
        let piece = plan.pieces.holding(data.position);
        destinations.push(Destination {
            piece,
            block: Block::from_u32(pieces[piece].size),
            position: data.position,
        });
        pieces[piece].size += 1;
    }
    let mut entered: Vec<Destination> = entries.map(|entry| destinations[entry]).collect();
    for (block, mut data) in whole.blocks {
        let own = destinations[block].piece;
        let Piece { size, exits, blocks, .. } = &mut pieces[own];
        data.terminator.retarget(|target| {
            let target = destinations[target];
            if target.piece == own {
                return target.block;
            }
            entered.push(target);
            exits.push(plan.token(first, target.position));
            Block::from_u32(*size + exits.len() as u32 - 1)
        });
        blocks.push(data);
    }
    for entry in entered {
        pieces[entry.piece].entries.insert(entry.position, entry.block);
    }
    let template = Function { blocks: PrimaryMap::new(), ..whole };
    (first..).zip(pieces).map(|(number, piece)| function(plan, template.clone(), piece, number)).collect()
}

fn function(plan: &Plan, mut function: Function, piece: Piece, number: usize) -> Function {
    let is_start = number == 0;
    function.blocks = piece.blocks;
    for token in piece.exits {
        function.blocks.push(BlockData::new(Terminator::Continue(token.into()), NOWHERE));
    }
    // The program's own first block is first in the first piece.
    let start = is_start.then_some(Block::from_u32(0));
    let mut cases: Vec<(i64, Block)> =
        piece.entries.into_iter().map(|(position, block)| (position as i64, block)).collect();
    let otherwise = start.or_else(|| cases.pop().map(|(_, block)| block));
    let terminator = match otherwise {
        Some(block) if cases.is_empty() => Terminator::Jump(block),
        Some(block) => Terminator::Switch(function.parameter().into(), cases, block),
        // Nothing leads to this piece.
        None => Terminator::Stop(service::exit(0)),
    };
    let is_entered_later = !is_start || matches!(terminator, Terminator::Switch(..));
    function.entry = function.blocks.push(BlockData::new(terminator, NOWHERE));
    if function.hot {
        pass_registers_at_the_edges(plan, &mut function, is_entered_later);
    } else {
        keep_registers_in_memory(plan, &mut function);
        stay_inside_when_possible(&mut function, number);
    }
    function
}

/// Loads the registers on entry, and stores those that may have changed on the way out.
fn pass_registers_at_the_edges(plan: &Plan, function: &mut Function, is_entered_later: bool) {
    let is_register = |&var: &Var| function.vars[var].name.is_some() && plan.observed.contains(var);
    let written: BTreeSet<Var> =
        function.insts().flat_map(|inst| inst.op.results()).copied().filter(is_register).collect();
    let needed: BTreeSet<Var> =
        VarSet::read_in(function).iter().filter(is_register).chain(written.iter().copied()).collect();
    if is_entered_later {
        function.blocks[function.entry].insts =
            needed.into_iter().map(|var| load(plan, function, var, NOWHERE)).collect();
    }
    let next = function.temporary(Type::I64);
    let insts = written.into_iter().map(|var| store(plan, function, var, NOWHERE)).collect();
    send_exits_to(function, function.blocks.next_key(), next);
    function.blocks.push(BlockData {
        insts,
        terminator: Terminator::Continue(next.into()),
        position: NOWHERE,
        cold: true,
    });
}

/// Loads each register where a block first needs it, and stores it as soon as it is written.
fn keep_registers_in_memory(plan: &Plan, function: &mut Function) {
    let (mut insts, mut at_hand) = (Vec::new(), Vec::new());
    for block in function.blocks.keys() {
        let (data, is_register) = (&function.blocks[block], |var: &Var| function.vars[*var].name.is_some());
        let fetch = |insts: &mut Vec<Inst>, at_hand: &mut Vec<Var>, var: Var, position: Position| {
            if is_register(&var) && !at_hand.contains(&var) {
                at_hand.push(var);
                insts.push(load(plan, function, var, position));
            }
        };
        at_hand.clear();
        let is_needed = |inst: &&Inst| match inst.op {
            Op::Assign(var, _) => !is_register(&var) || plan.observed.contains(var),
            _ => true,
        };
        for inst in data.insts.iter().filter(is_needed) {
            inst.op.visit_uses(|var| fetch(&mut insts, &mut at_hand, var, inst.position));
            insts.push(inst.clone());
            for var in inst.op.results().iter().copied().filter(is_register) {
                at_hand.push(var);
                insts.push(store(plan, function, var, inst.position));
            }
        }
        data.terminator.visit_uses(|var| fetch(&mut insts, &mut at_hand, var, data.position));
        // A vector of just the right size, since a large program has very many.
        function.blocks[block].insts = insts.split_off(0);
    }
}

fn load(plan: &Plan, function: &Function, var: Var, position: Position) -> Inst {
    Inst { op: Op::Assign(var, Expr::Load(plan.home(var, function.vars[var].ty))), position }
}

fn store(plan: &Plan, function: &Function, var: Var, position: Position) -> Inst {
    Inst { op: Op::Store(plan.home(var, function.vars[var].ty), var.into()), position }
}

/// A jump through the table to this same function need not leave it. That is quicker, and gdb can step over it.
fn stay_inside_when_possible(function: &mut Function, number: usize) {
    let (token, parameter) = (function.temporary(Type::I64), function.parameter());
    let Some(inside) = matches!(function.blocks[function.entry].terminator, Terminator::Switch(..))
        .then_some(function.entry)
    else {
        return;
    };
    function.entry = function.blocks.push(BlockData::new(Terminator::Jump(inside), NOWHERE));
    let decide = function.blocks.next_key();
    send_exits_to(function, decide, token);
    let leave = Block::from_u32(decide.as_u32() + 1);
    let position = Expr::Binary(BinaryOp::Sub, token.into(), ((number as i64) << 32).into());
    let insts = vec![Inst { op: Op::Assign(parameter, position), position: NOWHERE }];
    function.blocks.push(BlockData {
        insts,
        ..BlockData::new(Terminator::Branch(Comparison::Below.of(parameter, 1 << 32), inside, leave), NOWHERE)
    });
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
