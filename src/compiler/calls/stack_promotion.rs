//! Stack promotion: keeps the words of a stack in variables, as `mem2reg` does for a C compiler's locals.
//!
//! A *stack* is a region that is reached only at fixed distances from one variable, its *pointer*, which
//! moves only by constants. The stack's *height* is how far the pointer has moved since the function's entry.
//! If every path to a block brings the same height, each access is at a fixed distance from the pointer's
//! value at the entry. That distance is the access's *slot*.
//!
//! ```text
//! stack[count] = r0                stack+0 = r0
//! count = add count, 1        =>   count = add count, 1
//! r1 = stack[count - 1]            r1 = stack+0
//! r2 = stack[count - 2]            r2 = stack-1
//! ```
//!
//! A negative slot is one of the caller's, and is passed in and out like a register.
//!
//! **Sound** whatever heights the analysis finds, since each use of a height has a guard: the index has to be
//! that far from where the function found the pointer. Nothing may read a word that an invocation has left
//! above the pointer, which [`super::signatures`] checks.
//!
//! **Cost:** linear.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::affine::Number;
use crate::compiler::analysis::symbolic::{Displaced, Symbolic};
use crate::ir::{
    Address, BinaryOp, Block, BlockData, Call, Comparison, Expr, Function, Inst, Invocation, NOWHERE, Op,
    Operand, Region, RegionData, Regions, Service, Terminator, Test, Type, Var, VarData, Variables, service,
};

/// No slot is further than this from where its function found the pointer.
const FURTHEST: i64 = 100;
const FRAME_TOO_LARGE: GaveUp = GaveUp("a frame has too many words");

/// The stacks whose words have become variables.
#[derive(Default)]
pub struct Slots {
    stacks: Vec<Promoted>,
}

struct Promoted {
    /// The variable for each slot, from `lowest` up.
    vars: Vec<Var>,
    lowest: i64,
    /// How far each routine has moved the pointer when it returns.
    moves: Vec<i64>,
}

/// How the slots of a routine lie among those of its caller at one invocation.
pub struct SlotMapping<'a> {
    slots: &'a Slots,
    invocation: &'a Invocation,
}

impl Slots {
    /// Replaces the accesses to each stack whose slots are all known, and fills in
    /// [`Invocation::stack_heights`].
    pub fn promote(mut bodies: Vec<Function>, regions: &Regions) -> Result<(Vec<Function>, Self), GaveUp> {
        let mut stacks = Vec::new();
        let mut obstacle = GaveUp("the program can reach its stack by address too");
        for stack in find_stacks(&bodies, regions) {
            match Heights::of(&bodies, stack) {
                Ok(heights) => stacks.push(rewrite(&mut bodies, stack, &heights, &regions[stack.region])),
                Err(reason) => obstacle = reason,
            }
        }
        if stacks.is_empty() { Err(obstacle) } else { Ok((bodies, Self { stacks })) }
    }

    pub fn mapping<'a>(&'a self, invocation: &'a Invocation) -> SlotMapping<'a> {
        SlotMapping { slots: self, invocation }
    }

    /// Whether `var` is a slot that `routine` leaves above the pointer.
    pub fn is_popped(&self, var: Var, routine: usize) -> bool {
        self.stacks.iter().any(|stack| stack.slot(var).is_some_and(|slot| slot >= stack.moves[routine]))
    }
}

impl Promoted {
    fn slot(&self, var: Var) -> Option<i64> {
        let index = var.index().checked_sub(self.vars.first()?.index())?;
        (index < self.vars.len()).then_some(self.lowest + index as i64)
    }

    fn var(&self, slot: i64) -> Option<Var> {
        self.vars.get(usize::try_from(slot - self.lowest).ok()?).copied()
    }
}

impl SlotMapping<'_> {
    fn heights(&self) -> impl Iterator<Item = (&Promoted, i64)> {
        self.slots.stacks.iter().zip(self.invocation.stack_heights.iter().copied())
    }

    /// The caller's name for one of the callee's variables. A register has the same name in both, and a slot
    /// is shifted by the stack's height at the call.
    pub fn outside(&self, var: Var) -> Result<Var, GaveUp> {
        let shifted = self.heights().find_map(|(stack, height)| Some(stack.var(stack.slot(var)? + height)));
        shifted.unwrap_or(Some(var)).ok_or(GaveUp("a routine reaches too far beyond its own frame"))
    }

    /// The caller's slots that are above the pointer after the call. The routine may have left anything in
    /// those words.
    pub fn clobbered(&self) -> impl Iterator<Item = Var> {
        self.heights().flat_map(|(stack, height)| {
            (height + stack.moves[self.invocation.routine]..).map_while(|slot| stack.var(slot))
        })
    }
}

#[derive(Clone, Copy)]
struct Stack {
    region: Region,
    pointer: Var,
    ty: Type,
}

impl Stack {
    /// How far an access to this stack is from where the pointer was at the start of the block.
    fn offset_of(self, access: Option<Address<Number>>, values: &Symbolic) -> Option<i64> {
        let address = access.filter(|address| address.region == self.region)?;
        Some(values.displaced(address.index)?.offset.wrapping_add(address.offset))
    }
}

/// The arrays that no service sees, and whose every access is at a fixed distance from one register.
fn find_stacks(bodies: &[Function], regions: &Regions) -> Vec<Stack> {
    // `None` for a region that has been ruled out.
    let mut found = std::collections::BTreeMap::<Region, Option<Stack>>::new();
    for body in bodies {
        for data in body.blocks.values() {
            found.extend(data.calls().flat_map(Call::regions).map(|region| (region, None)));
            let mut values = Symbolic::default();
            for inst in &data.insts {
                if let Op::Fill(fill) = &inst.op {
                    found.insert(fill.start.region, None);
                }
                let Some(Address { region, ty, index, .. }) = values.execute(&body.vars, &inst.op).address()
                else {
                    continue;
                };
                let is_array = regions[region].is_array_of(ty);
                let stack = match values.displaced(index) {
                    Some(Displaced { var: pointer, .. }) if is_array && body.is_register(pointer) => {
                        Some(Stack { region, pointer, ty })
                    }
                    _ => None,
                };
                let known = found.entry(region).or_insert(stack);
                *known = known.filter(|known| stack.is_some_and(|stack| stack.pointer == known.pointer));
            }
        }
    }
    found.into_values().flatten().collect()
}

/// The stack's heights: how far the pointer has moved since its function's entry. In the main program they
/// are measured from the pointer's first value.
struct Heights {
    /// The height at the start of each block of each function.
    at: Vec<SecondaryMap<Block, Option<i64>>>,
    /// The height at each function's returns.
    moves: Vec<Option<i64>>,
}

/// A block of one function, with a height that it is reached at.
#[derive(Clone, Copy)]
struct Visit {
    body: usize,
    block: Block,
    height: i64,
}

impl Heights {
    /// Propagates heights along the edges, and gives up unless every block gets just one height.
    fn of(bodies: &[Function], stack: Stack) -> Result<Self, GaveUp> {
        let mut heights =
            Self { at: vec![SecondaryMap::new(); bodies.len()], moves: vec![None; bodies.len()] };
        let mut pending: Vec<Visit> =
            (0..bodies.len()).map(|body| Visit { body, block: bodies[body].entry, height: 0 }).collect();
        // The blocks after the invocations of each routine wait here, until it is known how far that routine
        // moves the pointer.
        let mut waiting = FxHashMap::<usize, Vec<Visit>>::default();
        while let Some(Visit { body, block, height }) = pending.pop() {
            match heights.at[body][block].replace(height) {
                None => {}
                Some(earlier) if earlier == height => continue,
                Some(_) => return Err(GaveUp("paths meet with different heights of stack")),
            }
            let data = &bodies[body].blocks[block];
            // The main program's first block sets the pointer, and all heights are measured from there.
            let is_start = body == bodies.len() - 1 && block == bodies[body].entry;
            let moved = if is_start {
                Some(0)
            } else {
                Symbolic::after(&bodies[body].vars, data).change(stack.pointer)
            };
            let height =
                height.saturating_add(moved.ok_or(GaveUp("the stack pointer moves by an unknown amount"))?);
            if !(-FURTHEST..=FURTHEST).contains(&height) {
                return Err(FRAME_TOO_LARGE);
            }
            let next = data.terminator.successors().map(|block| Visit { body, block, height });
            let moved = |by: i64| move |visit: Visit| Visit { height: visit.height + by, ..visit };
            match (data.insts.last().map(|inst| &inst.op), &data.terminator) {
                (Some(Op::Invoke(Invocation { routine, .. })), _) => match heights.moves[*routine] {
                    Some(by) => pending.extend(next.map(moved(by))),
                    None => waiting.entry(*routine).or_default().extend(next),
                },
                (_, Terminator::Return(_)) if *heights.moves[body].get_or_insert(height) != height => {
                    return Err(GaveUp("a routine returns with different heights of stack"));
                }
                (_, Terminator::Return(_)) => {
                    pending.extend(waiting.remove(&body).into_iter().flatten().map(moved(height)))
                }
                _ => pending.extend(next),
            }
        }
        if !waiting.is_empty() {
            return Err(GaveUp("a recursive call never returns"));
        }
        if heights.slots(bodies, stack).any(|slot| !(-FURTHEST..=FURTHEST).contains(&slot)) {
            return Err(FRAME_TOO_LARGE);
        }
        Ok(heights)
    }

    /// The slot of every access, and the height of every block.
    fn slots(&self, bodies: &[Function], stack: Stack) -> impl Iterator<Item = i64> {
        let mut slots = Vec::new();
        for (body, at) in bodies.iter().zip(&self.at) {
            for (block, data) in &body.blocks {
                let height = at[block].unwrap_or(0);
                let mut values = Symbolic::default();
                for inst in &data.insts {
                    let access = values.execute(&body.vars, &inst.op).address();
                    slots
                        .extend(stack.offset_of(access, &values).map(|offset| height.saturating_add(offset)));
                }
                slots.push(height);
            }
        }
        slots.into_iter()
    }
}

fn rewrite(bodies: &mut [Function], stack: Stack, heights: &Heights, region: &RegionData) -> Promoted {
    let (lowest, highest) =
        heights.slots(bodies, stack).fold((0, 0), |(low, high), slot| (slot.min(low), slot.max(high)));
    // A callee's slot is shifted by the height at the call. Each of the two can be as low as `lowest`, and
    // they add up. That is only a guess at the room that is needed: `SlotMapping::outside` gives up beyond it.
    let lowest = 2 * lowest;
    let moves = heights.moves.iter().map(|by| by.unwrap_or(0)).collect();
    let mut promoted = Promoted { vars: Vec::new(), lowest, moves };
    let capacity = region.size() as i64 / region.stride;
    let main = bodies.len() - 1;
    for (number, body) in bodies.iter_mut().enumerate() {
        let declare = |slot| {
            body.vars
                .push(VarData { ty: stack.ty, register: Some(format!("{}{slot:+}", region.name).into()) })
        };
        promoted.vars = (lowest..=highest).map(declare).collect();
        // Only a register can pass from one piece of the main program to the next, so there `base` is
        // declared as a register.
        let name = (number == main).then(|| format!("{}_base", region.name).into());
        let ty = body.vars[stack.pointer].ty;
        let mut rewriter = Rewriter {
            stack,
            capacity,
            promoted: &promoted,
            base: body.vars.push(VarData { ty, register: name }),
            expected: body.temporary(ty),
            furthest_checked: None,
        };
        for (block, data) in &mut body.blocks {
            rewriter.block(&body.vars, data, heights.at[number][block].unwrap_or(0));
        }
        let mut first = vec![Op::Assign(rewriter.base, Expr::Copy(stack.pointer.into()))];
        if let Some(slot) = rewriter.furthest_checked {
            first.push(Op::Check(Comparison::Lt.of(stack.pointer, capacity - slot), service::replay()));
        }
        // The region starts as zeros.
        if number == main {
            first.extend(promoted.vars.iter().map(|&var| Op::Assign(var, Expr::Copy(0.into()))));
        }
        body.blocks[body.entry].insts.extend(first.into_iter().map(|op| Inst { op, position: NOWHERE }));
    }
    promoted
}

/// Rewrites one function for one stack.
struct Rewriter<'a> {
    stack: Stack,
    capacity: i64,
    promoted: &'a Promoted,
    /// The variable that holds the pointer's value at the function's entry.
    base: Var,
    /// A temporary for the guards.
    expected: Var,
    /// A guard may fail early, since a replay is right at any time. So the guards against a full stack are
    /// merged into one, at the function's entry. This is the furthest slot that the removed guards were for.
    furthest_checked: Option<i64>,
}

impl Rewriter<'_> {
    fn block(&mut self, vars: &Variables, data: &mut BlockData, height: i64) {
        let pointer = self.stack.pointer;
        let mut values = Symbolic::default();
        for mut inst in std::mem::take(&mut data.insts) {
            let access = values.execute(vars, &inst.op).address();
            let slot_of = |operand: Operand| {
                let displaced =
                    values.displaced_variable(operand.var()?).filter(|displaced| displaced.var == pointer)?;
                Some(height + displaced.offset)
            };
            let mut guard = |operand: Operand, slot: i64| {
                let expected =
                    Op::Assign(self.expected, Expr::Binary(BinaryOp::Add, self.base.into(), slot.into()));
                let check = Op::Check(Comparison::Eq.of(operand, self.expected), service::replay());
                data.insts.extend([expected, check].map(|op| Inst { op, position: inst.position }));
            };
            let mut var = None;
            if let (Some(address), Some(offset)) = (inst.op.address(), self.stack.offset_of(access, &values))
            {
                guard(address.index, height + offset - address.offset);
                var = self.promoted.var(height + offset);
            }
            match (&mut inst.op, var) {
                (Op::Assign(_, expr), Some(var)) => *expr = Expr::Copy(var.into()),
                (Op::Store(_, value), Some(var)) => inst.op = Op::Assign(var, Expr::Copy(*value)),
                (Op::Invoke(invocation), _) if let Some(slot) = slot_of(pointer.into()) => {
                    guard(pointer.into(), slot);
                    invocation.stack_heights.push(slot);
                }
                (Op::Check(test, failure), _)
                    if is_full_stack_guard(*test, failure, self.capacity)
                        && let Some(slot) = slot_of(test.left) =>
                {
                    guard(test.left, slot);
                    self.furthest_checked = self.furthest_checked.max(Some(slot));
                    continue;
                }
                _ => {}
            }
            data.insts.push(inst);
        }
    }
}

/// Whether a check is the guard that a lowering puts before a push: `index < capacity`, or else a replay.
fn is_full_stack_guard(test: Test, failure: &Call, capacity: i64) -> bool {
    test == Comparison::Lt.of(test.left, capacity) && failure.service == Service::Replay
}
