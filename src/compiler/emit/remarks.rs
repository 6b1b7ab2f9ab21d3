//! What the optimiser has done to each loop and routine, and what it has not and why, by source line.
//!
//! The stages and passes leave a [`Remark`] as they go. The checks that none of them removed are found here, in the
//! finished IR.

use rustc_hash::FxHashSet;

use crate::compiler::analysis::range::{Analysis, Event, Range, State, Stored};
use crate::ir::text::print::Describe;
use crate::ir::{Comparison, Function, Inst, Module, NOWHERE, Op, Regions, Remark, Service, Type};

/// The remarks on the whole program, and then those on each instruction under its line.
pub fn text(module: &Module, describe: Describe<'_>) -> String {
    let mut remarks: Vec<Remark> = module.bodies().flat_map(|function| function.remarks.clone()).collect();
    for function in module.functions.iter().filter(|function| !function.is_general_copy) {
        remarks.extend(remaining_checks(function, &module.regions, false));
    }
    for routine in &module.routines {
        remarks.extend(remaining_checks(routine, &module.regions, true));
    }
    // Each copy of a loop or a routine has remarks of its own.
    let mut seen = FxHashSet::default();
    remarks.retain(|remark| seen.insert(remark.clone()));
    remarks.sort_by_key(|remark| (remark.position != NOWHERE, remark.position));

    let mut text = String::new();
    for together in remarks.chunk_by(|first, second| first.position == second.position) {
        let position = together[0].position;
        let heading = if position == NOWHERE { "the whole program".to_owned() } else { describe(position) };
        text += &format!("{heading}\n");
        for remark in together {
            text += &format!("    {}\n", remark.text);
        }
    }
    text
}

/// A remark for each check that runs often: in a loop, or anywhere in a routine.
fn remaining_checks(function: &Function, regions: &Regions, is_routine: bool) -> Vec<Remark> {
    let stored = Stored::unknown();
    let analysis = Analysis::of(function, regions, &stored);
    let depths = analysis.graph.cycle_depths();
    let mut seen = FxHashSet::default();
    let mut remarks = Vec::new();
    analysis.observe(|state, event| {
        if let Event::Inst(block, &Inst { ref op, position }) = event
            && (is_routine || depths[block] > 0)
            && !function.blocks[block].cold
            && position != NOWHERE
            && let Some(text) = why_it_stays(function, state, op)
            && seen.insert(position)
        {
            remarks.push(Remark { position, text });
        }
    });
    remarks
}

/// `None` unless `op` is a check of the program's own.
fn why_it_stays(function: &Function, state: &State<'_>, op: &Op) -> Option<String> {
    let (test, is_guard) = match op {
        Op::Checked { .. } => {
            return Some("a check for overflow stays: no bound is known for the operands".to_owned());
        }
        Op::Check(test, failure) if failure.service != Service::StepLimit => {
            (test, failure.service == Service::Replay)
        }
        _ => return None,
    };
    let range = state.range(test.left);
    let ty = function.type_of_test(*test);
    let values = match (range.low > ty.min(), range.high < ty.max()) {
        _ if range == Range::all(ty) => "anything".to_owned(),
        (true, false) => format!("anything from {} up", range.low),
        (false, true) => format!("anything up to {}", range.high),
        _ => format!("from {} to {}", range.low, range.high),
    };
    Some(match test.comparison {
        Comparison::Below => format!("a bounds check stays: the index may be {values}"),
        // EzASM tests an address's distance from the end of memory, which would mean nothing to a reader.
        Comparison::BelowOrEq => {
            "a check stays: an address or an operand is not known to be in range".to_owned()
        }
        Comparison::Ne => {
            format!("a check for a bad value, such as a zero divisor, stays: the value may be {values}")
        }
        Comparison::Eq if is_guard => {
            "a guard stays: the compiler has guessed a value, and tests its guess".to_owned()
        }
        Comparison::Eq => "a check for a bad value, such as a NaN or a zero divisor, stays".to_owned(),
        // No stack has such a limit. It comes from checked arithmetic, which `strength_reduction` has made a comparison.
        _ if is_guard && test.right.constant().is_none_or(|limit| Type::I32.wrap(limit) != limit) => {
            format!("a check for overflow stays: the value may be {values}")
        }
        _ => format!(
            "a check against a limit stays, such as one for overflow or on a stack's depth: the value may be {values}"
        ),
    })
}
