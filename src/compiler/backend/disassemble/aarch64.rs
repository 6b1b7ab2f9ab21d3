//! AArch64.

use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::{InstDecoder, Opcode, Operand};

use super::{Instruction, Reference};

const LENGTH: u32 = 4;

pub fn decode(code: &[u8], offset: u32, next: Option<&Reference>) -> Option<Instruction> {
    let decoded = InstDecoder::default().decode(&mut U8Reader::new(&code[offset as usize..])).ok()?;
    let mut text = decoded.to_string();
    let mut target = None;
    if let Some(Reference { symbol, .. }) = next.filter(|reference| reference.offset == offset) {
        text = match (decoded.opcode, decoded.operands) {
            (Opcode::BL, _) => format!("bl {symbol}"),
            (Opcode::ADRP, [register, ..]) => format!("adrp {register}, {symbol}"),
            (Opcode::ADD, [sum, page, ..]) => format!("add {sum}, {page}, :lo12:{symbol}"),
            _ => format!("{text}  ; {symbol}"),
        };
    } else {
        for operand in decoded.operands {
            // The decoder shows a distance, and a reader wants the place.
            if let Operand::PCOffset(distance) = operand {
                let place = (i64::from(offset) + distance) as u32;
                text = text.replace(&operand.to_string(), &format!("{place:#x}"));
                let names_data = matches!(decoded.opcode, Opcode::ADR | Opcode::LDR | Opcode::LDRSW);
                target = (!names_data).then_some(place);
            }
        }
    }
    let falls_through = !matches!(decoded.opcode, Opcode::B | Opcode::BR | Opcode::RET | Opcode::UDF);
    Some(Instruction { text, length: LENGTH, target, falls_through })
}
