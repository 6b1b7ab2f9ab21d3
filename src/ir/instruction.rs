//! Instructions and terminators.

use std::ops::Range;
use std::sync::Arc;

use super::{
    BinaryOp, Block, Conversion, Operand, Position, Region, Regions, Service, Test, Type, Var, VectorLoop,
};

/// An instruction, with the source instruction that it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Inst {
    pub op: Op,
    pub position: Position,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op<V = Var> {
    Assign(Var, Expr<V>),
    /// Signed `Add`, `Sub` or `Mul`. On overflow it makes the `failure` call, which does not return.
    Checked {
        result: Var,
        op: BinaryOp,
        left: Operand<V>,
        right: Operand<V>,
        failure: Call<V>,
    },
    /// Makes the call, which does not return, unless the test holds. A *guard* is a check whose call is
    /// `replay()`.
    Check(Test<V>, Call<V>),
    Store(Address<V>, Operand<V>),
    Fill(Fill),
    Call(Option<Var>, Call<V>),
    Invoke(Invocation<V>),
    Vector(Box<VectorLoop<V>>),
}

/// A native call of one of the program's own routines, which may read and change any writable region.
#[derive(Clone, Debug, PartialEq)]
pub struct Invocation<V = Var> {
    /// An index into [`super::Module::routines`].
    pub routine: usize,
    pub arguments: Vec<Operand<V>>,
    /// The variables that receive the routine's results. No two are the same.
    pub results: Vec<Var>,
    /// For each stack whose words have become variables, how far the caller has moved the stack pointer at
    /// this call. The list is empty once the routine has its parameters.
    pub stack_heights: Vec<i64>,
}

impl Invocation {
    pub fn new(routine: usize, arguments: Vec<Operand>, results: Vec<Var>) -> Self {
        Self { routine, arguments, results, stack_heights: Vec::new() }
    }
}

/// A computation with no side effect. It has the type of the variable that it is assigned to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr<V = Var> {
    Copy(Operand<V>),
    Binary(BinaryOp, Operand<V>, Operand<V>),
    Convert(Conversion, Operand<V>),
    /// 1 if the test holds, and otherwise 0.
    Test(Test<V>),
    Select(Test<V>, Operand<V>, Operand<V>),
    Load(Address<V>),
}

/// The cell at `index + offset`. An earlier check must have shown that the cell is in its region. The index
/// is unsigned.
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
    /// The first cell, which has a constant index.
    pub start: Address,
    pub count: usize,
    pub values: Arc<[i64]>,
    /// A constant region with `values` as bytes.
    pub source: Region,
}

/// A call of one of the runtime's services.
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
    /// Goes on in another piece of the program. The operand has that function's number in its upper 32 bits,
    /// and the function's parameter in the lower.
    Continue(Operand),
    /// A jump to a position that is known only at run time. Only a program fresh from lowering has one.
    Computed(Box<ComputedJump>),
    /// A call: goes to `routine`, and to `then` after the `Return` that matches it. It exists only until
    /// calls are made native.
    Enter {
        routine: Block,
        then: Block,
    },
    /// Ends a routine. In a program fresh from lowering it has no results, since every register is shared,
    /// and it asks for a replay if no routine has been entered.
    Return(Vec<Operand>),
}

/// A jump to the position `value + bias`.
#[derive(Clone, Debug, PartialEq)]
pub struct ComputedJump {
    /// A copy of the target's value, which nothing else reads.
    pub value: Var,
    pub bias: i64,
    pub allowed: Range<Position>,
    /// Where to go if the position is not an allowed one.
    pub outside: Block,
    pub kind: JumpKind,
    /// The positions that the jump probably goes to, in order. Jumps share one list, since there can be
    /// thousands of jumps and of targets.
    pub likely: Arc<[Position]>,
}

/// What the language expects of a computed jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpKind {
    /// The jump probably returns to a call of the routine that it is in.
    Return,
    Any,
}

impl<V> Expr<V> {
    /// Whether the expression takes its operands as floats, and so cannot tell one NaN from another.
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
    /// The value that the fill gives to the word at `address`, if that word is one of its cells.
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
    /// The variables that the instruction assigns. Only an invocation or a vector loop has more than one.
    pub fn results(&self) -> &[Var] {
        match self {
            Op::Assign(result, _) | Op::Checked { result, .. } => std::slice::from_ref(result),
            Op::Call(result, _) => result.as_slice(),
            Op::Invoke(invocation) => &invocation.results,
            Op::Vector(vector) => &vector.results,
            Op::Check(..) | Op::Store(..) | Op::Fill(_) => &[],
        }
    }

    pub fn assigns(&self, var: Var) -> bool {
        self.results().contains(&var)
    }

    /// The cell that the instruction loads or stores.
    pub fn address(&self) -> Option<Address<V>> {
        match self {
            Op::Assign(_, Expr::Load(address)) | Op::Store(address, _) => Some(*address),
            _ => None,
        }
    }

    /// The call of a service that the instruction makes, always or on failure.
    pub fn call(&self) -> Option<&Call<V>> {
        match self {
            Op::Checked { failure: call, .. } | Op::Check(_, call) | Op::Call(_, call) => Some(call),
            _ => None,
        }
    }
}

impl Terminator {
    /// The blocks that the terminator leads to, once for each edge.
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
            Terminator::Branch(_, yes, no) => {
                replace(yes);
                replace(no);
            }
            Terminator::Switch(_, cases, default) => {
                for (_, target) in cases {
                    replace(target);
                }
                replace(default);
            }
            Terminator::Computed(jump) => replace(&mut jump.outside),
            Terminator::Enter { routine, then } => {
                replace(routine);
                replace(then);
            }
            Terminator::Stop(_) | Terminator::Continue(_) | Terminator::Return(_) => {}
        }
    }
}
