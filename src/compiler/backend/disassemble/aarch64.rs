//! AArch64.

use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::{InstDecoder, Opcode, Operand};

use super::{Instruction, Reference, Registers, Role, constant};

const LENGTH: u32 = 4;
/// The registers that may hold a call's arguments: the first eight of each kind.
const ARGUMENTS: Registers = 0xff_0000_00ff;

pub fn decode(code: &[u8], offset: u32, next: Option<&Reference>) -> Option<Instruction> {
    let decoded = InstDecoder::default().decode(&mut U8Reader::new(&code[offset as usize..])).ok()?;
    let mut text = decoded.to_string();
    let (mut target, mut comment) = (None, String::new());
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
                comment = match text.get(..5) {
                    Some("ldr w" | "ldrsw") => constant(code, place as usize, 4, false),
                    Some("ldr x") => constant(code, place as usize, 8, false),
                    Some("ldr s") => constant(code, place as usize, 4, true),
                    Some("ldr d") => constant(code, place as usize, 8, true),
                    Some("ldr q") => constant(code, place as usize, 16, false),
                    _ => String::new(),
                };
            }
        }
    }
    let falls_through = !matches!(decoded.opcode, Opcode::B | Opcode::BR | Opcode::RET | Opcode::UDF);
    Some(Instruction { role: role(&text), text: text + &comment, length: LENGTH, target, falls_through })
}

/// It is read from the text, since the decoder has a dozen kinds of operand that hold a register.
fn role(text: &str) -> Role {
    let words: Vec<&str> =
        text.split([' ', ',', '[', ']', '{', '}']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["nop"] => Role::Padding,
        // A copy of a `w` register clears the upper bits, which is work.
        ["mov", to, from] if from.starts_with('x') && to.starts_with('x') && from != "xzr" => {
            Role::Copy { to: bit(to), from: bit(from) }
        }
        ["mov", to, from] if from.ends_with(".16b") => Role::Copy { to: bit(to), from: bit(from) },
        ["ldr" | "ldur", to, "sp", ..] => Role::Copy { to: bit(to), from: 0 },
        ["str" | "stur", from, "sp", ..] => Role::Copy { to: 0, from: bit(from) },
        ["bl" | "blr", ..] => Role::Work(ARGUMENTS),
        _ => Role::Work(words.iter().fold(0, |all, word| all | bit(word))),
    }
}

/// For a register such as `x3` or `v0.4s`. The general registers come first, and then the vector ones.
fn bit(word: &str) -> Registers {
    let name = word.split('.').next().unwrap_or(word);
    match (name.chars().next(), name.get(1..).and_then(|digits| digits.parse::<u32>().ok())) {
        (Some('x' | 'w'), Some(number @ 0..32)) => 1 << number,
        (Some('v' | 'q' | 'd' | 's' | 'h' | 'b'), Some(number @ 0..32)) => 1 << (32 + number),
        _ => 0,
    }
}
