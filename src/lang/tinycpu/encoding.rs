//! TinyCpu's instructions, as bytes and as text.

use super::REGISTERS;
use super::instructions::{Encoding, INSTRUCTIONS, Mnemonic};
use crate::ir::Position;
use crate::lang::common::table::{self, Form};

#[derive(Clone, Copy)]
pub enum Operand {
    Register(usize),
    Constant(i32),
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub form: Form,
    pub mnemonic: Mnemonic,
    pub opcode: u8,
    /// The `REGISTER` of its form.
    pub register: Option<usize>,
    /// The `VALUE` or `TARGET`.
    pub operand: Option<Operand>,
}

/// The instruction that `bytes` start with, or what is wrong with it.
pub fn decode(mut bytes: &[u8]) -> Result<Instruction, String> {
    const CUT_SHORT: &str = "the instruction is cut short by the end of the code";
    let &opcode = bytes.split_off_first().ok_or(CUT_SHORT)?;
    let found =
        INSTRUCTIONS.iter().find(|row| row.kind.opcode == opcode || row.kind.with_register == Some(opcode));
    let found = found.map(|row| (row.entry.forms[0], row.kind));
    let (form, Encoding { mnemonic, with_register, .. }) =
        found.ok_or_else(|| format!("the byte 0x{opcode:02X} is no opcode"))?;
    let take_register = |bytes: &mut &[u8]| match bytes.split_off_first() {
        Some(&number) if usize::from(number) < REGISTERS.len() => Ok(usize::from(number)),
        Some(number) => Err(format!("there is no register 0x{number:02X} (they are 0 to 7)")),
        None => Err(CUT_SHORT.to_owned()),
    };
    let register = form.contains("REGISTER").then(|| take_register(&mut bytes)).transpose()?;
    let operand = match with_register {
        None => None,
        Some(code) if code == opcode => Some(Operand::Register(take_register(&mut bytes)?)),
        Some(_) => Some(Operand::Constant(i32::from_le_bytes(*bytes.first_chunk().ok_or(CUT_SHORT)?))),
    };
    Ok(Instruction { form, mnemonic, opcode, register, operand })
}

/// Decodes one instruction after another, passing over each byte that starts none.
pub fn sweep(bytes: &[u8]) -> impl Iterator<Item = (Position, Result<Instruction, String>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let address = Some(next).filter(|&address| address < bytes.len())?;
        let decoded = decode(&bytes[address..]);
        next += decoded.as_ref().map_or(1, |instruction| instruction.length());
        Some((address, decoded))
    })
}

impl Instruction {
    pub fn length(self) -> usize {
        let operand = match self.operand {
            Some(Operand::Constant(_)) => 4,
            other => usize::from(other.is_some()),
        };
        1 + usize::from(self.register.is_some()) + operand
    }

    pub fn encode(self, bytes: &mut Vec<u8>) {
        bytes.push(self.opcode);
        bytes.extend(self.register.map(|number| number as u8));
        match self.operand {
            Some(Operand::Register(number)) => bytes.push(number as u8),
            Some(Operand::Constant(value)) => bytes.extend(value.to_le_bytes()),
            None => {}
        }
    }

    fn name(self) -> &'static str {
        table::mnemonic_of(self.form)
    }

    /// As in source. A constant is shown as `label`, or else in hexadecimal after `prefix`.
    pub fn text(self, prefix: &str, label: Option<&str>) -> String {
        let last = label.map(str::to_owned).or(self.operand.map(|operand| match operand {
            Operand::Register(number) => REGISTERS[number].to_owned(),
            Operand::Constant(value) => format!("{prefix}{value:X}"),
        }));
        let words = [Some(self.name()), self.register.map(|number| REGISTERS[number]), last.as_deref()];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// The opcode's name in the original's table, such as `ADD_R_C`.
    pub fn opcode_name(self) -> String {
        let kind = if matches!(self.operand, Some(Operand::Constant(_))) { "_C" } else { "_R" };
        match (self.mnemonic, self.register, self.operand) {
            (Mnemonic::Label, ..) => "CALL_D".to_owned(),
            (Mnemonic::Pop, ..) => "POP_R".to_owned(),
            (Mnemonic::Jump(_), ..) => self.name().replace("JMP", &format!("JMP{kind}")),
            (_, _, None) => self.name().to_owned(),
            (_, None, Some(_)) => format!("{}{kind}", self.name()),
            (_, Some(_), Some(_)) => format!("{}_R{kind}", self.name()),
        }
    }
}
