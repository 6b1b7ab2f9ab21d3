//! The state of one function's translation: its blocks, its variables and its regions.
//!
//! The IR has only words, but a processor keeps floats in other registers. A value stays in the kind of
//! register that it was computed in, and is moved only where something needs the other kind.

use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, Variable};
use cranelift_module::DataId;
use rustc_hash::FxHashMap;

use super::memory::{Area, Location};
use super::symbols::{self, Symbols, integer_type};
use super::webs::{Form, Origin};
use crate::ir::graph::Graph;
use crate::ir::{Address, Block, Call, Function, Module, Op, Operand, Position, Region, Service, Type, Var};

/// The instructions and blocks from which a function's loops have their own bases.
const LARGE_FUNCTION: usize = 1000;

pub struct Translator<'a> {
    pub builder: FunctionBuilder<'a>,
    pub function: &'a Function,
    pub module: &'a Module,
    pub symbols: &'a Symbols,
    pub isa: &'a dyn TargetIsa,
    pub graph: &'a Graph,
    blocks: SecondaryMap<Block, Option<clif::Block>>,
    /// Only a variable that outlives a block gets a Cranelift variable, since each of those costs a table as
    /// long as the function.
    variables: FxHashMap<(Var, clif::Type), Variable>,
    pub forms: FxHashMap<Origin, Form>,
    /// The block that is being translated.
    pub current: Block,
    pub is_in_hot_loop: bool,
    /// The values assigned in the current block.
    pub assigned: FxHashMap<Var, Value>,
    pub services: FxHashMap<Service, clif::FuncRef>,
    pub routines: FxHashMap<usize, clif::FuncRef>,
    data: FxHashMap<Region, clif::GlobalValue>,
    bases: FxHashMap<Region, Value>,
    /// The header of the loop whose bases a block uses, if it does not use the function's. See [`Translator::find_bases`].
    base_owners: SecondaryMap<Block, Option<Block>>,
    loop_bases: FxHashMap<(Block, Region), clif::GlobalValue>,
    /// Failure calls that read no variable share one cold block each.
    pub shared_failures: FxHashMap<&'a Call, clif::Block>,
    pub pending_failures: Vec<Failure<'a>>,
}

/// The cold block that makes a check's failure call. These blocks are written after all the others.
pub struct Failure<'a> {
    pub block: clif::Block,
    pub call: &'a Call,
    /// What the call's variables held at the check.
    pub values: Vec<(Var, Value)>,
    pub position: Position,
}

pub fn float_type(ty: Type) -> clif::Type {
    if ty == Type::I32 { types::F32 } else { types::F64 }
}

impl<'a> Translator<'a> {
    pub fn new(
        builder: FunctionBuilder<'a>,
        function: &'a Function,
        graph: &'a Graph,
        module: &'a Module,
        symbols: &'a Symbols,
        isa: &'a dyn TargetIsa,
    ) -> Self {
        Self {
            builder,
            function,
            module,
            symbols,
            isa,
            graph,
            blocks: SecondaryMap::new(),
            variables: FxHashMap::default(),
            forms: FxHashMap::default(),
            current: function.entry,
            is_in_hot_loop: false,
            assigned: FxHashMap::default(),
            services: FxHashMap::default(),
            routines: FxHashMap::default(),
            data: FxHashMap::default(),
            bases: FxHashMap::default(),
            base_owners: SecondaryMap::new(),
            loop_bases: FxHashMap::default(),
            shared_failures: FxHashMap::default(),
            pending_failures: Vec::new(),
        }
    }

    /// Keeps the address of each region that warm code uses in a register, instead of finding it every time.
    ///
    /// In a large function such a base is live across so much that it gets spilt, even in hot loops. So there each
    /// outermost loop that makes no call finds its bases afresh.
    pub fn find_bases(&mut self) {
        let warm =
            self.function.blocks.iter().filter(|&(block, data)| !data.cold && block != self.function.entry);
        for address in warm.flat_map(|(_, data)| &data.insts).filter_map(|inst| inst.op.address()) {
            if !self.bases.contains_key(&address.region) {
                let base = self.base(address.region);
                self.bases.insert(address.region, base);
            }
        }
        if self.function.size() < LARGE_FUNCTION || self.function.is_general_copy {
            return;
        }
        let makes_a_call = |&block: &Block| {
            let data = &self.function.blocks[block];
            !data.cold
                && data.insts.iter().any(|inst| matches!(inst.op, Op::Call(..) | Op::Invoke(_) | Op::Fill(_)))
        };
        for found in self.graph.loops() {
            if self.base_owners[found.header].is_none() && !found.blocks.iter().any(makes_a_call) {
                for &block in &found.blocks {
                    self.base_owners[block] = Some(found.header);
                }
            }
        }
    }

    /// The address of `region`, for an access in the current block.
    fn base_here(&mut self, region: Region) -> Value {
        let Some(header) = self.base_owners[self.current] else {
            return self.bases.get(&region).copied().unwrap_or_else(|| self.base(region));
        };
        // Cranelift would merge two uses of one global value, so the loop imports the symbol again.
        let symbol = *self
            .loop_bases
            .entry((header, region))
            .or_insert_with(|| symbols::import_data(self.builder.func, self.symbols.region(region)));
        self.builder.ins().symbol_value(types::I64, symbol)
    }

    pub fn block(&mut self, block: Block) -> clif::Block {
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

    /// Seals a block whose incoming edges have all been written, and goes on writing there.
    pub fn continue_in(&mut self, block: clif::Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// The kind of register in which `var` is passed to `block`.
    fn kind_at(&self, block: Block, var: Var) -> clif::Type {
        let ty = self.function.vars[var].ty;
        match self.forms.get(&Origin::Entry(block, var)) {
            Some(Form::Float) => float_type(ty),
            Some(Form::WideIndex) => types::I64,
            None => integer_type(ty),
        }
    }

    fn variable(&mut self, var: Var, kind: clif::Type) -> Variable {
        *self.variables.entry((var, kind)).or_insert_with(|| self.builder.declare_var(kind))
    }

    /// Hands the value that this block has given `var` to `cranelift-frontend`, which builds SSA form. Every successor in
    /// which `var` is live wants it in the same kind of register as `next` does.
    pub fn pass_on(&mut self, var: Var, next: Block) {
        let kind = self.kind_at(next, var);
        let value = self.read(var);
        let value = self.reinterpret(value, kind);
        let variable = self.variable(var, kind);
        self.builder.def_var(variable, value);
    }

    /// The variable's value, in whichever [form](super::webs::Form) it has.
    pub fn read(&mut self, var: Var) -> Value {
        self.assigned.get(&var).copied().unwrap_or_else(|| {
            let variable = self.variable(var, self.kind_at(self.current, var));
            self.builder.use_var(variable)
        })
    }

    /// The operand at the width of `ty`, in whichever kind of register it is.
    pub fn any(&mut self, operand: Operand, ty: Type) -> Value {
        match operand {
            Operand::Var(var) => {
                let value = self.read(var);
                let is_float = self.builder.func.dfg.value_type(value).is_float();
                if is_float { value } else { self.reinterpret(value, integer_type(ty)) }
            }
            Operand::Const(value) => self.builder.ins().iconst(integer_type(ty), ty.unsigned(value) as i64),
        }
    }

    pub fn integer(&mut self, operand: Operand, ty: Type) -> Value {
        let value = self.any(operand, ty);
        self.reinterpret(value, integer_type(ty))
    }

    pub fn integer_variable(&mut self, var: Var) -> Value {
        self.integer(var.into(), self.function.vars[var].ty)
    }

    pub fn float(&mut self, operand: Operand, ty: Type) -> Value {
        match (operand, ty) {
            (Operand::Const(bits), Type::I32) => {
                self.builder.ins().f32const(clif::immediates::Ieee32::with_bits(bits as u32))
            }
            (Operand::Const(bits), Type::I64) => {
                self.builder.ins().f64const(clif::immediates::Ieee64::with_bits(bits as u64))
            }
            (Operand::Var(var), _) => {
                let value = self.read(var);
                self.reinterpret(value, float_type(ty))
            }
        }
    }

    /// The same word in another form. A 32-bit word in 64 bits has zeros above it.
    pub fn reinterpret(&mut self, value: Value, wanted: clif::Type) -> Value {
        let given = self.builder.func.dfg.value_type(value);
        if given == wanted {
            value
        } else if given.bits() == wanted.bits() {
            self.builder.ins().bitcast(wanted, MemFlagsData::new(), value)
        } else if given == types::I64 {
            let narrow = self.builder.ins().ireduce(types::I32, value);
            self.reinterpret(narrow, wanted)
        } else {
            let narrow = self.reinterpret(value, types::I32);
            self.builder.ins().uextend(wanted, narrow)
        }
    }

    pub fn base(&mut self, region: Region) -> Value {
        let symbol = *self
            .data
            .entry(region)
            .or_insert_with(|| symbols::import_data(self.builder.func, self.symbols.region(region)));
        self.builder.ins().symbol_value(types::I64, symbol)
    }

    /// The start of one of the runtime's statics.
    pub fn runtime_word(&mut self, id: DataId) -> Location {
        let symbol = symbols::import_data(self.builder.func, id);
        Location {
            area: Area::Runtime,
            pointer: self.builder.ins().symbol_value(types::I64, symbol),
            offset: 0,
        }
    }

    /// Computes where the cell at `address` is.
    pub fn locate(&mut self, address: Address) -> Location {
        let data = &self.module.regions[address.region];
        let area = Area::Region(address.region);
        let mut pointer = self.base_here(address.region);
        if let Operand::Var(var) = address.index {
            let index = self.read(var);
            let index = self.reinterpret(index, types::I64);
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
