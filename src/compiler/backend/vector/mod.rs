//! Translates a vector loop to a loop over Cranelift's 128-bit vectors.
//!
//! The lanes are in the order of their addresses. So in a kernel that goes down through memory, as EzASM's do, the first
//! iteration of a group has the last lane, and nothing has to be reversed.

mod lanes;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, Value, types};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

use super::memory::Location;
use super::translator::Translator;
use crate::ir::vector::{Input, Kernel};
use crate::ir::{Address, Expr, Operand, Type, Var, VectorLoop};
use lanes::Lanes;

/// The most operations in one trip round a loop that does several groups at a time, and the most groups.
const LARGEST_TRIP: usize = 24;
const MOST_GROUPS: usize = 4;

/// The values that go from one group to the next.
#[derive(Clone)]
struct Progress {
    /// How many cells the indices have moved.
    gone: Value,
    /// A vector of partial results for each reduction.
    partials: Vec<Value>,
    /// A vector for each input that moves and is more than an index.
    ramps: Vec<Value>,
}

impl Progress {
    fn arguments(&self) -> Vec<BlockArg> {
        [&[self.gone], &self.partials[..], &self.ramps[..]].concat().into_iter().map(BlockArg::from).collect()
    }

    /// Gives `block` a parameter for each of these values.
    fn parameters(&self, builder: &mut FunctionBuilder<'_>, block: clif::Block) -> Self {
        let mut like = |value: &Value| builder.append_block_param(block, builder.func.dfg.value_type(*value));
        Self {
            gone: like(&self.gone),
            partials: self.partials.iter().map(&mut like).collect(),
            ramps: self.ramps.iter().map(&mut like).collect(),
        }
    }
}

/// Writes the loops of one kernel.
struct Groups<'k, 't, 'a> {
    kernel: &'k Kernel,
    lanes: Lanes<'t, 'a>,
    /// The inputs that [`Progress::ramps`] stands for.
    ramps: Vec<Input>,
    first_cells: FxHashMap<Address, Location>,
    /// How many cells the indices move in one group. It is negative if they go down.
    cells_moved: i64,
    cold: bool,
}

impl Groups<'_, '_, '_> {
    /// Writes a loop that does `count` groups in each trip, until the indices have moved by `end` or a condition fails.
    fn repeat(&mut self, start: &Progress, end: Value, count: usize) -> Progress {
        let translator = &mut *self.lanes.translator;
        let [body, done] = [(); 2].map(|()| translator.new_block(self.cold));
        let builder = &mut translator.builder;
        let mut progress = start.parameters(builder, body);
        let finished = start.parameters(builder, done);
        let is_over = builder.ins().icmp(IntCC::Equal, start.gone, end);
        builder.ins().brif(is_over, done, &start.arguments(), body, &start.arguments());

        builder.switch_to_block(body);
        let gone = progress.gone;
        let bytes_gone = builder.ins().imul_imm_s(gone, self.kernel.ty.bytes());
        let mut cells = self.first_cells.clone();
        for location in cells.values_mut() {
            location.pointer = builder.ins().iadd(location.pointer, bytes_gone);
        }
        for number in 1..=count as i64 {
            self.group(&mut progress, &cells, done);
            progress.gone = self.lanes.translator.builder.ins().iadd_imm_s(gone, number * self.cells_moved);
            for location in cells.values_mut() {
                let bytes = self.cells_moved * self.kernel.ty.bytes();
                location.pointer = self.lanes.translator.builder.ins().iadd_imm_s(location.pointer, bytes);
            }
        }
        let builder = &mut self.lanes.translator.builder;
        let is_over = builder.ins().icmp(IntCC::Equal, progress.gone, end);
        builder.ins().brif(is_over, done, &progress.arguments(), body, &progress.arguments());
        builder.seal_block(body);
        self.lanes.translator.continue_in(done);
        finished
    }

    /// Writes one group, which goes to `failed` before it has changed anything if a condition fails.
    fn group(&mut self, progress: &mut Progress, cells: &FxHashMap<Address, Location>, failed: clif::Block) {
        let Self { kernel, lanes, ramps, .. } = self;
        for (input, &value) in ramps.iter().zip(&progress.ramps) {
            lanes.assign(input.var, value);
        }
        for &(var, expr) in &kernel.values {
            lanes.evaluate(var, expr, cells);
        }
        if let Some(fails) = lanes.any_fails(&kernel.conditions) {
            let passed = lanes.translator.new_block(self.cold);
            lanes.translator.builder.ins().brif(fails, failed, &progress.arguments(), passed, &[]);
            lanes.translator.continue_in(passed);
        }
        for &(address, value) in &kernel.stores {
            let value = lanes.operand(value);
            cells[&address].store(&mut lanes.translator.builder, value);
        }
        for (reduction, partial) in kernel.reductions.iter().zip(&mut progress.partials) {
            let value = lanes.operand(reduction.value);
            *partial = lanes.fold(reduction.fold, *partial, value);
        }
        for (input, ramp) in ramps.iter().zip(&mut progress.ramps) {
            let step = lanes.operand(kernel.ty.wrap(input.step.wrapping_mul(kernel.ty.lanes())).into());
            *ramp = lanes.translator.builder.ins().iadd(*ramp, step);
        }
    }
}

impl Translator<'_> {
    /// A small kernel gets two loops. The first is unrolled, and the second does the groups that are left over.
    pub fn vector_loop(&mut self, vector: &VectorLoop, cold: bool) {
        let kernel = &*vector.kernel;
        let ty = kernel.ty;
        let direction = if kernel.is_descending() { -1 } else { 1 };
        let iterations = self.most_iterations(&vector.limits);
        let firsts: Vec<Value> =
            vector.arguments.iter().map(|&argument| self.integer(argument, ty)).collect();
        let first_cells = self.first_cells(kernel, &firsts);

        let gone = self.builder.ins().iconst(types::I64, 0);
        let mut progress = Progress { gone, partials: Vec::new(), ramps: Vec::new() };
        let mut lanes = Lanes::new(self, ty);
        for reduction in &kernel.reductions {
            progress.partials.push(lanes.operand(reduction.fold.identity(ty).into()));
        }
        let mut ramps = Vec::new();
        for (&input, &first) in
            kernel.inputs.iter().zip(&firsts).filter(|(input, _)| is_value(kernel, input.var))
        {
            let ramp = lanes.ramp(first, input.step, direction);
            if input.step == 0 {
                lanes.assign(input.var, ramp);
            } else {
                progress.ramps.push(ramp);
                ramps.push(input);
            }
        }
        let mut groups =
            Groups { kernel, lanes, ramps, first_cells, cells_moved: direction * ty.lanes(), cold };
        let mut counts = vec![groups_in_a_trip(kernel), 1];
        counts.dedup();
        for count in counts {
            let builder = &mut groups.lanes.translator.builder;
            let whole_trips = builder.ins().band_imm_s(iterations, -ty.lanes() * count as i64);
            let end = builder.ins().imul_imm_s(whole_trips, direction);
            progress = groups.repeat(&progress, end, count);
        }

        let mut totals = vec![groups.lanes.translator.builder.ins().imul_imm_s(progress.gone, direction)];
        for (reduction, &partial) in kernel.reductions.iter().zip(&progress.partials) {
            totals.push(groups.lanes.total(reduction.fold, partial));
        }
        for (&result, total) in vector.results.iter().zip(totals) {
            let value = self.resized(total, self.function.vars[result].ty);
            self.assigned.insert(result, value);
        }
    }

    /// The most iterations that are within all the limits, in 64 bits.
    fn most_iterations(&mut self, limits: &[Operand]) -> Value {
        let mut least = self.builder.ins().iconst(types::I64, i64::MAX);
        for &limit in limits {
            let limit = self.integer(limit, self.function.type_of(limit));
            let limit = self.resized(limit, Type::I64);
            least = self.builder.ins().smin(least, limit);
        }
        let zero = self.builder.ins().iconst(types::I64, 0);
        self.builder.ins().smax(least, zero)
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
}

/// A power of two. A kernel with conditions is not unrolled, since the second loop would try the group that failed again.
fn groups_in_a_trip(kernel: &Kernel) -> usize {
    if !kernel.conditions.is_empty() {
        return 1;
    }
    let size = kernel.values.len() + kernel.stores.len() + kernel.reductions.len();
    1 << (LARGEST_TRIP / size.max(1)).clamp(1, MOST_GROUPS).ilog2()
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
