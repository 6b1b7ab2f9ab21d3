//! Translates a function's blocks, variables and effects to Cranelift's IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, SourceLoc, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use cranelift_module::FuncId;

use super::driver;
use super::symbols::{self, Symbols};
use super::translator::{Failure, Translator, float_type};
use super::webs::{self, Form, Origin};
use crate::ir::graph::Graph;
use crate::ir::liveness::{Liveness, VarSet};
use crate::ir::{
    BinaryOp, Block, Call, Expr, Function, Inst, Module, NOWHERE, Op, Position, Service, Terminator, Type,
};

/// A switch is one jump table if it has so many cases, and they are no further apart than this on average.
const FEWEST_IN_A_TABLE: usize = 6;
const SPARSEST_TABLE: u64 = 16;

/// Translates one function or routine. `id` is its own symbol.
pub fn function(
    function: &Function,
    id: FuncId,
    module: &Module,
    symbols: &Symbols,
    isa: &dyn TargetIsa,
) -> clif::Function {
    let is_routine = symbols.routines.first().is_some_and(|&first| id >= first);
    let signature =
        if is_routine { symbols::routine_signature(function) } else { symbols::piece_signature(isa) };
    let mut output = clif::Function::with_name_signature(clif::UserFuncName::user(0, id.as_u32()), signature);
    // Cranelift keeps source locations relative to a base, and would read the location just before the base
    // as "none".
    output.params.ensure_base_srcloc(SourceLoc::new(0));
    let mut context = FunctionBuilderContext::new();
    let graph = Graph::of(function);
    let builder = FunctionBuilder::new(&mut output, &mut context);
    let mut translator = Translator::new(builder, function, &graph, module, symbols, isa);
    let entry = translator.block(function.entry);
    translator.builder.append_block_params_for_function_params(entry);
    translator.continue_in(entry);
    let parameters = function.parameters.iter().map(|formal| formal.var);
    translator.assigned.extend(parameters.zip(translator.builder.block_params(entry).iter().copied()));
    if id == symbols.start {
        // A program of one piece has no trampoline to give it its parameter.
        if VarSet::read_in(function).contains(function.parameter()) {
            let start = translator.integer((NOWHERE as i64).into(), Type::I64);
            translator.assigned.insert(function.parameter(), start);
        }
        driver::prepare_replay(&mut translator.builder, symbols, isa);
    } else if is_routine && function.invokes() {
        translator.check_native_stack();
    }
    translator.find_bases();
    translator.body();
    translator.builder.finalize(isa.frontend_config());
    output
}

impl<'a> Translator<'a> {
    /// Translates the blocks in reverse postorder, and then the cold blocks of the failures.
    fn body(&mut self) {
        let function = self.function;
        let graph = self.graph;
        let liveness = Liveness::of(function, graph);
        let depths = graph.cycle_depths();
        // AArch64's loads and stores extend an index themselves.
        let widens_indices = self.isa.name() == "x64" && !function.is_general_copy;
        self.forms = webs::forms(function, graph, &liveness, widens_indices);
        let mut edges_written = SecondaryMap::<Block, usize>::new();
        for &block in &graph.order {
            let data = &function.blocks[block];
            let start = self.block(block);
            if block != function.entry {
                self.builder.switch_to_block(start);
            }
            self.current = block;
            self.is_in_hot_loop = !function.is_general_copy && !data.cold && depths[block] > 0;
            // A dead assignment may read a variable that was never given its value, and divide by it.
            let mut live = liveness.before_terminator(function, block);
            let mut needed: Vec<usize> =
                (0..data.insts.len()).rev().filter(|&index| live.step_back(&data.insts[index].op)).collect();
            needed.reverse();
            for index in needed {
                let inst = &data.insts[index];
                self.builder.set_srcloc(SourceLoc::new(inst.position as u32));
                self.op(inst, data.cold, self.forms.get(&Origin::Inst(block, index)).copied());
            }
            self.builder.set_srcloc(SourceLoc::new(data.position as u32));
            for var in liveness.at_exit(function, block).iter() {
                if self.assigned.contains_key(&var)
                    && let Some(next) =
                        data.terminator.successors().find(|&next| liveness.at_entry(next).contains(var))
                {
                    self.pass_on(var, next);
                }
            }
            self.terminator(&data.terminator);
            self.assigned.clear();
            // A block is sealed as soon as its last edge is written. Sealing all blocks at the end takes
            // quadratic time.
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

    /// Translates one instruction. `form` is the one in which its result is wanted.
    fn op(&mut self, inst: &'a Inst, cold: bool, form: Option<Form>) {
        match inst.op {
            Op::Assign(var, Expr::Load(address)) if form == Some(Form::Float) => {
                let value = self.locate(address).load(&mut self.builder, float_type(address.ty));
                self.assigned.insert(var, value);
            }
            Op::Assign(var, expr) => {
                let mut value = self.expr(expr, self.function.vars[var].ty, cold);
                if form == Some(Form::WideIndex) {
                    value = self.reinterpret(value, types::I64);
                }
                self.assigned.insert(var, value);
            }
            Op::Checked { result, op, left, right, ref failure } => {
                let [left, right] =
                    [left, right].map(|operand| self.integer(operand, self.function.vars[result].ty));
                let (value, overflowed) = match op {
                    BinaryOp::Add => self.builder.ins().sadd_overflow(left, right),
                    BinaryOp::Sub => self.builder.ins().ssub_overflow(left, right),
                    BinaryOp::Mul => self.builder.ins().smul_overflow(left, right),
                    _ => unreachable!("the verifier refuses to check {op:?}"),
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
            Op::Vector(ref vector) => self.vector_loop(vector, cold),
            Op::Invoke(ref invocation) => self.invoke(invocation),
            Op::Call(None, ref call) if call.service == Service::WriteCharacter && self.is_in_hot_loop => {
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

    /// Guards against overflow of the native stack. A recursion that is too deep is left to the replay, which
    /// keeps return addresses in the program's own stack.
    fn check_native_stack(&mut self) {
        static REPLAY: Call = Call { service: Service::Replay, arguments: Vec::new() };
        let floor = self.runtime_word(self.symbols.stack_floor).load(&mut self.builder, types::I64);
        let pointer = self.builder.ins().get_stack_pointer(types::I64);
        let is_too_deep = self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, floor);
        self.fail_if(is_too_deep, &REPLAY, NOWHERE, false);
    }

    /// Branches to a cold block that makes the call `failure`, if `failed` is true. This is how every check
    /// and guard reaches machine code.
    fn fail_if(&mut self, failed: Value, failure: &'a Call, position: Position, cold: bool) {
        let target = self.shared_failures.get(failure).copied().unwrap_or_else(|| {
            let block = self.new_block(true);
            let mut values = Vec::new();
            failure
                .visit_operands(&mut |operand| values.extend(operand.var().map(|var| (var, self.read(var)))));
            if values.is_empty() {
                self.shared_failures.insert(failure, block);
            }
            // The guards of every line share the one call that starts the replay.
            let position = if failure.arguments.is_empty() { NOWHERE } else { position };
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
                let fails = self.test(test.negated());
                let yes = self.block(yes);
                let no = self.edge(no, &mut edges);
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
                // Cranelift makes a jump table only of cases that are consecutive, and the labels of a program are not.
                if let [(first, _), .., (last, _)] = cases[..]
                    && cases.len() >= FEWEST_IN_A_TABLE
                    && last.abs_diff(first) < SPARSEST_TABLE * cases.len() as u64
                {
                    for hole in cases.windows(2).flat_map(|pair| pair[0].0 + 1..pair[1].0) {
                        switch.set_entry(ty.unsigned(hole.wrapping_sub(lowest)).into(), default);
                    }
                }
                switch.emit(&mut self.builder, value, default);
            }
            Terminator::Stop(ref call) => self.stop(call),
            Terminator::Continue(token) => {
                let token = self.integer(token, Type::I64);
                self.builder.ins().return_(&[token]);
            }
            Terminator::Return(ref results) => {
                let types = &self.function.results;
                let values: Vec<Value> =
                    results.iter().zip(types).map(|(&result, &ty)| self.integer(result, ty)).collect();
                self.builder.ins().return_(&values);
            }
            Terminator::Computed(_) | Terminator::Enter { .. } => unreachable!("the verifier refuses these"),
        }
        for (edge, target) in edges {
            self.continue_in(edge);
            self.builder.ins().jump(target, &[]);
        }
    }

    /// The block that an edge to `target` should name. An edge to a join is split, and gets a block of its
    /// own. Otherwise Cranelift would put the edge's moves in the middle of the path that is not taken, and
    /// would scan a whole switch for each of its variables.
    fn edge(&mut self, target: Block, edges: &mut Vec<(clif::Block, clif::Block)>) -> clif::Block {
        let block = self.block(target);
        if !self.graph.starts_extended_block(target) {
            return block;
        }
        let edge = self.new_block(self.function.blocks[target].cold);
        edges.push((edge, block));
        edge
    }
}
