//! Assembles TinyCpu source to bytes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::encoding::{Instruction, Operand};
use super::instructions::{Encoding, INSTRUCTIONS, Mnemonic};
use super::phrasebook::{ALL_INSTRUCTIONS, ALL_REGISTERS, PHRASEBOOK};
use super::{Code, FLAGS, INST_PTR, Origin, REGISTERS, SYNTAX};
use crate::base::source::Span;
use crate::base::text::{printable, quoted};
use crate::ir::Position;
use crate::lang::Program;
use crate::lang::common::advice::Adviser;
use crate::lang::common::flow::{self, Flow, Step};
use crate::lang::common::syntax::number::{Integer, looks_numeric, split_sign};
use crate::lang::common::syntax::{Context, Labels, Line, Statement, Token, is_near_form};
use crate::lang::common::table;

pub fn resemblance(line: &Line<'_>) -> usize {
    // No other language has anything like its registers.
    let is_like_register =
        |token: &Token<'_>| token.text.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("GP"));
    usize::from(is_near_form(line, INSTRUCTIONS))
        + 2 * usize::from(line.operands().iter().any(is_like_register))
}

pub fn assemble(context: &mut Context<'_>) -> Option<Arc<dyn Program>> {
    let source = context.source(0);
    let statements = context.statements(&source, 0, &SYNTAX)?;
    let mut assembler = Assembler::default();
    let mut code = Code { bytes: Vec::new(), origins: Default::default(), start: Default::default() };
    let mut transfers = Vec::new();
    let mut adviser = Adviser::new(&PHRASEBOOK, &statements);
    for whole in statements.iter().filter_map(Statement::line) {
        if let [directive, byte] = whole.words()
            && directive.is(".byte")
            && context.settings.is_never_run
        {
            let value = Integer::parse(&byte.text, 16, &[16]).and_then(|integer| integer.within(0..=255));
            let message = format!("{} is not a byte", byte.quoted());
            code.bytes.extend(
                value
                    .or_else(|| context.refuse(byte.span, message, "they go from 0x0 to 0xFF"))
                    .map(|value| value as u8),
            );
            continue;
        }
        let mut line = whole.clone();
        let address = code.bytes.len();
        let parsed =
            adviser.parse(context, whole, |context| assembler.instruction(context, &mut line, address));
        let Some((instruction, label)) = parsed else { continue };
        instruction.encode(&mut code.bytes);
        code.origins.insert(
            address,
            Origin { span: line.span(), label: label.as_ref().map(|label| printable(&label.text)) },
        );
        if let (Mnemonic::Call | Mnemonic::Jump(_), Some(Operand::Constant(target))) =
            (instruction.mnemonic, instruction.operand)
        {
            transfers.push((address, instruction.mnemonic, label.ok_or((target, line.operands()[0].span))));
        }
    }
    for (address, mnemonic, target) in transfers {
        match target {
            Ok(label) => {
                let target =
                    assembler.resolve(context, &label, code.origins[&address].span).unwrap_or(0) as u32;
                code.bytes[address + 1..address + 5].copy_from_slice(&target.to_le_bytes());
            }
            Err((target, span)) if code.position(target.into()).is_none() => {
                context.warn_of_jump_outside(span, format!("the code has 0x{:X} bytes", code.bytes.len()));
            }
            Err((target, span)) if mnemonic == Mnemonic::Call && !code.is_label(target.into()) => {
                context.warn(
                    span,
                    "this call will fault, because no LBL is at its target",
                    "call a label by its name",
                );
            }
            Err(_) => {}
        }
    }
    warn_of_flow(context, &code);
    Some(Arc::new(code))
}

fn warn_of_flow(context: &mut Context<'_>, code: &Code) {
    let addresses: Vec<Position> = code.origins.keys().copied().collect();
    let flow = |instruction: Instruction| {
        let target = match instruction.operand {
            Some(Operand::Constant(address)) => addresses.binary_search(&(address as usize)).ok(),
            _ => None,
        };
        match instruction.mnemonic {
            Mnemonic::Label => Flow::Label,
            Mnemonic::Call => target.map_or(Flow::Closing, Flow::Call),
            Mnemonic::Jump(None) => target.map_or(Flow::Return, Flow::Jump),
            Mnemonic::Jump(Some(_)) => target.map_or(Flow::Return, Flow::Branch),
            Mnemonic::Return => Flow::Return,
            Mnemonic::Halt => Flow::Stop,
            // Writing either may jump or halt.
            _ if matches!(instruction.register, Some(INST_PTR | FLAGS)) => Flow::Return,
            _ => Flow::Next,
        }
    };
    let steps = code.origins.iter().map(|(&address, origin)| Step {
        flow: code.decode(address).map_or(Flow::End, flow),
        span: origin.span,
    });
    flow::warn(context, steps, "RET");
}

#[derive(Default)]
struct Assembler {
    /// By their names in upper case.
    labels: Labels<Position>,
    /// An earlier definition of each label that has several. That is an error only if it is used.
    repeated: FxHashMap<String, Span>,
    has_warned_of_hexadecimal: bool,
}

impl Assembler {
    /// The instruction, and the label that it defines or names. A label's address is left as zero.
    fn instruction<'s>(
        &mut self,
        context: &mut Context<'_>,
        line: &mut Line<'s>,
        address: Position,
    ) -> Option<(Instruction, Option<Token<'s>>)> {
        drop_surplus(context, line);
        let (form, Encoding { mnemonic, opcode, with_register }) =
            context.form(line, INSTRUCTIONS, || ALL_INSTRUCTIONS.to_owned())?;
        let mut instruction = Instruction { form, mnemonic, opcode, register: None, operand: None };
        let mut label = None;
        context.operands(line, form, |context, name, token| {
            let is_number = split_sign(&token.text).1.starts_with(|first: char| first.is_ascii_digit());
            match (name, REGISTERS.iter().position(|register| token.is(register))) {
                ("NAME", Some(_)) => {}
                ("NAME", None) if is_number => _ = self.number(context, token)?,
                ("REGISTER", Some(number)) => instruction.register = Some(number),
                (_, Some(number)) => {
                    (instruction.opcode, instruction.operand) =
                        (with_register?, Some(Operand::Register(number)))
                }
                ("VALUE" | "TARGET", None) if is_number => {
                    instruction.operand = Some(Operand::Constant(self.number(context, token)?))
                }
                ("NAME" | "TARGET", None) => {
                    label = Some(Token { text: token.text.to_uppercase().into(), span: token.span });
                    instruction.operand = with_register.map(|_| Operand::Constant(0));
                }
                _ => return mismatch(context, name, token),
            }
            Some(())
        })?;
        if let (Mnemonic::Div, Some(Operand::Constant(0))) = (mnemonic, instruction.operand) {
            context.warn_of_zero_divisor(line.operands()[1].span);
        }
        if let (Mnemonic::Label, Some(label)) = (mnemonic, &label)
            && let Some(earlier) = self.labels.replace(&label.text, label.span, address)
        {
            self.repeated.insert(label.text.to_string(), earlier);
        }
        Some((instruction, label))
    }

    fn number(&mut self, context: &mut Context<'_>, token: &Token<'_>) -> Option<i32> {
        let value = Integer::parse(&token.text, 16, &[16])
            .and_then(|integer| integer.within(i32::MIN.into()..=u32::MAX.into()));
        let Some(value) = value else {
            let message = format!("{} is not a number of at most 32 bits", token.quoted());
            return context.refuse(token.span, message, "numbers are hexadecimal, from 0x0 to 0xFFFFFFFF");
        };
        if Integer::decimal(&token.text).is_some()
            && value.abs() > 9
            && !std::mem::replace(&mut self.has_warned_of_hexadecimal, true)
        {
            let message = format!("{} is hexadecimal, so it means {value}", token.quoted());
            context.warn(
                token.span,
                message,
                "every number in TinyCpu is hexadecimal; write 0x before it to make that plain",
            );
        }
        Some(value as i32)
    }

    /// `line` is the instruction that names it.
    fn resolve(&self, context: &mut Context<'_>, label: &Token<'_>, line: Span) -> Option<Position> {
        if let Some(&earlier) = self.repeated.get(&*label.text) {
            let help =
                format!("one definition is at {}; give each its own name", context.sources.location(earlier));
            return context.refuse(
                label.span,
                format!("the label {} is defined more than once", label.quoted()),
                help,
            );
        }
        let (bare, has_colon) = (label.text.trim_end_matches(':'), label.text.ends_with(':'));
        let other = if has_colon { bare.to_owned() } else { format!("{bare}:") };
        if self.labels.get(&label.text).is_none() && self.labels.get(&other).is_some() {
            let name = context.sources.text(label.span).trim_end_matches(':');
            let mnemonic = context.sources.text(line).split_whitespace().next().unwrap_or_default();
            let help = format!(
                "write {} and {}",
                quoted(&format!("LBL {name}")),
                quoted(&format!("{mnemonic} {name}"))
            );
            return context.refuse(label.span, "a label has no colon in TinyCpu", help);
        }
        self.labels.resolve(context, label)
    }
}

/// The original ignores words after the last operand.
fn drop_surplus(context: &mut Context<'_>, line: &mut Line<'_>) {
    let mut forms = table::forms(INSTRUCTIONS).map(|(form, _)| form.split(' ').collect::<Vec<_>>());
    if let Some(form) = forms.find(|form| line.mnemonic().is(form[0]))
        && let Some(surplus) = line.words().get(form.len())
    {
        let help = format!("the instruction is `{}`, and a comment starts with `;`", form.join(" "));
        context.warn(surplus.span.to(line.span()), "the rest of this line is ignored", help);
        line.truncate(form.len() - 1);
    }
}

fn mismatch(context: &mut Context<'_>, name: &str, token: &Token<'_>) -> Option<()> {
    let (wanted, otherwise) = match name {
        "REGISTER" => ("a register", ALL_REGISTERS),
        _ => (
            "a number or a register",
            "a number starts with a digit, as in 0xFF, and only CALL and the jumps take a label",
        ),
    };
    let is_past_the_last = token.text.to_uppercase().strip_prefix("GP_I32_").is_some_and(looks_numeric);
    let help = match Integer::parse(&token.text, 16, &[]) {
        Some(_) if name != "REGISTER" => {
            format!("a number starts with a digit: write {}", quoted(&format!("0x{}", token.text)))
        }
        _ if is_past_the_last => ALL_REGISTERS.to_owned(),
        _ => context.suggest(&token.text, REGISTERS.into_iter(), otherwise),
    };
    context.refuse(token.span, format!("expected {wanted}, found {}", token.quoted()), help)
}
