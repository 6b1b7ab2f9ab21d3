//! Assembles mini-MIPS source to words.

use std::ops::RangeInclusive;
use std::sync::Arc;

use gfsc_runtime::minimips::{Instruction, Operand, Operation, WORDS};

use super::instructions::{INSTRUCTIONS, Kind};
use super::{Image, Origin, TOO_LONG};
use crate::lang::Program;
use crate::lang::syntax::number::{Integer, looks_numeric, register_number};
use crate::lang::syntax::{Context, Labels, Line, Statement, Syntax, Token, is_near_form};
use crate::lang::table::{self, Form};

pub const SYNTAX: Syntax = Syntax { comments: &["#", ";"], symbols: &[":"], quotes: true, brackets: false };

/// The original assembler keeps this many bits of an address.
const ADDRESS_MASK: i64 = 0xf_ffff;

pub fn resemblance(line: &Line<'_>) -> usize {
    let registers = line.operands().iter().filter(|token| register_number(&token.text).is_some()).count();
    let has_label =
        line.operands().iter().any(|token| token.is_name() && register_number(&token.text).is_none());
    usize::from(is_near_form(line, INSTRUCTIONS))
        + usize::from(registers > 0 && (has_label || line.operands().len() == 3))
}

pub fn assemble(context: &mut Context<'_>) -> Option<Arc<dyn Program>> {
    let source = context.source(0);
    let statements = context.statements(&source, 0, &SYNTAX)?;
    let (labels, length) = define_labels(context, &statements);
    let mut assembler = Assembler { context, labels, length };
    let mut image = Image { words: Vec::new(), origins: Vec::new() };
    for line in statements.iter().filter_map(Statement::line) {
        let is_data = is_string(line) || looks_numeric(&line.mnemonic().text);
        let words = if is_data {
            assembler.data(line)
        } else {
            assembler.instruction(line).map(|found| vec![found.encode()])
        };
        image.words.extend(words.unwrap_or_default());
        image.origins.resize(image.words.len(), Origin { span: line.span(), is_data });
    }
    Some(Arc::new(image))
}

fn is_string(line: &Line<'_>) -> bool {
    line.mnemonic().text.starts_with('"')
}

/// Also returns the number of words in the program.
fn define_labels(context: &mut Context<'_>, statements: &[Statement<'_>]) -> (Labels<usize>, usize) {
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
            Statement::Label(label) => _ = labels.define(context, label, address),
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
    labels: Labels<usize>,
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
        Some(vec![number(self.context, line.mnemonic(), i32::MIN.into()..=u32::MAX.into(), "a word")? as i32])
    }

    fn instruction(&mut self, line: &Line<'_>) -> Option<Instruction> {
        use Operand::{Immediate, Register};
        let (form, kind) = self.context.form(line, INSTRUCTIONS, || table::list(INSTRUCTIONS))?;
        if is_older_dialect(kind, line.operands()) {
            let message = "this is the older dialect of mini-MIPS, with the destination last, \
                           which gfsc does not compile";
            return self.context.refuse(
                line.span(),
                message,
                format!("here the destination is first: `{form}`"),
            );
        }
        let operands = self
            .context
            .operands(line, form, |context, name, token| operand(context, &self.labels, form, name, token))?;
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
            (Kind::Jump, &[Register(link), target]) => Instruction::Jump { link, target },
            (Kind::Jump, &[target]) => Instruction::Jump { link: 0, target },
            (Kind::Branch { if_zero }, &[Register(tested), Immediate(target)]) => {
                Instruction::Branch { if_zero, tested, target }
            }
            (Kind::SystemCall, &[Immediate(number)]) => Instruction::SystemCall(number as u32),
            (Kind::Stop, []) => Instruction::Stop,
            _ => unreachable!("`{form}` does not fit its kind"),
        };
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

/// It shows in a number in the middle of three operands, or a label as the first of `jmp`.
fn is_older_dialect(kind: Kind, operands: &[Token<'_>]) -> bool {
    let is_register = |token: &Token<'_>| register_number(&token.text).is_some();
    match (kind, operands) {
        (Kind::Jump, [target, link]) => !is_register(target) && is_register(link),
        (_, [first, middle, last]) => is_register(first) && looks_numeric(&middle.text) && is_register(last),
        _ => false,
    }
}

fn operand(
    context: &mut Context<'_>,
    labels: &Labels<usize>,
    form: Form,
    name: &str,
    token: &Token<'_>,
) -> Option<Operand> {
    let mut mismatch = |wanted: &str| {
        context.refuse(
            token.span,
            format!("expected {wanted}, found {}", token.quoted()),
            format!("write it as `{form}`"),
        )
    };
    match (name, register_number(&token.text)) {
        ("OFFSET" | "ADDRESS" | "IMMEDIATE", Some(_)) => mismatch("a number or a label"),
        ("NUMBER", _) if !looks_numeric(&token.text) => mismatch("a number"),
        (_, Some(number @ 0..32)) => Some(Operand::Register(number as usize)),
        (_, Some(_)) => context.refuse(
            token.span,
            format!("{} is not a register", token.quoted()),
            "the registers are r0 to r31",
        ),
        ("rd" | "rs" | "ra", None) => mismatch("a register"),
        _ if token.is_name() => {
            labels.resolve(context, token).map(|address| Operand::Immediate(address as i32))
        }
        ("NUMBER", None) => number(context, token, 0..=0x3ff_ffff, "a system call")
            .map(|number| Operand::Immediate(number as i32)),
        ("ADDRESS" | "TARGET", None) => {
            let address = number(context, token, i16::MIN.into()..=ADDRESS_MASK, "an address")?;
            Some(Operand::Immediate((address & ADDRESS_MASK) as i32))
        }
        _ => number(context, token, i16::MIN.into()..=i16::MAX.into(), "an immediate")
            .map(|value| Operand::Immediate(value as i32)),
    }
}

fn number(
    context: &mut Context<'_>,
    token: &Token<'_>,
    range: RangeInclusive<i64>,
    what: &str,
) -> Option<i64> {
    let Some(integer) = Integer::parse(&token.text, 10, &[16]) else {
        return context.refuse(
            token.span,
            format!("{} is not a number", token.quoted()),
            "numbers are whole, such as 42, -7 or 0x2a",
        );
    };
    let pattern = integer.pattern(32).filter(|value| range.contains(value));
    pattern.or_else(|| integer.within(range.clone())).or_else(|| {
        let advice =
            if what == "an immediate" { "; put a larger number in a data word and `load` it" } else { "" };
        let help = format!("{what} goes from {} to {}{advice}", range.start(), range.end());
        context.refuse(token.span, format!("{} is out of range", token.quoted()), help)
    })
}
