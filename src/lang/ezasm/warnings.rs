//! What is well formed in EzASM, but almost surely not what was meant.

use super::instructions::Kind;
use super::{Binary, Code, Entry, FID, Instruction, Operand, PC, R0, Relation, Scalar, Text, Unary, ZERO};
use crate::base::text::quoted;
use crate::ir::Position;
use crate::lang::common::flow::{self, Flow, Step};
use crate::lang::common::syntax::number::{Integer, looks_numeric};
use crate::lang::common::syntax::{Context, Line, Token};

/// `operands` are as they were written, before the parser has put them in order.
pub fn of_operands(context: &mut Context<'_>, kind: Kind, line: &Line<'_>, operands: &[Operand]) {
    use Binary::{Add, AddFloat, Div, DivFloat, Mod, ModFloat, Mul, MulFloat, Sub, SubFloat};
    let words = line.operands();
    match kind {
        Kind::Store if matches!(operands, [Operand::Register(_), Operand::Register(_)]) => {
            let (first, second) = (&words[0].text, &words[1].text);
            let help = format!(
                "here it writes {second} to the address in {first}: `store {second} ({first})`\n\
                 to write {first} to the address in {second}: `store {first} ({second})`"
            );
            context.warn(line.span(), "`store` with two registers can be read either way", help);
        }
        Kind::Binary(AddFloat | SubFloat | MulFloat | DivFloat | ModFloat)
        | Kind::Step(AddFloat | SubFloat)
        | Kind::Unary(Unary::ToInteger)
        | Kind::Print(Scalar::Float) => {
            for word in words.iter() {
                expect_float(context, line, word);
            }
        }
        Kind::Binary(Add | Sub | Mul | Div | Mod) | Kind::Step(Add | Sub) | Kind::Unary(Unary::ToFloat) => {
            for word in words.iter() {
                expect_integer(context, line, word);
            }
        }
        _ => {}
    }
}

/// Zero has the same bits either way, and hexadecimal and binary are written for their bits.
fn expect_float(context: &mut Context<'_>, line: &Line<'_>, word: &Token<'_>) {
    if Integer::decimal(&word.text).is_some_and(|integer| integer.within(0..=0).is_none()) {
        let message = format!(
            "{} is an integer, but {} takes its bits for a float",
            word.quoted(),
            line.mnemonic().quoted()
        );
        context.warn(
            word.span,
            message,
            format!("write {}", quoted(&format!("{}.0", word.text.trim_start_matches('+')))),
        );
    }
}

fn expect_integer(context: &mut Context<'_>, line: &Line<'_>, word: &Token<'_>) {
    let Some((whole, fraction)) = word.text.split_once('.').filter(|_| looks_numeric(&word.text)) else {
        return;
    };
    if word.text.contains(|digit: char| matches!(digit, '1'..='9')) {
        let mnemonic = line.mnemonic();
        let message =
            format!("{} is a float, but {} takes its bits for an integer", word.quoted(), mnemonic.quoted());
        let mut help = match mnemonic.is("itof") {
            true => "a float needs no conversion: use `move`".to_owned(),
            false => format!("for floats, use `{}f`", mnemonic.text.to_lowercase()),
        };
        if fraction.chars().all(|digit| digit == '0') {
            help += &format!("; for an integer, write {}", quoted(whole));
        }
        context.warn(word.span, message, help);
    }
}

pub fn of_instruction(
    context: &mut Context<'_>,
    instruction: &Instruction,
    line: &Line<'_>,
    code: &Code,
    file: usize,
) {
    if is_lost(instruction) {
        context.warn_of_zero_register(line.operands()[0].span, "$zero");
    }
    let last = line.words()[line.operands().len()].span;
    match *instruction {
        Instruction::Binary(
            Binary::Div | Binary::Mod,
            _,
            _,
            Operand::Constant(0) | Operand::Register(ZERO),
        ) => {
            context.warn_of_zero_divisor(last);
        }
        Instruction::Jump(Operand::Constant(entry))
        | Instruction::Call(Operand::Constant(entry))
        | Instruction::Branch(.., Operand::Constant(entry))
            if code.after(file, entry).is_none() =>
        {
            context.warn_of_jump_outside(
                last,
                format!("this file's instructions and labels are numbered 0 to {}", code.last_entry(file)),
            );
        }
        _ => {}
    }
}

/// Whether all that it does is to write `$zero`. `pop`, `mul` and reads do more, and a no-operation is meant as one.
fn is_lost(instruction: &Instruction) -> bool {
    let is_nothing = |operand: &Operand| matches!(operand, Operand::Register(ZERO) | Operand::Constant(0));
    match instruction {
        Instruction::Binary(Binary::Mul, ..) => false,
        Instruction::Move(result, _)
        | Instruction::Unary(_, result, _)
        | Instruction::Binary(_, result, ..) => {
            matches!(result, Operand::Register(ZERO)) && !instruction.operands().all(is_nothing)
        }
        _ => false,
    }
}

pub fn of_flow(context: &mut Context<'_>, code: &Code) {
    let steps = code.files.iter().enumerate().flat_map(|(file, positions)| {
        code.entries[positions.start..=positions.end].iter().map(move |entry| match entry {
            Entry::Instruction(instruction, span) => {
                Step { flow: flow_of(code, file, instruction), span: *span }
            }
            Entry::Label { .. } => Step::unwritten(Flow::Label),
            Entry::End => Step::unwritten(Flow::End),
        })
    });
    flow::warn(context, steps, "return");
}

fn flow_of(code: &Code, file: usize, instruction: &Instruction) -> Flow {
    let to = |target: &Operand, flow: fn(Position) -> Flow, otherwise: Flow| match *target {
        Operand::Label { file, entry } => code.after(file, entry).map_or(otherwise, flow),
        Operand::Constant(entry) => code.after(file, entry).map_or(otherwise, flow),
        _ => otherwise,
    };
    match instruction {
        Instruction::Branch(Relation::Eq, a, b, target) if a == b => to(target, Flow::Jump, Flow::Return),
        Instruction::Jump(target) => to(target, Flow::Jump, Flow::Return),
        Instruction::Branch(.., target) => to(target, Flow::Branch, Flow::Return),
        Instruction::Call(target) => to(target, Flow::Call, Flow::Closing),
        Instruction::Return => Flow::Return,
        Instruction::Exit(_) => Flow::Stop,
        _ if matches!(instruction.result(), Some(Operand::Register(PC | FID))) => Flow::Return,
        // `$r0` is the exit status.
        Instruction::Print(..)
        | Instruction::Text(Text::Print, ..)
        | Instruction::Free(_)
        | Instruction::Move(Operand::Register(R0), Operand::Constant(_)) => Flow::Closing,
        _ => Flow::Next,
    }
}
