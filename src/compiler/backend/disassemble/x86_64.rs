//! x86-64, in Intel's syntax.

use iced_x86::{
    Decoder, DecoderOptions, Formatter, InstructionInfoFactory, IntelFormatter, MemorySize, Mnemonic, OpKind,
    Register,
};

use super::{Instruction, Reference, Registers, Role, constant};

/// A call may change these registers, so a value is put in one just before a call only as an argument.
const CALLER_SAVED: Registers = 0xffff_0fc7;

pub fn decode(code: &[u8], offset: u32, next: Option<&Reference>) -> Option<Instruction> {
    let decoded =
        Decoder::with_ip(64, &code[offset as usize..], offset.into(), DecoderOptions::NONE).decode();
    let mut text = String::new();
    formatter().format(&decoded, &mut text);
    // The field is still zero, so it reads as the address of the next instruction.
    if let Some(reference) = next.filter(|reference| u64::from(reference.offset) < decoded.next_ip()) {
        text = text.replace(&format!("{:#x}", decoded.next_ip()), &reference.symbol);
    } else if decoded.is_ip_rel_memory_operand() {
        let size = decoded.memory_size();
        let is_float = matches!(size, MemorySize::Float32 | MemorySize::Float64);
        text += &constant(code, decoded.ip_rel_memory_address() as usize, size.size(), is_float);
    }
    let is_jump = decoded.op0_kind() == OpKind::NearBranch64 && decoded.mnemonic() != Mnemonic::Call;
    (!decoded.is_invalid()).then(|| Instruction {
        text,
        length: decoded.len() as u32,
        target: is_jump.then(|| decoded.near_branch64() as u32),
        falls_through: !matches!(decoded.mnemonic(), Mnemonic::Jmp | Mnemonic::Ret | Mnemonic::Ud2),
        role: role(&decoded),
    })
}

fn role(instruction: &iced_x86::Instruction) -> Role {
    use Mnemonic::{Call, Mov, Movaps, Movdqa, Movdqu, Movsd, Movss, Movups, Nop};
    let [to, from] = [0, 1].map(|operand| instruction.op_register(operand));
    // A copy of a narrower register clears the upper bits, which is work.
    let is_whole = |register: Register| register.is_gpr64() || register.is_xmm();
    let is_copy = instruction.memory_base() == Register::RSP || (is_whole(to) && is_whole(from));
    match instruction.mnemonic() {
        Nop => Role::Padding,
        Mov | Movaps | Movdqa | Movdqu | Movsd | Movss | Movups if is_copy => {
            Role::Copy { to: bit(to), from: bit(from) }
        }
        Call => Role::Work(CALLER_SAVED),
        _ => {
            let mut factory = InstructionInfoFactory::new();
            let used = factory.info(instruction).used_registers();
            Role::Work(used.iter().fold(0, |all, used| all | bit(used.register())))
        }
    }
}

/// The general registers come first, and then the vector ones.
fn bit(register: Register) -> Registers {
    match register {
        _ if register.is_gpr() => 1 << register.full_register().number(),
        _ if register.is_vector_register() => 1 << (16 + register.number()),
        _ => 0,
    }
}

fn formatter() -> IntelFormatter {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_signed_immediate_operands(true);
    options.set_space_after_operand_separator(true);
    formatter
}
