//! Instructions and terminators.

use std::ops::Range;
use std::sync::Arc;

use super::{BinaryOp, Block, Conversion, Operand, Position, Region, Regions, Service, Test, Type, Var};

#[derive(Clone, Debug, PartialEq)]
pub struct Inst {
    pub op: Op,
    pub position: Position,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op<V = Var> {
    Assign(Var, Expr<V>),
    /// Signed `Add`, `Sub` or `Mul`. On overflow it makes the call, which does not return.
    Checked {
        result: Var,
        op: BinaryOp,
        left: Operand<V>,
        right: Operand<V>,
        failure: Call<V>,
    },
    /// Makes the call, which does not return, unless the test holds.
    Check(Test<V>, Call<V>),
    Store(Address<V>, Operand<V>),
    Fill(Fill),
    Call(Option<Var>, Call<V>),
    Invoke(Invocation<V>),
}

/// A native call of one of the program's own routines, which may read and change any writable region.
#[derive(Clone, Debug, PartialEq)]
pub struct Invocation<V = Var> {
    /// An index into [`super::Module::routines`].
    pub routine: usize,
    pub arguments: Vec<Operand<V>>,
    /// No two are the same.
    pub results: Vec<Var>,
    /// For each stack whose words have become variables, how far the caller has moved its pointer at this call. It is
    /// empty once the routine has its parameters.
    pub stack_heights: Vec<i64>,
}

impl Invocation {
    pub fn new(routine: usize, arguments: Vec<Operand>, results: Vec<Var>) -> Self {
        Self { routine, arguments, results, stack_heights: Vec::new() }
    }
}

/// A value with no effect. It has the type of the variable that it is assigned to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr<V = Var> {
    Copy(Operand<V>),
    Binary(BinaryOp, Operand<V>, Operand<V>),
    Convert(Conversion, Operand<V>),
    /// 1 or 0.
    Test(Test<V>),
    Select(Test<V>, Operand<V>, Operand<V>),
    Load(Address<V>),
}

/// The cell at `index + offset`, which must have been checked. The index is unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address<V = Var> {
    pub region: Region,
    pub ty: Type,
    pub index: Operand<V>,
    pub offset: i64,
}

/// Sets `count` adjacent cells: the first to `values`, and the rest to zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Fill {
    /// Has a constant index.
    pub start: Address,
    pub count: usize,
    pub values: Arc<[i64]>,
    /// A constant region with `values` as bytes.
    pub source: Region,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call<V = Var> {
    pub service: Service,
    pub arguments: Vec<Argument<V>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument<V = Var> {
    /// Sign-extended to 64 bits.
    Value(Operand<V>),
    /// The region's address.
    Region(Region),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Terminator {
    Jump(Block),
    Branch(Test, Block, Block),
    /// The cases, and then the block for any other value.
    Switch(Operand, Vec<(i64, Block)>, Block),
    /// A call that does not return.
    Stop(Call),
    /// Goes on in another function: its number is in the upper 32 bits, and its parameter in the lower.
    Continue(Operand),
    /// Only in a program fresh from lowering.
    Computed(Box<ComputedJump>),
    /// Goes to `routine`, and to `then` after the `Return` that matches it. Only in a program fresh from lowering.
    Enter {
        routine: Block,
        then: Block,
    },
    /// Ends a routine. It has no results in a program fresh from lowering, where every register is shared.
    /// There it asks for a replay if no routine has been entered.
    Return(Vec<Operand>),
}

/// A jump to the position `value + bias`.
#[derive(Clone, Debug, PartialEq)]
pub struct ComputedJump {
    /// A copy that nothing else reads.
    pub value: Var,
    pub bias: i64,
    pub allowed: Range<Position>,
    /// Where to go if the position is not an allowed one.
    pub outside: Block,
    pub kind: JumpKind,
    /// The positions that it probably goes to, in order. Jumps share the list, since there can be thousands of both.
    pub likely: Arc<[Position]>,
}

/// What the language expects of a computed jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpKind {
    /// It probably goes back to a call of the routine that it is in.
    Return,
    Any,
}

impl<V> Expr<V> {
    /// Whether it takes its operands as floats, and so cannot tell one NaN from another.
    pub fn reads_floats(&self) -> bool {
        match self {
            Expr::Binary(op, ..) => op.is_float(),
            Expr::Convert(conversion, _) => conversion.reads_float(),
            _ => false,
        }
    }
}

impl<V> Address<V> {
    /// The index of the cell, if it is fixed.
    pub fn fixed(self) -> Option<i64> {
        self.index.constant().map(|index| index.wrapping_add(self.offset))
    }
}

impl Fill {
    /// The value that the word at `address` gets, if that is one of its cells.
    pub fn value_at(&self, address: Address, regions: &Regions) -> Option<i64> {
        let bytes =
            address.fixed()?.checked_sub(self.start.fixed()?)?.checked_mul(regions[address.region].stride)?;
        let width = self.start.ty.bytes();
        let is_cell = (address.region, address.ty, bytes % width) == (self.start.region, self.start.ty, 0);
        let at = usize::try_from(bytes / width).ok().filter(|&at| is_cell && at < self.count)?;
        Some(self.values.get(at).copied().unwrap_or(0))
    }
}

impl<T: Into<Operand>> From<T> for Argument {
    fn from(value: T) -> Self {
        Argument::Value(value.into())
    }
}

impl From<Region> for Argument {
    fn from(region: Region) -> Self {
        Argument::Region(region)
    }
}

impl<V> Call<V> {
    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Region(region) => Some(*region),
            Argument::Value(_) => None,
        })
    }
}

impl<V: Copy> Op<V> {
    /// The variables that it assigns. Only an invocation has more than one.
    pub fn results(&self) -> &[Var] {
        match self {
            Op::Assign(result, _) | Op::Checked { result, .. } => std::slice::from_ref(result),
            Op::Call(result, _) => result.as_slice(),
            Op::Invoke(invocation) => &invocation.results,
            Op::Check(..) | Op::Store(..) | Op::Fill(_) => &[],
        }
    }

    pub fn assigns(&self, var: Var) -> bool {
        self.results().contains(&var)
    }

    /// The cell that it loads or stores.
    pub fn address(&self) -> Option<Address<V>> {
        match self {
            Op::Assign(_, Expr::Load(address)) | Op::Store(address, _) => Some(*address),
            _ => None,
        }
    }

    /// The call that it makes, always or on failure.
    pub fn call(&self) -> Option<&Call<V>> {
        match self {
            Op::Checked { failure: call, .. } | Op::Check(_, call) | Op::Call(_, call) => Some(call),
            _ => None,
        }
    }
}

impl Terminator {
    /// The blocks that it names, once for each edge.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> {
        let (cases, others): (&[(i64, Block)], _) = match self {
            Terminator::Jump(target) => (&[], [Some(*target), None]),
            Terminator::Branch(_, yes, no) => (&[], [Some(*yes), Some(*no)]),
            Terminator::Switch(_, cases, default) => (cases, [Some(*default), None]),
            Terminator::Computed(jump) => (&[], [Some(jump.outside), None]),
            Terminator::Enter { routine, then } => (&[], [Some(*routine), Some(*then)]),
            Terminator::Stop(_) | Terminator::Continue(_) | Terminator::Return(_) => (&[], [None, None]),
        };
        cases.iter().map(|&(_, target)| target).chain(others.into_iter().flatten())
    }

    /// Sends the edges that lead to `old` to `new` instead.
    pub fn redirect(&mut self, old: Block, new: Block) {
        self.retarget(|target| if target == old { new } else { target });
    }

    pub fn retarget(&mut self, mut replacement: impl FnMut(Block) -> Block) {
        let mut replace = |target: &mut Block| *target = replacement(*target);
        match self {
            Terminator::Jump(target) => replace(target),
            Terminator::Branch(_, yes, no) => [yes, no].into_iter().for_each(replace),
            Terminator::Switch(_, cases, default) => {
                cases.iter_mut().map(|(_, target)| target).chain([default]).for_each(replace);
            }
            Terminator::Computed(jump) => replace(&mut jump.outside),
            Terminator::Enter { routine, then } => [routine, then].into_iter().for_each(replace),
            Terminator::Stop(_) | Terminator::Continue(_) | Terminator::Return(_) => {}
        }
    }
}
