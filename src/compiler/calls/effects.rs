//! Interprocedural summaries: what each routine leaves in the registers and stack slots, in terms of what it
//! found there.
//!
//! A register that the routine saves and restores comes out as it went in, and a stack pointer comes out a
//! constant further. The caller can work those values out for itself, so they need not be passed at all.
//!
//! A recursion is solved as an optimistic fixed point: assume that no routine returns, and iterate until the
//! summaries stop changing.
//!
//! **Sound** whatever the analysis finds, since [`guard`] has each routine check its summary before it
//! returns.
//!
//! **Cost:** a variable's content can change twice at most, and in practice a recursion settles in three
//! iterations.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::stack_promotion::Slots;
use crate::compiler::analysis::{GaveUp, Unreachable};
use crate::ir::call_graph::Component;
use crate::ir::graph::Graph;
use crate::ir::work::Budget;
use crate::ir::{
    BinaryOp, Block, Comparison, Expr, Function, Inst, NOWHERE, Op, Operand, Terminator, Type, Var, service,
};

/// The analysis gives up on a recursion that has reached no fixed point after this many iterations.
const MOST_ITERATIONS: usize = 16;
/// It also gives up on a routine that needs more than this many walks in one iteration.
const MOST_WALKS: usize = 24;

/// What a variable holds at some point in a routine.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// What this variable held at the routine's entry, plus a constant.
    AtEntry(Var, i64),
    Constant(i64),
    Unknown,
}

/// A routine's summary: the registers and slots that it may change, each with what it leaves there.
pub type Effect = Vec<(Var, Content)>;

/// The content of every variable.
type State = PrimaryMap<Var, Content>;

/// The effect of each routine. The effect of a routine that never returns is empty.
pub fn of(bodies: &[Function], components: &[Component], slots: &Slots) -> Result<Vec<Effect>, GaveUp> {
    let routines = &bodies[..bodies.len() - 1];
    let mut effects: Vec<Option<Effect>> = vec![None; routines.len()];
    for component in components.iter().rev().filter(|component| component.members[0] < routines.len()) {
        for iteration in 0.. {
            let mut has_changed = false;
            for &routine in &component.members {
                let mut budget = Budget::of(&routines[routine], MOST_WALKS);
                let at_returns = at_returns(&routines[routine], &effects, slots, &mut budget);
                if budget.is_spent() {
                    return Err(GaveUp("a routine's effect takes too long to find"));
                }
                let effect = at_returns
                    .map(|state| changes(&routines[routine], &state, |var| slots.is_popped(var, routine)));
                has_changed |= effect != effects[routine];
                effects[routine] = effect;
            }
            match (has_changed && component.is_recursive, iteration) {
                (false, _) => break,
                (true, MOST_ITERATIONS) => return Err(GaveUp("a recursion's effects reach no fixed point")),
                (true, _) => {}
            }
        }
    }
    Ok(effects.into_iter().map(Option::unwrap_or_default).collect())
}

/// Adds guards before each return, which ask for a replay unless every register and slot that `routine`
/// assigns is as `effect` says. The routine's own invocations must already list all the variables that they
/// change.
pub fn guard(routine: &mut Function, effect: &Effect, is_popped: impl Fn(Var) -> bool) {
    let assigned = routine.insts().flat_map(|inst| inst.op.results()).copied();
    let shared = assigned.filter(|&var| routine.is_register(var) && !is_popped(var));
    let mut claims: BTreeMap<Var, Content> = shared.map(|var| (var, Content::AtEntry(var, 0))).collect();
    claims.extend(effect.iter().copied());
    let mut at_entry = Vec::new();
    let mut guards = Vec::new();
    for (var, content) in claims {
        let expected = match content {
            Content::AtEntry(source, added) => {
                let expected = routine.temporary(routine.vars[var].ty);
                at_entry.push(Op::Assign(expected, Expr::Binary(BinaryOp::Add, source.into(), added.into())));
                Operand::Var(expected)
            }
            Content::Constant(value) => Operand::Const(value),
            Content::Unknown => continue,
        };
        guards.push(Op::Check(Comparison::Eq.of(var, expected), service::replay()));
    }
    let inst = |op| Inst { op, position: NOWHERE };
    routine.blocks[routine.entry].insts.splice(..0, at_entry.into_iter().map(inst));
    for data in routine.blocks.values_mut().filter(|data| matches!(data.terminator, Terminator::Return(_))) {
        data.insts.extend(guards.iter().cloned().map(inst));
    }
}

fn changes(routine: &Function, state: &State, is_popped: impl Fn(Var) -> bool) -> Effect {
    let is_shared = |var: Var| routine.is_register(var) && !is_popped(var);
    let all = state.iter().map(|(var, &content)| (var, content));
    all.filter(|&(var, content)| is_shared(var) && content != Content::AtEntry(var, 0)).collect()
}

/// What holds at all of a routine's returns. `None` if it reaches none.
fn at_returns(
    routine: &Function,
    effects: &[Option<Effect>],
    slots: &Slots,
    budget: &mut Budget,
) -> Option<State> {
    let graph = Graph::of(routine);
    let mut states = SecondaryMap::<Block, Option<State>>::new();
    let mut returned = None;
    states[routine.entry] = Some(routine.vars.keys().map(|var| Content::AtEntry(var, 0)).collect());
    let mut weakened = BTreeSet::from([graph.rank(routine.entry)]);
    'blocks: while !budget.is_spent()
        && let Some(block) = weakened.pop_first().map(|rank| graph.order[rank])
    {
        let data = &routine.blocks[block];
        budget.spend(data.size());
        let Some(mut state) = states[block].clone() else { continue };
        for inst in &data.insts {
            if let Err(Unreachable) = execute(&mut state, &inst.op, routine, effects, slots) {
                continue 'blocks;
            }
        }
        if let Terminator::Return(_) = data.terminator {
            weaken(&mut returned, &state);
        }
        for next in data.terminator.successors() {
            if weaken(&mut states[next], &state) {
                weakened.insert(graph.rank(next));
            }
        }
    }
    returned
}

/// Joins `state` into `known`, which keeps only the contents that both agree on. Says whether `known` has
/// changed.
fn weaken(known: &mut Option<State>, state: &State) -> bool {
    let mut has_changed = known.is_none();
    for (var, content) in known.get_or_insert_with(|| state.clone()) {
        if *content != state[var] && *content != Content::Unknown {
            *content = Content::Unknown;
            has_changed = true;
        }
    }
    has_changed
}

impl Content {
    fn plus(self, added: i64, ty: Type) -> Self {
        match self {
            Content::AtEntry(var, offset) => Content::AtEntry(var, ty.wrap(offset.wrapping_add(added))),
            Content::Constant(value) => Content::Constant(ty.wrap(value.wrapping_add(added))),
            Content::Unknown => Content::Unknown,
        }
    }
}

/// Moves `state` past `op`. Control does not get past the invocation of a routine that has not been seen to
/// return.
fn execute(
    state: &mut State,
    op: &Op,
    routine: &Function,
    effects: &[Option<Effect>],
    slots: &Slots,
) -> Result<(), Unreachable> {
    let content = |state: &State, operand: Operand| match operand {
        Operand::Var(var) => state[var],
        Operand::Const(value) => Content::Constant(value),
    };
    match *op {
        Op::Assign(var, Expr::Copy(source)) => state[var] = content(state, source),
        Op::Assign(
            var,
            Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), source, Operand::Const(amount)),
        ) => {
            let added = if op == BinaryOp::Add { amount } else { amount.wrapping_neg() };
            state[var] = content(state, source).plus(added, routine.vars[var].ty);
        }
        Op::Invoke(ref invocation) => {
            let mapping = slots.mapping(invocation);
            let before = state.clone();
            for var in mapping.clobbered() {
                state[var] = Content::Unknown;
            }
            for &(var, left) in effects[invocation.routine].as_ref().ok_or(Unreachable)? {
                // A slot that the caller cannot name makes `signatures` give up.
                let Ok(var) = mapping.outside(var) else { continue };
                state[var] = match left {
                    Content::AtEntry(source, added) => mapping
                        .outside(source)
                        .map_or(Content::Unknown, |source| before[source].plus(added, routine.vars[var].ty)),
                    other => other,
                };
            }
        }
        _ => {
            for &var in op.results().iter() {
                state[var] = Content::Unknown;
            }
        }
    }
    Ok(())
}
