//! Range queries: what the range analysis knows about a whole program, before the program is cut up or
//! optimised.
//!
//! `jumps` asks in order to find jump tables and the guards for re-entry, and `split` asks for the constants
//! with which each piece is entered. A query works on a copy of the function.

use std::ops::RangeInclusive;

use super::analysis::range::{Analysis, Event, Range, Stored};
use super::opt::{check_elimination, simplify_cfg, split_conditions, tidy};
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{
    Argument, Block, Call, Expr, Function, Inst, NOWHERE, Op, Operand, Regions, Service, Terminator, Type,
    Var, service,
};

/// The most cells that get a fact at one point. The most heavily used cells are chosen.
const MOST_CELLS: usize = 12;

/// Says that a register or a cell is from `low` to `high`.
#[derive(Clone, Copy)]
pub struct Fact {
    /// The copy or the load that reads the register or cell.
    pub value: Expr,
    pub ty: Type,
    pub low: i64,
    pub high: i64,
}

pub struct Answer {
    /// Whether any `continue` may be reached.
    pub may_continue: bool,
    /// The facts at the start of each block that was asked about, or `None` for a block that cannot be
    /// reached.
    pub facts: Vec<Option<Vec<Fact>>>,
}

/// The values that each reachable switch may be given.
pub fn switch_ranges(function: &Function, regions: &Regions) -> Vec<(Block, RangeInclusive<i64>)> {
    let mut found = Vec::new();
    Analysis::of(function, regions, &Stored::unknown()).observe(|state, event| {
        if let Event::End(block) = event
            && let Terminator::Switch(value, ..) = function.blocks[block].terminator
        {
            let range = state.range(value);
            found.push((block, range.low..=range.high));
        }
    });
    found
}

/// Facts that hold whenever control comes to each of `points`.
pub fn certain_values(function: Function, regions: &Regions, points: &[Block]) -> Answer {
    facts_at(function, regions, points, false)
}

/// As [`certain_values`]. If `is_thorough`, the pipeline's first passes run too, and find much more.
/// `function` must then be the whole program.
pub fn facts_at(mut function: Function, regions: &Regions, points: &[Block], is_thorough: bool) -> Answer {
    let registers = add_probes(&mut function, points);
    simplify_cfg::run(&mut function);
    let mut stored = if is_thorough { Stored::zeroed() } else { Stored::unknown() };
    if is_thorough {
        tidy::run(&mut function, regions);
        split_conditions::run(&mut function);
        tidy::run(&mut function, regions);
        check_elimination::run(&mut function, regions, &mut stored);
    }
    let analysis = Analysis::of(&function, regions, &stored);
    let mut answer = Answer { may_continue: false, facts: vec![None; points.len()] };
    analysis.observe(|state, event| match event {
        Event::Inst(_, Inst { op: Op::Call(_, Call { service: Service::Probe, arguments }), .. })
            if let [Argument::Value(Operand::Const(point)), values @ ..] = &arguments[..] =>
        {
            let mut facts = Vec::new();
            let mut note = |value: Expr, ty: Type, range @ Range { low, high }: Range| {
                facts.extend((range != Range::all(ty)).then_some(Fact { value, ty, low, high }))
            };
            for (&var, value) in registers[*point as usize].iter().zip(values) {
                if let Argument::Value(operand) = *value {
                    note(Expr::Copy(var.into()), function.vars[var].ty, state.range(operand));
                }
            }
            for cell in analysis.cells.iter().take(MOST_CELLS) {
                let load = Expr::Load(cell.address());
                note(load, cell.ty, state.evaluate(load, cell.ty));
            }
            answer.facts[*point as usize] = Some(facts);
        }
        Event::End(block) => {
            answer.may_continue |= matches!(function.blocks[block].terminator, Terminator::Continue(_))
        }
        Event::Inst(..) | Event::Edge(..) => {}
    });
    answer
}

/// The passes renumber blocks, and drop registers whose values they know. A probe at each point survives both. Returns
/// the registers that each probe is given.
fn add_probes(function: &mut Function, points: &[Block]) -> Vec<Vec<Var>> {
    let liveness = Liveness::of(function, &Graph::of(function));
    let mut probed = Vec::new();
    for (number, &point) in (0_i64..).zip(points) {
        let registers: Vec<Var> =
            liveness.at_entry(point).iter().filter(|&var| function.is_register(var)).collect();
        let mut probe = service::probe(number);
        probe.arguments.extend(registers.iter().map(|&var| Argument::from(var)));
        function.blocks[point].insts.insert(0, Inst { op: Op::Call(None, probe), position: NOWHERE });
        probed.push(registers);
    }
    probed
}
