//! Gives source positions back to the instructions that Cranelift's optimiser has made.
//!
//! That optimiser takes every instruction without a side effect out of the function, and puts back what is needed. Much
//! of that is a copy or a rewritten form, which has no position. But the instructions that stay still have operands of
//! the same values. So whatever computes an operand afterwards does the work of what computed it before.

use cranelift_codegen::Context;
use cranelift_codegen::ir::{Function, Inst, SourceLoc, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::BackendError;

/// How far among an instruction's operands a rewrite may have reached.
const DEEPEST_REWRITE: usize = 3;

/// `function` as it is when Cranelift starts to rewrite it.
pub fn before_rewriting(function: &Function, isa: &dyn TargetIsa) -> Result<Function, BackendError> {
    let mut context = Context::for_function(function.clone());
    context.flowgraph();
    context.eliminate_unreachable_code(isa).map_err(BackendError::from)?;
    context.remove_constant_phis(isa).map_err(BackendError::from)?;
    context.func.dfg.resolve_all_aliases();
    Ok(context.func)
}

pub fn restore(before: &Function, after: &mut Function) {
    for (inst, location) in (Versions { before, after }).locations() {
        after.set_srcloc(inst, location);
    }
}

/// One function before and after the optimiser. An instruction or a value that is in both has the same number in both.
struct Versions<'a> {
    before: &'a Function,
    after: &'a Function,
}

/// A value of the optimised function, and the one that it has replaced.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Replacement {
    new: Value,
    old: Value,
    /// Whether `new` is only an operand of what has replaced `old`.
    is_part: bool,
}

impl Versions<'_> {
    fn locations(&self) -> FxHashMap<Inst, SourceLoc> {
        let Self { before, after } = *self;
        let mut pending = Vec::new();
        for inst in after.layout.blocks().flat_map(|block| after.layout.block_insts(block)) {
            if inst.index() < before.dfg.num_insts() {
                pending.extend(self.operand_pairs(inst, inst));
            }
        }
        let (mut locations, mut seen) = (FxHashMap::default(), FxHashSet::default());
        while let Some(replacement @ Replacement { new, old, is_part }) = pending.pop() {
            let (Some(made), Some(replaced)) = (computed_by(after, new), computed_by(before, old)) else {
                continue;
            };
            // All instructions share one copy of a constant, so its own position is only that of the first to name it.
            let is_constant = after.dfg.inst_args(made).is_empty();
            if !(is_constant || after.srcloc(made).is_default()) || !seen.insert(replacement) {
                continue;
            }
            let origin = if let Some(original) = self.original_of(made, replaced, DEEPEST_REWRITE) {
                pending.extend(self.operand_pairs(made, original));
                original
            } else if !is_part || self.is_all_of_one_position(replaced) {
                let parts = after.dfg.inst_args(made).iter();
                pending.extend(parts.map(|&new| Replacement { new, old, is_part: true }));
                replaced
            } else {
                continue;
            };
            let location = before.srcloc(origin);
            if *locations.entry(made).or_insert(location) != location && is_constant {
                locations.insert(made, SourceLoc::default());
            }
        }
        locations
    }

    /// Each operand of `new` with the same operand of `old`, if the two instructions are of one form.
    fn operand_pairs(&self, new: Inst, old: Inst) -> Vec<Replacement> {
        let new_operands: Vec<Value> = self.after.dfg.inst_values(new).collect();
        let old_operands: Vec<Value> = self.before.dfg.inst_values(old).collect();
        if self.after.dfg.insts[new].opcode() != self.before.dfg.insts[old].opcode()
            || new_operands.len() != old_operands.len()
        {
            return Vec::new();
        }
        let pairs = new_operands.into_iter().zip(old_operands);
        pairs.map(|(new, old)| Replacement { new, old, is_part: false }).collect()
    }

    /// The instruction that `made` is a copy of, if that is `old` or one of those that compute its operands.
    fn original_of(&self, made: Inst, old: Inst, depth: usize) -> Option<Inst> {
        let (new_data, old_data) = (self.after.dfg.insts[made], self.before.dfg.insts[old]);
        // An operand that was computed may have been rewritten itself. Any other has to be the very same.
        let may_be_same =
            |pair: &Replacement| pair.new == pair.old || computed_by(self.before, pair.old).is_some();
        let is_copy = match self.after.dfg.inst_args(made) {
            [] => new_data == old_data,
            _ => {
                new_data.opcode() == old_data.opcode()
                    && self.operand_pairs(made, old).iter().all(may_be_same)
            }
        };
        if is_copy {
            return Some(old);
        }
        let deeper = depth.checked_sub(1)?;
        self.operand_makers(old).find_map(|maker| self.original_of(made, maker, deeper))
    }

    /// Whether a rewrite of `old` can have taken in nothing from another position.
    fn is_all_of_one_position(&self, old: Inst) -> bool {
        self.operand_makers(old).all(|maker| {
            self.before.srcloc(maker) == self.before.srcloc(old)
                || self.before.dfg.inst_args(maker).is_empty()
                || self.after.layout.inst_block(maker).is_some()
        })
    }

    fn operand_makers(&self, old: Inst) -> impl Iterator<Item = Inst> {
        self.before.dfg.inst_args(old).iter().filter_map(|&operand| computed_by(self.before, operand))
    }
}

/// The instruction that works `value` out. A load has none, since what replaces a load is another line's work.
fn computed_by(function: &Function, value: Value) -> Option<Inst> {
    let inst = function.dfg.value_def(value).inst()?;
    let opcode = function.dfg.insts[inst].opcode();
    (!opcode.can_load() && !opcode.is_call()).then_some(inst)
}
