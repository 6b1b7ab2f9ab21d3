//! Parses classic mini-MIPS.

use std::sync::Arc;

use gfsc_runtime::minimips::Operand::{Immediate, Register};
use gfsc_runtime::minimips::Operation;

use super::encoding::Instruction;
use super::instructions::INSTRUCTIONS;
use super::{Code, DATA, WORDS, words};
use crate::base::text::counted;
use crate::lang::Program;
use crate::lang::common::advice::{Adviser, Phrasebook};
use crate::lang::common::flow::{self, Flow, Step};
use crate::lang::common::syntax::number::register_number;
use crate::lang::common::syntax::{Context, Labels, Line, Statement};
use crate::lang::common::table;
use crate::lang::mips::dialect::{self, Dialect, as_constant, is_stop_with_an_operand};
use crate::lang::mips::operands::{self, Field};
use crate::lang::mips::warnings::{self, Links};
use crate::lang::mips::{CLASSIC_SYNTAX, Kind, phrasebook};

const PHRASEBOOK: Phrasebook =
    phrasebook::phrasebook(Dialect::Classic, || table::entries(INSTRUCTIONS), || table::list(INSTRUCTIONS));

pub fn assemble(context: &mut Context<'_>) -> Option<Arc<dyn Program>> {
    let source = context.source(0);
    let statements = context.statements(&source, 0, &CLASSIC_SYNTAX)?;
    let mut code = Code::new(words::read_data(context)?);
    if words::is_image(&source) {
        words::read_image(context, &source, &mut code);
        return Some(Arc::new(code));
    }
    if let Some(words) = words::words_alone(&source) {
        for (word, span) in words {
            words::add_word(context, &mut code, word, span);
        }
        return Some(Arc::new(code));
    }
    Dialect::Classic.refuse_the_other(context, &statements)?;
    let (labels, count) = define_labels(context, &statements);
    let mut adviser = Adviser::new(&PHRASEBOOK, &statements);
    for line in statements.iter().filter_map(Statement::line).filter(|line| !Dialect::Classic.excludes(line))
    {
        if as_constant(line).is_some() {
            continue;
        }
        if let [directive, word] = line.words()
            && directive.is(".word")
            && context.settings.is_never_run
        {
            code.push_word(words::number(context, word).unwrap_or_default());
            code.spans.push(line.span());
        } else if let Some(instruction) =
            adviser.parse(context, line, |context| instruction(context, &labels, line))
        {
            warn(context, instruction, line, count);
            code.instructions.push(instruction);
            code.spans.push(line.span());
        }
    }
    dialect::warn_of_both(context, &statements, Dialect::Classic);
    warn_of_flow(context, &code);
    Some(Arc::new(code))
}

/// The constants are among them. Also returns the number of instructions.
fn define_labels(context: &mut Context<'_>, statements: &[Statement<'_>]) -> (Labels<i64>, usize) {
    let (mut labels, mut count) = (Labels::default(), 0);
    for statement in statements {
        match statement {
            Statement::Label(label) if register_number(&label.text).is_some() => {
                let message = format!("{} looks like a register, so it cannot be a label", label.quoted());
                context.refuse::<()>(label.span, message, "choose a name that is not `r` and a number");
            }
            Statement::Label(label) => _ = labels.define(context, label, count as i64),
            Statement::Instruction(line) if let Some([name, value]) = as_constant(line) => {
                let value = Field::WORD.number(context, value).unwrap_or_default();
                labels.define_as("name", context, name, value.into());
            }
            Statement::Instruction(_) => count += 1,
        }
    }
    (labels, count)
}

fn instruction(context: &mut Context<'_>, labels: &Labels<i64>, line: &Line<'_>) -> Option<Instruction> {
    if is_stop_with_an_operand(line) {
        context.warn(line.operands()[0].span, "`stop` takes no operand, so this is ignored", "write `stop`");
        return Some(Instruction::Stop);
    }
    let (form, kind) = context.form(line, INSTRUCTIONS, || table::list(INSTRUCTIONS))?;
    Some(match (kind, &operands::parse(context, labels, line, form, field)?[..]) {
        (Kind::Compute(operation), &[Register(left), right, Register(result)]) => {
            Instruction::Compute { operation, left, right, result }
        }
        (Kind::Load, &[Register(base), offset, Register(result)]) => {
            Instruction::Load { base, offset, result }
        }
        (Kind::Store, &[Register(base), offset, Register(value)]) => {
            Instruction::Store { base, offset, value }
        }
        (Kind::Jump, &[target, Register(link)]) => Instruction::Jump { target, link },
        (Kind::Branch { if_zero }, &[Register(tested), Immediate(target)]) => {
            Instruction::Branch { if_zero, tested, target }
        }
        (Kind::SystemCall, &[Immediate(number)]) => Instruction::SystemCall(number),
        (Kind::Stop, []) => Instruction::Stop,
        _ => unreachable!("`{form}` does not fit its kind"),
    })
}

/// The numbers that the operand with this name in a form may be.
fn field(name: &str) -> Field {
    match name {
        "NUMBER" => Field { what: "a system call", range: 0..=(1 << 27) - 1 },
        "ADDRESS" => Field { what: "a branch's target", range: 0..=(1 << 22) - 1 },
        "TARGET" => Field { what: "a jump's target", range: 0..=(1 << 21) - 1 },
        _ => Field::IMMEDIATE,
    }
}

fn warn(context: &mut Context<'_>, instruction: Instruction, line: &Line<'_>, count: usize) {
    let operand = |index: usize| line.operands()[index].span;
    if let Instruction::Compute { left, right, result, .. }
    | Instruction::Load { base: left, offset: right, result } = instruction
    {
        warnings::of_result(context, operand(2), result, left, right);
    }
    match instruction {
        Instruction::Compute { operation: Operation::Div, right: Immediate(0) | Register(0), .. } => {
            context.warn_of_zero_divisor(operand(1));
        }
        Instruction::Jump { target: Immediate(target), .. } | Instruction::Branch { target, .. }
            if target as usize > count =>
        {
            let help = format!("the program has {}, numbered from 0", counted(count, "instruction"));
            context.warn_of_jump_outside(line.span(), help);
        }
        Instruction::Load { base: 0, offset: Immediate(address), .. }
        | Instruction::Store { base: 0, offset: Immediate(address), .. }
            if address as usize >= WORDS =>
        {
            let message = "this address is outside memory, so the instruction will fault";
            context.warn(operand(1), message, "addresses go from 0 to 1023");
        }
        Instruction::SystemCall(4) if context.settings.file(&DATA).is_some() => {
            let help = "one simulator prints the string at the address in r1; to do that here, `load` each character in a loop";
            context.warn(operand(0), "system call 4 writes one character, and no string", help);
        }
        Instruction::SystemCall(number @ (2 | 6..)) => {
            let help =
                "0 reads a number, 1 writes one, 3 and 4 write a character, and 5 gives a random number";
            context.warn(operand(0), format!("system call {number} does nothing"), help);
        }
        _ => {}
    }
}

fn warn_of_flow(context: &mut Context<'_>, code: &Code) {
    let links = Links::of(code.instructions.iter().map(|instruction| instruction.uses()));
    let flow = |instruction: Instruction| match instruction {
        Instruction::Jump { target, link } => links.jump(link, target),
        Instruction::Branch { if_zero, tested, target } => warnings::branch(if_zero, tested, target),
        Instruction::Stop => Flow::Stop,
        // Many programs leave their result in memory.
        Instruction::SystemCall(_) | Instruction::Store { .. } => Flow::Closing,
        _ => Flow::Next,
    };
    let steps = code
        .instructions
        .iter()
        .zip(&code.spans)
        .map(|(&instruction, &span)| Step { flow: flow(instruction), span });
    flow::warn(context, steps, "jmp r31,r0");
}
