//! Interprocedural range propagation: gives each parameter of a routine the range of its arguments, and drops
//! a parameter that is always the same constant.
//!
//! ```text
//!     invoke routine0 [7, 0] -> []            invoke routine0 [0] -> []
//!     invoke routine0 [7, 3] -> []       =>   invoke routine0 [3] -> []
//! routine0(a, b):                         routine0(b in 0..=3):
//!                                             a = 7
//! ```
//!
//! This is what lets a routine know where an array is, and how deep the stack can be.
//!
//! **Sound** because callers are analysed before their callees. A recursion's ranges are widened to a fixed
//! point, where its own invocations keep to them.
//!
//! **Cost:** one range analysis of each function that invokes another, and a few of each in a recursion.

use rustc_hash::FxHashMap;

use crate::compiler::analysis::range::{Analysis, Event, Range, Stored};
use crate::ir::call_graph::{self, Component};
use crate::ir::{Expr, Formal, Function, Inst, Invocation, Module, NOWHERE, Op, Regions, Type};

/// After this many iterations, a recursion's parameters are taken to have any values.
const MOST_ITERATIONS: usize = 6;

/// The ranges of the arguments for each routine that has been seen to be invoked.
#[derive(Clone, Default)]
struct Arguments(FxHashMap<usize, Vec<Range>>);

impl Arguments {
    fn add_those_of(&mut self, function: &Function, regions: &Regions) {
        if !function.invokes() {
            return;
        }
        Analysis::of(function, regions, &Stored::unknown()).observe(|state, event| {
            if let Event::Inst(_, Inst { op: Op::Invoke(invocation), .. }) = event {
                let ranges = invocation.arguments.iter().map(|&argument| state.range(argument));
                self.add(invocation.routine, ranges.collect());
            }
        });
    }

    fn add(&mut self, routine: usize, ranges: Vec<Range>) {
        let known = self.0.entry(routine).or_insert_with(|| ranges.clone());
        for (known, range) in known.iter_mut().zip(ranges) {
            *known = known.join(range);
        }
    }

    fn only_for(&self, component: &Component) -> Self {
        Self(
            component
                .members
                .iter()
                .filter_map(|&member| Some((member, self.0.get(&member)?.clone())))
                .collect(),
        )
    }
}

pub fn run(module: &mut Module) {
    if module.routines.is_empty() {
        return;
    }
    let Module { functions, routines, regions, .. } = module;
    let mut seen = Arguments::default();
    for function in functions.iter() {
        seen.add_those_of(function, regions);
    }
    for component in call_graph::components(&routines.iter().map(call_graph::callees).collect::<Vec<_>>()) {
        let outside = seen.only_for(&component);
        let settled =
            if component.is_recursive { settle(routines, regions, &component, &outside) } else { outside };
        for &member in &component.members {
            give(&mut routines[member], settled.0.get(&member));
        }
        // A routine that nothing is seen to invoke never runs, so the arguments that it would pass do not
        // count.
        for member in component.members.iter().filter(|member| settled.0.contains_key(member)) {
            seen.add_those_of(&routines[*member], regions);
        }
    }
    drop_constants(module);
}

fn give(routine: &mut Function, ranges: Option<&Vec<Range>>) {
    for (formal, range) in routine.parameters.iter_mut().zip(ranges.into_iter().flatten()) {
        formal.values = range.low..=range.high;
    }
}

/// Iterates to a fixed point for the arguments that a recursion gets, from `outside` and from itself.
fn settle(
    routines: &mut [Function],
    regions: &Regions,
    component: &Component,
    outside: &Arguments,
) -> Arguments {
    let mut assumed = outside.clone();
    for iteration in 0.. {
        if iteration == MOST_ITERATIONS {
            let any = |routine: &Function| {
                routine.parameters.iter().map(|formal| Range::all(routine.vars[formal.var].ty)).collect()
            };
            return Arguments(
                component.members.iter().map(|&member| (member, any(&routines[member]))).collect(),
            );
        }
        let mut found = outside.clone();
        for (&member, ranges) in &assumed.0 {
            give(&mut routines[member], Some(ranges));
            found.add_those_of(&routines[member], regions);
        }
        let found = found.only_for(component);
        let before = assumed.clone();
        for (&member, ranges) in &found.0 {
            let known = assumed.0.entry(member).or_insert_with(|| ranges.clone());
            for ((known, &range), formal) in known.iter_mut().zip(ranges).zip(&routines[member].parameters) {
                *known = widened(*known, range, routines[member].vars[formal.var].ty);
            }
        }
        // The assumed ranges hold, so the ranges found under them hold as well, and are usually narrower.
        if assumed.0 == before.0 {
            return found;
        }
    }
    unreachable!("the last iteration returns")
}

/// Widening: an end that has moved goes to zero if zero is on its way, and otherwise to its type's limit.
fn widened(old: Range, new: Range, ty: Type) -> Range {
    let low = if new.low >= 0 { 0 } else { ty.min() };
    Range {
        low: if new.low < old.low { low } else { old.low },
        high: if new.high > old.high { ty.max() } else { old.high },
    }
}

fn drop_constants(module: &mut Module) {
    let varies = |formal: &Formal| formal.values.start() != formal.values.end();
    let kept: Vec<Vec<bool>> =
        module.routines.iter().map(|routine| routine.parameters.iter().map(varies).collect()).collect();
    for routine in &mut module.routines {
        let constants = routine.parameters.extract_if(.., |formal| !varies(formal));
        let assign = |formal: Formal| Op::Assign(formal.var, Expr::Copy((*formal.values.start()).into()));
        routine.blocks[routine.entry]
            .insts
            .splice(..0, constants.map(|formal| Inst { op: assign(formal), position: NOWHERE }));
    }
    for function in module.functions.iter_mut().chain(&mut module.routines) {
        for inst in function.blocks.values_mut().flat_map(|data| &mut data.insts) {
            if let Op::Invoke(Invocation { routine, arguments, .. }) = &mut inst.op {
                let mut kept = kept[*routine].iter();
                arguments.retain(|_| kept.next() == Some(&true));
            }
        }
    }
}
