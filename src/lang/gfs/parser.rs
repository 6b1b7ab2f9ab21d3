//! Parses GFSsembly.

use std::sync::Arc;

use gfsc_runtime::gfs::{MAX_BITS, Opcode, Revision};
use num_bigint::BigInt;

use super::instructions::INSTRUCTIONS;
use super::labels::WouldBeLabels;
use super::phrasebook::{NO_LABELS, PHRASEBOOK};
use super::{Code, Instruction, Operand, REGISTERS, SYNTAX, landing};
use crate::base::text::{counted, quoted};
use crate::lang::Program;
use crate::lang::common::advice::Adviser;
use crate::lang::common::flow::{self, Flow, Step};
use crate::lang::common::syntax::number::{Integer, looks_numeric, register_number};
use crate::lang::common::syntax::{Context, Line, Statement, Token, is_near_form};
use crate::lang::common::table;
use crate::machine::Value;

pub fn resemblance(line: &Line<'_>) -> usize {
    let is_ours = |token: &Token<'_>| register_number(&token.text).is_some() || looks_numeric(&token.text);
    let is_plain = !line.operands().is_empty() && line.operands().iter().all(is_ours);
    usize::from(is_near_form(line, INSTRUCTIONS)) + usize::from(is_plain && line.operands().len() <= 2)
}

pub fn parse(context: &mut Context<'_>, revision: Revision) -> Option<Arc<dyn Program>> {
    let source = context.source(0);
    let statements = context.statements(&source, 0, &SYNTAX)?;
    let lines: Vec<&Line<'_>> = statements.iter().filter_map(Statement::line).collect();
    if context.settings.language.is_none() {
        warn_of_second_revision(context, &lines);
    }
    let (mut adviser, labels) = (Adviser::new(&PHRASEBOOK, &statements), WouldBeLabels::of(&lines));
    let mut instructions = Vec::new();
    for (position, line) in lines.iter().enumerate() {
        if !labels.explain(context, line, position)
            && let Some(instruction) = adviser.parse(context, line, |context| instruction(context, line))
        {
            warn(context, &instruction, line, position, lines.len());
            instructions.push(instruction);
        }
    }
    flow::warn(context, instructions.iter().enumerate().map(step), "");
    Some(Arc::new(Code { revision, instructions, prelude: Vec::new() }))
}

/// Only the second revision has `read`, and only there does a number need a newline printed after it.
fn warn_of_second_revision(context: &mut Context<'_>, lines: &[&Line<'_>]) {
    let is_newline =
        |line: &Line<'_>| matches!(line.words(), [print, code] if print.is("print") && code.is("10"));
    let sign = lines.iter().enumerate().find_map(|(position, line)| match line.mnemonic() {
        read if read.is("read") => Some((read.span, "`read`")),
        log if log.is("log") => {
            let next = lines.get(position + 1).filter(|next| is_newline(next))?;
            Some((next.span(), "`print 10` after `log`"))
        }
        _ => None,
    });
    if let Some((span, sign)) = sign {
        let message = format!("{sign} suggests the revision of March 2026, but this runs as the first");
        let help = "in that revision `log` starts no new line, nothing is added at the end, and `div` and `mod` \
                    round down\nto choose it, make this the first line: `-- gfsc: --lang gfs-v2`\n\
                    to keep the first revision, say so: `-- gfsc: --lang gfs`";
        context.warn(span, message, help);
    }
}

/// GFSsembly has no calls, so only its jumps matter.
fn step((position, instruction): (usize, &Instruction)) -> Step {
    let offset = instruction.operands.first().and_then(Operand::small).filter(|_| instruction.is_jump());
    Step {
        flow: landing(position, offset, usize::MAX).map_or(Flow::Next, Flow::Branch),
        span: instruction.span,
    }
}

fn instruction(context: &mut Context<'_>, line: &Line<'_>) -> Option<Instruction> {
    let (form, opcode) = context.form(line, INSTRUCTIONS, || table::list(INSTRUCTIONS))?;
    let operands =
        context.operands(line, form, |context, name, token| match operand(context, name, token)? {
            Operand::Length | Operand::Literal(_) if name == "REGISTER" => {
                let help = format!("the result goes here, so it must be r0, r1, r2 or r3: `{form}`");
                context.refuse(token.span, format!("expected a register, found {}", token.quoted()), help)
            }
            operand => Some(operand),
        })?;
    Some(Instruction { opcode, operands, span: line.span() })
}

fn operand(context: &mut Context<'_>, name: &str, token: &Token<'_>) -> Option<Operand> {
    if let Some(integer) = Integer::decimal(&token.text) {
        let help = "an integer may have up to 1048576 bits, which is about 315,000 digits";
        return literal(&integer)
            .map(Operand::Literal)
            .or_else(|| context.refuse(token.span, "this number is too large", help));
    }
    if let Some(number) = REGISTERS.iter().position(|register| token.is(register)) {
        return Some(Operand::Register(number));
    }
    let (problem, help) = match &*token.text {
        "@" => return Some(Operand::Length),
        text if register_number(text).is_some() => ("is not a register", "the registers are r0 to r3"),
        text if looks_numeric(text) => {
            ("is not an integer", "numbers are whole and decimal, such as 42 or -7")
        }
        _ if name == "OFFSET" => ("is not a number or a register", NO_LABELS),
        text if text.starts_with(['\'', '"', '\u{2018}', '\u{201c}']) => {
            ("is not a number or a register", "write a character as its code: `print 65` prints A")
        }
        _ => ("is not a number or a register", "an operand is an integer, one of r0 to r3, or @"),
    };
    context.refuse(token.span, format!("{} {problem}", token.quoted()), help)
}

fn literal(integer: &Integer<'_>) -> Option<Value> {
    if let Some(small) = integer.within(i64::MIN..=i64::MAX) {
        return Some(small.into());
    }
    // A digit is worth more than three bits. Converting a far longer number would take minutes.
    let digits =
        Some(integer.digits.trim_start_matches('0')).filter(|digits| digits.len() as u64 <= MAX_BITS / 3)?;
    let magnitude =
        BigInt::parse_bytes(digits.as_bytes(), 10).filter(|magnitude| magnitude.bits() <= MAX_BITS)?;
    Some(if integer.negative { -magnitude } else { magnitude }.into())
}

fn warn(
    context: &mut Context<'_>,
    instruction: &Instruction,
    line: &Line<'_>,
    position: usize,
    count: usize,
) {
    match (instruction.opcode, &instruction.operands[..]) {
        (Opcode::Div | Opcode::Mod, [_, divisor]) if divisor.small() == Some(0) => {
            context.warn_of_zero_divisor(line.operands()[1].span);
        }
        // Two different numbers are not worth comparing, so one of them is the offset.
        (
            Opcode::Jeq | Opcode::Jne,
            [Operand::Register(_), Operand::Literal(left), Operand::Literal(right)],
        ) if left != right => {
            let [jump, register, value, offset] = [0, 1, 2, 3].map(|index| &line.words()[index].text);
            let help =
                format!("the offset comes first: {}", quoted(&format!("{jump} {offset} {register} {value}")));
            context.warn(
                line.span(),
                format!("this compares two numbers, and jumps by what is in {register}"),
                help,
            );
        }
        (_, [Operand::Literal(offset), ..])
            if instruction.is_jump() && landing(position, offset.small(), count).is_none() =>
        {
            let (before, after) = (counted(position, "instruction"), count - position - 1);
            let help = format!(
                "it has {before} before it and {after} after it; comments and blank lines do not count"
            );
            context.warn_of_jump_outside(line.operands()[0].span, help);
        }
        _ => {}
    }
}
