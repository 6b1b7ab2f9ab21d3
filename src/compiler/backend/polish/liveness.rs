//! Liveness on machine code: which registers and flags may still be read.

use cranelift_codegen::ir::Signature;
use iced_x86::{FlowControl, InstructionInfoFactory, OpAccess, Register, RflagsBits};

use super::{Code, Item, Kind, index_of};

/// The System V convention: where a call's arguments are, and what a caller expects after a return.
const ARGUMENTS: [Register; 6] =
    [Register::RDI, Register::RSI, Register::RDX, Register::RCX, Register::R8, Register::R9];
const RETURNED: [Register; 7] =
    [Register::RAX, Register::RBX, Register::RBP, Register::R12, Register::R13, Register::R14, Register::R15];

/// How many of [`ARGUMENTS`] a call may read. Results that the registers have no room for go to memory, whose address
/// Cranelift passes in front of the arguments.
pub fn argument_count(callee: &Signature) -> usize {
    callee.params.len() + usize::from(callee.returns.len() > 1)
}

/// A set of flags and of the *low bytes* of general registers, which is all that `seto` writes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Places(u32);

impl Places {
    const ALL: Self = Self(u32::MAX);
    pub const FLAGS: Self = Self::flags(
        RflagsBits::OF | RflagsBits::SF | RflagsBits::ZF | RflagsBits::AF | RflagsBits::CF | RflagsBits::PF,
    );

    /// The 16 registers have the low bits, and iced's flags come above them.
    const fn flags(bits: u32) -> Self {
        Self(bits << 16)
    }

    pub fn register(register: Register) -> Self {
        if register.is_gpr() { Self(1 << register.full_register().number()) } else { Self::default() }
    }

    fn registers(registers: &[Register]) -> Self {
        registers.iter().fold(Self::default(), |places, &register| places.and(Self::register(register)))
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// What one instruction does to the places, and where control goes next.
struct Effect {
    reads: Places,
    /// The places that the instruction always overwrites.
    writes: Places,
    falls_through: bool,
    /// The index of the item that the instruction may jump to.
    target: Option<usize>,
}

/// For each item, the places that some path from just after it reads before writing.
pub fn after_each(items: &[Item], code: &Code) -> Vec<Places> {
    let mut factory = InstructionInfoFactory::new();
    let effects: Vec<Effect> = items.iter().map(|item| effect(item, items, code, &mut factory)).collect();
    let mut before = vec![Places::default(); items.len() + 1];
    let mut after = vec![Places::default(); items.len()];
    let mut is_unsettled = true;
    while std::mem::take(&mut is_unsettled) {
        for (index, effect) in effects.iter().enumerate().rev() {
            let next = if effect.falls_through { before[index + 1] } else { Places::default() };
            after[index] = effect.target.map_or(next, |target| next.and(before[target]));
            let live = after[index].without(effect.writes).and(effect.reads);
            is_unsettled |= std::mem::replace(&mut before[index], live) != live;
        }
    }
    after
}

fn effect(item: &Item, items: &[Item], code: &Code, factory: &mut InstructionInfoFactory) -> Effect {
    let instruction = &item.instruction;
    let mut reads = Places::flags(instruction.rflags_read());
    let mut writes = Places::flags(instruction.rflags_modified());
    for used in factory.info(instruction).used_registers() {
        let place = Places::register(used.register());
        let is_high_byte =
            matches!(used.register(), Register::AH | Register::CH | Register::DH | Register::BH);
        match used.access() {
            OpAccess::Write if !is_high_byte => writes = writes.and(place),
            OpAccess::Write | OpAccess::CondWrite => {}
            _ => reads = reads.and(place),
        }
    }
    let flow = instruction.flow_control();
    let implied = match flow {
        FlowControl::Call | FlowControl::IndirectCall => {
            let arguments = code.arguments.get(&(instruction.next_ip() as u32));
            Places::registers(arguments.and_then(|&count| ARGUMENTS.get(..count)).unwrap_or(&ARGUMENTS))
        }
        FlowControl::Return if code.results <= 1 => Places::registers(&RETURNED),
        FlowControl::Return | FlowControl::IndirectBranch => Places::ALL,
        _ => Places::default(),
    };
    Effect {
        reads: reads.and(implied),
        writes,
        falls_through: !matches!(
            flow,
            FlowControl::UnconditionalBranch | FlowControl::Return | FlowControl::Exception
        ),
        target: if let Kind::Jump { target, .. } = item.kind { Some(index_of(items, target)) } else { None },
    }
}
