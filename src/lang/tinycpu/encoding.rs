//! TinyCpu's instructions, as bytes and as text.

use super::REGISTERS;
use crate::ir::Position;
use crate::lang::syntax::Form;

/// The opcode of `LBL`.
pub const CALL_D: u8 = 0xa6;

#[derive(Clone, Copy, PartialEq)]
pub enum Mnemonic {
    Noop,
    Set,
    Add,
    Mul,
    Sub,
    Div,
    Inc,
    Dec,
    Compare,
    Push,
    Pop,
    Call,
    Return,
    Label,
    /// Taken if this bit of the flags is set, or with none always.
    Jump(Option<u8>),
    Read,
    Write,
    Halt,
}

/// A mnemonic, its opcode, and its opcode when a `VALUE` or `TARGET` is a register.
pub type Row = (Mnemonic, u8, Option<u8>);

pub const FORMS: [(Form, Row); 24] = [
    ("NOOP", (Mnemonic::Noop, 0x00, None)),
    ("SETREG REGISTER VALUE", (Mnemonic::Set, 0x01, Some(0x02))),
    ("ADD REGISTER VALUE", (Mnemonic::Add, 0x03, Some(0x04))),
    ("MUL REGISTER VALUE", (Mnemonic::Mul, 0x05, Some(0x06))),
    ("SUB REGISTER VALUE", (Mnemonic::Sub, 0x07, Some(0x08))),
    ("DIV REGISTER VALUE", (Mnemonic::Div, 0x09, Some(0x0a))),
    ("INC REGISTER", (Mnemonic::Inc, 0x0b, None)),
    ("DEC REGISTER", (Mnemonic::Dec, 0x0c, None)),
    ("CMP REGISTER VALUE", (Mnemonic::Compare, 0x0d, Some(0x0e))),
    ("PUSH VALUE", (Mnemonic::Push, 0xa0, Some(0xa1))),
    ("POP REGISTER", (Mnemonic::Pop, 0xa2, None)),
    ("CALL TARGET", (Mnemonic::Call, 0xa3, Some(0xa4))),
    ("RET", (Mnemonic::Return, 0xa5, None)),
    ("LBL NAME", (Mnemonic::Label, CALL_D, None)),
    ("JMP_EQ TARGET", (Mnemonic::Jump(Some(1)), 0xa7, Some(0xad))),
    ("JMP_NEQ TARGET", (Mnemonic::Jump(Some(2)), 0xa8, Some(0xae))),
    ("JMP_GTR TARGET", (Mnemonic::Jump(Some(3)), 0xa9, Some(0xaf))),
    ("JMP_GEQ TARGET", (Mnemonic::Jump(Some(4)), 0xaa, Some(0xb0))),
    ("JMP_LES TARGET", (Mnemonic::Jump(Some(5)), 0xab, Some(0xb1))),
    ("JMP_LEQ TARGET", (Mnemonic::Jump(Some(6)), 0xac, Some(0xb2))),
    ("JMP TARGET", (Mnemonic::Jump(None), 0xb4, Some(0xb3))),
    ("MEM_READ REGISTER VALUE", (Mnemonic::Read, 0xb5, Some(0xb6))),
    ("MEM_WRITE REGISTER VALUE", (Mnemonic::Write, 0xb7, Some(0xb8))),
    ("HALT", (Mnemonic::Halt, 0xff, None)),
];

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
    let found = FORMS
        .iter()
        .find(|(_, (_, plain, with_register))| *plain == opcode || *with_register == Some(opcode));
    let &(form, (mnemonic, _, with_register)) =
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
        self.form.split(' ').next().unwrap_or_default()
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
