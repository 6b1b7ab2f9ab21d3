//! mini-MIPS's machine words, system calls and faults.

pub mod fallback;

use alloc::format;
use alloc::string::String;
use core::fmt;

use crate::fault::{DIVISION_BY_ZERO, Fault, Message, QUOTIENT_TOO_LARGE};
use crate::io::Output;

/// The number of words in memory.
pub const WORDS: usize = 2048;
/// The register that system calls use.
pub const CALL_REGISTER: usize = 20;
/// The upper six bits of a `store`.
pub const STORE_OPCODE: u32 = 29;

/// Takes the address.
pub const BAD_ADDRESS: Message = Message("address {0} is outside memory (0 to 2047)");
/// The current dialect's memory.
pub const BOUNDS: Bounds = Bounds { words: WORDS, fault: BAD_ADDRESS };
/// Takes the address.
pub const BAD_JUMP: Message = Message("cannot continue at address {0}, which is outside memory (0 to 2047)");
const PAST_THE_END: Message = Message("the program ran past this, its last line (is a `stop` missing?)");
const NO_INSTRUCTION: Message =
    Message("the word {0} at address {1} is not an instruction (is a `stop` or a jump missing before it?)");

/// The operations that take two values and give one, in the order of their opcodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named for its mnemonic")]
pub enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Slt,
    Sle,
    Seq,
}

impl Operation {
    /// Each operation with its mnemonic.
    pub const ALL: [(Operation, &'static str); 12] = {
        use Operation::{Add, And, Div, Mul, Or, Seq, Shl, Shr, Sle, Slt, Sub, Xor};
        [
            (Add, "add"),
            (Sub, "sub"),
            (Mul, "mul"),
            (Div, "div"),
            (And, "and"),
            (Or, "or"),
            (Xor, "xor"),
            (Shl, "shl"),
            (Shr, "shr"),
            (Slt, "slt"),
            (Sle, "sle"),
            (Seq, "seq"),
        ]
    };

    /// The operation's result.
    #[inline(always)]
    pub fn apply(self, left: i32, right: i32) -> Result<i32, Fault> {
        Ok(match self {
            Operation::Add => left.wrapping_add(right),
            Operation::Sub => left.wrapping_sub(right),
            Operation::Mul => left.wrapping_mul(right),
            Operation::Div if right == 0 => return Err(DIVISION_BY_ZERO.with_numbers(left.into(), 0)),
            Operation::Div => left.checked_div(right).ok_or_else(|| QUOTIENT_TOO_LARGE.with(&[]))?,
            Operation::And => left & right,
            Operation::Or => left | right,
            Operation::Xor => left ^ right,
            Operation::Shl => left.wrapping_shl(right as u32),
            Operation::Shr => left.wrapping_shr(right as u32),
            Operation::Slt => (left < right).into(),
            Operation::Sle => (left <= right).into(),
            Operation::Seq => (left == right).into(),
        })
    }
}

/// An operand that may be a register or a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The register with this number.
    Register(usize),
    /// A number held in the instruction.
    Immediate(i32),
}

impl Operand {
    /// The register's number, or 0 for an immediate.
    pub fn register_or_zero(self) -> usize {
        match self {
            Self::Register(number) => number,
            Self::Immediate(_) => 0,
        }
    }
}

/// A decoded word. The `usize` fields are register numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each follows its form in the source")]
#[repr(u8)]
pub enum Instruction {
    Compute { operation: Operation, result: usize, left: usize, right: Operand },
    Load { result: usize, base: usize, offset: i32 },
    Store { value: usize, base: usize, offset: i32 },
    Jump { link: usize, target: Operand },
    Branch { if_zero: bool, tested: usize, target: i32 },
    SystemCall(u32),
    Stop,
}

impl Instruction {
    /// The instruction in `word`, unless its opcode is unassigned.
    #[inline(always)]
    pub fn decode(word: i32) -> Option<Self> {
        use Operand::{Immediate, Register};
        let opcode = word as u32 >> 26;
        let [first, second, third] = [21, 16, 11].map(|shift| (word >> shift) as usize & 31);
        let offset = i32::from(word as i16);
        let address = word & 0x1f_ffff;
        Some(match opcode {
            2..=25 => Self::Compute {
                operation: Operation::ALL[opcode as usize / 2 - 1].0,
                result: first,
                left: second,
                right: if opcode & 1 == 0 { Register(third) } else { Immediate(offset) },
            },
            27 => Self::Load { result: first, base: second, offset },
            STORE_OPCODE => Self::Store { value: first, base: second, offset },
            30 => Self::Jump { link: first, target: Register(second) },
            31 => Self::Jump { link: first, target: Immediate(address) },
            32 | 33 => Self::Branch { if_zero: opcode == 32, tested: first, target: address },
            34 => Self::SystemCall(word as u32 & 0x3ff_ffff),
            35 => Self::Stop,
            _ => return None,
        })
    }

    /// The word for this instruction, whose fields must be in range.
    pub fn encode(self) -> i32 {
        use Operand::{Immediate, Register};
        let short = |base: usize, offset: i32| (base as i32) << 16 | offset & 0xffff;
        let (opcode, first, rest) = match self {
            Self::Compute { operation, result, left, right } => match right {
                Register(right) => (2 + 2 * operation as i32, result, short(left, (right as i32) << 11)),
                Immediate(value) => (3 + 2 * operation as i32, result, short(left, value)),
            },
            Self::Load { result, base, offset } => (27, result, short(base, offset)),
            Self::Store { value, base, offset } => (STORE_OPCODE as i32, value, short(base, offset)),
            Self::Jump { link, target: Register(target) } => (30, link, short(target, 0)),
            Self::Jump { link, target: Immediate(target) } => (31, link, target),
            Self::Branch { if_zero, tested, target } => (33 - i32::from(if_zero), tested, target),
            Self::SystemCall(number) => (34, 0, number as i32),
            Self::Stop => (35, 0, 0),
        };
        opcode << 26 | (first as i32) << 21 | rest
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(number) => write!(f, "r{number}"),
            Self::Immediate(value) => write!(f, "{value}"),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Compute { operation, result, left, right } => {
                write!(f, "{} r{result} r{left} {right}", Operation::ALL[operation as usize].1)
            }
            Self::Load { result, base, offset } => write!(f, "load r{result} r{base} {offset}"),
            Self::Store { value, base, offset } => write!(f, "store r{value} r{base} {offset}"),
            Self::Jump { link, target } => write!(f, "jmp r{link} {target}"),
            Self::Branch { if_zero: true, tested, target } => write!(f, "braz r{tested} {target}"),
            Self::Branch { if_zero: false, tested, target } => write!(f, "branz r{tested} {target}"),
            Self::SystemCall(number) => write!(f, "scall {number}"),
            Self::Stop => f.write_str("stop"),
        }
    }
}

/// `word` as an instruction, or as a number if it is none.
pub fn disassemble(word: i32) -> String {
    Instruction::decode(word).map_or_else(|| format!("{word}"), |instruction| format!("{instruction}"))
}

/// The fault for executing `word`, whose opcode is unassigned, in a program that was `length` words long.
///
/// If `address` is just past the program, `address` is moved back to the last word, which has a line to
/// report.
#[cold]
pub fn no_instruction(address: &mut usize, word: i32, length: usize) -> Fault {
    if *address == length && length > 0 && word == 0 {
        *address -= 1;
        return PAST_THE_END.with(&[]);
    }
    NO_INSTRUCTION.with(&[&word, address])
}

/// `address` as an index into memory, or else the given fault.
#[inline]
pub fn index(address: i32, fault: Message) -> Result<usize, Fault> {
    BOUNDS.find(address).ok_or_else(|| fault.with_numbers(address.into(), 0))
}

/// How large a dialect's memory is, and what an address outside it is told.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// The number of words.
    pub words: usize,
    /// A template for the address.
    pub fault: Message<'static>,
}

impl Bounds {
    #[inline(always)]
    fn find(self, address: i32) -> Option<usize> {
        usize::try_from(address).ok().filter(|&index| index < self.words)
    }

    /// The index in memory of a load or a store, which adds the register `base` and `offset`.
    #[inline(always)]
    pub fn index(
        self,
        base: usize,
        base_value: i32,
        offset: Operand,
        offset_value: i32,
    ) -> Result<usize, Fault> {
        let sum = base_value.wrapping_add(offset_value);
        self.find(sum).ok_or_else(|| {
            Address { sum, base, offset: offset_value, offset_register: offset.register_or_zero() }
                .fault(self.fault)
        })
    }
}

/// The address of a load or a store in either dialect, with what it is the sum of.
#[derive(Clone, Copy)]
pub struct Address {
    /// The value of the register `base`, plus `offset`.
    pub sum: i32,
    /// A register's number.
    pub base: usize,
    /// The value that was added.
    pub offset: i32,
    /// The register that held `offset`, or 0 if the instruction did.
    pub offset_register: usize,
}

impl Address {
    /// `message` about the sum, and then what its registers hold. `r0` is left out, since it is always 0.
    #[cold]
    #[inline(never)]
    pub fn fault(self, message: Message) -> Fault {
        let Self { sum, base, offset, offset_register } = self;
        let Fault(mut text) = message.with(&[&sum]);
        let mut joint = ":";
        if base != 0 {
            text += &format!("{joint} r{base} is {}", sum.wrapping_sub(offset));
            joint = ", and";
        }
        if offset_register != 0 && offset_register != base {
            text += &format!("{joint} r{offset_register} is {offset}");
        }
        Fault(text)
    }
}

/// `scall 4`. A string has one byte in each word. If its first word is larger than a byte, the string is
/// packed: it has four bytes in each word, the lowest first.
pub fn write_string(
    output: &mut (impl Output + ?Sized),
    memory: &[i32; WORDS],
    mut address: i32,
) -> Result<(), Fault> {
    let is_packed = memory[index(address, BAD_ADDRESS)?] as u32 > 255;
    loop {
        let word = memory[index(address, BAD_ADDRESS)?];
        let bytes = word.to_le_bytes();
        let (length, is_last) = match bytes.iter().position(|&byte| byte == 0) {
            Some(zero) if is_packed => (zero, true),
            None if is_packed => (4, false),
            _ => (usize::from(word != 0), word == 0),
        };
        output.write(&bytes[..length]);
        if is_last {
            return Ok(());
        }
        address += 1;
    }
}
