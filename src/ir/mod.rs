//! The intermediate representation: basic blocks over typed variables. It knows no language.
//!
//! Variables may be assigned many times, like the registers that they stand for. That lets a pass copy a
//! block without repairing anything, and `cranelift-frontend` builds SSA form at the very end.
//!
//! It is a language of its own: [`text::print`] writes it, [`text::parse`] reads that back, [`verify`] checks
//! its rules and [`interpret`] runs it.

mod builder;
pub mod call_graph;
pub mod fuel;
pub mod graph;
mod instruction;
pub mod interpret;
pub mod liveness;
mod operands;
mod operation;
pub mod service;
mod shadow_stack;
pub mod text;
pub mod vector;
pub mod verify;
pub mod work;

use std::borrow::Cow;
use std::ops::RangeInclusive;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use builder::Builder;
pub use instruction::{
    Address, Argument, Call, ComputedJump, Expr, Fill, Inst, Invocation, JumpKind, Op, Terminator,
};
pub use operation::{BinaryOp, Comparison, Conversion, Operand, Test, Type};
pub use service::{Parameter, Returns, Service};
pub use shadow_stack::{ReturnPoint, ShadowStack};
pub use vector::VectorLoop;

/// A variable of one function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "%");

/// A basic block of one function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "block");

/// An array in the program's memory. No two regions overlap.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Region(u32);
entity_impl!(Region, "region");

/// The number of a source instruction. The language maps it to a file and a line.
pub type Position = usize;

/// The position of code that belongs to no one source instruction. A pass gives it to whatever it makes up, since
/// listings show each instruction's code under its line.
pub const NOWHERE: Position = u32::MAX as Position;

/// The name of a register or a region. A name is owned only if it was parsed from IR text.
pub type Name = Cow<'static, str>;

pub type Regions = PrimaryMap<Region, RegionData>;
pub type Variables = PrimaryMap<Var, VarData>;

/// A program as its language lowered it: one function, in which every position has a block of its own.
///
/// Only the machine's registers are live from one position to the next, and a jump to another position goes
/// to that position's entry block.
pub struct Lowered {
    pub function: Function,
    pub regions: Regions,
    /// The entry block of each position, or `None` for a position that control can never reach. Inlining
    /// empties the list.
    pub entries: Vec<Option<Block>>,
    pub hints: Hints,
}

/// Where computed jumps are likely to go. A jump that goes anywhere else is still compiled, to slower code,
/// so a wrong hint costs only speed.
#[derive(Default)]
pub struct Hints {
    pub calls: Vec<CallSite>,
    /// Likely targets for the jumps that are not returns.
    pub landings: Vec<Position>,
}

#[derive(Clone, Copy)]
pub struct CallSite {
    /// The block that ends by jumping to the routine.
    pub block: Block,
    pub returns_to: Position,
}

/// A program at any stage, for the printer, the verifier and the interpreter, which treat all stages alike.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Lowered(&'a Lowered),
    Module(&'a Module),
}

impl<'a> From<&'a Lowered> for View<'a> {
    fn from(lowered: &'a Lowered) -> Self {
        View::Lowered(lowered)
    }
}

impl<'a> From<&'a Module> for View<'a> {
    fn from(module: &'a Module) -> Self {
        View::Module(module)
    }
}

impl<'a> View<'a> {
    pub fn functions(self) -> &'a [Function] {
        match self {
            View::Lowered(lowered) => std::slice::from_ref(&lowered.function),
            View::Module(module) => &module.functions,
        }
    }

    pub fn routines(self) -> &'a [Function] {
        match self {
            View::Lowered(_) => &[],
            View::Module(module) => &module.routines,
        }
    }

    pub fn regions(self) -> &'a Regions {
        match self {
            View::Lowered(lowered) => &lowered.regions,
            View::Module(module) => &module.regions,
        }
    }
}

/// A whole program. It starts in its first function, with [`NOWHERE`] as the parameter.
pub struct Module {
    /// The pieces of the main program. They pass control to one another with [`Terminator::Continue`], and
    /// never return.
    pub functions: Vec<Function>,
    /// The program's own routines, as native functions: [`Op::Invoke`] calls one, and it returns.
    pub routines: Vec<Function>,
    pub regions: Regions,
    /// The registers that are always in memory, where a debugger can find them.
    pub spilled_registers: Vec<SpilledRegister>,
    /// The program's calls, for a debugger, if it has any.
    pub shadow_stack: Option<ShadowStack>,
    /// The same program in code that does not speculate. It is present if a guard in this module can fail.
    pub replay: Option<Box<Module>>,
}

pub struct SpilledRegister {
    pub name: Name,
    pub ty: Type,
    pub address: Address,
}

#[derive(Clone)]
pub struct Function {
    pub vars: Variables,
    pub blocks: PrimaryMap<Block, BlockData>,
    /// The first block. No edge leads to it.
    pub entry: Block,
    /// A function that is not a routine has just one parameter: the entry that [`Terminator::Continue`] has
    /// asked for.
    pub parameters: Vec<Formal>,
    /// The types of what a routine returns.
    pub results: Vec<Type>,
    /// Whether the function is part of the general copy, which can be entered at any position. The general
    /// copy keeps the machine's registers in memory, and is never optimised.
    pub is_general_copy: bool,
    pub remarks: Vec<Remark>,
}

/// What the compiler has done to the code at `position`, or why it has not. `--emit remarks` prints these.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Remark {
    pub position: Position,
    pub text: String,
}

/// A parameter of a function.
#[derive(Clone, PartialEq)]
pub struct Formal {
    pub var: Var,
    /// The range in which every argument for this parameter lies.
    pub values: RangeInclusive<i64>,
}

impl Formal {
    pub fn any(var: Var, ty: Type) -> Self {
        Self { var, values: ty.min()..=ty.max() }
    }
}

#[derive(Clone)]
pub struct VarData {
    pub ty: Type,
    /// The register or other state of the source machine that the variable stands for. A temporary has none.
    pub register: Option<Name>,
}

#[derive(Clone, PartialEq)]
pub struct BlockData {
    pub insts: Vec<Inst>,
    pub terminator: Terminator,
    /// The position of the terminator.
    pub position: Position,
    /// Whether the block seldom runs, and so belongs away from the hot path.
    pub cold: bool,
}

pub struct RegionData {
    pub name: Name,
    /// The bytes from one index to the next. Cells overlap where the stride is less than their width.
    pub stride: i64,
    pub contents: Contents,
}

pub enum Contents {
    /// This many writable bytes, which start as zeros.
    Zeroed(usize),
    Constant(Vec<u8>),
}

impl RegionData {
    pub fn size(&self) -> usize {
        match &self.contents {
            Contents::Zeroed(size) => *size,
            Contents::Constant(bytes) => bytes.len(),
        }
    }

    /// The greatest index of a cell of this type.
    pub fn last_index(&self, ty: Type) -> i64 {
        (self.size() as i64 - ty.bytes()).div_euclid(self.stride)
    }

    /// Whether cells at these two offsets from one index are certain not to overlap.
    pub fn are_apart(&self, ty: Type, first: i64, second: i64) -> bool {
        // Checked indices are small, so a difference in their low 32 bits is the real one.
        i64::from(first.wrapping_sub(second) as i32).abs() * self.stride >= ty.bytes()
    }

    /// Whether the region is writable, and its cells of this type do not overlap.
    pub fn is_array_of(&self, ty: Type) -> bool {
        self.is_writable() && self.stride == ty.bytes()
    }

    pub fn is_writable(&self) -> bool {
        matches!(self.contents, Contents::Zeroed(_))
    }
}

impl BlockData {
    pub fn new(terminator: Terminator, position: Position) -> Self {
        Self { insts: Vec::new(), terminator, position, cold: false }
    }

    /// A block whose instructions all come from one position.
    pub fn with_ops(ops: impl IntoIterator<Item = Op>, terminator: Terminator, position: Position) -> Self {
        Self {
            insts: ops.into_iter().map(|op| Inst { op, position }).collect(),
            terminator,
            position,
            cold: false,
        }
    }

    /// The same block, as one that seldom runs.
    pub fn into_cold(self) -> Self {
        Self { cold: true, ..self }
    }

    /// Every call of a service that the block may make.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let last = if let Terminator::Stop(call) = &self.terminator { Some(call) } else { None };
        self.insts.iter().filter_map(|inst| inst.op.call()).chain(last)
    }

    /// The number of the block's instructions, with the terminator. Fuel charges do not count, so that a step
    /// limit changes none of the optimiser's choices.
    pub fn size(&self) -> usize {
        self.insts.iter().filter(|inst| !inst.op.is_fuel_charge()).count() + 1
    }
}

impl Function {
    /// The one parameter of a function that is no routine.
    pub fn parameter(&self) -> Var {
        self.parameters[0].var
    }

    pub fn is_parameter(&self, var: Var) -> bool {
        self.parameters.iter().any(|formal| formal.var == var)
    }

    /// Whether `var` is state of the source machine. Only such state is live from one source instruction to
    /// the next.
    pub fn is_register(&self, var: Var) -> bool {
        self.vars[var].register.is_some()
    }

    /// Whether the function returns to an invocation, and so may run often even outside its loops.
    pub fn is_routine(&self) -> bool {
        self.blocks.values().any(|data| matches!(data.terminator, Terminator::Return(_)))
    }

    /// The source instruction that stands for a whole routine in remarks.
    pub fn first_position(&self) -> Position {
        self.insts().map(|inst| inst.position).min().unwrap_or(NOWHERE)
    }

    pub fn remark(&mut self, position: Position, text: impl Into<String>) {
        self.remarks.push(Remark { position, text: text.into() });
    }

    pub fn temporary(&mut self, ty: Type) -> Var {
        self.vars.push(VarData { ty, register: None })
    }

    /// The type in which `test` compares. Constants are sign-extended, so a test of two constants can use the
    /// wider type.
    pub fn type_of_test(&self, test: Test) -> Type {
        test.left.var().or(test.right.var()).map_or(Type::I64, |var| self.vars[var].ty)
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        operand.var().map_or(Type::I64, |var| self.vars[var].ty)
    }

    /// Gives the loop at `header` a preheader, which does `ops` and then jumps to `next`. It serves the whole loop, so it
    /// is no one instruction's.
    pub fn add_preheader(&mut self, graph: &graph::Graph, header: Block, ops: Vec<Op>, next: Block) {
        let preheader = self.blocks.push(BlockData::with_ops(ops, Terminator::Jump(next), NOWHERE));
        for from in graph.entries(header) {
            self.blocks[from].terminator.redirect(header, preheader);
        }
    }

    /// Moves the instructions of `block` from `index` on, and its terminator, to a new block that it jumps to.
    pub fn split_block(&mut self, block: Block, index: usize) -> Block {
        let tail = self.blocks.next_key();
        let data = &mut self.blocks[block];
        let insts = data.insts.split_off(index);
        let terminator = std::mem::replace(&mut data.terminator, Terminator::Jump(tail));
        let data = BlockData { insts, terminator, ..*data };
        self.blocks.push(data)
    }

    /// Instructions that assign no variable until they have read all the values.
    pub fn parallel_copy(&mut self, assignments: impl IntoIterator<Item = (Var, Operand)>) -> Vec<Op> {
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for (var, value) in assignments {
            let copy = self.temporary(self.vars[var].ty);
            reads.push(Op::Assign(copy, Expr::Copy(value)));
            writes.push(Op::Assign(var, Expr::Copy(copy.into())));
        }
        reads.append(&mut writes);
        reads
    }

    /// Copies a loop's blocks, in order, with the edges back to the header going to `next`. Returns the header's copy.
    pub fn copy_loop(&mut self, graph: &graph::Graph, found: &graph::Loop, next: Block) -> Block {
        let first = self.blocks.next_key();
        for &block in &found.blocks {
            let mut copy = self.blocks[block].clone();
            copy.terminator.retarget(|target| match found.index_of(graph, target) {
                Some(0) => next,
                Some(index) => Block::from_u32(first.as_u32() + index as u32),
                None => target,
            });
            self.blocks.push(copy);
        }
        first
    }

    /// The number of instructions and terminators.
    pub fn size(&self) -> usize {
        self.blocks.values().map(BlockData::size).sum()
    }

    /// Whether the function can pass control to another piece of the program.
    pub fn continues(&self) -> bool {
        graph::Graph::of(self)
            .order
            .iter()
            .any(|&block| matches!(self.blocks[block].terminator, Terminator::Continue(_)))
    }

    pub fn invokes(&self) -> bool {
        self.insts().any(|inst| matches!(inst.op, Op::Invoke(_)))
    }

    pub fn has_vector_loops(&self) -> bool {
        self.insts().any(|inst| matches!(inst.op, Op::Vector(_)))
    }

    /// Each computed jump, with the block that it ends.
    pub fn computed_jumps(&self) -> impl Iterator<Item = (Block, &ComputedJump)> {
        self.blocks.iter().filter_map(|(block, data)| match &data.terminator {
            Terminator::Computed(jump) => Some((block, &**jump)),
            _ => None,
        })
    }

    pub fn has_computed_jumps(&self) -> bool {
        self.computed_jumps().next().is_some()
    }

    /// Whether every computed jump is probably a return.
    pub fn has_only_returns(&self) -> bool {
        self.computed_jumps().all(|(_, jump)| jump.kind != JumpKind::Any)
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }
}

impl Module {
    pub fn new(functions: Vec<Function>, regions: Regions) -> Self {
        Self {
            functions,
            routines: Vec::new(),
            regions,
            spilled_registers: Vec::new(),
            shadow_stack: None,
            replay: None,
        }
    }

    /// The code that an executable tries, in order: this module, and then its replay.
    pub fn versions(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.replay.as_deref())
    }

    /// Whether the module may ask for a replay. A routine that invokes another asks for one if the native
    /// stack runs out.
    /// A module with vector loops asks for one on a processor that is too old for them.
    pub fn may_replay(&self) -> bool {
        let asks = |function: &Function| {
            let order = graph::Graph::of(function).order;
            order
                .into_iter()
                .any(|block| function.blocks[block].calls().any(|call| call.service.needs_replay()))
        };
        self.bodies().any(asks) || self.has_vector_loops() || self.routines.iter().any(Function::invokes)
    }

    pub fn has_vector_loops(&self) -> bool {
        self.bodies().any(Function::has_vector_loops)
    }

    /// The bytes in the module's regions, and in those of its replay.
    pub fn data_size(&self) -> u64 {
        self.versions().flat_map(|version| version.regions.values()).map(|region| region.size() as u64).sum()
    }

    /// The functions, and then the routines.
    pub fn bodies(&self) -> impl Iterator<Item = &Function> {
        self.functions.iter().chain(&self.routines)
    }
}
