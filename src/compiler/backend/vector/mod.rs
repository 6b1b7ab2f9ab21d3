//! Translates a vector loop to a loop over Cranelift's 128-bit vectors.
//!
//! The lanes are in the order of their addresses. So in a kernel that goes down through memory, as EzASM's do, the first
//! iteration of a group has the last lane, and nothing has to be reversed.

mod lanes;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, Value, types};
use rustc_hash::FxHashMap;

use super::memory::Location;
use super::translator::Translator;
use crate::ir::vector::{Input, Kernel};
use crate::ir::{Address, Expr, Operand, Type, Var, VectorLoop};
use lanes::Lanes;

impl Translator<'_> {
    /// The loop carries `gone`, which is how many cells the indices have moved, then a vector of partial results for each
    /// reduction, and then a vector for each input that moves and is more than an index.
    pub fn vector_loop(&mut self, vector: &VectorLoop, cold: bool) {
        let kernel = &*vector.kernel;
        let ty = kernel.ty;
        let direction = if kernel.is_descending() { -1 } else { 1 };
        let iterations = self.whole_groups(&vector.limits, ty);
        let end = self.builder.ins().imul_imm_s(iterations, direction);
        let firsts: Vec<Value> =
            vector.arguments.iter().map(|&argument| self.integer(argument, ty)).collect();
        let first_cells = self.first_cells(kernel, &firsts);

        let mut start = vec![self.builder.ins().iconst(types::I64, 0)];
        let [body, commit, done] = [(); 3].map(|()| self.new_block(cold));
        let mut lanes = Lanes::new(self, ty);
        start.extend(
            kernel.reductions.iter().map(|reduction| lanes.operand(reduction.fold.identity(ty).into())),
        );
        let results = start.len();
        let mut ramps: Vec<Input> = Vec::new();
        for (&input, &first) in
            kernel.inputs.iter().zip(&firsts).filter(|(input, _)| is_value(kernel, input.var))
        {
            if input.step == 0 {
                let same = lanes.ramp(first, 0, direction);
                lanes.assign(input.var, same);
            } else {
                start.push(lanes.ramp(first, input.step, direction));
                ramps.push(input);
            }
        }
        let carried = lanes.translator.parameters_like(body, &start);
        let finished = lanes.translator.parameters_like(done, &start[..results]);
        lanes.translator.builder.ins().brif(
            iterations,
            body,
            &arguments(&start),
            done,
            &arguments(&start[..results]),
        );

        lanes.translator.builder.switch_to_block(body);
        for (input, &value) in ramps.iter().zip(&carried[results..]) {
            lanes.assign(input.var, value);
        }
        let bytes_gone = lanes.translator.builder.ins().ishl_imm_u(carried[0], i64::from(ty.bytes().ilog2()));
        let mut cells = first_cells;
        for location in cells.values_mut() {
            location.pointer = lanes.translator.builder.ins().iadd(location.pointer, bytes_gone);
        }
        for &(var, expr) in &kernel.values {
            lanes.evaluate(var, expr, &cells);
        }
        match lanes.any_fails(&kernel.conditions) {
            Some(fails) => {
                lanes.translator.builder.ins().brif(fails, done, &arguments(&carried[..results]), commit, &[])
            }
            None => lanes.translator.builder.ins().jump(commit, &[]),
        };

        lanes.translator.continue_in(commit);
        for &(address, value) in &kernel.stores {
            let value = lanes.operand(value);
            cells[&address].store(&mut lanes.translator.builder, value);
        }
        let mut next = vec![lanes.translator.builder.ins().iadd_imm_s(carried[0], direction * ty.lanes())];
        for (reduction, &partial) in kernel.reductions.iter().zip(&carried[1..]) {
            let value = lanes.operand(reduction.value);
            next.push(lanes.fold(reduction.fold, partial, value));
        }
        for (input, &value) in ramps.iter().zip(&carried[results..]) {
            let step = lanes.operand(ty.wrap(input.step.wrapping_mul(ty.lanes())).into());
            next.push(lanes.translator.builder.ins().iadd(value, step));
        }
        let builder = &mut lanes.translator.builder;
        let is_over = builder.ins().icmp(IntCC::Equal, next[0], end);
        builder.ins().brif(is_over, done, &arguments(&next[..results]), body, &arguments(&next));
        builder.seal_block(body);

        lanes.translator.continue_in(done);
        let mut totals = vec![lanes.translator.builder.ins().imul_imm_s(finished[0], direction)];
        for (reduction, &partial) in kernel.reductions.iter().zip(&finished[1..]) {
            totals.push(lanes.total(reduction.fold, partial));
        }
        for (&result, total) in vector.results.iter().zip(totals) {
            let value = self.resized(total, self.function.vars[result].ty);
            self.assigned.insert(result, value);
        }
    }

    /// The most iterations that are within all the limits and fill whole groups, in 64 bits.
    fn whole_groups(&mut self, limits: &[Operand], ty: Type) -> Value {
        let mut least = self.builder.ins().iconst(types::I64, i64::MAX);
        for &limit in limits {
            let limit = self.integer(limit, self.function.type_of(limit));
            let limit = self.resized(limit, Type::I64);
            least = self.builder.ins().smin(least, limit);
        }
        let zero = self.builder.ins().iconst(types::I64, 0);
        let least = self.builder.ins().smax(least, zero);
        self.builder.ins().band_imm_s(least, -ty.lanes())
    }

    /// Where the lowest lane of each load and store is, in the first group.
    fn first_cells(&mut self, kernel: &Kernel, firsts: &[Value]) -> FxHashMap<Address, Location> {
        for (input, &first) in kernel.inputs.iter().zip(firsts) {
            self.assigned.insert(input.var, first);
        }
        let mut cells = FxHashMap::default();
        for address in kernel.addresses() {
            let to_lowest = (kernel.ty.lanes() - 1) * kernel.step_of(address).unwrap_or(0).min(0);
            cells.insert(address, self.locate(Address { offset: address.offset + to_lowest, ..address }));
        }
        cells
    }

    /// Sign-extends or cuts an integer.
    fn resized(&mut self, value: Value, ty: Type) -> Value {
        match (self.builder.func.dfg.value_type(value), ty) {
            (types::I32, Type::I64) => self.builder.ins().sextend(types::I64, value),
            (types::I64, Type::I32) => self.builder.ins().ireduce(types::I32, value),
            _ => value,
        }
    }

    fn parameters_like(&mut self, block: clif::Block, values: &[Value]) -> Vec<Value> {
        let builder = &mut self.builder;
        values
            .iter()
            .map(|&value| builder.append_block_param(block, builder.func.dfg.value_type(value)))
            .collect()
    }
}

fn arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().map(|&value| value.into()).collect()
}

/// Whether the kernel reads `var` other than as an index.
fn is_value(kernel: &Kernel, var: Var) -> bool {
    let computed = kernel.values.iter().map(|&(_, expr)| expr).filter(|expr| !matches!(expr, Expr::Load(_)));
    let tested = kernel.conditions.iter().map(|&test| Expr::Test(test));
    let stored = kernel.stores.iter().map(|&(_, value)| Expr::Copy(value));
    let reduced = kernel.reductions.iter().map(|reduction| Expr::Copy(reduction.value));
    let mut is_read = false;
    for expr in computed.chain(tested).chain(stored).chain(reduced) {
        expr.visit_operands(&mut |operand| is_read |= operand == var.into());
    }
    is_read
}
