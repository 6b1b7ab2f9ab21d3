//! Assembles mini-MIPS source to words.

use std::sync::Arc;

use gfsc_runtime::minimips::{Instruction, Operand, Operation, WORDS};

use super::instructions::INSTRUCTIONS;
use super::reach::{Reach, uses};
use super::{Image, Origin, TOO_LONG};
use crate::base::text::quoted;
use crate::lang::Program;
use crate::lang::common::advice::{Adviser, Phrasebook};
use crate::lang::common::flow::{self, Flow, Step};
use crate::lang::common::syntax::number::{looks_numeric, register_number};
use crate::lang::common::syntax::{Context, Labels, Line, Statement, Token};
use crate::lang::common::table;
use crate::lang::minimips_classic::could_be_an_image;
use crate::lang::mips::dialect::{self, Dialect};
use crate::lang::mips::operands::{self, Field};
use crate::lang::mips::warnings::{self, Links};
use crate::lang::mips::{Kind, SYNTAX, phrasebook};

/// The original assembler keeps this many bits of an address.
pub const ADDRESS_MASK: i32 = 0xf_ffff;

const PHRASEBOOK: Phrasebook =
    phrasebook::phrasebook(Dialect::Current, || table::entries(INSTRUCTIONS), || table::list(INSTRUCTIONS));

pub fn assemble(context: &mut Context<'_>) -> Option<Arc<dyn Program>> {
    let source = context.source(0);
    let statements = context.statements(&source, 0, &SYNTAX)?;
    Dialect::Current.refuse_the_other(context, &statements)?;
    let (labels, length) = define_labels(context, &statements);
    let mut image = Image { words: Vec::new(), origins: Vec::new(), start: Default::default() };
    let mut adviser = Adviser::new(&PHRASEBOOK, &statements);
    for line in statements.iter().filter_map(Statement::line).filter(|line| !Dialect::Current.excludes(line))
    {
        let is_data = is_string(line) || looks_numeric(&line.mnemonic().text);
        let words = adviser.parse(context, line, |context| {
            let mut assembler = Assembler { context, labels: &labels, length };
            if is_data {
                assembler.data(line)
            } else {
                assembler.instruction(line).map(|found| vec![found.encode()])
            }
        });
        image.words.extend(words.unwrap_or_default());
        image
            .origins
            .resize(image.words.len(), Origin { span: line.span(), is_data, is_text: is_string(line) });
    }
    dialect::warn_of_both(context, &statements, Dialect::Current);
    if context.settings.language.or(context.settings.picked).is_none()
        && could_be_an_image(&source)
        && let Some(first) = image.origins.first()
    {
        let help = "every word is also an instruction of the classic dialect; if that is what they are, name the file \
                        `.hex`, or make this the first line: `# gfsc: --lang minimips-classic`";
        let message = "this file has only words, and runs as a program of the current dialect of mini-MIPS";
        context.warn(first.span, message, help);
    }
    warn_of_flow(context, &image);
    Some(Arc::new(image))
}

fn is_string(line: &Line<'_>) -> bool {
    line.mnemonic().text.starts_with('"')
}

/// Also returns the number of words in the program.
fn define_labels(context: &mut Context<'_>, statements: &[Statement<'_>]) -> (Labels<i64>, usize) {
    let (mut labels, mut address) = (Labels::default(), 0);
    for statement in statements {
        match statement {
            Statement::Label(label) if starts_like_register(&label.text) => {
                let message = format!("{} starts like a register, so it cannot be a label", label.quoted());
                context.refuse::<()>(
                    label.span,
                    message,
                    "choose a name that does not start with `r` and a digit",
                );
            }
            Statement::Label(label) => _ = labels.define(context, label, address as i64),
            Statement::Instruction(line) => {
                let text = is_string(line).then(|| line.mnemonic().unquoted().ok()).flatten();
                let end = address + 1 + text.map_or(0, |text| text.len());
                if address <= WORDS && end > WORDS {
                    context.refuse::<()>(line.span(), TOO_LONG, "this is the first line that does not fit");
                }
                address = end;
            }
        }
    }
    (labels, address)
}

fn starts_like_register(text: &str) -> bool {
    text.get(..2).is_some_and(|start| register_number(start).is_some())
}

struct Assembler<'a, 'c> {
    context: &'a mut Context<'c>,
    labels: &'a Labels<i64>,
    length: usize,
}

impl Assembler<'_, '_> {
    fn data(&mut self, line: &Line<'_>) -> Option<Vec<i32>> {
        if let Some(surplus) = line.operands().first() {
            return self.context.refuse(
                surplus.span,
                "a line of data holds one number or one string",
                "put each on a line of its own",
            );
        }
        if is_string(line) {
            return Some(self.context.unquote(line.mnemonic())?.bytes().map(i32::from).chain([0]).collect());
        }
        let word = Field { what: "a word", range: i32::MIN.into()..=u32::MAX.into() };
        Some(vec![word.number(self.context, line.mnemonic())?])
    }

    fn instruction(&mut self, line: &Line<'_>) -> Option<Instruction> {
        use Operand::{Immediate, Register};
        let (form, kind) = self.context.form(line, INSTRUCTIONS, || table::list(INSTRUCTIONS))?;
        if let (Kind::Jump, [register]) = (kind, line.operands())
            && register_number(&register.text).is_some()
        {
            let help =
                format!("to go to the address in it, write {}", quoted(&format!("jmp r0 {}", register.text)));
            return self.context.refuse(line.span(), "a jump through a register needs two registers", help);
        }
        let operands = operands::parse(self.context, self.labels, line, form, field)?;
        let instruction = match (kind, &operands[..]) {
            (Kind::Compute(operation), &[Register(result), Register(left), right]) => {
                Instruction::Compute { operation, result, left, right }
            }
            (Kind::Load, &[Register(result), Register(base), Immediate(offset)]) => {
                Instruction::Load { result, base, offset }
            }
            (Kind::Store, &[Register(value), Register(base), Immediate(offset)]) => {
                Instruction::Store { value, base, offset }
            }
            (Kind::Jump, &[Register(link), Register(target)]) => {
                Instruction::Jump { link, target: Register(target) }
            }
            (Kind::Jump, &[Register(link), Immediate(target)]) => {
                Instruction::Jump { link, target: Immediate(target & ADDRESS_MASK) }
            }
            (Kind::Jump, &[Immediate(target)]) => {
                Instruction::Jump { link: 0, target: Immediate(target & ADDRESS_MASK) }
            }
            (Kind::Branch { if_zero }, &[Register(tested), Immediate(target)]) => {
                Instruction::Branch { if_zero, tested, target: target & ADDRESS_MASK }
            }
            (Kind::SystemCall, &[Immediate(number)]) => Instruction::SystemCall(number as u32),
            (Kind::Stop, []) => Instruction::Stop,
            _ => unreachable!("`{form}` does not fit its kind"),
        };
        match instruction {
            Instruction::Compute { result, left, right, .. } => {
                warnings::of_result(self.context, line.operands()[0].span, result, left, right)
            }
            Instruction::Load { result, base, offset } => {
                warnings::of_result(self.context, line.operands()[0].span, result, base, Immediate(offset))
            }
            _ => {}
        }
        self.warn(instruction, &line.words()[line.operands().len()]);
        Some(instruction)
    }

    fn warn(&mut self, instruction: Instruction, last: &Token<'_>) {
        use Operand::{Immediate, Register};
        match instruction {
            Instruction::Compute { operation: Operation::Div, right: Immediate(0) | Register(0), .. } => {
                self.context.warn_of_zero_divisor(last.span);
            }
            Instruction::Jump { target: Immediate(target), .. } | Instruction::Branch { target, .. }
                if target as usize >= WORDS =>
            {
                self.context.warn_of_jump_outside(
                    last.span,
                    format!("memory has 2048 words, and the program {}", self.length),
                );
            }
            Instruction::Load { base: 0, offset, .. } | Instruction::Store { base: 0, offset, .. }
                if offset as usize >= WORDS =>
            {
                self.context.warn(
                    last.span,
                    "this address is outside memory, so the instruction will fault",
                    "addresses go from 0 to 2047",
                );
            }
            Instruction::SystemCall(number @ (2 | 5..)) => {
                let help = "0 reads a number, 1 writes one, 3 writes a character and 4 a string";
                self.context.warn(last.span, format!("system call {number} does nothing"), help);
            }
            _ => {}
        }
    }
}

/// The numbers that the operand with this name in a form may be.
fn field(name: &str) -> Field {
    match name {
        "NUMBER" => Field { what: "a system call", range: 0..=0x3ff_ffff },
        "ADDRESS" | "TARGET" => Field { what: "an address", range: i16::MIN.into()..=ADDRESS_MASK.into() },
        _ => Field::IMMEDIATE,
    }
}

fn warn_of_flow(context: &mut Context<'_>, image: &Image) {
    let reach = Reach::of(image);
    let links = Links::of(reach.code.iter().flatten().map(|&instruction| uses(instruction)));
    let flow = |address: usize| match reach.code[address] {
        // It may become anything.
        _ if reach.is_rewritten[address] => Flow::Return,
        None if image.origins[address].is_data => Flow::End,
        Some(Instruction::Jump { link, target }) => links.jump(link, target),
        Some(Instruction::Branch { if_zero, tested, target }) => warnings::branch(if_zero, tested, target),
        Some(Instruction::Stop) | None => Flow::Stop,
        Some(_) => Flow::Next,
    };
    let steps = image
        .origins
        .iter()
        .enumerate()
        .map(|(address, origin)| Step { flow: flow(address), span: origin.span });
    flow::warn(context, steps, "jmp r0 r31");
}
