//! Translates a function's blocks, variables and effects to Cranelift's IR.

use cranelift_codegen::ir::{self as clif, InstBuilder, SourceLoc, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};
use rustc_hash::FxHashMap;

use super::expression::{float_type, float_variables, integer_type};
use super::memory::{Area, Location};
use super::symbols::{self, Symbols};
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::*;

pub struct Translator<'a> {
    pub builder: FunctionBuilder<'a>,
    pub function: &'a Function,
    regions: &'a Regions,
    pub symbols: &'a Symbols,
    pub isa: &'a dyn TargetIsa,
    graph: &'a Graph,
    blocks: SecondaryMap<Block, Option<clif::Block>>,
    /// Only what outlives a block is a Cranelift variable, since each costs a table as long as the function.
    variables: SecondaryMap<Var, Option<Variable>>,
    holds_float: SecondaryMap<Var, bool>,
    is_in_hot_loop: bool,
    /// The values assigned in the current block.
    assigned: FxHashMap<Var, Value>,
    pub services: FxHashMap<&'static str, clif::FuncRef>,
    data: FxHashMap<Region, clif::GlobalValue>,
    bases: FxHashMap<Region, Value>,
    /// Failures with no variable in them share a block.
    shared_failures: FxHashMap<&'a Call, clif::Block>,
    pending_failures: Vec<Failure<'a>>,
}

/// A cold block that is still to be written.
struct Failure<'a> {
    block: clif::Block,
    call: &'a Call,
    /// What its variables held at the check.
    values: Vec<(Var, Value)>,
    position: Position,
}

pub fn function(
    function: &Function,
    regions: &Regions,
    symbols: &Symbols,
    isa: &dyn TargetIsa,
) -> clif::Function {
    let mut output =
        clif::Function::with_name_signature(Default::default(), symbols::signature(isa, 1, true));
    // Locations are kept relative to a base, and the one just before the base would read as none.
    output.params.ensure_base_srcloc(SourceLoc::new(0));
    let mut context = FunctionBuilderContext::new();
    let graph = Graph::of(function);
    let mut translator = Translator {
        builder: FunctionBuilder::new(&mut output, &mut context),
        function,
        regions,
        symbols,
        isa,
        graph: &graph,
        blocks: SecondaryMap::new(),
        variables: SecondaryMap::new(),
        holds_float: float_variables(function),
        is_in_hot_loop: false,
        assigned: FxHashMap::default(),
        services: FxHashMap::default(),
        data: FxHashMap::default(),
        bases: FxHashMap::default(),
        shared_failures: FxHashMap::default(),
        pending_failures: Vec::new(),
    };
    translator.body();
    translator.builder.finalize(isa.frontend_config());
    output
}

impl<'a> Translator<'a> {
    fn body(&mut self) {
        let (function, graph) = (self.function, self.graph);
        let (liveness, depths) = (Liveness::of(function, graph), graph.cycle_depths());
        let entry = self.block(function.entry);
        self.builder.append_block_params_for_function_params(entry);
        self.builder.seal_block(entry);
        self.assigned.insert(function.parameter, self.builder.block_params(entry)[0]);
        let mut edges_written = SecondaryMap::<Block, usize>::new();
        for &block in &graph.order {
            let (data, start) = (&function.blocks[block], self.block(block));
            self.builder.switch_to_block(start);
            self.is_in_hot_loop = function.hot && !data.cold && depths[block] > 0;
            if block == function.entry {
                self.find_bases();
            }
            // A dead assignment may read a variable that was never given its value, and divide by it.
            let mut live = liveness.before_terminator(function, block);
            let needed: Vec<&Inst> =
                data.insts.iter().rev().filter(|inst| live.step_back(&inst.op)).collect();
            for inst in needed.into_iter().rev() {
                self.builder.set_srcloc(SourceLoc::new(inst.position as u32));
                self.op(inst, data.cold);
            }
            self.builder.set_srcloc(SourceLoc::new(data.position as u32));
            for var in liveness
                .at_exit(function, block)
                .iter()
                .filter(|var| self.assigned.contains_key(var))
                .collect::<Vec<_>>()
            {
                let value = if self.holds_float[var] {
                    self.float(var.into(), function.vars[var].ty)
                } else {
                    self.integer_variable(var)
                };
                let variable = self.variable(var);
                self.builder.def_var(variable, value);
            }
            self.terminator(&data.terminator);
            self.assigned.clear();
            // Sealing everything at the end takes quadratic time.
            for successor in data.terminator.successors() {
                edges_written[successor] += 1;
                if edges_written[successor] == graph.predecessors(successor).len() {
                    let target = self.block(successor);
                    self.builder.seal_block(target);
                }
            }
        }
        for Failure { block, call, values, position } in std::mem::take(&mut self.pending_failures) {
            self.builder.switch_to_block(block);
            self.builder.seal_block(block);
            self.builder.set_srcloc(SourceLoc::new(position as u32));
            self.assigned.extend(values);
            self.stop(call);
        }
    }

    /// Keeps the address of each region that warm code uses in a register, instead of finding it every time.
    fn find_bases(&mut self) {
        let warm =
            self.function.blocks.iter().filter(|&(block, data)| !data.cold && block != self.function.entry);
        for address in warm.flat_map(|(_, data)| &data.insts).filter_map(|inst| inst.op.address()) {
            if !self.bases.contains_key(&address.region) {
                let base = self.base(address.region);
                self.bases.insert(address.region, base);
            }
        }
    }

    fn block(&mut self, block: Block) -> clif::Block {
        let created = self.blocks[block].unwrap_or_else(|| self.new_block(self.function.blocks[block].cold));
        *self.blocks[block].insert(created)
    }

    pub fn new_block(&mut self, cold: bool) -> clif::Block {
        let block = self.builder.create_block();
        if cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// Goes on in a block whose edges have all been written.
    pub fn continue_in(&mut self, block: clif::Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    fn variable(&mut self, var: Var) -> Variable {
        let ty = self.function.vars[var].ty;
        let ty = if self.holds_float[var] { float_type(ty) } else { integer_type(ty) };
        *self.variables[var].get_or_insert_with(|| self.builder.declare_var(ty))
    }

    /// The variable's value, which may be an integer or a float.
    pub fn read(&mut self, var: Var) -> Value {
        self.assigned.get(&var).copied().unwrap_or_else(|| {
            let variable = self.variable(var);
            self.builder.use_var(variable)
        })
    }

    fn op(&mut self, inst: &'a Inst, cold: bool) {
        match inst.op {
            Op::Assign(var, expr) => {
                let value = self.expr(expr, self.function.vars[var].ty, cold);
                self.assigned.insert(var, value);
            }
            Op::Checked { result, op, left, right, ref failure } => {
                let [left, right] =
                    [left, right].map(|operand| self.integer(operand, self.function.vars[result].ty));
                let (value, overflowed) = match op {
                    BinaryOp::Add => self.builder.ins().sadd_overflow(left, right),
                    BinaryOp::Sub => self.builder.ins().ssub_overflow(left, right),
                    _ => self.builder.ins().smul_overflow(left, right),
                };
                self.fail_if(overflowed, failure, inst.position, cold);
                self.assigned.insert(result, value);
            }
            Op::Check(test, ref failure) => {
                let failed = self.test(test.negated());
                self.fail_if(failed, failure, inst.position, cold);
            }
            Op::Store(address, value) => {
                let value = self.any(value, address.ty);
                self.locate(address).store(&mut self.builder, value);
            }
            Op::Fill(ref fill) => self.fill(fill),
            Op::Call(None, ref call) if call.service == Service::WRITE_CHARACTER && self.is_in_hot_loop => {
                self.write_character(call)
            }
            Op::Call(result, ref call) => {
                let value = self.call(call);
                if let Some(var) = result {
                    let value = self.builder.inst_results(value)[0];
                    let is_narrow = self.function.vars[var].ty == Type::I32;
                    self.assigned.insert(
                        var,
                        if is_narrow { self.builder.ins().ireduce(types::I32, value) } else { value },
                    );
                }
            }
        }
    }

    fn fail_if(&mut self, failed: Value, failure: &'a Call, position: Position, cold: bool) {
        let target = self.shared_failures.get(failure).copied().unwrap_or_else(|| {
            let (block, mut values) = (self.new_block(true), Vec::new());
            failure
                .visit_operands(&mut |operand| values.extend(operand.var().map(|var| (var, self.read(var)))));
            if values.is_empty() {
                self.shared_failures.insert(failure, block);
            }
            self.pending_failures.push(Failure { block, call: failure, values, position });
            block
        });
        let next = self.new_block(cold);
        self.builder.ins().brif(failed, target, &[], next, &[]);
        self.continue_in(next);
    }

    fn terminator(&mut self, terminator: &Terminator) {
        let mut edges = Vec::new();
        match *terminator {
            Terminator::Jump(target) => {
                let target = self.block(target);
                self.builder.ins().jump(target, &[]);
            }
            Terminator::Branch(test, yes, no) => {
                // Cranelift lays out the second successor next, and the IR has the likelier one first.
                let (fails, yes, no) =
                    (self.test(test.negated()), self.block(yes), self.edge(no, &mut edges));
                self.builder.ins().brif(fails, no, &[], yes, &[]);
            }
            Terminator::Switch(value, ref cases, otherwise) => {
                let ty = self.function.type_of(value);
                // Cranelift's cases are unsigned, so negative ones are moved up to keep them together.
                let lowest = cases.first().map_or(0, |&(case, _)| case.min(0));
                let value = self.integer(value, ty);
                let value = if lowest == 0 {
                    value
                } else {
                    self.builder.ins().iadd_imm_s(value, ty.wrap(lowest.wrapping_neg()))
                };
                let mut switch = Switch::new();
                for &(case, target) in cases {
                    switch.set_entry(
                        ty.unsigned(case.wrapping_sub(lowest)).into(),
                        self.edge(target, &mut edges),
                    );
                }
                let default = self.new_block(self.function.blocks[otherwise].cold);
                edges.push((default, self.block(otherwise)));
                switch.emit(&mut self.builder, value, default);
            }
            Terminator::Stop(ref call) => self.stop(call),
            Terminator::Continue(token) => {
                let token = self.integer(token, Type::I64);
                self.builder.ins().return_(&[token]);
            }
            Terminator::Computed(_) => unreachable!("the verifier refuses computed jumps"),
        }
        for (edge, target) in edges {
            self.continue_in(edge);
            self.builder.ins().jump(target, &[]);
        }
    }

    /// An edge to a join gets a block of its own. Cranelift would put the edge's moves in the middle of the
    /// path that is not taken, and would scan a whole switch for each of its variables.
    fn edge(&mut self, target: Block, edges: &mut Vec<(clif::Block, clif::Block)>) -> clif::Block {
        let block = self.block(target);
        if !self.graph.is_root(target) {
            return block;
        }
        let edge = self.new_block(self.function.blocks[target].cold);
        edges.push((edge, block));
        edge
    }

    pub fn base(&mut self, region: Region) -> Value {
        let symbol = *self
            .data
            .entry(region)
            .or_insert_with(|| symbols::import_data(self.builder.func, self.symbols.region(region)));
        self.builder.ins().symbol_value(types::I64, symbol)
    }

    /// Computes where the cell at `address` is.
    pub fn locate(&mut self, address: Address) -> Location {
        let (data, area) = (&self.regions[address.region], Area::Region(address.region));
        let mut pointer =
            self.bases.get(&address.region).copied().unwrap_or_else(|| self.base(address.region));
        if let Operand::Var(var) = address.index {
            let mut index = self.integer_variable(var);
            if self.function.vars[var].ty == Type::I32 {
                index = self.builder.ins().uextend(types::I64, index);
            }
            let bytes = if data.stride == 1 {
                index
            } else {
                self.builder.ins().ishl_imm_u(index, i64::from(data.stride.ilog2()))
            };
            pointer = self.builder.ins().iadd(pointer, bytes);
        }
        let offset = address.fixed().unwrap_or(address.offset).wrapping_mul(data.stride);
        match i32::try_from(offset) {
            Ok(offset) => Location { area, pointer, offset },
            Err(_) => Location { area, pointer: self.builder.ins().iadd_imm_s(pointer, offset), offset: 0 },
        }
    }
}
