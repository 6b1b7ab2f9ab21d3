//! x86-64, in Intel's syntax.

use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter, Mnemonic, OpKind};

use super::{Instruction, Reference};

pub fn decode(code: &[u8], offset: u32, next: Option<&Reference>) -> Option<Instruction> {
    let decoded =
        Decoder::with_ip(64, &code[offset as usize..], offset.into(), DecoderOptions::NONE).decode();
    let mut text = String::new();
    formatter().format(&decoded, &mut text);
    // The field is still zero, so it reads as the address of the next instruction.
    if let Some(reference) = next.filter(|reference| u64::from(reference.offset) < decoded.next_ip()) {
        text = text.replace(&format!("{:#x}", decoded.next_ip()), &reference.symbol);
    }
    let is_jump = decoded.op0_kind() == OpKind::NearBranch64 && decoded.mnemonic() != Mnemonic::Call;
    (!decoded.is_invalid()).then(|| Instruction {
        text,
        length: decoded.len() as u32,
        target: is_jump.then(|| decoded.near_branch64() as u32),
        falls_through: !matches!(decoded.mnemonic(), Mnemonic::Jmp | Mnemonic::Ret | Mnemonic::Ud2),
    })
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
